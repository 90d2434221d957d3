"""The best design that passes the rules, by the search on tables.

Panels that no rule joins are separate problems once the shared number of frames is set. So each
*part* is solved for all its own counts, and the optimum is proved. Where girders or shallow joints
join panels with many options, or a proof takes too long, `by_panels` takes over.
"""

from collections.abc import Callable, Sequence
from functools import partial
from math import inf, prod
from typing import NamedTuple

from hullproof.cases.hull.layout import Layout
from hullproof.optim.search.tables.by_panels import descend
from hullproof.optim.search.tables.lightest import (
    NotProvedError,
    TableSolution,
    least_failing,
    lightest,
)
from hullproof.optim.search.tables.problems import arrangements, constraints_of, whole_problem
from hullproof.optim.search.tables.simplest import simplest_near
from hullproof.optim.space.choices import Point
from hullproof.optim.space.space import Numbers, Space

Part = list[str]  # groups that no rule joins to any others

_MOST_COMBINATIONS = 1e12  # of the options of joined panels, for them to be searched together
_MOST_SWEEPS = 2


class _SolvedPart(NamedTuple):
    """The best of a part: the numbers that it was solved with, and its sizes."""

    numbers: Numbers
    solution: TableSolution


def best_by_rules(space: Space) -> Layout:
    """Return the optimum over the whole space, or the nearest miss if nothing passes.

    Whatever the rule set has no clause for stays as the file has it.
    """
    judged = space.for_rules_alone()
    best = _passing_optimum(judged)
    if best is None:
        return _nearest_miss(judged)
    return simplest_near(judged, best, _passing_optimum)


def _passing_optimum(space: Space) -> Layout | None:
    """Return the optimum, proved where that can be done; or None if nothing passes.

    No proof is sought for a compartment, as none would hold for its hull.
    """
    if space.agreement:
        return descend(space, 1)
    parts = _independent_parts(space)
    if any(_too_many(space, part) for part in parts):
        return descend(space, _MOST_SWEEPS)
    try:
        best = _search(space, parts, None)
    except NotProvedError:
        judged = [part for part in parts if not space.unchecked.issuperset(part)]
        panels_are_joined = len(judged) < len(space.layout.section.panels)
        return descend(space, _MOST_SWEEPS if panels_are_joined else 1)
    if best is None or not any(choices.options.continuous for choices in space.choices.values()):
        return best
    # Refining continuous sizes gains little, but may let the next count win.
    here = space.counts_of(best)
    refined = (_search(space, parts, numbers) for numbers in (here, *space.steps(here).values()))
    return min(filter(None, refined), key=space.objective)


def _independent_parts(space: Space) -> list[Part]:
    """Return the groups that no rule or link joins, however many stiffeners there are."""
    layout = space.arranged(space.layout, tuple(count.values[-1] for count in space.counts))
    ties = [{g.id for g in layout.groups if g.panel == p.name} for p in layout.section.panels]
    for constraint in constraints_of(space.rules, layout, layout.groups):
        ties.append({constraint.owner, *(influence.member for influence in constraint.influences)})
    ties += map(set, space.links)
    tied = set().union(*ties)
    ties += [{group.id} for group in layout.groups if group.id not in tied]
    parts: list[set[str]] = []
    for tie in ties:
        joined = tie.union(*(part for part in parts if part & tie))
        parts = [*(part for part in parts if not part & tie), joined]
    return [[group.id for group in layout.groups if group.id in part] for part in parts]


def _too_many(space: Space, part: Part) -> bool:
    """Return whether a part joins panels that have too many options between them."""
    platings = {space.sharing(name) for name in part if space.layout[name].kind == "plating"}
    members = {space.sharing(name) for name in part if name in space.choices}
    counts = prod(len(count.values) for count in space.counts if count.groups[0] in part)
    sizes = prod(len(space.choices[names[0]].options) for names in members)
    return len(platings) > 1 and counts * sizes > _MOST_COMBINATIONS


def _search(space: Space, parts: Sequence[Part], numbers: Numbers | None) -> Layout | None:
    """Return the best of all counts on the first grid, or of the given ones with sizes refined."""
    free = list(enumerate(space.counts)) if numbers is None else []
    shared = [index for index, count in free if count.is_shared]
    local = [
        [index for index, count in free if not count.is_shared and count.groups[0] in part]
        for part in parts
    ]
    middle = numbers or tuple(count.values[len(count.values) // 2] for count in space.counts)
    best = None
    to_beat = [inf] * len(parts)
    for start in arrangements(space, middle, shared):
        solvers = [
            partial(_solve_part, space, part, start, varied, refine=numbers is not None)
            for part, varied in zip(parts, local, strict=True)
        ]
        if solved := _beat(solvers, to_beat):
            best = _assembled(space, start, local, solved)
            to_beat = [part.solution.objective for part in solved]
    return best


def _solve_part(
    space: Space, part: Part, start: Numbers, varied: Sequence[int], limit: float, *, refine: bool
) -> _SolvedPart | None:
    """Return the best of a part's own counts, with the others as in `start`."""
    tried = arrangements(space, start, varied)
    problems = (whole_problem(space, space.arranged(space.layout, each), part) for each in tried)
    best = lightest(problems, limit, refine=refine, exact=not refine)
    return _SolvedPart(tried[best.problem], best) if best else None


def _assembled(
    space: Space, start: Numbers, local: Sequence[Sequence[int]], solved: Sequence[_SolvedPart]
) -> Layout:
    """Return the design that has each part's own counts and sizes."""
    numbers = list(start)
    points: dict[str, Point] = {}
    for varied, part in zip(local, solved, strict=True):
        points |= part.solution.points
        for index in varied:
            numbers[index] = part.numbers[index]
    return space.built(space.arranged(space.layout, tuple(numbers)), points)


def _beat(
    solvers: Sequence[Callable[[float], _SolvedPart | None]], to_beat: Sequence[float]
) -> list[_SolvedPart] | None:
    """Return solutions of all parts whose objectives have a lower sum than these.

    Tight limits make quick searches. So each part first tries to beat its own figure, and those
    that cannot may then spend what the others gained.
    """
    first = [solve(limit) for solve, limit in zip(solvers, to_beat, strict=True)]
    pairs = zip(first, to_beat, strict=True)
    gain = sum(limit - part.solution.objective for part, limit in pairs if part)
    solved = []
    for part, solve, limit in zip(first, solvers, to_beat, strict=True):
        if part is None:
            part = solve(limit + gain) if 0 < gain < inf else None
            if part is None:
                return None
            gain -= part.solution.objective - limit
        solved.append(part)
    return solved


def _nearest_miss(space: Space) -> Layout:
    """Return a design that fails as little as could be found, so that its checks name the cause.

    It has the most stiffeners, or the fewest.
    """
    names = [group.id for group in space.layout.groups]
    attempts = []
    for end in (-1, 0):
        layout = space.arranged(space.layout, tuple(count.values[end] for count in space.counts))
        attempts.append((least_failing(whole_problem(space, layout, names)), layout))
    miss, layout = min(attempts, key=lambda attempt: attempt[0].utilisation)
    return space.built(layout, miss.points)
