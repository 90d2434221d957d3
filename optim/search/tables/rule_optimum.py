"""The lightest design that passes the rules.

Panels that no rule links are separate problems once the shared number of frames is set, so each is
solved for all its own counts, and the optimum is proved. Where girders or shallow joints link panels with
many options, or a proof takes too long, one panel at a time is solved with the others held: first for
all counts with a few sizes of hats, and then for the best counts with all sizes nearby.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from itertools import product
from math import inf, prod

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.scantlings import Hat
from hullproof.fem.arrays import Array
from hullproof.optim.rules.base import RuleSet, Sizes
from hullproof.optim.rules.checking import sizes_of
from hullproof.optim.search.tables.branch_and_bound import (
    Constraint,
    NotProvedError,
    Problem,
    Solution,
    least_failing,
    lightest,
)
from hullproof.optim.space.space import WIDEST_HAT, Space

_MOST_COMBINATIONS = 1e12  # of the options of linked panels, for them to be searched together
_MOST_SWEEPS = 2
_COMPARING, _POLISHING = (
    120,
    1000,
)  # branches for a panel: while counts are compared, and for the best counts

Numbers = tuple[int, ...]
Found = tuple[Numbers, Solution]


def constraints_of(rules: RuleSet, layout: Layout, groups: Iterable[Group]) -> list[Constraint]:
    """The rules of these groups, and room for each hat that is free."""
    found = []
    for group in groups:
        found += [
            Constraint(r.group, r.influences, r.utilisation)
            for r in rules.group_rules(layout, group)
        ]
        if isinstance(group.scantling, Hat) and not group.fixed:
            found.append(_room(layout, group))
    return found


def _room(layout: Layout, group: Group) -> Constraint:
    gaps = [f.x[1] - f.x[0] for f in layout.fields if group.id in f.ends]
    gaps += [
        layout.section.panel(f.panel).between([0, 1], *f.girth).min()
        for f in layout.fields
        if group.id in f.sides
    ]
    # Past half the gap, the plating under a hollow hat spans farther than that beside it.
    widest = (WIDEST_HAT if group.profile.core.structural else 0.5) * min(gaps)

    def utilisation(sizes: Mapping[str, Table]) -> Array:
        return (
            np.maximum(sizes[group.id]["width"] / widest, 0.8) ** 30
        )  # so steep that no other limit outweighs it

    return Constraint(group.id, (), utilisation)


def _problem(space: Space, rules: RuleSet, layout: Layout, names: Sequence[str]) -> Problem:
    groups = [layout[name] for name in names if layout[name].placed]
    options = {group.id: space.choices[group.id].options for group in groups}
    return Problem(
        options, {g.id: layout.quantity(g) for g in groups}, constraints_of(rules, layout, groups)
    )


def _independent_parts(space: Space, rules: RuleSet) -> list[list[str]]:
    """Groups that no rule joins, however many stiffeners there are."""
    layout = space.arranged(space.layout, tuple(count.values[-1] for count in space.counts))
    links = [
        {g.id for g in layout.groups if g.panel == panel.name} for panel in layout.section.panels
    ]
    for constraint in constraints_of(
        rules, layout, (group for group in layout.groups if group.placed)
    ):
        links.append({constraint.owner, *(influence.member for influence in constraint.influences)})
    parts: list[set[str]] = []
    for link in links:
        parts = [part for part in parts if not part & link] + [
            link.union(*(part for part in parts if part & link))
        ]
    return [[group.id for group in layout.groups if group.id in part] for part in parts]


def _replaced(numbers: Numbers, changes: Mapping[int, int]) -> Numbers:
    return tuple(changes.get(index, number) for index, number in enumerate(numbers))


def _solve_part(
    space: Space,
    rules: RuleSet,
    part: list[str],
    start: Numbers,
    own: list[int],
    refine: bool,
    limit: float,
) -> Found | None:
    """The best of the part's own counts, with the others as in `start`."""
    arrangements = _arrangements(space, start, own)
    problems = (
        _problem(space, rules, space.arranged(space.layout, numbers), part)
        for numbers in arrangements
    )
    found = lightest(problems, limit, refine=refine, exact=not refine)
    return (arrangements[found.problem], found) if found else None


def _arrangements(space: Space, start: Numbers, own: list[int]) -> list[Numbers]:
    """Many frames and few longitudinals first: they seldom fail and are quick to solve, so soon give a mass to beat."""
    counts = [space.counts[index] for index in own]
    ranges = [
        c.values[::-1] if space.layout[c.groups[0]].kind == "frames" else c.values for c in counts
    ]
    return [_replaced(start, dict(zip(own, values, strict=True))) for values in product(*ranges)]


def _by_panels(
    space: Space, rules: RuleSet, layout: Layout, free: list[int], sweeps: int, *, passes: bool
) -> Layout | None:
    """Solve each panel with the girders on it, under the rules of all that is solved already, until none gains.

    `free` are the counts that may change. If the layout `passes` already, it is improved and refined.
    """
    numbers, solved = space.counts_of(layout), {group.id for group in layout.groups if passes}
    for sweep in range(int(passes), int(passes) + sweeps):
        before = space.worth(layout) if sweep else inf
        for panel in layout.section.panels:
            block = [
                group.id for group in layout.groups if _solved_with(layout, group) == panel.name
            ]
            solved.update(block)
            arrangements = _arrangements(
                space, numbers, [i for i in free if space.counts[i].groups[0] in block]
            )
            held = {
                name: table for name, table in sizes_of(rules, layout).items() if name not in block
            }
            mass = space.worth(layout, block) * (1 + 1e-9) if sweep else inf
            problems = (
                _block(space, rules, space.arranged(layout, n), block, solved, held)
                for n in arrangements
            )
            found = lightest(
                problems, mass, refine=passes, branches=_POLISHING if passes else _COMPARING
            )
            if found is None and not sweep:
                return None
            if found is not None:
                numbers = arrangements[found.problem]
                layout = space.built(space.arranged(layout, numbers), found.points)
        if space.worth(layout) > 0.998 * before:
            break
    return layout


def _solved_with(layout: Layout, group: Group) -> str:
    """A girder goes with the last of its panels, when the plating on both sides is known."""
    if group.amount is not None:  # of the bulkhead
        return layout.section.panels[0].name
    return group.panel or layout.section.edges_at(group.at)[-1].panel.name


def _block(
    space: Space, rules: RuleSet, layout: Layout, block: list[str], solved: set[str], held: Sizes
) -> Problem:
    """The block's problem, in which the rules of held members that read it become its own."""
    groups = [layout[name] for name in block if layout[name].placed]
    constraints = []
    for c in constraints_of(
        rules, layout, (g for g in layout.groups if g.id in solved and g.placed)
    ):
        inside = [influence for influence in c.influences if influence.member in block]
        if c.owner in block or inside:
            owner = c.owner if c.owner in block else inside[0].member
            others = tuple(influence for influence in inside if influence.member != owner)
            constraints.append(Constraint(owner, others, partial(_with_held, c, held)))
    options = {group.id: space.choices[group.id].options for group in groups}
    return Problem(options, {group.id: layout.quantity(group) for group in groups}, constraints)


def _with_held(constraint: Constraint, held: Sizes, sizes: Sizes) -> Array:
    return constraint.utilisation({**held, **sizes})


def rule_optimum(space: Space, rules: RuleSet) -> Layout | None:
    """The optimum over the whole space. None if nothing passes."""
    parts = _independent_parts(space, rules)
    if any(_too_many(space, part) for part in parts):
        return _descend(space, rules, _MOST_SWEEPS)
    try:
        best = _search(space, rules, parts, None)
    except NotProvedError:
        return _descend(
            space, rules, _MOST_SWEEPS if len(parts) < len(space.layout.section.panels) else 1
        )
    if best is None or not any(choices.options.continuous for choices in space.choices.values()):
        return best
    # Refining continuous sizes gains little, but may let the next count win.
    here = space.counts_of(best)
    refined = (
        _search(space, rules, parts, numbers) for numbers in (here, *space.steps(here).values())
    )
    return min((found for found in refined if found), key=space.worth)


def _search(
    space: Space, rules: RuleSet, parts: list[list[str]], numbers: Numbers | None
) -> Layout | None:
    """Over all counts on the first grid of sizes, or for the given counts with continuous sizes refined."""
    free = list(enumerate(space.counts)) if numbers is None else []
    shared = [index for index, count in free if len(count.groups) > 1]
    middle = numbers or tuple(count.values[len(count.values) // 2] for count in space.counts)
    best, masses = None, [inf] * len(parts)
    owns = [
        [i for i, count in free if i not in shared and count.groups[0] in part] for part in parts
    ]
    for start in _arrangements(space, middle, shared):
        solvers = [
            partial(_solve_part, space, rules, part, start, own, numbers is not None)
            for part, own in zip(parts, owns, strict=True)
        ]
        found = _beat(solvers, masses)
        if found is not None:
            chosen = {
                index: numbers[index]
                for (numbers, _), own in zip(found, owns, strict=True)
                for index in own
            }
            points = {
                name: point for _, solution in found for name, point in solution.points.items()
            }
            best = space.built(space.arranged(space.layout, _replaced(start, chosen)), points)
            masses = [solution.mass for _, solution in found]
    return best


def _too_many(space: Space, part: list[str]) -> bool:
    linked = len({space.layout[name].panel for name in part} - {""}) > 1
    counts = prod(len(count.values) for count in space.counts if count.groups[0] in part)
    return (
        linked
        and counts * prod(len(space.choices[name].options) for name in part) > _MOST_COMBINATIONS
    )


def _descend(space: Space, rules: RuleSet, sweeps: int) -> Layout | None:
    """Panel by panel, stepping through the numbers of shared frames in ever shorter strides."""
    shared = [index for index, count in enumerate(space.counts) if len(count.groups) > 1]
    own = [index for index in range(len(space.counts)) if index not in shared]
    # Panels that are not solved yet have the fewest stiffeners, so that solving them can only help the others.
    fewest, thinned = tuple(count.values[0] for count in space.counts), space.thinned()
    arrangements, found = _arrangements(space, fewest, shared), dict[int, Layout | None]()

    def mass(index: int) -> float:
        if index not in found and 0 <= index < len(arrangements):
            found[index] = _by_panels(
                thinned,
                rules,
                space.arranged(space.layout, arrangements[index]),
                own,
                sweeps,
                passes=False,
            )
        layout = found.get(index)
        return space.worth(layout) if layout else inf

    stride = max(len(arrangements) // 4, 1)
    here = next((index for index in range(len(arrangements)) if mass(index) < inf), None)
    if here is None:
        return None
    while stride:
        step = next((step for step in (stride, -stride) if mass(here + step) < mass(here)), 0)
        here, stride = here + step, stride if step else stride // 2
    best = found[here]
    return best and _by_panels(space.around(best), rules, best, [], sweeps, passes=True)


def _beat(
    solvers: Sequence[Callable[[float], Found | None]], masses: Sequence[float]
) -> list[Found] | None:
    """Solutions of all parts that are lighter in sum than `masses`.

    Tight limits make quick searches. So each part first tries to beat its own mass, and those that
    cannot may then spend what the others gained.
    """
    first = [solve(mass) for solve, mass in zip(solvers, masses, strict=True)]
    gain = sum(mass - found[1].mass for found, mass in zip(first, masses, strict=True) if found)
    solved = []
    for found, solve, mass in zip(first, solvers, masses, strict=True):
        if found is None:
            found = solve(mass + gain) if 0 < gain < inf else None
            if found is None:
                return None
            gain -= found[1].mass - mass
        solved.append(found)
    return solved


def nearest_miss(space: Space, rules: RuleSet) -> Layout:
    """Where nothing passes: a design that fails as little as could be found, so that its checks name the cause."""
    attempts = []
    for pick in (-1, 0):
        numbers = tuple(count.values[pick] for count in space.counts)
        layout = space.arranged(space.layout, numbers)
        attempts.append(
            (*least_failing(_problem(space, rules, layout, [g.id for g in layout.groups])), numbers)
        )
    _, points, numbers = min(attempts, key=lambda attempt: attempt[0])
    return space.built(space.arranged(space.layout, numbers), points)
