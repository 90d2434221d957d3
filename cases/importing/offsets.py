"""A hull as its outlines at stations, and its section at any place between them. All is in mm."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator

from hullproof.cases.errors import CaseError
from hullproof.cases.importing.notes import Notes
from hullproof.cases.importing.panel_splitting import CORNER
from hullproof.cases.importing.polylines import SAME_PLACE, Polyline, joined, turns_of
from hullproof.fem.arrays import Array, Mask

_CORNER_NAMES = re.compile("chine|knuckle|sheer|gunwale|edge|rabbet|coaming")
# Offsets lie far apart, so that a fair curve may turn by more than CORNER at one of them.
_CERTAIN_CORNER = 2.4 * CORNER  # it never turns by more than this
_CORNER_CONTRAST = 2.5  # nor by this many times as much as at the points on either side
_FLAT = np.radians(0.3)  # a line that turns by less runs straight on
# A line is a curve if it turns at this many points between two corners. Fewer are chines.
_FEWEST_TURNS = 4
_FEWEST_GENTLE_TURNS = 2
_FAIRING_SAMPLES = 400  # about this many along a curve
_LARGEST_OVERSHOOT = 3e-4  # of a curve's girth: how far a spline may swing outside its points
_BLEND_SAMPLES = 401  # along a curve between two stations


def names_a_corner(name: str) -> bool:
    return bool(_CORNER_NAMES.search(name))


@dataclass(frozen=True, eq=False)
class Outline:
    """A half section before it is joined up and split into panels, and its points by name.

    `merged_points` are those that lie where another does, as a chine's where it meets the keel.
    A station that is only one point has that among them.
    """

    polylines: list[Polyline]
    named_points: dict[str, Array] = field(default_factory=dict)
    merged_points: dict[str, Array] = field(default_factory=dict)

    @property
    def every_name(self) -> dict[str, Array]:
        return self.named_points | self.merged_points

    @property
    def corners(self) -> list[Array]:
        """Return the points whose names say that they are corners."""
        return [point for name, point in self.named_points.items() if names_a_corner(name)]

    @property
    def is_curved(self) -> bool:
        return any(polyline.free_form for polyline in self.polylines)

    @property
    def half_breadth(self) -> float:
        return max((polyline.y.max() for polyline in self.polylines), default=0.0)


@dataclass(frozen=True, eq=False)
class OffsetStation:
    """The offsets at one station, from the keel round.

    Attributes:
        points: (n, 2) y and z.
        names: the name of each point, or "".
        panels: the name of the panel that leaves each point, or "".
        merged: by name, each further point that lies where one of these does.
    """

    x: float
    points: Array
    names: tuple[str, ...]
    panels: tuple[str, ...]
    merged: dict[str, Array] = field(default_factory=dict)

    def outline(self, *, straight: bool, is_round: bool = False) -> Outline:
        """Return the line through the points: faired between corners, unless it is `straight`.

        If the hull `is_round`, it is faired however few its points are.
        """
        turns = np.abs(turns_of(self.points))
        corners = np.flatnonzero(_sharp_turns(turns) | self._stated_corners()) + 1
        polylines = []
        for first, last in pairwise([0, *corners, len(self.points) - 1]):
            points = self.points[first : last + 1]
            panel = self.panels[first]
            own_turns = turns[first : max(first, last - 1)]
            if not straight and (_is_curve(own_turns) or (is_round and (own_turns > _FLAT).any())):
                polylines.append(Polyline(_faired(points), free_form=True, layer=panel))
            else:
                polylines += [Polyline(np.array(ends), layer=panel) for ends in pairwise(points)]
        pairs = zip(self.names, self.points, strict=True)
        lone_point = {} if polylines else {"keel": self.points[0]}
        named = {name: point for name, point in pairs if name}
        return Outline(polylines, named, lone_point | self.merged)

    def _stated_corners(self) -> Mask:
        """Return for each inner point whether it is a corner, however little the line turns."""
        y = self.points[:, 0]
        corners = []
        for index in range(1, len(self.points) - 1):
            is_named = names_a_corner(self.names[index])
            starts_panel = self.panels[index] != self.panels[index - 1]
            meets_centreline = y[index] == 0 or y[index + 1] == 0
            corners.append(is_named or starts_panel or meets_centreline)
        return np.array(corners, dtype=bool)


def _sharp_turns(turns: Array) -> Mask:
    """Return which of the turns along a line are too sharp for a fair curve."""
    before = np.append(0, turns[:-1])
    after = np.append(turns[1:], 0)
    neighbours = np.maximum(before, after)[: len(turns)]
    stands_out = (turns > CORNER) & (turns > _CORNER_CONTRAST * neighbours)
    return (turns > _CERTAIN_CORNER) | stands_out


def _is_curve(turns: Array) -> bool:
    """Return whether the points between two corners, with these turns, stand for a curve."""
    is_gentle = len(turns) > 1 and turns.max() < CORNER
    fewest = _FEWEST_GENTLE_TURNS if is_gentle else _FEWEST_TURNS
    return bool((turns > _FLAT).sum() >= fewest)


def _faired(points: Array) -> Array:
    """Return samples of a fair curve through (n, 2) points.

    It is a cubic spline, unless that would swing outside the points, as it does where a flat runs
    into a bilge. Then it is a monotone cubic.
    """
    chords = Polyline(points).girths
    per_span = max(2, _FAIRING_SAMPLES // len(points))
    girths = np.linspace(chords[:-1], chords[1:], per_span, endpoint=False, axis=1)
    curve = CubicSpline(chords, points)(girths)
    low = np.minimum(points[:-1], points[1:])[:, None]
    high = np.maximum(points[:-1], points[1:])[:, None]
    if np.maximum(low - curve, curve - high).max() > _LARGEST_OVERSHOOT * chords[-1]:
        curve = PchipInterpolator(chords, points)(girths)
    return np.vstack([curve.reshape(-1, 2), points[-1]])


@dataclass(frozen=True, eq=False)
class Offsets:
    """A hull's outlines from aft to forward, and the x of each."""

    x: Array
    outlines: Sequence[Outline]

    @property
    def half_breadths(self) -> Array:
        """Return the greatest half-breadth of each station."""
        return np.array([outline.half_breadth for outline in self.outlines])

    def require_inside(self, x: float) -> None:
        if not self.x[0] - SAME_PLACE <= x <= self.x[-1] + SAME_PLACE:
            raise CaseError(
                f"--at {x / 1000:g}: this is x in metres, and the hull runs from "
                f"{self.x[0] / 1000:g} to {self.x[-1] / 1000:g} m"
            )

    def section_at(self, x: float, notes: Notes) -> Outline:
        """Return the outline at any x. Straight lines run from one station to the next."""
        self.require_inside(x)
        nearest = int(np.argmin(np.abs(self.x - x)))
        if abs(self.x[nearest] - x) <= SAME_PLACE:
            return self.outlines[nearest]
        after = int(np.searchsorted(self.x, x))
        aft, forward = self.outlines[after - 1 : after + 1]
        aft_x, forward_x = self.x[after - 1 : after + 1]
        between = f"between the stations at {aft_x / 1000:g} and {forward_x / 1000:g} m"
        if not aft.polylines or not forward.polylines:
            raise CaseError(f"--at {x / 1000:g}: it lies {between}, one of which is a single point")
        if len(aft.polylines) != len(forward.polylines):
            notes.warn(
                f"The section {between} is a blend of unlike shapes, so its corners are not sharp."
            )
            aft = Outline([joined(aft.polylines)])
            forward = Outline([joined(forward.polylines)])
        return _blend(aft, forward, share=(x - aft_x) / (forward_x - aft_x))


def _blend(aft: Outline, forward: Outline, share: float) -> Outline:
    """Return the outline at this share of the way between two that have as many polylines."""
    polylines = []
    for aft_line, forward_line in zip(aft.polylines, forward.polylines, strict=True):
        is_straight = aft_line.is_straight and forward_line.is_straight
        count = 2 if is_straight else _BLEND_SAMPLES
        points = (1 - share) * aft_line.samples(count) + share * forward_line.samples(count)
        polylines.append(replace(aft_line, points=points, free_form=not is_straight))
    named_points = {
        name: (1 - share) * point + share * forward.named_points[name]
        for name, point in aft.named_points.items()
        if name in forward.named_points
    }
    return Outline(polylines, named_points)
