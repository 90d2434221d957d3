"""The immersed area of a hull's sections (Bonjean curves).

A half section is a line of (half-breadth y, height z) points from the keel to the deck, closed by level lines to the
centreline. By Green's theorem the area of both sides below a level is 2 ∫ y dz along the part of the line below it.
That is exact for any outline that does not cross itself: knuckles, bulbs, tunnels and cambered decks alike.
Between two stations the half-breadth at each height, and so the area, varies linearly.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hullproof.fem.arrays import Array, Indices


def bonjean_table(points: Array) -> Array:
    """The area below z is A + b d + c d² / 2, where d is the height of z above the row's own.

    Args:
        points: (points, 2) half-breadth and height.

    Returns:
        (heights, 4) rows of height, area A below it, full breadth b just above it, and its rate c; heights ascend.
    """
    heights = np.unique(points[:, 1])
    (y0, z0), (y1, z1) = points[:-1].T, points[1:].T
    level = heights[:, None]
    spans = (np.minimum(z0, z1) <= level) & (level < np.maximum(z0, z1))
    flare = np.divide(y1 - y0, z1 - z0, out=np.zeros_like(y0), where=z1 != z0)
    sides = 2 * np.sign(z1 - z0) * spans
    breadth, rate = (sides * (y0 + flare * (level - z0))).sum(axis=1), sides @ flare
    step = np.diff(heights)
    area = np.concatenate([[0], np.cumsum(step * (breadth[:-1] + rate[:-1] * step / 2))])
    return np.column_stack([heights, area, breadth, rate])


def outline_fault(points: Array) -> str | None:
    """Why these points do not bound a half section, or None if they do."""
    closed = np.vstack([[0, points[0, 1]], points, [0, points[-1, 1]]])
    start, run = closed[:-1], np.diff(closed, axis=0)
    size = np.ptp(closed, axis=0).max()

    def side(of: Array) -> Array:
        offset = of[None] - start[:, None]
        turn = run[:, None, 0] * offset[..., 1] - run[:, None, 1] * offset[..., 0]
        return np.sign(turn) * (np.abs(turn) > 1e-12 * size**2)

    straddles = side(closed[:-1]) * side(closed[1:]) < 0
    crossings = np.argwhere(straddles & straddles.T)
    if len(crossings):
        return f"the outline crosses itself after point {max(crossings[0, 0], 1)}; list the points in order around it"
    heights, _, breadth, rate = bonjean_table(points).T
    narrowest = np.minimum(breadth, breadth + rate * np.diff(heights, append=heights[-1])).min()
    if narrowest < -1e-9 * size:
        return (
            "list the points in order from the keel up to the deck, each as [half-breadth, height]"
        )
    return None


@dataclass(frozen=True, eq=False)
class BonjeanCurves:
    """Stations from aft to forward. Two at the same x make a step."""

    x: Array  # (stations,)
    keel: Array  # (stations,) lowest point
    top: Array  # (stations,) highest point
    full_area: Array  # (stations,)
    breadth: float
    _rows: Array  # all the Bonjean tables, one after another
    _shift: Array  # (stations,) added to a station's heights, so that one sorted list holds those of all
    _keys: Array

    @classmethod
    def from_offsets(cls, x: Sequence[float], sections: Sequence[Array]) -> "BonjeanCurves":
        tables = [bonjean_table(points) for points in sections]
        keel, (top, area) = (
            np.array([t[0, 0] for t in tables]),
            np.array([t[-1, :2] for t in tables]).T,
        )
        shift = np.arange(len(tables)) * (top.max() - keel.min() + 1)
        keys = np.concatenate([table[:, 0] + by for table, by in zip(tables, shift, strict=True)])
        breadth = 2 * max(float(points[:, 0].max()) for points in sections)
        return cls(
            np.array(x, dtype=float), keel, top, area, breadth, np.vstack(tables), shift, keys
        )

    @property
    def length(self) -> float:
        return float(self.x[-1] - self.x[0])

    @property
    def amidships(self) -> float:
        return float(self.x[-1] + self.x[0]) / 2

    def station_area(self, station: Indices, level: Array) -> Array:
        """The area of each station below its level; the arguments broadcast."""
        level = np.clip(level, self.keel[station], self.top[station])
        row = self._rows[
            np.searchsorted(self._keys, level + self._shift[station], side="right") - 1
        ]
        above = level - row[..., 0]
        return row[..., 1] + above * (row[..., 2] + above * row[..., 3] / 2)

    def sliced(self, cells: Array) -> "Slices":
        """The hull at both ends of (cells, 2) lengths, none of which reaches across a station."""
        inside = (cells[:, :1] >= self.x[0]) & (cells[:, 1:] <= self.x[-1])
        aft = np.clip(np.searchsorted(self.x, cells[:, :1], side="right") - 1, 0, len(self.x) - 2)
        share = np.divide(
            cells - self.x[aft],
            self.x[aft + 1] - self.x[aft],
            out=np.zeros_like(cells),
            where=inside,
        )
        return Slices(
            self,
            np.stack([aft, aft + 1], axis=-1),
            np.stack([1 - share, share], -1) * inside[..., None],
        )


@dataclass(frozen=True, eq=False)
class Slices:
    """Sections at both ends of each cell, as blends of the two stations around it."""

    hull: BonjeanCurves
    stations: Indices  # (cells, 1, 2)
    shares: Array  # (cells, 2, 2); zero beyond the hull's ends

    def area(self, level: Array) -> Array:
        """(cells, 2) immersed areas under (cells, 2) heights of the water."""
        return (self.shares * self.hull.station_area(self.stations, level[..., None])).sum(axis=-1)

    def freeboard(self, level: Array) -> Array:
        """(cells, 2) height of the top above the water. A station without area has no deck, and does not count."""
        decked = self.hull.full_area[self.stations] > 0
        shares = (self.shares + 1e-12) * decked * self.shares.any(axis=-1, keepdims=True)
        total = shares.sum(axis=-1)
        top = (shares * self.hull.top[self.stations]).sum(axis=-1)
        return np.divide(top, total, out=np.full_like(top, np.inf), where=total > 0) - level
