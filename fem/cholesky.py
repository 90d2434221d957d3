"""Sparse Cholesky factorisation behind one small interface: CHOLMOD from cvxopt, or SuperLU where that is missing.

`factorise` takes a matrix that is already in the order of elimination: see `ordering`.
"""

from typing import Protocol

import numpy as np
from scipy import sparse

from hullproof.fem import cholmod, dissection
from hullproof.fem.arrays import Array, Indices


class Factor(Protocol):
    positive_definite: bool

    def solve(self, loads: Array) -> Array:
        """(cases, n) solutions for right-hand sides (cases, n)."""


class WrappedFactor:
    """CHOLMOD through cvxopt's own interface."""

    def __init__(self, lower: sparse.csr_array) -> None:
        from cvxopt import cholmod, matrix, spmatrix

        size = lower.shape[0]
        columns = np.repeat(np.arange(size, dtype=np.int64), np.diff(lower.indptr))
        upper = spmatrix(
            matrix(lower.data), matrix(lower.indices.astype(np.int64)), matrix(columns), lower.shape
        )
        self._factor = cholmod.symbolic(upper, p=matrix(np.arange(size, dtype=np.int64)), uplo="U")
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
    """The factor of a symmetric matrix given by its lower triangle, or None if it is not positive definite."""
    factor: Factor
    if (library := cholmod.library()) is not None:
        factor = cholmod.DirectFactor(library, lower)
    else:
        try:
            factor = WrappedFactor(lower)
        except ImportError:
            factor = SuperLUFactor(lower)
    return factor if factor.positive_definite else None


def node_order(count: int, rows: Indices, columns: Indices) -> Indices:
    """(nodes,) an order of elimination that keeps the factor sparse: approximate minimum degree on the node pairs."""
    try:
        from cvxopt import amd, matrix, spmatrix
    except ImportError:  # SuperLU finds its own
        return np.arange(count)
    # cvxopt is quick only with entries in the order of its columns.
    upper = rows < columns
    if not upper.any():
        return np.arange(count)
    pairs = np.sort(rows[upper].astype(np.int64) * count + columns[upper], kind="stable")
    first, second = np.divmod(pairs, count)
    return np.array(amd.order(spmatrix(1.0, matrix(second), matrix(first), (count, count)))).ravel()


def dissected_order(ranks: Indices, rows: Indices, columns: Indices) -> Indices:
    """As `node_order`, or by nested dissection if that is better. `ranks` are the nodes' `coordinate_ranks`."""
    count = ranks.shape[1]
    order, library = node_order(count, rows, columns), cholmod.library()
    if library is None:
        return order
    graph = sparse.csr_array(
        (np.ones(len(rows)), (rows, columns)), (count, count)
    ) + sparse.eye_array(count)
    return cholmod.better_order(library, graph, order, dissection.stages(ranks, graph))
