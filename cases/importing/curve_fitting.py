"""Fit a panel's line as a case file gives it: by few points, with bulges or a spline.

A lofted panel is fitted at both ends of the module at once, so that it has as many points at each.
Arguments called `lines` or `panels` therefore hold one or two, aft first. Tolerances are in mm.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from scipy.interpolate import CubicSpline

from hullproof.cases.importing.panel_splitting import PanelLine
from hullproof.cases.importing.polylines import (
    Polyline,
    arc,
    bulge_through,
    farthest_distance,
    joined,
    joint_girths,
    turns_of,
)
from hullproof.fem.arrays import Array

_MOST_SPLINE_POINTS = 24
_MOST_FACETS = 10  # a polyline of more, with no corner, stands for a curve
_FACET_TURN = np.radians(15.0)  # such a polyline turns by less than this at each point
_SMOOTH = np.radians(3.0)  # curves that meet at less than this can be one spline
_LARGEST_BULGE = 0.6  # an arc of about 124°
_MOST_HALVINGS = 5  # rounds of fitting arcs and halving those that do not follow the line
_LEAST_TURNING = 0.5  # radians: a spline that turns less has its points spread more by girth

# Lengths as multiples of the tolerance.
_SHORTEST_PIECE = 4  # between two joints that come from different ends of a loft
_SHORTEST_HALVED_PIECE = 20
_FINE = 5  # what is this many times smaller than the tolerance counts as nothing

_ON_THE_LINE = 0.5  # mm: a named point that is this near to a panel lies on it
_CLEAR_OF_JOINTS = 5  # mm: and it is kept if it is this far from all other joints

# Numbers of samples along a line.
_SPLINE_SAMPLES = 400
_ERROR_SAMPLES = 200
_TURNING_SAMPLES = 101
_JOINT_SAMPLES = 41

_WHOLE = np.array([0.0, 1.0])  # the joints of a line that is one piece


@dataclass(frozen=True, eq=False)
class PanelFit:
    """The fitted line of one panel, at one end of the module or at both.

    Attributes:
        points: (ends, n, 2) y and z, mm.
        bulges: (ends, n - 1) of the arcs between the points; None for a spline through them.
    """

    points: Array
    bulges: Array | None

    def line(self, end: int) -> Polyline:
        """Return the line at the aft (0) or the forward (1) end."""
        points = self.points[end]
        if self.bulges is None:
            chords = Polyline(points).girths
            samples = CubicSpline(chords, points)(np.linspace(0, chords[-1], _SPLINE_SAMPLES))
            return Polyline(samples, free_form=True)
        pieces = zip(pairwise(points), self.bulges[end], strict=True)
        return joined([arc(first, second, bulge) for (first, second), bulge in pieces])

    def error(self, lines: Sequence[Polyline]) -> float:
        """Return the greatest distance in mm of these lines from the fit."""
        return max(
            farthest_distance(line.samples(_ERROR_SAMPLES), self.line(end))
            for end, line in enumerate(lines)
        )


@dataclass(frozen=True, eq=False)
class _ArcFit(PanelFit):
    """A fit by lines and arcs."""

    bulges: Array

    @property
    def largest_bulge(self) -> float:
        return float(np.abs(self.bulges).max())

    def piece(self, number: int) -> "_ArcFit":
        return _ArcFit(self.points[:, number : number + 2], self.bulges[:, number : number + 1])


def fit_panel(
    panels: Sequence[PanelLine], tolerance: float, named_points: Sequence[Array]
) -> PanelFit:
    """Return the simplest fit of one panel: one arc, a spline, or else a run of lines and arcs.

    A prismatic panel of lines and arcs keeps those of the `named_points` that lie on it.
    """
    lines = [panel.line for panel in panels]
    joints = [_joints(panel, tolerance) for panel in panels]
    free_form = any(polyline.free_form for panel in panels for polyline in panel.polylines)
    if free_form:
        one_arc = _fit_arcs(lines, [_WHOLE] * len(lines), tolerance)
        if one_arc.error(lines) <= tolerance and one_arc.largest_bulge < _LARGEST_BULGE:
            return one_arc

    spline = None
    if max(len(shares) - 1 for shares in joints) > _MOST_FACETS:
        spline = _spline_for_facets(lines, joints, tolerance)
    elif free_form and all(_is_smooth(panel) for panel in panels):
        spline = _fit_spline(lines, tolerance)
    if spline is not None:
        return spline

    if len(lines) == 1:
        joints = [_with_named_points(joints[0], lines[0], named_points)]
    elif len({len(shares) for shares in joints}) > 1:
        joints = [_common_joints(lines, joints, tolerance)] * len(lines)
    return _fit_arcs_by_halving(lines, joints, tolerance)


def _joints(panel: PanelLine, tolerance: float) -> Array:
    """Return the shares at which one line or arc gives way to another, with 0 and 1."""
    line = panel.line
    girths = joint_girths(panel.polylines)
    shares = girths / girths[-1]
    kept = [0]
    for number in range(1, len(shares) - 1):
        # The piece from the last joint that is kept to the one after this.
        piece = line.part(shares[kept[-1]], shares[number + 1])
        # Two facets always have an arc near them, but only a drawn curve is taken for one.
        if all(polyline.is_straight for polyline in panel.polylines[kept[-1] : number + 1]):
            as_one = Polyline(piece.ends)
        else:
            as_one = _fit_arcs([piece], [_WHOLE], tolerance=0).line(0)
        if farthest_distance(piece.samples(_JOINT_SAMPLES), as_one) > tolerance / _FINE:
            kept.append(number)
    return shares[[*kept, -1]]


def _is_smooth(panel: PanelLine) -> bool:
    return all(
        before.end_heading() @ after.start_heading() > np.cos(_SMOOTH)
        for before, after in pairwise(panel.polylines)
    )


def spline_shares(lines: Sequence[Polyline], most_points: int) -> Iterator[Array]:
    """Yield the shares of the girth at which a spline has its points, for three and for more.

    They are spread half by girth and half by turning.
    """
    even_shares = np.linspace(0, 1, _TURNING_SAMPLES)
    turns = np.sum([np.abs(turns_of(line.at(even_shares))) for line in lines], axis=0)
    turned = np.concatenate([[0], np.cumsum(np.convolve(turns, [0.5, 0.5]))])
    progress = even_shares + turned / max(turned[-1], _LEAST_TURNING)
    for count in range(3, most_points + 1):
        yield np.interp(np.linspace(0, progress[-1], count), progress, even_shares)


def _fit_spline(lines: Sequence[Polyline], tolerance: float) -> PanelFit | None:
    """Return the spline with the fewest points that follows the lines, if any does."""
    for shares in spline_shares(lines, _MOST_SPLINE_POINTS):
        fit = PanelFit(np.array([line.at(shares) for line in lines]), bulges=None)
        if fit.error(lines) <= tolerance:
            return fit
    return None


def _spline_for_facets(
    lines: Sequence[Polyline], joints: Sequence[Array], tolerance: float
) -> PanelFit | None:
    """Return the spline that lines of many facets stand for, or None if they have a corner.

    That curve is as far from the facets as each facet is from its arc, which widens the tolerance.
    """
    largest_sag = 0.0
    for line, shares in zip(lines, joints, strict=True):
        corners = line.at(shares)
        turns = np.abs(turns_of(corners))
        if turns.max(initial=0) >= _FACET_TURN:
            return None
        facets = np.diff(Polyline(corners).girths)
        sags = turns * np.minimum(facets[:-1], facets[1:]) / 8
        largest_sag = max(largest_sag, sags.max(initial=0))
    return _fit_spline(lines, tolerance + largest_sag)


def _with_named_points(joints: Array, line: Polyline, named_points: Sequence[Array]) -> Array:
    """Return the joints, with the shares of those of the named points that lie on the line."""
    shape = shapely.LineString(line.points)
    points = shapely.points(np.reshape(named_points, (-1, 2)))
    on_line = points[shapely.dwithin(shape, points, _ON_THE_LINE)]
    added = [
        share
        for share in shapely.line_locate_point(shape, on_line, normalized=True)
        if np.abs(joints - share).min() * line.length > _CLEAR_OF_JOINTS
    ]
    return np.sort([*joints, *added])


def _common_joints(lines: Sequence[Polyline], joints: Sequence[Array], tolerance: float) -> Array:
    """Return the joints of both ends of a loft together, but only one of any that nearly agree."""
    shares = np.unique(np.concatenate(joints))
    shortest = min(line.length for line in lines)
    clear_of_next = np.diff(shares) * shortest > _SHORTEST_PIECE * tolerance
    shares = shares[np.append(clear_of_next, True)]
    return np.array([0.0, *shares[1:]])


def _fit_arcs(lines: Sequence[Polyline], joints: Sequence[Array], tolerance: float) -> _ArcFit:
    """Return the arcs through the ends and the middle of each piece. A flat arc becomes a line."""
    points_by_end = []
    bulges_by_end = []
    for line, shares in zip(lines, joints, strict=True):
        corners = line.at(shares)
        middles = line.at((shares[1:] + shares[:-1]) / 2)
        points_by_end.append(corners)
        bulges_by_end.append(list(map(bulge_through, corners[:-1], middles, corners[1:])))
    points = np.array(points_by_end)
    bulges = np.array(bulges_by_end)
    chords = np.diff(points, axis=1)
    rises = np.abs(bulges) * np.hypot(chords[..., 0], chords[..., 1]) / 2
    return _ArcFit(points, np.where(rises < tolerance / _FINE, 0.0, bulges))


def _fit_arcs_by_halving(
    lines: Sequence[Polyline], joints: Sequence[Array], tolerance: float
) -> _ArcFit:
    """Return arcs between the joints, with each piece halved that one arc does not follow."""
    for _ in range(_MOST_HALVINGS):
        fit = _fit_arcs(lines, joints, tolerance)
        poor_pieces = []
        for number in range(len(joints[0]) - 1):
            parts = [
                line.part(shares[number], shares[number + 1])
                for line, shares in zip(lines, joints, strict=True)
            ]
            if _is_poor(fit.piece(number), parts, tolerance):
                poor_pieces.append(number)
        if not poor_pieces:
            break
        joints = [_halved(shares, poor_pieces) for shares in joints]
    return fit


def _is_poor(piece: _ArcFit, lines: Sequence[Polyline], tolerance: float) -> bool:
    """Return whether an arc is too round, or is long and strays from its lines."""
    if piece.largest_bulge > _LARGEST_BULGE:
        return True
    is_long = min(line.length for line in lines) > _SHORTEST_HALVED_PIECE * tolerance
    return is_long and piece.error(lines) > tolerance


def _halved(joints: Array, pieces: list[int]) -> Array:
    middles = [(joints[number] + joints[number + 1]) / 2 for number in pieces]
    return np.sort([*joints, *middles])


def simplified(line: Polyline, tolerance: float) -> Array:
    """Return as few of the line's points as keep within the tolerance of it, (n, 2)."""
    return shapely.get_coordinates(shapely.LineString(line.points).simplify(tolerance))
