"""Panels' lines as a case file gives them: few points, with bulges or a spline, alike at both ends of a loft."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from scipy.interpolate import CubicSpline

from hullproof.cases.errors import CaseError
from hullproof.cases.importing.panel_splitting import Run, name_ends, unique
from hullproof.cases.importing.polylines import (
    Stroke,
    arc,
    bulge_through,
    distance,
    joined,
    size_of,
    turns_of,
)
from hullproof.fem.arrays import Array

_MOST_SPLINE_POINTS = 24
_MOST_FACETS = 10  # a polyline of more, with no corner, stands for a curve
_FACET_TURN = np.radians(15.0)
_SMOOTH = np.radians(3.0)


@dataclass(frozen=True, eq=False)
class Fit:
    """One panel: `points` is (ends, n, 2) and `bulges` (ends, n - 1), or None for a spline."""

    points: Array
    bulges: Array | None

    def line(self, end: int) -> Stroke:
        points = self.points[end]
        if self.bulges is None:
            chords = Stroke(points).girths
            return Stroke(CubicSpline(chords, points)(np.linspace(0, chords[-1], 400)), True)
        return joined(
            [
                arc(a, b, bulge)
                for (a, b), bulge in zip(pairwise(points), self.bulges[end], strict=True)
            ]
        )

    def error(self, lines: Sequence[Stroke]) -> float:
        return max(
            distance(line.at(np.linspace(0, 1, 200)), self.line(end))
            for end, line in enumerate(lines)
        )


def _arcs(lines: Sequence[Stroke], shares: Sequence[Array], tolerance: float) -> Fit:
    points = np.array([line.at(at) for line, at in zip(lines, shares, strict=True)])
    middles = [line.at((at[1:] + at[:-1]) / 2) for line, at in zip(lines, shares, strict=True)]
    bulges = np.array(
        [list(map(bulge_through, p[:-1], m, p[1:])) for p, m in zip(points, middles, strict=True)]
    )
    rises = np.abs(bulges) * np.hypot(*np.diff(points, axis=1).T).T / 2
    return Fit(points, np.where(rises < tolerance / 5, 0.0, bulges))


def _spline(lines: Sequence[Stroke], tolerance: float) -> Fit | None:
    """Its points are spread half by girth and half by turning."""
    even = np.linspace(0, 1, 101)
    turning = np.sum([np.abs(turns_of(line.at(even))) for line in lines], axis=0)
    turned = np.concatenate([[0], np.cumsum(np.convolve(turning, [0.5, 0.5]))])
    weight = even + turned / max(turned[-1], 0.5)
    for count in range(3, _MOST_SPLINE_POINTS + 1):
        shares = np.interp(np.linspace(0, weight[-1], count), weight, even)
        fit = Fit(np.array([line.at(shares) for line in lines]), None)
        if fit.error(lines) <= tolerance:
            return fit
    return None


def _joints(run: Run, tolerance: float) -> Array:
    """The shares of its girth at which one line or arc gives way to another."""
    line = run.line
    shares = np.cumsum([0, *(stroke.length for stroke in run.strokes)])
    shares, kept = shares / shares[-1], [0]
    for number in range(1, len(shares) - 1):
        piece = line.part(shares[kept[-1]], shares[number + 1])
        # Two facets always have an arc near them, but only what was drawn as a curve is taken for one.
        facets = all(len(stroke.points) == 2 for stroke in run.strokes[kept[-1] : number + 1])
        whole = (
            Stroke(piece.points[[0, -1]])
            if facets
            else _arcs([piece], [np.array([0.0, 1.0])], 0).line(0)
        )
        if distance(piece.at(np.linspace(0, 1, 41)), whole) > tolerance / 5:
            kept.append(number)
    return shares[[*kept, -1]]


def _with_points(shares: Array, line: Stroke, points: Sequence[Array]) -> Array:
    """With the shares of those of the points that lie on the line."""
    shape, spots = shapely.LineString(line.points), shapely.points(np.reshape(points, (-1, 2)))
    found = shapely.line_locate_point(
        shape, spots[shapely.dwithin(shape, spots, 0.5)], normalized=True
    )
    return np.sort([*shares, *(at for at in found if np.abs(shares - at).min() * line.length > 5)])


def fit_panel(runs: Sequence[Run], tolerance: float, named: Sequence[Array]) -> Fit:
    """`runs` are one panel at one or both ends. A prismatic one of lines and arcs keeps the `named` points on it."""
    lines, joints = [run.line for run in runs], [_joints(run, tolerance) for run in runs]
    whole = _arcs(lines, [np.array([0.0, 1.0])] * len(lines), tolerance)
    free = any(stroke.free for run in runs for stroke in run.strokes)
    if free and whole.error(lines) <= tolerance and np.abs(np.asarray(whole.bulges)).max() < 0.6:
        return whole
    if max(map(len, joints)) > _MOST_FACETS + 1:
        # The curve that a fine polyline stands for is as far from it as its facets are from their arcs.
        corners = [line.at(at) for line, at in zip(lines, joints, strict=True)]
        turns = [np.abs(turns_of(points)) for points in corners]
        if max(t.max(initial=0) for t in turns) < _FACET_TURN:
            steps = [np.diff(Stroke(points).girths) for points in corners]
            sag = max(
                (t * np.minimum(s[:-1], s[1:]) / 8).max(initial=0)
                for t, s in zip(turns, steps, strict=True)
            )
            if spline := _spline(lines, tolerance + sag):
                return spline
    elif free and all(_smooth(run) for run in runs) and (spline := _spline(lines, tolerance)):
        return spline
    if len(lines) == 1:
        joints = [_with_points(joints[0], lines[0], named)]
    elif len({len(at) for at in joints}) > 1:
        merged = np.unique(np.concatenate(joints))
        merged = merged[
            np.append(np.diff(merged) * min(line.length for line in lines) > 4 * tolerance, True)
        ]
        joints = [np.array([0.0, *merged[1:]])] * len(lines)
    for _ in range(5):  # halve each piece that one arc does not follow
        fit = _arcs(lines, joints, tolerance)
        assert fit.bulges is not None
        poor = [
            n for n in range(len(joints[0]) - 1) if _piece_is_poor(fit, n, lines, joints, tolerance)
        ]
        if not poor:
            break
        joints = [np.sort([*at, *((at[n] + at[n + 1]) / 2 for n in poor)]) for at in joints]
    return fit


def _piece_is_poor(
    fit: Fit, n: int, lines: Sequence[Stroke], joints: Sequence[Array], tolerance: float
) -> bool:
    assert fit.bulges is not None
    parts = [line.part(at[n], at[n + 1]) for line, at in zip(lines, joints, strict=True)]
    piece = Fit(fit.points[:, n : n + 2], fit.bulges[:, n : n + 1])
    wide = min(part.length for part in parts) > 20 * tolerance
    return bool(np.abs(fit.bulges[:, n]).max() > 0.6 or (wide and piece.error(parts) > tolerance))


def _smooth(run: Run) -> bool:
    headings = [(a.heading(last=True), b.heading()) for a, b in pairwise(run.strokes)]
    return all(before @ after > np.cos(_SMOOTH) for before, after in headings)


def section_tables(
    ends: Sequence[Sequence[Run]], known: Mapping[str, Array]
) -> tuple[dict[str, Any], float]:
    """`points`, `points_forward` and the geometry of `panels`; and how far they are from the source, in mm."""
    if len({tuple(run.shell for run in runs) for runs in ends}) > 1:
        found = " and ".join(f"({', '.join(run.name for run in runs)})" for runs in ends)
        raise CaseError(
            f"the two ends have different panels, {found}; take a shorter module, or one section alone"
        )
    tolerance = max(0.5, 2e-4 * size_of(run.line for run in ends[0]))
    pairs = list(zip(*ends, strict=True))
    fits, tips = (
        [fit_panel(pair, tolerance, list(known.values())) for pair in pairs],
        name_ends(ends[0], known),
    )
    taken = list(dict.fromkeys(name for pair in tips for name in pair))
    points: dict[str, Array] = {}
    panels = {}
    for run, fit, (first, last) in zip(ends[0], fits, tips, strict=True):
        between = [
            _known(point, known) or f"{run.name}-{n}"
            for n, point in enumerate(fit.points[0, 1:-1], 1)
        ]
        between = unique([*taken, *between])[len(taken) :]
        taken += between
        names = [first, *between, last]
        points |= dict(zip(names, fit.points.swapaxes(0, 1).round(1) + 0.0, strict=True))
        panel: dict[str, Any] = {"role": run.role, "points": names}
        if fit.bulges is None:
            panel["curve"] = "spline"
        elif fit.bulges.any():
            aft, forward = ((fit.bulges[end].round(6) + 0.0).tolist() for end in (0, -1))
            panel |= {"bulges": aft} | ({"bulges_forward": forward} if forward != aft else {})
        panels[run.name] = panel
    moving = {name: at[-1].tolist() for name, at in points.items() if (at[0] != at[-1]).any()}
    tables = {
        "points": {name: at[0].tolist() for name, at in points.items()},
        "points_forward": moving,
    }
    error = max(
        fit.error([run.line for run in pair]) for fit, pair in zip(fits, pairs, strict=True)
    )
    return {key: table for key, table in tables.items() if table} | {"panels": panels}, error


def _known(point: Array, known: Mapping[str, Array]) -> str | None:
    return next((name for name, place in known.items() if np.abs(place - point).max() < 1), None)


def panel_lines(data: Mapping[str, Any], end: int) -> dict[str, Stroke]:
    """Each panel of a case's raw tables, as a line at the aft (0) or the forward (1) end."""
    places, lines = data["points"] | (data.get("points_forward", {}) if end else {}), {}
    for name, panel in data["panels"].items():
        points = np.array([[places[point] for point in panel["points"]]], dtype=float)
        bulges = panel.get(
            "bulges_forward" if end else "bulges", panel.get("bulges", [0] * (points.shape[1] - 1))
        )
        lines[name] = Fit(
            points, None if panel.get("curve") else np.array([bulges], dtype=float)
        ).line(0)
    return lines


def simplified(line: Stroke, tolerance: float) -> Array:
    return shapely.get_coordinates(shapely.LineString(line.points).simplify(tolerance))
