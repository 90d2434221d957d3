"""One mesh of one design, solved for every load case with each kind of end support.

A *state* is a load case under one kind of end support. All states of one kind share a factorisation.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy import sparse

from hullproof.app.analysis.setup import Setup
from hullproof.cases.errors import CaseError
from hullproof.cases.hull.fittings import Fittings
from hullproof.cases.hull.layout import Layout
from hullproof.cases.loads import DesignLoad
from hullproof.cases.materials.layup import Layup
from hullproof.fem.arrays import Array, Indices
from hullproof.fem.assembly import Assembly
from hullproof.fem.system import System
from hullproof.meshing.gauges import plate_slopes
from hullproof.meshing.grid import Resolution
from hullproof.meshing.module import ModuleMesh, covered_share, mesh_module

MOST_RESULTS = 25_000_000  # elements times states; each takes about 200 bytes


@dataclass(frozen=True, eq=False)
class Solution:
    setup: Setup
    mesh: ModuleMesh
    assembly: Assembly
    _systems: dict[tuple[str, str], System] = field(default_factory=dict)

    @property
    def layout(self) -> Layout:
        return self.mesh.layout

    def system(self, ends: str, centre_plane: str = "symmetry") -> System:
        if (ends, centre_plane) not in self._systems:
            self._systems[ends, centre_plane] = self.assembly.factorise(
                self.mesh.supports(ends, centre_plane)
            )
        return self._systems[ends, centre_plane]

    def ends_of(self, state: int) -> str:
        return self.setup.ends[state // len(self.setup.load_cases)]

    def name_of(self, state: int) -> str:
        name = self.setup.load_cases[state % len(self.setup.load_cases)].name
        return f"{name}, ends {self.ends_of(state)}" if len(self.setup.ends) > 1 else name

    @cached_property
    def loads(self) -> Array:
        """(load cases, nodes, 6)."""
        pressures = element_pressures(self.mesh, self.setup.load_cases)
        return np.ascontiguousarray((self.assembly.pressure_loads @ pressures.T).T).reshape(
            len(pressures), -1, 6
        )

    @cached_property
    def displacements(self) -> Array:
        """(states, nodes, 6)."""
        return np.concatenate([self.system(ends).solve(self.loads) for ends in self.setup.ends])

    @cached_property
    def columns(self) -> Array:
        """(dofs, states): the displacements as the sparse operators take them."""
        return np.ascontiguousarray(self.displacements.reshape(len(self.displacements), -1).T)

    @cached_property
    def strain_operator(self) -> sparse.csr_array:
        """(quads × 6, dofs). Here and below, the quads are those of the plating."""
        return self.assembly.centre_strains[
            np.arange(8 * len(self.mesh.grid.quads)).reshape(-1, 8)[:, :6].ravel()
        ]

    @cached_property
    def shell_stiffness(self) -> Array:
        """(quads, 6, 6) the ABD matrix of each."""
        model = self.mesh.model
        return np.array([laminate.stiffness[:6, :6] for laminate in model.laminates])[
            model.quads.section[: len(self.mesh.grid.quads)]
        ]

    @cached_property
    def shear_forces(self) -> Array:
        """(quads, 2, states).

        A solid element's own shear strain is no guide beside a beam, whose shear it is made to follow, so its force
        comes from the slopes of the moments. A sandwich shears far more than any beam, and its own strain is the
        steadier.
        """
        mesh, count = self.mesh, len(self.mesh.grid.quads)
        sections = mesh.model.quads.section[:count]
        own = np.array(
            [bool(mesh.hats or (isinstance(p, Layup) and p.core)) for p in mesh.platings]
        )[sections]
        forces = np.empty((count, 2, self.columns.shape[1]))
        if not own.all():
            along, across = plate_slopes(mesh)
            moments = np.ascontiguousarray(
                (self.shell_stiffness[:, 3:] @ self.shell_strains).transpose(1, 0, 2)
            )
            forces[:, 0], forces[:, 1] = (
                along @ moments[0] + across @ moments[2],
                along @ moments[2] + across @ moments[1],
            )
        if own.any():
            strains = (
                self.assembly.centre_strains[(8 * np.flatnonzero(own)[:, None] + [6, 7]).ravel()]
                @ self.columns
            )
            stiffness = np.array([laminate.stiffness[6:, 6:] for laminate in mesh.model.laminates])[
                sections[own]
            ]
            forces[own] = stiffness @ strains.reshape(-1, 2, strains.shape[1])
        return forces

    @cached_property
    def shell_strains(self) -> Array:
        """(quads, 6, states) membrane strains and curvatures at the centres."""
        return (self.strain_operator @ self.columns).reshape(-1, 6, self.columns.shape[1])

    @cached_property
    def beam_middles(self) -> sparse.csr_array:
        """(beams × 6, dofs) section forces at the middle of each beam, for the whole of its member's section."""
        if self.mesh.hats:
            return (
                self.mesh.hats.forces
                @ self.assembly.centre_strains[8 * len(self.mesh.grid.quads) :]
            )
        shares = np.concatenate(
            [np.zeros(0), *(np.full(len(c.beams), c.share) for c in self.mesh.chains.values())]
        )
        rows = np.arange(12 * len(shares)).reshape(-1, 2, 6)
        mean = sparse.csr_array(
            (
                np.repeat(0.5 / shares, 12),
                rows.transpose(0, 2, 1).ravel(),
                np.arange(0, rows.size + 1, 2),
            ),
            shape=(6 * len(shares), rows.size),
        )
        return mean @ self.assembly.beam_forces

    @cached_property
    def beam_forces(self) -> Array:
        """(beams, 6, states)."""
        return (self.beam_middles @ self.columns).reshape(-1, 6, self.columns.shape[1])

    def respond(self, loads: Array, states: Indices) -> Array:
        """(dofs, n) displacements under loads (dofs, n), each with the end supports of its state."""
        result, kinds = np.zeros_like(loads), states // len(self.setup.load_cases)
        for kind in np.unique(kinds):
            chosen = np.ascontiguousarray(loads[:, kinds == kind].T)
            solved = self.system(self.setup.ends[kind]).solve(chosen.reshape(len(chosen), -1, 6))
            result[:, kinds == kind] = solved.reshape(len(chosen), -1).T
        return result


def element_pressures(mesh: ModuleMesh, load_cases: Sequence[DesignLoad]) -> Array:
    """(load cases, shells). An element that a patch covers in part takes that share of its extra pressure."""
    pressures = np.zeros((len(load_cases), mesh.model.shell_count))
    for name, grid in mesh.grid.panels.items():
        base = np.array([case.pressures.get(name, 0.0) for case in load_cases])
        pressures[:, grid.quads.ravel()] = base[:, None]
        patches = [
            (row, patch)
            for row, case in enumerate(load_cases)
            for patch in case.patches
            if patch.panel == name
        ]
        if patches:
            rows = np.array([row for row, _ in patches])
            along = covered_share(grid.x, *np.array([patch.x for _, patch in patches]).T)
            across = covered_share(grid.girth, *np.array([patch.girth for _, patch in patches]).T)
            extra = np.array([patch.pressure for _, patch in patches])
            np.add.at(
                pressures,
                (rows[:, None, None], grid.quads),
                (extra[:, None] * along)[..., None] * across[:, None],
            )
    return pressures


def solve_module(
    layout: Layout, setup: Setup, resolution: Resolution, *, hats_as_shells: bool = False
) -> Solution:
    fitted = layout.fittings != Fittings() or any(
        g.holes or g.parent or (g.panel and layout.section.panel(g.panel).is_inner)
        for g in layout.groups
    )
    if (
        fitted
        and not layout.fittings.bulkhead
        or setup.ends == ("continuous",)
        or any(load.one_side or load.liquids or load.stowed for load in setup.load_cases)
    ):
        raise CaseError(
            "the analysis by mesh takes no fittings, tanks, one-sided loads or continuous ends"
        )
    mesh = mesh_module(layout, resolution, hats_as_shells=hats_as_shells)
    elements, states = len(mesh.grid.quads), len(setup.load_cases) * len(setup.ends)
    if elements * states > MOST_RESULTS:
        raise CaseError(
            f"verify.element_size_mm: {elements:,} elements under {states:,} load cases are too many; "
            "take larger elements, fewer stiffeners or a shorter module"
        )
    return Solution(setup, mesh, Assembly(mesh.model, survey=False))
