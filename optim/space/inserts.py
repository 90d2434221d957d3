"""The local reinforcement that a search may add and size, and how it follows the design.

Each cluster of standing feet is the *site* of an insert, and on a laminate also of a solid zone. It
reaches past the feet by one of a few *laps*, or out to the supports round the fields that they
load. Formulas judge whole fields, so in the search by blocks it always runs out to the supports.
A sandwich under a ballast keel gets a solid zone from end to end.

An insert in the case that lies under a whole cluster is that site's. Any other stays as it is, and
so does each solid zone in the case.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import count
from math import inf
from typing import NamedTuple

import numpy as np

from hullproof.cases.hull.feet import (
    NEAR_A_SUPPORT,
    clusters_of,
    round_all,
    round_feet,
    standing_on,
)
from hullproof.cases.hull.fittings import Rectangle
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group, Kind, local_group
from hullproof.cases.materials.inserts import filling_of
from hullproof.cases.materials.scantlings import Plating
from hullproof.optim.rules.crushing import LARGEST_FOOT, is_on_solid
from hullproof.optim.space.places import Menus
from hullproof.optim.space.stock import Stock

# In mm. They differ by more than `NEAR_A_SUPPORT`, so that a rectangle shows which it has.
_LAPS: dict[Kind, tuple[float, ...]] = {
    "insert": (150.0, 300.0, 600.0, inf),
    "solid": (50.0, 110.0, 170.0, 250.0, 350.0),
}
_SHARING_A_SOLID_ZONE = 200.0  # mm: the widest gap between two feet that do
_KEEL_STEP = 10.0  # mm, to which the keel's solid zone is rounded outward


class Site(NamedTuple):
    """The rectangle round some feet, and the number of that cluster on its panel.

    `least` is the insert that a design which is being mended has there.
    """

    feet: Rectangle
    cluster: int = 0
    least: Group | None = None


@dataclass(frozen=True, eq=False)
class Inserts:
    """The `sites`, by group. With `whole_fields`, every insert runs out to the supports."""

    menus: Menus
    sites: Mapping[str, Site]
    whole_fields: bool

    def rectangle(self, layout: Layout, group: Group, lap: float = inf) -> Rectangle:
        """Return where a site's group lies in a design, with this lap."""
        site = self.sites[group.id]
        rectangle = round_feet(layout, group.panel, site.feet, inf if self.whole_fields else lap)
        return round_all([rectangle, site.least.rectangle]) if site.least else rectangle

    def _lap_of(self, group: Group) -> float:
        reach = float(self.sites[group.id].feet.distance(*group.rectangle).max())
        laps = _LAPS[group.kind]
        return next((lap for lap in laps if reach <= lap + NEAR_A_SUPPORT), laps[-1])

    def platings(self, layout: Layout, group: Group) -> list[Plating | None]:
        """Return what an insert may be made of in a design, the lightest first. None is none."""
        plating = layout.plating(group.panel)
        least = self.sites[group.id].least
        return self.menus[plating.make].inserts(plating, least.plating if least else None)

    def _followed(self, layout: Layout, group: Group) -> Group:
        """Return a group as the plating and the stiffeners of a design make it."""
        plating = layout.plating(group.panel)
        site = self.sites.get(group.id)
        if group.kind == "solid":
            group = replace(group, scantling=filling_of(plating))
        elif site and group.present:
            least = site.least.plating if site.least else None
            suited = self.menus[plating.make].suited_insert(plating, group.plating, least)
            group = replace(group, scantling=suited)
        if site is None or (site.least and not self.whole_fields):
            return group
        return replace(group, rectangle=self.rectangle(layout, group, self._lap_of(group)))

    def on(self, layout: Layout) -> Layout:
        """Return a design whose reinforcement suits its plating, and lies between its supports."""
        if not any(group.is_local for group in layout.groups):
            return layout
        return layout.with_groups(
            self._followed(layout, group) if group.is_local else group for group in layout.groups
        )

    def options(self, layout: Layout, group: Group) -> list[Group]:
        """Return a site's group as it is, and then all else that it may be in a design."""
        rectangles = dict.fromkeys(self.rectangle(layout, group, lap) for lap in _LAPS[group.kind])
        if group.kind == "solid":
            others = [replace(group, rectangle=each) for each in rectangles if group.present]
        else:
            others = [
                replace(group, scantling=plating, rectangle=each)
                for plating in self.platings(layout, group)
                for each in (rectangles if plating else [group.rectangle])
            ]
        return list(dict.fromkeys([group, *others]))


class _Offers:
    """Gathers the new groups of one case, and its sites."""

    def __init__(self, stock: Stock, layout: Layout) -> None:
        self.stock = stock
        self.layout = layout
        self.groups: list[Group] = []
        self.sites: dict[str, Site] = {}

    def _add(self, stem: str, kind: Kind, panel: str, rectangle: Rectangle) -> str:
        """Add an empty group under a name that is free, and return its id."""
        taken = {group.part for group in (*self.layout.groups, *self.groups) if group.is_local}
        names = (f"{panel}-{stem}-{number}" for number in count(1))
        name = next(name for name in names if name not in taken)
        self.groups.append(local_group(name, kind, panel, rectangle))
        return self.groups[-1].id

    def _written_under(self, panel: str, feet: Rectangle) -> Iterator[Group]:
        """Yield each insert of the case that lies under all of a cluster."""
        own = [f.rectangle for f in standing_on(self.layout, panel) if feet.holds(f.rectangle)]
        for group in self.layout.on_panel(panel, "insert"):
            if group.rectangle.holds(round_all(own)):
                yield group

    def add_inserts(self, panel: str, *, may_add: bool) -> None:
        for cluster, feet in enumerate(clusters_of(standing_on(self.layout, panel))):
            written = next(self._written_under(panel, feet), None)
            if written is None and may_add:
                self.sites[self._add("insert", "insert", panel, feet)] = Site(feet, cluster)
            elif written and not written.fixed and written.id not in self.sites:
                least = written if self.stock.mending else None
                self.sites[written.id] = Site(feet, cluster, least)

    def add_keel_zone(self, panel: str) -> None:
        """Add one if the case has a sandwich under its ballast keel, and no such zone."""
        layout = self.layout
        girth = self.stock.defaults.keel_seat.get(panel)
        if girth is None or not layout.plating(panel).core:
            return
        needed = Rectangle((0.0, layout.length), girth)
        if not any(solid.rectangle.holds(needed) for solid in layout.on_panel(panel, "solid")):
            low = _KEEL_STEP * float(np.floor(girth[0] / _KEEL_STEP))
            high = _KEEL_STEP * float(np.ceil(girth[1] / _KEEL_STEP))
            widened = (low, min(high, layout.section.panel(panel).width))
            self._add("keel", "solid", panel, needed._replace(girth=widened))

    def add_solid_zones(self, panel: str) -> None:
        """Add one under the feet that stand on none, if the panel has a core or may gain one."""
        plating = self.layout.plating(panel)
        if not (plating.core or (plating.make == "laminate" and self.stock.cores)):
            return
        layout = self.layout.with_groups([*self.layout.groups, *self.groups])
        feet = [foot for foot in standing_on(layout, panel) if not is_on_solid(layout, foot)]
        small = (foot for foot in feet if foot.longest_side <= LARGEST_FOOT)
        for cluster in clusters_of(small, _SHARING_A_SOLID_ZONE):
            self.sites[self._add("solid", "solid", panel, cluster)] = Site(cluster)


def with_sites(
    stock: Stock, layout: Layout, menus: Menus, *, whole_fields: bool
) -> tuple[Layout, Inserts]:
    """Return the design with a group at each site, and what they may be.

    Each new insert is empty, and each solid zone is there if its panel has a core.
    """
    file = stock.case.file
    offers = _Offers(stock, layout)
    for name, table in file.panels.items():
        may_add = file.optimize.inserts and not table.fixed
        offers.add_inserts(name, may_add=may_add)
        if may_add and not table.single_skin:
            offers.add_keel_zone(name)
            offers.add_solid_zones(name)
    inserts = Inserts(menus, offers.sites, whole_fields)
    offered = inserts.on(layout.with_groups([*layout.groups, *offers.groups]))
    new = (offered[group.id] for group in offers.groups)
    return layout.with_groups([*layout.groups, *new]), inserts
