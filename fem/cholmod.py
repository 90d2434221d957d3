"""CHOLMOD, as shipped in cvxopt's wheels, called directly.

cvxopt's own wrapper copies the matrix entry by entry and solves one right-hand side at a time.
Calling the library avoids both, and makes many load cases several times as fast. It needs the
layout of a few C structures, so it is used only where the library exports its functions and fills
the settings with the defaults that we expect at those places. Elsewhere `library` is None, and
`cholesky` goes through the wrapper.
"""

from __future__ import annotations

import ctypes
import mmap
import weakref
from collections.abc import Callable
from ctypes import POINTER, byref, c_char, c_double, c_int, c_int64, c_size_t, c_void_p
from functools import cache, partial
from typing import Any

import numpy as np
from scipy import sparse

from hullproof.fem.arrays import Array, Indices
from hullproof.fem.cache import Recent, digest
from hullproof.fem.kernels import load_cvxopt

# The values of CHOLMOD's own constants.
_UPPER = 1  # stype: only the upper triangle is stored
_LONG = 2  # itype: indices have 64 bits
_PATTERN = 0  # xtype: there are no values
_REAL = 1  # xtype: the values are real numbers
_SUPERNODAL = 2
_SOLVE_WHOLE = 0  # solve with the matrix itself, and not with a part of its factor

# The major versions whose structures are laid out as below.
_KNOWN_VERSIONS = (3, 4, 5)
# Right-hand sides that are solved together. More would only spill the processor's cache.
_COLUMNS_AT_ONCE = 32
# Supernodes of up to so many columns are merged if that adds no more than these shares of zeros.
# CHOLMOD's own figures suit matrices with one unknown to a node, and here there are six.
_MERGED_COLUMNS = (12, 24, 48)
_MERGED_ZEROS = (0.8, 0.2, 0.05)


class _Common(ctypes.Structure):
    """The leading settings of cholmod_common, and room for the rest."""

    _fields_ = (
        ("bound_and_growth", c_double * 3),
        ("growth_and_rank", c_size_t * 2),
        ("supernodal_switch", c_double),
        ("supernodal", c_int),
        ("final", c_int * 6),
        ("zrelax", c_double * 3),
        ("nrelax", c_size_t * 3),
        ("preferences", c_int * 2),
        ("quick_return_if_not_posdef", c_int),
        ("prefer_binary", c_int),
        ("print", c_int),
        ("precise_and_try_catch", c_int * 2),
        ("error_handler", c_void_p),
        ("nmethods", c_int),
        ("current_and_selected", c_int * 2),
        ("first_method", c_double * 3),
        ("rest", c_char * 32768),
    )


class _Sparse(ctypes.Structure):
    """cholmod_sparse: a matrix by columns, with their starts `p`, rows `i` and values `x`."""

    _fields_ = (
        *((name, c_size_t) for name in ("nrow", "ncol", "nzmax")),
        *((name, c_void_p) for name in ("p", "i", "nz", "x", "z")),
        *((name, c_int) for name in ("stype", "itype", "xtype", "dtype", "sorted", "packed")),
    )


class _Dense(ctypes.Structure):
    """cholmod_dense: a matrix `x` whose columns lie `d` values apart."""

    _fields_ = (
        *((name, c_size_t) for name in ("nrow", "ncol", "nzmax", "d")),
        *((name, c_void_p) for name in ("x", "z")),
        *((name, c_int) for name in ("xtype", "dtype")),
    )


class FactorFields(ctypes.Structure):
    """cholmod_factor, as far as a supernodal solve reads it.

    `minor` is the column where the factorisation stopped, or n.
    Supernode k has the columns from `columns[k]`, the rows from `rows[row_starts[k]]`, and its
    values from `values[value_starts[k]]`.
    """

    _fields_ = (
        ("n", c_size_t),
        ("minor", c_size_t),
        ("order", POINTER(c_int64)),
        ("column_counts", POINTER(c_int64)),
        ("inverse_order", c_void_p),
        ("most_entries", c_size_t),
        ("simplicial_starts_and_rows", c_void_p * 2),
        ("values", c_void_p),
        ("simplicial_rest", c_void_p * 4),
        ("count", c_size_t),
        ("row_count", c_size_t),
        ("value_count", c_size_t),
        ("largest_update", c_size_t),
        ("most_rows_below", c_size_t),
        ("columns", POINTER(c_int64)),
        ("row_starts", POINTER(c_int64)),
        ("value_starts", POINTER(c_int64)),
        ("rows", POINTER(c_int64)),
        ("ordering_and_kinds", c_int * 8),
    )


@cache
def library() -> ctypes.PyDLL | None:
    """Return the library, if it can be called safely.

    A PyDLL keeps the interpreter's lock, as the bundled BLAS needs.
    """
    try:
        load_cvxopt()
        from cvxopt import cholmod

        dll = ctypes.PyDLL(cholmod.__file__)
        dll.cholmod_l_analyze_p.restype = POINTER(FactorFields)
        dll.cholmod_l_copy_factor.restype = POINTER(FactorFields)
        dll.cholmod_l_solve.restype = POINTER(_Dense)
        version = (c_int * 3)()
        dll.cholmod_l_version(version)
    except (ImportError, OSError, AttributeError):
        return None
    if version[0] not in _KNOWN_VERSIONS or ctypes.sizeof(c_void_p) != 8:
        return None
    return dll if _has_expected_layout(dll) else None


def _has_expected_layout(dll: ctypes.PyDLL) -> bool:
    """Return whether the library's default settings appear where `_Common` expects them."""
    common = _Common()
    dll.cholmod_l_start(byref(common))
    as_expected = (
        common.supernodal_switch == 40.0
        and common.supernodal == 1
        and common.nrelax[2] == 48
        and common.print == 3
        and common.first_method[2] == 10.0
    )
    dll.cholmod_l_finish(byref(common))
    return as_expected


def _address(array: np.ndarray) -> c_void_p:
    return c_void_p(array.ctypes.data)


def _too_large(size: int) -> MemoryError:
    return MemoryError(f"There is not enough memory to factorise {size} unknowns.")


class _Triangle:
    """A lower triangle in CHOLMOD's form, which keeps alive the arrays that `pointer` leads to."""

    def __init__(self, lower: sparse.csr_array, *, with_values: bool) -> None:
        self.size = lower.shape[0]
        # The rows of a lower triangle are the columns of the upper one.
        self._starts = lower.indptr.astype(np.int64)
        self._rows = lower.indices.astype(np.int64)
        matrix = _Sparse(
            nrow=self.size,
            ncol=self.size,
            nzmax=len(self._rows),
            p=_address(self._starts),
            i=_address(self._rows),
            stype=_UPPER,
            itype=_LONG,
            xtype=_PATTERN,
            sorted=False,
            packed=True,
        )
        if with_values:
            self._values = np.ascontiguousarray(lower.data, dtype=np.float64)
            matrix.x = _address(self._values)
            matrix.xtype = _REAL
        self.pointer = byref(matrix)


class _OwnedFactor:
    """A factor, symbolic or numeric, that is freed with this object.

    `allocate` takes a pointer to the settings, and returns one to the new factor.
    """

    def __init__(
        self, dll: ctypes.PyDLL, size: int, allocate: Callable[[Any], ctypes._Pointer[FactorFields]]
    ) -> None:
        self.common = _Common()
        dll.cholmod_l_start(byref(self.common))
        self.common.nmethods = 1  # only the order that is given
        self.common.supernodal = _SUPERNODAL
        self.common.nrelax[:] = _MERGED_COLUMNS
        self.common.zrelax[:] = _MERGED_ZEROS
        self.common.print = 0
        self.common.quick_return_if_not_posdef = 1
        self.factor = allocate(byref(self.common))
        finalizer = weakref.finalize(self, _release, dll, self.factor, self.common)
        finalizer.atexit = False
        if not self.factor:
            raise _too_large(size)

    def operations(self) -> float:
        """Return the sum of the squared column counts, which measures the work of factorising."""
        factor = self.factor.contents
        counts = np.ctypeslib.as_array(factor.column_counts, (factor.n,))
        return float(np.square(counts, dtype=float).sum())


def _release(dll: ctypes.PyDLL, factor: ctypes._Pointer[FactorFields], common: _Common) -> None:
    dll.cholmod_l_free_factor(byref(factor), byref(common))
    dll.cholmod_l_finish(byref(common))


def _analyse(dll: ctypes.PyDLL, matrix: _Triangle, order: Indices) -> _OwnedFactor:
    """Return the symbolic factor of a matrix in this order, given as 64-bit integers."""
    analyse = partial(dll.cholmod_l_analyze_p, matrix.pointer, _address(order), None, c_size_t(0))
    return _OwnedFactor(dll, matrix.size, analyse)


def _allocate_values(dll: ctypes.PyDLL, owner: _OwnedFactor) -> None:
    """Give a symbolic factor the room for its values, in huge pages where the system has them.

    Fetching that room page by page would take a quarter of the factorisation's time.
    """
    as_it_is = (True, True, True, True)  # L Lᵀ, supernodal, packed and in order
    if not dll.cholmod_l_change_factor(_REAL, *as_it_is, owner.factor, byref(owner.common)):
        raise _too_large(owner.factor.contents.n)
    if hasattr(mmap, "MADV_HUGEPAGE"):
        factor = owner.factor.contents
        first_page = c_void_p(factor.values - factor.values % mmap.PAGESIZE)
        length = c_size_t(factor.value_count * ctypes.sizeof(c_double))
        ctypes.CDLL(None).madvise(first_page, length, mmap.MADV_HUGEPAGE)


def better_order(
    dll: ctypes.PyDLL, graph: sparse.csr_array, order: Indices, stages: Indices
) -> Indices:
    """Return `order`, or minimum degree stage by stage if that takes fewer operations.

    `graph` is symmetric, and `stages` (nodes,) are those of `dissection.stages`.
    """
    matrix = _Triangle(graph, with_values=False)
    plain = _analyse(dll, matrix, order.astype(np.int64))
    if not hasattr(dll, "cholmod_l_camd"):  # the library may be built without it
        return order
    stages = stages.astype(np.int64)
    staged_order = order.astype(np.int64)
    succeeded = dll.cholmod_l_camd(
        matrix.pointer,
        None,
        c_size_t(0),
        _address(stages),
        _address(staged_order),
        byref(plain.common),
    )
    if succeeded and _analyse(dll, matrix, staged_order).operations() < plain.operations():
        return staged_order
    return order


_SYMBOLIC: Recent[_OwnedFactor] = Recent(count=8, room=600_000)  # unknowns, about 120 bytes each


class DirectFactor:
    """The supernodal factor of a lower triangle, in the order given.

    Use it only if `positive_definite`.
    """

    def __init__(self, dll: ctypes.PyDLL, lower: sparse.csr_array) -> None:
        matrix = _Triangle(lower, with_values=True)
        size = matrix.size
        analyse = partial(_analyse, dll, matrix, np.arange(size, dtype=np.int64))
        symbolic = _SYMBOLIC.get(digest(lower.indptr, lower.indices), size, analyse)
        self._owner = _OwnedFactor(dll, size, partial(dll.cholmod_l_copy_factor, symbolic.factor))
        del symbolic  # one that is too large to be kept makes room for the factorisation
        _allocate_values(dll, self._owner)
        self._dll = dll
        self._factor = self._owner.factor
        self._common = self._owner.common
        if not dll.cholmod_l_factorize(matrix.pointer, self._factor, byref(self._common)):
            raise _too_large(size)
        self.positive_definite = self._factor.contents.minor == size
        dll.cholmod_l_free_work(byref(self._common))

    @property
    def fields(self) -> FactorFields:
        return self._factor.contents

    def solve_in_place(self, factor: Any, most_rows_below: int, block: Array) -> None:
        """Replace right-hand sides (cases, n), in the order of a `factor`'s columns, by solutions.

        That is a pointer to this factor, or to one that has some of its supernodes.
        """
        cases, size = block.shape
        room = np.empty(cases * max(most_rows_below, 1))
        values, workspace = (
            _Dense(nrow=rows, ncol=cases, nzmax=array.size, d=rows, x=_address(array), xtype=_REAL)
            for array, rows in ((block, size), (room, len(room) // cases))
        )
        for half in (self._dll.cholmod_l_super_lsolve, self._dll.cholmod_l_super_ltsolve):
            if not half(factor, byref(values), byref(workspace), byref(self._common)):
                raise RuntimeError(f"CHOLMOD refused to solve for {size} unknowns.")

    def solve(self, loads: Array) -> Array:
        """Return (cases, n) the solutions for right-hand sides (cases, n)."""
        loads = np.ascontiguousarray(loads, dtype=np.float64)
        size = self._factor.contents.n
        if loads.shape[1:] != (size,):
            raise ValueError(
                f"Right-hand sides must have shape (cases, {size}), not {loads.shape}."
            )
        solutions = np.empty_like(loads)
        common = byref(self._common)
        for start in range(0, len(loads), _COLUMNS_AT_ONCE):
            block = loads[start : start + _COLUMNS_AT_ONCE]
            given = _Dense(
                nrow=size, ncol=len(block), nzmax=block.size, d=size, x=_address(block), xtype=_REAL
            )
            solved = self._dll.cholmod_l_solve(_SOLVE_WHOLE, self._factor, byref(given), common)
            if not solved:
                raise MemoryError(f"There is not enough memory to solve for {size} unknowns.")
            ctypes.memmove(_address(solutions[start:]), solved.contents.x, block.nbytes)
            self._dll.cholmod_l_free_dense(byref(solved), common)
        return solutions
