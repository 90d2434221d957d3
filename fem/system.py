"""A supported, factorised model: any number of load cases for the price of one factorisation.

A singular matrix may survive Cholesky on round-off, so every factorisation is probed. One solve with a random load
brings out the softest mode; if that mode stores no more energy than round-off would, the model is a mechanism, whether
or not a real load excites it. Energy is measured against each node's own stiffness, so units and axes do not matter.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from hullproof.fem import cholesky
from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.fem.constraints import name_dof
from hullproof.fem.errors import ModelError, SingularModelError
from hullproof.fem.pattern import rows_of

if TYPE_CHECKING:
    from hullproof.fem.assembly import Assembly

# A mechanism shows about 1e-16, and a plate 10,000 times as wide as thick 1e-10. Near the limit two digits are left.
_SOFTEST = 1e-14
_VALUES_AT_ONCE, _FEWEST_CASES = (
    6_000_000,
    8,
)  # a solve holds four copies of the cases that it takes together


@dataclass(frozen=True, eq=False)
class _Thin:
    """A sparse matrix cut down to the rows and columns that it uses, so that a product copies no whole vector."""

    rows: Indices
    columns: Indices
    matrix: sparse.sparray

    @classmethod
    def of(cls, whole: sparse.sparray) -> _Thin:
        whole = whole.tocsr()
        rows = np.flatnonzero(np.diff(whole.indptr))
        used = np.zeros(whole.shape[1], dtype=bool)
        used[whole.indices] = True
        columns, starts = np.flatnonzero(used), np.append(whole.indptr[rows], whole.nnz)
        inside = (np.cumsum(used) - 1)[whole.indices]
        return cls(
            rows, columns, sparse.csr_array((whole.data, inside, starts), (len(rows), len(columns)))
        )

    @cached_property
    def transposed(self) -> _Thin:
        return _Thin(self.columns, self.rows, self.matrix.T)

    def add(self, vectors: Array, totals: Array) -> None:
        """Add the matrix times each of `vectors` (cases, all columns) to `totals` (cases, all rows)."""
        totals[:, self.rows] += (self.matrix @ vectors[:, self.columns].T).T


class System:
    """Made by `Assembly.factorise`. Loads and displacements are (nodes, 6) or (cases, nodes, 6), in global axes.

    `solve`, `reactions`, `assembly` and `held` are for users; the rest serves the eigenvalue searches, and may change.
    """

    def __init__(self, assembly: Assembly, held: Mask) -> None:
        self.assembly, self.held = assembly, held
        fixed = held.ravel()
        if assembly.elimination is not None:
            clash = np.flatnonzero(fixed & assembly.elimination.dependent)
            if clash.size:
                dof = name_dof(assembly.model, clash[0])
                raise ModelError(
                    f"A support holds {dof}, which a rigid link or a constraint eliminates."
                )
            fixed = fixed | assembly.elimination.dependent
        self.is_free = ~fixed.reshape(-1, 6)
        order = assembly.ordering.nodes
        # The unknowns, in the order of elimination, and where each degree of freedom is found among them.
        self.free = (6 * order[:, None] + np.arange(6))[self.is_free[order]]
        self._fixed, self._place = np.flatnonzero(fixed), np.zeros(assembly.size, dtype=int)
        self._place[self.free] = np.arange(len(self.free))
        self.lower_stiffness = self.lower_triangle(assembly.stiffness, padded=True)
        self._diagonal = self.lower_stiffness.diagonal()
        self._factor = self._factorise_soundly() if self.free.size else None

    def solve(self, loads: ArrayLike, prescribed: ArrayLike | None = None) -> Array:
        """Displacements under nodal forces and moments. `prescribed` gives values to held degrees of freedom."""
        forces, imposed = self.flatten("loads", loads), None
        if prescribed is not None:
            imposed = np.broadcast_to(
                self.flatten("prescribed displacements", prescribed), forces.shape
            )
            stray = np.flatnonzero(imposed.any(axis=0) & ~self.held.ravel())
            if stray.size:
                dof = name_dof(self.assembly.model, stray[0])
                raise ModelError(f"A displacement is prescribed for {dof}: hold it.")
        displacements = np.empty(forces.shape)
        rounds = -(-len(forces) // max(_FEWEST_CASES, _VALUES_AT_ONCE // self.assembly.size))
        for start, stop in pairwise(np.linspace(0, len(forces), rounds + 1).round().astype(int)):
            free = self.restrict(forces[start:stop])
            if imposed is not None:
                self._from_prescribed.add(imposed[start:stop], free)
            self.expand(self.solve_free(free), displacements[start:stop])
        if imposed is not None:
            _Thin.of(self._support_motion).add(imposed, displacements)
        return displacements.reshape(np.shape(loads))

    def reactions(self, displacements: ArrayLike, loads: ArrayLike) -> Array:
        """Forces and moments that the supports put on the model; zero where nothing is held."""
        moved, forces = self.flatten("displacements", displacements), self.flatten("loads", loads)
        reactions, (from_motion, from_loads) = np.zeros(moved.shape), self._to_reactions
        from_motion.add(moved, reactions)
        from_loads.add(forces, reactions)
        return reactions.reshape(np.shape(displacements))

    def restrict(self, forces: Array) -> Array:
        """(cases, free) forces on the unknowns, from flat forces (cases, dofs)."""
        free = forces.take(self.free, axis=1)
        if self.assembly.elimination is not None:
            self._followers.transposed.add(forces, free)
        return free

    def expand(self, unknowns: Array, out: Array | None = None) -> Array:
        """(cases, dofs) flat displacements, from the unknowns (cases, free)."""
        displacements = np.empty((len(unknowns), self.assembly.size)) if out is None else out
        if self.free.size:
            unknowns.take(
                self._place, axis=1, out=displacements, mode="clip"
            )  # "clip" saves a buffer
        displacements[:, self._fixed] = 0.0
        if self.assembly.elimination is not None:
            self._followers.add(unknowns, displacements)
        return displacements

    def solve_free(self, forces: Array) -> Array:
        """(cases, free) unknowns under forces (cases, free)."""
        return (
            self._factor.solve(forces)
            if self._factor is not None and len(forces)
            else np.zeros_like(forces)
        )

    def lower_triangle(self, matrix: sparse.bsr_array, *, padded: bool = False) -> sparse.csr_array:
        """(free, free) lower triangle, on the unknowns, of a symmetric (dofs, dofs) matrix on the assembly's pattern.

        With `padded` it keeps its zeros wherever the stiffness can have entries.
        """
        assembly = self.assembly
        if not np.array_equal(matrix.indices, assembly.pattern.columns):
            raise ValueError("The matrix has other blocks than the assembly's pattern.")
        coupled = assembly.couplings if padded else None
        return assembly.ordering.lower_triangle(matrix, assembly.elimination, self.is_free, coupled)

    def _transform(self, columns: Indices) -> sparse.csr_array:
        """(dofs, columns) those columns of T."""
        size, elimination = self.assembly.size, self.assembly.elimination
        chosen = sparse.csc_array(
            (np.ones(len(columns)), columns, np.arange(len(columns) + 1)), (size, len(columns))
        )
        return chosen.tocsr() if elimination is None else elimination.transform @ chosen

    @cached_property
    def _followers(self) -> _Thin:
        """(dofs, free) the dependent degrees of freedom, from the unknowns."""
        assert self.assembly.elimination is not None
        dependent = np.flatnonzero(self.assembly.elimination.dependent)
        thin = _Thin.of(self.assembly.elimination.transform[dependent][:, self.free])
        return _Thin(dependent[thin.rows], thin.columns, thin.matrix)

    @cached_property
    def _support_motion(self) -> sparse.csr_array:
        """(dofs, dofs) the motion that each held degree of freedom imposes: its own, and that of its followers."""
        held, size = np.flatnonzero(self.held), self.assembly.size
        moved = self._transform(held)
        return sparse.csr_array((moved.data, held[moved.indices], moved.indptr), (size, size))

    @cached_property
    def _support_forces(self) -> sparse.csr_array:
        """(dofs, dofs) the force on each held degree of freedom, from displacements."""
        moving = np.diff(self._support_motion.indptr[::6]) > 0
        return self._support_motion.T.tocsr() @ rows_of(self.assembly.stiffness, moving)

    @cached_property
    def _to_reactions(self) -> tuple[_Thin, _Thin]:
        return _Thin.of(self._support_forces), _Thin.of(-self._support_motion.T)

    @cached_property
    def _from_prescribed(self) -> _Thin:
        """(free, dofs) the forces on the unknowns, from prescribed displacements."""
        return _Thin.of(-(self._support_forces @ self._transform(self.free))).transposed

    def random_forces(self, count: int, seed: int = 0) -> Array:
        """(count, free) repeatable random loads, each in proportion to the root of the stiffness that it meets."""
        return np.sqrt(self._diagonal) * np.random.default_rng(seed).standard_normal(
            (count, len(self.free))
        )

    def flatten(self, name: str, values: ArrayLike) -> Array:
        """(cases, dofs) from (..., nodes, 6), checked."""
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

    def _factorise_soundly(self) -> cholesky.Factor:
        lower, diagonal = self.lower_stiffness, self._diagonal
        if not (diagonal > 0).all():
            raise self._singular((diagonal > 0).argmin())
        # The three translations of a node share one scale, and so do its rotations.
        triple = self.free // 3
        own = self.assembly.stiffness.diagonal().reshape(-1, 3).sum(axis=1)
        scale = np.maximum(own[triple], np.bincount(triple, diagonal)[triple])
        probe = np.sqrt(scale) * np.random.default_rng(0).standard_normal((1, len(scale)))

        # Where Cholesky fails, a slight shift lets it through, to find out what moves.
        for shift in (0.0, 1e-13, 1e-10, 1e-7):
            factor = cholesky.factorise(
                lower + sparse.diags_array(shift * scale) if shift else lower
            )
            if factor is None:
                continue
            mode = factor.solve(probe)[0]
            energy = (mode * (2 * (lower @ mode) - diagonal * mode)).sum()
            if not shift and energy > _SOFTEST * (scale * mode**2).sum():
                return factor
            mode = factor.solve(scale[None] * mode / abs(mode).max())[0]
            raise self._singular((scale * mode**2).argmax())
        raise self._singular((diagonal / scale).argmin())

    def _singular(self, unknown: int | np.integer) -> SingularModelError:
        node, dof = divmod(int(self.free[unknown]), 6)
        return SingularModelError(self.assembly.model.node_id(node), dof)
