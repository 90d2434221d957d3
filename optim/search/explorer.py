"""The designs that a search by the rules has met, for any objective, and the front among them."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from hullproof.cases.checks import governing
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.quantities import centre_of_gravity
from hullproof.fem.arrays import Array
from hullproof.optim.rules.checking import rule_checks
from hullproof.optim.search.pareto import non_dominated
from hullproof.optim.space.agreement import ANY_HEIGHT
from hullproof.optim.space.objective import Objective
from hullproof.optim.space.space import Space

SAME_MEASURE = 1e-6  # kg, or money: two designs that differ by less are as good as each other

_DECIMALS = 6  # likewise


def shortfall(space: Space, layout: Layout) -> float:
    """Return 0 for a design that passes a fresh rule check, with its centre of gravity in range.

    Otherwise return how far its worst check is above 1, or that centre out of range in m.
    """
    worst = governing(rule_checks(space.rules, layout))
    excess = 0.0 if worst.passed else worst.utilisation - 1
    if space.gravity == ANY_HEIGHT:
        return excess
    low, high = space.gravity
    height = centre_of_gravity(layout)
    return max(excess, (low - height) / 1e3, (height - high) / 1e3)


class Merit(NamedTuple):
    """A design's `shortfall`, the sum by which it misses building constraints, and its measures."""

    shortfall: float
    unmet: float
    measures: Array


class Explorer(ABC):
    """A search of one space by the rules alone, which keeps every design that it finds."""

    def __init__(self, space: Space) -> None:
        self.space = space
        self.designs: dict[Layout, Merit] = {}

    @abstractmethod
    def explore(self, objective: Objective) -> None:
        """Keep the optimum for an objective, or the nearest miss."""

    @abstractmethod
    def fill_front(self, seed: int) -> None:
        """Keep designs between the lightest and the cheapest, which have been explored."""

    def keep(self, layout: Layout) -> Layout:
        """Check and measure a design, and return it."""
        if layout not in self.designs:
            measures = self.space.objective.measures(layout)
            unmet = self.space.building.excess(layout)
            self.designs[layout] = Merit(shortfall(self.space, layout), unmet, measures)
        return layout

    def best_by(self, objective: Objective) -> Layout:
        """Return the best that was found for any objective, so that each optimum wins its own."""

        def rank(layout: Layout) -> tuple[float, float, float]:
            merit = self.designs[layout]
            return merit.shortfall, merit.unmet, float(merit.measures @ objective.weights)

        return min(self.designs, key=rank)

    def measures(self, layouts: Iterable[Layout]) -> Array:
        """Return (designs, 2) the mass and the cost of designs that were kept."""
        return np.reshape([self.designs[layout].measures for layout in layouts], (-1, 2))

    def front(self) -> list[Layout]:
        """Return the designs that pass, and that no other beats on both counts; lightest first."""
        sound = [layout for layout, merit in self.designs.items() if not merit.shortfall]
        if not sound:
            return []
        least = min(self.designs[layout].unmet for layout in sound)
        sound = [layout for layout in sound if self.designs[layout].unmet == least]
        mass, cost = self.measures(sound).round(_DECIMALS).T
        return [sound[index] for index in non_dominated(mass, cost)]
