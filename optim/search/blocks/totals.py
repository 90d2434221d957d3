"""What each option of a metal group adds to the whole: mass, cost, and its part of the section."""

from functools import cache

import numpy as np

from hullproof.cases.hull.cost import Prices
from hullproof.cases.hull.girder import group_sums
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.metal import plating_sums, stiffener_sums
from hullproof.cases.hull.quantities import group_height
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.net_sizes import Corrosion, net, thinned
from hullproof.cases.materials.scantlings import tabulate
from hullproof.fem.arrays import Array
from hullproof.optim.search.blocks.selection import COST, MASS, MASS_MOMENT, SUMS, TOTALS


class Totaller:
    """Sums the groups of one design, in any arrangement of its stiffeners.

    What no arrangement changes is worked out once for each group. With no `prices`, the cost is the
    mass. `corrosion` comes off the section's sums alone.
    """

    def __init__(self, design: Layout, prices: Prices | None, corrosion: Corrosion) -> None:
        self._design = design
        self._prices = prices
        self._corrosion = corrosion
        self._height = cache(lambda name: group_height(design, design[name]))
        self._per_mm = cache(lambda name: plating_sums(design, design.panel_under(design[name])))
        self._weights = cache(self._money_weights)

    def of_group(self, layout: Layout, group: Group, table: Table, plating: Array) -> Array:
        """Return (options, TOTALS) of a group with each row of a table, on plating this thick."""
        unit_mass = table["unit_mass"]
        if group.holes:
            unit_mass = unit_mass - group.holes.mean_height * table["web"] * table["density"]
        mass = layout.quantity(group) * unit_mass
        moves = group.kind == "longitudinals"
        totals = np.zeros((len(mass), TOTALS))
        totals[:, MASS] = mass + table.get("connection_mass", 0.0)
        totals[:, COST] = mass
        if self._prices:
            totals[:, COST] = layout.quantity(group) * self._unit_cost(group, table)
            totals[:, COST] += self._prices.work_price(layout, group)
        totals[:, COST] += table.get("connection_cost", 0.0)
        height = group_height(layout, group) if moves else self._height(group.id)
        totals[:, MASS_MOMENT] = totals[:, MASS] * height
        if group.kind == "plating":
            thickness = thinned(table["thickness"], self._corrosion)
            totals[:, SUMS] = thickness[:, None] * self._per_mm(group.id)
        elif group.kind in ("longitudinals", "girder"):
            profile = net(table, self._corrosion)
            totals[:, SUMS] = stiffener_sums(layout, group, profile, plating / 2)
        return totals

    def of_insert(self, layout: Layout, insert: Group, plating: Array) -> Array:
        """Return (options, TOTALS) of an insert in plating of each thickness."""
        added = np.maximum(insert.plating.thickness - plating, 0.0)
        density = layout.metal_of(insert).density
        whole = {"thickness": plating + added, "unit_mass": (plating + added) * density}
        bare = {"thickness": plating, "unit_mass": plating * density}
        totals = self.of_group(layout, insert, whole, plating)
        totals -= self.of_group(layout, insert, bare, plating)
        if self._prices:
            totals[:, COST] += self._prices.work_price(layout, insert)
        return totals * (added > 0)[:, None]

    def unit_burden(self, layout: Layout, group: Group, table: Table, weights: Array) -> Array:
        """Return the unit mass of plain plate that is worth what each row adds beyond its own.

        It adds its connections, the weld of a built section, and any price above that of plate.
        """
        per_kg = 1.0
        value = np.zeros(1)
        if self._prices and weights[COST]:
            per_kg = float(self._prices.unit.offcut @ self._weights(group.id))
            solid = self._prices.unit.of_metal(table) @ self._weights(group.id)
            value = weights[COST] * (solid - per_kg * table["unit_mass"])
        if "connection_mass" in table:
            of_mass = weights[MASS] * table["connection_mass"]
            of_cost = weights[COST] * table["connection_cost"]
            value = value + (of_mass + of_cost) / max(layout.quantity(group), 1.0)
        return value / (weights @ [1.0, per_kg])

    def outside_blocks(self, layout: Layout) -> Array:
        """Return (1, TOTALS) of the strips and the brackets, as they are."""
        totals = np.zeros((1, TOTALS))
        for group in layout.of_kind("strip", "brackets"):
            table = tabulate(group.scantling)
            totals += self.of_group(layout, group, table, table["thickness"])
            totals[:, SUMS] += group_sums(layout, group)
        return totals

    def _money_weights(self, name: str) -> Array:
        assert self._prices is not None
        return self._prices.weights(self._prices.hours_factor(self._design, self._design[name]))

    def _unit_cost(self, group: Group, table: Table) -> Array:
        assert self._prices is not None
        return self._prices.unit.of_metal(table, group.hole_height) @ self._weights(group.id)
