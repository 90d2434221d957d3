"""Lines, arcs and free curves in the plane of a section, each held as a fine polyline.

A place on a polyline is given by its girth, which is the length up to it, or by its share, which is
that girth over the whole length.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from hullproof.fem.arrays import Array

SAME_PLACE = 1.0  # mm: points nearer than this are one point
ROUND_OFF = 1e-6  # mm: a difference smaller than this comes from arithmetic alone

_ARC_STEP = np.radians(0.25)  # the polyline is then within 3e-6 radii of its arc
_FLATTEST_ARC = 1e-6  # radians: an arc that turns less is a line
_KINK = np.radians(12.0)  # a smooth curve turns less than this between two samples
_HEADING_SHARE = 1e-3  # of the length, over which the direction at an end is taken
_SHAPE_TOLERANCE = 1e-5  # of the length: samples that are this near to a line or an arc are one
_REPEAT_TOLERANCE = 1e-9  # a point that is this near to the one before repeats it


@dataclass(frozen=True, eq=False)
class Polyline:
    """One line, one arc, or one smooth curve.

    Attributes:
        points: (n, 2) y and z.
        free_form: it may be any smooth curve, and not only a line or an arc.
        layer: the layer of the drawing, or the panel that a table of offsets names.
    """

    points: Array
    free_form: bool = False
    layer: str = ""

    @property
    def start(self) -> Array:
        return self.points[0]

    @property
    def end(self) -> Array:
        return self.points[-1]

    @property
    def ends(self) -> Array:
        """Return the start and the end, (2, 2)."""
        return self.points[[0, -1]]

    @property
    def y(self) -> Array:
        return self.points[:, 0]

    @property
    def z(self) -> Array:
        return self.points[:, 1]

    @property
    def is_straight(self) -> bool:
        return len(self.points) == 2

    @property
    def on_centreline(self) -> bool:
        return not self.y.any()

    @cached_property
    def girths(self) -> Array:
        """Return the girth at each point, (n,)."""
        return np.concatenate([[0.0], step_lengths(self.points).cumsum()])

    @property
    def length(self) -> float:
        return float(self.girths[-1])

    def at(self, shares: ArrayLike) -> Array:
        """Return the points at these shares of the length, (..., 2)."""
        girth = np.asarray(shares) * self.length
        return np.stack([np.interp(girth, self.girths, axis) for axis in self.points.T], axis=-1)

    def samples(self, count: int) -> Array:
        """Return points that are evenly spaced from end to end, (count, 2)."""
        return self.at(np.linspace(0, 1, count))

    def part(self, start: float, end: float) -> "Polyline":
        """Return the part between two shares of the length."""
        after_start = self.girths > start * self.length + ROUND_OFF
        before_end = self.girths < end * self.length - ROUND_OFF
        between = self.points[after_start & before_end]
        return replace(self, points=np.vstack([self.at(start), between, self.at(end)]))

    def reversed(self) -> "Polyline":
        return replace(self, points=self.points[::-1])

    def moved(self, scale: ArrayLike = 1.0, shift: ArrayLike = 0.0) -> "Polyline":
        """Return the polyline scaled and then shifted, by one number or by one for each axis."""
        return replace(self, points=self.points * np.asarray(scale) + np.asarray(shift))

    def stretched_to(self, start: Array, end: Array) -> "Polyline":
        """Return the polyline stretched a little, so that it has these ends."""
        share = (self.girths / self.length)[:, None]
        points = self.points + (1 - share) * (start - self.start) + share * (end - self.end)
        points[0] = start
        points[-1] = end
        return replace(self, points=points)

    def start_heading(self) -> Array:
        """Return the unit direction of travel at the start."""
        return self._direction(0, _HEADING_SHARE)

    def end_heading(self) -> Array:
        """Return the unit direction of travel at the end."""
        return self._direction(1 - _HEADING_SHARE, 1)

    def _direction(self, from_share: float, to_share: float) -> Array:
        first, second = self.at([from_share, to_share])
        return (second - first) / np.hypot(*(second - first))


def step_lengths(points: Array) -> Array:
    """Return the distance from each of (n, 2) points to the next, (n - 1,)."""
    return np.hypot(*np.diff(points, axis=0).T)


def distance_between(first: Array, second: Array) -> Array:
    """Return the distance between two points, or between each pair of (n, 2) points."""
    return np.hypot(*(first - second).T)


def same_place(first: Array, second: Array, within: float = SAME_PLACE) -> bool:
    """Return whether every coordinate of the two differs by less than `within`."""
    return bool(np.abs(first - second).max() < within)


def turn(before: Array, after: Array) -> Array:
    """Return the angle from one direction to another in radians, positive to the left."""
    cross = before[..., 0] * after[..., 1] - before[..., 1] * after[..., 0]
    return np.arctan2(cross, np.sum(before * after, axis=-1))


def turn_at_joint(before: Polyline, after: Polyline) -> float:
    """Return the angle at which one polyline carries on from another, positive to the left."""
    return float(turn(before.end_heading(), after.start_heading()))


def turns_of(points: Array) -> Array:
    """Return the angle by which a line through (n, 2) points turns at each inner one, (n - 2,)."""
    steps = np.diff(points, axis=0)
    return turn(steps[:-1], steps[1:])


def _without_repeats(points: Array, tolerance: float) -> Array:
    return points[np.concatenate([[True], step_lengths(points) > tolerance])]


def joined(polylines: Sequence[Polyline]) -> Polyline:
    """Return polylines that follow one another as one."""
    points = _without_repeats(all_points(polylines), _REPEAT_TOLERANCE)
    return Polyline(points, free_form=True, layer=polylines[0].layer)


def backwards(polylines: Sequence[Polyline]) -> list[Polyline]:
    """Return polylines that follow one another, as they are met from the other end."""
    return [polyline.reversed() for polyline in reversed(polylines)]


def arc(start: Array, end: Array, bulge: float, layer: str = "") -> Polyline:
    """Return the arc between two points. Its `bulge` is tan(angle / 4), positive anticlockwise."""
    angle = 4 * np.arctan(bulge)
    if abs(angle) < _FLATTEST_ARC:
        return Polyline(np.array([start, end], dtype=float), layer=layer)
    point_count = 2 * int(abs(angle) / _ARC_STEP / 2) + 3  # odd, so that one lies in the middle
    swept = angle * np.linspace(0, 1, point_count)
    from_start = complex(*(end - start)) * np.expm1(1j * swept) / np.expm1(1j * angle)
    return Polyline(start + np.column_stack([from_start.real, from_start.imag]), layer=layer)


def bulge_through(start: Array, middle: Array, end: Array) -> float:
    """Return the bulge of the arc through three points."""
    return float(np.tan(turn(middle - start, end - middle) / 2))


def farthest_distance(points: Array, polyline: Polyline) -> float:
    """Return how far the farthest of (n, 2) points is from the polyline."""
    import shapely

    distances = shapely.distance(shapely.points(points), shapely.LineString(polyline.points))
    return float(distances.max())


def from_samples(samples: Array, layer: str = "") -> list[Polyline]:
    """Return a finely sampled curve, (n, 2), split at its kinks."""
    points = _without_repeats(samples, _REPEAT_TOLERANCE * np.ptp(samples, axis=0).max())
    if len(points) < 2:
        return []
    kinks = np.flatnonzero(np.abs(turns_of(points)) > _KINK) + 1
    return [
        _simplest_shape(Polyline(points[first : last + 1], free_form=True, layer=layer))
        for first, last in pairwise([0, *kinks, len(points) - 1])
    ]


def _simplest_shape(curve: Polyline) -> Polyline:
    """Return the line or the arc that a sampled curve follows, or else the curve itself."""
    if (curve.start == curve.end).all():
        return curve
    middle = curve.points[len(curve.points) // 2]
    for bulge in (0.0, bulge_through(curve.start, middle, curve.end)):
        shape = arc(curve.start, curve.end, bulge, curve.layer)
        if farthest_distance(curve.points, shape) < _SHAPE_TOLERANCE * curve.length:
            return shape
    return curve


def all_points(polylines: Iterable[Polyline]) -> Array:
    """Return the points of all the polylines, (n, 2)."""
    return np.vstack([polyline.points for polyline in polylines])


def total_length(polylines: Iterable[Polyline]) -> float:
    return sum(polyline.length for polyline in polylines)


def joint_girths(polylines: Sequence[Polyline]) -> Array:
    """Return the girth at which each of a chain of n polylines starts, and its end, (n + 1,)."""
    return np.cumsum([0, *(polyline.length for polyline in polylines)])


def bounds(polylines: Iterable[Polyline]) -> tuple[Array, Array]:
    """Return the lower left and the upper right corner of the box around the polylines."""
    points = all_points(polylines)
    return points.min(axis=0), points.max(axis=0)


def size_of(polylines: Iterable[Polyline]) -> float:
    """Return the longer side of the box around the polylines."""
    low, high = bounds(polylines)
    return float((high - low).max())
