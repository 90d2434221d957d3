"""The order of elimination, and the way from a matrix of node blocks to a factoriser's triangle.

Unknowns are ordered on the graph of the nodes, which is 36 times smaller than the matrix and does
not depend on the supports. Rigid links and constraints change only the blocks of the nodes that
they touch, so only those are multiplied.

Entries that no element can fill are left out: in a flat panel that parts membrane from bending,
which saves much of the factor. Entries that merely cancel stay, so that the triangle's pattern
does not change with the thicknesses. A set of a block's 36 entries is held as the bits of one
integer.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from hullproof.fem import cholesky
from hullproof.fem.arrays import Array, Indices, Mask, index_type
from hullproof.fem.cache import Recent, digest
from hullproof.fem.constraints import Elimination
from hullproof.fem.dissection import coordinate_ranks
from hullproof.fem.model import Model
from hullproof.fem.pattern import ElementMatrices, Pattern

_NODES_AT_ONCE = 1024  # their blocks stay in the processor's cache
_WORTH_DISSECTING = 8000  # nodes
_PARTED_ENTRIES = 18  # in a block that parts membrane from bending: two sets of 3 × 3
_NO_SOURCE = -1  # a block that only the elimination fills

_BITS = (1 << np.arange(36)).reshape(6, 6)
_EVERY_ENTRY = _BITS.sum()
_LOWER_ENTRIES = np.tril(_BITS).sum()


class _NodePairs(NamedTuple):
    """The blocks of a matrix, and the pattern's block that each starts from, or `_NO_SOURCE`."""

    rows: Indices
    columns: Indices
    sources: Indices


class _Additions(NamedTuple):
    """Values (n, 6, 6) to add to the triangle's blocks at `places` (n,), which rise."""

    places: Indices
    values: Array


def couplings(node_count: int, groups: Iterable[ElementMatrices]) -> Indices:
    """Return (nodes,) as bits, the entries that the elements can fill in each node's blocks."""
    bits = np.zeros(node_count, dtype=np.int64)
    for nodes, matrices, kinds in groups:
        corners = nodes.shape[1]
        filled = (matrices != 0).reshape(-1, corners, 6, corners * 6).any(axis=1)
        filled = filled.reshape(-1, 6, corners, 6).any(axis=2)
        distinct, inverse = np.unique(_packed(filled), return_inverse=True)
        direct = _unpacked(distinct)
        # Elimination also couples two degrees of freedom that a chain of others joins.
        chained = np.linalg.matrix_power(
            direct | direct.transpose(0, 2, 1) | np.eye(6, dtype=bool), 8
        )
        by_element = _packed(chained)[inverse][kinds]
        np.bitwise_or.at(bits, nodes.ravel(), np.repeat(by_element, corners))
    return bits


def _packed(blocks: Mask) -> Indices:
    """Return (n,) the bits of blocks (n, 6, 6)."""
    return blocks.reshape(-1, 36) @ _BITS.ravel()


def _unpacked(bits: Indices) -> Mask:
    """Return (n, 6, 6) the blocks of bits (n,)."""
    octets = bits.astype("<i8", copy=False).view(np.uint8).reshape(-1, 8)
    return np.unpackbits(octets, axis=1, count=36, bitorder="little").view(bool).reshape(-1, 6, 6)


class Ordering:
    """An order of elimination, and the blocks of the lower triangle in that order.

    Only the places of the elimination's blocks count, and not their values. With `ranks`, the
    nodes' `coordinate_ranks`, nested dissection is tried too.

    Attributes:
        nodes: (nodes,) in the order of elimination.
    """

    def __init__(
        self, pattern: Pattern, elimination: Elimination | None, ranks: Indices | None
    ) -> None:
        count = pattern.node_count
        pairs = _NodePairs(pattern.rows, pattern.columns, np.arange(len(pattern.rows)))
        self._changed = np.zeros(0, dtype=int)  # the pattern's blocks that the elimination changes
        if elimination is not None:
            changed = elimination.touched[pairs.rows] | elimination.touched[pairs.columns]
            self._changed = np.flatnonzero(changed)
            pairs = _pairs_after_elimination(pairs, changed, elimination)

        if ranks is None:
            self.nodes = cholesky.node_order(count, pairs.rows, pairs.columns)
        else:
            self.nodes = cholesky.dissected_order(ranks, pairs.rows, pairs.columns)
        self.nodes.flags.writeable = False
        self._position = np.empty(count, dtype=np.int64)
        self._position[self.nodes] = np.arange(count)

        rows = self._position[pairs.rows]
        columns = self._position[pairs.columns]
        lower = columns <= rows
        keys = (rows * count + columns)[lower]
        sources = pairs.sources[lower]
        # The blocks of the triangle, row by row, each as row × count + column.
        self._keys, first = np.unique(keys, return_index=True)
        self._sources = sources[first]
        self._from_elimination = np.searchsorted(self._keys, keys[sources == _NO_SOURCE])
        self._row_starts = np.searchsorted(self._keys, count * np.arange(count + 1))

    def lower_triangle(
        self,
        matrix: sparse.bsr_array,
        elimination: Elimination | None,
        free: Mask,
        coupled: Indices | None = None,
    ) -> sparse.csr_array:
        """Return the lower triangle of Tᵀ A T, for a symmetric `matrix` A on the pattern.

        It is in the order of elimination, and keeps only the `free` (nodes, 6) degrees of freedom.
        Zeros are dropped, but for those that `coupled` (nodes,) allows: see `couplings`.
        """
        count = len(self.nodes)
        free = free[self.nodes]
        index = index_type(36 * len(self._keys))
        unknowns = np.cumsum(free, dtype=index) - 1
        rows, columns = np.divmod(self._keys, count)
        allowed = _free_entries(free, rows, columns)
        padding = self._padding(coupled, rows, columns)
        additions = self._additions(matrix, elimination)

        values = []
        indices = []
        row_lengths = [np.zeros(1, dtype=index)]
        for first in range(0, count, _NODES_AT_ONCE):
            starts = self._row_starts[first : first + _NODES_AT_ONCE + 1]
            here = slice(starts[0], starts[-1])
            blocks = self._blocks(matrix, additions, here)
            kept = ((blocks != 0) | _unpacked(padding[here])) & _unpacked(allowed[here])
            layout = (columns[here].astype(index), (starts - starts[0]).astype(index))
            shape = (6 * (len(starts) - 1), 6 * count)
            entries = sparse.bsr_array((blocks, *layout), shape).tocsr()
            chosen = np.flatnonzero(sparse.bsr_array((kept, *layout), shape).tocsr().data)
            values.append(entries.data.take(chosen))
            indices.append(unknowns.take(entries.indices.take(chosen)))
            lengths = np.diff(np.searchsorted(chosen, entries.indptr))
            row_lengths.append(lengths[free[first : first + _NODES_AT_ONCE].ravel()])
        row_starts = np.cumsum(np.concatenate(row_lengths), dtype=index)
        size = int(free.sum())
        return sparse.csr_array(
            (np.concatenate(values), np.concatenate(indices), row_starts), shape=(size, size)
        )

    def _padding(self, coupled: Indices | None, rows: Indices, columns: Indices) -> Indices:
        """Return as bits the entries of each block of the triangle that stay even if zero."""
        if coupled is None:
            return np.zeros_like(rows)
        in_order = coupled[self.nodes]
        padding = in_order[rows] & in_order[columns]
        padding[self._from_elimination] = _EVERY_ENTRY
        return padding

    def _blocks(self, matrix: sparse.bsr_array, additions: _Additions, here: slice) -> Array:
        """Return (n, 6, 6) the values of a run of the triangle's blocks."""
        sources = self._sources[here]
        blocks = matrix.data.take(sources, axis=0)
        blocks[sources == _NO_SOURCE] = 0.0
        first, last = np.searchsorted(additions.places, [here.start, here.stop])
        blocks[additions.places[first:last] - here.start] += additions.values[first:last]
        return blocks

    def _additions(self, matrix: sparse.bsr_array, elimination: Elimination | None) -> _Additions:
        """Return what the triangle gets from the nodes that have dependent degrees of freedom."""
        if elimination is None:
            return _Additions(np.zeros(0, dtype=int), np.zeros((0, 6, 6)))
        starts = np.searchsorted(self._changed, matrix.indptr)
        changed = sparse.bsr_array(
            (matrix.data[self._changed], matrix.indices[self._changed], starts), matrix.shape
        )
        product = (changed @ elimination.blocks).T @ elimination.blocks
        rows = np.repeat(self._position, np.diff(product.indptr))
        columns = self._position[product.indices]
        lower = np.flatnonzero(columns <= rows)
        places = np.searchsorted(self._keys, rows[lower] * len(self.nodes) + columns[lower])
        order = np.argsort(places)
        return _Additions(places[order], product.data[lower[order]])


def _pairs_after_elimination(
    pairs: _NodePairs, changed: Mask, elimination: Elimination
) -> _NodePairs:
    """Return the blocks of Tᵀ A T: those of A that T leaves alone, then those made of the rest."""
    count = len(elimination.touched)
    blocks = elimination.blocks
    links = sparse.csr_array(
        (np.ones(len(blocks.indices)), blocks.indices, blocks.indptr), (count, count)
    )
    graph = sparse.csr_array(
        (np.ones(changed.sum()), (pairs.rows[changed], pairs.columns[changed])), (count, count)
    )
    made = (links.T @ graph @ links).tocoo()
    return _NodePairs(
        rows=np.concatenate([pairs.rows[~changed], made.row]),
        columns=np.concatenate([pairs.columns[~changed], made.col]),
        sources=np.concatenate([pairs.sources[~changed], np.full(made.nnz, _NO_SOURCE)]),
    )


def _free_entries(free: Mask, rows: Indices, columns: Indices) -> Indices:
    """Return as bits the entries of each block that are `free` both ways, and in the triangle."""
    in_free_rows = free @ _BITS.sum(axis=1)
    in_free_columns = free @ _BITS.sum(axis=0)
    in_triangle = np.where(rows == columns, _LOWER_ENTRIES, _EVERY_ENTRY)
    return in_free_rows[rows] & in_free_columns[columns] & in_triangle


_RECENT: Recent[Ordering] = Recent(count=8, room=200_000)  # nodes, at about 150 bytes each


def ordering_of(
    model: Model, pattern: Pattern, elimination: Elimination | None, coupled: Indices
) -> Ordering:
    """Return a model's order of elimination, taken from a recent model if one had the same."""
    key = pattern.key
    ranks = None
    if _is_worth_dissecting(coupled):
        ranks = coordinate_ranks(model.nodes, model.size)
        key += digest(ranks)
    if elimination is not None:
        key += digest(elimination.blocks.indptr, elimination.blocks.indices, elimination.touched)
    return _RECENT.get(key, pattern.node_count, lambda: Ordering(pattern, elimination, ranks))


def _is_worth_dissecting(coupled: Indices) -> bool:
    """Return whether a model with these `couplings` is large, and mostly has full blocks.

    Where membrane and bending mostly part, the graph of the nodes overrates a dissection, and
    minimum degree wins.
    """
    if len(coupled) < _WORTH_DISSECTING:
        return False
    return bool((np.bitwise_count(coupled) > _PARTED_ENTRIES).mean() > 0.5)
