"""Where the numbered balloons of a drawing go. Distances here are in radii of a balloon."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely import LineString, Point, Polygon

from hullproof.app.output.section.shapes import SectionOutline
from hullproof.fem.arrays import Array, Indices

# The places that are tried round each anchor.
_TURNS = np.radians(np.arange(0, 360, 22.5))
_REACHES = np.array([2.3, 3.2, 4.4, 6.0])

_LEAST_CLEARANCE = 1.4  # from a balloon's centre to anything solid
_AMPLE_CLEARANCE = 2.3  # more is no better
_CENTRE_LINE_CLEARANCE = 1.3

# What each fault costs, as a length of leader.
_PER_WORSE_ANCHOR = 0.1
_GAIN_PER_CLEARANCE = 0.5
_PER_LACK_OF_CLEARANCE = 20
_ON_WHAT_LIES_BEYOND = 1.5
_ON_THE_CENTRE_LINE = 4
_LEADER_CROSSING = 2


class Balloon(NamedTuple):
    """The y and z of a balloon's centre, and of the end of its leader."""

    anchor: Array
    centre: Array


class BalloonPlacer:
    """Places balloons one by one, clear of the structure, the centre line and each other."""

    def __init__(self, outlines: Sequence[SectionOutline], radius: float) -> None:
        self.radius = radius
        self._solid = shapely.union_all(_polygons(outlines, "plating", "stiffeners"))
        self._beyond = shapely.union_all(_polygons(outlines, "beyond") or [self._solid])
        self._placed = shapely.GeometryCollection()

    def place(self, anchors: Array) -> Balloon:
        """Return the best balloon for a leader to any of these points, of which the first is best.

        Later balloons keep clear of it.
        """
        directions = np.column_stack([np.cos(_TURNS), np.sin(_TURNS)])
        steps = ((self.radius * _REACHES)[:, None, None] * directions).reshape(-1, 2)
        starts = np.repeat(anchors, len(steps), axis=0)
        centres = starts + np.tile(steps, (len(anchors), 1))
        ranks = np.repeat(np.arange(len(anchors)), len(steps))
        best = self._costs(starts, centres, ranks).argmin()
        balloon = Balloon(starts[best], centres[best])
        disc = Point(balloon.centre).buffer(self.radius)
        self._placed = self._placed.union(disc).union(LineString(balloon))
        return balloon

    def _costs(self, starts: Array, centres: Array, ranks: Indices) -> Array:
        """Return (places,) the length of each leader, and the cost of each fault of its place."""
        radius = self.radius
        solid = self._solid.union(self._placed)
        points = shapely.points(centres)
        lengths = np.linalg.norm(centres - starts, axis=1)
        clearance = shapely.distance(points, solid) / radius
        # A leader may touch the structure where it starts.
        clear_starts = starts + (centres - starts) * (radius / lengths)[:, None]
        crosses = shapely.intersects(
            shapely.linestrings(np.stack([clear_starts, centres], 1)), solid
        )
        lack = np.maximum(_LEAST_CLEARANCE - clearance, 0)
        on_beyond = shapely.distance(points, self._beyond) < radius
        on_centre_line = centres[:, 0] < _CENTRE_LINE_CLEARANCE * radius

        costs = lengths / radius + _PER_WORSE_ANCHOR * ranks
        costs -= _GAIN_PER_CLEARANCE * np.minimum(clearance, _AMPLE_CLEARANCE)
        costs += _PER_LACK_OF_CLEARANCE * lack + _ON_WHAT_LIES_BEYOND * on_beyond
        costs += _ON_THE_CENTRE_LINE * on_centre_line + _LEADER_CROSSING * crosses
        return costs


def _polygons(outlines: Sequence[SectionOutline], *layers: str) -> list[Polygon]:
    return [Polygon(outline.corners).buffer(0) for outline in outlines if outline.layer in layers]
