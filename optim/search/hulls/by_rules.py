"""The rule optimum of a whole hull, for any objective. It is not proved to be the best."""

from concurrent.futures import Executor
from dataclasses import replace

from hullproof.cases.hull.layout import Layout
from hullproof.optim.search.explorer import Merit, shortfall
from hullproof.optim.search.hulls.drafts import HullDraft
from hullproof.optim.search.hulls.sizer import Draft, Priced, Sizer, priced
from hullproof.optim.search.hulls.sweeps import Sweeps
from hullproof.optim.search.optimum import RuleOptimum, optimum, picked
from hullproof.optim.search.problem import SearchProblem
from hullproof.optim.search.tables.explorer import TableExplorer
from hullproof.optim.search.tables.simplest import offers_by_rules
from hullproof.optim.space.objective import Objective, mixed_objective

_MOST_WEIGHINGS = 4  # sweeps in which the structure's new mass may change what the rules ask
_FAILING = 10.0  # the factor on the merit of a draft that fails


def _draft_of(problem: SearchProblem, layout: Layout) -> Draft:
    excess = shortfall(problem.space, layout)
    merit = problem.objective(layout) * (_FAILING + excess if excess else 1.0)
    return Draft(layout, 1 + excess, merit=merit)


class RuleSizer(Sizer[SearchProblem]):
    """The searches by the rules need no start."""

    def drafted(self, problem: SearchProblem, start: Draft, *, rearranges: bool) -> Draft:
        return _draft_of(problem, optimum(problem.space, problem.rules).layout)

    def offers(self, problem: SearchProblem, draft: Draft) -> Priced:
        space = problem.space
        if not space.by_blocks:
            return priced(space.building.of_the_hull, offers_by_rules(space, draft.layout))
        from hullproof.optim.search.blocks.simplest import offers_by_blocks  # it loads shapely

        return priced(space.building.of_the_hull, offers_by_blocks(space, draft.layout))

    def finished(self, problem: SearchProblem, start: Draft) -> Draft:
        as_it_is = _draft_of(problem, start.layout)
        is_hopeless = not start.feasible and as_it_is.utilisation == start.utilisation
        if (as_it_is.feasible or is_hopeless) and problem.space.contains(start.layout):
            return as_it_is
        return self.drafted(problem, start, rearranges=True)


def _best(problem: SearchProblem, pool: Executor | None) -> HullDraft[SearchProblem]:
    """Return it once each compartment passes within the very hull that they make."""
    sweeps = Sweeps(RuleSizer(), pool)
    start = HullDraft.of(problem, problem.hull_space.layout)
    hull = sweeps.finished(sweeps.arranged(start))
    for _ in range(_MOST_WEIGHINGS):
        before = hull.layout
        reopened = (replace(part, is_finished=False) for part in hull.parts)
        hull = sweeps.finished(replace(hull, parts=tuple(reopened)))
        if hull.layout == before:
            break
    return hull


class _HullExplorer(TableExplorer):
    """Each objective is a search of the whole hull, so its front has few points."""

    most_searches = 2

    def __init__(self, problem: SearchProblem, pool: Executor | None) -> None:
        super().__init__(problem.hull_space.parts[0])  # for the settings and the objective
        self._problem = problem
        self._pool = pool

    def explore(self, objective: Objective) -> None:
        hull = _best(replace(self._problem, chosen=objective), self._pool)
        self.designs[hull.layout] = Merit(
            shortfall=max(*(part.utilisation - 1 for part in hull.parts), abs(hull.stray) / 1e3),
            unmet=hull.space.building.excess(hull.layout),
            measures=objective.measures(hull.layout),
        )


def optimum_of(problem: SearchProblem, seed: int, pool: Executor | None = None) -> RuleOptimum:
    """Return the rule optimum of a module or a hull, or the nearest miss if nothing passes."""
    case = problem.case
    if not case.is_hull:
        return optimum(problem.space, problem.rules, seed)
    if case.file.optimize.objective != "both":
        return RuleOptimum(_best(problem, pool).layout, problem.objective)
    explorer = _HullExplorer(problem, pool)
    ends = [mixed_objective(case, cost_share) for cost_share in (0.0, 1.0)]
    for objective in ends:
        explorer.explore(objective)
    return picked(explorer, explorer.measures(map(explorer.best_by, ends)), seed)
