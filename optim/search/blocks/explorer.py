"""Optima by blocks under the rules alone, and the front of mass against cost between them.

Weighted optima give the front's ends and its convex part. NSGA-II, started from them, looks for
what lies between.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.fem.arrays import Array, Indices
from hullproof.optim.search.blocks.search import BlockTables, settle
from hullproof.optim.search.blocks.selection import MEASURES, MET, BlockChoice
from hullproof.optim.search.blocks.simplest import BlockPalettes
from hullproof.optim.search.blocks.surroundings import BlockSurroundings
from hullproof.optim.search.explorer import Explorer
from hullproof.optim.search.palettes import Palettes
from hullproof.optim.search.pareto import non_dominated
from hullproof.optim.space.objective import Objective, mixed_objective
from hullproof.optim.space.space import Space

_ANY_COUNT = 1e9  # a move limit that takes in every count
_SECOND_LOOK = 1.15  # the move limit round a first optimum
_PALETTES = 2  # that are tried there for each building constraint
_COST_SHARES = (0.0, 0.15, 0.3, 0.5, 0.7, 0.85, 1.0)  # of the weighted optima on a front
_POPULATION = 48
_GENERATIONS = 40
_MUTATION_SPREAD = 8  # the index of the polynomial mutation
_CHECKED = 12  # points of each evolved front that become designs
_NO_CHOICE = 0.4  # the upper bound for a block of one option, which rounds to 0


class BlockExplorer(Explorer):
    """Every objective starts from tables that are made round the case's design.

    They hold the best profiles by the space's objective. The cheapest profile is often not the
    lightest, so the cheap half of a front has tables of its own.
    """

    def __init__(self, space: Space) -> None:
        super().__init__(space)
        self._tables = BlockTables(BlockSurroundings(space, space.layout), _ANY_COUNT)

    @cached_property
    def _tables_by_cost(self) -> BlockTables:
        space = self.space.with_objective(mixed_objective(self.space.case, 1.0))
        return BlockTables(BlockSurroundings(space, space.layout), _ANY_COUNT)

    def _tables_for(self, objective: Objective) -> BlockTables:
        if self.space.settings.objective != "both":
            return self._tables
        of_mass, of_cost = objective.weights * objective.measures(self.space.case.layout)
        return self._tables_by_cost if of_cost > of_mass else self._tables

    def _first_optimum(self, objective: Objective) -> Layout:
        tables = self._tables_for(objective)
        return self.keep(settle(tables.around, tables.best(objective), objective))

    def _second_look(self, objective: Objective) -> Palettes:
        """Keep the best simple design near the first optimum, and return its palettes."""
        around = self._tables_for(objective).around
        nearer = replace(around, design=self._first_optimum(objective))
        found = BlockPalettes(nearer, objective, _SECOND_LOOK, attempts=_PALETTES).best()
        self.keep(found.layout)
        return found.palettes

    def explore(self, objective: Objective) -> None:
        self._second_look(objective)

    def fill_front(self, seed: int) -> None:
        """Keep the weighted optima, and some of what evolves from them between their frames."""
        tables = self._tables
        objectives = [mixed_objective(self.space.case, share) for share in _COST_SHARES]
        for objective in objectives[1:-1]:
            if self.space.building.unmet(self._first_optimum(objective)):
                self.explore(objective)
        middle = objectives[len(objectives) // 2]
        if self.space.building.shared and (palettes := self._second_look(middle)):
            tables = BlockTables(replace(tables.around, palettes=palettes), _ANY_COUNT)
        for bays in dict.fromkeys(map(tables.best_frames, objectives)):
            choice = tables.choice(bays, middle)
            measures = choice.totals[:, MEASURES]
            starts = [choice.cheapest(measures @ objective.weights) for objective in objectives]
            evolved = _evolve(choice, [*starts, choice.best(thorough=False)], seed)
            spread = np.linspace(0, len(evolved) - 1, min(len(evolved), _CHECKED)).astype(int)
            for selection in evolved[np.unique(spread)]:
                self.keep(tables.design(bays, choice, selection))


def _evolve(choice: BlockChoice, starts: Sequence[Indices], seed: int) -> Indices:
    """Return (points, blocks) selections on the front, the lightest first.

    A gene is an option's rank by price in its block, so that a small step is a small change.
    """
    by_price = np.lexsort((choice.price, choice.block))

    def selections_of(genes: Array) -> Indices:
        return by_price[choice.starts + genes.astype(int)]

    def measures_of(selections: Indices) -> Array:
        return choice.totals[selections, MEASURES].sum(axis=1)

    def evaluate(genes: Array) -> tuple[Array, Array]:
        selections = selections_of(genes)
        return measures_of(selections), choice.excess(selections)[:, None] - MET

    known = np.argsort(by_price)[np.array(starts)] - choice.starts
    highest = np.maximum(np.bincount(choice.block) - 1, _NO_CHOICE)
    sound = selections_of(_nsga2(evaluate, _population(known, seed), highest, seed))
    return sound[non_dominated(*measures_of(sound).T)] if len(sound) else sound


def _population(known: Indices, seed: int) -> Indices:
    """Return the known genes, and others that take each block from any one of them."""
    count, blocks = known.shape
    parents = np.random.default_rng(seed).integers(count, size=(_POPULATION - count, blocks))
    return np.vstack([known, known[parents, np.arange(blocks)]])


def _nsga2(
    evaluate: Callable[[Array], tuple[Array, Array]], first: Indices, highest: Array, seed: int
) -> Array:
    """Return the genes of the last generation that pass.

    `evaluate` gives their two objectives, and a constraint that passes at 0 or less.
    """
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.config import Config
    from pymoo.core.problem import Problem
    from pymoo.operators.crossover.ux import UniformCrossover
    from pymoo.operators.mutation.pm import PM
    from pymoo.operators.repair.rounding import RoundingRepair
    from pymoo.optimize import minimize

    Config.warnings["not_compiled"] = False

    class Selections(Problem):
        def _evaluate(self, x: Array, out: dict[str, Any], *_: Any, **__: Any) -> None:
            out["F"], out["G"] = evaluate(x)

    algorithm = NSGA2(
        pop_size=_POPULATION,
        sampling=first,
        crossover=UniformCrossover(),
        mutation=PM(prob=1.0, eta=_MUTATION_SPREAD, vtype=float, repair=RoundingRepair()),
        eliminate_duplicates=False,
    )
    problem = Selections(n_var=len(highest), n_obj=2, n_ieq_constr=1, xl=0, xu=highest)
    last = minimize(problem, algorithm, ("n_gen", _GENERATIONS), seed=seed).pop
    return last.get("X")[last.get("G")[:, 0] <= 0]
