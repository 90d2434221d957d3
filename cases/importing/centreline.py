"""Find the centreline of a section, wherever it is drawn, and keep the half on one side of it.

In this module `gap` is the distance in mm within which two places count as one.
"""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from hullproof.cases.errors import CaseError
from hullproof.cases.importing.notes import Notes
from hullproof.cases.importing.polylines import Polyline, all_points, bounds, total_length
from hullproof.fem.arrays import Array

RIGHT = 1
LEFT = -1

_SYMMETRY_SAMPLES = 300  # about this many points are mirrored
_SYMMETRIC_SHARE = 0.8  # a section is whole if more than this share of its mirror image is drawn
_UPRIGHT_SAMPLES = 20  # points from bottom to top, all of which lie on an upright line
_LEAST_SECOND_HALF = 0.3  # of the girth of the half that is read: less is no second half
_HALVES_TOLERANCE = 0.01  # of that girth: halves that differ by more draw a warning


class Centreline(NamedTuple):
    """Where the centreline lies across a drawing in mm, and the side, RIGHT or LEFT, to read."""

    place: float
    side: int

    def centred(self, polylines: Iterable[Polyline]) -> list[Polyline]:
        """Return the polylines with the centreline at y = 0, and the half to read at y > 0."""
        scale = [self.side, 1]
        shift = [-self.side * self.place, 0]
        return [polyline.moved(scale, shift) for polyline in polylines]


def choose_centreline(
    polylines: Sequence[Polyline], gap: float, given_place: float | None, notes: Notes
) -> Centreline:
    """Return the centreline at the place that the user gave, or else where the shape shows it."""
    if given_place is None:
        centreline = _Section(polylines, gap).find_centreline(notes)
    else:
        (left, _), (right, _) = bounds(polylines)
        right_is_wider = right - given_place >= given_place - left - gap
        centreline = Centreline(given_place, RIGHT if right_is_wider else LEFT)
    half = "right" if centreline.side == RIGHT else "left"
    notes.tell(
        f"The centreline is at {centreline.place:.1f} mm across, "
        f"and the half to its {half} was read (--centreline)."
    )
    girth = _girth_of_half(polylines, centreline, gap)
    other_girth = _girth_of_half(polylines, Centreline(centreline.place, -centreline.side), gap)
    has_two_halves = other_girth > _LEAST_SECOND_HALF * girth
    if has_two_halves and abs(other_girth - girth) > _HALVES_TOLERANCE * girth:
        notes.warn(f"The two halves differ. The {half} one stands for both.")
    return centreline


def _girth_of_half(polylines: Sequence[Polyline], centreline: Centreline, gap: float) -> float:
    half = outboard(centreline.centred(polylines), gap)
    return total_length(polyline for polyline in half if polyline.y.max() > gap)


def outboard(polylines: Iterable[Polyline], gap: float) -> list[Polyline]:
    """Return the parts of the polylines that lie on the centreline or beyond it, at y > 0."""
    kept = []
    for polyline in polylines:
        shares = [0, *_centreline_crossings(polyline, gap), 1]
        parts = [polyline.part(start, end) for start, end in pairwise(shares) if end > start]
        kept += [part for part in parts if part.y.min() >= -gap or part.y.max() > gap]
    return kept


def _centreline_crossings(polyline: Polyline, gap: float) -> Array:
    """Return the shares at which a polyline crosses y = 0, if it reaches well to both sides."""
    y = polyline.y
    if not (y.min() < -gap and y.max() > gap):
        return np.empty(0)
    before = np.flatnonzero((y[:-1] < 0) != (y[1:] < 0))
    to_crossing = np.diff(polyline.girths)[before] * y[before] / (y[before] - y[before + 1])
    return (polyline.girths[before] + to_crossing) / polyline.length


class _Section:
    """A section as it is drawn, which may be whole or either half, and the box around it."""

    def __init__(self, polylines: Sequence[Polyline], gap: float) -> None:
        self.polylines = polylines
        self.gap = gap
        low, high = bounds(polylines)
        self.left, self.bottom = low
        self.right, self.top = high
        self.middle = (self.left + self.right) / 2
        self.breadth = self.right - self.left
        points = all_points(polylines)
        self.keel_y = points[points[:, 1] <= self.bottom + gap, 0]  # of all the lowest points
        self.tree = shapely.STRtree([shapely.LineString(line.points) for line in polylines])

    def find_centreline(self, notes: Notes) -> Centreline:
        """Return the centreline by the first sign that tells it, from the surest to the weakest."""
        symmetric = self._is_symmetric()
        # The edges of the box that lie at y = 0, each with the side on which the section is.
        edges = ((self.left, RIGHT), (self.right, LEFT))
        edges_at_zero = [(edge, side) for edge, side in edges if abs(edge) <= self.gap]
        for edge, side in edges_at_zero:
            if self._has_upright_at(edge):
                return self._half_or_whole_box(side, notes) if symmetric else Centreline(0.0, side)
        if abs(self.middle) <= self.gap:
            return Centreline(0.0, RIGHT)
        if symmetric:
            return Centreline(self.middle, RIGHT)
        for edge, side in edges_at_zero:
            if np.abs(self.keel_y - edge).min() < self.breadth / 2:
                return Centreline(0.0, side)
        if self.left < 0 < self.right and np.abs(self.keel_y).min() <= self.gap:
            return Centreline(0.0, RIGHT if self.right >= -self.left else LEFT)
        return self._edge_with_the_keel(notes)

    def _half_or_whole_box(self, side: int, notes: Notes) -> Centreline:
        """Return the centreline of a box with a side at y = 0. One that is closed is a half."""
        is_half = self._share_drawn(np.array([[self.middle, self.top]])) == 1
        taken = "a half" if is_half else "a whole"
        notes.warn(
            f"A box with a side at 0 may be a half or a whole; {taken} was taken (--centreline)."
        )
        return Centreline(0.0, side) if is_half else Centreline(self.middle, RIGHT)

    def _edge_with_the_keel(self, notes: Notes) -> Centreline:
        """Return the centreline of a half section that is drawn away from the origin."""
        left_inset = self.keel_y.min() - self.left
        right_inset = self.right - self.keel_y.max()
        at_left = left_inset <= self.gap
        at_right = right_inset <= self.gap
        if at_left and at_right:  # a flat bottom: the side stands at one end of it
            at_left = not self._has_upright_at(self.left)
            at_right = not self._has_upright_at(self.right)
        if at_left == at_right:
            raise CaseError(
                "the centreline cannot be told from the shape; "
                "give its place in the drawing by --centreline"
            )
        centreline = Centreline(self.left, RIGHT) if at_left else Centreline(self.right, LEFT)
        if self.gap < centreline.side * centreline.place < self.breadth / 2:
            notes.warn(
                f"The section starts {abs(centreline.place):.0f} mm from the origin. "
                "The centreline was taken there, not at 0."
            )
        return centreline

    def _is_symmetric(self) -> bool:
        step = total_length(self.polylines) / _SYMMETRY_SAMPLES
        samples = []
        for polyline in self.polylines:
            count = int(polyline.length / step) + 1
            samples.append(polyline.at((np.arange(count) + 0.5) / count))
        mirrored = np.vstack(samples) * [-1, 1] + [2 * self.middle, 0]
        return self._share_drawn(mirrored) > _SYMMETRIC_SHARE

    def _has_upright_at(self, y: float) -> bool:
        upright = np.linspace([y, self.bottom], [y, self.top], _UPRIGHT_SAMPLES)
        return self._share_drawn(upright) == 1

    def _share_drawn(self, points: Array) -> float:
        """Return the share of (n, 2) points that lie on a line of the drawing."""
        points_on_lines, _ = self.tree.query(shapely.points(points), "dwithin", 2 * self.gap)
        return len(set(points_on_lines)) / len(points)
