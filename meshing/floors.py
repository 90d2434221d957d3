"""Floors as triangles, which join the plating node to node."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely import LineString, Polygon

from hullproof.cases.errors import CaseError
from hullproof.cases.hull.bulkheads import fields_within
from hullproof.cases.hull.fittings import Floor, Hole
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.spaces import FAR
from hullproof.cases.materials.buckling import OUTSTAND
from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.meshing.builder import NOBODY
from hullproof.meshing.grid import run_of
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
    bounds_of,
    field_of,
    pieces_of,
    triangulate,
)

_ELEMENTS_ACROSS = 3  # of a piece of floor, on a coarse mesh
_NODES_ROUND_A_HOLE = 16  # likewise
_SMALL_PIECE = 0.05  # of the mean piece's area: a smaller one does not set the element size
_LEAST_FREE_EDGE = 10  # mm
_LEAST_LIGAMENT = 0.1  # of a field's width, which is taken to be left beside a hole


class _FloorShape(NamedTuple):
    """One floor's triangles and its plate fields, in one section."""

    mesh: Triangulation
    element_size: float
    joined: Mask  # (points,) whether each is a node of the plating
    nearest: Indices  # (points,) that node, among those of all sheets in one section
    field: Indices  # (triangles,)
    bounds: Array  # (fields, 2, 2)
    sizes: Array  # (fields, 2) for buckling


def _hole_ring(hole: Hole, count: int) -> Array:
    """Return the corners of a regular polygon that has the hole's area."""
    step = 2 * np.pi / count
    turns = np.arange(count) * 2 * np.pi / count
    radius = hole.diameter / 2 * (step / np.sin(step)) ** 0.5
    return np.array([hole.y, hole.z]) + radius * np.column_stack([np.cos(turns), np.sin(turns)])


def _buckling_sizes(floor: Floor, fields: list[Polygon], plating: shapely.Geometry) -> Array:
    """Return (fields, 2) their sizes, which a free edge or a hole enlarges."""
    bounds = bounds_of(fields)
    sizes = bounds[..., 1] - bounds[..., 0]
    held = plating.buffer(1)
    this_side = shapely.box(1, -FAR, FAR, FAR)
    for index, field in enumerate(fields):
        free = field.boundary.intersection(this_side).difference(held).length > _LEAST_FREE_EDGE
        holes = [hole.diameter for hole in floor.holes if field.contains(shapely.Point(hole[:2]))]
        left = max(1 - max(holes, default=0.0) / sizes[index].min(), _LEAST_LIGAMENT)
        sizes[index] *= (OUTSTAND if free else 1.0) / np.sqrt(left)
    return sizes


def _element_size(pieces: list[Polygon], outline: Polygon, plan: Plan) -> float:
    """Return a size that puts a few elements across each piece, before any refinement."""
    across = 2 * plan.fewest if plan.is_fine else _ELEMENTS_ACROSS
    least_area = _SMALL_PIECE * outline.area / len(pieces)
    widths = (4 * piece.area / piece.length for piece in pieces if piece.area > least_area)
    return min(plan.size, *(width / across for width in widths))


def _shape(floor: Floor, lines: list[LineString], known: Array, plan: Plan) -> _FloorShape:
    """Return a floor in the section whose panels have these lines, and these `known` nodes."""
    outline = Polygon(floor.outline)
    plating = shapely.union_all(lines)
    polygons = pieces_of(outline, lines)
    size = _element_size(polygons, outline, plan)
    edge_nodes = EdgeNodes(size, plan.refinement, known, plating)
    round_a_hole = 4 * plan.fewest if plan.is_fine else _NODES_ROUND_A_HOLE * plan.refinement
    pieces = []
    for polygon in polygons:
        holes = (hole for hole in floor.holes if polygon.contains(shapely.Point(hole[:2])))
        rings = edge_nodes.rings(polygon) + [_hole_ring(hole, round_a_hole) for hole in holes]
        inside = known[shapely.contains_xy(polygon.buffer(-1), *known.T)]
        pieces.append(Piece(rings, np.unique(inside, axis=0)))
    mesh = triangulate(pieces, size / plan.refinement)
    gap, nearest = KDTree(known).query(mesh.points)
    fields = fields_within(outline, lines)
    return _FloorShape(
        mesh=mesh,
        element_size=size / plan.refinement,
        joined=gap < NEAR,
        nearest=nearest,
        field=field_of(fields, mesh.centres),
        bounds=bounds_of(fields),
        sizes=_buckling_sizes(floor, fields, plating),
    )


class _FloorMesher:
    """Adds one set of floors. All that have one section share their triangles."""

    def __init__(self, sections: Sections, sheets: Mapping[str, Sheet], group: Group) -> None:
        self.sections = sections
        self.builder = sections.builder
        self.layout = sections.layout
        self.sheets = list(sheets.values())
        self.group = group
        self._shapes: dict[float, tuple[_FloorShape, int]] = {}

    def _sheets_at(self, row: int) -> list[Sheet]:
        return [sheet for sheet in self.sheets if sheet.laid[max(row - 1, 0) : row + 1].any()]

    def _shape_at(self, row: int) -> tuple[_FloorShape, int]:
        """Return the floor that stands on a row of nodes, and the number of its shell section."""
        layout = self.layout
        run = float(run_of(self.sheets[0].x[row], layout.length)) if layout.section.lofted else 0.5
        if run not in self._shapes:
            section = layout.section.cut(run)
            known = np.concatenate([sheet.places[row, :, 1:] for sheet in self._sheets_at(row)])
            lines = [LineString(panel.points) for panel in section.panels if panel.width]
            floor = layout.fittings.floor(self.group.id).on(section)
            shape = _shape(floor, lines, known, self.builder.plan)
            self._shapes[run] = (shape, self.sections.plate(self.group, 1.0, shape.element_size))
        return self._shapes[run]

    def add(self, x: float, owner: int) -> tuple[_FloorShape, Indices]:
        """Add the floor at x. Return its shape, and the numbers of its triangles."""
        row = self.sheets[0].row(x)
        shape, section = self._shape_at(row)
        nodes = np.concatenate([sheet.nodes[row] for sheet in self._sheets_at(row)])[shape.nearest]
        if (nodes[shape.joined] == ABSENT).any():
            place = x % self.layout.length
            raise CaseError(f"{self.group.id}: the floor at x = {place:g} meets an opening")
        points = shape.mesh.points
        own = points[~shape.joined]
        station = np.full(len(own), self.sheets[0].x[row])
        nodes[~shape.joined] = self.builder.add_nodes(np.column_stack([station, own]))
        self.builder.in_centre_plane.append(nodes[points[:, 0] == 0])
        return shape, self.builder.add_shells(nodes[shape.mesh.triangles], section, owner, ACROSS)


def add_floors(sections: Sections, sheets: Mapping[str, Sheet], group: Group) -> Region:
    """Add a set of floors to every module, and return those of the judged one."""
    builder = sections.builder
    mesher = _FloorMesher(sections, sheets, group)
    names = builder.layout.member_ids(group, group.positions)
    shapes = []
    elements = []
    for x, name in zip(group.positions, names, strict=True):
        for shift in builder.neighbour_shifts:
            mesher.add(x + shift, NOBODY)
        shape, triangles = mesher.add(x, builder.owner(name, group.id))
        shapes.append(shape)
        elements.append(triangles)
    first_fields = np.cumsum([0, *(len(shape.bounds) for shape in shapes)])
    places = np.concatenate([shape.mesh.centres for shape in shapes])
    sizes = np.concatenate([shape.sizes for shape in shapes])
    return Region(
        group=group.id,
        kind="triangles",
        elements=np.concatenate(elements),
        field=np.concatenate(
            [s.field + first for s, first in zip(shapes, first_fields, strict=False)]
        ),
        places=places,
        strips=np.zeros(len(places)),
        length=sizes[:, 0],
        width=sizes[:, 1],
        bounds=np.concatenate([shape.bounds for shape in shapes]).clip([[0.0], [-FAR]], None),
    )
