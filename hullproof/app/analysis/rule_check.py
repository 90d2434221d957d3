"""The jobs that need the rules alone. They load neither the mesher nor the solver."""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from os import PathLike
from typing import Any

from hullproof.app.analysis.shortcomings import shortcomings
from hullproof.app.results.hulls import joined_rules
from hullproof.app.results.verdicts import DISCLAIMER, Optimum, RuleResult
from hullproof.cases.case import Case, case_from
from hullproof.cases.checks import Check
from hullproof.cases.errors import blame
from hullproof.cases.files.reading import read_tables
from hullproof.cases.hull.bulkhead_outlines import unreached_panels
from hullproof.cases.hull.ends import doubtful_ends, moved_ends, unchecked_ends
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.quantities import centre_of_gravity
from hullproof.optim.building.constraints import written_checks
from hullproof.optim.building.terms import whole_of
from hullproof.optim.rules import craft_of, rules_for, screen_tables
from hullproof.optim.rules.checking import rule_checks
from hullproof.optim.search.hulls.by_rules import optimum_of
from hullproof.optim.search.optimum import RuleOptimum
from hullproof.optim.search.problem import SearchProblem
from hullproof.optim.space.catalogue import self_contained
from hullproof.optim.space.objective import gravity_range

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
    return _bound(check_unbound(case))


def _bound(result: RuleResult) -> RuleResult:
    unmet = (check for check in result.build if not check.passed)
    return replace(result, checks=(*result.checks, *unmet))


def check_unbound(case: Case) -> RuleResult:
    """Return the same, but a building constraint that is not met does not fail the design."""
    if case.is_hull:
        return rules_of_hull(case, [check_unbound(part) for part in case.compartments])
    rules = rules_for(case)
    with blame(case.source):
        checks = rule_checks(rules, case.layout, worked=True)
    return RuleResult(
        case=case,
        checks=checks,
        build=written_checks(case, checks),
        warnings=(
            *case.warnings,
            *rules.warnings(case.layout),
            *doubtful_ends(case.layout),
            *unreached_panels(case.layout),
        ),
        assumptions=(*rules.notes(), *moved_ends(case.layout), DISCLAIMER),
        not_checked=(
            *rules.not_checked(case.layout),
            *case.outfit.left_to_the_analysis(),
            *unchecked_ends(case.layout),
        ),
    )


def rules_of_hull(case: Case, parts: Sequence[RuleResult]) -> RuleResult:
    """Return `check_unbound` of a hull from its compartments', with what they must share."""
    joined = joined_rules(case, parts)
    return replace(joined, build=(*written_checks(case, ()), *joined.build))


def checked_optimum(case: Case, seed: int, pool: Executor | None = None) -> Optimum:
    """Return the result of `hullproof.optimize`. A hull's compartments are sized in the pool."""
    problem = SearchProblem(case)
    best = optimum_of(problem, seed, pool)
    result = check_design(case, best.layout)
    result = replace(result, warnings=(*result.warnings, *shortcomings(problem, result)))
    return Optimum(**vars(result), front=front_entries(case, best))


def check_design(case: Case, layout: Layout, *, is_bound: bool = True) -> RuleResult:
    """Return the checks of a search's design, as it would be read from its file.

    If it `is_bound`, they include the case's building constraints, and its limits on the centre of
    gravity.
    """
    result = check_unbound(case.with_layout(layout))
    return bound_by(case, result, layout) if is_bound else result


def bound_by(case: Case, result: RuleResult, layout: Layout) -> RuleResult:
    """Return a design's unbound checks, with all else that binds a search of the case."""
    result = _bound(result)
    if case.file.optimize.centre_of_gravity_shift_mm is None or case.whole:
        return result
    return replace(result, checks=(*result.checks, *_gravity_checks(case, layout)))


def _gravity_checks(case: Case, layout: Layout) -> Iterator[Check]:
    """Yield a check for each limit that the case gives, in heights above the section's lowest."""
    keel = min(z for part in layout.modules for _, z in part.section.points.values())
    height = centre_of_gravity(layout) - keel
    low, high = gravity_range(case)
    limits = (("highest", height, high - keel), ("lowest", low - keel, height))
    for name, required, actual in limits:
        if required > 0 and actual < _NO_LIMIT:
            yield Check(
                member=whole_of(layout),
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
