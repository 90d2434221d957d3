"""Optima on tables under the rules alone, and the front of mass against cost between them.

Each point of the front is a weighted optimum. The weights under which two neighbours tie find a
design between them, if the front bulges there. So these are the corners of its convex hull.
"""

from itertools import pairwise

import numpy as np

from hullproof.optim.search.explorer import Explorer
from hullproof.optim.search.tables.rule_optimum import best_by_rules
from hullproof.optim.space.objective import Objective


class TableExplorer(Explorer):
    """Each objective is a search of its own. It uses no random numbers."""

    most_searches = 8  # between the two ends

    def explore(self, objective: Objective) -> None:
        self.keep(best_by_rules(self.space.with_objective(objective)))

    def fill_front(self, seed: int) -> None:
        """Search the gaps between neighbours on the front, the widest first."""
        searched = set()
        for _ in range(self.most_searches):
            gaps = [pair for pair in pairwise(self.front()) if pair not in searched]
            if not gaps:
                return
            widest = max(gaps, key=lambda pair: np.ptp(self.measures(pair), axis=0).prod())
            searched.add(widest)
            ends = self.measures(widest)
            weights = 1 / np.ptp(ends, axis=0)
            self.explore(self.space.objective.with_weights(weights / (weights @ ends[0])))
