"""The deck in the form that CalculiX runs. The model's nodes keep their numbers.

CalculiX takes COMPOSITE only on quadratic shells, so every edge gets a middle node: S8R, S6 and
B32R. A middle node is held where both its ends are, and follows their mean where both are tied by
links or constraints. Nodal loads stay on the model's own nodes.

CalculiX expands a beam into a solid of one material, so each beam becomes two rectangular bars;
see `equivalent_bars`.
"""

import warnings
from dataclasses import replace
from math import radians, sqrt
from typing import NamedTuple

import numpy as np

from hullproof.fem.arrays import Array, Indices, cross, length, unit
from hullproof.fem.assembly import Assembly
from hullproof.fem.constraints import Elimination
from hullproof.fem.decks.deck import Deck
from hullproof.fem.decks.keywords import InpWriter, Terms, offset_parameter
from hullproof.fem.decks.library import is_isotropic
from hullproof.fem.decks.text import equal_rows, number, shell_directions, step_loads
from hullproof.fem.errors import ModelWarning
from hullproof.fem.laminate import Laminate, Ply
from hullproof.fem.materials import Material
from hullproof.fem.model import Model
from hullproof.fem.sections import BeamSection

_IDLE = 1e-5  # the share of a stiffness or a mass that is left to the bar that should have none
_FIRM = 1e3  # times E, across a bar, so that its section keeps its shape
_RIGID_IN_SHEAR = 100.0  # times E A, for a section whose shear stiffness is infinite
_UNEVEN = 1e-3  # of a beam's length: an offset that is moved by more is warned of

# Elements share a card if their axes, and their offsets over the model's size, agree to so many
# decimals.
_AXIS_DECIMALS = 7
_OFFSET_DECIMALS = 10


class EquivalentBar(NamedTuple):
    """A rectangle about `centre` (y, z), with its width turned from y to z by `turn` radians."""

    centre: Array
    width: float
    height: float
    turn: float
    material: Material


class _QuadraticMesh(NamedTuple):
    """The model's elements with middle nodes, which are numbered on from the model's nodes.

    Attributes:
        edges: (middle nodes, 2) the two ends of each.
        quads, triangles: each shell's corners, then its middle nodes.
        beams: (beams, 3) the first end, the middle and the second end.
    """

    edges: Indices
    quads: Indices
    triangles: Indices
    beams: Indices


def calculix_text(deck: Deck) -> str:
    """Return the text of an .inp file for `ccx`.

    Each step prints the displacements of the model's nodes to the .dat file.
    """
    model = deck.model
    assembly = Assembly(model, survey=False)
    writer = InpWriter(deck)
    mesh = _quadratic_mesh(model)
    middle_ids = writer.node_ids.max() + 1 + np.arange(len(mesh.edges))
    ids = np.concatenate([writer.node_ids, middle_ids])
    writer.nodes(ids, np.concatenate([model.nodes, model.nodes[mesh.edges].mean(axis=1)]))
    _write_elements(writer, mesh, ids)
    writer.model_sets()
    printed_set = writer.node_set("MODEL_NODES", writer.node_ids)
    _write_shell_sections(writer)
    _write_beam_sections(writer, assembly)
    if assembly.elimination is not None:
        writer.equations(
            _tie_equations(assembly.elimination, ids)
            + _middle_equations(assembly.elimination, ids, mesh.edges)
        )
    _write_steps(writer, deck, assembly, ids, mesh.edges, printed_set)
    return writer.text()


def equivalent_bars(section: BeamSection) -> tuple[EquivalentBar, EquivalentBar]:
    """Return two orthotropic rectangles on the same nodes that together are as stiff as a section.

    Where elements of different sections share a node, CalculiX keeps them in one plane, so their
    stiffnesses add and nothing warps. The first bar, on the centroid and the principal axes, has
    E A, both E I and the mass, and next to no shear modulus. The second, a square on the shear
    centre, has both G A, and the size at which G12 ∫ z² dA + G13 ∫ y² dA is G J.
    """
    name = section.name or "beam"
    centroid, shear_centre, _ = section.centres
    axial = section.axial_stiffness
    torsion = section.torsional_stiffness
    shear_y = min(section.shear_stiffness_y, _RIGID_IN_SHEAR * axial)
    shear_z = min(section.shear_stiffness_z, _RIGID_IN_SHEAR * axial)

    greatest, least = section.principal_stiffnesses
    height = sqrt(12 * greatest / axial)
    width = sqrt(12 * least / axial)
    area = width * height
    modulus = axial / area
    density = section.mass_per_length / area
    soft = _IDLE * min(torsion / height**2, shear_y, shear_z) / area
    firm = _FIRM * modulus
    bending = Material(f"{name} bending", modulus, firm, 0.0, soft, soft, firm, density)

    side = sqrt(12 * torsion / (shear_y + shear_z))
    g12 = shear_y / side**2
    g13 = shear_z / side**2
    idle = _IDLE * min(area / side**2, 1.0)
    shear = Material(
        f"{name} shear", idle * modulus, g12 + g13, 0.0, g12, g13, g12 + g13, idle * density
    )
    return (
        EquivalentBar(centroid, width, height, radians(section.principal_angle), bending),
        EquivalentBar(shear_centre, side, side, 0.0, shear),
    )


def _quadratic_mesh(model: Model) -> _QuadraticMesh:
    """Return the elements with one middle node on each edge, which neighbours share."""

    def sides(nodes: Indices) -> Indices:
        return np.stack([nodes, np.roll(nodes, -1, axis=1)], axis=-1).reshape(-1, 2)

    count = len(model.nodes)
    quads = model.quads.nodes
    triangles = model.triangles.nodes
    beams = model.beams.nodes
    pairs = np.sort(np.concatenate([sides(quads), sides(triangles), beams]), axis=1)
    keys, middles = np.unique(pairs[:, 0] * count + pairs[:, 1], return_inverse=True)
    on_quads, on_triangles, on_beams = np.split(
        count + middles, [quads.size, quads.size + triangles.size]
    )
    return _QuadraticMesh(
        edges=np.column_stack(np.divmod(keys, count)),
        quads=np.hstack([quads, on_quads.reshape(-1, 4)]),
        triangles=np.hstack([triangles, on_triangles.reshape(-1, 3)]),
        beams=np.column_stack([beams[:, 0], on_beams, beams[:, 1]]),
    )


def _write_elements(writer: InpWriter, mesh: _QuadraticMesh, ids: Indices) -> None:
    """Write every beam's bending bar, then every shear bar, then the shells, and renumber them.

    CalculiX 2.20 scrambles the beams' axes in a deck with COMPOSITE unless they come first, by
    place and by number. In the sets, a beam's bending bar stands for it.
    """
    beam_count = len(mesh.beams)
    bar_ids = np.arange(1, 2 * beam_count + 1)
    shell_ids = writer.element_ids[: writer.model.shell_count] + len(bar_ids)
    writer.element_ids = np.concatenate([shell_ids, bar_ids[:beam_count]])
    if beam_count:
        writer.card("ELEMENT, TYPE=B32R")
        writer.data(np.column_stack([bar_ids, np.tile(ids[mesh.beams], (2, 1))]).tolist())
    writer.elements({"S8R": ids[mesh.quads], "S6": ids[mesh.triangles]})


def _merged_plies(laminate: Laminate) -> list[Ply]:
    """Return the plies with equal ones that touch made one, as CalculiX integrates each alone."""
    plies: list[Ply] = []
    for ply in laminate.plies:
        if is_isotropic(ply.material):
            ply = replace(ply, angle=0.0)
        if plies and plies[-1].material == ply.material and plies[-1].angle == ply.angle:
            below = plies.pop()
            ply = replace(ply, thickness=ply.thickness + below.thickness)
        plies.append(ply)
    return plies


def _write_shell_sections(writer: InpWriter) -> None:
    """Write a section for each group of shells.

    CalculiX knows a ply's angle only as an orientation, so shells whose plies have a direction are
    grouped by their plane too.
    """
    model = writer.model
    directions, normals = shell_directions(model)
    stacks = [_merged_plies(laminate) for laminate in model.laminates]
    isotropic = [all(is_isotropic(ply.material) for ply in plies) for plies in stacks]
    directed = ~np.array(isotropic, dtype=bool)[model.shell_sections, None]
    planes = normals.round(_AXIS_DECIMALS) * directed
    groups = equal_rows(model.shell_sections, directions * directed, planes)
    for count, shells in enumerate(groups, 1):
        first = shells[0]
        section = model.shell_sections[first]
        rows = [_ply_row(writer, ply, directions[first], normals[first]) for ply in stacks[section]]
        members = writer.element_set(f"SHELLS_{count}", shells)
        head = f"SHELL SECTION, ELSET={members}{offset_parameter(model.laminates[section])}"
        if len(rows) > 1:
            writer.card(f"{head}, COMPOSITE", *rows)
            continue
        thickness, _, material, *orientation = rows[0]
        head += f", MATERIAL={material}"
        if orientation:
            head += f", ORIENTATION={orientation[0]}"
        writer.card(head, [thickness])


def _ply_row(writer: InpWriter, ply: Ply, direction: Array, normal: Array) -> list[float | str]:
    """Return a ply's data line: thickness, a blank, material and, if it needs one, orientation."""
    if is_isotropic(ply.material):
        return [float(ply.thickness), "", writer.material(ply.material)]
    across = unit(cross(normal, direction))
    along = cross(across, normal)
    fibres = np.cos(radians(ply.angle)) * along + np.sin(radians(ply.angle)) * across
    orientation = writer.orientation(fibres, cross(normal, fibres))
    return [float(ply.thickness), "", writer.material(ply.material), orientation]


def _write_beam_sections(writer: InpWriter, assembly: Assembly) -> None:
    """Write both bars for each group of beams with one section, one set of axes and one offset."""
    model = writer.model
    beams = model.beams
    if not len(beams):
        return
    along = unit(np.diff(model.nodes[beams.nodes], axis=1)[:, 0])
    across = unit(cross(beams.orientation, along))
    axes = np.stack([across, cross(along, across)], axis=1)
    origins = np.einsum("eij,ej->ei", axes, _square_offsets(assembly, along))
    bars = [equivalent_bars(section) for section in model.beam_sections]
    groups = equal_rows(
        beams.section,
        along.round(_AXIS_DECIMALS),
        across.round(_AXIS_DECIMALS),
        (origins / model.size).round(_OFFSET_DECIMALS),
    )
    for count, rows in enumerate(groups, 1):
        first = rows[0]
        bending, shear = bars[beams.section[first]]
        members = writer.numbered_set(f"BENDING_BARS_{count}", 1 + rows)
        _write_bar(writer, bending, members, along[first], axes[first], origins[first])
        members = writer.numbered_set(f"SHEAR_BARS_{count}", 1 + len(beams) + rows)
        _write_bar(writer, shear, members, along[first], axes[first], origins[first])


def _square_offsets(assembly: Assembly, along: Array) -> Array:
    """Return (beams, 3) each beam's mean offset, made square to it, and warn if that moves it."""
    model = assembly.model
    mean = model.beams.offsets.mean(axis=1)
    square = mean - (mean * along).sum(axis=1, keepdims=True) * along
    moved_by = length(model.beams.offsets - square[:, None]).max(axis=1)
    uneven = moved_by > _UNEVEN * assembly.beam_lengths
    if uneven.any():
        element = model.element_id(model.shell_count + uneven.argmax())
        warnings.warn(
            f"CalculiX takes one offset square to a beam, so element {element} has the mean of "
            "its two.",
            ModelWarning,
            stacklevel=4,
        )
    return square


def _write_bar(
    writer: InpWriter, bar: EquivalentBar, members: str, along: Array, axes: Array, origin: Array
) -> None:
    """Write *BEAM SECTION for one bar.

    Args:
        along: (3,) the beam's x.
        axes: (2, 3) its y and z.
        origin: (2,) the origin of its section, from its nodes.
    """
    cosine = np.cos(bar.turn)
    sine = np.sin(bar.turn)
    turn: Array = np.array([[cosine, sine], [-sine, cosine]])
    direction = (turn @ axes)[0]
    offset_1, offset_2 = -(turn @ (origin + bar.centre)) / (bar.width, bar.height)
    material = writer.material(bar.material)
    orientation = writer.orientation(along, direction)
    writer.card(
        f"BEAM SECTION, ELSET={members}, MATERIAL={material}, ORIENTATION={orientation}, "
        f"SECTION=RECT, OFFSET1={number(offset_1)}, OFFSET2={number(offset_2)}",
        (bar.width, bar.height),
        direction.tolist(),
    )


def _tie_equations(elimination: Elimination, ids: Indices) -> list[Terms]:
    """Return an equation for each degree of freedom that a link or a constraint eliminates."""
    direct = elimination.direct
    equations: list[Terms] = []
    for row in np.flatnonzero(elimination.dependent).tolist():
        span = slice(direct.indptr[row], direct.indptr[row + 1])
        columns = direct.indices[span].tolist()
        terms = [(ids[row // 6], row % 6, 1.0)]
        for column, value in zip(columns, direct.data[span].tolist(), strict=True):
            terms.append((ids[column // 6], column % 6, -value))
        equations.append(terms)
    return equations


def _middle_equations(elimination: Elimination, ids: Indices, edges: Indices) -> list[Terms]:
    """Return the equations that keep a middle node midway between two nodes that are tied."""
    dependent = elimination.dependent.reshape(-1, 6)
    followed = np.bincount(elimination.direct.indices, minlength=dependent.size).reshape(-1, 6) > 0
    tied = (dependent | followed)[edges].all(axis=1) & dependent[edges].any(axis=1)
    middle_ids = ids[len(dependent) :]
    equations: list[Terms] = []
    for edge, dof in np.argwhere(tied).tolist():
        first, second = ids[edges[edge]]
        equations.append([(middle_ids[edge], dof, 1.0), (first, dof, -0.5), (second, dof, -0.5)])
    return equations


def _write_steps(
    writer: InpWriter,
    deck: Deck,
    assembly: Assembly,
    ids: Indices,
    edges: Indices,
    printed_set: str,
) -> None:
    """Write every step with all its loads, and with its supports if they have changed."""
    loads_by_step = [step_loads(deck, assembly, step) for step in deck.steps]
    sets = writer.load_sets(loads_by_step)
    last_supports = None
    for step, loads in zip(deck.steps, loads_by_step, strict=True):
        writer.comment(step.name)
        writer.card("STEP")
        writer.procedure(step)
        held = deck.supports(step)
        prescribed = loads.prescribed
        supports = (held, prescribed)
        if last_supports is None or not all(map(np.array_equal, supports, last_supports)):
            writer.boundary(
                ids,
                np.concatenate([held, held[edges].all(axis=1)]),
                np.concatenate([prescribed, prescribed[edges].mean(axis=1)]),
                fresh=last_supports is not None,
            )
        last_supports = supports
        if step.procedure != "frequency":
            writer.loads(loads, sets)
        writer.card(f"NODE PRINT, NSET={printed_set}", ["U"])
        writer.card("NODE FILE", ["U"])
        writer.card("EL FILE", ["S"])
        writer.card("END STEP")
