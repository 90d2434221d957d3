"""Nastran input for linear statics: a subcase for each step, and bulk data in the long format.

Shells are CQUAD4 and CTRIA3 with PCOMP, or with PSHELL for a plain plate. Beams are CBEAM, offset
to their shear centre; their y axis is that of `sections`, so I1 = ∫ y² dA and I2 = ∫ z² dA.
Tractions and line loads become consistent nodal loads.
"""

from collections.abc import Iterable
from itertools import count
from math import ceil

import numpy as np

from hullproof.fem.arrays import Array, Indices, Mask, cross, unit
from hullproof.fem.assembly import Assembly
from hullproof.fem.decks.deck import Deck
from hullproof.fem.decks.library import is_isotropic
from hullproof.fem.decks.text import (
    StepLoads,
    as_one_material,
    equal_rows,
    number,
    numbering,
    plain,
    runs,
    shell_directions,
    step_loads,
)
from hullproof.fem.errors import ModelError
from hullproof.fem.laminate import Laminate
from hullproof.fem.materials import Material
from hullproof.fem.model import Constraint, Model
from hullproof.fem.sections import BeamSection

Value = float | int | str

_LARGEST_ID = 99_999_999
_CONSTRAINT_SET = 1
_OUTPUT_REQUESTS = ("DISPLACEMENT", "SPCFORCES", "STRESS", "FORCE")

# The long format, in characters. Two of its lines stand for one of the short format.
_NAME_WIDTH = 8
_FIELD_WIDTH = 16
_FIELDS_PER_LINE = 4
_BLANK = ""

# Characters of a title or a label: as many as are looked at, and as many as are written.
_LONGEST_NAME = 200
_LONGEST_LABEL = 60


def nastran_text(deck: Deck) -> str:
    """Return the text of a .bdf file for SOL 101.

    Subcase n has the load set n. It has the support set n, or an earlier one that is the same.
    """
    if any(step.procedure != "static" for step in deck.steps):
        raise ModelError("Only static steps can be written for Nastran.")
    assembly = Assembly(deck.model, survey=False)
    bulk = _BulkData(deck.model)
    bulk.grids()
    bulk.shells()
    bulk.beams(assembly.beam_axes)
    bulk.springs()
    bulk.point_masses()
    bulk.ties()

    lines = ["$ Written by hullproof", "SOL 101", "CEND"]
    lines += [f"TITLE = {_safe_words(deck.title)}", "ECHO = NONE"]
    lines += [f"{request}(PLOT) = ALL" for request in _OUTPUT_REQUESTS]
    if deck.model.constraints:
        lines.append(f"MPC = {_CONSTRAINT_SET}")
    support_sets: dict[bytes, int] = {}
    spare_sets = count(len(deck.steps) + 1)
    for subcase, step in enumerate(deck.steps, 1):
        lines += [f"SUBCASE {subcase}", f"  LABEL = {_safe_words(step.name)}"]
        held = deck.supports(step)
        support_set = support_sets.setdefault(held.tobytes(), subcase)
        if support_set == subcase:
            bulk.supports(support_set, held)
        if held.any():
            lines.append(f"  SPC = {support_set}")
        loads = step_loads(deck, assembly, step)
        is_loaded = bulk.loads(subcase, loads, next(spare_sets), next(spare_sets))
        if is_loaded:
            lines.append(f"  LOAD = {subcase}")
    return "\n".join([*lines, "BEGIN BULK", *bulk.lines, "ENDDATA"]) + "\n"


def _safe_words(text: str) -> str:
    """Return a user's words with nothing that has a meaning in the case control.

    There a comma at the end continues a line, other marks have meanings of their own, and
    BEGIN BULK ends the section.
    """
    kept = "".join(
        letter if letter.isalnum() or letter in " ._-/+" else " "
        for letter in plain(text, _LONGEST_NAME)
    )
    words = " ".join(kept.split())[:_LONGEST_LABEL].strip() or "hullproof"
    return "_".join(words.split()) if "BEGIN" in words.upper() else words


def _components(chosen: Iterable[bool]) -> str:
    """Return the chosen degrees of freedom as digits, such as "123"."""
    return "".join(str(dof) for dof, is_chosen in enumerate(chosen, 1) if is_chosen)


def _blanks(how_many: int) -> list[str]:
    return [_BLANK] * how_many


def _short_enough(ids: Indices) -> Indices:
    """Return the ids if they leave room for as many more, and otherwise ids counted from 1."""
    if ids.max(initial=0) <= _LARGEST_ID // 2:
        return ids
    return np.arange(1, len(ids) + 1)


class _BulkData:
    """The `lines` of the bulk data as they are written, and the numbers that they have used."""

    def __init__(self, model: Model) -> None:
        self.lines: list[str] = []
        self._model = model
        node_ids, element_ids = numbering(model)
        self._node_ids = _short_enough(node_ids)
        self._element_ids = _short_enough(element_ids)
        self._spare_element_ids = count(int(self._element_ids.max(initial=0)) + 1)
        self._property_ids = count(1)
        self._material_ids = count(1)
        self._materials: dict[Material, int] = {}

    def card(self, name: str, *values: Value) -> None:
        """Write one entry, on an even number of lines."""
        texts = [
            number(value, _FIELD_WIDTH) if isinstance(value, float) else str(value)
            for value in values
        ]
        fields = [text.rjust(_FIELD_WIDTH) for text in texts]
        line_count = 2 * ceil(len(fields) / (2 * _FIELDS_PER_LINE))
        for line in range(line_count):
            head = f"{name}*" if line == 0 else "*"
            on_line = fields[line * _FIELDS_PER_LINE : (line + 1) * _FIELDS_PER_LINE]
            self.lines.append(head.ljust(_NAME_WIDTH) + "".join(on_line).rstrip())

    def comment(self, text: str) -> None:
        self.lines.append(f"$ {_safe_words(text)}")

    def grids(self) -> None:
        """Write the nodes."""
        for node, point in zip(self._node_ids.tolist(), self._model.nodes.tolist(), strict=True):
            self.card("GRID", node, _BLANK, *point)

    def shells(self) -> None:
        """Write the shells, with their properties, materials and material directions."""
        model = self._model
        property_ids = [self._shell_property(laminate) for laminate in model.laminates]
        properties = np.array(property_ids, int)[model.shell_sections]
        systems = self._material_systems()
        start = 0
        for name, shells in (("CQUAD4", model.quads), ("CTRIA3", model.triangles)):
            span = slice(start, start + len(shells))
            nodes = self._node_ids[shells.nodes]
            rows = np.column_stack(
                [self._element_ids[span], properties[span], nodes, systems[span]]
            )
            for row in rows.tolist():
                self.card(name, *row)
            start = span.stop

    def beams(self, axes: Array) -> None:
        """Write the beams, whose local `axes` are (beams, 3, 3), with their properties."""
        model = self._model
        beams = model.beams
        property_ids = [self._beam_property(section) for section in model.beam_sections]
        if not len(beams):
            return
        centres = np.array([section.centres for section in model.beam_sections])
        shear_centres = centres[beams.section, 1]
        offsets = beams.offsets + np.einsum("ei,eij->ej", shear_centres, axes[:, 1:])[:, None]
        ids = np.column_stack(
            [
                self._element_ids[model.shell_count :],
                np.array(property_ids)[beams.section],
                self._node_ids[beams.nodes],
            ]
        )
        for head, y_axis, releases, both_offsets in zip(
            ids.tolist(),
            axes[:, 1].tolist(),
            beams.releases.tolist(),
            offsets.reshape(-1, 6).tolist(),
            strict=True,
        ):
            self.card("CBEAM", *head, *y_axis, _BLANK, *map(_components, releases), *both_offsets)

    def springs(self) -> None:
        """Write each spring as a bush in the basic coordinate system."""
        springs = self._model.springs
        node_ids = self._node_ids.tolist()
        for (first, second), stiffness in zip(
            springs.nodes.tolist(), springs.stiffness.tolist(), strict=True
        ):
            property_id = next(self._property_ids)
            ends = (node_ids[first], node_ids[second] if second >= 0 else _BLANK)
            self.card("PBUSH", property_id, "K", *stiffness)
            self.card("CBUSH", next(self._spare_element_ids), property_id, *ends, *_blanks(3), 0)

    def point_masses(self) -> None:
        """Write the masses at nodes."""
        masses = self._model.point_masses
        for node in np.flatnonzero(masses):
            element = next(self._spare_element_ids)
            self.card("CONM2", element, int(self._node_ids[node]), _BLANK, float(masses[node]))

    def ties(self) -> None:
        """Write the rigid links and the constraints."""
        for leader, follower in self._node_ids[self._model.rigid_links].tolist():
            self.card("RBE2", next(self._spare_element_ids), leader, "123456", follower)
        for constraint in self._model.constraints:
            self._constraint(constraint)

    def supports(self, support_set: int, held: Mask) -> None:
        """Write a support set, with one entry for all the nodes that are held alike."""
        for nodes in equal_rows(held):
            if held[nodes[0]].any():
                components = _components(held[nodes[0]])
                self.card("SPC1", support_set, components, *self._node_ids[nodes].tolist())

    def loads(self, load_set: int, loads: StepLoads, direct_set: int, gravity_set: int) -> bool:
        """Write a load set, and return whether it holds anything.

        Gravity cannot share a set with other loads. Where it acts, the load set combines the two
        spare ones.
        """
        start = len(self.lines)
        has_gravity = loads.gravity.any()
        if not has_gravity:
            direct_set = load_set
        self._nodal_loads("FORCE", direct_set, loads.nodal[:, :3])
        self._nodal_loads("MOMENT", direct_set, loads.nodal[:, 3:])
        self._pressures(direct_set, loads.pressure)
        if has_gravity:
            parts = [1.0, gravity_set]
            if len(self.lines) > start:
                parts += [1.0, direct_set]
            self.card("GRAV", gravity_set, _BLANK, 1.0, *loads.gravity.tolist())
            self.card("LOAD", load_set, 1.0, *parts)
        for node, dof in np.argwhere(loads.prescribed).tolist():
            value = float(loads.prescribed[node, dof])
            self.card("SPCD", load_set, int(self._node_ids[node]), dof + 1, value)
        return len(self.lines) > start

    def _material(self, material: Material) -> int:
        """Return a material's id. The material is written when it is first asked for."""
        if material in self._materials:
            return self._materials[material]
        material_id = next(self._material_ids)
        self._materials[material] = material_id
        self.comment(material.name)
        e1 = float(material.modulus_1)
        e2 = float(material.modulus_2)
        poisson = float(material.poisson_12)
        density = float(material.density)
        if is_isotropic(material):
            self.card("MAT1", material_id, e1, _BLANK, poisson, density)
        else:
            shears = material.shear_modulus_12, material.shear_modulus_13, material.shear_modulus_23
            self.card("MAT8", material_id, e1, e2, poisson, *map(float, shears), density)
        return material_id

    def _shell_property(self, laminate: Laminate) -> int:
        """Write a laminate as PSHELL or PCOMP, and return its id."""
        property_id = next(self._property_ids)
        plies = laminate.plies
        if len(plies) == 1 and not laminate.offset and is_isotropic(plies[0].material):
            # One material serves for the membrane, for bending and for transverse shear.
            material = self._material(plies[0].material)
            thickness = laminate.thickness
            self.card("PSHELL", property_id, material, thickness, material, _BLANK, material)
            return property_id
        fields: list[Value] = []
        for ply in plies:
            fields += [self._material(ply.material), float(ply.thickness), float(ply.angle), "YES"]
        bottom = float(laminate.interfaces[0])
        self.card("PCOMP", property_id, bottom, *_blanks(6), *fields)
        return property_id

    def _material_systems(self) -> Indices:
        """Write a coordinate system for each material direction, and return (shells,) their ids.

        An element's material direction is the x axis of its system, projected onto it.
        """
        directions, normals = shell_directions(self._model)
        systems = np.zeros(self._model.shell_count, dtype=int)
        for system, shells in enumerate(equal_rows(directions), 1):
            systems[shells] = system
            x_axis = unit(directions[shells[0]])
            z_axis = unit(cross(x_axis, cross(normals[shells[0]], x_axis)))
            self.card("CORD2R", system, _BLANK, 0.0, 0.0, 0.0, *z_axis.tolist(), *x_axis.tolist())
        return systems

    def _beam_property(self, section: BeamSection) -> int:
        """Write a section as PBEAM with a material of its own, and return its id."""
        property_id = next(self._property_ids)
        material_id = next(self._material_ids)
        uniform = as_one_material(section)
        self.comment(section.name)
        self.card(
            "MAT1", material_id, uniform.modulus, uniform.shear_modulus, _BLANK, uniform.density
        )

        inertias = (uniform.inertia_z, uniform.inertia_y, uniform.inertia_yz)
        constants = (uniform.area, *inertias, uniform.torsion_constant)
        added_mass = 0.0
        stress_points = [0.0] * 8
        # A shear factor of zero means rigid in shear.
        shear_factors = [
            float(stiffness / (uniform.shear_modulus * uniform.area)) if stiffness < np.inf else 0.0
            for stiffness in (section.shear_stiffness_y, section.shear_stiffness_z)
        ]
        centroid, shear_centre, _ = section.centres
        neutral_axis = (centroid - shear_centre).tolist()
        # The four lines of the short format.
        fields: list[Value] = [property_id, material_id, *constants, added_mass]
        fields += stress_points
        fields += [*shear_factors, *_blanks(6)]
        fields += [*_blanks(4), *neutral_axis, *neutral_axis]
        self.card("PBEAM", *fields)
        return property_id

    def _constraint(self, constraint: Constraint) -> None:
        """Write an MPC, which has two terms on each line of the short format."""
        fields: list[Value] = [_CONSTRAINT_SET]
        for index, (node, dof, coefficient) in enumerate(constraint.terms):
            starts_a_line = index > 0 and index % 2 == 0
            if starts_a_line:
                fields += _blanks(2)
            fields += [int(self._node_ids[node]), dof + 1, coefficient]
        self.card("MPC", *fields)

    def _nodal_loads(self, name: str, load_set: int, vectors: Array) -> None:
        """Write FORCE or MOMENT for each of `vectors` (nodes, 3) that is not zero."""
        loaded = np.flatnonzero(vectors.any(axis=1))
        node_ids = self._node_ids[loaded].tolist()
        for node, vector in zip(node_ids, vectors[loaded].tolist(), strict=True):
            self.card(name, load_set, node, _BLANK, 1.0, *vector)

    def _pressures(self, load_set: int, pressures: Array) -> None:
        """Write PLOAD4 for each run of shells with consecutive ids and one pressure."""
        pressed = np.flatnonzero(pressures)
        ids = self._element_ids[pressed]
        values = pressures[pressed]
        firsts, lasts = runs(len(ids), (np.diff(ids) == 1) & (np.diff(values) == 0))
        for first, last, value in zip(
            ids[firsts].tolist(), ids[lasts].tolist(), values[firsts].tolist(), strict=True
        ):
            if last > first:
                self.card("PLOAD4", load_set, first, value, *_blanks(3), "THRU", last)
            else:
                self.card("PLOAD4", load_set, first, value)
