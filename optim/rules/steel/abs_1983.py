"""The ABS rules of 1983 for steel vessels under 61 m, with DNV's buckling formulas. They have no material factor."""

from collections.abc import Iterator

import numpy as np

from hullproof.cases.basis import Limit, Limits
from hullproof.cases.case import Case
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.plate_fields import Plates
from hullproof.cases.hull.spans import Spans
from hullproof.cases.materials.buckling import inelastic
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.metals import Metal
from hullproof.cases.materials.net_sizes import thinned
from hullproof.cases.materials.stack import with_plating
from hullproof.cases.tables import Flag, validate
from hullproof.fem.arrays import Array
from hullproof.optim.rules.steel.admission import Options
from hullproof.optim.rules.steel.base import BOTTOM, TIGHT, WATER, SteelRules
from hullproof.optim.rules.steel.clauses import OWN, UNCONFIRMED, Capacity, Need

FOOT = 3.28  # to the metre, as the rule's table was fitted
_CARGO_HEAD, _LEAST_PLATE = 3.66, 4.0


class AbsOptions(Options):
    deck_cargo: Flag = False


class Abs1983(SteelRules):
    code, title = "abs-1983", "ABS 1983"
    rule_stress = Limit(235, "ABS 1983, hull-girder stress against yield")

    options_table = AbsOptions

    def __init__(self, case: Case) -> None:
        self.options = validate(AbsOptions, case.file.rules, "rules")
        super().__init__(case, self.options)
        self.scantling_draught = max(self.draught, 0.66 * self.depth)
        self._side_height = sum(
            np.ptp([z for _, z in p.points]) for p in self.layout.section.panels if p.role == "side"
        )

    def k(self, metal: Metal) -> float:
        return max(super().k(metal), 1.0)

    def deck_head(self, panel: Panel | None, *, beams: bool = False) -> float:
        bare = 0.02 * self.length + 0.76 if beams else 0.028 * self.length + 1.08
        return max(_CARGO_HEAD if self.options.deck_cargo else bare, self.cargo_kpa(panel) / WATER)

    def plating(self, plates: Plates, metal: Metal) -> Iterator[Need]:
        role, panel, each = plates.role, plates.panel, np.ones(len(plates.length))
        s, along = plates.short * self.k(metal) ** 0.5, plates.length >= plates.width
        if panel and panel.on_centreline and role == "keel":
            thickness, height = 0.625 * self.length + 12.5, 1.46 * self.length + 100
            required = each * thickness * max(height / panel.width, 1.0) ** 2
            yield Need(
                "thickness",
                f"bar keel, to match {thickness:.1f} x {height:.0f}",
                f"{self.title}, bar keel{UNCONFIRMED}",
                required,
            )
        elif role in (*BOTTOM, "side"):
            flat, pressure = s * self.scantling_draught**0.5, each * WATER * self.scantling_draught
            across = ~along & (role != "side")
            yield Need(
                "thickness",
                "shell plating",
                f"{self.title}, shell plating",
                (flat / 200 + 2) * ~across,
                pressure,
            )
            clause = f"{self.title}, bottom plating with transverse framing{UNCONFIRMED}"
            yield Need("thickness", "shell plating", clause, (flat / 167 + 2) * across, pressure)
        elif role == "deck":
            head = self.deck_head(panel)
            clause = f"{self.title}, deck plating{UNCONFIRMED * self.options.deck_cargo}"
            yield Need(
                "thickness", "deck plating", clause, s * head**0.5 / 254 + 2.54, each * WATER * head
            )
            slenderness = np.where(along, 100, 70 + 0.3 * max(200 - FOOT * self.length, 0))
            yield Need(
                "thickness",
                "deck plating, by spacing",
                f"{self.title}, least deck{UNCONFIRMED}",
                plates.short / slenderness,
            )
        elif role in TIGHT:
            clause = f"{self.title}, watertight bulkhead{UNCONFIRMED}"
            yield Need(
                "thickness", "watertight plating", clause, s * (self.depth + 6.1) / 1830 + 3.05
            )
        yield self.direct_plating(
            plates,
            metal,
            self.contents_kpa(panel, plates.z.mean(axis=1)),
            "plating under a tank or cargo",
        )
        yield Need("thickness", "least plate", OWN, each * _LEAST_PLATE)

    def stiffener(self, spans: Spans, metal: Metal) -> Iterator[Need]:
        role, length, name, mark = spans.role, spans.length / 1e3, "longitudinal", ""
        each = np.ones(len(length))
        if role in BOTTOM:
            factor, head = 0.915, each * self.depth
            length, name = (
                (np.maximum(spans.run / 1e3, 0.9 * length), "floor")
                if spans.transverse
                else (length, name)
            )
        elif role == "side":
            factor, head = 0.915, each * self.depth / 2
            if spans.transverse:  # 0.9 D from bilge to deck, shared among the spans
                length, name = (
                    length
                    * 0.9
                    * max(self.depth * 1e3 / max(self._side_height, length.max() * 1e3), 1),
                    "web frame",
                )
        elif role == "deck":
            factor, name = (0.6, "beam") if spans.transverse else (1.0, name)
            head, mark = (
                each * self.deck_head(spans.panel, beams=spans.transverse),
                UNCONFIRMED * self.options.deck_cargo,
            )
        else:
            factor, name, mark = 0.38, "stiffener", UNCONFIRMED
            head = np.maximum(self.depth - self.above_base(spans.z), self.depth / 2) * (
                role in TIGHT
            )
        if role not in TIGHT and spans.transverse != bool(spans.carried.any()):
            mark = UNCONFIRMED  # transverse framing
        required = 7.9 * factor * head * spans.breadth / 1e3 * length**2 * self.k(metal)
        yield Need(
            "modulus",
            f"{role} {name}",
            f"{self.title}, Z = 7.9 c h s l2, c = {factor:g}{mark}",
            required,
            WATER * head,
        )
        yield from self.direct_stiffener(
            spans,
            metal,
            self.contents_kpa(spans.panel, spans.z),
            "stiffener under a tank or cargo",
            OWN,
        )

    def attached(self, spans: Spans) -> Array:
        return (
            np.minimum(spans.breadth, spans.length) / 3
            if spans.carried.any()
            else spans.breadth / 3
        )

    def plate_capacity(self, plates: Plates, plate: Table, gradient: Array) -> Capacity:
        thickness, ratio = thinned(plate["thickness"], self.corrosion), plates.length / plates.width
        across = 2.3e5 / 206000 * (1 + ratio**2) ** 2 * (thickness / plates.length) ** 2
        elastic = plate["modulus"] * np.where(
            ratio >= 1, 3.6 * (thickness / plates.width) ** 2, across
        )
        clause = f"DNV plate buckling, by the field's aspect{UNCONFIRMED}"
        return Capacity(
            "buckling",
            "plate under hull-girder compression",
            clause,
            inelastic(elastic, plate["yield_stress"]),
        )

    def longitudinal_capacities(
        self, spans: Spans, profile: Table, plate: Table, hole: float
    ) -> Iterator[Capacity]:
        bare = with_plating(profile, 0.0, 0.0, hole)
        critical = inelastic(
            2.1e6 * bare.inertia / (bare.area * spans.length**2), profile["yield_stress"]
        )
        yield Capacity(
            "buckling", "longitudinal as a column", f"DNV column buckling{UNCONFIRMED}", critical
        )

    def corrosion(self, gross: Array) -> Array:
        return np.full(np.shape(gross), 2.0)

    def wave_coefficient(self) -> float:
        return 0.0792 * self.length

    def least_moments(self) -> tuple[float, float]:
        hogging, sagging = self.wave_moments()
        return hogging + self.still_moment(), sagging + self.still_moment()

    def least_girder(self, k: float) -> tuple[float, float, str]:
        factor = np.polyval([2.3e-8, -4.53e-6, 5.49e-4, 0.103, 0.261], FOOT * self.length)
        modulus = factor * FOOT * self.beam * (max(self.block, 0.6) + 0.5) * 1.9665e-4
        return float(modulus) * max(k, 1.0), 0.0, f"{self.title}, hull-girder modulus"

    def weather_kpa(self, z: Array) -> Array:
        return np.full(np.shape(z), WATER * self.deck_head(None))

    def sea_kpa(self, z: Array, *, crest: bool) -> Array:
        return WATER * np.maximum((self.depth if crest else 2 * self.draught - self.depth) - z, 0.0)

    def limits(self) -> Limits:
        none = Limit(1.0, "DNV buckling as used with ABS 1983: no factor, on net scantlings")
        return self.usual_limits(plates=none, columns=none)

    def own_notes(self) -> Iterator[str]:
        length = self.length
        yield "Stiffeners work with a third of their spacing of plating. Scantlings are not reduced towards the ends."
        yield f"Buckling is checked at any frame spacing, not only above the standard {508 + 0.83 * length:.0f} mm."
        yield (
            f"The rule also asks for a bar stem of {0.625 * length + 6.35:.1f} x {1.25 * length + 90:.0f} mm "
            f"and a stern post of {0.73 * length + 10:.1f} x {1.283 * length + 87.4:.0f} mm{UNCONFIRMED}."
        )

    def own_doubts(self) -> Iterator[str]:
        if self.length > 61:
            yield f"{self.title} is for vessels under 61 m; this one is {self.length:g} m long."
