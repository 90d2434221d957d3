"""Continuous ends: the motions of the bulkheads that give the hull girder its loads.

The bulkheads are held, and so take whatever load is unbalanced. Unit cases move them as those of a
stretched, bent or sheared beam would move. They are added until the section at mid-length carries
the load case's moment and shear, and no axial force.
"""

from dataclasses import dataclass

import numpy as np

from hullproof.cases.basis import Basis
from hullproof.cases.hull.girder import neutral_axis_and_inertia, section_sums
from hullproof.cases.hull.shear_flow import shear_flow
from hullproof.cases.loads import DesignLoad
from hullproof.fem.arrays import Array
from hullproof.meshing.mesh import Mesh

_STRAIN = 1e-4  # the size of a unit case
_AT_MID_LENGTH = 1e-3  # mm


@dataclass(frozen=True, eq=False)
class HullBeam:
    """A mesh seen as one beam.

    Attributes:
        arms: (nodes, 3) from the neutral axis at mid-length to each node.
        aft: (nodes,) the share of what acts on each that acts aft of mid-length.
        slip: its stiffness in bending over that in shear, mm².
        poisson: the ratio by which its sections contract: that of its first panel.
    """

    mesh: Mesh
    arms: Array
    aft: Array
    slip: float
    poisson: float

    @classmethod
    def of(cls, mesh: Mesh, basis: Basis) -> "HullBeam":
        layout = mesh.layout
        neutral, inertia = neutral_axis_and_inertia(section_sums(layout, basis.corrosion))
        arms = mesh.model.nodes - [layout.length / 2, 0.0, neutral]
        aft = np.where(np.abs(arms[:, 0]) < _AT_MID_LENGTH, 0.5, arms[:, 0] < 0) * mesh.hull
        plating = mesh.model.laminates[0].stiffness
        poisson = float(plating[0, 1] / plating[1, 1])
        slip = 2 * (1 + poisson) * inertia / shear_flow(layout, basis.corrosion).area
        return cls(mesh, arms, aft, float(slip), poisson)

    def unit_motions(self, *, symmetric: bool) -> Array:
        """Return (motions, nodes, 6) stretched, bent and sheared; or else bent sideways."""
        x, y, z = self.arms.T
        half = self.mesh.layout.length / 2
        zero = np.zeros(len(x))
        bow = (half**2 - x**2) / 2
        squeeze = self.poisson * (z**2 - y**2) / 2
        if symmetric:
            end_turn = self.slip - half**2 / 6
            turn = x**2 / 2 + end_turn
            rise = (self.slip - end_turn - x**2 / 6 - squeeze) * x
            stretched = [x, -self.poisson * y, -self.poisson * z, zero, zero, zero]
            bent = [x * z, -self.poisson * y * z, bow - squeeze, zero, x, zero]
            sheared = [turn * z, -self.poisson * x * y * z, rise, zero, turn, zero]
            motions = np.array([stretched, bent, sheared])
            lengths = np.array([1, half, half**2])
        else:
            motions = np.array([[x * y, bow + squeeze, -self.poisson * y * z, zero, zero, -x]])
            lengths = np.array([half])
        held = self.mesh.end_supports("continuous")
        return motions.transpose(0, 2, 1) * held * (_STRAIN / lengths)[:, None, None]

    def carried(self, forces: Array, *, symmetric: bool) -> Array:
        """Return what the whole section carries at mid-length, from all forces (cases, nodes, 6).

        That is (cases, 3) the axial force, ∫σz and the shear; or else (cases, 1) ∫σy.
        """
        x, y, z = (self.arms * self.aft[:, None]).T
        total = np.einsum("cnd,n->cd", forces, self.aft)
        if symmetric:
            moment = forces[..., 0] @ z - forces[..., 2] @ x + total[:, 4]
            return -2 * np.column_stack([total[:, 0], moment, total[:, 2]])
        return 2 * (forces[..., 1] @ x - forces[..., 0] @ y + total[:, 5])[:, None]


def asked_of_the_girder(load: DesignLoad, *, symmetric: bool) -> tuple[float, ...]:
    """Return what a load case wants `HullBeam.carried` to be."""
    return (0.0, load.vertical_moment, load.shear) if symmetric else (load.sideways_moment,)
