"""What each governing limit of the analysis costs: the mass that easing it would save.

The final design's demands are eased for one limit at a time, and the search takes one step with
the same counts and the same rules. Nothing is analysed afresh, so each saving is an estimate.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from dataclasses import fields, replace
from functools import partial, reduce
from itertools import chain
from typing import Any

from hullproof.app.analysis.by_mesh.sensitivity.demands import demands_of
from hullproof.app.loop.by_adjoints.calibration import Calibration
from hullproof.app.loop.hulls.verdicts import HullVerdict
from hullproof.app.loop.problem import SizingProblem
from hullproof.app.loop.tabling import tabler
from hullproof.app.loop.verdicts import Verdict
from hullproof.app.loop.workers import InProcess
from hullproof.cases.basis import Limit, Limits
from hullproof.cases.demands import StressDemands
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.quantities import total_mass
from hullproof.optim.search.blocks.simplest import resize_blocks
from hullproof.optim.search.tables.resize import resize

# Gives the best design nearby with the limit of this name eased, or with none.
_Step = Callable[[str | None], Layout]

_EASED_BY = 0.1  # the share by which a limit's utilisations may rise
_GOVERNS_FROM = 0.9  # the utilisation
_MOVE_LIMIT = 0.2  # of the step on tables
_STRESS = "stress"
_BUCKLING = "buckling"
_FREQUENCY = "frequency"
_DEFLECTION = "deflection"
# The limit behind each kind of check or finding that is no stress.
_LIMIT_OF_KIND = {
    "buckling": _BUCKLING,
    "frequency": _FREQUENCY,
    "deflection": _DEFLECTION,
    "displacement": _DEFLECTION,
    "sag": _DEFLECTION,
}
_ALLOWED_STRESSES = ("hull_girder", "bending", "shear", "yield_share")  # of `Limits`


def _limit_of(kind: str) -> str:
    return _LIMIT_OF_KIND.get(kind, _STRESS)


def _step_on_tables(problem: SizingProblem, final: Verdict, governing: list[str]) -> _Step:
    """Return the step from one rough analysis, which is scaled to the verdict's findings."""
    findings = Calibration(watch_buckling=_BUCKLING in governing).findings(problem, final.layout)
    rough = findings.peaks
    ratios = {key: peak / rough[key] for key, peak in final.peaks.items() if rough.get(key)}

    def step(eased: str | None) -> Layout:
        factors = defaultdict(lambda: 1.0, ratios)
        for key in (key for key in rough if _limit_of(key.kind) == eased):
            factors[key] /= 1 + _EASED_BY
        demands = demands_of(findings, factors)
        return resize(problem.space, problem.rules, final.layout, demands, _MOVE_LIMIT).layout

    return step


def _eased_limits(limits: Limits, eased: str) -> Limits:
    """Return them with the allowed stresses raised, or with the factors on buckling lowered."""
    changed: dict[str, Any] = {}
    for name in (field.name for field in fields(limits)):
        limit = getattr(limits, name)
        if not isinstance(limit, Limit):
            continue
        if eased == _STRESS and name in _ALLOWED_STRESSES:
            changed[name] = replace(limit, value=limit.value * (1 + _EASED_BY))
        elif eased == _BUCKLING and name not in _ALLOWED_STRESSES:
            changed[name] = replace(limit, value=limit.value / (1 + _EASED_BY))
    return replace(limits, **changed)


def _eased_stresses(demands: StressDemands, eased: str) -> StressDemands:
    """Return the demands with one limit eased. A frequency goes with the root of a stiffness."""
    factor = 1 + _EASED_BY
    if eased in (_DEFLECTION, _FREQUENCY):
        factor **= 2 if eased == _FREQUENCY else 1
        movements = {
            group: each._replace(utilisation=each.utilisation / factor)
            for group, each in demands.movements.items()
        }
        return replace(demands, movements=movements)
    if eased == _STRESS:
        fibres = (
            each._replace(utilisation=each.utilisation / factor) for each in demands.hull_girder
        )
        demands = replace(demands, hull_girder=tuple(fibres))
    method = replace(demands.method, limits=_eased_limits(demands.method.limits, eased))
    return replace(demands, method=method)


def _step_by_blocks(problem: SizingProblem, final: Verdict, pool: Executor) -> _Step:
    """Return the step from the stresses of the verdict's own meshes."""
    joined = replace(reduce(StressDemands.joined, final.stresses), layout=final.layout)

    def step(eased: str | None) -> Layout:
        demands = _eased_stresses(joined, eased) if eased else joined
        return resize_blocks(
            problem.space, problem.rules, demands, move_limit=1.0, tabler=tabler(problem, pool)
        )

    return step


def _entries(used: Mapping[str, float], savings: Mapping[str, float]) -> list[dict[str, Any]]:
    return [
        {
            "limit": limit,
            "utilisation": used[limit],
            "eased_by": _EASED_BY,
            "saving_kg": savings[limit],
        }
        for limit in sorted(savings, key=savings.__getitem__, reverse=True)
    ]


def _of_a_hull(final: HullVerdict, pool: Executor) -> list[dict[str, Any]]:
    """Return the entries with the savings of all compartments added up."""
    used: dict[str, float] = defaultdict(float)
    savings: dict[str, float] = defaultdict(float)
    of_one = partial(limit_costs, pool=InProcess())
    for entry in chain.from_iterable(pool.map(of_one, final.problems, final.parts)):
        used[entry["limit"]] = max(used[entry["limit"]], entry["utilisation"])
        savings[entry["limit"]] += entry["saving_kg"]
    return _entries(used, savings)


def limit_costs(problem: SizingProblem, final: Verdict, pool: Executor) -> list[dict[str, Any]]:
    """Return an entry of `RunResult.limit_costs` for each limit that governs, the dearest first."""
    if isinstance(final, HullVerdict):
        return _of_a_hull(final, pool)
    used: dict[str, float] = defaultdict(float)
    for check in final.assessment.analysis.checks:
        limit = _limit_of(check.kind)
        used[limit] = max(used[limit], check.utilisation)
    governing = [limit for limit in used if used[limit] >= _GOVERNS_FROM * final.max_utilisation]
    if not governing:
        return []
    problem = problem.holding(final.layout)
    step = (
        _step_by_blocks(problem, final, pool)
        if final.stresses
        else _step_on_tables(problem, final, governing)
    )
    # What a step sheds with nothing eased is the estimate's own error, and no limit's cost.
    before = min(total_mass(step(None)), total_mass(final.layout))
    savings = {limit: max(before - total_mass(step(limit)), 0.0) for limit in governing}
    return _entries(used, savings)
