"""Nested dissection by planes square to the axes, which suits hulls.

The mesh is cut in two, then each half, and so on. The nodes along a cut, its separator, are
eliminated after both halves, so no fill joins the halves. All parts of one level are cut at once.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from hullproof.fem.arrays import Array, Indices, Mask

_SMALLEST_PART = 500  # nodes; a part of no more is left to minimum degree
_PLANES = 256  # tried along each axis of a part
_LEAST_SHARE = 0.2  # of a part's nodes, on either side of a cut
_HUB = 40  # a node with more neighbours, such as the leader of many rigid links, comes last of all
_RESOLUTION = 2**24  # steps of the model's size, within which coordinates are equal
_EMPTY_SEPARATOR = 0.1  # nodes added to every separator, so that balance decides among empty ones


class _Cuts(NamedTuple):
    """For each node: whether its part was cut, and whether it lies beyond the cut or on it."""

    divided: Mask
    beyond: Mask
    separating: Mask


def coordinate_ranks(nodes: Array, size: float) -> Indices:
    """Return (3, nodes) each coordinate's place among the distinct ones along its axis.

    It stays as it is while grid lines shift.
    """
    rounded = np.rint((nodes - nodes[0]) / size * _RESOLUTION)
    return np.array([np.unique(axis, return_inverse=True)[1] for axis in rounded.T])


def stages(ranks: Indices, graph: sparse.csr_array) -> Indices:
    """Return (nodes,) 0 inside the smallest parts, and a higher number for each earlier cut.

    `ranks` are the `coordinate_ranks`. The graph must hold its diagonal.
    """
    hubs = np.diff(graph.indptr) > _HUB
    neighbour_ranks = np.where(hubs[graph.indices], 0, ranks[:, graph.indices])
    farthest = np.maximum.reduceat(neighbour_ranks, graph.indptr[:-1], axis=1)
    never_cut = len(hubs)
    levels = np.where(hubs, 0, never_cut)
    # The nodes that are still to be cut, sorted by their part.
    nodes = np.flatnonzero(~hubs)
    parts = np.zeros(len(nodes), dtype=int)
    level = 0
    while len(nodes):
        level += 1
        cuts = _best_cuts(ranks[:, nodes], farthest[:, nodes], parts)
        levels[nodes[cuts.separating]] = level
        kept = np.flatnonzero(cuts.divided & ~cuts.separating)
        halves = (2 * parts + cuts.beyond)[kept]
        order = np.argsort(halves, kind="stable")
        nodes = nodes[kept[order]]
        halves = halves[order]
        parts = np.cumsum(np.diff(halves, prepend=halves[:1]) > 0)
    return np.unique(-levels, return_inverse=True)[1]


def _best_cuts(ranks: Indices, farthest: Indices, parts: Indices) -> _Cuts:
    """Return how each node lies to its part's best cut: a small separator between equal halves.

    Args:
        ranks: (3, nodes) of nodes sorted by part.
        farthest: (3, nodes) the highest rank among each node's neighbours.
        parts: (nodes,) counted from 0.
    """
    sizes = np.bincount(parts)
    starts = np.cumsum(sizes) - sizes
    low = np.minimum.reduceat(ranks, starts, axis=1)[:, parts]
    high = np.maximum.reduceat(ranks, starts, axis=1)[:, parts]

    def plane_at(rank: Indices) -> Indices:
        return np.minimum((rank - low) * _PLANES // (high - low + 1), _PLANES - 1)

    def count_up_to(planes: Indices) -> Indices:
        """Return (parts, axes, planes) how many of `planes` (3, nodes) are at or before each."""
        slots = (3 * parts + np.arange(3)[:, None]) * _PLANES + planes
        counts = np.bincount(slots.ravel(), minlength=3 * _PLANES * len(sizes))
        return counts.reshape(-1, 3, _PLANES).cumsum(axis=2)

    node_planes = plane_at(ranks)
    neighbour_planes = plane_at(farthest)
    whole = sizes[:, None, None]
    before = count_up_to(neighbour_planes)
    after = whole - count_up_to(node_planes)
    separator = whole - before - after
    balanced = (np.minimum(before, after) > _LEAST_SHARE * whole) & (whole > _SMALLEST_PART)
    costs = (separator + _EMPTY_SEPARATOR) / np.maximum(before * after, 1)
    costs = np.where(balanced, costs, np.inf).reshape(len(sizes), -1)

    axis, plane = np.divmod(costs.argmin(axis=1)[parts], _PLANES)
    node = np.arange(len(parts))
    divided = np.isfinite(costs.min(axis=1))[parts]
    beyond = node_planes[axis, node] > plane
    reaches_across = neighbour_planes[axis, node] > plane
    return _Cuts(divided, beyond, separating=divided & ~beyond & reaches_across)
