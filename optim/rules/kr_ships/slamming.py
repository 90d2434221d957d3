"""The strengthened bottom forward: 6/601, 7/901 to 904, and Part 3's 4/404 and 7/804."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from hullproof.cases.hull.along import share_at
from hullproof.cases.hull.section import SMALLEST
from hullproof.fem.arrays import Array, Mask
from hullproof.optim.rules.kr_ships.clause import (
    RECALLED,
    RESTORED,
    Clause,
    RuleFields,
    RuleSpans,
    factor,
    part_3,
)
from hullproof.optim.rules.kr_ships.outline import are_flat, are_flat_at, outline_of
from hullproof.optim.rules.kr_ships.ship import RuleShip, steel_factor
from hullproof.optim.rules.stating import Term
from hullproof.optim.rules.steel.hull_loads import rule_ends

LAST_TABLED_SPEED = 1.8
# Shares of the length: the bow's draught up to which slamming acts in full, and at all.
_SHALLOW = 0.025
_DEEP = 0.037
# The area's length from the fore end, as a share of L, up to each speed and above the last.
_SPEEDS = (1.1, 1.25, 1.4, 1.5, 1.6, 1.7)
_EXTENTS = (0.15, 0.175, 0.2, 0.225, 0.25, 0.275, 0.3)
_BY_SPEED = ((1.0, 1.1, 1.2, 1.3, 1.4, 1.5), (0.12, 0.18, 0.23, 0.26, 0.28, 0.29))
_BY_SPEED_IF_FINE = ((1.4, 1.5, 1.6, 1.7, 1.8), (0.31, 0.33, 0.36, 0.38, 0.4))
_RISE_BEYOND_THE_TABLE = 0.2
_FINE_BLOCK = 0.7
_FAST = 1.4
_RESTORED_SPEEDS = (0.9, 1.3)  # between which Cs was filled in
_FLATTEST = 11.43
_PRESSURE = "2.48 * L * C_v * C_f * C_x * C_d"


@dataclass(frozen=True, eq=False)
class BottomForward:
    """The slamming of one ship, at the worst place in one compartment."""

    ship: RuleShip

    @property
    def draught(self) -> float:
        """dF. With none given, the bow leaves the water."""
        return self.ship.options.bow_draught_m or 0.0

    @property
    def is_fine_and_fast(self) -> bool:
        return self.ship.vessel.block_coefficient < _FINE_BLOCK and self.ship.speed_ratio >= _FAST

    @cached_property
    def extent(self) -> float:
        """The area's length from the fore end, as a share of L."""
        ship = self.ship
        tabled = _EXTENTS[np.searchsorted(_SPEEDS, ship.speed_ratio)]
        if self.draught >= _SHALLOW * ship.length:
            return tabled
        return tabled + float(np.interp(ship.vessel.block_coefficient, [0.6, 0.7], [0.05, 0]))

    @property
    def applies(self) -> bool:
        return self.draught <= _DEEP * self.ship.length and self.ship.reaches_past(1 - self.extent)

    @cached_property
    def half_breadth(self) -> float | None:
        """b0 in m: as given, or from a whole hull's lines."""
        ship = self.ship
        whole = ship.case.whole
        if ship.options.bow_half_breadth_m or not whole:
            return ship.options.bow_half_breadth_m
        place = share_at(whole.layout, rule_ends(ship.case, ship.length)[1] - 200 * ship.length)
        outline = outline_of(place.layout.section.cut(float(np.clip(place.run, 0, 1))))
        return outline.half_breadth_at(2.5 * ship.length) / 1e3 or None

    def _speed_factor(self) -> float:
        speed = self.ship.speed_ratio
        if not self.is_fine_and_fast:
            return float(np.interp(speed, *_BY_SPEED))
        beyond = _RISE_BEYOND_THE_TABLE * max(speed - LAST_TABLED_SPEED, 0.0)
        return float(np.interp(speed, *_BY_SPEED_IF_FINE)) + beyond

    def _flatness(self) -> Iterator[Term]:
        if self.half_breadth is None:
            yield factor("C_f", _FLATTEST, "factor of flatness, at its greatest")
            return
        low, high = _RESTORED_SPEEDS
        formula = "0.333" if self.ship.speed_ratio < low else "0.667 * v - 0.267"
        formula = formula if self.ship.speed_ratio < high else "1.5 * v - 1.35"
        yield Term("C_s", formula, "", "second factor of speed")
        yield Term("b_0", self.half_breadth, "m", "half-breadth of the bottom, 0.2 L from the stem")
        yield Term("C_f", f"min(C_s * b_0 / (0.0025 * L), {_FLATTEST})", "", "factor of flatness")

    @cached_property
    def terms(self) -> tuple[Term, ...]:
        """Those of the pressure. A deeper bow takes it at 0.025 L, and has a share `w` of it."""
        ship = self.ship
        from_the_stem = ship.length * np.clip(1 - ship.stretch[0], 0, self.extent)
        whole_from = ship.length * np.interp(ship.vessel.block_coefficient, [0.7, 0.8], [0.1, 0.05])
        share = np.interp(self.draught / ship.length, [_SHALLOW, _DEEP], [1, 0])
        by_draught = "max(1, 1.9 - 45 * d_F / L)"
        if self.is_fine_and_fast:
            by_draught = "1.9 - 36 * d_F / L"
        return (
            factor("C_v", self._speed_factor(), "factor of speed"),
            *self._flatness(),
            Term("x_f", from_the_stem, "m", "greatest distance from the fore end"),
            Term("x_1", whole_from, "m", "distance from which the pressure is whole"),
            Term("C_x", "min(1, 0.5 + 0.5 * x_f / x_1)", "", "factor of place"),
            Term("d_F", min(self.draught, _SHALLOW * ship.length), "m", "draught at the bow"),
            Term("C_d", by_draught, "", "factor of draught"),
            factor("w", share, "share of the slamming at this draught"),
        )

    def source(self, article: str) -> str:
        """Return a clause's name, marked if a factor of its pressure was restored."""
        low, high = _RESTORED_SPEEDS
        is_restored = self.half_breadth is not None and low <= self.ship.speed_ratio < high
        if self.is_fine_and_fast:
            return part_3(f"{article}, with Guidance 7/801.2", RESTORED)
        return part_3(f"{article}, by Part 10, 7/904", RESTORED if is_restored else "")

    def over_the_area(self, clause: Clause, z: Array, is_flat: Mask) -> Iterator[Clause]:
        """Yield a clause for the lowest bottom, and with a mark for the rest that is flat."""
        is_low = z <= 0.05 * self.draught + SMALLEST / 1e3
        yield clause.only(is_low)
        yield clause._replace(source=f"{clause.source}; its area{RECALLED}").only(is_flat & ~is_low)


bottom_forward = lru_cache(maxsize=16)(BottomForward)


def slammed_plating(fields: RuleFields) -> Iterator[Clause]:
    """Yield the thickness of a bottom that lies in the strengthened area."""
    bow = bottom_forward(fields.ship)
    if not bow.applies:
        return
    plates = fields.plates
    terms = (
        *bow.terms,
        factor("k", steel_factor(fields.sized.metal), "material factor"),
        Term("C", "(1.1 - 0.25 * max(S / l, 0.4))^2", "", "factor of aspect"),
        Term("t_s", "0.9 * C * S * sqrt(P * k) + 1.5", "mm", "thickness under slamming"),
    )
    demand = "w * t_s + (1 - w) * (1.34 * S * sqrt(L * k) + 1.5)"
    clause = Clause("thickness", "bottom forward", bow.source("4/404"), demand, terms)
    lowest = fields.above_base(plates.z.min(axis=1))
    clause = clause._replace(pressure=_PRESSURE)
    yield from bow.over_the_area(clause, lowest, are_flat(plates.y, plates.z))


def slammed_longitudinals(beams: RuleSpans) -> Iterator[Clause]:
    """Yield their modulus in the strengthened area. Part 3's ordinary one is taken at fB = 1."""
    bow = bottom_forward(beams.ship)
    spans = beams.spans
    if not bow.applies or spans.panel is None:
        return
    factors = "" if bow.is_fine_and_fast else "k * min(1, L / (1.9 * L - 45 * d_F)) * "
    ordinary = "100 * k * S * l^2 * (T + 0.026 * L) / (24 - 15 * k)"
    terms = (
        *bow.terms,
        factor("k", steel_factor(beams.sized.metal), "material factor"),
        Term("Z_s", f"0.53 * {factors}P * min(S, 0.774 * l) * l^2", "cm³", "under slamming"),
    )
    what = "longitudinal of the bottom forward"
    demand = f"w * Z_s + (1 - w) * {ordinary}"
    clause = Clause("modulus", what, bow.source("7/804"), demand, terms, pressure=_PRESSURE)
    is_flat = are_flat_at(spans.panel, spans.position)
    yield from bow.over_the_area(clause, beams.above_base(spans.z), is_flat)


def slammed_floor(
    ship: RuleShip, k: float, spacing: Array | float, between: Array | float, hole: float
) -> Clause:
    """Return the thickness of a floor that carries longitudinals. The sizes are in mm.

    It is asked only of a fine, fast hull.
    """
    bow = bottom_forward(ship)
    terms = (
        *bow.terms,
        Term("d_F", bow.draught, "m", "draught at the bow"),
        factor("k", k, "material factor"),
        Term("S", spacing / 1e3, "m", "spacing of the floors"),
        Term("s_L", between / 1e3, "m", "spacing of the longitudinals"),
        Term("e_n", np.maximum(between - hole, 1.0) / 1e3, "m", "the same, less a hole"),
    )
    demand = "max(P * S * s_L * k / (196 * e_n), 1.1 * (P * S * s_L^2)^(1 / 3)) + 1.5"
    where = bow.applies and bow.is_fine_and_fast
    source = part_3("Guidance 7/801.2", RESTORED)
    return Clause(
        "thickness", "floor of the bottom forward", source, demand, terms, where, _PRESSURE
    )
