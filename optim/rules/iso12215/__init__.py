"""ISO 12215-5:2008 for FRP, sandwich, aluminium and steel, with parts of ISO 12215-6.

Part 6 gives the keel, the protected zones and the rules for crossing members. The modules are:

- What is taken: `inputs` and `admission`. `surfaces` and `shell` part a design as the rule sees it.
- Pressures: `pressures` by size, and `immersion` by place.
- What holds the plating: `earning`, with the loads of `natural_beams`.
- What carries those supports: `load_paths`, with `rings`, `ring_loads` and `ring_statics`.
- Sizes and spans: `supports`, `curvature`, `fields`, `crossings` and `spans`.
- Formulas: `plate_formulas`, `annex_h` and `beam_formulas`.
- The working that a result shows: `pressure_terms` and `terms`.
- The clauses of each make: `laminate`, `hats` and `metal`, which `clauses` looks up.
- The rule for each kind of group: `plating`, `zones`, `stiffeners` and `bulkheads`.
- A whole hull's bulkheads: `bulkhead_pressures`, `hull_bulkheads` and `bulkhead_cases`.
- The analysis: `basis`, with the load cases of `sea_loads`, `unbalanced` and `inside_loads`.
- The accelerations of cargo and equipment: `motions`.
- Warnings and assumptions: `remarks` and `global_strength`. A whole hull's `landing`.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from hullproof.cases.basis import Basis
from hullproof.cases.case import Case, waterline_of
from hullproof.cases.checks import ROUNDING
from hullproof.cases.equipment.craft import Craft
from hullproof.cases.files.schema import CaseFile
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.section import Section
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.metals import Metal
from hullproof.cases.materials.plies import Core
from hullproof.cases.materials.scantlings import Plating
from hullproof.cases.tables import validate
from hullproof.fem.arrays import Mask
from hullproof.optim.rules.accepted import Accepts
from hullproof.optim.rules.base import GroupRule, HullCases, RuleSet
from hullproof.optim.rules.checking import sizes_of
from hullproof.optim.rules.crushing import crushing_rules
from hullproof.optim.rules.iso12215.admission import admit, require_shell
from hullproof.optim.rules.iso12215.basis import analysis_basis, hull_cases
from hullproof.optim.rules.iso12215.bulkheads import bulkhead_rule
from hullproof.optim.rules.iso12215.clauses import material_clauses, plating_clauses
from hullproof.optim.rules.iso12215.global_strength import global_check_due
from hullproof.optim.rules.iso12215.hull_bulkheads import hull_bulkhead_rule
from hullproof.optim.rules.iso12215.immersion import Immersion, zone_of
from hullproof.optim.rules.iso12215.inputs import (
    CODE,
    GIRDER_ROLES,
    PANEL_ROLES,
    IsoOptions,
    IsoVessel,
    require_keys,
)
from hullproof.optim.rules.iso12215.load_paths import LoadPath, chosen_path
from hullproof.optim.rules.iso12215.motions import cargo_acceleration, small_craft, weights_at_sea
from hullproof.optim.rules.iso12215.plating import plating_rule
from hullproof.optim.rules.iso12215.pressure_terms import vessel_terms
from hullproof.optim.rules.iso12215.pressures import Pressures
from hullproof.optim.rules.iso12215.remarks import (
    doubtful_keel_seat,
    doubtful_section,
    kept_keel_seat,
    left_to_the_analysis,
    little_fibre_along,
    place_in_the_hull,
    reading_of_the_rule,
    recast_panels,
    unused_speed,
)
from hullproof.optim.rules.iso12215.shell import Surfaces, on_section
from hullproof.optim.rules.iso12215.surfaces import as_placed, surfaces_of
from hullproof.optim.rules.iso12215.zones import keel_seat, solid_keel_rule, zone_rules
from hullproof.optim.rules.search_defaults import SearchDefaults
from hullproof.optim.rules.stating import Term
from hullproof.optim.rules.welding import doubtful_metals

__all__ = ["CODE", "Iso12215"]


def _pressures(file: CaseFile) -> Pressures:
    options = validate(IsoOptions, file.rules, "rules")
    vessel = validate(IsoVessel, file.vessel, "vessel")
    require_keys(vessel, options)
    return Pressures(vessel, options)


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
        keys=frozenset(
            {
                "module.waterline_mm",
                "module.ballast_keel",
                "panels.load_kpa",
                "tanks",
                "verify.acceleration_g",
            }
        ),
    )
    vessel_table = IsoVessel
    options_table = IsoOptions

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        pressures = _pressures(case.file)
        vessel = pressures.vessel
        layout = case.layout
        require_shell(layout.section)
        waterline = waterline_of(case)
        section = as_placed(layout.section, waterline)
        self._unheld = Surfaces(section, surfaces_of(section))
        admit(case, vessel, self._unheld, waterline)
        outside = Section(tuple(panel for panel in section.panels if not panel.is_inner))
        self.hull = Immersion(
            pressures, outside, zone_of(case, vessel), waterline, weights_at_sea(case, pressures)
        )
        self._keel_seat = keel_seat(self.hull, self._unheld.sections[0], case)
        self.search_defaults = SearchDefaults(
            keel_seat={name: zone.girth for name, zone in self._keel_seat.items()}
        )

    @classmethod
    def craft(cls, file: CaseFile) -> Craft:
        return small_craft(_pressures(file))

    @cached_property
    def _path(self) -> LoadPath:
        """The load path of the case's own design, with the supports that it earns."""
        layout = self.case.layout
        groups = [group for group in layout.groups if group.placed and layout.quantity(group)]

        def rules_on(path: LoadPath) -> list[GroupRule]:
            return [rule for group in groups for rule in self._rules_on(path, layout, group)]

        sizes = sizes_of(self, layout)
        in_line = self.case.file.optimize.continuous_frames
        return chosen_path(self.hull, layout, self._unheld, sizes, rules_on, in_line=in_line)

    def group_rules(self, layout: Layout, group: Group) -> list[GroupRule]:
        """Return the rules of a group on a surface or of a bulkhead, and none for any other."""
        return self._rules_on(self._path, layout, group)

    def _rules_on(self, path: LoadPath, layout: Layout, group: Group) -> list[GroupRule]:
        """Return `group_rules` on one load path."""
        if group.of_hull_bulkhead:
            load_factor = 1 + cargo_acceleration(self.case.file, self.hull.pressures).value
            return [hull_bulkhead_rule(self.hull, layout, group, load_factor)]
        if group.of_bulkhead:
            outside = on_section(layout, self.hull.section)
            return [bulkhead_rule(self.hull.pressures, outside, group)]
        surface = path.earned.surfaces.under(layout, group)
        if surface is None:
            return []
        if group.kind == "plating":
            rules = [plating_rule(self.hull, surface, group)]
            rules += zone_rules(self.hull, surface, group)
            keel = self._keel_seat.get(group.panel)
            if keel and not keel.is_solid_in(layout, group.panel):
                rules.append(
                    solid_keel_rule(group.panel, keel.point, self.hull.pressures, self.case)
                )
            rules += crushing_rules(layout, group.panel)
            return rules + path.rules(surface, group)
        if group.kind == "strip":
            return zone_rules(self.hull, surface, group)
        return path.rules(surface, group)

    def basis(self, layout: Layout) -> Basis:
        sizes = sizes_of(self, layout)
        surfaces = self._path.earned.surfaces
        sea = replace(self.hull, stowed={})  # the weights have load cases of their own
        return analysis_basis(sea, surfaces, layout, sizes, self.case)

    def hull_cases(self) -> HullCases:
        return hull_cases(self.hull)

    def terms(self) -> list[Term]:
        return vessel_terms(self.hull.pressures)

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
            *doubtful_section(self.hull, self.case),
            *recast_panels(layout.section, self._unheld.section),
            *self._path.warnings(),
            *doubtful_keel_seat(layout, self._keel_seat, self.case),
            *little_fibre_along(layout, self.hull.section),
            *unused_speed(self.hull.pressures),
            *doubtful_metals(layout),
            *(() if self.case.whole else global_check_due(self.hull, layout, self.case.file)),
        )

    def waterline(self) -> float:
        return self.hull.waterline

    def notes(self) -> tuple[str, ...]:
        kept = kept_keel_seat(self._keel_seat, self.case)
        return (
            *reading_of_the_rule(self.hull),
            *place_in_the_hull(self.case),
            *self._path.notes(),
            *kept,
        )

    def not_checked(self, layout: Layout) -> tuple[str, ...]:
        return (*super().not_checked(layout), *left_to_the_analysis(layout, self.case))
