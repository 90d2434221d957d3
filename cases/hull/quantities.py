"""The mass of a layout, over both sides and along centre lines, and its centre of gravity.

Nothing is deducted where members cross or strips overlap.
"""

import numpy as np

from hullproof.cases.hull.centres import true_centre
from hullproof.cases.hull.connection_parts import connection_totals
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import BULKHEADS, Group, Kind
from hullproof.cases.hull.metal import hole_mass
from hullproof.cases.hull.panel import Panel

# The part of a mass table that each kind of group counts in. Every table has the first five.
_PARTS: dict[Kind, str] = {
    "plating": "plating",
    "strip": "strips",
    "frames": "frames",
    "longitudinals": "longitudinals",
    "girder": "girders",
}
_FITTED_PARTS: dict[Kind, str] = {
    "brackets": "brackets",
    "pillars": "pillars",
    "floors": "floors",
    "coaming": "coamings",
    "carling": "carlings",
    "insert": "inserts",
    "solid": "inserts",
    "strake": "bulkhead",
    "stiffeners": "bulkhead",
    "stringers": "bulkhead",
}


def member_mass(layout: Layout, group: Group) -> float:
    """Return the mass of all a group's members without their connections, in kg."""
    layout, group = layout.home(group)
    if group.scantling is None:
        return 0.0
    if group.is_local:  # what it adds to the bare plating
        added = layout.plating_in(group).unit_mass - layout.plating(group.panel).unit_mass
        return layout.quantity(group) * added
    return layout.quantity(group) * (group.scantling.unit_mass - hole_mass(group))


def connection_mass(layout: Layout, group: Group) -> float:
    layout, group = layout.home(group)
    return float(connection_totals(layout, group).mass[0]) if group.connections else 0.0


def group_mass(layout: Layout, group: Group) -> float:
    """Return the mass of all a group's members and their connections, in kg."""
    return member_mass(layout, group) + connection_mass(layout, group)


def total_mass(layout: Layout) -> float:
    return sum(group_mass(layout, group) for group in layout.groups)


def mass_part(layout: Layout, group: Group) -> str:
    """Return the part of a mass table that a group's members count in."""
    return BULKHEADS if layout.parts and group.of_bulkhead else (_PARTS | _FITTED_PARTS)[group.kind]


def mass_table(layout: Layout) -> dict[str, float]:
    """Return `total` and the parts that add up to it, in kg."""
    parts = dict.fromkeys(_PARTS.values(), 0.0)
    if layout.parts:
        parts[BULKHEADS] = 0.0
    for group in layout.groups:
        part = mass_part(layout, group)
        parts[part] = parts.get(part, 0.0) + float(member_mass(layout, group))
    if connections := sum(connection_mass(layout, group) for group in layout.groups):
        parts["connections"] = connections
    return {"total": sum(parts.values()), **parts}


def compartment_mass(part: Layout) -> float:
    """Return the mass of one compartment of a hull, without its bulkheads, in kg."""
    return sum(group_mass(part, group) for group in part.groups if not group.of_bulkhead)


def _less_the_trimmed(layout: Layout, group: Group, centre: float, axis: int) -> float:
    """Return x (axis 0) or z of a group's centre, from what it would be with upright ends."""
    levers = (piece.sizes @ (centre - piece.centres[:, axis]) for piece in layout.trimmed(group))
    moment = float(sum(levers))
    return centre + moment / layout.quantity(group) if moment else centre


def group_height(layout: Layout, group: Group) -> float:
    """Return the height of a group's centre of gravity. Stiffeners count at their plating."""
    layout, group = layout.home(group)
    return _less_the_trimmed(layout, group, _height(layout, group), axis=1)


def _height(layout: Layout, group: Group) -> float:
    """Return that of a group of one compartment, were its ends upright."""
    fittings = layout.fittings
    if centre := true_centre(layout, group):
        return centre[1]
    if group.kind == "girder":
        edge = layout.girder_edge(group)
        return float(edge.panel.position(edge.girth)[1])
    if group.panel:
        panel = layout.section.panel(group.panel)
        if group.is_local:
            return float(panel.position(group.rectangle.girth)[:, 1].mean())
        if group.kind in ("longitudinals", "brackets", "carling") and group.positions:
            return float(panel.position(group.positions)[:, 1].mean())
        heights = np.array(panel.points)[:, 1]
        return float(np.average((heights[1:] + heights[:-1]) / 2, weights=np.diff(panel.girths)))

    from shapely import Polygon  # only fittings and bulkheads need it

    if group.kind == "pillars":
        return float(np.mean(fittings.pillar(group.id).ends, axis=0)[1])
    if group.kind == "floors":
        return float(Polygon(fittings.floor(group.id).outline).centroid.y)
    if group.of_hull_bulkhead:
        from hullproof.cases.hull.bulkhead_sets import height_on_bulkhead

        return height_on_bulkhead(layout, group)
    if group.kind == "stringers":
        return float(np.mean(group.positions))
    if fittings.bulkhead is None:  # a plain bulkhead, which fills the section
        points = list(layout.section.points.values())
        outline = Polygon([*points, *((0.0, z) for _, z in points)])
        return float(outline.convex_hull.centroid.y)
    for strake in fittings.bulkhead.strakes:
        if strake.group == group.id:
            return (strake.low + strake.high) / 2
    return float(Polygon(fittings.bulkhead.outline).centroid.y)


def centre_of_gravity(layout: Layout) -> float:
    """Return the height z of the whole structure's centre of gravity."""
    masses = [group_mass(layout, group) for group in layout.groups]
    heights = [group_height(layout, group) for group in layout.groups]
    return float(np.average(heights, weights=masses))


def _plating_station(layout: Layout, panel: Panel) -> float:
    """Return the x of the centre of a panel's area, by Simpson's rule and less its openings."""
    runs = np.array([0.0, 0.5, 1.0])
    areas = (panel.between(runs, 0, panel.width) * np.array([1, 4, 1]) * layout.length / 6).tolist()
    stations = (runs * layout.length).tolist()
    for opening in layout.fittings.openings_in(panel.name):
        areas.append(-np.ptp(opening.x) * np.ptp(opening.girth))
        stations.append(np.mean(opening.x))
    return float(np.average(stations, weights=areas))


def group_station(layout: Layout, group: Group) -> float:
    """Return the x of a group's centre of gravity. A module's bulkhead counts half at each end."""
    if layout.parts:
        part, own = layout.home(group)
        return part.compartment.x[0] + group_station(part, own)
    return _less_the_trimmed(layout, group, _station(layout, group), axis=0)


def _station(layout: Layout, group: Group) -> float:
    """Return that of a group of one compartment, before raked transoms trim it."""
    if centre := true_centre(layout, group):
        return centre[0]
    if group.kind == "plating":
        return _plating_station(layout, layout.section.panel(group.panel))
    if group.of_hull_bulkhead:
        bulkhead = layout.fittings.bulkhead_with(group.part)
        setback = float(bulkhead.x_at(_height(layout, group))) if bulkhead.rake else 0.0
        return layout.length * bulkhead.run + setback
    if group.is_local:
        return float(np.mean(group.rectangle.x))
    if group.kind == "carling":
        return float(np.mean(layout.carling_ends(group)))
    if group.kind == "coaming":
        return float(np.mean(layout.fittings.opening_with(group.id).x))
    placed = layout[group.parent] if group.kind == "brackets" else group
    if placed.kind in ("frames", "floors", "pillars") and placed.positions:
        return float(np.mean(placed.positions))
    return layout.length / 2


def mass_centre(layout: Layout) -> tuple[float, float, float]:
    """Return x, y and z of the whole structure's centre of gravity."""
    masses = [group_mass(layout, group) for group in layout.groups]
    stations = [group_station(layout, group) for group in layout.groups]
    return float(np.average(stations, weights=masses)), 0.0, centre_of_gravity(layout)
