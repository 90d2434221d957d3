"""The deck in Abaqus's form, with the model's own elements. `read_deck` reads it back.

A beam with offsets gets nodes of its own, tied to the model's by *MPC BEAM. A section with no shape is written by its
constants, as one material: its centre of mass moves to its centroid, and its third moments, which bear on lateral
buckling, are lost.
"""

from __future__ import annotations

import numpy as np

from hullproof.fem.arrays import Array, Indices, cross, unit
from hullproof.fem.assembly import Assembly
from hullproof.fem.decks.deck import Deck, SectionShape
from hullproof.fem.decks.keywords import InpWriter, shell_directions, square_to
from hullproof.fem.decks.shell_sections import default_directions
from hullproof.fem.decks.text import equal_rows, number, reference_moduli, step_loads
from hullproof.fem.errors import ModelError
from hullproof.fem.sections import BeamSection

_RIGID_IN_SHEAR = 1e15  # times E A, for a section whose shear stiffness is infinite


def abaqus_text(deck: Deck) -> str:
    """The text of an .inp file with S4, S3 and B31 elements."""
    model, assembly, sheet = deck.model, Assembly(deck.model, survey=False), InpWriter(deck)
    ids = sheet.node_ids
    extra, leaders, ends = _offset_nodes(deck)
    every = np.concatenate([ids, ids.max() + 1 + np.arange(len(extra))])
    sheet.nodes(every, np.concatenate([model.nodes, extra]))
    sheet.elements(
        {"S4": ids[model.quads.nodes], "S3": ids[model.triangles.nodes], "B31": every[ends]}
    )
    for name, nodes in model.node_sets.items():
        sheet.node_set(name, ids[nodes])
    for name, members in model.element_sets.items():
        sheet.element_set(name, members)
    _shell_sections(sheet)
    _beam_sections(sheet, deck)
    links = np.concatenate(
        [ids[model.rigid_links], np.column_stack([ids[leaders], every[len(ids) :]])]
    )
    if len(links):
        sheet.card(
            "MPC", *(("BEAM", follower, leader) for leader, follower in links[::-1].tolist())
        )
    sheet.equations(
        [[(ids[node], dof, value) for node, dof, value in of.terms] for of in model.constraints]
    )

    loads = [step_loads(deck, assembly, step, keep_lines=True) for step in deck.steps]
    pressed, everything = sheet.load_sets(loads)
    # Abaqus would take a plain static step as the preload of a later search for modes.
    apart = ", PERTURBATION" * any(step.procedure != "static" for step in deck.steps)
    for count, (step, own) in enumerate(zip(deck.steps, loads, strict=True), 1):
        sheet.comment(step.name)
        sheet.card(f"STEP, NAME={sheet.label(step.name or f'STEP_{count}')}{apart}")
        sheet.procedure(step)
        sheet.boundary(ids, deck.supports(step), own.prescribed, fresh=True)
        if step.procedure != "frequency":
            sheet.loads(own, pressed, everything)
        sheet.card("END STEP")
    return sheet.text()


def _offset_nodes(deck: Deck) -> tuple[Array, Indices, Indices]:
    """Coordinates of the new nodes, the node that leads each, and the (beams, 2) ends among old and new nodes."""
    model = deck.model
    ends, offsets = model.beams.nodes.ravel().copy(), model.beams.offsets.reshape(-1, 3)
    moved = np.flatnonzero(offsets.any(axis=1))
    _, first, kinds = np.unique(
        np.column_stack([ends[moved], offsets[moved] + 0.0]),
        axis=0,
        return_index=True,
        return_inverse=True,
    )
    leaders = ends[moved[first]]
    ends[moved] = len(model.nodes) + kinds.ravel()
    return model.nodes[leaders] + offsets[moved[first]], leaders, ends.reshape(-1, 2)


def _shell_sections(sheet: InpWriter) -> None:
    model = sheet.model
    directions, normals = shell_directions(model)
    turned = (directions != default_directions(normals)).any(axis=1)
    # Abaqus asks that a system's third axis have a part along the normal, so each serves shells that face one way.
    facing = np.rint(2 * normals * turned[:, None])
    for count, rows in enumerate(
        equal_rows(model.shell_sections, directions * turned[:, None], facing), 1
    ):
        first, laminate = rows[0], model.laminates[model.shell_sections[rows[0]]]
        if laminate.shear_theory != "equilibrium" and len(laminate.plies) > 1:
            raise ModelError("A deck cannot ask for a laminate's shear_theory; use the default.")
        head = f"SHELL SECTION, ELSET={sheet.element_set(f'SHELLS_{count}', rows)}"
        if turned[first]:
            head += f", ORIENTATION={sheet.orientation(directions[first], square_to(directions[first], normals[first]))}"
        if laminate.offset:
            head += f", OFFSET={number(-laminate.offset / laminate.thickness)}"
        plies = [
            (float(ply.thickness), 3, sheet.material(ply.material), float(ply.angle))
            for ply in laminate.plies
        ]
        if len(plies) == 1 and not laminate.plies[0].angle:
            sheet.card(f"{head}, MATERIAL={plies[0][2]}", plies[0][:1])
        else:
            sheet.card(f"{head}, COMPOSITE", *plies)


def _beam_sections(sheet: InpWriter, deck: Deck) -> None:
    model = deck.model
    spans = np.diff(model.nodes[model.beams.nodes] + model.beams.offsets, axis=1)[:, 0]
    across = unit(cross(model.beams.orientation, spans))
    for count, rows in enumerate(equal_rows(model.beams.section, across.round(13)), 1):
        section, axis = model.beam_sections[model.beams.section[rows[0]]], across[rows[0]].tolist()
        members = sheet.element_set(f"BEAMS_{count}", model.shell_count + rows)
        if section in deck.shapes:
            _shaped(sheet, deck.shapes[section], members, axis)
        else:
            _general(sheet, section, members, axis)


def _shaped(sheet: InpWriter, shape: SectionShape, members: str, axis: list[float]) -> None:
    head = f"BEAM SECTION, ELSET={members}, MATERIAL={sheet.material(shape.material)}, SECTION={shape.kind}"
    head += "".join(
        f", OFFSET{along}={number(share)}" for along, share in enumerate(shape.offsets, 1) if share
    )
    sheet.card(head, shape.sizes, axis)


def _general(sheet: InpWriter, section: BeamSection, members: str, axis: list[float]) -> None:
    modulus, shear_modulus = reference_moduli(section)
    bending = (
        section.bending_stiffness_y,
        section.bending_stiffness_yz,
        section.bending_stiffness_z,
    )
    area = section.axial_stiffness / modulus
    constants = (
        area,
        *(value / modulus for value in bending),
        section.torsional_stiffness / shear_modulus,
    )
    density = f", DENSITY={number(section.mass_per_length / area)}" * bool(section.mass_per_length)
    sheet.comment(section.name)
    sheet.card(
        f"BEAM GENERAL SECTION, ELSET={members}, SECTION=GENERAL{density}",
        map(float, constants),
        axis,
        (float(modulus), float(shear_modulus)),
    )
    sheet.card("CENTROID", section.centres[0].tolist())
    sheet.card("SHEAR CENTER", section.centres[1].tolist())
    shears = (section.shear_stiffness_z, section.shear_stiffness_y)
    sheet.card(
        "TRANSVERSE SHEAR STIFFNESS",
        [float(min(of, _RIGID_IN_SHEAR * section.axial_stiffness)) for of in shears],
    )
