"""The members of the half section as closed outlines, in y and z, mm.

Plating lies about the section's lines, as in the analysis. What the section at mid-length cuts is
solid; frames, floors, brackets, pillars and connections lie beyond it. Bulkheads are not drawn.
Members end where they meet, as they are built, though the analysis carries each on to its point.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import LineString, Point, Polygon

from hullproof.app.output.makes import output_for
from hullproof.app.output.makes.base import DrawingLayer
from hullproof.app.output.section.bands import (
    band,
    line_of,
    mitre,
    neighbours,
    pieces_of,
    plating_slopes,
)
from hullproof.app.output.section.connections import connection_outlines
from hullproof.app.output.section.overlay import common, joined, without
from hullproof.cases.hull.fittings import Extent, Opening
from hullproof.cases.hull.layout import Layout, among
from hullproof.cases.hull.members import BULKHEADS, Group, Kind
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.section import SMALLEST, Edge, edges_of
from hullproof.fem.arrays import Array

_LEAST_FOOT = 10 * SMALLEST  # the length on which a piece of a frame must stand on its panel
_HAIR = 0.01  # mm, which closes the seams between outlines
_LEAST_CORNER = 0.25  # the sine of the angle between two panels, for a bracket to join them
_STEEP = 0.5  # the rise of a flange that would hold water, and is turned over
# The face of the plating on which a stiffener stands, as the sign of a depth.
_INWARD = 1.0
_OUTWARD = -1.0


@dataclass(frozen=True, eq=False)
class SectionOutline:
    """A closed outline, (corners, 2). One that is `central` is its own mirror image."""

    corners: Array
    group: str
    layer: DrawingLayer
    central: bool = False


_Outlines = Iterator[SectionOutline]


def outlines_of(layout: Layout) -> tuple[SectionOutline, ...]:
    """Return the outlines of every group that shows in the section."""
    outlines: list[SectionOutline] = []
    for group in layout.groups:
        if group.present and group.kind in _DRAWERS:
            outlines += _DRAWERS[group.kind](layout, group)
        if group.present and group.connections:
            outlines += _connections(layout, group)
    return tuple(outlines)


def uncut_stretches(layout: Layout, panel: Panel) -> list[Extent]:
    """Return the girths between which no opening cuts a panel at mid-length. Some may be empty."""
    return _stretches_beside(_openings_at_middle(layout, panel), panel)


def _openings_at_middle(layout: Layout, panel: Panel) -> list[Opening]:
    middle = layout.length / 2
    openings = layout.fittings.openings_in(panel.name)
    return [opening for opening in openings if opening.x[0] <= middle <= opening.x[1]]


def _stretches_beside(openings: list[Opening], panel: Panel) -> list[Extent]:
    cuts = sorted(opening.girth for opening in openings)
    starts = [0.0, *(high for _, high in cuts)]
    ends = [*(low for low, _ in cuts), panel.width]
    return list(zip(starts, ends, strict=True))


# Each kind of group.


def _plating(layout: Layout, group: Group) -> _Outlines:
    panel = layout.panel_under(group)
    face = _face(layout, panel)
    yield from _bands(layout, group, "plating", depths=(-face, face))
    if skins := output_for(group.plating).skin_thicknesses(group.plating):
        outer, inner = skins
        for girths in _cored_stretches(layout, panel):
            yield from _bands(layout, group, "cores", (outer - face, face - inner), girths)


def _cored_stretches(layout: Layout, panel: Panel) -> list[Extent]:
    """Return the girths between which no solid zone lies at mid-length. Some may be empty."""
    zones = (group.rectangle for group in layout.local_on(panel.name) if group.kind == "solid")
    cuts = sorted(girth for (aft, forward), girth in zones if aft <= layout.length / 2 <= forward)
    starts = np.maximum.accumulate([0.0, *(high for _, high in cuts)]).tolist()
    return list(zip(starts, [*(low for low, _ in cuts), np.inf], strict=True))


def _strip(layout: Layout, group: Group) -> _Outlines:
    if group.at == BULKHEADS:
        return
    face = _face(layout, layout.panel_under(group))
    start, _ = layout.strip_girths(group)
    depths = (face, face + group.strip.layer.thickness)
    yield from _bands(layout, group, "plating", depths, girths=(start, start + group.strip.width))


def _insert(layout: Layout, group: Group) -> _Outlines:
    """Yield what it adds to the inner face, wherever along the module it lies."""
    face = _face(layout, layout.panel_under(group))
    inner = layout.plating_in(group).thickness - face
    if inner > face:
        yield from _local_bands(layout, group, depths=(face, inner))


def _solid(layout: Layout, group: Group) -> _Outlines:
    """Yield the laminate that takes the place of the core."""
    face = _face(layout, layout.panel_under(group))
    plating = layout.plating(group.panel)
    if skins := output_for(plating).skin_thicknesses(plating):
        outer, inner = skins
        yield from _local_bands(layout, group, depths=(outer - face, face - inner))


def _local_bands(layout: Layout, group: Group, depths: Extent) -> _Outlines:
    (aft, forward), girths = group.rectangle
    layer: DrawingLayer = "plating" if aft <= layout.length / 2 <= forward else "beyond"
    yield from _bands(layout, group, layer, depths, girths)


def _frames(layout: Layout, group: Group) -> _Outlines:
    """Yield a frame of the set, its face and its holes.

    It is whole where an opening lies between two frames.
    """
    panel = layout.panel_under(group)
    face = _face(layout, panel)
    top = face + standing_depth(group)
    first, last = (_frame_slope(layout, group, edge) for edge in edges_of(panel))
    girders = [_girder(layout, girder) for girder in layout.of_kind("girder") if girder.present]
    in_the_way = _covered_by(outline for girder in girders for outline in girder)
    if panel.on_centreline:
        in_the_way = joined([in_the_way, _ring_beside(layout, group)])
    flange = output_for(group.profile).face_thickness(group.profile)
    cutting = [
        opening
        for opening in _openings_at_middle(layout, panel)
        if any(opening.cuts("frames", x) for x in group.positions)
    ]
    for girths in _stretches_beside(cutting, panel):
        if girths[0] >= girths[1]:
            continue
        web = _trimmed(layout, panel, band(panel, (face, top), girths, (first, last)))
        web = without(web, in_the_way)
        shapes: dict[DrawingLayer, shapely.Geometry] = {"beyond": web}
        if flange:
            shapes["faces"] = common(web, band(panel, (top - flange, top), girths, (first, last)))
        if group.holes:
            shapes["holes"] = _web_holes(panel, group, (face + top - flange) / 2, web)
        for layer, shape in shapes.items():
            for corners in pieces_of(shape):
                yield SectionOutline(corners, group.id, layer, panel.on_centreline)


def _ring_beside(layout: Layout, frames: Group) -> shapely.Geometry:
    """Return, on both sides, the frames against which those in the centre plane end."""
    sets = [
        other
        for other in layout.of_kind("frames")
        if other.present and not layout.panel_under(other).on_centreline
    ]
    beside = (other for other in sets if _stands_with(other, frames))
    one_side = _covered_by(outline for other in beside for outline in _frames(layout, other))
    other_side = shapely.transform(one_side, lambda points: points * (-1, 1))
    return joined([one_side, other_side]).buffer(_HAIR)


def _frame_slope(layout: Layout, frames: Group, edge: Edge) -> float:
    """Return how a frame ends: mitred to the next round the ring, or run on to the next plating."""
    met = neighbours(layout.section, edge)
    if not met:
        return 0.0
    panel, angle, faces = met[0]
    sets = [other for other in layout.on_panel(panel.name, "frames") if faces and other.present]
    in_ring = [other for other in sets if any(among(x, other.positions) for x in frames.positions)]
    if not in_ring or edge.panel.on_centreline:
        return mitre(angle, other_depth=0.0) if angle < np.pi else 0.0
    depth = _face(layout, edge.panel) + standing_depth(frames)
    return mitre(angle, depth, _face(layout, panel) + max(map(standing_depth, in_ring)))


def _web_holes(panel: Panel, group: Group, depth: float, web: shapely.Geometry) -> shapely.Geometry:
    assert group.holes is not None
    girths = np.arange(group.holes.spacing / 2, panel.width, group.holes.spacing)
    centres = shapely.points(panel.position(girths) + depth * panel.inward(girths))
    circles = shapely.buffer(centres, group.holes.diameter / 2)
    return joined(circles[shapely.contains(web, circles)])


def _covered_by(outlines: Iterable[SectionOutline]) -> shapely.Geometry:
    return joined([Polygon(outline.corners) for outline in outlines])


def _longitudinals(layout: Layout, group: Group) -> _Outlines:
    panel = layout.panel_under(group)
    uncut = uncut_stretches(layout, panel)
    for girth in group.positions:
        if any(low <= girth <= high for low, high in uncut):
            yield from _standing_on_panel(layout, group, girth, _INWARD)


def _carling(layout: Layout, group: Group) -> _Outlines:
    """Yield its section, wherever along the module it lies."""
    aft, forward = layout.carling_ends(group)
    for outline in _standing_on_panel(layout, group, group.positions[0], _INWARD):
        yield outline if aft <= layout.length / 2 <= forward else replace(outline, layer="beyond")


def _coaming(layout: Layout, group: Group) -> _Outlines:
    """Yield the coaming's two sides, which stand on the outside of the plating, as in the mesh.

    One that has a base stands beside the opening's edge.
    """
    panel = layout.panel_under(group)
    opening = layout.fittings.opening_with(group.id)
    half_base = group.profile.base_width / 2
    for edge in opening.coamed_girths(panel):
        girth = edge - half_base if edge == opening.girth[0] else edge + half_base
        girth = min(max(girth, 0.0), panel.width)
        yield from _standing_on_panel(layout, group, girth, _OUTWARD)


def _girder(layout: Layout, group: Group) -> _Outlines:
    """Yield a girder, whose base is fitted to the plating. At a free edge it stands flush."""
    edges = layout.section.edges_at(group.at)
    edge = layout.girder_edge(group)
    if len(edges) == 1 and not edge.on_centreline:
        inset = output_for(group.profile).base_reach(group.profile)
        yield from _standing_on_panel(layout, group, abs(edge.girth - inset), _INWARD)
        return
    up = layout.section.inward_at(group.at)
    foot = edge.panel.position(edge.girth) + up * _face(layout, edge.panel)
    outside = _under_a_girder(layout, group, output_for(group.profile).base_reach(group.profile))
    for part in _standing(group, foot, up, central=edge.on_centreline):
        for corners in pieces_of(without(Polygon(part.corners), outside)):
            yield replace(part, corners=corners)
    for beside in edges:
        yield from _bonding_flanges(layout, group, beside.panel, beside.girth, _INWARD)


def _under_a_girder(layout: Layout, girder: Group, reach: float) -> shapely.Geometry:
    """Return the plating under what reaches this far from a girder, and what lies outside that."""
    up = layout.section.inward_at(girder.at)
    edges = layout.section.edges_at(girder.at)
    return joined([_under_the_face(layout, edge, up, reach) for edge in edges])


def _under_the_face(layout: Layout, edge: Edge, up: Array, reach: float) -> shapely.Geometry:
    inward = edge.panel.inward(edge.girth)
    if not reach or inward @ up < _LEAST_CORNER:
        return Polygon()
    face = _face(layout, edge.panel)
    on_face = edge.panel.position(edge.girth) + up * face / (inward @ up)
    along = 4 * reach * edge.away
    down = 4 * (reach + face) * up
    corners = on_face + np.array([0 * up, along, along - down, -down])
    images = [corners, corners * (-1, 1)] if edge.on_centreline else [corners]
    return joined([Polygon(image) for image in images])


def _brackets(layout: Layout, group: Group) -> _Outlines:
    """Yield a triangle at each end, in the corner between its frame and what that meets."""
    panel = layout.panel_under(group)
    inset = _face(layout, panel) + standing_depth(layout[group.parent])
    for edge in edges_of(panel):
        if not among(edge.girth, group.positions):
            continue
        along = edge.away
        up = panel.inward(edge.girth)
        # With nothing to meet, it stands square, as if on a frame of its parent's depth.
        across, setback = _met_by_bracket(layout, edge) or (up, inset)
        sine = across @ up
        corner = panel.position(edge.girth) + (inset * across + setback * along) / sine
        triangle = corner + group.bracket.arm * np.array([(0, 0), along, across])
        yield SectionOutline(triangle, group.id, "beyond", panel.on_centreline)


def _met_by_bracket(layout: Layout, edge: Edge) -> tuple[Array, float] | None:
    """Return the direction of the next panel on an edge's inner side, if there is one.

    With it comes the distance from that panel's line to the top of the frames that face the edge's.
    """
    along = edge.away
    up = edge.panel.inward(edge.girth)
    others = layout.section.edges_at(edge.point)
    inside = [other for other in others if other.away @ up > _LEAST_CORNER]
    if not inside:
        return None
    nearest = max(inside, key=lambda other: other.away @ along)
    setback = _face(layout, nearest.panel)
    if nearest.panel.inward(nearest.girth) @ along > 0:
        frames = layout.on_panel(nearest.panel.name, "frames")
        setback += max((standing_depth(group) for group in frames if group.present), default=0.0)
    return nearest.away, setback


def _pillars(layout: Layout, group: Group) -> _Outlines:
    """Yield a pillar, between the faces of the frames, floors or girders that it meets."""
    pillar = layout.fittings.pillar(group.id)
    axis = LineString(pillar.ends)
    members = layout.of_kind("plating", "frames", "floors", "girder")
    met = (
        outline
        for member in members
        if member.present and _stands_with(member, group)
        for outline in _DRAWERS[member.kind](layout, member)
    )
    clear = axis.difference(_covered_by(met).buffer(_HAIR))
    lengths = [part for part in shapely.get_parts(clear) if part.length > group.profile.height]
    for length in lengths or [axis]:
        bar = length.buffer(group.profile.height / 2, cap_style="flat")
        yield SectionOutline(_corners(bar), group.id, "beyond", central=pillar.copies == 1)


def _stands_with(member: Group, others: Group) -> bool:
    """Return whether a member is in the section through any of these pillars or frames."""
    is_transverse = member.kind in ("frames", "floors")
    return not is_transverse or any(among(x, member.positions) for x in others.positions)


def _connections(layout: Layout, group: Group) -> _Outlines:
    """Yield the small parts of a member. One that straddles the centreline is drawn once."""
    outlines = list(connection_outlines(layout, group))
    if group.kind == "girder":
        outside = _under_a_girder(layout, group, standing_depth(group))
        fitted = (without(Polygon(corners), outside) for corners in outlines)
        outlines = [corners for shape in fitted for corners in pieces_of(shape)]
    for corners in outlines:
        y = corners[:, 0]
        is_central = abs(y.min() + y.max()) < SMALLEST or layout.panel_under(group).on_centreline
        yield SectionOutline(corners, group.id, "connections", bool(is_central))


def _floors(layout: Layout, group: Group) -> _Outlines:
    floor = layout.fittings.floor(group.id)
    yield SectionOutline(np.array(floor.outline), group.id, "beyond")
    for hole in floor.holes:
        circle = Point(hole.y, hole.z).buffer(hole.diameter / 2)
        yield SectionOutline(_corners(circle), group.id, "holes")


_DRAWERS: dict[Kind, Callable[[Layout, Group], _Outlines]] = {
    "plating": _plating,
    "strip": _strip,
    "insert": _insert,
    "solid": _solid,
    "frames": _frames,
    "longitudinals": _longitudinals,
    "carling": _carling,
    "coaming": _coaming,
    "girder": _girder,
    "brackets": _brackets,
    "pillars": _pillars,
    "floors": _floors,
}


# Stiffeners in section.


def _face(layout: Layout, panel: Panel) -> float:
    """Return the distance from a panel's line to the inner face of its plating."""
    return layout.plating_thickness(panel.name) / 2


def standing_depth(group: Group) -> float:
    """Return how far a group's stiffeners stand from the plating."""
    return output_for(group.profile).depth(group.profile)


def _standing_on_panel(layout: Layout, group: Group, girth: float, side: float) -> _Outlines:
    panel = layout.panel_under(group)
    up = side * panel.inward(girth)
    foot = panel.position(girth) + up * _face(layout, panel)
    yield from _standing(group, foot, up, central=panel.on_centreline)
    yield from _bonding_flanges(layout, group, panel, girth, side)


def _standing(group: Group, foot: Array, up: Array, *, central: bool) -> _Outlines:
    """Yield a stiffener's section, standing on `foot` in the direction `up`."""
    aside = np.array([up[1], -up[0]])
    axes = np.array([-aside if aside[1] > _STEEP else aside, up])
    for part in output_for(group.profile).section_parts(group.profile):
        yield SectionOutline(foot + part.outline @ axes, group.id, part.layer, central)


def _bonding_flanges(
    layout: Layout, group: Group, panel: Panel, girth: float, side: float
) -> _Outlines:
    """Yield a stiffener's flanges, if it has any, as far as there is plating under them."""
    flanges = output_for(group.profile).bonding_flanges(group.profile)
    if flanges is None:
        return
    face = _face(layout, panel)
    half_base = group.profile.base_width / 2
    before = (girth - flanges.reach, girth - half_base)
    after = (girth + half_base, girth + flanges.reach)
    depths = (side * face, side * (face + flanges.thickness))
    for girths in (before, after):
        for corners in _uncut_bands(layout, panel, depths, girths):
            yield SectionOutline(corners, group.id, "stiffeners")


# Bands along a panel.


def _bands(
    layout: Layout, group: Group, layer: DrawingLayer, depths: Extent, girths: Extent = (0, np.inf)
) -> _Outlines:
    panel = layout.panel_under(group)
    for corners in _uncut_bands(layout, panel, depths, girths):
        yield SectionOutline(corners, group.id, layer, panel.on_centreline)


def _uncut_bands(layout: Layout, panel: Panel, depths: Extent, girths: Extent) -> Iterator[Array]:
    """Yield the pieces of a band between two girths that openings leave."""
    slopes = plating_slopes(layout.section, panel)
    for low, high in uncut_stretches(layout, panel):
        start = max(low, girths[0])
        end = min(high, girths[1])
        if start < end:
            yield from pieces_of(band(panel, depths, (start, end), slopes))


def _trimmed(layout: Layout, panel: Panel, frame: shapely.Geometry) -> shapely.Geometry:
    """Return a frame without the corners that would stick out through other plating."""
    others = [other for other in layout.section.panels if other is not panel]
    other_plating = joined([line_of(other).buffer(SMALLEST / 2) for other in others])
    foot_depth = _face(layout, panel) + SMALLEST
    foot = line_of(panel).buffer(foot_depth, cap_style="flat")
    parts = shapely.get_parts(without(frame, other_plating))
    return joined(part for part in parts if common(part, foot).area > _LEAST_FOOT * foot_depth)


def _corners(polygon: Polygon) -> Array:
    return np.array(polygon.exterior.coords[:-1])
