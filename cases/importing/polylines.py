"""Lines, arcs and free curves in the plane of a section, each held as a fine polyline."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from hullproof.fem.arrays import Array

_ARC_STEP = np.radians(0.25)  # the polyline is then within 3e-6 radii of its arc
_KINK = np.radians(12.0)  # between two samples of a smooth curve there is less


@dataclass(frozen=True, eq=False)
class Stroke:
    """One line or arc, or if `free` any smooth curve. Places on it are shares of its length."""

    points: Array
    free: bool = False
    layer: str = ""

    @cached_property
    def girths(self) -> Array:
        return np.concatenate([[0.0], np.hypot(*np.diff(self.points, axis=0).T).cumsum()])

    @property
    def length(self) -> float:
        return float(self.girths[-1])

    def at(self, shares: ArrayLike) -> Array:
        girth = np.asarray(shares) * self.length
        return np.stack([np.interp(girth, self.girths, axis) for axis in self.points.T], axis=-1)

    def part(self, start: float, end: float) -> "Stroke":
        inside = (self.girths > start * self.length + 1e-6) & (
            self.girths < end * self.length - 1e-6
        )
        return replace(self, points=np.vstack([self.at(start), self.points[inside], self.at(end)]))

    def reversed(self) -> "Stroke":
        return replace(self, points=self.points[::-1])

    def moved(self, scale: ArrayLike, shift: ArrayLike = 0.0) -> "Stroke":
        return replace(self, points=self.points * np.asarray(scale) + np.asarray(shift))

    def between(self, start: Array, end: Array) -> "Stroke":
        """Stretched a little, so that it has these ends."""
        share = (self.girths / self.length)[:, None]
        points = (
            self.points + (1 - share) * (start - self.points[0]) + share * (end - self.points[-1])
        )
        points[[0, -1]] = start, end
        return replace(self, points=points)

    def heading(self, *, last: bool = False) -> Array:
        """The direction of travel at one end."""
        a, b = self.at([1 - 1e-3, 1] if last else [0, 1e-3])
        return (b - a) / np.hypot(*(b - a))


def turn(before: Array, after: Array) -> Array:
    """The angle from one direction to another, positive to the left."""
    return np.arctan2(
        before[..., 0] * after[..., 1] - before[..., 1] * after[..., 0],
        np.sum(before * after, axis=-1),
    )


def turns_of(points: Array) -> Array:
    """At each point but the two ends."""
    steps = np.diff(points, axis=0)
    return turn(steps[:-1], steps[1:])


def distinct(points: Array, gap: float = 1e-9) -> Array:
    """Without the points that repeat the one before."""
    return points[np.concatenate([[True], np.hypot(*np.diff(points, axis=0).T) > gap])]


def joined(strokes: Sequence[Stroke]) -> Stroke:
    """Strokes that follow one another, as one."""
    return Stroke(
        distinct(np.vstack([stroke.points for stroke in strokes])), True, strokes[0].layer
    )


def arc(start: Array, end: Array, bulge: float, layer: str = "") -> Stroke:
    """`bulge` is tan(angle / 4), positive anticlockwise."""
    angle = 4 * np.arctan(bulge)
    if abs(angle) < 1e-6:
        return Stroke(np.array([start, end], dtype=float), layer=layer)
    swept = angle * np.linspace(0, 1, 2 * int(abs(angle) / _ARC_STEP / 2) + 3)
    along = complex(*(end - start)) * np.expm1(1j * swept) / np.expm1(1j * angle)
    return Stroke(start + np.column_stack([along.real, along.imag]), layer=layer)


def bulge_through(start: Array, middle: Array, end: Array) -> float:
    return float(np.tan(turn(middle - start, end - middle) / 2))


def distance(points: Array, stroke: Stroke) -> float:
    """Of the farthest of the points from the stroke."""
    import shapely

    return float(shapely.distance(shapely.points(points), shapely.LineString(stroke.points)).max())


def from_samples(samples: Array, layer: str = "") -> list[Stroke]:
    """A finely sampled curve, parted at its kinks. A piece that is a line or an arc is held as one."""
    points = distinct(samples, 1e-9 * np.ptp(samples, axis=0).max())
    if len(points) < 2:
        return []
    strokes = []
    for first, last in pairwise(
        [0, *np.flatnonzero(np.abs(turns_of(points)) > _KINK) + 1, len(points) - 1]
    ):
        piece = Stroke(points[first : last + 1], True, layer)
        ends, middle = piece.points[[0, -1]], piece.points[len(piece.points) // 2]
        bulges = (
            [0.0, bulge_through(ends[0], middle, ends[1])] if (ends[0] != ends[1]).any() else []
        )
        shapes = (arc(ends[0], ends[1], bulge, layer) for bulge in bulges)
        strokes.append(
            next((s for s in shapes if distance(piece.points, s) < 1e-5 * piece.length), piece)
        )
    return strokes


def bounds(strokes: Iterable[Stroke]) -> tuple[Array, Array]:
    points = np.vstack([stroke.points for stroke in strokes])
    return points.min(axis=0), points.max(axis=0)


def size_of(strokes: Iterable[Stroke]) -> float:
    low, high = bounds(strokes)
    return float((high - low).max())
