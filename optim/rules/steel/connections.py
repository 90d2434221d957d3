"""The proportions of webs, and the connections that they call for, under every steel rule set.

The three rule sets are silent on them as known. Those of KR are from its Rules for the
Classification of Steel Ships, Part 10, of 2025.
"""

import numpy as np

from hullproof.cases.connections.proportions import (
    OVER_OPEN_SLOTS,
    longest_tripping_gap,
    thinnest_web,
)
from hullproof.cases.hull.connection_parts import fitted_columns
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.web_sites import Sites
from hullproof.cases.materials.makes import Table
from hullproof.fem.arrays import Array
from hullproof.optim.rules.base import GroupRule, Influence, Requirement, Sizes, by_candidate
from hullproof.optim.rules.steel.clauses import OWN, listed, proportion
from hullproof.optim.rules.steel.prism import RulePrism

_LEAST_WEB = 4.5  # mm, and so much more for each metre of the ship's length
_LEAST_WEB_PER_M = 0.015


def connection_rules(prism: RulePrism, group: Group) -> list[GroupRule]:
    """Return the rules on a stiffener's web and flange, and one for each set that it is cut by.

    A search may give its candidates connections of their own, as the columns of a fitted table.
    """
    layout = prism.layout
    first = layout.member_ids(group, group.positions[:1] or [0.0])
    sites = Sites(layout, group)
    least = np.array([_LEAST_WEB + _LEAST_WEB_PER_M * prism.formulas.length])

    def requirements(sizes: Sizes, each_member: bool) -> list[Requirement]:
        profile = by_candidate(sizes[group.id])
        asked = [proportion("least thickness of a web", OWN, least, profile["web"])]
        if group.is_stiffener:
            if "collars" not in profile:
                profile = fitted_columns(sites, group.connections) | profile
            asked += _of_deep_webs(sites, profile)
        return listed(asked, first) if each_member else asked

    rules = [GroupRule(group.id, (group.id,), (), requirements)]
    if group.is_set and group.present and not group.connections.collars:
        passing = (each.group for each in sites.slots if layout[each.group].is_set)
        rules += [_slot_rule(group, other, first) for other in passing]
    return rules


def _of_deep_webs(sites: Sites, profile: Table) -> list[Requirement]:
    """Return what asks for web stiffeners, and what asks for tripping brackets."""
    longest = longest_tripping_gap(profile)
    is_free = np.isinf(longest)
    gap: Array = np.zeros(1)
    if not is_free.all():
        gap = np.minimum(sites.longest_span, profile["tripping_spacing"]) * ~is_free
    return [
        proportion(
            "web against its depth or the spacing of its stiffeners",
            "after KR small steel ships, 11/203",
            thinnest_web(profile, profile["web_stiffener_spacing"]),
            profile["web"],
        ),
        proportion(
            "length of flange between tripping brackets",
            "after KR small steel ships, 8/402 and 11/103, and IACS CSR (recalled)",
            gap,
            np.where(is_free, 1.0, longest),
        ),
    ]


def _slot_rule(group: Group, other: str, first: list[str]) -> GroupRule:
    def requirements(sizes: Sizes, each_member: bool) -> list[Requirement]:
        least = OVER_OPEN_SLOTS * sizes[other]["height"][..., None]
        height = sizes[group.id]["height"][..., None]
        return listed([proportion("depth over slots with no collar", OWN, least, height)], first)

    influence = Influence(other, ("height",), less_is_better=True)
    return GroupRule(group.id, (group.id,), (influence,), requirements)
