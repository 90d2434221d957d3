"""The unknowns of a whole structure that is symmetric about a plane, from those of its half.

Any motion of the whole is a symmetric part s plus an antisymmetric part a. The modelled half then
moves by s + a, and the other half, seen in the mirror, by s - a. The half model holds s and a
differently on the centre plane, so it has a `System` for each.

A degree of freedom that is free in both systems gives the whole two unknowns, one for each side.
One that is free in only one lies on the centre plane, and gives one unknown that the sides share.
In these unknowns a matrix is as sparse as that of a model of the whole, whatever the prestress.
Energies are the mean of the two sides', so they compare with those of the half.
"""

import numpy as np
from scipy import sparse

from hullproof.fem import cholesky
from hullproof.fem.arrays import Array, Indices, Mask, dofs_of
from hullproof.fem.errors import ModelError
from hullproof.fem.system import System


class MirroredSystem:
    """The whole structure, in an order of elimination of its own. `size` counts its unknowns."""

    def __init__(self, symmetric: System, antisymmetric: System) -> None:
        if symmetric.assembly is not antisymmetric.assembly:
            raise ModelError("The symmetric and the antisymmetric system must share one Assembly.")
        if symmetric.attached or antisymmetric.attached:
            raise ModelError("A system that has attachments cannot be mirrored.")
        self._assembly = symmetric.assembly
        self._systems = (symmetric, antisymmetric)
        in_symmetric = symmetric.is_free.ravel()
        in_antisymmetric = antisymmetric.is_free.ravel()
        self._is_free = symmetric.is_free | antisymmetric.is_free
        # The half's degrees of freedom that can move at all, in its order of elimination.
        order = self._assembly.ordering.nodes
        dofs = dofs_of(order)[self._is_free[order]]
        two_sided = (in_symmetric & in_antisymmetric)[dofs]
        self.size = len(dofs) + int(two_sided.sum())

        half_stiffness = self._half_triangle(self._assembly.stiffness)
        # For each of `dofs`: its unknown on the modelled side, and on the mirrored side.
        self._modelled, self._mirrored = _number_unknowns(half_stiffness, dofs // 6, two_sided)
        self._mirrored_signs = np.where(in_symmetric[dofs], 1.0, -1.0)
        self.lower_stiffness = self._joined(half_stiffness, half_stiffness)

        places = np.zeros(self._assembly.size, dtype=int)
        places[dofs] = np.arange(len(dofs))
        self._from_parts = (
            self._from_part(places[symmetric.free], two_sided, mirrored_sign=1.0),
            self._from_part(places[antisymmetric.free], two_sided, mirrored_sign=-1.0),
        )

    def lower_triangle(
        self, modelled: sparse.bsr_array, mirrored: sparse.bsr_array
    ) -> sparse.csr_array:
        """Return (size, size) the lower triangle of a matrix given as (dofs, dofs) on each side."""
        return self._joined(self._half_triangle(modelled), self._half_triangle(mirrored))

    def solve(self, forces: Array) -> Array:
        """Return (cases, size) the unknowns under forces (cases, size), by the two half systems."""
        unknowns = np.zeros(forces.shape)
        for system, from_part in zip(self._systems, self._from_parts, strict=True):
            unknowns += system.solve_free(forces @ from_part) @ from_part.T
        return unknowns

    def parts(self, unknowns: Array) -> list[Array]:
        """Return the symmetric and the antisymmetric part (nodes, 6) of a motion (size,)."""
        parts = []
        for system, from_part in zip(self._systems, self._from_parts, strict=True):
            sides = np.diff(from_part.indptr)
            mean = (unknowns @ from_part) / sides
            parts.append(system.expand(mean[None]).reshape(system.held.shape))
        return parts

    def _half_triangle(self, matrix: sparse.bsr_array) -> sparse.coo_array:
        """Return the lower triangle on the half's degrees of freedom that can move at all."""
        assembly = self._assembly
        return assembly.ordering.lower_triangle(
            matrix, assembly.elimination, self._is_free, assembly.couplings
        ).tocoo()

    def _joined(self, modelled: sparse.coo_array, mirrored: sparse.coo_array) -> sparse.csr_array:
        """Return the whole's lower triangle, from that of each side. Zeros are kept."""
        first = np.concatenate([self._modelled[modelled.row], self._mirrored[mirrored.row]])
        second = np.concatenate([self._modelled[modelled.col], self._mirrored[mirrored.col]])
        signs = self._mirrored_signs[mirrored.row] * self._mirrored_signs[mirrored.col]
        values = np.concatenate([modelled.data, signs * mirrored.data]) / 2
        places = (np.maximum(first, second), np.minimum(first, second))
        return sparse.csr_array((values, places), shape=(self.size, self.size))

    def _from_part(
        self, places: Indices, two_sided: Mask, mirrored_sign: float
    ) -> sparse.csc_array:
        """Return (size, a part's unknowns) the motion of the whole that one part causes.

        `places` finds each of the part's unknowns among the half's degrees of freedom.
        """
        doubled = np.flatnonzero(two_sided[places])
        rows = np.concatenate([self._modelled[places], self._mirrored[places[doubled]]])
        columns = np.concatenate([np.arange(len(places)), doubled])
        values = np.concatenate([np.ones(len(places)), np.full(len(doubled), mirrored_sign)])
        return sparse.csc_array((values, (rows, columns)), shape=(self.size, len(places)))


def _number_unknowns(
    half: sparse.coo_array, nodes: Indices, two_sided: Mask
) -> tuple[Indices, Indices]:
    """Return the whole's unknown for each of the half's, on the modelled and on the mirrored side.

    They are numbered node by node, in an order that keeps the factor sparse. `half` is the half's
    stiffness, and `nodes` holds the node of each of its rows.
    """
    count = int(nodes.max(initial=0)) + 1
    images = count + np.arange(count)
    on_centre_plane = nodes[~two_sided]
    images[on_centre_plane] = on_centre_plane

    couplings = (np.ones(half.nnz, dtype=bool), (nodes[half.row], nodes[half.col]))
    graph = sparse.csr_array(couplings, shape=(count, count))
    rows, columns = (graph + graph.T).nonzero()
    order = cholesky.node_order(
        2 * count, np.append(rows, images[rows]), np.append(columns, images[columns])
    )
    node_ranks = np.argsort(order)[np.append(nodes, images[nodes[two_sided]])]
    unknowns = np.empty(len(node_ranks), dtype=np.int32)
    unknowns[np.argsort(node_ranks, kind="stable")] = np.arange(len(unknowns))

    modelled = unknowns[: len(nodes)]
    mirrored = modelled.copy()
    mirrored[two_sided] = unknowns[len(nodes) :]
    return modelled, mirrored
