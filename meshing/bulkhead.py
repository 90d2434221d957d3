"""Bulkheads as triangles, with their members as beams.

A hull's bulkhead is joined to the plating node to node. Its members stand on the side of the
compartment that carries it, into which its shells' normal points, so its first ply faces away.

A module's model takes its bulkheads as rigid in their plane. So its bulkhead is a body of its own,
which is pinned along its outline and along each panel that meets it, and carries only the pressure
on its faces. Of a lofted module, the larger end is meshed.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely import LineString

from hullproof.cases.hull.bulkheads import BulkheadFraming, BulkheadSpan, framing_of, upright_line
from hullproof.cases.hull.fittings import Bulkhead
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.member_spans import plate_under
from hullproof.cases.hull.members import BULKHEADS, Group, field_id
from hullproof.cases.hull.prisms import prisms
from hullproof.cases.hull.spaces import FAR
from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.meshing.builder import Builder, Chain
from hullproof.meshing.bulkhead_triangles import BulkheadTriangles, Rim, bulkhead_triangles
from hullproof.meshing.plan import Plan
from hullproof.meshing.plating import ABSENT, Sheet
from hullproof.meshing.regions import Region
from hullproof.meshing.sections import Sections
from hullproof.meshing.triangles import (
    ACROSS,
    NEAR,
    EdgeNodes,
    Piece,
    Triangulation,
    field_of,
    pieces_of,
    triangulate,
)

_LEAST_ELEMENT = 100  # mm, on a coarse mesh
_COARSER = 2.0  # times the plating's largest element, on a fine one
_MORE_THAN_QUADS = 1.25  # times as many triangles as quads lie across a field


def _no_nodes() -> Indices:
    return np.zeros(0, dtype=np.intp)


@dataclass(frozen=True, eq=False, kw_only=True)
class BulkheadMesh:
    """A bulkhead's part of a model.

    Attributes:
        layout: the design whose bulkhead this is. Of a lofted module, that is a prism.
        x: where it stands in the model.
        size: of its elements, where the plating does not set it.
        triangles: their numbers, and `corners` (triangles, 3) their nodes.
        own_nodes: those that are not the plating's, and `pinned` those that are held in a module.
        seams: for each panel that meets it only from beyond, the nodes on its line, by girth.
        doorways: (pieces, 3, 2) y and z of the triangles that its doors take away.
        door_bearers: (pieces,) the node on a door's edge that takes the load of each.
    """

    layout: Layout
    framing: BulkheadFraming
    x: float
    size: float
    triangles: Indices
    corners: Indices
    regions: list[Region]
    own_nodes: Indices
    pinned: Indices = field(default_factory=_no_nodes)
    seams: Mapping[str, Indices] = field(default_factory=dict)
    doorways: Array = field(default_factory=lambda: np.zeros((0, 3, 2)))
    door_bearers: Indices = field(default_factory=_no_nodes)

    @property
    def bulkhead(self) -> Bulkhead:
        return self.framing.bulkhead


def span_of(layout: Layout, chain: Chain) -> BulkheadSpan:
    """Return the span that a chain on a bulkhead stands for."""
    spans = framing_of(layout, layout[chain.group].part).spans[chain.group]
    middle = chain.stations.mean()
    own = (span for span in spans if span.position == chain.position)
    return min(own, key=lambda span: max(span.start - middle, middle - span.end))


def _element_size(framing: BulkheadFraming, plan: Plan) -> float:
    """Return a size that suits most of its fields, before any refinement."""
    short = float(np.median(np.ptp(framing.bounds, axis=-1).min(axis=1)))
    if plan.is_fine:
        areas = np.array([field.area for field in framing.fields])
        short = float(np.ptp(framing.bounds, axis=-1).min(axis=1)[areas >= areas.mean() / 2].min())
        return min(_COARSER * plan.size, short / (_MORE_THAN_QUADS * plan.fewest))
    return min(plan.size, max(short / 2, _LEAST_ELEMENT))


def _add_plates(
    sections: Sections,
    layout: Layout,
    framing: BulkheadFraming,
    mesh: Triangulation,
    nodes: Indices,
) -> tuple[Indices, list[Region]]:
    """Add the plating, strake by strake. Return its triangles' numbers, and the regions."""
    builder = sections.builder
    bulkhead = framing.bulkhead
    size = _element_size(framing, builder.plan) / builder.plan.refinement
    names = (field_id(bulkhead.part, number + 1) for number in range(len(framing.fields)))
    owners = np.array([builder.owner(name, bulkhead.strakes[0].group) for name in names])
    centres = mesh.centres
    fields = field_of(framing.fields, centres)
    strakes = np.searchsorted([strake.low for strake in bulkhead.strakes[1:]], centres[:, 1])
    corners = nodes[mesh.triangles]
    triangles = np.zeros(len(centres), dtype=np.intp)
    regions = []
    for number, strake in enumerate(bulkhead.strakes):
        own = strakes == number
        section = sections.plate(layout[strake.group], 1.0, size)
        triangles[own] = builder.add_shells(corners[own], section, owners[fields[own]], ACROSS)
        region = Region(
            group=strake.group,
            kind="triangles",
            elements=triangles[own],
            field=fields[own],
            places=centres[own],
            strips=np.zeros(own.sum()),
            length=framing.sizes[:, 0],
            width=framing.sizes[:, 1],
            bounds=framing.bounds.clip([[0.0], [strake.low]], [[FAR], [strake.high]]),
        )
        regions.append(region)
    return triangles, regions


def _add_span(
    sections: Sections, layout: Layout, group: Group, position: float, line: Indices, at: Array
) -> None:
    """Add one span of a member as beams, on a `line` of nodes that lie `at` these stations."""
    builder = sections.builder
    share = 1.0 if group.kind == "stringers" or position else 0.5
    (name,) = layout.member_ids(group, [position])
    upright = layout.fittings.bulkhead_with(group.part).normal
    lift = float(plate_under(layout, group)["thickness"][0]) / 2
    section = sections.beam(group, share)
    beams = builder.add_beams(line, section, builder.owner(name, group.id), upright, lift)
    chain = Chain(
        group=group.id,
        member=name,
        position=position,
        across=True,
        stations=at,
        feet=line,
        clear=(at[0], at[-1]),
        elements=beams[:, None],
        share=share,
        depth=group.profile.height,
    )
    builder.chains.append(chain)


# A module's.


def _larger_end(layout: Layout) -> tuple[Layout, float]:
    """Return the design as a prism of its larger end, and the x of that end."""
    aft = prisms(layout)[0]
    forward = prisms(layout)[-1]
    areas = [framing_of(end, BULKHEADS).plate.area for end in (aft, forward)]
    return (forward, layout.length) if areas[1] > areas[0] else (aft, 0.0)


def _triangulated(framing: BulkheadFraming, size: float, refinement: int) -> Triangulation:
    """Return the bulkhead with a line of nodes on every stiffener, seam and holding panel."""
    heights = [*framing.positions(level=True), *(s.low for s in framing.bulkhead.strakes[1:])]
    lines = [upright_line(y) for y in framing.positions(level=False)]
    lines += [LineString([(-1, z), (FAR, z)]) for z in heights]
    polygons = pieces_of(framing.plate, lines + framing.holding_lines)
    edge_nodes = EdgeNodes(size, refinement)
    pieces = [Piece(edge_nodes.rings(polygon), np.zeros((0, 2))) for polygon in polygons]
    return triangulate(pieces, size / refinement)


def _is_pinned(framing: BulkheadFraming, points: Array) -> Mask:
    edges = pairwise(framing.plate.exterior.coords)
    rim = [LineString([start, end]) for start, end in edges if start[0] or end[0]]
    held = shapely.union_all([*rim, *framing.holding_lines])
    return shapely.distance(held, shapely.points(points)) < NEAR


def add_pinned_bulkhead(sections: Sections) -> BulkheadMesh:
    """Add a module's bulkhead: its plating, and then its stiffeners and stringers span by span."""
    builder = sections.builder
    layout, x = _larger_end(builder.layout)
    framing = framing_of(layout, BULKHEADS)
    size = _element_size(framing, builder.plan)
    mesh = _triangulated(framing, size, builder.plan.refinement)
    nodes = builder.add_nodes(np.column_stack([np.full(len(mesh.points), x), mesh.points]))
    builder.in_centre_plane.append(nodes[mesh.points[:, 0] == 0])
    triangles, regions = _add_plates(sections, layout, framing, mesh, nodes)
    for members in framing.sets:
        across, along = mesh.points.T[::-1] if members.level else mesh.points.T
        for position, start, end, *_ in framing.spans[members.group]:
            in_span = (along > start - NEAR) & (along < end + NEAR)
            on_it = np.flatnonzero((np.abs(across - position) < NEAR) & in_span)
            on_it = on_it[np.argsort(along[on_it])]
            _add_span(sections, layout, layout[members.group], position, nodes[on_it], along[on_it])
    return BulkheadMesh(
        layout=layout,
        framing=framing,
        x=x,
        size=size / builder.plan.refinement,
        triangles=triangles,
        corners=nodes[mesh.triangles],
        regions=regions,
        own_nodes=nodes,
        pinned=nodes[_is_pinned(framing, mesh.points)],
    )


# A hull's.


def _end_rows(bulkhead: Bulkhead, sheets: Mapping[str, Sheet]) -> dict[str, tuple[Rim, Indices]]:
    """Return by panel its rim on a bulkhead, and the numbers of those nodes, or `ABSENT`."""
    row = -1 if bulkhead.is_forward else 0
    rows = {}
    for panel in bulkhead.here:
        sheet = sheets.get(panel.name)
        if sheet is not None and (sheet.nodes[row] != ABSENT).any():
            places = tuple((y, z) for _, y, z in sheet.places[row].tolist())
            rows[panel.name] = (Rim(panel.points, places), sheet.nodes[row])
    return rows


def _joined_nodes(
    builder: Builder, points: Array, x: float, rows: list[tuple[Rim, Indices]]
) -> tuple[Indices, Indices]:
    """Return the node at each point, which is the plating's if that has one; and the new ones."""
    nodes = np.full(len(points), ABSENT)
    for rim, numbers in rows:
        gap, nearest = KDTree(rim.nodes).query(points)
        nodes = np.where((gap < NEAR) & (nodes == ABSENT), numbers[nearest], nodes)
    is_new = nodes == ABSENT
    nodes[is_new] = builder.add_nodes(np.column_stack([np.full(is_new.sum(), x), points[is_new]]))
    builder.in_centre_plane.append(nodes[points[:, 0] == 0])
    return nodes, nodes[is_new]


def _add_members(
    sections: Sections, framing: BulkheadFraming, whole: BulkheadTriangles, nodes: Indices
) -> None:
    layout = sections.layout
    for members in framing.sets:
        for position, start, end, *_ in framing.spans[members.group]:
            ends = np.array([[position, start], [position, end]])
            on_it = whole.along(LineString(ends[:, ::-1] if members.level else ends))
            on_it = on_it[nodes[on_it] != ABSENT]
            if len(on_it) > 1:
                at = whole.mesh.points[on_it, int(not members.level)]
                _add_span(sections, layout, layout[members.group], position, nodes[on_it], at)


def add_bulkhead(
    sections: Sections, sheets: Mapping[str, Sheet], bulkhead: Bulkhead
) -> BulkheadMesh:
    """Add one of a hull's bulkheads to the end row of the plating."""
    builder = sections.builder
    layout = builder.layout
    plan = builder.plan
    framing = framing_of(layout, bulkhead.part)
    rows = _end_rows(bulkhead, sheets)
    size = _element_size(framing, plan)
    whole = bulkhead_triangles(framing, tuple(r for r, _ in rows.values()), size, plan.refinement)
    points = whole.mesh.points
    in_a_door = shapely.contains_xy(shapely.union_all(framing.doorways), *whole.mesh.centres.T)
    plated = whole.mesh.triangles[~in_a_door][:, :: -1 if bulkhead.is_forward else 1]
    used = np.unique(plated)
    x = bulkhead.run * layout.length
    nodes = np.full(len(points), ABSENT)
    nodes[used], own_nodes = _joined_nodes(builder, points[used], x, list(rows.values()))
    triangles, regions = _add_plates(
        sections, layout, framing, Triangulation(points, plated), nodes
    )
    _add_members(sections, framing, whole, nodes)
    far = (panel for panel in bulkhead.beyond if panel.name not in rows)
    seams = {panel.name: nodes[whole.along(LineString(panel.points))] for panel in far}
    doorways = points[whole.mesh.triangles[in_a_door]]
    return BulkheadMesh(
        layout=layout,
        framing=framing,
        x=x,
        size=size / plan.refinement,
        triangles=triangles,
        corners=nodes[plated],
        regions=regions,
        own_nodes=own_nodes,
        seams={name: row for name, row in seams.items() if len(row) > 1},
        doorways=doorways,
        door_bearers=nodes[used[KDTree(points[used]).query(doorways.mean(axis=1))[1]]],
    )
