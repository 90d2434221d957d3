"""ISO 12215-5:2008 for FRP, sandwich, aluminium and steel, with the keel and grid rules of ISO 12215-6."""

from collections.abc import Sequence

import numpy as np

from hullproof.cases.basis import Basis
from hullproof.cases.case import Case
from hullproof.cases.checks import ROUNDING
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.metals import Metal, Plate
from hullproof.cases.materials.plies import Core
from hullproof.cases.tables import validate
from hullproof.fem.arrays import Mask
from hullproof.optim.rules.accepted import Accepts
from hullproof.optim.rules.base import GroupRule, RuleSet
from hullproof.optim.rules.checking import sizes_of
from hullproof.optim.rules.iso12215.admission import admit
from hullproof.optim.rules.iso12215.basis import analysis_basis
from hullproof.optim.rules.iso12215.bulkheads import bulkhead_rule
from hullproof.optim.rules.iso12215.immersion import Hull
from hullproof.optim.rules.iso12215.inputs import (
    CODE,
    GIRDER_ROLES,
    PANEL_ROLES,
    PART_5,
    Options,
    Vessel,
    doubtful_metals,
    doubts,
    require_keys,
    unused_speed,
)
from hullproof.optim.rules.iso12215.plating import plating_rule, plating_table
from hullproof.optim.rules.iso12215.pressures import Pressures
from hullproof.optim.rules.iso12215.shell import has_clause, shell_of
from hullproof.optim.rules.iso12215.stiffeners import (
    profile_slenderness,
    slenderness_requirements,
    stiffener_rule,
)
from hullproof.optim.rules.iso12215.zones import zone_rules

__all__ = ["CODE", "Iso12215"]


class Iso12215(RuleSet):
    """The rule set for one vessel and one section."""

    accepts = Accepts(
        covers="small craft",
        materials=("laminate", "aluminium", "steel"),
        panel_roles=PANEL_ROLES,
        girder_roles=GIRDER_ROLES,
        keys=frozenset({"module.waterline_mm", "panels.load_kpa", "tanks"}),
    )
    vessel_table = Vessel
    options_table = Options

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        options = validate(Options, case.file.rules, "rules")
        vessel = validate(Vessel, case.file.vessel, "vessel")
        require_keys(vessel, options)
        admit(case, vessel)
        shell = shell_of(case.layout)
        self.hull = Hull(
            Pressures(vessel, options),
            shell.section,
            shell.compartment.zone,
            case.file.module.waterline_mm,
        )

    def plating_table(self, platings: Sequence[Layup | Plate]) -> Table:
        return plating_table(platings)

    def in_proportion(self, profiles: Table, material: Core | Metal) -> Mask:
        options, passing = self.hull.pressures.options, np.ones(len(profiles["height"]), dtype=bool)
        if options.slenderness == "relax":
            return passing
        for found in (
            profile_slenderness(profiles, material, [], options)
            if isinstance(material, Metal)
            else slenderness_requirements(profiles, material, [], options)
        ):
            passing &= found.required <= found.actual * (1 + ROUNDING)
        return passing

    def group_rules(self, layout: Layout, group: Group) -> list[GroupRule]:
        if not has_clause(layout, group):
            return []
        layout = shell_of(layout)
        if group.of_bulkhead:
            return [bulkhead_rule(self.hull, layout, group)]
        if group.kind == "plating":
            return [plating_rule(self.hull, layout, group), *zone_rules(self.hull, layout, group)]
        if group.kind == "strip":
            return zone_rules(self.hull, layout, group)
        return [stiffener_rule(self.hull, layout, group)]

    def basis(self, layout: Layout) -> Basis:
        return analysis_basis(self.hull, layout, sizes_of(self, shell_of(layout)), self.case.file)

    def not_checked(self, layout: Layout) -> tuple[str, ...]:
        omissions = list(super().not_checked(layout))
        file = self.case.file
        if layout.fittings.openings:
            omissions.append(
                "openings: members are checked as if uncut, "
                "so free edges and cut stiffeners are left to the analysis"
            )
        if layout.fittings.tanks:
            omissions.append(
                "the pressure in tanks and holds, which is left to the analysis; "
                "the bulkheads at their ends are not sized for it"
            )
        if any(panel.load_kpa for panel in file.panels.values()):
            omissions.append("cargo (load_kpa), which is left to the analysis")
        if file.module.ends == "continuous":
            omissions.append(
                "hull-girder loads on the continuous ends: the rule sets none, "
                "and those in [[loads]] are left to the analysis"
            )
        return tuple(omissions)

    def warnings(self, layout: Layout) -> tuple[str, ...]:
        vessel, options = self.hull.pressures.vessel, self.hull.pressures.options
        return (
            *doubts(shell_of(layout), vessel, self.hull.waterline),
            *unused_speed(vessel, options),
            *doubtful_metals(layout),
        )

    def notes(self) -> tuple[str, ...]:
        pressures = self.hull.pressures
        options = ", ".join(f"{key} = {value}" for key, value in pressures.options if key != "code")
        return (
            f"{PART_5}, without its 2014 amendment; the 2019 edition has replaced it. Options: {options}.",
            *(
                ()
                if pressures.sail
                else (f"The dynamic load factor nCG is {pressures.load_factor:.3f}.",)
            ),
            f"The waterline lies at z = {self.hull.waterline:.0f} mm; the deck edge is the top of the section's side.",
            "The rule checks take a free edge as held by a deck or a gunwale, and only arcs and splines as curved.",
            "The protected zone of a chine is taken as 40 mm wide per metre of beam; this width is unconfirmed.",
            "Unless the case gives its own, properties are the rule's for E-glass in polyester, cores and metals.",
        )
