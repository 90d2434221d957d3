"""From a file's points and panels to a section: curves resolved, two ends lofted, and all checked for sense."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import combinations, pairwise
from math import dist

import numpy as np

from hullproof.cases.errors import CaseError, require_known
from hullproof.cases.files.schema import CaseFile, PanelTable
from hullproof.cases.hull import curves
from hullproof.cases.hull.layout import BULKHEADS, SMALLEST
from hullproof.cases.hull.section import Panel, Section
from hullproof.fem.arrays import Array

Points = Mapping[str, tuple[float, float]]

STEEPEST_LOFT = 1.0  # the most that a point moves in y and z, over the module's length
_MOST_TAPER = 3.0  # the ratio between the widths of a piece of a panel at the two ends


def section_of(file: CaseFile) -> Section:
    """The section at mid-length. The panels of a lofted module hold their two ends."""
    if BULKHEADS in file.points:
        raise CaseError(f"points.{BULKHEADS}: this name is kept for strips at the module's ends")
    for name in file.points_forward:
        require_known(name, file.points, "points_forward", "point")
    ends = {"points": file.points, "points_forward": file.points | file.points_forward}
    bent = any(table.bulges_forward not in (None, table.bulges) for table in file.panels.values())
    if ends["points_forward"] == file.points and not bent:
        del ends["points_forward"]
    for key, points in ends.items():
        for name, table in file.panels.items():
            _require_line(name, table, points, key)
        _require_joined(file.panels, points, key)
    section = Section(
        tuple(_panel(name, table, list(ends.values())) for name, table in file.panels.items())
    )
    if section.lofted:
        _require_fair(section, file.module.length_mm)
    if section.lofted or any(panel.bends for panel in section.panels):
        from hullproof.cases.files.resolve_fittings import require_sound

        for cut in section.cuts:
            require_sound(cut)
    return section


def _require_line(name: str, table: PanelTable, points: Points, source: str) -> None:
    key = f"panels.{name}.points"
    for point in table.points:
        require_known(point, points, key, "point")
        if points[point][0] < 0:
            raise CaseError(
                f"{source}.{point}: y is negative; describe the half section with y outboard"
            )
    for a, b in pairwise(table.points):
        if dist(points[a], points[b]) < SMALLEST:
            raise CaseError(f"{key}: panel '{name}' has no width between '{a}' and '{b}'")
        if points[a][0] == points[b][0] == 0 and not any(table.bulges or ()):
            if isinstance(table.plating, str):
                raise CaseError(
                    f"{key}: '{a}' to '{b}' lies in the centre plane, where only girders can stand"
                )
            if any(points[point][0] for point in table.points):
                raise CaseError(
                    f"{key}: '{a}' to '{b}' lies in the centre plane; make it a panel of its own"
                )
    if len(set(table.points)) < len(table.points):
        raise CaseError(f"{key}: a panel cannot pass through a point twice")


def _require_joined(panels: Mapping[str, PanelTable], points: Points, source: str) -> None:
    """A gap or an overlap would be analysed as drawn, and pass or fail for the wrong reason."""
    used = dict.fromkeys(point for panel in panels.values() for point in panel.points)
    for a, b in combinations(used, 2):
        if dist(points[a], points[b]) < SMALLEST:
            raise CaseError(
                f"{source}.{b}: it is where '{a}' is; use one name, so that the panels join"
            )
    for point in used:
        if 0 < points[point][0] < SMALLEST:
            raise CaseError(
                f"{source}.{point}: it just misses the centreline; give y = 0, so that the halves join"
            )
    for (first, one), (second, other) in combinations(panels.items(), 2):
        if {frozenset(s) for s in pairwise(one.points)} & {
            frozenset(s) for s in pairwise(other.points)
        }:
            raise CaseError(f"panels.{second}.points: it lies on top of panel '{first}'")
    first = next(iter(panels))
    reached = set(panels[first].points)
    for _ in panels:
        reached.update(*(panel.points for panel in panels.values() if reached & set(panel.points)))
    for name, panel in panels.items():
        if not reached & set(panel.points):
            raise CaseError(f"panels.{name}.points: no shared point joins it to panel '{first}'")


def _facets(name: str, table: PanelTable, points: Array) -> curves.Facets:
    if table.curve == "spline":
        return curves.spline(points)
    if table.curve == "arc":
        turns = curves.circle_turns(points)
        if np.abs(turns).max() > np.pi:
            raise CaseError(
                f"panels.{name}.points: the middle point of an arc must lie between the other two"
            )
        return curves.arcs(points, turns)
    aft = table.bulges or (0.0,) * (len(table.points) - 1)
    return curves.arcs(points, 4 * np.arctan([aft, table.bulges_forward or aft][: len(points)]))


def _panel(name: str, table: PanelTable, ends: list[Points]) -> Panel:
    facets = _facets(
        name,
        table,
        np.array([[points[point] for point in table.points] for points in ends], dtype=float),
    )
    if facets.vertices[..., 0].min() < 0 or np.abs(facets.turns).max() > curves.SHARPEST_FACET:
        raise CaseError(
            f"panels.{name}.points: the curve crosses the centreline or doubles back; give more points"
        )
    named = dict(zip(facets.given.tolist(), table.points, strict=True))
    names = tuple(named.get(index, f"{name}/{index}") for index in range(facets.vertices.shape[1]))
    joints = (0, len(names) - 1) if table.curve else tuple(named)

    def cut(vertices: Array, turns: Array) -> Panel:
        bends = (
            tuple((turns / np.hypot(*np.diff(vertices, axis=0).T)).tolist())
            if facets.turns.any()
            else ()
        )
        return Panel(
            name,
            table.role,
            names,
            tuple(map(tuple, vertices.tolist())),
            bends,
            joints if bends else (),
        )

    middle = facets.vertices.mean(axis=0)
    if not np.diff(middle, axis=0).any(axis=1).all():
        raise CaseError(f"points_forward: panel '{name}' turns over between the module's ends")
    panel = cut(middle, facets.turns.mean(axis=0))
    return (
        replace(panel, ends=tuple(map(cut, facets.vertices, facets.turns)))
        if len(ends) > 1
        else panel
    )


def _require_fair(section: Section, length: float) -> None:
    """The rules' spans and the mesh both take a module as a run of similar sections."""
    for panel in section.panels:
        aft, forward = (np.array(end.points) for end in panel.ends)
        if ((aft[:, 0] == 0) != (forward[:, 0] == 0)).any():
            raise CaseError(
                f"points_forward: a point of panel '{panel.name}' is on the centreline at one end only"
            )
        if np.hypot(*(forward - aft).T).max() > STEEPEST_LOFT * length:
            raise CaseError(
                f"points_forward: panel '{panel.name}' slopes over 45° to the boat's length; take a longer module"
            )
        ratios = np.divide(*(np.diff(end.girths) for end in panel.ends))
        turned = np.sum(np.diff(aft, axis=0) * np.diff(forward, axis=0), axis=1) <= 0
        if turned.any() or max(ratios.max(), 1 / ratios.min()) > _MOST_TAPER:
            raise CaseError(
                f"points_forward: part of panel '{panel.name}' twists by 90° or tapers by over {_MOST_TAPER:g} to 1; "
                "take a shorter module, or space its points alike at both ends"
            )
