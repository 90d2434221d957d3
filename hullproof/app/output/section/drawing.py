"""The midship section as shapes, numbered balloons, dimensions and a key, in mm. A figure or a DXF file draws them.

Plating lies about the section's lines, as in the analysis. What the section cuts is solid; frames, floors, brackets
and pillars lie beyond it.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import shapely
from shapely import LineString, Point, Polygon

from hullproof.app.results import outlines
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import BULKHEADS, Group
from hullproof.cases.hull.panel import Panel
from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.metals import PlateStrip
from hullproof.cases.materials.profiles import Profile
from hullproof.cases.materials.scantlings import Bracket, Hat, Strip, tabulate
from hullproof.fem.arrays import Array

Layer = Literal["plating", "stiffeners", "cores", "beyond", "holes"]

_SAME = 1.0  # mm


@dataclass(frozen=True, eq=False)
class Shape:
    """A closed outline, (corners, 2) in y and z. One that is `central` is its own mirror image."""

    corners: Array
    group: str
    layer: Layer
    central: bool = False


@dataclass(frozen=True, eq=False)
class Entry:
    """A panel or a fitting in the key. Each line is a group and its words. One with no place has no balloon."""

    number: int
    heading: str
    lines: tuple[tuple[str, str], ...]
    anchor: Array | None
    balloon: Array | None


@dataclass(frozen=True, eq=False)
class Drawing:
    """`breadths` and `heights` are the points to dimension. `radius` is a balloon's, and sets the size of lettering."""

    shapes: tuple[Shape, ...]
    entries: tuple[Entry, ...]
    breadths: Array
    heights: Array
    radius: float
    ends: tuple[Array, ...]  # the lines of a lofted module's aft and forward sections
    bounds: Array  # (2, 2) least and greatest y and z of shapes and balloons


def drawing_of(layout: Layout, gone: Collection[str] = (), size: float | None = None) -> Drawing:
    """`gone` names groups of another design that this one lacks. Drawings on one scale share a `size`."""
    shapes = tuple(
        shape for group in layout.groups if group.present for shape in _shapes(layout, group)
    )
    radius = (size or size_of(layout)) / 46
    entries = _entries(layout, shapes, radius, gone)
    ends = np.array(
        [panel.position(girth) for panel in layout.section.panels for girth in _corners(panel)]
    )
    balloons = [
        entry.balloon + side * radius
        for entry in entries
        if entry.balloon is not None
        for side in (-1, 1)
    ]
    lofts = tuple(
        np.array(line_of(end).coords) for panel in layout.section.panels for end in panel.ends
    )
    everything = np.vstack([*(shape.corners for shape in shapes), *balloons, *lofts])
    breadths = _thinned(ends[ends[:, 0] > 0], 0, 1.3 * radius)
    bounds = np.array([everything.min(axis=0), everything.max(axis=0)])
    return Drawing(
        shapes, entries, breadths, _thinned(ends, 1, 1.3 * radius), radius, lofts, bounds
    )


def size_of(layout: Layout) -> float:
    points = np.vstack([panel.points for panel in layout.section.panels])
    return float(max(points[:, 0].max(), np.ptp(points[:, 1])))


def _corners(panel: Panel) -> Array:
    """The girths of a panel's ends and knuckles. A curve that is given by many straight lines has none."""
    girths = panel.breaks
    before, after = panel.tangent(girths - _SAME / 2), panel.tangent(girths + _SAME / 2)
    keep = ((before * after).sum(axis=1) < np.cos(np.radians(15))) | bool(panel.bends)
    keep[[0, -1]] = True
    return girths[keep]


def _thinned(points: Array, axis: int, gap: float) -> Array:
    """Of points whose figures would collide, the extreme ones stay, and then the lowest or the innermost."""
    order = np.lexsort(points.T[[axis, 1 - axis]])
    points, kept = points[order], list[Array]()
    extremes = (
        [points[points[:, axis].argmax()], points[points[:, axis].argmin()]] if len(points) else []
    )
    for point in (*extremes, *points):
        if all(abs(point[axis] - other[axis]) >= gap for other in kept):
            kept.append(point)
    return np.reshape(kept, (-1, 2))


def line_of(panel: Panel, start: float = 0.0, end: float = np.inf) -> LineString:
    """The panel's line between two girths."""
    girths = np.unique(
        np.clip(np.concatenate([panel.girths, np.linspace(0, panel.width, 49)]), start, end)
    )
    return LineString(panel.position(girths)).simplify(0.05)


def _band(panel: Panel, start: float, end: float, near: float, far: float) -> Iterator[Array]:
    """Along part of a panel, between two distances inward of its line."""
    if start >= end:
        return
    line = line_of(panel, start, end)
    inner, outer = (
        line.buffer(depth, single_sided=True, join_style="mitre") for depth in (far, near)
    )
    band = inner.union(outer) if near < 0 < far else inner.symmetric_difference(outer)
    if not panel.on_centreline:
        band = band.intersection(shapely.box(0, -1e9, 1e9, 1e9))
    for part in shapely.get_parts(band):
        if isinstance(part, Polygon) and part.area > 1:
            yield np.array(part.exterior.coords[:-1])


def _trimmed(layout: Layout, panel: Panel, corners: Array, face: float) -> Iterator[Array]:
    """A frame without the corners that would stick out through other plating."""
    others = shapely.union_all(
        [line_of(other).buffer(_SAME / 2) for other in layout.section.panels if other is not panel]
    )
    foot = line_of(panel).buffer(face + _SAME, cap_style="flat")
    for part in shapely.get_parts(Polygon(corners).difference(others)):
        if part.intersection(foot).area > 10 * (face + _SAME) * _SAME:
            yield np.array(part.exterior.coords[:-1])


def _uncut(layout: Layout, panel: Panel) -> list[tuple[float, float]]:
    """The stretches of girth that no opening cuts at the middle of the module."""
    cuts = sorted(
        o.girth
        for o in layout.fittings.openings_in(panel.name)
        if o.x[0] <= layout.length / 2 <= o.x[1]
    )
    ends = [0.0, *(girth for cut in cuts for girth in cut), panel.width]
    return list(zip(ends[::2], ends[1::2], strict=True))


def _crown(hat: Hat) -> float:
    return hat.crown.thickness if hat.crown else 0.0


def outline_of(scantling: Hat | Profile) -> Array:
    if isinstance(scantling, Hat):
        flange, wall = float(tabulate(scantling)["flange"][0]), scantling.layup.thickness
        return outlines.hat(
            height=scantling.height + _crown(scantling),
            width=scantling.width,
            thickness=wall,
            flange_width=flange,
        )
    return outlines.of_profile(scantling)


def _standing(group: Group, foot: Array, up: Array, *, central: bool) -> Iterator[Shape]:
    """A hat comes without its flanges, which follow the plating."""
    scantling, axes = group.scantling, np.array([(up[1], -up[0]), up])
    if isinstance(scantling, Profile):
        yield Shape(foot + outline_of(scantling) @ axes, group.id, "stiffeners", central)
    elif isinstance(scantling, Hat):
        height, width, wall = scantling.height, scantling.width, scantling.layup.thickness
        outside = outlines.flat(
            height=height + wall + _crown(scantling), thickness=width + 2 * wall
        )
        core = outlines.flat(height=height, thickness=width)
        yield Shape(foot + outside @ axes, group.id, "stiffeners", central)
        yield Shape(
            foot + core @ axes, group.id, "cores" if scantling.core.name else "holes", central
        )


def _flanges(layout: Layout, group: Group, panel: Panel, girth: float) -> Iterator[Shape]:
    if isinstance(hat := group.scantling, Hat):
        face, reach = layout.plating_thickness(panel.name) / 2, outline_of(hat)[:, 0].max()
        for start, end in (
            (girth - reach, girth - hat.width / 2),
            (girth + hat.width / 2, girth + reach),
        ):
            for corners in _band(
                panel, max(start, 0), min(end, panel.width), face, face + hat.layup.thickness
            ):
                yield Shape(corners, group.id, "stiffeners")


def _shapes(layout: Layout, group: Group) -> Iterator[Shape]:
    scantling, fittings = group.scantling, layout.fittings
    if group.kind == "girder":
        edge = layout.section.edges_at(group.at)[0]
        up = layout.section.inward_at(group.at)
        foot = edge.panel.position(edge.girth) + up * layout.plating_thickness(edge.panel.name) / 2
        yield from _standing(group, foot, up, central=edge.on_centreline)
        for beside in layout.section.edges_at(group.at):
            yield from _flanges(layout, group, beside.panel, beside.girth)
    elif group.kind == "pillars" and isinstance(scantling, Profile):
        ends = next(pillar.ends for pillar in fittings.pillars if pillar.group == group.id)
        bar = LineString(ends).buffer(scantling.height / 2, cap_style="flat")
        yield Shape(
            np.array(bar.exterior.coords[:-1]), group.id, "beyond", ends[0][0] == ends[1][0] == 0
        )
    elif group.kind == "floors":
        floor = next(floor for floor in fittings.floors if floor.group == group.id)
        yield Shape(np.array(floor.outline), group.id, "beyond")
        for y, z, diameter in floor.holes:
            yield Shape(
                np.array(Point(y, z).buffer(diameter / 2).exterior.coords[:-1]), group.id, "holes"
            )
    elif group.panel:
        yield from _on_panel(layout, group, layout.section.panel(group.panel))


def _on_panel(layout: Layout, group: Group, panel: Panel) -> Iterator[Shape]:
    scantling, face, uncut = (
        group.scantling,
        layout.plating_thickness(panel.name) / 2,
        _uncut(layout, panel),
    )

    def bands(
        layer: Layer, near: float, far: float, start: float = 0, end: float = np.inf
    ) -> Iterator[Shape]:
        for low, high in uncut:
            if max(low, start) < min(high, end):
                for corners in _band(panel, max(low, start), min(high, end), near, far):
                    yield Shape(corners, group.id, layer, panel.on_centreline)

    def standing(girths: Sequence[float]) -> Iterator[Shape]:
        for girth in girths:
            up = panel.inward(girth)
            yield from _standing(
                group, panel.position(girth) + up * face, up, central=panel.on_centreline
            )
            yield from _flanges(layout, group, panel, girth)

    if group.kind == "plating":
        yield from bands("plating", -face, face)
        if isinstance(scantling, Layup) and scantling.core:
            outer, inner = (skin.thickness for skin in scantling.skins)
            yield from bands("cores", outer - face, face - inner)
    elif isinstance(scantling, Strip | PlateStrip) and group.at != BULKHEADS:
        start = panel.width - scantling.width if layout.strip_edge(group).last else 0.0
        yield from bands("plating", face, face + _added(scantling), start, start + scantling.width)
    elif group.kind == "frames" and isinstance(scantling, Hat | Profile):
        for band in bands("beyond", face, face + outline_of(scantling)[:, 1].max()):
            yield from (
                replace(band, corners=corners)
                for corners in _trimmed(layout, panel, band.corners, face)
            )
    elif group.kind == "longitudinals":
        yield from standing(
            [s for s in group.positions if any(low <= s <= high for low, high in uncut)]
        )
    elif group.kind == "coaming":
        opening = next(
            opening for opening in layout.fittings.openings if opening.coaming == group.id
        )
        yield from standing(
            [s for s in opening.girth if panel.on_centreline or panel.position(s)[0] > 0]
        )
    elif isinstance(scantling, Bracket):
        frames = layout[group.id.removesuffix("/brackets")].scantling
        for girth in group.positions if isinstance(frames, Profile) else ():
            up, along = panel.inward(girth), panel.tangent(girth) * (-1 if girth else 1)
            corner = panel.position(girth) + (up + along) * (face + frames.height)  # type: ignore[union-attr]
            triangle = corner + scantling.arm * np.array([(0, 0), along, up])
            yield Shape(triangle, group.id, "beyond", panel.on_centreline)


def _added(strip: Strip | PlateStrip) -> float:
    return strip.layup.thickness if isinstance(strip, Strip) else strip.plate.thickness


def spacing_of(layout: Layout, group: Group) -> float | None:
    """Of an even set, centre to centre."""
    if group.is_set:
        return layout.extent(group) / (group.count + 1) if group.evenly_spaced else None
    steps = np.diff(group.positions)
    return (
        float(steps[0])
        if group.kind != "brackets" and len(steps) and np.ptp(steps) < _SAME
        else None
    )


def words(layout: Layout, group: Group) -> str:
    """A group as a draughtsman would note it."""
    scantling, count, spacing = group.scantling, len(group.positions), spacing_of(layout, group)
    if group.kind == "plating" or isinstance(scantling, Layup):
        return (
            f"plating {scantling.thickness:.1f} mm: {scantling}"
            if isinstance(scantling, Layup)
            else f"plating {scantling}"
        )
    if isinstance(scantling, Strip | PlateStrip):
        return f"strip at {'both bulkheads' if group.at == BULKHEADS else group.at}: {scantling}"
    if group.kind == "strake" and layout.fittings.bulkhead:
        tops = [
            f" up to z {high:.0f}"
            for name, _, high in layout.fittings.bulkhead.strakes
            if name == group.id
        ]
        return f"plating{''.join(tops)}: {scantling}"
    if group.kind in ("girder", "brackets"):
        return str(scantling)
    if not count:
        return f"{_role(group.id)}: {scantling}"
    axis = {"longitudinals": "girth", "stiffeners": "y", "stringers": "z"}.get(group.kind, "x")
    spacing = spacing if count > 1 else None
    places = (
        f"spaced {spacing:.0f}"
        if spacing
        else f"at {axis} " + ", ".join(f"{at:.0f}" for at in group.positions[:6])
    )
    places += ", …" * (not spacing and count > 6)
    holes = "; holes {:g} at {:g}".format(*group.holes) if group.holes else ""
    side = " a side" * (group.kind == "stiffeners")
    return (
        f"{count} {group.kind if count > 1 else group.kind[:-1]}{side} {places}: {scantling}{holes}"
    )


def _role(group: str) -> str:
    return group.partition("/")[2].replace("strip/", "strip at ").replace("/", " ")


def _entries(
    layout: Layout, shapes: Sequence[Shape], radius: float, gone: Collection[str]
) -> tuple[Entry, ...]:
    panels = {panel.name: panel for panel in layout.section.panels}
    owners: dict[tuple[str, str], list[Group]] = {}
    for group in (group for group in layout.groups if group.present):
        kind: str = "" if group.panel or group.id.startswith(f"{BULKHEADS}/") else group.kind
        owners.setdefault((group.panel or group.id.partition("/")[0], kind), []).append(group)
    solid = shapely.union_all(
        [Polygon(s.corners).buffer(0) for s in shapes if s.layer in ("plating", "stiffeners")]
    )
    light = shapely.union_all(
        [Polygon(s.corners).buffer(0) for s in shapes if s.layer == "beyond"] or [solid]
    )
    entries, taken = [], shapely.GeometryCollection()
    for number, ((name, kind), groups) in enumerate(owners.items(), 1):
        lines = [(group.id, words(layout, group)) for group in groups]
        lines += [
            (group, f"{_role(group)}: none")
            for group in gone
            if not kind and group.partition("/")[0] == name
        ]
        anchor = balloon = None
        own = [shape for shape in shapes if shape.group == groups[0].id]
        if own:
            anchors = _anchors(layout, panels.get(groups[0].panel), own[0])
            anchor, balloon = _place(anchors, radius, solid.union(taken), light)
            taken = taken.union(Point(balloon).buffer(radius)).union(LineString([anchor, balloon]))
        heading = (
            f"{name}, girth {panels[name].width:.0f}"
            if groups[0].panel
            else f"{name} {kind * (kind not in name)}"
        )
        entries.append(Entry(number, heading.strip(), tuple(lines), anchor, balloon))
    return tuple(entries)


def _anchors(layout: Layout, panel: Panel | None, shape: Shape) -> Array:
    """Where a leader may end, the best first."""
    if panel is None or not any(start < end for start, end in _uncut(layout, panel)):
        return np.array(Polygon(shape.corners).buffer(0).representative_point().coords)
    start, end = max(_uncut(layout, panel), key=lambda stretch: stretch[1] - stretch[0])
    return panel.position(start + (end - start) * np.array([0.5, 0.4, 0.6, 0.3, 0.7]))


def _place(
    anchors: Array, radius: float, solid: shapely.Geometry, light: shapely.Geometry
) -> tuple[Array, Array]:
    """The nearest place for a balloon that is clear of the structure, the centre line and the other balloons."""
    turns = np.radians(np.arange(0, 360, 22.5))
    reach = radius * np.array([2.3, 3.2, 4.4, 6.0])
    steps = (reach[:, None, None] * np.column_stack([np.cos(turns), np.sin(turns)])).reshape(-1, 2)
    starts = np.repeat(anchors, len(steps), axis=0)
    centres = starts + np.tile(steps, (len(anchors), 1))
    points, lengths = shapely.points(centres), np.linalg.norm(centres - starts, axis=1)
    clear = shapely.distance(points, solid) / radius
    leaders = shapely.linestrings(
        np.stack([starts + (centres - starts) * (radius / lengths)[:, None], centres], axis=1)
    )
    cost = (
        lengths / radius
        + 0.1 * np.repeat(np.arange(len(anchors)), len(steps))
        - 0.5 * np.minimum(clear, 2.3)
    )
    cost += 20 * np.maximum(1.4 - clear, 0) + 1.5 * (shapely.distance(points, light) < radius)
    cost += 4 * (centres[:, 0] < 1.3 * radius) + 2 * shapely.intersects(leaders, solid)
    return starts[cost.argmin()], centres[cost.argmin()]
