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
        self._per_kg = cache(self._price_per_kg)

    def of_group(self, layout: Layout, group: Group, table: Table, plating: Array) -> Array:
        """Return (options, TOTALS) of a group with each row of a table, on plating this thick."""
        unit_mass = table["unit_mass"]
        if group.holes:
            unit_mass = unit_mass - group.holes.mean_height * table["web"] * table["density"]
        mass = layout.quantity(group) * unit_mass
        moves = group.kind == "longitudinals"
        totals = np.zeros((len(mass), TOTALS))
        totals[:, MASS] = mass + table.get("connection_mass", 0.0)
        totals[:, COST] = self._cost(layout, group, mass) + table.get("connection_cost", 0.0)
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
        unit_mass = added * layout.metal_of(insert).density
        return (
            self.of_group(layout, insert, {"unit_mass": unit_mass}, plating) * (added > 0)[:, None]
        )

    def unit_burden(self, layout: Layout, group: Group, table: Table, weights: Array) -> Array:
        """Return the unit mass that would add as much to an objective as each row's connections."""
        if "connection_mass" not in table:
            return np.zeros(1)
        per_kg = weights @ [1.0, self._per_kg(group.id) if self._prices else 1.0]
        value = weights[MASS] * table["connection_mass"] + weights[COST] * table["connection_cost"]
        return value / (per_kg * max(layout.quantity(group), 1.0))

    def outside_blocks(self, layout: Layout) -> Array:
        """Return (1, TOTALS) of the strips and the brackets, as they are."""
        totals = np.zeros((1, TOTALS))
        for group in layout.of_kind("strip", "brackets"):
            table = tabulate(group.scantling)
            totals += self.of_group(layout, group, table, table["thickness"])
            totals[:, SUMS] += group_sums(layout, group)
        return totals

    def _price_per_kg(self, name: str) -> float:
        assert self._prices is not None
        group = self._design[name]
        weights = self._prices.weights(self._prices.hours_factor(self._design, group))
        return float(self._prices.unit.metal(rolled=group.is_stiffening) @ weights)

    def _cost(self, layout: Layout, group: Group, mass: Array) -> Array:
        if self._prices is None:
            return mass
        return self._per_kg(group.id) * mass + self._prices.work_price(layout, group)
