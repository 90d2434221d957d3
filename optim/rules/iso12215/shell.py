"""The parts of a design that the rule sees: its surfaces, with their stiffeners, and the bulkheads.

The rule has no clause for an inner panel other than a sole. Such a panel makes no chine and moves
no deck edge, and holds a surface only as a beam. A floor does hold the plating and the
longitudinals of a panel that it crosses whole, because the analysis judges it.
"""

from dataclasses import replace
from itertools import pairwise

from hullproof.cases.hull.fittings import Extent
from hullproof.cases.hull.layout import Layout, among
from hullproof.cases.hull.members import Group, Kind
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.plate_fields import floor_stations
from hullproof.cases.hull.reach import inside
from hullproof.cases.hull.section import Section

_KINDS_ON_A_PANEL: tuple[Kind, ...] = ("plating", "strip", "frames", "longitudinals")


class Surfaces:
    """Parts any design of one case by surface. No id changes.

    Attributes:
        section: the whole section, with the role that each panel's place gives it.
        sections: that of each surface, with the points at which it is held. The shell is first.
    """

    def __init__(self, section: Section, sections: list[Section]) -> None:
        self.section = section
        self.sections = sections
        self._number_of_panel: dict[str, int] = {}
        self._number_at_point: dict[str, int] = {}
        for number, surface in enumerate(sections):
            for panel in surface.panels:
                self._number_of_panel[panel.name] = number
                self._number_at_point.setdefault(panel.point_names[0], number)
                self._number_at_point.setdefault(panel.point_names[-1], number)
        self._latest: tuple[Layout, list[Layout]] | None = None

    def _number_of(self, group: Group) -> int | None:
        """Return the number of a group's surface. A girder's is the first that it touches."""
        if group.kind == "girder":
            return self._number_at_point.get(group.at)
        return self._number_of_panel.get(group.panel) if group.kind in _KINDS_ON_A_PANEL else None

    def layouts(self, layout: Layout) -> list[Layout]:
        """Return each surface of a design, with all that is on it, and the floors."""
        if self._latest is None or self._latest[0] is not layout:
            parts = []
            for number, section in enumerate(self.sections):
                groups = (
                    g for g in layout.groups if g.kind == "floors" or self._number_of(g) == number
                )
                parts.append(on_section(layout, section).with_groups(groups))
            self._latest = (layout, parts)
        return self._latest[1]

    def under(self, layout: Layout, group: Group) -> Layout | None:
        """Return the surface of a design that a group belongs to, or None if it has no clause."""
        number = self._number_of(group)
        return None if number is None else self.layouts(layout)[number]


def on_section(layout: Layout, section: Section) -> Layout:
    """Return a design with another view of its section."""
    return Layout((replace(layout.compartment, section=section),), layout.groups)


def floors_across(layout: Layout, panel: Panel) -> list[float]:
    """Return each x, from aft, at which a floor reaches across the whole of a panel."""
    stations: list[float] = []
    for x in sorted(
        inside(floor_stations(layout, panel.point_names), panel.stretch(layout.length))
    ):
        if not among(x, stations):
            stations.append(x)
    return stations


def parted(extent: Extent, stations: list[float]) -> list[Extent]:
    """Return the stretches into which these stations, given in order, cut a range of x."""
    start, end = extent
    between = [x for x in stations if start < x < end and not among(x, extent)]
    return list(pairwise([start, *between, end]))
