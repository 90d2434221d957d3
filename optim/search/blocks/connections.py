"""Connections in the search by blocks. Each profile is tabled with those that it would need.

They are tabled once for several numbers of longitudinals, beside the members of the design that
stands for the surroundings. The design that is chosen then gets its own exactly.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from hullproof.cases.connections.criteria import WebLoads
from hullproof.cases.demands import StressDemands
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Connections, Group
from hullproof.cases.hull.web_sites import Sites
from hullproof.cases.materials.makes import Table
from hullproof.fem.arrays import Array
from hullproof.optim.search.connections import NONE, Fitter, least_connections, with_connections
from hullproof.optim.space.blocks import Shortlist
from hullproof.optim.space.space import Space

_MEASURES = ("connection_mass", "connection_cost")


class _Tabled(NamedTuple):
    """A fitted table, and the measures (candidates, 2) of its collars and of all the rest."""

    fitter: Fitter
    fitted: Table
    collars: Array
    rest: Array
    crossings: int


@dataclass(frozen=True, eq=False)
class BlockConnections:
    """The connections of the groups round one design, as `BlockSurroundings` takes it."""

    space: Space
    design: Layout
    demands: StressDemands | None
    least: Layout | None
    _tabled: dict[tuple[object, ...], _Tabled] = field(init=False, default_factory=dict)

    def _least(self, group: Group) -> Connections:
        if self.least:
            return self.least[group.id].connections
        return least_connections(self.space, group, is_analysed=self.demands is not None)

    def _loads(self, layout: Layout, group: Group) -> WebLoads | None:
        """Return those of the analysis, which grow with the spacing of the frames."""
        demands = self.demands
        if demands is None or group.id not in demands.webs:
            return None
        factor = demands.margins.get(group.id, 1.0)
        if group.kind in ("frames", "girder"):
            panel = layout.panel_under(group).name
            before, after = (
                len(each.positions(panel, "frames")) for each in (demands.layout, layout)
            )
            factor *= (before + 1) / (after + 1)
        return demands.webs[group.id].scaled(factor)

    def _table(self, layout: Layout, name: str, profiles: Shortlist, crossings: int) -> _Tabled:
        sets = (group for group in self.design.groups if group.is_set and group.scantling)
        scantlings = {group.id: group.scantling for group in sets}
        scantlings.setdefault(name, layout[name].scantling or profiles.scantlings[0])
        layout = layout.with_scantlings(scantlings)
        group = layout[name]
        loads = self._loads(layout, group)
        fitter = Fitter(self.space, Sites(layout, group), loads, self._least(group))
        return self._measured(fitter, fitter.fitted(profiles.table), crossings)

    def _measured(self, fitter: Fitter, fitted: Table, crossings: int) -> _Tabled:
        prices = self.space.objective.prices
        whole = fitter.measures(fitted, prices)
        rest = whole
        if fitted["collars"].any():
            rest = fitter.measures(fitted | {"collars": 0 * fitted["collars"]}, prices)
        return _Tabled(fitter, fitted, whole - rest, rest, crossings)

    def fitted(self, layout: Layout, group: Group, profiles: Shortlist) -> Table:
        """Return a group's whole shortlist as a fitted table, with the mass and cost of each."""
        if not group.is_stiffener:
            return profiles.table
        panel = layout.panel_under(group).name
        crossings = len(layout.positions(panel, "longitudinals")) if group.kind == "frames" else 1
        key = (group.id, len(layout.positions(panel, "frames")), crossings > 0)
        if key not in self._tabled:
            self._tabled[key] = self._table(layout, group.id, profiles, crossings)
        tabled = self._tabled[key]
        measures = tabled.rest + tabled.collars * (crossings / max(tabled.crossings, 1))
        if group.kind == "longitudinals":
            measures = measures * (len(group.positions) / len(tabled.fitter.sites.positions))
        return tabled.fitted | dict(zip(_MEASURES, measures.T, strict=True))

    def on(self, layout: Layout, picked: Mapping[str, Connections]) -> Layout:
        """Return a design with the connections that it needs, and the spacings that were picked."""
        least = {}
        loads = {}
        for group in layout.groups:
            if group.takes_connections:
                spacings = picked.get(group.id, NONE)
                least[group.id] = replace(
                    self._least(group),
                    web_stiffener_spacing=spacings.web_stiffener_spacing,
                    tripping_spacing=spacings.tripping_spacing,
                )
                if found := self._loads(layout, group):
                    loads[group.id] = found
        return with_connections(self.space, layout, loads, least)
