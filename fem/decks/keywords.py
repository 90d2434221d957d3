"""The cards that the Abaqus and the CalculiX writers have in common.

Users' names reach a deck only as labels of letters, digits and underscores, or inside a comment of
one line. Every step states all its loads with OP=NEW, so it means the same in any solver and with
its neighbours deleted.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from hullproof.fem.arrays import Array, Indices, Mask, unit
from hullproof.fem.decks.deck import Deck, Step
from hullproof.fem.decks.library import is_isotropic
from hullproof.fem.decks.text import Labels, StepLoads, equal_rows, number, numbering, plain, runs
from hullproof.fem.errors import ModelError
from hullproof.fem.laminate import Laminate
from hullproof.fem.materials import Material
from hullproof.fem.model import Model

Terms = Sequence[tuple[int, int, float]]  # node id, DOF from 0, coefficient
DataFields = Iterable[float | int | str]

_LONGEST_TITLE = 80  # characters
_LONGEST_COMMENT = 120
_IDS_PER_LINE = 10


class LoadSets(NamedTuple):
    """The sets that distributed loads act on.

    Attributes:
        pressed: for each set of shells that have equal pressures in every step, one member's
            index, by the set's label. A lone shell has its id in place of a label.
        everything: the label of the set of all elements.
    """

    pressed: dict[str, int]
    everything: str


class InpWriter:
    """The lines of an .inp file as they are written, and the names that it has used.

    Attributes:
        node_ids, element_ids: the numbers that the model's nodes and elements have in the file.
        label: hands out the names of materials, orientations and steps.
    """

    def __init__(self, deck: Deck) -> None:
        _refuse_unwritable(deck.model)
        self.model = deck.model
        self.node_ids, self.element_ids = numbering(deck.model)
        self.label = Labels()
        title = plain(deck.title, _LONGEST_TITLE).lstrip("* ") or "hullproof"
        self._lines = ["*HEADING", title]
        self._node_labels = Labels()
        self._element_labels = Labels()
        self._materials: dict[Material, str] = {}
        self._orientations: dict[tuple[float, ...], str] = {}

    def text(self) -> str:
        """Return all that has been written."""
        return "\n".join(self._lines) + "\n"

    def comment(self, text: str) -> None:
        """Write a comment of one line."""
        self._lines.append(f"** {plain(text, _LONGEST_COMMENT)}")

    def card(self, keyword: str, *rows: DataFields) -> None:
        """Write a keyword line, given without its star, and its data lines."""
        self._lines.append(f"*{keyword}")
        self.data(rows)

    def data(self, rows: Iterable[DataFields]) -> None:
        """Write data lines. A float always gets a decimal point, and an int never."""
        for row in rows:
            fields = [number(value) if isinstance(value, float) else str(value) for value in row]
            self._lines.append(", ".join(fields))

    def nodes(self, ids: Indices, coordinates: Array) -> None:
        """Write *NODE."""
        self.card("NODE")
        self._columns(ids, *coordinates.T)

    def elements(self, tables: dict[str, Indices]) -> None:
        """Write *ELEMENT, from the node ids of the quads, triangles and beams by their type."""
        start = 0
        for kind, table in tables.items():
            if len(table):
                self.card(f"ELEMENT, TYPE={kind}")
                self._columns(self.element_ids[start : start + len(table)], *table.T)
            start += len(table)

    def model_sets(self) -> None:
        """Write the model's own sets of nodes and of elements."""
        for name, nodes in self.model.node_sets.items():
            self.node_set(name, self.node_ids[nodes])
        for name, members in self.model.element_sets.items():
            self.element_set(name, members)

    def node_set(self, name: str, ids: Indices) -> str:
        """Write a set of nodes, given by their ids, and return its label."""
        return self._set("NSET", self._node_labels(name), ids)

    def element_set(self, name: str, members: Indices) -> str:
        """Write a set of elements, given by their indices, and return its label."""
        return self.numbered_set(name, self.element_ids[members])

    def numbered_set(self, name: str, ids: Indices) -> str:
        """Write a set of elements, given by their ids, and return its label."""
        return self._set("ELSET", self._element_labels(name), ids)

    def material(self, material: Material) -> str:
        """Return a material's label. The material is written when it is first asked for."""
        if material not in self._materials:
            self._materials[material] = self.label(material.name)
            self.comment(material.name)
            self.card(f"MATERIAL, NAME={self._materials[material]}")
            self._elastic(material)
            if material.density:
                self.card("DENSITY", [float(material.density)])
        return self._materials[material]

    def orientation(self, first: Array, second: Array) -> str:
        """Return the label of the system with this first axis and this vector in its 1-2 plane."""
        points = (*(first + 0.0).tolist(), *(second + 0.0).tolist())
        if points not in self._orientations:
            self._orientations[points] = self.label(f"AXES_{len(self._orientations) + 1}")
            no_turn = (3, 0.0)
            self.card(f"ORIENTATION, NAME={self._orientations[points]}", points, no_turn)
        return self._orientations[points]

    def equations(self, equations: Sequence[Terms]) -> None:
        """Write *EQUATION, if there are any."""
        if equations:
            self.card("EQUATION")
        for terms in equations:
            self.data([[len(terms)]])
            self.data((int(node), dof + 1, float(value)) for node, dof, value in terms)

    def load_sets(self, steps: Sequence[StepLoads]) -> LoadSets:
        """Write the sets that the distributed loads of these steps need, and return them."""
        pressed = {}
        if steps:
            pressures = np.column_stack([loads.pressure for loads in steps])
            groups = [rows for rows in equal_rows(pressures) if pressures[rows[0]].any()]
            for count, rows in enumerate(groups, 1):
                if len(rows) > 1:
                    label = self.element_set(f"PRESSED_{count}", rows)
                else:
                    label = str(self.element_ids[rows[0]])
                pressed[label] = int(rows[0])
        return LoadSets(pressed, self.element_set("ALL_ELEMENTS", np.arange(len(self.element_ids))))

    def procedure(self, step: Step) -> None:
        """Write *STATIC, *BUCKLE or *FREQUENCY."""
        if step.procedure == "static":
            self.card("STATIC")
        elif step.procedure == "buckle":
            self.card("BUCKLE", [step.count])
        else:
            lowest, highest = map(float, step.band)
            fields: list[int | float] = [step.count]
            if step.band != (0, np.inf):
                fields.append(lowest)
            if highest < np.inf:
                fields.append(highest)
            self.card("FREQUENCY", fields)

    def boundary(self, ids: Indices, held: Mask, prescribed: Array, *, fresh: bool) -> None:
        """Write *BOUNDARY, with one line for each run of a node's DOFs that have one value."""
        self.card("BOUNDARY, OP=NEW" if fresh else "BOUNDARY")
        nodes, dofs = np.nonzero(held)
        values = prescribed[nodes, dofs]
        continues = (np.diff(nodes) == 0) & (np.diff(dofs) == 1) & (np.diff(values) == 0)
        first, last = runs(len(nodes), continues)
        places = np.column_stack([ids[nodes[first]], dofs[first] + 1, dofs[last] + 1])
        self.data(
            [*place, value] if value else place
            for place, value in zip(places.tolist(), values[first].tolist(), strict=True)
        )

    def loads(self, loads: StepLoads, sets: LoadSets) -> None:
        """Write *CLOAD and *DLOAD, which replace all the loads of earlier steps."""
        self.card("CLOAD, OP=NEW")
        nodes, dofs = np.nonzero(loads.nodal)
        self._columns(self.node_ids[nodes], dofs + 1, loads.nodal[nodes, dofs])
        self.card("DLOAD, OP=NEW")
        for label, member in sets.pressed.items():
            if loads.pressure[member]:
                self.data([(label, "P", loads.pressure[member])])
        beams, axes = np.nonzero(loads.uniform_lines)
        self._columns(
            self.element_ids[self.model.shell_count + beams],
            np.array(["PX", "PY", "PZ"])[axes],
            loads.uniform_lines[beams, axes],
        )
        if loads.gravity.any():
            size = float(np.linalg.norm(loads.gravity))
            self.data([(sets.everything, "GRAV", size, *unit(loads.gravity).tolist())])

    def _columns(self, *columns: np.ndarray) -> None:
        """Write data lines from columns, each of which keeps its own type."""
        self.data(zip(*(column.tolist() for column in columns), strict=True))

    def _set(self, keyword: str, label: str, ids: Indices) -> str:
        self.card(f"{keyword}, {keyword}={label}")
        values = np.unique(ids).tolist()
        starts = range(0, len(values), _IDS_PER_LINE)
        self.data(values[start : start + _IDS_PER_LINE] for start in starts)
        return label

    def _elastic(self, material: Material) -> None:
        """Write *ELASTIC."""
        if is_isotropic(material):
            self.card("ELASTIC", (float(material.modulus_1), float(material.poisson_12)))
            return
        # Plane stress does not feel E3, nu13 or nu23. Zeros keep a solid stable for any E3.
        moduli = (material.modulus_1, material.modulus_2, material.modulus_3 or material.modulus_2)
        poissons = (material.poisson_12, 0.0, 0.0)
        first_line = (*moduli, *poissons, material.shear_modulus_12, material.shear_modulus_13)
        self.card(
            "ELASTIC, TYPE=ENGINEERING CONSTANTS",
            map(float, first_line),
            [float(material.shear_modulus_23)],
        )


def offset_parameter(laminate: Laminate) -> str:
    """Return what a laminate's offset adds to the keyword line of *SHELL SECTION, if anything."""
    if not laminate.offset:
        return ""
    return f", OFFSET={number(-laminate.offset / laminate.thickness)}"


def _refuse_unwritable(model: Model) -> None:
    """Refuse a model that has something for which no card is written."""
    unwritable = {
        "springs": len(model.springs) > 0,
        "point masses": model.point_masses.any(),
        "beams with end releases": model.beams.releases.any(),
    }
    for what, is_present in unwritable.items():
        if is_present:
            raise ModelError(
                f"The model has {what}, which can be written for Nastran, but not as an .inp deck."
            )
