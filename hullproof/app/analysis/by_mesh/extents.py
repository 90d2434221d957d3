"""How far along the hull each reading reaches, so that a window has only those that it can give."""

import numpy as np
from scipy import sparse

from hullproof.cases.hull.fittings import Extent
from hullproof.fem.arrays import Array, Mask
from hullproof.meshing.mesh import Mesh


def of_dofs(mesh: Mesh) -> Array:
    """Return (dofs, 2) the extent of each degree of freedom, which is its node's x twice."""
    return np.tile(np.repeat(mesh.model.nodes[:, :1], 6, axis=0), 2)


def through(operator: sparse.csr_array, extents: Array, rows_each: int = 1) -> Array:
    """Return (rows, 2) the extent of all that each row of an operator reads, or each run of rows.

    `extents` are (columns, 2). A row that reads nothing lies within every window.
    """
    starts = operator.indptr[::rows_each]
    found = np.tile([np.inf, -np.inf], (len(starts) - 1, 1))
    reads = np.flatnonzero(np.diff(starts))
    if len(reads):
        found[reads, 0] = np.minimum.reduceat(extents[operator.indices, 0], starts[reads])
        found[reads, 1] = np.maximum.reduceat(extents[operator.indices, 1], starts[reads])
    return found


def joined(one: Array, other: Array) -> Array:
    """Return the extents that cover both of these, row by row."""
    return np.column_stack([np.minimum(one[:, 0], other[:, 0]), np.maximum(one[:, 1], other[:, 1])])


def are_within(extents: Array, window: Extent) -> Mask:
    return (window[0] <= extents[:, 0]) & (extents[:, 1] <= window[1])
