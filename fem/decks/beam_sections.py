"""*BEAM SECTION and *BEAM GENERAL SECTION.

A deck gives direction 1 of the section; direction 2 is the beam's tangent crossed with it. They
are the y and z of `sections`. OFFSET1 and OFFSET2, which are CalculiX's, place the nodes from the
centre, in sizes of the rectangle.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hullproof.fem.arrays import Array, Indices, cross, length
from hullproof.fem.decks.cards import Card, DataLine
from hullproof.fem.decks.deck import SectionShape
from hullproof.fem.decks.library import Library, is_isotropic
from hullproof.fem.decks.topology import DeckMesh
from hullproof.fem.errors import ModelError
from hullproof.fem.materials import require_positive
from hullproof.fem.sections import BeamSection
from hullproof.fem.validation import PARALLEL

# The cards that may follow a general section, each once.
ADDITIONS = frozenset({"CENTROID", "SHEARCENTER", "TRANSVERSESHEARSTIFFNESS"})

_SIZES = {
    "RECT": ("the size along 1", "the size along 2"),
    "CIRC": ("the radius",),
    "PIPE": ("the outer radius", "the wall"),
    "BOX": ("the size along 1", "the size along 2", "t1", "t2", "t3", "t4"),
}
_DEFAULT_DIRECTION_1 = (0.0, 0.0, -1.0)


class BeamSections(NamedTuple):
    """The beam sections of a deck.

    Attributes:
        indices: (beams,) each beam's index into the sections, or -1 for none.
        orientations: (beams, 3) each beam's local z.
        shapes: those of the sections that were given by shape.
    """

    sections: list[BeamSection]
    indices: Indices
    orientations: Array
    shapes: dict[BeamSection, SectionShape]


def read_beam_sections(cards: Sequence[Card], mesh: DeckMesh, library: Library) -> BeamSections:
    """Return the sections of all beams. A later card overrides an earlier one."""
    sections: list[BeamSection] = []
    shapes: dict[BeamSection, SectionShape] = {}
    indices = np.full(len(mesh.beams), -1)
    orientations = np.zeros((len(mesh.beams), 3))
    allowed_additions: set[str] = set()
    for card in cards:
        if card.keyword in ADDITIONS:
            if card.keyword not in allowed_additions:
                raise card.error("is supported only after *BEAM GENERAL SECTION, and only once.")
            allowed_additions.remove(card.keyword)
            sections[-1] = _amended(sections[-1], card)
            continue
        allowed_additions = set()
        if card.keyword == "BEAMSECTION":
            shape, direction_row = _shape(card, library)
            with card.place.blamed():
                section = _section_of(shape)
            shapes[section] = shape
        elif card.keyword == "BEAMGENERALSECTION":
            section, direction_row = _general_section(card)
            allowed_additions = set(ADDITIONS)
        else:
            continue
        beams = mesh.section_members(card, "beam") - mesh.shell_count
        orientations[beams] = _orientations(mesh, beams, card, direction_row)
        indices[beams] = len(sections)
        sections.append(section)
    return BeamSections(sections, indices, orientations, shapes)


def _orientations(mesh: DeckMesh, beams: Indices, card: Card, row: DataLine | None) -> Array:
    """Return (beams, 3) the local z of some beams, from the line that gives direction 1."""
    direction = np.array(_DEFAULT_DIRECTION_1)
    if row is not None and any(row.fields):
        row.allow_fields(3)
        direction = np.array([row.number(index, "direction 1", 0.0) for index in range(3)])
    spans = np.diff(mesh.coordinates[mesh.beams[beams]], axis=1)[:, 0]
    orientations = cross(spans, direction)
    along_beam = length(orientations) <= PARALLEL * length(spans) * length(direction)
    along_beam &= spans.any(axis=1)  # `validation` refuses a collapsed beam in its own words
    if along_beam.any():
        element = mesh.elements.ids[mesh.shell_count + beams[along_beam.argmax()]]
        place = card.place if row is None else row.place
        raise place.error(f"direction 1 is zero or lies along element {element}.")
    return orientations


def _shape(card: Card, library: Library) -> tuple[SectionShape, DataLine | None]:
    """Return the shape of a *BEAM SECTION, and its line for direction 1 if it has one."""
    kind = card.choice("SECTION", *_SIZES, required=True)
    parameters = ["ELSET", "MATERIAL", "SECTION", "TEMPERATURE", "POISSON"]
    if kind == "RECT":
        parameters += ["OFFSET1", "OFFSET2"]
    card.allow(*parameters)
    material = library.material(card.name("MATERIAL"), card.place)
    if not is_isotropic(material):
        raise card.error("is supported only with an isotropic material; use *BEAM GENERAL SECTION.")
    row, *other_rows = card.lines(1, 3)  # the third line gives integration points
    if kind == "CIRC" and len(row.fields) > 1:
        raise row.error(
            "CIRC takes one radius here, as in Abaqus; CalculiX's two diameters are not supported."
        )
    names = _SIZES[kind]
    row.allow_fields(len(names))
    sizes = tuple(row.numbers(names))
    with row.place.blamed():
        require_positive(kind, **dict(zip(names, sizes, strict=True)))
    offsets = (card.number("OFFSET1"), card.number("OFFSET2"))
    direction_row = other_rows[0] if other_rows else None
    return SectionShape(kind, sizes, material, offsets), direction_row


def _section_of(shape: SectionShape) -> BeamSection:
    """Return the section that has this shape."""
    from hullproof.fem import profiles  # decks of shells alone need not load it

    material = shape.material
    if shape.kind in ("CIRC", "PIPE"):
        radius = shape.sizes[0]
        wall = shape.sizes[-1]  # the radius itself, in a solid bar
        return profiles.pipe(material, diameter=2 * radius, thickness=wall)
    width, height, *walls = shape.sizes
    if shape.kind == "RECT":
        bar = profiles.rectangle(material, width=width, height=height)
        return bar.with_origin(shape.offsets[0] * width, shape.offsets[1] * height)
    if walls[:2] != walls[2:]:
        raise ModelError(
            "a BOX is supported only with equal opposite walls; use *BEAM GENERAL SECTION."
        )
    return profiles.box(material, width=width, height=height, web=walls[0], flange=walls[1])


def _general_section(card: Card) -> tuple[BeamSection, DataLine]:
    """Return the section of a *BEAM GENERAL SECTION, and its line for direction 1."""
    card.allow("ELSET", "SECTION", "DENSITY", "POISSON")
    card.choice("SECTION", "GENERAL")
    constants, direction_row, moduli = card.lines(3, 3)
    constants.allow_fields(5)
    area = constants.number(0, "A")
    i11 = constants.number(1, "I11")
    i12 = constants.number(2, "I12", 0.0)
    i22 = constants.number(3, "I22")
    torsion_constant = constants.number(4, "J")
    moduli.allow_fields(4)
    modulus = moduli.number(0, "Young's modulus")
    shear_modulus = moduli.number(1, "the shear modulus")
    density = card.number("DENSITY")
    with card.place.blamed():
        require_positive("Beam section", E=modulus, G=shear_modulus)
        section = BeamSection(
            name=card.name("ELSET", ""),
            axial_stiffness=modulus * area,
            bending_stiffness_y=modulus * i11,
            bending_stiffness_z=modulus * i22,
            bending_stiffness_yz=modulus * i12,
            torsional_stiffness=shear_modulus * torsion_constant,
            shear_stiffness_y=shear_modulus * area,
            shear_stiffness_z=shear_modulus * area,
            shear_centre=(0.0, 0.0),
            mass_per_length=density * area,
            rotary_inertia=(density * i11, density * i22, density * i12),
        )
    return section, direction_row


def _amended(section: BeamSection, card: Card) -> BeamSection:
    """Return a general section with what one of the `ADDITIONS` says."""
    card.allow()
    (row,) = card.lines(1, 1)
    if card.keyword == "TRANSVERSESHEARSTIFFNESS":
        row.allow_fields(3)  # a third value tunes Abaqus's own element
        along_2, along_1 = row.numbers(("K23", "K13"))
        with row.place.blamed():
            return replace(section, shear_stiffness_y=along_1, shear_stiffness_z=along_2)
    row.allow_fields(2)
    point = (row.number(0, "x1", 0.0), row.number(1, "x2", 0.0))
    if card.keyword == "CENTROID":
        return replace(section, centroid=point)
    return replace(section, shear_centre=point)
