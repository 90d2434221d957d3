"""A hull as stations, each a list of points from the keel round, and its section at any place between them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator

from hullproof.cases.errors import CaseError
from hullproof.cases.importing.notes import Notes
from hullproof.cases.importing.panel_splitting import CORNER
from hullproof.cases.importing.polylines import Stroke, joined, turns_of
from hullproof.fem.arrays import Array

SAME_PLACE = 1.0  # mm
_CORNER_NAMES = re.compile("chine|knuckle|sheer|gunwale|edge|rabbet|coaming")
_FEWEST_ON_A_CURVE = 4  # points in a row at which the line turns; fewer are chines
_FLAT = np.radians(0.3)


@dataclass(frozen=True, eq=False)
class Outline:
    """A half section in mm, before it is joined and parted."""

    strokes: list[Stroke]
    names: dict[str, Array] = field(default_factory=dict)

    @property
    def corners(self) -> list[Array]:
        return [point for name, point in self.names.items() if _CORNER_NAMES.search(name)]


@dataclass(frozen=True, eq=False)
class Station:
    """In mm. A point may have a name, and the name of the panel that leaves it."""

    x: float
    points: Array
    names: tuple[str, ...]
    panels: tuple[str, ...]

    def outline(self, *, straight: bool) -> Outline:
        points, strokes = self.points, []
        marked = [
            bool(_CORNER_NAMES.search(name))
            or panel != before
            or (y == 0) != (next_y == 0)
            or y == 0
            for name, before, panel, y, next_y in zip(
                self.names[1:-1],
                self.panels,
                self.panels[1:],
                points[1:, 0],
                points[2:, 0],
                strict=False,
            )
        ]
        turns = np.abs(turns_of(points))
        around = np.maximum(np.append(0, turns[:-1]), np.append(turns[1:], 0))[: len(turns)]
        sharp = (
            (turns > 2.4 * CORNER)
            | ((turns > CORNER) & (turns > 2.5 * around))
            | np.array(marked, dtype=bool)
        )
        for first, last in pairwise([0, *np.flatnonzero(sharp) + 1, len(points) - 1]):
            run, bends = points[first : last + 1], turns[first : max(first, last - 1)]
            gentle = len(bends) > 1 and bends.max() < CORNER
            if not straight and (bends > _FLAT).sum() >= (2 if gentle else _FEWEST_ON_A_CURVE):
                strokes.append(Stroke(_faired(run), True, self.panels[first]))
            else:
                strokes += [
                    Stroke(np.array(ends), layer=self.panels[first]) for ends in pairwise(run)
                ]
        return Outline(
            strokes, {name: point for name, point in zip(self.names, points, strict=True) if name}
        )


def _faired(points: Array) -> Array:
    """A cubic spline, unless it would swing outside the points, as it does where a flat runs into a bilge."""
    chords = Stroke(points).girths
    at = np.linspace(chords[:-1], chords[1:], max(2, 400 // len(points)), endpoint=False, axis=1)
    curve = CubicSpline(chords, points)(at)
    low, high = (
        np.minimum(points[:-1], points[1:])[:, None],
        np.maximum(points[:-1], points[1:])[:, None],
    )
    if np.maximum(low - curve, curve - high).max() > 3e-4 * chords[-1]:
        curve = PchipInterpolator(chords, points)(at)
    return np.vstack([curve.reshape(-1, 2), points[-1]])


@dataclass(frozen=True, eq=False)
class Hull:
    """Outlines from aft to forward."""

    x: Array
    outlines: Sequence[Outline]

    @property
    def breadths(self) -> Array:
        """The greatest half-breadth of each station."""
        return np.array(
            [max((s.points[:, 0].max() for s in o.strokes), default=0.0) for o in self.outlines]
        )

    def require_inside(self, x: float) -> None:
        if not self.x[0] - SAME_PLACE <= x <= self.x[-1] + SAME_PLACE:
            reach = f"{self.x[0] / 1000:g} to {self.x[-1] / 1000:g} m"
            raise CaseError(
                f"--at {x / 1000:g}: this is x in metres, and the hull runs from {reach}"
            )

    def section_at(self, x: float, notes: Notes) -> Outline:
        """Straight lines run from one station to the next."""
        self.require_inside(x)
        nearest = int(np.argmin(np.abs(self.x - x)))
        if abs(self.x[nearest] - x) <= SAME_PLACE:
            return self.outlines[nearest]
        after = int(np.searchsorted(self.x, x))
        aft, forward = self.outlines[after - 1], self.outlines[after]
        share = (x - self.x[after - 1]) / (self.x[after] - self.x[after - 1])
        between = (
            f"between the stations at {self.x[after - 1] / 1000:g} and {self.x[after] / 1000:g} m"
        )
        if not aft.strokes or not forward.strokes:
            raise CaseError(f"--at {x / 1000:g}: it lies {between}, one of which is a single point")
        names = {
            n: (1 - share) * at + share * forward.names[n]
            for n, at in aft.names.items()
            if n in forward.names
        }
        pairs = list(zip(aft.strokes, forward.strokes, strict=False))
        if len(aft.strokes) != len(forward.strokes):
            notes.warn(
                f"The section {between} is a blend of unlike shapes, so its corners are not sharp."
            )
            pairs, names = [(joined(aft.strokes), joined(forward.strokes))], {}
        strokes = []
        for a, b in pairs:
            at = np.linspace(0, 1, 2 if len(a.points) == len(b.points) == 2 else 401)
            strokes.append(
                replace(a, points=(1 - share) * a.at(at) + share * b.at(at), free=len(at) > 2)
            )
        return Outline(strokes, names)
