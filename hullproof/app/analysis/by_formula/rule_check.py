"""The jobs on a ship that need the rules alone."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from hullproof.app.results.verdicts import DISCLAIMER, Optimum, RuleResult
from hullproof.cases.case import Case
from hullproof.cases.checks import Check
from hullproof.cases.errors import blame
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.quantities import centre_of_gravity
from hullproof.optim.rules.steel import ship_rules
from hullproof.optim.rules.steel.base import SteelRules
from hullproof.optim.rules.steel.checks import ship_checks
from hullproof.optim.search.blocks.search import gravity_range, measures
from hullproof.optim.search.optimum import ShipOptimum, ship_optimum
from hullproof.optim.space.blocks import ShipSpace


def check_ship(case: Case) -> RuleResult:
    rules = ship_rules(case)
    with blame(case.source):
        checks = ship_checks(rules, case.layout)
    return RuleResult(
        case=case,
        checks=checks,
        warnings=(*case.warnings, *rules.warnings(case.layout)),
        assumptions=(*rules.notes(), DISCLAIMER),
        not_checked=(
            "how the members act together: the rules take one at a time, so verify the design too",
            "coamings, what they and the feet of pillars hand on, and welds and end connections",
            *["the case's own [[loads]], which only the analysis applies"] * bool(case.file.loads),
        ),
    )


def judged(rules: SteelRules, layout: Layout, *, limit_gravity: bool = True) -> RuleResult:
    """The checks of a search's design, as it would be read from its file, and of the limit on its centre of gravity."""
    result, shift = (
        check_ship(rules.case.with_layout(layout)),
        rules.case.file.optimize.centre_of_gravity_shift_mm,
    )
    if shift is None or not limit_gravity:
        return result
    (low, high), height = gravity_range(rules), centre_of_gravity(layout)
    keel = min(z for panel in layout.section.panels for _, z in panel.points)
    pairs = {"highest": (height - keel, high - keel), "lowest": (low - keel, height - keel)}
    limits = [
        Check(
            member="module",
            kind="centre-of-gravity",
            what=f"{name} centre of gravity",
            required=a,
            actual=b,
            unit="mm",
            clause="optimize.centre_of_gravity_shift_mm",
        )
        for name, (a, b) in pairs.items()
        if a > 0 and b < 1e8
    ]
    return replace(result, checks=(*result.checks, *limits))


def front_entries(rules: SteelRules, found: ShipOptimum) -> tuple[dict[str, Any], ...]:
    return tuple(
        dict(zip(("mass_kg", "cost"), measures(rules, layout).tolist(), strict=True))
        | {"chosen": layout is found.layout, "case": rules.case.with_layout(layout).to_toml()}
        for layout in found.front
    )


def inadequate(space: ShipSpace, result: RuleResult) -> Iterator[str]:
    """Why a search's design fails the rules, where the stock is to blame; and where it is outside the file's ranges."""
    yield from space.strayed(result.case.layout)
    layout, failing = (
        result.case.layout,
        {check.member: check for check in result.checks if not check.passed},
    )
    stock = "optimize.catalogue" if space.settings.catalogue else "the built-in catalogue"
    for group in dict.fromkeys(
        member.group for member in layout.stiffeners if member.id in failing
    ):
        reason = "it is fixed" if layout[group].fixed else f"no profile in {stock} is adequate"
        yield f"{group} cannot be made to pass: {reason}. The nearest is {layout[group].scantling}."
    for panel in dict.fromkeys(field.panel for field in layout.fields if field.id in failing):
        reason = (
            "it is fixed"
            if layout[f"{panel}/plating"].fixed
            else "no plate in optimize.plates_mm is adequate"
        )
        yield f"{panel}/plating cannot be made to pass: {reason}."


def optimize_ship(case: Case, seed: int) -> Optimum:
    rules, space = ship_rules(case), ShipSpace(case)
    with blame(case.source):
        found = ship_optimum(space, rules, seed)
    result = judged(rules, found.layout)
    result = replace(result, warnings=(*result.warnings, *inadequate(space, result)))
    return Optimum(**vars(result), front=front_entries(rules, found))
