"""The check that keeps sandwich core out of plating, under any rule set."""

import numpy as np

from hullproof.cases.hull.members import plating_id
from hullproof.optim.rules.base import GroupRule, Requirement, Sizes, by_candidate
from hullproof.optim.rules.stating import Stated, Term

SINGLE_SKIN = "single-skin"  # the kind of its checks


def single_skin_rule(panel: str, member: str, what: str, clause: str) -> GroupRule:
    """Return the rule that a panel is solid. Of a sandwich, only the skins count as solid."""
    group = plating_id(panel)

    def requirements(sizes: Sizes, each_member: bool) -> list[Requirement]:
        """Return the whole thickness against that of the skins, if any candidate has a core."""
        plating = by_candidate(sizes[group])
        if not plating["core"].any():
            return []
        whole = np.where(plating["core"] > 0, plating["thickness"], 0.0)
        solid = plating["thickness"] - plating["core"]
        stated = Stated(
            "t if t_c > 0 else 0",
            "t - t_c",
            lambda: [
                Term("t", plating["thickness"], "mm", "thickness"),
                Term("t_c", plating["core"], "mm", "thickness of the core"),
            ],
        )
        return [Requirement(SINGLE_SKIN, what, clause, whole, solid, "mm", stated=stated)]

    return GroupRule(group, (member,), (), requirements)
