"""The ABS rules of 1983 for steel vessels under 61 m, with DNV's buckling formulas.

They give no credit for strong steel.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hullproof.cases.basis import Limit, Limits
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.plate_fields import Plates
from hullproof.cases.hull.spans import Spans
from hullproof.cases.materials.buckling import inelastic
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.metals import Metal
from hullproof.cases.materials.net_sizes import thinned
from hullproof.cases.materials.stack import with_plating
from hullproof.cases.tables import Flag
from hullproof.fem.arrays import Array
from hullproof.optim.rules.base import Requirement
from hullproof.optim.rules.stating import Stated, Term
from hullproof.optim.rules.steel.admission import BOTTOM, TIGHT, SteelOptions
from hullproof.optim.rules.steel.base import SteelRules
from hullproof.optim.rules.steel.clauses import (
    OWN,
    UNCONFIRMED,
    HullBending,
    SizedPlates,
    SizedSpans,
    marked,
)
from hullproof.optim.rules.steel.formulas import WATER, LeastGirder
from hullproof.optim.rules.steel.terms import COMPRESSION, column_terms

_FEET = 3.28  # to the metre, as the rule's table was fitted
_CARGO_HEAD = 3.66  # m, on a deck that carries cargo
_LEAST_PLATE = 4.0  # mm
_CORROSION = 2.0  # mm
_LONGEST_VESSEL = 61  # m

_TABLE = "2.3 * L_ft^4 / 10^8 - 4.53 * L_ft^3 / 10^6 + 5.49 * L_ft^2 / 10^4 + 0.103 * L_ft + 0.261"
_FRAMED_ACROSS = "230000 / 206000 * (1 + (l_x / l_y)^2)^2 * (t_n / l_x)^2"
_TERMS = (
    Term("L_ft", "3.28 * L", "ft", "rule length"),
    Term("f", _TABLE, "", "the rule's table, as fitted"),
    Term("Z_min", "1.9665 * k * f * 3.28 * B * (C_BH + 0.5) / 10^4", "m³", "least amidships"),
    Term("T_s", "max(T, 0.66 * D)", "m", "draught for the shell"),
    Term("P_wd", "gamma * h_r", "kPa", "pressure of the weather"),
    Term("P_sea", "gamma * max(D - z, 0)", "kPa", "pressure of the sea"),
    Term("t_b", "0.625 * L + 12.5", "mm", "thickness of the rule's bar keel"),
    Term("h_b", "1.46 * L + 100", "mm", "height of the rule's bar keel"),
)
_PLATE_CAPACITY = (
    Term(
        "sigma_E",
        f"E * (3.6 * (t_n / l_y)^2 if l_x >= l_y else {_FRAMED_ACROSS})",
        "MPa",
        "elastic buckling stress",
    ),
    Term("sigma_a", "sigma_c", "MPa", "allowed compression"),
)
_SHELL_ALONG = Stated("s * sqrt(k * T_s) / 200 + 2", pressure="gamma * T_s")
_SHELL_ACROSS = Stated("s * sqrt(k * T_s) / 167 + 2", pressure="gamma * T_s")
_LEAST_DECK = Stated("s / (100 if l_x >= l_y else 70 + 0.3 * max(200 - L_ft, 0))")


class AbsOptions(SteelOptions):
    deck_cargo: Flag = False


class _Loading(NamedTuple):
    """The rule's name for a stiffener, and c, h and l of its modulus, in m.

    `head_formula` gives h in the working.
    """

    name: str
    factor: float
    head: Array
    head_formula: str
    length: Array
    unconfirmed: bool = False


class Abs1983(SteelRules):
    """ABS 1983, on gross scantlings."""

    title = "ABS 1983"
    options_table = AbsOptions
    options: AbsOptions
    rises_towards_the_ends = False
    rule_stress = Limit(235, "ABS 1983, hull-girder stress against yield")
    plate_buckling_clause = f"DNV plate buckling, by the field's aspect{UNCONFIRMED}"
    own_terms = _TERMS
    plate_capacity_terms = _PLATE_CAPACITY

    def k(self, metal: Metal) -> float:
        return max(super().k(metal), 1.0)

    def deck_head(self, deck: Panel | None, *, beams: bool = False) -> float:
        """Return the head in m on a deck's beams, or else on its plating and longitudinals."""
        if self.options.deck_cargo:
            by_rule = _CARGO_HEAD
        elif beams:
            by_rule = 0.02 * self.length + 0.76
        else:
            by_rule = 0.028 * self.length + 1.08
        return max(by_rule, self.cargo_kpa(deck) / WATER)

    def terms(self) -> list[Term]:
        """Return the shared terms, and the heads of `deck_head` with no cargo."""
        heads = {"h_r": "0.028 * L + 1.08", "h_rb": "0.02 * L + 0.76"}
        if self.options.deck_cargo:
            heads = dict.fromkeys(heads, f"{_CARGO_HEAD}")
        return [
            *super().terms(),
            Term("h_r", heads["h_r"], "m", "the rule's head on a deck", of_vessel=True),
            Term("h_rb", heads["h_rb"], "m", "the rule's head on its beams", of_vessel=True),
        ]

    # Plating.

    def plating(self, fields: SizedPlates) -> Iterator[Requirement]:
        """Yield the thickness for the fields' role, that for a tank or cargo, and the least."""
        plates = fields.plates
        spacing = plates.short * self.k(fields.metal) ** 0.5
        if plates.role == "keel" and plates.panel and plates.panel.on_centreline:
            yield self._bar_keel(fields, plates.panel.width)
        elif plates.role in (*BOTTOM, "side"):
            yield from self._shell(fields, spacing)
        elif plates.role == "deck":
            yield from self._deck(fields, spacing)
        elif plates.role in TIGHT:
            clause = f"{self.title}, watertight bulkhead{UNCONFIRMED}"
            thickness = spacing * (self.depth + 6.1) / 1830 + 3.05
            stated = Stated("s * sqrt(k) * (D + 6.1) / 1830 + 3.05")
            yield fields.thickness("watertight plating", clause, thickness, stated)
        middle = plates.z.mean(axis=1)

        def at_the_middle() -> list[Term]:
            return self.pressure_terms(plates.role, plates.panel, plates.y.mean(axis=1), middle)

        contents = self.contents_kpa(plates.panel, middle)
        what = "plating under a tank or cargo"
        yield self.direct_plating(fields, contents, what, "P_in", at_the_middle)
        yield fields.thickness("least plate", OWN, _LEAST_PLATE, Stated(f"{_LEAST_PLATE:g}"))

    def _bar_keel(self, fields: SizedPlates, depth: float) -> Requirement:
        """Return the thickness at which a bar of this depth has the modulus of the rule's."""
        thickness = 0.625 * self.length + 12.5
        height = 1.46 * self.length + 100
        what = f"bar keel, to match {thickness:.1f} x {height:.0f}"
        required = thickness * max(height / depth, 1.0) ** 2
        stated = Stated(
            "t_b * max(h_b / d, 1)^2", terms=lambda: [Term("d", depth, "mm", "depth of this bar")]
        )
        return fields.thickness(what, f"{self.title}, bar keel{UNCONFIRMED}", required, stated)

    def _shell(self, fields: SizedPlates, spacing: Array) -> Iterator[Requirement]:
        """Yield the shell's thickness. A bottom that is framed across needs more."""
        plates = fields.plates
        what = "shell plating"
        draught = max(self.draught, 0.66 * self.depth)
        pressure = np.full(len(spacing), WATER * draught)
        common = spacing * draught**0.5
        across = (plates.length < plates.width) & (plates.role != "side")
        clause = f"{self.title}, shell plating"
        yield fields.thickness(what, clause, (common / 200 + 2) * ~across, _SHELL_ALONG, pressure)
        clause = f"{self.title}, bottom plating with transverse framing{UNCONFIRMED}"
        yield fields.thickness(what, clause, (common / 167 + 2) * across, _SHELL_ACROSS, pressure)

    def _deck(self, fields: SizedPlates, spacing: Array) -> Iterator[Requirement]:
        """Yield a deck's thickness under its head, and that for its spacing."""
        plates = fields.plates
        head = self.deck_head(plates.panel)
        clause = marked(f"{self.title}, deck plating", unconfirmed=self.options.deck_cargo)
        thickness = spacing * head**0.5 / 254 + 2.54
        pressure = np.full(len(spacing), WATER * head)
        stated = Stated(
            "s * sqrt(k * h) / 254 + 2.54",
            terms=lambda: [Term("h", "max(h_r, p_c / gamma)", "m", "head")],
            pressure="gamma * h",
        )
        yield fields.thickness("deck plating", clause, thickness, stated, pressure)
        framed_across = 70 + 0.3 * max(200 - _FEET * self.length, 0)
        slenderness = np.where(plates.length >= plates.width, 100, framed_across)
        clause = f"{self.title}, least deck{UNCONFIRMED}"
        least = plates.short / slenderness
        yield fields.thickness("deck plating, by spacing", clause, least, _LEAST_DECK)

    def plate_capacity(self, plates: Plates, plate: Table, gradient: Array) -> Array:
        thickness = thinned(plate["thickness"], self.corrosion)
        aspect = plates.length / plates.width
        framed_along = 3.6 * (thickness / plates.width) ** 2
        framed_across = 2.3e5 / 206000 * (1 + aspect**2) ** 2 * (thickness / plates.length) ** 2
        elastic = plate["modulus"] * np.where(aspect >= 1, framed_along, framed_across)
        return inelastic(elastic, plate["yield_stress"])

    # Stiffeners.

    def stiffener(self, sized: SizedSpans) -> Iterator[Requirement]:
        """Yield the rule's modulus, and what a tank or cargo asks."""
        spans = sized.spans
        name, factor, head, head_formula, length, unconfirmed = self._loading(spans)
        # The study's frames all carry longitudinals, and its longitudinals carry nothing.
        if spans.role not in TIGHT and spans.transverse != bool(spans.carried.any()):
            unconfirmed = True
        clause = marked(f"{self.title}, Z = 7.9 c h s l2, c = {factor:g}", unconfirmed=unconfirmed)
        modulus = 7.9 * factor * head * spans.breadth / 1e3 * length**2 * self.k(sized.metal)

        def terms() -> list[Term]:
            return [
                Term("c", factor, "", f"factor of a {name}"),
                Term("h", head_formula, "m", "head"),
                *self._span_terms(spans),
            ]

        stated = Stated("7.9 * c * h * s * l_r^2 * k", terms=terms, pressure="gamma * h")
        yield sized.modulus(f"{spans.role} {name}", clause, modulus, stated, WATER * head, length)
        contents = self.contents_kpa(spans.panel, spans.z)
        what = "stiffener under a tank or cargo"
        yield from self.direct_stiffener(sized, contents, what, OWN, "P_in")

    def _span_terms(self, spans: Spans) -> list[Term]:
        """Return the working of the span that `_loading` takes, as ``l_r``."""
        formula = "l"
        terms = []
        if spans.transverse and spans.role in BOTTOM:
            formula = "max(l_0, 0.9 * l)"
        elif spans.transverse and spans.role == "side" and spans.panel:
            formula = "0.9 * l * max(D / H, 1)"
            height = self._side_height(spans.length / 1e3)
            terms.append(Term("H", height, "m", "height of the side, or its longest span if more"))
        return [*terms, Term("l_r", formula, "m", "span as the rule takes it")]

    def _loading(self, spans: Spans) -> _Loading:
        """Return how the rule loads these spans."""
        length = spans.length / 1e3
        if spans.role in BOTTOM:
            head = np.full(len(length), self.depth)
            if spans.transverse:
                span = np.maximum(spans.run / 1e3, 0.9 * length)
                return _Loading("floor", 0.915, head, "D", span)
            return _Loading("longitudinal", 0.915, head, "D", length)
        if spans.role == "side":
            head = np.full(len(length), self.depth / 2)
            if spans.transverse and spans.panel:
                # Each span has its share of the rule's 0.9 D from bilge to deck.
                span = length * 0.9 * max(self.depth / self._side_height(length), 1)
                return _Loading("web frame", 0.915, head, "D / 2", span)
            # The study gives every one half the depth, though the lower ones lie deeper than that.
            head = np.maximum(head, self.depth - self.above_base(spans.z))
            name = "longitudinal" if spans.panel else "stiffener of a transom"
            return _Loading(name, 0.915, head, "max(D / 2, D - z)", length, not spans.panel)
        if spans.role == "deck":
            head = np.full(len(length), self.deck_head(spans.panel, beams=spans.transverse))
            has_cargo = self.options.deck_cargo
            if spans.transverse:
                return _Loading("beam", 0.6, head, "max(h_rb, p_c / gamma)", length, has_cargo)
            return _Loading("longitudinal", 1.0, head, "max(h_r, p_c / gamma)", length, has_cargo)
        head = np.zeros(len(length))
        if spans.role in TIGHT:
            head = np.maximum(self.depth - self.above_base(spans.z), self.depth / 2)
        return _Loading("stiffener", 0.38, head, "max(D / 2, D - z)", length, unconfirmed=True)

    def _side_height(self, length: Array) -> float:
        """Return the height of the side panels in m, but no less than the longest span."""
        side_height = 0.0
        for panel in self.layout.section.panels:
            if panel.role == "side":
                heights = [z for _, z in panel.points]
                side_height += max(heights) - min(heights)
        return max(side_height / 1e3, float(length.max()))

    def attached(self, spans: Spans) -> Array:
        if spans.carried.any():
            return np.minimum(spans.breadth, spans.length) / 3
        return spans.breadth / 3

    def under_hull_bending(
        self, spans: Spans, profile: Table, thickness: Array, hole: float, bending: HullBending
    ) -> Iterator[Requirement]:
        """Yield the buckling of a longitudinal as a column, without its plating."""
        bare = with_plating(profile, 0.0, 0.0, hole)
        elastic = 2.1e6 * bare.inertia / (bare.area * spans.length**2)
        critical = inelastic(elastic, profile["yield_stress"])
        clause = f"DNV column buckling{UNCONFIRMED}"
        moment = bending.compressing(spans.z)

        def terms() -> list[Term]:
            return [
                *bending.terms(spans.z),
                *column_terms(bare.area, bare.inertia, "without plating"),
                Term("sigma_E", "210 * I / (A * l^2)", "MPa", "elastic buckling stress"),
            ]

        stated = Stated(COMPRESSION, "sigma_c", terms)
        what = "longitudinal as a column"
        yield bending.stress("buckling", what, clause, moment, critical, stated)

    # The hull girder, and the analysis.

    def corrosion(self, gross: Array) -> Array:
        return np.full(np.shape(gross), _CORROSION)

    def wave_coefficient(self) -> float:
        return 0.0792 * self.length

    def least_moments(self) -> tuple[float, float]:
        hogging, sagging = self.wave_moments()
        return hogging + self.still_moment(), sagging + self.still_moment()

    def least_girder(self, k: float) -> LeastGirder:
        factor = np.polyval([2.3e-8, -4.53e-6, 5.49e-4, 0.103, 0.261], _FEET * self.length)
        modulus = factor * _FEET * self.beam * (self.block + 0.5) * 1.9665e-4
        return LeastGirder(float(modulus) * max(k, 1.0), 0.0, f"{self.title}, hull-girder modulus")

    def weather_kpa(self, z: Array) -> Array:
        return np.full(np.shape(z), WATER * self.deck_head(None))

    def sea_kpa(self, z: Array, *, crest: bool) -> Array:
        """Return the head to the deck edge, or to as far below the draught."""
        level = self.depth if crest else 2 * self.draught - self.depth
        return WATER * np.maximum(level - z, 0.0)

    def limits(self) -> Limits:
        no_factor = Limit(1.0, "DNV buckling as used with ABS 1983: no factor, on net scantlings")
        return self.usual_limits(plates=no_factor, columns=no_factor)

    def rule_notes(self) -> Iterator[str]:
        """Yield how the rule was read, and what else it asks for."""
        length = self.length
        yield (
            "Stiffeners work with a third of their spacing of plating. "
            "Scantlings are not reduced towards the ends."
        )
        yield (
            "Buckling is checked at any frame spacing, "
            f"not only above the standard {508 + 0.83 * length:.0f} mm."
        )
        stem = f"{0.625 * length + 6.35:.1f} x {1.25 * length + 90:.0f}"
        stern_post = f"{0.73 * length + 10:.1f} x {1.283 * length + 87.4:.0f}"
        yield (
            f"The rule also asks for a bar stem of {stem} mm "
            f"and a stern post of {stern_post} mm{UNCONFIRMED}."
        )

    def rule_doubts(self) -> Iterator[str]:
        if self.length > _LONGEST_VESSEL:
            yield (
                f"{self.title} is for vessels under {_LONGEST_VESSEL} m; "
                f"this one is {self.length:g} m long."
            )
