"""The rules of Germanischer Lloyd for fishing vessels.

In their formulas `a` is a spacing in m, and `k` the material factor.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from math import atan2, degrees, radians, sqrt, tan
from typing import Annotated, Literal, NamedTuple

import numpy as np
from pydantic import Field

from hullproof.cases.basis import Limit, Limits
from hullproof.cases.case import Case
from hullproof.cases.hull.fittings import Tank
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.plate_fields import Plates
from hullproof.cases.hull.section import SMALLEST
from hullproof.cases.hull.spans import Spans
from hullproof.cases.materials.buckling import inelastic
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.stack import Values
from hullproof.cases.tables import Flag
from hullproof.fem.arrays import Array
from hullproof.optim.rules.base import Requirement
from hullproof.optim.rules.stating import Stated, Term
from hullproof.optim.rules.steel.admission import BOTTOM, TIGHT, SteelOptions
from hullproof.optim.rules.steel.base import SteelRules
from hullproof.optim.rules.steel.clauses import OWN, UNCONFIRMED, SizedPlates, SizedSpans, marked
from hullproof.optim.rules.steel.formulas import WATER, LeastGirder
from hullproof.optim.rules.steel.gl_terms import (
    GL_TERMS,
    GROSS,
    PLATE_CAPACITY,
    added,
    shell_formula,
    under_load,
)
from hullproof.optim.rules.steel.motions import gl_acceleration
from hullproof.optim.rules.steel.terms import greatest_of, of_greatest

# The share of its spacing that works with a girder, at spans of 0, 1, 2, ... times that spacing:
# under an even load, and under up to three loads.
_EVEN_LOAD_SHARES = (0, 0.36, 0.64, 0.82, 0.91, 0.96, 0.98, 1.0, 1.0)
_FEW_LOADS_SHARES = (0, 0.20, 0.37, 0.52, 0.65, 0.75, 0.84, 0.89, 0.9)
_BULKHEAD_FACTORS = {  # Cs
    "inner-bottom": 3.3,
    "longitudinal-bulkhead": 3.3,
    "watertight": 4.2,
    "collision": 5.2,
}
_AMIDSHIPS = (0.2, 0.8)  # shares of the length
_THICKEST_CONFIRMED = 11.5  # mm: the gross thickness up to which the addition is 1.5 mm
_BUCKLING_FACTOR = 1.25
_DIRECT = "GL fishing vessels, direct calculation"
_UNDER_PRESSURE = "0.8 * k * s * l^2 * P"


class GlOptions(SteelOptions):
    wave_height_m: Annotated[float, Field(strict=True, gt=0, le=20)] | None = None
    space: Literal["hold", "machinery"] = "hold"
    empty_at_full_draught: Flag = False
    deck_gratings: Flag = False


class TankPressures(NamedTuple):
    """p1 and p2, in kPa."""

    at_sea: Array
    at_overflow: Array


class _InTank(NamedTuple):
    """Points beside a tank, in m. `weight` is its contents' over water's, and 0 above the tank."""

    depth: Array
    to_overflow: Array
    across: Array
    weight: Array

    @classmethod
    def of(cls, tank: Tank, y_mm: Array, z_mm: Array) -> "_InTank":
        outer = max(y for y, _ in tank.outline)
        inner = -outer if tank.crosses else min(y for y, _ in tank.outline)
        return cls(
            depth=(tank.top - z_mm) / 1e3,
            to_overflow=((tank.overflow or tank.top) - z_mm) / 1e3,
            across=np.maximum(y_mm - inner, outer - y_mm) / 1e3,
            weight=max(tank.density / 1025, 1.0) * (z_mm <= tank.top + SMALLEST),
        )

    def pressures(self, acceleration: float) -> Array:
        """Return (2, points) the `TankPressures` of its contents."""
        of_water = tank_pressures(self.depth, self.to_overflow, self.across, acceleration)
        return np.array(of_water) * self.weight


class _Modulus(NamedTuple):
    """One section modulus that the rule asks, in cm³."""

    what: str
    clause: str
    required: Array
    stated: Stated
    pressure_kpa: Array | None = None
    span_m: Array | None = None


def flare_factor(angle_deg: float) -> float:
    """Return the factor on the sea's pressure for a bow that flares at this angle."""
    if angle_deg <= 18:
        return 1.0
    slope = tan(radians(min(angle_deg, 60))) ** 2
    return 0.9 + slope if angle_deg <= 30 else 0.73 + 1.5 * slope


def with_addition(thickness: Array) -> Array:
    """Return a net thickness with its corrosion addition tK."""
    return thickness + np.where(thickness <= 10, 1.5, np.minimum(0.1 * thickness + 0.5, 4.0))


def tank_pressures(
    depth: Values, to_overflow: Values, across: Values, acceleration: float
) -> TankPressures:
    """Return the pressures of water. `across` is the distance from the tank's farther side."""
    rolled = depth * np.cos(radians(20)) + across * np.sin(radians(20))
    at_sea = 10 * np.maximum(depth * (1 + acceleration), rolled)
    return TankPressures(at_sea, 10 * np.maximum(to_overflow, depth + 2.5))


def _aspect_relief(plates: Plates) -> Array:
    """Return the factor on the thickness of fields that are nearly square."""
    return np.sqrt(np.minimum(1.1 - 0.5 * (plates.short / plates.long) ** 2, 1.0))


class GlFishing(SteelRules):
    """GL's rules for fishing vessels, on gross scantlings."""

    title = "GL fishing vessels"
    accepts = replace(SteelRules.accepts, panel_roles=(*SteelRules.accepts.panel_roles, "bulwark"))
    options_table = GlOptions
    options: GlOptions
    rule_stress = Limit(132, _DIRECT)
    rule_shear = Limit(108, _DIRECT)
    plate_buckling_clause = f"{_DIRECT}, with a factor of {_BUCKLING_FACTOR}{UNCONFIRMED}"
    own_terms = GL_TERMS
    plate_capacity_terms = PLATE_CAPACITY

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self.basic_kpa = 10.5 * self.wave_coefficient() / (8 - 0.05 * self.length)
        self.wave_height = self.options.wave_height_m or 0.607 * sqrt(self.length)

    @property
    def end_factor(self) -> float:
        towards_stern = min(max(1 - 5 * self.position, 0), 0.5)
        towards_bow = min(max(10 * (self.position - 0.8), 0), 1.5)
        return towards_stern + towards_bow

    @property
    def in_bow(self) -> bool:
        return self.position > _AMIDSHIPS[1]

    @property
    def is_amidships(self) -> bool:
        return _AMIDSHIPS[0] <= self.position <= _AMIDSHIPS[1]

    # Pressures.

    def wave_coefficient(self) -> float:
        return self.length / 25 + 4.1

    @cached_property
    def acceleration(self) -> float:
        return gl_acceleration(self.vessel, self.position)

    @property
    def heel_allowance(self) -> float:
        return 1.05

    def bottom_kpa(self) -> float:
        return 10 * self.draught + self.basic_kpa * (0.5 + self.end_factor)

    def side_kpa(self, z: Array, flare: float = 1.0) -> Array:
        draught = self.draught
        wave = self.basic_kpa * (1 + self.end_factor) * flare
        below = 10 * (draught - z) + self.basic_kpa * (0.5 - z / (2 * draught) + self.end_factor)
        above = wave * 10 / (10 + np.maximum(z - draught, 0))
        return np.where(z < draught, np.maximum(below, wave), above)

    def deck_kpa(self, z: Array) -> Array:
        factor = 1.1 if self.position < 0.1 else max(2.5 * self.position - 1, 1.0)
        at_draught = factor * self.basic_kpa * 10 * self.draught
        return np.maximum(at_draught / ((10 + z - self.draught) * self.depth), 8.0)

    def _outside_kpa(self, role: str, panel: Panel | None, z: Array) -> Array:
        """Return the rule's pressure of the sea, or of what is stowed."""
        stowed = np.full(len(z), self.stowed_kpa(panel))
        if not self.meets_the_sea(role, panel):
            return stowed
        if role in BOTTOM:
            return np.maximum(self.bottom_kpa(), stowed)
        if role == "deck":
            return np.maximum(self.deck_kpa(z), stowed)
        return self.side_kpa(z, self._flare(panel))

    def _flare(self, panel: Panel | None) -> float:
        if panel is None or not self.in_bow:
            return 1.0
        outward, upward = np.subtract(panel.points[-1], panel.points[0])
        return flare_factor(degrees(atan2(outward, upward)))

    def _tank_pressures(self, panel: Panel | None, y_mm: Array, z_mm: Array) -> TankPressures:
        """Return the greatest pressures of the tanks beside a panel."""
        greatest = np.zeros((2, len(z_mm)))
        for tank in self.tanks_beside(panel):
            pressures = _InTank.of(tank, y_mm, z_mm).pressures(self.acceleration)
            greatest = np.maximum(greatest, pressures)
        return TankPressures(*greatest)

    def pressure_terms(
        self, role: str, panel: Panel | None, y_mm: Array, z_mm: Array
    ) -> list[Term]:
        """Return the shared terms, with `_outside_kpa` as ``P_out`` and those of the tanks."""
        outside = ["P_c"] if self.cargo_kpa(panel) else []
        if self.meets_the_sea(role, panel):
            if role in (*BOTTOM, "deck"):
                outside.insert(0, "P_D" if role == "deck" else "P_B")
            else:
                outside = ["P_S"]
        sea = self.sea_kpa(self.above_base(z_mm), crest=True)
        return [
            *super().pressure_terms(role, panel, y_mm, z_mm),
            Term("f_f", self._flare(panel), "", "flare factor"),
            Term("P_out", greatest_of(outside), "kPa", "pressure of the sea or of cargo"),
            Term("P_sea", sea, "kPa", "sea under a crest"),
            *self._tank_terms(panel, y_mm, z_mm),
        ]

    def _tank_terms(self, panel: Panel | None, y_mm: Array, z_mm: Array) -> list[Term]:
        """Return the terms of the tank that presses most at sea, and of that at its overflow."""
        tanks = [_InTank.of(tank, y_mm, z_mm) for tank in self.tanks_beside(panel)]
        if not tanks:
            return [Term(symbol, 0.0, "kPa", "no tank lies beside it") for symbol in ("P_1", "P_2")]
        at_sea, at_overflow = zip(
            *(tank.pressures(self.acceleration) for tank in tanks), strict=True
        )
        depths, to_overflows, across, weights = zip(*tanks, strict=True)
        weight = "density over sea water's, at least 1; 0 above the tank"
        return [
            Term("rho_1", of_greatest(at_sea, weights), "", weight),
            Term("h_1", of_greatest(at_sea, depths), "m", "depth below the tank's top"),
            Term("y_1", of_greatest(at_sea, across), "m", "distance from its farther side"),
            Term("rho_2", of_greatest(at_overflow, weights), "", weight),
            Term("h_2", of_greatest(at_overflow, depths), "m", "depth below the tank's top"),
            Term("h_o", of_greatest(at_overflow, to_overflows), "m", "head to its overflow"),
        ]

    def _flooded_head(self, z: Array) -> Array:
        """Return the head in m on a bulkhead, which is taken to 1 m above the deck."""
        return np.maximum(self.depth + 1 - z, 1.0)

    # Plating.

    def plating(self, fields: SizedPlates) -> Iterator[Requirement]:
        """Yield the thicknesses for the fields' role, the least, and those for what they bear."""
        plates = fields.plates
        role = plates.role
        k = self.k(fields.metal)
        on_centreline = plates.panel is not None and plates.panel.on_centreline
        outside = self._outside_kpa(role, plates.panel, self.above_base(fields.load_height))
        is_shell = role in (*BOTTOM, "side")
        if is_shell and not on_centreline:
            yield from self._shell(fields, outside)
        elif role == "deck":
            least = (5.5 + 0.02 * max(self.length, 50)) * sqrt(k)
            formula = "(5.5 + 0.02 * max(L, 50)) * sqrt(k)"
            if self.options.deck_gratings:
                least -= 1
                formula += " - 1"
            yield self._least(fields, "least deck", least, formula)
        elif role == "bulwark":
            least = (0.75 - self.length / 1000) * sqrt(self.length)
            yield self._least(fields, "bulwark", least, "(0.75 - L / 1000) * sqrt(L)")
        elif role in TIGHT:
            yield self._bulkhead_plating(fields)
        if role in (*TIGHT, "girder") or on_centreline:
            clause = f"{self.title}, bulkhead plating" if role in TIGHT else OWN
            yield fields.thickness("least plate", clause, 6 * sqrt(k), Stated("6 * sqrt(k)"))

        load = self._tank_pressures(plates.panel, plates.y.mean(axis=1), fields.load_height).at_sea
        if not is_shell:
            load = np.maximum(load, outside)
        net = 1.26 * (plates.short / 1e3) * _aspect_relief(plates) * np.sqrt(load * k)
        what = "plating under cargo or weather"
        stated = Stated(GROSS, terms=under_load, pressure="P_1" if is_shell else "max(P_out, P_1)")
        thickness = with_addition(net) * (load > 0)
        yield self._loaded(fields, what, thickness, stated, load, unconfirmed=True)
        overflow = self.tank_kpa(plates.panel, fields.load_height)
        yield self.direct_plating(fields, overflow, "plating under an overflow", "P_t")

    def _least(self, fields: SizedPlates, what: str, thickness: float, formula: str) -> Requirement:
        return fields.thickness(what, f"{self.title}, {what}", thickness, Stated(formula))

    def _loaded(
        self,
        fields: SizedPlates,
        what: str,
        thickness: Array,
        stated: Stated,
        load: Array,
        *,
        unconfirmed: bool,
    ) -> Requirement:
        """Return a thickness under pressure. The addition to a thick plate is unconfirmed."""
        is_thick = bool((thickness > _THICKEST_CONFIRMED).any())
        clause = marked(f"{self.title}, {what}", unconfirmed=unconfirmed or is_thick)
        return fields.thickness(what, clause, thickness, stated, load)

    def _bulkhead_plating(self, fields: SizedPlates) -> Requirement:
        """Return the thickness of a tight bulkhead when it is flooded."""
        plates = fields.plates
        head = self._flooded_head(self.above_base(fields.load_height))
        factor = 2.8 if plates.role == "watertight" else 3.8
        relief = _aspect_relief(plates)
        net = factor * (plates.short / 1e3) * relief * np.sqrt(head * self.k(fields.metal))
        is_squat = bool((relief < 1).any())
        what = "bulkhead plating"
        stated = Stated(
            GROSS,
            terms=lambda: added(1, f"{factor} * f_2 * s / 1000 * sqrt(h * k)", "net, by head"),
            pressure="gamma * h",
        )
        thickness = with_addition(net)
        return self._loaded(fields, what, thickness, stated, WATER * head, unconfirmed=is_squat)

    def _shell(self, fields: SizedPlates, pressure: Array) -> Iterator[Requirement]:
        """Yield the thickness of a side or a bottom, the least, and that of the keel strake."""
        plates = fields.plates
        k = self.k(fields.metal)
        is_side = plates.role == "side"
        thickness = self._shell_thickness(plates, pressure, k)
        is_framed_across = bool((plates.length < plates.width).any())
        is_relieved = not is_side and bool((_aspect_relief(plates) < 1).any())
        what = "side plating" if is_side else "bottom plating"
        unconfirmed = is_framed_across or is_relieved
        formula, terms = shell_formula(
            is_side=is_side, is_amidships=self.is_amidships, in_bow=self.in_bow
        )
        stated = Stated(formula, terms=lambda: terms, pressure="P_out")
        yield self._loaded(fields, what, thickness, stated, pressure, unconfirmed=unconfirmed)
        least = (1.5 - 0.01 * min(self.length, 50)) * sqrt(self.length * k)
        yield self._least(fields, "least shell", least, "(1.5 - 0.01 * min(L, 50)) * sqrt(L * k)")
        if not is_side:
            stated = stated._replace(demand=f"max({formula}, t_min) + 2")
            yield self._keel_strake(fields, np.maximum(thickness, least), stated, pressure)

    def _shell_thickness(self, plates: Plates, pressure: Array, k: float) -> Array:
        """Return the rule's thickness of a side or a bottom, at the module's place."""
        a = plates.short / 1e3
        framing = np.where(plates.length < plates.width, 1.9 / 1.6, 1.0)
        at_ends = 1.26 * a * np.sqrt(pressure * k)
        if plates.role == "side":
            if not self.is_amidships:
                return with_addition(at_ends)
            by_draught = with_addition(4.8 * framing * a * sqrt(self.draught * k)) + 0.5
            return np.maximum(with_addition(at_ends), by_draught)
        relief = _aspect_relief(plates)
        if self.is_amidships:
            return with_addition(relief * (1.6 * framing * a * np.sqrt(pressure * k)))
        if self.in_bow:
            slamming = 2.6 * a * sqrt(self.length * k) + 1.25
            return np.maximum(slamming, with_addition(relief * at_ends))
        return with_addition(relief * at_ends)

    def _keel_strake(
        self, fields: SizedPlates, bottom: Array, stated: Stated, pressure: Array
    ) -> Requirement:
        """Return 2 mm more than the bottom's thickness. A strip counts if it is wide enough."""
        plates = fields.plates
        panel = plates.panel
        assert panel is not None
        half = (800 + 5 * self.length) / 2
        in_strake = (plates.y.min(axis=1) < half - SMALLEST) | (plates.role == "keel")
        width = panel.width if panel.role == "keel" else half - panel.points[0][0]
        added = 0.0
        for group in self.layout.on_panel(panel.name, "strip"):
            if group.at == panel.point_names[0] and group.strip.width >= width - SMALLEST:
                added += group.strip.layer.thickness
        with_strip = replace(fields, strips=np.full(len(bottom), added))
        what = f"keel strake, {2 * half:.0f} mm wide"
        clause = f"{self.title}, keel strake"
        return with_strip.thickness(what, clause, (bottom + 2) * in_strake, stated, pressure)

    def plate_capacity(self, plates: Plates, plate: Table, gradient: Array) -> Array:
        shape = (1 + np.minimum(plates.length / plates.width, 1.0) ** 2) ** 2
        elastic = 0.9 * shape * plate["modulus"] * (plate["thickness"] / plates.short) ** 2
        return inelastic(elastic, plate["yield_stress"]) / _BUCKLING_FACTOR

    # Stiffeners.

    def stiffener(self, sized: SizedSpans) -> Iterator[Requirement]:
        """Yield each modulus, and the web and the inertia of a member that carries others."""
        spans = sized.spans
        k = self.k(sized.metal)
        a = spans.breadth / 1e3
        length = spans.length / 1e3
        outside = self._outside_kpa(spans.role, spans.panel, self.above_base(spans.z))
        tanks = self._tank_pressures(spans.panel, spans.y, spans.z)
        moduli = list(self._moduli(spans, k, outside, tanks))
        for modulus in moduli:
            yield sized.modulus(*modulus)
        is_girder = spans.carried > 0
        load = np.maximum(outside, tanks.at_sea)
        web = 0.05 * k * load * a * length * is_girder
        stated = Stated("0.05 * k * P * s * l", pressure="max(P_out, P_1)")
        yield sized.shear_area("girder web", f"{self.title}, A = 0.05 k p a l", web, stated, load)
        greatest = np.max([each.required for each in moduli], axis=0)
        inertia = 2.5 * greatest * length * is_girder
        stated = Stated(
            "2.5 * W * l", terms=lambda: [Term("W", greatest, "cm³", "greatest modulus asked")]
        )
        clause = f"{self.title}, I = 2.5 W l{UNCONFIRMED}"
        yield sized.inertia("girder stiffness", clause, inertia, stated)

    def _moduli(
        self, spans: Spans, k: float, outside: Array, tanks: TankPressures
    ) -> Iterator[_Modulus]:
        """Yield the modulus for the sea or cargo, that for flooding, and that for tanks."""
        common = k * (spans.breadth / 1e3) * (spans.length / 1e3) ** 2
        if spans.transverse and spans.role in BOTTOM and self._has_single_bottom:
            yield self._floor(spans, k)
            if self.cargo_kpa(spans.panel):
                stowed = np.full(len(common), self.stowed_kpa(spans.panel))
                stated = Stated(_UNDER_PRESSURE, pressure="P_c")
                yield _Modulus("floor under cargo", OWN, 0.8 * common * stowed, stated, stowed)
        else:
            is_inner = spans.panel is not None and spans.panel.name not in self.wetted
            clause = marked(f"{self.title}, W = 0.8 k a l2 p", unconfirmed=is_inner)
            stated = Stated(_UNDER_PRESSURE, pressure="P_out")
            yield _Modulus(
                f"{spans.role} stiffener", clause, 0.8 * common * outside, stated, outside
            )
        if spans.role in TIGHT:
            factor = _BULKHEAD_FACTORS[spans.role]
            head = self._flooded_head(self.above_base(spans.z))
            clause = f"{self.title}, W = k Cs a l2 h, Cs = {factor:g}{UNCONFIRMED}"
            stated = Stated(f"{factor} * k * s * l^2 * h", pressure="gamma * h")
            modulus = factor * common * head
            yield _Modulus("bulkhead stiffener", clause, modulus, stated, WATER * head)
        at_sea = 0.55 * tanks.at_sea
        at_overflow = 0.44 * tanks.at_overflow
        modulus = common * np.maximum(at_sea, at_overflow)
        clause = f"{self.title}, W = k a l2 max(0.55 p1, 0.44 p2)"
        formula = "k * s * l^2 * max(0.55 * P_1, 0.44 * P_2)"
        if spans.panel is None and not spans.carried.any():  # a stiffener of the bulkhead
            modulus = modulus * 1.5
            clause += f" x 1.5{UNCONFIRMED}"
            formula = f"1.5 * {formula}"
        pressure = np.where(at_sea > at_overflow, tanks.at_sea, tanks.at_overflow)
        stated = Stated(formula, pressure="P_1 if 0.55 * P_1 > 0.44 * P_2 else P_2")
        yield _Modulus("tank stiffener", clause, modulus, stated, pressure)

    @cached_property
    def _has_single_bottom(self) -> bool:
        return all(panel.role != "inner-bottom" for panel in self.layout.section.panels)

    def _floor(self, spans: Spans, k: float) -> _Modulus:
        """Return a floor's modulus. One that crosses the hull spans at least 0.7 of the beam."""
        factor = 7.5 if self.options.space == "machinery" else 4.5
        if self.options.empty_at_full_draught:
            factor *= 1.65
        least_span = 0.7 * self.beam * self.section_share if spans.crosses else 0.0
        span = np.maximum(spans.run / 1e3, least_span)
        modulus = factor * self.draught * (spans.breadth / 1e3) * span**2 * k
        taken = "max(l_0, 0.7 * B * f_x)" if spans.crosses else "l_0"
        stated = Stated(
            "c * T * s * l_r^2 * k",
            terms=lambda: [
                Term("c", factor, "", "factor of a floor in this space"),
                Term("l_r", taken, "m", "span as the rule takes it"),
            ],
        )
        clause = f"{self.title}, W = c T a l2, c = {factor:g}"
        return _Modulus("floor", clause, modulus, stated, span_m=span)

    def attached(self, spans: Spans) -> Array:
        ratio = 0.6 * spans.length / spans.breadth
        steps = np.arange(len(_EVEN_LOAD_SHARES))
        under_even_load = np.interp(ratio, steps, _EVEN_LOAD_SHARES)
        under_few_loads = np.interp(ratio, steps, _FEW_LOADS_SHARES)
        share = np.where(spans.carried > 3, under_even_load, under_few_loads)
        return spans.breadth * np.where(spans.carried > 0, share, 1.0)

    # The hull girder, and the analysis.

    def corrosion(self, gross: Array) -> Array:
        of_thick_plate = np.minimum((0.1 * gross + 0.5) / 1.1, 4.0)
        return np.where(gross <= _THICKEST_CONFIRMED, 1.5, of_thick_plate)

    def least_girder(self, k: float) -> LeastGirder:
        fullness = self.block + 0.7
        modulus = k * self.wave_coefficient() * self.length**2 * self.beam * fullness * 1e-6
        return LeastGirder(modulus, 0.03 * modulus * self.length / k, f"{self.title}, hull girder")

    def weather_kpa(self, z: Array) -> Array:
        return np.maximum(self.deck_kpa(z), 1.22 * WATER)

    def sea_kpa(self, z: Array, *, crest: bool) -> Array:
        """Return a head of 0.4 wave heights above or below the draught.

        The crest reaches at least the deck, and near the ends gives at least the rule's pressure.
        """
        if not crest:
            return WATER * np.maximum(self.draught - 0.4 * self.wave_height - z, 0.0)
        level = max(self.draught + 0.4 * self.wave_height, self.depth)
        pressure = WATER * np.maximum(level - z, 0.0)
        return np.maximum(pressure, self.side_kpa(z)) if self.end_factor > 0 else pressure

    def limits(self) -> Limits:
        buckling = Limit(_BUCKLING_FACTOR, _DIRECT + UNCONFIRMED)
        return self.usual_limits(
            plates=buckling,
            columns=buckling,
            hull_girder=self.rule_stress,
            bending=Limit(188, _DIRECT),
            shear=Limit(112.8, _DIRECT + UNCONFIRMED),
        )

    def rule_notes(self) -> Iterator[str]:
        yield (
            f"The wave is {self.wave_height:.2f} m high, "
            f"and cargo accelerates at {self.acceleration:.3f} g."
        )
        yield (
            "Girders and web frames have fixed ends. "
            "A bulkhead's head is taken to 1 m above the deck."
        )
