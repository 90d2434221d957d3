"""The plates and the profiles that are worth trying in a block, and what is asked of each.

A *stiffening* is the factor by which a block's frames are stiffer than those that were analysed.
With no analysis there is one, of 1.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.scantlings import tabulate, take
from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.optim.rules.base import Sizes, by_candidate
from hullproof.optim.search.blocks.brackets import bracket_room
from hullproof.optim.search.blocks.connections import BlockConnections
from hullproof.optim.search.blocks.scaled_demands import ScaledDemands
from hullproof.optim.search.blocks.surroundings import BlockSurroundings, RuleDemand, rule_demand
from hullproof.optim.space.blocks import Shortlist
from hullproof.optim.space.metal import WEB_OVER_HOLE

# The plates that are tried, counted from the thinnest that may do. Thicker ones are there because
# the stiffeners or the hull girder may call for them.
_THICKER_BY_RULES = np.array([0, 1, 2, 3, 4, 5, 6, 8, 11])
_THICKER_BY_ANALYSIS = np.array([0, 1, 2, 3, 5, 8])
_LIGHTER_HULL = 0.9  # one more plate is tried that stands a hull of this share of the inertia
_MOST_THICKENING = 1.75  # in one round, as estimates are not trusted far from the analysed plate
_MOST_PROFILES = 60  # that are tried under an analysis's demands; twice as many for frames
_LIKELY_GROWTH = 1.15  # of the analysed area, round which they lie


@dataclass(frozen=True, eq=False)
class Judged:
    """A shortlist of plates or of profiles, and what is asked of each.

    Attributes:
        utilisation: (plates, stiffenings), or (plates, stiffenings or 1, profiles).
        least_inertia: of the hull girder: (plates,), or (plates, profiles).
        fitted: by group, the profiles with the connections that each would need there.
    """

    shortlist: Shortlist
    utilisation: Array
    least_inertia: Array
    fitted: Mapping[str, Table] = field(default_factory=dict)


def _passing_or_best(utilisation: Array) -> Mask:
    return utilisation <= max(1.0, utilisation.min())


def judged_plates(
    around: BlockSurroundings, layout: Layout, groups: Sequence[Group], stiffenings: Array
) -> Judged:
    """Return the plates worth trying for groups that share one."""
    plates = around.shortlist(groups[0].id)
    thickness = plates.table["thickness"]
    sizes = around.sizes | {group.id: plates.table for group in groups}
    rules = [rule for group in groups for rule in around.rules_of(layout, group)]
    by_rules, least_inertia = rule_demand(rules, sizes, thickness.shape)
    is_allowed = _passing_or_best(by_rules)
    used = np.tile(by_rules[:, None], len(stiffenings))
    steps = _THICKER_BY_RULES
    if demands := around.demands:
        steps = _THICKER_BY_ANALYSIS
        analysed = demands.analysed[groups[0].id].plating.thickness
        is_allowed &= thickness <= _MOST_THICKENING * max(analysed, thickness[is_allowed].min())
        tried = by_candidate(take(plates.table, np.flatnonzero(is_allowed)))
        for group in groups:
            by_analysis = demands.plating(group, demands.extents(layout, group), tried, stiffenings)
            used[is_allowed] = np.maximum(used[is_allowed], by_analysis)
            if around.inserts:
                used = np.maximum(used, around.inserts.steps(layout, group, thickness)[:, None])
    allowed = np.flatnonzero(is_allowed)
    sound = allowed[_passing_or_best(used[allowed].min(axis=1))]
    for_lighter_hull = np.argmax(least_inertia[sound] <= _LIGHTER_HULL * around.inertia)
    rows = sound[np.unique([*steps[steps < len(sound)], len(sound) - 1, for_lighter_hull])]
    return Judged(plates.taken(rows), used[rows], least_inertia[rows])


@dataclass(frozen=True, eq=False)
class ProfileJudge:
    """Judges the profiles of one block's slots, on each of its plates.

    Attributes:
        plate: the table of those plates, or of the one that the block stands on.
        platings: the block's groups that take them.
    """

    around: BlockSurroundings
    connections: BlockConnections
    layout: Layout
    plate: Table
    platings: Sequence[str]
    stiffenings: Array

    def judged(self, slot: Sequence[Group], *, stiffens: bool, every: bool = False) -> Judged:
        """Return the profiles worth trying for groups that share one; or `every` sound one.

        With `stiffens`, these are the frames whose stiffness the rest of the block counts on.
        """
        profiles = self.around.shortlist(slot[0].id)
        sizes = self.around.sizes | dict.fromkeys(self.platings, by_candidate(self.plate))
        fitted = {g.id: self.connections.fitted(self.layout, g, profiles) for g in slot}
        sizes |= fitted
        by_rules = reduce(RuleDemand.worse, (self._by_rules(group, sizes) for group in slot))
        demands = self.around.demands
        if demands is None:
            return Judged(profiles, by_rules.utilisation[:, None], by_rules.least_inertia, fitted)
        sound = np.flatnonzero(_passing_or_best(by_rules.utilisation.min(axis=0)))
        most = 2 * _MOST_PROFILES if stiffens else _MOST_PROFILES
        most = len(sound) if every else most
        rows = sound[_nearest(profiles.table["area"][sound], demands.analysed[slot[0].id], most)]
        profiles = profiles.taken(rows)
        fitted = {name: take(table, rows) for name, table in fitted.items()}
        used = by_rules.utilisation[:, None, rows]
        for group in slot:
            used = np.maximum(used, self._by_analysis(demands, group, fitted[group.id], stiffens))
        return Judged(profiles, used, by_rules.least_inertia[:, rows], fitted)

    def _by_rules(self, group: Group, sizes: Sizes) -> RuleDemand:
        """Return (plates, profiles) what the rules ask, with room for holes and for brackets."""
        web_height = sizes[group.id]["web_height"]
        shape = (len(self.plate["thickness"]), len(web_height))
        used, least_inertia = rule_demand(self.around.rules_of(self.layout, group), sizes, shape)
        if group.holes:
            used = np.maximum(used, WEB_OVER_HOLE * group.holes.diameter / web_height)
        used = np.maximum(used, bracket_room(self.around, self.layout, group, sizes, shape))
        return RuleDemand(used, least_inertia)

    def _by_analysis(
        self, demands: ScaledDemands, group: Group, profile: Table, stiffens: bool
    ) -> Array:
        """Return the predicted utilisations. Frames must also be as stiff as is counted on."""
        if group.kind == "pillars":
            return demands.pillars(group, profile)
        extents = demands.extents(self.layout, group)
        thickness = self.plate["thickness"][:, None, None]
        counted_on = self.stiffenings[:, None]
        used = demands.stiffeners(group, extents, profile, thickness, counted_on)
        used = np.maximum(used, profile.get("connection_use", 0.0))
        if not stiffens:
            return used
        shortfall = counted_on / demands.stiffening(group, extents, profile, thickness)
        return np.maximum(used, shortfall**0.5 - 1e-12)  # so that the analysed frames pass


def _nearest(areas: Array, analysed: Group, most: int) -> Indices:
    """Return, in order, the areas nearest to a little more than the analysed one, or the least."""
    area = tabulate(analysed.scantling)["area"] if analysed.present else areas[0]
    return np.sort(np.argsort(np.abs(np.log(areas / area / _LIKELY_GROWTH)))[:most])
