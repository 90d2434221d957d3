"""The designs that no other beats on both mass and cost.

Weighted optima give the ends and the convex part. NSGA-II, started from them, looks for what lies between.
"""

from typing import Any

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.fem.arrays import Array, Indices
from hullproof.optim.search.blocks.search import RuleSearch, settle, weights_for
from hullproof.optim.search.blocks.selection import Choice, non_dominated

_SHARES = (0.15, 0.3, 0.5, 0.7, 0.85)
_POPULATION, _GENERATIONS, _CHECKED = 48, 40, 12


def _evolve(choice: Choice, starts: list[Indices], seed: int) -> Indices:
    """(points, blocks) selections on the front, the lightest first."""
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.config import Config
    from pymoo.core.problem import Problem
    from pymoo.operators.crossover.ux import UniformCrossover
    from pymoo.operators.mutation.pm import PM
    from pymoo.operators.repair.rounding import RoundingRepair
    from pymoo.optimize import minimize

    Config.warnings["not_compiled"] = False
    sizes = np.bincount(choice.block)
    by_price = np.lexsort((choice.price, choice.block))  # so that a small step is a small change

    class Selections(Problem):
        def _evaluate(self, x: Array, out: dict[str, Any], *_: Any, **__: Any) -> None:
            rows = by_price[choice.starts + x.astype(int)]
            out["F"], out["G"] = (
                choice.totals[rows, :2].sum(axis=1),
                choice.excess(rows)[:, None] - 1e-9,
            )

    known = np.argsort(by_price)[np.array(starts)] - choice.starts
    parents = np.random.default_rng(seed).integers(
        len(known), size=(_POPULATION - len(known), len(sizes))
    )
    first = np.vstack([known, known[parents, np.arange(len(sizes))]])
    mutation = PM(prob=1.0, eta=8, vtype=float, repair=RoundingRepair())
    algorithm = NSGA2(
        pop_size=_POPULATION,
        sampling=first,
        crossover=UniformCrossover(),
        mutation=mutation,
        eliminate_duplicates=False,
    )
    problem = Selections(
        n_var=len(sizes), n_obj=2, n_ieq_constr=1, xl=0, xu=np.maximum(sizes - 1, 0.4)
    )
    final = minimize(problem, algorithm, ("n_gen", _GENERATIONS), seed=seed).pop
    rows = by_price[choice.starts + final.get("X").astype(int)][final.get("G")[:, 0] <= 0]
    return rows[non_dominated(*choice.totals[rows, :2].sum(axis=1).T)] if len(rows) else rows


def front_of(search: RuleSearch, seed: int) -> list[Layout]:
    """The lightest first. Each has passed a fresh rule check. `search` has explored both ends."""
    tables = search.tables
    aims = [weights_for(search.rules, share) for share in (0.0, *_SHARES, 1.0)]
    for weights in aims[1:-1]:
        search.keep(settle(tables.sizer, tables.best(weights), weights))
    framings = dict.fromkeys(tables.best_frames(weights) for weights in aims)
    for bays in framings:
        choice = tables.choice(bays, aims[len(aims) // 2])
        found = _evolve(
            choice,
            [choice.cheapest(choice.totals[:, :2] @ weights) for weights in aims]
            + [choice.best(thorough=False)],
            seed,
        )
        for selection in found[
            np.unique(np.linspace(0, len(found) - 1, min(len(found), _CHECKED)).astype(int))
        ]:
            search.keep(tables.design(bays, choice, selection))
    sound = [layout for layout, (short, _) in search.found.items() if not short]
    if not sound:
        return []
    return [
        sound[index]
        for index in non_dominated(*np.round([search.found[layout][1] for layout in sound], 6).T)
    ]
