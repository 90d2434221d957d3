"""The whole hull as one model, with nothing condensed, under load cases that are in balance.

It is what other solvers are given. A verdict solves the same hull one compartment at a time.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hullproof.app.analysis.afloat.balancing import GirderCut, HullForces, balanced, resultants
from hullproof.app.analysis.afloat.floating import datum, girder_cut
from hullproof.app.analysis.afloat.pieces import Applied, HullPiece
from hullproof.app.analysis.loading import net_pressures
from hullproof.app.analysis.pressures import SIDES
from hullproof.app.analysis.states import SYMMETRY
from hullproof.cases.loads import DesignLoad
from hullproof.fem.arrays import Array, Mask
from hullproof.fem.assembly import Assembly
from hullproof.meshing.mesh import mirror_supports
from hullproof.meshing.whole_hull import hull_model


class HullLoad(NamedTuple):
    """One part of a load case: the pressure on each shell, and all forces (nodes, 6) with it."""

    pressure: Array
    forces: Array


def _pressures(piece: HullPiece, load: DesignLoad | None, centre_plane: str) -> Array:
    """Return (1, shells) the part of a load's pressure that has this symmetry."""
    if load is None:
        return np.zeros((1, piece.mesh.model.shell_count))
    here, opposite = (net_pressures(piece.mesh, piece.basis, [load], side) for side in SIDES)
    return (here + opposite if centre_plane == SYMMETRY else here - opposite) / 2


class HullInOnePiece:
    """`pieces` are the compartments from aft, each with its own basis afloat."""

    def __init__(self, pieces: Sequence[HullPiece]) -> None:
        self.pieces = pieces
        self.joined = hull_model([piece.mesh for piece in pieces])

    @cached_property
    def assembly(self) -> Assembly:
        return Assembly(self.joined.model, survey=False)

    def supports(self, centre_plane: str) -> Mask:
        """Return (nodes, 6) the centre plane, and three supports in the hull's end sections."""
        joined = self.joined
        held = datum(joined.model.nodes, joined.aft, joined.forward, centre_plane)
        return held | mirror_supports(joined.model, joined.centre_plane, centre_plane)

    def _summed(self, forces: Array, cut: GirderCut) -> HullForces:
        places = self.joined.model.nodes
        aft = resultants(forces, places, cut.aft_shares(places))
        return HullForces(forces, resultants(forces, places), aft)

    def loaded(self, judged: HullPiece, load: DesignLoad, centre_plane: str) -> HullLoad:
        """Return one part of one of a piece's load cases, on the whole hull."""
        assert judged.basis.surroundings is not None
        source = Applied({**load.elsewhere, judged.compartment.name: load})
        pressures = []
        others = []
        for piece in self.pieces:
            own = _pressures(piece, source.loads.get(piece.compartment.name), centre_plane)
            of_pressure = (piece.assembly.pressure_loads @ own[0]).reshape(-1, 6)
            pressures.append(own)
            others.append(piece.forces([source], centre_plane) - of_pressure)
        (pressure,) = self.joined.on_shells(pressures)
        of_pressure = (self.assembly.pressure_loads @ pressure).reshape(-1, 6)
        cut = girder_cut(judged)
        (forces,) = balanced(
            self._summed(self.joined.forces(others) + of_pressure, cut),
            [load],
            centre_plane,
            cut,
            judged.basis.surroundings.weights,
            lambda sources: self._summed(
                self.joined.forces([piece.forces(sources, centre_plane) for piece in self.pieces]),
                cut,
            ),
        )
        return HullLoad(pressure, forces)
