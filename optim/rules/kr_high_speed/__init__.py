"""The Korean Register's Rules for High Speed and Light Craft of 2025, Part 3.

They cover monohulls and catamarans in aluminium, steel and laminates. The modules are:

- What is taken: `inputs` and `admission`. `particulars` holds one vessel, and a place in it.
- The loads of the whole vessel: `motions` and `hull_loads`.
- Fields and spans: `elements`, with their `pressures` and their `places` in the tables of minima.
- The clauses, each a formula of `clauses`: `aluminium`, `steel` and what they share in `metal`;
  `laminate` and `reinforcement`; and the coefficients of `beams`.
- The rule for each kind of group: `members`, `pillars`, `hull_girder` and `cross_structure`.
- The analysis: `basis`, with `load_cases`, `impacts` and `twin_hulls`.
- Assumptions, warnings and what is left out: `remarks`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from hullproof.cases.basis import Basis
from hullproof.cases.case import Case
from hullproof.cases.equipment.craft import Craft
from hullproof.cases.errors import CaseError
from hullproof.cases.files.schema import CaseFile
from hullproof.cases.files.settings_schema import SizeRange
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.scantlings import Plating
from hullproof.cases.tables import validate
from hullproof.optim.rules.accepted import Accepts
from hullproof.optim.rules.base import AllowedSpeed, GroupRule, HullCases, RuleSet
from hullproof.optim.rules.crushing import crushing_rules
from hullproof.optim.rules.kr_high_speed import laminate, remarks
from hullproof.optim.rules.kr_high_speed.admission import admit, has_laminate
from hullproof.optim.rules.kr_high_speed.basis import by_formula, by_mesh, metals_in
from hullproof.optim.rules.kr_high_speed.cross_structure import CrossStructure
from hullproof.optim.rules.kr_high_speed.hull_girder import FastHullGirder
from hullproof.optim.rules.kr_high_speed.impacts import NAMES, ON_ONE_SIDE
from hullproof.optim.rules.kr_high_speed.inputs import (
    CODE,
    PANEL_ROLES,
    SHELL_ROLES,
    FastOptions,
    FastVessel,
)
from hullproof.optim.rules.kr_high_speed.load_cases import LoadCases
from hullproof.optim.rules.kr_high_speed.members import DEPTH_RATIO, GroupClauses
from hullproof.optim.rules.kr_high_speed.motions import Motions
from hullproof.optim.rules.kr_high_speed.particulars import Particulars, factor_at
from hullproof.optim.rules.kr_high_speed.pillars import pillar_rules
from hullproof.optim.rules.kr_high_speed.reinforcement import zone_rules
from hullproof.optim.rules.landing import G
from hullproof.optim.rules.search_defaults import SearchDefaults
from hullproof.optim.rules.stating import Term
from hullproof.optim.rules.welding import doubtful_metals

__all__ = ["CODE", "KrHighSpeed"]

_IN_ALUMINIUM = SearchDefaults(
    plates_mm=(3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25),
    frame_spacing_mm=SizeRange(min=600, max=2000),
    longitudinal_spacing_mm=SizeRange(min=200, max=1e6),
    may_add=("longitudinals",),
    depth_ratio=DEPTH_RATIO,
    web_proportions=True,
)
_IN_STEEL = replace(
    _IN_ALUMINIUM, plates_mm=(3, 4, 5, 6, 7, 8, 9, 10, 12, 14, 16, 20, 25), catalogue="rolled"
)
_OF_THE_LOADS = (
    "The rule's annex on direct calculation is lost, so the load cases are hullproof's own, and "
    "this is not the rule's direct assessment.",
    "Each impact acts on whole panels at the pressure of so large an area, on both sides or on "
    "one, and single fields, spans and frames are raised to their own. No moment acts with those.",
)
_BY_FORMULA = (
    "The limit on stress with frame bending is raised from 160/K to 180/K under impacts and "
    "landings, and to 200/K in a flood.",
)
_IN_A_MODULE = (
    "The hulls are bent and sheared against each other by the module's share of those loads, with "
    "no help from its bulkheads.",
)
_IN_A_HULL = (
    "The loads between the hulls act on the whole hull, with still water and the deck loads. "
    "Their combinations with each other and with the hull girder's moments are DNV's.",
)


class KrHighSpeed(RuleSet):
    """The rule set for one vessel. Metal is analysed by formula, and anything else by mesh."""

    accepts = Accepts(
        covers="high-speed craft",
        materials=("laminate", "aluminium", "steel"),
        panel_roles=PANEL_ROLES,
        hull_forms=("monohull", "catamaran"),
        girder_roles=("girder", "keel", "longitudinal", "gunwale"),
        keys=frozenset({"module.waterline_mm", "panels.load_kpa", "tanks", "bulkheads.stringers"}),
    )
    vessel_table = FastVessel
    options_table = FastOptions

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self.accepts = self.accepts_for(case)  # type: ignore[misc]
        self.particulars = Particulars(case)
        admit(self.particulars)
        self._girder = FastHullGirder(self.particulars)
        self._is_metal = not has_laminate(case)
        if self._is_metal:
            self.hull_girder = self._girder
            families = {metal.family for metal in metals_in((case.whole or case).layout)}
            self.search_defaults = _IN_STEEL if families == {"steel"} else _IN_ALUMINIUM

    @classmethod
    def accepts_for(cls, case: Case) -> Accepts:
        if has_laminate(case):
            return cls.accepts
        return replace(cls.accepts, method="formula", ends=("continuous",))

    @classmethod
    def craft(cls, file: CaseFile) -> Craft:
        """Equipment takes half the acceleration beside gravity, at the worst place: 2/307."""
        vessel = validate(FastVessel, file.vessel, "vessel")
        options = validate(FastOptions, file.rules, "rules")
        factor = float(factor_at(options.acceleration_factor, [n / 100 for n in range(101)]).max())
        return Craft(
            mass_kg=vessel.loaded_mass_kg,
            acceleration=0.5 * factor * Motions(vessel, options).acceleration / G,
            acceleration_source="gravity, and half the greatest vertical acceleration",
        )

    @cached_property
    def _cross_structure(self) -> CrossStructure:
        return CrossStructure(self.particulars)

    def _rules_of(self, own: GroupClauses) -> Iterator[GroupRule]:
        """Yield those of its kind. A bracket, a coaming and a carling have none."""
        layout = own.layout
        group = own.group
        if group.kind in ("plating", "strake"):
            yield from own.of_plating()
        elif group.kind == "floors":
            yield from own.of_floors()
        elif group.kind == "pillars" and own.metal and group.positions:
            yield from pillar_rules(self.particulars, layout, group, own.metal)
        elif group.is_set or group.kind in ("girder", "stiffeners", "stringers"):
            yield from own.of_stiffeners()
        if group.kind in ("plating", "strip") and not own.metal:
            yield from zone_rules(self.particulars, layout, group)
        if group.kind == "plating" and not own.metal:
            yield from crushing_rules(layout, group.panel)
        if group.kind == "plating" and not self._is_metal:
            yield from self._girder.for_a_search_on_tables(layout, group)
        if self.particulars.wet_deck:
            yield from self._cross_structure.rules(own)

    def group_rules(self, layout: Layout, group: Group) -> list[GroupRule]:
        """Return a group's rules. The depths of the layout's sets say which carries which."""
        return list(self._rules_of(GroupClauses(self.particulars, self._girder, layout, group)))

    def section_rules(self, layout: Layout) -> list[GroupRule]:
        return self._girder.section_rules(layout)

    def plating_table(self, platings: Sequence[Plating]) -> Table:
        if platings and platings[0].make == "laminate":
            return laminate.plating_table(platings)
        return super().plating_table(platings)

    def _load_cases(self, layout: Layout) -> LoadCases:
        ends = self.case.file.module.ends or self.accepts.ends[0]
        bends = ends == "continuous" or self.case.whole is not None
        every_bay = not self._is_metal and ends != "continuous"
        return LoadCases(self.particulars, layout, bends, every_bay)

    def basis(self, layout: Layout) -> Basis:
        """Return the basis of a module, to which `hull_cases` adds in a whole hull."""
        craft = self.particulars
        cases = self._load_cases(layout)
        loads = cases.all()
        self._require_own_names({load.name for load in loads})
        assumptions = (*_OF_THE_LOADS, *(_BY_FORMULA if self._is_metal else ()))
        left_out = list(remarks.between_the_hulls(craft))
        if self.case.whole is None:
            assumptions += _IN_A_MODULE if craft.wet_deck else ()
            left_out += [] if craft.wet_deck else ["torsion of the hull"]
        if not cases.bends:
            left_out.append("hull-girder bending, which only the rules check with these ends")
        return Basis(
            method=(by_formula if self._is_metal else by_mesh)(layout, craft.options),
            loads=loads,
            seaways=(cases.afloat, *cases.in_waves()),
            wetted=frozenset(p.name for p in layout.section.panels if p.role in SHELL_ROLES),
            assumptions=(*self.notes(), *assumptions),
            not_checked=(*left_out, "axial loads, transverse acceleration, berthing and docking"),
            flags=tuple(remarks.flags(craft)),
        )

    def _require_own_names(self, names: set[str]) -> None:
        file = self.case.file
        for number, table in enumerate(file.loads, 1):
            if table.name in names and not file.verify.replace_rule_loads:
                raise CaseError(
                    f"loads[{number}].name: one of the rule's load cases is called '{table.name}'"
                )

    def hull_cases(self) -> HullCases:
        """A slam on one side twists the whole hull, and a catamaran's hulls work on each other."""
        return HullCases(
            far_reaching=(NAMES["slam"] + ON_ONE_SIDE,),
            everywhere=self._load_cases(self.case.layout).between_the_hulls(),
            assumptions=_IN_A_HULL if self.particulars.wet_deck else (),
        )

    def allowed_speeds(self) -> tuple[AllowedSpeed, ...]:
        return self.particulars.motions.allowed_speeds()

    def terms(self) -> tuple[Term, ...]:
        return self.particulars.terms

    def waterline(self) -> float:
        return self.particulars.waterline

    def notes(self) -> tuple[str, ...]:
        return tuple(remarks.notes(self.particulars, self.case.layout))

    def warnings(self, layout: Layout) -> tuple[str, ...]:
        return (*remarks.warnings(self.particulars), *doubtful_metals(layout))

    def not_checked(self, layout: Layout) -> tuple[str, ...]:
        return (*super().not_checked(layout), *remarks.not_checked(self.particulars, layout))
