"""Nested dissection by planes square to the axes, which suits hulls: cut the mesh in two, then each half, and so on.

The nodes along a cut, its separator, are eliminated after both halves, so no fill joins the halves. All parts of one
level are cut at once.
"""

import numpy as np
from scipy import sparse

from hullproof.fem.arrays import Array, Indices

_SMALLEST = 500  # nodes in a part that is left to minimum degree
_PLANES = 256  # tried along each axis of a part
_LEAST_SHARE = 0.2  # of a part's nodes on either side of a cut
_HUB = 40  # a node with more neighbours, such as the leader of many rigid links, comes last of all


def coordinate_ranks(nodes: Array, size: float) -> Indices:
    """(3, nodes) each coordinate's place among the distinct ones. It stays as it is while grid lines shift."""
    rounded = np.rint((nodes - nodes[0]) / size * 2**24)
    return np.array([np.unique(axis, return_inverse=True)[1] for axis in rounded.T])


def stages(ranks: Indices, graph: sparse.csr_array) -> Indices:
    """(nodes,) 0 inside the smallest parts, and higher for each earlier cut. The graph holds its diagonal."""
    hubs = np.diff(graph.indptr) > _HUB
    neighbours = np.where(hubs[graph.indices], 0, ranks[:, graph.indices])
    reach = np.maximum.reduceat(
        neighbours, graph.indptr[:-1], axis=1
    )  # how far each node's neighbours lie
    cut_at, level = np.where(hubs, 0, len(hubs)), 0
    nodes = np.flatnonzero(~hubs)
    part = np.zeros(len(nodes), dtype=int)
    while len(nodes):
        level += 1
        beyond, separating, divided = _cut(ranks[:, nodes], reach[:, nodes], part)
        cut_at[nodes[separating]] = level
        kept = np.flatnonzero(divided & ~separating)
        halves = (2 * part + beyond)[kept]
        order = np.argsort(halves, kind="stable")
        nodes, part = (
            nodes[kept[order]],
            np.cumsum(np.diff(halves[order], prepend=halves[order[:1]]) > 0),
        )
    return np.unique(-cut_at, return_inverse=True)[1]


def _cut(
    places: Indices, reach: Indices, part: Indices
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For nodes sorted by part: whether each lies beyond its part's best cut, on it, and in a part that was cut."""
    sizes = np.bincount(part)
    starts = np.cumsum(sizes) - sizes
    low, high = (
        extreme.reduceat(places, starts, axis=1)[:, part] for extreme in (np.minimum, np.maximum)
    )
    own, farthest = (
        np.minimum((of - low) * _PLANES // (high - low + 1), _PLANES - 1) for of in (places, reach)
    )

    def up_to(planes: Indices) -> Indices:
        """(parts, axes, planes) how many are at or before each plane."""
        slots = (3 * part + np.arange(3)[:, None]) * _PLANES + planes
        return (
            np.bincount(slots.ravel(), minlength=3 * _PLANES * len(sizes))
            .reshape(-1, 3, _PLANES)
            .cumsum(axis=2)
        )

    touched, before, whole = up_to(own), up_to(farthest), sizes[:, None, None]
    after = whole - touched
    balanced = (np.minimum(before, after) > _LEAST_SHARE * whole) & (whole > _SMALLEST)
    costs = np.where(
        balanced, (touched - before + 0.1) / np.maximum(before * after, 1), np.inf
    ).reshape(len(sizes), -1)
    axis, plane = np.divmod(costs.argmin(axis=1)[part], _PLANES)
    each, divided = np.arange(len(part)), np.isfinite(costs.min(axis=1))[part]
    beyond = own[axis, each] > plane
    return beyond, divided & ~beyond & (farthest[axis, each] > plane), divided
