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
from hullproof.optim.rules.steel.base import SteelRules
from hullproof.optim.rules.steel.clauses import (
    UNCONFIRMED,
    HullBending,
    SizedPlates,
    SizedSpans,
    proportion,
)
from hullproof.optim.rules.steel.formulas import WATER, LeastGirder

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


class BvNr467(SteelRules):
    """BV NR467, on net scantlings."""

    title = "BV NR467"
    checks_net = True
    depth_ratio = 2.0
    inner_deck_kpa = 5.886
    rule_stress = Limit(175, f"BV NR467, hull-girder stress{UNCONFIRMED}")
    plate_buckling_clause = f"BV NR467, half the critical stress of a plate{UNCONFIRMED}"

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
        yield fields.thickness("least plating", clause, least + self.corrosion(least))
        pressure = self.design_kpa(plates.role, plates.panel, fields.load_height)
        yield self.direct_plating(fields, pressure, "plating under pressure")

    def plate_capacity(self, plates: Plates, plate: Table, gradient: Array) -> Array:
        shape = (1 + np.minimum(plates.length / plates.width, 1.0) ** 2) ** 2
        unit = plate_unit(plate, thinned(plate["thickness"], self.corrosion), plates.short)
        elastic = unit * shape * 2.1 / (gradient + 1.1)
        return _PLATE_SHARE * inelastic(elastic, plate["yield_stress"])

    # Stiffeners.

    def stiffener(self, sized: SizedSpans) -> Iterator[Requirement]:
        spans = sized.spans
        pressure = self.design_kpa(spans.role, spans.panel, spans.z)
        return self.direct_stiffener(sized, pressure, f"{spans.role} stiffener", _STRESS_CLAUSE)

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
        what = "longitudinal as a column"
        yield bending.stress(
            "buckling", what, _COLUMN_CLAUSE, bending.compressing(spans.z), allowed
        )

        pressure = self.design_kpa(spans.role, spans.panel, spans.z)
        local = pressure / 1e3 * spans.breadth * spans.length**2 / 10 / beam.modulus
        allowed = self.limits().bending.value / material_factor(profile["yield_stress"])
        what = "hull girder and local bending"
        moment = bending.in_either_sense(spans.z)
        yield bending.stress("stress", what, _STRESS_CLAUSE, moment, allowed, local)

    def proportions(self, profile: Table, thickness: Array, *, deep: bool) -> Iterator[Requirement]:
        """Yield the web against the plating, against the flange, and against its own height."""
        clause = f"{self.title}, proportions{UNCONFIRMED}"
        web = profile["web"]
        height = profile["web_height"]
        width = profile["flange_width"]
        flanged = profile["tee"] + profile["angle"]
        slenderness = 120 if deep else 36
        yield proportion("web at least half as thick as the plating", clause, thickness / 2, web)
        yield proportion("web at most twice as thick as the plating", clause, web, 2 * thickness)
        what = "web at least 0.625 of the flange's width"
        yield proportion(what, clause, 0.625 * width * flanged, height)
        what = "flange at least 0.4 of the web's height"
        yield proportion(what, clause, 0.4 * height * flanged, np.maximum(width, 1))
        what = f"web at most {slenderness} times as high as thick"
        yield proportion(what, clause, height / slenderness, web)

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
