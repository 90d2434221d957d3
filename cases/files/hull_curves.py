"""A panel's line at each station of a hull. It has the same facets from end to end."""

from dataclasses import dataclass

import numpy as np

from hullproof.cases.errors import CaseError
from hullproof.cases.files.hull_schema import PanelShapeTable
from hullproof.cases.hull import curves
from hullproof.fem.arrays import Array, Indices

_OVERSHOOT = 5.0  # mm: a curve that crosses the centreline by no more is brought back to it


@dataclass(frozen=True, eq=False)
class LoftedLine:
    """Straight lines join each vertex from one station to the next."""

    x: Array  # (stations,)
    vertices: Array  # (stations, facets + 1, 2)
    turns: Array  # (stations, facets) in radians
    given: Indices  # which vertices are the named points

    def _at(self, values: Array, x: float) -> Array:
        aft = int(np.searchsorted(self.x[1:-1], x, side="right"))
        share = np.clip((x - self.x[aft]) / (self.x[aft + 1] - self.x[aft]), 0, 1)
        found = values[aft] + share * (values[aft + 1] - values[aft])
        return values[aft + 1] if share == 1 else found

    def vertices_at(self, x: float) -> Array:
        """Return (facets + 1, 2) y and z."""
        return self._at(self.vertices, x)

    def turns_at(self, x: float) -> Array:
        return self._at(self.turns, x)


def girths_of(vertices: Array) -> Array:
    """Return (..., vertices) the girth at each, from (..., vertices, 2)."""
    widths = np.linalg.norm(np.diff(vertices, axis=-2), axis=-1)
    return np.concatenate([np.zeros_like(widths[..., :1]), widths.cumsum(axis=-1)], axis=-1)


def _facets(
    name: str, shape: PanelShapeTable, x: Array, points: Array, bulges: Array
) -> curves.Facets:
    if shape.curve == "spline":
        return curves.spline(points)
    if shape.curve is None:
        return curves.arcs(points, 4 * np.arctan(bulges))
    turns = curves.circle_turns(points)
    if np.abs(turns).max() > np.pi:
        raise CaseError(
            f"panels.{name}.points: at x = {x[np.abs(turns).max(axis=1).argmax()]:g} mm, "
            "the middle point of the arc does not lie between the other two"
        )
    return curves.arcs(points, turns)


def lofted_line(
    name: str, shape: PanelShapeTable, x: Array, points: Array, bulges: Array
) -> LoftedLine:
    """Return the line through `points` (stations, points, 2). Beyond the panel it is straight."""
    own = (x >= shape.x_mm[0]) & (x <= shape.x_mm[1])
    facets = _facets(name, shape, x[own], points[own], bulges[own])
    crosses = facets.vertices[..., 0].min(axis=1) < -_OVERSHOOT
    is_faulty = crosses | (np.abs(facets.turns).max(axis=1) > curves.SHARPEST_FACET)
    if is_faulty.any():
        raise CaseError(
            f"panels.{name}.points: at x = {x[own][is_faulty][0]:g} mm the curve crosses the "
            "centreline or doubles back; give more points, or move them at that station"
        )
    count = facets.vertices.shape[1]
    in_points = np.interp(np.arange(count), facets.given, np.arange(len(facets.given)))
    before = in_points.astype(np.intp)
    after = np.ceil(in_points).astype(np.intp)
    shares = (in_points - before)[:, None]
    vertices = points[:, before] + shares * (points[:, after] - points[:, before])
    vertices[own] = facets.vertices
    vertices[..., 0] = np.maximum(vertices[..., 0], 0.0)
    turns = np.zeros((len(x), count - 1))
    turns[own] = facets.turns
    return LoftedLine(x, vertices, turns, facets.given)
