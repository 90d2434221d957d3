"""The strains and forces at the centres of a fine mesh's elements, in every state.

The shells here are those of plating, floors, brackets and bulkheads. Those of hats count as their
beams. Outside a solution's window all values are zero.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from hullproof.app.analysis.by_mesh import extents
from hullproof.app.analysis.solution import EVERYWHERE, Solution
from hullproof.fem.arrays import Array, Indices
from hullproof.meshing.bulkhead_gauges import bulkhead_slopes
from hullproof.meshing.gauges import Gauges
from hullproof.meshing.mesh import Mesh
from hullproof.meshing.plate_gauges import plate_slopes

# Of a shell's eight generalised strains, six are in its plane and two are transverse shears.
IN_PLANE = np.arange(6)
TRANSVERSE = np.array([6, 7])


@dataclass(frozen=True, eq=False)
class ElementValues:
    """Forces are those of whole members, even where half of one lies in the mirror image."""

    solution: Solution

    @property
    def mesh(self) -> Mesh:
        return self.solution.mesh

    @property
    def columns(self) -> Array:
        """(dofs, states) the displacements, as the sparse operators take them."""
        return self.solution.columns

    @property
    def is_whole(self) -> bool:
        return self.solution.window == EVERYWHERE

    def _shell_corner_extents(self) -> Array:
        x = self.mesh.model.nodes[self.mesh.corners[: len(self.sections)], 0]
        return np.column_stack([x.min(axis=1), x.max(axis=1)])

    def shell_extents(self) -> Array:
        """Return (shells, 2) the extent of all that each one's values are read from."""
        found = self._shell_corner_extents()
        count = self.mesh.plating_quads
        found[:count] = extents.joined(found[:count], extents.through(self._slopes[0], found))
        return found

    def beam_extents(self) -> Array:
        """Return (beams, 2) likewise."""
        return extents.through(self.force_operator, extents.of_dofs(self.mesh), rows_each=6)

    def known(self, name: str, extents_of: Callable[[], Array]) -> Indices:
        """Return the rows that lie in the window, of extents that are kept under this name."""
        kept = self.solution.once(("extents", name), extents_of)
        return np.flatnonzero(extents.are_within(kept, self.solution.window))

    @cached_property
    def known_shells(self) -> Indices:
        return self.known("shells", self._shell_corner_extents)

    @cached_property
    def known_beams(self) -> Indices:
        if self.is_whole:
            return np.arange(self.mesh.beam_count)
        return self.known("beams", self.beam_extents)

    def gauges(self, name: str, make: Callable[[], Gauges], on: Callable[[], Array]) -> Gauges:
        """Return those of the mesh's gauges that lie in the window. `on` gives their elements'."""
        every = self.solution.once(name, make)
        if self.is_whole:
            return every
        return every.some(self.known(name, lambda: extents.through(every.weights, on())))

    def _everywhere(self, known: Array, rows: Indices, count: int) -> Array:
        """Return values for `count` elements, from those at these rows."""
        if len(rows) == count:
            return known
        values = np.zeros((count, *known.shape[1:]))
        values[rows] = known
        return values

    @cached_property
    def sections(self) -> Indices:
        """(shells,) index into the mesh's sections."""
        return self.mesh.model.shell_sections[: self.mesh.plated_shells]

    def strain_rows(self, shells: Indices, components: Indices) -> sparse.csr_array:
        """Return (shells × components, dofs) the operator for these strains of these shells."""
        return self.solution.assembly.centre_strains[(8 * shells[:, None] + components).ravel()]

    @cached_property
    def strains(self) -> Array:
        """(shells, 6, states) membrane strains and curvatures."""
        shells = self.known_shells
        known = (self.strain_rows(shells, IN_PLANE) @ self.columns).reshape(len(shells), 6, -1)
        return self._everywhere(known, shells, len(self.sections))

    @cached_property
    def _whole_stiffness(self) -> Array:
        return np.array([section.whole.stiffness for section in self.mesh.sections])

    @cached_property
    def stiffness(self) -> Array:
        """(shells, 6, 6) the ABD matrix of each."""
        return self._whole_stiffness[:, :6, :6][self.sections]

    @property
    def full_stiffness(self) -> Array:
        """(shells, 8, 8) the same with the transverse shear."""
        return self._whole_stiffness[self.sections]

    def shear_stiffness(self, shells: Indices) -> Array:
        """Return (shells, 2, 2)."""
        return self._whole_stiffness[:, 6:, 6:][self.sections[shells]]

    def resultants(self, shells: Indices, components: slice) -> Array:
        """Return (shells, 3, states) the membrane forces or the moments, of six in all."""
        stiffness = self._whole_stiffness[:, components, :6][self.sections[shells]]
        is_a_run = len(shells) and shells[-1] - shells[0] + 1 == len(shells)
        return stiffness @ self.strains[slice(shells[0], shells[-1] + 1) if is_a_run else shells]

    @cached_property
    def modelled_areas(self) -> Array:
        """(shells,) each one's area, times the share of its member that is in the model."""
        shares = np.array([section.share for section in self.mesh.sections])
        return self.solution.assembly.shell_areas[: len(self.sections)] * shares[self.sections]

    @cached_property
    def _pressed(self) -> Indices:
        """The shells whose moments have slopes: the plating's quads, and those of bulkheads."""
        return np.append(np.arange(self.mesh.plating_quads), self.mesh.bulkhead_shells)

    @cached_property
    def _sheared_by_strain(self) -> Indices:
        """Those whose shear force comes from their own strain."""
        mesh = self.mesh
        by_section = np.array([bool(mesh.hats or plating.core) for plating in mesh.platings])
        shells = np.concatenate([mesh.plating_shells, mesh.bulkhead_shells])
        return shells[by_section[self.sections[shells]]]

    @property
    def _all_slopes(self) -> Sequence[sparse.csr_array]:
        """The derivatives along x and along y, among the shells that are `_pressed`."""

        def joined() -> list[sparse.csr_array]:
            pairs = zip(self._slopes, bulkhead_slopes(self.mesh), strict=True)
            return [sparse.block_diag(pair, format="csr") for pair in pairs]

        return self.solution.once("all slopes", joined) if self.mesh.bulkheads else self._slopes

    @property
    def _slopes(self) -> tuple[sparse.csr_array, sparse.csr_array]:
        return self.solution.once("slopes", lambda: plate_slopes(self.mesh))

    @cached_property
    def shear_forces(self) -> Array:
        """(shells, 2, states) transverse, in the plating alone.

        Beside a beam, a solid element is made to follow the beam's shear, so its own strain is no
        guide. Its force comes from the slopes of the moments. A sandwich shears far more than any
        beam, and its own strain is the steadier. A solid triangle, at the tip of a field, has none.
        """
        known = np.flatnonzero(np.isin(self._pressed, self.known_shells, assume_unique=True))
        shells = self._pressed[known]
        own = np.intersect1d(self._sheared_by_strain, self.known_shells, assume_unique=True)
        forces = np.zeros((len(self.sections), 2, self.columns.shape[1]))
        if not np.isin(shells, own).all():
            along, across = (s if self.is_whole else s[known][:, known] for s in self._all_slopes)
            moments = self.resultants(shells, slice(3, 6))
            about_y, about_x, twisting = np.ascontiguousarray(moments.transpose(1, 0, 2))
            forces[shells, 0] = along @ about_y + across @ twisting
            forces[shells, 1] = along @ twisting + across @ about_x
        if len(own):
            strains = self.strain_rows(own, TRANSVERSE) @ self.columns
            forces[own] = self.shear_stiffness(own) @ strains.reshape(len(own), 2, -1)
        return forces

    def by_strains(self, by_shear_forces: Array) -> Array:
        """Return (shells, 8, n) gradients by the strains, from (shells, 2, n) by the forces."""
        pressed = self._pressed
        own = self._sheared_by_strain
        gradient = np.zeros((len(self.sections), 8, by_shear_forces.shape[2]))
        gradient[own, 6:] = self.shear_stiffness(own) @ by_shear_forces[own]
        of_slopes = by_shear_forces[pressed]
        of_slopes[np.isin(pressed, own)] = 0.0
        if of_slopes.any():
            along, across = (slope.T for slope in self._all_slopes)
            by_x = of_slopes[:, 0]
            by_y = of_slopes[:, 1]
            by_moments = np.stack(
                [along @ by_x, across @ by_y, across @ by_x + along @ by_y], axis=1
            )
            gradient[pressed, :6] = self.stiffness[pressed, :, 3:] @ by_moments
        return gradient

    def _force_operator(self) -> sparse.csr_array:
        mesh = self.mesh
        assembly = self.solution.assembly
        if mesh.hats:
            return mesh.hats.forces @ assembly.centre_strains[8 * mesh.plating_quads :]
        rows = np.arange(12 * mesh.beam_count).reshape(-1, 2, 6)
        weights = np.repeat(0.5 / mesh.beam_shares, 12)
        mean_of_both_ends = sparse.csr_array(
            (weights, rows.transpose(0, 2, 1).ravel(), np.arange(0, rows.size + 1, 2)),
            shape=(6 * mesh.beam_count, rows.size),
        )
        return mean_of_both_ends @ assembly.beam_forces

    @property
    def force_operator(self) -> sparse.csr_array:
        """(beams × 6, dofs) the section forces at the middle of each beam."""
        return self.solution.once("force operator", self._force_operator)

    def middle_forces(self) -> Array:
        """Return (beams, 6, states) the section forces at the middle of each beam."""
        beams = self.known_beams
        operator = self.force_operator
        if not self.is_whole:
            operator = operator[(6 * beams[:, None] + np.arange(6)).ravel()]
        known = (operator @ self.columns).reshape(len(beams), 6, self.columns.shape[1])
        return self._everywhere(known, beams, self.mesh.beam_count)

    def end_forces(self, beams: Indices, states: Indices | None = None) -> Array:
        """Return (beams, 2, 6, states) at both ends, on the share that is in the model.

        With `states`, each beam is in its own, and there is no last axis.
        """
        rows = (12 * beams[:, None] + np.arange(12)).ravel()
        operator = self.solution.assembly.beam_forces[rows]
        if states is None:
            return (operator @ self.columns).reshape(len(beams), 2, 6, self.columns.shape[1])
        row = np.repeat(np.arange(len(rows)), np.diff(operator.indptr))
        terms = operator.data * self.columns[operator.indices, states[row // 12]]
        return np.bincount(row, terms, len(rows)).astype(float).reshape(len(beams), 2, 6)
