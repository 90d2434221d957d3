"""Plates and profiles as entries of a case. `base.MakeEntries` says what each function does."""

from hullproof.cases.files.numerals import is_number
from hullproof.cases.files.spreadsheets import TableRow
from hullproof.cases.importing.makes.base import Data, RowReader, entry_at
from hullproof.cases.importing.starting_sizes import StartingSizes
from hullproof.cases.importing.stock import profile_name

_STARTING_METAL = "steel-a"


def gives_thickness(row: TableRow) -> bool:
    """Return whether a row's plate is given by its thickness, and not by a lay-up."""
    return not row["scantling"] or is_number(row["scantling"])


def plating(reader: RowReader, row: TableRow) -> float:
    return reader.size(row, "scantling" if row["scantling"] else "thickness")


def profile(reader: RowReader, row: TableRow) -> str:
    return profile_name(row["scantling"], row["shape"], reader.notes)


def metal_name(row: TableRow) -> str:
    return row["material"]


def write_strip(reader: RowReader, row: TableRow, strip: Data) -> None:
    strip["thickness_mm"] = plating(reader, row)


def write_plate(reader: RowReader, row: TableRow, entry: Data) -> None:
    entry.pop("plating", None)
    entry["thickness_mm"] = plating(reader, row)


def write_bulkhead(reader: RowReader, row: TableRow, entry: Data, index: int) -> None:
    entry_at(entry.setdefault("strakes", []), index)["thickness_mm"] = plating(reader, row)


def start(data: Data, of_metal: StartingSizes, *, with_members: bool) -> StartingSizes:
    data["module"].setdefault("material", _STARTING_METAL)
    return of_metal
