"""The parts of the report that are tables and bars, as plain values for its template."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np

from hullproof.app.output import tables
from hullproof.app.output.section.drawing import spacing_of
from hullproof.app.output.tables import Rows, number
from hullproof.app.results.records import Design, Record
from hullproof.cases.checks import Check
from hullproof.cases.hull.layout import Layout
from hullproof.cases.materials.layup import Layup

_MOST_MARGIN = 2.0  # the utilisation at the end of a bar
_LOAD_CASES = 20  # that are always printed


@dataclass(frozen=True)
class Bar:
    """`share` is of the chart's width."""

    share: float
    label: str
    fails: bool = False


Chart = list[tuple[str, list[Bar | None]]]  # a group, and a bar for each design


def amount_chart(designs: Sequence[Design], key: str) -> Chart:
    """`mass_kg` or `cost`, by group. Empty if the groups have no such figure."""
    values = {
        g: [d.members.get(g, {}).get(key) for d in designs] for g in tables.group_order(designs)
    }
    most = max((value or 0 for row in values.values() for value in row), default=0)
    form = ",.1f" if most < 1000 else ",.0f"
    return [
        (
            group,
            [None if value is None else Bar(value / most, format(value, form)) for value in row],
        )
        for group, row in values.items()
        if most
    ]


def margin_chart(designs: Sequence[Design], *, analysis: bool) -> Chart:
    """The worst utilisation in each group."""
    worst: list[dict[str, Check]] = [{} for _ in designs]
    for design, found in zip(designs, worst, strict=True):
        for check in sorted(
            design.analysis_checks if analysis else design.rule_checks, key=lambda c: c.utilisation
        ):
            found[design.group_of(check.member)] = check
    order = dict.fromkeys(
        [*tables.group_order(designs), *(group for found in worst for group in found)]
    )
    return [
        (group, [_margin(found[group]) if group in found else None for found in worst])
        for group in order
        if any(group in found for found in worst)
    ]


def _margin(check: Check) -> Bar:
    return Bar(min(check.utilisation / _MOST_MARGIN, 1.0), tables.rated(check), not check.passed)


def governing_checks(design: Design, most: int) -> list[Check]:
    """The worst of each kind in each group, the worst first: as many as `most`, and every one that fails."""
    worst: dict[tuple[str, str, str, bool], Check] = {}
    for check in sorted(design.checks, key=lambda check: -check.utilisation):
        worst.setdefault(
            (design.group_of(check.member), check.kind, check.clause, check.load_case is None),
            check,
        )
    return [check for index, check in enumerate(worst.values()) if index < most or not check.passed]


def _unit(check: Check) -> str:
    return re.sub(r"(?<=m)[234]\b", lambda power: "²³⁴"[int(power[0]) - 2], check.unit)


def _unbroken(text: str) -> str:
    """No line may end between a number and its unit, or between an axis and its number."""
    return re.sub(r"(?<=\d) (?=[a-zA-Z°])|(?<=\b[xyz]) ", "\N{NO-BREAK SPACE}", text)


def _place(check: Check) -> str:
    return (
        ""
        if check.at_mm is None
        else "{:.0f}, {:.0f}, {:.0f}".format(*check.at_mm) + " *" * check.area_averaged
    )


def governing_rows(checks: Iterable[Check]) -> Rows:
    rows = [
        [
            "Member",
            "Check",
            "Demand",
            "Capacity",
            "Unit",
            "Utilisation",
            "Clause, or load case and place",
        ]
    ]
    for check in checks:
        where = (
            check.clause
            if check.load_case is None
            else f"{check.load_case}; {_unbroken(tables.place(check))}".rstrip("; ")
        )
        figures = (number(check.required), number(check.actual), _unit(check), tables.rated(check))
        rows.append([check.member, tables.worded(check), *figures, where])
    return rows


def analysis_rows(design: Design) -> Rows:
    checks = [
        check
        for check in governing_checks(design, len(design.checks))
        if check.load_case is not None
    ]
    rows = [
        ["Member", "Check", "Demand", "Capacity", "Unit", "Utilisation", "x, y, z, mm", "Load case"]
    ]
    for check in checks:
        peak = (
            f" (peak {number(check.raw_peak or 0)})"
            if (check.raw_peak or 0) > 1.005 * check.required
            else ""
        )
        figures = (
            number(check.required) + peak,
            number(check.actual),
            _unit(check),
            tables.rated(check),
        )
        rows.append(
            [check.member, tables.worded(check), *figures, _place(check), str(check.load_case)]
        )
    return rows


def rule_rows(design: Design, *, every_member: bool) -> list[tuple[str, Rows]]:
    """Each rule check of each group, for every member or for the worst. Members with like figures share a row."""
    sizes = _sizes(design.case.layout) if design.case else {}
    by_group: dict[str, dict[tuple[str, ...], list[Check]]] = {}
    for check in design.rule_checks:
        given = dict(check.inputs or ())
        inputs = [_input(name, value) for name, value in given.items()] or sizes.get(
            check.member, []
        )
        if check.pressure_kpa is not None and "pressure_kpa" not in given:
            inputs = [*inputs, f"pressure {check.pressure_kpa:.1f} kPa"]
        cells = (
            tables.worded(check),
            check.clause,
            _unbroken("; ".join(inputs)),
            number(check.required),
            number(check.actual),
        )
        rows = by_group.setdefault(design.group_of(check.member), {})
        rows.setdefault((*cells, _unit(check), tables.rated(check)), []).append(check)
    found = []
    for group, rows in by_group.items():
        worst = {
            cells[:2]: cells for cells in sorted(rows, key=lambda cells: rows[cells][0].utilisation)
        }
        shown = [cells for cells in rows if every_member or worst[cells[:2]] == cells]
        heading = (
            f"{group}: {design.members[group]['scantling']}" if group in design.members else group
        )
        lines = [[_listed([check.member for check in rows[cells]]), *cells] for cells in shown]
        for line, above in zip(lines[:0:-1], lines[-2::-1], strict=False):
            if line[3] and (line[0], line[3]) == (above[0], above[3]):
                line[3] = "as above"
        found.append((heading, lines))
    return found


def _input(name: str, value: Any) -> str:
    """``span_mm`` and 500 as "span 500 mm"."""
    units = {
        "mm": "mm",
        "m": "m",
        "m2": "m²",
        "kpa": "kPa",
        "mpa": "MPa",
        "kn": "kN",
        "knm": "kN m",
        "deg": "°",
    }
    stem, _, ending = name.rpartition("_")
    words, unit = (stem, units[ending]) if ending in units else (name, "")
    return f"{words.replace('_', ' ')} {value if isinstance(value, str) else number(value)} {unit}".strip()


def _sizes(layout: Layout) -> dict[str, list[str]]:
    """What the layout says of each member, for a check that does not list its own inputs."""
    sizes = {
        f.id: [f"{np.ptp(f.x):.0f} × {np.ptp(f.girth):.0f} mm between centres"]
        for f in layout.fields
    }
    for member in layout.stiffeners:
        if spacing := spacing_of(layout, layout[member.group]):
            sizes[member.id] = [f"spaced {spacing:.0f} mm"]
    return sizes


def _listed(members: Sequence[str]) -> str:
    """``bottom/frame/1`` to ``bottom/frame/4`` as "frame 1–4". The group's heading has the rest of the name."""
    names = [re.fullmatch(r"(?:[^/]*/)?(.*?)(?:/(\d+))?", member, re.DOTALL) for member in members]
    texts = []
    for stem, alike in groupby((name for name in names if name), key=lambda name: name[1]):
        numbers = sorted({int(name[2]) for name in alike if name[2]})
        runs = [
            [n for _, n in run]
            for _, run in groupby(enumerate(numbers), key=lambda pair: pair[1] - pair[0])
        ]
        spans = [f"{run[0]}–{run[-1]}" if len(run) > 1 else f"{run[0]}" for run in runs]
        if len(spans) > 6:
            stem, spans = f"{len(numbers)} of {stem}", [f"{numbers[0]}–{numbers[-1]}"]
        texts.append(f"{stem} {', '.join(spans)}".strip())
    return "; ".join(texts)


def layups(designs: Sequence[Design]) -> list[tuple[str, list[Layup | None]]]:
    """The lay-up of each group that has one, in each design."""
    stacks: list[dict[str, Any]] = []
    for design in designs:
        scantlings = {
            g.id: g.scantling
            for g in (design.case.layout.groups if design.case else ())
            if g.present
        }
        crowns = {f"{group}, crown": getattr(of, "crown", None) for group, of in scantlings.items()}
        stacks.append(
            {group: getattr(of, "layup", of) for group, of in scantlings.items()} | crowns
        )
    names = [name for group in tables.group_order(designs) for name in (group, f"{group}, crown")]
    rows = [
        (name, [s[name] if isinstance(s.get(name), Layup) else None for s in stacks])
        for name in names
    ]
    return [(name, row) for name, row in rows if any(row)]


def rounds(record: Record) -> list[tuple[str, list[dict[str, Any]]]]:
    """The two stories of a run, each round with the finding that it answers."""
    steps = record.summary.get("rounds", ())
    mending = [step for stage in ("current", "mend") for step in steps if step["stage"] == stage]
    optimising = sorted(
        (step for step in steps if step not in mending), key=lambda step: step["stage"] != "rules"
    )
    stories = {
        "From the rules' optimum to the final design": optimising,
        "From the current design to the mended one": mending,
    }
    return [(title, list(_told(story))) for title, story in stories.items() if story]


def _told(story: Sequence[Mapping[str, Any]]) -> Iterator[dict[str, Any]]:
    """A round starts from the latest earlier one whose scantlings it names as those before."""
    earlier: list[tuple[Mapping[str, Any], dict[str, str]]] = []
    for step in story:
        changes = step["changes"].items()
        starts = (
            pair
            for pair in reversed(earlier)
            if all(pair[1].get(g, old) == old for g, (old, _) in changes)
        )
        before, state = next(starts, earlier[-1] if earlier else (None, {}))
        for _, known in earlier:
            known |= {
                group: old
                for group, (old, _) in changes
                if group not in known and group not in state
            }
        earlier.append((step, state | {group: new for group, (_, new) in changes}))
        yield dict(step) | {"why": _why(step, before), "outcome": _outcome(step)}


def _outcome(step: Mapping[str, Any]) -> str:
    word = {True: "passes", False: "FAILS", None: "estimated"}[step["passed"]]
    used = np.inf if step["utilisation"] is None else step["utilisation"]
    return f"{word} at {max(used, 1.001) if step['passed'] is False else used:.3f} ({step['governing']})"


def _why(step: Mapping[str, Any], before: Mapping[str, Any] | None) -> str:
    if not step["changes"]:
        return ""
    if before is None:
        return "The best that the rules allow, set against the current design."
    used = np.inf if before["utilisation"] is None else before["utilisation"]
    finding = f"{before['governing']}, utilisation {used:.3f}"
    gain = before["mass_kg"] - step["mass_kg"]
    if "layout" in step["summary"] and step["stage"] == "search":
        return f"Other numbers of stiffeners were tried; these {'save' if gain >= 0 else 'add'} {abs(gain):.1f} kg."
    if used > 1:
        return f"To cure what round {before['number']} found: {finding}."
    aim = (
        "To shed the slack that round {} left."
        if gain > 0
        else "To adjust the margins that round {} left."
    )
    return aim.format(before["number"])


def load_rows(design: Design) -> tuple[Rows, Rows]:
    """Loads against reactions: the first load case and those that deflect most, and then the rest."""
    cases = list((design.analysis or {})["load_cases"])
    if len(cases) > _LOAD_CASES:
        cases[1:] = sorted(cases[1:], key=lambda case: -case["max_deflection_mm"])

    def forces(values: Iterable[float]) -> str:
        return ", ".join(f"{round(value / 1e3, 1) + 0:.1f}" for value in values)

    heading = [
        "Load case",
        "Applied x, y, z, kN",
        "Reactions x, y, z, kN",
        "Imbalance, N",
        "Deflection, mm",
    ]
    rows = [
        [
            case["name"],
            forces(case["applied_n"]),
            forces(case["reaction_n"]),
            f"{np.linalg.norm(np.add(case['applied_n'], case['reaction_n'])):.0e}",
            f"{case['max_deflection_mm']:.1f}",
        ]
        for case in cases
    ]
    return [heading, *rows[:_LOAD_CASES]], [heading, *rows[_LOAD_CASES:]]


def mesh_rows(designs: Sequence[Design]) -> Rows:
    rows = [
        [
            "Design",
            "Element, mm",
            "Unknowns",
            "Deflection, mm",
            "Utilisation",
            "Force error",
            "Mass error",
        ]
    ]

    def changed(
        mesh: Mapping[str, Any], before: Mapping[str, Any] | None, key: str, form: str
    ) -> str:
        if mesh[key] is None:
            return "inf"
        return format(mesh[key], form) + (
            f" ({mesh[key] / before[key] - 1:+.1%})" if before and before[key] else ""
        )

    for design in designs:
        meshes = design.analysis["meshes"] if design.analysis else []
        for before, mesh in zip([None, *meshes], meshes, strict=False):
            rows.append(
                [
                    "" if before else design.title,
                    f"{mesh['element_size_mm']:g}",
                    f"{mesh['unknowns']:,}",
                    changed(mesh, before, "max_deflection_mm", ".1f"),
                    changed(mesh, before, "utilisation", ".3f")
                    + ("" if mesh["passed"] else " FAILS"),
                    f"{mesh['equilibrium_error']:.0e}",
                    f"{mesh['mass_error']:.0e}",
                ]
            )
    return rows
