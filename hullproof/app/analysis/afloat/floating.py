"""The judged compartment, joined to the rest of its hull and in balance.

Three supports of each symmetry stop it from drifting, and carry nothing. They are at the lowest
points of its two end sections.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from hullproof.app.analysis.afloat.balancing import GirderCut, HullForces, balanced, resultants
from hullproof.app.analysis.afloat.condensing import beyond
from hullproof.app.analysis.afloat.end_motions import EndMotions
from hullproof.app.analysis.afloat.pieces import (
    MOTIONS,
    Applied,
    HullPiece,
    Inertia,
    Source,
    rigid_motion,
)
from hullproof.app.analysis.states import SYMMETRY
from hullproof.cases.basis import Basis
from hullproof.cases.hull.girder import neutral_axis_and_inertia, section_sums
from hullproof.cases.loads import DesignLoad
from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.fem.assembly import Assembly
from hullproof.fem.system import Attachment, System
from hullproof.meshing.joining import AFT, FORWARD, nodes_in, seams_of
from hullproof.meshing.mesh import Mesh, mirror_supports
from hullproof.meshing.plating import ABSENT

_NARROW = 0.25  # of the greatest breadth: an end section that is narrower cannot hold the roll


def end_nodes(mesh: Mesh) -> list[Indices]:
    """Return the nodes of the plating in the aft section, and those in the forward one."""
    return [nodes_in(seams_of(mesh, end)) for end in (AFT, FORWARD)]


def datum(places: Array, aft: Indices, forward: Indices, centre_plane: str) -> Mask:
    """Return (nodes, 6) the supports that stop the rigid motions, in two of its sections."""
    _, y, z = places.T
    first, last = (nodes[np.lexsort((y[nodes], z[nodes].round()))[0]] for nodes in (aft, forward))
    held = np.zeros((len(places), 6), dtype=bool)
    if centre_plane == SYMMETRY:
        held[[first, first, last], [0, 2, 2]] = True
        return held
    nodes = np.union1d(aft, forward)
    if y[nodes].max() < _NARROW * y.max():
        nodes = np.arange(len(places))
    widest = nodes[np.lexsort((z[nodes], -y[nodes].round()))[0]]
    held[[first, last, widest], [1, 1, 2]] = True
    return held


def unheld_supports(mesh: Mesh, centre_plane: str) -> Mask:
    """Return (nodes, 6) all that holds a module once its bulkheads hold nothing in their plane.

    Its outermost sections stay plane, so it acts as one of many that are loaded alike.
    """
    held = mesh.supports("continuous", centre_plane)
    held[mesh.hull, 1:3] = False
    aft = np.concatenate([sheet.bearers[0] for sheet in mesh.sheets.values()])
    held |= datum(mesh.model.nodes, aft, aft, centre_plane)
    return held | mirror_supports(mesh.model, mesh.centre_plane, centre_plane)


def girder_cut(piece: HullPiece) -> GirderCut:
    neutral_axis, _ = neutral_axis_and_inertia(section_sums(piece.mesh.layout))
    return GirderCut.of(piece.compartment, float(neutral_axis))


class Floating:
    """One mesh of a compartment, with the rest of the hull on its ends."""

    def __init__(self, mesh: Mesh, assembly: Assembly, basis: Basis) -> None:
        assert basis.surroundings is not None
        self._piece = HullPiece(mesh, assembly, basis)
        self._weights = basis.surroundings.weights
        aft = beyond(basis.surroundings.aft, FORWARD)
        forward = beyond(basis.surroundings.forward[::-1], AFT)
        self._aft = aft.joined_to(self._piece) if aft else None
        self._forward = forward.joined_to(self._piece) if forward else None
        self._units: dict[tuple[tuple[Source, ...], str], HullForces] = {}

    @cached_property
    def _cut(self) -> GirderCut:
        return girder_cut(self._piece)

    @cached_property
    def end_motions(self) -> EndMotions:
        return EndMotions.of(self._piece.places, end_nodes(self._piece.mesh))

    def datum(self, centre_plane: str) -> Mask:
        aft, forward = end_nodes(self._piece.mesh)
        return datum(self._piece.places, aft, forward, centre_plane)

    def _factorised(self, held: Mask, centre_plane: str, *attached: Attachment) -> System:
        mesh = self._piece.mesh
        mirrored = mirror_supports(mesh.model, mesh.centre_plane, centre_plane)
        return self._piece.assembly.factorise(held | mirrored, attached)

    def system(self, centre_plane: str) -> System:
        """Return the system afloat."""
        joints = filter(None, (self._aft, self._forward))
        attached = (Attachment(each.nodes, each.stiffness(centre_plane)) for each in joints)
        return self._factorised(self.datum(centre_plane), centre_plane, *attached)

    def pinned_system(self, centre_plane: str) -> System:
        """Return the compartment alone, on hinges wherever its bulkheads hold the plating."""
        held = self.datum(centre_plane)
        for run, end in enumerate((AFT, FORWARD)):
            for name, row in seams_of(self._piece.mesh, end).items():
                held[row[row != ABSENT], :3] |= (name, run) not in self._piece.compartment.unheld
        return self._factorised(held, centre_plane)

    def _with_the_rest(
        self, own: Array, sources: Sequence[Source], centre_plane: str
    ) -> HullForces:
        """Return the compartment's `own` forces, with what these sources put on the others."""
        places = self._piece.places
        forces = own.copy()
        aft = resultants(own, places, self._cut.aft_shares(places))
        for joint in filter(None, (self._aft, self._forward)):
            loads = joint.loads(sources, centre_plane)
            forces[:, joint.nodes] += loads
            if joint is self._aft:
                aft += resultants(loads, places[joint.nodes])
        return HullForces(forces, resultants(forces, places), aft)

    def _unit_forces(self, sources: tuple[Source, ...], centre_plane: str) -> HullForces:
        key = (sources, centre_plane)
        if key not in self._units:
            own = self._piece.forces(sources, centre_plane)
            self._units[key] = self._with_the_rest(own, sources, centre_plane)
        return self._units[key]

    def in_balance(
        self, own: Array, loads: Sequence[DesignLoad], centre_plane: str
    ) -> tuple[Array, Array]:
        """Return all the forces (loads, nodes, 6), from the compartment's `own` in these loads.

        The second result (loads, 3) sums what is applied to the half hull, before its inertia.
        """
        applied = self._with_the_rest(own, list(map(Applied.of, loads)), centre_plane)
        forces = balanced(
            applied,
            loads,
            centre_plane,
            self._cut,
            self._weights,
            lambda sources: self._unit_forces(sources, centre_plane),
        )
        return forces, applied.total[:, :3]

    def _inertia(self, centre_plane: str) -> HullForces:
        sources = tuple(Inertia(self._weights, motion) for motion in MOTIONS[centre_plane])
        return self._unit_forces(sources, centre_plane)

    def inertia(self, centre_plane: str) -> Array:
        """Return (3, nodes, 6) the forces of the three unit accelerations."""
        return self._inertia(centre_plane).forces

    def accelerations(self, forces: sparse.csc_array, centre_plane: str) -> Array:
        """Return (3, cases) the shares of `inertia` that balance forces (dofs, cases)."""
        places = self._piece.places
        motions = MOTIONS[centre_plane]
        modes = np.zeros((3, len(places), 6))
        for mode, motion in zip(modes, motions, strict=True):
            mode[:, :3] = rigid_motion(places, motion)
            mode[:, motion] = 1.0
        per_unit = self._inertia(centre_plane).total[:, motions]
        return -np.linalg.solve(per_unit.T, modes.reshape(3, -1) @ forces)
