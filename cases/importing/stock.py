"""Read a yard's stock list of profiles and plates."""

import re
from typing import Any

from hullproof.cases.errors import blame
from hullproof.cases.files.numerals import LENGTHS_MM
from hullproof.cases.files.spreadsheets import Table
from hullproof.cases.importing.names import names_a_total
from hullproof.cases.importing.notes import Notes
from hullproof.cases.materials.metals import BUILT_IN_METALS
from hullproof.cases.materials.profiles import parse_profile

STOCK_COLUMNS = {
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


def read_stock(table: Table, notes: Notes) -> dict[str, Any]:
    """Return the keys `catalogue` and `plates_mm` of `[optimize]`, as far as the table has them."""
    plate_unit = table.units.get("plate", "mm")
    profiles = []
    plates = set()
    for row in table.rows:
        with blame(row.place):
            if row["plate"]:
                plates.add(table.numerals.read(row["plate"], LENGTHS_MM, plate_unit))
            plate = _PLATE_AMONG_PROFILES.fullmatch(f"{row['shape']} {row['profile']}".strip())
            if plate:
                plates.add(table.numerals.read(plate["thickness"], LENGTHS_MM, plate_unit))
            elif row["profile"] and not names_a_total(row["profile"]):
                profiles.append(profile_name(row["profile"], row["shape"], notes))
    catalogue = list(dict.fromkeys(profiles))
    notes.tell(f"A catalogue of {len(catalogue)} profiles and {len(plates)} plates.")
    stock: dict[str, Any] = {}
    if catalogue:
        stock["catalogue"] = catalogue
    if plates:
        stock["plates_mm"] = sorted(plates)
    return stock
