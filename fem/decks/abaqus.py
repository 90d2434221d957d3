"""The deck in Abaqus's form, with the model's own elements. `read_deck` reads it back.

A beam with offsets gets nodes of its own, tied to the model's by *MPC BEAM. A section with no
shape is written by its constants, as one material: its centre of mass moves to its centroid, and
its third moments, which bear on lateral buckling, are lost.
"""

from typing import NamedTuple

import numpy as np

from hullproof.fem.arrays import Array, Indices, cross, unit
from hullproof.fem.assembly import Assembly
from hullproof.fem.decks.deck import Deck, SectionShape
from hullproof.fem.decks.keywords import InpWriter, offset_parameter
from hullproof.fem.decks.text import (
    as_one_material,
    equal_rows,
    number,
    shell_directions,
    step_loads,
)
from hullproof.fem.elements.shell import default_directions
from hullproof.fem.errors import ModelError
from hullproof.fem.laminate import Laminate
from hullproof.fem.model import Model
from hullproof.fem.sections import BeamSection

_RIGID_IN_SHEAR = 1e15  # times E A, for a section whose shear stiffness is infinite
_POINTS_PER_PLY = 3  # of integration through its thickness
_AXIS_DECIMALS = 13  # beams whose direction 1 agrees to so many share a card


class _OffsetNodes(NamedTuple):
    """The nodes that are added at the offset ends of beams, numbered on from the model's.

    Attributes:
        coordinates: (added, 3).
        leaders: (added,) the model's node that each follows.
        beam_ends: (beams, 2) each beam's nodes, among the model's and the added ones.
    """

    coordinates: Array
    leaders: Indices
    beam_ends: Indices


def abaqus_text(deck: Deck) -> str:
    """Return the text of an .inp file with S4, S3 and B31 elements."""
    model = deck.model
    assembly = Assembly(model, survey=False)
    writer = InpWriter(deck)
    added = _offset_nodes(model)
    added_ids = writer.node_ids.max() + 1 + np.arange(len(added.leaders))
    ids = np.concatenate([writer.node_ids, added_ids])
    writer.nodes(ids, np.concatenate([model.nodes, added.coordinates]))
    writer.elements(
        {
            "S4": ids[model.quads.nodes],
            "S3": ids[model.triangles.nodes],
            "B31": ids[added.beam_ends],
        }
    )
    writer.model_sets()
    _write_shell_sections(writer)
    _write_beam_sections(writer, deck)

    offset_links = np.column_stack([ids[added.leaders], added_ids])
    links = np.concatenate([ids[model.rigid_links], offset_links])
    if len(links):
        writer.card("MPC")
        writer.data(("BEAM", follower, leader) for leader, follower in links[::-1].tolist())
    equations = []
    for constraint in model.constraints:
        equations.append([(ids[node], dof, value) for node, dof, value in constraint.terms])
    writer.equations(equations)
    _write_steps(writer, deck, assembly)
    return writer.text()


def _offset_nodes(model: Model) -> _OffsetNodes:
    """Return one added node for each different offset that beams have from each node."""
    ends = model.beams.nodes.ravel().copy()
    offsets = model.beams.offsets.reshape(-1, 3)
    moved = np.flatnonzero(offsets.any(axis=1))
    node_and_offset = np.column_stack([ends[moved], offsets[moved] + 0.0])
    _, first, kinds = np.unique(node_and_offset, axis=0, return_index=True, return_inverse=True)
    leaders = ends[moved[first]]
    ends[moved] = len(model.nodes) + kinds.ravel()
    return _OffsetNodes(model.nodes[leaders] + offsets[moved[first]], leaders, ends.reshape(-1, 2))


def _write_shell_sections(writer: InpWriter) -> None:
    """Write a section for each group of shells that have one laminate and one direction."""
    model = writer.model
    directions, normals = shell_directions(model)
    turned = (directions != default_directions(normals)).any(axis=1)
    # Abaqus asks that a system's third axis have a part along the normal, so each system serves
    # shells that face about the same way.
    facing = np.rint(2 * normals * turned[:, None])
    groups = equal_rows(model.shell_sections, directions * turned[:, None], facing)
    for count, shells in enumerate(groups, 1):
        first = shells[0]
        laminate = model.laminates[model.shell_sections[first]]
        if laminate.shear_theory != "equilibrium" and len(laminate.plies) > 1:
            raise ModelError("A deck cannot ask for a laminate's shear_theory; use the default.")
        members = writer.element_set(f"SHELLS_{count}", shells)
        head = f"SHELL SECTION, ELSET={members}"
        if turned[first]:
            across = unit(cross(normals[first], directions[first]))
            head += f", ORIENTATION={writer.orientation(directions[first], across)}"
        _write_laminate(writer, head + offset_parameter(laminate), laminate)


def _write_laminate(writer: InpWriter, head: str, laminate: Laminate) -> None:
    """Write *SHELL SECTION, given the start of its keyword line."""
    bottom = laminate.plies[0]
    if len(laminate.plies) == 1 and not bottom.angle:
        material = writer.material(bottom.material)
        writer.card(f"{head}, MATERIAL={material}", [float(bottom.thickness)])
        return
    rows = [
        (float(ply.thickness), _POINTS_PER_PLY, writer.material(ply.material), float(ply.angle))
        for ply in laminate.plies
    ]
    writer.card(f"{head}, COMPOSITE", *rows)


def _write_beam_sections(writer: InpWriter, deck: Deck) -> None:
    """Write a section for each group of beams that have one section and one direction 1."""
    model = deck.model
    spans = np.diff(model.nodes[model.beams.nodes] + model.beams.offsets, axis=1)[:, 0]
    across = unit(cross(model.beams.orientation, spans))
    groups = equal_rows(model.beams.section, across.round(_AXIS_DECIMALS))
    for count, beams in enumerate(groups, 1):
        section = model.beam_sections[model.beams.section[beams[0]]]
        direction = across[beams[0]].tolist()
        members = writer.element_set(f"BEAMS_{count}", model.shell_count + beams)
        if section in deck.shapes:
            _write_shape(writer, deck.shapes[section], members, direction)
        else:
            _write_general_section(writer, section, members, direction)


def _write_shape(
    writer: InpWriter, shape: SectionShape, members: str, direction: list[float]
) -> None:
    material = writer.material(shape.material)
    head = f"BEAM SECTION, ELSET={members}, MATERIAL={material}, SECTION={shape.kind}"
    for axis, share in enumerate(shape.offsets, 1):
        if share:
            head += f", OFFSET{axis}={number(share)}"
    writer.card(head, shape.sizes, direction)


def _write_general_section(
    writer: InpWriter, section: BeamSection, members: str, direction: list[float]
) -> None:
    """Write *BEAM GENERAL SECTION, with its centres and its stiffness in shear."""
    uniform = as_one_material(section)
    head = f"BEAM GENERAL SECTION, ELSET={members}, SECTION=GENERAL"
    if section.mass_per_length:
        head += f", DENSITY={number(uniform.density)}"
    inertias = (uniform.inertia_y, uniform.inertia_yz, uniform.inertia_z)
    writer.comment(section.name)
    writer.card(
        head,
        (uniform.area, *inertias, uniform.torsion_constant),
        direction,
        (uniform.modulus, uniform.shear_modulus),
    )
    centroid, shear_centre, _ = section.centres.tolist()
    writer.card("CENTROID", centroid)
    writer.card("SHEAR CENTER", shear_centre)
    rigid = _RIGID_IN_SHEAR * section.axial_stiffness
    along_2 = float(min(section.shear_stiffness_z, rigid))
    along_1 = float(min(section.shear_stiffness_y, rigid))
    writer.card("TRANSVERSE SHEAR STIFFNESS", (along_2, along_1))


def _write_steps(writer: InpWriter, deck: Deck, assembly: Assembly) -> None:
    """Write every step, each with all its supports and loads."""
    loads_by_step = [step_loads(deck, assembly, step, keep_lines=True) for step in deck.steps]
    sets = writer.load_sets(loads_by_step)
    # Abaqus would take a plain static step as the preload of a later search for modes.
    seeks_modes = any(step.procedure != "static" for step in deck.steps)
    perturbation = ", PERTURBATION" if seeks_modes else ""
    for count, (step, loads) in enumerate(zip(deck.steps, loads_by_step, strict=True), 1):
        name = writer.label(step.name or f"STEP_{count}")
        writer.comment(step.name)
        writer.card(f"STEP, NAME={name}{perturbation}")
        writer.procedure(step)
        writer.boundary(writer.node_ids, deck.supports(step), loads.prescribed, fresh=True)
        if step.procedure != "frequency":
            writer.loads(loads, sets)
        writer.card("END STEP")
