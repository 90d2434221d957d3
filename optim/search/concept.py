"""The search for planing hulls of least drag and least impact acceleration, by NSGA-II.

Each generation is one call of the model. The search stops once the hypervolume of its front has ceased to grow.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.config import Config
from pymoo.core.crossover import Crossover
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination
from pymoo.indicators.hv import HV
from pymoo.operators.mutation.pm import PM

from hullproof.cases.planing.case import PlaningCase
from hullproof.cases.planing.hulls import Dimensions
from hullproof.cases.planing.performance import Performance, evaluate
from hullproof.cases.planing.ranges import AllowedRange, RangeCheck
from hullproof.fem.arrays import Array, Mask

REFERENCE = (
    1.3  # the hypervolume's far corner, in multiples of the base boat's drag and acceleration
)
_UNKNOWN = 10.0  # the excess charged for a quantity that the model cannot give
_AFLOAT = AllowedRange("a hull that floats", "the draught over the depth", high=1)


@dataclass(frozen=True, eq=False)
class Candidates:
    """Hulls of a case's family, how they run, and the case's own requirements on them."""

    hulls: Dimensions[Array]
    performance: Performance
    requirements: tuple[RangeCheck, ...]

    @property
    def constraints(self) -> tuple[RangeCheck, ...]:
        return (*self.performance.validity, *self.performance.stability, *self.requirements)

    @cached_property
    def objectives(self) -> Array:
        figures = self.performance.figures
        return np.column_stack([figures.total_drag_n, figures.cg_acceleration_g])

    @cached_property
    def violation(self) -> Array:
        """Zero only for a hull that planes, within every range, is stable and meets every requirement."""
        excess = np.nan_to_num([reading.excess for reading in self.constraints], nan=_UNKNOWN)
        return np.clip(excess, 0, _UNKNOWN).sum(axis=0) + _UNKNOWN * ~np.isfinite(
            self.objectives
        ).all(axis=1)

    @property
    def feasible(self) -> Mask:
        return self.violation == 0


def assess(
    case: PlaningCase, variables: Mapping[str, ArrayLike], hull_weight_n: float | None = None
) -> Candidates:
    hulls = case.family.hulls(variables, hull_weight_n)
    performance = evaluate(case.family.boats(hulls))
    quantities = vars(hulls) | vars(performance.figures)
    requirements = [RangeCheck(_AFLOAT, hulls.section_draught_m / hulls.depth_m)]
    for key, limit in case.concept.constraints.items():
        low, high = (
            -inf if limit.min is None else limit.min,
            inf if limit.max is None else limit.max,
        )
        requirements.append(RangeCheck(AllowedRange("the case", key, low, high), quantities[key]))
    return Candidates(hulls, performance, tuple(requirements))


@dataclass(frozen=True, eq=False)
class Search:
    """`found` is the front by rising drag; if nothing was feasible, it is the one hull that came nearest."""

    base: Candidates
    found: Candidates
    evaluations: int
    converged: bool
    hypervolumes: tuple[float, ...]  # by generation
    reference: tuple[float, float] | None  # their far corner: drag and acceleration


class _Differences(Crossover):
    """Each of three parents moves by a share of the difference between the other two.

    The best hulls lie along constraints that tie variables together, such as a deck area. A difference between two of
    them runs along that edge, where a crossover of one variable at a time steps off it and stalls.
    """

    def __init__(self) -> None:
        super().__init__(n_parents=3, n_offsprings=3, prob=1.0)

    def _do(self, problem: Problem, parents: Array, *_: Any, **__: Any) -> Array:
        steps = np.array([0.25, 0.5, 1.0])[:, None, None] * (
            np.roll(parents, 1, axis=0) - np.roll(parents, 2, axis=0)
        )
        return np.clip(parents + steps, problem.xl, problem.xu)


def search(case: PlaningCase, seed: int) -> Search:
    Config.warnings["not_compiled"] = False  # it would go to standard output
    settings, bounds = case.concept.search, case.concept.variables.bounds
    free = {name: span for name, span in bounds.items() if span[0] < span[1]}
    held = {name: low for name, (low, _) in bounds.items() if name not in free}

    def candidates(rows: Array) -> Candidates:
        return assess(case, {**held, **dict(zip(free, rows.T, strict=True))})

    class Hulls(Problem):
        def _evaluate(self, rows: Array, out: dict[str, Array], *_: Any, **__: Any) -> None:
            these = candidates(rows)
            out["F"], out["G"] = np.nan_to_num(these.objectives, nan=1e30), these.violation

    low, high = np.array(list(free.values())).T
    algorithm = NSGA2(
        pop_size=settings.population, crossover=_Differences(), mutation=PM(prob=0.3, eta=20)
    )
    problem = Hulls(n_var=len(free), n_obj=2, n_ieq_constr=1, xl=low, xu=high)
    algorithm.setup(problem, termination=NoTermination(), seed=seed)
    base = assess(case, {})
    fronts: list[Array] = []
    converged = False
    while len(fronts) < settings.max_generations and not converged:
        algorithm.next()
        objectives, violation = algorithm.opt.get("F", "G")
        fronts.append(objectives[violation[:, 0] == 0])
        if settings.tolerance and len(fronts) > settings.window and len(fronts[-1]):
            corner = _reference(base.objectives[0], fronts[-1])
            before, now = (
                _hypervolume(front, corner) for front in (fronts[-1 - settings.window], fronts[-1])
            )
            converged = now - before < settings.tolerance * now

    rows = algorithm.opt.get("X")
    best = candidates(rows)
    if not best.feasible.any():
        return Search(
            base,
            candidates(rows[:1]),
            algorithm.evaluator.n_eval,
            False,
            (0.0,) * len(fronts),
            None,
        )
    # Hulls that differ only in a variable with no effect are one point of the front.
    objectives, distinct = np.unique(best.objectives[best.feasible], axis=0, return_index=True)
    corner = _reference(base.objectives[0], objectives)
    return Search(
        base=base,
        found=candidates(rows[best.feasible][distinct]),
        evaluations=algorithm.evaluator.n_eval,
        converged=converged,
        hypervolumes=tuple(_hypervolume(front, corner) for front in fronts),
        reference=(float(corner[0]), float(corner[1])),
    )


def _reference(base: Array, front: Array) -> Array:
    """Set by the base boat, unless that has no figures or would leave part of the front outside."""
    worst = front.max(axis=0)
    return REFERENCE * np.where(REFERENCE * base > worst, base, worst)


def _hypervolume(front: Array, corner: Array) -> float:
    """The area that a front dominates, with each objective scaled so that the corner is at `REFERENCE`."""
    return (
        float(HV(ref_point=np.full(2, REFERENCE))(front / corner * REFERENCE))
        if len(front)
        else 0.0
    )


def compromise(objectives: Array) -> int:
    """The point nearest to the best of both objectives, each measured as a share of the front's spread in it."""
    spread = np.ptp(objectives, axis=0)
    return int(
        np.hypot(
            *((objectives - objectives.min(axis=0)) / np.where(spread > 0, spread, 1)).T
        ).argmin()
    )
