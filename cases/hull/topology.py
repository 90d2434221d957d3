"""Where the panels of a metal section hold each other up. Only the section's shape counts here, never a size.

Plating is held at a junction of three panels, at a girder, and at a knuckle of 25° or more. A frame is held at a
junction with a panel that is itself held at both edges, at a girder or a pillar, and where it has turned through 45°.
"""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from math import acos, degrees, dist

import numpy as np

from hullproof.cases.hull.section import Panel, Section
from hullproof.fem.arrays import Array

_KNUCKLE, _CORNER = 25.0, 45.0


@dataclass(frozen=True)
class Arm:
    """A straight piece of a panel, from its point `start` to its point `end`, on this side or in the mirror image."""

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
    def key(self) -> tuple[str, int]:
        return self.panel.name, min(self.start, self.end)

    @property
    def girths(self) -> tuple[float, float]:
        return float(self.panel.girths[self.start]), float(self.panel.girths[self.end])

    @cached_property
    def ends(self) -> Array:
        return np.array([self.panel.points[self.start], self.panel.points[self.end]]) * [
            -1 if self.mirrored else 1,
            1,
        ]

    @property
    def length(self) -> float:
        return dist(self.panel.points[self.start], self.panel.points[self.end])

    @cached_property
    def direction(self) -> Array:
        return np.diff(self.ends, axis=0)[0] / self.length

    @cached_property
    def inward(self) -> Array:
        return self.panel.inward(sum(self.girths) / 2) * [-1 if self.mirrored else 1, 1]

    @property
    def reversed(self) -> "Arm":
        return replace(self, start=self.end, end=self.start)

    def turn_to(self, other: "Arm") -> float:
        return degrees(acos(min(max(float(self.direction @ other.direction), -1.0), 1.0)))


@dataclass(frozen=True)
class Run:
    """The path of a frame from one support to the next. `free` says for each end whether it has none."""

    arms: tuple[Arm, ...]
    free: tuple[bool, bool]

    @cached_property
    def stations(self) -> Array:
        return np.cumsum([0.0, *(arm.length for arm in self.arms)])

    @cached_property
    def points(self) -> Array:
        return np.array([self.arms[0].ends[0], *(arm.ends[1] for arm in self.arms)])


class Topology:
    def __init__(self, section: Section) -> None:
        self.section = section
        self.arms: dict[str, list[Arm]] = {}
        for panel in section.panels:
            for index in range(len(panel.points) - 1):
                for arm in (Arm(panel, index, index + 1), Arm(panel, index + 1, index)):
                    self.arms.setdefault(arm.origin, []).append(arm)
        self._beyond: dict[tuple[str, int, int, bool], list[Arm]] = {}
        self._runs: dict[frozenset[str], list[Run]] = {}
        self._seams: dict[tuple[str, int], tuple[bool, Arm | None]] = {}

    def beyond(self, arm: Arm) -> list[Arm]:
        """The other arms that leave this one's tip, mirror images included."""
        key = (arm.panel.name, arm.start, arm.end, arm.mirrored)
        if key not in self._beyond:
            self._beyond[key] = self._find_beyond(arm)
        return self._beyond[key]

    def _find_beyond(self, arm: Arm) -> list[Arm]:
        leaving = [replace(other, mirrored=arm.mirrored) for other in self.arms[arm.tip]]
        if arm.panel.points[arm.end][0] == 0:
            leaving += [
                replace(a, mirrored=not a.mirrored) for a in leaving if not a.panel.on_centreline
            ]
        return [other for other in leaving if other != arm.reversed]

    def seam(self, panel: Panel, index: int) -> tuple[bool, Arm | None]:
        """Whether other panels hold the plating at this point of a panel, and if not, the arm that continues it."""
        if (panel.name, index) not in self._seams:
            arm = Arm(panel, index - 1 if index else 1, index)
            others = self.beyond(arm)
            held = len(others) > 1 or any(arm.turn_to(other) >= _KNUCKLE for other in others)
            self._seams[panel.name, index] = (held, others[0] if others and not held else None)
        return self._seams[panel.name, index]

    @cached_property
    def anchored(self) -> set[tuple[str, int]]:
        """The keys of the arms that remain once all that ends in a free edge is taken away."""
        arms = [arm for leaving in self.arms.values() for arm in leaving]
        kept = {arm.key for arm in arms}
        while loose := {
            a.key for a in arms if a.key in kept and not any(b.key in kept for b in self.beyond(a))
        }:
            kept -= loose
        return kept

    def runs(self, propped: frozenset[str]) -> list[Run]:
        """With girders or pillars at these points. A short arm between two long ones may lie on both their runs."""
        if propped not in self._runs:
            runs, covered = [], set[tuple[str, int]]()
            arms = [arm for leaving in self.arms.values() for arm in leaving if arm.start < arm.end]
            for seed in sorted(arms, key=lambda arm: -arm.length):
                if seed.key not in covered:
                    (before, first), (after, last) = (
                        self._onward(a, propped) for a in (seed.reversed, seed)
                    )
                    runs.append(
                        Run(
                            (*(arm.reversed for arm in reversed(before)), seed, *after),
                            (first, last),
                        )
                    )
                    covered |= {arm.key for arm in runs[-1].arms}
            self._runs[propped] = runs
        return self._runs[propped]

    def _onward(self, seed: Arm, propped: frozenset[str]) -> tuple[list[Arm], bool]:
        path, arm = list[Arm](), seed
        while arm.tip not in propped:
            others = sorted(self.beyond(arm), key=arm.turn_to)
            if not others:
                return path, True
            props = any(
                other.key in self.anchored and 20 < arm.turn_to(other) < 160 for other in others[1:]
            )
            if props or seed.turn_to(others[0]) >= _CORNER:
                break
            arm = others[0]
            path.append(arm)
        return path, False


@lru_cache(maxsize=16)
def topology_of(section: Section) -> Topology:
    return Topology(section)
