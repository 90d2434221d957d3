"""The order of elimination, and the way from a matrix of node blocks to the triangle that a factoriser takes.

Unknowns are ordered on the graph of the nodes, which is 36 times smaller than the matrix and does not depend on the
supports. Rigid links and constraints change only the blocks of the nodes that they touch, so only those are multiplied.

Entries that no element can fill are left out: in a flat panel that parts membrane from bending, which saves much of
the factor. Entries that merely cancel stay, so that the triangle's pattern does not change with the thicknesses.
"""

from collections.abc import Iterable

import numpy as np
from scipy import sparse

from hullproof.fem import cholesky
from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.fem.cache import Recent, digest
from hullproof.fem.constraints import Elimination
from hullproof.fem.dissection import coordinate_ranks
from hullproof.fem.model import Model
from hullproof.fem.pattern import Pattern

_NODES_AT_ONCE = 1024  # their blocks stay in the processor's cache
_WORTH_DISSECTING = 8000  # nodes
_BITS = (1 << np.arange(36)).reshape(6, 6)  # an entry of a block, as a bit of one integer
_EVERY, _LOWER = _BITS.sum(), np.tril(_BITS).sum()
_RECENT: "Recent[Ordering]" = Recent(count=8, room=200_000)  # nodes, at about 150 bytes each


def couplings(node_count: int, parts: Iterable[tuple[Indices, Array, Indices]]) -> Indices:
    """(nodes,) as bits, the entries that each node's blocks may have, from parts of (nodes, matrices, kinds)."""
    bits = np.zeros(node_count, dtype=np.int64)
    for nodes, matrices, kinds in parts:
        corners = nodes.shape[1]
        coupled = (
            (matrices != 0)
            .reshape(-1, corners, 6, corners * 6)
            .any(axis=1)
            .reshape(-1, 6, corners, 6)
        )
        distinct, inverse = np.unique(_packed(coupled.any(axis=2)), return_inverse=True)
        reach = _unpacked(distinct)
        reach = np.linalg.matrix_power(reach | reach.transpose(0, 2, 1) | np.eye(6, dtype=bool), 8)
        np.bitwise_or.at(bits, nodes.ravel(), np.repeat(_packed(reach)[inverse][kinds], corners))
    return bits


def _packed(blocks: Mask) -> Indices:
    return blocks.reshape(-1, 36) @ _BITS.ravel()


def _unpacked(bits: Indices) -> Mask:
    octets = bits.astype("<i8", copy=False).view(np.uint8).reshape(-1, 8)
    return np.unpackbits(octets, axis=1, count=36, bitorder="little").view(bool).reshape(-1, 6, 6)


def ordering_of(
    model: Model, pattern: Pattern, elimination: Elimination | None, coupled: Indices
) -> "Ordering":
    key, ranks = pattern.key, None
    # Where membrane and bending mostly part, the graph of the nodes overrates a dissection, and minimum degree wins.
    if pattern.node_count >= _WORTH_DISSECTING and (np.bitwise_count(coupled) > 18).mean() > 0.5:
        ranks = coordinate_ranks(model.nodes, model.size)
        key += digest(ranks)
    if elimination is not None:
        key += digest(elimination.blocks.indptr, elimination.blocks.indices, elimination.touched)
    return _RECENT.get(key, pattern.node_count, lambda: Ordering(pattern, elimination, ranks))


class Ordering:
    """`nodes` (nodes,) is the order of elimination. Only the places of the elimination's blocks count."""

    def __init__(
        self, pattern: Pattern, elimination: Elimination | None, ranks: Indices | None
    ) -> None:
        count = pattern.node_count
        rows, columns, source = pattern.rows, pattern.columns, np.arange(len(pattern.rows))
        self._near = np.zeros(0, dtype=int)  # the pattern's blocks that the elimination changes
        if elimination is not None:
            near = elimination.touched[rows] | elimination.touched[columns]
            blocks, self._near = elimination.blocks, np.flatnonzero(near)
            links = sparse.csr_array(
                (np.ones(len(blocks.indices)), blocks.indices, blocks.indptr), (count, count)
            )
            graph = sparse.csr_array(
                (np.ones(len(self._near)), (rows[near], columns[near])), (count, count)
            )
            made = (links.T @ graph @ links).tocoo()
            rows, columns = (
                np.concatenate([rows[~near], made.row]),
                np.concatenate([columns[~near], made.col]),
            )
            source = np.concatenate([source[~near], np.full(made.nnz, -1)])

        self.nodes = (
            cholesky.node_order(count, rows, columns)
            if ranks is None
            else cholesky.dissected_order(ranks, rows, columns)
        )
        self.nodes.flags.writeable = False
        self._rank = np.empty(count, dtype=np.int64)
        self._rank[self.nodes] = np.arange(count)
        rows, columns = self._rank[rows], self._rank[columns]
        lower = columns <= rows
        keys, source = (rows * count + columns)[lower], source[lower]
        # The blocks of the triangle, row by row, and the pattern's block that each starts from, or -1.
        self._keys, first = np.unique(keys, return_index=True)
        self._source, self._made = source[first], np.searchsorted(self._keys, keys[source < 0])
        self._starts = np.searchsorted(self._keys, count * np.arange(count + 1))

    def lower_triangle(
        self,
        matrix: sparse.bsr_array,
        elimination: Elimination | None,
        free: Mask,
        coupled: Indices | None = None,
    ) -> sparse.csr_array:
        """Of Tᵀ A T for a symmetric A on the pattern, in the order of elimination, with only `free` (nodes, 6) kept.

        Zeros are dropped, but for those that `coupled` (nodes,) allows: see `couplings`.
        """
        count, free = len(self.nodes), free[self.nodes]
        size = int(free.sum())
        index = np.int32 if 36 * len(self._keys) < 2**31 else np.int64
        unknown = np.cumsum(free, dtype=index) - 1
        as_row, as_column = free @ _BITS.sum(axis=1), free @ _BITS.sum(axis=0)
        rows, columns = np.divmod(self._keys, count)
        allowed = as_row[rows] & as_column[columns] & np.where(rows == columns, _LOWER, _EVERY)
        padding = np.zeros_like(allowed)
        if coupled is not None:
            padding = coupled[self.nodes][rows] & coupled[self.nodes][columns]
            padding[self._made] = _EVERY
        places, additions = self._eliminated(matrix, elimination)

        values, indices, counts = [], [], [np.zeros(1, dtype=index)]
        for first in range(0, count, _NODES_AT_ONCE):
            starts = self._starts[first : first + _NODES_AT_ONCE + 1]
            here, source = slice(starts[0], starts[-1]), self._source[starts[0] : starts[-1]]
            blocks = matrix.data.take(source, axis=0)
            blocks[source < 0] = 0.0
            added = slice(*np.searchsorted(places, starts[[0, -1]]))
            blocks[places[added] - starts[0]] += additions[added]
            kept = ((blocks != 0) | _unpacked(padding[here])) & _unpacked(allowed[here])
            layout, shape = (
                (columns[here].astype(index), (starts - starts[0]).astype(index)),
                (6 * len(starts) - 6, 6 * count),
            )
            part = sparse.bsr_array((blocks, *layout), shape).tocsr()
            chosen = np.flatnonzero(sparse.bsr_array((kept, *layout), shape).tocsr().data)
            values.append(part.data.take(chosen))
            indices.append(unknown.take(part.indices.take(chosen)))
            counts.append(
                np.diff(np.searchsorted(chosen, part.indptr))[
                    free[first : first + _NODES_AT_ONCE].ravel()
                ]
            )
        row_starts = np.cumsum(np.concatenate(counts), dtype=index)
        return sparse.csr_array(
            (np.concatenate(values), np.concatenate(indices), row_starts), shape=(size, size)
        )

    def _eliminated(
        self, matrix: sparse.bsr_array, elimination: Elimination | None
    ) -> tuple[Indices, Array]:
        """The blocks of the triangle that come from nodes with dependent degrees of freedom: places, rising; values."""
        if elimination is None:
            return np.zeros(0, dtype=int), np.zeros((0, 6, 6))
        starts = np.searchsorted(self._near, matrix.indptr)
        near = sparse.bsr_array(
            (matrix.data[self._near], matrix.indices[self._near], starts), matrix.shape
        )
        product = (near @ elimination.blocks).T @ elimination.blocks
        rows, columns = np.repeat(self._rank, np.diff(product.indptr)), self._rank[product.indices]
        lower = np.flatnonzero(columns <= rows)
        places = np.searchsorted(self._keys, rows[lower] * len(self.nodes) + columns[lower])
        order = np.argsort(places)
        return places[order], product.data[lower[order]]
