"""The places on plating at which stress grows without limit as the mesh is refined.

They are where a moment or a force enters at a point, and the corners of openings. Only there is a
stress averaged over an area. Where hats are shells their rigid joints are singular too, and the
plating under those is not read.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from hullproof.cases.hull.fittings import Extent, Rectangle
from hullproof.cases.hull.layout import Layout, among
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.plate_fields import floor_stations
from hullproof.cases.hull.reach import inside
from hullproof.cases.hull.section import edges_of
from hullproof.cases.hull.supports import frames_at
from hullproof.fem.arrays import Array, Mask
from hullproof.meshing.mesh import Mesh

Beside = tuple[Layout | None, Layout | None]  # the compartments of a hull just aft and just forward

_IN_LINE = 20.0  # mm: members that are nearer across a bulkhead run on into each other


class HardSpot(NamedTuple):
    x: float
    girth: float
    half_width: float = 0.0  # along x, of what enters there
    butt: float = 0.0  # the depth of a member that butts on the far side of a bulkhead there


def _unbacked_frames(layout: Layout, panel: Panel, distance: float) -> Iterator[HardSpot]:
    """Yield where a frame ends, on an edge of this panel, against a panel that has none there."""
    for edge in edges_of(panel):
        if layout.girder_at(edge.point):
            continue
        others = (other.panel for other in layout.section.edges_at(edge.point))
        meeting = [layout.lines(p.name, "frames") for p in others if p.is_inner == panel.is_inner]
        for x, group in (frame for frames in meeting for frame in frames):
            if not all(any(abs(x - at) < distance for at, _ in frames) for frames in meeting):
                yield HardSpot(x, edge.girth, layout.half_width(group))


def _inner_frames(layout: Layout, panel: Panel) -> Iterator[HardSpot]:
    """Yield where a frame on an inner panel ends against this one, which has none there."""
    own = layout.positions(panel.name, "frames")
    for point in panel.point_names:
        for edge in layout.section.edges_at(point):
            if (
                edge.panel.is_inner
                and edge.panel.name != panel.name
                and not layout.girder_at(point)
            ):
                for x, group in layout.lines(edge.panel.name, "frames"):
                    if not among(x, own):
                        yield HardSpot(x, panel.girth_of(point), layout.half_width(group))


def _bare_pillar_ends(layout: Layout, panel: Panel) -> Iterator[HardSpot]:
    """Yield where a pillar stands on this panel with no frame, floor or girder under it."""
    for pillar in layout.fittings.pillars:
        for point in pillar.points:
            if point in panel.point_names and not layout.girder_at(point):
                backed = frames_at(layout, point) + floor_stations(layout, [point])
                bare = (x for x in layout[pillar.group].positions if not among(x, backed))
                yield from (HardSpot(x, panel.girth_of(point)) for x in bare)


def _floor_tips(layout: Layout, panel: Panel) -> Iterator[HardSpot]:
    """Yield where the free edge of a floor meets this panel, and no frame runs on from it."""
    for floor in layout.fittings.floors:
        route = floor.point_names
        for start, end in zip(route, (*route[1:], route[0]), strict=True):
            if _follows_plating(layout, start, end):
                continue
            for point in (point for point in (start, end) if point in panel.point_names):
                backed = frames_at(layout, point)
                bare = (x for x in layout[floor.group].positions if not among(x, backed))
                yield from (HardSpot(x, panel.girth_of(point)) for x in bare)


def _follows_plating(layout: Layout, start: str, end: str) -> bool:
    """Return whether the line between two points lies on a panel or in the centre plane."""
    points = layout.section.points
    if points[start][0] == points[end][0] == 0:
        return True
    routes = (panel.point_names for panel in layout.section.panels_through(start))
    return any(end in names and abs(names.index(start) - names.index(end)) == 1 for names in routes)


def _bulkhead_members(mesh: Mesh, panel: Panel) -> Iterator[HardSpot]:
    """Yield where a member of a bulkhead ends on this panel."""
    sheet = mesh.sheets[panel.name]
    ends = [chain.feet[[0, -1]] for chain in mesh.chains if mesh.layout[chain.group].of_bulkhead]
    for row in (0, -1) if ends else ():
        for girth in sheet.girth[np.isin(sheet.nodes[row], ends)]:
            yield HardSpot(float(sheet.x[row]), float(girth))


def _ends_of_members(layout: Layout, panel: Panel) -> Iterator[HardSpot]:
    """Yield where a longitudinal or a girder ends between the bulkheads, and a panel's corners."""
    frames = dict(layout.lines(panel.name, "frames"))
    lines = [(g, at) for g in layout.on_panel(panel.name, "longitudinals") for at in g.positions]
    for edge in edges_of(panel):
        if girder := layout.any_girder_at(edge.point):
            lines.append((girder, edge.girth))
    for group, girth in lines:
        ends = (x for x in layout.reach(group) if 0 < x < layout.length)
        yield from (HardSpot(x, girth, layout.half_width(frames.get(x))) for x in ends)
    for other in layout.section.panels:
        for point in {edge.point for edge in edges_of(other)} & set(panel.point_names):
            yield from (HardSpot(x, panel.girth_of(point)) for x in layout.panel_ends(other.name))


def _arriving(layout: Layout, run: float, cut: Panel) -> dict[float, float]:
    """Return the depth of what reaches one end of a compartment, by its girth on a panel's cut.

    The cut may be the next compartment's, and the panel need not be in this one.
    """
    lines = [(layout.any_girder_at(edge.point), edge.girth) for edge in edges_of(cut)]
    for group in layout.on_panel(cut.name, "longitudinals"):
        panel = layout.section.panel(cut.name)
        girths = panel.girth_on(panel.cut(run), group.positions)
        lines += [(group, girth) for girth in girths.tolist()]
    x = run * layout.length
    return {at: group.profile.height for group, at in lines if group and layout.is_at(group, x)}


def _meets(girth: float, others: Iterable[float]) -> bool:
    return any(abs(girth - other) < _IN_LINE for other in others)


def _ends_at_bulkheads(layout: Layout, panel: Panel, beside: Beside) -> Iterator[HardSpot]:
    """Yield where a longitudinal or a girder reaches a bulkhead from one side, and stops.

    On the far side it is a line that hands its forces to one node, where the real one butts on a
    patch as large as its section.
    """
    for run, other in zip((0.0, 1.0), beside, strict=True):
        if other is None or not inside([run * layout.length], panel.stretch(layout.length)):
            continue
        cut = panel.cut(run)
        own = _arriving(layout, run, cut)
        beyond = _arriving(other, 1 - run, cut)
        stopping = [(girth, 0.0) for girth in own if not _meets(girth, beyond)]
        stopping += [(at, depth) for at, depth in beyond.items() if not _meets(at, own)]
        for girth, butt in stopping:
            here = np.interp(girth, cut.girths, panel.girths)
            yield HardSpot(run * layout.length, float(here), butt=butt)


def _corners_at_bulkheads(layout: Layout, panel: Panel) -> Iterator[HardSpot]:
    """Yield where a chine or a keel meets a hull's bulkhead, and may turn as it passes."""
    seams = [edge.girth for edge in edges_of(panel) if layout.section.joint(edge)]
    for x, bulkhead in zip((0.0, layout.length), layout.compartment.bounds, strict=True):
        if bulkhead:
            yield from (HardSpot(x, girth) for girth in (*seams, *panel.corners.tolist()))


def hard_spots(mesh: Mesh, panel: Panel, beside: Beside = (None, None)) -> list[HardSpot]:
    """Return every hard spot on a panel."""
    layout = mesh.layout
    spots = list(_unbacked_frames(layout, panel, mesh.plan.merge_distance))
    spots += _inner_frames(layout, panel)
    spots += _bare_pillar_ends(layout, panel)
    spots += _floor_tips(layout, panel)
    spots += _bulkhead_members(mesh, panel)
    spots += _ends_of_members(layout, panel)
    spots += _ends_at_bulkheads(layout, panel, beside)
    spots += _corners_at_bulkheads(layout, panel)
    for carling in layout.on_panel(panel.name, "carling"):
        ends = (x for x in layout.carling_ends(carling) if 0 < x < layout.length)
        groups = dict(layout.lines(panel.name, "frames"))
        spots += [HardSpot(x, carling.positions[0], layout.half_width(groups.get(x))) for x in ends]
    for opening in layout.fittings.openings_in(panel.name):
        spots += [HardSpot(x, at) for x in opening.x for at in opening.coamed_girths(panel)]
    return spots


def near_spots(spots: list[HardSpot], x: Array, girth: Array, window: float) -> Mask:
    """Return which places lie within a window of a hard spot."""
    spot_x, spot_girth, half_width, _ = np.reshape(spots, (-1, 4)).T
    along = np.abs(x[:, None] - spot_x) < half_width + window
    return (along & (np.abs(girth[:, None] - spot_girth) < window)).any(axis=1)


def butts_of(spots: list[HardSpot], panel: Panel, length: float, window: float) -> list[Rectangle]:
    """Return a square as large as each butting member is deep, shifted to stay on the panel."""

    def side(middle: float, size: float, most: float) -> Extent:
        start = max(min(middle - size / 2, most - size), 0.0)
        return start, min(start + size, most)

    return [
        Rectangle(side(spot.x, spot.butt, length), side(spot.girth, spot.butt, panel.width))
        for spot in spots
        if spot.butt > window
    ]


def in_butts(butts: list[Rectangle], x: Array, girth: Array) -> Mask:
    """Return which places lie inside any of these squares."""
    low, high = np.reshape(butts, (-1, 2, 2)).transpose(2, 0, 1)
    places = np.column_stack([x, girth])[:, None]
    return ((low <= places) & (places <= high)).all(axis=2).any(axis=1)


def _under_hats(mesh: Mesh, panel: Panel, at: Array, *, frames: bool) -> Mask:
    """Return which x lie under a frame or its flanges, or which girths under another hat."""
    feet = [f for f in mesh.feet if f.panel == panel.name and (f.member.kind == "frames") == frames]
    centres = []
    for foot in feet:
        if foot.member.panel == panel.name:
            centres.append(foot.member.position)
        else:  # a girder, at one of this panel's edges
            centres.append(panel.width if foot.tip < foot.toe else 0.0)
    low, high = np.sort([centres, [foot.tip for foot in feet]], axis=0)[:, :, None]
    margin = mesh.plan.merge_distance
    under_a_side = (at > low + margin) & (at < high - margin)
    return (under_a_side | (at == np.reshape(centres, (-1, 1)))).any(axis=0)


def in_hat_joints(mesh: Mesh, panel: Panel, x: Array, girth: Array, window: float) -> Mask:
    """Return which places lie under a hat, near its end, a corner or a hat that crosses it."""
    under_frame = _under_hats(mesh, panel, x, frames=True)
    under_other = _under_hats(mesh, panel, girth, frames=False)
    near_bulkhead = (np.abs(x[:, None] - [0, mesh.layout.length]) < window).any(axis=1)
    near_corner = (np.abs(girth[:, None] - [0, panel.width, *panel.corners]) < window).any(axis=1)
    return (under_frame & (under_other | near_corner)) | (under_other & near_bulkhead)
