"""The named materials and orientations of a deck."""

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

_ROUND_OFF = 1e-14  # by which the shear moduli of an isotropic material may miss E/(2 (1 + ν))
_COLLINEAR = 1e-9  # the sine of an angle between two points that is too small to give axes

Entry = TypeVar("Entry")


class Library:
    """A deck's materials and orientations. A material is read only when a section asks for it.

    Attributes:
        used: the materials that have been asked for, by squeezed name.
    """

    def __init__(self, cards: Sequence[Card]) -> None:
        self.used: dict[str, Material] = {}
        self._material_cards: dict[str, dict[str, Card]] = {}
        self._directions: dict[str, Array] = {}
        open_material: dict[str, Card] | None = None  # its cards so far, by keyword
        for card in cards:
            if card.keyword in PROPERTIES:
                if open_material is None:
                    raise card.error("must follow *MATERIAL.")
                if card.keyword in open_material:
                    raise card.error("is given twice for one material.")
                open_material[card.keyword] = card
                continue
            open_material = None
            if card.keyword == "MATERIAL":
                card.allow("NAME")
                card.lines(0, 0)
                open_material = {"MATERIAL": card}
                _define(self._material_cards, card, open_material)
            elif card.keyword == "ORIENTATION":
                _define(self._directions, card, _direction(card))

    def material(self, name: str, place: SourceLine) -> Material:
        """Return the material of this name, or blame `place` if there is none."""
        if name not in self._material_cards:
            raise place.error(f"the material {shown(name)} is not defined.")
        if name not in self.used:
            self.used[name] = _material(self._material_cards[name])
        return self.used[name]

    def direction(self, name: str, place: SourceLine) -> Array:
        """Return (3,) the axis that is projected onto a shell to give its material direction 1."""
        if name not in self._directions:
            raise place.error(f"the orientation {shown(name)} is not defined.")
        return self._directions[name]


def is_isotropic(material: Material) -> bool:
    """Return whether Young's modulus and Poisson's ratio alone describe a material."""
    if material.modulus_1 != material.modulus_2 or not -1 < material.poisson_12 <= 0.5:
        return False
    expected = material.modulus_1 / (2 * (1 + material.poisson_12))
    moduli = (material.shear_modulus_12, material.shear_modulus_13, material.shear_modulus_23)
    return all(abs(modulus / expected - 1) < _ROUND_OFF for modulus in moduli)


def _define(entries: dict[str, Entry], card: Card, entry: Entry) -> None:
    """Enter something under its card's NAME, which must be new."""
    name = card.name("NAME")
    if name in entries:
        raise card.error(f"defines {shown(name)} a second time.")
    entries[name] = entry


def _constants(row: DataLine, *names: str) -> list[float]:
    """Return the named constants on a line.

    One more value may follow: the temperature, which means nothing when there is only one.
    """
    count = len(names)
    row.allow_fields(count + 1)
    row.number(count, "the temperature", 0.0)
    if _may_be_one_number(row.text(count - 1), row.text(count)):
        pair = ",".join(row.fields[-2:])
        raise row.error(
            f"{pair!r} may be a decimal comma, or a value and a temperature; write a decimal point."
        )
    return row.numbers(names)


def _may_be_one_number(before: str, after: str) -> bool:
    """Return whether two fields read as one number with a decimal comma and a fraction."""
    fraction, _, _ = after.upper().partition("E")
    return before.isdigit() and fraction.strip("0").isdigit()


def _material(cards: dict[str, Card]) -> Material:
    """Return the material that *MATERIAL and the cards of its properties describe."""
    name = cards["MATERIAL"].parameters["NAME"]
    if "ELASTIC" not in cards:
        raise cards["MATERIAL"].error(f"{shown(name)} has no *ELASTIC.")
    material = _elastic(name, cards["ELASTIC"])
    if "DENSITY" not in cards:
        return material
    cards["DENSITY"].allow()
    (row,) = cards["DENSITY"].lines(1, 1)
    (density,) = _constants(row, "the density")
    with row.place.blamed():
        return replace(material, density=density)


def _elastic(name: str, card: Card) -> Material:
    """Return the material of an *ELASTIC card, with no density."""
    card.allow("TYPE")
    kind = card.choice("TYPE", "ISOTROPIC", "ISO", "LAMINA", "ENGINEERING CONSTANTS")
    if kind == "ENGINEERINGCONSTANTS":
        row, second_row = card.lines(2, 2)
        names = ("E1", "E2", "E3", "nu12", "nu13", "nu23", "G12", "G13")
        row.allow_fields(len(names))
        e1, e2, e3, nu12, _, _, g12, g13 = row.numbers(names)
        (g23,) = _constants(second_row, "G23")
        with row.place.blamed():
            return Material(name, e1, e2, nu12, g12, g13, g23, modulus_3=e3)
    (row,) = card.lines(1, 1)
    if kind == "LAMINA":
        e1, e2, nu12, g12, g13, g23 = _constants(row, "E1", "E2", "nu12", "G12", "G13", "G23")
        with row.place.blamed():
            return Material(name, e1, e2, nu12, g12, g13, g23)
    modulus, poisson = _constants(row, "Young's modulus", "Poisson's ratio")
    with row.place.blamed():
        return Material.isotropic(name, modulus, poisson)


def _direction(card: Card) -> Array:
    """Return the first axis of *ORIENTATION, turned about the third if a second line says so."""
    card.allow("NAME", "SYSTEM", "DEFINITION")
    card.choice("SYSTEM", "RECTANGULAR", "R")
    card.choice("DEFINITION", "COORDINATES")
    row, *turns = card.lines(1, 2)
    row.allow_fields(9)
    row.number(5, "the last coordinate of point b")  # only the origin may be left out
    coordinates = [row.number(index, "a coordinate", 0.0) for index in range(9)]
    a, b, origin = np.reshape(coordinates, (3, 3))
    first = a - origin
    third = cross(first, b - origin)
    if not length(third) > _COLLINEAR * length(first) * length(b - origin):
        raise row.error("points a and b lie on one line through the origin, so they give no axes.")
    if not turns:
        return first
    (turn,) = turns
    turn.allow_fields(2)
    if turn.whole(0, "the axis of rotation", most=3) != 3:
        raise turn.error(
            "only axis 3 is supported here: for the others, Abaqus and CalculiX disagree."
        )
    angle = np.radians(turn.number(1, "the angle", 0.0))
    return np.cos(angle) * first + np.sin(angle) * cross(unit(third), first)
