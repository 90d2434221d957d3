"""The plain lists: weights, a yard's stock of profiles and plates, and particulars as keys and values."""

import re
from collections.abc import Mapping
from typing import Any

from hullproof.cases.errors import CaseError, blame, suggestion
from hullproof.cases.files.numerals import LENGTHS_MM, MASSES_KG, is_number
from hullproof.cases.files.reading import parse_toml
from hullproof.cases.files.spreadsheets import Row, Table, split_heading
from hullproof.cases.importing.notes import Notes, length_unit
from hullproof.cases.importing.panel_splitting import slug, unique
from hullproof.cases.materials.metals import BUILT_IN_METALS
from hullproof.cases.materials.profiles import parse_profile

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
STOCK_COLUMNS = {
    "profile": ("profiles", "section", "size", "designation"),
    "shape": ("type",),
    "plate": ("plates",),
}
PARTICULAR_COLUMNS = {
    "key": ("particular", "parameter", "setting"),
    "value": (),
    "unit": ("units",),
}

_TOTAL = re.compile(r"(grand-|sub-?)?(totals?|sum)(-.*)?|.*-(sub-?)?total")
_PLACES = ("centre", "from", "to")


def profile_name(text: str, shape: str, notes: Notes) -> str:
    """The usual spelling of a metal profile. Two sizes with no shape are a flat bar's."""
    text = re.sub(r"\s*mm$", "", text, flags=re.IGNORECASE)
    if text[:1].isdecimal():
        if not shape and re.fullmatch(r"[\d.,]+\s*[xX×*]\s*[\d.,]+", text):
            notes.warn("Profiles that give two sizes and no shape were taken for flat bars.")
            shape = "flat"
        text = f"{shape} {text}".strip()
    return parse_profile(text, next(iter(BUILT_IN_METALS.values()))).name


def read_stock(table: Table, notes: Notes) -> dict[str, Any]:
    """The keys `catalogue` and `plates_mm` of `[optimize]`."""
    profiles, plates = [], []
    for row in table.rows:
        with blame(row.place):
            plate = re.fullmatch(
                r"plate\s*(\d.*)", f"{row['shape']} {row['profile']}".strip(), re.IGNORECASE
            )
            for text in filter(None, (row["plate"], plate and plate[1])):
                plates.append(table.numerals.read(text, LENGTHS_MM, table.units.get("plate", "mm")))
            if row["profile"] and not plate and not _TOTAL.fullmatch(slug(row["profile"])):
                profiles.append(profile_name(row["profile"], row["shape"], notes))
    stock: dict[str, list[Any]] = {
        "catalogue": list(dict.fromkeys(profiles)),
        "plates_mm": sorted(set(plates)),
    }
    notes.read.append(
        f"A catalogue of {len(stock['catalogue'])} profiles and {len(stock['plates_mm'])} plates."
    )
    return {key: entries for key, entries in stock.items() if entries}


def read_weights(table: Table, units: str | None, notes: Notes) -> dict[str, Any]:
    """The keys `weights` and `conditions` of `[strength]`."""
    if not {"centre", "from", "to"} & set(table.columns):
        raise CaseError("a weight list needs a column 'centre (m)', or 'from (m)' and 'to (m)'")
    if len(table.rows) > MOST_WEIGHTS:
        raise CaseError(f"the weight list has more than the limit of {MOST_WEIGHTS} rows")
    totals = [
        row
        for row in table.rows
        if _TOTAL.fullmatch(slug(row["name"] or next(iter(row.cells.values()))))
    ]
    if odd := [row for row in totals if row["from"] and row["to"] and row is not table.rows[-1]]:
        raise CaseError(
            f"{odd[0].place}: '{odd[0]['name']}' is named like a sum but placed like an item; rename it"
        )
    if totals:
        notes.read.append(
            f"Sums were not taken for weights: {', '.join(row['name'] or row.place for row in totals)}."
        )
    # A row that holds a name alone heads a group of items.
    items = [
        row for row in table.rows if row not in totals and any(row[c] for c in ("mass", *_PLACES))
    ]
    if empty := [
        row["name"] for row in table.rows if row["name"] and row not in totals and row not in items
    ]:
        notes.warn(f"These rows of the weights have no mass and were left out: {', '.join(empty)}.")
    if any(row["count"] not in ("", "1") for row in items):
        notes.warn(
            f"Each mass was taken for one piece's, and multiplied by '{table.headings['count']}'."
        )
    if not items:
        raise CaseError("the weight list has no items")
    unit = units or next((table.units[column] for column in _PLACES if column in table.units), None)
    bare = [(row, c) for row in items for c in _PLACES if row[c] and not row[c][-1].isalpha()]
    if size := max(
        (abs(table.number(row, c, dict.fromkeys(LENGTHS_MM, 1.0), "m")) for row, c in bare),
        default=0,
    ):
        unit = unit or length_unit(size, None, None, "the weights' places", notes, lengthwise=True)
    tables: dict[str, list[tuple[str, dict[str, float]]]] = {"": []}
    for number, row in enumerate(items, 1):
        if not row["name"] and not any(row[column] for column in _PLACES):
            raise CaseError(
                f"{row.place}: a mass with no name and no place; if it is a sum, name it 'total'"
            )
        places = {
            f"{c}_m": table.number(row, c, LENGTHS_MM, unit or "m") / 1000
            for c in _PLACES
            if row[c]
        }
        if "from_m" in places and places["from_m"] == places.get("to_m") == places.get(
            "centre_m", places["from_m"]
        ):
            places = {"centre_m": places["from_m"]}
        weight = {
            key: float(f"{value:.12g}")
            for key, value in ({"mass_t": _tonnes(table, row)} | places).items()
        }
        for condition in re.split(r"\s*;\s*", row["condition"]):
            condition = "" if condition.lower() == "all" else condition
            condition = next(
                (known for known in tables if known.lower() == condition.lower()), condition
            )
            tables.setdefault(condition, []).append(
                (" ".join(row["name"].split()) or f"item {number}", weight)
            )
    common, mass = tables.pop(""), sum(_tonnes(table, row) for row in items)
    if (
        totals
        and is_number(totals[-1]["mass"])
        and abs(_tonnes(table, totals[-1]) - mass) > 0.005 * mass
    ):
        notes.warn(
            f"The weights add up to {mass:g} t, but {totals[-1].place} says {_tonnes(table, totals[-1]):g} t."
        )
    notes.read.append(
        f"{len(items)} weights of {mass:g} t together"
        + f", in {len(tables)} conditions" * bool(tables)
        + "."
    )

    def named(own: list[tuple[str, dict[str, float]]]) -> dict[str, Any]:
        return dict(
            zip(unique([name for name, _ in own]), (weight for _, weight in own), strict=True)
        )

    conditions = {
        name: {"weights": dict(list(named(common + own).items())[len(common) :])}
        for name, own in tables.items()
    }
    return {"weights": named(common)} | ({"conditions": conditions} if conditions else {})


def _tonnes(table: Table, row: Row) -> float:
    count = table.number(row, "count") if row["count"] else 1
    return count * table.number(row, "mass", MASSES_KG) / 1000


def read_particulars(
    table: Table, homes: Mapping[str, str], notes: Notes
) -> list[tuple[list[str], Any]]:
    """Each key's path in the case, and its value. `homes` gives the table of each key that may stand alone."""
    values = []
    for row in table.rows:
        if not row["value"]:
            continue
        with blame(row.place):
            name, unit = split_heading(row["key"])
            unit = unit or split_heading(f"a {row['unit']}")[1]
            plain = "_".join(filter(None, (name, slug(row["unit"]))))
            alike = (
                key
                for key in homes
                if name == split_heading(key)[0] or key in (plain, f"{name}_{unit}")
            )
            if key := next(alike, None):
                path = [*filter(None, [homes[key]]), key]
                if homes[key] == "module" and key.endswith("_mm") and row["key"].lower() != key:
                    raise CaseError(
                        f"'{row['key']}' may be the vessel's or the module's; give its full key, as module.{key}"
                    )
            elif re.fullmatch(r"[\w-]+(\.[\w-]+)+", row["key"]):
                path = row["key"].split(".")
            else:
                raise CaseError(
                    f"unknown key '{row['key']}'; {suggestion(name, homes)} (Others go as table.key.)"
                )
            values.append((path, _value(table, row["value"], path[-1], unit)))
    notes.read.append(f"{len(values)} particulars.")
    return values


def _value(table: Table, text: str, key: str, unit: str | None) -> Any:
    if key == "name":
        return str(text)
    if is_number(text):
        wanted = split_heading(key)[1]
        scales = next((scales for scales in (LENGTHS_MM, MASSES_KG) if wanted in scales), None)
        if scales is None or wanted is None:
            value = table.numerals.read(text)
        else:
            value = float(
                f"{table.numerals.read(text, scales, unit or wanted) / scales[wanted]:.12g}"
            )
        return int(value) if value.is_integer() else value
    if text.lower() in ("true", "false"):
        return text.lower() == "true"
    return (
        parse_toml(f"value = {text}")["value"]
        if text[0] in "[{" and key not in ("plating", "plies")
        else text
    )
