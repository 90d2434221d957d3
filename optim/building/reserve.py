"""A rule set as a search sees it under `build.max_utilisation`: it asks more by that share.

The limits of a fixed group stay as they are, as the search does not choose it. No verdict is
given under it.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from hullproof.cases.basis import Basis
from hullproof.cases.case import Case
from hullproof.cases.checks import HULL_GIRDER
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group, in_hull
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.metals import Metal
from hullproof.cases.materials.net_sizes import Corrosion
from hullproof.cases.materials.plies import Core
from hullproof.cases.materials.scantlings import Plating
from hullproof.fem.arrays import Mask
from hullproof.optim.rules.base import (
    GirderDemand,
    GroupRule,
    HullGirderRules,
    LeastModulus,
    Requirement,
    RuleSet,
    Sizes,
)


def usable_shares(case: Case) -> Callable[[str], float]:
    """Return what gives the share of its limits that a search may use, by member or by group."""
    share = case.file.build.max_utilisation
    if share == 1:
        return lambda _: 1.0
    fixed = {group.id for group in case.layout.groups if group.fixed}
    groups = dict(case.layout.group_of_member) if not case.is_hull else {}
    for part in case.layout.parts:
        named = partial(in_hull, part.compartment.name)
        groups |= {named(member): named(group) for member, group in part.group_of_member.items()}
    return lambda name: 1.0 if groups.get(name, name) in fixed else share


def with_reserve(rules: RuleSet) -> RuleSet:
    """Return the rule set that a search of its case must meet."""
    return rules if rules.case.file.build.max_utilisation == 1 else _ReservedRules(rules)


def _raised(rule: GroupRule, share: float) -> GroupRule:
    def raised(asked: Requirement) -> Requirement:
        inertia = None if asked.least_inertia is None else asked.least_inertia / share
        return replace(asked, required=asked.required / share, least_inertia=inertia)

    def requirements(sizes: Sizes, each_member: bool) -> list[Requirement]:
        return list(map(raised, rule.requirements(sizes, each_member)))

    return replace(rule, requirements=requirements)


@dataclass(frozen=True)
class _ReservedGirder(HullGirderRules):
    whole: HullGirderRules
    share_of: Callable[[str], float]

    @property
    def corrosion(self) -> Corrosion:
        return self.whole.corrosion

    def sizes(self, layout: Layout) -> Table:
        return self.whole.sizes(layout)

    def section_rules(self, layout: Layout) -> list[GroupRule]:
        whole = self.whole.section_rules(layout)
        return [_raised(rule, self.share_of(rule.group)) for rule in whole]

    def demand(self, layout: Layout, sizes: Sizes) -> GirderDemand:
        demand = self.whole.demand(layout, sizes)
        share = self.share_of(HULL_GIRDER)
        moduli = tuple(LeastModulus(z, modulus / share) for z, modulus in demand.moduli)
        return demand._replace(moduli=moduli, inertia=demand.inertia / share)


class _ReservedRules(RuleSet):
    def __init__(self, whole: RuleSet) -> None:
        super().__init__(whole.case)
        self._whole = whole
        self._share_of = usable_shares(whole.case)
        self.accepts = whole.accepts  # type: ignore[misc]
        self.search_defaults = whole.search_defaults
        if whole.hull_girder:
            self.hull_girder = _ReservedGirder(whole.hull_girder, self._share_of)

    def group_rules(self, layout: Layout, group: Group) -> list[GroupRule]:
        whole = self._whole.group_rules(layout, group)
        return [_raised(rule, self._share_of(rule.group)) for rule in whole]

    def basis(self, layout: Layout) -> Basis:
        return self._whole.basis(layout)

    def plating_table(self, platings: Sequence[Plating]) -> Table:
        return self._whole.plating_table(platings)

    def in_proportion(self, profiles: Table, material: Core | Metal) -> Mask:
        return self._whole.in_proportion(profiles, material)
