"""What a block is sized in: a design that stands for all outside it, and the rules' view of it."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hullproof.cases.checks import HULL_GIRDER
from hullproof.cases.demands import StressDemands
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.materials.makes import Table
from hullproof.fem.arrays import Array
from hullproof.optim.building.terms import Sieve
from hullproof.optim.rules.base import GroupRule, HullGirderRules, Sizes
from hullproof.optim.rules.checking import sizes_of
from hullproof.optim.search.blocks.connections import BlockConnections
from hullproof.optim.search.blocks.inserts import InsertDemands
from hullproof.optim.search.blocks.scaled_demands import ScaledDemands
from hullproof.optim.search.blocks.totals import Totaller
from hullproof.optim.space.blocks import Blocks, Shortlist
from hullproof.optim.space.space import Space


class RuleDemand(NamedTuple):
    """For each candidate: its worst utilisation, and the hull girder's inertia that it needs."""

    utilisation: Array
    least_inertia: Array

    def worse(self, other: "RuleDemand") -> "RuleDemand":
        return RuleDemand(*map(np.maximum, self, other))


def rule_demand(rules: Iterable[GroupRule], sizes: Sizes, shape: tuple[int, ...]) -> RuleDemand:
    """Return what these rules ask of candidates whose tables broadcast to this shape."""
    utilisation = np.zeros(shape)
    least_inertia = np.zeros(shape)
    for rule in rules:
        for requirement in rule.requirements(sizes, False):
            if requirement.least_inertia is None:
                utilisation = np.maximum(utilisation, requirement.utilisation)
            else:
                least_inertia = np.maximum(least_inertia, requirement.least_inertia.max(axis=-1))
    return RuleDemand(utilisation, least_inertia)


@dataclass(frozen=True, eq=False)
class BlockSurroundings:
    """A space, and the design that is assumed outside each block.

    Attributes:
        demands: those of an analysis, which must be met besides the rules.
        least: a design than which no member may be smaller.
        stresses: what the `demands` are scaled from.
        inserts: what the analysis asks of those, which is no part of the `demands`.
        palettes: the few plates and profiles that have been chosen for the whole design.
    """

    space: Space
    design: Layout
    demands: ScaledDemands | None = None
    least: Layout | None = None
    stresses: StressDemands | None = None
    inserts: InsertDemands | None = None
    palettes: tuple[Sieve, ...] = ()

    @classmethod
    def under(
        cls, space: Space, stresses: StressDemands, least: Layout | None
    ) -> "BlockSurroundings":
        """Return those of the design that was analysed."""
        inserts = InsertDemands(space, stresses, least)
        scaled = ScaledDemands(inserts.the_rest)
        return cls(space, stresses.layout, scaled, least, stresses, inserts)

    def shortlist(self, name: str) -> Shortlist:
        """Return the plates or the profiles that a group may take."""
        if name not in self._shortlists:
            whole = self.blocks.shortlist(name, self.least)
            self._shortlists[name] = whole.only(self.space.layout[name], self.palettes)
        return self._shortlists[name]

    @cached_property
    def _shortlists(self) -> dict[str, Shortlist]:
        return {}

    @property
    def blocks(self) -> Blocks:
        assert self.space.blocks is not None
        return self.space.blocks

    @property
    def hull_girder(self) -> HullGirderRules:
        assert self.space.rules.hull_girder is not None
        return self.space.rules.hull_girder

    @cached_property
    def sizes(self) -> dict[str, Table]:
        return sizes_of(self.space.rules, self.design)

    @property
    def neutral_axis(self) -> float:
        return float(self.sizes[HULL_GIRDER]["neutral_axis"][0])

    @property
    def inertia(self) -> float:
        return float(self.sizes[HULL_GIRDER]["inertia"][0])

    @cached_property
    def totaller(self) -> Totaller:
        return Totaller(self.design, self.space.objective.prices, self.hull_girder.corrosion)

    def new_connections(self) -> BlockConnections:
        """Return them with nothing tabled. What they table depends on what is asked for first."""
        return BlockConnections(self.space, self.design, self.stresses, self.least)

    @cached_property
    def carrying_as_in_file(self) -> Layout:
        """The design with the file's own profiles in its sets.

        Their depths tell the rules which set carries which, and the search keeps to that order.
        """
        sets = (group for group in self.space.layout.groups if group.is_set)
        return self.design.with_scantlings({group.id: group.scantling for group in sets})

    @cached_property
    def _section_rules(self) -> dict[str, list[GroupRule]]:
        by_group = defaultdict(list)
        for rule in self.hull_girder.section_rules(self.design):
            by_group[rule.group].append(rule)
        return by_group

    def rules_of(self, layout: Layout, group: Group) -> list[GroupRule]:
        """Return a group's rules in an arrangement, less those by which a set reads another.

        The search meets those by keeping each set deeper than the ones that it carries.
        """

        def reads_a_set(rule: GroupRule) -> bool:
            read = (layout[influence.member] for influence in rule.influences)
            return group.is_set and any(other.is_set for other in read)

        rules = self.space.rules.group_rules(layout, group)
        return [rule for rule in rules if not reads_a_set(rule)] + self._section_rules[group.id]
