"""Read a vessel's particulars from a table of keys and values."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from hullproof.cases.errors import CaseError, blame, suggestion
from hullproof.cases.files.numerals import LENGTHS_MM, MASSES_KG, is_number, without_round_off
from hullproof.cases.files.reading import parse_toml
from hullproof.cases.files.spreadsheets import Table, TableRow, split_heading
from hullproof.cases.importing.names import slug
from hullproof.cases.importing.notes import Notes

PARTICULAR_COLUMNS = {
    "key": ("particular", "parameter", "setting"),
    "value": (),
    "unit": ("units",),
}

_DOTTED_PATH = re.compile(r"[\w-]+(\.[\w-]+)+")
_LAYUP_KEYS = ("plating", "plies")  # a bracket here starts a lay-up, and not a list


class Particular(NamedTuple):
    """A value, and the path of its key in the case."""

    path: list[str]
    value: Any


def read_particulars(table: Table, homes: Mapping[str, str], notes: Notes) -> list[Particular]:
    """Return the particular in each row that has a value.

    Args:
        homes: the table of the case to which each key belongs that may be written without it.
    """
    particulars = []
    for row in table.rows:
        if not row["value"]:
            continue
        with blame(row.place):
            path = _key_path(row, homes)
            value = _read_value(table, row["value"], path[-1], _stated_unit(row))
        particulars.append(Particular(path, value))
    notes.tell(f"{len(particulars)} particulars.")
    return particulars


def _stated_unit(row: TableRow) -> str | None:
    """Return the unit of length or mass that ends the row's key, or else its cell for the unit."""
    return split_heading(row["key"]).unit or split_heading(f"value {row['unit']}").unit


def _key_path(row: TableRow, homes: Mapping[str, str]) -> list[str]:
    """Return the path in the case of the key that a row names."""
    written = row["key"]
    name = split_heading(written).name
    with_unit_cell = "_".join(filter(None, (name, slug(row["unit"]))))
    spellings = (with_unit_cell, f"{name}_{_stated_unit(row)}")
    for key, home in homes.items():
        if split_heading(key).name != name and key not in spellings:
            continue
        if home == "module" and key.endswith("_mm") and written.lower() != key:
            raise CaseError(
                f"'{written}' may be the vessel's or the module's; "
                f"give its full key, as module.{key}"
            )
        return [home, key] if home else [key]
    if _DOTTED_PATH.fullmatch(written):
        return written.split(".")
    raise CaseError(f"unknown key '{written}'; {suggestion(name, homes)} (Others go as table.key.)")


def _read_value(table: Table, text: str, key: str, unit: str | None) -> Any:
    """Return a cell as the number, truth value, list, table or text that a case file would hold."""
    if key == "name":
        return str(text)
    if is_number(text):
        number = _in_unit_of_key(table, text, key, unit)
        return int(number) if number.is_integer() else number
    if text.lower() in ("true", "false"):
        return text.lower() == "true"
    if text[0] in "[{" and key not in _LAYUP_KEYS:
        return parse_toml(f"value = {text}")["value"]
    return text


def _in_unit_of_key(table: Table, text: str, key: str, unit: str | None) -> float:
    """Return a number, converted from `unit` if its key ends in a unit of length or mass."""
    key_unit = split_heading(key).unit
    for factors in (LENGTHS_MM, MASSES_KG):
        if key_unit in factors:
            value = table.numerals.read(text, factors, unit or key_unit)
            return without_round_off(value / factors[key_unit])
    return table.numerals.read(text)
