"""The rule optimum of a ship's case, for the objective that it names."""

from dataclasses import dataclass

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.fem.arrays import Array
from hullproof.optim.rules.steel.base import SteelRules
from hullproof.optim.search.blocks.search import RuleSearch, measures, weights_for
from hullproof.optim.space.blocks import ShipSpace


@dataclass(frozen=True, eq=False)
class ShipOptimum:
    """`weights`, of mass and cost, are those by which `layout` is best; `front` is empty for one objective."""

    layout: Layout
    weights: Array
    front: tuple[Layout, ...] = ()


def ship_optimum(space: ShipSpace, rules: SteelRules, seed: int = 0) -> ShipOptimum:
    """Or the nearest, if none passes. On a front, `optimize.pick` runs from 0, the lightest, to 1, the cheapest."""
    search, settings = RuleSearch(space, rules), space.settings
    for share in (0.0, 1.0) if rules.case.file.cost else (0.0,):
        search.explore(weights_for(rules, share))
    if settings.objective != "both":
        share = float(settings.objective == "cost")
        return ShipOptimum(search.best(share), weights_for(rules, share))
    from hullproof.optim.search.blocks.front import front_of

    ends = np.array([measures(rules, search.best(share)) for share in (0.0, 1.0)])
    weights = np.maximum([1 - settings.pick, settings.pick], 1e-6) / np.maximum(
        np.ptp(ends, axis=0), 1e-4 * ends[0]
    )
    weights /= weights @ ends[0]
    search.explore(weights)
    anchor = search.best_by(weights)
    front = front_of(search, seed)
    points, aimed = (
        np.array([measures(rules, layout) for layout in front]).reshape(-1, 2),
        measures(rules, anchor),
    )
    regrets = ((points - ends.min(axis=0)) * weights).max(axis=1)
    # A weighted optimum between the ends gives way only to a design that is no worse on either count, so that seeds
    # agree. Where the front is hollow there is none, and the point is taken that gives up least on its worse count.
    if not np.isclose(aimed, ends).all(axis=1).any():
        regrets[(points > aimed + 1e-6).any(axis=1)] = np.inf
    return ShipOptimum(front[regrets.argmin()] if front else anchor, weights, tuple(front))
