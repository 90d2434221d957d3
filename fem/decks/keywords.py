"""The cards that the Abaqus and the CalculiX writers have in common.

Users' names reach a deck only as labels of letters, digits and underscores, or inside a comment of one line.
Every step states all its loads with OP=NEW, so it means the same in any solver and with its neighbours deleted.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from hullproof.fem.arrays import Array, Indices, Mask, cross, unit
from hullproof.fem.decks.deck import Deck, Step
from hullproof.fem.decks.library import is_isotropic
from hullproof.fem.decks.shell_sections import default_directions, shell_normals
from hullproof.fem.decks.text import Labels, StepLoads, equal_rows, number, numbering, plain
from hullproof.fem.errors import ModelError
from hullproof.fem.materials import Material
from hullproof.fem.model import Model

Terms = Sequence[tuple[int, int, float]]  # node id, DOF from 0, coefficient


class InpWriter:
    """The lines of a deck as they are written, and the names that it has used."""

    def __init__(self, deck: Deck) -> None:
        model = self.model = deck.model
        _refuse_unwritable(model)
        self.node_ids, self.element_ids = numbering(model)
        self.lines = ["*HEADING", plain(deck.title, 80).lstrip("* ") or "hullproof"]
        self.label = Labels()
        self._node_labels, self._element_labels = Labels(), Labels()
        self._materials: dict[Material, str] = {}
        self._orientations: dict[tuple[float, ...], str] = {}

    def text(self) -> str:
        return "\n".join(self.lines) + "\n"

    def comment(self, text: str) -> None:
        self.lines.append(f"** {plain(text, 120)}")

    def card(self, keyword: str, *rows: Iterable[float | int | str]) -> None:
        self.lines.append(f"*{keyword}")
        self.data(rows)

    def data(self, rows: Iterable[Iterable[float | int | str]]) -> None:
        self.lines += [
            ", ".join(number(v) if isinstance(v, float) else str(v) for v in row) for row in rows
        ]

    def nodes(self, ids: Indices, coordinates: Array) -> None:
        self.card("NODE")
        self.data(
            (node, *point) for node, point in zip(ids.tolist(), coordinates.tolist(), strict=True)
        )

    def elements(self, tables: dict[str, Indices]) -> None:
        """`tables` gives the node ids of the quads, the triangles and the beams under the names of their types."""
        start = 0
        for kind, table in tables.items():
            if len(table):
                self.card(f"ELEMENT, TYPE={kind}")
                self.data(
                    np.column_stack([self.element_ids[start : start + len(table)], table]).tolist()
                )
            start += len(table)

    def node_set(self, name: str, ids: Indices) -> str:
        return self._set("NSET", self._node_labels(name), ids)

    def element_set(self, name: str, members: Indices) -> str:
        return self.numbered_set(name, self.element_ids[members])

    def numbered_set(self, name: str, ids: Indices) -> str:
        return self._set("ELSET", self._element_labels(name), ids)

    def _set(self, keyword: str, label: str, ids: Indices) -> str:
        self.card(f"{keyword}, {keyword}={label}")
        values = np.unique(ids).tolist()
        self.data(values[start : start + 10] for start in range(0, len(values), 10))
        return label

    def material(self, material: Material) -> str:
        """A material's label; it is defined when first asked for."""
        if material in self._materials:
            return self._materials[material]
        label = self._materials[material] = self.label(material.name)
        self.comment(material.name)
        self.card(f"MATERIAL, NAME={label}")
        e1, e2, nu = (
            float(material.modulus_1),
            float(material.modulus_2),
            float(material.poisson_12),
        )
        if is_isotropic(material):
            self.card("ELASTIC", (e1, nu))
        else:  # plane stress does not feel E3, nu13 or nu23; zeros keep a solid stable for any E3
            shears = (material.shear_modulus_12, material.shear_modulus_13)
            first = (e1, e2, material.modulus_3 or e2, nu, 0.0, 0.0, *shears)
            self.card(
                "ELASTIC, TYPE=ENGINEERING CONSTANTS",
                map(float, first),
                [float(material.shear_modulus_23)],
            )
        if material.density:
            self.card("DENSITY", [float(material.density)])
        return label

    def orientation(self, first: Array, second: Array) -> str:
        """The label of the system with this first axis and this vector in its 1-2 plane."""
        key = (*(first + 0.0).tolist(), *(second + 0.0).tolist())
        if key not in self._orientations:
            self._orientations[key] = self.label(f"AXES_{len(self._orientations) + 1}")
            self.card(f"ORIENTATION, NAME={self._orientations[key]}", key, (3, 0.0))
        return self._orientations[key]

    def equations(self, equations: Sequence[Terms]) -> None:
        if equations:
            self.card("EQUATION")
        for terms in equations:
            self.data(
                [[len(terms)], *((int(node), dof + 1, float(value)) for node, dof, value in terms)]
            )

    def load_sets(self, loads: Sequence[StepLoads]) -> tuple[list[tuple[str, int]], str]:
        """Sets of shells that have equal pressures in every step, each with one member; and the set of all elements."""
        pressures = np.reshape(
            [of.pressure for of in loads], (len(loads), self.model.shell_count)
        ).T
        groups = (
            [rows for rows in equal_rows(pressures) if pressures[rows[0]].any()] if loads else []
        )
        names = [
            self.element_set(f"PRESSED_{count}", rows)
            if len(rows) > 1
            else str(self.element_ids[rows[0]])
            for count, rows in enumerate(groups, 1)
        ]
        everything = self.element_set("ALL_ELEMENTS", np.arange(len(self.element_ids)))
        return [(name, int(rows[0])) for name, rows in zip(names, groups, strict=True)], everything

    def procedure(self, step: Step) -> None:
        if step.procedure == "static":
            self.card("STATIC")
        elif step.procedure == "buckle":
            self.card("BUCKLE", [step.count])
        else:
            lowest, highest = map(float, step.band)
            self.card(
                "FREQUENCY",
                [
                    step.count,
                    *[lowest] * (step.band != (0, np.inf)),
                    *[highest] * (highest < np.inf),
                ],
            )

    def boundary(self, ids: Indices, held: Mask, prescribed: Array, *, fresh: bool) -> None:
        self.card("BOUNDARY, OP=NEW" if fresh else "BOUNDARY")
        nodes, dofs = np.nonzero(held)
        values = prescribed[nodes, dofs]
        joins = (np.diff(nodes) == 0) & (np.diff(dofs) == 1) & (np.diff(values) == 0)
        first, last = (
            np.flatnonzero(~np.insert(joins, at, False)[: len(nodes)]) for at in (0, len(joins))
        )
        runs = (ids[nodes[first]], dofs[first] + 1, dofs[last] + 1, values[first])
        self.data(
            run if run[3] else run[:3]
            for run in zip(*(column.tolist() for column in runs), strict=True)
        )

    def loads(self, loads: StepLoads, pressed: Sequence[tuple[str, int]], everything: str) -> None:
        self.card("CLOAD, OP=NEW")
        nodes, dofs = np.nonzero(loads.nodal)
        columns = (self.node_ids[nodes], dofs + 1, loads.nodal[nodes, dofs])
        self.data(zip(*(column.tolist() for column in columns), strict=True))
        self.card("DLOAD, OP=NEW")
        self.data(
            (name, "P", loads.pressure[member])
            for name, member in pressed
            if loads.pressure[member]
        )
        beams, axes = np.nonzero(loads.uniform_lines)
        ids = self.element_ids[self.model.shell_count + beams]
        self.data(
            zip(
                ids,
                (f"P{'XYZ'[axis]}" for axis in axes),
                loads.uniform_lines[beams, axes],
                strict=True,
            )
        )
        if loads.gravity.any():
            self.data(
                [
                    (
                        everything,
                        "GRAV",
                        float(np.linalg.norm(loads.gravity)),
                        *unit(loads.gravity).tolist(),
                    )
                ]
            )


def shell_directions(model: Model) -> tuple[Array, Array]:
    """(shells, 3) each shell's material direction as it was given or as it defaults, and its normal."""
    normals = shell_normals(model.nodes, model.shell_corners)
    directions = default_directions(normals)
    for shells, start in ((model.quads, 0), (model.triangles, len(model.quads))):
        if shells.direction is not None:
            directions[start : start + len(shells)] = shells.direction
    return directions, normals


def square_to(direction: Array, normal: Array) -> Array:
    """A second axis for a system whose first is `direction`, such that its third leans towards `normal`."""
    return unit(cross(normal, direction))


def _refuse_unwritable(model: Model) -> None:
    lacking = {
        "springs": len(model.springs),
        "point masses": model.point_masses.any(),
        "beams with end releases": model.beams.releases.any(),
    }
    for what, present in lacking.items():
        if present:
            raise ModelError(
                f"The model has {what}, which can be written for Nastran, but not as an .inp deck."
            )
