"""Results as rows of text, which the terminal and the report share."""

from collections.abc import Iterable, Mapping, Sequence

from hullproof.app.output import hull_tables, wording
from hullproof.app.output.wording import number
from hullproof.app.results.designs import Design
from hullproof.app.results.member_ids import parts_of
from hullproof.app.results.scantling_words import describe
from hullproof.cases.checks import Check, governing
from hullproof.cases.hull.layout import Layout

Rows = list[list[str]]

_NO_FIGURE = "-"
_FIRST_KINDS = ("plating", "strip", "frames", "longitudinals")  # of a panel's groups, in order


def rule_check_rows(checks: Iterable[Check]) -> Rows:
    """Return a heading, and a row for each check by the rules."""
    rows = [["Member", "Check", *wording.FIGURE_HEADINGS, "", "kPa", "Clause"]]
    for check in checks:
        pressure = "" if check.pressure_kpa is None else f"{check.pressure_kpa:.1f}"
        rows.append([*_check_cells(check, check.required, check.actual), pressure, check.clause])
    return rows


def analysis_check_rows(checks: Iterable[Check]) -> Rows:
    """Return a heading, and a row for each check by analysis."""
    rows = [["Member", "Check", "Acting", "Limit", "Unit", "Utilisation", "", "Place", "Load case"]]
    for check in checks:
        # For a buckling factor and a frequency the limit is a minimum, so it is what is required.
        if check.kind in ("buckling", "frequency") and check.unit in ("", "Hz"):
            cells = _check_cells(check, check.actual, check.required)
        else:
            cells = _check_cells(check, check.required, check.actual)
        rows.append([*cells, wording.place(check), str(check.load_case)])
    return rows


def _check_cells(check: Check, first_figure: float, second_figure: float) -> list[str]:
    return [
        check.member,
        wording.subject(check),
        number(first_figure),
        number(second_figure),
        check.unit,
        wording.utilisation(check),
        "" if check.passed else "FAILS",
    ]


def _in_order(groups: Sequence[str]) -> list[str]:
    """Return the ids of groups owner by owner, each owner's plating first.

    The ids are all there is to go by, as a stored result may hold no case.
    """
    owners = list(dict.fromkeys(parts_of(group).owner for group in groups))

    def rank(group: str) -> tuple[int, int]:
        owner, kind, _ = parts_of(group)
        kind_rank = _FIRST_KINDS.index(kind) if kind in _FIRST_KINDS else len(_FIRST_KINDS)
        return owners.index(owner), kind_rank

    return sorted(dict.fromkeys(groups), key=rank)


def group_order(designs: Sequence[Design]) -> list[str]:
    """Return each group that any of the designs has, panel by panel."""
    return _in_order([group for design in designs for group in design.members])


def scantling_rows(layout: Layout) -> Rows:
    """Return a heading, and each group's scantling. Compartments that are alike share a row."""
    groups = _in_order([group.id for group in layout.groups if group.present])
    rows = [[group, describe(layout[group])] for group in groups]
    if not layout.parts:
        return [["Group", "Scantling"], *rows]
    names = [compartment.name for compartment in layout.compartments]
    return [["Group", "In", "Scantling"], *hull_tables.folded(rows, names)]


def member_rows(designs: Sequence[Design]) -> Rows:
    """Return each group, and its scantling in each design."""
    rows = []
    for group in group_order(designs):
        rows.append([group, *(design.scantling(group, missing=_NO_FIGURE) for design in designs)])
    return rows


def compared_scantlings(designs: Sequence[Design]) -> Rows:
    """Return a heading, and `member_rows`. A hull's compartments that are alike share a row."""
    heading = ["Group", *(design.title for design in designs)]
    return in_short([heading, *member_rows(designs)], designs)


def in_short(rows: Rows, designs: Sequence[Design]) -> Rows:
    """Return a heading and rows by group. Those of hulls are folded, and say where each holds."""
    if not all(design.compartments for design in designs):
        return rows
    (first, *titles), *body = rows
    names = hull_tables.compartment_names(designs)
    return [[first, "In", *titles], *hull_tables.folded(body, names)]


def change_rows(changes: Mapping[str, Sequence[str]]) -> Rows:
    """Return a heading, and each group's scantling before and after."""
    return [["Group", "Before", "After"], *([group, *both] for group, both in changes.items())]


def figure_rows(designs: Sequence[Design]) -> Rows:
    """Return a heading, then verdicts, masses, costs and what governs, with a column a design.

    A row with no figure in it is left out.
    """
    rows = [
        ["Verdict", *map(wording.verdict, designs)],
        *_mass_rows(designs),
        *_weight_rows(designs),
        _cost_row(designs),
        *_analysis_rows(designs),
        *_governing_rows(designs),
    ]
    heading = ["", *(design.title for design in designs)]
    return [heading, *(row for row in rows if set(row[1:]) != {_NO_FIGURE})]


def _row(
    title: str, form: str, values: Iterable[float | None], missing: str = _NO_FIGURE
) -> list[str]:
    return [title, *(missing if value is None else format(value, form) for value in values)]


def _mass_rows(designs: Sequence[Design]) -> Rows:
    """Return the total, and under it each part that has a mass in any of the designs."""
    masses = [design.get("mass_kg") for design in designs]
    parts = []
    for by_part in masses:
        parts += [part for part, mass in by_part.items() if mass and part != "total"]
    rows = [_row("Mass, kg", ".1f", [design.mass for design in designs])]
    for part in dict.fromkeys(parts):
        rows.append(_row(f"  {part}", ".1f", [by_part.get(part, 0.0) for by_part in masses]))
    return rows


def point_words(point: Sequence[float]) -> str:
    return ", ".join(f"{axis} {round(value)}" for axis, value in zip("xyz", point, strict=True))


def _weight_rows(designs: Sequence[Design]) -> Rows:
    """Return the equipment's mass, and the centre of gravity of that and the structure."""
    equipment = [sum(design.get("equipment_kg", {}).values()) or None for design in designs]
    centres = [design.get("centre_of_gravity_mm") for design in designs]
    in_words = (point_words(centre) if centre else _NO_FIGURE for centre in centres)
    return [_row("Equipment, kg", ".1f", equipment), ["Centre of gravity, mm", *in_words]]


def _cost_row(designs: Sequence[Design]) -> list[str]:
    currencies = dict.fromkeys(design.currency for design in designs if design.cost is not None)
    title = f"Cost, {', '.join(currencies)}".rstrip(", ")
    return _row(title, ",.0f", [design.cost for design in designs])


def _analysis_rows(designs: Sequence[Design]) -> Rows:
    """Return the deflection, the governing stress, the buckling factor and the frequency."""

    def values(key: str) -> list[float | None]:
        return [design.get(key) for design in designs]

    # An analysis gives no factor if nothing can buckle.
    no_factor = "none" if all(design.analysis for design in designs) else _NO_FIGURE
    return [
        _row("Deflection, mm", ".1f", values("max_deflection_mm")),
        ["Governing stress, MPa", *(_stress_cell(design.governing_stress) for design in designs)],
        _row("Buckling factor", ".2f", values("buckling_factor"), no_factor),
        _row("Frequency (dry), Hz", ".1f", values("dry_frequency_hz")),
    ]


def _stress_cell(stress: Check | None) -> str:
    return f"{number(stress.required)} (limit {number(stress.actual)})" if stress else _NO_FIGURE


def _governing_rows(designs: Sequence[Design]) -> Rows:
    """Return the worst utilisation by the rules and by analysis, and the worst check of all."""
    worst = [governing(design.checks) for design in designs]
    subjects = [f"{wording.subject(check)} ({wording.source(check)})" for check in worst]
    places = [f"{check.member} {wording.place(check)}".strip() for check in worst]
    return [
        ["Utilisation, rules", *(_worst_cell(design.rule_checks) for design in designs)],
        ["Utilisation, analysis", *(_worst_cell(design.analysis_checks) for design in designs)],
        ["Governing check", *subjects],
        ["Its place", *places],
    ]


def _worst_cell(checks: Sequence[Check]) -> str:
    return wording.utilisation(governing(checks)) if checks else _NO_FIGURE
