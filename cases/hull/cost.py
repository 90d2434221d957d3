"""What a layout costs to build: materials, hours and consumables; then overhead, tax and profit.

A group's cost has two parts. One follows from its scantling (`materials.unit_prices`), and includes
the weld of a built section's web to its flange. The other is the work of fitting and joining its
members, which depends only on how much of it there is. Its connections are priced by their mass,
their pieces and their welds.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from hullproof.cases.errors import require_known
from hullproof.cases.hull.connection_parts import Totals, connection_totals
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import BULKHEADS, PLATED_KINDS, Group, Kind, plating_id
from hullproof.cases.hull.metal import built_section
from hullproof.cases.hull.part_count import crossing_count, member_count
from hullproof.cases.materials.stock_prices import is_welded
from hullproof.cases.materials.unit_prices import PARTS, UnitPrices, amount
from hullproof.cases.rates import CostTable
from hullproof.fem.arrays import Array

# How a result itemises its cost: by what is bought, or by what the yard does.
Breakdown = Literal["materials", "operations"]

_LABOUR = PARTS.index("labour")
_BOUGHT = ("fabric", "resin", "core", "metal")
_FITTED_AS_LONGITUDINALS: tuple[Kind, ...] = ("longitudinals", "girder", "carling", "stiffeners")


class Work(NamedTuple):
    """The fitting and joining of one group: hours, before any factor, and metres of weld."""

    hours: float
    weld: float


@dataclass(frozen=True, eq=False)
class Prices:
    """The cost of groups and of whole layouts under one [cost] table."""

    table: CostTable

    @cached_property
    def unit(self) -> UnitPrices:
        return UnitPrices(self.table)

    @property
    def markup(self) -> float:
        """The total over the direct cost."""
        return (1 + self.table.overhead) * (1 + self.table.tax + self.table.profit)

    def require_known_places(self, layout: Layout) -> None:
        known = dict.fromkeys(
            name for group in layout.groups for name in _places(*layout.home(group))
        )
        for name in self.table.access_factors:
            require_known(name, known, "cost.access_factors", "panel, part or role")

    def hours_factor(self, layout: Layout, group: Group) -> float:
        """Return what a group's hours are multiplied by, for the workshop and for access."""
        factors = self.table.access_factors
        access = next((factors[name] for name in _places(layout, group) if name in factors), 1.0)
        return self.table.workshop_factor * access

    def weights(self, hours_factor: float) -> Array:
        """Return the money, with its mark-up, that each part of an amount stands for."""
        weights = np.ones(len(PARTS))
        weights[_LABOUR] = self.table.labour_per_hour * hours_factor
        return self.markup * weights

    def work(self, layout: Layout, group: Group) -> Work:
        """Return the work on a group that does not depend on its sizes. Only metal is welded."""
        hours = self.table.hours
        quantity = layout.quantity(group)
        if group.kind == "pillars":
            return Work(hours.per_piece * member_count(layout, group), 0.0)
        is_metal = (group.scantling or layout[plating_id(group.panel)].plating).make == "metal"
        if group.kind == "brackets":
            arms = quantity * 2 * group.bracket.arm / 1e3 if is_metal else 0.0
            return Work(hours.per_piece * quantity + hours.fillet_per_m * arms, arms)
        if group.kind in PLATED_KINDS:
            return self._plate_work(group, quantity) if is_metal else Work(0.0, 0.0)
        if group.is_local:
            round_it = 2 * float(np.ptp(group.rectangle, axis=1).sum()) / 1e3
            seams = round_it * layout.section.panel(group.panel).copies if is_metal else 0.0
            return Work(seams * hours.seam_per_m, seams)
        metres = quantity / 1e3
        weld = metres if is_metal else 0.0
        if group.kind == "strip":
            return Work(weld * hours.seam_per_m, weld)
        as_longitudinal = group.kind in _FITTED_AS_LONGITUDINALS
        fitting = metres * (hours.longitudinal_per_m if as_longitudinal else hours.frame_per_m)
        crossing = crossing_count(layout, group) * hours.per_crossing
        return Work(fitting + weld * hours.fillet_per_m + crossing, weld)

    def _plate_work(self, group: Group, area: float) -> Work:
        """Return the work on metal plate. A floor is welded round, as a square of its area."""
        hours = self.table.hours
        seams = area * sum(1 / side for side in self.table.sheet_mm) / 1e3
        side = ((group.amount or 0.0) / 2) ** 0.5
        fillets = len(group.positions) * 2 * 4 * side / 1e3
        total = area / 1e6 * hours.plate_per_m2 + seams * hours.seam_per_m
        return Work(total + fillets * hours.fillet_per_m, seams + fillets)

    def _work_amount(self, layout: Layout, group: Group) -> Array:
        work = self.work(layout, group)
        return amount(labour=work.hours, consumables=work.weld * self.table.consumables_per_weld_m)

    def work_price(self, layout: Layout, group: Group) -> float:
        """Return the price of a group's `work`, with its mark-up."""
        weights = self.weights(self.hours_factor(layout, group))
        return float(self._work_amount(layout, group) @ weights)

    def _amount(self, layout: Layout, group: Group) -> Array:
        """Return all that a group takes, with its hours before any factor."""
        if not (group.scantling and group.placed):
            return amount()
        unit = self.unit.of(group.scantling, group.hole_height)
        if group.is_local:
            bare = layout.plating(group.panel)
            unit = self.unit.of(layout.plating_in(group)) - self.unit.of(bare)
        whole = layout.quantity(group) * unit + self._work_amount(layout, group)
        if group.connections:
            whole += self._connection_amounts(group, connection_totals(layout, group))[0]
        return whole

    def _connection_amounts(self, group: Group, totals: Totals) -> Array:
        """Return (candidates, PARTS). Those of a metal member are cut from plate."""
        per_kg = self.unit.offcut
        if group.profile.make != "metal":
            per_kg = self.unit.of(group.profile) / group.profile.unit_mass
        per_unit = np.array([per_kg, amount(labour=self.table.hours.per_piece), self.unit.fillet])
        return np.column_stack(totals) @ per_unit

    def of_connections(self, layout: Layout, group: Group, totals: Totals) -> Array:
        """Return (candidates,) the price of these connections of a group, with its mark-up."""
        weights = self.weights(self.hours_factor(layout, group))
        return self._connection_amounts(group, totals) @ weights

    def of(self, layout: Layout, group: Group) -> float:
        """Return the price of one group, with its mark-up."""
        layout, group = layout.home(group)
        return float(self._amount(layout, group) @ self.weights(self.hours_factor(layout, group)))

    def total(self, layout: Layout) -> float:
        return sum(self.of(layout, group) for group in layout.groups)

    def summary(self, layout: Layout, breakdown: Breakdown) -> dict[str, Any]:
        """Return `total`, the parts that add up to it, the currency and the work behind it."""
        table = self.table
        whole = amount()
        groups = [layout.home(group) for group in layout.groups]
        for part, group in groups:
            own = self._amount(part, group)
            own[_LABOUR] *= self.hours_factor(part, group)
            whole += own
        parts = dict(zip(PARTS, whole.tolist(), strict=True))
        hours = parts["labour"]
        parts["labour"] = hours * table.labour_per_hour
        direct = sum(parts.values())
        loaded = direct * (1 + table.overhead)
        marked_up = {
            "overhead": loaded - direct,
            "tax": loaded * table.tax,
            "profit": loaded * table.profit,
        }
        facts: dict[str, Any] = {"hours": hours, "currency": table.currency}
        if breakdown == "operations":
            parts = {"material": sum(parts.pop(name) for name in _BOUGHT), **parts}
            facts["weld_m"] = sum(
                self._weld(part, group) for part, group in groups if group.present
            )
        elif not parts["consumables"]:
            del parts["consumables"]
        if not layout.parts and (breakdown == "operations" or table.hull_length_m is not None):
            facts["hull_total"] = self._hull_total(direct / layout.length)
        return {"total": direct * self.markup, **parts, **marked_up, **facts}

    def _weld(self, layout: Layout, group: Group) -> float:
        """Return the metres of weld that join a group, its built sections and its connections."""
        length = float(connection_totals(layout, group).weld[0])
        built = built_section(group)
        if built and is_welded(built, self.table):
            length += layout.quantity(group)
        return self.work(layout, group).weld + length / 1e3

    def _hull_total(self, direct_per_mm: float) -> float | None:
        """Return the first estimate for the whole hull with its items, if its length is given."""
        table = self.table
        if table.hull_length_m is None:
            return None
        total = direct_per_mm * table.hull_length_m * 1e3
        for item in table.items.values():
            hours = table.hours.per_kg if item.hours_per_kg is None else item.hours_per_kg
            labour = table.workshop_factor * hours * table.labour_per_hour
            per_kg = table.material_per_kg + table.consumables_per_kg + labour
            total += item.amount + item.mass_kg * per_kg
        return total * self.markup


def _places(layout: Layout, group: Group) -> list[str]:
    """Return the names by which an access factor may apply to a group, the nearest first."""
    if group.of_bulkhead:
        return [BULKHEADS]
    return [group.owner, layout.section.panel(group.panel).role] if group.panel else [group.owner]
