"""A model's stiffness, built once, and the linear operators to and from its displacements.

Operators are sparse matrices on the flat displacement vector (node by node, six values each), so
they compose with any interpolation and transpose for adjoint sensitivities. Their rows run element
by element. Shell strains are those of `laminate`, in each element's material axes; beam forces are
those of `sections`.
"""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from hullproof.fem.arrays import Array, Indices
from hullproof.fem.batches import Batch, beam_batch, shell_batch
from hullproof.fem.cache import Recent, digest
from hullproof.fem.constraints import eliminate, spring_groups
from hullproof.fem.elements import beam, shell
from hullproof.fem.extrapolation import CornerFit
from hullproof.fem.geometric import GeometricStiffness
from hullproof.fem.model import Model
from hullproof.fem.ordering import Ordering, couplings, ordering_of
from hullproof.fem.pattern import ElementMatrices, pattern_of
from hullproof.fem.stiffeners import weld
from hullproof.fem.validation import check_model

# The corner fits that are kept may number this many, and cover every shell twice.
_MOST_FITS = 1000


class ModelOperators:
    """All of an `Assembly` that does not depend on the supports.

    The batches, `pattern`, `couplings`, `elimination`, `ordering`, `corner_fit` and `geometric`
    serve the solver's own modules, and may change.

    Attributes:
        size: the number of degrees of freedom, six for each node.
        stiffness: (dofs, dofs) with no supports, links or constraints.
    """

    _straight_beams = False  # as `GeometricStiffness` takes it

    def __init__(
        self, model: Model, *, survey: bool = True, joined: Sequence[Indices] = ()
    ) -> None:
        check_model(model, survey=survey)
        self.model = model
        self.size = 6 * len(model.nodes)
        self.elimination = eliminate(model)
        beams, stiffener_arms = weld(model)
        self.shell_batches = [
            shell_batch(model, shells, stiffener_arms)
            for shells in (model.quads, model.triangles)
            if len(shells)
        ]
        self.beam_batches = [beam_batch(model, beams)] if len(beams) else []

        batches: list[Batch] = [*self.shell_batches, *self.beam_batches]
        groups = [batch.with_matrices(batch.kernel.stiffness) for batch in batches]
        groups += spring_groups(model)
        tables = [*(group.nodes for group in groups), *(nodes[None] for nodes in joined)]
        self.pattern = pattern_of(len(model.nodes), tables)
        self.couplings = couplings(len(model.nodes), groups)
        self.stiffness: sparse.bsr_array = self.pattern.matrix(self.pattern.blocks(groups))
        self._fits: Recent[CornerFit] = Recent(count=_MOST_FITS, room=2 * model.shell_count)

    @cached_property
    def ordering(self) -> Ordering:
        """The order of elimination, which every set of supports shares."""
        return ordering_of(self.model, self.pattern, self.elimination, self.couplings)

    def corner_fit(self, shells: Indices) -> CornerFit:
        """Return the extrapolation to the corners of these shells, which every load case shares."""

        def fit() -> CornerFit:
            return CornerFit(self.model, self.shell_batches, self.shell_axes, shells)

        return self._fits.get(digest(shells), len(shells), fit)

    @cached_property
    def centre_strains(self) -> sparse.csr_array:
        """(shells × 8, dofs) generalised strains at the centre of each shell."""
        return self._shell_operator(lambda kernel: kernel.centre_strains)

    @cached_property
    def gauss_strains(self) -> sparse.csr_array:
        """(points × 8, dofs) strains at the Gauss points.

        There are four per quad, then three per triangle, corner by corner.
        """
        return self._shell_operator(lambda kernel: kernel.strains)

    @cached_property
    def gauss_areas(self) -> Array:
        """(points,) the area that each Gauss point stands for."""
        areas = [batch.kernel.areas[batch.kinds].ravel() for batch in self.shell_batches]
        return np.concatenate([np.zeros(0), *areas])

    @cached_property
    def beam_forces(self) -> sparse.csr_array:
        """(beams × 2 × 6, dofs) section forces at both ends, linear between them.

        Line loads are not included.
        """
        return self._stack(
            [batch.operator(batch.kernel.forces, self.size) for batch in self.beam_batches]
        )

    @cached_property
    def pressure_loads(self) -> sparse.csc_array:
        """(dofs, shells) consistent nodal loads per unit pressure along the element's normal."""
        return self._shell_operator(shell.pressure_loads).T

    @cached_property
    def shell_areas(self) -> Array:
        """(shells,) the area of each shell."""
        areas = [batch.kernel.areas.sum(axis=1)[batch.kinds] for batch in self.shell_batches]
        return np.concatenate([np.zeros(0), *areas])

    @cached_property
    def shell_axes(self) -> Array:
        """(shells, 3, 3) rows are each shell's material x, y and normal."""
        axes = [batch.kernel.axes[batch.kinds] for batch in self.shell_batches]
        return np.concatenate([np.zeros((0, 3, 3)), *axes])

    @cached_property
    def beam_lengths(self) -> Array:
        """(beams,) the length between the end sections, offsets included."""
        lengths = [batch.kernel.lengths[batch.kinds] for batch in self.beam_batches]
        return np.concatenate([np.zeros(0), *lengths])

    @cached_property
    def beam_axes(self) -> Array:
        """(beams, 3, 3) rows are each beam's local x, y and z."""
        axes = [batch.kernel.axes[batch.kinds] for batch in self.beam_batches]
        return np.concatenate([np.zeros((0, 3, 3)), *axes])

    @cached_property
    def element_masses(self) -> Array:
        """(elements,) the mass of each shell, then of each beam."""
        model = self.model
        per_area = np.array([laminate.mass_per_area for laminate in model.laminates])
        per_length = np.array([section.mass_per_length for section in model.beam_sections])
        shells = per_area[model.shell_sections] * self.shell_areas
        beams = per_length[model.beams.section] * self.beam_lengths
        return np.concatenate([shells, beams])

    @property
    def mass(self) -> float:
        """The whole model's mass, point masses included."""
        return float(self.element_masses.sum() + self.model.point_masses.sum())

    @cached_property
    def mass_matrix(self) -> sparse.bsr_array:
        """(dofs, dofs) consistent mass, with rotary inertia."""
        model = self.model
        moments = np.array([laminate.mass_moments for laminate in model.laminates])
        inertias = np.array(
            [(section.mass_per_length, *section.rotary_inertia) for section in model.beam_sections]
        )
        groups: list[ElementMatrices] = []
        for shells in self.shell_batches:
            groups.append(shells.with_matrices(shell.mass(shells.kernel, moments[shells.sections])))
        for beams in self.beam_batches:
            groups.append(beams.with_matrices(beam.mass(beams.kernel, inertias[beams.sections])))
        blocks = self.pattern.blocks(groups)
        on_diagonal = self.pattern.diagonal[:, None]
        blocks[on_diagonal, [0, 1, 2], [0, 1, 2]] += model.point_masses[:, None]
        return self.pattern.matrix(blocks)

    @cached_property
    def geometric(self) -> GeometricStiffness:
        """The geometric stiffness, as a function of the prestress."""
        return GeometricStiffness(
            self.model,
            self.pattern,
            self.shell_batches,
            self.beam_batches,
            self.stiffness,
            self.elimination,
            straight_beams=self._straight_beams,
        )

    def _shell_operator(self, rows: Callable[[shell.ShellKernel], Array]) -> sparse.csr_array:
        """Return the operator on all shells that has these `rows` (kinds, ..., dofs) in each."""
        return self._stack(
            [batch.operator(rows(batch.kernel), self.size) for batch in self.shell_batches]
        )

    def _stack(self, operators: list[sparse.csr_array]) -> sparse.csr_array:
        if not operators:
            return sparse.csr_array((0, self.size))
        if len(operators) == 1:
            return operators[0]
        return sparse.vstack(operators, format="csr")
