"""Array types, and the few array operations that several modules share.

The batch axis always comes first.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]
Indices = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]


def dot(a: Array, b: Array) -> Array:
    """Return the scalar product over the last axis."""
    return np.einsum("...i,...i->...", a, b)


def cross(a: Array, b: Array) -> Array:
    """Return the cross product over the last axis; `np.cross` is slow on small batches."""
    return a[..., [1, 2, 0]] * b[..., [2, 0, 1]] - a[..., [2, 0, 1]] * b[..., [1, 2, 0]]


def length(vectors: Array) -> Array:
    """Return the Euclidean length over the last axis."""
    return np.sqrt(dot(vectors, vectors))


def unit(vectors: Array) -> Array:
    """Return the vectors scaled to a length of one."""
    return vectors / length(vectors)[..., None]


def skew(vectors: Array) -> Array:
    """Return (..., 3, 3) the matrix S of each vector a, such that S b = a × b."""
    matrices = np.zeros((*vectors.shape, 3))
    matrices[..., [2, 0, 1], [1, 2, 0]] = vectors
    matrices[..., [1, 2, 0], [2, 0, 1]] = -vectors
    return matrices


def dofs_of(nodes: Indices) -> Indices:
    """Return (..., 6) the positions of the nodes' degrees of freedom in a flat vector."""
    return 6 * nodes[..., None] + np.arange(6)


def index_type(largest: int) -> type[np.int32] | type[np.int64]:
    """Return the smaller of the two integer types of sparse matrices that holds this value."""
    return np.int32 if largest < 2**31 else np.int64


def read_only(array: Array) -> Array:
    """Return the array, protected from change, for a cache that hands it to every caller."""
    array.flags.writeable = False
    return array


def distinct_rows(rows: Indices) -> tuple[Indices, Indices]:
    """Return the index of one row of each kind, and every row's kind, for an (n, m) table."""
    _, first, kinds = np.unique(_row_hashes(rows), return_index=True, return_inverse=True)
    if not np.array_equal(rows[first][kinds], rows):
        # Two different rows share a hash, so the rows themselves must be sorted.
        _, first, kinds = np.unique(rows, axis=0, return_index=True, return_inverse=True)
    return first, kinds.ravel()


def _row_hashes(rows: Indices) -> Indices:
    """Return (n,) a hash of each row. The multipliers are those of the generator SplitMix64."""
    bits: Any = rows.astype(np.int64, copy=False).view(np.uint64)
    salts = np.arange(1, rows.shape[1] + 1, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    mixed = (bits + salts) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(29))) * np.uint64(0x94D049BB133111EB)
    return (mixed ^ (mixed >> np.uint64(32))).sum(axis=1)
