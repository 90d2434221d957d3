"""Checks and designs in words, so that the terminal, the viewer, report and yard read the same."""

import re
from typing import NamedTuple

from hullproof.app.results.designs import Design
from hullproof.app.results.runs import LEAST_FAILURE_SHOWN
from hullproof.cases.checks import Check

# They serve a stress and its limit as they do a size that is asked and the size that is there.
FIGURE_HEADINGS = ("Demand", "Capacity", "Unit", "Utilisation")

_POWERS = {"2": "²", "3": "³", "4": "⁴"}


class _KindWords(NamedTuple):
    label: str
    pattern: str  # which finds that a check's own words give its kind already


_KINDS = {
    "buckling": _KindWords("buckling", "buckl"),
    "modulus": _KindWords("section modulus", "modulus"),
    "inertia": _KindWords("inertia", "inertia"),
    "shear": _KindWords("shear", "shear"),
    "stress": _KindWords("stress", "stress"),
    "thickness": _KindWords("thickness", "thick"),
    "von-mises": _KindWords("von Mises stress", "mises|stress"),
}


def number(value: float) -> str:
    """Return about four figures: whole from a thousand, and as in 1.23e6 from a million."""
    if 1e3 <= abs(value) < 1e6:
        return f"{value:.0f}"
    figures = 3 if abs(value) >= 1e6 else 4
    return re.sub(r"e\+0?", "e", f"{value:.{figures}g}")


def unit(text: str) -> str:
    """Return a check's unit, with the power of a length raised."""
    return re.sub(r"(?<=m)[234]\b", lambda power: _POWERS[power[0]], text)


def utilisation(check: Check) -> str:
    """Return three decimals, and never 1.000 for a check that fails."""
    shown = check.utilisation if check.passed else max(check.utilisation, LEAST_FAILURE_SHOWN)
    return f"{shown:.3f}"


def rating(check: Check) -> str:
    """Return the utilisation, with the word for a failure."""
    return utilisation(check) if check.passed else f"{utilisation(check)} FAILS"


def subject(check: Check) -> str:
    """Return what is checked, with its kind in front unless its own words give that."""
    kind = _KINDS.get(check.kind)
    if kind is None or re.search(kind.pattern, check.what.lower()):
        return check.what
    return f"{kind.label}, {check.what}"


def place(check: Check) -> str:
    """Return where a check was read, or nothing if it has no place."""
    if check.at_mm is None:
        return ""
    point = "x {:.0f}, y {:.0f}, z {:.0f} mm".format(*check.at_mm)
    return f"{point} (area mean at a hard spot)" if check.area_averaged else point


def source(check: Check) -> str:
    return "rule" if check.load_case is None else "analysis"


def amounts(check: Check) -> str:
    return f"{number(check.required)} against {number(check.actual)} {check.unit}".strip()


def origin(check: Check) -> str:
    """Return a rule check's clause, or else the place and the load case."""
    if check.load_case is None:
        return check.clause
    return f"{place(check)}; {check.load_case}".removeprefix("; ")


def headline(check: Check) -> str:
    """Return all of a check in one line."""
    finding = f"{subject(check)}, {amounts(check)}, utilisation {utilisation(check)}"
    return f"{check.member}: {finding} ({origin(check)})"


def extent(design: Design) -> str:
    """Return what a design covers: "module" or "hull"."""
    return "hull" if design.compartments else "module"


def verdict(design: Design) -> str:
    return design.verdict.replace("fails", "FAILS", 1)


def caption(design: Design) -> str:
    """Return a design's title, and unless it is a deck its mass and verdict."""
    if design.is_deck:
        return design.title
    return f"{design.title}: {design.mass:.1f} kg, {verdict(design)}"


def member_lines(design: Design, member: str, most: int) -> list[str]:
    """Return a member's name, its scantling, and as many as `most` of its worst checks."""
    lines = [member]
    group = design.group_of(member)
    if group in design.members:
        lines.append(f"{group}: {design.members[group]['scantling']}")
    checks = design.checks_by_member.get(member, [])
    for check in checks[:most]:
        lines.append(f"{rating(check)}  {subject(check)}, {amounts(check)} ({source(check)})")
    if len(checks) > most:
        lines.append(f"and {len(checks) - most} lesser checks")
    return lines
