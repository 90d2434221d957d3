"""One section of a design, with the formulas for it. A loft has three, and all else one."""

from dataclasses import dataclass

from hullproof.cases.checks import HULL_GIRDER
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.prisms import prisms
from hullproof.optim.rules.base import Sizes
from hullproof.optim.rules.steel.clauses import HullBending
from hullproof.optim.rules.steel.formulas import SteelFormulas


@dataclass(frozen=True, eq=False)
class RulePrism:
    """`layout` is the design as a prism of its section `number`, counted from 0 aft."""

    formulas: SteelFormulas
    layout: Layout
    number: int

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
    pairs = zip(formulas.by_section, prisms(layout), strict=True)
    return [
        RulePrism(of_section, prism, number) for number, (of_section, prism) in enumerate(pairs)
    ]
