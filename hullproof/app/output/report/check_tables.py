"""The report's tables of checks, as rows of text for its template."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from hullproof.app.output import wording
from hullproof.app.output.section.notes import spacing_of
from hullproof.app.output.tables import Rows
from hullproof.app.output.wording import number
from hullproof.app.results.designs import Design
from hullproof.app.results.member_ids import name_and_number
from hullproof.app.results.verdicts import worst_first
from hullproof.cases.checks import Check
from hullproof.cases.hull.layout import Layout

_FIGURE_HEADINGS = ("Member", "Check", "Demand", "Capacity", "Unit", "Utilisation")
_MESH_ERROR_SHOWN_ABOVE = 0.015
_PEAK_SHOWN_ABOVE = 1.005  # times the averaged value
_MOST_RANGES = 6  # of members' numbers in one cell
_POWERS = {"2": "²", "3": "³", "4": "⁴"}
# The unit that each ending of an input's name stands for.
_INPUT_UNITS = {
    "mm": "mm",
    "m": "m",
    "m2": "m²",
    "kpa": "kPa",
    "mpa": "MPa",
    "kn": "kN",
    "knm": "kN m",
    "deg": "°",
}


class _RuleCells(NamedTuple):
    """A row of the table of rule checks, but for its members."""

    check: str
    clause: str
    inputs: str
    required: str
    actual: str
    unit: str
    rating: str


def _worst_of_groups(design: Design) -> list[Check]:
    """Return the worst check of each kind in each group, the worst first."""
    worst: dict[tuple[str, str, str, bool], Check] = {}
    for check in worst_first(design.checks):
        by_the_rules = check.load_case is None
        kind = (design.group_of(check.member), check.kind, check.clause, by_the_rules)
        worst.setdefault(kind, check)
    return list(worst.values())


def governing_checks(design: Design, most: int) -> list[Check]:
    """Return the worst of each kind in each group: as many as `most`, and every one that fails."""
    worst = _worst_of_groups(design)
    return worst[:most] + [check for check in worst[most:] if not check.passed]


def governing_rows(checks: Iterable[Check]) -> Rows:
    """Return a heading, and a row for each check, whether by the rules or by analysis."""
    rows = [[*_FIGURE_HEADINGS, "Clause, or load case and place"]]
    for check in checks:
        where = check.clause
        if check.load_case is not None:
            where = f"{check.load_case}; {_unbroken(wording.place(check))}".rstrip("; ")
        rows.append([*_figure_cells(check, number(check.required)), where])
    return rows


def analysis_rows(design: Design) -> Rows:
    """Return a heading, and the analysis's worst check of each kind in each group."""
    rows = [[*_FIGURE_HEADINGS, "x, y, z, mm", "Load case"]]
    for check in _worst_of_groups(design):
        if check.load_case is None:
            continue
        demand = number(check.required)
        peak = check.raw_peak or 0
        if peak > _PEAK_SHOWN_ABOVE * check.required:
            demand += f" (peak {number(peak)})"
        if (check.mesh_error or 0) > _MESH_ERROR_SHOWN_ABOVE:
            demand += f" (with {100 * (check.mesh_error or 0):.0f} % for the mesh)"
        rows.append([*_figure_cells(check, demand), _short_place(check), check.load_case])
    return rows


def _figure_cells(check: Check, demand: str) -> list[str]:
    subject = wording.subject(check)
    return [
        check.member,
        subject,
        demand,
        number(check.actual),
        _unit(check),
        wording.rating(check),
    ]


def _short_place(check: Check) -> str:
    """Return x, y and z, with a star for a mean over an area."""
    if check.at_mm is None:
        return ""
    point = "{:.0f}, {:.0f}, {:.0f}".format(*check.at_mm)
    return f"{point} *" if check.area_averaged else point


def _unit(check: Check) -> str:
    """Return a check's unit, with the power of a length raised."""
    return re.sub(r"(?<=m)[234]\b", lambda power: _POWERS[power[0]], check.unit)


def _unbroken(text: str) -> str:
    """Return text in which no line can end before a number's unit, or after an axis's name."""
    return re.sub(r"(?<=\d) (?=[a-zA-Z°])|(?<=\b[xyz]) ", "\N{NO-BREAK SPACE}", text)


def rule_tables(design: Design, *, every_member: bool) -> list[tuple[str, Rows]]:
    """Return each group's heading and its rule checks, for every member or for the worst.

    Members with like figures share a row.
    """
    sizes = _member_sizes(design.case.layout) if design.case else {}
    by_group: dict[str, dict[_RuleCells, list[Check]]] = {}
    for check in design.rule_checks:
        alike = by_group.setdefault(design.group_of(check.member), {})
        alike.setdefault(_rule_cells(check, sizes), []).append(check)
    tables = []
    for group, alike in by_group.items():
        heading = group
        if group in design.members:
            heading += f": {design.members[group]['scantling']}"
        tables.append((heading, _rule_rows(alike if every_member else _only_worst(alike))))
    return tables


def _rule_cells(check: Check, sizes: Mapping[str, str]) -> _RuleCells:
    """Return a rule check as text. One that lists no inputs is given its member's size."""
    given = dict(check.inputs or ())
    inputs = [_input_text(name, value) for name, value in given.items()]
    if not inputs and check.member in sizes:
        inputs.append(sizes[check.member])
    if check.pressure_kpa is not None and "pressure_kpa" not in given:
        inputs.append(f"pressure {check.pressure_kpa:.1f} kPa")
    return _RuleCells(
        check=wording.subject(check),
        clause=check.clause,
        inputs=_unbroken("; ".join(inputs)),
        required=number(check.required),
        actual=number(check.actual),
        unit=_unit(check),
        rating=wording.rating(check),
    )


def _only_worst(alike: Mapping[_RuleCells, list[Check]]) -> dict[_RuleCells, list[Check]]:
    """Return the worst row of each check and clause, in the order given."""
    worst_last = sorted(alike, key=lambda cells: alike[cells][0].utilisation)
    worst = {(cells.check, cells.clause): cells for cells in worst_last}
    return {cells: checks for cells, checks in alike.items() if cells in worst.values()}


def _rule_rows(alike: Mapping[_RuleCells, list[Check]]) -> Rows:
    """Return a row for each set of like checks. Inputs are not repeated for the same members."""
    rows = []
    above = None
    for cells, checks in alike.items():
        members = _listed([check.member for check in checks])
        repeats = bool(cells.inputs) and (members, cells.inputs) == above
        above = (members, cells.inputs)
        rows.append([members, *(cells._replace(inputs="as above") if repeats else cells)])
    return rows


def _input_text(name: str, value: float | str) -> str:
    """Return ``span_mm`` and 500 as "span 500 mm"."""
    stem, _, ending = name.rpartition("_")
    words = stem if ending in _INPUT_UNITS else name
    figure = value if isinstance(value, str) else number(value)
    return f"{words.replace('_', ' ')} {figure} {_INPUT_UNITS.get(ending, '')}".strip()


def _member_sizes(layout: Layout) -> dict[str, str]:
    """Return the size of each plate field, and the spacing of each stiffener of an even set."""
    sizes = {}
    for field in layout.fields:
        sizes[field.id] = f"{np.ptp(field.x):.0f} × {np.ptp(field.girth):.0f} mm between centres"
    for member in layout.stiffeners:
        if spacing := spacing_of(layout, layout[member.group]):
            sizes[member.id] = f"spaced {spacing:.0f} mm"
    return sizes


def _listed(members: Sequence[str]) -> str:
    """Return ``bottom/frame/1`` to ``bottom/frame/4`` as "frame 1–4".

    The group's heading has the rest of the name.
    """
    texts = []
    for name, alike in groupby(map(name_and_number, members), key=lambda member: member.name):
        numbers = sorted({member.number for member in alike if member.number is not None})
        ranges = _ranges(numbers)
        if len(ranges) > _MOST_RANGES:
            texts.append(f"{len(numbers)} of {name} {numbers[0]}–{numbers[-1]}")
        else:
            texts.append(f"{name} {', '.join(ranges)}".strip())
    return "; ".join(texts)


def _ranges(numbers: Sequence[int]) -> list[str]:
    """Return rising numbers with each run of them as a range: 1, 2, 3, 5 as "1–3" and "5"."""
    runs: list[list[int]] = []
    for value in numbers:
        if runs and value == runs[-1][-1] + 1:
            runs[-1].append(value)
        else:
            runs.append([value])
    return [f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
