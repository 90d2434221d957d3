"""The rules of Bureau Veritas, NR467, for unrestricted navigation."""

from collections.abc import Iterator
from math import sqrt

import numpy as np

from hullproof.cases.basis import Limit, Limits
from hullproof.cases.hull.plate_fields import Plates
from hullproof.cases.hull.spans import Spans
from hullproof.cases.materials.buckling import euler, inelastic, plate_unit
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.metals import material_factor
from hullproof.cases.materials.net_sizes import net, thinned
from hullproof.cases.materials.stack import with_plating
from hullproof.fem.arrays import Array
from hullproof.optim.rules.base import Requirement
from hullproof.optim.rules.stating import Stated, Term
from hullproof.optim.rules.steel.base import SteelRules
from hullproof.optim.rules.steel.clauses import (
    UNCONFIRMED,
    HullBending,
    SizedPlates,
    SizedSpans,
    proportion,
)
from hullproof.optim.rules.steel.formulas import WATER, LeastGirder
from hullproof.optim.rules.steel.terms import COMPRESSION, EITHER_SENSE, column_terms

# c1 and c2 of the least net thickness, by role. Any other plating takes the inner bottom's.
_LEAST_THICKNESS = {
    "keel": (3.8, 0.040),
    "bottom": (2.8, 0.032),
    "bilge": (2.8, 0.032),
    "side": (2.1, 0.031),
    "deck": (1.6, 0.032),
    "longitudinal-bulkhead": (1.7, 0.013),
    "watertight": (1.7, 0.013),
    "collision": (1.7, 0.013),
    "inner-bottom": (1.9, 0.024),
}
_DRY_SIDE = 0.013  # c2 of a side above the waterline
_PLATE_SHARE = 0.5  # of the critical stress, which may be used
_COLUMN_SHARE = 0.33
_CORROSION = 1.0  # mm
_LEAST_WEATHER_KPA = 4.905
_SHORTEST_VESSEL = 65  # m
_COLUMN_CLAUSE = f"BV NR467, 0.33 of the critical stress of a column{UNCONFIRMED}"
_STRESS_CLAUSE = f"BV NR467, stiffener stress with a moment of p s l2 / 10{UNCONFIRMED}"

_TO_THE_ENDS = "max(1 + (f_a - 1) * (0.3 - x) / 0.3, 1 + (f_b - 1) * (x - 0.7) / 0.3, 1)"
_UNDER_WATER = "gamma * (T - z + h_1 * exp(-2 * pi * (T - z) / L))"
_ABOVE_WATER = "max(gamma * (T - z + h_1), 0.15 * L^2 / 120)"
_TERMS = (
    Term("C", "(118 - 0.36 * L) * L / 1000", "m", "wave parameter"),
    Term("h_M", "min(0.42 * C * (C_B + 0.7), T, D - 0.9 * T)", "m", "relative motion amidships"),
    Term("f_a", "max(0.7 * (4.35 / sqrt(C_B) - 3.25), 1)", "", "its factor at the stern"),
    Term("f_b", "max(4.35 / sqrt(C_B) - 3.25, 1)", "", "its factor at the bow"),
    Term("h_1", f"h_M * {_TO_THE_ENDS}", "m", "relative motion"),
    Term("P_sea", f"{_UNDER_WATER} if z <= T else {_ABOVE_WATER}", "kPa", "sea under a crest"),
    Term("P_wd", f"max(P_sea, {_LEAST_WEATHER_KPA})", "kPa", "pressure of the weather"),
    Term("Z_min", "k * C * L^2 * B * (C_BH + 0.7) / 10^6", "m³", "least modulus amidships"),
    Term("I_min", "0.03 * Z_min * L / k", "m⁴", "least inertia amidships"),
)
_PLATE_CAPACITY = (
    Term("K", "(1 + min(l_x / l_y, 1)^2)^2 * 2.1 / (psi + 1.1)", "", "buckling factor"),
    Term("sigma_E", "K * pi^2 * E * (t_n / s)^2 / (12 * (1 - nu^2))", "MPa", "elastic stress"),
    Term("sigma_a", f"{_PLATE_SHARE} * sigma_c", "MPa", "allowed compression"),
)


class BvNr467(SteelRules):
    """BV NR467, on net scantlings."""

    title = "BV NR467"
    checks_net = True
    depth_ratio = 2.0
    inner_deck_kpa = 5.886
    rule_stress = Limit(175, f"BV NR467, hull-girder stress{UNCONFIRMED}")
    plate_buckling_clause = f"BV NR467, half the critical stress of a plate{UNCONFIRMED}"
    own_terms = _TERMS
    plate_capacity_terms = _PLATE_CAPACITY

    # Pressures.

    def wave_coefficient(self) -> float:
        return (118 - 0.36 * self.length) * self.length / 1000

    @property
    def relative_motion(self) -> float:
        """h1, in m. Towards the ends it rises linearly to the rule's values for bow and stern."""
        block = self.vessel.block_coefficient
        by_wave = 0.42 * self.wave_coefficient() * (block + 0.7)
        middle = min(by_wave, self.draught, self.depth - 0.9 * self.draught)
        fineness = 4.35 / sqrt(block) - 3.25
        stern = middle * max(0.7 * fineness, 1.0)
        bow = middle * max(fineness, 1.0)
        return float(np.interp(self.position, [0, 0.3, 0.7, 1], [stern, middle, middle, bow]))

    def wave_kpa(self, z: Array, *, crest: bool, share: float = 1.0) -> Array:
        """Return the wave's part in load case a. A `share` of 0.5 gives case b under water."""
        motion = self.relative_motion
        depth = self.draught - z
        decay = np.exp(-2 * np.pi * np.maximum(depth, 0) / self.length)
        under_water = share * WATER * motion * decay
        if not crest:
            return -np.minimum(under_water, WATER * np.maximum(depth, 0))
        above_water = np.maximum(WATER * (depth + motion), 0.15 * self.length**2 / 120)
        return np.where(depth >= 0, under_water, above_water)

    def sea_kpa(self, z: Array, *, crest: bool) -> Array:
        return WATER * np.maximum(self.draught - z, 0.0) + self.wave_kpa(z, crest=crest)

    def weather_kpa(self, z: Array) -> Array:
        return np.maximum(self.sea_kpa(z, crest=True), _LEAST_WEATHER_KPA)

    # Plating.

    def plating(self, fields: SizedPlates) -> Iterator[Requirement]:
        """Yield the rule's least thickness, and that which the pressure asks."""
        plates = fields.plates
        c1, c2 = _LEAST_THICKNESS.get(plates.role, _LEAST_THICKNESS["inner-bottom"])
        is_dry = (self.above_base(plates.z.min(axis=1)) >= self.draught) & (plates.role == "side")
        by_length = np.where(is_dry, _DRY_SIDE, c2) * self.length * sqrt(self.k(fields.metal))
        least = c1 + by_length + 4.5 * plates.short / 1e3
        clause = f"{self.title}, least net thickness, and 1 mm{UNCONFIRMED}"
        stated = Stated(
            f"c_1 + c_2 * L * sqrt(k) + 4.5 * s / 1000 + {_CORROSION:g}",
            terms=lambda: [
                Term("c_1", c1, "mm", f"constant of the {plates.role}"),
                Term("c_2", np.where(is_dry, _DRY_SIDE, c2), "mm/m", "factor on the length"),
            ],
        )
        yield fields.thickness("least plating", clause, least + self.corrosion(least), stated)
        pressure = self.design_kpa(plates.role, plates.panel, fields.load_height)
        yield self.direct_plating(fields, pressure, "plating under pressure", "P_d")

    def plate_capacity(self, plates: Plates, plate: Table, gradient: Array) -> Array:
        shape = (1 + np.minimum(plates.length / plates.width, 1.0) ** 2) ** 2
        unit = plate_unit(plate, thinned(plate["thickness"], self.corrosion), plates.short)
        elastic = unit * shape * 2.1 / (gradient + 1.1)
        return _PLATE_SHARE * inelastic(elastic, plate["yield_stress"])

    # Stiffeners.

    def stiffener(self, sized: SizedSpans) -> Iterator[Requirement]:
        spans = sized.spans
        pressure = self.design_kpa(spans.role, spans.panel, spans.z)
        what = f"{spans.role} stiffener"
        return self.direct_stiffener(sized, pressure, what, _STRESS_CLAUSE, "P_d")

    def attached(self, spans: Spans) -> Array:
        of_girder = np.minimum(spans.breadth, 0.2 * spans.length)
        return np.where(spans.carried > 0, of_girder, spans.breadth)

    def under_hull_bending(
        self, spans: Spans, profile: Table, thickness: Array, hole: float, bending: HullBending
    ) -> Iterator[Requirement]:
        """Yield a longitudinal's buckling as a column, and its stress with that of the pressure."""
        net_profile = net(profile, self.corrosion)
        net_plating = thinned(thickness, self.corrosion)
        beam = with_plating(net_profile, net_plating, self.attached(spans), hole)
        elastic = euler(profile["modulus"], beam.inertia, beam.area, spans.length)
        allowed = _COLUMN_SHARE * inelastic(elastic, profile["yield_stress"])

        def terms() -> list[Term]:
            return [
                *bending.terms(spans.z),
                *column_terms(beam.area, beam.inertia, "net with its plating"),
                Term("Z", beam.modulus / 1e3, "cm³", "section modulus, net with its plating"),
            ]

        what = "longitudinal as a column"
        moment = bending.compressing(spans.z)
        stated = Stated(COMPRESSION, f"{_COLUMN_SHARE} * sigma_c", terms)
        yield bending.stress("buckling", what, _COLUMN_CLAUSE, moment, allowed, stated)

        pressure = self.design_kpa(spans.role, spans.panel, spans.z)
        local = pressure / 1e3 * spans.breadth * spans.length**2 / 10 / beam.modulus
        allowed = self.limits().bending.value / material_factor(profile["yield_stress"])
        what = "hull girder and local bending"
        moment = bending.in_either_sense(spans.z)
        stated = Stated(f"{EITHER_SENSE} + 100 * P * s * l^2 / Z", "sigma_b / k", terms, "P_d")
        yield bending.stress("stress", what, _STRESS_CLAUSE, moment, allowed, stated, local)

    def proportions(self, profile: Table, thickness: Array, *, deep: bool) -> Iterator[Requirement]:
        """Yield the web against the plating, against the flange, and against its own height."""
        clause = f"{self.title}, proportions{UNCONFIRMED}"
        web = profile["web"]
        height = profile["web_height"]
        width = profile["flange_width"]
        flanged = profile["tee"] + profile["angle"]
        slenderness = 120 if deep else 36
        what = "web at least half as thick as the plating"
        yield proportion(what, clause, thickness / 2, web, Stated("t_p / 2", "t_w"))
        what = "web at most twice as thick as the plating"
        yield proportion(what, clause, web, 2 * thickness, Stated("t_w", "2 * t_p"))
        what = "web at least 0.625 of the flange's width"
        yield proportion(
            what, clause, 0.625 * width * flanged, height, Stated("0.625 * b_f", "h_w")
        )
        what = "flange at least 0.4 of the web's height"
        least = 0.4 * height * flanged
        yield proportion(what, clause, least, np.maximum(width, 1), Stated("0.4 * h_w"))
        what = f"web at most {slenderness} times as high as thick"
        stated = Stated(f"h_w / {slenderness}", "t_w")
        yield proportion(what, clause, height / slenderness, web, stated)

    # The hull girder, and the analysis.

    def corrosion(self, gross: Array) -> Array:
        return np.full(np.shape(gross), _CORROSION)

    def least_girder(self, k: float) -> LeastGirder:
        modulus = self.wave_coefficient() * self.length**2 * self.beam * (self.block + 0.7) * 1e-6
        return LeastGirder(modulus * k, 0.03 * modulus * self.length, f"{self.title}, hull girder")

    def limits(self) -> Limits:
        return self.usual_limits(
            plates=Limit(1 / _PLATE_SHARE, self.plate_buckling_clause),
            columns=Limit(1 / _COLUMN_SHARE, _COLUMN_CLAUSE),
            hull_girder=self.rule_stress,
        )

    def rule_notes(self) -> Iterator[str]:
        yield (
            f"Corrosion takes 1 mm throughout{UNCONFIRMED}. "
            f"The relative motion is {self.relative_motion:.2f} m."
        )
        yield "Wave case b lies between the crest and the trough of case a, which are both applied."

    def rule_doubts(self) -> Iterator[str]:
        if self.length < _SHORTEST_VESSEL:
            yield (
                f"The formulas of {self.title} are for vessels of {_SHORTEST_VESSEL} to 90 m; "
                f"this one is {self.length:g} m long."
            )
