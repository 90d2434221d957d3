"""The height of a metal module's centre of gravity. Stiffeners count at their plating."""

import numpy as np
import shapely

from hullproof.cases.hull.layout import Group, Layout
from hullproof.cases.hull.quantities import group_mass


def group_height(layout: Layout, group: Group) -> float:
    fittings = layout.fittings
    if group.kind == "girder":
        edge = layout.section.edges_at(group.at)[0]
        return float(edge.panel.position(edge.girth)[1])
    if group.panel:
        panel = layout.section.panel(group.panel)
        if group.kind in ("longitudinals", "brackets") and group.positions:
            return float(panel.position(group.positions)[:, 1].mean())
        return float(shapely.LineString(panel.points).centroid.y)
    if group.kind == "pillars":
        return next(
            float(np.mean(p.ends, axis=0)[1]) for p in fittings.pillars if p.group == group.id
        )
    if group.kind == "floors":
        return next(
            float(shapely.Polygon(f.outline).centroid.y)
            for f in fittings.floors
            if f.group == group.id
        )
    assert fittings.bulkhead
    if group.kind == "stringers":
        return float(np.mean(group.positions))
    middles = (
        (low + high) / 2 for name, low, high in fittings.bulkhead.strakes if name == group.id
    )
    return next(middles, float(shapely.Polygon(fittings.bulkhead.outline).centroid.y))


def centre_of_gravity(layout: Layout) -> float:
    masses = [group_mass(layout, group) for group in layout.groups]
    return float(
        np.average([group_height(layout, group) for group in layout.groups], weights=masses)
    )
