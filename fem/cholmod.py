"""CHOLMOD, as shipped in cvxopt's wheels, called directly.

cvxopt's own wrapper copies the matrix entry by entry and solves one right-hand side at a time. Calling the library
avoids both, and makes many load cases several times as fast. It needs the layout of three C structures, so it is used
only where the library exports its functions and fills the settings with the defaults that we expect at those places.
Elsewhere `library` is None, and `cholesky` goes through the wrapper.
"""

import ctypes
import weakref
from collections.abc import Callable
from ctypes import POINTER, byref, c_char, c_double, c_int, c_int64, c_size_t, c_void_p
from functools import cache, partial
from typing import Any

import numpy as np
from scipy import sparse

from hullproof.fem.arrays import Array, Indices
from hullproof.fem.cache import Recent, digest

_UPPER, _LONG, _PATTERN, _REAL, _SUPERNODAL = 1, 2, 0, 1, 2
_COLUMNS = 32  # right-hand sides solved together: more would only spill the cache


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
    _fields_ = (
        *((name, c_size_t) for name in ("nrow", "ncol", "nzmax")),
        *((name, c_void_p) for name in ("p", "i", "nz", "x", "z")),
        *((name, c_int) for name in ("stype", "itype", "xtype", "dtype", "sorted", "packed")),
    )


class _Dense(ctypes.Structure):
    _fields_ = (
        *((name, c_size_t) for name in ("nrow", "ncol", "nzmax", "d")),
        *((name, c_void_p) for name in ("x", "z")),
        *((name, c_int) for name in ("xtype", "dtype")),
    )


class _Factor(ctypes.Structure):
    """The head of cholmod_factor: `minor` is the column at which the factorisation stopped, or n."""

    _fields_ = (
        ("n", c_size_t),
        ("minor", c_size_t),
        ("order", c_void_p),
        ("column_counts", POINTER(c_int64)),
    )


@cache
def library() -> ctypes.PyDLL | None:
    """The library, if it can be called safely. PyDLL keeps the interpreter's lock, as the bundled BLAS needs."""
    try:
        from cvxopt import cholmod

        found = ctypes.PyDLL(cholmod.__file__)
        found.cholmod_l_analyze_p.restype = found.cholmod_l_copy_factor.restype = POINTER(_Factor)
        found.cholmod_l_solve.restype = POINTER(_Dense)
        version = (c_int * 3)()
        found.cholmod_l_version(version)
    except (ImportError, OSError, AttributeError):
        return None
    if not 3 <= version[0] <= 5 or ctypes.sizeof(c_void_p) != 8:
        return None
    common = _Common()
    found.cholmod_l_start(byref(common))
    defaults = (
        common.supernodal_switch,
        common.supernodal,
        common.nrelax[2],
        common.print,
        common.first_method[2],
    )
    found.cholmod_l_finish(byref(common))
    return found if defaults == (40.0, 1, 48, 3, 10.0) else None


def _release(found: ctypes.PyDLL, factor: "ctypes._Pointer[_Factor]", common: _Common) -> None:
    found.cholmod_l_free_factor(byref(factor), byref(common))
    found.cholmod_l_finish(byref(common))


class _Owner:
    """A factor, symbolic or numeric, that `make` allocates, and that is freed with this object."""

    def __init__(
        self, found: ctypes.PyDLL, size: int, make: Callable[[Any], "ctypes._Pointer[_Factor]"]
    ) -> None:
        self.common = common = _Common()
        found.cholmod_l_start(byref(common))
        common.nmethods, common.supernodal, common.print, common.quick_return_if_not_posdef = (
            1,
            _SUPERNODAL,
            0,
            1,
        )
        self.factor = make(byref(common))
        weakref.finalize(self, _release, found, self.factor, common).atexit = False
        if not self.factor:
            raise MemoryError(f"There is not enough memory to factorise {size} unknowns.")


def better_order(
    found: ctypes.PyDLL, graph: sparse.csr_array, order: Indices, stages: Indices
) -> Indices:
    """Of `order`, and minimum degree stage by stage, that which takes fewer operations on a symmetric graph."""
    size = graph.shape[0]
    starts, rows, members, plain = (
        of.astype(np.int64) for of in (graph.indptr, graph.indices, stages, order)
    )
    arrays = starts.ctypes.data, rows.ctypes.data, None, None, None
    matrix, staged = (
        byref(_Sparse(size, size, len(rows), *arrays, _UPPER, _LONG, _PATTERN, 0, 0, 1)),
        plain.copy(),
    )

    def analysed(given: Indices) -> tuple[float, _Owner]:
        owner = _Owner(
            found,
            size,
            partial(found.cholmod_l_analyze_p, matrix, _address(given), None, c_size_t(0)),
        )
        counts = np.ctypeslib.as_array(owner.factor.contents.column_counts, (size,))
        return float(np.square(counts, dtype=float).sum()), owner

    operations, owner = analysed(plain)
    if not hasattr(found, "cholmod_l_camd"):  # the library may be built without it
        return order
    ordered = found.cholmod_l_camd(
        matrix, None, c_size_t(0), _address(members), _address(staged), byref(owner.common)
    )
    return staged if ordered and analysed(staged)[0] < operations else order


def _address(array: np.ndarray) -> c_void_p:
    return c_void_p(array.ctypes.data)


_SYMBOLIC: Recent[_Owner] = Recent(count=8, room=600_000)  # unknowns, at about 120 bytes each


class DirectFactor:
    """The supernodal factor of a lower triangle, in the order given. Use it only if `positive_definite`."""

    def __init__(self, found: ctypes.PyDLL, lower: sparse.csr_array) -> None:
        self._library, size = found, lower.shape[0]
        # The rows of a lower triangle are the columns of the upper one.
        starts, rows = lower.indptr.astype(np.int64), lower.indices.astype(np.int64)
        values, order = (
            np.ascontiguousarray(lower.data, dtype=np.float64),
            np.arange(size, dtype=np.int64),
        )
        arrays = starts.ctypes.data, rows.ctypes.data, None, values.ctypes.data, None
        matrix = byref(_Sparse(size, size, len(values), *arrays, _UPPER, _LONG, _REAL, 0, 0, 1))
        analyse = partial(found.cholmod_l_analyze_p, matrix, _address(order), None, c_size_t(0))
        symbolic = _SYMBOLIC.get(
            digest(lower.indptr, lower.indices), size, lambda: _Owner(found, size, analyse)
        )
        self._owner = _Owner(found, size, partial(found.cholmod_l_copy_factor, symbolic.factor))
        self._factor, self._common = self._owner.factor, self._owner.common
        del symbolic
        if not found.cholmod_l_factorize(matrix, self._factor, byref(self._common)):
            raise MemoryError(f"There is not enough memory to factorise {size} unknowns.")
        self.positive_definite = self._factor.contents.minor == size
        found.cholmod_l_free_work(byref(self._common))

    def solve(self, loads: Array) -> Array:
        loads = np.ascontiguousarray(loads, dtype=np.float64)
        solutions, size = np.empty_like(loads), self._factor.contents.n
        if loads.shape[1:] != (size,):
            raise ValueError(
                f"Right-hand sides must have shape (cases, {size}), not {loads.shape}."
            )
        for start in range(0, len(loads), _COLUMNS):
            block = loads[start : start + _COLUMNS]
            given = _Dense(size, len(block), block.size, size, block.ctypes.data, None, _REAL, 0)
            solved = self._library.cholmod_l_solve(
                0, self._factor, byref(given), byref(self._common)
            )
            if not solved:
                raise MemoryError(f"There is not enough memory to solve for {size} unknowns.")
            ctypes.memmove(solutions[start:].ctypes.data, solved.contents.x, block.nbytes)
            self._library.cholmod_l_free_dense(byref(solved), byref(self._common))
        return solutions
