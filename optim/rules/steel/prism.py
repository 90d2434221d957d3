"""One section of a design, with the formulas for it. A loft has three, and all else one."""

from dataclasses import dataclass, replace
from functools import cached_property

from hullproof.cases.checks import HULL_GIRDER
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.prisms import prisms
from hullproof.optim.rules.base import GroupRule, Requirement, Sizes, sharing
from hullproof.optim.rules.steel.clauses import HullBending, Setting
from hullproof.optim.rules.steel.formulas import SteelFormulas


@dataclass(frozen=True, eq=False)
class RulePrism:
    """`layout` is the design as a prism of its section `number`, counted from 0 aft."""

    formulas: SteelFormulas
    layout: Layout
    number: int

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
    pairs = zip(formulas.by_section, sections, strict=True)
    return [
        RulePrism(of_section, prism, number) for number, (of_section, prism) in enumerate(pairs)
    ]
