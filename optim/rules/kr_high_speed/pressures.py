"""The local pressures of Chapter 2, Section 3: which reach each plate field and each span.

Each load is checked by itself, against its own allowable. An impact is never less than the sea's
pressure at its place.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from hullproof.cases.hull.fittings import Tank
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.panel import WET_DECK
from hullproof.cases.hull.section import Section, edges_of
from hullproof.fem.arrays import Array, Mask
from hullproof.optim.rules.kr_high_speed.elements import Elements, tanks_beside
from hullproof.optim.rules.kr_high_speed.inputs import (
    FRONT,
    SHELL_ROLES,
    SUPERSTRUCTURE_ROLES,
    WALL,
)
from hullproof.optim.rules.kr_high_speed.particulars import Particulars, factor_at
from hullproof.optim.rules.kr_high_speed.pressure_formulas import (
    BOW_FACTORS,
    BOW_IMPACT,
    CLEARANCE,
    ON_PLACES,
    PITCHING,
    PITCHING_REACH,
    SLAMMING,
    TANK,
    TANK_MARGIN,
    WET_DECK_SLAM,
    area_terms,
)
from hullproof.optim.rules.stating import Term
from hullproof.optim.rules.wall_loads import top_of, walls_of

# What decides a load's allowable. Only laminates are checked under what is "at rest".
Cause = Literal[
    "sea", "front", "slam", "wet-deck slam", "bow", "deck", "tank", "flood", "collision", "at rest"
]
IMPACTS: tuple[Cause, ...] = ("slam", "wet-deck slam", "bow")

FLOOD_HEAD = 10.0  # kPa a metre
STEEP = 45.0  # degrees: a steeper part of a superstructure is a wall
BOW_FROM = 0.6  # of the length from aft

_TURN_OF_BILGE = 70.0  # degrees of deadrise
KNUCKLE = 155.0  # degrees: a sharper joint of the bottom and the side is a chine
_BILGE_HEIGHT = 1.25  # draughts, up to which a hull with no chine is slammed
_HIGH_ROOF = 0.1  # of the length, above the waterline
_LEAST_ON_A_HIGH_ROOF = 3.0  # kPa


class Pressing(NamedTuple):
    """One load on those of some elements that it `reaches`. Its terms end with ``P``."""

    name: str
    cause: Cause
    terms: list[Term]
    reaches: Mask


def _has_a_chine(section: Section) -> bool:
    """Return whether the bottom meets the side at a knuckle, wherever the two meet."""
    bottoms = (panel for panel in section.panels if panel.role == "bottom")
    for edge in (edge for panel in bottoms for edge in edges_of(panel)):
        meets_a_side = any(each.panel.role == "side" for each in section.edges_at(edge.point))
        if meets_a_side and max(section.angles(edge), default=0.0) > KNUCKLE:
            return False
    return any(panel.role == "bottom" for panel in section.panels)


def _pressure(formula: str) -> Term:
    return Term("P", formula, "kPa", "design pressure")


@dataclass(frozen=True, eq=False)
class Loaded:
    """Some elements of a design, with all that presses them. `part` is that of their group."""

    craft: Particulars
    layout: Layout
    elements: Elements
    part: str = ""

    @cached_property
    def from_aft(self) -> Array:
        return self.craft.from_aft(self.elements.x)

    @cached_property
    def height(self) -> Array:
        """Of each load point above the waterline, in m."""
        return (self.elements["z"] - self.craft.waterline) / 1e3

    @cached_property
    def is_in_the_open(self) -> Mask:
        """Which the sea or the weather meets."""
        own = self.elements
        if not own.panel:
            return np.asarray(own["open_aft"] + own["open_forward"] > 0)
        return np.full(len(own), not self.layout.section.panel(own.panel).is_inner)

    @cached_property
    def is_a_wall(self) -> Mask:
        """Which the sea meets as a side, and not as a deck or a roof."""
        own = self.elements
        if own.role in SUPERSTRUCTURE_ROLES:
            return (own["slope"] > STEEP) | (own.role == FRONT)
        return np.full(len(own), own.role != "deck")

    def _entrance(self) -> Array:
        """Return gamma. A module that is not lofted takes that of a parabolic waterline."""
        craft = self.craft
        if self.layout.section.lofted or craft.case.whole:
            return self.elements["entrance"]
        fineness = craft.vessel.waterline_beam_m / craft["n"] / craft.length
        return np.degrees(np.arctan(4 * fineness * np.clip(self.from_aft - 0.5, 0, 0.5)))

    @cached_property
    def terms(self) -> list[Term]:
        """Those of the elements' sizes and places, which every load may read."""
        own = self.elements
        options = self.craft.options
        places = self.from_aft
        is_a_plate = own.kind == "plate"
        slope = np.where(own["faces_down"], own["slope"], 90.0)
        return [
            Term("S", own["spacing"] / 1e3, "m", "short side" if is_a_plate else "breadth carried"),
            Term("l", own["span"] / 1e3, "m", "long side" if is_a_plate else "span"),
            Term("f_t", 1.0 * np.logical_not(own["lengthwise"]), "", "1 if it runs across"),
            Term("xi", places, "", "its place, as a share of the length from aft"),
            Term("h", self.height, "m", "load point above the waterline"),
            Term("alpha", slope, "°", "slope of the shell to the horizontal"),
            Term("gamma", self._entrance(), "°", "angle of the waterline to the centreline"),
            Term("k_v", factor_at(options.acceleration_factor, places), "", "acceleration factor"),
            Term("k_l", factor_at(options.slamming_factor, places), "", "slamming factor"),
            *area_terms(own.kind),
            *ON_PLACES,
        ]

    def _sea_terms(self, *, as_a_front: bool = False) -> list[Term]:
        """Return the factor and the least pressure of each place that the sea meets."""
        craft = self.craft
        restriction = craft.restriction
        least = np.where(self.is_a_wall, restriction.side, restriction.deck)
        factor = np.ones(len(least))
        sine = np.sin(np.radians(self.elements["slope"]))
        if as_a_front:
            factor = 2 * factor
            least = np.maximum(least, 5 + (5 + 0.05 * craft.length) * sine)
        elif self.elements.role in SUPERSTRUCTURE_ROLES:
            factor = np.where(self.is_a_wall, 1.0, 0.8)
            is_high = self.height > _HIGH_ROOF * craft.length
            on_a_roof = np.where(is_high, _LEAST_ON_A_HIGH_ROOF, least)
            on_a_wall = np.maximum(least, 5 + 0.025 * craft.length * sine)
            least = np.where(self.is_a_wall, on_a_wall, on_a_roof)
        return [
            Term("a", factor, "", "factor for the place"),
            Term("P_min", least, "kPa", "least sea pressure there"),
        ]

    def _impact(self, name: str, cause: Cause, formula: str, at: Mask, *terms: Term) -> Pressing:
        own = Term("P_sl", formula, "kPa", name)
        return Pressing(
            name, cause, [*self._sea_terms(), *terms, own, _pressure("max(P_sl, P_sea)")], at
        )

    @cached_property
    def is_slammed(self) -> Mask:
        """Which lie in the bottom: by their role, by their slope, or on a bilge with no chine."""
        own = self.elements
        if own.role != "side":
            return np.full(len(own), own.role == "bottom")
        is_flat = own["faces_down"] * (own["slope"] < _TURN_OF_BILGE) * (self.height < 0) > 0
        if _has_a_chine(self.layout.section):
            return is_flat
        return is_flat | (self.height < (_BILGE_HEIGHT - 1) * self.craft.vessel.draught_m)

    def _is_under_the_bridge(self) -> Mask:
        """Return which are wet deck: by their role, or as a haunch that faces down the tunnel."""
        own = self.elements
        spacing = self.craft.vessel.hull_spacing_m
        if spacing is None or own.role == WET_DECK:
            return np.full(len(own), own.role == WET_DECK)
        faces_the_water = own["faces_down"] * (own["slope"] < _TURN_OF_BILGE) > 0
        return faces_the_water & (own["y"] < 1e3 * spacing / 2) & (self.height > 0)

    def _on_the_shell(self) -> Iterator[Pressing]:
        """Yield the impacts on a bottom, a side or a wet deck."""
        own = self.elements
        craft = self.craft
        if craft.motions.is_fast:
            yield self._impact("bottom slamming", "slam", SLAMMING, self.is_slammed)
        is_reached = craft.sheet(*self.terms, PITCHING_REACH)["f_p"] > 0
        slammed = self.is_slammed & is_reached
        yield self._impact("pitching slam", "slam", PITCHING, slammed, PITCHING_REACH)
        has_no_side = all(panel.role != "side" for panel in self.layout.section.panels)
        is_above = (self.height > 0) | (own["slope"] >= _TURN_OF_BILGE) | has_no_side
        at_the_bow = (self.from_aft >= BOW_FROM) & (is_above | (own.role == "side"))
        if own.role != WET_DECK:
            yield self._impact("bow impact", "bow", BOW_IMPACT, at_the_bow, *BOW_FACTORS)
        if craft.options.wet_deck_factor:
            factor = factor_at(craft.options.wet_deck_factor, self.from_aft)
            terms = (Term("k_t", factor, "", "wet-deck factor, as the case gives it"), CLEARANCE)
            is_low = self.height < craft.sheet(CLEARANCE)["H_L"]
            slammed = self._is_under_the_bridge() & is_low
            yield self._impact("wet-deck slamming", "wet-deck slam", WET_DECK_SLAM, slammed, *terms)

    def _from_outside(self) -> Iterator[Pressing]:
        """Yield the sea's pressure, and the impacts. A bulkhead that faces forward is a front."""
        own = self.elements
        is_a_front = np.full(len(own), own.role == FRONT) if own.panel else own["open_forward"] > 0
        at_sea = self.is_in_the_open & ~is_a_front
        yield Pressing("sea pressure", "sea", [*self._sea_terms(), _pressure("P_sea")], at_sea)
        on_a_front = [*self._sea_terms(as_a_front=True), _pressure("P_sea")]
        yield Pressing("sea pressure on a front", "front", on_a_front, is_a_front)
        is_wet = self.is_in_the_open & (self.height < 0)
        yield Pressing("still water", "at rest", [_pressure("10 * abs(h)")], is_wet)
        if own.role in SHELL_ROLES:
            yield from self._on_the_shell()
        elif not own.panel:
            at_the_bow = is_a_front & (self.from_aft >= BOW_FROM)
            yield self._impact("bow impact", "bow", BOW_IMPACT, at_the_bow, *BOW_FACTORS)

    def _depth(self, symbol: str, level: float, meaning: str) -> Term:
        return Term(symbol, np.maximum(level - self.elements["z"], 0.0) / 1e3, "m", meaning)

    def _in_a_tank(self, tank: Tank) -> Iterator[Pressing]:
        """Yield the pressure of a tank at sea and at rest. A hold's is that of its contents."""
        is_a_hold = tank.overflow is None
        density = tank.density / 1e3 if is_a_hold else max(tank.density / 1e3, 1.025)
        terms = [
            Term("rho", density, "t/m³", "density of the contents"),
            self._depth("h_s", tank.level if is_a_hold else tank.top, "depth below their top"),
            self._depth("h_p", tank.overflow or 0.0, "depth below the top of the air pipe"),
            TANK_MARGIN,
        ]
        inside = self.elements.tanks[tank.name]
        at_sea = _pressure("rho * (g + 0.5 * a_v) * h_s" if is_a_hold else TANK)
        yield Pressing(f"tank '{tank.name}'", "tank", [*terms, at_sea], inside)
        at_rest = _pressure("rho * g * h_s")
        yield Pressing(f"tank '{tank.name}' at rest", "at rest", [*terms, at_rest], inside)

    def _top_of_bulkhead(self) -> float:
        own = self.elements
        if own.panel:
            walls = walls_of(self.layout.section)
            return top_of(next(wall for wall in walls if any(p.name == own.panel for p in wall)))
        if not self.layout.fittings.bulkheads:
            return float(own["high"].max())
        outline = self.layout.fittings.bulkhead_with(self.part).outline
        return max(float(own["high"].max()), *(z for _, z in outline))

    def _from_inside(self) -> Iterator[Pressing]:
        """Yield the loads of cargo, of tanks and of a flood."""
        own = self.elements
        everywhere = np.ones(len(own), dtype=bool)
        if own.panel and (stowed := self.craft.deck_load(own.panel)):
            mass = Term("w", stowed, "t/m²", "load on the deck")
            at_sea = _pressure("w * (g + 0.5 * a_v)")
            yield Pressing("deck load", "deck", [mass, at_sea], everywhere)
            yield Pressing("deck load at rest", "at rest", [mass, _pressure("w * g")], everywhere)
        fittings = self.layout.fittings
        tanks = fittings.tanks
        if not own.panel and fittings.bulkheads:
            tanks = tanks_beside(self.layout, fittings.bulkhead_with(self.part))
        for tank in tanks:
            yield from self._in_a_tank(tank)
        if own.role in ("watertight", "collision", WALL):
            depth = self._depth("h_b", self._top_of_bulkhead(), "depth below the bulkhead's top")
            cause: Cause = "collision" if own.role == "collision" else "flood"
            yield Pressing("a flood", cause, [depth, _pressure("10 * h_b")], everywhere)

    @cached_property
    def pressings(self) -> list[Pressing]:
        """Each load that reaches some of them."""
        every = (*self._from_outside(), *self._from_inside())
        return [pressing for pressing in every if pressing.reaches.any()]

    def kpa(self, pressing: Pressing) -> Array:
        """Return (elements,) its pressure, or 0 where it does not reach."""
        return self.craft.sheet(*self.terms, *pressing.terms)["P"] * pressing.reaches
