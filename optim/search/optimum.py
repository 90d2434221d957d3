"""The best design that the rules allow, under any rule set and for any objective.

A rule set with demands on the hull girder is searched by `blocks`, and any other on `tables`.
"""

from dataclasses import dataclass, replace

import numpy as np

from hullproof.cases.errors import blame
from hullproof.cases.hull.layout import Layout
from hullproof.fem.arrays import Array
from hullproof.optim.building.constraints import key_of
from hullproof.optim.rules.base import RuleSet
from hullproof.optim.search.explorer import SAME_MEASURE, Explorer, shortfall
from hullproof.optim.search.tables.explorer import TableExplorer
from hullproof.optim.search.tables.rule_optimum import best_by_rules
from hullproof.optim.space.objective import TIE_BREAKER, Objective, mixed_objective
from hullproof.optim.space.space import Space

_LEAST_RANGE = 1e-4  # of a measure between the front's ends, as a share of the lightest design's


@dataclass(frozen=True, eq=False)
class RuleOptimum:
    """A design, and the objective by which it is best. For `both`, it is one of the `front`."""

    layout: Layout
    objective: Objective
    front: tuple[Layout, ...] = ()


def optimum(space: Space, rules: RuleSet, seed: int = 0) -> RuleOptimum:
    """Return the rule optimum, or the nearest miss if nothing passes.

    If only the building constraints stand in the way, it passes, and breaks as few of them as was
    found possible. `seed` matters only to a front that is searched by blocks.
    """
    space = replace(space, rules=rules)
    best = _optimum(space, seed)
    keys = space.building.keys_on_each_member
    if not keys or not shortfall(space, best.layout):
        return best
    unbound = _optimum(space.without(keys), seed)
    if shortfall(space, unbound.layout):
        return best
    broken = list(dict.fromkeys(map(key_of, space.building.unmet(unbound.layout))))
    singly = (_optimum(space.without([key]), seed) for key in broken if len(keys) > 1)
    return next((each for each in singly if not shortfall(space, each.layout)), unbound)


def _optimum(space: Space, seed: int) -> RuleOptimum:
    """Return the rule optimum within the limits on each member, or the nearest miss."""
    is_alone = space.agreement is None  # a compartment takes the objective of its hull
    is_front = space.settings.objective == "both" and is_alone
    with blame(space.case.source):
        if not (space.by_blocks or is_front):
            return RuleOptimum(best_by_rules(space), space.objective)
        explorer = _explorer(space)
        # Blocks share their tables among objectives, and what one finds may be best for the other.
        cost_shares = (0.0, 1.0) if space.objective.prices else (0.0,)
        ends = [mixed_objective(space.case, share) for share in cost_shares]
        for objective in ends if is_alone else [space.objective]:
            explorer.explore(objective)
        if is_front:
            return picked(explorer, explorer.measures(map(explorer.best_by, ends)), seed)
        return RuleOptimum(explorer.best_by(space.objective), space.objective)


def _explorer(space: Space) -> Explorer:
    if not space.by_blocks:
        return TableExplorer(space)
    from hullproof.optim.search.blocks.explorer import BlockExplorer  # it loads shapely

    return BlockExplorer(space)


def picked(explorer: Explorer, ends: Array, seed: int) -> RuleOptimum:
    """Return the point of the front at `optimize.pick`: from 0, the lightest, to 1, the cheapest.

    `ends` are the mass and the cost of those two.
    """
    pick = explorer.space.settings.pick
    ranges = np.maximum(np.ptp(ends, axis=0), _LEAST_RANGE * ends[0])
    weights = np.maximum([1 - pick, pick], TIE_BREAKER) / ranges
    objective = explorer.space.objective.with_weights(weights / (weights @ ends[0]))
    explorer.explore(objective)
    weighted = explorer.best_by(objective)
    explorer.fill_front(seed)
    front = explorer.front()
    if not front:
        return RuleOptimum(weighted, objective)
    points = explorer.measures(front)
    regrets = ((points - ends.min(axis=0)) * objective.weights).max(axis=1)
    # A weighted optimum between the ends gives way only to a design that is no worse on either
    # count, so that seeds agree. Where the front is hollow there is none, and the point is taken
    # that gives up least on its worse count.
    aimed_at = explorer.designs[weighted].measures
    if not np.isclose(aimed_at, ends).all(axis=1).any():
        regrets[(points > aimed_at + SAME_MEASURE).any(axis=1)] = np.inf
    return RuleOptimum(front[regrets.argmin()], objective, tuple(front))
