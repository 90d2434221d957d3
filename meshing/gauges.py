"""Where the results of a fine mesh are read: at physical places, which stay put on any mesh.

A gauge is a row of a sparse matrix over values at element centres, where they are most accurate. A
parabola through the three nearest centres carries them to the face of a support: a hat's toe, a
bulkhead, a corner, the edge of a strip, or the member that carries a stiffener.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.meshing.lines import middles, nearest

_WINDOW_SAMPLES = 6
_NEGLIGIBLE_WEIGHT = 1e-9
_SLOPE_STEP = 0.1  # of the shortest cell, to each side of a centre


@dataclass(frozen=True, eq=False)
class Gauges:
    """Places at which a value is read, each from the values at the centres of a few elements."""

    weights: sparse.csr_array  # (gauges, elements)
    elements: Indices  # the one that each gauge lies in or beside
    places: Array  # (gauges, 3)
    girths: Array  # on the gauge's panel; for a longitudinal or a girder, its own
    area_averaged: Mask
    among_all: Indices | None = None  # the number of each, if they are `some` of others

    @classmethod
    def joined(cls, parts: Sequence["Gauges"], elements: int) -> "Gauges":
        """Return the gauges of all parts, which may be none, over this many elements."""
        weights = [sparse.csr_array((0, elements)), *(part.weights for part in parts)]
        return cls(
            weights=sparse.vstack(weights, format="csr"),
            elements=np.concatenate([np.zeros(0, np.intp), *(part.elements for part in parts)]),
            places=np.concatenate([np.zeros((0, 3)), *(part.places for part in parts)]),
            girths=np.concatenate([np.zeros(0), *(part.girths for part in parts)]),
            area_averaged=np.concatenate([np.zeros(0, bool), *(p.area_averaged for p in parts)]),
        )

    @property
    def numbers(self) -> Indices:
        return np.arange(len(self.elements)) if self.among_all is None else self.among_all

    def some(self, rows: Indices) -> "Gauges":
        return Gauges(
            weights=self.weights[rows],
            elements=self.elements[rows],
            places=self.places[rows],
            girths=self.girths[rows],
            area_averaged=self.area_averaged[rows],
            among_all=rows,
        )

    def read(self, values: Array, rows: Indices | slice = slice(None)) -> Array:
        """Return (gauges, ...) from values (elements, ...), at all gauges or at these rows."""
        weights = self.weights if isinstance(rows, slice) else self.weights[rows]
        return (weights @ values.reshape(len(values), -1)).reshape(-1, *values.shape[1:])

    def sample(self, values: Array, rows: Indices, states: Indices) -> Array:
        """Return (rows, components) from (elements, components, states), each in its state."""
        weights = self.weights[rows]
        terms = values[weights.indices, :, np.repeat(states, np.diff(weights.indptr))]
        return np.add.reduceat(weights.data[:, None] * terms, weights.indptr[:-1])


def renumbered(weights: sparse.csr_array, elements: Indices, count: int) -> sparse.csr_array:
    """Return the same rows over all `count` elements. Each column stood for one of `elements`."""
    shape = (weights.shape[0], count)
    return sparse.csr_array((weights.data, elements[weights.indices], weights.indptr), shape=shape)


class Support(NamedTuple):
    """Something that holds a member up, and the distance from its centre line to its faces."""

    position: float
    half_width: float


class Stations(NamedTuple):
    """Readings along one direction: their weights (stations, cells), positions and own cells."""

    weights: sparse.csr_array
    positions: Array
    cells: Indices


@dataclass(frozen=True, eq=False)
class GaugeLine:
    """The cells between `lines`, parted into stretches in which results are smooth.

    Each stretch has its `first` cell and the `stop` past its last. Its part between the faces of
    supports runs from `low` to `high`.
    """

    lines: Array
    first: Indices
    stop: Indices
    low: Array
    high: Array

    @classmethod
    def of(
        cls, lines: Array, supports: Sequence[Support], cuts: Sequence[float] = ()
    ) -> "GaugeLine":
        """Return the line between these supports, in order, which is also parted at the cuts."""
        stretches = []
        for before, after in pairwise(supports):
            inside = (cut for cut in cuts if before.position < cut < after.position)
            bounds = {nearest(lines, at) for at in (before.position, after.position, *inside)}
            for first, stop in pairwise(sorted(bounds)):
                low = max(lines[first], before.position + before.half_width)
                high = min(lines[stop], after.position - after.half_width)
                if high > low:
                    stretches.append((first, stop, low, high))
        firsts, stops, lows, highs = np.array(stretches).reshape(-1, 4).T
        return cls(lines, firsts.astype(np.intp), stops.astype(np.intp), lows, highs)

    def _read(self, stretch: Indices, samples: Array) -> Stations:
        """Return the means over (stations, samples) positions, each within its own stretch."""
        centres = middles(self.lines)
        first = self.first[stretch, None]
        stop = self.stop[stretch, None]
        start = np.maximum(np.minimum(np.searchsorted(self.lines, samples) - 2, stop - 3), first)
        cells = start[..., None] + np.arange(3)
        used = cells < stop[..., None]
        cells = np.minimum(cells, stop[..., None] - 1)

        # Lagrange's weights, through as many of the three centres as the stretch has.
        at = centres[cells]
        weights = used.astype(float)
        for shift in (1, 2):
            other = np.roll(at, shift, axis=-1)
            both = used & np.roll(used, shift, axis=-1)
            weights *= np.divide(
                samples[..., None] - other, at - other, out=np.ones_like(at), where=both
            )

        count, each = samples.shape
        entries = (np.repeat(np.arange(count), 3 * each), cells.ravel())
        matrix = sparse.csr_array((weights.ravel() / each, entries), shape=(count, len(centres)))
        matrix.data[np.abs(matrix.data) < _NEGLIGIBLE_WEIGHT] = 0
        matrix.eliminate_zeros()
        positions = samples.mean(axis=1)
        own = np.clip(np.searchsorted(self.lines, positions) - 1, first[:, 0], stop[:, 0] - 1)
        return Stations(matrix, positions, own)

    def _cells(self) -> tuple[Indices, Indices]:
        """Return the stretch and the number of each cell that lies in one."""
        stretch = np.repeat(np.arange(len(self.low)), self.stop - self.first)
        in_stretch = np.arange(len(stretch)) - np.searchsorted(stretch, stretch)
        return stretch, self.first[stretch] + in_stretch

    def faces(self) -> Stations:
        """Return a station at each end of each stretch."""
        stretch = np.tile(np.arange(len(self.low)), 2)
        return self._read(stretch, np.concatenate([self.low, self.high])[:, None])

    def slopes(self) -> sparse.csr_array:
        """Return (cells, cells) the derivative at each centre: zero outside the stretches."""
        stretch, cell = self._cells()
        centres = middles(self.lines)[cell, None]
        step = _SLOPE_STEP * np.diff(self.lines).min()
        ahead = self._read(stretch, centres + step).weights
        behind = self._read(stretch, centres - step).weights
        entries = (cell, np.arange(len(cell)))
        shape = (len(self.lines) - 1, len(cell))
        return (
            sparse.csr_array((np.ones(len(cell)), entries), shape=shape)
            @ (ahead - behind)
            / (2 * step)
        )

    def windows_at(self, places: Array, window: float) -> Stations:
        """Return the mean over a window at each of these places that lies in a stretch."""
        place, stretch = np.nonzero((self.low <= places[:, None]) & (places[:, None] <= self.high))
        spread = (2 * np.arange(_WINDOW_SAMPLES) + 1) / _WINDOW_SAMPLES - 1
        samples = places[place, None] + window / 2 * spread
        return self._read(stretch, samples.clip(self.low[stretch, None], self.high[stretch, None]))

    def cells(self, window: float, *, averaged: bool) -> Stations:
        """Return a station for each cell, at least half a window from the faces.

        If `averaged`, each is the mean over its window.
        """
        stretch, cell = self._cells()
        half = np.minimum(window, self.high - self.low)[stretch] / 2
        low = self.low[stretch] + half
        high = self.high[stretch] - half
        middle = np.clip(middles(self.lines)[cell], low, high)
        if not averaged:
            return self._read(stretch, middle[:, None])._replace(cells=cell)
        # The first and the last window touch the faces on any mesh.
        middle = np.where(cell == self.stop[stretch] - 1, high, middle)
        middle = np.where(cell == self.first[stretch], low, middle)
        count = max(_WINDOW_SAMPLES, int(2 * window / np.median(np.diff(self.lines))))
        spread = (2 * np.arange(count) + 1) / count - 1
        return self._read(stretch, middle[:, None] + half[:, None] * spread)
