"""From a file's points and panels to a section: curves resolved, ends lofted, and all checked."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import combinations, pairwise
from math import dist

import numpy as np

from hullproof.cases.errors import CaseError, require_known
from hullproof.cases.files.hull_lines import HullLines, overlap
from hullproof.cases.files.hull_section import CompartmentShape, lofted_section, require_apart_along
from hullproof.cases.files.schema import CaseFile, CompartmentFile, PanelTable
from hullproof.cases.hull import curves
from hullproof.cases.hull.fittings import Extent
from hullproof.cases.hull.members import BULKHEADS
from hullproof.cases.hull.panel import INNER_ROLES, NO_WIDTH, WHOLE, Panel, Point
from hullproof.cases.hull.section import SMALLEST, Section
from hullproof.fem.arrays import Array

Points = Mapping[str, Point]

STEEPEST_LOFT = 1.0  # the most that a point moves in y and z, over the module's length

_MOST_TAPER = 3.0  # the ratio between the widths of a piece of a panel at the two ends
_NEAR = 0.02  # of the way between two stations: panels that may meet at one are compared here
_TOUCHING = 5  # mm: a panel this near to a point is taken to pass through it


def section_of(file: CaseFile) -> Section:
    """Return the section. If it is lofted, its panels hold their lines at each station."""
    if BULKHEADS in file.points:
        raise CaseError(f"points.{BULKHEADS}: this name is kept for strips at the module's ends")
    if isinstance(file, CompartmentFile):
        within = file.within
        shape = CompartmentShape(HullLines(within.stations), within.panels, within.x_mm)
        return _checked_along(file, shape.section(), within.x_mm)
    for name in file.points_forward:
        require_known(name, file.points, "points_forward", "point")
    ends = {"points": file.points}
    forward = file.points | file.points_forward
    bends = any(table.bulges_forward not in (None, table.bulges) for table in file.panels.values())
    if forward != file.points or bends:
        ends["points_forward"] = forward
    whole = {name: table for name, table in file.panels.items() if table.x_mm is None}
    for key, points in ends.items():
        for name, table in file.panels.items():
            _require_line(name, table, points, key)
        _require_apart(whole, points, key)
        _require_joined(file.panels)
    panels = (_panel(name, table, list(ends.values())) for name, table in file.panels.items())
    section = Section(tuple(panels))
    if section.lofted:
        for panel in section.panels:
            _require_fair(panel, file.module.length_mm)
    if len(whole) < len(file.panels):
        return _checked_along(file, _limited(file, section), (0.0, file.module.length_mm))
    if section.lofted or any(panel.bends or panel.is_inner for panel in section.panels):
        for cut in section.cuts:
            require_no_crossing(cut)
    return section


def _limited(file: CaseFile, section: Section) -> Section:
    """Return a module's section with each panel ending where its `x_mm` says."""
    length = file.module.length_mm
    reaches = {}
    for name, table in file.panels.items():
        inside = overlap(table.x_mm or (0.0, length), (0.0, length))
        if inside is None:
            raise CaseError(f"panels.{name}.x_mm: it lies outside the module's {length:g} mm")
        reaches[name] = (inside[0] / length, inside[1] / length)
    runs = tuple(sorted({*WHOLE, *(run for reach in reaches.values() for run in reach)}))
    panels = []
    for panel in section.panels:
        reach = reaches[panel.name]
        lines = tuple(map(panel.cut, runs))
        panels.append(replace(panel, ends=lines, runs=runs, reach=reach, laid=reach))
    return lofted_section(panels)


def _checked_along(file: CaseFile, section: Section, x: Extent) -> Section:
    """Return a section whose panels are joined, and cross nowhere between these x."""
    require_apart_along(section, x)
    for panel in section.panels:
        in_the_plane = any(a == b == 0 for (a, _), (b, _) in pairwise(panel.points))
        place = f"panels.{panel.name}.points: from x = {x[0]:g} to {x[1]:g} mm"
        is_laminate = isinstance(file.panels[panel.name].plating, str)
        if panel.on_centreline and is_laminate and panel.role not in INNER_ROLES:
            raise CaseError(f"{place} it lies in the centre plane, where only girders can stand")
        if in_the_plane and not panel.on_centreline:
            raise CaseError(f"{place} part of it lies in the centre plane; make that a panel")
    stations = section.panels[0].runs
    for aft, forward in pairwise(stations):
        middle = (aft + forward) / 2
        runs = (middle, aft + _NEAR * (forward - aft), forward - _NEAR * (forward - aft))
        for run in runs if section.lofted else runs[:1]:
            wide = tuple(panel for panel in section.cut(run).panels if panel.width > NO_WIDTH)
            try:
                require_no_crossing(Section(wide), _TOUCHING * (run == middle), is_tapered=True)
            except CaseError as error:
                raise CaseError(f"{error} (at x = {np.interp(run, WHOLE, x):.0f} mm)") from None
    return section


def require_no_crossing(
    section: Section, touching: float = _TOUCHING, *, is_tapered: bool = False
) -> None:
    """Refuse panels that touch or cross with no shared point: they would slide past each other.

    In a hull that `is_tapered`, points may close in on one another.
    """
    import shapely

    lines = {panel.name: shapely.LineString(panel.points) for panel in section.panels}
    for panel in section.panels:
        key = f"panels.{panel.name}.points"
        if not lines[panel.name].is_simple:
            raise CaseError(f"{key}: the panel crosses itself")
        for name, point in section.points.items():
            touches = lines[panel.name].distance(shapely.Point(point)) < touching
            is_its_own = min(dist(point, own) for own in panel.points) < _TOUCHING
            if touches and name not in panel.point_names and not (is_tapered and is_its_own):
                raise CaseError(f"{key}: it passes through '{name}'; list that point, to join it")
    for one, other in combinations(section.panels, 2):
        shared = shapely.MultiPoint(list(set(one.points) & set(other.points))).buffer(SMALLEST)
        common = lines[one.name].intersection(lines[other.name]).difference(shared)
        if not common.is_empty and not (is_tapered and common.bounds[2] < SMALLEST):
            raise CaseError(
                f"panels.{other.name}.points: it crosses panel '{one.name}'; "
                "give both a point there"
            )


def _require_line(name: str, table: PanelTable, points: Points, source: str) -> None:
    """Refuse a panel whose points make no line in the half section. `source` is their table."""
    key = f"panels.{name}.points"
    for point in table.points:
        require_known(point, points, key, "point")
        if points[point][0] < 0:
            raise CaseError(
                f"{source}.{point}: y is negative; describe the half section with y outboard"
            )
    for start, end in pairwise(table.points):
        if dist(points[start], points[end]) < SMALLEST:
            raise CaseError(f"{key}: panel '{name}' has no width between '{start}' and '{end}'")
        if points[start][0] == points[end][0] == 0 and not any(table.bulges or ()):
            place = f"{key}: '{start}' to '{end}' lies in the centre plane"
            if isinstance(table.plating, str) and table.role not in INNER_ROLES:
                raise CaseError(f"{place}, where only girders can stand")
            if any(points[point][0] for point in table.points):
                raise CaseError(f"{place}; make it a panel of its own")
    if len(set(table.points)) < len(table.points):
        raise CaseError(f"{key}: a panel cannot pass through a point twice")


def _require_apart(panels: Mapping[str, PanelTable], points: Points, source: str) -> None:
    """Refuse a gap or an overlap, which would be analysed as drawn."""
    used = dict.fromkeys(point for panel in panels.values() for point in panel.points)
    for first, second in combinations(used, 2):
        if dist(points[first], points[second]) < SMALLEST:
            raise CaseError(
                f"{source}.{second}: it is where '{first}' is; "
                "use one name, so that the panels join"
            )
    for point in used:
        if 0 < points[point][0] < SMALLEST:
            raise CaseError(
                f"{source}.{point}: it just misses the centreline; "
                "give y = 0, so that the halves join"
            )
    pieces = {name: set(map(frozenset, pairwise(panel.points))) for name, panel in panels.items()}
    for first, second in combinations(panels, 2):
        if pieces[first] & pieces[second]:
            raise CaseError(f"panels.{second}.points: it lies on top of panel '{first}'")


def _require_joined(panels: Mapping[str, PanelTable]) -> None:
    first = next(iter(panels))
    reached = set(panels[first].points)
    for _ in panels:
        reached.update(*[panel.points for panel in panels.values() if reached & set(panel.points)])
    for name, panel in panels.items():
        if not reached & set(panel.points):
            raise CaseError(f"panels.{name}.points: no shared point joins it to panel '{first}'")


def _facets(name: str, table: PanelTable, points: Array) -> curves.Facets:
    """Return a panel's line at each end of the module, from its points (ends, points, 2)."""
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
    bulges = [aft, table.bulges_forward or aft][: len(points)]
    return curves.arcs(points, 4 * np.arctan(bulges))


def _panel(name: str, table: PanelTable, ends: list[Points]) -> Panel:
    """Return a panel through the points of one end of the module, or lofted between both."""
    given = np.array([[points[point] for point in table.points] for points in ends], dtype=float)
    facets = _facets(name, table, given)
    if facets.vertices[..., 0].min() < 0 or np.abs(facets.turns).max() > curves.SHARPEST_FACET:
        raise CaseError(
            f"panels.{name}.points: the curve crosses the centreline or doubles back; "
            "give more points"
        )
    named = dict(zip(facets.given.tolist(), table.points, strict=True))
    names = tuple(named.get(index, f"{name}/{index}") for index in range(facets.vertices.shape[1]))
    joints = (0, len(names) - 1) if table.curve else tuple(named)

    def line(vertices: Array, turns: Array) -> Panel:
        straight = Panel(name, table.role, names, tuple(map(tuple, vertices.tolist())))
        if not facets.turns.any():
            return straight
        bends = turns / np.hypot(*np.diff(vertices, axis=0).T)
        return replace(straight, bends=tuple(bends.tolist()), joints=joints)

    middle = facets.vertices.mean(axis=0)
    if not np.diff(middle, axis=0).any(axis=1).all():
        raise CaseError(f"points_forward: panel '{name}' turns over between the module's ends")
    panel = line(middle, facets.turns.mean(axis=0))
    if len(ends) == 1:
        return panel
    return replace(panel, ends=tuple(map(line, facets.vertices, facets.turns)))


def _require_fair(panel: Panel, length: float) -> None:
    """Refuse a loft that is no run of similar sections, as the spans and the mesh take it to be."""
    aft, forward = (np.array(end.points) for end in panel.ends)
    if ((aft[:, 0] == 0) != (forward[:, 0] == 0)).any():
        raise CaseError(
            f"points_forward: a point of panel '{panel.name}' is on the centreline at one end only"
        )
    if np.hypot(*(forward - aft).T).max() > STEEPEST_LOFT * length:
        raise CaseError(
            f"points_forward: panel '{panel.name}' slopes over 45° to the boat's length; "
            "take a longer module"
        )
    tapers = np.diff(panel.ends[0].girths) / np.diff(panel.ends[1].girths)
    twisted = np.sum(np.diff(aft, axis=0) * np.diff(forward, axis=0), axis=1) <= 0
    if twisted.any() or max(tapers.max(), 1 / tapers.min()) > _MOST_TAPER:
        raise CaseError(
            f"points_forward: part of panel '{panel.name}' twists by 90° or tapers by over "
            f"{_MOST_TAPER:g} to 1; take a shorter module, or space its points alike at both ends"
        )
