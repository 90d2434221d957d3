"""Checks as a result lists them: as JSON, and with the worst of each kind first."""

from collections.abc import Iterable
from typing import Any

from hullproof.app.results.member_ids import without_number
from hullproof.app.results.workings import working_keys
from hullproof.cases.checks import Check


def check_dict(check: Check) -> dict[str, Any]:
    """Return a check as JSON, without the attributes that it leaves unset."""
    entry = {}
    for name, value in vars(check).items():
        is_set = value is not None and value is not False
        if is_set and name not in ("criterion_id", "working"):
            entry[name] = value
    if check.inputs:
        entry["inputs"] = dict(check.inputs)
    if check.working:
        entry |= working_keys(check.working)
    entry["utilisation"] = check.utilisation
    return entry


def worst_first(checks: Iterable[Check]) -> list[Check]:
    return sorted(checks, key=lambda check: -check.utilisation)


def worst_of_each_kind(checks: Iterable[Check]) -> list[Check]:
    """Return the worst check of each kind among members that differ only in their number.

    The worst comes first. The rules' checks and the analysis's are kept apart.
    """
    worst: dict[tuple[str, str, str, bool], Check] = {}
    for check in worst_first(checks):
        by_the_rules = check.load_case is None
        kind = (without_number(check.member), check.kind, check.clause, by_the_rules)
        worst.setdefault(kind, check)
    return list(worst.values())


def blockers(checks: Iterable[Check]) -> list[Check]:
    """Return the worst failure of each kind."""
    return [check for check in worst_of_each_kind(checks) if not check.passed]
