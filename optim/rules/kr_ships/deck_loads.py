"""The load on a deck, in kPa: 10/201. It differs from one kind of member to another."""

from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from hullproof.cases.hull.panel import Panel
from hullproof.optim.rules.kr_ships.outline import heights_of, joined_to
from hullproof.optim.rules.kr_ships.ship import RuleShip
from hullproof.optim.rules.stating import Term, Worksheet

DeckMember = Literal["plating", "beams", "pillars", "girders"]

_COLUMNS: tuple[DeckMember, ...] = ("plating", "beams", "pillars", "girders")
_LEAST_WEATHER = 12.8
_SECOND_TIER = (1.95, 1.28, 0.69, 0.69)  # C
_LEAST_TIER = 1500  # mm: a house's top that is so far above another is of the second tier
_FINE_BLOCK = 0.7
_STRENGTH_ZONE_GIRDERS = 2.25  # a


class _Zone(NamedTuple):
    """`a` and `c` are by column, and `if_fine` is Part 3's addition to b."""

    name: str
    aft: float
    forward: float
    b: float
    if_fine: float
    a: tuple[float, ...]
    c: tuple[float, ...]
    length: str = "L + 50"


_FORWARD = (4.2, 2.85, 1.37, 1.37)
_ZONES = (
    _Zone("I", 0.85, np.inf, 1.42, 0.338, (14.7, 9.8, 4.9, 7.35), _FORWARD),
    _Zone("II", 0.7, 0.85, 1.2, 0.158, (11.8, 7.85, 3.9, 5.9), _FORWARD),
    _Zone("III", 0.2, 0.7, 1.0, 0.0, (6.9, 4.6, 2.25, 3.45), (2.05, 1.37, 1.18, 1.18)),
    _Zone("IV", -np.inf, 0.2, 1.15, 0.123, (9.8, 6.6, 3.25, 4.9), (2.95, 1.95, 1.47, 1.47), "L"),
)


class _Deck(NamedTuple):
    """`height` is its least above the waterline, in m, with the decks that are joined to it."""

    height: float
    tier: int  # 0 in the hull


@lru_cache(maxsize=32)
def _deck(ship: RuleShip, name: str) -> _Deck:
    """Return a deck at its lowest in the compartment."""
    found = []
    for outline in ship.outlines:
        decks = outline.with_role("deck")
        own = [deck for deck in decks if deck.name == name]
        if own:
            lowest = min(heights_of(joined_to(own, decks)))
            houses = heights_of(deck for deck in decks if deck not in outline.hull.panels)
            tier = 2 if min(houses, default=lowest) < lowest - _LEAST_TIER else 1
            height = (lowest - ship.vessel.base_mm) / 1e3 - ship.vessel.draught_m
            found.append(_Deck(height, 0 if own[0] in outline.hull.panels else tier))
    return _Deck(min(each.height for each in found), min(each.tier for each in found))


def _weather(ship: RuleShip, name: str, column: int, is_strength_girder: bool) -> list[Term]:
    """Return the load of the weather in each zone that the compartment reaches."""
    vessel = ship.vessel
    deck = _deck(ship, name)
    if deck.tier > 1:
        load = f"{_SECOND_TIER[column]} * sqrt(L)"
        return [Term("p_2", load, "kPa", "weather on a deck of the second tier")]
    terms = []
    for zone in _ZONES:
        if not ship.reaches(zone.aft, zone.forward):
            continue
        a = zone.a[column]
        b = zone.b
        height = deck.height
        if vessel.block_coefficient < _FINE_BLOCK:
            b = max(b, 1 + zone.if_fine / (max(vessel.block_coefficient, 0.6) + 0.2) ** 2)
        if zone.name == "III":
            a = _STRENGTH_ZONE_GIRDERS if is_strength_girder else a
            height = height if deck.tier else min(height, vessel.depth_m - vessel.draught_m)
        by_height = f"{a} * (0.067 * {b:.5g} * L - y_{zone.name})"
        load = f"max({by_height}, {zone.c[column]} * sqrt({zone.length}))"
        terms.append(Term(f"y_{zone.name}", height, "m", "height above the waterline"))
        terms.append(Term(f"p_{zone.name}", load, "kPa", f"weather in zone {zone.name}"))
    return terms


def deck_terms(
    ship: RuleShip, deck: Panel, member: DeckMember, *, is_strength_girder: bool = False
) -> tuple[Term, ...]:
    """Return the working of a deck's load ``p``: its cargo's, or the weather's if that is more."""
    cargo = Term("p_c", ship.cargo_kpa(deck), "kPa", "cargo, or the load of a sheltered deck")
    if deck.name not in ship.exposed:
        return cargo, Term("p", "p_c", "kPa", "load on the deck")
    weather = _weather(ship, deck.name, _COLUMNS.index(member), is_strength_girder)
    loads = ", ".join(term.symbol for term in weather if term.unit == "kPa")
    whole = Term("p", f"max({loads}, {_LEAST_WEATHER}, p_c)", "kPa", "load on the deck")
    return *weather, cargo, whole


def deck_kpa(ship: RuleShip, deck: Panel, member: DeckMember) -> float:
    return float(Worksheet((*ship.terms, *deck_terms(ship, deck, member))).value("p"))
