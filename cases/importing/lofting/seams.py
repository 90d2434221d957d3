"""Follow the lines on which a hull's shell is parted, from section to section.

A seam is given by its girth from the keel in every section. It is seen wherever two polylines of
a section meet on it. Elsewhere it has either faded, as a chine does into a round bow, and keeps its
place among its neighbours; or it has run into one of them, as a chine does into the stem.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from hullproof.cases.importing.lofting.shells import HalfSection
from hullproof.cases.importing.offsets import names_a_corner
from hullproof.cases.importing.panel_splitting import CORNER
from hullproof.cases.importing.point_names import KNUCKLE, known_name
from hullproof.cases.importing.polylines import SAME_PLACE, joint_girths, turn_at_joint
from hullproof.fem.arrays import Array

_FARTHEST_MATCH = 0.3  # of the girth: how far a seam may move from one section to the next
_TURN_AS_SHARE = 0.15  # of the girth: what a change of one radian in its angle counts as
_LEAST_REACH = 0.4  # of the sections: a gentle knuckle that fewer of them have is no seam
# A seam that is seen no more has run out if a strake beside it was set to keep no more than this
# share of its width. A sharp corner is less likely to have faded.
_RUNS_OUT = 0.5
_SHARP_RUNS_OUT = 0.85


class _Joint(NamedTuple):
    """Where two polylines of a section meet. `is_stated` if the source says that it is a corner."""

    girth: float
    share: float
    turn: float
    name: str
    is_stated: bool
    is_marked: bool  # it is a knuckle, or a flat ends there


@dataclass(eq=False)
class _Trail:
    """The joints that are taken for one seam, by the number of their section."""

    joints: dict[int, _Joint] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return next((joint.name for joint in self.joints.values() if joint.name), "")

    @property
    def is_corner(self) -> bool:
        sharp = [joint for joint in self.joints.values() if abs(joint.turn) > CORNER]
        return len(sharp) > 1 or any(joint.is_stated for joint in self.joints.values())

    def nearest(self, number: int) -> _Joint:
        return self.joints[min(self.joints, key=lambda seen: abs(seen - number))]


@dataclass(frozen=True, eq=False)
class ShellSeam:
    """A line along the shell.

    Attributes:
        girths: (sections,) its distance from the keel, along each section.
        name: the source's name for it, or "".
        is_corner: a panel must end on it.
        is_sharp: the shell has a knuckle on it somewhere.
    """

    girths: Array
    name: str = ""
    is_corner: bool = True
    is_sharp: bool = False


def find_seams(sections: Sequence[HalfSection], widest: int) -> list[ShellSeam]:
    """Return the keel, the seams in their order round the shell, and the sheer."""
    trails = [_Trail({widest: joint}) for joint in _joints(sections[widest])]
    for number in (*range(widest + 1, len(sections)), *range(widest - 1, -1, -1)):
        trails = _matched(trails, _joints(sections[number]), number)
    broad_count = sum(not section.is_stem for section in sections)
    trails = [trail for trail in trails if _is_seam(trail, broad_count)]
    girths = _girths(trails, sections)
    inner = [
        ShellSeam(
            own,
            trail.name,
            is_corner=trail.is_corner,
            is_sharp=any(abs(joint.turn) > KNUCKLE for joint in trail.joints.values()),
        )
        for trail, own in zip(trails, girths.T[1:-1], strict=True)
    ]
    middle = sections[widest]
    keel = ShellSeam(girths[:, 0], known_name(middle.line.start, middle.named) or "keel")
    sheer = ShellSeam(girths[:, -1], known_name(middle.sheer, middle.named) or "sheer")
    return [keel, *inner, sheer]


def _joints(section: HalfSection) -> list[_Joint]:
    """Return those of a section's shell, from the keel round."""
    girths = joint_girths(section.shell)
    joints = []
    for girth, (before, after) in zip(girths[1:], pairwise(section.shell), strict=False):
        turn = turn_at_joint(before, after)
        name = known_name(after.start, section.named) or ""
        joints.append(
            _Joint(
                girth,
                girth / girths[-1],
                turn,
                name,
                is_stated=names_a_corner(name) or before.layer != after.layer,
                is_marked=abs(turn) > KNUCKLE or before.is_straight != after.is_straight,
            )
        )
    return joints


def _likeness(trail: _Trail, joint: _Joint, number: int) -> float:
    """Return how well a joint carries on a trail. At zero or less, it does not."""
    if trail.name and joint.name:
        return float(trail.name == joint.name)
    last = trail.nearest(number)
    unlike = abs(last.share - joint.share) + _TURN_AS_SHARE * abs(last.turn - joint.turn)
    return _FARTHEST_MATCH - unlike


def _matched(trails: list[_Trail], joints: list[_Joint], number: int) -> list[_Trail]:
    """Return the trails with one more section's joints, each on an old trail or on a new one.

    Of all the ways to pair them in order, it takes that with the most likeness.
    """
    best = np.zeros((len(trails) + 1, len(joints) + 1))  # from each trail and each joint onward
    for t in reversed(range(len(trails))):
        for j in reversed(range(len(joints))):
            paired = best[t + 1, j + 1] + _likeness(trails[t], joints[j], number)
            best[t, j] = max(paired, best[t + 1, j], best[t, j + 1])
    result = []
    t = 0
    for j, joint in enumerate(joints):
        while t < len(trails) and best[t, j] == best[t + 1, j]:
            is_spare = best[t, j] == best[t, j + 1]
            if is_spare and joint.share < trails[t].nearest(number).share:
                break
            result.append(trails[t])
            t += 1
        if t < len(trails) and best[t, j] > best[t, j + 1]:
            result.append(_Trail(trails[t].joints | {number: joint}))
            t += 1
        else:
            result.append(_Trail({number: joint}))
    return result + trails[t:]


def _is_seam(trail: _Trail, section_count: int) -> bool:
    marked = sum(joint.is_marked for joint in trail.joints.values())
    return trail.is_corner or marked >= _LEAST_REACH * section_count


def _girths(trails: Sequence[_Trail], sections: Sequence[HalfSection]) -> Array:
    """Return (sections, seams) the girth of the keel, of each trail and of the sheer."""
    girths = np.full((len(sections), len(trails) + 2), np.nan)
    girths[:, 0] = 0
    girths[:, -1] = [section.line.length for section in sections]
    runs_out = np.full(girths.shape, _RUNS_OUT)
    for column, trail in enumerate(trails, 1):
        for number, section in enumerate(sections):
            if number in trail.joints:
                girths[number, column] = trail.joints[number].girth
                if abs(trail.joints[number].turn) > CORNER:
                    runs_out[number, column] = _SHARP_RUNS_OUT
            elif trail.name in section.named:
                girths[number, column] = _girth_of(section.named[trail.name], section)
    x = np.array([section.x for section in sections])
    _carry_on(girths, x, runs_out)
    _carry_on(girths[::-1], -x[::-1], runs_out[::-1])
    return np.maximum.accumulate(girths, axis=1)


def _girth_of(point: Array, section: HalfSection) -> float:
    """Return the girth of the place on the shell that is nearest to a point."""
    if section.line.length < SAME_PLACE:
        return 0.0
    return float(shapely.LineString(section.line.points).project(shapely.Point(point)))


def _carry_on(girths: Array, x: Array, runs_out: Array) -> None:
    """Fill in each girth that is not known from that in the section before, in place."""
    for number in range(1, len(x)):
        before = girths[number - 1]
        here = girths[number]
        both = np.flatnonzero(np.isfinite(before + here))
        for column in np.flatnonzero(np.isfinite(before) & np.isnan(here)):
            lower = both[both < column][-1]
            upper = both[both > column][0]
            recent = slice(max(number - 2, 0), number)
            widths = np.diff(girths[recent][:, [lower, column, upper]], axis=1)
            share = _next_share(widths, x[recent], x[number], runs_out[number - 1, column])
            here[column] = here[lower] + share * (here[upper] - here[lower])


def _next_share(widths: Array, x: Array, next_x: float, runs_out: float) -> float:
    """Return where between its neighbours a seam lies in the next section, from 0 to 1.

    `widths` is (1 or 2, 2): in the last sections, those of the strakes below it and above it.
    """
    last = widths[-1]
    if last.min() < SAME_PLACE:
        return float(last[0] > last[1])
    if len(x) == 2 and np.isfinite(widths).all():
        expected = last + (last - widths[0]) * (next_x - x[1]) / (x[1] - x[0])
        kept = expected / last
        if kept.min() < runs_out * min(kept.max(), 1):
            return float(kept.argmin())
    return float(last[0] / last.sum())
