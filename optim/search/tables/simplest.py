"""The rule optimum on tables, within the building constraints that members share."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from hullproof.cases.checks import ROUNDING
from hullproof.cases.hull.layout import Layout
from hullproof.optim.building.terms import Offer, SharedConstraint
from hullproof.optim.rules.checking import sizes_of
from hullproof.optim.search.palettes import Found, Palettes, PaletteSearch
from hullproof.optim.search.tables.branch_and_bound import MemberConstraint
from hullproof.optim.search.tables.problems import (
    constraints_of,
    members_among,
    on_members,
    problem_of,
)
from hullproof.optim.space.space import Space

_COUNTS_EACH_WAY = 1
# What missing a rule at all costs, as a share of the design. Other counts may cure a near miss, so
# that is cheap at first. If it leads to no design, the next price is tried.
_ANY_MISS = (0.01, 1.0)
_ANY_MISS_IN_A_HULL = 0.1
_HEAVIEST_PRICED = 1.25  # times the heaviest stiffener of the design: no heavier one is priced


def simplest_near(space: Space, best: Layout, solve: Callable[[Space], Layout | None]) -> Layout:
    """Return the best design within the shared constraints. Nearby counts are tried first."""
    counts = []
    for count, number in zip(space.counts, space.counts_of(best), strict=True):
        place = count.values.index(number)
        near = count.values[max(place - _COUNTS_EACH_WAY, 0) : place + _COUNTS_EACH_WAY + 1]
        counts.append(replace(count, values=near))

    def near_or_anywhere(narrower: Space) -> Layout | None:
        return solve(replace(narrower, counts=tuple(counts))) or solve(narrower)

    found = []
    for any_miss in _ANY_MISS:
        search = _TablePalettes(space, near_or_anywhere, any_miss)
        found.append(search.narrowed(Found(best, (), None)).layout)
        if all(shared.is_met(found[-1]) for shared in space.building.shared):
            break
    return min(found, key=space.building.excess)


def offers_by_rules(space: Space, layout: Layout) -> Callable[[SharedConstraint], dict[str, Offer]]:
    """Return what gives the offers of a compartment's design, for any constraint of its hull."""
    search = _TablePalettes(space, lambda _: layout, _ANY_MISS_IN_A_HULL)
    return partial(search.offers, palettes=(), near=Found(layout, (), None))


@dataclass(frozen=True)
class _TablePalettes(PaletteSearch[None]):
    """`solve` gives the optimum of a space, or None if nothing in it passes."""

    whole: Space
    solve: Callable[[Space], Layout | None]
    any_miss: float

    attempts = 2

    @property
    def space(self) -> Space:
        return self.whole

    def within(self, palettes: Palettes) -> Found[None] | None:
        layout = self.solve(self.space.within(palettes))
        return Found(layout, palettes, None) if layout else None

    def offers(
        self, shared: SharedConstraint, palettes: Palettes, near: Found[None]
    ) -> dict[str, Offer]:
        """Return them with all other members held. A rule that is missed has a price."""
        space = self.space.within(palettes)
        layout = near.layout
        members = members_among(space, layout.groups)
        constraints = on_members(constraints_of(space.rules, layout, layout.groups), members)
        problem = problem_of(space, layout, members, constraints)
        sizes = sizes_of(space.rules, layout)
        whole = space.objective(layout)
        offers: dict[str, Offer] = {}
        for name, groups in members.items():
            if not any(map(shared.binds, groups)):
                continue
            options = problem.options[name]
            values = problem.quantities[name] * (options.unit_objective + problem.surcharges[name])
            rows = options.rows
            if groups[0].is_stiffening:
                rows = rows[options.unit_objective <= self._heaviest_priced(near.layout, name)]
            reading = [replace(each, owner=name) for each in constraints if _reads(each, name)]
            missed = np.log(replace(problem, constraints=reading).failure_of(name, rows, sizes))
            fine = whole * np.where(missed > ROUNDING, self.any_miss + missed, 0.0)
            offer = space.choices[name].offer(shared.labeller, rows, values[rows] + fine)
            offers |= dict.fromkeys((group.id for group in groups), offer)
        return offers

    def _heaviest_priced(self, layout: Layout, name: str) -> float:
        """Return the greatest unit objective of a stiffener that any other might share."""
        space = self.space
        stiffeners = (group for group in layout.groups if group.is_stiffening and group.present)
        units = [space.objective(layout, [g.id]) / (layout.quantity(g) or 1.0) for g in stiffeners]
        return _HEAVIEST_PRICED * max(*units, space.choices[name].options.unit_objective[0])


def _reads(constraint: MemberConstraint, name: str) -> bool:
    return constraint.owner == name or any(each.member == name for each in constraint.influences)
