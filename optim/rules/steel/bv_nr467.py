"""The rules of Bureau Veritas, NR467, for unrestricted navigation. They work on net scantlings."""

from collections.abc import Iterator
from math import sqrt

import numpy as np

from hullproof.cases.basis import Limit, Limits
from hullproof.cases.case import Case
from hullproof.cases.hull.plate_fields import Plates
from hullproof.cases.hull.spans import Spans
from hullproof.cases.materials.buckling import euler, inelastic, plate_unit
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.metals import Metal, material_factor
from hullproof.cases.materials.net_sizes import net, thinned
from hullproof.cases.materials.stack import Values, with_plating
from hullproof.cases.tables import validate
from hullproof.fem.arrays import Array
from hullproof.optim.rules.steel.admission import Options
from hullproof.optim.rules.steel.base import WATER, SteelRules
from hullproof.optim.rules.steel.clauses import UNCONFIRMED, Capacity, Need, Proportion

# c1 and c2 of the least net thickness. Any other plating takes the inner bottom's.
_LEAST = {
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
_DRY_SIDE, _PLATE_SHARE, _COLUMN_SHARE = 0.013, 0.5, 0.33
_STRESS = f"BV NR467, stiffener stress with a moment of p s l2 / 10{UNCONFIRMED}"


class BvNr467(SteelRules):
    code, title = "bv-nr467", "BV NR467"
    checks_net, depth_ratio, inner_deck_kpa = True, 2.0, 5.886
    rule_stress = Limit(175, f"BV NR467, hull-girder stress{UNCONFIRMED}")

    def __init__(self, case: Case) -> None:
        super().__init__(case, validate(Options, case.file.rules, "rules"))

    def wave_coefficient(self) -> float:
        return (118 - 0.36 * self.length) * self.length / 1000

    @property
    def relative_motion(self) -> float:
        """h1, m. Towards the ends it rises linearly to the rule's values for bow and stern."""
        wave, fullness = self.wave_coefficient(), sqrt(self.block)
        middle = min(
            0.42 * wave * (self.block + 0.7), self.draught, self.depth - 0.9 * self.draught
        )
        stern, bow = (middle * max(factor * (4.35 / fullness - 3.25), 1.0) for factor in (0.7, 1.0))
        return float(np.interp(self.position, [0, 0.3, 0.7, 1], [stern, middle, middle, bow]))

    def wave_kpa(self, z: Array, *, crest: bool, share: float = 1.0) -> Array:
        """Load case a; a `share` of 0.5 gives case b below the waterline."""
        below = self.draught - z
        wave = (
            share
            * WATER
            * self.relative_motion
            * np.exp(-2 * np.pi * np.maximum(below, 0) / self.length)
        )
        if not crest:
            return -np.minimum(wave, WATER * np.maximum(below, 0))
        return np.where(
            below >= 0,
            wave,
            np.maximum(WATER * (below + self.relative_motion), 0.15 * self.length**2 / 120),
        )

    def sea_kpa(self, z: Array, *, crest: bool) -> Array:
        return WATER * np.maximum(self.draught - z, 0.0) + self.wave_kpa(z, crest=crest)

    def weather_kpa(self, z: Array) -> Array:
        return np.maximum(self.sea_kpa(z, crest=True), 4.905)

    def plating(self, plates: Plates, metal: Metal) -> Iterator[Need]:
        first, second = _LEAST.get(plates.role, _LEAST["inner-bottom"])
        dry = (self.above_base(plates.z.min(axis=1)) >= self.draught) & (plates.role == "side")
        least = (
            first
            + np.where(dry, _DRY_SIDE, second) * self.length * sqrt(self.k(metal))
            + 4.5 * plates.short / 1e3
        )
        yield Need(
            "thickness",
            "least plating",
            f"{self.title}, least net thickness, and 1 mm{UNCONFIRMED}",
            least + self.corrosion(least),
        )
        z = np.minimum(plates.z.mean(axis=1), plates.z.min(axis=1) + plates.short / 2)
        yield self.direct_plating(
            plates, metal, self.design_kpa(plates.role, plates.panel, z), "plating under pressure"
        )

    def stiffener(self, spans: Spans, metal: Metal) -> Iterator[Need]:
        return self.direct_stiffener(
            spans,
            metal,
            self.design_kpa(spans.role, spans.panel, spans.z),
            f"{spans.role} stiffener",
            _STRESS,
        )

    def attached(self, spans: Spans) -> Array:
        return np.where(
            spans.carried > 0, np.minimum(spans.breadth, 0.2 * spans.length), spans.breadth
        )

    def plate_capacity(self, plates: Plates, plate: Table, gradient: Array) -> Capacity:
        shape = (1 + np.minimum(plates.length / plates.width, 1.0) ** 2) ** 2
        elastic = (
            plate_unit(plate, thinned(plate["thickness"], self.corrosion), plates.short)
            * shape
            * 2.1
            / (gradient + 1.1)
        )
        allowed = _PLATE_SHARE * inelastic(elastic, plate["yield_stress"])
        clause = f"{self.title}, half the critical stress of a plate{UNCONFIRMED}"
        return Capacity("buckling", "plate under hull-girder compression", clause, allowed)

    def longitudinal_capacities(
        self, spans: Spans, profile: Table, plate: Table, hole: float
    ) -> Iterator[Capacity]:
        beam = with_plating(
            net(profile, self.corrosion),
            thinned(plate["thickness"], self.corrosion),
            self.attached(spans),
            hole,
        )
        critical = inelastic(
            euler(profile["modulus"], beam.inertia, beam.area, spans.length),
            profile["yield_stress"],
        )
        clause = f"{self.title}, 0.33 of the critical stress of a column{UNCONFIRMED}"
        yield Capacity("buckling", "longitudinal as a column", clause, _COLUMN_SHARE * critical)
        moment = (
            self.design_kpa(spans.role, spans.panel, spans.z)
            / 1e3
            * spans.breadth
            * spans.length**2
            / 10
        )
        allowed = self.limits().bending.value / material_factor(profile["yield_stress"])
        yield Capacity(
            "stress",
            "hull girder and local bending",
            _STRESS,
            allowed,
            False,
            moment / beam.modulus,
        )

    def proportions(
        self, profile: Table, thickness: Values, *, transverse: bool
    ) -> Iterator[Proportion]:
        clause, web, height = (
            f"{self.title}, proportions{UNCONFIRMED}",
            profile["web"],
            profile["web_height"],
        )
        flanged, slenderness = profile["tee"] + profile["angle"], 120 if transverse else 36
        yield Proportion(
            "web at least half as thick as the plating", clause, np.asarray(thickness / 2), web
        )
        yield Proportion(
            "web at most twice as thick as the plating", clause, web, np.asarray(2 * thickness)
        )
        yield Proportion(
            "web at least 0.625 of the flange's width",
            clause,
            0.625 * profile["flange_width"] * flanged,
            height,
        )
        yield Proportion(
            "flange at least 0.4 of the web's height",
            clause,
            0.4 * height * flanged,
            np.maximum(profile["flange_width"], 1),
        )
        yield Proportion(
            f"web at most {slenderness} times as high as thick", clause, height / slenderness, web
        )

    def corrosion(self, gross: Array) -> Array:
        return np.full(np.shape(gross), 1.0)

    def least_girder(self, k: float) -> tuple[float, float, str]:
        modulus = self.wave_coefficient() * self.length**2 * self.beam * (self.block + 0.7) * 1e-6
        return modulus * k, 0.03 * modulus * self.length, f"{self.title}, hull girder"

    def limits(self) -> Limits:
        plates = Limit(
            1 / _PLATE_SHARE, f"{self.title}, half the critical stress of a plate{UNCONFIRMED}"
        )
        columns = Limit(
            1 / _COLUMN_SHARE, f"{self.title}, 0.33 of the critical stress of a column{UNCONFIRMED}"
        )
        return self.usual_limits(plates=plates, columns=columns, hull_girder=self.rule_stress)

    def own_notes(self) -> Iterator[str]:
        yield f"Corrosion takes 1 mm throughout{UNCONFIRMED}. The relative motion is {self.relative_motion:.2f} m."
        yield "Wave case b lies between the crest and the trough of case a, which are both applied."

    def own_doubts(self) -> Iterator[str]:
        if self.length < 65:
            yield f"The formulas of {self.title} are for vessels of 65 to 90 m; this one is {self.length:g} m long."
