"""The rule sets, by the code that names them in a case file."""

from collections.abc import Callable, Mapping
from typing import Any

from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError, blame, suggestion
from hullproof.cases.files.ship_scope import refuse_ship_keys
from hullproof.optim.rules import iso12215
from hullproof.optim.rules.base import RuleSet
from hullproof.optim.rules.steel import SHIP_RULE_SETS

RULE_SETS: dict[str, Callable[[Case], RuleSet]] = {iso12215.CODE: iso12215.Iso12215.for_case}


def require_known_code(rules: Mapping[str, Any]) -> str:
    known = [*RULE_SETS, *SHIP_RULE_SETS]
    if "code" not in rules:
        raise CaseError(f"rules.code: this key is required; {suggestion('', known)}")
    code = str(rules["code"])
    if code not in known:
        raise CaseError(f"rules.code: unknown rule set '{code}'; {suggestion(code, known)}")
    return code


def rules_for(case: Case) -> RuleSet:
    """The small craft's rule set, once it has accepted the vessel, the options and the roles."""
    with blame(case.source):
        code = require_known_code(case.file.rules)
        if code not in RULE_SETS:
            raise CaseError(
                f"rules.code: this job is for small craft, and {code} is a rule for steel ships"
            )
        refuse_ship_keys(case, code)
        return RULE_SETS[code](case)
