"""Read a list of weights, and the loading conditions in which each is aboard."""

import re
from typing import Any, NamedTuple

from hullproof.cases.errors import CaseError
from hullproof.cases.files.numerals import LENGTHS_MM, MASSES_KG, is_number, without_round_off
from hullproof.cases.files.spreadsheets import Table, TableRow
from hullproof.cases.importing.names import names_a_total, unique
from hullproof.cases.importing.notes import Notes, length_unit

MOST_WEIGHTS = 2000

WEIGHT_COLUMNS = {
    "name": ("item", "description", "weight_item"),
    "mass": ("weight",),
    "centre": ("center", "lcg", "x", "xg", "cg"),
    "from": ("aft", "start", "aft_end", "x_aft", "x_from", "x1"),
    "to": ("fwd", "forward", "fore", "end", "forward_end", "x_fwd", "x_to", "x2"),
    "condition": ("conditions", "loading_condition"),
    "count": ("qty", "quantity"),
}

_PLACE_COLUMNS = ("centre", "from", "to")
_TOTAL_TOLERANCE = 0.005  # of the sum: a stated total that is farther off draws a warning
_ALWAYS = ""  # in place of a condition's name, for what is aboard in all of them


class _Item(NamedTuple):
    """A weight's name, and the keys of its table in the case."""

    name: str
    keys: dict[str, float]


def read_weights(table: Table, units: str | None, notes: Notes) -> dict[str, Any]:
    """Return the keys `weights` and `conditions` of `[strength]`.

    Args:
        units: the unit of the places for which the table states none.
    """
    if not any(column in table.columns for column in _PLACE_COLUMNS):
        raise CaseError("a weight list needs a column 'centre (m)', or 'from (m)' and 'to (m)'")
    if len(table.rows) > MOST_WEIGHTS:
        raise CaseError(f"the weight list has more than the limit of {MOST_WEIGHTS} rows")
    totals = _total_rows(table, notes)
    rows = _item_rows(table, totals, notes)
    by_condition = _items_by_condition(table, rows, _unit_of_places(table, rows, units, notes))
    always_aboard = by_condition.pop(_ALWAYS)

    mass = sum(_tonnes(table, row) for row in rows)
    if totals and is_number(totals[-1]["mass"]):
        stated = _tonnes(table, totals[-1])
        if abs(stated - mass) > _TOTAL_TOLERANCE * mass:
            notes.warn(
                f"The weights add up to {mass:g} t, but {totals[-1].place} says {stated:g} t."
            )
    in_conditions = f", in {len(by_condition)} conditions" if by_condition else ""
    notes.tell(f"{len(rows)} weights of {mass:g} t together{in_conditions}.")

    strength: dict[str, Any] = {"weights": _by_name(always_aboard, beside=[])}
    if by_condition:
        strength["conditions"] = {
            condition: {"weights": _by_name(items, beside=always_aboard)}
            for condition, items in by_condition.items()
        }
    return strength


def _total_rows(table: Table, notes: Notes) -> list[TableRow]:
    """Return the rows that sum others."""
    totals = []
    for row in table.rows:
        first_cell = next(iter(row.cells.values()))
        if not names_a_total(row["name"] or first_cell):
            continue
        if row["from"] and row["to"] and row is not table.rows[-1]:
            raise CaseError(
                f"{row.place}: '{row['name']}' is named like a sum but placed like an item; "
                "rename it"
            )
        totals.append(row)
    if totals:
        names = ", ".join(row["name"] or row.place for row in totals)
        notes.tell(f"Sums were not taken for weights: {names}.")
    return totals


def _item_rows(table: Table, totals: list[TableRow], notes: Notes) -> list[TableRow]:
    """Return the rows that give a weight. One that holds a name alone heads a group of them."""
    items = []
    names_alone = []
    for row in table.rows:
        if row in totals:
            continue
        if row["mass"] or _has_place(row):
            items.append(row)
        elif row["name"]:
            names_alone.append(row["name"])
    if names_alone:
        notes.warn(
            f"These rows of the weights have no mass and were left out: {', '.join(names_alone)}."
        )
    if any(row["count"] not in ("", "1") for row in items):
        notes.warn(
            f"Each mass was taken for one piece's, and multiplied by '{table.headings['count']}'."
        )
    if not items:
        raise CaseError("the weight list has no items")
    return items


def _has_place(row: TableRow) -> bool:
    return any(row[column] for column in _PLACE_COLUMNS)


def _unit_of_places(table: Table, rows: list[TableRow], units: str | None, notes: Notes) -> str:
    """Return the unit for places without one: the user's, another column's, or else by size."""
    unconverted = dict.fromkeys(LENGTHS_MM, 1.0)
    size = 0.0
    for row in rows:
        for column in _PLACE_COLUMNS:
            if row[column] and not row[column][-1].isalpha():
                size = max(size, abs(table.number(row, column, unconverted, "m")))
    if units:
        return units
    for column in _PLACE_COLUMNS:
        if column in table.units:
            return table.units[column]
    return length_unit(size, "the weights' places", notes, lengthwise=True) if size else "m"


def _items_by_condition(table: Table, rows: list[TableRow], unit: str) -> dict[str, list[_Item]]:
    """Return the items of each condition, under the spelling with which it is first named."""
    items: dict[str, list[_Item]] = {_ALWAYS: []}
    spellings = {"": _ALWAYS, "all": _ALWAYS}
    for number, row in enumerate(rows, 1):
        if not row["name"] and not _has_place(row):
            raise CaseError(
                f"{row.place}: a mass with no name and no place; if it is a sum, name it 'total'"
            )
        name = " ".join(row["name"].split()) or f"item {number}"
        item = _Item(name, _weight_keys(table, row, unit))
        for written in re.split(r"\s*;\s*", row["condition"]):
            condition = spellings.setdefault(written.lower(), written)
            items.setdefault(condition, []).append(item)
    return items


def _weight_keys(table: Table, row: TableRow, unit: str) -> dict[str, float]:
    """Return a weight's mass in t and its places in m. One with no length has only a centre."""
    places = {
        f"{column}_m": table.number(row, column, LENGTHS_MM, unit) / 1000
        for column in _PLACE_COLUMNS
        if row[column]
    }
    if "from_m" in places and "to_m" in places and len(set(places.values())) == 1:
        places = {"centre_m": places["from_m"]}
    keys = {"mass_t": _tonnes(table, row), **places}
    return {key: without_round_off(value) for key, value in keys.items()}


def _tonnes(table: Table, row: TableRow) -> float:
    count = table.number(row, "count") if row["count"] else 1
    return count * table.number(row, "mass", MASSES_KG) / 1000


def _by_name(items: list[_Item], beside: list[_Item]) -> dict[str, dict[str, float]]:
    """Return the items by name, numbered where they repeat each other or those `beside` them."""
    names = unique([item.name for item in (*beside, *items)])[len(beside) :]
    return {name: item.keys for name, item in zip(names, items, strict=True)}
