"""The folds of a section: where two legs of plating meet at an angle, and so act as a beam.

Plating is stiff only in its own plane. So a load on a fold is carried along its two legs, each as
the web of a beam, and a fold is no better than its narrower leg. That is why a spray rail holds
nothing, however sharp its corners are.

A *leg* runs from the fold for as long as it keeps its direction, past any small step. A chamfer or
a chine flat between two wide legs leaves one fold, at its outermost corner.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations, permutations, product

import numpy as np

from hullproof.cases.hull.section import SMALLEST, Section
from hullproof.cases.hull.topology import Arm, Topology, topology_of
from hullproof.fem.arrays import Array

_IN_LINE = 30.0  # degrees from a leg's direction, within which plating belongs to it
_SMALL_STEP = 0.1  # of a leg's width so far: a step or a bend no wider does not end it
_WIDEST_CHAMFER = 1 / 3  # of the narrower of the two legs
_MOST_CHAMFERS = 3  # narrow legs in a row, on each side of a corner


@dataclass(frozen=True)
class Leg:
    """Plating that leaves a fold.

    Attributes:
        width: in mm, along its `direction`, which is that of its first arm.
        after: the arm that turns away at its far end. With none, that end is free.
        chamfer: the arms that lie between the fold and its first.
    """

    arms: tuple[Arm, ...]
    width: float
    after: Arm | None
    chamfer: tuple[Arm, ...] = ()

    @property
    def direction(self) -> Array:
        return self.arms[0].direction

    @property
    def panels(self) -> list[str]:
        return list(dict.fromkeys(arm.panel.name for arm in (*self.chamfer, *self.arms)))


@dataclass(frozen=True)
class Fold:
    """Two legs, each of which points away from the fold."""

    legs: tuple[Leg, Leg]

    @property
    def angle(self) -> float:
        """The included angle in degrees."""
        return self.legs[0].arms[0].turn_to(self.legs[1].arms[0])

    @property
    def depth(self) -> float:
        """How far the narrower leg stands out of the plane of the other, in mm."""
        return min(leg.width for leg in self.legs) * float(np.sin(np.radians(self.angle)))


def leg_from(topology: Topology, first: Arm, chamfer: tuple[Arm, ...] = ()) -> Leg:
    """Return the leg that starts with this arm. At a junction it goes the straightest way."""
    arms = [first]
    in_line = 1  # how many of the arms lead up to the last that keeps the direction
    width = first.length
    astray = 0.0
    while onward := topology.beyond(arms[-1]):
        arm = min(onward, key=first.turn_to)
        keeps_direction = first.turn_to(arm) <= _IN_LINE
        astray = 0.0 if keeps_direction else astray + arm.length
        if arm in arms:
            break
        arms.append(arm)
        if astray > _SMALL_STEP * width:
            break
        if keeps_direction:
            in_line = len(arms)
            width = float((arm.ends[1] - first.ends[0]) @ first.direction)
    after = arms[in_line] if in_line < len(arms) else None
    return Leg(tuple(arms[:in_line]), width, after, chamfer)


def _legs_in_turn(topology: Topology, first: Arm) -> Iterator[Leg]:
    """Yield the leg that starts with this arm, and the next few, to which it may be a chamfer."""
    leg = leg_from(topology, first)
    yield leg
    for _ in range(_MOST_CHAMFERS):
        if leg.after is None:
            return
        leg = leg_from(topology, leg.after, leg.chamfer + leg.arms)
        yield leg


def _is_at_its_corner(fold: Fold, corner: Array) -> bool:
    """Return whether a fold's chamfers are narrow, and none of them stands out past this corner."""
    chamfers = [arm for leg in fold.legs for arm in leg.chamfer]
    if chamfers and fold.angle > 180 - _IN_LINE:  # that is a step, and its two legs are one
        return False
    if sum(arm.length for arm in chamfers) > _WIDEST_CHAMFER * min(leg.width for leg in fold.legs):
        return False
    outward = -(fold.legs[0].direction + fold.legs[1].direction)
    return all((arm.ends[1] - corner) @ outward < SMALLEST for arm in chamfers)


@lru_cache(maxsize=1024)
def deepest_fold(section: Section, point: str) -> Fold | None:
    """Return the deepest fold at a point, mirror images included; or None at a free edge."""
    topology = topology_of(section)
    first = topology.arms[point][0]
    leaving = [first, *topology.beyond(first.reversed)]
    legs = [list(_legs_in_turn(topology, arm)) for arm in leaving]
    folds = (Fold(pair) for one, other in combinations(legs, 2) for pair in product(one, other))
    at_point = (fold for fold in folds if _is_at_its_corner(fold, first.ends[0]))
    return max(at_point, key=lambda fold: fold.depth, default=None)


@lru_cache(maxsize=1024)
def support_depth(section: Section, point: str) -> float:
    """Return the depth in mm of the deepest fold at a point, or of a web on plating that runs past.

    Such plating is only the web's flange, so it need not be wide.
    """
    topology = topology_of(section)
    fold = deepest_fold(section, point)
    depth = fold.depth if fold else 0.0
    first = topology.arms[point][0]
    for web, one, other in permutations([first, *topology.beyond(first.reversed)], 3):
        if one.reversed.turn_to(other) <= _IN_LINE:
            sine = min(np.sin(np.radians(web.turn_to(flange))) for flange in (one, other))
            depth = max(depth, leg_from(topology, web).width * float(sine))
    return depth
