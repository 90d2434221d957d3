"""Raised load cases, as their bases plus shares of unit patches.

A rule set raises each field and span on several bases. Each base is solved once, and so is each
patch, whatever number of load cases it is part of.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from hullproof.app.analysis.loading import patch_forces
from hullproof.app.analysis.pressures import may_be_unsymmetric, patches_on
from hullproof.app.analysis.solution import ANTISYMMETRY, SYMMETRY, Solution
from hullproof.app.analysis.states import States
from hullproof.cases.loads import DesignLoad, Patch
from hullproof.fem.arrays import Array, Indices, Mask

# From the ends, the centre plane and forces (dofs, patches), it gives (values, patches).
OfPatches = Callable[[str, str, sparse.csc_array], Array]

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

    @cached_property
    def bases(self) -> Solution:
        first_on_each = (np.argmax(self.base_of == base) for base in range(self.base_of.max() + 1))
        return self.solution.under(tuple(replace(self.loads[n], patches=()) for n in first_on_each))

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

    @cached_property
    def base_movements(self) -> Array:
        """(states of the bases, nodes) how far each node moves."""
        return np.linalg.norm(self.bases.displacements[..., :3], axis=-1)

    def base_states(self, numbers: Indices) -> Indices:
        """Return the state among those of the `bases` that lies under each of these raised ones."""
        return like_states(self.states, numbers, self.bases.states, self.base_of)

    def summed(self, numbers: Indices, of_bases: Array, of_patches: OfPatches) -> Array:
        """Return (values, states) anything that is linear in the load, in these raised states.

        `of_bases` is (states of the bases, values).
        """
        total = np.empty((of_bases.shape[1], len(numbers)))
        supports = self.states.support[numbers]
        for support, ends in enumerate(self.solution.basis.supports):
            first, stop = np.searchsorted(supports, [support, support + 1])
            if first == stop:
                continue
            own = numbers[first:stop]
            terms = [of_bases]
            shares = [sparse.eye_array(len(of_bases), format="csr")[self.base_states(own)]]
            for plane in (SYMMETRY, ANTISYMMETRY):
                of_own = self.shares[plane][own]
                if len(used := np.unique(of_own.indices)):
                    terms.append(of_patches(ends, plane, self.forces[:, used]).T)
                    shares.append(of_own[:, used])
            _add_up(np.concatenate(terms), sparse.hstack(shares, "csr"), total[:, first:stop])
        return total


def _add_up(terms: Array, shares: sparse.csr_array, total: Array) -> None:
    """Fill `total` (values, states) from `terms` (terms, values) by `shares` (states, terms)."""
    for start in range(0, shares.shape[0], _STATES_AT_ONCE):
        some = slice(start, start + _STATES_AT_ONCE)
        own = shares[some]
        used = np.unique(own.indices)
        np.matmul(terms[used].T, own[:, used].toarray().T, out=total[:, some])


def like_states(states: States, numbers: Indices, others: States, case_there: Indices) -> Indices:
    """Return the state among `others` with the ends and the side of each of these.

    `case_there` (loads,) gives the load case that stands there for each of those here.
    """
    own = states.support[numbers] * others.per_ends + case_there[states.case[numbers]]
    return np.where(states.mirrored[numbers], others.opposite[own], own)
