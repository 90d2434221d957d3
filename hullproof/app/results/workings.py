"""The working of rule checks as JSON. Each check has its values, and a result the steps once."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from hashlib import blake2b
from math import inf
from typing import Any

from hullproof.cases.checks import Check
from hullproof.cases.workings import DEMAND, WorkedStep, Working

Steps = tuple[WorkedStep, ...]

_KEY_BYTES = 6


@lru_cache(maxsize=1024)
def _key_and_formula(steps: Steps) -> tuple[str, str]:
    """Return a name that only these steps have, and the formula of their demand."""
    key = blake2b(repr(steps).encode(), digest_size=_KEY_BYTES).hexdigest()
    return key, next(step.formula for step in steps if step.symbol == DEMAND)


def working_keys(working: Working) -> dict[str, Any]:
    """Return the keys that its working adds to a check."""
    key, formula = _key_and_formula(working.steps)
    return {"formula": formula, "terms": working.by_symbol, "working": key}


def steps_by_key(checks: Iterable[Check]) -> dict[str, list[dict[str, Any]]]:
    """Return the steps of these checks, under the name that each check gives as its `working`."""
    distinct = dict.fromkeys(check.working.steps for check in checks if check.working)
    return {_key_and_formula(steps)[0]: [step._asdict() for step in steps] for steps in distinct}


def stored_steps(result: Mapping[str, Any]) -> dict[str, Steps]:
    """Return what `steps_by_key` wrote into a result. One from an earlier release has none."""
    return {
        key: tuple(WorkedStep(*(step[name] for name in WorkedStep._fields)) for step in steps)
        for key, steps in result.get("workings", {}).items()
    }


def stored_working(check: Mapping[str, Any], steps: Mapping[str, Steps]) -> Working | None:
    """Return the working of a stored check, if it has one. JSON has null for infinity."""
    own = steps.get(check.get("working", ""))
    if own is None:
        return None
    values = (check["terms"][step.symbol] for step in own)
    return Working(own, tuple(inf if value is None else float(value) for value in values))
