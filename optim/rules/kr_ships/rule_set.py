"""The rule set, which joins the Korean Register's clauses to the members of a steel ship."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from hullproof.cases.basis import Basis, Limits
from hullproof.cases.case import Case
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.plate_fields import Plates
from hullproof.cases.hull.spans import Spans
from hullproof.cases.loads import DesignLoad
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.metals import Metal
from hullproof.fem.arrays import Array
from hullproof.optim.rules.base import GroupRule, Requirement
from hullproof.optim.rules.kr_ships import analysis, buckling, hull_girder, neighbours, remarks
from hullproof.optim.rules.kr_ships.arrangement import departures
from hullproof.optim.rules.kr_ships.clause import OVER_SLOTS, RuleFields, RuleSpans, part_10
from hullproof.optim.rules.kr_ships.inputs import ShipOptions, admit_ship
from hullproof.optim.rules.kr_ships.members import plating_clauses, stiffener_clauses
from hullproof.optim.rules.kr_ships.pillars import pillar_clauses
from hullproof.optim.rules.kr_ships.ship import RuleShip
from hullproof.optim.rules.kr_ships.slamming import bottom_forward
from hullproof.optim.rules.stating import Term
from hullproof.optim.rules.steel.admission import HOUSE_WALLS
from hullproof.optim.rules.steel.base import STOCK_PLATES, SteelRules
from hullproof.optim.rules.steel.clauses import OWN, HullBending, SizedPlates, SizedSpans
from hullproof.optim.rules.steel.fittings import bracket_rule
from hullproof.optim.rules.steel.formulas import LeastGirder
from hullproof.optim.rules.steel.hull_loads import HullLoads
from hullproof.optim.rules.steel.prism import RulePrism

_DEPARTS = "not arranged as the rule asks"
_THINNEST_STOCK = 5  # mm
# What the analysis takes from each thickness, in mm.
_DRY_CORROSION = 1.0
_TANK_CORROSION = 2.0


class KrSmallShips(SteelRules):
    """KR 2025 Part 10, on gross scantlings."""

    title = "KR 2025"
    accepts = replace(
        SteelRules.accepts, panel_roles=(*SteelRules.accepts.panel_roles, *HOUSE_WALLS)
    )
    options_table = ShipOptions
    options: ShipOptions
    rule_stress = hull_girder.RULE_STRESS
    rule_shear = hull_girder.RULE_SHEAR
    plate_buckling_clause = buckling.BUCKLING
    depth_ratio = OVER_SLOTS
    inner_deck_kpa = RuleShip.SHELTERED_KPA
    has_slamming = True
    own_terms = ()

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        admit_ship(case, self.vessel, self.options, self.stretch)
        self.ship = RuleShip(case, self.vessel, self.options, self.stretch, self.exposed)
        self.hull_girder = hull_girder.ShipHullGirder(self)
        stock = tuple(plate for plate in STOCK_PLATES if plate >= _THINNEST_STOCK)
        self.search_defaults = replace(self.search_defaults, plates_mm=stock)

    def k(self, metal: Metal) -> float:
        return self.ship.k(metal)

    def cargo_kpa(self, panel: Panel | None) -> float:
        return self.ship.cargo_kpa(panel) if panel else 0.0

    def terms(self) -> list[Term]:
        weather = float(self.weather_kpa(np.zeros(())))
        on_deck = Term("P_wd", weather, "kPa", "greatest load on the girders of a weather deck")
        return [*super().terms(), *self.ship.terms, on_deck]

    @property
    def depth_clause(self) -> str:
        return part_10("8/402, 11/103 and 14/205; of floors, hullproof's own")

    # Members.

    def rules_in(self, prism: RulePrism, group: Group) -> list[GroupRule]:
        """Return the steel rules' own, on spans that no bracket shortens, and those beyond them."""
        ship = self.ship
        layout = prism.layout
        if group.kind == "brackets":
            sizes = partial(neighbours.bracket_sizes, ship, layout, group)
            return [bracket_rule(prism, group, sizes)] if layout[group.parent].positions else []
        if group.kind == "frames" and (brackets := layout.brackets_of(group)):
            bare = layout.with_groups(each for each in layout.groups if each is not brackets)
            prism = replace(prism, layout=bare)
        rules = super().rules_in(prism, group)
        if group.kind == "plating":
            rules += neighbours.strake_rules(ship, layout, group)
        elif group.kind == "girder" and group.role != "longitudinal":
            rules += neighbours.girder_rules(layout, group)
        elif group.kind == "stringers":
            rules += neighbours.stringer_rules(layout, group)
        elif group.kind == "pillars" and group.positions:
            rules.append(pillar_clauses(ship, layout, group))
        return rules

    def plating(self, fields: SizedPlates) -> Iterator[Requirement]:
        """Yield the rule's clauses, and what cargo asks of a bottom, where the rule is silent."""
        plates = fields.plates
        panel = plates.panel
        own = RuleFields(self.ship, fields.setting, self.tanks_beside(panel), fields)
        clauses = list(plating_clauses(own))
        if panel and panel in own.outline.hull.panels:
            clauses += buckling.plate_buckling(own, panel, self.hull_loads.shear)
            yield from buckling.framed_across(own, panel)
        yield from (own.requirement(clause) for clause in clauses if np.any(clause.where))
        if panel and panel.role != "deck" and (cargo := self.stowed_kpa(panel)):
            pressure = np.full(len(plates.number), cargo)
            yield self.direct_plating(fields, pressure, "plating under cargo", "P_c")

    def stiffener(self, sized: SizedSpans) -> Iterator[Requirement]:
        """Yield the rule's clauses, and where it is silent, what cargo or the sea asks."""
        spans = sized.spans
        panel = spans.panel
        tanks = self.tanks_beside(panel)
        own = RuleSpans(self.ship, sized.setting, tanks, sized)
        if own.panel != panel:
            own = replace(own, tanks=list(dict.fromkeys(tanks + self.tanks_beside(own.panel))))
        clauses = [clause for clause in stiffener_clauses(own) if np.any(clause.where)]
        yield from map(own.requirement, clauses)
        has_modulus = any(clause.kind == "modulus" for clause in clauses)
        has_cargo = spans.role != "deck" and self.stowed_kpa(panel) > 0
        if has_cargo:
            pressure = np.full(len(spans.z), self.stowed_kpa(panel))
            yield from self.direct_stiffener(sized, pressure, "stiffener under cargo", OWN, "P_c")
        if spans.transverse and not has_modulus:
            pressure = self.design_kpa(spans.role, panel, spans.z)
            yield from self.direct_stiffener(sized, pressure, "frame under pressure", OWN, "P_d")

    def attached(self, spans: Spans) -> Array:
        return np.minimum(spans.breadth, 0.2 * spans.length)

    def plate_capacity(self, plates: Plates, plate: Table, gradient: Array) -> Array:
        return buckling.plate_capacity(plates, plate, self.tanks_beside(plates.panel), gradient)

    def capacity_terms(self, plates: Plates, plate: Table) -> Iterable[Term]:
        return buckling.capacity_terms(plates, plate, self.tanks_beside(plates.panel))

    def under_hull_bending(
        self, spans: Spans, profile: Table, thickness: Array, hole: float, bending: HullBending
    ) -> Iterator[Requirement]:
        least = buckling.least_stress(self.ship.least_k) if self.ship.taper > 0 else 0.0
        acting = np.maximum(bending.compressing(spans.z) / bending.inertia, least)
        tanks = self.tanks_beside(spans.panel)
        stresses = buckling.longitudinal_stresses(spans, profile, thickness, hole, acting, tanks)
        return buckling.longitudinal_buckling(stresses, profile, spans.z, bending, least)

    # The hull girder.

    def in_hull_girder(self, prism: Layout) -> Layout:
        return hull_girder.without_houses(prism)

    def wave_coefficient(self) -> float:
        return hull_girder.wave_coefficient(self.ship)

    def least_girder(self, k: float) -> LeastGirder:
        return hull_girder.least_section(self.ship, k)

    @cached_property
    def hull_loads(self) -> HullLoads:
        return hull_girder.girder_loads(self.ship, self.stretch)

    # The analysis.

    def corrosion(self, gross: Array) -> Array:
        has_tank = any(tank.overflow is not None for tank in self.case.layout.fittings.tanks)
        return np.full(np.shape(gross), _TANK_CORROSION if has_tank else _DRY_CORROSION)

    @cached_property
    def _weather(self) -> dict[str, float]:
        return analysis.weather_by_panel(self.ship)

    def weather_kpa(self, z: Array) -> Array:
        return np.full(np.shape(z), max((self._weather[name] for name in self.exposed), default=0))

    def sea_kpa(self, z: Array, *, crest: bool) -> Array:
        return analysis.sea_kpa(self.ship, z, crest=crest)

    def limits(self) -> Limits:
        return analysis.LIMITS

    def adapted(self, load: DesignLoad) -> DesignLoad:
        return analysis.as_the_rule_has_it(self.ship, self._weather, load)

    def further_loads(self, crest: DesignLoad) -> Iterator[DesignLoad]:
        return analysis.further_loads(self.ship, crest)

    def basis(self, layout: Layout) -> Basis:
        """Return the steel rules' basis, with a flag if the design departs from the arrangement."""
        basis = super().basis(layout)
        lost = float(self.corrosion(np.zeros(())))
        corrosion = f"Unless the case gives its own, corrosion is taken as {lost:g} mm."
        slamming = ["slamming, which only the rule checks judge"]
        return replace(
            basis,
            assumptions=(*basis.assumptions, *remarks.OF_THE_ANALYSIS, corrosion),
            not_checked=(*basis.not_checked, *(slamming if self._is_slammed else ())),
            flags=(*basis.flags, *([_DEPARTS] if departures(self.ship, layout) else ())),
        )

    # What a result says.

    @property
    def _is_slammed(self) -> bool:
        return bottom_forward(self.ship).applies

    def standing(self) -> str:
        return remarks.STANDING

    def rule_notes(self) -> Iterator[str]:
        return remarks.assumptions(self.ship, self.hull_loads)

    def warnings(self, layout: Layout) -> tuple[str, ...]:
        lacks = departures(self.ship, layout)
        unmet = (f"The rule's arrangement is not met: the design has {lack}." for lack in lacks)
        return (*unmet, *super().warnings(layout), *remarks.doubts(self.ship, layout))

    def not_checked(self, layout: Layout) -> tuple[str, ...]:
        return (*super().not_checked(layout), *remarks.left_out(self.ship, layout))
