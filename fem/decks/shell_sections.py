"""*SHELL SECTION: from a deck's plies and orientations to laminates and material directions.

OFFSET is the height of the nodes above the mid-surface, in thicknesses. A ply's orientation is a
name, projected onto each element, or an angle from the section's own direction. Named plies
therefore cross at angles that may differ from element to element, and such a section becomes as
many laminates as it needs.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hullproof.fem.arrays import Array, Indices, cross, distinct_rows, length, unit
from hullproof.fem.decks.cards import Card, DataLine, SourceLine, squeezed, with_keyword
from hullproof.fem.decks.library import Library
from hullproof.fem.decks.topology import DeckMesh
from hullproof.fem.elements.shell import area_vectors, default_directions
from hullproof.fem.laminate import Laminate, Ply
from hullproof.fem.validation import PARALLEL

_NAMED_OFFSETS = {"SPOS": 0.5, "SNEG": -0.5}
_MOST_PLIES = 10_000
_STEPS_PER_DEGREE = 1e9  # plies whose angles round to the same step are equal
_START_OF_A_NUMBER = tuple("+-.0123456789")


class ShellSections(NamedTuple):
    """The laminates of a deck.

    Attributes:
        indices: (shells,) each shell's index into the laminates, or -1 for none.
        directions: (shells, 3) each shell's material direction.
    """

    laminates: list[Laminate]
    indices: Indices
    directions: Array


class _Layer(NamedTuple):
    """A ply, and the direction that its angle is measured from; None for the default."""

    ply: Ply
    direction: Array | None


def shell_normals(coordinates: Array, corners: Indices) -> Array:
    """Return (shells, 3) unit normals; zero for a collapsed shell, which `validation` refuses."""
    areas = area_vectors(coordinates[corners])
    return areas / np.maximum(length(areas), np.finfo(float).tiny)[:, None]


def read_shell_sections(cards: Sequence[Card], mesh: DeckMesh, library: Library) -> ShellSections:
    """Return the sections of all shells. A later card overrides an earlier one."""
    corners = np.concatenate([mesh.quads, mesh.triangles[:, [0, 1, 2, 2]]])
    normals = shell_normals(mesh.coordinates, corners)
    defaults = default_directions(normals)
    laminates: list[Laminate] = []
    indices = np.full(len(corners), -1)
    directions = defaults.copy()
    for card in with_keyword(cards, "SHELLSECTION"):
        card.allow("ELSET", "MATERIAL", "COMPOSITE", "ORIENTATION", "OFFSET", "SYMMETRIC", "LAYUP")
        members = mesh.section_members(card, "shell")
        layers = _layers(card, library)
        share = _NAMED_OFFSETS.get(card.name("OFFSET", "")) or card.number("OFFSET")
        offset = -share * sum(layer.ply.thickness for layer in layers)
        if not members.size:
            continue
        axes = [
            defaults[members] if layer.direction is None else layer.direction for layer in layers
        ]
        directions[members] = axes[0]
        turns: Array = np.zeros((len(members), len(layers)))
        if any(layer.direction is not layers[0].direction for layer in layers):
            turns = _turns(axes, normals[members], mesh.elements.ids[members], card.place)
        first, kinds = distinct_rows(np.rint(turns * _STEPS_PER_DEGREE).astype(np.int64))
        indices[members] = len(laminates) + kinds
        laminates += [_laminate(layers, of_kind, offset) for of_kind in turns[first].tolist()]
    return ShellSections(laminates, indices, directions)


def _laminate(layers: list[_Layer], turns: list[float], offset: float) -> Laminate:
    """Return the laminate with each layer's ply turned by so many more degrees."""
    plies = [
        replace(layer.ply, angle=layer.ply.angle + turn)
        for layer, turn in zip(layers, turns, strict=True)
    ]
    return Laminate(plies, offset)


def _turns(axes: list[Array], normals: Array, ids: Indices, place: SourceLine) -> Array:
    """Return (elements, plies) the degrees from the first ply's projected axis to each ply's."""
    across = np.stack([cross(normals, unit(axis)) for axis in axes], axis=1)
    along_normal = (length(across) <= PARALLEL).any(axis=1) & normals.any(axis=1)
    if along_normal.any():
        raise place.error(
            f"a ply's orientation lies along the normal of element {ids[along_normal.argmax()]}."
        )
    sines = (cross(across[:, :1], across) * normals[:, None]).sum(axis=-1)
    cosines = (across[:, :1] * across).sum(axis=-1)
    return np.degrees(np.arctan2(sines, cosines))


def _layers(card: Card, library: Library) -> list[_Layer]:
    """Return the layers of a section from the bottom up."""
    direction = None
    if "ORIENTATION" in card.parameters:
        direction = library.direction(card.name("ORIENTATION"), card.place)
    composite = "COMPOSITE" in card.parameters
    homogeneous = "MATERIAL" in card.parameters
    symmetric = "SYMMETRIC" in card.parameters
    if composite == homogeneous or (symmetric and not composite):
        raise card.error("needs either MATERIAL= or COMPOSITE, which alone may be SYMMETRIC.")
    if homogeneous:
        (row,) = card.lines(1, 1)
        thickness = _thickness(row, most_fields=2)
        material = library.material(card.name("MATERIAL"), card.place)
        with row.place.blamed():
            return [_Layer(Ply(material, thickness), direction)]
    layers = [_composite_layer(row, library, direction) for row in card.lines(1, _MOST_PLIES)]
    return layers + layers[::-1] if symmetric else layers


def _composite_layer(row: DataLine, library: Library, direction: Array | None) -> _Layer:
    """Return the layer on one line of a composite section whose own direction is given."""
    thickness = _thickness(row, most_fields=5)
    material = library.material(squeezed(row.text(2)), row.place)
    orientation = squeezed(row.text(3))
    angle = 0.0
    if orientation.startswith(_START_OF_A_NUMBER):
        angle = row.number(3, "the ply's angle")
    elif orientation:
        direction = library.direction(orientation, row.place)
    with row.place.blamed():
        return _Layer(Ply(material, thickness, angle), direction)


def _thickness(row: DataLine, most_fields: int) -> float:
    """Return the thickness that starts a line. The number of points after it is only checked."""
    row.allow_fields(most_fields)
    thickness = row.number(0, "the thickness")
    row.number(1, "the number of integration points", 0.0)
    return thickness
