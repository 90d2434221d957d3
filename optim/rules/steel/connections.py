"""The proportions of webs, and the connections that they call for, under every steel rule set.

The three rule sets are silent on them as known. Those of KR are from its Rules for the
Classification of Steel Ships, Part 10, of 2025.
"""

import numpy as np

from hullproof.cases.connections.proportions import (
    CENTRED_FLANGE,
    LOPSIDED_FLANGE,
    OVER_OPEN_SLOTS,
    longest_tripping_gap,
    thinnest_web,
)
from hullproof.cases.hull.connection_parts import fitted_columns
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.web_sites import Sites
from hullproof.cases.materials.makes import Table
from hullproof.fem.arrays import Array
from hullproof.optim.rules.base import (
    GroupRule,
    Influence,
    Requirement,
    Sizes,
    by_candidate,
    sharing,
)
from hullproof.optim.rules.stating import Stated, Term
from hullproof.optim.rules.steel.clauses import OWN, listed, proportion
from hullproof.optim.rules.steel.prism import RulePrism
from hullproof.optim.rules.steel.terms import profile_terms

_LEAST_WEB = 4.5  # mm, and so much more for each metre of the ship's length
_LEAST_WEB_PER_M = 0.015
_STATED_WEB = Stated(f"{_LEAST_WEB} + {_LEAST_WEB_PER_M} * L")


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
        asked = [proportion("least thickness of a web", OWN, least, profile["web"], _STATED_WEB)]
        if group.is_stiffener:
            if "collars" not in profile:
                profile = fitted_columns(sites, group.connections) | profile
            asked += _of_deep_webs(sites, profile)
        if not each_member:
            return asked
        return listed(sharing(asked, lambda: profile_terms(profile)), first)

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

    def terms() -> list[Term]:
        stiffeners = np.minimum(profile["web_height"], profile["web_stiffener_spacing"])
        widths = np.where(profile["tee"] > 0, CENTRED_FLANGE, LOPSIDED_FLANGE)
        return [
            Term("S", stiffeners, "mm", "lesser of the web's depth and its stiffeners' spacing"),
            Term("l_t", gap, "mm", "lesser of the span and the brackets' spacing"),
            Term("n", widths, "", "widths that a flange of this shape holds by itself"),
            Term("f", "b_f * t_f / (b_f * t_f + h_w * t_w / 3)", "", "the flange's share"),
        ]

    return [
        proportion(
            "web against its depth or the spacing of its stiffeners",
            "after KR small steel ships, 11/203",
            thinnest_web(profile, profile["web_stiffener_spacing"]),
            profile["web"],
            Stated("S / 100 + 1.5", "t_w", terms),
        ),
        proportion(
            "length of flange between tripping brackets",
            "after KR small steel ships, 8/402 and 11/103, and IACS CSR (recalled)",
            gap,
            np.where(is_free, 1.0, longest),
            Stated("l_t", "max(n * b_f * sqrt(235 * f / sigma_y), 3000)", terms),
        ),
    ]


def _slot_rule(group: Group, other: str, first: list[str]) -> GroupRule:
    """Return the rule that a set is deep enough for another to pass through it."""

    def requirements(sizes: Sizes, each_member: bool) -> list[Requirement]:
        passing = sizes[other]["height"][..., None]
        least = OVER_OPEN_SLOTS * passing
        height = sizes[group.id]["height"][..., None]
        stated = Stated(
            f"{OVER_OPEN_SLOTS:g} * h_s",
            terms=lambda: [Term("h_s", passing, "mm", f"depth of {other}")],
        )
        depth = proportion("depth over slots with no collar", OWN, least, height, stated)
        return listed([depth], first)

    influence = Influence(other, ("height",), less_is_better=True)
    return GroupRule(group.id, (group.id,), (influence,), requirements)
