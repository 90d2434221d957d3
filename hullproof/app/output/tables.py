"""Results as rows of text, shared by the terminal and the report so that both read the same."""

import re
from collections.abc import Iterable, Sequence

from hullproof.app.results.records import Design, Record
from hullproof.app.results.verdicts import describe
from hullproof.cases.checks import Check, governing
from hullproof.cases.hull.layout import Layout

Rows = list[list[str]]

_KINDS = {
    "buckling": ("buckling", "buckl"),
    "modulus": ("section modulus", "modulus"),
    "inertia": ("inertia", "inertia"),
    "shear": ("shear", "shear"),
    "stress": ("stress", "stress"),
    "thickness": ("thickness", "thick"),
    "von-mises": ("von Mises stress", "mises|stress"),
}
_KIND_ORDER = {"plating": -4, "strip": -3, "frames": -2, "longitudinals": -1}


def number(value: float) -> str:
    return (
        f"{value:.0f}"
        if 1e3 <= abs(value) < 1e6
        else re.sub(r"e\+0?", "e", f"{value:.{3 if abs(value) >= 1e6 else 4}g}")
    )


def used(check: Check) -> str:
    """Three decimals, and never 1.000 for a check that fails."""
    return f"{check.utilisation if check.passed else max(check.utilisation, 1.001):.3f}"


def worded(check: Check) -> str:
    """What is checked, with its kind in front unless its own words give that."""
    label, signs = _KINDS.get(check.kind, ("", ""))
    return check.what if re.search(signs, check.what.lower()) else f"{label}, {check.what}"


def rated(check: Check) -> str:
    return used(check) + ("" if check.passed else " FAILS")


def verdict(design: Design) -> str:
    return design.verdict.replace("fails", "FAILS", 1)


def caption(design: Design) -> str:
    return (
        design.title
        if design.is_deck
        else f"{design.title}: {design.mass:.1f} kg, {verdict(design)}"
    )


def place(check: Check) -> str:
    if check.at_mm is None:
        return ""
    return "x {:.0f}, y {:.0f}, z {:.0f} mm".format(*check.at_mm) + (
        " (area mean at a hard spot)" * check.area_averaged
    )


def source(check: Check) -> str:
    return "rule" if check.load_case is None else "analysis"


def amounts(check: Check) -> str:
    return f"{number(check.required)} against {number(check.actual)} {check.unit}".strip()


def headline(check: Check) -> str:
    where = check.clause if check.load_case is None else f"{place(check)}; {check.load_case}"
    return f"{check.member}: {worded(check)}, {amounts(check)}, utilisation {used(check)} ({where})"


def member_lines(design: Design, member: str, most: int) -> list[str]:
    """A member's name, its scantling, and its worst checks."""
    group, checks = design.group_of(member), design.checks_by_member.get(member, [])
    lines = [
        member,
        *([f"{group}: {design.members[group]['scantling']}"] if group in design.members else []),
    ]
    lines += [
        f"{rated(check)}  {worded(check)}, {amounts(check)} ({source(check)})"
        for check in checks[:most]
    ]
    return lines + [f"and {len(checks) - most} lesser checks"] * (len(checks) > most)


def check_rows(checks: Iterable[Check], *, analysis: bool) -> Rows:
    """A heading and a row for each check."""
    rows = [
        [
            "Member",
            "Check",
            *(("Acting", "Limit") if analysis else ("Required", "Actual")),
            "Unit",
            "Utilisation",
            "",
        ]
    ]
    rows[0] += ["Place", "Load case"] if analysis else ["kPa", "Clause"]
    for check in checks:
        pressure = "" if check.pressure_kpa is None else f"{check.pressure_kpa:.1f}"
        # For a buckling factor and a frequency the limit is a minimum, so it is what is required.
        pair = (
            (check.actual, check.required)
            if analysis and check.kind in ("buckling", "frequency") and check.unit in ("", "Hz")
            else (check.required, check.actual)
        )
        rows.append(
            [
                check.member,
                worded(check),
                *map(number, pair),
                check.unit,
                used(check),
                "" if check.passed else "FAILS",
            ]
        )
        rows[-1] += [place(check), str(check.load_case)] if analysis else [pressure, check.clause]
    return rows


def _in_order(names: Iterable[str]) -> list[str]:
    groups = list(dict.fromkeys(names))
    owners = list(dict.fromkeys(group.split("/")[0] for group in groups))
    return sorted(
        groups, key=lambda g: (owners.index(g.split("/")[0]), _KIND_ORDER.get(g.split("/")[1], 0))
    )


def group_order(designs: Sequence[Design]) -> list[str]:
    """Each group that any of the designs has, panel by panel."""
    return _in_order(group for design in designs for group in design.members)


def scantling_rows(layout: Layout) -> Rows:
    return [
        [name, describe(layout[name])]
        for name in _in_order(group.id for group in layout.groups if group.present)
    ]


def member_rows(designs: Sequence[Design]) -> Rows:
    """Each group, and its scantling in each design."""
    return [
        [g, *(d.members.get(g, {}).get("scantling", "-") for d in designs)]
        for g in group_order(designs)
    ]


def figure_rows(designs: Sequence[Design]) -> Rows:
    """A heading, then verdicts, masses, costs and what governs, one column a design. An empty row is left out."""

    def row(title: str, form: str, values: Iterable[float | None], missing: str = "-") -> list[str]:
        return [title, *(missing if value is None else format(value, form) for value in values)]

    worst, stresses = (
        [governing(d.checks) for d in designs],
        [design.governing_stress for design in designs],
    )
    masses = [design.get("mass_kg") for design in designs]
    parts = dict.fromkeys(
        part for table in masses for part, mass in table.items() if part != "total" and mass
    )
    currency = ", ".join(
        dict.fromkeys(design.currency for design in designs if design.cost is not None)
    )
    factors = [design.get("buckling_factor") for design in designs]
    rows = [
        ["Verdict", *map(verdict, designs)],
        row("Mass, kg", ".1f", (design.mass for design in designs)),
        *(row(f"  {part}", ".1f", (table.get(part, 0.0) for table in masses)) for part in parts),
        row(f"Cost, {currency}".rstrip(", "), ",.0f", (design.cost for design in designs)),
        row("Deflection, mm", ".1f", (design.get("max_deflection_mm") for design in designs)),
        [
            "Governing stress, MPa",
            *(f"{number(c.required)} (limit {number(c.actual)})" if c else "-" for c in stresses),
        ],
        row(
            "Buckling factor",
            ".2f",
            factors,
            "none" if all(design.analysis for design in designs) else "-",
        ),
        row("Frequency (dry), Hz", ".1f", (design.get("dry_frequency_hz") for design in designs)),
        [
            "Utilisation, rules",
            *(used(governing(d.rule_checks)) if d.rule_checks else "-" for d in designs),
        ],
        [
            "Utilisation, analysis",
            *(used(governing(d.analysis_checks)) if d.analysis_checks else "-" for d in designs),
        ],
        ["Governing check", *(f"{worded(check)} ({source(check)})" for check in worst)],
        ["Its place", *(f"{check.member} {place(check)}".strip() for check in worst)],
    ]
    return [
        ["", *(design.title for design in designs)],
        *(row for row in rows if set(row[1:]) != {"-"}),
    ]


def summary(record: Record) -> list[str]:
    """The outcome in a few sentences, the verdict first."""
    lines = _run_summary(record) if record.is_run else _plain_summary(record.pair)
    first, last = (design.get("warnings", ()) for design in (record.pair[0], record.last))
    lines += [*record.summary.get("notes", ()), *(f"Warning: {warning}" for warning in last)]
    return lines + [
        f"Warning ({record.pair[0].title}): {warning}" for warning in first if warning not in last
    ]


def _run_summary(record: Record) -> list[str]:
    """The cost of mending and the gain from optimising stand apart."""
    (current, final), mended = record.pair, record.designs.get("mended")
    mending, saving = record.summary["mending_kg"], record.summary["saving_kg"]
    if final.passed:
        lines = [
            f"The final design {final.verdict}: {final.mass:.1f} kg, by the rules and by analysis on two meshes."
        ]
    else:
        lines = [
            f"No design was found that passes. The nearest, of {final.mass:.1f} kg, {final.verdict}."
        ]
    lines.append(f"The current design, of {current.mass:.1f} kg, {current.verdict}.")
    if mended and mending is not None:
        lines.append(f"Mending it, with its members only enlarged, costs {mending:.1f} kg.")
    if saving is not None and mending is not None:
        base, verb = mended or current, "saves" if saving >= 0 else "adds"
        share, against = abs(saving) / base.mass, f"against the {base.title.lower()} design."
        lines.append(f"Optimising {verb} {abs(saving):.1f} kg ({100 * share:.1f} %) {against}")
        lines += [f"It costs {change} than that design." for change in _cost_change(base, final)]
    return lines


def _plain_summary(designs: Sequence[Design]) -> list[str]:
    lines = [
        f"{design.title} design {design.verdict}: {design.mass:.1f} kg." for design in designs[:1]
    ]
    if len(designs) == 1:
        return lines
    (a, b), change = designs, designs[1].mass - designs[0].mass
    lines = [f"{design.title} {design.verdict}: {design.mass:.1f} kg." for design in (b, a)]
    weight = f"{abs(change):.1f} kg ({100 * abs(change) / a.mass:.1f} %) {'heavier' if change > 0 else 'lighter'} than"
    lines.append(f"B is {weight if abs(change) >= 0.05 else 'as heavy as'} A.")
    lines += [f"B costs {difference} than A." for difference in _cost_change(a, b)]
    if a.case and b.case:
        differences = {
            "vessel data": (a.case.file.vessel, b.case.file.vessel),
            "rules": (a.case.file.rules, b.case.file.rules),
            "section": (a.case.layout.section, b.case.layout.section),
            "length": (a.case.layout.length, b.case.layout.length),
            "loads": (a.case.file.loads, b.case.file.loads),
            "settings for the analysis": (a.case.file.verify, b.case.file.verify),
        }
        if unlike := [name for name, (one, other) in differences.items() if one != other]:
            lines.append(
                f"This is not like for like: the two also differ in their {', '.join(unlike)}."
            )
    return lines


def _cost_change(before: Design, after: Design) -> list[str]:
    if not before.cost or after.cost in (None, before.cost) or before.currency != after.currency:
        return []
    change = (after.cost or 0) - before.cost
    amount = f"{abs(change):,.0f} {after.currency}".strip()
    return [
        f"{amount} ({100 * abs(change) / before.cost:.1f} %) {'more' if change > 0 else 'less'}"
    ]
