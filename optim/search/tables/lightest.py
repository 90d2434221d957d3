"""The best of several problems on tables, with its continuous sizes refined; or the nearest miss.

Continuous sizes are solved on a grid, which is then refined round the most promising options.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from math import inf, log

import numpy as np

from hullproof.cases.checks import ROUNDING
from hullproof.optim.rules.base import Sizes
from hullproof.optim.search.tables.branch_and_bound import (
    JUST_LIGHTER,
    BranchAndBound,
    Rows,
    TableProblem,
)
from hullproof.optim.space.choices import Point
from hullproof.optim.space.options import GRID_RATIO, MemberOptions

_BRANCHES = 600
_REFINEMENTS = 12  # each halves the grid's step
_REFINED_OPTIONS = 200  # of each member, round which it does so
_NEAR = (0.85, 1.1)  # they lie between these shares of the chosen option's objective
_REFINED_BRANCHES = 60  # a fine grid has countless near ties, which are not worth telling apart
_SWEEPS = 2  # over all members, in search of the nearest miss


class NotProvedError(Exception):
    """A search that had to be exact ran out of branches."""


@dataclass(frozen=True)
class TableSolution:
    """The best choice, in the problem of this number among those given."""

    problem: int
    points: Mapping[str, Point]
    objective: float


@dataclass(frozen=True)
class NearMiss:
    """A choice that fails, and its worst utilisation."""

    points: Mapping[str, Point]
    utilisation: float


def lightest(
    problems: Iterable[TableProblem],
    limit: float = inf,
    *,
    refine: bool = True,
    branches: int = _BRANCHES,
    exact: bool = False,
) -> TableSolution | None:
    """Return the optimum over all the problems, or None if nothing lighter than `limit` passes.

    They are compared on their first grids. With `refine`, the best then has its continuous sizes
    refined. With `exact`, a problem that needs more than its `branches` raises `NotProvedError`.
    """
    best = None
    for number, problem in enumerate(problems):
        search = BranchAndBound(problem, branches)
        rows = search.solve(limit)
        if exact and not search.proved:
            raise NotProvedError
        if rows is not None:
            best = (number, problem, rows)
            limit = problem.objective(rows) * JUST_LIGHTER
    if best is None:
        return None
    number, problem, rows = best
    if refine and any(options.continuous for options in problem.options.values()):
        problem, rows = _refined(problem, rows)
    return TableSolution(number, problem.points(rows), problem.objective(rows))


def _refined(problem: TableProblem, rows: Rows) -> tuple[TableProblem, Rows]:
    """Return the problem on the finest grid that gained, and its solution."""
    step = log(GRID_RATIO)
    for _ in range(_REFINEMENTS):
        step /= 2
        chosen = problem.tables(rows)
        options = {name: _finer(problem, name, row, chosen, step) for name, row in rows.items()}
        finer = replace(problem, options=options)
        limit = problem.objective(rows) * (1 + ROUNDING)
        better = BranchAndBound(finer, _REFINED_BRANCHES).solve(limit)
        if better is not None:
            problem = finer
            rows = better
    return problem, rows


def _finer(problem: TableProblem, name: str, row: int, chosen: Sizes, step: float) -> MemberOptions:
    """Return a member's options round its own, and round those that are light and nearly pass."""
    options = problem.options[name]
    if not options.continuous:
        return options
    surcharge = problem.surcharges.get(name, 0.0)
    bounds = np.multiply(_NEAR, options.unit_objective[row] + surcharge) - surcharge
    near = np.arange(*np.searchsorted(options.unit_objective, bounds))
    merit = (options.unit_objective[near] + surcharge) * problem.failure_of(name, near, chosen)
    promising = near[np.argsort(merit, kind="stable")[:_REFINED_OPTIONS]]
    return options.refined(np.append(promising, row), step)


def least_failing(problem: TableProblem) -> NearMiss:
    """Return a choice that fails as little as changing one member at a time can make it."""
    rows = {name: len(options) // 4 for name, options in problem.options.items()}
    for _ in range(_SWEEPS):
        for name, options in problem.options.items():
            rows[name] = int(problem.failure_of(name, options.rows, problem.tables(rows)).argmin())
    tables = problem.tables(rows)
    worst = max(float(constraint.utilisation(tables)[0]) for constraint in problem.constraints)
    return NearMiss(problem.points(rows), worst)
