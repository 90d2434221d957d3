"""The rule sets, by the code that names them in a case file."""

from collections.abc import Callable, Mapping
from typing import Any

from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError, blame, suggestion
from hullproof.cases.ship.scope import refuse_ship_keys
from hullproof.optim.rules import iso12215
from hullproof.optim.rules.base import RuleSet

RULE_SETS: dict[str, Callable[[Case], RuleSet]] = {iso12215.CODE: iso12215.Iso12215.for_case}


def require_known_code(rules: Mapping[str, Any]) -> str:
    if "code" not in rules:
        raise CaseError(f"rules.code: this key is required; {suggestion('', RULE_SETS)}")
    code = str(rules["code"])
    if code not in RULE_SETS:
        raise CaseError(f"rules.code: unknown rule set '{code}'; {suggestion(code, RULE_SETS)}")
    return code


def rules_for(case: Case) -> RuleSet:
    """The case's rule set, once it has accepted the vessel, the options and the roles."""
    with blame(case.source):
        code = require_known_code(case.file.rules)
        refuse_ship_keys(case, code)
        return RULE_SETS[code](case)
