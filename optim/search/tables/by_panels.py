"""A rule optimum without proof, for a space too large to search at once.

One panel at a time is solved with the others held: first for all counts with a few sizes of hats,
and then for the best counts with all sizes nearby. Linked panels count as one.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import cache, partial
from math import inf

import numpy as np

from hullproof.cases.checks import ROUNDING
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group, plating_id
from hullproof.cases.materials.scantlings import tabulate
from hullproof.fem.arrays import Array, Mask
from hullproof.optim.rules.base import Sizes
from hullproof.optim.rules.checking import sizes_of
from hullproof.optim.search.tables.branch_and_bound import MemberConstraint, TableProblem
from hullproof.optim.search.tables.lightest import lightest
from hullproof.optim.search.tables.problems import (
    arrangements,
    constraints_of,
    members_among,
    on_members,
    problem_of,
)
from hullproof.optim.space.options import MemberOptions
from hullproof.optim.space.space import Space

_COMPARING_BRANCHES = 120  # for a panel, while counts are compared
_POLISHING_BRANCHES = 1000  # and for the best counts
_FEW_SIZES_RATIO = 1.2  # between the sizes of hats with which counts are compared
_NEARBY_RATIO = 1.26  # within which all sizes are then tried
_WORTH_ANOTHER_SWEEP = 0.998  # a sweep that leaves more of the objective than this is the last
_FIRST_STRIDES = 4  # in which the numbers of shared frames are first crossed
_HAT_SIZES = ("height", "width")


def descend(space: Space, sweeps: int) -> Layout | None:
    """Return the best design found, stepping through the shared frames in ever shorter strides."""
    shared = [index for index, count in enumerate(space.counts) if count.is_shared]
    local = [index for index, count in enumerate(space.counts) if not count.is_shared]
    # Panels start with the fewest stiffeners, so that solving one can only help the others.
    fewest = tuple(count.values[0] for count in space.counts)
    framings = arrangements(space, fewest, shared)
    coarse = _with_few_sizes(space)

    @cache
    def design(index: int) -> Layout | None:
        if not 0 <= index < len(framings):
            return None
        start = space.arranged(space.layout, framings[index])
        return _Sweeper(coarse, local, polishing=False).solved(start, sweeps)

    def objective(index: int) -> float:
        layout = design(index)
        return space.objective(layout) if layout else inf

    here = next((index for index in range(len(framings)) if design(index)), None)
    if here is None:
        return None
    stride = max(len(framings) // _FIRST_STRIDES, 1)
    while stride:
        if objective(here + stride) < objective(here):
            here += stride
        elif objective(here - stride) < objective(here):
            here -= stride
        else:
            stride //= 2
    best = design(here)
    assert best is not None
    return _Sweeper(_with_sizes_near(space, best), [], polishing=True).solved(best, sweeps)


def _with_hats(space: Space, narrowed: Callable[[str, MemberOptions], MemberOptions]) -> Space:
    """Return the space with other options for each group of hats."""
    choices = dict(space.choices)
    for name, of_group in space.choices.items():
        if "height" in of_group.options.points:
            choices[name] = replace(of_group, options=narrowed(name, of_group.options))
    return replace(space, choices=choices)


def _is_among_few(sizes: Array) -> Mask:
    """Return which sizes are the first of their step of a fifth, or the largest."""
    values = np.unique(sizes)
    steps = np.floor(np.log(values / values[0]) / np.log(_FEW_SIZES_RATIO) + 1e-9)
    _, firsts = np.unique(steps, return_index=True)
    return np.isin(sizes, [*values[firsts], values[-1]])


def _with_few_sizes(space: Space) -> Space:
    @cache
    def few(options: MemberOptions) -> MemberOptions:
        points = options.points
        return options.where(_is_among_few(points["height"]) & _is_among_few(points["width"]))

    return _with_hats(space, lambda _, options: few(options))


def _with_sizes_near(space: Space, layout: Layout) -> Space:
    def near(name: str, options: MemberOptions) -> MemberOptions:
        present = tabulate(layout[name].scantling)
        steps = [np.abs(np.log(options.points[size] / present[size])) for size in _HAT_SIZES]
        return options.where(np.maximum(*steps) <= np.log(_NEARBY_RATIO))

    return _with_hats(space, near)


def _turns(space: Space) -> list[list[str]]:
    """Return the groups that are solved together, in order: a panel's, or linked panels'.

    A girder goes with the last of its panels, when the plating on both sides is known. What lies on
    no panel goes with the first.
    """
    layout = space.layout
    platings = [space.sharing(plating_id(panel.name)) for panel in layout.section.panels]
    order = list(dict.fromkeys(platings))

    def turn_of(group: Group) -> int:
        panels = [group.panel] if group.panel else []
        if group.kind == "girder":
            panels = [edge.panel.name for edge in layout.section.edges_at(group.at)]
        return max((order.index(space.sharing(plating_id(name))) for name in panels), default=0)

    return [[g.id for g in layout.groups if turn_of(g) == turn] for turn in range(len(order))]


class _Sweeper:
    """Solves each panel in turn, under the rules of all that is solved already.

    `varied` are the indices of the counts that may change. In `polishing`, the design passes from
    the start, and continuous sizes are refined.
    """

    def __init__(self, space: Space, varied: Sequence[int], *, polishing: bool) -> None:
        self.space = space
        self.varied = varied
        self.polishing = polishing
        self.is_solved = {group.id for group in space.layout.groups} if polishing else set()

    def solved(self, layout: Layout, sweeps: int) -> Layout | None:
        """Return the design once no panel gains, or None if one cannot be made to pass."""
        objective = self.space.objective
        passes = self.polishing
        for _ in range(sweeps):
            before = objective(layout) if passes else inf
            for names in _turns(self.space):
                self.is_solved.update(names)
                limit = objective(layout, names) * (1 + ROUNDING) if passes else inf
                better = self._best_for(layout, names, limit)
                if better is None and not passes:
                    return None
                layout = better or layout
            passes = True
            if objective(layout) > _WORTH_ANOTHER_SWEEP * before:
                break
        return layout

    def _best_for(self, layout: Layout, names: list[str], limit: float) -> Layout | None:
        """Return the design with these groups at their best counts and sizes, if within a limit."""
        space = self.space
        varied = [index for index in self.varied if space.counts[index].groups[0] in names]
        tried = arrangements(space, space.counts_of(layout), varied)
        sizes = sizes_of(space.rules, layout)
        held = {name: table for name, table in sizes.items() if name not in names}
        problems = (self._problem(space.arranged(layout, each), names, held) for each in tried)
        branches = _POLISHING_BRANCHES if self.polishing else _COMPARING_BRANCHES
        best = lightest(problems, limit, refine=self.polishing, branches=branches)
        if best is None:
            return None
        return space.built(space.arranged(layout, tried[best.problem]), best.points)

    def _problem(self, layout: Layout, names: Collection[str], held: Sizes) -> TableProblem:
        """Return these groups' problem. The rules of held groups that read them become theirs."""
        members = members_among(self.space, (layout[name] for name in names))
        solved = (group for group in layout.groups if group.id in self.is_solved)
        constraints = []
        for whole in on_members(constraints_of(self.space.rules, layout, solved), members):
            inside = [influence for influence in whole.influences if influence.member in members]
            if whole.owner in members or inside:
                owner = whole.owner if whole.owner in members else inside[0].member
                others = tuple(influence for influence in inside if influence.member != owner)
                constraints.append(MemberConstraint(owner, others, partial(_beside, whole, held)))
        return problem_of(self.space, layout, members, constraints)


def _beside(constraint: MemberConstraint, held: Sizes, sizes: Sizes) -> Array:
    return constraint.utilisation({**held, **sizes})
