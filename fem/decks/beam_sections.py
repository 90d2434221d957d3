"""*BEAM SECTION and *BEAM GENERAL SECTION.

A deck gives direction 1 of the section; direction 2 is the beam's tangent crossed with it. They are the y and z of
`sections`. OFFSET1 and OFFSET2, which are CalculiX's, place the nodes from the centre, in sizes of the rectangle.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hullproof.fem.arrays import Array, Indices, cross, length
from hullproof.fem.decks.cards import Card, DataLine
from hullproof.fem.decks.deck import SectionShape
from hullproof.fem.decks.library import Library, is_isotropic
from hullproof.fem.decks.topology import DeckMesh
from hullproof.fem.errors import ModelError
from hullproof.fem.materials import require_positive
from hullproof.fem.sections import BeamSection

ADDITIONS = frozenset({"CENTROID", "SHEARCENTER", "TRANSVERSESHEARSTIFFNESS"})

_SIZES = {
    "RECT": ("the size along 1", "the size along 2"),
    "CIRC": ("the radius",),
    "PIPE": ("the outer radius", "the wall"),
    "BOX": ("the size along 1", "the size along 2", "t1", "t2", "t3", "t4"),
}


def read_beam_sections(
    cards: Sequence[Card], topology: DeckMesh, library: Library
) -> tuple[list[BeamSection], Indices, Array, dict[BeamSection, SectionShape]]:
    """The sections, each beam's index into them (-1 for none), its local z, and the shapes of those that have one."""
    spans = np.diff(topology.coordinates[topology.beams], axis=1)[:, 0]
    indices, uprights = np.full(len(spans), -1), np.zeros_like(spans)
    sections: list[BeamSection] = []
    shapes: dict[BeamSection, SectionShape] = {}
    added: set[str] | None = None  # what the general section above has been given
    for card in cards:
        if card.keyword in ADDITIONS:
            if added is None or card.keyword in added:
                raise card.error("is supported only after *BEAM GENERAL SECTION, and only once.")
            added.add(card.keyword)
            sections[-1] = _amended(sections[-1], card)
            continue
        added = None
        if card.keyword == "BEAMSECTION":
            shape, axis_row = _shape(card, library)
            with card.place.blamed():
                section = _section(shape)
            shapes[section] = shape
        elif card.keyword == "BEAMGENERALSECTION":
            (section, axis_row), added = _general(card), set()
        else:
            continue
        members = topology.elements.members(card.name("ELSET"), card.place)
        topology.require("beam", members, card.place, card.title)
        beams, axis = members - topology.shell_count, np.array([0.0, 0.0, -1.0])
        if axis_row is not None and any(axis_row.fields):
            axis = np.array(
                [axis_row.at_most(3).number(index, "direction 1", 0.0) for index in range(3)]
            )
        indices[beams], uprights[beams] = len(sections), cross(spans[beams], axis)
        along = (length(uprights[beams]) <= 1e-3 * length(spans[beams]) * length(axis)) & spans[
            beams
        ].any(axis=1)
        if along.any():
            element = topology.elements.ids[members[along.argmax()]]
            raise (axis_row or card).place.error(
                f"direction 1 is zero or lies along element {element}."
            )
        sections.append(section)
    return sections, indices, uprights, shapes


def _shape(card: Card, library: Library) -> tuple[SectionShape, DataLine | None]:
    kind = card.choice("SECTION", *_SIZES, required=True)
    card.allow(
        "ELSET",
        "MATERIAL",
        "SECTION",
        "TEMPERATURE",
        "POISSON",
        *["OFFSET1", "OFFSET2"] * (kind == "RECT"),
    )
    material = library.material(card.name("MATERIAL"), card.place)
    if not is_isotropic(material):
        raise card.error("is supported only with an isotropic material; use *BEAM GENERAL SECTION.")
    row, *rest = card.lines(1, 3)  # the third line gives integration points
    if kind == "CIRC" and len(row.fields) > 1:
        raise row.place.error(
            "CIRC takes one radius here, as in Abaqus; CalculiX's two diameters are not supported."
        )
    sizes = tuple(
        row.at_most(len(_SIZES[kind])).number(index, what)
        for index, what in enumerate(_SIZES[kind])
    )
    with row.place.blamed():
        require_positive(kind, **dict(zip(_SIZES[kind], sizes, strict=True)))
    return SectionShape(
        kind, sizes, material, (card.number("OFFSET1"), card.number("OFFSET2"))
    ), rest[0] if rest else None


def _section(shape: SectionShape) -> BeamSection:
    from hullproof.fem import profiles  # decks of shells alone need not load it

    material, sizes = shape.material, shape.sizes
    if shape.kind in ("CIRC", "PIPE"):
        return profiles.pipe(material, diameter=2 * sizes[0], thickness=sizes[-1])
    width, height, *walls = sizes
    if shape.kind == "RECT":
        bar = profiles.rectangle(material, width=width, height=height)
        return bar.with_origin(shape.offsets[0] * width, shape.offsets[1] * height)
    if walls[:2] != walls[2:]:
        raise ModelError(
            "a BOX is supported only with equal opposite walls; use *BEAM GENERAL SECTION."
        )
    return profiles.box(material, width=width, height=height, web=walls[0], flange=walls[1])


def _general(card: Card) -> tuple[BeamSection, DataLine]:
    card.allow("ELSET", "SECTION", "DENSITY", "POISSON")
    card.choice("SECTION", "GENERAL")
    sizes, axis, moduli = card.lines(3, 3)
    area, i11, i12, i22, torsion = (
        sizes.at_most(5).number(index, what, 0.0 if what == "I12" else None)
        for index, what in enumerate(("A", "I11", "I12", "I22", "J"))
    )
    modulus, shear_modulus = (
        moduli.at_most(4).number(0, "Young's modulus"),
        moduli.number(1, "the shear modulus"),
    )
    density = card.number("DENSITY")
    with card.place.blamed():
        require_positive("Beam section", E=modulus, G=shear_modulus)
        section = BeamSection(
            name=card.name("ELSET", ""),
            axial_stiffness=modulus * area,
            bending_stiffness_y=modulus * i11,
            bending_stiffness_z=modulus * i22,
            bending_stiffness_yz=modulus * i12,
            torsional_stiffness=shear_modulus * torsion,
            shear_stiffness_y=shear_modulus * area,
            shear_stiffness_z=shear_modulus * area,
            shear_centre=(0.0, 0.0),
            mass_per_length=density * area,
            rotary_inertia=(density * i11, density * i22, density * i12),
        )
    return section, axis


def _amended(section: BeamSection, card: Card) -> BeamSection:
    card.allow()
    (row,) = card.lines(1, 1)
    if card.keyword == "TRANSVERSESHEARSTIFFNESS":  # a third value tunes Abaqus's own element
        along_2, along_1 = row.at_most(3).number(0, "K23"), row.number(1, "K13")
        with row.place.blamed():
            return replace(section, shear_stiffness_y=along_1, shear_stiffness_z=along_2)
    point = (row.at_most(2).number(0, "x1", 0.0), row.number(1, "x2", 0.0))
    return (
        replace(section, centroid=point)
        if card.keyword == "CENTROID"
        else replace(section, shear_centre=point)
    )
