"""A panel: plating that runs the length of a compartment, as a line in its half section.

x runs forward from the compartment's aft end, y outboard and z up, in mm. The *girth* is the
distance along a panel from its first point, and inward is to the left of that direction.

A curve is a line of short facets, each bent to the curve's own radius, and its girth is the sum of
their chords. A lofted panel is held as its line at mid-length, whose girths name the straight lines
from one end to the other. The *run* of a place is its share of the length from aft.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from hullproof.fem.arrays import Array, Indices

Point = tuple[float, float]  # y and z

# The roles of panels that no sea meets. A `girder` is not tight.
INNER_ROLES = ("inner-bottom", "longitudinal-bulkhead", "girder")
SOLE = "sole"  # lies inside too, but only a rule set that gives it a pressure accepts it
MIRROR = np.array([-1.0, 1.0])  # takes y and z to the other side of the hull

_SMOOTH = np.cos(np.radians(3.0))  # curves that meet at less than this angle are one
_LOFT_STEPS = 12  # each way, in which the area of a lofted panel is summed


def is_inner_role(role: str) -> bool:
    return role in INNER_ROLES or role == SOLE


def _to_the_left(direction: Array) -> Array:
    return direction[..., ::-1] * MIRROR


@dataclass(frozen=True)
class Panel:
    """Plating through two or more points.

    Attributes:
        bends: the curvature of each facet in 1/mm, positive to the left; empty if all are straight.
        joints: of a curved panel, the points that do not lie inside one curve.
        ends: of a lofted panel, its lines aft and forward.
    """

    name: str
    role: str
    point_names: tuple[str, ...]
    points: tuple[Point, ...]
    bends: tuple[float, ...] = ()
    joints: tuple[int, ...] = ()
    ends: tuple["Panel", ...] = ()

    @cached_property
    def girths(self) -> Array:
        """The girth at each point."""
        return np.concatenate([[0.0], np.hypot(*np.diff(self.points, axis=0).T).cumsum()])

    @cached_property
    def width(self) -> float:
        return float(self.girths[-1])

    @cached_property
    def on_centreline(self) -> bool:
        """Whether it lies in the centre plane, where it is given at full size."""
        return all(y == 0 for y, _ in self.points)

    @property
    def copies(self) -> int:
        """How many the whole hull has."""
        return 1 if self.on_centreline else 2

    @property
    def is_inner(self) -> bool:
        return is_inner_role(self.role)

    @cached_property
    def breaks(self) -> Array:
        """The girths of its edges, its corners, and the places where one curve meets another."""
        return self.girths[list(self.joints)] if self.bends else self.girths

    @cached_property
    def corners(self) -> Array:
        """The girths at which it turns abruptly."""
        inside = self.breaks[1:-1]
        cosines = np.sum(self.tangent(inside - 1e-6) * self.tangent(inside + 1e-6), axis=-1)
        return inside[cosines < _SMOOTH]

    @cached_property
    def widening(self) -> float:
        """The greatest ratio of a facet's width anywhere to that at mid-length."""
        ratios = (np.diff(end.girths) / np.diff(self.girths) for end in self.ends)
        return max([1.0, *(float(ratio.max()) for ratio in ratios)])

    @cached_property
    def _coordinates(self) -> Array:
        """(2, points) y and z."""
        return np.array(self.points, dtype=float).T.copy()

    @cached_property
    def _chords(self) -> Array:
        """(facets, 2) the direction of each."""
        return np.diff(self.points, axis=0) / np.diff(self.girths)[:, None]

    def _facet(self, girth: ArrayLike) -> Indices:
        facet = np.searchsorted(self.girths, girth, side="right") - 1
        return np.clip(facet, 0, len(self.points) - 2)

    def girth_of(self, point: str) -> float:
        """Return the girth at one of its named points."""
        return float(self.girths[self.point_names.index(point)])

    def position(self, girth: ArrayLike) -> Array:
        """Return (..., 2) y and z at mid-length."""
        at = np.asarray(girth, dtype=float)
        chord = np.stack([np.interp(at, self.girths, axis) for axis in self._coordinates], axis=-1)
        if not self.bends:
            return chord
        facet = self._facet(at)
        between = np.maximum((at - self.girths[facet]) * (self.girths[facet + 1] - at), 0)
        rise = np.take(self.bends, facet) / 2 * between
        return chord - rise[..., None] * _to_the_left(self._chords[facet])

    def tangent(self, girth: ArrayLike) -> Array:
        """Return (..., 2) the direction of rising girth."""
        facet = self._facet(girth)
        chord = self._chords[facet]
        if not self.bends:
            return chord
        middle = (self.girths[facet] + self.girths[facet + 1]) / 2
        turn = (np.take(self.bends, facet) * (np.asarray(girth, dtype=float) - middle))[..., None]
        return np.cos(turn) * chord + np.sin(turn) * _to_the_left(chord)

    def inward(self, girth: ArrayLike) -> Array:
        """Return (..., 2) the unit normal towards the inside of the hull, at mid-length."""
        return _to_the_left(self.tangent(girth))

    def girth_on(self, cut: "Panel", girth: ArrayLike) -> Array:
        """Return the girths, on this panel's line in another section, of the lines at these."""
        return np.asarray(np.interp(np.asarray(girth, dtype=float), self.girths, cut.girths))

    def cut(self, run: float) -> "Panel":
        """Return its line in the section at this run, as a panel that is not lofted."""
        if not self.ends:
            return self
        aft, forward = self.ends
        points = np.add(aft.points, run * np.subtract(forward.points, aft.points))
        bends = np.add(aft.bends, run * np.subtract(forward.bends, aft.bends))
        return replace(aft, points=tuple(map(tuple, points.tolist())), bends=tuple(bends.tolist()))

    def place(self, run: ArrayLike, girth: ArrayLike) -> Array:
        """Return (..., 2) y and z anywhere along it. The arguments broadcast together."""
        if not self.ends:
            return self.position(np.broadcast_arrays(run, girth)[1])
        aft, forward = (end.position(self.girth_on(end, girth)) for end in self.ends)
        return aft + np.asarray(run, dtype=float)[..., None] * (forward - aft)

    def inward_on(self, run: ArrayLike, girth: ArrayLike) -> Array:
        """Return (..., 2) the unit normal within the section at this run."""
        if not self.ends:
            return self.inward(np.broadcast_arrays(run, girth)[1])
        facet = self._facet(girth)
        aft, forward = (
            end.inward(self.girth_on(end, girth)) * np.diff(end.girths)[facet][..., None]
            for end in self.ends
        )
        normal = aft + np.asarray(run, dtype=float)[..., None] * (forward - aft)
        return normal / np.linalg.norm(normal, axis=-1, keepdims=True)

    def between(self, run: ArrayLike, low: ArrayLike, high: ArrayLike) -> Array:
        """Return the distance round the section at this run from one girth to another.

        It is read from the parabola through the distances aft, at mid-length and forward.
        """
        middle = np.subtract(high, low, dtype=float)
        t = 2 * np.asarray(run, dtype=float) - 1
        if not self.ends:
            return middle + np.zeros_like(t)
        aft, forward = (self.girth_on(end, high) - self.girth_on(end, low) for end in self.ends)
        return middle + t * (forward - aft) / 2 + t**2 * ((aft + forward) / 2 - middle)

    def slant(self, girth: ArrayLike, length: float) -> Array:
        """Return the length of the line at this girth from end to end, over `length`."""
        at = np.asarray(girth, dtype=float)
        if not self.ends:
            return np.ones_like(at)
        moved = self.ends[1]._coordinates - self.ends[0]._coordinates
        return np.sqrt(1 + sum(np.interp(at, self.girths, axis / length) ** 2 for axis in moved))

    def steepest_slant(self, length: float) -> float:
        return float(self.slant(self.girths, length).max()) if self.ends else 1.0

    def area(self, length: float) -> float:
        """Return its area on one side, in a compartment of this length."""
        if not self.ends:
            return self.width * length
        swept, width = self._loft_strips
        return float(np.sqrt((length * width) ** 2 + swept**2).mean(axis=0).sum())

    @cached_property
    def _loft_strips(self) -> tuple[Array, Array]:
        """The area that each strip sweeps as seen from aft, and its width: (stations, strips)."""
        girths = np.union1d(self.girths, np.linspace(0, self.width, _LOFT_STEPS + 1))
        runs = (np.arange(_LOFT_STEPS)[:, None] + 0.5) / _LOFT_STEPS
        steps = np.diff(self.place(runs, girths), axis=1)
        middles = (girths[1:] + girths[:-1]) / 2
        moved = self.place(1.0, middles) - self.place(0.0, middles)
        swept = steps[..., 0] * moved[:, 1] - steps[..., 1] * moved[:, 0]
        return swept, np.linalg.norm(steps, axis=-1)

    def crown(self, run: ArrayLike, low: ArrayLike, high: ArrayLike) -> Array:
        """Return how far the middle between two girths stands from their chord.

        A corner between the two makes it 0.
        """
        low = np.asarray(low, dtype=float)
        high = np.asarray(high, dtype=float)
        if not self.bends:
            return np.zeros(np.broadcast(run, low, high).shape)
        start = self.place(run, low)
        y, z = np.moveaxis(self.place(run, (low + high) / 2) - start, -1, 0)
        chord_y, chord_z = np.moveaxis(self.place(run, high) - start, -1, 0)
        has_corner = (low[..., None] + 1 < self.corners) & (self.corners < high[..., None] - 1)
        rise = np.abs(y * chord_z - z * chord_y) / np.hypot(chord_y, chord_z)
        return np.where(has_corner.any(axis=-1), 0.0, rise)
