"""What all writers share: numbers, names, and the parts of a model that no format can express."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, replace
from math import sqrt

import numpy as np

from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.fem.assembly import Assembly
from hullproof.fem.decks.deck import Deck, Step
from hullproof.fem.decks.shell_sections import shell_normals
from hullproof.fem.decks.topology import are_valid_ids
from hullproof.fem.elements.shell import default_directions
from hullproof.fem.errors import ModelError
from hullproof.fem.loading import apply_loads
from hullproof.fem.loads import LoadCase
from hullproof.fem.model import Model, shaped
from hullproof.fem.sections import BeamSection

_CALCULIX_WIDTH = 20  # it reads so many characters of a number, and drops the rest
_MOST_DIGITS = 17  # which tell any two floating-point numbers apart
_LONGEST_LABEL = 60  # characters of the user's name that go into a label
_MODULUS_OVER_SHEAR_MODULUS = 2.6  # for a Poisson's ratio of 0.3


def number(value: float, width: int = _CALCULIX_WIDTH) -> str:
    """Return a number with as many digits as fit the width, and always with a point."""
    value = float(value) + 0.0  # which turns -0.0 into 0.0
    text = _with_point(repr(value))
    digits = min(_MOST_DIGITS, width - 2)
    while len(text) > width and digits > 0:
        text = _with_point(f"{value:.{digits}g}")
        digits -= 1
    return text


def _with_point(text: str) -> str:
    """Return Python's text for a number with a decimal point and the shortest exponent."""
    mantissa, _, exponent = text.partition("e")
    if "." not in mantissa:
        mantissa += "."
    return f"{mantissa}E{int(exponent)}" if exponent else mantissa


def plain(text: str, width: int) -> str:
    """Return a user's words as one line of printable ASCII, for a comment or a title."""
    decomposed = unicodedata.normalize("NFKD", text)
    unaccented = "".join(letter for letter in decomposed if not unicodedata.combining(letter))
    return re.sub(r"[^ -~]", "?", " ".join(unaccented.split()))[:width]


class Labels:
    """A source of names made of letters, digits and underscores, each handed out only once."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def __call__(self, name: str) -> str:
        """Return a new label that is as near to the user's name as it can be."""
        stem = re.sub(r"[^A-Z0-9]+", "_", plain(name, _LONGEST_LABEL).upper()).strip("_")
        if not stem[:1].isalpha():
            stem = f"N{stem}"
        label = stem
        count = 1
        while label in self._taken:
            count += 1
            label = f"{stem}_{count}"
        self._taken.add(label)
        return label


def numbering(model: Model) -> tuple[Indices, Indices]:
    """Return the ids of the nodes and of the elements.

    They are the model's own if a deck can take them, and otherwise count from 1.
    """
    node_ids = _usable_ids([model.node_ids], len(model.nodes))
    element_ids = _usable_ids(
        [model.quads.ids, model.triangles.ids, model.beams.ids],
        model.shell_count + len(model.beams),
    )
    return node_ids, element_ids


def _usable_ids(parts: Iterable[Indices | None], count: int) -> Indices:
    ids = np.concatenate([np.zeros(0, int), *(part for part in parts if part is not None)])
    if len(np.unique(ids)) == count and are_valid_ids(ids):
        return ids
    return np.arange(1, count + 1)


def equal_rows(*columns: Array | Indices | Mask) -> list[Indices]:
    """Return the rows in groups of equal values, in the order in which the groups first appear."""
    table = np.column_stack(columns).astype(float) + 0.0  # which turns -0.0 into 0.0
    if not len(table):
        return []
    kinds = np.unique(table, axis=0, return_inverse=True)[1].ravel()
    groups = np.split(np.argsort(kinds, kind="stable"), np.cumsum(np.bincount(kinds))[:-1])
    return sorted(groups, key=lambda rows: rows[0])


def runs(count: int, continues: Mask) -> tuple[Indices, Indices]:
    """Return the first and the last index of each run among `count` entries.

    `continues` (count - 1,) is true where an entry and the next belong to one run.
    """
    is_first = np.ones(count, dtype=bool)
    is_first[1:] = ~continues
    is_last = np.ones(count, dtype=bool)
    is_last[:-1] = ~continues
    return np.flatnonzero(is_first), np.flatnonzero(is_last)


def shell_directions(model: Model) -> tuple[Array, Array]:
    """Return (shells, 3) each shell's material direction, given or default, and its normal."""
    normals = shell_normals(model.nodes, model.shell_corners)
    directions = default_directions(normals)
    for shells, start in ((model.quads, 0), (model.triangles, len(model.quads))):
        if shells.direction is not None:
            directions[start : start + len(shells)] = shells.direction
    return directions, normals


@dataclass(frozen=True)
class OneMaterialSection:
    """A beam section as one material and the constants of its area, as decks describe it.

    The inertias go with `BeamSection.bending_stiffness_y`, `_z` and `_yz`.
    """

    modulus: float
    shear_modulus: float
    density: float
    area: float
    inertia_y: float
    inertia_z: float
    inertia_yz: float
    torsion_constant: float


def as_one_material(section: BeamSection) -> OneMaterialSection:
    """Return a section, which is known only by products such as E A, as if of one material.

    A section that does not name its modulus gets that of the rectangle with its axial and bending
    stiffnesses.
    """
    if section.stress_points:
        modulus = float(section.stress_points[0].modulus)
    else:
        greatest, least = section.principal_stiffnesses
        modulus = float(section.axial_stiffness**2 / (12 * sqrt(greatest * least)))
    shear_modulus = modulus / _MODULUS_OVER_SHEAR_MODULUS
    area = float(section.axial_stiffness / modulus)
    return OneMaterialSection(
        modulus=modulus,
        shear_modulus=shear_modulus,
        density=float(section.mass_per_length / area),
        area=area,
        inertia_y=float(section.bending_stiffness_y / modulus),
        inertia_z=float(section.bending_stiffness_z / modulus),
        inertia_yz=float(section.bending_stiffness_yz / modulus),
        torsion_constant=float(section.torsional_stiffness / shear_modulus),
    )


@dataclass(frozen=True, eq=False)
class StepLoads:
    """A step's loads as full arrays.

    Attributes:
        nodal: (nodes, 6) with the consistent loads of whatever a format cannot say.
        pressure: (shells,).
        uniform_lines: (beams, 3) force per length.
        gravity: (3,).
        prescribed: (nodes, 6) displacements of the supports.
    """

    nodal: Array
    pressure: Array
    uniform_lines: Array
    gravity: Array
    prescribed: Array


def step_loads(
    deck: Deck, assembly: Assembly, step: Step, *, keep_lines: bool = False
) -> StepLoads:
    """Return a step's loads, with tractions and line loads turned into nodal loads.

    With `keep_lines`, the mean line load on each beam stays a line load.
    """
    model = deck.model
    case = LoadCase() if step.procedure == "frequency" else step.loads
    apply_loads(assembly, case)  # refuses what the solver would

    def full(kind: str, *shape: int) -> Array:
        given = getattr(case, kind)
        return shaped(kind, 0.0 if given is None else given, shape)

    prescribed = full("displacements", *model.held.shape)
    stray = np.argwhere((prescribed != 0) & ~deck.supports(step))
    if stray.size:
        raise ModelError(
            f"A displacement is prescribed for node {model.node_id(stray[0, 0])}: hold it."
        )
    lines = full("line_loads", len(model.beams), 2, 3)
    uniform = lines.mean(axis=1) if keep_lines else np.zeros((len(lines), 3))
    rest = replace(case, pressure=None, gravity=None, line_loads=lines - uniform[:, None])
    return StepLoads(
        nodal=apply_loads(assembly, rest).nodal,
        pressure=full("pressure", model.shell_count),
        uniform_lines=uniform,
        gravity=full("gravity", 3),
        prescribed=prescribed,
    )
