"""One compartment's mesh as a piece of the floating hull, and the forces that it can be given."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hullproof.app.analysis.loading import loading_of
from hullproof.app.analysis.states import ANTISYMMETRY, SYMMETRY
from hullproof.cases.basis import Basis
from hullproof.cases.hull.compartment import Compartment
from hullproof.cases.hull.panel import SHELL_ROLES
from hullproof.cases.loads import DesignLoad
from hullproof.cases.strength.weights import Weight, mass_aft_of
from hullproof.fem.arrays import Array, Indices
from hullproof.fem.assembly import Assembly
from hullproof.meshing.mesh import Mesh

# The rigid motions that have each symmetry, counted as the degrees of freedom of a node are.
MOTIONS = {SYMMETRY: (0, 2, 4), ANTISYMMETRY: (1, 3, 5)}

# The plating that carries the hull's shear. A sole or a deckhouse takes none of its weights.
_CARRYING_ROLES = (*SHELL_ROLES, "deck", "longitudinal-bulkhead")
_MIRRORED = np.array([[1, 0, 1], [0, 1, 0], [1, 0, 1]])  # the entries that two sides do not cancel
_LEAST_STIFFNESS = 1e-6  # of a row's, in any direction
_TONNES_PER_KG = 1e-3
_MM_PER_M = 1e3


@dataclass(frozen=True)
class Applied:
    """A load case's part on each compartment. Two that differ only in name are equal."""

    loads: dict[str, DesignLoad]

    @classmethod
    def of(cls, load: DesignLoad) -> "Applied":
        bare = {name: replace(each, name="", base="") for name, each in load.elsewhere.items()}
        return cls(bare)

    def on(self, names: Sequence[str]) -> "Applied":
        return Applied({name: self.loads[name] for name in names if name in self.loads})

    def __hash__(self) -> int:
        marks = ((name, each.patches, id(each.sea)) for name, each in self.loads.items())
        return hash(tuple(marks))


class Inertia(NamedTuple):
    """The forces that give the structure and these weights a unit acceleration of one motion."""

    weights: tuple[Weight, ...]
    motion: int


class InPlane(NamedTuple):
    """Forces in the plane of the shell, spread as its area is, that vary along the hull.

    They follow one rigid motion. With `aft_of`, they act only aft of that x, about which a turn is.
    """

    motion: int
    aft_of: float | None = None


Source = Applied | Inertia | InPlane


def rigid_motion(places: Array, motion: int) -> Array:
    """Return (places, 3) under a unit step along an axis, or a unit turn about it."""
    unit = np.eye(3)[motion % 3]
    return np.broadcast_to(unit, places.shape) if motion < 3 else np.cross(unit, places)


class _Carriers(NamedTuple):
    """The cells of plating that carry what no member is named for.

    Attributes:
        rows: (cells,) the row of each, between the piece's `lines`.
        shares: (cells, 3, 3) from the force on its row to that on it, which lies in its plane.
    """

    corners: Indices
    centres: Array
    rows: Indices
    shares: Array
    row_areas: Array


@dataclass(frozen=True, eq=False)
class HullPiece:
    """`basis` says what the sea wets."""

    mesh: Mesh
    assembly: Assembly
    basis: Basis

    @property
    def compartment(self) -> Compartment:
        return self.mesh.layout.compartment

    @cached_property
    def places(self) -> Array:
        """(nodes, 3) with x along the hull."""
        return self.mesh.model.nodes + np.array([self.compartment.x[0], 0.0, 0.0])

    @cached_property
    def lines(self) -> Array:
        """The x along the hull of its rows of nodes."""
        every = np.concatenate([sheet.x for sheet in self.mesh.sheets.values()])
        return np.unique(every.round(6)) + self.compartment.x[0]

    @cached_property
    def _node_masses(self) -> Array:
        corners = self.mesh.corners
        is_new = np.diff(corners, axis=1, prepend=-1) != 0
        shares = is_new * (self.assembly.element_masses / is_new.sum(axis=1))[:, None]
        return np.bincount(corners.ravel(), shares.ravel(), len(self.places)).astype(float)

    @cached_property
    def _carriers(self) -> _Carriers:
        """A force across the hull is spread as shear flow is, so it bends no plate."""
        sheets = [s for s in self.mesh.sheets.values() if s.panel.role in _CARRYING_ROLES]
        quads = np.concatenate([sheet.quads[sheet.present] for sheet in sheets])
        halves = np.concatenate([np.full(sheet.present.sum(), sheet.share) for sheet in sheets])
        corners = self.mesh.model.shell_corners[quads]
        centres = self.places[corners].mean(axis=1)
        rows = np.clip(np.searchsorted(self.lines, centres[:, 0]) - 1, 0, len(self.lines) - 2)
        normals = self.assembly.shell_axes[quads, 2]
        areas = self.assembly.shell_areas[quads] * halves
        in_plane = areas[:, None, None] * (np.eye(3) - normals[:, :, None] * normals[:, None])
        totals = np.zeros((len(self.lines) - 1, 3, 3))
        np.add.at(totals, rows, in_plane * _MIRRORED)
        row_areas = np.bincount(rows, areas, len(totals)).astype(float)
        totals += _LEAST_STIFFNESS * np.maximum(row_areas, 1.0)[:, None, None] * np.eye(3)
        return _Carriers(corners, centres, rows, in_plane @ np.linalg.inv(totals)[rows], row_areas)

    def _in_the_shell(self, row_masses: Array, accelerations: Array) -> Array:
        """Return (nodes, 3) from the half hull's mass in each row, and (cells, 3)."""
        cells = self._carriers
        on_cells = np.einsum("cij,cj->ci", cells.shares, accelerations)
        on_cells *= row_masses[cells.rows, None] / 4
        forces = np.zeros(self.places.shape)
        np.add.at(forces, cells.corners, on_cells[:, None])
        return forces

    def _row_masses(self, weights: Sequence[Weight]) -> Array:
        """Return half their mass in each row, in tonnes. An overhang's goes to the last row."""
        edges = self.lines / _MM_PER_M
        is_an_end = np.isclose(self.compartment.x, self.compartment.hull_x or self.compartment.x)
        edges[[0, -1]] = np.where(is_an_end, [-np.inf, np.inf], edges[[0, -1]])
        masses = np.diff(mass_aft_of(weights, edges)) * _TONNES_PER_KG / 2
        carrying = np.flatnonzero(self._carriers.row_areas)
        nearest = np.searchsorted(carrying, np.arange(len(masses))).clip(max=len(carrying) - 1)
        return np.bincount(carrying[nearest], masses, len(masses)).astype(float)

    def _of_inertia(self, source: Inertia) -> Array:
        own = self._node_masses[:, None] * rigid_motion(self.places, source.motion)
        accelerations = rigid_motion(self._carriers.centres, source.motion)
        return own + self._in_the_shell(self._row_masses(source.weights), accelerations)

    def _of_in_plane(self, source: InPlane) -> Array:
        cells = self._carriers
        on_the_axis = cells.centres * [1.0, 0.0, 0.0]
        if source.aft_of is None:
            is_a_roll = source.motion == 3
            places = cells.centres if is_a_roll else on_the_axis
            return self._in_the_shell(cells.row_areas, rigid_motion(places, source.motion))
        aft = np.clip((source.aft_of - self.lines[:-1]) / np.diff(self.lines), 0, 1)
        arms = on_the_axis - [source.aft_of, 0.0, 0.0]
        return self._in_the_shell(cells.row_areas * aft, rigid_motion(arms, source.motion))

    def _applied(self, loads: Sequence[DesignLoad], centre_plane: str) -> Array:
        """Return (loads, nodes, 6) the part of each that has this symmetry."""
        loading = loading_of(self.mesh, replace(self.basis, loads=tuple(loads)), self.assembly)
        if centre_plane == SYMMETRY:
            return loading.forces[: len(loads)]
        forces = np.zeros((len(loads), *loading.forces.shape[1:]))
        forces[loading.unsymmetric] = loading.forces[len(loads) :]
        return forces

    def forces(self, sources: Sequence[Source], centre_plane: str) -> Array:
        """Return (sources, nodes, 6) on its half model."""
        forces = np.zeros((len(sources), len(self.places), 6))
        applied = {}
        for number, source in enumerate(sources):
            if isinstance(source, Inertia):
                forces[number, :, :3] = self._of_inertia(source)
            elif isinstance(source, InPlane):
                forces[number, :, :3] = self._of_in_plane(source)
            elif self.compartment.name in source.loads:
                applied[number] = source.loads[self.compartment.name]
        if applied:
            forces[list(applied)] = self._applied(list(applied.values()), centre_plane)
        return forces
