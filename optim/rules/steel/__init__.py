"""The rule sets for steel ships."""

from typing import TYPE_CHECKING, cast

from hullproof.cases.case import Case
from hullproof.optim.rules import require_known_code, rule_set, rules_for

if TYPE_CHECKING:
    from hullproof.optim.rules.steel.base import SteelRules


def is_ship(case: Case) -> bool:
    return rule_set(require_known_code(case.file.rules)).accepts.method == "formula"


def ship_rules(case: Case) -> "SteelRules":
    return cast("SteelRules", rules_for(case))
