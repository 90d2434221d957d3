"""The displacements of a ship's module in every load case, with the hull girder's loads met at mid-length.

The half model is solved for the symmetric part of each load, and again for the antisymmetric part where there is one;
together they are the full breadth. The bulkheads are held, and so take whatever load is unbalanced. Unit cases move
them as those of a stretched, bent or sheared beam would move, and are added until the section at mid-length carries
the load case's moment and shear and no axial force.
"""

from dataclasses import dataclass

import numpy as np

from hullproof.app.analysis.by_formula.pressures import Loading, loading_of
from hullproof.cases.basis import Basis
from hullproof.cases.hull.girder import neutral_axis_and_inertia, section_sums
from hullproof.cases.hull.shear_flow import shear_flow
from hullproof.fem.arrays import Array, Indices
from hullproof.fem.assembly import Assembly
from hullproof.meshing.mesh import ShipMesh

_POISSON, _STRAIN = 0.3, 1e-4


@dataclass(frozen=True, eq=False, kw_only=True)
class ShipSolution:
    """A state is a load case on one side: each on y >= 0, and then the unsymmetric ones on the mirror image.

    Attributes:
        parts: (parts, nodes, 6) the symmetric part of each case, and then the antisymmetric ones.
        unsymmetric: the cases that have such a part.
        applied, reaction: (cases, 3) on the judged module, both sides.
    """

    mesh: ShipMesh
    basis: Basis
    assembly: Assembly
    loading: Loading
    parts: Array
    unsymmetric: Indices
    applied: Array
    reaction: Array
    imbalance: float
    unknowns: int

    @property
    def cases(self) -> Indices:
        """(states,) the load case of each."""
        return np.concatenate([np.arange(len(self.basis.loads)), self.unsymmetric])

    @property
    def mirrored(self) -> np.ndarray:
        return np.arange(len(self.cases)) >= len(self.basis.loads)

    def states(self, values: Array, stiffening: Array | float = 1.0) -> Array:
        """(states, ...) from anything linear in the parts. `stiffening` multiplies the antisymmetric part."""
        count = len(self.basis.loads)
        found, odd = values[self.cases], values[count:] * stiffening
        found[self.unsymmetric] += odd
        found[count:] -= odd
        return found


def _unit_motions(mesh: ShipMesh, basis: Basis, arms: Array) -> tuple[Array, Array]:
    """(3, nodes, 6) stretched, bent and sheared; and (1, nodes, 6) bent sideways. Sections contract freely."""
    x, y, z = arms.T
    half, zero, nu = mesh.layout.length / 2, np.zeros(len(x)), _POISSON
    inertia = neutral_axis_and_inertia(section_sums(mesh.layout, basis.corrosion))[1]
    slip = 2 * (1 + nu) * inertia / shear_flow(mesh.layout, basis.corrosion).area
    turn, squeeze = slip - half**2 / 6, nu * (z**2 - y**2) / 2
    stretched = [x, -nu * y, -nu * z, zero, zero, zero]
    bent = [x * z, -nu * y * z, (half**2 - x**2) / 2 - squeeze, zero, x, zero]
    sheared = [
        (x**2 / 2 + turn) * z,
        -nu * x * y * z,
        (slip - turn - x**2 / 6 - squeeze) * x,
        zero,
        x**2 / 2 + turn,
        zero,
    ]
    sideways = [x * y, (half**2 - x**2) / 2 + squeeze, -nu * y * z, zero, zero, -x]
    motions = np.transpose([stretched, bent, sheared, sideways], (0, 2, 1)) * mesh.stations
    motions *= (_STRAIN / np.array([1, half, half**2, half]))[:, None, None]
    return motions[:3], motions[3:]


def _resultants(forces: Array, arms: Array, aft: Array, *, symmetric: bool) -> Array:
    """What the whole section carries at mid-length, from all that acts aft of it: N, ∫σz and Q; or else ∫σy."""
    (x, y, z), total = (arms * aft[:, None]).T, np.einsum("cnd,n->cd", forces, aft)
    if symmetric:
        return -2 * np.column_stack(
            [total[:, 0], forces[..., 0] @ z - forces[..., 2] @ x + total[:, 4], total[:, 2]]
        )
    return 2 * (forces[..., 1] @ x - forces[..., 0] @ y + total[:, 5])[:, None]


def solve_ship(mesh: ShipMesh, basis: Basis) -> ShipSolution:
    assembly, count = Assembly(mesh.model, survey=False), len(basis.loads)
    loading = loading_of(mesh, basis, assembly.shell_areas)
    neutral = neutral_axis_and_inertia(section_sums(mesh.layout, basis.corrosion))[0]
    arms = mesh.model.nodes - [mesh.layout.length / 2, 0.0, neutral]
    aft = np.where(np.abs(arms[:, 0]) < 1e-3, 0.5, arms[:, 0] < 0) * mesh.hull.astype(float)
    targets = np.array(
        [(0.0, load.vertical_moment, load.shear, load.sideways_moment) for load in basis.loads]
    )
    even, odd = loading.forces.mean(axis=0), (loading.forces[0] - loading.forces[1]) / 2
    size = np.abs(loading.forces).sum(axis=(0, 2, 3))
    unsymmetric = np.flatnonzero(
        (np.abs(odd).sum(axis=(1, 2)) > 1e-9 * size) | (targets[:, 3] != 0)
    )

    parts, applied, reaction, imbalance, unknowns = (
        [],
        np.zeros((count, 3)),
        np.zeros((count, 3)),
        0.0,
        0,
    )
    halves = (
        ("symmetry", np.arange(count), even, [0, 2], targets[:, :3]),
        ("antisymmetry", unsymmetric, odd, [1], targets[:, 3:]),
    )
    for (plane, cases, forces, axes, target), motions in zip(
        halves, _unit_motions(mesh, basis, arms), strict=True
    ):
        if not len(cases):
            continue
        loads = np.zeros((len(cases) + len(motions), len(arms), 6))
        loads[: len(cases), :, :3] = forces[cases]
        system = assembly.factorise(mesh.supports(plane))
        moved = np.concatenate(
            [system.solve(loads[: len(cases)]), system.solve(loads[len(cases) :], motions)]
        )
        held, unknowns = system.reactions(moved, loads), max(unknowns, len(system.free))
        del system
        carried = _resultants(loads + held, arms, aft, symmetric=plane == "symmetry")
        shares = np.linalg.solve(
            carried[len(cases) :].T, (target[cases] - carried[: len(cases)]).T
        ).T
        parts.append(moved[: len(cases)] + np.tensordot(shares, moved[len(cases) :], 1))

        supported, scale = (
            2 * held[:, mesh.hull][..., axes].sum(axis=1),
            np.abs(held[..., :3]).sum(axis=(1, 2)),
        )
        supported, scale = (
            supported[: len(cases)] + shares @ supported[len(cases) :],
            scale[: len(cases)] + np.abs(shares) @ scale[len(cases) :],
        )
        whole, here = (
            2 * forces[cases][:, mesh.hull][..., axes].sum(axis=1),
            loading.judged[:, cases][..., axes],
        )
        place = cases[:, None], axes
        applied[place] = here[0] + here[1] * (1 if plane == "symmetry" else -1)
        reaction[place] = (
            supported + whole - applied[place]
        )  # less what balances the neighbours' loads
        imbalance = max(
            imbalance,
            float(
                (
                    np.abs(supported + whole).max(axis=1) / np.maximum(scale + size[cases], 1e-300)
                ).max()
            ),
        )
    return ShipSolution(
        mesh=mesh,
        basis=basis,
        assembly=assembly,
        loading=loading,
        parts=np.concatenate(parts),
        unsymmetric=unsymmetric,
        applied=applied,
        reaction=reaction,
        imbalance=imbalance,
        unknowns=unknowns,
    )
