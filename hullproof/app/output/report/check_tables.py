"""The report's tables of checks, as rows of text for its template."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise

from hullproof.app.output import wording
from hullproof.app.output.tables import Rows
from hullproof.app.output.wording import number
from hullproof.app.results.check_lists import worst_first
from hullproof.app.results.designs import Design
from hullproof.app.results.member_ids import name_and_number, parts_of
from hullproof.cases.checks import Check

_FIGURE_HEADINGS = ("Member", "Check", *wording.FIGURE_HEADINGS)
_MEMBERS_PRINTED = 250  # rows, unless more fail. The rest unfold on screen
_MESH_ERROR_SHOWN_ABOVE = 0.015
_PEAK_SHOWN_ABOVE = 1.005  # times the averaged value
_MOST_RANGES = 6  # of members' numbers in one cell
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
        rows.append([*_named_cells(check, number(check.required)), where])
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
            demand += f" (peak\N{NO-BREAK SPACE}{number(peak)})"
        if (check.mesh_error or 0) > _MESH_ERROR_SHOWN_ABOVE:
            demand += f" (with {100 * (check.mesh_error or 0):.0f} % for the mesh)"
        rows.append([*_named_cells(check, demand), _short_place(check), check.load_case])
    return rows


def figure_cells(check: Check) -> list[str]:
    """Return the cells under `wording.FIGURE_HEADINGS`."""
    unit = wording.unit(check.unit)
    return [number(check.required), number(check.actual), unit, wording.rating(check)]


def _named_cells(check: Check, demand: str) -> list[str]:
    return [check.member, wording.subject(check), demand, *figure_cells(check)[1:]]


def _short_place(check: Check) -> str:
    """Return x, y and z, with a star for a mean over an area."""
    if check.at_mm is None:
        return ""
    point = "{:.0f}, {:.0f}, {:.0f}".format(*check.at_mm)
    return f"{point} *" if check.area_averaged else point


def _unbroken(text: str) -> str:
    """Return text in which no line can end before a number's unit, or after an axis's name."""
    return re.sub(r"(?<=\d) (?=[a-zA-Z°])|(?<=\b[xyz]) ", "\N{NO-BREAK SPACE}", text)


def member_tables(design: Design) -> tuple[Rows, Rows]:
    """Return each member's worst check, the worst member first.

    The first table has every failure, and is printed. The second has any rest. Each has a heading.
    """
    sources = ("rule", "analysis") if design.rule_checks and design.analysis_checks else ()
    heading = ["Members", "Worst check", *wording.FIGURE_HEADINGS, *(f"By {s}" for s in sources)]
    alike: dict[tuple[str, tuple[str, ...]], list[str]] = {}
    for member, checks in design.checks_by_member.items():
        cells = [wording.subject(checks[0]), *figure_cells(checks[0])]
        for source in sources:
            ratings = (wording.utilisation(c) for c in checks if wording.source(c) == source)
            cells.append(next(ratings, "–"))
        alike.setdefault((parts_of(member).owner, tuple(cells)), []).append(member)
    rows = [[_named(members), *cells] for (_, cells), members in alike.items()]
    failures = sum(not design.checks_by_member[first][0].passed for first, *_ in alike.values())
    printed = max(failures, _MEMBERS_PRINTED)
    return [heading, *rows[:printed]], [heading, *rows[printed:]]


def _named(members: Sequence[str]) -> str:
    return members[0] if len(members) == 1 else owned(members[0], listed_members(members))


def owned(group: str, members: str) -> str:
    """Return members as `listed_members` gives them, with the owner of this id in front."""
    return f"{parts_of(group).owner}: {members}" if parts_of(group).kind else group


def stored_inputs(check: Check) -> str:
    """Return the inputs of a rule check in words. They are all there is of one with no working."""
    given = dict(check.inputs or ())
    inputs = [_input_text(name, value) for name, value in given.items()]
    if check.pressure_kpa is not None and "pressure_kpa" not in given:
        inputs.append(f"pressure {check.pressure_kpa:.1f} kPa")
    return _unbroken("; ".join(inputs))


def _input_text(name: str, value: float | str) -> str:
    """Return ``span_mm`` and 500 as "span 500 mm"."""
    stem, _, ending = name.rpartition("_")
    words = stem if ending in _INPUT_UNITS else name
    figure = value if isinstance(value, str) else number(value)
    return f"{words.replace('_', ' ')} {figure} {_INPUT_UNITS.get(ending, '')}".strip()


def listed_members(members: Sequence[str]) -> str:
    """Return ``bottom/frame/1`` to ``bottom/frame/4`` as "frame 1–4".

    The group's heading has the rest of the name.
    """
    texts = []
    in_order = sorted(map(name_and_number, members), key=lambda member: member.name)
    for name, alike in groupby(in_order, key=lambda member: member.name):
        numbers = sorted({member.number for member in alike if member.number is not None})
        ranges = _ranges(numbers)
        is_even = len({high - low for low, high in pairwise(numbers)}) == 1
        if len(ranges) > _MOST_RANGES and is_even:
            texts.append(f"{name} {numbers[0]}, {numbers[1]}, …, {numbers[-1]}")
        elif len(ranges) > _MOST_RANGES:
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
