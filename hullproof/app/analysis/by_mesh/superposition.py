"""Raised load cases, as their bases plus shares of unit patches.

A rule set raises each field and span on several bases. Each base is solved once, and so is each
patch, whatever number of load cases it is part of.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

import numpy as np
from scipy import sparse

from hullproof.app.analysis.loading import patch_forces
from hullproof.app.analysis.pressures import may_be_unsymmetric, patches_on
from hullproof.app.analysis.solution import ANTISYMMETRY, SYMMETRY, Solution
from hullproof.app.analysis.states import States
from hullproof.cases.basis import Ends
from hullproof.cases.loads import DesignLoad, Patch
from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.fem.system import System

# From the solution of the bases, it gives (their states, values).
OfBases = Callable[[Solution], Array]
# From a system, its centre plane and forces (dofs, patches), it gives (values, patches).
OfPatches = Callable[[System, str, sparse.csc_array], Array]

NO_BASE = -1

_STATES_AT_ONCE = 48  # that are summed by one product of dense matrices


@dataclass(frozen=True, eq=False)
class Superposition:
    """All the load cases of a solution, which is never solved for all at once.

    With continuous ends no load is taken as raised, as the motion of the ends depends on all of it.
    """

    solution: Solution

    @property
    def loads(self) -> tuple[DesignLoad, ...]:
        return self.solution.basis.loads

    @cached_property
    def states(self) -> States:
        panels = self.solution.layout.section.panels
        is_unsymmetric = [may_be_unsymmetric(load, panels) for load in self.loads]
        return States(self.solution.basis, np.flatnonzero(is_unsymmetric))

    @cached_property
    def base_of(self) -> Indices:
        """(loads,) the number of each one's base, or `NO_BASE`."""
        if self.solution.basis.ends == "continuous":
            return np.full(len(self.loads), NO_BASE)
        names = list(dict.fromkeys(load.base for load in self.loads if load.base))
        return np.array([names.index(load.base) if load.base else NO_BASE for load in self.loads])

    @cached_property
    def is_raised(self) -> Mask:
        """(states,)."""
        return self.base_of[self.states.case] != NO_BASE

    def held(self, loads: Iterable[DesignLoad], support: int) -> Solution:
        """Return the solution of these loads with one way of holding the ends."""
        basis = self.solution.basis
        ends = cast(Ends, basis.supports[support])
        return replace(self.solution, basis=replace(basis, loads=tuple(loads), ends=ends))

    @cached_property
    def bases(self) -> list[Solution]:
        """With each way of holding the ends. None is solved until it is needed."""
        first_on_each = (np.argmax(self.base_of == base) for base in range(self.base_of.max() + 1))
        loads = [replace(self.loads[case], patches=()) for case in first_on_each]
        return [self.held(loads, support) for support in range(len(self.solution.basis.supports))]

    @cached_property
    def _patches(self) -> tuple[list[Patch], Array, Indices]:
        """The unit patches; and for each use of one, its pressure, load case, patch and side."""
        panel = self.solution.layout.section.panel
        numbers: dict[Patch, int] = {}
        pressures = []
        uses = []
        for case in np.flatnonzero(self.base_of != NO_BASE).tolist():
            load = self.loads[case]
            for name in dict.fromkeys(patch.panel for patch in load.patches):
                for side in (1, -1):
                    for patch in patches_on(load, panel(name), side):
                        unit = Patch(name, patch.x, patch.girth, 1.0)
                        pressures.append(patch.pressure)
                        uses.append((case, numbers.setdefault(unit, len(numbers)), side))
        return list(numbers), np.array(pressures), np.reshape(uses, (-1, 3)).astype(np.intp)

    @cached_property
    def forces(self) -> sparse.csc_array:
        """(dofs, patches) of each unit patch."""
        return patch_forces(self.solution.mesh, self.solution.assembly, self._patches[0])

    @cached_property
    def shares(self) -> dict[str, sparse.csr_array]:
        """By centre plane, (states, patches) the share of each unit patch in each state."""
        patches, pressures, uses = self._patches
        case, patch, side = uses.T
        states = self.states
        shape = (len(self.loads), len(patches))
        symmetric = sparse.csr_array((pressures / 2, (case, patch)), shape=shape)
        antisymmetric = sparse.csr_array((side * pressures / 2, (case, patch)), shape=shape)
        antisymmetric.eliminate_zeros()
        sides = sparse.diags_array(np.where(states.mirrored, -1.0, 1.0))
        return {
            SYMMETRY: symmetric[states.case],
            ANTISYMMETRY: sparse.csr_array(sides @ antisymmetric[states.case]),
        }

    @cached_property
    def first_patch(self) -> Indices:
        """(loads,) the number of each one's first unit patch, or -1."""
        case, patch, _ = self._patches[2][::-1].T
        first = np.full(len(self.loads), -1)
        first[case] = patch
        return first

    def by_support(self, numbers: Indices) -> Iterator[tuple[int, slice]]:
        """Yield each way of holding the ends that some of these rising states have, and those."""
        supports = self.states.support[numbers]
        for support in np.unique(supports).tolist():
            yield support, slice(*np.searchsorted(supports, [support, support + 1]))

    def like_states(self, numbers: Indices, others: States, case_there: Indices) -> Indices:
        """Return the state on the side of each of these, among `others` with one way of ends.

        `case_there` (loads,) gives the load case that stands there for each of those here.
        """
        own = case_there[self.states.case[numbers]]
        return np.where(self.states.mirrored[numbers], others.opposite[own], own)

    def summed(self, numbers: Indices, of_bases: OfBases, of_patches: OfPatches | None) -> Array:
        """Return (values, states) anything that is linear in the load, in these raised states.

        With no `of_patches`, it is that of each one's base alone.
        """
        total = None
        for support, some in self.by_support(numbers):
            own = numbers[some]
            bases = self.bases[support]
            terms = [of_bases(bases)]
            under = self.like_states(own, bases.states, self.base_of)
            shares = [sparse.eye_array(len(bases.states), format="csr")[under]]
            for plane in (SYMMETRY, ANTISYMMETRY):
                of_own = self.shares[plane][own]
                if of_patches and len(used := np.unique(of_own.indices)):
                    system = self.solution.system(bases.basis.ends, plane)
                    terms.append(of_patches(system, plane, self.forces[:, used]).T)
                    shares.append(of_own[:, used])
            total = np.empty((terms[0].shape[1], len(numbers))) if total is None else total
            _add_up(np.concatenate(terms), sparse.hstack(shares, "csr"), total[:, some])
        assert total is not None
        return total


def _add_up(terms: Array, shares: sparse.csr_array, total: Array) -> None:
    """Fill `total` (values, states) from `terms` (terms, values) by `shares` (states, terms)."""
    for start in range(0, shares.shape[0], _STATES_AT_ONCE):
        some = slice(start, start + _STATES_AT_ONCE)
        own = shares[some]
        used = np.unique(own.indices)
        np.matmul(terms[used].T, own[:, used].toarray().T, out=total[:, some])
