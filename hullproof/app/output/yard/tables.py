"""The yard's tables, as rows of numbers and text.

Quantities are net, for the whole module or hull and both sides. In a hull, a column of x is along
the whole of it.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from hullproof.app.output import hull_tables, wording
from hullproof.app.output.bill.laminate import laying_schedule
from hullproof.app.output.bill.materials import bill_of_materials, welded_sections
from hullproof.app.output.makes import output_for
from hullproof.app.output.makes.base import M2_PER_MM2, Cell
from hullproof.app.output.makes.laminate import fibre_share
from hullproof.app.output.section.notes import spacing_of
from hullproof.app.output.yard.connections import connection_rows
from hullproof.app.output.yard.hull_weights import weight_rows
from hullproof.app.output.yard.inserts import carling_row, insert_row
from hullproof.app.output.yard.spreadsheets import Sheet
from hullproof.app.results.check_lists import worst_first
from hullproof.app.results.designs import Design
from hullproof.cases.case import Case
from hullproof.cases.checks import Check, governing
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group, in_hull, whole_count
from hullproof.cases.hull.part_count import part_count
from hullproof.cases.hull.quantities import member_mass

_Cells = Mapping[str, Cell]  # one row, by the headings of its columns

# All but the last three hold values of the case file, so that the table can be imported again.
_SCANTLING_COLUMNS = (
    "member",
    "kind",
    "panel",
    "at",
    "role",
    "count",
    "at_mm",
    "scantling",
    "shape",
    "height_mm",
    "width_mm",
    "core",
    "crown",
    "arm_mm",
    "flange_mm",
    "hole_diameter_mm",
    "hole_spacing_mm",
    "material",
    "fixed",
    "spacing_mm",
    "laminate_mm",
    "mass_kg",
)
_ENDS = ("from_x_mm", "to_x_mm")
_PLACED_BY_X = ("frames", "pillars", "floors")


def sheets(design: Design, case: Case) -> dict[str, Sheet]:
    """Return the tables that have rows, by their titles. A metal design has no laminates."""
    by_member: dict[str, list[_Cells]] = defaultdict(list)
    for part in case.compartments or (case,):
        for title, rows in _member_rows(part).items():
            by_member[title] += [_in_hull(part, row) for row in rows]
    tables = {
        "Scantlings": _sheet(by_member.pop("Scantlings"), _SCANTLING_COLUMNS),
        **{title: _sheet(rows) for title, rows in by_member.items()},
        "Materials": _sheet(list(_material_rows(case))),
        "Schedule": _sheet(list(_schedule_rows(case.layout))),
        "Welded": _sheet(list(_welded_rows(case))),
        "Weights": _sheet(weight_rows(design)),
        "Summary": _sheet(_summary_rows(design, case)),
        "Checks": _sheet([_check_row(check) for check in worst_first(design.checks)]),
    }
    return {title: sheet for title, sheet in tables.items() if len(sheet) > 1}


def _member_rows(case: Case) -> dict[str, list[_Cells]]:
    """Return the rows about the groups of one compartment, by the titles of their tables."""
    layout = case.layout
    groups = [group for group in layout.groups if group.present]
    carlings = layout.of_kind("carling")
    return {
        "Scantlings": [
            _scantling_row(case, g) for g in groups if not (g.is_local or g in carlings)
        ],
        "Inserts": [insert_row(layout, group) for group in groups if group.is_local],
        "Carlings": [carling_row(layout, group) for group in carlings],
        "Laminates": [row for group in groups for row in _ply_rows(layout, group)],
        "Connections": [row for group in groups for row in connection_rows(layout, group)],
    }


def _in_hull(case: Case, row: _Cells) -> _Cells:
    """Return a compartment's row with the hull's id for its member, and its ends along the hull."""
    if case.whole is None:
        return row
    compartment = case.layout.compartment
    ends = {key: x for key, x in row.items() if key in _ENDS and isinstance(x, int | float)}
    moved = {key: round(x + compartment.x[0]) for key, x in ends.items()}
    return {**row, **moved, "member": in_hull(compartment.name, str(row["member"]))}


def _sheet(rows: Sequence[_Cells], order: Sequence[str] = ()) -> Sheet:
    """Return a heading and the rows. A column that is empty in every row is left out."""

    def cell(row: _Cells, column: str) -> Cell:
        return None if row.get(column) == "" else row.get(column)

    named = dict.fromkeys([*order, *(column for row in rows for column in row)])
    columns = [name for name in named if any(cell(row, name) is not None for row in rows)]
    return [list(columns), *([cell(row, column) for column in columns] for row in rows)]


def _scantling_row(case: Case, group: Group) -> _Cells:
    """Return a group's row in the table of scantlings."""
    layout = case.layout
    assert group.scantling is not None
    spacing = spacing_of(layout, group)
    row: dict[str, Cell] = {
        "member": group.id,
        "kind": group.kind,
        "panel": group.panel,
        "at": group.at,
        "role": layout.panel_under(group).role if group.kind == "plating" else group.role,
        **_placing_cells(case, group),
        **output_for(group.scantling).scantling_cells(group.scantling),
        "fixed": "true" if group.fixed else None,
        "spacing_mm": None if spacing is None else round(spacing, 1),
        "mass_kg": round(member_mass(layout, group), 2),
    }
    if group.x and group.kind in ("longitudinals", "girder"):
        row |= dict(zip(_ENDS, layout.reach(group), strict=True))
    if group.kind == "strip":
        row["width_mm"] = group.strip.width
    if group.kind == "brackets":
        row["arm_mm"] = group.bracket.arm
        row["flange_mm"] = group.bracket.flange
    if group.holes:
        row["hole_diameter_mm"] = group.holes.diameter
        row["hole_spacing_mm"] = group.holes.spacing
    return row


def _placing_cells(case: Case, group: Group) -> _Cells:
    """Return `count` and `at_mm`, as the case file gives them. A hull's frames all have their x."""
    if group.is_set:
        count: int | None = group.count
        places = () if group.evenly_spaced else group.positions
    elif group.kind in ("pillars", "floors"):
        table = getattr(case.file, group.kind)[group.owner]
        count = table.count
        places = table.at_mm or ()
    elif group.kind in ("stiffeners", "stringers") and case.whole:
        count = whole_count(group)
        places = tuple(round(at, 1) for at in group.positions)
    elif group.kind in ("stiffeners", "stringers"):
        table = getattr(case.file.bulkheads, group.kind)
        count = table.count
        places = table.at_mm or ()
    else:
        return {}
    if case.whole and group.kind in _PLACED_BY_X:
        places = tuple(round(case.layout.compartment.x[0] + x, 1) for x in group.positions)
    if len(places) == 1:
        return {"count": count, "at_mm": places[0]}
    return {"count": count, "at_mm": "; ".join(f"{place:.15g}" for place in places)}


def _ply_rows(layout: Layout, group: Group) -> Iterator[_Cells]:
    """Yield a group's laminate ply by ply, in the order of laying."""
    assert group.scantling is not None
    number = 0
    built_up = 0.0
    is_on_both_skins = group.kind == "insert" and layout.plating(group.panel).core
    where = "on each skin" if is_on_both_skins else ""
    for part in output_for(group.scantling).laid_parts(group.scantling):
        for ply in part.layup.plies:
            number += 1
            built_up += ply.thickness
            yield {
                "member": group.id,
                "part": "on the crown only" if part.on_crown else where,
                "ply": number,
                "material": ply.name,
                "form": ply.form,
                "angle_deg": ply.angle or None,
                "dry_weight_g_m2": ply.weight_g_m2 or None,
                "fibre_share_of_mass": fibre_share(ply),
                "thickness_mm": round(ply.thickness, 3),
                "built_up_mm": round(built_up, 2),
                "cut_width_mm": None if part.cut_width is None else round(part.cut_width),
                "area_m2": round(layout.quantity(group) * part.unit_area * M2_PER_MM2, 3),
            }


def _material_rows(case: Case) -> Iterator[_Cells]:
    """Yield what to buy, each item once, and then the total, which is the structure's mass."""
    lines = bill_of_materials(case)
    for purchase, uses in lines:
        yield {
            "item": purchase.item,
            "material": purchase.material,
            "quantity": round(purchase.quantity, 2),
            "unit": purchase.unit,
            "mass_kg": round(purchase.mass_kg, 2),
            "used_in": ", ".join(uses),
        }
    total = sum(line.purchase.mass_kg for line in lines)
    yield {"item": "total, with no allowance for waste", "mass_kg": round(total, 2)}


def _schedule_rows(layout: Layout) -> Iterator[_Cells]:
    """Yield every ply of the design, in the order of laying."""
    names = [compartment.name for compartment in layout.compartments]
    for number, step in enumerate(laying_schedule(layout), 1):
        for place, ply in enumerate(step.layup.plies, 1):
            yield {
                "step": number,
                "stage": step.stage,
                "where": step.where,
                "in": hull_tables.places_by_name(step.places, names),
                "ply": place,
                "material": ply.name,
                "thickness_mm": round(ply.thickness, 3),
                "cut_width_mm": None if step.cut_width is None else round(step.cut_width),
                "area_m2": round(step.area * M2_PER_MM2, 3),
            }


def _welded_rows(case: Case) -> Iterator[_Cells]:
    for section in welded_sections(case):
        yield {
            "built_section": section.name,
            "material": section.material,
            "length_m": round(section.length, 2),
            **dict(zip(("web_height_mm", "web_thickness_mm"), section.web, strict=True)),
            **dict(zip(("flange_width_mm", "flange_thickness_mm"), section.flange, strict=True)),
        }


def _summary_rows(design: Design, case: Case) -> list[_Cells]:
    """Return the verdict and the chief figures, leaving out those that the design lacks."""
    document = case.file.document
    length = sum(compartment.length for compartment in case.layout.compartments)
    figures: list[tuple[str, Cell, str]] = [
        ("vessel", design.name, ""),
        ("design", design.title, ""),
        ("document", f"{document.number}, revision {document.revision}".removeprefix(", "), ""),
        ("verdict", wording.verdict(design), ""),
        ("rule set", str(case.file.rules["code"]), ""),
        (f"length of the {wording.extent(design)}", length, "mm"),
        ("mass, both sides", design.mass, "kg"),
        ("parts, both sides", part_count(case.layout), ""),
        ("cost", design.cost, design.currency),
        ("deflection", design.get("max_deflection_mm"), "mm"),
    ]
    if stress := design.governing_stress:
        figures += [
            ("governing stress", stress.required, "MPa"),
            ("limit of that stress", stress.actual, "MPa"),
            ("place of that stress", f"{stress.member}, {wording.place(stress)}", ""),
        ]
    solver = f"hullproof {design.get('hullproof')}, a design tool; this is not class approval"
    figures += [
        ("buckling factor", design.get("buckling_factor"), ""),
        ("frequency (dry)", design.get("dry_frequency_hz"), "Hz"),
        ("governing check", wording.headline(governing(design.checks)), ""),
        *(("warning", warning, "") for warning in design.get("warnings", ())),
        *(("not checked", line, "") for line in design.not_checked),
        ("solved by", solver, ""),
    ]
    return [
        {"item": item, "value": value, "unit": unit}
        for item, value, unit in figures
        if value is not None
    ]


def _check_row(check: Check) -> _Cells:
    """Return all that is known of a check."""
    x, y, z = check.at_mm or (None, None, None)
    return {
        "member": check.member,
        "source": wording.source(check),
        "check": wording.subject(check),
        "required": check.required,
        "actual": check.actual,
        "unit": check.unit,
        "utilisation": check.utilisation,
        "verdict": "passes" if check.passed else "FAILS",
        "clause": check.clause,
        "pressure_kpa": check.pressure_kpa,
        "inputs": "; ".join(f"{name} {value:.6g}" for name, value in check.inputs or ()),
        "load_case": check.load_case,
        "x_mm": x,
        "y_mm": y,
        "z_mm": z,
    }
