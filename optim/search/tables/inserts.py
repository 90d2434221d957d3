"""Inserts and solid zones in one step of the loop. No rule reads their sizes."""

from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from hullproof.cases.demands import RECTANGLE_COLUMNS, Demands
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.materials.plating_tables import plating_table
from hullproof.cases.materials.scantlings import take
from hullproof.fem.arrays import Array
from hullproof.optim.building.terms import Sieve
from hullproof.optim.space.space import Space


class LocalCandidates(NamedTuple):
    """What one site's group may be, what each adds to the objective, and what each would do.

    `predicted` is (candidates, findings) the change in the logarithm of each finding.
    """

    groups: list[Group]
    values: Array
    predicted: Array

    def only(self, sieves: Sequence[Sieve]) -> "LocalCandidates":
        """Return those that pass all the sieves; or all, if none does."""
        passing = [all(each.passes(g, g.scantling) for each in sieves) for g in self.groups]
        if not any(passing):
            return self
        groups = list(compress(self.groups, passing))
        return LocalCandidates(groups, self.values[passing], self.predicted[passing])


def _is_no_smaller(layout: Layout, option: Group, present: Group) -> bool:
    is_no_thinner = layout.plating_in(option).thickness >= layout.plating_in(present).thickness
    return not present.present or (is_no_thinner and option.rectangle.holds(present.rectangle))


def _candidates(
    space: Space, layout: Layout, groups: list[Group], demands: Demands
) -> LocalCandidates:
    """Return these options of one group. Their table is of all the plating in each."""
    by_scantling = {group.scantling: group for group in groups}
    platings = plating_table([layout.plating_in(group) for group in by_scantling.values()])
    table = take(platings, np.array([list(by_scantling).index(g.scantling) for g in groups]))
    edges = np.reshape([group.rectangle for group in groups], (-1, len(RECTANGLE_COLUMNS)))
    table |= dict(zip(RECTANGLE_COLUMNS, edges.T, strict=True))
    values = [space.objective(layout.with_changed([group]), [group.id]) for group in groups]
    return LocalCandidates(groups, np.array(values), np.log(demands.predict(groups[0].id, table)))


def local_candidates(
    space: Space, layout: Layout, demands: Demands, *, grow_only: bool
) -> list[LocalCandidates]:
    """Return the candidates of each site that has a choice."""
    found = []
    for name in space.inserts.sites:
        present = layout[name]
        groups = space.inserts.options(layout, present)
        if grow_only:
            groups = [group for group in groups if _is_no_smaller(layout, group, present)]
        if len(groups) > 1:
            limits = space.building.sieves(present)
            found.append(_candidates(space, layout, groups, demands).only(limits))
    return found
