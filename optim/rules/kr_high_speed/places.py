"""The place of each element in the rule's tables of least scantlings."""

from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np

from hullproof.cases.hull.panel import SOLE, WET_DECK
from hullproof.fem.arrays import Array, Mask
from hullproof.optim.rules.kr_high_speed.inputs import FRONT, SUPERSTRUCTURE_ROLES, WALL
from hullproof.optim.rules.kr_high_speed.particulars import ACCOMMODATION
from hullproof.optim.rules.kr_high_speed.pressures import Loaded

Place = Literal[
    "hull below",  # the waterline, or the chine
    "hull above",
    "wet deck",
    "cargo deck",
    "weather deck forward",
    "weather deck aft",
    "accommodation deck",
    "inner bottom",
    "superstructure deck",
    "front",
    "superstructure side",
    "tank bulkhead",
    "collision bulkhead",
    "watertight bulkhead",
    "structural bulkhead",
    "other",
]

_BY_ROLE: dict[str, Place] = {
    "bottom": "hull below",
    "side": "hull above",
    WET_DECK: "wet deck",
    "deck": "weather deck aft",
    SOLE: "accommodation deck",
    "inner-bottom": "inner bottom",
    "superstructure": "superstructure deck",
    FRONT: "front",
    WALL: "watertight bulkhead",
    "watertight": "watertight bulkhead",
    "collision": "collision bulkhead",
    "structural": "structural bulkhead",
    "transom": "structural bulkhead",
    "girder": "other",
}
DECK_ROLES = ("deck", SOLE, "inner-bottom")

_NO_CARGO = 1.01 * ACCOMMODATION  # t/m²


def places_of(loaded: Loaded) -> list[Place]:
    """Return each element's. A bulkhead is hull wherever it is in the open."""
    own = loaded.elements
    places = np.full(len(own), _BY_ROLE[own.role], dtype=object)

    def assign(place: Place, where: Mask | bool) -> None:
        places[np.broadcast_to(where, len(own))] = place

    if own.role == WALL or not own.panel:
        assign("tank bulkhead", np.any([np.zeros(len(own)), *own.tanks.values()], axis=0))
    if own.role == "side" or not own.panel:
        assign("hull above", loaded.is_in_the_open)
        assign("hull below", loaded.is_in_the_open & (own["low"] < loaded.craft.waterline))
    if own.role == "deck":
        assign("weather deck forward", loaded.from_aft > 0.5)
    if own.role == "superstructure":
        assign("superstructure side", loaded.is_a_wall)
    if own.role in (*DECK_ROLES, *SUPERSTRUCTURE_ROLES):
        assign("cargo deck", loaded.craft.deck_load(own.panel) > _NO_CARGO)
    return list(places)


def looked_up(table: Mapping[Place, Sequence[float]], places: Sequence[Place]) -> Array:
    """Return (columns, elements) the row of a table for each place."""
    return np.array([table[place] for place in places], dtype=float).T
