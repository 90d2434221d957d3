"""What all writers share: numbers, names, and the parts of a model that no format has a word for."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, replace
from math import sqrt

import numpy as np

from hullproof.fem.arrays import Array, Indices
from hullproof.fem.assembly import Assembly
from hullproof.fem.decks.cards import LARGEST_ID
from hullproof.fem.decks.deck import Deck, Step
from hullproof.fem.errors import ModelError
from hullproof.fem.loading import apply_loads
from hullproof.fem.loads import LoadCase
from hullproof.fem.model import Model, shaped
from hullproof.fem.sections import BeamSection


def number(value: float, width: int = 20) -> str:
    """As many digits as fit the width, always with a point. CalculiX reads 20 characters and drops the rest."""
    value = float(value) + 0.0
    text = repr(value)
    for digits in range(17, 0, -1):
        mantissa, _, exponent = text.partition("e")
        text = mantissa + "." * ("." not in mantissa) + (f"E{int(exponent)}" if exponent else "")
        if len(text) <= width:
            break
        text = f"{value:.{min(digits, width - 2)}g}"
    return text


def plain(text: str, width: int) -> str:
    """A user's words as one line of printable ASCII, for a comment or a title."""
    letters = "".join(
        c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)
    )
    return re.sub(r"[^ -~]", "?", " ".join(letters.split()))[:width]


class Labels:
    """Hands out names of letters, digits and underscores, each once, as near to the user's as they can be."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def __call__(self, name: str) -> str:
        stem = re.sub(r"[^A-Z0-9]+", "_", plain(name, 60).upper()).strip("_")
        label = stem = stem if stem[:1].isalpha() else f"N{stem}"
        count = 1
        while label in self._taken:
            count += 1
            label = f"{stem}_{count}"
        self._taken.add(label)
        return label


def numbering(model: Model) -> tuple[Indices, Indices]:
    """Ids of nodes and elements: the model's own if a deck can take them, otherwise counted from 1."""

    def usable(parts: Iterable[Indices | None], count: int) -> Indices:
        ids = np.concatenate([np.zeros(0, int), *(part for part in parts if part is not None)])
        fit = len(np.unique(ids)) == count and ((ids >= 1) & (ids <= LARGEST_ID)).all()
        return ids if fit else np.arange(1, count + 1)

    groups = (model.quads, model.triangles, model.beams)
    count = model.shell_count + len(model.beams)
    return usable([model.node_ids], len(model.nodes)), usable(
        [group.ids for group in groups], count
    )


def groups_of(kinds: Indices) -> list[Indices]:
    """The rows of each kind, for kinds counted from 0 with no gaps."""
    return (
        np.split(np.argsort(kinds, kind="stable"), np.cumsum(np.bincount(kinds))[:-1])
        if len(kinds)
        else []
    )


def equal_rows(*columns: Array | Indices) -> list[Indices]:
    """The rows in groups of equal values, in the order in which the groups first appear."""
    table = np.column_stack(columns) + 0.0
    if not len(table):
        return []
    return sorted(
        groups_of(np.unique(table, axis=0, return_inverse=True)[1].ravel()),
        key=lambda rows: rows[0],
    )


def reference_moduli(section: BeamSection) -> tuple[float, float]:
    """E and G of one material that stands for a section's, which is known only by products such as E A.

    A section that does not name its modulus gets that of the rectangle with its axial and bending stiffnesses.
    """
    greatest, least = section.principal_stiffnesses
    modulus = section.axial_stiffness**2 / (12 * sqrt(greatest * least))
    modulus = section.stress_points[0].modulus if section.stress_points else modulus
    return modulus, modulus / 2.6


@dataclass(frozen=True, eq=False)
class StepLoads:
    """A step's loads as full arrays. What a format cannot say has become consistent `nodal` loads."""

    nodal: Array
    pressure: Array
    uniform_lines: Array
    gravity: Array
    prescribed: Array


def step_loads(
    deck: Deck, assembly: Assembly, step: Step, *, keep_lines: bool = False
) -> StepLoads:
    """Tractions become nodal loads, and so do line loads, but for their mean on each beam if `keep_lines`."""
    model, case = deck.model, LoadCase() if step.procedure == "frequency" else step.loads
    apply_loads(assembly, case)  # refuses what the solver would

    def full(name: str, *shape: int) -> Array:
        given = getattr(case, name)
        return shaped(name, 0.0 if given is None else given, shape)

    lines, prescribed = (
        full("line_loads", len(model.beams), 2, 3),
        full("displacements", *model.held.shape),
    )
    stray = np.argwhere((prescribed != 0) & ~deck.supports(step))
    if stray.size:
        raise ModelError(
            f"A displacement is prescribed for node {model.node_id(stray[0, 0])}: hold it."
        )
    uniform = lines.mean(axis=1) * keep_lines
    rest = replace(case, pressure=None, gravity=None, line_loads=lines - uniform[:, None])
    nodal = apply_loads(assembly, rest).nodal
    return StepLoads(
        nodal, full("pressure", model.shell_count), uniform, full("gravity", 3), prescribed
    )
