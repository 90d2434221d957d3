"""Checks of a model before it is analysed. Messages name nodes and elements by the user's ids.

Faults raise `ModelError`. Things that may be meant, but seldom are, give a `ModelWarning`: see
`survey`. All limits are ratios, so the same model gives the same messages in any units. Mechanisms
are found later, by the factorisation.
"""

from collections.abc import Callable

import numpy as np

from hullproof.fem.arrays import Indices, Mask, cross, dot, length
from hullproof.fem.batches import beam_spans
from hullproof.fem.elements.shell import area_vectors
from hullproof.fem.errors import ModelError
from hullproof.fem.model import Model, Shells
from hullproof.fem.survey import NEIGHBOUR_SURVEYS, others, warn

# An area or a length this small, against the element's or the model's size, is none.
_COLLAPSED = 1e-8
# The sine of the least angle that defines an axis.
PARALLEL = 1e-3
# The sine of the angle, about 20°, between a corner's normal and that of a badly warped element.
_WARPED = 0.35


def check_model(model: Model, *, survey: bool = True) -> None:
    """Raise on the first fault. With `survey`, also compare neighbours, and warn of oddities."""
    _check_nodes(model)
    for shells, start in ((model.quads, 0), (model.triangles, len(model.quads))):
        if len(shells):
            _check_shells(model, shells, start, survey)
    if len(model.beams):
        _check_beams(model)
    _check_connectors(model)
    _check_constraints(model)
    if survey:
        for compare_neighbours in NEIGHBOUR_SURVEYS:
            compare_neighbours(model)


def _refuse(faulty: Mask | np.bool_, id_of: Callable[[int], int], message: str) -> None:
    """Raise if anything is faulty, with the id of the first in the `{}` of the message."""
    if faulty.any():
        first = id_of(int(faulty.argmax()))
        raise ModelError(message.format(first) + others(int(faulty.sum())))


def _outside(indices: Indices, count: int) -> Mask | np.bool_:
    """Return, for each row of `indices`, whether it holds one that is not among `count`."""
    return ((indices < 0) | (indices >= count)).reshape(len(indices), -1).any(axis=1)


def _check_nodes(model: Model) -> None:
    if not len(model.nodes):
        raise ModelError("The model has no nodes.")
    finite = np.isfinite(model.nodes).all(axis=1)
    _refuse(~finite, model.node_id, "Node {} has a coordinate that is not a number.")
    sound = (model.point_masses >= 0) & (model.point_masses < np.inf)
    _refuse(~sound, model.node_id, "Node {} needs a point mass of zero or more.")


def _check_shells(model: Model, shells: Shells, start: int, survey: bool) -> None:
    """Refuse faulty quads or triangles, of which the first is the model's element `start`."""

    def refuse(faulty: Mask | np.bool_, fault: str) -> None:
        _refuse(faulty, lambda index: model.element_id(start + index), "Element {} " + fault)

    refuse(_outside(shells.nodes, len(model.nodes)), "refers to a node that does not exist.")
    refuse(_outside(shells.section, len(model.laminates)), "has no shell section.")

    corners = model.nodes[shells.nodes]
    edges = np.roll(corners, -1, axis=1) - corners
    corner_normals = cross(np.roll(edges, 1, axis=1), edges)
    corner_areas = length(corner_normals)
    least_area = _COLLAPSED * dot(edges, edges).max(axis=1, keepdims=True)
    collapsed = (corner_areas <= least_area).any(axis=1)
    refuse(collapsed, "is collapsed: corners coincide or lie on one line.")

    normal = area_vectors(corners)
    area = length(normal)
    facing = dot(corner_normals, normal[:, None])
    inverted = (facing <= least_area * area[:, None]).any(axis=1) | (area <= least_area[:, 0])
    refuse(inverted, "is inverted: its edges cross, or a corner points inward.")

    direction = shells.direction
    if direction is not None:
        refuse(~np.isfinite(direction).all(axis=1), "has a direction that is not a number.")
        along_normal = length(cross(normal, direction)) <= PARALLEL * area * length(direction)
        refuse(along_normal, "has a material direction that is zero or along its normal.")
    if survey:
        warped = (facing < np.sqrt(1 - _WARPED**2) * corner_areas * area[:, None]).any(axis=1)
        if warped.any():
            element = model.element_id(start + int(warped.argmax()))
            warn(f"Element {element} is warped by over 20°; refine the mesh.", int(warped.sum()))


def _check_beams(model: Model) -> None:
    """Refuse faulty beams."""
    beams = model.beams
    start = model.shell_count

    def refuse(faulty: Mask | np.bool_, fault: str) -> None:
        _refuse(faulty, lambda index: model.element_id(start + index), "Element {} " + fault)

    refuse(_outside(beams.nodes, len(model.nodes)), "refers to a node that does not exist.")
    refuse(_outside(beams.section, len(model.beam_sections)), "has no beam section.")
    orientation = beams.orientation
    finite = np.isfinite(orientation).all(axis=1) & np.isfinite(beams.offsets).all(axis=(1, 2))
    refuse(~finite, "has an orientation or an offset that is not a number.")

    spans = beam_spans(model)
    lengths = length(spans)
    collapsed = (lengths <= _COLLAPSED * model.size) | (beams.nodes[:, 0] == beams.nodes[:, 1])
    refuse(collapsed, "is collapsed: its ends coincide.")
    along_beam = length(cross(spans, orientation)) <= PARALLEL * lengths * length(orientation)
    refuse(along_beam, "has an orientation that is zero or along the beam.")
    if beams.releases.any():
        loose = _is_loose(beams.releases)
        refuse(loose, "is a mechanism: its releases let it move between its nodes.")


def _is_loose(releases: Mask) -> Mask:
    """Return (beams,) whether `releases` (beams, 2, 6) let a beam move while its nodes do not."""
    # At how many ends each section force is released.
    n, vy, vz, t, my, mz = releases.sum(axis=1).T
    slides_or_spins = (n == 2) | (vy == 2) | (vz == 2) | (t == 2)
    swings = (vy + mz > 2) | (vz + my > 2)
    return slides_or_spins | swings


def _check_connectors(model: Model) -> None:
    """Refuse faulty springs and rigid links."""
    node_count = len(model.nodes)
    springs = model.springs
    if len(springs):
        # Only the second end may be the ground, for which any node can stand in here.
        ends = np.where(springs.nodes == -1, [-1, 0], springs.nodes)
        _refuse(_outside(ends, node_count), int, "Spring {} refers to a node that does not exist.")
        sound = ((springs.stiffness >= 0) & (springs.stiffness < np.inf)).all(axis=1)
        message = "The spring at node {} needs stiffnesses of zero or more."
        _refuse(~sound, lambda spring: model.node_id(ends[spring, 0]), message)
    if len(model.rigid_links):
        outside = _outside(model.rigid_links, node_count)
        _refuse(outside, int, "Rigid link {} refers to a node that does not exist.")


def _check_constraints(model: Model) -> None:
    """Refuse faulty multi-point constraints."""
    node_count = len(model.nodes)
    for index, constraint in enumerate(model.constraints):
        terms = constraint.terms
        if not terms or not all(0 <= node < node_count and 0 <= dof < 6 for node, dof, _ in terms):
            raise ModelError(
                f"Constraint {index} is empty, or refers to a node or a DOF that does not exist."
            )
        first_node, _, first_coefficient = terms[0]
        if first_coefficient == 0 or not np.isfinite([value for _, _, value in terms]).all():
            raise ModelError(
                f"The constraint on node {model.node_id(first_node)} needs finite coefficients, "
                "the first of them not zero."
            )
