"""Where the panels of a section hold each other up. Only the shape counts here, never a size.

Plating may be held at a junction of three panels, and at a knuckle of 25° or more. `plate_fields`
says whether those are deep enough. A frame is held at a girder or a pillar, at a junction with a
panel that is itself held at both edges, and where it has turned through 45°. The plating that holds
it so is a girder from bulkhead to bulkhead, and must be as deep as one.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from math import acos, degrees, dist
from typing import NamedTuple

import numpy as np

from hullproof.cases.hull.panel import MIRROR, Panel
from hullproof.cases.hull.section import Section
from hullproof.fem.arrays import Array

_KNUCKLE = 25.0  # degrees of turn that hold plating
_CORNER = 45.0  # degrees of turn that hold a frame
_LEAST_PROP = 20.0  # degrees: a panel that leaves a frame at less than this does not prop it
_SPAN_PER_DEPTH = 15  # the most, of plating that holds frames; the analysis judges its stress

ArmKey = tuple[str, int]  # a panel's name, and the number of one of its straight pieces


@dataclass(frozen=True)
class Arm:
    """A straight piece of a panel from its point `start` to `end`, on this side or mirrored."""

    panel: Panel
    start: int
    end: int
    mirrored: bool = False

    @property
    def origin(self) -> str:
        return self.panel.point_names[self.start]

    @property
    def tip(self) -> str:
        return self.panel.point_names[self.end]

    @property
    def key(self) -> ArmKey:
        """The same in both directions and on both sides."""
        return self.panel.name, min(self.start, self.end)

    @property
    def girths(self) -> tuple[float, float]:
        return float(self.panel.girths[self.start]), float(self.panel.girths[self.end])

    @cached_property
    def ends(self) -> Array:
        """(2, 2) y and z of its origin and its tip."""
        points = self.panel.points
        return self._on_its_side(np.array([points[self.start], points[self.end]]))

    @property
    def length(self) -> float:
        return dist(self.panel.points[self.start], self.panel.points[self.end])

    @cached_property
    def direction(self) -> Array:
        return np.diff(self.ends, axis=0)[0] / self.length

    @cached_property
    def inward(self) -> Array:
        return self._on_its_side(self.panel.inward(sum(self.girths) / 2))

    @property
    def reversed(self) -> "Arm":
        return replace(self, start=self.end, end=self.start)

    def turn_to(self, other: "Arm") -> float:
        """Return the angle between the two directions, in degrees."""
        cosine = float(self.direction @ other.direction)
        return degrees(acos(min(max(cosine, -1.0), 1.0)))

    def _on_its_side(self, vectors: Array) -> Array:
        return vectors * MIRROR if self.mirrored else vectors


@dataclass(frozen=True)
class Run:
    """The path of a frame from one support to the next. `free` says which ends have none."""

    arms: tuple[Arm, ...]
    free: tuple[bool, bool]

    @cached_property
    def stations(self) -> Array:
        """The distance along it to each of its `points`."""
        return np.cumsum([0.0, *(arm.length for arm in self.arms)])

    @cached_property
    def points(self) -> Array:
        return np.array([self.arms[0].ends[0], *(arm.ends[1] for arm in self.arms)])

    @property
    def length(self) -> float:
        return self.stations[-1]


class Seam(NamedTuple):
    """Whether plating meets a knuckle or a junction at a point, and the arm that continues it.

    None continues it at a free edge, or where it ends against plating that runs past.
    """

    is_folded: bool
    onward: Arm | None


class Topology:
    """Answers for one section, each kept once it has been asked for. `arms` leave each point."""

    def __init__(self, section: Section) -> None:
        self.section = section
        self.arms: dict[str, list[Arm]] = defaultdict(list)
        for panel in section.panels:
            for index in range(len(panel.points) - 1):
                for arm in (Arm(panel, index, index + 1), Arm(panel, index + 1, index)):
                    self.arms[arm.origin].append(arm)
        self._every_arm = [arm for leaving in self.arms.values() for arm in leaving]
        self._beyond: dict[tuple[str, int, int, bool], list[Arm]] = {}
        self._runs: dict[tuple[frozenset[str], float], list[Run]] = {}
        self._seams: dict[ArmKey, Seam] = {}

    def beyond(self, arm: Arm) -> list[Arm]:
        """Return the other arms that leave this one's tip, mirror images included."""
        key = (arm.panel.name, arm.start, arm.end, arm.mirrored)
        if key not in self._beyond:
            leaving = [replace(other, mirrored=arm.mirrored) for other in self.arms[arm.tip]]
            if arm.panel.points[arm.end][0] == 0:
                paired = [other for other in leaving if not other.panel.on_centreline]
                leaving += [replace(other, mirrored=not arm.mirrored) for other in paired]
            self._beyond[key] = [other for other in leaving if other != arm.reversed]
        return self._beyond[key]

    def seam(self, panel: Panel, index: int) -> Seam:
        """Return what the plating meets at one of a panel's points."""
        if (panel.name, index) not in self._seams:
            arm = Arm(panel, index - 1 if index else 1, index)
            others = self.beyond(arm)
            is_folded = len(others) > 1 or any(arm.turn_to(other) >= _KNUCKLE for other in others)
            onward = min(others, key=arm.turn_to, default=None)
            if onward and len(others) > 1:
                behind = min(self.beyond(onward.reversed), key=onward.reversed.turn_to)
                is_at_an_edge = onward.start in (0, len(onward.panel.points) - 1)
                is_own = onward.panel.name == panel.name
                if behind.key != arm.key or not (is_at_an_edge or is_own):
                    onward = None
            self._seams[panel.name, index] = Seam(is_folded, onward)
        return self._seams[panel.name, index]

    @cached_property
    def anchored(self) -> set[ArmKey]:
        """The arms that remain once all that ends in a free edge is taken away."""
        kept = {arm.key for arm in self._every_arm}
        while True:
            remaining = (arm for arm in self._every_arm if arm.key in kept)
            loose = {a.key for a in remaining if not any(b.key in kept for b in self.beyond(a))}
            if not loose:
                return kept
            kept -= loose

    def runs(self, propped: frozenset[str], length: float) -> list[Run]:
        """Return the runs of a frame that has girders or pillars at these points.

        `length` is that between the bulkheads. A short arm between two long ones may lie on both
        their runs.
        """
        if (propped, length) not in self._runs:
            runs = []
            covered: set[ArmKey] = set()
            seeds = (arm for arm in self._every_arm if arm.start < arm.end)
            for seed in sorted(seeds, key=lambda arm: -arm.length):
                if seed.key not in covered:
                    runs.append(self._run_through(seed, propped, length / _SPAN_PER_DEPTH))
                    covered |= {arm.key for arm in runs[-1].arms}
            self._runs[propped, length] = runs
        return self._runs[propped, length]

    def _run_through(self, seed: Arm, propped: frozenset[str], depth: float) -> Run:
        before, starts_free = self._onward(seed.reversed, propped, depth)
        after, ends_free = self._onward(seed, propped, depth)
        arms = (*(arm.reversed for arm in reversed(before)), seed, *after)
        return Run(arms, (starts_free, ends_free))

    def _onward(self, seed: Arm, propped: frozenset[str], depth: float) -> tuple[list[Arm], bool]:
        """Return the arms that follow this one up to a support, and whether they end free.

        Plating is a support only if it stands this `depth` out of the frame's line.
        """
        path: list[Arm] = []
        arm = seed
        while arm.tip not in propped:
            others = sorted(self.beyond(arm), key=arm.turn_to)
            if not others:
                return path, True
            straightest, *branches = others
            if any(self._props(arm, branch, depth) for branch in branches):
                break
            if straightest == seed or straightest in path:
                break
            if self._standing_out(seed, straightest, _CORNER) >= depth:
                break
            arm = straightest
            path.append(arm)
        return path, False

    def _props(self, arm: Arm, branch: Arm, depth: float) -> bool:
        if branch.key not in self.anchored or arm.turn_to(branch) >= 180 - _LEAST_PROP:
            return False
        return self._standing_out(arm, branch, _LEAST_PROP) >= depth

    def _standing_out(self, line: Arm, first: Arm, least_turn: float) -> float:
        """Return how far plating stands out of a line, from `first` until it turns back into it."""
        across = line.direction[::-1] * MIRROR
        passed: list[Arm] = []
        arm: Arm | None = first
        while arm and arm not in passed and line.turn_to(arm) >= least_turn:
            passed.append(arm)
            arm = min(self.beyond(arm), key=arm.turn_to, default=None)
        return max((abs((each.ends[1] - first.ends[0]) @ across) for each in passed), default=0.0)


@lru_cache(maxsize=32)
def topology_of(section: Section) -> Topology:
    return Topology(section)
