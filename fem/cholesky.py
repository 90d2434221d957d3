"""Sparse Cholesky factorisation: CHOLMOD from cvxopt, or SuperLU where that is missing.

`factorise` takes a matrix that is already in the order of elimination: see `ordering`.
"""

from typing import Protocol

import numpy as np
from scipy import sparse

from hullproof.fem import cholmod, dissection
from hullproof.fem.arrays import Array, Indices
from hullproof.fem.kernels import load_cvxopt


class Factor(Protocol):
    """A factorised matrix, which can be solved with only if it is positive definite."""

    positive_definite: bool

    def solve(self, loads: Array) -> Array:
        """Return (cases, n) the solutions for right-hand sides (cases, n)."""


class WrappedFactor:
    """CHOLMOD through cvxopt's own interface."""

    def __init__(self, lower: sparse.csr_array) -> None:
        load_cvxopt()
        from cvxopt import cholmod, matrix, spmatrix

        as_given = np.arange(lower.shape[0], dtype=np.int64)
        # The rows of a lower triangle are the columns of the upper one.
        rows = lower.indices.astype(np.int64)
        columns = np.repeat(as_given, np.diff(lower.indptr))
        upper = spmatrix(matrix(lower.data), matrix(rows), matrix(columns), lower.shape)
        self._factor = cholmod.symbolic(upper, p=matrix(as_given), uplo="U")
        try:
            cholmod.numeric(upper, self._factor)
            self.positive_definite = True
        except ArithmeticError:
            self.positive_definite = False

    def solve(self, loads: Array) -> Array:
        from cvxopt import cholmod, matrix

        values = matrix(0.0, loads.shape[::-1])
        view = np.asarray(values).T
        view[...] = loads
        cholmod.solve(self._factor, values)
        return view.copy()


class SuperLUFactor:
    """LU in symmetric mode with no pivoting, which is Cholesky with the diagonal kept apart."""

    def __init__(self, lower: sparse.csr_array) -> None:
        from scipy.sparse.linalg import splu

        full = sparse.csc_array(lower + sparse.tril(lower, -1).T)
        try:
            self._factor = splu(
                full, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True}
            )
        except RuntimeError:  # a pivot was exactly zero
            self.positive_definite = False
        else:
            unpivoted = np.array_equal(self._factor.perm_r, self._factor.perm_c)
            self.positive_definite = unpivoted and bool((self._factor.U.diagonal() > 0).all())

    def solve(self, loads: Array) -> Array:
        return self._factor.solve(loads.T).T


def factorise(lower: sparse.csr_array) -> Factor | None:
    """Return the factor of the symmetric matrix that has this lower triangle.

    None means that the matrix is not positive definite.
    """
    factor = _fastest_factor(lower)
    return factor if factor.positive_definite else None


def _fastest_factor(lower: sparse.csr_array) -> Factor:
    library = cholmod.library()
    if library is not None:
        return cholmod.DirectFactor(library, lower)
    try:
        return WrappedFactor(lower)
    except ImportError:
        return SuperLUFactor(lower)


def node_order(count: int, rows: Indices, columns: Indices) -> Indices:
    """Return (nodes,) an order of elimination that keeps the factor sparse.

    It is by approximate minimum degree, on the pairs of coupled nodes in `rows` and `columns`.
    """
    try:
        load_cvxopt()
        from cvxopt import amd, matrix, spmatrix
    except ImportError:  # SuperLU finds its own
        return np.arange(count)
    upper = rows < columns
    if not upper.any():
        return np.arange(count)
    # cvxopt is quick only with entries in the order of its columns.
    pairs = np.sort(rows[upper].astype(np.int64) * count + columns[upper], kind="stable")
    first, second = np.divmod(pairs, count)
    graph = spmatrix(1.0, matrix(second), matrix(first), (count, count))
    return np.array(amd.order(graph)).ravel()


def dissected_order(ranks: Indices, rows: Indices, columns: Indices) -> Indices:
    """Return the `node_order`, or an order by nested dissection if that is better.

    `ranks` (3, nodes) are the nodes' `coordinate_ranks`.
    """
    count = ranks.shape[1]
    order = node_order(count, rows, columns)
    library = cholmod.library()
    if library is None:
        return order
    pairs = sparse.csr_array((np.ones(len(rows)), (rows, columns)), (count, count))
    graph = pairs + sparse.eye_array(count)
    return cholmod.better_order(library, graph, order, dissection.stages(ranks, graph))
