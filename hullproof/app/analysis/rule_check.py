"""The jobs that need the rules alone. They load neither the mesher nor the solver."""

from collections.abc import Iterable
from os import PathLike

from hullproof.app.results.verdicts import DISCLAIMER, Optimum, RuleResult
from hullproof.cases.case import Case, case_from
from hullproof.cases.errors import blame
from hullproof.cases.files.reading import read_tables
from hullproof.cases.hull.layout import Layout
from hullproof.optim.rules import require_known_code, rules_for
from hullproof.optim.rules.base import RuleSet
from hullproof.optim.rules.checking import rule_checks
from hullproof.optim.rules.steel import is_ship, ship_rules
from hullproof.optim.search.tables.rule_optimum import nearest_miss, rule_optimum
from hullproof.optim.space.catalogue import self_contained
from hullproof.optim.space.space import Space, design_space


def load_case(source: str | PathLike[str], settings: Iterable[str] = ()) -> Case:
    """Read a case file or a built-in case, and validate it after applying ``key.path=value`` settings."""
    data, path = read_tables(source, settings)
    with blame(str(source)):
        # A file for a rule set that is not known would otherwise be refused key by key.
        if isinstance(data.get("rules"), dict) and "code" in data["rules"]:
            require_known_code(data["rules"])
    case = case_from(data, str(source), path)
    (ship_rules if is_ship(case) else rules_for)(case)
    with blame(case.source):
        return self_contained(case)


def check(case: Case) -> RuleResult:
    """The rule checks of the design in the case."""
    if is_ship(case):
        from hullproof.app.analysis.by_formula.rule_check import check_ship

        return check_ship(case)
    rules = rules_for(case)
    return RuleResult(
        case=case,
        checks=rule_checks(rules, case.layout),
        warnings=(*case.warnings, *rules.warnings(case.layout)),
        assumptions=(*rules.notes(), DISCLAIMER),
        not_checked=(
            "how the members act together: the rules take one at a time, so verify the design too",
        ),
    )


def rule_optimum_of(space: Space, rules: RuleSet) -> Layout:
    return rule_optimum(space, rules) or nearest_miss(space, rules)


def optimize(case: Case, *, seed: int = 0) -> Optimum:
    """The best design that the rules allow; its `case` can be written out. No analysis is made.

    `seed` matters only to the search for a front of mass against cost.
    """
    if is_ship(case):
        from hullproof.app.analysis.by_formula.rule_check import optimize_ship

        return optimize_ship(case, seed)
    rules = rules_for(case)
    return Optimum(
        **vars(check(case.with_layout(rule_optimum_of(design_space(case, rules), rules))))
    )
