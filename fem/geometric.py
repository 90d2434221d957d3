"""The geometric stiffness Kg(u) of a whole model, which is linear in the displacements u that prestress it.

Shells stiffen all three translations by their membrane forces. Beams follow `elements.beam_stability`, and rigid links
act as rigid arms. Springs and constraints add nothing, and pressure does not follow the surface.

Each group of elements is a sum of fixed matrices, each times one force that a sparse operator reads from u. That form
gives the matrix, its product with many vectors under many prestresses, and its gradient with respect to u.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from hullproof.fem.arrays import Array, Indices
from hullproof.fem.elements import beam, beam_stability, shell
from hullproof.fem.pattern import rows_of

if TYPE_CHECKING:
    from hullproof.fem.assembly import Assembly
    from hullproof.fem.loading import AppliedLoads, BeamLoads


@dataclass(frozen=True, eq=False)
class _Group:
    """`terms` (elements, forces, n, n) go with the rows of `forces` (elements × forces, dofs)."""

    nodes: Indices
    slots: Indices
    terms: Array
    forces: sparse.csr_array

    def read(self, prestress: Array) -> Array:
        """(elements, forces, cases) from displacements (cases, dofs)."""
        return (self.forces @ prestress.T).reshape(*self.terms.shape[:2], -1)

    def combine(self, forces: Array) -> Array:
        """(elements, n², cases) matrices from forces (elements, forces, cases)."""
        return self.terms.reshape(*self.terms.shape[:2], -1).transpose(0, 2, 1) @ forces

    @cached_property
    def dofs(self) -> Indices:
        return (6 * self.nodes[..., None] + np.arange(6)).reshape(len(self.nodes), -1)


def _adder(targets: Indices, size: int) -> sparse.csc_array:
    """Sums row i of what it multiplies into row targets[i]."""
    count = targets.size
    return sparse.csc_array(
        (np.ones(count), targets.ravel(), np.arange(count + 1)), shape=(size, count)
    )


class GeometricStiffness:
    """Displacements and modes are flat: (cases, dofs)."""

    def __init__(self, assembly: Assembly) -> None:
        model, size = assembly.model, assembly.size
        # No reference to the assembly is kept: a cycle would hold its memory until the next garbage collection.
        self._model, self._pattern, self._elimination = (
            model,
            assembly.pattern,
            assembly.elimination,
        )
        self._beams = assembly.beam_batches
        self._shells: list[_Group] = []  # n = nodes: one matrix serves all three translations
        self._frames: list[_Group] = []  # n = 6 × nodes: beams, then rigid links

        sections = np.array([laminate.stiffness[:3] for laminate in model.laminates])
        for batch, slots in zip(assembly.shell_batches, self._pattern.slots, strict=False):
            terms = shell.geometric_terms(batch.kernel)
            forces = batch.operator(sections[batch.sections, None] @ batch.kernel.strains, size)
            terms = terms.reshape(len(terms), -1, *terms.shape[-2:])
            self._shells.append(_Group(batch.nodes, slots, terms[batch.kinds], forces))

        for beams in assembly.beam_batches:
            kernel = beams.kernel
            third_moments = np.array([section.third_moments for section in model.beam_sections])[
                beams.sections
            ]
            self._beam_terms = beam_stability.terms(kernel, third_moments).reshape(-1, 36, 144)
            # The forces everywhere in a beam follow from those at its first end.
            x = (kernel.lengths[:, None] * [*beam.STATIONS, 0.0, 1.0])[..., None, None]
            spread = (np.eye(6) + x * beam.GRADIENT).reshape(-1, 36, 6)
            terms = (spread.transpose(0, 2, 1) @ self._beam_terms).reshape(-1, 6, 12, 12)[
                beams.kinds
            ]
            slots = self._pattern.slots[len(self._shells)]
            self._frames.append(
                _Group(beams.nodes, slots, terms, beams.operator(kernel.forces[:, 0], size))
            )

        if len(model.rigid_links):
            leaders, followers = model.rigid_links.T
            terms = np.zeros((len(leaders), 3, 6, 6))
            arms = model.nodes[followers] - model.nodes[leaders]
            terms[..., 3:, 3:] = beam_stability.arm_stiffness(np.eye(3), arms[:, None])
            carried = np.bincount(self._link_forces.indices // 6, minlength=len(model.nodes)) > 0
            forces = self._link_forces @ rows_of(assembly.stiffness, carried)
            self._frames.append(
                _Group(leaders[:, None], self._pattern.diagonal[leaders], terms, forces)
            )

    def matrix(self, prestress: Array, loading: AppliedLoads | None = None) -> sparse.bsr_array:
        """(dofs, dofs) Kg for displacements (dofs,).

        `loading` adds what displacements alone cannot tell: loads between a beam's ends, and on a link's follower.
        """
        blocks = np.zeros((len(self._pattern.rows), 6, 6))
        blocks[:, [0, 1, 2], [0, 1, 2]] = self._shell_values(prestress[None])
        matrices = [group.combine(group.read(prestress[None]))[..., 0] for group in self._frames]
        if loading is not None and loading.beams is not None:
            matrices[0] += self._from_line_loads(loading.beams)
        if loading is not None and len(self._model.rigid_links):
            direct = self._link_forces @ loading.nodal.ravel()
            matrices[-1] -= self._frames[-1].combine(direct.reshape(-1, 3, 1))[..., 0]
        for group, matrix in zip(self._frames, matrices, strict=True):
            corners = group.nodes.shape[1]
            parts = matrix.reshape(-1, corners, 6, corners, 6).swapaxes(2, 3).reshape(-1, 36)
            used, slots = np.unique(group.slots, return_inverse=True)
            blocks[used] += (_adder(slots, len(used)) @ parts).reshape(-1, 6, 6)
        return self._pattern.matrix(blocks)

    def products(self, prestress: Array) -> Callable[[Array, Indices], Array]:
        """A function of vectors (n, dofs) and the case (n,) of each, giving Kg(prestress[case]) times the vector."""
        count, entries = self._pattern.node_count, len(self._pattern.rows)
        values = np.ascontiguousarray(self._shell_values(prestress).T)
        shifts = np.arange(len(prestress))[:, None]
        columns = (self._pattern.columns + count * shifts).astype(np.int32)
        starts = np.append(0, self._pattern.starts[1:] + entries * shifts).astype(np.int32)
        frames = [
            (group, group.read(prestress), _adder(group.dofs, 6 * count)) for group in self._frames
        ]

        def multiply(vectors: Array, cases: Indices) -> Array:
            n = len(cases)
            stacked = (values[cases].ravel(), columns[:n].ravel(), starts[: n * count + 1])
            result = np.zeros((n * count, 6))
            result[:, :3] = (
                sparse.csr_array(stacked, (n * count, n * count)) @ vectors.reshape(-1, 6)[:, :3]
            )
            flat = result.reshape(n, -1)
            for group, forces, adder in frames:
                elements, kinds, width, _ = group.terms.shape
                parts = (
                    group.terms.reshape(elements, -1, width)
                    @ np.ascontiguousarray(vectors.T)[group.dofs]
                )
                local = np.einsum(
                    "ekic,ekc->eic",
                    parts.reshape(elements, kinds, width, n),
                    forces.take(cases, axis=2),
                )
                flat += (adder @ local.reshape(-1, n)).T
            return flat

        return multiply

    def gradients(self, modes: Array) -> Array:
        """(modes, dofs) the vectors g with g·u = φᵀ Kg(u) φ."""
        total, count = np.zeros(modes.shape[::-1]), len(modes)
        by_node = np.ascontiguousarray(modes.T).reshape(-1, 6, count)
        for group in self._shells + self._frames:
            elements, kinds, width, _ = group.terms.shape
            local = by_node[group.nodes, : 6 if width > group.nodes.shape[1] else 3].reshape(
                elements, width, -1, count
            )
            outer = np.einsum("eaim,ebim->eabm", local, local).reshape(elements, -1, count)
            total += group.forces.T @ (group.terms.reshape(elements, kinds, -1) @ outer).reshape(
                -1, count
            )
        return total.T

    def _shell_values(self, prestress: Array) -> Array:
        """(blocks, cases) the value that each block has on its three translations."""
        values = np.zeros((len(self._pattern.rows), len(prestress)))
        for group in self._shells:
            values += _adder(group.slots, len(values)) @ group.combine(
                group.read(prestress)
            ).reshape(-1, len(prestress))
        return values

    @cached_property
    def _link_forces(self) -> sparse.csr_array:
        """(links × 3, dofs) from out-of-balance forces to the force of each link on its follower."""
        elimination = self._elimination
        assert elimination is not None
        followers = self._model.rigid_links[:, 1]
        total = step = _adder(6 * followers[:, None] + np.arange(3), 6 * len(self._model.nodes)).T
        while step.nnz:  # a follower also carries whatever follows it
            step = step @ elimination.direct.T
            total = total + step
        return total.tocsr()

    def _from_line_loads(self, loads: BeamLoads) -> Array:
        """(beams, 144) from the forces of line loads, and from their height above the shear centre."""
        (batch,) = self._beams
        forces = loads.forces(np.array([*beam.STATIONS, 0.0, 1.0])).reshape(-1, 1, 36)
        centres = np.pad(batch.kernel.centres[batch.kinds], ((0, 0), (0, 0), (1, 0)))
        applied = np.stack([1 - beam.STATIONS, beam.STATIONS], axis=1) @ loads.on_origin
        height = beam_stability.arm_stiffness(-applied, -centres[:, 1:2])
        height += beam_stability.arm_stiffness(
            -loads.on_mass_centre, centres[:, 2] - centres[:, 1]
        )[:, None]
        turns = beam.fields(batch.kernel)[0][batch.kinds, :, 3:]
        extra = np.einsum(
            "e,p,epij->eij", loads.lengths, beam.WEIGHTS, turns.swapaxes(-1, -2) @ height @ turns
        )
        return (forces @ self._beam_terms[batch.kinds])[:, 0] + extra.reshape(-1, 144)
