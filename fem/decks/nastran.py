"""Nastran input for linear statics: one subcase for each step, and bulk data in fields of 16 characters.

Shells are CQUAD4 and CTRIA3 with PCOMP, or with PSHELL for a plain plate. Beams are CBEAM, offset to their shear
centre; their y axis is that of `sections`, so I1 = ∫ y² dA and I2 = ∫ z² dA. Tractions and line loads become
consistent nodal loads.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import count

import numpy as np

from hullproof.fem.arrays import Array, Indices, cross, unit
from hullproof.fem.assembly import Assembly
from hullproof.fem.decks.deck import Deck
from hullproof.fem.decks.keywords import shell_directions
from hullproof.fem.decks.library import is_isotropic
from hullproof.fem.decks.text import (
    StepLoads,
    equal_rows,
    number,
    numbering,
    plain,
    reference_moduli,
    step_loads,
)
from hullproof.fem.errors import ModelError
from hullproof.fem.materials import Material
from hullproof.fem.model import Model

_LARGEST_ID = 99_999_999

Value = float | int | str


def nastran_text(deck: Deck) -> str:
    """The text of a .bdf file for SOL 101. Subcase n has the load set n and the support set n, or an earlier one."""
    if any(step.procedure != "static" for step in deck.steps):
        raise ModelError("Only static steps can be written for Nastran.")
    assembly, bulk = Assembly(deck.model, survey=False), _Bulk(deck.model)
    bulk.grids()
    bulk.shells()
    bulk.beams(assembly.beam_axes)
    bulk.connectors()
    lines = [
        "$ Written by hullproof",
        "SOL 101",
        "CEND",
        f"TITLE = {_words(deck.title)}",
        "ECHO = NONE",
    ]
    lines += [
        f"{request}(PLOT) = ALL" for request in ("DISPLACEMENT", "SPCFORCES", "STRESS", "FORCE")
    ]
    lines += ["MPC = 1"] * bool(deck.model.constraints)
    support_sets: dict[bytes, int] = {}
    spare = count(len(deck.steps) + 1)
    for case, step in enumerate(deck.steps, 1):
        held = deck.supports(step)
        supports = support_sets.setdefault(held.tobytes(), case)
        if supports == case:
            bulk.supports(case, held)
        lines += [
            f"SUBCASE {case}",
            f"  LABEL = {_words(step.name)}",
            *[f"  SPC = {supports}"] * bool(held.any()),
        ]
        lines += [f"  LOAD = {case}"] * bulk.loads(
            case, step_loads(deck, assembly, step), next(spare), next(spare)
        )
    return "\n".join([*lines, "BEGIN BULK", *bulk.lines, "ENDDATA"]) + "\n"


def _words(text: str) -> str:
    """In the case control a comma at the end continues a line, and other marks have meanings of their own."""
    kept = "".join(c if c.isalnum() or c in " ._-/+" else " " for c in plain(text, 200))
    words = " ".join(kept.split())[:60].strip() or "hullproof"
    return "_".join(words.split()) if "BEGIN" in words.upper() else words


def _components(mask: Iterable[bool]) -> str:
    return "".join(str(dof) for dof, chosen in enumerate(mask, 1) if chosen)


class _Bulk:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.lines: list[str] = []
        self.nodes, self.elements = (
            ids if ids.max(initial=0) <= _LARGEST_ID // 2 else np.arange(1, len(ids) + 1)
            for ids in numbering(model)
        )
        self._spare_elements = count(int(self.elements.max(initial=0)) + 1)
        self._properties, self._material_ids = count(1), count(1)
        self._materials: dict[Material, int] = {}

    def card(self, name: str, *values: Value) -> None:
        """Four fields to a line, and lines in pairs, which stand for one line of the short form."""
        fields = [
            (number(value, 16) if isinstance(value, float) else str(value)).rjust(16)
            for value in values
        ]
        for start in range(0, len(fields) + -len(fields) % 8, 4):
            self.lines.append(
                ("*" if start else f"{name}*").ljust(8)
                + "".join(fields[start : start + 4]).rstrip()
            )

    def comment(self, text: str) -> None:
        self.lines.append(f"$ {_words(text)}")

    def grids(self) -> None:
        for node, point in zip(self.nodes.tolist(), self.model.nodes.tolist(), strict=True):
            self.card("GRID", node, "", *point)

    def material(self, material: Material) -> int:
        if material not in self._materials:
            own = self._materials[material] = next(self._material_ids)
            self.comment(material.name)
            e1, nu, density = (
                float(material.modulus_1),
                float(material.poisson_12),
                float(material.density),
            )
            if is_isotropic(material):
                self.card("MAT1", own, e1, "", nu, density)
            else:
                shears = (
                    material.shear_modulus_12,
                    material.shear_modulus_13,
                    material.shear_modulus_23,
                )
                self.card(
                    "MAT8", own, e1, float(material.modulus_2), nu, *map(float, shears), density
                )
        return self._materials[material]

    def shells(self) -> None:
        model, properties = self.model, []
        for laminate in model.laminates:
            properties.append(next(self._properties))
            materials = [self.material(ply.material) for ply in laminate.plies]
            if (
                len(materials) == 1
                and not laminate.offset
                and is_isotropic(laminate.plies[0].material)
            ):
                self.card(
                    "PSHELL",
                    properties[-1],
                    materials[0],
                    laminate.thickness,
                    materials[0],
                    "",
                    materials[0],
                )
                continue
            plies = [
                (m, float(p.thickness), float(p.angle), "YES")
                for m, p in zip(materials, laminate.plies, strict=True)
            ]
            bottom = float(laminate.interfaces[0])
            self.card(
                "PCOMP",
                properties[-1],
                bottom,
                *[""] * 6,
                *(value for ply in plies for value in ply),
            )

        # An element's material direction is the x axis of a coordinate system, projected onto it.
        directions, normals = shell_directions(model)
        systems = np.zeros(model.shell_count, dtype=int)
        for system, rows in enumerate(equal_rows(directions), 1):
            systems[rows], first = system, unit(directions[rows[0]])
            third = unit(cross(first, cross(normals[rows[0]], first)))
            self.card("CORD2R", system, "", 0.0, 0.0, 0.0, *third.tolist(), *first.tolist())
        heads = np.column_stack(
            [self.elements[: model.shell_count], np.array(properties, int)[model.shell_sections]]
        )
        start = 0
        for name, shells in (("CQUAD4", model.quads), ("CTRIA3", model.triangles)):
            span = slice(start, start := start + len(shells))
            for row in np.column_stack(
                [heads[span], self.nodes[shells.nodes], systems[span]]
            ).tolist():
                self.card(name, *row)

    def beams(self, axes: Array) -> None:
        model, beams, properties = self.model, self.model.beams, []
        for section in model.beam_sections:
            properties.append(next(self._properties))
            material, (modulus, shear_modulus) = (
                next(self._material_ids),
                map(float, reference_moduli(section)),
            )
            area = section.axial_stiffness / modulus
            bending = (
                section.bending_stiffness_z,
                section.bending_stiffness_y,
                section.bending_stiffness_yz,
            )
            constants = (
                area,
                *(value / modulus for value in bending),
                section.torsional_stiffness / shear_modulus,
            )
            shears = (
                section.shear_stiffness_y,
                section.shear_stiffness_z,
            )  # a factor of zero means rigid in shear
            factors = [
                float(value / (shear_modulus * area)) if value < np.inf else 0.0 for value in shears
            ]
            neutral = (section.centres[0] - section.centres[1]).tolist()
            self.comment(section.name)
            self.card(
                "MAT1", material, modulus, shear_modulus, "", float(section.mass_per_length / area)
            )
            first = (properties[-1], material, *map(float, constants), 0.0)
            self.card(
                "PBEAM", *first, *[0.0] * 8, *factors, *[""] * 6, *[""] * 4, *neutral, *neutral
            )
        if not len(beams):
            return
        centres = np.array([section.centres[1] for section in model.beam_sections])[beams.section]
        offsets = beams.offsets + np.einsum("ei,eij->ej", centres, axes[:, 1:])[:, None]
        heads = np.column_stack(
            [
                self.elements[model.shell_count :],
                np.array(properties)[beams.section],
                self.nodes[beams.nodes],
            ]
        )
        columns = (heads, axes[:, 1], beams.releases, offsets.reshape(-1, 6))
        for head, across, releases, arms in zip(
            *(column.tolist() for column in columns), strict=True
        ):
            self.card("CBEAM", *head, *across, "", *map(_components, releases), *arms)

    def connectors(self) -> None:
        model, nodes = self.model, self.nodes.tolist()
        for ends, stiffness in zip(
            model.springs.nodes.tolist(), model.springs.stiffness.tolist(), strict=True
        ):
            own, other = next(self._properties), nodes[ends[1]] if ends[1] >= 0 else ""
            self.card("PBUSH", own, "K", *stiffness)
            self.card(
                "CBUSH", next(self._spare_elements), own, nodes[ends[0]], other, "", "", "", 0
            )
        for node in np.flatnonzero(model.point_masses).tolist():
            self.card(
                "CONM2",
                next(self._spare_elements),
                nodes[node],
                "",
                float(model.point_masses[node]),
            )
        for leader, follower in model.rigid_links.tolist():
            self.card("RBE2", next(self._spare_elements), nodes[leader], "123456", nodes[follower])
        for constraint in model.constraints:
            fields: list[Value] = [1]
            for index, (node, dof, value) in enumerate(constraint.terms):
                fields += [*["", ""] * (index > 0 and index % 2 == 0), nodes[node], dof + 1, value]
            self.card("MPC", *fields)

    def supports(self, own: int, held: np.ndarray) -> None:
        for rows in equal_rows(held):
            if held[rows[0]].any():
                self.card("SPC1", own, _components(held[rows[0]]), *self.nodes[rows].tolist())

    def loads(self, own: int, loads: StepLoads, direct: int, weight: int) -> bool:
        """Write the load set `own`, and say whether it holds anything. Gravity needs the two spare numbers."""
        start = len(self.lines)
        direct = direct if loads.gravity.any() else own
        for name, vectors in (("FORCE", loads.nodal[:, :3]), ("MOMENT", loads.nodal[:, 3:])):
            loaded: Indices = np.flatnonzero(vectors.any(axis=1))
            for node, vector in zip(
                self.nodes[loaded].tolist(), vectors[loaded].tolist(), strict=True
            ):
                self.card(name, direct, node, "", 1.0, *vector)
        pressed = np.flatnonzero(loads.pressure)
        ids, values = self.elements[pressed], loads.pressure[pressed]
        joins = (np.diff(ids) == 1) & (np.diff(values) == 0)
        firsts, lasts = (
            np.flatnonzero(~np.insert(joins, at, False)[: len(ids)]) for at in (0, len(joins))
        )
        for first, last, value in zip(
            ids[firsts].tolist(), ids[lasts].tolist(), values[firsts].tolist(), strict=True
        ):
            self.card(
                "PLOAD4",
                direct,
                first,
                value,
                *(["", "", "", "THRU", last] if last > first else []),
            )
        if loads.gravity.any():
            others = [1.0, direct] if len(self.lines) > start else []
            self.card("GRAV", weight, "", 1.0, *loads.gravity.tolist())
            self.card("LOAD", own, 1.0, 1.0, weight, *others)
        for node, dof in np.argwhere(loads.prescribed).tolist():
            self.card(
                "SPCD", own, int(self.nodes[node]), dof + 1, float(loads.prescribed[node, dof])
            )
        return len(self.lines) > start
