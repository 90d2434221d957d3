"""The search for planing hulls of least drag and least impact acceleration, by NSGA-II.

Each generation is one call of the model. The search stops once the hypervolume of its front has
ceased to grow.
"""

from collections.abc import Mapping, Sequence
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
from hullproof.cases.planing.schema import SearchTable
from hullproof.fem.arrays import Array, Mask

_FAR_CORNER = 1.3  # of the hypervolume, in multiples of the base boat's drag and acceleration
_UNKNOWN_EXCESS = 10.0  # charged for a quantity that the model cannot give; no miss costs more
_UNKNOWN_OBJECTIVE = 1e30  # stands for NaN, which pymoo cannot rank
_CROSSOVER_STEPS = np.array([0.25, 0.5, 1.0])  # of the difference, one for each of three parents
_MUTATION_PROBABILITY = 0.3
_MUTATION_INDEX = 20  # of the polynomial mutation: the higher, the shorter its steps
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
        """(hulls, 2) total drag in N, and impact acceleration in g."""
        figures = self.performance.figures
        return np.column_stack([figures.total_drag_n, figures.cg_acceleration_g])

    @cached_property
    def violation(self) -> Array:
        """(hulls,) sum of all excesses: zero only if a hull planes and meets every constraint."""
        excess = np.nan_to_num([check.excess for check in self.constraints], nan=_UNKNOWN_EXCESS)
        total_excess = np.clip(excess, 0, _UNKNOWN_EXCESS).sum(axis=0)
        has_objectives = np.isfinite(self.objectives).all(axis=1)
        return np.where(has_objectives, total_excess, total_excess + _UNKNOWN_EXCESS)

    @property
    def feasible(self) -> Mask:
        return self.violation == 0


def assess(
    case: PlaningCase, variables: Mapping[str, ArrayLike], hull_weight_n: float | None = None
) -> Candidates:
    """Return the hulls with these variables, run and checked. With none, it is the base boat.

    `hull_weight_n` overrides the weight model's hull.
    """
    family = case.family
    hulls = family.hulls(variables, hull_weight_n)
    performance = evaluate(family.boats(hulls))
    quantities = vars(hulls) | vars(performance.figures)
    requirements = [RangeCheck(_AFLOAT, hulls.section_draught_m / hulls.depth_m)]
    for key, bounds in case.concept.constraints.items():
        low = -inf if bounds.min is None else bounds.min
        high = inf if bounds.max is None else bounds.max
        requirements.append(RangeCheck(AllowedRange("the case", key, low, high), quantities[key]))
    return Candidates(hulls, performance, tuple(requirements))


@dataclass(frozen=True, kw_only=True, eq=False)
class ConceptSearch:
    """What a search ends with."""

    base: Candidates
    best: Candidates  # the front by rising drag, or the one nearest hull if none is feasible
    evaluations: int
    converged: bool
    hypervolumes: tuple[float, ...]  # by generation
    reference: tuple[float, float] | None  # their far corner: drag and acceleration


class _HullProblem(Problem):
    """A case's hulls as pymoo sees them: a row holds the variables whose bounds leave room."""

    def __init__(self, case: PlaningCase) -> None:
        self.case = case
        self.free: dict[str, tuple[float, float]] = {}
        self.held: dict[str, float] = {}
        for name, (low, high) in case.concept.variables.bounds.items():
            if low < high:
                self.free[name] = (low, high)
            else:
                self.held[name] = low
        lows, highs = np.array(list(self.free.values())).T
        super().__init__(n_var=len(self.free), n_obj=2, n_ieq_constr=1, xl=lows, xu=highs)

    def candidates(self, rows: Array) -> Candidates:
        """Return the hulls of (hulls, free variables) rows."""
        varied = dict(zip(self.free, rows.T, strict=True))
        return assess(self.case, {**self.held, **varied})

    def _evaluate(self, rows: Array, out: dict[str, Array], *_: Any, **__: Any) -> None:
        candidates = self.candidates(rows)
        out["F"] = np.nan_to_num(candidates.objectives, nan=_UNKNOWN_OBJECTIVE)
        out["G"] = candidates.violation


class _DifferenceCrossover(Crossover):
    """Each of three parents moves by a share of the difference between the other two.

    The best hulls lie along constraints that tie variables together, such as a deck area. A
    difference between two of them runs along that edge, where a crossover of one variable at a
    time steps off it and stalls.
    """

    def __init__(self) -> None:
        super().__init__(n_parents=3, n_offsprings=3, prob=1.0)

    def _do(self, problem: Problem, parents: Array, *_: Any, **__: Any) -> Array:
        """Return the offspring of (3, matings, variables) parents, in the same shape."""
        differences = np.roll(parents, 1, axis=0) - np.roll(parents, 2, axis=0)
        steps = _CROSSOVER_STEPS[:, None, None] * differences
        return np.clip(parents + steps, problem.xl, problem.xu)


def search(case: PlaningCase, seed: int) -> ConceptSearch:
    """Return the front of drag against acceleration. The same case and seed give the same front."""
    settings = case.concept.search
    problem = _HullProblem(case)
    algorithm = _start_nsga2(problem, settings.population, seed)
    base = assess(case, {})
    fronts: list[Array] = []  # the objectives of each generation's best feasible hulls
    converged = False
    while len(fronts) < settings.max_generations and not converged:
        algorithm.next()
        objectives, violation = algorithm.opt.get("F", "G")
        fronts.append(objectives[violation[:, 0] == 0])
        converged = _has_converged(fronts, base, settings)

    rows = algorithm.opt.get("X")
    last = problem.candidates(rows)
    if not last.feasible.any():
        return ConceptSearch(
            base=base,
            best=problem.candidates(rows[:1]),
            evaluations=algorithm.evaluator.n_eval,
            converged=False,
            hypervolumes=(0.0,) * len(fronts),
            reference=None,
        )
    # Hulls that differ only in a variable with no effect are one point of the front.
    objectives, distinct = np.unique(last.objectives[last.feasible], axis=0, return_index=True)
    corner = _far_corner(base, objectives)
    return ConceptSearch(
        base=base,
        best=problem.candidates(rows[last.feasible][distinct]),
        evaluations=algorithm.evaluator.n_eval,
        converged=converged,
        hypervolumes=tuple(_hypervolume(front, corner) for front in fronts),
        reference=(float(corner[0]), float(corner[1])),
    )


def _start_nsga2(problem: Problem, population: int, seed: int) -> NSGA2:
    """Return the algorithm, set up to be stepped one generation at a time."""
    Config.warnings["not_compiled"] = False  # it would go to standard output
    algorithm = NSGA2(
        pop_size=population,
        crossover=_DifferenceCrossover(),
        mutation=PM(prob=_MUTATION_PROBABILITY, eta=_MUTATION_INDEX),
    )
    algorithm.setup(problem, termination=NoTermination(), seed=seed)
    return algorithm


def _has_converged(fronts: Sequence[Array], base: Candidates, settings: SearchTable) -> bool:
    """Return whether the hypervolume has grown by less than the tolerance over the window."""
    if not settings.tolerance or len(fronts) <= settings.window or not len(fronts[-1]):
        return False
    corner = _far_corner(base, fronts[-1])
    earlier = _hypervolume(fronts[-1 - settings.window], corner)
    latest = _hypervolume(fronts[-1], corner)
    return latest - earlier < settings.tolerance * latest


def _far_corner(base: Candidates, front: Array) -> Array:
    """Return the drag and the acceleration up to which the hypervolume is measured.

    The base boat sets each, unless it has no such figure or would leave part of the front outside.
    """
    base_objectives = base.objectives[0]
    worst = front.max(axis=0)
    return _FAR_CORNER * np.where(_FAR_CORNER * base_objectives > worst, base_objectives, worst)


def _hypervolume(front: Array, corner: Array) -> float:
    """Return the area that a front dominates, scaled so that the corner is at `_FAR_CORNER`."""
    if not len(front):
        return 0.0
    indicator = HV(ref_point=np.full(2, _FAR_CORNER))
    return float(indicator(front / corner * _FAR_CORNER))


def compromise(objectives: Array) -> int:
    """Return the row of a (hulls, 2) front that is nearest to the best of both objectives.

    Each objective is measured as a share of the front's spread in it.
    """
    spread = np.ptp(objectives, axis=0)
    shortfall = (objectives - objectives.min(axis=0)) / np.where(spread > 0, spread, 1)
    drag_shortfall, acceleration_shortfall = shortfall.T
    return int(np.hypot(drag_shortfall, acceleration_shortfall).argmin())
