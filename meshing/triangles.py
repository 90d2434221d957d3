"""Flat plates across the hull, as triangles from gmsh. Points are y and z."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import ceil
from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely import LineString, Polygon

from hullproof.cases.hull.bulkheads import pieces_within
from hullproof.fem.arrays import Array, Indices
from hullproof.meshing.gmsh_session import gmsh_session

ACROSS = np.array([0.0, 1.0, 0.0])  # the x of such a plate's shells
NEAR = 0.3  # mm: points that are closer are one

_GMSH_TRIANGLE = 2  # its number for the type of element


class Piece(NamedTuple):
    """Part of a plate: the nodes round its outside and round each hole, and any that lie inside."""

    rings: list[Array]
    embedded: Array


class Triangulation(NamedTuple):
    points: Array  # (points, 2)
    triangles: Indices  # (triangles, 3), anticlockwise

    @property
    def centres(self) -> Array:
        return self.points[self.triangles].mean(axis=1)


@dataclass(frozen=True, eq=False)
class EdgeNodes:
    """Places nodes round an outline: the `known` ones along `plating`, and even ones elsewhere."""

    size: float
    refinement: int
    known: Array | None = None
    plating: shapely.Geometry | None = None

    def rings(self, piece: Polygon) -> list[Array]:
        return [self._ring(np.array(ring.coords)) for ring in (piece.exterior, *piece.interiors)]

    def _ring(self, corners: Array) -> Array:
        return np.concatenate([self._edge(start, end) for start, end in pairwise(corners)])

    def _stops(self, start: Array, end: Array, edge: LineString) -> Array:
        """Return the shares of an edge at which its ends and the known nodes on it lie."""
        shares = np.zeros(0)
        if self.known is not None:
            on_it = self.known[shapely.distance(edge, shapely.points(self.known)) < NEAR]
            shares = (on_it - start) @ (end - start) / edge.length**2
        distances = shares * edge.length
        shares = np.unique(
            [0.0, 1.0, *shares[(distances > NEAR) & (distances < edge.length - NEAR)]]
        )
        return shares[np.append(True, np.diff(shares) * edge.length > NEAR)]

    def _edge(self, start: Array, end: Array) -> Array:
        """Return the nodes of one straight edge, without its last."""
        edge = LineString([start, end])
        nodes = [np.zeros((0, 2))]
        for low, high in pairwise(self._stops(start, end, edge)):
            middle = edge.interpolate((low + high) / 2, normalized=True)
            count = ceil((high - low) * edge.length / self.size - 1e-3) * self.refinement
            if self.plating is not None and self.plating.distance(middle) < NEAR:
                count = 1
            shares = np.linspace(low, high, max(count, 1) + 1)[:-1, None]
            nodes.append(start + shares * (end - start))
        return np.concatenate(nodes)


def pieces_of(outline: Polygon, lines: Sequence[LineString]) -> list[Polygon]:
    """Return the pieces into which lines cut an outline, without slivers."""
    return [piece for piece in pieces_within(outline, lines) if piece.area > 1]


def field_of(fields: Sequence[Polygon], centres: Array) -> Indices:
    """Return the field that each centre lies in."""
    return shapely.STRtree(fields).nearest(shapely.points(centres))


def bounds_of(fields: Sequence[Polygon]) -> Array:
    """Return (fields, 2, 2) from and to, in y and in z."""
    return np.array([field.bounds for field in fields]).reshape(-1, 2, 2).transpose(0, 2, 1)


def _add_piece(model: Any, piece: Piece, size: float) -> None:
    loops = []
    for ring in piece.rings:
        points = [model.geo.addPoint(y, z, 0, size) for y, z in ring]
        lines = [model.geo.addLine(start, end) for start, end in pairwise([*points, points[0]])]
        for line in lines:
            model.geo.mesh.setTransfiniteCurve(line, 2)
        loops.append(model.geo.addCurveLoop(lines))
    surface = model.geo.addPlaneSurface(loops)
    if embedded := [model.geo.addPoint(y, z, 0, size) for y, z in piece.embedded]:
        model.geo.synchronize()
        model.mesh.embed(0, embedded, 2, surface)


def triangulate(pieces: Sequence[Piece], size: float) -> Triangulation:
    """Return the pieces as triangles of this size, joined where their nodes coincide."""
    with gmsh_session() as model:
        for piece in pieces:
            _add_piece(model, piece, size)
        model.geo.synchronize()
        model.mesh.generate(2)
        tags, coordinates, _ = model.mesh.getNodes()
        corner_tags = model.mesh.getElementsByType(_GMSH_TRIANGLE)[1].astype(np.intp)
    by_tag = np.zeros((int(tags.max()) + 1, 2))
    by_tag[tags] = coordinates.reshape(-1, 3)[:, :2]
    corners = by_tag[corner_tags]
    first_there = [min(near) for near in KDTree(corners).query_ball_point(corners, NEAR / 3)]
    kept, triangles = np.unique(first_there, return_inverse=True)
    points = corners[kept]
    triangles = triangles.reshape(-1, 3)

    one = points[triangles[:, 1]] - points[triangles[:, 0]]
    other = points[triangles[:, 2]] - points[triangles[:, 0]]
    anticlockwise = one[:, 0] * other[:, 1] > one[:, 1] * other[:, 0]
    points[np.abs(points[:, 0]) < NEAR / 3, 0] = 0.0
    return Triangulation(points, np.where(anticlockwise[:, None], triangles, triangles[:, ::-1]))
