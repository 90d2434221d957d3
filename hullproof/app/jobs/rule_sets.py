"""Checking one design under rule sets other than its case's own."""

import re
import tomllib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from hullproof.app.analysis.rule_check import check
from hullproof.app.results.rule_sets import RulesComparison, UnderRules
from hullproof.cases.case import Case, case_from
from hullproof.cases.errors import CaseError, require_known
from hullproof.cases.tables import validate
from hullproof.optim.rules import RULE_SETS, craft_of, rule_set, screen_tables

_REQUIRED = re.compile(r"(\S+): this key is required")


def check_rules(case: Case, codes: Iterable[str]) -> RulesComparison:
    """Return the rule checks of the design in the case, under each of these rule sets.

    A rule set is given those keys of [vessel] and [rules] that it knows. If it cannot judge the
    design, its entry says why, and which keys it needs.

    Example:
        >>> import hullproof
        >>> case = hullproof.load_case("tour-boat")
        >>> both = hullproof.check_rules(case, ["abs-1983", "kr-small-ships:2025"])
        >>> both.rule_sets["kr-small-ships:2025"].result.governing.clause
        'KR 2025 Part 10, 8/401'
    """
    chosen = list(dict.fromkeys([codes] if isinstance(codes, str) else codes))
    if not chosen:
        raise CaseError(f"--rules: name at least one rule set; choose from {', '.join(RULE_SETS)}")
    for code in chosen:
        require_known(code, RULE_SETS, "--rules", "rule set")
    return RulesComparison(case=case, rule_sets={code: _under(case, code) for code in chosen})


def _under(case: Case, code: str) -> UnderRules:
    """Return what one rule set makes of the case's design."""
    data = tomllib.loads(case.to_toml())
    data["rules"]["code"] = code
    kind = rule_set(code)
    set_aside: list[str] = []
    faults: list[str] = []
    for table, model in (("vessel", kind.vessel_table), ("rules", kind.options_table)):
        set_aside += [f"{table}.{key}" for key in data[table] if key not in model.model_fields]
        data[table] = {key: data[table][key] for key in data[table] if key in model.model_fields}
        with _noting(faults, case.source):
            validate(model, data[table], table)
    result = None
    if not faults:
        with _noting(faults, case.source):
            screen_tables(data)
            other = case_from(data, case.source, case.path, craft_of)
            result = check(replace(other, stock_warnings=case.stock_warnings))
    refusal = "\n".join(faults)
    needs = tuple(_REQUIRED.findall(refusal))
    return UnderRules(result=result, refusal=refusal, needs=needs, set_aside=tuple(set_aside))


@contextmanager
def _noting(faults: list[str], source: str) -> Iterator[None]:
    """Add the lines of any refusal that is raised inside, without the file's name."""
    try:
        yield
    except CaseError as error:
        faults += [line.removeprefix(f"{source}: ") for line in str(error).splitlines()]
