"""*SHELL SECTION: from a deck's plies and orientations to laminates and material directions.

OFFSET is the height of the nodes above the mid-surface, in thicknesses. A ply's orientation is a name, projected onto
each element, or an angle from the section's own direction. Named plies therefore cross at angles that may differ from
element to element, and such a section becomes as many laminates as it needs.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hullproof.fem.arrays import Array, Indices, cross, distinct_rows, length, unit
from hullproof.fem.decks.cards import Card, SourceLine, squeezed
from hullproof.fem.decks.library import Library
from hullproof.fem.decks.topology import DeckMesh
from hullproof.fem.elements.shell import area_vectors
from hullproof.fem.laminate import Laminate, Ply

_FACES = {"SPOS": 0.5, "SNEG": -0.5}


class _Layer(NamedTuple):
    ply: Ply
    direction: Array | None


def shell_normals(coordinates: Array, corners: Indices) -> Array:
    """(shells, 3) unit normals; zero for a collapsed element, which the model's own checks refuse."""
    areas = area_vectors(coordinates[corners])
    return areas / np.maximum(length(areas), np.finfo(float).tiny)[:, None]


def default_directions(normals: Array) -> Array:
    """Global x, or z where x is within 0.1° of the normal: the rule of Abaqus, CalculiX and `Shells` alike."""
    return np.where(abs(normals[:, :1]) > np.cos(np.radians(0.1)), [0.0, 0.0, 1.0], [1.0, 0.0, 0.0])


def read_shell_sections(
    cards: Sequence[Card], topology: DeckMesh, library: Library
) -> tuple[list[Laminate], Indices, Array]:
    """The laminates, each shell's index into them (-1 for none), and its direction. A later card overrides."""
    corners = np.concatenate([topology.quads, topology.triangles[:, [0, 1, 2, 2]]])
    normals = shell_normals(topology.coordinates, corners)
    defaults = default_directions(normals)
    sections, directions, laminates = np.full(len(corners), -1), defaults.copy(), list[Laminate]()
    for card in cards:
        if card.keyword != "SHELLSECTION":
            continue
        card.allow("ELSET", "MATERIAL", "COMPOSITE", "ORIENTATION", "OFFSET", "SYMMETRIC", "LAYUP")
        members = topology.elements.members(card.name("ELSET"), card.place)
        topology.require("shell", members, card.place, card.title)
        layers = _layers(card, library)
        share = _FACES.get(card.name("OFFSET", "")) or card.number("OFFSET")
        offset = -share * sum(layer.ply.thickness for layer in layers)
        if not members.size:
            continue
        axes = [
            defaults[members] if layer.direction is None else layer.direction for layer in layers
        ]
        directions[members] = axes[0]
        turns: Array = np.zeros((len(members), len(layers)))
        if any(layer.direction is not layers[0].direction for layer in layers):
            turns = _turns(axes, normals[members], topology.elements.ids[members], card.place)
        first, kinds = distinct_rows(np.rint(turns * 1e9).astype(np.int64))
        sections[members] = len(laminates) + kinds
        for row in turns[first].tolist():
            plies = [
                Ply(p.material, p.thickness, p.angle + turn)
                for (p, _), turn in zip(layers, row, strict=True)
            ]
            laminates.append(Laminate(plies, offset))
    return laminates, sections, directions


def _turns(axes: list[Array], normals: Array, ids: Indices, place: SourceLine) -> Array:
    """(elements, plies) degrees from the first ply's projected axis to each ply's."""
    across = np.stack([cross(normals, unit(axis)) for axis in axes], axis=1)
    lost = (length(across) <= 1e-3).any(axis=1) & normals.any(axis=1)
    if lost.any():
        raise place.error(
            f"a ply's orientation lies along the normal of element {ids[lost.argmax()]}."
        )
    sines = (cross(across[:, :1], across) * normals[:, None]).sum(axis=-1)
    return np.degrees(np.arctan2(sines, (across[:, :1] * across).sum(axis=-1)))


def _layers(card: Card, library: Library) -> list[_Layer]:
    own = (
        library.direction(card.name("ORIENTATION"), card.place)
        if "ORIENTATION" in card.parameters
        else None
    )
    composite = "COMPOSITE" in card.parameters
    if composite == ("MATERIAL" in card.parameters) or (
        "SYMMETRIC" in card.parameters and not composite
    ):
        raise card.error("needs either MATERIAL= or COMPOSITE, which alone may be SYMMETRIC.")
    layers = []
    for row in card.lines(1, 10_000 if composite else 1):
        thickness = row.at_most(5 if composite else 2).number(0, "the thickness")
        row.number(1, "the number of integration points", 0.0)
        name = squeezed(row.text(2)) if composite else card.name("MATERIAL")
        material = library.material(name, row.place if composite else card.place)
        word, angle, direction = squeezed(row.text(3)), 0.0, own
        if word[:1] in set("+-.0123456789"):
            angle = row.number(3, "the ply's angle")
        elif word:
            direction = library.direction(word, row.place)
        with row.place.blamed():
            layers.append(_Layer(Ply(material, thickness, angle), direction))
    return layers + layers[::-1] if "SYMMETRIC" in card.parameters else layers
