"""The registry of rule sets, by the code that names each in a case file."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

from hullproof.cases.basis import Basis
from hullproof.cases.case import Case
from hullproof.cases.equipment.craft import Craft
from hullproof.cases.errors import CaseError, blame, suggestion
from hullproof.cases.files.schema import CaseFile
from hullproof.cases.hull.layout import Layout
from hullproof.cases.settings import as_verified
from hullproof.cases.tables import validate
from hullproof.optim.rules.accepted import Accepts, refuse_unaccepted, require_acted_on
from hullproof.optim.rules.base import RuleSet

# A class, or its module and name, so that only the rule set in use is loaded.
RULE_SETS: dict[str, type[RuleSet] | str] = {
    "iso-12215-5:2008": "hullproof.optim.rules.iso12215:Iso12215",
    "abs-1983": "hullproof.optim.rules.steel.abs_1983:Abs1983",
    "gl-fishing": "hullproof.optim.rules.steel.gl_fishing:GlFishing",
    "bv-nr467": "hullproof.optim.rules.steel.bv_nr467:BvNr467",
    "kr-small-ships:2025": "hullproof.optim.rules.kr_ships.rule_set:KrSmallShips",
    "kr-high-speed:2025": "hullproof.optim.rules.kr_high_speed:KrHighSpeed",
}
FOR_NEW_STEEL_SHIPS = "kr-small-ships:2025"  # the one of the steel rules that is in force


def require_known_code(rules: Mapping[str, Any]) -> str:
    """Return the code in a raw [rules] table, if it is in the registry."""
    if "code" not in rules:
        raise CaseError(f"rules.code: this key is required; {suggestion('', RULE_SETS)}")
    code = str(rules["code"])
    if code not in RULE_SETS:
        raise CaseError(f"rules.code: unknown rule set '{code}'; {suggestion(code, RULE_SETS)}")
    return code


def rule_set(code: str) -> type[RuleSet]:
    """Return the class that a known code names."""
    entry = RULE_SETS[code]
    if not isinstance(entry, str):
        return entry
    module, _, name = entry.partition(":")
    return getattr(import_module(module), name)


def _all_accepted() -> dict[str, Accepts]:
    return {code: rule_set(code).accepts for code in RULE_SETS}


def screen_tables(data: Mapping[str, Any]) -> None:
    """Refuse raw tables for the faults whose cause would be missed once they are read as a case.

    A file for a rule set that is not known would be refused key by key. A bulkhead's `plating`
    would be read as a lay-up, even under a rule set that takes none.
    """
    rules = data.get("rules")
    if not isinstance(rules, dict) or "code" not in rules:
        return
    code = require_known_code(rules)
    bulkheads = data.get("bulkheads")
    if isinstance(bulkheads, dict) and "plating" in bulkheads:
        key = "bulkheads.plating"
        require_acted_on(key, key, code, rule_set(code).accepts, _all_accepted)


def craft_of(file: CaseFile) -> Craft:
    """Return what the file's rule set knows of its vessel."""
    return rule_set(require_known_code(file.rules)).craft(file)


def _validated(case: Case) -> str:
    """Return its rule set's code. A file for another rule set shows it first in these tables."""
    code = require_known_code(case.file.rules)
    validate(rule_set(code).options_table, case.file.rules, "rules")
    validate(rule_set(code).vessel_table, case.file.vessel, "vessel")
    return code


def rules_for(case: Case) -> RuleSet:
    """Return the case's rule set, once it has accepted the keys, the vessel and the structure.

    That of a whole hull is of its compartment amidships, once every compartment is accepted.
    """
    if case.is_hull:
        with blame(case.source):
            _validated(case)
            case.flotation.require_afloat()
        every = [rules_for(part) for part in case.compartments]
        return min(every, key=lambda rules: abs(rules.case.layout.compartment.from_amidships))
    with blame(case.source):
        code = _validated(case)
        kind = rule_set(code)
        refuse_unaccepted(case, code, kind.accepts_for(case), _all_accepted)
        return kind(case)


def basis_of(rules: RuleSet, layout: Layout) -> Basis:
    """Return the basis on which a design is analysed: the rule set's, under the case's settings."""
    basis = rules.basis(layout)
    if rules.case.whole:
        from hullproof.optim.rules.afloat import afloat_basis  # it loads scipy

        basis = afloat_basis(basis, rules.case, rules_for)
    return as_verified(basis, rules.case, layout, rules.accepts.ends[0])
