"""The windows in which plate fields are read: each about as long as its field is wide."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from hullproof.cases.checks import ROUNDING
from hullproof.fem.arrays import Array, Indices
from hullproof.meshing.regions import Region

_LEAST_SPREAD = 0.1  # of a lot's width: elements that are less spread out than this give no slope
_ALONG_A_SUPPORT = 1 / 2  # of a field's short side: the length over which a stress is averaged
# Centres lie on one line if they are no further off it than this share of the smallest elements.
_IN_LINE = 1 / 4
_SMALLEST = 10  # the percentile of the elements' sizes that stands for the smallest
_APART = 3  # more than a reach: the distance that keeps the elements of two fields apart


def _by_lot(weights: Array, lot: Indices) -> sparse.csr_array:
    return sparse.csr_array((weights, (lot, np.arange(len(lot)))))


def mean_in(lot: Indices, areas: Array) -> sparse.csr_array:
    """Return the operator (lots, elements) for the mean in each lot."""
    return _by_lot(areas / np.bincount(lot, areas)[lot], lot)


def greatest_in(lot: Indices, values: Array) -> Array:
    """Return (states, lots) the greatest in each lot, from values (states, elements)."""
    order = np.argsort(lot, kind="stable")
    starts = np.searchsorted(lot[order], np.arange(lot.max() + 1))
    return np.maximum.reduceat(values[:, order], starts, axis=1)


def along_supports(region: Region, areas: Array, values: Array) -> Array:
    """Return (states, elements) the greater of two means round each, from values of that shape.

    Each is taken on a line that runs beside one pair of the field's edges, and stays in the field.
    """
    extents = region.bounds[..., 1] - region.bounds[..., 0]
    reach = _ALONG_A_SUPPORT / 2 * extents.min(axis=1)[region.field]
    aside = _IN_LINE * np.percentile(areas, _SMALLEST) ** 0.5
    means = []
    for along, across in (region.places.T, region.places.T[::-1]):
        tree = KDTree(np.column_stack([_APART * region.field, along / reach, across / aside]))
        one, other = tree.query_pairs(1 + ROUNDING, p=np.inf, output_type="ndarray").T
        each = np.arange(len(areas))
        rows = np.concatenate([each, one, other])
        columns = np.concatenate([each, other, one])
        shares = areas[columns] / np.bincount(rows, areas[columns])[rows]
        means.append(values @ sparse.csr_array((shares, (columns, rows))))
    return np.maximum(*means)


class Edges(NamedTuple):
    """Operators (lots, elements) for the line of best fit in each lot, at its two edges."""

    low: sparse.csr_array
    high: sparse.csr_array

    @classmethod
    def of(cls, lot: Indices, areas: Array, places: Array, edges: Array) -> "Edges":
        share = areas / np.bincount(lot, areas)[lot]
        middle = np.bincount(lot, share * places)
        offset = places - middle[lot]
        spread = np.bincount(lot, share * offset**2)
        has_a_slope = spread > (_LEAST_SPREAD * (edges[:, 1] - edges[:, 0])) ** 2
        slope = share * offset / np.where(has_a_slope, spread, np.inf)[lot]
        return cls(*(_by_lot(share + slope * (edge - middle)[lot], lot) for edge in edges.T))

    def read(self, values: Array) -> tuple[Array, Array]:
        """Return (states, lots) at each edge, from values (states, elements)."""
        return values @ self.low.T, values @ self.high.T


@dataclass(frozen=True, eq=False, kw_only=True)
class Windows:
    """The windows of one region.

    Attributes:
        of_element, first: the window of each element, and the first element of each window.
        axis: (elements,) the long way of each one's field: 0 along the region's length, or 1.
        field: (windows,) index into the region's fields.
        part_of_element: the same for the elements, but counting only fields that have some.
        across: a line fitted across each window.
        along: a line fitted along each whole field.
    """

    of_element: Indices
    first: Indices
    axis: Indices
    field: Indices
    part_of_element: Indices
    mean: sparse.csr_array
    across: Edges
    along: Edges

    @classmethod
    def of(cls, region: Region, areas: Array, narrowing: int) -> "Windows":
        """Return windows that are shorter than their field's width by the factor `narrowing`."""
        extents = region.bounds[..., 1] - region.bounds[..., 0]
        long_axis = extents.argmax(axis=1)
        aspect = extents.max(axis=1) / np.maximum(extents.min(axis=1), 1.0)
        tiles = np.maximum(np.round(aspect * narrowing), 1)[region.field]
        axis = long_axis[region.field]
        each = np.arange(len(areas))
        lengthwise = region.places[each, axis]
        run = (lengthwise - region.bounds[region.field, axis, 0]) / extents[region.field, axis]
        tile = np.clip(run * tiles, 0, tiles - 1).astype(int)
        keys = region.field * (tile.max() + 1) + tile
        _, first, window = np.unique(keys, return_index=True, return_inverse=True)
        fields, part = np.unique(region.field, return_inverse=True)
        field = region.field[first]
        sides = region.bounds[field, 1 - axis[first]]
        return cls(
            of_element=window,
            first=first,
            axis=axis,
            field=field,
            part_of_element=part,
            mean=mean_in(window, areas),
            across=Edges.of(window, areas, region.places[each, 1 - axis], sides),
            along=Edges.of(part, areas, lengthwise, region.bounds[fields, long_axis[fields]]),
        )

    @property
    def part(self) -> Indices:
        """(windows,) as `part_of_element`."""
        return self.part_of_element[self.first]
