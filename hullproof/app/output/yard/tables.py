"""The yard's tables, as rows of numbers and text. Quantities are net, for the whole module and both sides."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from hullproof.app.output import tables
from hullproof.app.output.section.drawing import spacing_of
from hullproof.app.results.records import Design
from hullproof.cases.case import Case
from hullproof.cases.checks import governing
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import BULKHEADS, Group
from hullproof.cases.hull.quantities import group_mass
from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.metals import Plate, PlateStrip
from hullproof.cases.materials.profiles import Profile
from hullproof.cases.materials.scantlings import Bracket, Hat, Strip, tabulate

Cell = str | float | None
Row = Mapping[str, Cell]
Sheet = list[list[Cell]]  # the heading first

_SCANTLING_COLUMNS = (
    *(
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
    ),
    *(
        "core",
        "crown",
        "arm_mm",
        "flange_mm",
        "hole_diameter_mm",
        "hole_spacing_mm",
        "material",
        "fixed",
    ),
    *("spacing_mm", "laminate_mm", "mass_kg"),
)


def sheets(design: Design, case: Case) -> dict[str, Sheet]:
    """Those that have rows: a metal design has no laminates."""
    layout = case.layout
    groups = [group for group in layout.groups if group.present]
    found = {
        "Scantlings": _sheet([_scantling(case, group) for group in groups], _SCANTLING_COLUMNS),
        "Laminates": _sheet([row for group in groups for row in _laminate(layout, group)]),
        "Materials": _sheet(_materials(layout, groups)),
        "Summary": _sheet(list(_summary(design, case))),
        "Checks": _sheet(list(_checks(design))),
    }
    return {name: sheet for name, sheet in found.items() if len(sheet) > 1}


def _sheet(rows: list[Row], order: tuple[str, ...] = ()) -> Sheet:
    """A column that is empty in every row is left out."""
    names = dict.fromkeys([*order, *(name for row in rows for name in row)])
    columns = [name for name in names if any(row.get(name) not in (None, "") for row in rows)]
    return [
        list(columns),
        *([None if row.get(name) == "" else row.get(name) for name in columns] for row in rows),
    ]


def _scantling(case: Case, group: Group) -> Row:
    """Every cell but the last three is a value of the case file, so that the table can be imported again."""
    layout, scantling = case.layout, group.scantling
    row: dict[str, Cell] = {
        "member": group.id,
        "kind": group.kind,
        "panel": group.panel,
        "at": group.at,
    }
    row["role"] = layout.section.panel(group.panel).role if group.kind == "plating" else group.role
    count, places = _placing(case, group)
    row |= {
        "count": count,
        "at_mm": places[0] if len(places) == 1 else "; ".join(f"{at:.15g}" for at in places),
    }
    if isinstance(scantling, Hat):
        row |= {"shape": "hat", "height_mm": scantling.height, "core": scantling.core.name}
        row["crown"] = str(scantling.crown or "")
    if isinstance(scantling, Hat | Strip | PlateStrip):
        row["width_mm"] = scantling.width
    if isinstance(scantling, Bracket):
        row |= {"arm_mm": scantling.arm, "flange_mm": scantling.flange}
    if group.holes:
        row |= {"hole_diameter_mm": group.holes[0], "hole_spacing_mm": group.holes[1]}
    stock: Any = getattr(scantling, "layup", None) or getattr(scantling, "plate", scantling)
    if isinstance(stock, Layup):
        row |= {"scantling": str(stock), "laminate_mm": round(stock.thickness, 2)}
    else:
        row |= {
            "scantling": str(stock) if isinstance(stock, Profile) else stock.thickness,
            "material": stock.metal.name,
        }
    spacing = spacing_of(layout, group)
    derived = {
        "spacing_mm": spacing and round(spacing, 1),
        "mass_kg": round(group_mass(layout, group), 2),
    }
    return row | {"fixed": "true" if group.fixed else None} | derived


def _placing(case: Case, group: Group) -> tuple[int | None, tuple[float, ...]]:
    """`count` and `at_mm`."""
    if group.is_set:
        return group.count, () if group.evenly_spaced else group.positions
    table: Any = None
    if group.kind in ("pillars", "floors"):
        table = getattr(case.file, group.kind)[group.id.partition("/")[0]]
    elif group.id.startswith(f"{BULKHEADS}/"):
        table = getattr(case.file.bulkheads, group.kind, None)
    return (table.count, table.at_mm or ()) if table else (None, ())


def _stacks(group: Group) -> list[tuple[str, Layup, float | None]]:
    """Each part of a group that is laid up, and how wide its plies are cut; None where they cover an area."""
    scantling = group.scantling
    if isinstance(scantling, Layup):
        return [("", scantling, None)]
    if isinstance(scantling, Strip):
        return [("", scantling.layup, scantling.width)]
    if isinstance(scantling, Hat):
        top = scantling.width + 2 * scantling.layup.thickness
        crown = [("on the crown only", scantling.crown, top)] if scantling.crown else []
        return [("", scantling.layup, float(tabulate(scantling)["girth"][0])), *crown]
    return []


def _laminate(layout: Layout, group: Group) -> Iterator[Row]:
    """Ply by ply, in the order of laying."""
    number, built = 0, 0.0
    for part, layup, width in _stacks(group):
        for ply in layup.plies:
            number, built = number + 1, built + ply.thickness
            yield {
                "member": group.id,
                "part": part,
                "ply": number,
                "material": ply.name,
                "form": ply.form,
                "angle_deg": ply.angle or None,
                "dry_weight_g_m2": ply.weight_g_m2 or None,
                "fibre_share_of_mass": getattr(ply, "glass_fraction", None),
                "thickness_mm": round(ply.thickness, 3),
                "built_up_mm": round(built, 2),
                "cut_width_mm": width and round(width),
                "area_m2": round(layout.quantity(group) * (width or 1) * 1e-6, 3),
            }


def _materials(layout: Layout, groups: list[Group]) -> list[Row]:
    """What to buy. The masses add up to the module's."""
    items: defaultdict[tuple[str, str, str], list[float]] = defaultdict(lambda: [0.0, 0.0])

    def add(item: str, material: str, unit: str, quantity: float, mass: float) -> None:
        items[item, material, unit][0] += quantity
        items[item, material, unit][1] += mass

    for group in groups:
        scantling, quantity, mass = (
            group.scantling,
            layout.quantity(group),
            group_mass(layout, group),
        )
        for _, layup, width in _stacks(group):
            area = quantity * (width or 1)
            for ply in layup.plies:
                dry = ply.weight_g_m2 * 1e-9 or ply.mass_per_area - getattr(ply, "resin", 0.0)
                name = ply.stock if ply.weight_g_m2 else ply.name
                add("fabric" if ply.weight_g_m2 else ply.form, name, "m2", area * 1e-6, area * dry)
                add("resin", "", "kg", *[area * (ply.mass_per_area - dry)] * 2)
        if isinstance(scantling, Hat) and scantling.core.name:
            core = quantity * float(tabulate(scantling)["core_mass"][0])
            add(
                f"hat core {scantling.height:g} x {scantling.width:g} mm",
                scantling.core.name,
                "m",
                quantity / 1e3,
                core,
            )
        elif isinstance(scantling, Plate):
            add(f"plate {scantling}", scantling.metal.name, "m2", quantity * 1e-6, mass)
        elif isinstance(scantling, PlateStrip):
            item = f"plate, {scantling.plate} thicker in strakes"
            add(item, scantling.plate.metal.name, "m2", quantity * scantling.width * 1e-6, mass)
        elif isinstance(scantling, Profile):
            add(str(scantling), scantling.metal.name, "m", quantity / 1e3, mass)
        elif isinstance(scantling, Bracket):
            add(str(scantling), scantling.plate.layer_names[0], "pieces", quantity, mass)
    rows: list[Row] = [
        {
            "item": item,
            "material": material,
            "quantity": round(amount, 2),
            "unit": unit,
            "mass_kg": round(mass, 2),
        }
        for (item, material, unit), (amount, mass) in sorted(
            items.items(), key=lambda entry: _natural(entry[0])
        )
        if mass > 0
    ]
    return [
        *rows,
        {
            "item": "total, with no allowance for waste",
            "mass_kg": round(sum(m for _, m in items.values()), 2),
        },
    ]


def _natural(names: tuple[str, ...]) -> str:
    """So that 8 mm sorts before 10 mm."""
    return re.sub(r"(?<![\d.])\d+", lambda digits: digits[0].zfill(6), " ".join(names))


def _summary(design: Design, case: Case) -> Iterator[Row]:
    stress = design.governing_stress
    figures: list[tuple[str, Cell, str]] = [
        ("vessel", design.name, ""),
        ("design", design.title, ""),
        ("verdict", tables.verdict(design), ""),
        ("rule set", str(case.file.rules["code"]), ""),
        ("length of the module", case.layout.length, "mm"),
        ("mass, both sides", design.mass, "kg"),
        ("cost", design.cost, design.currency),
        ("deflection", design.get("max_deflection_mm"), "mm"),
        ("governing stress", stress.required if stress else None, "MPa"),
        ("limit of that stress", stress.actual if stress else None, "MPa"),
        (
            "place of that stress",
            f"{stress.member}, {tables.place(stress)}" if stress else None,
            "",
        ),
        ("buckling factor", design.get("buckling_factor"), ""),
        ("frequency (dry)", design.get("dry_frequency_hz"), "Hz"),
        ("governing check", tables.headline(governing(design.checks)), ""),
        *(("warning", warning, "") for warning in design.get("warnings", ())),
        *(
            ("not checked", line, "")
            for line in (design.analysis or design.rules or {})["not_checked"]
        ),
        (
            "solved by",
            f"hullproof {design.get('hullproof')}, a design tool; this is not class approval",
            "",
        ),
    ]
    return (
        {"item": item, "value": value, "unit": unit}
        for item, value, unit in figures
        if value is not None
    )


def _checks(design: Design) -> Iterator[Row]:
    for check in sorted(design.checks, key=lambda check: -check.utilisation):
        yield {
            "member": check.member,
            "source": tables.source(check),
            "check": tables.worded(check),
            "required": check.required,
            "actual": check.actual,
            "unit": check.unit,
            "utilisation": check.utilisation,
            "verdict": "passes" if check.passed else "FAILS",
            "clause": check.clause,
            "pressure_kpa": check.pressure_kpa,
            "inputs": "; ".join(f"{name} {value:.6g}" for name, value in check.inputs or ()),
            "load_case": check.load_case,
            **dict(zip(("x_mm", "y_mm", "z_mm"), check.at_mm or (None,) * 3, strict=True)),
        }
