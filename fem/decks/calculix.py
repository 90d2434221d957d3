"""The deck in the form that CalculiX runs. The model's nodes keep their numbers.

CalculiX takes COMPOSITE only on quadratic shells, so every edge gets a middle node: S8R, S6 and B32R. A middle node is
held where both its ends are, and follows their mean where both are tied by links or constraints. Nodal loads stay on
the model's own nodes.

CalculiX expands a beam into a solid of one material, so each beam becomes two rectangular bars; see
`equivalent_bars`.
"""

from __future__ import annotations

import warnings
from dataclasses import replace
from math import radians, sqrt
from typing import NamedTuple

import numpy as np

from hullproof.fem.arrays import Array, Indices, cross, length, unit
from hullproof.fem.assembly import Assembly
from hullproof.fem.decks.deck import Deck
from hullproof.fem.decks.keywords import InpWriter, Terms, shell_directions
from hullproof.fem.decks.library import is_isotropic
from hullproof.fem.decks.text import equal_rows, number, step_loads
from hullproof.fem.errors import ModelWarning
from hullproof.fem.laminate import Laminate, Ply
from hullproof.fem.materials import Material
from hullproof.fem.model import Model
from hullproof.fem.sections import BeamSection

_IDLE = 1e-5  # the share of a stiffness or a mass that is left to the bar that should have none
_FIRM = 1e3  # times E, across a bar, so that its section keeps its shape
_RIGID_IN_SHEAR = 100.0  # times E A, for a section whose shear stiffness is infinite


class EquivalentBar(NamedTuple):
    """A rectangle about `centre` (y, z). `turn` is the angle from y towards z of its width, in radians."""

    centre: Array
    width: float
    height: float
    turn: float
    material: Material


def equivalent_bars(section: BeamSection) -> tuple[EquivalentBar, EquivalentBar]:
    """Two orthotropic rectangles on the same nodes that together have all the stiffness of a section.

    Where elements of different sections share a node, CalculiX keeps them in one plane, so their stiffnesses add and
    nothing warps. The first bar, on the centroid and the principal axes, has E A, both E I and the mass, and next to
    no shear modulus. The second, a square on the shear centre, has both G A, and the size at which
    G12 ∫ z² dA + G13 ∫ y² dA is G J.
    """
    axial, torsion, name = (
        section.axial_stiffness,
        section.torsional_stiffness,
        section.name or "beam",
    )
    along_y, along_z = (
        min(value, _RIGID_IN_SHEAR * axial)
        for value in (section.shear_stiffness_y, section.shear_stiffness_z)
    )
    height, width = (sqrt(12 * value / axial) for value in section.principal_stiffnesses)
    area, side = width * height, sqrt(12 * torsion / (along_y + along_z))
    modulus, density = axial / area, section.mass_per_length / area
    soft = _IDLE * min(torsion / height**2, along_y, along_z) / area
    fibres = Material(
        f"{name} bending", modulus, _FIRM * modulus, 0.0, soft, soft, _FIRM * modulus, density
    )
    g12, g13 = along_y / side**2, along_z / side**2
    idle_modulus, idle_density = (
        _IDLE * min(area / side**2, 1.0) * value for value in (modulus, density)
    )
    web = Material(f"{name} shear", idle_modulus, g12 + g13, 0.0, g12, g13, g12 + g13, idle_density)
    centroid, shear_centre, _ = section.centres
    return EquivalentBar(
        centroid, width, height, radians(section.principal_angle), fibres
    ), EquivalentBar(shear_centre, side, side, 0.0, web)


def calculix_text(deck: Deck) -> str:
    """The text of an .inp file for `ccx`. Each step prints the displacements of the model's nodes to the .dat file."""
    model, assembly, sheet = deck.model, Assembly(deck.model, survey=False), InpWriter(deck)
    edges, (quads, triangles, beams) = _middle_nodes(model)
    ids = np.concatenate([sheet.node_ids, sheet.node_ids.max() + 1 + np.arange(len(edges))])
    sheet.nodes(ids, np.concatenate([model.nodes, model.nodes[edges].mean(axis=1)]))
    # CalculiX 2.20 scrambles the beams' axes in a deck with COMPOSITE unless they come first, by place and by number.
    bars = np.arange(1, 2 * len(beams) + 1)
    sheet.element_ids = np.concatenate(
        [sheet.element_ids[: model.shell_count] + len(bars), bars[: len(beams)]]
    )
    if len(bars):
        sheet.card(
            "ELEMENT, TYPE=B32R",
            *np.column_stack([bars, np.tile(ids[beams[:, [0, 2, 1]]], (2, 1))]).tolist(),
        )
    sheet.elements({"S8R": ids[quads], "S6": ids[triangles]})
    for name, nodes in model.node_sets.items():
        sheet.node_set(name, ids[nodes])
    for name, members in model.element_sets.items():
        sheet.element_set(name, members)
    corners = sheet.node_set("MODEL_NODES", sheet.node_ids)
    _shell_sections(sheet)
    _beam_sections(sheet, assembly)
    sheet.equations(_equations(assembly, ids, edges))

    loads = [step_loads(deck, assembly, step) for step in deck.steps]
    pressed, everything = sheet.load_sets(loads)
    last = None
    for step, own in zip(deck.steps, loads, strict=True):
        sheet.comment(step.name)
        sheet.card("STEP")
        sheet.procedure(step)
        held = deck.supports(step)
        if last is None or not (
            np.array_equal(held, last[0]) and np.array_equal(own.prescribed, last[1])
        ):
            values = np.concatenate([own.prescribed, own.prescribed[edges].mean(axis=1)])
            sheet.boundary(
                ids, np.concatenate([held, held[edges].all(axis=1)]), values, fresh=last is not None
            )
        last = held, own.prescribed
        if step.procedure != "frequency":
            sheet.loads(own, pressed, everything)
        sheet.card(f"NODE PRINT, NSET={corners}", ["U"])
        sheet.card("NODE FILE", ["U"])
        sheet.card("EL FILE", ["S"])
        sheet.card("END STEP")
    return sheet.text()


def _middle_nodes(model: Model) -> tuple[Indices, list[Indices]]:
    """The (edges, 2) ends of each middle node, and each group's nodes followed by its middle nodes."""
    groups = (model.quads.nodes, model.triangles.nodes, model.beams.nodes)
    sides = [np.stack([nodes, np.roll(nodes, -1, axis=1)], axis=-1) for nodes in groups]
    sides[2] = sides[2][:, :1]
    pairs = np.sort(np.concatenate([side.reshape(-1, 2) for side in sides]), axis=1)
    keys, middles = np.unique(pairs[:, 0] * len(model.nodes) + pairs[:, 1], return_inverse=True)
    parts = np.split(len(model.nodes) + middles, np.cumsum([side.size // 2 for side in sides[:2]]))
    tables = [
        np.hstack([n, part.reshape(side.shape[:2])])
        for n, part, side in zip(groups, parts, sides, strict=True)
    ]
    return np.column_stack(np.divmod(keys, len(model.nodes))), tables


def _merged(laminate: Laminate) -> list[Ply]:
    """Equal plies that touch become one, since CalculiX integrates each by itself."""
    plies: list[Ply] = []
    for ply in laminate.plies:
        ply = replace(ply, angle=0.0) if is_isotropic(ply.material) else ply
        if plies and (plies[-1].material, plies[-1].angle) == (ply.material, ply.angle):
            ply = replace(ply, thickness=ply.thickness + plies.pop().thickness)
        plies.append(ply)
    return plies


def _shell_sections(sheet: InpWriter) -> None:
    """CalculiX knows a ply's angle only as an orientation, so shells with turned plies are grouped by their plane."""
    model = sheet.model
    directions, normals = shell_directions(model)
    stacks = [_merged(laminate) for laminate in model.laminates]
    directed = np.array(
        [not all(is_isotropic(ply.material) for ply in plies) for plies in stacks], dtype=bool
    )
    planes = normals.round(7) * directed[model.shell_sections, None]
    pointing = directions * directed[model.shell_sections, None]
    for count, rows in enumerate(equal_rows(model.shell_sections, pointing, planes), 1):
        index, normal = model.shell_sections[rows[0]], normals[rows[0]]
        across = unit(cross(normal, directions[rows[0]]))
        along, layers = cross(across, normal), list[list[float | str]]()
        for ply in stacks[index]:
            first = np.cos(radians(ply.angle)) * along + np.sin(radians(ply.angle)) * across
            axes = (
                []
                if is_isotropic(ply.material)
                else [sheet.orientation(first, cross(normal, first))]
            )
            layers.append([float(ply.thickness), "", sheet.material(ply.material), *axes])
        head = f"SHELL SECTION, ELSET={sheet.element_set(f'SHELLS_{count}', rows)}"
        if model.laminates[index].offset:
            head += f", OFFSET={number(-model.laminates[index].offset / model.laminates[index].thickness)}"
        if len(layers) > 1:
            sheet.card(f"{head}, COMPOSITE", *layers)
        else:
            thickness, _, material, *named = layers[0]
            sheet.card(
                f"{head}, MATERIAL={material}" + "".join(f", ORIENTATION={of}" for of in named),
                [thickness],
            )


def _beam_sections(sheet: InpWriter, assembly: Assembly) -> None:
    model, beams = sheet.model, sheet.model.beams
    if not len(beams):
        return
    along = unit(np.diff(model.nodes[beams.nodes], axis=1)[:, 0])
    offsets = beams.offsets.mean(axis=1)
    offsets = offsets - (offsets * along).sum(axis=1, keepdims=True) * along
    uneven = length(beams.offsets - offsets[:, None]).max(axis=1) > 1e-3 * assembly.beam_lengths
    if uneven.any():
        element = model.element_id(model.shell_count + uneven.argmax())
        message = f"CalculiX takes one offset square to a beam, so element {element} has the mean of its two."
        warnings.warn(message, ModelWarning, stacklevel=3)
    across = unit(cross(beams.orientation, along))
    axes = np.stack([across, cross(along, across)], axis=1)
    origins = np.einsum("eij,ej->ei", axes, offsets)
    bars = [equivalent_bars(section) for section in model.beam_sections]
    kinds = equal_rows(
        beams.section, along.round(7), across.round(7), (origins / model.size).round(10)
    )
    for count, rows in enumerate(kinds, 1):
        beam = rows[0]
        for layer, bar in enumerate(bars[beams.section[beam]]):
            turn: Array = np.array(
                [[np.cos(bar.turn), np.sin(bar.turn)], [-np.sin(bar.turn), np.cos(bar.turn)]]
            )
            first, shares = (
                (turn @ axes[beam])[0],
                -(turn @ (origins[beam] + bar.centre)) / (bar.width, bar.height),
            )
            members = sheet.numbered_set(
                f"{('BENDING', 'SHEAR')[layer]}_BARS_{count}", 1 + layer * len(beams) + rows
            )
            material, orientation = (
                sheet.material(bar.material),
                sheet.orientation(along[beam], first),
            )
            sheet.card(
                f"BEAM SECTION, ELSET={members}, MATERIAL={material}, ORIENTATION={orientation}, SECTION=RECT, "
                f"OFFSET1={number(shares[0])}, OFFSET2={number(shares[1])}",
                (bar.width, bar.height),
                first.tolist(),
            )


def _equations(assembly: Assembly, ids: Indices, edges: Indices) -> list[Terms]:
    """Links and constraints alike, and the middle nodes between the nodes that they tie."""
    if assembly.elimination is None:
        return []
    direct, equations = assembly.elimination.direct, list[Terms]()
    for row in np.flatnonzero(assembly.elimination.dependent).tolist():
        span = slice(direct.indptr[row], direct.indptr[row + 1])
        others = zip(direct.indices[span].tolist(), direct.data[span].tolist(), strict=True)
        equations.append(
            [
                (ids[row // 6], row % 6, 1.0),
                *((ids[at // 6], at % 6, -value) for at, value in others),
            ]
        )
    dependent = assembly.elimination.dependent
    involved = dependent | (np.bincount(direct.indices, minlength=len(dependent)) > 0)
    tied = involved.reshape(-1, 6)[edges].all(axis=1) & dependent.reshape(-1, 6)[edges].any(axis=1)
    for edge, dof in np.argwhere(tied).tolist():
        middle = ids[len(assembly.model.nodes) + edge]
        equations.append([(middle, dof, 1.0), *((end, dof, -0.5) for end in ids[edges[edge]])])
    return equations
