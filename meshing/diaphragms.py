"""Plates across the hull, as triangles from gmsh: floors, which join the plating node to node, and the bulkhead.

The hull's model takes its bulkheads as rigid in their plane. So the bulkhead is a body of its own, pinned along its
outline and along each panel that meets it, and carries only the pressure on its faces.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import ceil

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely import LineString, Polygon

from hullproof.cases.errors import CaseError
from hullproof.cases.hull.bulkheads import (
    bulkhead_fields,
    fields_within,
    holding_lines,
    member_spans,
    set_positions,
)
from hullproof.cases.hull.fittings import Floor
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import BULKHEADS, Group
from hullproof.cases.materials.buckling import OUTSTAND
from hullproof.cases.materials.metals import Plate
from hullproof.cases.materials.net_sizes import thinned
from hullproof.fem.arrays import Array, Indices
from hullproof.meshing.builder import Builder, Chain
from hullproof.meshing.coarse_grid import Plan
from hullproof.meshing.grid import gmsh_session
from hullproof.meshing.plating import ALONG, Region, Sheet

ACROSS = np.array([0.0, 1.0, 0.0])
_NEAR = 0.3  # mm
_FAR = 1e7


def _pieces(outline: Polygon, lines: Sequence[LineString]) -> list[Polygon]:
    noded = shapely.union_all([outline.boundary, *lines], grid_size=0.01)
    pieces = shapely.get_parts(shapely.polygonize(shapely.get_parts(noded)))
    return [
        piece
        for piece in pieces
        if piece.area > 1 and outline.contains(piece.representative_point())
    ]


def _ring(
    corners: Array, known: Array, plating: shapely.Geometry, size: float, refinement: int
) -> Array:
    """The nodes round an outline: the known ones where it follows the plating, and evenly spaced ones elsewhere."""
    found = []
    for start, end in pairwise(corners):
        edge = LineString([start, end])
        met = known[shapely.distance(edge, shapely.points(known)) < _NEAR] if len(known) else known
        shares = np.unique(
            [
                0.0,
                1.0,
                *(
                    s
                    for s in (met - start) @ (end - start) / edge.length**2
                    if _NEAR < s * edge.length < edge.length - _NEAR
                ),
            ]
        )
        for a, b in pairwise(shares[np.append(True, np.diff(shares) * edge.length > _NEAR)]):
            follows = plating.distance(edge.interpolate((a + b) / 2, normalized=True)) < _NEAR
            count = 1 if follows else ceil((b - a) * edge.length / size - 1e-3) * refinement
            found.append(start + np.linspace(a, b, max(count, 1) + 1)[:-1, None] * (end - start))
    return np.concatenate(found)


def _triangulate(
    pieces: list[list[Array]], inner: list[Array], size: float
) -> tuple[Array, Indices]:
    """Points (n, 2) and anticlockwise triangles. A piece is its outer ring and its holes, with `inner` points."""
    with gmsh_session() as model:
        for rings, embedded in zip(pieces, inner, strict=True):
            loops = []
            for ring in rings:
                points = [model.geo.addPoint(y, z, 0, size) for y, z in ring]
                lines = [model.geo.addLine(a, b) for a, b in pairwise([*points, points[0]])]
                for line in lines:
                    model.geo.mesh.setTransfiniteCurve(line, 2)
                loops.append(model.geo.addCurveLoop(lines))
            surface, within = (
                model.geo.addPlaneSurface(loops),
                [model.geo.addPoint(y, z, 0, size) for y, z in embedded],
            )
            if within:
                model.geo.synchronize()
                model.mesh.embed(0, within, 2, surface)
        model.geo.synchronize()
        model.mesh.generate(2)
        tags, coordinates, _ = model.mesh.getNodes()
        corners = model.mesh.getElementsByType(2)[1].astype(np.intp)
    places = np.zeros((int(tags.max()) + 1, 2))
    places[tags] = coordinates.reshape(-1, 3)[:, :2]
    found = places[corners]
    same = np.array([min(near) for near in KDTree(found).query_ball_point(found, _NEAR / 3)])
    kept, triangles = np.unique(same, return_inverse=True)
    points_left, triangles = found[kept], triangles.reshape(-1, 3)
    (a, b), (c, d) = (
        (points_left[triangles[:, 1]] - points_left[triangles[:, 0]]).T,
        (points_left[triangles[:, 2]] - points_left[triangles[:, 0]]).T,
    )
    points_left[np.abs(points_left[:, 0]) < _NEAR / 3, 0] = 0.0
    return points_left, np.where((a * d > b * c)[:, None], triangles, triangles[:, ::-1])


def _field_of(fields: Sequence[Polygon], centres: Array) -> Indices:
    return shapely.STRtree(fields).nearest(shapely.points(centres))


def _plate_section(builder: Builder, group: Group, size: float) -> int:
    plate = group.scantling
    assert isinstance(plate, Plate)
    return builder.shell_section(
        plate.metal, float(thinned(plate.thickness, builder.corrosion)), plate.unit_mass, 1.0, size
    )


def _floor_sizes(
    floor: Floor, fields: list[Polygon], plating: shapely.Geometry
) -> tuple[Array, Array]:
    """Each field's bounds, and its length and width for buckling, which a free edge or a hole enlarges."""
    bounds = np.array([field.bounds for field in fields]).reshape(-1, 2, 2).transpose(0, 2, 1)
    sizes, held = bounds[..., 1] - bounds[..., 0], plating.buffer(1)
    for index, field in enumerate(fields):
        free = (
            field.boundary.intersection(shapely.box(1, -_FAR, _FAR, _FAR)).difference(held).length
            > 10
        )
        holes = [diameter for y, z, diameter in floor.holes if field.contains(shapely.Point(y, z))]
        sizes[index] *= (OUTSTAND if free else 1.0) / np.sqrt(
            max(1 - max(holes, default=0.0) / sizes[index].min(), 0.1)
        )
    return bounds, sizes


def add_floors(
    builder: Builder, floor: Floor, sheets: Mapping[str, Sheet], plan: Plan
) -> tuple[Region, Indices]:
    """The region, and the new nodes that lie in the centre plane."""
    layout, group, outline = builder.layout, builder.layout[floor.group], Polygon(floor.outline)
    lines = [LineString(panel.points) for panel in layout.section.panels]
    known, plating = (
        np.concatenate([s.panel.position(s.girth) for s in sheets.values()]),
        shapely.union_all(lines),
    )
    pieces, rings, inner = _pieces(outline, lines), [], []
    size = min(
        plan.size,
        *(
            4 * piece.area / piece.length / 3
            for piece in pieces
            if piece.area > 0.05 * outline.area / len(pieces)
        ),
    )
    for piece in pieces:
        rings.append(
            [
                _ring(np.array(ring.coords), known, plating, size, plan.refinement)
                for ring in (piece.exterior, *piece.interiors)
            ]
        )
        for y, z, diameter in (
            hole for hole in floor.holes if piece.contains(shapely.Point(hole[:2]))
        ):
            count = 16 * plan.refinement
            turns, radius = (
                np.arange(count) * 2 * np.pi / count,
                diameter / 2 * (2 * np.pi / count / np.sin(2 * np.pi / count)) ** 0.5,
            )
            rings[-1].append([y, z] + radius * np.column_stack([np.cos(turns), np.sin(turns)]))
        inner.append(np.unique(known[shapely.contains_xy(piece.buffer(-1), *known.T)], axis=0))
    points, triangles = _triangulate(rings, inner, size / plan.refinement)
    gap, nearest = KDTree(known).query(points)
    joined, section = gap < _NEAR, _plate_section(builder, group, size / plan.refinement)

    elements, in_plane, names = [], [], layout.member_ids(group, group.positions)
    for x, name in zip(group.positions, names, strict=True):
        for shift in (-layout.length, layout.length, 0.0)[-plan.modules :]:
            nodes = np.concatenate(
                [sheet.nodes[sheet.row(x + shift)] for sheet in sheets.values()]
            )[nearest]
            if (nodes[joined] < 0).any():
                raise CaseError(f"{group.id}: the floor at x = {x:g} meets an opening")
            station = next(sheet.x[sheet.row(x + shift)] for sheet in sheets.values())
            nodes[~joined] = builder.add_nodes(
                np.column_stack([np.full((~joined).sum(), station), points[~joined]])
            )
            own = builder.add_shells(
                nodes[triangles], section, -1 if shift else builder.owner(name), ACROSS
            )
            in_plane.append(nodes[points[:, 0] == 0])
        elements.append(own)
    fields, centres, count = (
        fields_within(outline, lines),
        points[triangles].mean(axis=1),
        len(elements),
    )
    bounds, sizes = (
        np.concatenate([part] * count) for part in _floor_sizes(floor, fields, plating)
    )
    region = Region(
        group=group.id,
        kind="triangles",
        elements=np.concatenate(elements),
        field=(_field_of(fields, centres) + len(fields) * np.arange(count)[:, None]).ravel(),
        places=np.tile(centres, (count, 1)),
        strips=np.zeros(count * len(centres)),
        names=[name for name in names for _ in fields],
        length=sizes[:, 0],
        width=sizes[:, 1],
        bounds=bounds.clip([[0.0], [-_FAR]], None),
    )
    return region, np.concatenate(in_plane)


@dataclass(frozen=True, eq=False)
class BulkheadMesh:
    """`corners` (triangles, 3) are the nodes of `triangles`. `pinned` and `in_plane` are nodes too."""

    nodes: Indices
    triangles: Indices
    corners: Indices
    pinned: Indices
    in_plane: Indices
    regions: list[Region]


def _bulkhead_lines(layout: Layout) -> list[LineString]:
    assert layout.fittings.bulkhead
    heights = [
        *set_positions(layout, "stringers"),
        *(low for _, low, _ in layout.fittings.bulkhead.strakes[1:]),
    ]
    upright = [LineString([(y, -_FAR), (y, _FAR)]) for y in set_positions(layout, "stiffeners")]
    return [*upright, *(LineString([(-1, z), (_FAR, z)]) for z in heights), *holding_lines(layout)]


def add_bulkhead(builder: Builder, plan: Plan) -> BulkheadMesh:
    layout, bulkhead = builder.layout, builder.layout.fittings.bulkhead
    assert bulkhead
    outline, fields = Polygon(bulkhead.outline), bulkhead_fields(layout)
    bounds = np.array([field.bounds for field in fields]).reshape(-1, 2, 2).transpose(0, 2, 1)
    sizes = bounds[..., 1] - bounds[..., 0]
    size = float(min(plan.size, max(np.median(sizes.min(axis=1)) / 2, 100)))
    pieces, nothing = _pieces(outline, _bulkhead_lines(layout)), np.zeros((0, 2))
    rings = [
        [
            _ring(np.array(r.coords), nothing, shapely.Point(-_FAR, 0), size, plan.refinement)
            for r in (p.exterior, *p.interiors)
        ]
        for p in pieces
    ]
    points, triangles = _triangulate(rings, [nothing] * len(rings), size / plan.refinement)
    nodes, centres = (
        builder.add_nodes(np.column_stack([np.zeros(len(points)), points])),
        points[triangles].mean(axis=1),
    )
    field, names = (
        _field_of(fields, centres),
        [f"{BULKHEADS}/plate/{number + 1}" for number in range(len(fields))],
    )
    owners, regions, elements = (
        np.array([builder.owner(name) for name in names]),
        [],
        np.zeros(len(triangles), dtype=np.intp),
    )
    for name, low, high in bulkhead.strakes:
        own = (centres[:, 1] > low) & (centres[:, 1] < high)
        section = _plate_section(builder, layout[name], size / plan.refinement)
        elements[own] = builder.add_shells(
            nodes[triangles[own]], section, owners[field[own]], ACROSS
        )
        regions.append(
            Region(
                group=name,
                kind="triangles",
                elements=elements[own],
                field=field[own],
                places=centres[own],
                strips=np.zeros(own.sum()),
                names=names,
                length=sizes[:, 0],
                width=sizes[:, 1],
                bounds=bounds.clip([[0.0], [low]], [[_FAR], [high]]),
            )
        )
    lift = min(layout[name].scantling.thickness for name, *_ in bulkhead.strakes) / 2  # type: ignore[union-attr]
    for group in (group for group in layout.groups if group.kind in ("stiffeners", "stringers")):
        axis = int(group.kind == "stringers")
        for position, name in zip(
            group.positions, layout.member_ids(group, group.positions), strict=True
        ):
            section = builder.beam_section(group, 1.0 if axis or position else 0.5)
            for start, end in member_spans(layout, group.kind, position):
                along = points[:, 1 - axis]
                on_it = np.flatnonzero(
                    (np.abs(points[:, axis] - position) < _NEAR)
                    & (along > start - _NEAR)
                    & (along < end + _NEAR)
                )
                on_it = on_it[np.argsort(along[on_it])]
                beams = builder.add_beams(nodes[on_it], section, builder.owner(name), ALONG, lift)
                stations = along[on_it]
                builder.chains.append(
                    Chain(
                        group=group.id,
                        position=position,
                        stations=stations,
                        feet=nodes[on_it],
                        clear=(stations[0], stations[-1]),
                        elements=beams[:, None],
                    )
                )
    rim = [
        LineString(ends) for ends in pairwise(outline.exterior.coords) if ends[0][0] or ends[1][0]
    ]
    pinned = (
        shapely.distance(shapely.union_all([*rim, *holding_lines(layout)]), shapely.points(points))
        < _NEAR
    )
    return BulkheadMesh(
        nodes, elements, nodes[triangles], nodes[pinned], nodes[points[:, 0] == 0], regions
    )
