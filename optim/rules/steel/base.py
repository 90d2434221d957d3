"""The rule set that ABS, GL and BV each become, once they have supplied their formulas."""

from typing import ClassVar

from hullproof.cases.basis import Basis, ByFormula
from hullproof.cases.case import Case, stowed_kpa
from hullproof.cases.equipment.craft import Craft
from hullproof.cases.files.schema import CaseFile
from hullproof.cases.files.settings_schema import SizeRange
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import PLATED_KINDS, Group
from hullproof.cases.hull.panel import INNER_ROLES
from hullproof.cases.importing.starting_sizes import StartingSizes
from hullproof.cases.tables import validate
from hullproof.optim.rules.accepted import OPTIONAL_KEYS, Accepts
from hullproof.optim.rules.base import ONE_AT_A_TIME, GroupRule, HullCases, RuleSet
from hullproof.optim.rules.import_defaults import ImportDefaults
from hullproof.optim.rules.search_defaults import SearchDefaults
from hullproof.optim.rules.steel.admission import (
    BOTTOM,
    SteelOptions,
    SteelVessel,
    admit,
    doubtful_loads,
    doubtful_section,
    doubtful_waterline,
    raised_totals,
)
from hullproof.optim.rules.steel.bulkheads import bulkhead_views
from hullproof.optim.rules.steel.connections import connection_rules
from hullproof.optim.rules.steel.fittings import bracket_rule, pillar_rule
from hullproof.optim.rules.steel.formulas import AMIDSHIPS, LEAST_BLOCK, SteelFormulas
from hullproof.optim.rules.steel.hull_girder import SteelHullGirder
from hullproof.optim.rules.steel.load_cases import (
    LOAD_NOTES,
    hull_cases,
    motion_flags,
    motion_notes,
    rule_loads,
    seaways,
)
from hullproof.optim.rules.steel.motions import equipment_places, steel_craft
from hullproof.optim.rules.steel.plating import plating_rule
from hullproof.optim.rules.steel.prism import RulePrism, rule_prisms
from hullproof.optim.rules.steel.stiffeners import stiffener_rules

STOCK_PLATES = (4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 18, 20, 22, 25, 28, 30, 32, 35, 40)

# Shares of the length from aft, beyond which class rules raise their loads.
_STERN = 0.2
_BOW = 0.75
_NO_SLAMMING = f"no slamming pressure, though it reaches forward of {_BOW:g} L"
_MIDSHIP_PRESSURES = "midship pressures, as this rule set has none for the ends"

_LOFT_NOTE = (
    "The module is lofted, and the rule knows only one section. So it is checked as three prisms, "
    "of its sections aft, at mid-length and forward, and each member and the hull girder keep "
    "their worst check."
)
_HULL_LOFT_NOTE = (
    "The section changes, and the rule knows only one. So several sections are checked as prisms, "
    "each under the loads of its own place, and each member is checked in those next to it."
)


class SteelRules(SteelFormulas, RuleSet):
    """A steel rule set, for the vessel of one case."""

    accepts = Accepts(
        covers="steel ships",
        materials=("steel",),
        panel_roles=(*BOTTOM, "side", "deck", *INNER_ROLES),
        girder_roles=("girder", "keel", "longitudinal"),
        bulkhead_roles=("watertight", "collision", "transom"),
        ends=("continuous",),
        method="formula",
        keys=OPTIONAL_KEYS - {"module.waterline_mm", "module.ballast_keel"},
    )
    vessel_table = SteelVessel
    options_table: ClassVar[type[SteelOptions]] = SteelOptions
    cost_breakdown = "operations"
    import_defaults = ImportDefaults(
        loft=False,
        inner=True,
        stand_ins={},  # a bulwark is not taken for a side, where the rule has no clause for it
        starting_sizes=StartingSizes(
            plating=8,
            frame_spacing_mm=1500,
            frame="tee 250x8+100x10",
            keel=None,
            longitudinal_spacing_mm=550,
            longitudinal="flat 100x10",
            bulkhead_spacing_mm=550,
            bulkhead_stiffener="angle 100x75x8",
        ),
    )

    def __init__(self, case: Case) -> None:
        super().__init__(case, validate(self.options_table, case.file.rules, "rules"))
        admit(case, self.vessel)
        self.hull_girder = SteelHullGirder(self)
        self.search_defaults = SearchDefaults(
            plates_mm=STOCK_PLATES,
            catalogue="rolled",
            frame_spacing_mm=SizeRange(min=400, max=4000),
            longitudinal_spacing_mm=SizeRange(min=250, max=1e6),
            may_add=("longitudinals",),
            depth_ratio=self.depth_ratio,
            web_proportions=True,
        )

    @classmethod
    def craft(cls, file: CaseFile) -> Craft:
        vessel = validate(SteelVessel, file.vessel, "vessel")
        crafts = (steel_craft(vessel, place) for place in equipment_places(file) or [AMIDSHIPS])
        return max(crafts, key=lambda craft: craft.acceleration)

    def group_rules(self, layout: Layout, group: Group) -> list[GroupRule]:
        """Return a group's rules in each section.

        Besides positions, the layout gives the strips, the arms of brackets, and by the depths of
        its sets, which of them carries which.
        """
        rules: list[GroupRule] = []
        views = bulkhead_views(self, layout, group) if group.of_hull_bulkhead else None
        for prism in views or rule_prisms(self, layout):
            if prism.has(group):
                rules += map(prism.at_its_place, self.rules_in(prism, prism.layout[group.id]))
        return rules

    def rules_in(self, prism: RulePrism, group: Group) -> list[GroupRule]:
        """Return a group's rules in one section. Strips count with their plating."""
        if group.kind in PLATED_KINDS:
            return [plating_rule(prism, group)]
        if group.kind == "carling":  # no clause knows it
            return []
        if group.is_stiffener or group.of_bulkhead:
            return [*stiffener_rules(prism, group), *connection_rules(prism, group)]
        if group.kind == "pillars" and group.positions:
            return [pillar_rule(prism, group)]
        if group.kind == "brackets" and prism.layout[group.parent].positions:
            return [bracket_rule(prism, group)]
        return []

    def basis(self, layout: Layout) -> Basis:
        method = ByFormula(limits=self.limits(), corrosion=self.corrosion, attached=self.attached)
        return Basis(
            method=method,
            loads=rule_loads(self),
            seaways=seaways(self),
            wetted=self.wetted,
            assumptions=(*self.notes(), *LOAD_NOTES, *motion_notes(self)),
            not_checked=("berthing, docking and grounding, unless the case has their loads",),
            flags=(*self._lacking_loads(), *motion_flags(self)),
        )

    def hull_cases(self) -> HullCases:
        return hull_cases(self)

    def _lacking_loads(self) -> tuple[str, ...]:
        """Return which loads the rule set lacks, if the module lies near an end of the hull."""
        aft, forward = self.stretch
        lacking = []
        if forward > _BOW and not self.has_slamming:
            lacking.append(_NO_SLAMMING)
        if not self.rises_towards_the_ends and (aft < _STERN or forward > _BOW):
            lacking.append(_MIDSHIP_PRESSURES)
        return tuple(lacking)

    def waterline(self) -> float:
        return self.vessel.base_mm + 1e3 * self.vessel.draught_m

    def standing(self) -> str:
        """Return whether the rule is in force, and how well it is known."""
        return (
            f"This edition of {self.title} is withdrawn, and is known only from a published "
            "study. A clause marked unconfirmed was repaired or recalled."
        )

    def notes(self) -> tuple[str, ...]:
        """Return the rule's standing, the hull girder's loads, and what was assumed."""
        where = f"at x/L = {self.position:g}"
        if self.case.whole:
            where = "from x/L = {:.3g} to {:.3g}, at most,".format(*self.stretch)
        notes = [
            self.standing(),
            f"The hull girder {where} carries {self.hull_loads}.",
            "Where two sets of stiffeners cross, the deeper carries the shallower.",
        ]
        if self.layout.section.lofted:
            notes.append(_HULL_LOFT_NOTE if self.case.whole else _LOFT_NOTE)
        if self.vessel.block_coefficient < LEAST_BLOCK:
            notes.append(f"The hull girder takes a block coefficient of {LEAST_BLOCK:g}, no less.")
        panels = self.layout.section.panels
        loaded = (p.name for p in panels if self.cargo_kpa(p) > stowed_kpa(self.case, p.name))
        assumed = [name for name in loaded if self.case.file.panels[name].load_kpa is None]
        if assumed:
            names = ", ".join(assumed)
            notes.append(f"With no load_kpa, {names} carries {self.inner_deck_kpa:g} kPa.")
        return (*notes, *self.rule_notes())

    def warnings(self, layout: Layout) -> tuple[str, ...]:
        judged = "compartment" if self.case.whole else "module"
        return (
            *doubtful_section(self.case, layout, self.vessel),
            *doubtful_waterline(self.case, self.waterline()),
            *raised_totals(self.options, self.hull_loads),
            *doubtful_loads(self.case, self.hull_loads),
            *self.rule_doubts(),
            *(f"The {judged} is judged with {lack}." for lack in self._lacking_loads()),
        )

    def not_checked(self, layout: Layout) -> tuple[str, ...]:
        omissions = [
            ONE_AT_A_TIME,
            "sloshing" if self.has_slamming else "slamming of the bottom and the bow, and sloshing",
            "seats, knees and the shear at slots, which only the analysis judges",
            "coamings, what they and the feet of pillars hand on, and welds and end connections",
        ]
        if self.case.file.loads or self.case.hull_loads:
            omissions.append("the case's own [[loads]], which only the analysis applies")
        return tuple(omissions)
