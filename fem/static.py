"""Linear statics: from a model and load cases to displacements, reactions, forces and utilisations.

Nodal results are in global axes. Shell results are in each element's material axes (`shell_axes`), with the order and
signs of `laminate`; beam results are in each beam's local axes (`beam_axes`), with those of `sections`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from hullproof.fem.arrays import Array, Indices
from hullproof.fem.assembly import Assembly
from hullproof.fem.failure import interlaminar_utilisation, laminate_utilisation
from hullproof.fem.laminate import Laminate
from hullproof.fem.loading import AppliedLoads, apply_loads
from hullproof.fem.loads import LoadCase, select_shells
from hullproof.fem.model import Model
from hullproof.fem.sandwich import wrinkling_utilisation
from hullproof.fem.system import System


@dataclass(frozen=True, eq=False)
class StaticResult:
    """One solved load case. `displacements`, `loads` and `reactions` are (nodes, 6); the rest is found when asked."""

    name: str
    displacements: Array = field(repr=False)
    reactions: Array = field(repr=False)
    assembly: Assembly = field(repr=False)
    loading: AppliedLoads = field(repr=False)

    @property
    def model(self) -> Model:
        return self.assembly.model

    @property
    def loads(self) -> Array:
        return self.loading.nodal

    @property
    def shell_axes(self) -> Array:
        """(shells, 3, 3) rows are the material x, y and normal."""
        return self.assembly.shell_axes

    @property
    def beam_axes(self) -> Array:
        """(beams, 3, 3) rows are the local x, y and z."""
        return self.assembly.beam_axes

    @cached_property
    def shell_strains(self) -> Array:
        """(shells, 8) at the centres: εx, εy, γxy, κx, κy, κxy, γxz, γyz."""
        batches = self.assembly.shell_batches
        return np.concatenate(
            [
                np.zeros((0, 8)),
                *(b.apply(b.kernel.centre_strains, self.displacements) for b in batches),
            ]
        )

    @cached_property
    def shell_forces(self) -> Array:
        """(shells, 8) per unit width at the centres: Nx, Ny, Nxy, Mx, My, Mxy, Qx, Qy."""
        forces = np.empty_like(self.shell_strains)
        for laminate, rows in self._by_laminate(np.arange(len(forces))):
            forces[rows] = self.shell_strains[rows] @ laminate.stiffness
        return forces

    def corner_strains(self, elements: str | ArrayLike | None = None) -> Array:
        """(elements, 4, 8) strains extrapolated to the corners of shells; a triangle's last corner is repeated.

        Only the given elements are used. Bending has a kink at a stiffener, a support or a line load, and a fit across
        the kink rounds its peak off: give the elements of one side, such as one plate field.
        """
        return self._sampled_strains(select_shells(self.model, elements))[:, 1:]

    def shell_utilisation(self, criterion: str, elements: str | ArrayLike | None = None) -> Array:
        """(elements,) first-ply utilisation: the worst of each shell's centre and its `corner_strains`."""
        return self._worst(
            elements, lambda laminate, of: laminate_utilisation(criterion, laminate, of)
        )

    def interlaminar_utilisation(self, elements: str | ArrayLike | None = None) -> Array:
        """(elements,) transverse shear over its strength, in plies and cores, at the same places.

        It is overstated in shells beside a beam, which are made to follow the beam's shear strain.
        """
        return self._worst(
            elements, lambda of, at: interlaminar_utilisation(of, at @ of.stiffness[:, 6:])
        )

    def wrinkling_utilisation(self, elements: str | ArrayLike | None = None) -> Array:
        """(elements,) skin compression over the wrinkling stress, at the same places; zero where there is no core."""
        return self._worst(elements, wrinkling_utilisation)

    @cached_property
    def beam_forces(self) -> Array:
        """(beams, 2, 6) N, Vy, Vz, T, My, Mz at both ends."""
        return self.beam_diagrams(2)

    def beam_diagrams(self, stations: int = 11) -> Array:
        """(beams, stations, 6) section forces at even steps from end to end, exact under line loads and weight."""
        shares = np.linspace(0.0, 1.0, stations)
        ends = (self.assembly.beam_forces @ self.displacements.ravel()).reshape(-1, 2, 6)
        forces = np.stack([1 - shares, shares], axis=1) @ ends
        return forces if self.loading.beams is None else forces + self.loading.beams.forces(shares)

    def _sampled_strains(self, shells: Indices) -> Array:
        return self.assembly.corner_fit(shells).strains(self.shell_strains, self.displacements)

    def _by_laminate(self, shells: Indices) -> list[tuple[Laminate, Indices]]:
        sections = self.model.shell_sections[shells]
        used = np.flatnonzero(np.bincount(sections)).tolist()
        return [(self.model.laminates[index], np.flatnonzero(sections == index)) for index in used]

    def _worst(
        self, elements: str | ArrayLike | None, check: Callable[[Laminate, Array], Array]
    ) -> Array:
        shells = select_shells(self.model, elements)
        strains = self._sampled_strains(shells)
        worst = np.empty(len(shells))
        for laminate, rows in self._by_laminate(shells):
            chosen = strains if len(rows) == len(shells) else strains[rows]
            worst[rows] = reduce(np.maximum, check(laminate, chosen).T)
        return worst


def as_system(structure: Model | System) -> System:
    return structure if isinstance(structure, System) else Assembly(structure).factorise()


@overload
def solve_static(structure: Model | System, loads: LoadCase) -> StaticResult: ...
@overload
def solve_static(structure: Model | System, loads: Sequence[LoadCase]) -> list[StaticResult]: ...
def solve_static(
    structure: Model | System, loads: LoadCase | Sequence[LoadCase]
) -> StaticResult | list[StaticResult]:
    """Solve one load case, or several on one factorisation. Pass a `System` to reuse its factorisation."""
    if isinstance(loads, LoadCase):
        return solve_static(structure, [loads])[0]
    system = as_system(structure)
    loadings = [apply_loads(system.assembly, case) for case in loads]
    nodal = np.array([loading.nodal for loading in loadings]).reshape(-1, *system.held.shape)
    loadings = [
        replace(loading, nodal=row) for loading, row in zip(loadings, nodal, strict=True)
    ]  # one copy
    prescribed = None
    if any(loading.prescribed is not None for loading in loadings):
        prescribed = [
            np.zeros(system.held.shape) if of.prescribed is None else of.prescribed
            for of in loadings
        ]
    displacements = system.solve(nodal, prescribed)
    reactions = system.reactions(displacements, nodal)
    return [
        StaticResult(case.name, moved, reaction, system.assembly, loading)
        for case, moved, reaction, loading in zip(
            loads, displacements, reactions, loadings, strict=True
        )
    ]
