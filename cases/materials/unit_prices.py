"""What a unit of each scantling takes to make: materials in money, and labour in hours.

An *amount* is an array over `PARTS`. Nothing is added for waste.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.plies import INFUSED, Core, Fabric, Layer
from hullproof.cases.materials.scantlings import Bracket, Hat, Scantling, Strip, tabulate
from hullproof.cases.materials.stock_prices import StockPrices
from hullproof.cases.rates import CostTable
from hullproof.fem.arrays import Array

PARTS = ("fabric", "resin", "core", "metal", "labour", "consumables")
_METAL = PARTS.index("metal")


def amount(**parts: float) -> Array:
    """Return the amount that has these parts, and nothing of the others."""
    return np.array([parts.get(name, 0.0) for name in PARTS])


@dataclass(frozen=True, eq=False)
class UnitPrices:
    """The amounts that follow from a scantling alone, wherever it is used."""

    table: CostTable

    @cached_property
    def _own_prices(self) -> dict[str, float]:
        return {name.lower(): price for name, price in self.table.prices_per_kg.items()}

    def _price_per_kg(self, name: str) -> float:
        """Return a fabric's or a core's price. An infused fabric costs what the dry one does."""
        dry = self._own_prices.get(name.removesuffix(INFUSED).lower(), self.table.material_per_kg)
        return self._own_prices.get(name.lower(), dry)

    def _handling(self, mass: float) -> Array:
        """Return the hours and the consumables that go by mass."""
        table = self.table
        return amount(labour=table.hours.per_kg * mass, consumables=table.consumables_per_kg * mass)

    def _ply(self, ply: Layer) -> Array:
        hours = self.table.hours
        price = self._price_per_kg(ply.stock)
        if isinstance(ply, Fabric):
            dry = ply.weight_g_m2 * 1e-9
            bought = amount(fabric=dry * price, labour=hours.ply_per_m2 * 1e-6)
        else:
            dry = ply.density * ply.thickness
            bought = amount(core=dry * price, labour=hours.core_per_m2 * 1e-6)
        resin = amount(resin=(ply.mass_per_area - dry) * (self.table.resin_per_kg or 0.0))
        return bought + resin + self._handling(ply.mass_per_area)

    @cached_property
    def _plies(self) -> dict[Layer, Array]:
        return {}

    def layup(self, layup: Layup | None) -> Array:
        """Return the amount for each mm²."""
        plies = layup.plies if layup else ()
        for ply in plies:
            if ply not in self._plies:
                self._plies[ply] = self._ply(ply)
        return np.reshape([self._plies[ply] for ply in plies], (-1, len(PARTS))).sum(axis=0)

    def core(self, core: Core) -> Array:
        """Return the amount for each kg of a hat's core."""
        return amount(core=self._price_per_kg(core.name)) + self._handling(1.0)

    def cutting(self, layup: Layup | None) -> Array:
        """Return the amount, for each mm of a hat or a strip, of laying these plies one by one."""
        plies = len(layup.plies) if layup else 0
        return amount(labour=plies * self.table.hours.ply_per_m / 1e3)

    @cached_property
    def fillet(self) -> Array:
        """The amount for each mm of fillet-welded joint."""
        table = self.table
        per_m = amount(labour=table.hours.fillet_per_m, consumables=table.consumables_per_weld_m)
        return per_m / 1e3

    @cached_property
    def offcut(self) -> Array:
        """The amount for each kg of small pieces of plate."""
        return amount(metal=self.table.material_per_kg) + self._per_kg

    @cached_property
    def _per_kg(self) -> Array:
        return self._handling(1.0)

    @cached_property
    def stock(self) -> StockPrices:
        return StockPrices(self.table)

    def of_metal(self, table: Table, hole_height: float = 0.0) -> Array:
        """Return (rows, PARTS) for a table of metal scantlings, as `of` does for one.

        `hole_height` is the mean height that lightening holes take from a web.
        """
        mass = table["unit_mass"]
        if "built" in table:
            per_kg, welded = self.stock.of_profiles(table)
            mass = mass - hole_height * table["web"] * table["density"]
            amounts = mass[:, None] * self._per_kg + welded[:, None] * self.fillet
        else:
            per_kg = self.stock.of_plates(table["thickness"])
            amounts = mass[:, None] * self._per_kg
        amounts[:, _METAL] = mass * per_kg
        return amounts

    def of(self, scantling: Scantling, hole_height: float = 0.0) -> Array:
        """Return the amount for what the scantling's unit mass is given."""
        match scantling:
            case Layup():
                return self.layup(scantling)
            case Strip():
                return scantling.width * self.layup(scantling.layup) + self.cutting(scantling.layup)
            case Bracket():
                return scantling.area * self.of(scantling.plate)
            case Hat():
                hat = tabulate(scantling)
                walls = hat["girth"] * self.layup(scantling.layup)
                crown_width = scantling.width + 2 * scantling.layup.thickness
                crown = crown_width * self.layup(scantling.crown)
                cutting = self.cutting(scantling.layup) + self.cutting(scantling.crown)
                return walls + crown + cutting + hat["core_mass"] * self.core(scantling.core)
        return self.of_metal(tabulate(scantling), hole_height)[0]
