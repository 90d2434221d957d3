"""Assembly in 6 × 6 node blocks, on a pattern worked out once per mesh.

Summing the blocks is one product of a sparse table of ones with the blocks of the distinct elements, so the matrices
of equal elements are never copied out and no triplet list is sorted.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.fem.cache import Recent, digest

_RECENT: "Recent[Pattern]" = Recent(count=8, room=200_000)  # nodes, at about 300 bytes each


def pattern_of(node_count: int, groups: Sequence[Indices]) -> "Pattern":
    key = digest(np.array([node_count]), *groups)
    return _RECENT.get(key, node_count, lambda: Pattern(node_count, groups, key))


class Pattern:
    """Which node pairs are coupled, given one (elements, corners) table of nodes per group of elements.

    Attributes:
        rows, columns: (blocks,) the node pairs, sorted by row and then column. Every diagonal block is present.
        slots: for each group, (elements, corners²) the block of each of its node pairs.
        key: the same for equal patterns.
    """

    def __init__(self, node_count: int, groups: Sequence[Indices], key: bytes) -> None:
        self.key = key
        groups = [*groups, np.arange(node_count)[:, None]]
        keys = [(nodes[:, :, None] * node_count + nodes[:, None]).ravel() for nodes in groups]
        pairs, slots = np.unique(np.concatenate(keys), return_inverse=True)
        parts = np.split(slots, np.cumsum([len(key) for key in keys])[:-1])
        self.node_count = node_count
        self.rows, self.columns = np.divmod(pairs, node_count)
        self.starts = np.searchsorted(self.rows, np.arange(node_count + 1))
        self.diagonal = parts.pop()
        self.slots = [
            part.reshape(-1, nodes.shape[1] ** 2)
            for part, nodes in zip(parts, groups, strict=False)
        ]

    def blocks(self, parts: Sequence[tuple[int, Array, Indices]]) -> Array:
        """(blocks, 6, 6) sum over parts of (group, matrices (kinds, dofs, dofs), kind of each element)."""
        if not parts:
            return np.zeros((len(self.rows), 6, 6))
        tables, targets, sources, start = [], [], [], 0
        for group, matrices, kinds in parts:
            corners = matrices.shape[1] // 6
            tables.append(
                matrices.reshape(-1, corners, 6, corners, 6).swapaxes(2, 3).reshape(-1, 36)
            )
            targets.append(self.slots[group].ravel())
            sources.append((start + corners**2 * kinds[:, None] + np.arange(corners**2)).ravel())
            start += len(tables[-1])
        target, source = np.concatenate(targets), np.concatenate(sources)
        adder = sparse.csr_array(
            (np.ones(len(target)), (target, source)), shape=(len(self.rows), start)
        )
        return (adder @ np.concatenate(tables)).reshape(-1, 6, 6)

    def matrix(self, blocks: Array) -> sparse.bsr_array:
        size = 6 * self.node_count
        # The matrix gets indices of its own: the pattern may serve other models.
        return sparse.bsr_array(
            (blocks, self.columns.astype(np.int32), self.starts.astype(np.int32)), (size, size)
        )


def rows_of(matrix: sparse.bsr_array, nodes: Mask) -> sparse.csr_array:
    """(dofs, dofs) the matrix with all rows emptied but those of `nodes` (nodes,)."""
    counts = np.diff(matrix.indptr)
    kept, starts = np.repeat(nodes, counts), np.concatenate([[0], np.cumsum(counts * nodes)])
    return sparse.bsr_array(
        (matrix.data[kept], matrix.indices[kept], starts), shape=matrix.shape
    ).tocsr()
