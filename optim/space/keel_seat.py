"""The seat of a ballast keel, which a search may strengthen and never weaken.

No rule set gives the keel's loads. Unless the case describes the keel and an analysis follows, no
check would stop a search from thinning what carries them.

The seat is the plating of the panels in the keel's zone, their strips along the keel, their
stiffeners and floors, and the girders between them.
"""

from collections.abc import Collection

import numpy as np

from hullproof.cases.checks import ROUNDING
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import BULKHEADS, Group
from hullproof.cases.materials.scantlings import Scantling, tabulate
from hullproof.optim.rules.simple import plating_moment

_SIZES = ("height", "width", "axial", "cap_axial", "core", "core_shear_strength")  # columns


def seat_of(layout: Layout, panels: Collection[str]) -> frozenset[str]:
    """Return the ids of the groups that a design has in a seat on these panels."""
    points = {point for name in panels for point in layout.section.panel(name).point_names}
    on_centreline = {point for point in points if layout.section.points[point][0] == 0}

    def is_in_seat(group: Group) -> bool:
        if group.kind == "floors":
            return not on_centreline.isdisjoint(layout.fittings.floor(group.id).point_names)
        if group.kind == "girder":
            meeting = {panel.name for panel in layout.section.panels_through(group.at)}
            return group.at in on_centreline or meeting <= set(panels)
        if group.kind == "strip":
            return group.panel in panels and group.at in (*on_centreline, BULKHEADS)
        return group.panel in panels and (group.is_set or group.kind == "plating")

    return frozenset(group.id for group in layout.groups if group.present and is_in_seat(group))


def is_no_smaller(scantling: Scantling | None, least: Scantling | None) -> bool:
    """Return whether a scantling has at least each size of another.

    In place of a sandwich, it may also be solid, if it is as strong in bending.
    """
    if scantling is None or least is None:
        return least is None
    table = tabulate(scantling)
    smallest = tabulate(least)
    is_cored = np.any(table.get("core", 0.0))
    if is_cored != np.any(smallest.get("core", 0.0)):
        if is_cored:
            return False
        return bool(plating_moment(table)[0] >= plating_moment(smallest)[0])
    sizes = (name for name in _SIZES if name in smallest)
    return all(np.all(table.get(name, 0.0) >= smallest[name] * (1 - ROUNDING)) for name in sizes)
