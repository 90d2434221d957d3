"""Places along a stiffener at which it is read, and how its elements give the values there.

An element gives the mean of a strain over its length. Between two members that cross it, a
stiffener's strains are fitted by the parabola that has the means of the three nearest *bands* of
elements. That is exact under an even load. A band is at least as long as the stiffener is deep, if
there is room, so a finer mesh reads no nearer to a singular point.

The parabola is the slope of the cubic through the strain's integral at the ends of the bands.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hullproof.fem.arrays import Array, Indices
from hullproof.meshing.builder import Chain
from hullproof.meshing.lines import middles

_ROUNDING = 1e-6  # mm
_BANDS = 3


@dataclass(frozen=True, eq=False)
class FittedGauges:
    """Gauges at the places `at`, on cells of these `lengths`.

    Each value is the sum of the integrals up to its `nodes` (gauges, n), times `weights`.
    """

    at: Array
    nodes: Indices
    weights: Array
    lengths: Array

    @classmethod
    def joined(cls, parts: Sequence["FittedGauges"]) -> "FittedGauges":
        """Return those of several stiffeners, whose cells are counted one after the other."""
        starts = np.cumsum([0, *(len(part.lengths) for part in parts[:-1])])
        return cls(
            at=np.concatenate([part.at for part in parts]),
            nodes=np.concatenate([p.nodes + start for p, start in zip(parts, starts, strict=True)]),
            weights=np.concatenate([part.weights for part in parts]),
            lengths=np.concatenate([part.lengths for part in parts]),
        )

    def read(self, values: Array) -> Array:
        """Return (rows, gauges) from values (rows, cells)."""
        integrals = np.pad(np.cumsum(values * self.lengths, axis=1), ((0, 0), (1, 0)))
        return (integrals[:, self.nodes] * self.weights).sum(axis=-1)


def _cubic(chain: Chain, at: Array, first: Indices, last: Indices) -> tuple[Indices, Array, Array]:
    """Return (places, 4) nodes from `first` to `last`, and their weights for a value and a slope.

    With fewer than three cells, the fit has a lower degree.
    """
    stations = chain.stations
    room = last - first
    scale = stations[last] - stations[first]
    wanted = np.ceil(_BANDS * chain.depth * room / scale).astype(np.intp)
    cells = np.maximum(np.minimum(wanted, room), _BANDS)
    start = np.searchsorted(stations, at) - (cells + 1) // 2
    start = np.clip(start, first, np.maximum(last - cells, first))
    nodes = start[:, None] + (cells[:, None] * np.arange(_BANDS + 1) + 1) // _BANDS
    used = nodes <= last[:, None]
    nodes = np.minimum(nodes, last[:, None])
    offsets = (stations[nodes] - at[:, None]) / scale[:, None]
    powers = offsets[..., None] ** np.arange(_BANDS + 1)
    weights = np.linalg.inv(np.where(used[..., None], powers, np.eye(_BANDS + 1))) * used[:, None]
    return nodes, weights[:, 0], weights[:, 1] / scale[:, None]


def _fitted(chain: Chain, at: Array, first: Indices, last: Indices) -> FittedGauges:
    """Return gauges that each read the cells between their `first` and their `last` node."""
    nodes, _, slopes = _cubic(chain, at, first, last)
    return FittedGauges(at, nodes, slopes, np.diff(chain.stations))


def _bounds(stations: Array, kinks: Sequence[float]) -> Indices:
    """Return the nodes that part a stiffener into smooth stretches."""
    nearest = np.abs(stations - np.reshape(kinks, (-1, 1))).argmin(axis=1)
    return np.unique([0, len(stations) - 1, *nearest])


def _stretches(stations: Array, bounds: Indices, at: Array) -> tuple[Indices, Indices]:
    """Return the first and the last node of the stretch that each place lies in."""
    stretch = np.searchsorted(stations[bounds], at).clip(1, len(bounds) - 1)
    return bounds[stretch - 1], bounds[stretch]


def between_kinks(chain: Chain, kinks: Sequence[float], count: int) -> FittedGauges:
    """Return so many gauges in each stretch, over the part of it that is clear of the joints."""
    stations = chain.stations
    bounds = _bounds(stations, kinks)
    low = np.maximum(stations[bounds[:-1]], chain.clear[0])
    high = np.minimum(stations[bounds[1:]], chain.clear[1])
    kept = high > low
    at = low[kept, None] + (high - low)[kept, None] * np.linspace(0, 1, count)
    first = np.repeat(bounds[:-1][kept], count)
    return _fitted(chain, at.ravel(), first, np.repeat(bounds[1:][kept], count))


def with_more(
    chain: Chain, kinks: Sequence[float], gauges: FittedGauges, at: Array
) -> FittedGauges:
    """Return these gauges, and after them one at each of these places."""
    more = _fitted(chain, at, *_stretches(chain.stations, _bounds(chain.stations, kinks), at))
    return FittedGauges(
        at=np.concatenate([gauges.at, more.at]),
        nodes=np.concatenate([gauges.nodes, more.nodes]),
        weights=np.concatenate([gauges.weights, more.weights]),
        lengths=gauges.lengths,
    )


def off_the_ends(chain: Chain, kinks: Sequence[float], at: Array, margin: float) -> FittedGauges:
    """Return gauges at these places. None lies or reads nearer to an end than the margin."""
    stations = chain.stations
    margin = min(margin, float(np.ptp(stations)) / 4)
    low = stations[0] + margin
    high = stations[-1] - margin
    centres = middles(stations)
    clear = np.flatnonzero((centres >= low - _ROUNDING) & (centres <= high + _ROUNDING))
    bounds = np.unique(_bounds(stations, kinks).clip(clear[0], clear[-1] + 1))
    at = at.clip(low, high)
    return _fitted(chain, at, *_stretches(stations, bounds, at))


def means_round(chain: Chain, kinks: Sequence[float], at: Array, length: float) -> FittedGauges:
    """Return gauges for the mean over a length round each place, which stays clear of joints."""
    low, high = chain.clear
    length = min(length, high - low)
    starts = np.clip(at - length / 2, low, high - length)
    bounds = _bounds(chain.stations, kinks)
    (before, less, _), (after, more, _) = (
        _cubic(chain, end, *_stretches(chain.stations, bounds, end))
        for end in (starts, starts + length)
    )
    weights = np.hstack([-less, more]) / length
    return FittedGauges(at, np.hstack([before, after]), weights, np.diff(chain.stations))
