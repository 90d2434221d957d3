"""The comparison of a model's neighbouring nodes and elements, for what is seldom meant.

Each finding is a `ModelWarning`, but for a mesh that folds back over itself, which is refused.
`validation` runs these, on a model that has passed its other checks.
"""

import warnings

import numpy as np

from hullproof.fem.arrays import Indices, Mask, distinct_rows, dot, length, unit
from hullproof.fem.batches import beam_spans
from hullproof.fem.elements.beam import local_axes
from hullproof.fem.elements.shell import area_vectors
from hullproof.fem.errors import ModelError, ModelWarning
from hullproof.fem.model import Model
from hullproof.fem.stiffeners import find_stiffeners

# Points this close, as a share of the model's size, are at one place.
_COINCIDENT = 1e-6
# A unit vector along which no regular grid lines up.
_ODD_DIRECTION = np.array([0.7071067811865475, 0.5773502691896258, 0.4082482904638631])
# Every pair of shells on an edge is compared if no more than these share it.
_SHELLS_ON_AN_EDGE = 4

# Cosines of the angle by which the normals of two neighbours miss being opposite.
_FOLDED = np.cos(np.radians(1))
_CREASED = np.cos(np.radians(10))
_FLIPPED = np.cos(np.radians(30))


def others(count: int) -> str:
    """Return the end of a message about the first of `count` cases."""
    return f" The same holds for {count - 1} more." if count > 1 else ""


def warn(message: str, count: int) -> None:
    """Warn of the first of `count` cases, from a function that `check_model` calls.

    The warning points at the line that made the `Assembly`.
    """
    warnings.warn(message + others(count), ModelWarning, stacklevel=5)


def _survey_nodes(model: Model) -> None:
    """Warn of nodes at one place that nothing joins: parts that touch, but pass no load."""
    coincident = _coincident_pairs(model)
    if not coincident:
        return
    unjoined = sorted(coincident - _joined_pairs(model))
    if unjoined:
        first, second = map(model.node_id, unjoined[0])
        warn(f"Nodes {first} and {second} coincide, but are not joined.", len(unjoined))


def _coincident_pairs(model: Model) -> set[tuple[int, ...]]:
    """Return the pairs of nodes that are at one place, each with the lower index first."""
    tolerance = _COINCIDENT * model.size
    # Neighbours in space are neighbours along any line, so only those need to be compared.
    position = (model.nodes - model.nodes[0]) @ _ODD_DIRECTION
    order = np.argsort(position)
    position = position[order]
    close = np.arange(len(order))
    coincident: set[tuple[int, ...]] = set()
    for step in range(1, len(order)):
        close = close[close + step < len(order)]
        close = close[position[close + step] - position[close] <= tolerance]
        if not close.size:
            break
        pairs = np.sort(np.stack([order[close], order[close + step]], axis=1), axis=1)
        distances = length(model.nodes[pairs[:, 0]] - model.nodes[pairs[:, 1]])
        coincident.update(map(tuple, pairs[distances <= tolerance].tolist()))
    return coincident


def _joined_pairs(model: Model) -> set[tuple[int, ...]]:
    """Return the pairs that a link, a spring, a beam or a constraint joins, the lower first."""
    pairs = model.rigid_links.tolist() + model.springs.nodes.tolist() + model.beams.nodes.tolist()
    for constraint in model.constraints:
        nodes = [node for node, _, _ in constraint.terms]
        pairs += [[nodes[0], node] for node in nodes]
    return {tuple(sorted(pair)) for pair in pairs}


def _survey_duplicates(model: Model) -> None:
    """Warn of elements that lie on the same nodes."""
    start = 0
    for group in (model.quads, model.triangles, model.beams):
        if not len(group):
            continue
        keys = np.sort(group.nodes, axis=1)
        if group is model.beams:  # two members may share nodes, one on each side of a plate
            keys = np.hstack([keys, _rounded_centroids(model)])
        first, kinds = distinct_rows(keys)
        originals = first[kinds]
        repeats = np.flatnonzero(originals != np.arange(len(group)))
        if repeats.size:
            original = model.element_id(start + originals[repeats[0]])
            repeat = model.element_id(start + repeats[0])
            warn(f"Elements {original} and {repeat} lie on the same nodes.", len(repeats))
        start += len(group)


def _rounded_centroids(model: Model) -> Indices:
    """Return (beams, 3) the way from each beam's nodes to its centroid, in whole tolerances."""
    beams = model.beams
    across = local_axes(beam_spans(model), beams.orientation)[:, 1:]
    centroids = np.array([section.centroid for section in model.beam_sections])[beams.section]
    from_nodes = beams.offsets.mean(axis=1) + (centroids[:, None] @ across)[:, 0]
    return np.rint(from_nodes / (_COINCIDENT * model.size)).astype(np.int64)


def _survey_normals(model: Model) -> None:
    """Warn of neighbouring shells that face apart, and refuse a mesh that folds over.

    Two shells that continue each other run along their common edge in opposite directions, and
    face one way. If they run the same way and face apart, one is numbered backwards. If they run
    opposite ways and face apart, the mesh is folded over: a node has crossed an edge, and turned
    its elements inside out.
    """
    if not model.shell_count:
        return
    groups = [shells.nodes for shells in (model.quads, model.triangles) if len(shells)]
    normals = unit(np.concatenate([area_vectors(model.nodes[nodes]) for nodes in groups]))
    pairs, same_way = _shells_on_one_edge(model)
    opposition = -dot(normals[pairs[:, 0]], normals[pairs[:, 1]])
    face_apart = opposition > _FLIPPED
    pairs = pairs[face_apart]
    same_way = same_way[face_apart]
    opposition = opposition[face_apart]

    folds = ~same_way & ~_are_layered(model, pairs)
    _refuse_inverted(model, pairs[folds & (opposition > _FOLDED)])
    creased = pairs[folds & (opposition > _CREASED)]
    if len(creased):
        first, second = map(model.element_id, creased[0])
        warn(
            f"Elements {first} and {second} meet at under 10°; one of them may be inverted.",
            len(creased),
        )
    flipped = pairs[same_way]
    if len(flipped):
        first, second = map(model.element_id, flipped[0])
        warn(f"Elements {first} and {second} are neighbours with opposite normals.", len(flipped))


def _shells_on_one_edge(model: Model) -> tuple[Indices, Mask]:
    """Return (pairs, 2) shells that share an edge, and whether they run along it the same way."""
    groups = (model.quads.nodes, model.triangles.nodes)
    tails = np.concatenate([nodes.ravel() for nodes in groups])
    heads = np.concatenate([np.roll(nodes, -1, axis=1).ravel() for nodes in groups])
    edges_per_shell = np.repeat([4, 3], [len(model.quads), len(model.triangles)])
    owners = np.repeat(np.arange(model.shell_count), edges_per_shell)
    keys = np.minimum(tails, heads) * len(model.nodes) + np.maximum(tails, heads)
    order = np.argsort(keys, kind="stable")
    matches = []
    for step in range(1, _SHELLS_ON_AN_EDGE):
        candidates = np.stack([order[:-step], order[step:]], axis=1)
        matches.append(candidates[keys[candidates[:, 0]] == keys[candidates[:, 1]]])
    edges = np.concatenate(matches)
    return owners[edges], tails[edges[:, 0]] == tails[edges[:, 1]]


def _are_layered(model: Model, pairs: Indices) -> Mask:
    """Return (pairs,) whether one shell of each pair lies wholly on the other's nodes."""
    corners = model.shell_corners
    shared = corners[pairs[:, 0], :, None] == corners[pairs[:, 1], None]
    return shared.any(axis=1).all(axis=1) | shared.any(axis=2).all(axis=1)


def _refuse_inverted(model: Model, folded: Indices) -> None:
    """Refuse a model that has any `folded` (pairs, 2) of shells, and name the likeliest culprit."""
    if not len(folded):
        return
    # An inverted element disagrees with more of its neighbours than they do.
    culprit = np.bincount(folded.ravel()).argmax()
    first, second = folded[(folded == culprit).any(axis=1)][0]
    neighbour = second if first == culprit else first
    raise ModelError(
        f"Element {model.element_id(culprit)} or its neighbour {model.element_id(neighbour)} is "
        "inverted: the mesh folds back over itself."
    )


def _survey_twins(model: Model) -> None:
    """Warn of two stiffeners on one line of plating, which `stiffeners` has to hinge."""
    if not len(model.beams) or not model.shell_count:
        return
    stiffeners = find_stiffeners(model)
    twins = model.shell_count + stiffeners.beams[stiffeners.twins]
    if len(twins):
        warn(
            f"Element {model.element_id(twins[0])} shares its line of plating with a beam whose "
            "shear centre lies elsewhere, so it is hinged sideways at its nodes, which is too "
            "soft; if they are one member, give it one section.",
            len(twins),
        )


NEIGHBOUR_SURVEYS = (_survey_nodes, _survey_duplicates, _survey_normals, _survey_twins)
