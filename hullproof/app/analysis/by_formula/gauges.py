"""Places along a stiffener at which it is read, and how its elements give the values there.

An element gives the mean of a strain over its length. Between two members that cross it, a
stiffener's strains are fitted by the parabola that has the means of the three nearest elements.
That is exact under an even load.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hullproof.fem.arrays import Array, Indices
from hullproof.meshing.lines import middles

_ROUNDING = 1e-6  # mm


@dataclass(frozen=True, eq=False)
class FittedGauges:
    """The value at `at` (gauges,) is the sum of those of `cells` (gauges, 3) times `weights`."""

    at: Array
    cells: Indices
    weights: Array

    @classmethod
    def joined(cls, parts: Sequence["FittedGauges"], sizes: Sequence[int]) -> "FittedGauges":
        """Return those of stiffeners with these numbers of cells, counted one after the other."""
        starts = np.cumsum([0, *sizes[:-1]])
        return cls(
            at=np.concatenate([part.at for part in parts]),
            cells=np.concatenate([p.cells + start for p, start in zip(parts, starts, strict=True)]),
            weights=np.concatenate([part.weights for part in parts]),
        )

    def read(self, values: Array) -> Array:
        """Return (..., gauges) from values (..., cells)."""
        return (values[..., self.cells] * self.weights).sum(axis=-1)


def _fitted(stations: Array, at: Array, first: Indices, last: Indices) -> FittedGauges:
    """Return gauges that each read the cells between their `first` and their `last` node.

    With fewer than three cells, the fit has a lower degree.
    """
    start = np.clip(np.searchsorted(stations, at) - 2, first, np.maximum(last - 3, first))
    cells = start[:, None] + np.arange(3)
    used = cells < last[:, None]
    cells = np.minimum(cells, last[:, None] - 1)
    scale = (stations[last] - stations[first])[:, None]
    a = (stations[cells] - at[:, None]) / scale
    b = (stations[cells + 1] - at[:, None]) / scale
    means = np.stack([np.ones_like(a), (a + b) / 2, (a * a + a * b + b * b) / 3], axis=-1)
    weights = np.linalg.inv(np.where(used[..., None], means, np.eye(3)))[:, 0]
    return FittedGauges(at, cells, weights * used)


def _bounds(stations: Array, kinks: Sequence[float]) -> Indices:
    """Return the nodes that part a stiffener into smooth stretches."""
    nearest = np.abs(stations - np.reshape(kinks, (-1, 1))).argmin(axis=1)
    return np.unique([0, len(stations) - 1, *nearest])


def between_kinks(
    stations: Array, kinks: Sequence[float], clear: tuple[float, float], count: int
) -> FittedGauges:
    """Return so many gauges in each stretch, over the part of it that is clear of the joints."""
    bounds = _bounds(stations, kinks)
    low = np.maximum(stations[bounds[:-1]], clear[0])
    high = np.minimum(stations[bounds[1:]], clear[1])
    kept = high > low
    at = low[kept, None] + (high - low)[kept, None] * np.linspace(0, 1, count)
    first = np.repeat(bounds[:-1][kept], count)
    return _fitted(stations, at.ravel(), first, np.repeat(bounds[1:][kept], count))


def off_the_ends(stations: Array, kinks: Sequence[float], at: Array, margin: float) -> FittedGauges:
    """Return gauges at these places. None lies or reads nearer to an end than the margin."""
    margin = min(margin, float(np.ptp(stations)) / 4)
    low = stations[0] + margin
    high = stations[-1] - margin
    centres = middles(stations)
    clear = np.flatnonzero((centres >= low - _ROUNDING) & (centres <= high + _ROUNDING))
    bounds = np.unique(_bounds(stations, kinks).clip(clear[0], clear[-1] + 1))
    at = at.clip(low, high)
    stretch = np.searchsorted(stations[bounds], at).clip(1, len(bounds) - 1)
    return _fitted(stations, at, bounds[stretch - 1], bounds[stretch])
