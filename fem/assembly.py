"""A model's stiffness, built once, and the linear operators that lead to and from its displacements.

Operators are sparse matrices on the flat displacement vector (node by node, six values each), so they compose with any
interpolation and transpose for adjoint sensitivities. Their rows run element by element. Shell strains are those of
`laminate`, in each element's material axes; beam forces are those of `sections`.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from hullproof.fem import batches
from hullproof.fem.arrays import Array, Indices
from hullproof.fem.cache import Recent, digest
from hullproof.fem.constraints import eliminate, spring_matrices
from hullproof.fem.elements import beam, shell
from hullproof.fem.extrapolation import CornerFit
from hullproof.fem.geometric import GeometricStiffness
from hullproof.fem.model import Model, shaped
from hullproof.fem.ordering import Ordering, couplings, ordering_of
from hullproof.fem.pattern import pattern_of
from hullproof.fem.stiffeners import weld
from hullproof.fem.system import System
from hullproof.fem.validation import check_model


class Assembly:
    """The elements of a model, computed and summed. `factorise` adds supports, as often as needed.

    The model is always checked for faults that stop an analysis. `survey=False` skips the comparison of neighbours
    (unjoined nodes, doubled elements, mixed normals, folds), for a mesh that is known to be good.

    A model with the same connections as a recent one takes over its pattern, its order of elimination and, under the
    same supports, its symbolic factorisation.

    The batches, `pattern`, `couplings`, `elimination`, `ordering`, `corner_fit` and `geometric` serve the solver's own
    modules, and may change.
    """

    def __init__(self, model: Model, *, survey: bool = True) -> None:
        check_model(model, survey=survey)
        self.model = model
        self.size = 6 * len(model.nodes)
        self.elimination = eliminate(model)
        beams, arms = weld(model)
        self.shell_batches = [
            batches.shell_batch(model, of, arms) for of in (model.quads, model.triangles) if len(of)
        ]
        self.beam_batches = [batches.beam_batch(model, beams)] if len(beams) else []

        groups = [batch.nodes for batch in self._batches]
        parts = [
            (group, batch.kernel.stiffness, batch.kinds)
            for group, batch in enumerate(self._batches)
        ]
        if len(model.springs):
            joined = model.springs.nodes[:, 1] >= 0
            ends = model.springs.nodes[~joined, :1], model.springs.nodes[joined]
            for nodes, matrices in zip(ends, spring_matrices(model), strict=True):
                parts.append((len(groups), matrices, np.arange(len(nodes))))
                groups.append(nodes)
        self.pattern = pattern_of(len(model.nodes), groups)
        self.couplings = couplings(
            len(model.nodes), [(groups[group], of, kinds) for group, of, kinds in parts]
        )
        self.stiffness: sparse.bsr_array = self.pattern.matrix(self.pattern.blocks(parts))
        self._fits: Recent[CornerFit] = Recent(count=1000, room=2 * model.shell_count)

    def factorise(self, held: ArrayLike | None = None) -> System:
        """The system with `held` (nodes, 6) supported; by default, with the model's own supports."""
        return System(
            self,
            self.model.held if held is None else shaped("held", held, self.model.held.shape, bool),
        )

    @cached_property
    def ordering(self) -> Ordering:
        """Shared by every set of supports."""
        return ordering_of(self.model, self.pattern, self.elimination, self.couplings)

    def corner_fit(self, shells: Indices) -> CornerFit:
        """Shared by every load case."""
        return self._fits.get(digest(shells), len(shells), lambda: CornerFit(self, shells))

    @cached_property
    def centre_strains(self) -> sparse.csr_array:
        """(shells × 8, dofs) generalised strains at the centre of each shell."""
        return self._shell_operator(lambda kernel: kernel.centre_strains)

    @cached_property
    def gauss_strains(self) -> sparse.csr_array:
        """(points × 8, dofs) strains at the Gauss points: four per quad, then three per triangle, corner by corner."""
        return self._shell_operator(lambda kernel: kernel.strains)

    @cached_property
    def gauss_areas(self) -> Array:
        """(points,) the area that each Gauss point stands for."""
        return np.concatenate(
            [np.zeros(0), *(b.kernel.areas[b.kinds].ravel() for b in self.shell_batches)]
        )

    @cached_property
    def beam_forces(self) -> sparse.csr_array:
        """(beams × 2 × 6, dofs) section forces at both ends, linear between them. Line loads are not included."""
        return self._stack(
            [batch.operator(batch.kernel.forces, self.size) for batch in self.beam_batches]
        )

    @cached_property
    def pressure_loads(self) -> sparse.csc_array:
        """(dofs, shells) consistent nodal loads per unit pressure, which is positive along the element's normal."""

        def forces(kernel: shell.ShellKernel) -> Array:
            nodal = np.zeros((len(kernel.areas), kernel.shapes.shape[1], 6))
            nodal[..., :3] = kernel.shapes.T @ kernel.vector_areas
            return nodal.reshape(len(nodal), -1)

        return self._shell_operator(forces).T

    @cached_property
    def shell_areas(self) -> Array:
        """(shells,)"""
        return np.concatenate(
            [np.zeros(0), *(b.kernel.areas.sum(axis=1)[b.kinds] for b in self.shell_batches)]
        )

    @cached_property
    def shell_axes(self) -> Array:
        """(shells, 3, 3) rows are each shell's material x, y and normal."""
        return np.concatenate(
            [np.zeros((0, 3, 3)), *(b.kernel.axes[b.kinds] for b in self.shell_batches)]
        )

    @cached_property
    def beam_lengths(self) -> Array:
        """(beams,) between the end sections, offsets included."""
        return np.concatenate(
            [np.zeros(0), *(b.kernel.lengths[b.kinds] for b in self.beam_batches)]
        )

    @cached_property
    def beam_axes(self) -> Array:
        """(beams, 3, 3) rows are each beam's local x, y and z."""
        return np.concatenate(
            [np.zeros((0, 3, 3)), *(b.kernel.axes[b.kinds] for b in self.beam_batches)]
        )

    @cached_property
    def element_masses(self) -> Array:
        """(elements,) shells, then beams."""
        model = self.model
        per_area = np.array([laminate.mass_per_area for laminate in model.laminates])[
            model.shell_sections
        ]
        per_length = np.array([section.mass_per_length for section in model.beam_sections])[
            model.beams.section
        ]
        return np.concatenate([per_area * self.shell_areas, per_length * self.beam_lengths])

    @property
    def mass(self) -> float:
        """The whole model's mass, point masses included."""
        return float(self.element_masses.sum() + self.model.point_masses.sum())

    @cached_property
    def mass_matrix(self) -> sparse.bsr_array:
        """(dofs, dofs) consistent mass, with rotary inertia."""
        moments = np.array([laminate.mass_moments for laminate in self.model.laminates])
        inertias = np.array(
            [(s.mass_per_length, *s.rotary_inertia) for s in self.model.beam_sections]
        )
        matrices = [
            shell.mass(batch.kernel, moments[batch.sections]) for batch in self.shell_batches
        ]
        matrices += [
            beam.mass(batch.kernel, inertias[batch.sections]) for batch in self.beam_batches
        ]
        kinds: list[Indices] = [batch.kinds for batch in self._batches]
        blocks = self.pattern.blocks(list(zip(range(len(kinds)), matrices, kinds, strict=True)))
        blocks[self.pattern.diagonal[:, None], [0, 1, 2], [0, 1, 2]] += self.model.point_masses[
            :, None
        ]
        return self.pattern.matrix(blocks)

    @cached_property
    def geometric(self) -> GeometricStiffness:
        return GeometricStiffness(self)

    @property
    def _batches(self) -> list[batches.Batch]:
        return [*self.shell_batches, *self.beam_batches]

    def _shell_operator(self, rows: Callable[[shell.ShellKernel], Array]) -> sparse.csr_array:
        return self._stack(
            [batch.operator(rows(batch.kernel), self.size) for batch in self.shell_batches]
        )

    def _stack(self, operators: list[sparse.csr_array]) -> sparse.csr_array:
        if len(operators) == 1:
            return operators[0]
        return (
            sparse.vstack(operators, format="csr")
            if operators
            else sparse.csr_array((0, self.size))
        )
