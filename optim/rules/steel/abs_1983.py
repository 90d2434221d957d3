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

_FEET = 3.28  # to the metre, as the rule's table was fitted
_CARGO_HEAD = 3.66  # m, on a deck that carries cargo
_LEAST_PLATE = 4.0  # mm
_CORROSION = 2.0  # mm
_LONGEST_VESSEL = 61  # m


class AbsOptions(SteelOptions):
    deck_cargo: Flag = False


class _Loading(NamedTuple):
    """The rule's name for a stiffener, and c, h and l of its modulus, in m."""

    name: str
    factor: float
    head: Array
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
            yield fields.thickness("watertight plating", clause, thickness)
        contents = self.contents_kpa(plates.panel, plates.z.mean(axis=1))
        yield self.direct_plating(fields, contents, "plating under a tank or cargo")
        yield fields.thickness("least plate", OWN, _LEAST_PLATE)

    def _bar_keel(self, fields: SizedPlates, depth: float) -> Requirement:
        """Return the thickness at which a bar of this depth has the modulus of the rule's."""
        thickness = 0.625 * self.length + 12.5
        height = 1.46 * self.length + 100
        what = f"bar keel, to match {thickness:.1f} x {height:.0f}"
        required = thickness * max(height / depth, 1.0) ** 2
        return fields.thickness(what, f"{self.title}, bar keel{UNCONFIRMED}", required)

    def _shell(self, fields: SizedPlates, spacing: Array) -> Iterator[Requirement]:
        """Yield the shell's thickness. A bottom that is framed across needs more."""
        plates = fields.plates
        what = "shell plating"
        draught = max(self.draught, 0.66 * self.depth)
        pressure = np.full(len(spacing), WATER * draught)
        common = spacing * draught**0.5
        across = (plates.length < plates.width) & (plates.role != "side")
        clause = f"{self.title}, shell plating"
        yield fields.thickness(what, clause, (common / 200 + 2) * ~across, pressure)
        clause = f"{self.title}, bottom plating with transverse framing{UNCONFIRMED}"
        yield fields.thickness(what, clause, (common / 167 + 2) * across, pressure)

    def _deck(self, fields: SizedPlates, spacing: Array) -> Iterator[Requirement]:
        """Yield a deck's thickness under its head, and that for its spacing."""
        plates = fields.plates
        head = self.deck_head(plates.panel)
        clause = marked(f"{self.title}, deck plating", unconfirmed=self.options.deck_cargo)
        thickness = spacing * head**0.5 / 254 + 2.54
        pressure = np.full(len(spacing), WATER * head)
        yield fields.thickness("deck plating", clause, thickness, pressure)
        framed_across = 70 + 0.3 * max(200 - _FEET * self.length, 0)
        slenderness = np.where(plates.length >= plates.width, 100, framed_across)
        clause = f"{self.title}, least deck{UNCONFIRMED}"
        yield fields.thickness("deck plating, by spacing", clause, plates.short / slenderness)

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
        name, factor, head, length, unconfirmed = self._loading(spans)
        # The study's frames all carry longitudinals, and its longitudinals carry nothing.
        if spans.role not in TIGHT and spans.transverse != bool(spans.carried.any()):
            unconfirmed = True
        clause = marked(f"{self.title}, Z = 7.9 c h s l2, c = {factor:g}", unconfirmed=unconfirmed)
        modulus = 7.9 * factor * head * spans.breadth / 1e3 * length**2 * self.k(sized.metal)
        yield sized.modulus(f"{spans.role} {name}", clause, modulus, WATER * head)
        contents = self.contents_kpa(spans.panel, spans.z)
        yield from self.direct_stiffener(sized, contents, "stiffener under a tank or cargo", OWN)

    def _loading(self, spans: Spans) -> _Loading:
        """Return how the rule loads these spans."""
        length = spans.length / 1e3
        if spans.role in BOTTOM:
            head = np.full(len(length), self.depth)
            if spans.transverse:
                return _Loading("floor", 0.915, head, np.maximum(spans.run / 1e3, 0.9 * length))
            return _Loading("longitudinal", 0.915, head, length)
        if spans.role == "side":
            head = np.full(len(length), self.depth / 2)
            if spans.transverse:
                return _Loading("web frame", 0.915, head, self._side_frame_length(length))
            # The study gives every one half the depth, though the lower ones lie deeper than that.
            to_the_deck = self.depth - self.above_base(spans.z)
            return _Loading("longitudinal", 0.915, np.maximum(head, to_the_deck), length)
        if spans.role == "deck":
            head = np.full(len(length), self.deck_head(spans.panel, beams=spans.transverse))
            if spans.transverse:
                return _Loading("beam", 0.6, head, length, self.options.deck_cargo)
            return _Loading("longitudinal", 1.0, head, length, self.options.deck_cargo)
        head = np.zeros(len(length))
        if spans.role in TIGHT:
            head = np.maximum(self.depth - self.above_base(spans.z), self.depth / 2)
        return _Loading("stiffener", 0.38, head, length, unconfirmed=True)

    def _side_frame_length(self, length: Array) -> Array:
        """Return each span's share of the rule's 0.9 D from bilge to deck."""
        side_height = 0.0
        for panel in self.layout.section.panels:
            if panel.role == "side":
                heights = [z for _, z in panel.points]
                side_height += max(heights) - min(heights)
        return length * 0.9 * max(self.depth * 1e3 / max(side_height, length.max() * 1e3), 1)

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
        yield bending.stress("buckling", "longitudinal as a column", clause, moment, critical)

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
