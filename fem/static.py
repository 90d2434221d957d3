"""Linear statics: from a model and load cases to displacements, reactions, forces and utilisations.

Nodal results are in global axes. Shell results are in each element's material axes (`shell_axes`),
with the order and signs of `laminate`; beam results are in each beam's local axes (`beam_axes`),
with those of `sections`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial, reduce
from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from hullproof.fem.applied_loads import AppliedLoads
from hullproof.fem.arrays import Array, Indices
from hullproof.fem.assembly import Assembly
from hullproof.fem.failure import interlaminar_utilisation, laminate_utilisation
from hullproof.fem.laminate import Laminate
from hullproof.fem.loading import apply_loads
from hullproof.fem.loads import LoadCase, select_shells
from hullproof.fem.model import Model
from hullproof.fem.operators import ModelOperators
from hullproof.fem.sandwich import wrinkling_utilisation
from hullproof.fem.system import System


@dataclass(frozen=True, eq=False)
class StaticResult:
    """One solved load case.

    `displacements` and `reactions` are (nodes, 6). The rest is computed when it is asked for.

    Example:
        >>> from hullproof import fem
        >>> steel = fem.Material.isotropic("steel", modulus=200e3, poisson=0.3, density=8e-9)
        >>> bar = fem.profiles.rectangle(steel, height=10, width=10)
        >>> nodes = [(0, 0, 0), (500, 0, 0), (1000, 0, 0)]
        >>> beams = fem.Beams([(0, 1), (1, 2)])
        >>> cantilever = fem.Model(nodes, beams=beams, beam_sections=[bar]).hold(0)
        >>> load = fem.LoadCase.on_nodes(cantilever, 2, force=(0, 0, 10))
        >>> result = fem.solve_static(cantilever, load)
        >>> print(f"{result.reactions[0, 2]:.0f} N, {result.beam_forces[0, 0, 4]:.0f} N mm")
        -10 N, -10000 N mm
    """

    name: str
    displacements: Array = field(repr=False)
    reactions: Array = field(repr=False)
    assembly: ModelOperators = field(repr=False)
    loading: AppliedLoads = field(repr=False)

    @property
    def model(self) -> Model:
        return self.assembly.model

    @property
    def loads(self) -> Array:
        """(nodes, 6) the consistent nodal loads."""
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
        by_batch = [
            batch.apply(batch.kernel.centre_strains, self.displacements)
            for batch in self.assembly.shell_batches
        ]
        return np.concatenate([np.zeros((0, 8)), *by_batch])

    @cached_property
    def shell_forces(self) -> Array:
        """(shells, 8) per unit width at the centres: Nx, Ny, Nxy, Mx, My, Mxy, Qx, Qy."""
        forces = np.empty_like(self.shell_strains)
        for laminate, rows in self._by_laminate(np.arange(len(forces))):
            forces[rows] = self.shell_strains[rows] @ laminate.stiffness
        return forces

    def corner_strains(self, elements: str | ArrayLike | None = None) -> Array:
        """Return (elements, 4, 8) the strains extrapolated to the corners of shells.

        A triangle's last corner is repeated.

        Only the given elements are used. Bending has a kink at a stiffener, a support or a line
        load, and a fit across the kink rounds its peak off: give the elements of one side, such as
        one plate field.
        """
        return self._sampled_strains(select_shells(self.model, elements))[:, 1:]

    def shell_utilisation(self, criterion: str, elements: str | ArrayLike | None = None) -> Array:
        """Return (elements,) the worst first-ply utilisation at each shell's centre and corners."""
        return self._worst(elements, partial(laminate_utilisation, criterion))

    def interlaminar_utilisation(self, elements: str | ArrayLike | None = None) -> Array:
        """Return (elements,) transverse shear over its strength, in plies and cores.

        It is the worst at each shell's centre and corners. It is overstated in shells beside a
        beam, which are made to follow the beam's shear strain.
        """

        def check(laminate: Laminate, strains: Array) -> Array:
            return interlaminar_utilisation(laminate, strains @ laminate.stiffness[:, 6:])

        return self._worst(elements, check)

    def wrinkling_utilisation(self, elements: str | ArrayLike | None = None) -> Array:
        """Return (elements,) skin compression over the wrinkling stress; zero with no core.

        It is the worst at each shell's centre and corners.
        """
        return self._worst(elements, wrinkling_utilisation)

    @cached_property
    def beam_forces(self) -> Array:
        """(beams, 2, 6) N, Vy, Vz, T, My, Mz at both ends."""
        return self.beam_diagrams(2)

    def beam_diagrams(self, stations: int = 11) -> Array:
        """Return (beams, stations, 6) the section forces at even steps from end to end.

        They are exact under line loads and weight.
        """
        shares = np.linspace(0.0, 1.0, stations)
        ends = (self.assembly.beam_forces @ self.displacements.ravel()).reshape(-1, 2, 6)
        forces = np.stack([1 - shares, shares], axis=1) @ ends
        if self.loading.beams is None:
            return forces
        return forces + self.loading.beams.forces(shares)

    def _sampled_strains(self, shells: Indices) -> Array:
        """Return (shells, 5, 8) the strains at the centre, then at the corners."""
        return self.assembly.corner_fit(shells).strains(self.shell_strains, self.displacements)

    def _by_laminate(self, shells: Indices) -> list[tuple[Laminate, Indices]]:
        """Return each laminate that these shells use, with its rows among them."""
        sections = self.model.shell_sections[shells]
        used = np.flatnonzero(np.bincount(sections)).tolist()
        return [(self.model.laminates[index], np.flatnonzero(sections == index)) for index in used]

    def _worst(
        self, elements: str | ArrayLike | None, check: Callable[[Laminate, Array], Array]
    ) -> Array:
        """Return (elements,) the largest `check` of a laminate's strains, in each shell."""
        shells = select_shells(self.model, elements)
        strains = self._sampled_strains(shells)
        worst = np.empty(len(shells))
        for laminate, rows in self._by_laminate(shells):
            chosen = strains if len(rows) == len(shells) else strains[rows]
            worst[rows] = reduce(np.maximum, check(laminate, chosen).T)
        return worst


def as_system(structure: Model | System) -> System:
    """Return the system itself, or a model factorised with its own supports."""
    return structure if isinstance(structure, System) else Assembly(structure).factorise()


@overload
def solve_static(structure: Model | System, loads: LoadCase) -> StaticResult: ...
@overload
def solve_static(structure: Model | System, loads: Sequence[LoadCase]) -> list[StaticResult]: ...
def solve_static(
    structure: Model | System, loads: LoadCase | Sequence[LoadCase]
) -> StaticResult | list[StaticResult]:
    """Return the result of one load case, or a list for several, from one factorisation.

    Pass a `System` to reuse its factorisation.

    Example:
        >>> from hullproof import fem
        >>> steel = fem.Material.isotropic("steel", modulus=200e3, poisson=0.3, density=8e-9)
        >>> bar = fem.profiles.rectangle(steel, height=10, width=10)
        >>> nodes = [(0, 0, 0), (500, 0, 0), (1000, 0, 0)]
        >>> beams = fem.Beams([(0, 1), (1, 2)])
        >>> cantilever = fem.Model(nodes, beams=beams, beam_sections=[bar]).hold(0)
        >>> load = fem.LoadCase.on_nodes(cantilever, 2, force=(0, 0, 10))
        >>> result = fem.solve_static(cantilever, load)
        >>> print(f"{result.displacements[2, 2]:.1f} mm")  # F L³/(3 E I)
        20.0 mm
    """
    if isinstance(loads, LoadCase):
        return solve_static(structure, [loads])[0]
    system = as_system(structure)
    loadings = [apply_loads(system.assembly, case) for case in loads]
    nodal = np.array([loading.nodal for loading in loadings]).reshape(-1, *system.held.shape)
    # Each case's loads become a view of that table, so that there is only one copy.
    loadings = [replace(loading, nodal=row) for loading, row in zip(loadings, nodal, strict=True)]
    displacements = system.solve(nodal, _prescribed(loadings))
    reactions = system.reactions(displacements, nodal)
    return [
        StaticResult(case.name, moved, reaction, system.assembly, loading)
        for case, moved, reaction, loading in zip(
            loads, displacements, reactions, loadings, strict=True
        )
    ]


def _prescribed(loadings: Sequence[AppliedLoads]) -> list[Array] | None:
    """Return each case's prescribed displacements (nodes, 6), or None if no case has any."""
    if all(loading.prescribed is None for loading in loadings):
        return None
    return [
        np.zeros(loading.nodal.shape) if loading.prescribed is None else loading.prescribed
        for loading in loadings
    ]
