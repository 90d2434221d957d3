"""What a search minimises, a weighted sum of mass and cost, and where the weight may lie."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from hullproof.cases.case import Case
from hullproof.cases.hull.cost import Prices
from hullproof.cases.hull.fittings import Extent
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.quantities import centre_of_gravity, group_mass
from hullproof.fem.arrays import Array
from hullproof.optim.rules.base import RuleSet

TIE_BREAKER = 1e-6  # the least share of a mixed objective that mass or cost takes

_LEAST_COST = 1e-9  # so that a design whose rates are all zero can still be divided by


@dataclass(frozen=True, eq=False)
class Objective:
    """The weights of a kg and of a unit of money. With no `prices`, the cost is the mass."""

    mass_weight: float
    cost_weight: float
    prices: Prices | None = None

    @property
    def weights(self) -> Array:
        return np.array([self.mass_weight, self.cost_weight])

    @property
    def counted_prices(self) -> Prices | None:
        """The prices, if cost has any weight."""
        return self.prices if self.cost_weight else None

    def __call__(self, layout: Layout, groups: Iterable[str] | None = None) -> float:
        """Return its value for these groups, or for the whole design."""
        chosen = layout.groups if groups is None else [layout[name] for name in groups]
        return float(_measures(layout, chosen, self.counted_prices) @ self.weights)

    def measures(self, layout: Layout) -> Array:
        """Return the mass and the cost of a design."""
        return _measures(layout, layout.groups, self.prices)

    def of_work(self, layout: Layout, group: Group) -> float:
        """Return the part of a group's value that follows from where it lies, whatever its size."""
        prices = self.counted_prices
        return self.cost_weight * prices.work_price(layout, group) if prices else 0.0

    def with_weights(self, weights: Array) -> "Objective":
        mass_weight, cost_weight = weights.tolist()
        return replace(self, mass_weight=mass_weight, cost_weight=cost_weight)


def _measures(layout: Layout, groups: Sequence[Group], prices: Prices | None) -> Array:
    mass = sum(group_mass(layout, group) for group in groups)
    if prices is None:
        return np.array([mass, mass])
    cost = sum(prices.of(layout, group) for group in groups)
    return np.array([mass, max(cost, _LEAST_COST)])


def _prices(case: Case) -> Prices | None:
    return Prices(case.file.cost) if case.file.cost else None


def mixed_objective(case: Case, cost_share: float) -> Objective:
    """Return the objective of which this share is cost. The case's own design has the value 1."""
    share = min(max(cost_share, TIE_BREAKER), 1 - TIE_BREAKER)
    unscaled = Objective(1 - share, share, _prices(case))
    return unscaled.with_weights(unscaled.weights / unscaled.measures(case.layout))


def objective_of(case: Case, rules: RuleSet) -> Objective:
    """Return the objective that the case names. For `both` it is mass, until a front is drawn.

    The search by blocks tables both measures anyway, and lets the other break a tie.
    """
    cost_share = 1.0 if case.file.optimize.objective == "cost" else 0.0
    if rules.hull_girder:
        return mixed_objective(case, cost_share)
    return Objective(1 - cost_share, cost_share, _prices(case))


def gravity_range(case: Case) -> Extent:
    """Return the heights z between which a search must keep the centre of gravity."""
    shift = case.file.optimize.centre_of_gravity_shift_mm
    if shift is None:
        return -inf, inf
    height = centre_of_gravity(case.layout)
    return height + shift.min, height + shift.max
