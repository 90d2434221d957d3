"""A model's elements in batches of one type, with equal elements computed once.

Two elements are equal, or of one kind, when one is a translation of the other and their sections
and axes agree. On structured meshes that leaves a few kinds among thousands of elements. Lengths
are compared to 2⁻³⁶ of the model's size.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from scipy import sparse

from hullproof.fem.arrays import Array, Indices, distinct_rows, dofs_of, index_type, length
from hullproof.fem.elements import beam, quad, shell, triangle
from hullproof.fem.model import Beams, Model, Shells
from hullproof.fem.pattern import ElementMatrices
from hullproof.fem.stiffeners import SHORT_ARM

Kernel = TypeVar("Kernel", shell.ShellKernel, beam.BeamKernel)

# The steps into which the model's size is divided when elements are compared.
_RESOLUTION = 2.0**36
# Elements in one product. BLAS would share a larger one among threads, at a loss.
_LARGEST_BUNDLE = 128
# A kind with the mean number of elements fills this many bundles, so that little is padding.
_BUNDLES_PER_KIND = 4


class _Bundles(NamedTuple):
    """Elements sorted into bundles of one size and one kind each, padded with node 0.

    Attributes:
        nodes: (bundles, size, corners).
        kinds: (bundles,).
        places: (elements,) where each element lies, counted through all the bundles.
    """

    nodes: Indices
    kinds: Indices
    places: Indices


@dataclass(frozen=True, eq=False)
class Batch(Generic[Kernel]):
    """Elements of one type.

    Attributes:
        nodes: (elements, corners) node indices.
        kinds: (elements,) each element's row in `kernel`.
        sections: (kinds,) section index of each kind.
    """

    nodes: Indices
    kinds: Indices
    sections: Indices
    kernel: Kernel

    def with_matrices(self, matrices: Array) -> ElementMatrices:
        """Return the elements with one matrix for each kind, ready to be summed."""
        return ElementMatrices(self.nodes, matrices, self.kinds)

    def operator(self, rows: Array, size: int) -> sparse.csr_array:
        """Return the sparse form of `rows` (kinds, ..., an element's dofs).

        It has one row for each element and inner index, and `size` columns.
        """
        rows = rows.reshape(len(rows), -1, rows.shape[-1])
        _, height, width = rows.shape
        count = len(self.nodes)
        index = index_type(max(size, count * height * width))
        # The zeros are dropped kind by kind, before the rows are copied out to the elements.
        filled = rows.reshape(-1, width) != 0
        entries = np.flatnonzero(filled)
        starts = np.concatenate([[0], np.cumsum(filled.sum(axis=1))]).astype(index)
        by_kind = sparse.csr_array(
            (rows.take(entries), (entries % width).astype(index), starts), filled.shape
        )
        by_element = by_kind[(height * self.kinds[:, None] + np.arange(height)).ravel()]
        # Each column, counted within its element, becomes a place in the list of all their dofs.
        entries_per_element = np.diff(by_element.indptr[::height])
        by_element.indices += np.repeat(width * np.arange(count, dtype=index), entries_per_element)
        dofs = dofs_of(self.nodes).astype(index).ravel()
        return sparse.csr_array(
            (by_element.data, dofs[by_element.indices], by_element.indptr),
            shape=(count * height, size),
        )

    def apply(self, rows: Array, displacements: Array) -> Array:
        """Return (elements, ...) `rows` (kinds, ..., dofs) times each element's displacements.

        `displacements` (nodes, 6) are those of the whole model.
        """
        nodes, kinds, places = self._bundles
        local = displacements.take(nodes, axis=0).reshape(*nodes.shape[:2], -1)
        columns = np.ascontiguousarray(
            rows.reshape(len(rows), -1, rows.shape[-1]).transpose(0, 2, 1)
        )
        products = (local @ columns[kinds]).reshape(-1, columns.shape[-1])
        return products.take(places, axis=0).reshape(len(places), *rows.shape[1:-1])

    @cached_property
    def _bundles(self) -> _Bundles:
        """The elements in bundles, each of which takes one matrix product."""
        count, corners = self.nodes.shape
        per_kind = np.bincount(self.kinds)
        size = int(np.clip(count // (_BUNDLES_PER_KIND * len(per_kind)), 1, _LARGEST_BUNDLE))
        bundles_per_kind = (per_kind + size - 1) // size
        padding = size * bundles_per_kind - per_kind
        padding_before = np.cumsum(padding) - padding
        order = np.argsort(self.kinds, kind="stable")
        places = np.empty_like(order)
        places[order] = np.arange(count) + np.repeat(padding_before, per_kind)
        nodes = np.zeros((size * bundles_per_kind.sum(), corners), dtype=self.nodes.dtype)
        nodes[places] = self.nodes
        kinds = np.repeat(np.arange(len(per_kind)), bundles_per_kind)
        return _Bundles(nodes.reshape(-1, size, corners), kinds, places)


def shell_batch(model: Model, shells: Shells, arms: Array) -> Batch[shell.ShellKernel]:
    """Return the model's quads or its triangles, given the `arms` (nodes, 3) of `weld`."""
    corners = model.nodes[shells.nodes]
    corners = corners - corners[:, :1]
    hinges = _hinges(model, shells, arms)
    ratios: Array = np.zeros((len(shells), 0))
    if shells.direction is not None:
        ratios = _scaled_to_one(shells.direction)
    if hinges.any():
        ratios = np.hstack([ratios, hinges.reshape(len(shells), -1)])
    first, kinds = _kinds(model, shells.section, corners[:, 1:], ratios)

    corners = corners[first]
    sections = shells.section[first]
    directions = None if shells.direction is None else shells.direction[first]
    stiffnesses = np.array([laminate.stiffness for laminate in model.laminates])
    element = quad if shells.nodes.shape[1] == 4 else triangle
    kernel = element.kernel(
        corners, shell.material_axes(corners, directions), stiffnesses[sections]
    )
    if hinges.any():
        kernel = shell.untie(kernel, hinges[first])
    return Batch(shells.nodes, kinds, sections, kernel)


def beam_spans(model: Model) -> Array:
    """Return (beams, 3) the vector from the origin of each beam's first section to its last's."""
    ends = model.nodes[model.beams.nodes]
    return ends[:, 1] - ends[:, 0] + (model.beams.offsets[:, 1] - model.beams.offsets[:, 0])


def beam_batch(model: Model, beams: Beams) -> Batch[beam.BeamKernel]:
    """Return the model's beams, given as `weld` returns them."""
    spans = beam_spans(model)
    lengths = np.concatenate([spans[:, None], beams.offsets], axis=1)
    ratios = np.hstack([_scaled_to_one(beams.orientation), beams.releases.reshape(-1, 12)])
    first, kinds = _kinds(model, beams.section, lengths, ratios)
    sections = beams.section[first]
    kernel = beam.kernel(
        spans[first],
        beam.local_axes(spans[first], beams.orientation[first]),
        beams.offsets[first],
        beams.releases[first],
        np.array([section.compliance for section in model.beam_sections])[sections],
        np.array([section.centres for section in model.beam_sections])[sections],
    )
    return Batch(beams.nodes, kinds, sections, kernel)


def _scaled_to_one(directions: Array) -> Array:
    """Return the directions (elements, 3) scaled so that their largest component is ±1."""
    return directions / abs(directions).max(axis=1)[:, None]


def _kinds(
    model: Model, sections: Indices, lengths: Array, ratios: Array
) -> tuple[Indices, Indices]:
    """Return one element of each kind, and every element's kind.

    Elements of a kind agree in `sections` (elements,), and in `lengths` and `ratios`, which are
    (elements, ...).
    """
    count = len(sections)
    values = np.hstack([lengths.reshape(count, -1) / model.size, ratios.reshape(count, -1)])
    steps = np.rint(values * _RESOLUTION).astype(np.int64)
    return distinct_rows(np.column_stack([sections, steps]))


def _hinges(model: Model, shells: Shells, arms: Array) -> Array:
    """Return (elements, corners, 3) the axis about which a stiffener turns each corner's node.

    The shell does not follow that rotation. The axis is zero where there is no such stiffener.
    """
    arm_lengths = length(arms)[shells.nodes]
    thickness = np.array([laminate.thickness for laminate in model.laminates])[shells.section]
    hinged = arm_lengths > SHORT_ARM * thickness[:, None]
    hinges = np.zeros((*hinged.shape, 3))
    hinges[hinged] = arms[shells.nodes[hinged]] / arm_lengths[hinged, None]
    return hinges
