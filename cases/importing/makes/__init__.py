"""What differs between laminates and metals when scantlings are written into a case's tables."""

from hullproof.cases.files.spreadsheets import TableRow
from hullproof.cases.importing.makes import laminate, metal
from hullproof.cases.importing.makes.base import Data, MakeEntries


def make_of_plate(row: TableRow) -> MakeEntries:
    """Return the make of a row of plating, a strip, floors or brackets."""
    return metal if metal.gives_thickness(row) else laminate


def make_of_profile(row: TableRow) -> MakeEntries:
    """Return the make of a row of stiffeners, pillars or a coaming."""
    return laminate if laminate.gives_hat(row) else metal


def make_of_design(data: Data, materials: tuple[str, ...]) -> MakeEntries:
    """Return the make of a case's raw tables, under a rule set that accepts these materials."""
    return laminate if laminate.suits(data, materials) else metal
