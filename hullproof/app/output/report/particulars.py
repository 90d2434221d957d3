"""The head of the report: its title block, and the particulars of the vessel and the module."""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from hashlib import sha256
from typing import Any

from hullproof.app.output import hull_tables, wording
from hullproof.app.output.section.notes import note_on
from hullproof.app.output.tables import Rows, group_order
from hullproof.app.results.designs import Design
from hullproof.app.results.member_ids import place_of
from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError
from hullproof.cases.files.settings_schema import DocumentTable
from hullproof.cases.materials.scantlings import metal_in
from hullproof.cases.tables import validate
from hullproof.optim.rules import RULE_SETS, rule_set

_MARK_LETTERS = 10
_UNITS = {"m": "m", "mm": "mm", "kg": "kg", "kn": "kn", "deg": "°"}
_LABELS = {
    "length_hull": "Length of hull",
    "length_waterline": "Length of waterline",
    "length_rule": "Rule length",
    "chine_beam": "Beam at the chine",
    "base": "Height z of the base",
    "x_over_length": "Its middle, as a share of the length from aft",
    "waterline": "Height z of the waterline",
    "material": "Metal, where none is named",
    "process": "Process of laminating",
}


def title_block(design: Design) -> dict[str, str]:
    """Return each box of the title block. One that the case leaves open is filled in by hand."""
    document = design.case.file.document if design.case else DocumentTable()
    return {
        "Document": document.number,
        "Revision": str(document.revision),
        "Date": document.date or date.today().isoformat(),
        "Rule set": str(design.case.file.rules["code"]) if design.case else "",
        "Client": document.client,
        "Prepared by": document.prepared_by,
        "Checked by": document.checked_by,
        "Input mark": input_mark(design),
    }


def input_mark(design: Design) -> str:
    """Return a few letters that change with any change to the design's case."""
    if design.case_text is None:
        return ""
    return sha256(design.case_text.encode()).hexdigest()[:_MARK_LETTERS]


def footer(name: str, design: Design) -> str:
    """Return what stands at the foot of each page, with its characters escaped for a CSS string."""
    boxes = title_block(design)
    parts = [name[:60], boxes["Document"][:30], f"revision {boxes['Revision'][:20]}"]
    text = ", ".join(filter(None, [*parts, boxes["Input mark"]]))
    return "".join(c if c.isascii() and c.isalnum() else f"\\{ord(c):06x}" for c in text)


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def _labelled(table: Mapping[str, Any]) -> Rows:
    """Return each key of a table in words, and its value with the unit that the key ends in."""
    rows = []
    for key, value in table.items():
        stem, _, ending = key.rpartition("_")
        name = stem if ending in _UNITS else key
        label = _LABELS.get(name, name.replace("_", " ").capitalize())
        rows.append([label, f"{_text(value)} {_UNITS.get(ending, '')}".strip()])
    return rows


def vessel_rows(case: Case) -> Rows:
    return [["Vessel", ""], *_labelled(case.file.vessel)]


def module_rows(design: Design, case: Case) -> Rows:
    """Return a heading, the module or the hull as the case gives it, and its masses."""
    given = case.file.module.model_dump(exclude_unset=True, exclude_none=True)
    rows = [[f"{wording.extent(design).capitalize()}, both sides", ""], *_labelled(given)]
    rows.append(["Mass of the structure", f"{design.mass:.1f} kg"])
    if equipment := sum(design.get("equipment_kg", {}).values()):
        rows.append(["Mass of the equipment", f"{equipment:.1f} kg"])
    if centre := design.get("centre_of_gravity_mm"):
        along = zip("xyz", centre, strict=True)
        rows += [[f"Centre of gravity, {axis}", f"{round(at)} mm"] for axis, at in along]
    return rows


def option_rows(case: Case) -> Rows:
    """Return a heading, and each choice under [rules] by its key, whether or not it is written."""
    written = case.file.rules
    options = dict(written)
    if written["code"] in RULE_SETS:
        with suppress(CaseError):  # a stored case may have a key that is no longer known
            table = rule_set(written["code"]).options_table
            options = validate(table, written).model_dump(exclude_none=True)
    rows = [["Rule options", ""]]
    for key, value in options.items():
        rows.append([key, _text(value) + ("" if key in written else " (default)")])
    return rows


def speed_rows(design: Design) -> Rows:
    """Return a heading, and the allowed speed in each sea."""
    speeds = (design.rules or {}).get("allowed_speeds", ())
    rows = ([f"{row['wave_height_m']:g} m", f"{row['speed_kn']:g} kn"] for row in speeds)
    return [["Significant wave height", "Speed"], *rows]


def scantling_rows(design: Design) -> Rows:
    """Return a heading, and each group's members, their metal and their mass.

    In a hull, compartments that are alike share a row, whose mass is that of them all.
    """
    rows = [["Group", "Members and scantling, mm", "Metal", "Mass, kg"]]
    for name in group_order([design]):
        words = design.scantling(name, missing="")
        metal = None
        if design.case and name in (group.id for group in design.case.layout.groups):
            layout, group = design.case.layout.home(design.case.layout[name])
            words = note_on(layout, group)
            metal = metal_in(group.scantling)
        mass = design.members[name]["mass_kg"]
        rows.append([name, words, metal.name if metal else "", f"{mass:.1f}"])
    if design.compartments:
        rows = [["Group", "In", *rows[0][1:]], *_folded(design, rows[1:])]
    has_metal = any(row[-2] for row in rows[1:])
    return rows if has_metal else [[*cells, mass] for *cells, _, mass in rows]


def _folded(design: Design, rows: Rows) -> Rows:
    """Return the rows of a hull's groups with those that differ only in their mass as one."""
    masses: dict[tuple[str, ...], float] = defaultdict(float)
    for name, *cells, _ in rows:
        masses[place_of(name).own, *cells] += design.members[name]["mass_kg"]
    folded = hull_tables.folded((row[:-1] for row in rows), hull_tables.compartment_names([design]))
    return [[own, at, *cells, f"{masses[own, *cells]:.1f}"] for own, at, *cells in folded]
