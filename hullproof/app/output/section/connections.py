"""The connections of a member as they show in the section: (corners, 2) in y and z, mm.

A frame's plates are seen in their own plane, and its bars and tripping brackets on edge. On a
member that runs along the hull, bars and brackets are seen in their own plane.
"""

from collections.abc import Iterator

import numpy as np

from hullproof.cases.hull.connection_parts import (
    PAD_MARGIN,
    bar_width,
    collar_size,
    depth_beyond,
    fitted_table,
    has_knee_plate,
    least_bar_width,
    parts_of,
    patch_size,
    pillar_size,
    thickness_owned,
)
from hullproof.cases.hull.layout import Layout, among
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.plate_sites import floor_slots, plate_bearings
from hullproof.cases.hull.web_sites import Corner, Sites, WebJoint
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.scantlings import tabulate
from hullproof.fem.arrays import Array

_LEAST_COSINE = -0.9  # between the normals of two frames whose mitre is drawn


def connection_outlines(layout: Layout, group: Group) -> Iterator[Array]:
    """Yield each part of one member of a set, on the side y >= 0. A girder has only the one."""
    if not group.is_stiffener:
        yield from _on_plates(layout, group)
        return
    sites = Sites(layout, group)
    fitted = fitted_table(layout, group)
    if group.kind != "frames":
        yield from _across_the_hull(sites, fitted)
        return
    for joint in {joint.at: joint for joint in reversed(sites.joints)}.values():
        yield from _at_joint(sites, fitted, joint)
    if group.profile.make == "metal":
        yield from _on_web(sites, fitted)


def _bar(foot: Array, top: Array, breadth: float) -> Array:
    """Return a rectangle of this breadth about the line between two points."""
    along = (top - foot) / np.hypot(*(top - foot))
    aside = breadth / 2 * np.array([along[1], -along[0]])
    return np.array([foot - aside, foot + aside, top + aside, top - aside])


def _on_plates(layout: Layout, group: Group) -> Iterator[Array]:
    """Yield the collars of a floor, or the seats of a pillar that stands on a plate."""
    if group.kind == "floors":
        for slot in floor_slots(layout, group):
            height, width = collar_size(tabulate(layout[slot.group].scantling))
            yield _bar(slot.foot, slot.foot + height * slot.up, width)
        return
    thickness = group.connections.seats
    for bearing in {each.point: each for each in plate_bearings(layout, group)}.values():
        foot = np.array(layout.section.points[bearing.point])
        is_on_edge = layout[bearing.plate].kind == "floors"
        breadth = thickness if is_on_edge else group.profile.height
        yield _bar(foot, foot - bearing.depth * bearing.away, breadth)
        yield _bar(foot, foot + thickness * bearing.away, group.profile.height + PAD_MARGIN)


def _foot(sites: Sites, girth: float) -> tuple[Array, Array]:
    """Return the point on the inner face of the plating at this girth, and the normal there."""
    panel = sites.panel
    up = panel.inward(girth)
    return panel.position(girth) + up * sites.layout.plating_thickness(panel.name) / 2, up


def _on_web(sites: Sites, fitted: Table) -> Iterator[Array]:
    """Yield the collars, the web stiffeners and the tripping brackets of a frame."""
    connections = sites.group.connections
    for slots in sites.slots if connections.collars else ():
        height, width = collar_size(tabulate(sites.layout[slots.group].scantling))
        for girth in slots.at:
            foot, up = _foot(sites, girth)
            yield _bar(foot, foot + min(height, fitted["web_height"][0]) * up, width)
    brackets = sites.spread(connections.tripping_spacing).at
    stiffeners = sites.spread(connections.web_stiffener_spacing).at
    for girth in (*brackets, *(at for at in stiffeners if not among(at, brackets))):
        foot, up = _foot(sites, girth)
        yield _bar(foot, foot + fitted["web_height"] * up, fitted["web"][0])


def _are_on_one_side(corner: Corner) -> bool:
    """Return whether two frames stand on the same side of their plating, going round a corner."""
    arms = (corner.arm, corner.onward)
    return bool(np.prod([np.linalg.det([arm.direction, arm.inward]) for arm in arms]) > 0)


def _inner_corner(sites: Sites, joint: WebJoint) -> Array:
    """Return the offset from a joint's foot to where the tops of its two frames meet."""
    depth = sites.group.profile.height
    corner = joint.corner
    if corner is None or not (joint.turn and _are_on_one_side(corner)):
        return depth * sites.panel.inward(joint.at)
    normals = np.array([corner.arm.inward, corner.onward.inward])
    if normals[0] @ normals[1] < _LEAST_COSINE or abs(np.linalg.det(normals)) < np.sin(0.1):
        return depth * normals[0]
    is_sharp = normals[0] @ normals[1] < np.cos(np.pi / 4)
    beyond = depth_beyond(sites.layout, joint) if is_sharp else depth
    return np.linalg.solve(normals, [depth, beyond])


def _patch_on_a_hat(sites: Sites, joint: WebJoint, foot: Array, inner: Array) -> Array:
    """Return the outline of a knee's patch, on the webs of both frames."""
    corner = joint.corner
    assert corner is not None
    height = sites.group.profile.height
    beyond = depth_beyond(sites.layout, joint)
    reach = patch_size(height, beyond)[0] / 2
    behind = foot - reach * corner.arm.direction
    ahead = foot + reach * corner.onward.direction
    tops = (behind + height * corner.arm.inward, ahead + beyond * corner.onward.inward)
    return np.array([foot, behind, tops[0], inner, tops[1], ahead])


def _at_joint(sites: Sites, fitted: Table, joint: WebJoint) -> Iterator[Array]:
    """Yield the bars of a seat or a knee on edge, and its pad or its plate."""
    thickness = float(thickness_owned(sites, joint, fitted)[0])
    is_metal = sites.group.profile.make == "metal"
    if not thickness:
        return
    foot = sites.panel.position(joint.at)
    offset = _inner_corner(sites, joint)
    inner = foot + offset
    yield _bar(foot, inner, thickness)
    if joint.pillar and is_metal:
        up = offset / np.hypot(*offset)
        base = inner if joint.on_flange else foot - thickness * up
        yield _bar(base, base + thickness * up, pillar_size(sites.layout, joint) + PAD_MARGIN)
    if joint.turn and not is_metal:
        yield _patch_on_a_hat(sites, joint, foot, inner)
    elif joint.corner and has_knee_plate(sites, joint):
        arm = min(sites.group.profile.height, depth_beyond(sites.layout, joint))
        yield inner + arm * np.array(
            [(0, 0), -joint.corner.arm.direction, joint.corner.onward.direction]
        )


def _across_the_hull(sites: Sites, fitted: Table) -> Iterator[Array]:
    """Yield the seats, web stiffeners and tripping brackets of longitudinals or of a girder."""
    group = sites.group
    widths = {part.name: float(np.max(part.width)) for part in parts_of(sites, fitted)}
    height = float(fitted.get("web_height", fitted["height"])[0])
    for position in sites.positions:
        foot, up = _foot(sites, position)
        if group.kind == "girder":
            up = sites.layout.section.inward_at(group.at)
        axes = np.array([(up[1], -up[0]), up])
        loaded = [joint for joint in sites.joints if joint.position == position]
        if loaded and group.connections.seats:
            least = max(least_bar_width(sites, joint) for joint in loaded)
            is_metal = group.profile.make == "metal"
            breadth = 2 * bar_width(fitted, least)[0] if is_metal else group.profile.base_width
            yield _bar(foot, foot + height * up, breadth)
        if depth := widths.get("web stiffener"):
            yield foot + np.array([(0, 0), (depth, 0), (depth, height), (0, height)]) @ axes
        if base := widths.get("tripping bracket"):
            top = fitted["flange_width"][0] / 2
            yield foot + np.array([(0, 0), (base, 0), (top, height), (0, height)]) @ axes
