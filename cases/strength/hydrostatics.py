"""The immersed area of a hull's sections (Bonjean curves).

A half section is a line of (half-breadth y, height z) points from the keel to the deck, closed by
level lines to the centreline. By Green's theorem the area of both sides below a level is 2 ∫ y dz
along the part of the line below it. That is exact for any outline that does not cross itself:
knuckles, bulbs, tunnels and cambered decks alike. Between two stations the half-breadth at each
height, and so the area, varies linearly.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from hullproof.fem.arrays import Array, Indices

_IN_LINE = 1e-12  # of a section's size squared: points that span a smaller area lie in one line
_NO_BREADTH = 1e-9  # of a section's size: a negative breadth this small is round-off
_LEAST_SHARE = 1e-12  # lets a station without a deck take its neighbour's


class BonjeanTable(NamedTuple):
    """A section's area as a piecewise parabola. Each column is (rows,), by ascending height.

    At d above a row's height, the area below is `area + breadth d + breadth_slope d² / 2`.
    """

    height: Array
    area: Array
    breadth: Array  # of both sides, just above the height
    breadth_slope: Array


def bonjean_table(points: Array) -> BonjeanTable:
    """Return the table of a half section, given as (points, 2) half-breadth and height."""
    heights = np.unique(points[:, 1])
    y0, z0 = points[:-1].T
    y1, z1 = points[1:].T
    level = heights[:, None]
    cuts_level = (np.minimum(z0, z1) <= level) & (level < np.maximum(z0, z1))  # (rows, segments)
    flare = np.divide(y1 - y0, z1 - z0, out=np.zeros_like(y0), where=z1 != z0)
    # A segment counts for both sides: it adds breadth on the way up, and takes it on the way down.
    sides = 2 * np.sign(z1 - z0) * cuts_level
    breadth = (sides * (y0 + flare * (level - z0))).sum(axis=1)
    breadth_slope = sides @ flare
    step = np.diff(heights)
    layers = step * (breadth[:-1] + breadth_slope[:-1] * step / 2)
    area = np.concatenate([[0], np.cumsum(layers)])
    return BonjeanTable(heights, area, breadth, breadth_slope)


def outline_fault(points: Array) -> str | None:
    """Return why these points do not bound a half section, or None if they do."""
    closed = np.vstack([[0, points[0, 1]], points, [0, points[-1, 1]]])
    size = np.ptp(closed, axis=0).max()
    crossing = _first_crossing(closed, size)
    if crossing is not None:
        return (
            f"the outline crosses itself after point {max(crossing, 1)}; "
            "list the points in order around it"
        )
    table = bonjean_table(points)
    step = np.diff(table.height, append=table.height[-1])
    breadth_below_next = table.breadth + table.breadth_slope * step
    if np.minimum(table.breadth, breadth_below_next).min() < -_NO_BREADTH * size:
        return (
            "list the points in order from the keel up to the deck, each as [half-breadth, height]"
        )
    return None


def _first_crossing(line: Array, size: float) -> int | None:
    """Return the index of the first segment of a (points, 2) line that crosses another, if any."""
    starts = line[:-1]
    runs = np.diff(line, axis=0)

    def side(points: Array) -> Array:
        """Return (segments, points): 1 to the left of a segment, -1 to its right, 0 in line."""
        offset = points[None] - starts[:, None]
        turn = runs[:, None, 0] * offset[..., 1] - runs[:, None, 1] * offset[..., 0]
        return np.sign(turn) * (np.abs(turn) > _IN_LINE * size**2)

    straddles = side(line[:-1]) * side(line[1:]) < 0
    crossings = np.argwhere(straddles & straddles.T)
    return int(crossings[0, 0]) if len(crossings) else None


@dataclass(frozen=True, eq=False)
class BonjeanCurves:
    """A hull's stations from aft to forward, with their areas. Two at the same x make a step."""

    x: Array  # (stations,)
    keel: Array  # (stations,) lowest point
    top: Array  # (stations,) highest point
    full_area: Array  # (stations,)
    breadth: float  # the greatest
    # The stations' tables stand one after another. Each station's heights are shifted clear of the
    # last one's, so that one search of one sorted list finds the rows of all stations.
    _tables: BonjeanTable
    _shift: Array  # (stations,)
    _shifted_heights: Array  # (rows,)

    @classmethod
    def from_offsets(cls, x: Sequence[float], sections: Sequence[Array]) -> Self:
        """Return the curves of half sections, each (points, 2) half-breadth and height, at x."""
        tables = [bonjean_table(points) for points in sections]
        keel = np.array([table.height[0] for table in tables])
        top = np.array([table.height[-1] for table in tables])
        shift = np.arange(len(tables)) * (top.max() - keel.min() + 1)
        shifted_heights = [table.height + by for table, by in zip(tables, shift, strict=True)]
        return cls(
            x=np.array(x, dtype=float),
            keel=keel,
            top=top,
            full_area=np.array([table.area[-1] for table in tables]),
            breadth=2 * max(float(points[:, 0].max()) for points in sections),
            _tables=BonjeanTable(*np.hstack(tables)),
            _shift=shift,
            _shifted_heights=np.concatenate(shifted_heights),
        )

    @property
    def length(self) -> float:
        return float(self.x[-1] - self.x[0])

    @property
    def amidships(self) -> float:
        return float(self.x[-1] + self.x[0]) / 2

    def station_area(self, station: Indices, level: Array) -> Array:
        """Return the area of each station below its level, in m². The arguments broadcast."""
        level = np.clip(level, self.keel[station], self.top[station])
        row = np.searchsorted(self._shifted_heights, level + self._shift[station], side="right") - 1
        table = self._tables
        above = level - table.height[row]
        return table.area[row] + above * (table.breadth[row] + above * table.breadth_slope[row] / 2)

    def sliced(self, cells: Array) -> "Slices":
        """Return the hull's sections at (cells, 2) ends. No cell may reach across a station."""
        inside = (cells[:, :1] >= self.x[0]) & (cells[:, 1:] <= self.x[-1])
        aft = np.clip(np.searchsorted(self.x, cells[:, :1], side="right") - 1, 0, len(self.x) - 2)
        forward = aft + 1
        spacing = self.x[forward] - self.x[aft]
        share = np.divide(cells - self.x[aft], spacing, out=np.zeros_like(cells), where=inside)
        return Slices(
            hull=self,
            stations=np.stack([aft, forward], axis=-1),
            shares=np.stack([1 - share, share], axis=-1) * inside[..., None],
        )


@dataclass(frozen=True, eq=False)
class Slices:
    """Sections at both ends of each cell, as blends of the two stations around it."""

    hull: BonjeanCurves
    stations: Indices  # (cells, 1, 2)
    shares: Array  # (cells, 2, 2) by end and station; zero beyond the hull's ends

    def area(self, level: Array) -> Array:
        """Return the (cells, 2) immersed areas under (cells, 2) heights of the water."""
        return (self.shares * self.hull.station_area(self.stations, level[..., None])).sum(axis=-1)

    def freeboard(self, level: Array) -> Array:
        """Return the (cells, 2) height of the top above the water; infinite where there is none.

        A station without area has no deck, and does not count.
        """
        decked = self.hull.full_area[self.stations] > 0
        on_hull = self.shares.any(axis=-1, keepdims=True)
        shares = (self.shares + _LEAST_SHARE) * decked * on_hull
        total_share = shares.sum(axis=-1)
        weighted_top = (shares * self.hull.top[self.stations]).sum(axis=-1)
        no_top = np.full_like(weighted_top, np.inf)
        return np.divide(weighted_top, total_share, out=no_top, where=total_share > 0) - level
