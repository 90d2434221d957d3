"""One section of a design, with the formulas for it. A loft has several, and all else one."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from hullproof.cases.checks import HULL_GIRDER
from hullproof.cases.hull.fittings import Extent
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.prisms import prisms, stretches_of_prisms
from hullproof.fem.arrays import Mask
from hullproof.optim.rules.base import GroupRule, Requirement, Sizes, sharing
from hullproof.optim.rules.steel.clauses import HullBending, Setting
from hullproof.optim.rules.steel.formulas import SteelFormulas


@dataclass(frozen=True, eq=False)
class RulePrism:
    """`layout` is the design as a prism of its section `number`, counted from 0 aft.

    Only the plate fields and the frames that reach into its `stretch` are checked in it.
    """

    formulas: SteelFormulas
    layout: Layout
    number: int
    stretch: Extent | None = None

    def reaches(self, aft: ArrayLike, forward: ArrayLike) -> Mask:
        """Return whether what lies between these x reaches into its stretch."""
        start, end = self.stretch or (-np.inf, np.inf)
        return np.less(aft, end) & np.greater(forward, start)

    def has(self, group: Group) -> bool:
        """Return whether any of a group is checked in it."""
        own = next((each for each in self.layout.groups if each.id == group.id), None)
        if own is None or self.stretch is None:
            return own is not None
        if own.kind == "frames":
            return bool(self.reaches(own.positions, own.positions).any())
        is_lengthwise = own.kind in ("plating", "longitudinals", "girder")
        return not is_lengthwise or bool(self.reaches(*self.layout.reach(own)))

    def at_its_place(self, rule: GroupRule) -> GroupRule:
        """Return a rule whose working has the terms of this section's own place in a hull."""
        if self.formulas.case.whole is None:
            return rule

        def requirements(sizes: Sizes, each_member: bool) -> list[Requirement]:
            asked = rule.requirements(sizes, each_member)
            return sharing(asked, self.formulas.place_terms) if each_member else asked

        return replace(rule, requirements=requirements)

    @cached_property
    def girder(self) -> Layout:
        """As much of it as the rule counts in the hull girder."""
        return self.formulas.in_hull_girder(self.layout)

    def is_in_girder(self, group: Group) -> bool:
        return self.girder is self.layout or any(own.id == group.id for own in self.girder.groups)

    def setting(self, group: Group, sizes: Sizes, each_member: bool) -> Setting:
        return Setting(self.layout, group, sizes, self.number, self.bending(sizes), each_member)

    def bending(self, sizes: Sizes) -> HullBending:
        """Return the hull girder's bending in this section."""
        girder = sizes[HULL_GIRDER]
        loads = self.formulas.hull_loads
        return HullBending(
            hogging=loads.hogging,
            sagging=loads.sagging,
            neutral_axis=float(girder["neutral_axes"][0, self.number]),
            inertia=float(girder["inertias"][0, self.number]),
            middle_inertia=float(girder["inertia"][0]),
        )


def rule_prisms(formulas: SteelFormulas, layout: Layout) -> list[RulePrism]:
    """Return each section in which a design is checked."""
    sections = prisms(layout)
    if len(sections) == 1:
        return [RulePrism(at_a_place, sections[0], 0) for at_a_place in formulas.by_section]
    stretches = stretches_of_prisms(layout)
    return list(map(RulePrism, formulas.by_section, sections, range(len(sections)), stretches))
