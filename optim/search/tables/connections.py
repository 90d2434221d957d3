"""Connections in the search on tables. Each step fits them to the loads of the last analysis."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from hullproof.cases.connections.criteria import WebLoads
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Connections, Group
from hullproof.cases.hull.web_sites import Sites
from hullproof.cases.materials.makes import Table
from hullproof.fem.arrays import Array
from hullproof.optim.search.connections import Fitter, least_connections, with_connections
from hullproof.optim.space.space import Space


@dataclass(frozen=True, eq=False)
class TableConnections:
    """The connections of one step from a design. With `grow_only`, none is taken away."""

    space: Space
    layout: Layout
    loads: Mapping[str, WebLoads]
    grow_only: bool

    def _least(self, group: Group) -> Connections:
        if self.grow_only:
            return group.connections
        return least_connections(self.space, group, is_analysed=group.id in self.loads)

    def surcharge(self, group: Group, candidates: Table, penalty: float) -> Array | float:
        """Return what each candidate's connections add to the objective.

        The `penalty` is for each unit of logarithm by which even the strongest would fail. The
        seats and knees of a hat weigh too little to steer its size.
        """
        if group.id not in self.loads or not group.is_stiffener or group.profile.make != "metal":
            return 0.0
        sites = Sites(self.layout, group)
        fitter = Fitter(self.space, sites, self.loads[group.id], self._least(group))
        fitted = fitter.fitted(candidates)
        objective = self.space.objective
        value = fitter.measures(fitted, objective.counted_prices) @ objective.weights
        return value + penalty * np.log(np.maximum(fitted["connection_use"], 1.0))

    def on(self, layout: Layout) -> Layout:
        """Return the step's design with the connections that it needs."""
        least = {group.id: self._least(group) for group in layout.groups}
        return with_connections(self.space, layout, self.loads, least)
