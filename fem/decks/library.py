"""The named materials and orientations of a deck."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from hullproof.fem.arrays import Array, cross, length, unit
from hullproof.fem.decks.cards import Card, DataLine, SourceLine, shown
from hullproof.fem.materials import Material

# These belong to a material, but no supported load or step feels them.
IDLE_PROPERTIES = frozenset(
    {"CONDUCTIVITY", "DAMPING", "EXPANSION", "FAILSTRAIN", "FAILSTRESS", "SPECIFICHEAT"}
)
PROPERTIES = IDLE_PROPERTIES | {"ELASTIC", "DENSITY"}

Entry = TypeVar("Entry")


class Library:
    def __init__(self, cards: Sequence[Card]) -> None:
        self._materials: dict[str, dict[str, Card]] = {}
        self._directions: dict[str, Array] = {}
        self.used: dict[str, Material] = {}
        current: dict[str, Card] | None = None
        for card in cards:
            if card.keyword in PROPERTIES:
                if current is None:
                    raise card.error("must follow *MATERIAL.")
                if current.setdefault(card.keyword, card) is not card:
                    raise card.error("is given twice for one material.")
                continue
            current = None
            if card.keyword == "MATERIAL":
                card.allow("NAME")
                card.lines(0, 0)
                current = _define(self._materials, card, {"MATERIAL": card})
            elif card.keyword == "ORIENTATION":
                _define(self._directions, card, _direction(card))

    def material(self, name: str, place: SourceLine) -> Material:
        if name not in self._materials:
            raise place.error(f"the material {shown(name)} is not defined.")
        if name not in self.used:
            self.used[name] = _material(self._materials[name])
        return self.used[name]

    def direction(self, name: str, place: SourceLine) -> Array:
        """(3,) the axis that is projected onto a shell to give its material direction 1."""
        if name not in self._directions:
            raise place.error(f"the orientation {shown(name)} is not defined.")
        return self._directions[name]


def is_isotropic(material: Material) -> bool:
    shear = (
        material.modulus_1 / (2 * (1 + material.poisson_12))
        if -1 < material.poisson_12 <= 0.5
        else np.nan
    )
    shears = (material.shear_modulus_12, material.shear_modulus_13, material.shear_modulus_23)
    return material.modulus_1 == material.modulus_2 and all(
        abs(value / shear - 1) < 1e-14 for value in shears
    )


def _define(entries: dict[str, Entry], card: Card, entry: Entry) -> Entry:
    if entries.setdefault(card.name("NAME"), entry) is not entry:
        raise card.error(f"defines {shown(card.name('NAME'))} a second time.")
    return entry


def _constants(row: DataLine, *names: str) -> list[float]:
    """One more value may follow: the temperature, which means nothing when there is only one."""
    row.at_most(len(names) + 1).number(len(names), "the temperature", 0.0)
    if (
        row.text(len(names) - 1).isdigit()
        and row.text(len(names)).upper().partition("E")[0].strip("0").isdigit()
    ):
        pair = ",".join(row.fields[-2:])
        raise row.place.error(
            f"{pair!r} may be a decimal comma, or a value and a temperature; write a decimal point."
        )
    return [row.number(index, name) for index, name in enumerate(names)]


def _material(cards: dict[str, Card]) -> Material:
    name = cards["MATERIAL"].parameters["NAME"]
    if "ELASTIC" not in cards:
        raise cards["MATERIAL"].error(f"{shown(name)} has no *ELASTIC.")
    card = cards["ELASTIC"]
    card.allow("TYPE")
    kind = card.choice("TYPE", "ISOTROPIC", "ISO", "LAMINA", "ENGINEERING CONSTANTS")
    if kind == "ENGINEERINGCONSTANTS":
        row, last = card.lines(2, 2)
        names = ("E1", "E2", "E3", "nu12", "nu13", "nu23", "G12", "G13")
        e1, e2, e3, nu12, _, _, g12, g13 = (
            row.at_most(8).number(index, what) for index, what in enumerate(names)
        )
        (g23,) = _constants(last, "G23")
        with row.place.blamed():
            material = Material(name, e1, e2, nu12, g12, g13, g23, modulus_3=e3)
    elif kind == "LAMINA":
        (row,) = card.lines(1, 1)
        e1, e2, nu12, g12, g13, g23 = _constants(row, "E1", "E2", "nu12", "G12", "G13", "G23")
        with row.place.blamed():
            material = Material(name, e1, e2, nu12, g12, g13, g23)
    else:
        (row,) = card.lines(1, 1)
        modulus, poisson = _constants(row, "Young's modulus", "Poisson's ratio")
        with row.place.blamed():
            material = Material.isotropic(name, modulus, poisson)
    if "DENSITY" not in cards:
        return material
    cards["DENSITY"].allow()
    (row,) = cards["DENSITY"].lines(1, 1)
    (density,) = _constants(row, "the density")
    with row.place.blamed():
        return replace(material, density=density)


def _direction(card: Card) -> Array:
    """The system's first axis, after the second line has turned it about the third."""
    card.allow("NAME", "SYSTEM", "DEFINITION")
    card.choice("SYSTEM", "RECTANGULAR", "R")
    card.choice("DEFINITION", "COORDINATES")
    row, *turns = card.lines(1, 2)
    row.at_most(9).number(5, "the last coordinate of point b")
    a, b, origin = np.reshape(
        [row.number(index, "a coordinate", 0.0) for index in range(9)], (3, 3)
    )
    first, third = a - origin, cross(a - origin, b - origin)
    if not length(third) > 1e-9 * length(first) * length(b - origin):
        raise row.place.error(
            "points a and b lie on one line through the origin, so they give no axes."
        )
    if not turns:
        return first
    (turn,) = turns
    if turn.at_most(2).whole(0, "the axis of rotation", most=3) != 3:
        raise turn.place.error(
            "only axis 3 is supported here: for the others, Abaqus and CalculiX disagree."
        )
    angle = np.radians(turn.number(1, "the angle", 0.0))
    return np.cos(angle) * first + np.sin(angle) * cross(unit(third), first)
