"""The jobs that need the rules alone. They load neither the mesher nor the solver."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from os import PathLike
from typing import Any

from hullproof.app.results.check_lists import worst_of_each_kind
from hullproof.app.results.hulls import joined_rules
from hullproof.app.results.verdicts import DISCLAIMER, Optimum, RuleResult
from hullproof.cases.case import Case, case_from
from hullproof.cases.checks import Check
from hullproof.cases.errors import blame
from hullproof.cases.files.reading import read_tables
from hullproof.cases.hull.compartment import MODULE
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import plating_id
from hullproof.cases.hull.quantities import centre_of_gravity
from hullproof.optim.building.constraints import written_checks
from hullproof.optim.building.reserve import with_reserve
from hullproof.optim.rules import craft_of, rules_for, screen_tables
from hullproof.optim.rules.checking import rule_checks
from hullproof.optim.search.optimum import RuleOptimum, optimum
from hullproof.optim.space.catalogue import self_contained
from hullproof.optim.space.objective import gravity_range
from hullproof.optim.space.space import Space, design_space

_NO_LIMIT = 1e8  # mm: a limit on the centre of gravity that lies above this was not given


def load_case(source: str | PathLike[str], settings: Iterable[str] = ()) -> Case:
    """Return the case in a file, or a built-in one, once its rule set has accepted it.

    Args:
        settings: changes that are made before it is validated, each as ``key.path=value``.

    Example:
        >>> import hullproof
        >>> case = hullproof.load_case("launch", ["module.length_mm=3000"])
        >>> case.layout.length
        3000.0
    """
    data, path = read_tables(source, settings)
    with blame(str(source)):
        screen_tables(data)
    case = case_from(data, str(source), path, craft_of)
    rules_for(case)
    with blame(case.source):
        return self_contained(case)


def check(case: Case) -> RuleResult:
    """Return the rule checks of the design in the case.

    Example:
        >>> import hullproof
        >>> result = hullproof.check(hullproof.load_case("launch"))
        >>> result.passed, result.governing.member
        (False, 'keel/girder/1')
    """
    result = check_unbound(case)
    unmet = (check for check in result.build if not check.passed)
    return replace(result, checks=(*result.checks, *unmet))


def check_unbound(case: Case) -> RuleResult:
    """Return the same, but a building constraint that is not met does not fail the design."""
    if case.is_hull:
        return joined_rules(case, [check_unbound(part) for part in case.compartments])
    rules = rules_for(case)
    with blame(case.source):
        checks = rule_checks(rules, case.layout, worked=True)
    return RuleResult(
        case=case,
        checks=checks,
        build=written_checks(case, checks),
        warnings=(*case.warnings, *rules.warnings(case.layout)),
        assumptions=(*rules.notes(), DISCLAIMER),
        not_checked=(*rules.not_checked(case.layout), *case.outfit.left_to_the_analysis()),
    )


def optimize(case: Case, *, seed: int = 0) -> Optimum:
    """Return the best design that the rules allow. No analysis is made.

    Args:
        seed: matters only to the search for a front of mass against cost.

    Example:
        >>> import hullproof
        >>> case = hullproof.load_case("tour-boat", ["optimize.frames={min=3, max=4}"])
        >>> best = hullproof.optimize(case)
        >>> best.passed, best.mass_kg["total"] < hullproof.check(case).mass_kg["total"]
        (True, True)
    """
    rules = with_reserve(rules_for(case))
    space = design_space(case, rules)
    best = optimum(space, rules, seed)
    result = check_design(case, best.layout)
    result = replace(result, warnings=(*result.warnings, *shortcomings(space, result)))
    return Optimum(**vars(result), front=front_entries(case, best))


def check_design(case: Case, layout: Layout, *, is_bound: bool = True) -> RuleResult:
    """Return the checks of a search's design, as it would be read from its file.

    If it `is_bound`, they include the case's building constraints, and its limits on the centre of
    gravity.
    """
    if not is_bound:
        return check_unbound(case.with_layout(layout))
    result = check(case.with_layout(layout))
    if case.file.optimize.centre_of_gravity_shift_mm is None:
        return result
    return replace(result, checks=(*result.checks, *_gravity_checks(case, layout)))


def _gravity_checks(case: Case, layout: Layout) -> Iterator[Check]:
    """Yield a check for each limit that the case gives, in heights above the section's lowest."""
    keel = min(z for _, z in layout.section.points.values())
    height = centre_of_gravity(layout) - keel
    low, high = gravity_range(case)
    limits = (("highest", height, high - keel), ("lowest", low - keel, height))
    for name, required, actual in limits:
        if required > 0 and actual < _NO_LIMIT:
            yield Check(
                member=MODULE,
                kind="centre-of-gravity",
                what=f"{name} centre of gravity",
                required=required,
                actual=actual,
                unit="mm",
                clause="optimize.centre_of_gravity_shift_mm",
            )


def front_entries(case: Case, best: RuleOptimum) -> tuple[dict[str, Any], ...]:
    """Return the points of a front as results give them, each with its case as text."""
    entries = []
    for layout in best.front:
        mass, cost = best.objective.measures(layout).tolist()
        text = case.with_layout(layout).to_toml()
        entries.append(
            {"mass_kg": mass, "cost": cost, "chosen": layout is best.layout, "case": text}
        )
    return tuple(entries)


def shortcomings(space: Space, result: RuleResult) -> list[str]:
    """Return where a search's design is outside the case's spacings, and where stock is to blame.

    Only the search by blocks tries all stock for each member, so only it can blame the stock.
    """
    notes = [] if space.mending else list(space.spacings.strayed(result.case.layout))
    notes += _unmet_constraints(space, result)
    if space.by_blocks:
        notes += _inadequate_stock(result)
    return notes


def _unmet_constraints(space: Space, result: RuleResult) -> Iterator[str]:
    """Yield a note for each building constraint that a search's design breaks, written or not."""
    unmet = [*space.building.unmet(result.case.layout), *(c for c in result.build if not c.passed)]
    for check in worst_of_each_kind(unmet):
        measures = f"{check.required:.4g} against {check.actual:.4g} {check.unit}".rstrip()
        yield (
            f"No design was found that passes and meets {check.clause}. "
            f"This is the nearest: {check.member}, {check.what}, {measures}."
        )


def _inadequate_stock(result: RuleResult) -> Iterator[str]:
    """Yield a note for each set or girder that fails, and then for each panel's plating."""
    layout = result.case.layout
    failing = {check.member for check in result.checks if not check.passed}
    is_listed = result.case.file.optimize.catalogue is not None
    catalogue = "optimize.catalogue" if is_listed else "the built-in catalogue"
    for name in dict.fromkeys(member.group for member in layout.stiffeners if member.id in failing):
        group = layout[name]
        reason = "it is fixed" if group.fixed else f"no profile in {catalogue} is adequate"
        yield f"{name} cannot be made to pass: {reason}. The nearest is {group.scantling}."
    for name in dict.fromkeys(plating_id(f.panel) for f in layout.fields if f.id in failing):
        is_fixed = layout[name].fixed
        reason = "it is fixed" if is_fixed else "no plate in optimize.plates_mm is adequate"
        yield f"{name} cannot be made to pass: {reason}."
