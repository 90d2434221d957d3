"""ISO 12215-5:2008 for FRP, sandwich, aluminium and steel, with parts of ISO 12215-6.

Part 6 gives the keel, the protected zones and the rules for crossing members. The modules are:

- What is taken: `inputs` and `admission`. `shell` strips a design to what the rule sees.
- Pressures: `pressures` by size, and `immersion` by place.
- Sizes and spans: `supports`, `curvature`, `fields`, `crossings` and `spans`.
- Formulas: `plate_formulas`, `annex_h` and `beam_formulas`.
- The clauses of each make: `laminate`, `hats` and `metal`, which `clauses` looks up.
- The rule for each kind of group: `plating`, `zones`, `stiffeners` and `bulkheads`.
- The analysis: `basis`, with the load cases of `sea_loads` and `inside_loads`.
- Warnings and assumptions: `remarks`.
"""

from collections.abc import Sequence

import numpy as np

from hullproof.cases.basis import Basis
from hullproof.cases.case import Case
from hullproof.cases.checks import ROUNDING
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.metals import Metal
from hullproof.cases.materials.plies import Core
from hullproof.cases.materials.scantlings import Plating
from hullproof.cases.tables import validate
from hullproof.fem.arrays import Mask
from hullproof.optim.rules.accepted import Accepts
from hullproof.optim.rules.base import GroupRule, RuleSet
from hullproof.optim.rules.checking import sizes_of
from hullproof.optim.rules.iso12215.admission import admit
from hullproof.optim.rules.iso12215.basis import analysis_basis
from hullproof.optim.rules.iso12215.bulkheads import bulkhead_rule
from hullproof.optim.rules.iso12215.clauses import material_clauses, plating_clauses
from hullproof.optim.rules.iso12215.immersion import Immersion
from hullproof.optim.rules.iso12215.inputs import (
    CODE,
    GIRDER_ROLES,
    PANEL_ROLES,
    IsoOptions,
    IsoVessel,
    require_keys,
)
from hullproof.optim.rules.iso12215.metal import doubtful_metals
from hullproof.optim.rules.iso12215.plating import plating_rule
from hullproof.optim.rules.iso12215.pressures import Pressures
from hullproof.optim.rules.iso12215.remarks import (
    doubtful_section,
    left_to_the_analysis,
    reading_of_the_rule,
    unused_speed,
)
from hullproof.optim.rules.iso12215.shell import has_clause, shell_of
from hullproof.optim.rules.iso12215.stiffeners import stiffener_rule
from hullproof.optim.rules.iso12215.zones import zone_rules

__all__ = ["CODE", "Iso12215"]


class Iso12215(RuleSet):
    """The rule set for one vessel and one section.

    Attributes:
        hull: the shell in the water, with the vessel's pressures.
    """

    accepts = Accepts(
        covers="small craft",
        materials=("laminate", "aluminium", "steel"),
        panel_roles=PANEL_ROLES,
        girder_roles=GIRDER_ROLES,
        keys=frozenset({"module.waterline_mm", "panels.load_kpa", "tanks"}),
    )
    vessel_table = IsoVessel
    options_table = IsoOptions

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        options = validate(IsoOptions, case.file.rules, "rules")
        vessel = validate(IsoVessel, case.file.vessel, "vessel")
        require_keys(vessel, options)
        admit(case, vessel)
        shell = shell_of(case.layout).compartment
        pressures = Pressures(vessel, options)
        self.hull = Immersion(pressures, shell.section, shell.zone, case.file.module.waterline_mm)

    def group_rules(self, layout: Layout, group: Group) -> list[GroupRule]:
        """Return the rules of a group of the shell or a bulkhead, and none for any other."""
        if not has_clause(layout, group):
            return []
        shell = shell_of(layout)
        if group.of_bulkhead:
            return [bulkhead_rule(self.hull.pressures, shell, group)]
        if group.kind == "plating":
            return [plating_rule(self.hull, shell, group), *zone_rules(self.hull, shell, group)]
        if group.kind == "strip":
            return zone_rules(self.hull, shell, group)
        return [stiffener_rule(self.hull, shell, group)]

    def basis(self, layout: Layout) -> Basis:
        return analysis_basis(self.hull, layout, sizes_of(self, shell_of(layout)), self.case.file)

    def plating_table(self, platings: Sequence[Plating]) -> Table:
        if not platings:
            return super().plating_table(platings)
        return plating_clauses(platings[0], self.hull.pressures).table(platings)

    def in_proportion(self, profiles: Table, material: Core | Metal) -> Mask:
        """Return which are stocky enough. If low stress may ease the limits, any of them may be."""
        options = self.hull.pressures.options
        passing = np.ones(len(profiles["height"]), dtype=bool)
        if options.slenderness == "relax":
            return passing
        for requirement in material_clauses(material, options).proportions(profiles, strength=[]):
            passing &= requirement.required <= requirement.actual * (1 + ROUNDING)
        return passing

    def warnings(self, layout: Layout) -> tuple[str, ...]:
        return (
            *doubtful_section(self.hull),
            *unused_speed(self.hull.pressures),
            *doubtful_metals(layout),
        )

    def notes(self) -> tuple[str, ...]:
        return tuple(reading_of_the_rule(self.hull))

    def not_checked(self, layout: Layout) -> tuple[str, ...]:
        return (*super().not_checked(layout), *left_to_the_analysis(layout, self.case.file))
