"""How the results of a half model are counted.

A *part* is the symmetric or the antisymmetric part of a load case: the half model is solved for
each. A *state* is one side of the hull under a whole load case, with one way of holding the ends.
The modelled side is the sum of the two parts, and its mirror image is their difference.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hullproof.cases.basis import Basis
from hullproof.cases.loads import DesignLoad
from hullproof.fem.arrays import Array, Indices, Mask

# The two ways of holding the centre plane.
SYMMETRY = "symmetry"
ANTISYMMETRY = "antisymmetry"


def load_case_name(basis: Basis, load: DesignLoad, ends: str) -> str:
    """Return a load case's name, with the way of holding the ends if there are several."""
    return f"{load.name}, ends {ends}" if len(basis.supports) > 1 else load.name


class HeldLoad(NamedTuple):
    """A load case with one way of holding the ends."""

    load: DesignLoad
    ends: str


@dataclass(frozen=True, eq=False)
class States:
    """For each way of holding the ends: every load case, and then the unsymmetric ones mirrored.

    Parts are counted alike, with an antisymmetric part in the place of each mirrored state.
    """

    basis: Basis
    unsymmetric: Indices

    @property
    def per_ends(self) -> int:
        return len(self.basis.loads) + len(self.unsymmetric)

    def __len__(self) -> int:
        return self.per_ends * len(self.basis.supports)

    @cached_property
    def case(self) -> Indices:
        """(states,) the number of each one's load case."""
        cases = np.concatenate([np.arange(len(self.basis.loads)), self.unsymmetric])
        return np.tile(cases, len(self.basis.supports))

    @cached_property
    def mirrored(self) -> Mask:
        """(states,) whether each is of the side y < 0."""
        return np.arange(len(self)) % self.per_ends >= len(self.basis.loads)

    @cached_property
    def support(self) -> Indices:
        """(states,) the number of each one's way of holding the ends. It rises."""
        return np.arange(len(self)) // self.per_ends

    @cached_property
    def numbers(self) -> Indices:
        """(states,) the number of each among all states, which differs if they were `chosen`."""
        return np.arange(len(self))

    def chosen(self, numbers: Indices) -> "States":
        """Return some of them, in order, with the other side of each."""
        both_sides = np.union1d(numbers, self.opposite[numbers]).astype(np.intp)
        return _ChosenStates(self.basis, self.unsymmetric, self, both_sides)

    @cached_property
    def own_side(self) -> Indices:
        """(states,) the state of the modelled side in the same load case."""
        return np.arange(len(self)) // self.per_ends * self.per_ends + self.case

    @cached_property
    def opposite(self) -> Indices:
        """(states,) the state of the other side. Under a symmetric load that is itself."""
        opposite = self.own_side.copy()
        opposite[self.own_side[self.mirrored]] = np.flatnonzero(self.mirrored)
        return opposite

    def load(self, state: int) -> DesignLoad:
        return self.basis.loads[self.case[state]]

    def side(self, state: int) -> int:
        return -1 if self.mirrored[state] else 1

    def ends(self, state: int) -> str:
        return self.basis.supports[self.support[state]]

    def held_load(self, state: int) -> HeldLoad:
        return HeldLoad(self.load(state), self.ends(state))

    def name(self, state: int) -> str:
        """Return the name by which checks and pictures know a state's load case."""
        return load_case_name(self.basis, self.load(state), self.ends(state))

    def place(self, state: int, point: Array) -> tuple[float, float, float]:
        """Return where a point of the half model lies in the hull, in this state."""
        x, y, z = point.tolist()
        return x, self.side(state) * y + 0.0, z

    def combined(self, parts: Array, softening: Array | float = 1.0) -> Array:
        """Return (states, ...) from anything that is linear in the parts.

        `softening` multiplies the antisymmetric ones.
        """
        if not len(self.unsymmetric):
            return parts
        values = parts[self.own_side]
        odd = parts[self.mirrored] * softening
        values[self.own_side[self.mirrored]] += odd
        values[self.mirrored] -= odd
        return values


@dataclass(frozen=True, eq=False)
class _ChosenStates(States):
    every: States
    rising: Indices

    def __len__(self) -> int:
        return len(self.rising)

    @cached_property
    def numbers(self) -> Indices:
        return self.rising

    @cached_property
    def case(self) -> Indices:
        return self.every.case[self.rising]

    @cached_property
    def mirrored(self) -> Mask:
        return self.every.mirrored[self.rising]

    @cached_property
    def support(self) -> Indices:
        return self.every.support[self.rising]

    @cached_property
    def own_side(self) -> Indices:
        return np.searchsorted(self.rising, self.every.own_side[self.rising])
