"""Read a yard's stock list of profiles and plates, and its prices."""

import re
from dataclasses import dataclass, field
from itertools import product
from typing import Any

from hullproof.cases.errors import CaseError, blame
from hullproof.cases.files.numerals import LENGTHS_MM, without_round_off
from hullproof.cases.files.spreadsheets import Table, TableRow
from hullproof.cases.importing.names import names_a_total
from hullproof.cases.importing.notes import Notes
from hullproof.cases.materials.metals import BUILT_IN_METALS
from hullproof.cases.materials.profiles import parse_profile
from hullproof.cases.materials.stock_prices import plate_name, plate_thickness

_PER_KG = "stock_per_kg"
_PER_M = "stock_per_m"
# Each column of prices: its key in [cost], and how many of that key's units its own unit holds.
_PRICE_COLUMNS = {
    "price_per_m": (_PER_M, 1.0),
    "price_per_kg": (_PER_KG, 1.0),
    "price_per_t": (_PER_KG, 1000.0),
}
_CURRENCY_SIGNS = "€$£ \u00a0"
_LONGEST_QUOTE = 40  # letters of a heading that a message repeats


def _price_headings(column: str) -> tuple[str, ...]:
    """Return the other names of a column of prices, as in `Price (EUR/m)` and `cost per kg`."""
    unit = column.removeprefix("price_per_")
    words = product(("price", "cost", ""), ("eur", "usd", "gbp", ""), ("per", ""))
    return tuple(
        "_".join(filter(None, (price, currency, per, unit)))
        for price, currency, per in words
        if price or currency
    )


STOCK_COLUMNS = {
    **{column: _price_headings(column) for column in _PRICE_COLUMNS},
    "profile": ("profiles", "section", "size", "designation"),
    "shape": ("type",),
    "plate": ("plates",),
}

_TWO_SIZES = re.compile(r"[\d.,]+\s*[xX×*]\s*[\d.,]+")
_PLATE_AMONG_PROFILES = re.compile(r"plate\s*(?P<thickness>\d.*)", re.IGNORECASE)


def profile_name(text: str, shape: str, notes: Notes) -> str:
    """Return the usual spelling of a metal profile.

    A text of sizes alone takes the `shape`. Two sizes with no shape are those of a flat bar.
    """
    text = re.sub(r"\s*mm$", "", text, flags=re.IGNORECASE)
    if text[:1].isdecimal():
        if not shape and _TWO_SIZES.fullmatch(text):
            notes.warn("Profiles that give two sizes and no shape were taken for flat bars.")
            shape = "flat"
        text = f"{shape} {text}".strip()
    any_metal = next(iter(BUILT_IN_METALS.values()))
    return parse_profile(text, any_metal).name


@dataclass
class StockList:
    """The sizes in a list, and their prices by the key of `[cost]` that holds them."""

    profiles: list[str] = field(default_factory=list)
    plates: list[float] = field(default_factory=list)
    prices: dict[str, dict[str, float]] = field(default_factory=dict)

    @property
    def search_keys(self) -> dict[str, Any]:
        """The keys `catalogue` and `plates_mm` of `[optimize]`, as far as it has them."""
        keys = {"catalogue": self.profiles, "plates_mm": self.plates}
        return {key: sizes for key, sizes in keys.items() if sizes}

    def add_prices(self, data: dict[str, Any], notes: Notes, *, replace: bool) -> None:
        """Write its prices into a case's raw tables. Those there already stay, unless `replace`."""
        if not self.prices:
            return
        if not isinstance(data.get("cost"), dict):
            notes.warn("The stock list's prices are not used, as the case has no [cost] table.")
            return
        written = {key: dict(data["cost"].get(key, {})) for key in (_PER_KG, _PER_M)}
        first, last = (written, self.prices) if replace else (self.prices, written)
        overruled = {_usual_name(name) for prices in last.values() for name in prices}
        for key in written:
            kept = {n: p for n, p in first.get(key, {}).items() if _usual_name(n) not in overruled}
            data["cost"].pop(key, None)
            if prices := kept | last.get(key, {}):
                data["cost"][key] = prices


def _usual_name(name: str) -> str:
    plate = plate_thickness(name)
    return profile_name(name, "", Notes()) if plate is None else plate_name(plate)


def read_stock(table: Table, notes: Notes) -> StockList:
    """Return what a table lists. A price is that of its row's profile, or else of its plate."""
    _warn_of_unknown_columns(table, notes)
    plate_unit = table.units.get("plate", "mm")
    stock = StockList()
    for row in table.rows:
        if names_a_total(row["profile"]):
            continue
        with blame(row.place):
            name = ""
            plate = _PLATE_AMONG_PROFILES.fullmatch(f"{row['shape']} {row['profile']}".strip())
            for text in filter(None, [row["plate"], plate and plate["thickness"]]):
                stock.plates.append(table.numerals.read(text, LENGTHS_MM, plate_unit))
                name = plate_name(stock.plates[-1])
            if row["profile"] and not plate:
                name = profile_name(row["profile"], row["shape"], notes)
                stock.profiles.append(name)
            if name:
                _read_price(table, row, name, stock.prices)
    stock.profiles = list(dict.fromkeys(stock.profiles))
    stock.plates = sorted(set(stock.plates))
    count = sum(map(len, stock.prices.values()))
    priced = f", with {count} prices" if count else ""
    notes.tell(
        f"A catalogue of {len(stock.profiles)} profiles and {len(stock.plates)} plates{priced}."
    )
    return stock


def _warn_of_unknown_columns(table: Table, notes: Notes) -> None:
    unknown = [text for column, text in table.headings.items() if column not in STOCK_COLUMNS]
    if unknown:
        names = ", ".join(f"'{text[:_LONGEST_QUOTE]}'" for text in unknown)
        notes.warn(
            f"These columns of the stock list are not read: {names}. Its headings may be profile, "
            "shape, plate, price per m, price per kg and price per tonne."
        )


def _read_price(
    table: Table, row: TableRow, name: str, prices: dict[str, dict[str, float]]
) -> None:
    """Add the first price in a row, if it has one. A plate has none by the metre."""
    columns = [column for column in _PRICE_COLUMNS if row[column]]
    if plate_thickness(name) is not None and columns:
        columns = [column for column in columns if column != "price_per_m"]
        if not columns:
            raise CaseError(f"give the price of '{name}' per kg or per tonne")
    if not columns:
        return
    key, units = _PRICE_COLUMNS[columns[0]]
    cell = row[columns[0]]
    bare = cell.strip(_CURRENCY_SIGNS)
    with blame(table.headings[columns[0]]):
        price = without_round_off(table.numerals.read(cell if bare == cell else bare) / units)
    if price <= 0:
        raise CaseError(f"the price of '{name}' must be above 0; leave it empty if it has none")
    earlier = {(where, known[name]) for where, known in prices.items() if name in known}
    if earlier - {(key, price)}:
        raise CaseError(f"'{name}' has another price in an earlier row; keep one")
    prices.setdefault(key, {})[name] = price
