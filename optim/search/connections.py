"""The lightest connections for each candidate of a set or a girder, in either search.

Connections are in no mesh, so they change no force. They follow from a candidate's proportions,
and from the loads that the last analysis found at them. Even a `fixed` member may gain them.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf

import numpy as np

from hullproof.cases.connections.criteria import MARGIN, WebLoads, joint_columns, stacked, worst_of
from hullproof.cases.connections.proportions import (
    OVER_OPEN_SLOTS,
    longest_tripping_gap,
    widest_web_panel,
)
from hullproof.cases.connections.webs import ConnectedWeb
from hullproof.cases.hull.connection_parts import (
    KNEE_PLATE_TURN,
    SlotShape,
    parts_of,
    slot_shape,
    totals_of,
)
from hullproof.cases.hull.cost import Prices
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Connections, Group
from hullproof.cases.hull.section import SMALLEST
from hullproof.cases.hull.web_sites import Sites
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.scantlings import metal_in, tabulate, take
from hullproof.fem.arrays import Array
from hullproof.optim.rules.base import by_candidate
from hullproof.optim.space.space import Space

NONE = Connections()

_HAT_LAMINATES = (2, 3, 4, 6, 8, 10, 12, 16, 20, 25, 30, 40)  # mm
_SPACING_STEP = 50.0  # mm
_CLOSEST = 100.0  # mm, that a case may give
_SLACK = 1.15  # on an even spacing, so that its parts can move to the members that cross


def _stepped(spacing: Array) -> Array:
    return np.maximum(_SPACING_STEP * np.floor(spacing / _SPACING_STEP), _CLOSEST)


def connections_in(fitted: Table, row: int) -> Connections:
    """Return those of one row of a table that `Fitter` has made."""
    return Connections(
        seats=float(fitted["seats"][row]),
        knees=float(fitted["knees"][row]),
        collars=bool(fitted["collars"][row]),
        web_stiffener_spacing=float(fitted["web_stiffener_spacing"][row]),
        tripping_spacing=float(fitted["tripping_spacing"][row]),
    )


def least_connections(space: Space, group: Group, *, is_analysed: bool) -> Connections:
    """Return those of the case's own that a group must keep.

    Only an analysis can tell that a seat, a knee or a collar is not needed.
    """
    written = space.layout[group.id].connections
    if space.mending or group.fixed:
        return written
    return NONE if is_analysed else Connections(written.seats, written.knees, written.collars)


@dataclass(frozen=True, eq=False)
class Fitter:
    """Fits connections to candidates of one group, which lies as in the layout of its `sites`.

    Attributes:
        loads: those of an analysis, if there has been one.
        least: no candidate has less than these.
    """

    space: Space
    sites: Sites
    loads: WebLoads | None
    least: Connections

    @property
    def _by_proportion(self) -> bool:
        """Whether the rules ask for connections by a web's proportions, as those of steel do."""
        return self.space.rules.search_defaults.web_proportions

    def fitted(self, table: Table) -> Table:
        """Return the fitted table. Its `connection_use` is each one's worst utilisation.

        Its spacings are those to be written, and its numbers of parts are as if they stood evenly.
        """
        rows = len(table["unit_mass"])
        least = {
            "seats": self.least.seats,
            "knees": self.least.knees,
            "collars": self.least.collars,
        }
        fitted = table | {name: np.full(rows, float(value)) for name, value in least.items()}
        fitted["connection_use"] = np.zeros(rows)
        web_panel = np.full(rows, inf)
        tripping_gap = np.full(rows, inf)
        if self._by_proportion:
            share = self.space.max_utilisation
            web_panel = widest_web_panel(table | {"web": share * table["web"]})
            tripping_gap = share * longest_tripping_gap(table)
        fitted = self.braced(fitted, web_panel, tripping_gap)
        fitted = self._with_collars(fitted)
        if self.loads:
            fitted = self._with_stiffeners(fitted, self.loads, "seats")
            fitted = self._with_stiffeners(fitted, self.loads, "knees")
            fitted = self._under_roaming_forces(fitted, self.loads)
        return fitted

    def _under_roaming_forces(self, fitted: Table, loads: WebLoads) -> Table:
        """Return it with the use of its bare web by any force that may stand anywhere."""
        roams = self._joint_loads["roams"] > 0
        if not roams.any():
            return fitted
        web = ConnectedWeb(self.sites, by_candidate(fitted), loads.limits)
        used = worst_of(web.joint_criteria(take(self._joint_loads, np.flatnonzero(roams))))
        return fitted | {"connection_use": np.maximum(fitted["connection_use"], used)}

    def braced(self, fitted: Table, web_panel: Array, tripping_gap: Array) -> Table:
        """Return it with web stiffeners and tripping brackets that leave no greater gaps."""
        stiffeners = self._spacing(web_panel, self.least.web_stiffener_spacing)
        brackets = self._spacing(tripping_gap, self.least.tripping_spacing)
        return fitted | {
            "web_stiffener_spacing": stiffeners,
            "tripping_spacing": brackets,
            "web_stiffeners": self._count(stiffeners),
            "tripping_brackets": self._count(brackets),
        }

    def _spacing(self, gap: Array, least: float) -> Array:
        """Return the spacing to write for each longest gap: little more than an even one."""
        if np.isinf(gap).all():
            return np.minimum(gap, least)
        span = self.sites.longest_span
        even = span / np.maximum(np.ceil(span / gap), 1)
        spacing = np.where(gap < span, _stepped(np.minimum(_SLACK * even, gap)), inf)
        return np.where(least <= gap, least, spacing)

    def _count(self, spacing: Array) -> Array:
        count = np.zeros(len(spacing))
        for start, end, span in self.sites.stretches if np.isfinite(spacing).any() else ():
            gaps = np.ceil((end - start) / spacing)
            count += np.where(
                spacing < span, gaps if span > end - start + SMALLEST else gaps - 1, 0
            )
        return count

    def _with_collars(self, fitted: Table) -> Table:
        """Return it with collars where slots leave too little of the web."""
        layout = self.sites.layout
        if "web" not in fitted or not (self.loads or self._by_proportion):
            return fitted
        passing = [layout[slots.group] for slots in self.sites.slots]
        is_collared = fitted["collars"] > 0
        for other in passing:
            if self._by_proportion and other.is_set:
                least = OVER_OPEN_SLOTS * other.profile.height / self.space.max_utilisation
                is_collared |= fitted["height"] < least
        loads = self.loads
        known = [other for other in passing if loads and other.id in loads.slots]
        if not (loads and known):
            return fitted | {"collars": is_collared.astype(float)}
        shear, reaction = np.transpose([loads.slots[other.id] for other in known])
        shape = SlotShape(*np.transpose([slot_shape(other) for other in known]))

        def used(collars: Array) -> Array:
            web = ConnectedWeb(
                self.sites, by_candidate(fitted | {"collars": collars}), loads.limits
            )
            return worst_of(web.slot_criteria(shear, reaction, shape))

        collars = (is_collared | (MARGIN * used(is_collared.astype(float)) > 1)).astype(float)
        return fitted | {"collars": collars, "connection_use": used(collars)}

    @cached_property
    def _joint_loads(self) -> Table:
        """Those of the analysis, and of the written forces that stand on it in this layout."""
        assert self.loads is not None
        written = [joint for joint in self.sites.joints if joint.footprint]
        loads = stacked(self.loads.joints, joint_columns(self.sites, written))
        return loads | {"beside": np.zeros_like(loads["beside"])}

    def _thicknesses(self, least: float) -> Array:
        """Return the least, which may be none, and each thicker one in stock."""
        metal = metal_in(self.sites.group.scantling)
        stock = (
            [plate.thickness for plate in self.space.stock.plates(metal)]
            if metal
            else _HAT_LAMINATES
        )
        return np.array([least, *(thickness for thickness in stock if thickness > least)], float)

    def _is_never_bare(self, joints: Table) -> bool:
        """Return whether a yard would stiffen a metal web at these joints, whatever their load.

        It would under a pillar, and in a sharp corner of a ship's web frame that has no brackets.
        """
        if joints["loaded"].any():
            return bool(joints["pillar"].any())
        sites = self.sites
        is_web_frame = self._by_proportion and bool(sites.slots)
        is_sharp = bool((joints["turn"] >= KNEE_PLATE_TURN).any())
        return is_web_frame and is_sharp and sites.layout.brackets_of(sites.group) is None

    def _with_stiffeners(self, fitted: Table, loads: WebLoads, column: str) -> Table:
        """Return it with the thinnest seats, or knees, that pass; or else with the thickest.

        A new bar or seat is no thinner than its web.
        """
        is_own = (self._joint_loads["loaded"] > 0) == (column == "seats")
        is_own &= self._joint_loads["roams"] == 0
        if not is_own.any():
            return fitted
        own = {name: values[is_own] for name, values in self._joint_loads.items()}
        thicknesses = self._thicknesses(getattr(self.least, column))
        table = by_candidate(by_candidate(fitted)) | {column: thicknesses[:, None]}
        web = ConnectedWeb(self.sites, table, loads.limits)
        used = worst_of(web.joint_criteria(own))
        is_sound = MARGIN * used <= 1
        if web.is_metal or column == "seats":
            is_sound &= thicknesses >= fitted["thickness"][:, None]
        is_lacking = web.is_metal and not thicknesses[0] and self._is_never_bare(own)
        is_sound[:, 0] = (MARGIN * used[:, 0] <= 1) & (not is_lacking)
        is_sound[:, -1] = True
        picks = is_sound.argmax(axis=1)
        use = np.maximum(fitted["connection_use"], used[np.arange(len(picks)), picks])
        return fitted | {column: thicknesses[picks], "connection_use": use}

    def measures(self, fitted: Table, prices: Prices | None) -> Array:
        """Return (candidates, 2) their mass and their cost. With no prices, that is the mass."""
        totals = totals_of(parts_of(self.sites, fitted), fitted)
        cost = totals.mass
        if prices and totals.pieces.any():
            cost = prices.of_connections(self.sites.layout, self.sites.group, totals)
        return np.column_stack([totals.mass, cost])


def _from_stock(space: Space, group: Group, needed: Connections) -> Connections:
    """Return these with their seats of the next plate in stock, or else of the thickest."""
    if not needed.seats:
        return needed
    stock = [plate.thickness for plate in space.stock.plates(space.layout.metal_of(group))]
    return replace(needed, seats=next((each for each in stock if each >= needed.seats), stock[-1]))


def with_connections(
    space: Space,
    layout: Layout,
    loads: Mapping[str, WebLoads],
    least: Mapping[str, Connections],
) -> Layout:
    """Return a design with the connections that it needs, and no fewer than `least`, by group."""
    connections = {}
    for group in layout.groups:
        if group.is_stiffener and group.present:
            fitter = Fitter(space, Sites(layout, group), loads.get(group.id), least[group.id])
            connections[group.id] = connections_in(fitter.fitted(tabulate(group.scantling)), 0)
        elif group.is_stiffener:
            connections[group.id] = NONE
        elif group.takes_connections:
            needed = loads[group.id].needed if group.id in loads else NONE
            connections[group.id] = least[group.id].joined(_from_stock(space, group, needed))
    return layout.with_connections(connections)
