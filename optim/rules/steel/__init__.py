"""The rule sets for steel ships, by the code that names them in a case file."""

from importlib import import_module
from typing import TYPE_CHECKING

from hullproof.cases.case import Case
from hullproof.cases.errors import blame

if TYPE_CHECKING:
    from hullproof.optim.rules.steel.base import ShipRules

SHIP_RULE_SETS = {
    "abs-1983": "abs_1983",
    "gl-fishing": "gl_fishing",
    "bv-nr467": "bv_nr467",
}  # code: module


def is_ship(case: Case) -> bool:
    return str(case.file.rules.get("code")) in SHIP_RULE_SETS


def ship_rules(case: Case) -> "ShipRules":
    """The case's rule set, once it has accepted the vessel, the options, the roles and the structure."""
    with blame(case.source):
        rules: ShipRules = import_module(
            f"{__name__}.{SHIP_RULE_SETS[case.file.rules['code']]}"
        ).Rules(case)
    return rules
