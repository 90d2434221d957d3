"""Some states of a solution, solved over the whole hull or only in a window along it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from hullproof.app.analysis.by_mesh.superposition import Superposition, like_states
from hullproof.app.analysis.solution import EVERYWHERE, SYMMETRY, ForceBalance, Solution
from hullproof.app.analysis.states import States
from hullproof.cases.hull.fittings import Extent
from hullproof.cases.loads import DesignLoad
from hullproof.fem.arrays import Array, Indices, Mask, dofs_of


@dataclass(frozen=True, eq=False, kw_only=True)
class StateBatch(Solution):
    """Outside its window every displacement is zero, and nothing may be read.

    The patches of its raised load cases must lie in the window. Nothing is solved until it is asked
    for, so a batch of all states costs nothing, and serves to name them.
    """

    superposition: Superposition
    chosen: States

    @classmethod
    def of(cls, solution: Solution) -> "StateBatch":
        """Return the batch of all states."""
        superposition = Superposition(solution)
        return cls(
            solution.mesh,
            solution.basis,
            solution.assembly,
            solution.kept,
            superposition=superposition,
            chosen=superposition.states,
        )

    def under(self, loads: tuple[DesignLoad, ...]) -> "StateBatch":
        return StateBatch.of(self.superposition.solution.under(loads))

    def of_states(self, numbers: Indices, window: Extent = EVERYWHERE) -> "StateBatch":
        """Return that of these among all states, with the other side of each."""
        return replace(self, chosen=self.superposition.states.chosen(numbers), window=window)

    @cached_property
    def states(self) -> States:
        return self.chosen

    @cached_property
    def _is_raised(self) -> Mask:
        return self.superposition.is_raised[self.states.numbers]

    @cached_property
    def _plain(self) -> tuple[Solution, Indices]:
        """The solution of the load cases that are not raised, and each of their states in it."""
        every = self.superposition
        numbers = self.states.numbers[~self._is_raised]
        cases = np.unique(every.states.case[numbers])
        solution = every.solution.under(tuple(every.loads[case] for case in cases))
        case_there = np.searchsorted(cases, np.arange(len(every.loads)))
        return solution, like_states(every.states, numbers, solution.states, case_there)

    def _raised_columns(self, dofs: Indices | slice) -> Array:
        """Return (dofs, raised states) the displacements in the window."""
        every = self.superposition
        bases = every.bases.displacements

        def of_patches(ends: str, centre_plane: str, forces: sparse.csc_array) -> Array:
            return self.system(ends, centre_plane).solve_near(self.known_nodes, forces)

        numbers = self.states.numbers[self._is_raised]
        return every.summed(numbers, bases.reshape(len(bases), -1)[:, dofs], of_patches)

    @cached_property
    def columns(self) -> Array:
        """(dofs, states) the displacements."""
        is_raised = self._is_raised
        is_whole = self.window == EVERYWHERE
        dofs = slice(None) if is_whole else dofs_of(self.known_nodes).ravel()
        if is_raised.all():
            known = self._raised_columns(dofs)
        else:
            plain, states = self._plain
            found = [plain.displacements[states].reshape(len(states), -1)[:, dofs].T]
            found += [self._raised_columns(dofs)] if is_raised.any() else []
            place = np.argsort(np.argsort(is_raised, kind="stable"))
            known = np.hstack(found).take(place, axis=1)
        if is_whole:
            return known
        columns = np.zeros((self.assembly.size, len(is_raised)))  # untouched, it takes no memory
        columns[dofs] = known
        return columns

    @cached_property
    def displacements(self) -> Array:
        return self.columns.T.reshape(len(self.states), -1, 6)

    def largest_outside(self) -> Array:
        """Return (states,) the largest displacement outside the window, which is the base's."""
        largest = np.zeros(len(self.states))
        if self.window != EVERYWHERE:
            every = self.superposition
            is_outside = self.mesh.judged_nodes.copy()
            is_outside[self.known_nodes] = False
            of_bases = every.base_movements.max(axis=1, where=is_outside, initial=0.0)
            raised = self.states.numbers[self._is_raised]
            largest[self._is_raised] = of_bases[every.base_states(raised)]
        return largest

    def _patch_balance(self, ends: str, centre_plane: str, forces: sparse.csc_array) -> Array:
        """Return (6, patches) the force of each on both sides, and then that of the supports.

        By Betti's theorem, a reaction is the work of the load as the supports move by one unit.
        """
        steps = np.eye(3, 6)[:, None] * np.ones((len(self.mesh.model.nodes), 1))
        system = self.system(ends, centre_plane)
        moved = self.once(
            ("supports moved", ends, centre_plane),
            lambda: system.solve(np.zeros_like(steps), steps * system.held),
        )
        both = np.array([2.0, 0.0, 2.0] if centre_plane == SYMMETRY else [0.0, 2.0, 0.0])[:, None]
        return np.concatenate([both * (each.reshape(3, -1) @ forces) for each in (steps, -moved)])

    @cached_property
    def balance(self) -> ForceBalance:
        """That of a raised state is its base's, and that of its patches."""
        is_raised = self._is_raised
        forces = np.zeros((len(is_raised), 6))
        errors = []
        if not is_raised.all():
            plain, states = self._plain
            forces[~is_raised] = np.hstack(plain.balance[:2])[states]
            errors.append(plain.balance.error)
        if is_raised.any():
            every = self.superposition
            bases = every.bases.balance
            numbers = self.states.numbers[is_raised]
            forces[is_raised] = every.summed(numbers, np.hstack(bases[:2]), self._patch_balance).T
            missed = np.abs(forces[is_raised, :3] + forces[is_raised, 3:]).max()
            errors += [bases.error, float(missed / np.abs(forces).max())]
        return ForceBalance(forces[:, :3], forces[:, 3:], max(errors))

    def in_raised_states(self, weights: Array) -> Array:
        """Return (all states,) the sum of the displacements times these `weights` (nodes, 6).

        That takes one solve, for any number of states. Those that are not raised get 0.
        """
        every = self.superposition
        sums = np.zeros(len(every.states))
        if every.is_raised.any():

            def of_patches(ends: str, centre_plane: str, forces: sparse.csc_array) -> Array:
                return self.system(ends, centre_plane).solve(weights).reshape(1, -1) @ forces

            of_bases = np.tensordot(every.bases.displacements, weights, 2)[:, None]
            sums[every.is_raised] = every.summed(
                np.flatnonzero(every.is_raised), of_bases, of_patches
            )[0]
        return sums
