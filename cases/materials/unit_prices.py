"""What a unit of each scantling takes to make: materials in money, and labour in hours.

An *amount* is an array over `PARTS`. Nothing is added for waste.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.plies import INFUSED, Core, Fabric, Layer
from hullproof.cases.materials.profiles import Profile
from hullproof.cases.materials.scantlings import Bracket, Hat, Scantling, Strip, tabulate
from hullproof.cases.rates import CostTable
from hullproof.fem.arrays import Array

PARTS = ("fabric", "resin", "core", "metal", "labour", "consumables")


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

    def metal(self, *, rolled: bool) -> Array:
        """Return the amount for each kg of metal profile, if `rolled`, or else of plate."""
        table = self.table
        own_price = table.profile_per_kg if rolled else None
        price = table.material_per_kg if own_price is None else own_price
        return amount(metal=price) + self._handling(1.0)

    def of(self, scantling: Scantling) -> Array:
        """Return the amount for what the scantling's unit mass is given."""
        match scantling:
            case Layup():
                return self.layup(scantling)
            case Strip():
                return scantling.width * self.layup(scantling.layup)
            case Bracket():
                return scantling.area * self.of(scantling.plate)
            case Hat():
                hat = tabulate(scantling)
                walls = hat["girth"] * self.layup(scantling.layup)
                crown_width = scantling.width + 2 * scantling.layup.thickness
                crown = crown_width * self.layup(scantling.crown)
                return walls + crown + hat["core_mass"] * self.core(scantling.core)
        return scantling.unit_mass * self.metal(rolled=isinstance(scantling, Profile))
