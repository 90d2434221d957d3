"""How many pieces a yard cuts and fits, and how often they cross, over both sides of the hull.

A panel's plating is one piece on each side, however many sheets or plies it takes. A frame is one
piece on each panel, and a longitudinal is one from end to end. A built section is two: its web and
its flange.
"""

from collections.abc import Iterable

from hullproof.cases.hull.connection_parts import connection_totals
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import BULKHEADS, DOORS, Group, whole_count
from hullproof.cases.hull.metal import built_section
from hullproof.cases.hull.plate_fields import floor_stations
from hullproof.cases.hull.reach import inside
from hullproof.cases.hull.supports import frames_at, support_stations

_ENDS = 2  # of a compartment, and of an opening


def member_count(layout: Layout, group: Group) -> int:
    """Return how many members a group has, without their connections."""
    places = len(group.positions)
    match group.kind:
        case "brackets":
            return round(layout.quantity(group))
        case "pillars":
            return places * layout.fittings.pillar(group.id).copies
        case "floors":
            return 2 * places
        case "strake":
            return 1
        case "stringers" if group.at == DOORS:
            doors = layout.fittings.bulkhead_with(group.part).doors
            return sum(_ENDS * (2 if door.y[0] else 1) for door in doors)
        case "stiffeners" | "stringers":
            return whole_count(group)
        case "girder":
            return layout.girder_edge(group).copies
    panel = layout.section.panel(group.panel)
    if group.kind == "coaming":
        sides = layout.fittings.opening_with(group.id).coamed_girths(panel)
        return panel.copies * (len(sides) + _ENDS)
    if group.kind == "strip" and group.at == BULKHEADS:
        return panel.copies * _ENDS
    return panel.copies * (places if group.is_set else 1)


def crossing_count(layout: Layout, group: Group) -> int:
    """Return how often a group's members cross frames, floors or a bulkhead's stiffeners.

    Each crossing counts once, with the member that runs fore and aft, or with the stringer.
    """
    if group.kind == "carling":
        crossed = len(support_stations(layout, group, ()))
    elif group.kind == "longitudinals":
        floors = floor_stations(layout, layout.section.panel(group.panel).point_names)
        crossed = _places(
            inside([*layout.positions(group.panel, "frames"), *floors], layout.reach(group))
        )
    elif group.kind == "girder":
        floors = floor_stations(layout, [group.at])
        crossed = _places(inside([*frames_at(layout, group.at), *floors], layout.reach(group)))
    elif group.kind == "stringers":
        upright = [] if group.at == DOORS else layout.on_bulkhead(group.part, "stiffeners")
        crossed = sum(member_count(layout, each) for each in upright)
    else:
        return 0
    return crossed * member_count(layout, group)


def _places(stations: Iterable[float]) -> int:
    return len({round(x) for x in stations})


def _pieces(layout: Layout, group: Group) -> int:
    of_members = member_count(layout, group) * (2 if built_section(group) else 1)
    return of_members + round(connection_totals(layout, group).pieces[0])


def part_count(layout: Layout) -> int:
    """Return the number of plates, members, brackets, inserts and pieces of connections."""
    return sum(_pieces(*layout.home(group)) for group in layout.groups if group.present)
