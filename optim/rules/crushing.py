"""The checks of a sandwich's core under a concentrated force, under any rule set.

The force bears on its footprint alone. A core's strength in compression is about its strength in
shear, or above it, so that stands for it. Whatever pulls is bolted on, and bolts need solid
laminate. Neither check applies in a solid zone, but a force that roams can always stand beside one.
"""

import numpy as np

from hullproof.cases.hull.fittings import Footprint
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import plating_id
from hullproof.cases.materials.makes import Table
from hullproof.optim.rules.base import GroupRule, Requirement, Sizes, by_candidate
from hullproof.optim.rules.single_skin import single_skin_rule
from hullproof.optim.rules.stating import Stated, Term

CORE_CRUSHING = "core-crushing"  # the kind of its checks
LARGEST_FOOT = 400.0  # mm each way: a larger footprint is no foot, and is not bolted down

_CLAUSE = "hullproof's own; a solid zone under [inserts] meets it"


def is_on_solid(layout: Layout, foot: Footprint) -> bool:
    zones = layout.on_panel(foot.panel, "solid")
    return not foot.roams and any(zone.rectangle.holds(foot.rectangle) for zone in zones)


def core_terms(plating: Table) -> list[Term]:
    """Return the terms of a core's design stress in shear."""
    return [
        Term("k_core", plating["core_shear_share"], "", "share of the core's strength that counts"),
        Term("tau_c", plating["core_shear_strength"], "MPa", "shear strength of the core"),
    ]


def _crushing_rule(foot: Footprint) -> GroupRule:
    """Return the rule for the pressure under one footprint."""
    group = plating_id(foot.panel)
    what = f"pressure on the core under '{foot.load}'"

    def requirements(sizes: Sizes, each_member: bool) -> list[Requirement]:
        """Return the limit on that pressure, if any candidate has a core."""
        plating = by_candidate(sizes[group])
        is_cored = plating["core"] > 0
        if not is_cored.any():
            return []
        pressure = is_cored * foot.pressure
        strength = plating["core_shear_share"] * plating["core_shear_strength"]
        allowed = np.where(is_cored, strength, 1.0)
        stated = Stated(
            "p_F",
            "k_core * tau_c",
            lambda: [
                Term("p_F", pressure, "MPa", "the force over the area of its footprint"),
                *core_terms(plating),
            ],
        )
        return [Requirement(CORE_CRUSHING, what, _CLAUSE, pressure, allowed, "MPa", None, stated)]

    return GroupRule(group, (group,), (), requirements)


def crushing_rules(layout: Layout, panel: str) -> list[GroupRule]:
    """Return the rules for the forces on a panel that stand outside its solid zones."""
    on_panel = (foot for foot in layout.compartment.footprints if foot.panel == panel)
    bare = [foot for foot in on_panel if not is_on_solid(layout, foot)]
    rules = [_crushing_rule(max(bare, key=lambda foot: foot.pressure))] if bare else []
    for foot in bare:
        if (foot.force < 0 or foot.also_pulls) and foot.longest_side <= LARGEST_FOOT:
            what = f"solid laminate for the bolts of '{foot.load}'"
            return [*rules, single_skin_rule(panel, plating_id(panel), what, _CLAUSE)]
    return rules
