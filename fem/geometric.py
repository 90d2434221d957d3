"""The geometric stiffness Kg(u) of a model, which is linear in the prestressing displacements u.

Shells stiffen all three translations by their membrane forces. Beams follow
`elements.beam_stability`, and rigid links act as rigid arms. Springs and constraints add nothing,
and pressure does not follow the surface.

Each group of elements is a sum of fixed matrices, each times one force that a sparse operator
reads from u. That form gives the matrix, its product with many vectors under many prestresses, and
its gradient with respect to u.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from hullproof.fem.applied_loads import AppliedLoads, BeamLoads
from hullproof.fem.arrays import Array, Indices, dofs_of
from hullproof.fem.batches import Batch
from hullproof.fem.constraints import Elimination
from hullproof.fem.elements import beam, beam_stability, shell
from hullproof.fem.model import Model
from hullproof.fem.pattern import Pattern, node_blocks, rows_of

_VALUES_IN_CACHE = 40_000  # so many terms of a product are formed together


@dataclass(frozen=True, eq=False)
class _Group:
    """Elements whose geometric stiffness is the sum of their terms, each times one force.

    Attributes:
        nodes: (elements, corners).
        slots: the pattern's block for each pair of an element's nodes.
        terms: (elements, forces, n, n). For shells n counts the corners, as one matrix serves all
            three translations. For beams and links it counts six for each corner.
        forces: (elements × forces, dofs) from the prestress to the forces.
    """

    nodes: Indices
    slots: Indices
    terms: Array
    forces: sparse.csr_array

    def read(self, prestress: Array) -> Array:
        """Return (elements, forces, cases) the forces under displacements (cases, dofs)."""
        return (self.forces @ prestress.T).reshape(*self.terms.shape[:2], -1)

    def combine(self, forces: Array) -> Array:
        """Return (elements, n², cases) the matrices under forces (elements, forces, cases)."""
        return self.terms.reshape(*self.terms.shape[:2], -1).transpose(0, 2, 1) @ forces

    def multiply(self, forces: Array, vectors: Array) -> Array:
        """Return (elements × n, cases) each beam's or link's matrix times its part of a vector.

        Each case has its own `forces` (elements, forces, cases) and `vectors` (`dofs`, cases).
        """
        elements, force_count, width, _ = self.terms.shape
        count = vectors.shape[1]
        products = np.empty((elements, width, count))
        at_once = max(1, _VALUES_IN_CACHE // (force_count * width * count))
        for first in range(0, elements, at_once):
            here = slice(first, first + at_once)
            local = vectors.take(self.places[here], axis=0)
            by_term = self.terms[here].reshape(len(local), -1, width) @ local
            by_term = by_term.reshape(len(local), force_count, width, count)
            np.einsum("ekic,ekc->eic", by_term, forces[here], out=products[here])
        return products.reshape(-1, count)

    def gradients(self, modes: Array) -> Array:
        """Return (dofs, modes) the group's share of g, from modes (nodes, 6 or 3, modes)."""
        elements, force_count, width, _ = self.terms.shape
        count = modes.shape[-1]
        local = modes[self.nodes].reshape(elements, width, -1, count)
        outer = np.einsum("eaim,ebim->eabm", local, local).reshape(elements, -1, count)
        per_force = self.terms.reshape(elements, force_count, -1) @ outer
        return self.forces.T @ per_force.reshape(-1, count)

    @cached_property
    def dofs(self) -> Indices:
        """The positions in the flat displacement vector that any element uses, in rising order."""
        return dofs_of(np.unique(self.nodes)).ravel()

    @cached_property
    def places(self) -> Indices:
        """(elements, 6 × corners) where each element's degrees of freedom lie among `dofs`."""
        return np.searchsorted(self.dofs, dofs_of(self.nodes).reshape(len(self.nodes), -1))


class GeometricStiffness:
    """Kg(u) of one model. Displacements and modes are flat: (cases, dofs).

    With `straight_beams`, a beam's axial force acts only on the turn of the line between its nodes.
    """

    def __init__(
        self,
        model: Model,
        pattern: Pattern,
        shell_batches: list[Batch[shell.ShellKernel]],
        beam_batches: list[Batch[beam.BeamKernel]],
        stiffness: sparse.bsr_array,
        elimination: Elimination | None,
        *,
        straight_beams: bool = False,
    ) -> None:
        self._model = model
        self._pattern = pattern
        self._beam_batches = beam_batches
        self._shells = [
            _shell_group(model, batch, slots)
            for batch, slots in zip(shell_batches, pattern.slots, strict=False)
        ]
        self._frames: list[_Group] = []  # the beams, then the rigid links
        if beam_batches:
            (batch,) = beam_batches
            self._beam_terms = _chord_terms(batch) if straight_beams else _beam_terms(model, batch)
            slots = pattern.slots[len(shell_batches)]
            self._frames.append(_beam_group(model, batch, slots, self._beam_terms))
        if len(model.rigid_links):
            assert elimination is not None
            self._link_forces = _link_forces(model, elimination)
            self._frames.append(_link_group(model, pattern, stiffness, self._link_forces))

    def matrix(self, prestress: Array, loading: AppliedLoads | None = None) -> sparse.bsr_array:
        """Return (dofs, dofs) Kg for displacements (dofs,).

        `loading` adds what displacements alone cannot tell: loads between a beam's ends, and on a
        link's follower.
        """
        blocks = np.zeros((len(self._pattern.rows), 6, 6))
        blocks[:, [0, 1, 2], [0, 1, 2]] = self._shell_values(prestress[None])
        matrices = [group.combine(group.read(prestress[None]))[..., 0] for group in self._frames]
        if loading is not None and loading.beams is not None:
            matrices[0] += self._from_line_loads(loading.beams)
        if loading is not None and len(self._model.rigid_links):
            on_followers = self._link_forces @ loading.nodal.ravel()
            matrices[-1] -= self._frames[-1].combine(on_followers.reshape(-1, 3, 1))[..., 0]
        for group, matrix in zip(self._frames, matrices, strict=True):
            used, slots = np.unique(group.slots, return_inverse=True)
            sums = _adder(slots, len(used)) @ node_blocks(matrix, group.nodes.shape[1])
            blocks[used] += sums.reshape(-1, 6, 6)
        return self._pattern.matrix(blocks)

    def products(self, prestress: Array) -> Callable[[Array, Indices], Array]:
        """Return a function that multiplies vectors (n, dofs), each by the Kg of its case (n,)."""
        pattern = self._pattern
        node_count = pattern.node_count
        layout = (pattern.columns.astype(np.int32), pattern.starts.astype(np.int32))
        of_shells = [
            sparse.csr_array((values.copy(), *layout), (node_count, node_count))
            for values in self._shell_values(prestress).T
        ]
        frames = [
            (group, group.read(prestress), _adder(group.places, len(group.dofs)))
            for group in self._frames
        ]

        def multiply(vectors: Array, cases: Indices) -> Array:
            totals = np.zeros(vectors.shape)
            for case, vector, total in zip(cases, vectors, totals, strict=True):
                total.reshape(-1, 6)[:, :3] = of_shells[case] @ vector.reshape(-1, 6)[:, :3]
            for group, forces, adder in frames:
                own = vectors.take(group.dofs, axis=1)
                products = group.multiply(forces.take(cases, axis=2), np.ascontiguousarray(own.T))
                totals[:, group.dofs] += (adder @ products).T
            return totals

        return multiply

    def gradients(self, modes: Array) -> Array:
        """Return (modes, dofs) the vectors g with g·u = φᵀ Kg(u) φ."""
        total = np.zeros(modes.shape[::-1])
        by_node = np.ascontiguousarray(modes.T).reshape(-1, 6, len(modes))
        for group in self._shells:
            total += group.gradients(by_node[:, :3])
        for group in self._frames:
            total += group.gradients(by_node)
        return total.T

    def _shell_values(self, prestress: Array) -> Array:
        """Return (blocks, cases) the value that each block has on its three translations."""
        values = np.zeros((len(self._pattern.rows), len(prestress)))
        for group in self._shells:
            matrices = group.combine(group.read(prestress))
            values += _adder(group.slots, len(values)) @ matrices.reshape(-1, len(prestress))
        return values

    def _from_line_loads(self, loads: BeamLoads) -> Array:
        """Return (beams, 144) Kg from the forces that line loads cause, and from their height.

        That height is above the shear centre, for the loads on the origin and for the weight.
        """
        (batch,) = self._beam_batches
        forces = loads.forces(beam_stability.STATIONS).reshape(-1, 1, 36)
        from_forces = (forces @ self._beam_terms[batch.kinds])[:, 0]

        shear_centres = beam.in_space(batch.kernel.shear_centres[batch.kinds])
        mass_centres = beam.in_space(batch.kernel.mass_centres[batch.kinds])
        on_origin = np.stack([1 - beam.STATIONS, beam.STATIONS], axis=1) @ loads.on_origin
        of_weight = beam_stability.arm_stiffness(
            -loads.on_mass_centre, mass_centres - shear_centres
        )
        per_length = beam_stability.arm_stiffness(-on_origin, -shear_centres[:, None])
        per_length += of_weight[:, None]
        motion, _ = beam.fields(batch.kernel)
        turns = motion[batch.kinds, :, 3:]
        at_points = turns.swapaxes(-1, -2) @ per_length @ turns
        from_height = np.einsum("e,p,epij->eij", loads.lengths, beam.WEIGHTS, at_points)
        return from_forces + from_height.reshape(-1, 144)


def _adder(targets: Indices, size: int) -> sparse.csc_array:
    """Return the matrix that sums row i of what it multiplies into row `targets[i]`."""
    count = targets.size
    return sparse.csc_array(
        (np.ones(count), targets.ravel(), np.arange(count + 1)), shape=(size, count)
    )


def _shell_group(model: Model, batch: Batch[shell.ShellKernel], slots: Indices) -> _Group:
    """Return the shells, whose forces are Nx, Ny and Nxy at each Gauss point."""
    membrane_rows = np.array([laminate.stiffness[:3] for laminate in model.laminates])
    rows = membrane_rows[batch.sections, None] @ batch.kernel.strains
    terms = shell.geometric_terms(batch.kernel)
    terms = terms.reshape(len(terms), -1, *terms.shape[-2:])
    forces = batch.operator(rows, 6 * len(model.nodes))
    return _Group(batch.nodes, slots, terms[batch.kinds], forces)


def _beam_terms(model: Model, batch: Batch[beam.BeamKernel]) -> Array:
    """Return (kinds, 36, 144) Kg per unit section force at each of `beam_stability.STATIONS`."""
    third_moments = np.array([section.third_moments for section in model.beam_sections])
    return beam_stability.terms(batch.kernel, third_moments[batch.sections]).reshape(-1, 36, 144)


def _chord_terms(batch: Batch[beam.BeamKernel]) -> Array:
    """Return the same for beams that stay straight, as a taut string does between two beads."""
    along = batch.kernel.axes[:, 0]
    sideways = np.eye(3) - along[:, :, None] * along[:, None, :]
    string = np.zeros((len(along), 2, 6, 2, 6))
    string[:, :, :3, :, :3] = np.einsum("ab,eij->eaibj", [[1, -1], [-1, 1]], sideways)
    count = len(beam_stability.STATIONS)
    terms = np.zeros((len(along), count, 6, 144))
    terms[:, :, 0] = string.reshape(-1, 1, 144) / (count * batch.kernel.lengths[:, None, None])
    return terms.reshape(-1, 36, 144)


def _beam_group(
    model: Model, batch: Batch[beam.BeamKernel], slots: Indices, by_station: Array
) -> _Group:
    """Return the beams, whose forces are those at the first end; the others follow from them."""
    kernel = batch.kernel
    x = (kernel.lengths[:, None] * beam_stability.STATIONS)[..., None, None]
    from_first_end = (np.eye(6) + x * beam.GRADIENT).reshape(-1, 36, 6)
    terms = (from_first_end.transpose(0, 2, 1) @ by_station).reshape(-1, 6, 12, 12)
    acting = terms.any(axis=(0, 2, 3))  # on straight beams, only the axial force
    forces = batch.operator(kernel.forces[:, 0, acting], 6 * len(model.nodes))
    return _Group(batch.nodes, slots, terms[:, acting][batch.kinds], forces)


def _link_forces(model: Model, elimination: Elimination) -> sparse.csr_array:
    """Return (links × 3, dofs) the map from out-of-balance forces to those on the followers."""
    translations = dofs_of(model.rigid_links[:, 1])[:, :3]
    carried = _adder(translations, 6 * len(model.nodes)).T
    total = carried
    while carried.nnz:  # a follower also carries whatever follows it
        carried = carried @ elimination.direct.T
        total = total + carried
    return total.tocsr()


def _link_group(
    model: Model, pattern: Pattern, stiffness: sparse.bsr_array, link_forces: sparse.csr_array
) -> _Group:
    """Return the rigid links, which stiffen the leader's rotations by the force on the follower."""
    leaders, followers = model.rigid_links.T
    arms = model.nodes[followers] - model.nodes[leaders]
    terms = np.zeros((len(leaders), 3, 6, 6))
    terms[..., 3:, 3:] = beam_stability.arm_stiffness(np.eye(3), arms[:, None])
    carried = np.bincount(link_forces.indices // 6, minlength=len(model.nodes)) > 0
    forces = link_forces @ rows_of(stiffness, carried)
    return _Group(leaders[:, None], pattern.diagonal[leaders], terms, forces)
