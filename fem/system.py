"""A supported, factorised model: any number of load cases for the price of one factorisation.

A singular matrix may survive Cholesky on round-off, so every factorisation is probed. One solve
with a random load brings out the softest mode; if that mode stores no more energy than round-off
would, the model is a mechanism, whether or not a real load excites it. Energy is measured against
each node's own stiffness, so units and axes do not matter.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import ceil
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from hullproof.fem import cholesky
from hullproof.fem.arrays import Array, Indices, Mask, dofs_of
from hullproof.fem.constraints import name_dof
from hullproof.fem.errors import ModelError, SingularModelError
from hullproof.fem.lanczos import random_forces
from hullproof.fem.operators import ModelOperators
from hullproof.fem.partial_factor import partial_solver
from hullproof.fem.pattern import node_blocks, rows_of

# The least energy of the softest mode in a sound model. A mechanism shows about 1e-16, and a plate
# 10,000 times as wide as thick 1e-10. Near the limit two digits are left.
_SOFTEST = 1e-14
# Where Cholesky fails, one of these shares of each node's stiffness is added to let it through, to
# find out what moves.
_SHIFTS = (1e-13, 1e-10, 1e-7)
# Cases times degrees of freedom that are solved together. A solve holds four copies of them.
_VALUES_AT_ONCE = 6_000_000
# However large the model, so many cases may be solved together.
_FEWEST_CASES = 8


class Attachment(NamedTuple):
    """A structure beyond the model, as a stiffness (6 × nodes, 6 × nodes) on some of its nodes."""

    nodes: Indices
    stiffness: Array


@dataclass(frozen=True, eq=False)
class _ThinMatrix:
    """A sparse matrix cut down to the rows and columns that it uses.

    A product with it copies no whole vector.
    """

    rows: Indices
    columns: Indices
    matrix: sparse.sparray

    @classmethod
    def of(cls, whole: sparse.sparray) -> _ThinMatrix:
        """Return the matrix without its empty rows and columns."""
        whole = whole.tocsr()
        rows = np.flatnonzero(np.diff(whole.indptr))
        used = np.zeros(whole.shape[1], dtype=bool)
        used[whole.indices] = True
        columns = np.flatnonzero(used)
        indices = (np.cumsum(used) - 1)[whole.indices]
        starts = np.append(whole.indptr[rows], whole.nnz)
        matrix = sparse.csr_array((whole.data, indices, starts), (len(rows), len(columns)))
        return cls(rows, columns, matrix)

    @cached_property
    def transposed(self) -> _ThinMatrix:
        return _ThinMatrix(self.columns, self.rows, self.matrix.T)

    def add_product(self, vectors: Array, totals: Array) -> None:
        """Add the matrix times `vectors` (cases, all columns) to `totals` (cases, all rows)."""
        totals[:, self.rows] += (self.matrix @ vectors[:, self.columns].T).T


class System:
    """A model with its supports, factorised. `Assembly.factorise` makes it.

    Loads and displacements are (nodes, 6) or (cases, nodes, 6), in global axes. `solve`,
    `reactions`, `assembly` and `held` are for users; the rest serves the eigenvalue searches, and
    may change.

    Attributes:
        held: (nodes, 6) the supports.
        is_free: (nodes, 6) true for the unknowns, which are neither held nor dependent.
        free: (free,) their positions in the flat vector, in the order of elimination.
        stiffness: (dofs, dofs) the assembly's, with that of what is `attached`.
        lower_stiffness: (free, free) the lower triangle that was factorised.

    Example:
        >>> from hullproof import fem
        >>> model = fem.Model([(0, 0, 0)], springs=fem.Springs([0], stiffness=50.0))
        >>> system = fem.Assembly(model).factorise()
        >>> print(system.solve([[100, 0, 0, 0, 0, 0]]).round(6))
        [[2. 0. 0. 0. 0. 0.]]
    """

    def __init__(
        self, assembly: ModelOperators, held: Mask, attached: Sequence[Attachment] = ()
    ) -> None:
        self.assembly = assembly
        self.attached = tuple(attached)
        self.held = held
        fixed = _held_or_dependent(assembly, held)
        self.is_free = ~fixed.reshape(-1, 6)
        order = assembly.ordering.nodes
        self.free = dofs_of(order)[self.is_free[order]]
        self._fixed = np.flatnonzero(fixed)
        self._unknown_of_dof = np.zeros(assembly.size, dtype=int)
        self._unknown_of_dof[self.free] = np.arange(len(self.free))
        self.lower_stiffness = self.lower_triangle(self.stiffness, padded=True)
        self._diagonal = self.lower_stiffness.diagonal()
        self._kept_factor = self._factorise_soundly() if self.free.size else None

    @property
    def stiffness(self) -> sparse.bsr_array:
        if not self.attached:
            return self.assembly.stiffness
        pattern = self.assembly.pattern
        blocks = self.assembly.stiffness.data.copy()
        for nodes, stiffness in self.attached:
            by_pair = node_blocks(stiffness, len(nodes)).reshape(-1, 6, 6)
            if len(np.unique(nodes)) == len(nodes):
                blocks[pattern.among(nodes)] += by_pair
            else:  # far slower
                np.add.at(blocks, pattern.among(nodes), by_pair)
        return pattern.matrix(blocks)

    @property
    def _factor(self) -> cholesky.Factor | None:
        """None if nothing can move."""
        if self._kept_factor is None and self.free.size:
            self._kept_factor = self._factorise_soundly()
        return self._kept_factor

    def release_factor(self) -> None:
        """Free the factor, which is most of its memory. A later solve must factorise again."""
        self._kept_factor = None

    def solve(self, loads: ArrayLike, prescribed: ArrayLike | None = None) -> Array:
        """Return the displacements under nodal forces and moments, in the shape of `loads`.

        `prescribed` gives values to held degrees of freedom.
        """
        forces = self.flatten("loads", loads)
        imposed = None if prescribed is None else self._imposed(prescribed, forces.shape)
        displacements = np.empty(forces.shape)
        for cases in self._even_batches(len(forces)):
            on_unknowns = self.restrict(forces[cases])
            if imposed is not None:
                self._forces_from_prescribed.add_product(imposed[cases], on_unknowns)
            self.expand(self.solve_free(on_unknowns), displacements[cases])
        if imposed is not None:
            _ThinMatrix.of(self._support_motion).add_product(imposed, displacements)
        return displacements.reshape(np.shape(loads))

    def solve_near(self, nodes: Indices, loads: sparse.sparray) -> Array:
        """Return (6 × nodes, cases) how these nodes move under loads (dofs, cases) on them alone.

        It is exact, and solves only for what those nodes depend on.
        """
        dofs = dofs_of(nodes).ravel()
        motion = _ThinMatrix.of(self._motion[dofs])
        moved = np.zeros((len(dofs), loads.shape[1]))
        if self._factor is not None and loads.shape[1]:
            forces = (sparse.csr_array(loads)[dofs[motion.rows]].T @ motion.matrix).toarray("C")
            solve = partial_solver(self._factor, len(self.free), motion.columns)
            moved[motion.rows] = motion.matrix @ solve(forces).T
        return moved

    def reactions(self, displacements: ArrayLike, loads: ArrayLike) -> Array:
        """Return the forces and moments of the supports on the model; zero where none holds."""
        moved = self.flatten("displacements", displacements)
        forces = self.flatten("loads", loads)
        reactions = np.zeros(moved.shape)
        self._reactions_from_motion.add_product(moved, reactions)
        self._reactions_from_loads.add_product(forces, reactions)
        return reactions.reshape(np.shape(displacements))

    def restrict(self, forces: Array) -> Array:
        """Return (cases, free) the forces on the unknowns, from flat forces (cases, dofs)."""
        on_unknowns = forces.take(self.free, axis=1)
        if self.assembly.elimination is not None:
            self._followers.transposed.add_product(forces, on_unknowns)
        return on_unknowns

    def expand(self, unknowns: Array, out: Array | None = None) -> Array:
        """Return (cases, dofs) flat displacements, from the unknowns (cases, free)."""
        displacements = np.empty((len(unknowns), self.assembly.size)) if out is None else out
        if self.free.size:
            # No index is out of range, but "clip" saves a buffer.
            unknowns.take(self._unknown_of_dof, axis=1, out=displacements, mode="clip")
        displacements[:, self._fixed] = 0.0
        if self.assembly.elimination is not None:
            self._followers.add_product(unknowns, displacements)
        return displacements

    def solve_free(self, forces: Array) -> Array:
        """Return (cases, free) the unknowns under forces (cases, free)."""
        if self._factor is None or not len(forces):
            return np.zeros_like(forces)
        return self._factor.solve(forces)

    def lower_triangle(self, matrix: sparse.bsr_array, *, padded: bool = False) -> sparse.csr_array:
        """Return (free, free) the lower triangle, on the unknowns, of a symmetric matrix.

        `matrix` (dofs, dofs) must have the assembly's pattern. With `padded`, the triangle keeps
        its zeros wherever the stiffness can have entries.
        """
        assembly = self.assembly
        if not np.array_equal(matrix.indices, assembly.pattern.columns):
            raise ValueError("The matrix has other blocks than the assembly's pattern.")
        coupled = assembly.couplings if padded else None
        return assembly.ordering.lower_triangle(matrix, assembly.elimination, self.is_free, coupled)

    def random_forces(self, count: int, seed: int = 0) -> Array:
        """Return (count, free) repeatable random loads to start a search from."""
        return random_forces(self._diagonal, count, seed)

    def flatten(self, name: str, values: ArrayLike) -> Array:
        """Return (cases, dofs) from (..., nodes, 6), or refuse the values by this name."""
        array = np.asarray(values, dtype=float)
        if array.shape[-2:] != self.held.shape:
            raise ModelError(
                f"The {name} must end in the shape {self.held.shape}, not {array.shape}."
            )
        flat = array.reshape(-1, self.assembly.size)
        if not np.isfinite(flat.sum()):
            dof = name_dof(self.assembly.model, np.isfinite(flat).all(axis=0).argmin())
            raise ModelError(f"The {name} are not a finite number at {dof}.")
        return flat

    def _imposed(self, prescribed: ArrayLike, shape: tuple[int, ...]) -> Array:
        """Return (cases, dofs) the prescribed displacements, which only supports may have."""
        imposed = np.broadcast_to(self.flatten("prescribed displacements", prescribed), shape)
        stray = np.flatnonzero(imposed.any(axis=0) & ~self.held.ravel())
        if stray.size:
            dof = name_dof(self.assembly.model, stray[0])
            raise ModelError(f"A displacement is prescribed for {dof}: hold it.")
        return imposed

    def _even_batches(self, case_count: int) -> list[slice]:
        """Return the cases in as few batches as fit the memory, all of about one size."""
        largest = max(_FEWEST_CASES, _VALUES_AT_ONCE // self.assembly.size)
        bounds = np.linspace(0, case_count, ceil(case_count / largest) + 1).round().astype(int)
        return [slice(start, stop) for start, stop in pairwise(bounds)]

    def _transform(self, columns: Indices) -> sparse.csr_array:
        """Return (dofs, columns) those columns of T."""
        count = len(columns)
        chosen = sparse.csc_array(
            (np.ones(count), columns, np.arange(count + 1)), (self.assembly.size, count)
        )
        elimination = self.assembly.elimination
        return chosen.tocsr() if elimination is None else elimination.transform @ chosen

    @cached_property
    def _motion(self) -> sparse.csr_array:
        """(dofs, free) every degree of freedom, from the unknowns."""
        return self._transform(self.free)

    @cached_property
    def _followers(self) -> _ThinMatrix:
        """(dofs, free) the dependent degrees of freedom, from the unknowns."""
        elimination = self.assembly.elimination
        assert elimination is not None
        dependent = np.flatnonzero(elimination.dependent)
        thin = _ThinMatrix.of(elimination.transform[dependent][:, self.free])
        return _ThinMatrix(dependent[thin.rows], thin.columns, thin.matrix)

    @cached_property
    def _support_motion(self) -> sparse.csr_array:
        """(dofs, dofs) the motion that each held degree of freedom gives itself and followers."""
        held = np.flatnonzero(self.held)
        size = self.assembly.size
        moved = self._transform(held)
        return sparse.csr_array((moved.data, held[moved.indices], moved.indptr), (size, size))

    @cached_property
    def _support_forces(self) -> sparse.csr_array:
        """(dofs, dofs) the force on each held degree of freedom, from displacements."""
        moving = np.diff(self._support_motion.indptr[::6]) > 0
        return self._support_motion.T.tocsr() @ rows_of(self.stiffness, moving)

    @cached_property
    def _reactions_from_motion(self) -> _ThinMatrix:
        return _ThinMatrix.of(self._support_forces)

    @cached_property
    def _reactions_from_loads(self) -> _ThinMatrix:
        return _ThinMatrix.of(-self._support_motion.T)

    @cached_property
    def _forces_from_prescribed(self) -> _ThinMatrix:
        """(free, dofs) the forces on the unknowns, from prescribed displacements."""
        return _ThinMatrix.of(-(self._support_forces @ self._transform(self.free))).transposed

    def _factorise_soundly(self) -> cholesky.Factor:
        """Return the factor of the stiffness, or refuse a mechanism and name what moves most."""
        lower = self.lower_stiffness
        diagonal = self._diagonal
        if not (diagonal > 0).all():
            raise self._singular((diagonal > 0).argmin())
        scale = self._node_stiffnesses()
        probe = random_forces(scale, 1)
        factor = cholesky.factorise(lower)
        if factor is not None:
            mode = factor.solve(probe)[0]
            energy = (mode * (2 * (lower @ mode) - diagonal * mode)).sum()
            if energy > _SOFTEST * (scale * mode**2).sum():
                return factor
            raise self._singular(_loosest_unknown(factor, mode, scale))
        for shift in _SHIFTS:
            factor = cholesky.factorise(lower + sparse.diags_array(shift * scale))
            if factor is not None:
                raise self._singular(_loosest_unknown(factor, factor.solve(probe)[0], scale))
        raise self._singular((diagonal / scale).argmin())

    def _node_stiffnesses(self) -> Array:
        """Return (free,) a scale for each unknown.

        The three translations of a node share one, and so do its rotations.
        """
        triples = self.free // 3
        before_elimination = self.assembly.stiffness.diagonal().reshape(-1, 3).sum(axis=1)
        after_elimination = np.bincount(triples, self._diagonal)
        return np.maximum(before_elimination[triples], after_elimination[triples])

    def _singular(self, unknown: int | np.integer) -> SingularModelError:
        node, dof = divmod(int(self.free[unknown]), 6)
        return SingularModelError(self.assembly.model.node_id(node), dof)


def _held_or_dependent(assembly: ModelOperators, held: Mask) -> Mask:
    """Return (dofs,) true for what is no unknown. Nothing may be both held and dependent."""
    if assembly.elimination is None:
        return held.ravel()
    clashes = np.flatnonzero(held.ravel() & assembly.elimination.dependent)
    if clashes.size:
        dof = name_dof(assembly.model, clashes[0])
        raise ModelError(f"A support holds {dof}, which a rigid link or a constraint eliminates.")
    return held.ravel() | assembly.elimination.dependent


def _loosest_unknown(factor: cholesky.Factor, mode: Array, scale: Array) -> np.integer:
    """Return the unknown that moves most in a soft `mode`, after one more solve to purify it."""
    mode = factor.solve(scale[None] * mode / abs(mode).max())[0]
    return (scale * mode**2).argmax()
