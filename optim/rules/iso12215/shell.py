"""The part of a design that the rule sees: the shell, its stiffeners, its floors and the bulkheads.

The rule has no clause for what stands inside the hull, and gives no credit for it. An inner panel
makes no chine, moves no deck edge and holds up neither plating nor frames. A floor does hold the
plating and the longitudinals of a panel that it crosses whole, because the analysis judges it.
"""

from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

from hullproof.cases.hull.fittings import Extent
from hullproof.cases.hull.layout import Layout, among
from hullproof.cases.hull.members import Group, Kind
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.plate_fields import floor_stations
from hullproof.cases.hull.section import Section

_KINDS_ON_A_PANEL: tuple[Kind, ...] = ("plating", "strip", "frames", "longitudinals")


def has_clause(layout: Layout, group: Group) -> bool:
    """Return whether the rule asks anything of a group."""
    if group.kind == "girder":
        return any(not edge.panel.is_inner for edge in layout.section.edges_at(group.at))
    if group.kind in _KINDS_ON_A_PANEL:
        return not layout.section.panel(group.panel).is_inner
    return group.of_bulkhead


@lru_cache(maxsize=32)
def _shell_section(section: Section) -> Section:
    """Return the section with no inner panels. It is kept, as it remembers its own joints."""
    return Section(tuple(panel for panel in section.panels if not panel.is_inner))


def shell_of(layout: Layout) -> Layout:
    """Return the design without its inner panels and all that is on them. No id changes."""
    if not any(panel.is_inner for panel in layout.section.panels):
        return layout
    compartment = replace(layout.compartment, section=_shell_section(layout.section))
    groups = (g for g in layout.groups if g.kind == "floors" or has_clause(layout, g))
    return Layout((compartment,), tuple(groups))


def floors_across(layout: Layout, panel: Panel) -> list[float]:
    """Return each x, from aft, at which a floor reaches across the whole of a panel."""
    stations: list[float] = []
    for x in sorted(floor_stations(layout, panel.point_names)):
        if not among(x, stations):
            stations.append(x)
    return stations


def parted(extent: Extent, stations: list[float]) -> list[Extent]:
    """Return the stretches into which these stations, given in order, cut a range of x."""
    start, end = extent
    inside = [x for x in stations if start < x < end and not among(x, extent)]
    return list(pairwise([start, *inside, end]))
