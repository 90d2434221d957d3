"""Assembly in 6 × 6 node blocks, on a pattern worked out once per mesh.

Summing the blocks is one product of a sparse table of ones with the blocks of the distinct
elements, so the matrices of equal elements are never copied out and no triplet list is sorted.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.fem.cache import Recent, digest


class ElementMatrices(NamedTuple):
    """The matrices of a group of elements, stored once for each kind of element.

    Attributes:
        nodes: (elements, corners) node indices.
        matrices: (kinds, 6 × corners, 6 × corners).
        kinds: (elements,) each element's row in `matrices`.
    """

    nodes: Indices
    matrices: Array
    kinds: Indices


class Pattern:
    """Which node pairs are coupled, given a table of nodes (elements, corners) for each group.

    Attributes:
        rows, columns: (blocks,) the node pairs, sorted by row and then column. Every diagonal
            block is present.
        starts: (nodes + 1,) the first block of each row.
        diagonal: (nodes,) the diagonal block of each node.
        slots: for each group, (elements, corners²) the block of each of its node pairs.
        key: the same for equal patterns.
    """

    def __init__(self, node_count: int, groups: Sequence[Indices], key: bytes) -> None:
        self.key = key
        self.node_count = node_count
        lone_nodes = np.arange(node_count)[:, None]
        pair_keys = [
            (nodes[:, :, None] * node_count + nodes[:, None]).ravel()
            for nodes in (*groups, lone_nodes)
        ]
        pairs, slots = np.unique(np.concatenate(pair_keys), return_inverse=True)
        self.rows, self.columns = np.divmod(pairs, node_count)
        self.starts = np.searchsorted(self.rows, np.arange(node_count + 1))
        slots_by_group = np.split(slots, np.cumsum([len(keys) for keys in pair_keys])[:-1])
        self.diagonal = slots_by_group.pop()
        self.slots = [
            group_slots.reshape(-1, nodes.shape[1] ** 2)
            for group_slots, nodes in zip(slots_by_group, groups, strict=True)
        ]

    def blocks(self, groups: Sequence[ElementMatrices]) -> Array:
        """Return (blocks, 6, 6) the sum of the elements' matrices.

        The groups are those of the pattern, in its order. The last ones may be left out.
        """
        if not groups:
            return np.zeros((len(self.rows), 6, 6))
        tables = []
        targets = []
        sources = []
        table_rows = 0
        for group, slots in zip(groups, self.slots, strict=False):
            corners = group.nodes.shape[1]
            tables.append(node_blocks(group.matrices, corners))
            targets.append(slots.ravel())
            first_rows = table_rows + corners**2 * group.kinds[:, None]
            sources.append((first_rows + np.arange(corners**2)).ravel())
            table_rows += len(tables[-1])
        target = np.concatenate(targets)
        source = np.concatenate(sources)
        adder = sparse.csr_array(
            (np.ones(len(target)), (target, source)), shape=(len(self.rows), table_rows)
        )
        return (adder @ np.concatenate(tables)).reshape(-1, 6, 6)

    def among(self, nodes: Indices) -> Indices:
        """Return (nodes²,) the block of each pair of these nodes, row by row."""
        keys = self.rows * self.node_count + self.columns
        wanted = (nodes[:, None] * self.node_count + nodes).ravel()
        slots = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
        if (keys[slots] != wanted).any():
            raise ValueError("The assembly has not joined these nodes.")
        return slots

    def matrix(self, blocks: Array) -> sparse.bsr_array:
        """Return (dofs, dofs) the matrix of these blocks (blocks, 6, 6)."""
        size = 6 * self.node_count
        # The matrix gets indices of its own: the pattern may serve other models.
        return sparse.bsr_array(
            (blocks, self.columns.astype(np.int32), self.starts.astype(np.int32)), (size, size)
        )


_RECENT: Recent[Pattern] = Recent(count=8, room=200_000)  # nodes, at about 300 bytes each


def pattern_of(node_count: int, groups: Sequence[Indices]) -> Pattern:
    """Return the pattern of these groups of elements, taken from a recent model if one had it."""
    key = digest(np.array([node_count]), *groups)
    return _RECENT.get(key, node_count, lambda: Pattern(node_count, groups, key))


def node_blocks(matrices: Array, corners: int) -> Array:
    """Return (elements × corners², 36) the elements' matrices cut into blocks, row by row."""
    return matrices.reshape(-1, corners, 6, corners, 6).swapaxes(2, 3).reshape(-1, 36)


def rows_of(matrix: sparse.bsr_array, nodes: Mask) -> sparse.csr_array:
    """Return (dofs, dofs) the matrix with all rows emptied but those of `nodes` (nodes,)."""
    counts = np.diff(matrix.indptr)
    kept = np.repeat(nodes, counts)
    starts = np.concatenate([[0], np.cumsum(counts * nodes)])
    return sparse.bsr_array(
        (matrix.data[kept], matrix.indices[kept], starts), shape=matrix.shape
    ).tocsr()
