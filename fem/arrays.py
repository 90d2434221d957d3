"""Array types, and the few array operations that several modules share. The batch axis always comes first."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]
Indices = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]


def cross(a: Array, b: Array) -> Array:
    """Cross product over the last axis, without the overhead of `np.cross` on small batches."""
    return a[..., [1, 2, 0]] * b[..., [2, 0, 1]] - a[..., [2, 0, 1]] * b[..., [1, 2, 0]]


def length(vectors: Array) -> Array:
    """Euclidean length over the last axis."""
    return np.sqrt(np.einsum("...i,...i->...", vectors, vectors))


def unit(vectors: Array) -> Array:
    return vectors / length(vectors)[..., None]


def skew(vectors: Array) -> Array:
    """(..., 3, 3) matrices S with S b = a × b."""
    matrices = np.zeros((*vectors.shape, 3))
    matrices[..., [2, 0, 1], [1, 2, 0]] = vectors
    matrices[..., [1, 2, 0], [2, 0, 1]] = -vectors
    return matrices


def read_only(array: Array) -> Array:
    """Protect an array that is cached and handed to every caller."""
    array.flags.writeable = False
    return array


def distinct_rows(rows: Indices) -> tuple[Indices, Indices]:
    """The index of one row of each kind, and the kind of every row, for an (n, m) integer table."""
    bits: Any = rows.astype(np.int64, copy=False).view(np.uint64)
    mixed = (
        bits + np.arange(1, rows.shape[1] + 1, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    ) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(29))) * np.uint64(0x94D049BB133111EB)
    _, first, kinds = np.unique(
        (mixed ^ (mixed >> np.uint64(32))).sum(axis=1), return_index=True, return_inverse=True
    )
    if not np.array_equal(
        rows[first][kinds], rows
    ):  # two rows share a hash: sort the rows themselves
        _, first, kinds = np.unique(rows, axis=0, return_index=True, return_inverse=True)
    return first, kinds.ravel()
