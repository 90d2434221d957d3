"""What each option of a metal group adds to the whole: mass, cost, and its part of the section."""

import numpy as np

from hullproof.cases.hull.girder import group_sums
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.metal import plating_sums, stiffener_sums
from hullproof.cases.hull.quantities import group_height
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.net_sizes import net, thinned
from hullproof.cases.materials.scantlings import tabulate
from hullproof.fem.arrays import Array
from hullproof.optim.search.blocks.selection import (
    COST,
    MASS,
    MASS_MOMENT,
    SUMS,
    TOTALS,
    BlockOptions,
)
from hullproof.optim.search.blocks.surroundings import Surroundings


def group_totals(
    around: Surroundings, layout: Layout, group: Group, table: Table, plate_thickness: Array
) -> Array:
    """Return (options, TOTALS) of a group with each row of a table, on plating this thick."""
    unit_mass = table["unit_mass"]
    if group.holes:
        unit_mass = unit_mass - group.holes.mean_height * table["web"] * table["density"]
    mass = layout.quantity(group) * unit_mass
    totals = np.zeros((len(mass), TOTALS))
    totals[:, MASS] = mass
    totals[:, COST] = _cost(around, layout, group, mass)
    totals[:, MASS_MOMENT] = mass * group_height(layout, group)
    corrosion = around.hull_girder.corrosion
    if group.kind == "plating":
        per_mm = plating_sums(layout, layout.panel_under(group))
        totals[:, SUMS] = thinned(table["thickness"], corrosion)[:, None] * per_mm
    elif group.kind in ("longitudinals", "girder"):
        totals[:, SUMS] = stiffener_sums(layout, group, net(table, corrosion), plate_thickness / 2)
    return totals


def _cost(around: Surroundings, layout: Layout, group: Group, mass: Array) -> Array:
    """Return the price of a group at each mass. With no prices, that is the mass."""
    prices = around.space.objective.prices
    if prices is None:
        return mass
    weights = prices.weights(prices.hours_factor(layout, group))
    per_kg = float(prices.unit.metal(rolled=group.is_stiffening) @ weights)
    return per_kg * mass + prices.work_price(layout, group)


def outside_blocks(around: Surroundings, layout: Layout) -> BlockOptions:
    """Return the strips and the brackets, as one block with one option."""
    totals = np.zeros((1, TOTALS))
    for group in layout.of_kind("strip", "brackets"):
        table = tabulate(group.scantling)
        totals += group_totals(around, layout, group, table, table["thickness"])
        totals[:, SUMS] += group_sums(layout, group)
    heights = (around.neutral_axis, around.neutral_axis)
    return BlockOptions(
        totals=totals, least_inertia=np.zeros(1), excess=np.zeros(1), heights=heights
    )
