"""Places along a stiffener at which it is read, and how its elements give the values there.

An element gives the mean of a strain over its length. Between two members that cross it, a stiffener's strains are
fitted by the parabola that has the means of the three nearest elements, which is exact under an even load.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hullproof.fem.arrays import Array, Indices


@dataclass(frozen=True, eq=False)
class Gauges:
    """The value at `at` (gauges,) is the sum of those of `cells` (gauges, 3) times `weights`."""

    at: Array
    cells: Indices
    weights: Array

    @classmethod
    def joined(cls, parts: Sequence["Gauges"], sizes: Sequence[int]) -> "Gauges":
        """Of stiffeners with these numbers of cells, counted one after the other."""
        cells = [
            part.cells + start for part, start in zip(parts, np.cumsum([0, *sizes]), strict=False)
        ]
        return cls(
            np.concatenate([p.at for p in parts]),
            np.concatenate(cells),
            np.concatenate([p.weights for p in parts]),
        )

    def read(self, values: Array) -> Array:
        """(..., gauges) from (..., cells)."""
        return (values[..., self.cells] * self.weights).sum(axis=-1)


def _fitted(stations: Array, at: Array, first: Indices, last: Indices) -> Gauges:
    """Each from the cells between its `first` and its `last` node; from fewer than three, by a lower degree."""
    start = np.clip(np.searchsorted(stations, at) - 2, first, np.maximum(last - 3, first))
    cells = start[:, None] + np.arange(3)
    used, cells = cells < last[:, None], np.minimum(cells, last[:, None] - 1)
    scale = (stations[last] - stations[first])[:, None]
    a, b = (stations[cells] - at[:, None]) / scale, (stations[cells + 1] - at[:, None]) / scale
    means = np.stack([np.ones_like(a), (a + b) / 2, (a * a + a * b + b * b) / 3], axis=-1)
    return Gauges(
        at, cells, np.linalg.inv(np.where(used[..., None], means, np.eye(3)))[:, 0] * used
    )


def _bounds(stations: Array, kinks: Sequence[float]) -> Indices:
    return np.unique(
        [0, len(stations) - 1, *np.abs(stations - np.reshape(kinks, (-1, 1))).argmin(axis=1)]
    )


def between_kinks(
    stations: Array, kinks: Sequence[float], clear: tuple[float, float], count: int
) -> Gauges:
    """`count` in each stretch, from end to end of the part of it that is clear of the joints."""
    bounds = _bounds(stations, kinks)
    low, high = (
        np.maximum(stations[bounds[:-1]], clear[0]),
        np.minimum(stations[bounds[1:]], clear[1]),
    )
    kept = high > low
    at = (low[kept, None] + (high - low)[kept, None] * np.linspace(0, 1, count)).ravel()
    return _fitted(
        stations, at, np.repeat(bounds[:-1][kept], count), np.repeat(bounds[1:][kept], count)
    )


def off_the_ends(stations: Array, kinks: Sequence[float], at: Array, margin: float) -> Gauges:
    """At these places, but no nearer an end than the margin, and from no cell whose middle is."""
    margin = min(margin, float(np.ptp(stations)) / 4)
    middles, low, high = (
        (stations[1:] + stations[:-1]) / 2,
        stations[0] + margin,
        stations[-1] - margin,
    )
    first, last = np.flatnonzero((middles >= low - 1e-6) & (middles <= high + 1e-6))[[0, -1]] + [
        0,
        1,
    ]
    bounds = np.unique(_bounds(stations, kinks).clip(first, last))
    at = at.clip(low, high)
    stretch = np.searchsorted(stations[bounds], at).clip(1, len(bounds) - 1)
    return _fitted(stations, at, bounds[stretch - 1], bounds[stretch])
