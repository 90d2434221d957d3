"""Some states of a solution, solved over the whole hull or only in a window along it."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy import sparse

from hullproof.app.analysis.afloat.end_motions import EndMotions
from hullproof.app.analysis.by_mesh.superposition import OfBases, OfPatches, Superposition
from hullproof.app.analysis.solution import EVERYWHERE, SYMMETRY, ForceBalance, Solution
from hullproof.app.analysis.states import States
from hullproof.cases.hull.fittings import Extent
from hullproof.cases.loads import DesignLoad
from hullproof.fem.arrays import Array, Indices, Mask, dofs_of
from hullproof.fem.system import System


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
    def _plain(self) -> list[tuple[Solution, Indices]]:
        """For each way of holding the ends: the load cases not raised, and their states."""
        every = self.superposition
        numbers = self.states.numbers[~self._is_raised]
        found = []
        for support, some in every.by_support(numbers):
            cases = np.unique(every.states.case[numbers[some]])
            solution = every.held((every.loads[case] for case in cases), support)
            case_there = np.searchsorted(cases, np.arange(len(every.loads)))
            found.append((solution, every.like_states(numbers[some], solution.states, case_there)))
        return found

    def _in_states(self, of_whole: OfBases, of_patches: OfPatches | None) -> Array:
        """Return (values, states) anything that is linear in the load, as `summed` does."""
        is_raised = self._is_raised
        raised = self.states.numbers[is_raised]
        found = [of_whole(solution)[states].T for solution, states in self._plain]
        if len(raised):
            found.append(self.superposition.summed(raised, of_whole, of_patches))
        if is_raised.all():
            return found[0]
        values = np.empty((len(found[0]), len(is_raised)))
        # Each part's states lie in a few runs, and a run is far quicker to fill than a list.
        places = np.argsort(is_raised, kind="stable")
        starts = np.cumsum([0, *(part.shape[1] for part in found)])
        for part, start in zip(found, starts, strict=False):
            own = places[start : start + part.shape[1]]
            breaks = [0, *(np.flatnonzero(np.diff(own) > 1) + 1), len(own)]
            for first, stop in pairwise(breaks):
                values[:, own[first] : own[first] + stop - first] = part[:, first:stop]
        return values

    def _moved_by_patches(
        self, system: System, centre_plane: str, forces: sparse.csc_array
    ) -> Array:
        """Return (known dofs, patches). Afloat, the inertia that balances each moves it too."""
        moved = system.solve_near(self.known_nodes, forces)
        if floating := self.floating:
            by_inertia = self.once(
                ("moved by inertia", centre_plane),
                lambda: system.solve(floating.inertia(centre_plane)),
            )
            known = by_inertia[:, self.known_nodes].reshape(len(by_inertia), -1)
            moved += known.T @ floating.accelerations(forces, centre_plane)
        return moved

    @cached_property
    def columns(self) -> Array:
        """(dofs, states) the displacements."""
        is_whole = self.window == EVERYWHERE
        dofs = slice(None) if is_whole else dofs_of(self.known_nodes).ravel()
        known = self._in_states(
            lambda solution: solution.displacements.reshape(len(solution.states), -1)[:, dofs],
            self._moved_by_patches,
        )
        if is_whole:
            return known
        columns = np.zeros((self.assembly.size, len(self.states)))  # untouched, it takes no memory
        columns[dofs] = known
        return columns

    @cached_property
    def displacements(self) -> Array:
        return self.columns.T.reshape(len(self.states), -1, 6)

    def _amounts_of(self, motions: EndMotions) -> Array:
        """By Betti's theorem a patch's are found without its displacements at the ends."""
        if self.window == EVERYWHERE:
            return super()._amounts_of(motions)
        floating = self.floating
        assert floating is not None

        def of_patches(system: System, centre_plane: str, forces: sparse.csc_array) -> Array:
            fits = np.pad(motions.fits[centre_plane], ((0, 0), (0, 0), (0, 3)))
            works = self.once(("end motions", centre_plane), lambda: system.solve(fits))
            of_inertia = np.tensordot(works, floating.inertia(centre_plane), ([1, 2], [1, 2]))
            own = works.reshape(len(works), -1) @ forces
            return own + of_inertia @ floating.accelerations(forces, centre_plane)

        return self._in_states(lambda solution: solution.end_amounts, of_patches).T

    def largest_outside(self) -> Array:
        """Return (states,) the largest displacement outside the window, which is the base's."""
        if self.window == EVERYWHERE:
            return np.zeros(len(self.states))
        is_outside = self.mesh.judged_nodes & ~self.covers(self.mesh.model.nodes[:, 0])

        def largest(solution: Solution) -> Array:
            return solution.distances_moved(is_outside).max(axis=1, initial=0.0, keepdims=True)

        return self._in_states(largest, None)[0]

    def _patch_balance(self, system: System, centre_plane: str, forces: sparse.csc_array) -> Array:
        """Return (6, patches) the force of each on both sides, and then that of the supports.

        By Betti's theorem, a reaction is the work of the load as the supports move by one unit.
        """
        steps = np.eye(3, 6)[:, None] * np.ones((len(self.mesh.model.nodes), 1))
        moved = self.once(
            ("supports moved", system),
            lambda: system.solve(np.zeros_like(steps), steps * system.held),
        )
        both = np.array([2.0, 0.0, 2.0] if centre_plane == SYMMETRY else [0.0, 2.0, 0.0])[:, None]
        applied, held = (each.reshape(3, -1) @ forces for each in (steps, -moved))
        if floating := self.floating:
            of_inertia = -np.tensordot(moved, floating.inertia(centre_plane), ([1, 2], [1, 2]))
            held += of_inertia @ floating.accelerations(forces, centre_plane)
        return np.concatenate([both * applied, both * held])

    @cached_property
    def balance(self) -> ForceBalance:
        """That of a raised state is its base's, and that of its patches."""
        errors = []

        def of_whole(solution: Solution) -> Array:
            errors.append(solution.balance.error)
            return np.hstack([solution.balance.applied, solution.balance.reaction])

        forces = self._in_states(of_whole, self._patch_balance).T
        if len(raised := forces[self._is_raised]):
            missed = raised[:, 3:] if self.floating else raised[:, :3] + raised[:, 3:]
            errors.append(np.abs(missed).max() / np.abs(raised).max())
        return ForceBalance(forces[:, :3], forces[:, 3:], float(np.max(errors)))

    def in_raised_states(self, weights: Array) -> Array:
        """Return (all states,) the sum of the displacements times these `weights` (nodes, 6).

        That takes one solve, for any number of states. Those that are not raised get 0.
        """
        every = self.superposition
        sums = np.zeros(len(every.states))
        if every.is_raised.any():
            sums[every.is_raised] = every.summed(
                np.flatnonzero(every.is_raised),
                lambda bases: np.tensordot(bases.displacements, weights, 2)[:, None],
                lambda system, _, forces: system.solve(weights).reshape(1, -1) @ forces,
            )[0]
        return sums
