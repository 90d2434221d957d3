"""What metal costs to buy: each size's own price, or else that of plate or of profiles.

A built section is cut from plate and welded by the yard. One that has its own price is bought
whole, as an extruded tee is.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hullproof.cases.errors import CaseError, blame
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.metals import BUILT_IN_METALS
from hullproof.cases.materials.profiles import Profile, parse_profile, profile_table
from hullproof.cases.rates import CostTable
from hullproof.fem.arrays import Array, Mask

_PLATE = re.compile(r"\s*plate\s*(\d{1,3}(?:\.\d{1,9})?)\s*", re.IGNORECASE)
_TELLING_COLUMNS = ("web_height", "web", "flange_width", "flange", "tee", "pipe", "built")

_Sizes = tuple[float, ...]  # they tell a profile from every other, whatever its metal


class _OwnPrice(NamedTuple):
    """One of the two is 0."""

    per_kg: float
    per_mm: float


class ProfilePrices(NamedTuple):
    """(profiles,) the price of a kg of each, and whether the yard welds it from plate."""

    per_kg: Array
    welded: Mask


def plate_name(thickness: float) -> str:
    """Return the name by which a case gives the price of a plate."""
    return f"plate {thickness:g}"


def plate_thickness(name: str) -> float | None:
    """Return the thickness in such a name, or None if it is not a plate's."""
    plate = _PLATE.fullmatch(name)
    return float(plate[1]) if plate else None


def _sizes_in(profiles: Table) -> Iterator[_Sizes]:
    return zip(*(profiles[column].tolist() for column in _TELLING_COLUMNS), strict=True)


class StockPrices:
    """The prices of metal under one [cost] table. A name that is no size of stock is refused."""

    def __init__(self, table: CostTable) -> None:
        self._of_plate = table.material_per_kg
        self._of_profile = self._of_plate if table.profile_per_kg is None else table.profile_per_kg
        self._plates: dict[float, float] = {}
        self._profiles: dict[_Sizes, _OwnPrice] = {}
        with blame("cost.stock_per_kg"):
            for name, price in table.stock_per_kg.items():
                if thickness := plate_thickness(name):
                    self._plates[thickness] = price
                else:
                    self._add(name, _OwnPrice(price, 0.0))
        with blame("cost.stock_per_m"):
            for name, price in table.stock_per_m.items():
                if plate_thickness(name):
                    raise CaseError(f"'{name}' is sold by mass; put it in cost.stock_per_kg")
                self._add(name, _OwnPrice(0.0, price / 1e3))

    def _add(self, name: str, price: _OwnPrice) -> None:
        profile = parse_profile(name, BUILT_IN_METALS["steel-a"])
        sizes = next(_sizes_in(profile_table([profile])))
        if sizes in self._profiles:
            raise CaseError(f"'{profile}' has two prices; keep one")
        self._profiles[sizes] = price

    def of_plates(self, thickness: Array) -> Array:
        """Return the price of a kg of plate of each thickness."""
        prices = np.full(len(thickness), self._of_plate, dtype=float)
        for listed, price in self._plates.items():
            prices[thickness == listed] = price
        return prices

    def of_profiles(self, profiles: Table) -> ProfilePrices:
        """Return the prices of the rows of a table of profiles."""
        welded = profiles["built"] > 0
        of_web = self.of_plates(profiles["web"])
        of_flange = self.of_plates(profiles["flange"])
        in_flange = profiles["flange_width"] * profiles["flange"] / profiles["area"]
        per_kg = np.where(welded, of_web + in_flange * (of_flange - of_web), self._of_profile)
        for row, sizes in enumerate(_sizes_in(profiles) if self._profiles else ()):
            if own := self._profiles.get(sizes):
                per_kg[row] = own.per_kg + own.per_mm / profiles["unit_mass"][row]
                welded[row] = False
        return ProfilePrices(per_kg, welded)


def is_welded(profile: Profile, table: CostTable | None) -> bool:
    """Return whether the yard welds a profile from plate, under a case's prices if it has any."""
    if table is None or not profile.is_built:
        return profile.is_built
    return bool(StockPrices(table).of_profiles(profile_table([profile])).welded[0])
