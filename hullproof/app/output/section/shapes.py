"""The members of the half section as closed outlines, in y and z, mm.

Plating lies about the section's lines, as in the analysis. What the section at mid-length cuts is
solid; frames, floors, brackets, pillars and connections lie beyond it. Bulkheads are not drawn.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import LineString, Point, Polygon

from hullproof.app.output.makes import output_for
from hullproof.app.output.makes.base import DrawingLayer
from hullproof.app.output.section.connections import connection_outlines
from hullproof.cases.hull.fittings import Extent, Opening
from hullproof.cases.hull.layout import Layout, among
from hullproof.cases.hull.members import BULKHEADS, Group, Kind
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.section import SMALLEST, Edge, edges_of
from hullproof.fem.arrays import Array

_LINE_POINTS = 49  # along a panel, beside its own, so that a curve is smooth
_LINE_TOLERANCE = 0.05  # mm, within which points that add nothing are dropped
_LEAST_AREA = 1.0  # mm²
_LEAST_FOOT = 10 * SMALLEST  # the length on which a piece of a frame must stand on its panel
_LEAST_CORNER = 0.25  # the sine of the angle between two panels, for a bracket to join them
_THIS_SIDE = shapely.box(0, -1e9, 1e9, 1e9)  # y >= 0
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


def line_of(panel: Panel, start: float = 0.0, end: float = np.inf) -> LineString:
    """Return the panel's line between two girths."""
    girths = np.concatenate([panel.girths, np.linspace(0, panel.width, _LINE_POINTS)])
    girths = np.unique(np.clip(girths, start, end))
    return LineString(panel.position(girths)).simplify(_LINE_TOLERANCE)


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
    """Yield a frame of the set. It is whole where an opening lies between two frames."""
    panel = layout.panel_under(group)
    face = _face(layout, panel)
    cutting = [
        opening
        for opening in _openings_at_middle(layout, panel)
        if any(opening.cuts("frames", x) for x in group.positions)
    ]
    for low, high in _stretches_beside(cutting, panel):
        if low >= high:
            continue
        for band in _band(panel, (face, face + _depth(group)), (low, high)):
            for corners in _trimmed(layout, panel, band):
                yield SectionOutline(corners, group.id, "beyond", panel.on_centreline)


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
    edge = layout.girder_edge(group)
    up = layout.section.inward_at(group.at)
    foot = edge.panel.position(edge.girth) + up * _face(layout, edge.panel)
    yield from _standing(group, foot, up, central=edge.on_centreline)
    for beside in layout.section.edges_at(group.at):
        yield from _bonding_flanges(layout, group, beside.panel, beside.girth, _INWARD)


def _brackets(layout: Layout, group: Group) -> _Outlines:
    """Yield a triangle at each end, in the corner between its frame and what that meets."""
    panel = layout.panel_under(group)
    inset = _face(layout, panel) + _depth(layout[group.parent])
    for edge in edges_of(panel):
        if not among(edge.girth, group.positions):
            continue
        along = _leaving(edge)
        up = panel.inward(edge.girth)
        # With nothing to meet, it stands square, as if on a frame of its parent's depth.
        across, setback = _met_by_bracket(layout, edge) or (up, inset)
        sine = across @ up
        corner = panel.position(edge.girth) + (inset * across + setback * along) / sine
        triangle = corner + group.bracket.arm * np.array([(0, 0), along, across])
        yield SectionOutline(triangle, group.id, "beyond", panel.on_centreline)


def _leaving(edge: Edge) -> Array:
    """Return the direction in which a panel leaves one of its edges."""
    tangent = edge.panel.tangent(edge.girth)
    return -tangent if edge.last else tangent


def _met_by_bracket(layout: Layout, edge: Edge) -> tuple[Array, float] | None:
    """Return the direction of the next panel on an edge's inner side, if there is one.

    With it comes the distance from that panel's line to the top of the frames that face the edge's.
    """
    along = _leaving(edge)
    up = edge.panel.inward(edge.girth)
    others = layout.section.edges_at(edge.point)
    inside = [other for other in others if _leaving(other) @ up > _LEAST_CORNER]
    if not inside:
        return None
    nearest = max(inside, key=lambda other: _leaving(other) @ along)
    setback = _face(layout, nearest.panel)
    if nearest.panel.inward(nearest.girth) @ along > 0:
        frames = layout.on_panel(nearest.panel.name, "frames")
        setback += max((_depth(group) for group in frames if group.present), default=0.0)
    return _leaving(nearest), setback


def _pillars(layout: Layout, group: Group) -> _Outlines:
    pillar = layout.fittings.pillar(group.id)
    bar = LineString(pillar.ends).buffer(group.profile.height / 2, cap_style="flat")
    yield SectionOutline(_corners(bar), group.id, "beyond", central=pillar.copies == 1)


def _connections(layout: Layout, group: Group) -> _Outlines:
    """Yield the small parts of a member. One that straddles the centreline is drawn once."""
    for corners in connection_outlines(layout, group):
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


def _depth(group: Group) -> float:
    return output_for(group.profile).depth(group.profile)


def _standing_on_panel(layout: Layout, group: Group, girth: float, side: float) -> _Outlines:
    panel = layout.panel_under(group)
    up = side * panel.inward(girth)
    foot = panel.position(girth) + up * _face(layout, panel)
    yield from _standing(group, foot, up, central=panel.on_centreline)
    yield from _bonding_flanges(layout, group, panel, girth, side)


def _standing(group: Group, foot: Array, up: Array, *, central: bool) -> _Outlines:
    """Yield a stiffener's section, standing on `foot` in the direction `up`."""
    axes = np.array([(up[1], -up[0]), up])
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
    for low, high in uncut_stretches(layout, panel):
        start = max(low, girths[0])
        end = min(high, girths[1])
        if start < end:
            yield from _band(panel, depths, (start, end))


def _band(panel: Panel, depths: Extent, girths: Extent) -> Iterator[Array]:
    """Yield what lies between two girths, and between two distances inward of a panel's line."""
    near, far = depths
    line = line_of(panel, *girths)
    to_far = line.buffer(far, single_sided=True, join_style="mitre")
    to_near = line.buffer(near, single_sided=True, join_style="mitre")
    band = to_far.union(to_near) if near < 0 < far else to_far.symmetric_difference(to_near)
    if not panel.on_centreline:
        band = band.intersection(_THIS_SIDE)
    for part in shapely.get_parts(band):
        if isinstance(part, Polygon) and part.area > _LEAST_AREA:
            yield _corners(part)


def _trimmed(layout: Layout, panel: Panel, corners: Array) -> Iterator[Array]:
    """Yield a frame without the corners that would stick out through other plating."""
    others = [other for other in layout.section.panels if other is not panel]
    other_plating = shapely.union_all([line_of(other).buffer(SMALLEST / 2) for other in others])
    foot_depth = _face(layout, panel) + SMALLEST
    foot = line_of(panel).buffer(foot_depth, cap_style="flat")
    for part in shapely.get_parts(Polygon(corners).difference(other_plating)):
        if part.intersection(foot).area > _LEAST_FOOT * foot_depth:
            yield _corners(part)


def _corners(polygon: Polygon) -> Array:
    return np.array(polygon.exterior.coords[:-1])
