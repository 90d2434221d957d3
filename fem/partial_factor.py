"""Solves in which the loads act on a few unknowns, and only those are wanted.

An unknown depends only on its ancestors in the tree of elimination, both ways. So the columns of
the factor that belong to some unknowns and to their ancestors are a factor of their own. It gives
exactly what the whole would, in a time that hardly grows with the rest of the model.
"""

from collections.abc import Callable
from ctypes import POINTER, byref, c_int64

import numpy as np

from hullproof.fem import cholmod
from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.fem.cholesky import Factor

# From loads (cases, unknowns) to the solutions in the same shape.
Solve = Callable[[Array], Array]

_COLUMNS_AT_ONCE = 64


def _ranges(starts: Indices, lengths: Indices) -> Indices:
    """Return the numbers of all these ranges, one after another."""
    return np.repeat(starts - (np.cumsum(lengths) - lengths), lengths) + np.arange(lengths.sum())


def _starts(lengths: Indices) -> Indices:
    return np.concatenate([[0], np.cumsum(lengths)]).astype(np.int64)


class _PrunedFactor:
    """The supernodes of some unknowns, and their ancestors. It shares the whole factor's values."""

    def __init__(self, whole: cholmod.DirectFactor, unknowns: Indices) -> None:
        self._whole = whole
        factor = whole.fields
        count = factor.count
        self._columns = np.ctypeslib.as_array(factor.columns, (count + 1,))
        self._row_starts = np.ctypeslib.as_array(factor.row_starts, (count + 1,))
        self._rows = np.ctypeslib.as_array(factor.rows, (factor.row_count,))
        column_of = np.empty(factor.n, dtype=np.int64)
        column_of[np.ctypeslib.as_array(factor.order, (factor.n,))] = np.arange(factor.n)

        kept = np.flatnonzero(self._with_ancestors(column_of[unknowns]))
        widths = np.diff(self._columns)[kept]
        heights = np.diff(self._row_starts)[kept]
        renumbered = np.empty(factor.n, dtype=np.int64)
        renumbered[_ranges(self._columns[kept], widths)] = np.arange(widths.sum())
        self._places = renumbered[column_of[unknowns]]
        self._arrays = {
            "columns": _starts(widths),
            "row_starts": _starts(heights),
            "value_starts": np.ctypeslib.as_array(factor.value_starts, (count,))[kept],
            "rows": renumbered[self._rows[_ranges(self._row_starts[kept], heights)]],
        }
        self._factor = cholmod.FactorFields.from_buffer_copy(factor)
        self._factor.n = int(widths.sum())
        self._factor.minor = self._factor.n
        self._factor.count = len(kept)
        self._factor.row_count = int(heights.sum())
        for name, array in self._arrays.items():
            setattr(self._factor, name, array.ctypes.data_as(POINTER(c_int64)))

    def _with_ancestors(self, columns: Indices) -> Mask:
        """Return (supernodes,) those of these columns, and all that lie above them in the tree."""
        below = self._row_starts[:-1] + np.diff(self._columns)
        has_parent = below < self._row_starts[1:]
        first_below = self._rows[np.where(has_parent, below, self._row_starts[:-1])]
        parent = np.searchsorted(self._columns, first_below, side="right") - 1
        kept = np.zeros(len(parent), dtype=bool)
        kept[np.searchsorted(self._columns, columns, side="right") - 1] = True
        for _ in range(len(parent).bit_length()):  # each turn doubles the generations reached
            kept[parent[kept]] = True
            parent = parent[parent]
        return kept

    def solve(self, loads: Array) -> Array:
        solutions = np.empty_like(loads)
        for start in range(0, len(loads), _COLUMNS_AT_ONCE):
            cases = slice(start, start + _COLUMNS_AT_ONCE)
            block = np.zeros((len(loads[cases]), self._factor.n))
            block[:, self._places] = loads[cases]
            self._whole.solve_in_place(byref(self._factor), self._factor.most_rows_below, block)
            solutions[cases] = block[:, self._places]
        return solutions


def partial_solver(factor: Factor, size: int, unknowns: Indices) -> Solve:
    """Return the solve for some of a factor's `size` unknowns, where no load acts on the others."""
    if isinstance(factor, cholmod.DirectFactor):
        return _PrunedFactor(factor, unknowns).solve

    def solve(loads: Array) -> Array:
        everywhere = np.zeros((len(loads), size))
        everywhere[:, unknowns] = loads
        return factor.solve(everywhere)[:, unknowns]

    return solve
