"""The stiffened bulkhead, as a body of its own.

The hull's model takes its bulkheads as rigid in their plane. So the bulkhead is pinned along its
outline and along each panel that meets it, and carries only the pressure on its faces. Of a lofted
module, the larger end is meshed.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from shapely import LineString, Polygon

from hullproof.cases.hull.bulkheads import (
    bulkhead_fields,
    bulkhead_of,
    holding_lines,
    member_spans,
    set_positions,
    upright_line,
)
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import BULKHEADS, Group, field_id
from hullproof.cases.hull.prisms import prisms
from hullproof.cases.hull.spaces import FAR
from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.meshing.builder import ALONG, Chain
from hullproof.meshing.regions import Region
from hullproof.meshing.sections import Sections
from hullproof.meshing.triangles import (
    ACROSS,
    NEAR,
    EdgeNodes,
    Piece,
    Triangulation,
    bounds_of,
    field_of,
    pieces_of,
    triangulate,
)

_LEAST_ELEMENT = 100  # mm


@dataclass(frozen=True, eq=False)
class BulkheadMesh:
    """The bulkhead's part of a model.

    Attributes:
        layout: the prismatic design whose bulkhead this is.
        triangles: their numbers, and `corners` (triangles, 3) their nodes.
        pinned: the nodes that are held.
    """

    layout: Layout
    triangles: Indices
    corners: Indices
    pinned: Indices
    regions: list[Region]


def _larger_end(layout: Layout) -> tuple[Layout, float]:
    """Return the design as a prism of its larger end, and the x of that end."""
    aft = prisms(layout)[0]
    forward = prisms(layout)[-1]
    areas = [Polygon(bulkhead_of(end).outline).area for end in (aft, forward)]
    return (forward, layout.length) if areas[1] > areas[0] else (aft, 0.0)


def _triangulated(layout: Layout, size: float, refinement: int) -> Triangulation:
    """Return the bulkhead with a line of nodes on every stiffener, seam and holding panel."""
    bulkhead = bulkhead_of(layout)
    heights = [*set_positions(layout, "stringers"), *(s.low for s in bulkhead.strakes[1:])]
    lines = [upright_line(y) for y in set_positions(layout, "stiffeners")]
    lines += [LineString([(-1, z), (FAR, z)]) for z in heights]
    polygons = pieces_of(Polygon(bulkhead.outline), lines + holding_lines(layout))
    edge_nodes = EdgeNodes(size, refinement)
    pieces = [Piece(edge_nodes.rings(polygon), np.zeros((0, 2))) for polygon in polygons]
    return triangulate(pieces, size / refinement)


def _is_pinned(layout: Layout, points: Array) -> Mask:
    edges = pairwise(Polygon(bulkhead_of(layout).outline).exterior.coords)
    rim = [LineString([start, end]) for start, end in edges if start[0] or end[0]]
    held = shapely.union_all([*rim, *holding_lines(layout)])
    return shapely.distance(held, shapely.points(points)) < NEAR


def _add_set(
    sections: Sections, layout: Layout, group: Group, points: Array, nodes: Indices
) -> None:
    """Add the stiffeners or the stringers as beams, span by span."""
    builder = sections.builder
    level = group.kind == "stringers"
    across, along = points.T[::-1] if level else points.T
    lift = min(strake.plating.thickness for strake in layout.of_kind("strake")) / 2
    names = layout.member_ids(group, group.positions)
    for position, name in zip(group.positions, names, strict=True):
        share = 1.0 if level or position else 0.5
        section = sections.beam(group, share)
        for start, end in member_spans(layout, group.kind, position):
            in_span = (along > start - NEAR) & (along < end + NEAR)
            on_it = np.flatnonzero((np.abs(across - position) < NEAR) & in_span)
            on_it = on_it[np.argsort(along[on_it])]
            owner = builder.owner(name, group.id)
            beams = builder.add_beams(nodes[on_it], section, owner, ALONG, lift)
            chain = Chain(
                group=group.id,
                member=name,
                position=position,
                across=True,
                stations=along[on_it],
                feet=nodes[on_it],
                clear=(along[on_it[0]], along[on_it[-1]]),
                elements=beams[:, None],
                share=share,
            )
            builder.chains.append(chain)


def add_bulkhead(sections: Sections) -> BulkheadMesh:
    """Add the bulkhead's plating, strake by strake, and then its stiffeners and stringers."""
    builder = sections.builder
    plan = builder.plan
    layout, x = _larger_end(builder.layout)
    fields = bulkhead_fields(layout)
    bounds = bounds_of(fields)
    sizes = bounds[..., 1] - bounds[..., 0]
    size = float(min(plan.size, max(np.median(sizes.min(axis=1)) / 2, _LEAST_ELEMENT)))
    mesh = _triangulated(layout, size, plan.refinement)
    nodes = builder.add_nodes(np.column_stack([np.full(len(mesh.points), x), mesh.points]))
    builder.in_centre_plane.append(nodes[mesh.points[:, 0] == 0])

    strakes = bulkhead_of(layout).strakes
    names = (field_id(BULKHEADS, number + 1) for number in range(len(fields)))
    owners = np.array([builder.owner(name, strakes[0].group) for name in names])
    centres = mesh.centres
    field = field_of(fields, centres)
    corners = nodes[mesh.triangles]
    triangles = np.zeros(len(centres), dtype=np.intp)
    regions = []
    for strake in strakes:
        own = (centres[:, 1] > strake.low) & (centres[:, 1] < strake.high)
        section = sections.plate(layout[strake.group], 1.0, size / plan.refinement)
        triangles[own] = builder.add_shells(corners[own], section, owners[field[own]], ACROSS)
        region = Region(
            group=strake.group,
            kind="triangles",
            elements=triangles[own],
            field=field[own],
            places=centres[own],
            strips=np.zeros(own.sum()),
            length=sizes[:, 0],
            width=sizes[:, 1],
            bounds=bounds.clip([[0.0], [strake.low]], [[FAR], [strake.high]]),
        )
        regions.append(region)
    for group in layout.of_kind("stiffeners", "stringers"):
        _add_set(sections, layout, group, mesh.points, nodes)
    return BulkheadMesh(layout, triangles, corners, nodes[_is_pinned(layout, mesh.points)], regions)
