"""A hull's bulkhead as triangles that have the plating's own nodes wherever a panel meets it.

Its lines cut it into pieces. A corner of a piece that lies on a panel moves to that panel's nearest
node, so every member is straight and ends on a node. `rim_cuts` asks the plating's grid for lines
at those corners, so none moves far. Points are y and z.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from math import ceil
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely import LineString, Polygon

from hullproof.cases.hull.bulkheads import SNAP, BulkheadFraming, framing_of
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.panel import Panel, Point
from hullproof.cases.hull.section import SMALLEST
from hullproof.cases.hull.spaces import FAR
from hullproof.fem.arrays import Array, Indices
from hullproof.meshing.triangles import Piece, Triangulation, pieces_of, triangulate

_ON_A_LINE = 4 * SNAP  # mm
_CLEAR_OF_EDGES = 1.0  # mm: a node that is nearer to the edge of a piece is not inside it


class Rim(NamedTuple):
    """A panel's line on a bulkhead, and the places of its nodes there."""

    line: tuple[Point, ...]
    nodes: tuple[Point, ...]


class _Edge(NamedTuple):
    """A straight edge of a piece as it was cut, and the places of the nodes that stand for it."""

    ends: Array
    nodes: Array


class BulkheadTriangles(NamedTuple):
    """The triangles of all a bulkhead, those in its doorways too, and the edges of its pieces."""

    mesh: Triangulation
    edges: tuple[_Edge, ...]
    loose: Array  # (points, 2) the nodes of lines that end inside a piece

    def along(self, line: LineString) -> Indices:
        """Return the points that stand for a line, in its order."""
        ends = shapely.points(np.array([edge.ends for edge in self.edges]))
        middles = shapely.points([edge.ends.mean(axis=0) for edge in self.edges])
        is_on_it = shapely.dwithin(line, np.column_stack([ends, middles]), _ON_A_LINE).all(axis=1)
        loose = self.loose[shapely.dwithin(line, shapely.points(self.loose), _ON_A_LINE)]
        places = np.concatenate([loose, *(self.edges[n].nodes for n in np.flatnonzero(is_on_it))])
        points = np.unique(KDTree(self.mesh.points).query(places)[1])
        stations = shapely.line_locate_point(line, shapely.points(self.mesh.points[points]))
        return points[np.argsort(stations, kind="stable")]


def _cutting_lines(framing: BulkheadFraming) -> list[LineString]:
    """Return all that needs a line of nodes: members, seams, doorways and the panels that meet."""
    bulkhead = framing.bulkhead
    seams = [LineString([(-1, strake.low), (FAR, strake.low)]) for strake in bulkhead.strakes[1:]]
    panels = [LineString(panel.points) for panel in (*bulkhead.here, *bulkhead.beyond)]
    return [*framing.member_lines, *seams, *(door.boundary for door in framing.doorways), *panels]


@lru_cache(maxsize=128)
def _pieces(framing: BulkheadFraming) -> list[Polygon]:
    return pieces_of(Polygon(framing.bulkhead.outline), _cutting_lines(framing))


def rim_cuts(layout: Layout, panel: Panel) -> list[float]:
    """Return the girths at which the lines on a compartment's bulkheads end on one panel."""
    cuts: list[float] = []
    for bulkhead in layout.fittings.hull_bulkheads:
        for own in (each for each in bulkhead.here if each.name == panel.name):
            rings = [piece.boundary for piece in _pieces(framing_of(layout, bulkhead.part))]
            corners = shapely.points(np.unique(shapely.get_coordinates(rings), axis=0))
            is_on_it = shapely.dwithin(LineString(own.points), corners, _ON_A_LINE)
            is_its_own = shapely.dwithin(shapely.MultiPoint(own.points), corners, _ON_A_LINE)
            cut = panel.cut(bulkhead.run)
            there = shapely.line_locate_point(
                LineString(cut.points), corners[is_on_it & ~is_its_own]
            )
            cuts += np.interp(there, cut.girths, panel.girths).tolist()
    return cuts


class _NodePlacer:
    """Places the nodes on the edges of pieces. Two that share an edge get the same there."""

    def __init__(self, rims: Sequence[Rim], size: float, refinement: int) -> None:
        self._lines = [LineString(rim.line) for rim in rims]
        self._nodes = [np.array(rim.nodes) for rim in rims]
        self._girths = [
            shapely.line_locate_point(line, shapely.points(nodes))
            for line, nodes in zip(self._lines, self._nodes, strict=True)
        ]
        self._size = size
        self._refinement = refinement
        self.edges: dict[tuple[Point, Point], _Edge] = {}

    def _rim_under(self, *places: Point | Array) -> int | None:
        points = shapely.points(places)
        is_under = (shapely.dwithin(line, points, _ON_A_LINE).all() for line in self._lines)
        return next((number for number, under in enumerate(is_under) if under), None)

    def _nearest(self, rim: int, place: Point) -> int:
        girth = self._lines[rim].project(shapely.Point(place))
        return int(np.abs(self._girths[rim] - girth).argmin())

    def _moved(self, corner: Point) -> Array:
        rim = self._rim_under(corner)
        return np.array(corner) if rim is None else self._nodes[rim][self._nearest(rim, corner)]

    def evenly(self, start: Point, end: Point) -> Array:
        """Return (nodes, 2) on a straight line that no plating lies along."""
        first = self._moved(start)
        last = self._moved(end)
        count = ceil(np.linalg.norm(last - first) / self._size - 1e-3) * self._refinement
        return np.linspace(first, last, count + 1)

    def _placed(self, start: Point, end: Point) -> Array:
        rim = self._rim_under(start, np.add(start, end) / 2, end)
        if rim is None:
            return self.evenly(start, end)
        first, last = (self._nearest(rim, corner) for corner in (start, end))
        between = self._nodes[rim][min(first, last) + 1 : max(first, last)]
        return np.array(
            [self._moved(start), *between[:: 1 if first < last else -1], self._moved(end)]
        )

    def _edge(self, start: Point, end: Point) -> Array:
        key = (min(start, end), max(start, end))
        if key not in self.edges:
            self.edges[key] = _Edge(np.array(key), self._placed(*key))
        return self.edges[key].nodes[:: 1 if start < end else -1]

    def ring(self, corners: Sequence[Point]) -> Array:
        """Return the nodes round a ring, without any spike that the moving of corners has made."""
        nodes: list[Point] = []
        for start, end in pairwise(corners):
            for y, z in self._edge(start, end).tolist():
                if nodes[-2:-1] == [(y, z)]:
                    nodes.pop()
                elif nodes[-1:] != [(y, z)]:
                    nodes.append((y, z))
        while len(nodes) > 3 and nodes[1] == nodes[-2]:
            nodes = nodes[1:-1]
        return np.reshape(nodes[:-1], (-1, 2))


def _loose_nodes(framing: BulkheadFraming, rims: Sequence[Rim], placer: _NodePlacer) -> Array:
    """Return the nodes of every panel, of which some may lie inside a piece."""
    here = shapely.MultiLineString([rim.line for rim in rims])
    nodes = [np.array(rim.nodes) for rim in rims]
    for panel in framing.bulkhead.beyond:
        facets = pairwise(panel.points)
        apart = (ends for ends in facets if not here.dwithin(LineString(ends).centroid, SMALLEST))
        nodes += [placer.evenly(*ends) for ends in apart]
    return np.unique(np.concatenate([np.zeros((0, 2)), *nodes]), axis=0)


def _with_nodes(polygons: Sequence[Polygon], placer: _NodePlacer, loose: Array) -> Iterator[Piece]:
    for polygon in polygons:
        rings = [placer.ring(ring.coords) for ring in (polygon.exterior, *polygon.interiors)]
        if len(rings[0]) < 3 or Polygon(rings[0]).area < 1:
            continue
        inner = polygon.intersection(Polygon(rings[0]).buffer(0)).buffer(-_CLEAR_OF_EDGES)
        yield Piece(rings, loose[shapely.contains_xy(inner, *loose.T)])


@lru_cache(maxsize=48)
def bulkhead_triangles(
    framing: BulkheadFraming, rims: tuple[Rim, ...], size: float, refinement: int
) -> BulkheadTriangles:
    """Return the triangles, which are of this size where no plating sets theirs."""
    placer = _NodePlacer(rims, size, refinement)
    pieces = list(_with_nodes(_pieces(framing), placer, _loose_nodes(framing, rims, placer)))
    loose = np.concatenate([piece.embedded for piece in pieces])
    return BulkheadTriangles(
        triangulate(pieces, size / refinement), tuple(placer.edges.values()), loose
    )
