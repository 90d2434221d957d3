"""Bands along a panel, and how they end where it meets another. Places are y and z, mm.

A *depth* is a distance inward of a panel's line. An end's *slope* is how far it stands back from
the panel's edge for each mm of depth: 0 is square, and 1 is the mitre of a right angle.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely
from shapely import LineString, Polygon

from hullproof.app.output.section.overlay import common, joined, without
from hullproof.cases.hull.fittings import Extent
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.section import Edge, Section, edges_of
from hullproof.fem.arrays import Array

SQUARE = (0.0, 0.0)

_LINE_POINTS = 49  # along a panel, beside its own, so that a curve is smooth
_LINE_TOLERANCE = 0.05  # mm, within which points that add nothing are dropped
_LEAST_AREA = 1.0  # mm²
_SPIKE = 0.02  # mm: half the width of what round-off leaves where one shape is cut from another
_STEEPEST_SLOPE = 4.0
_STRAIGHT = 1e-3  # the sine of a corner that is none
_THIS_SIDE = shapely.box(0, -1e6, 1e6, 1e6)  # y >= 0
_MIRROR = np.array([-1.0, 1.0])


class NextBand(NamedTuple):
    """A panel that leaves the same point as an edge.

    Attributes:
        angle: from the edge's panel to this one, through the inner side of the first, in radians.
        faces: whether its own inner side is turned to that angle too.
    """

    panel: Panel
    angle: float
    faces: bool


def neighbours(section: Section, edge: Edge) -> list[NextBand]:
    """Return all that an edge meets, with mirror images, the nearest on its inner side first."""
    axes = np.array([edge.away, edge.panel.inward(edge.girth)])
    found = []
    for other in section.edges_at(edge.point):
        images = [] if other == edge else [np.ones(2)]
        if edge.on_centreline and not other.panel.on_centreline:
            images.append(_MIRROR)
        for image in images:
            along, up = axes @ (other.away * image)
            facing = axes @ (other.panel.inward(other.girth) * image) @ (up, -along)
            angle = float(np.arctan2(up, along) % (2 * np.pi))
            found.append(NextBand(other.panel, angle, bool(facing > 0)))
    return sorted(found, key=lambda neighbour: neighbour.angle)


def mitre(angle: float, depth: float = 1.0, other_depth: float = 1.0) -> float:
    """Return the slope at which a band meets another, so that their inner faces join.

    If one is too shallow for that, the angle is halved. With no `other_depth`, the band runs on to
    the other's line.
    """
    if abs(np.sin(angle)) < _STRAIGHT:
        return 0.0
    own = other_depth + depth * np.cos(angle)
    others = depth + other_depth * np.cos(angle)
    joins = own * others >= 0 or not other_depth
    slope = own / (depth * np.sin(angle)) if joins else 1 / np.tan(angle / 2)
    return float(slope) if abs(slope) <= _STEEPEST_SLOPE else 0.0


def plating_slopes(section: Section, panel: Panel) -> Extent:
    """Return those of its two ends. Plating is mitred where it meets just one other panel."""
    met = (neighbours(section, edge) for edge in edges_of(panel))
    first, last = (mitre(each[0].angle) if len(each) == 1 else 0.0 for each in met)
    return first, last


def line_of(panel: Panel, start: float = 0.0, end: float = np.inf) -> LineString:
    """Return the panel's line between two girths."""
    girths = np.concatenate([panel.girths, np.linspace(0, panel.width, _LINE_POINTS)])
    girths = np.unique(np.clip(girths, start, end))
    return LineString(panel.position(girths)).simplify(_LINE_TOLERANCE)


def band(panel: Panel, depths: Extent, girths: Extent, slopes: Extent = SQUARE) -> shapely.Geometry:
    """Return what lies between two girths and two depths. It slopes only at the panel's edges."""
    near, far = depths
    deepest = max(abs(near), abs(far))
    points = np.array(line_of(panel, *girths).coords)
    reaches = (girths[0] <= 0, girths[1] >= panel.width)
    offcuts = []
    for edge, slope, at_edge in zip(edges_of(panel), slopes, reaches, strict=True):
        if slope and at_edge:
            beyond = panel.position(edge.girth) - abs(slope) * deepest * edge.away
            points = np.vstack([points, beyond] if edge.last else [beyond, points])
            offcuts.append(_offcut(edge, slope, deepest))
    line = LineString(points).simplify(_LINE_TOLERANCE)
    to_far = line.buffer(far, single_sided=True, join_style="mitre")
    to_near = line.buffer(near, single_sided=True, join_style="mitre")
    whole = joined([to_far, to_near])
    if not near < 0 < far:
        whole = without(whole, common(to_far, to_near))
    whole = without(whole, joined(offcuts))
    return whole if panel.on_centreline else common(whole, _THIS_SIDE)


def _offcut(edge: Edge, slope: float, deepest: float) -> Polygon:
    """Return what lies beyond a sloping end."""
    reach = 2 * deepest
    back = -(abs(slope) + 1) * reach
    corners = np.array(
        [(slope * reach, reach), (back, reach), (back, -reach), (-slope * reach, -reach)]
    )
    axes = np.array([edge.away, edge.panel.inward(edge.girth)])
    return Polygon(edge.panel.position(edge.girth) + corners @ axes)


def pieces_of(shape: shapely.Geometry) -> Iterator[Array]:
    """Yield (corners, 2) of each piece that is more than a sliver."""
    without_spikes = shape.buffer(-_SPIKE, join_style="mitre").buffer(_SPIKE, join_style="mitre")
    for part in shapely.get_parts(without_spikes):
        if isinstance(part, Polygon) and part.area > _LEAST_AREA:
            yield np.array(part.exterior.coords[:-1])
