"""Checks of a model before it is analysed. Every message names the node or element by the user's id.

Faults raise `ModelError`. Things that may be meant, but seldom are, give a `ModelWarning`. All limits are ratios, so
the same model gives the same messages in any units. Mechanisms are found later, by the factorisation.
"""

import warnings
from collections.abc import Callable

import numpy as np

from hullproof.fem.arrays import Array, Indices, Mask, cross, distinct_rows, length, unit
from hullproof.fem.batches import beam_spans
from hullproof.fem.elements.beam import local_axes
from hullproof.fem.elements.shell import area_vectors
from hullproof.fem.errors import ModelError, ModelWarning
from hullproof.fem.model import Model, Shells
from hullproof.fem.stiffeners import find_stiffeners

_COLLAPSED = (
    1e-8  # an area or a length this small, against the element's or the model's size, is none
)
_PARALLEL = 1e-3  # sine of the least angle that defines an axis
_COINCIDENT = 1e-6  # of the model's size
_WARPED = 0.35  # sine of the angle, about 20°, between a corner's normal and the element's
_FOLDED, _CREASED, _FLIPPED = np.cos(
    np.radians([1, 10, 30])
)  # of the angle by which normals miss being opposite


def check_model(model: Model, *, survey: bool = True) -> None:
    """Raise on the first fault; with `survey`, also compare neighbours, and warn of what looks wrong."""
    if not len(model.nodes):
        raise ModelError("The model has no nodes.")
    _refuse(
        ~np.isfinite(model.nodes).all(axis=1),
        model.node_id,
        "Node {} has a coordinate that is not a number.",
    )
    masses = model.point_masses
    _refuse(
        ~((masses >= 0) & (masses < np.inf)),
        model.node_id,
        "Node {} needs a point mass of zero or more.",
    )
    for shells, start in ((model.quads, 0), (model.triangles, len(model.quads))):
        if len(shells):
            _check_shells(model, shells, start, survey)
    if len(model.beams):
        _check_beams(model)
    _check_connectors(model)
    if survey:
        _survey_nodes(model)
        _survey_duplicates(model)
        _survey_normals(model)
        _survey_twins(model)


def _refuse(faulty: Mask | np.bool_, name: Callable[[int], int], message: str) -> None:
    if faulty.any():
        raise ModelError(message.format(name(int(faulty.argmax()))) + _others(int(faulty.sum())))


def _others(count: int) -> str:
    return f" The same holds for {count - 1} more." if count > 1 else ""


def _warn(message: str, count: int) -> None:
    warnings.warn(message + _others(count), ModelWarning, stacklevel=5)


def _outside(indices: Indices, count: int) -> Mask | np.bool_:
    return ((indices < 0) | (indices >= count)).reshape(len(indices), -1).any(axis=1)


def _dot(a: Array, b: Array) -> Array:
    return np.einsum("...i,...i->...", a, b)


def _check_shells(model: Model, shells: Shells, start: int, survey: bool) -> None:
    def name(index: int) -> int:
        return model.element_id(start + index)

    _refuse(
        _outside(shells.nodes, len(model.nodes)),
        name,
        "Element {} refers to a node that does not exist.",
    )
    _refuse(
        _outside(shells.section, len(model.laminates)), name, "Element {} has no shell section."
    )
    corners = model.nodes[shells.nodes]
    edges = np.roll(corners, -1, axis=1) - corners
    turns = cross(np.roll(edges, 1, axis=1), edges)
    normal, twice_areas = area_vectors(corners), length(turns)
    least = _COLLAPSED * _dot(edges, edges).max(axis=1, keepdims=True)
    _refuse(
        (twice_areas <= least).any(axis=1),
        name,
        "Element {} is collapsed: corners coincide or lie on one line.",
    )
    area = length(normal)
    facing = _dot(turns, normal[:, None])
    inverted = (facing <= least * area[:, None]).any(axis=1) | (area <= least[:, 0])
    _refuse(inverted, name, "Element {} is inverted: its edges cross, or a corner points inward.")
    if shells.direction is not None:
        _refuse(
            ~np.isfinite(shells.direction).all(axis=1),
            name,
            "Element {} has a direction that is not a number.",
        )
        along = length(cross(normal, shells.direction)) <= _PARALLEL * area * length(
            shells.direction
        )
        _refuse(
            along, name, "Element {} has a material direction that is zero or along its normal."
        )
    if survey:
        warped = (facing < np.sqrt(1 - _WARPED**2) * twice_areas * area[:, None]).any(axis=1)
        if warped.any():
            _warn(
                f"Element {name(int(warped.argmax()))} is warped by over 20°; refine the mesh.",
                int(warped.sum()),
            )


def _check_beams(model: Model) -> None:
    def name(index: int) -> int:
        return model.element_id(model.shell_count + index)

    beams = model.beams
    _refuse(
        _outside(beams.nodes, len(model.nodes)),
        name,
        "Element {} refers to a node that does not exist.",
    )
    _refuse(
        _outside(beams.section, len(model.beam_sections)), name, "Element {} has no beam section."
    )
    finite = np.isfinite(beams.orientation).all(axis=1) & np.isfinite(beams.offsets).all(
        axis=(1, 2)
    )
    _refuse(~finite, name, "Element {} has an orientation or an offset that is not a number.")
    spans = beam_spans(model)
    lengths = length(spans)
    collapsed = (lengths <= _COLLAPSED * model.size) | (beams.nodes[:, 0] == beams.nodes[:, 1])
    _refuse(collapsed, name, "Element {} is collapsed: its ends coincide.")
    along = length(cross(spans, beams.orientation)) <= _PARALLEL * lengths * length(
        beams.orientation
    )
    _refuse(along, name, "Element {} has an orientation that is zero or along the beam.")
    if beams.releases.any():
        count = beams.releases.sum(axis=1)
        loose = (
            (count[:, :4] == 2).any(axis=1)
            | (count[:, 1] + count[:, 5] > 2)
            | (count[:, 2] + count[:, 4] > 2)
        )
        _refuse(
            loose, name, "Element {} is a mechanism: its releases let it move between its nodes."
        )


def _check_connectors(model: Model) -> None:
    count, springs, links = len(model.nodes), model.springs, model.rigid_links
    if len(springs):
        ends = np.where(springs.nodes == -1, [-1, 0], springs.nodes)
        _refuse(_outside(ends, count), int, "Spring {} refers to a node that does not exist.")
        sound = ((springs.stiffness >= 0) & (springs.stiffness < np.inf)).all(axis=1)
        message = "The spring at node {} needs stiffnesses of zero or more."
        _refuse(~sound, lambda spring: model.node_id(ends[spring, 0]), message)
    if len(links):
        _refuse(_outside(links, count), int, "Rigid link {} refers to a node that does not exist.")
    for index, constraint in enumerate(model.constraints):
        terms = constraint.terms
        if not terms or not all(0 <= node < count and 0 <= dof < 6 for node, dof, _ in terms):
            raise ModelError(
                f"Constraint {index} is empty, or refers to a node or a DOF that does not exist."
            )
        if terms[0][2] == 0 or not np.isfinite([value for _, _, value in terms]).all():
            node = model.node_id(terms[0][0])
            raise ModelError(
                f"The constraint on node {node} needs finite coefficients, the first of them not zero."
            )


def _survey_nodes(model: Model) -> None:
    """Nodes at one place that nothing joins: parts that touch, but pass no load."""
    tolerance = _COINCIDENT * model.size
    # Neighbours in space are neighbours along any line; an odd one keeps a regular grid from piling up on it.
    position = (model.nodes - model.nodes[0]) @ np.array(
        [0.7071067811865475, 0.5773502691896258, 0.4082482904638631]
    )
    order = np.argsort(position)
    position, close, found = position[order], np.arange(len(order)), []
    for step in range(1, len(order)):
        close = close[close + step < len(order)]
        close = close[position[close + step] - position[close] <= tolerance]
        if not close.size:
            break
        pairs = np.sort(np.stack([order[close], order[close + step]], axis=1), axis=1)
        found += pairs[
            length(model.nodes[pairs[:, 0]] - model.nodes[pairs[:, 1]]) <= tolerance
        ].tolist()
    if not found:
        return
    ties = [*model.rigid_links.tolist(), *model.springs.nodes.tolist(), *model.beams.nodes.tolist()]
    ties += [
        [constraint.terms[0][0], node]
        for constraint in model.constraints
        for node, _, _ in constraint.terms
    ]
    apart = sorted({tuple(pair) for pair in found} - {tuple(sorted(pair)) for pair in ties})
    if apart:
        first, second = (model.node_id(node) for node in apart[0])
        _warn(f"Nodes {first} and {second} coincide, but are not joined.", len(apart))


def _survey_duplicates(model: Model) -> None:
    start = 0
    for group in (model.quads, model.triangles, model.beams):
        if len(group):
            keys = np.sort(group.nodes, axis=1)
            if group is model.beams:  # two members may share nodes, one on each side of a plate
                across = local_axes(beam_spans(model), model.beams.orientation)[:, 1:]
                centroids = np.array([section.centroid for section in model.beam_sections])[
                    model.beams.section
                ]
                middle = model.beams.offsets.mean(axis=1) + (centroids[:, None] @ across)[:, 0]
                middle = np.rint(middle / (_COINCIDENT * model.size))
                keys = np.hstack([keys, middle.astype(np.int64)])
            first, kinds = distinct_rows(keys)
            repeats = np.flatnonzero(first[kinds] != np.arange(len(group)))
            if repeats.size:
                one, other = (
                    model.element_id(start + index)
                    for index in (first[kinds[repeats[0]]], repeats[0])
                )
                _warn(f"Elements {one} and {other} lie on the same nodes.", len(repeats))
        start += len(group)


def _survey_normals(model: Model) -> None:
    """Two shells that continue each other run along their common edge in opposite directions, and face one way.

    If they run the same way and face apart, one is numbered backwards. If they run opposite ways and face apart, the
    mesh is folded over: a node has crossed an edge, and turned its elements inside out.
    """
    groups = [shells.nodes for shells in (model.quads, model.triangles) if len(shells)]
    if not groups:
        return
    tails = np.concatenate([nodes.ravel() for nodes in groups])
    heads = np.concatenate([np.roll(nodes, -1, axis=1).ravel() for nodes in groups])
    owners = np.repeat(
        np.arange(model.shell_count), np.repeat([4, 3], [len(model.quads), len(model.triangles)])
    )
    keys = np.minimum(tails, heads) * len(model.nodes) + np.maximum(tails, heads)
    order = np.argsort(keys, kind="stable")
    steps = [np.stack([order[:-step], order[step:]], axis=1) for step in (1, 2, 3)]
    edges = np.concatenate([of[keys[of[:, 0]] == keys[of[:, 1]]] for of in steps])
    normals = unit(np.concatenate([area_vectors(model.nodes[nodes]) for nodes in groups]))
    opposed = -_dot(normals[owners[edges[:, 0]]], normals[owners[edges[:, 1]]])
    edges, opposed = edges[opposed > _FLIPPED], opposed[opposed > _FLIPPED]
    pairs, same_way = owners[edges], tails[edges[:, 0]] == tails[edges[:, 1]]
    shared = model.shell_corners[pairs[:, 0], :, None] == model.shell_corners[pairs[:, 1], None]
    layered = shared.any(axis=1).all(axis=1) | shared.any(axis=2).all(
        axis=1
    )  # one lies on the other's nodes

    folds = ~same_way & ~layered
    inverted, creased, flipped = (
        pairs[folds & (opposed > _FOLDED)],
        pairs[folds & (opposed > _CREASED)],
        pairs[same_way],
    )
    if len(inverted):
        suspects = np.bincount(
            inverted.ravel()
        )  # an inverted element disagrees with more neighbours than they do
        culprit = suspects.argmax()
        other = inverted[(inverted == culprit).any(axis=1)][0].sum() - culprit
        first, second = model.element_id(culprit), model.element_id(other)
        raise ModelError(
            f"Element {first} or its neighbour {second} is inverted: the mesh folds back over itself."
        )
    if len(creased):
        first, second = (model.element_id(index) for index in creased[0])
        _warn(
            f"Elements {first} and {second} meet at under 10°; one of them may be inverted.",
            len(creased),
        )
    if len(flipped):
        first, second = (model.element_id(index) for index in flipped[0])
        _warn(f"Elements {first} and {second} are neighbours with opposite normals.", len(flipped))


def _survey_twins(model: Model) -> None:
    if not len(model.beams) or not model.shell_count:
        return
    found = find_stiffeners(model)
    twins = model.shell_count + found.beams[found.twins]
    if len(twins):
        _warn(
            f"Element {model.element_id(twins[0])} shares its line of plating with a beam whose shear centre lies "
            "elsewhere, so it is hinged sideways at its nodes, which is too soft; if they are one member, give it "
            "one section.",
            len(twins),
        )
