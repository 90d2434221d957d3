"""Where a hull's bulkhead stands: the panels and the tanks on both its sides, and what it fills."""

from collections.abc import Iterator, Mapping, Sequence
from math import radians, tan

import shapely
from shapely import LineString, Polygon
from shapely.ops import substring

from hullproof.cases.errors import CaseError, blame, require_known
from hullproof.cases.files.fitting_schema import OpeningTable, TankTable
from hullproof.cases.files.hull_lines import HullLines
from hullproof.cases.files.hull_schema import HullBulkheadTable, WithinTable
from hullproof.cases.files.hull_section import panel_at
from hullproof.cases.files.schema import CompartmentFile
from hullproof.cases.hull.bulkhead_outlines import (
    enclosed,
    filling,
    holding,
    less_openings,
    outside_of,
)
from hullproof.cases.hull.fittings import OVERFLOW, Bulkhead, Extent, Tank
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.section import SMALLEST, Section
from hullproof.cases.hull.spaces import is_open_to_mirror, trace

_LEAST_TANK_END = 100.0  # mm²


def _panels_beside(within: WithinTable, x: float, *, forward: bool) -> tuple[Panel, ...]:
    """Return the line at x of each panel that leads from there, forward or aft, and has a width."""
    lines = HullLines(within.stations)
    beside = x + (2 if forward else -2) * SMALLEST
    there = {name: own for name, own in within.panels.items() if own.x_mm[0] < beside < own.x_mm[1]}
    return tuple(filter(None, (panel_at(lines, name, shape, x) for name, shape in there.items())))


def _outline_through(names: Sequence[str], lines: HullLines, x: float, section: Section) -> Polygon:
    """Return the shape with these corners at x. Its sides follow the panels that join them."""
    if set(names) <= set(section.points):
        try:
            return Polygon([section.points[name] for name in trace(section, names, closed=False)])
        except CaseError:
            return Polygon()
    corners = list(dict.fromkeys(lines.point_at(name, x) for name in names))
    shape = Polygon(corners) if len(corners) > 2 else Polygon()
    return shape if shape.is_valid else Polygon()


def _tank_ends(
    tables: Mapping[str, TankTable], lines: HullLines, x: float, stretch: Extent, section: Section
) -> Iterator[Tank]:
    """Yield each tank of the compartment along this stretch, with the outline that it has at x."""
    for name, table in tables.items():
        shape = _outline_through(table.points, lines, x, section)
        if shape.area < _LEAST_TANK_END:
            continue
        places = lines.places_in(stretch)
        heights = [lines.point_at(point, at)[1] for point in table.points for at in places]
        bottom = min(*heights, shape.bounds[1])
        top = max(*heights, shape.bounds[3])
        usual = top + OVERFLOW if table.kind == "tank" else None
        yield Tank(
            name=name,
            point_names=table.points,
            outline=tuple(shape.exterior.coords[:-1]),
            density=table.density_kg_m3,
            top=top,
            level=bottom + table.fill * (top - bottom),
            overflow=usual if table.overflow_mm is None else table.overflow_mm,
            crosses=is_open_to_mirror(section, shape),
        )


def _written_outline(
    names: Sequence[str], lines: HullLines, x: float, panels: Sequence[Panel]
) -> Polygon:
    """Return the shape that a bulkhead's `points` enclose, or refuse them."""
    for name in names:
        require_known(name, lines.point_names, "points", "point")
        first, last = lines.reach_of(name)
        if not first - SMALLEST < x < last + SMALLEST:
            raise CaseError(f"points: the stations give '{name}' only from {first:g} to {last:g}")
    section = Section(tuple({panel.name: panel for panel in panels}.values()))
    shape = _outline_through(names, lines, x, section)
    if shape.area < 1:
        raise CaseError(
            "points: they enclose no space, or their outline crosses itself; "
            "list the corners in order"
        )
    return shape


def unheld_ends(within: WithinTable) -> Iterator[tuple[str, float]]:
    """Yield each panel and run at which a bulkhead's `points` leave some of it without a wall."""
    lines = HullLines(within.stations)
    for run, x, names in zip((0.0, 1.0), within.x_mm, within.outlines, strict=True):
        if names:
            here = _panels_beside(within, x, forward=not run)
            beyond = _panels_beside(within, x, forward=bool(run))
            with blame(f"hull.bulkheads.{within.bounds[int(run)]}"):
                wall = _written_outline(names, lines, x, (*beyond, *here)).buffer(SMALLEST)
            yield from ((p.name, run) for p in here if not wall.covers(LineString(p.points)))


def _cut_from(panels: Sequence[Panel], openings: Sequence[OpeningTable]) -> list[LineString]:
    lines = {panel.name: LineString(panel.points) for panel in panels}
    return [substring(lines[own.panel], *own.girth_mm) for own in openings if own.panel in lines]


def placed_bulkhead(file: CompartmentFile, name: str, table: HullBulkheadTable) -> Bulkhead:
    """Return a bulkhead that a compartment carries, as yet with no strakes and no doors."""
    within = file.within
    lines = HullLines(within.stations)
    (x,) = table.x_mm
    is_forward = abs(x - within.x_mm[1]) < SMALLEST
    here = _panels_beside(within, x, forward=not is_forward)
    beyond = _panels_beside(within, x, forward=is_forward)
    insides = [enclosed(panels, at_an_end=x in lines.x) for panels in (here, beyond)]
    if table.points:
        shape = _written_outline(table.points, lines, x, (*beyond, *here))
    else:
        shape = Polygon(filling(*insides))
    unfilled = shapely.symmetric_difference(*insides).difference(shape)
    if x in lines.x and outside_of(unfilled, Polygon()):
        raise CaseError("points: they leave a hole in the end of the hull; leave them out")
    if table.rake_deg and x not in lines.x:
        raise CaseError("rake_deg: only a bulkhead at an end of the hull may be raked")
    held = less_openings(
        holding(shape, here, beyond),
        (here, _cut_from(here, within.openings_here[name])),
        (beyond, _cut_from(beyond, within.openings_beyond[name])),
    )
    if not held:
        raise CaseError("points: no panel meets their outline, so nothing would hold the bulkhead")
    behind = (within.aft_from_mm, x)
    return Bulkhead(
        role=table.role or ("structural" if isinstance(table.plating, str) else "watertight"),
        point_names=table.points or (),
        outline=tuple(shape.exterior.coords[:-1]),
        strakes=(),
        name=name,
        is_forward=is_forward,
        is_an_end=x in lines.x,
        rake=tan(radians(table.rake_deg)),
        here=here,
        beyond=beyond,
        held=held,
        open_here=outside_of(shape, insides[0]),
        open_beyond=outside_of(shape, insides[1]),
        tanks_here=tuple(_tank_ends(file.tanks, lines, x, within.x_mm, Section(here))),
        tanks_beyond=tuple(
            _tank_ends({} if is_forward else within.aft_tanks, lines, x, behind, Section(beyond))
        ),
    )
