"""What an analysis keeps for pictures, whatever the material. Nothing here decides a verdict.

Elements are counted shells first, then beams, as in `hullproof.fem.Model`. Lengths are in mm and
stresses in MPa. Results are single precision: several sets are held at once, and pass between
processes. Every attribute here is stored, so a new one needs its name in `field_files`.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hullproof.app.results.sketches import LoadSketch, Tiles
from hullproof.fem.arrays import Array, Indices
from hullproof.fem.model import Model

Values = NDArray[np.floating[Any]]


def single(values: ArrayLike) -> Values:
    """Return a copy in single precision, which holds on to no larger array."""
    return np.array(values, dtype=np.float32)


@dataclass(frozen=True, eq=False, kw_only=True)
class Body:
    """A mesh and its sections.

    Attributes:
        nodes: (nodes, 3).
        shells: (shells, 4) quads and triangles; a triangle repeats its last node.
        thickness: (shells,).
        beams: (beams, 2); a beam's x runs from its first node to its second.
        uprights: (beams, 3) each beam's z. Its y is z × x.
        offsets: (beams, 2, 3) from each node to the origin of the section.
        outlines: (corners, 2) y and z round each section, as `outlines` makes them. A beam in the
            centre plane of a half model has its whole outline. A section of unknown shape has no
            corners, and is drawn as a line.
        outline: (beams,) index into `outlines`.
        members: ids, as the checks name them.
        member: (elements,) index into `members`, or -1.
        half: true if this is the side y >= 0, to be mirrored; false if it is the full breadth.
        tile: (shells,) index into `Fields.tiles`, or -1 for a shell that is no panel's plating.
    """

    nodes: Array
    shells: Indices
    thickness: Values
    beams: Indices
    uprights: Values
    offsets: Values
    outlines: tuple[Array, ...]
    outline: Indices
    members: tuple[str, ...]
    member: Indices
    half: bool
    tile: Indices | None = None

    @classmethod
    def of(
        cls, model: Model, members: Mapping[str, Indices], outlines: Sequence[Array], *, half: bool
    ) -> "Body":
        """Return a model's body, given each member's elements and each beam section's outline."""
        member = np.full(model.shell_count + len(model.beams), -1, dtype=np.intp)
        for index, elements in enumerate(members.values()):
            member[elements] = index
        thicknesses = single([laminate.thickness for laminate in model.laminates])
        return cls(
            nodes=model.nodes,
            shells=model.shell_corners,
            thickness=thicknesses[model.shell_sections],
            beams=model.beams.nodes,
            uprights=single(model.beams.orientation),
            offsets=single(model.beams.offsets),
            outlines=tuple(outlines),
            outline=model.beams.section,
            members=tuple(members),
            member=member,
            half=half,
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class Response:
    """One load case, under the name that its checks give it. What is None cannot be viewed.

    Attributes:
        displacement: (nodes, 3).
        pressure_kpa: (shells,) net pressure, positive along the shell's normal.
        utilisation: (elements,) as `Fields.utilisation`, in this load case alone.
        von_mises: (elements,) the worse face of a shell, and the worst point of a beam's section.
            With `strains`, shells may be left at zero: their plies then give the value.
        strains: (shells, 6) membrane strains and curvatures at the centres, with `Fields.plies`.
        compartment: in a whole hull, the only one that has results; or "" if all have.
    """

    name: str
    displacement: Values
    pressure_kpa: Values | None = None
    utilisation: Values | None = None
    von_mises: Values | None = None
    strains: Values | None = None
    compartment: str = ""


@dataclass(frozen=True, eq=False, kw_only=True)
class Plies:
    """What turns the strains of shells into the stresses in their plies.

    Attributes:
        names: of each laminate's plies, from the outer face.
        stress_maps: each laminate's `stress_map`.
        laminate: (shells,) index into both.
    """

    names: tuple[tuple[str, ...], ...]
    stress_maps: tuple[Array, ...]
    laminate: Indices


@dataclass(frozen=True, eq=False, kw_only=True)
class ModeShape:
    """One eigenmode. It has its own body, because it may come from another mesh.

    Attributes:
        value: a buckling factor, or a frequency in Hz.
        shape: (nodes, 3).
        antisymmetric: about the centre plane of a half model.
        compartment: in a whole hull, the one that it was solved for.
    """

    kind: Literal["buckling", "vibration"]
    value: float
    load_case: str
    body: Body
    shape: Values
    antisymmetric: bool = False
    compartment: str = ""


@dataclass(frozen=True, eq=False, kw_only=True)
class Fields:
    """The results on one mesh.

    Attributes:
        load_cases: all of them, or where there are very many, those that govern most. The first
            deflects most.
        deflection: (nodes,) the largest displacement in any load case, kept or not.
        utilisation: (elements,) the worst check read in each element, over all load cases, kept or
            not; 0 where nothing is judged. It should peak at the verdict's value.
        failure_modes: a few words for each way to fail, such as "yield" or "plate buckling".
        failure_mode: (elements,) index into `failure_modes` of what gives `utilisation`, or -1.
        modes: eigenmodes, if any were solved; the lowest of each kind first.
        tiles, sketches: the loads as they are drawn, the worst first.
    """

    body: Body
    load_cases: tuple[Response, ...]
    deflection: Values
    utilisation: Values | None = None
    failure_modes: tuple[str, ...] = ()
    failure_mode: Indices | None = None
    plies: Plies | None = None
    modes: tuple[ModeShape, ...] = ()
    tiles: Tiles | None = None
    sketches: tuple[LoadSketch, ...] = ()

    @classmethod
    def of(cls, body: Body, load_cases: Sequence[Response], **others: Any) -> "Fields":
        """Return fields that keep every load case. These may come in any order."""
        moved = [np.linalg.norm(response.displacement, axis=1) for response in load_cases]
        order = sorted(range(len(moved)), key=lambda index: -moved[index].max())
        deflection = single(np.max([np.zeros(len(body.nodes)), *moved], axis=0))
        return cls(
            body=body,
            load_cases=tuple(load_cases[index] for index in order),
            deflection=deflection,
            **others,
        )


def envelope(
    count: int, readings: Iterable[tuple[str, Indices, Array]]
) -> tuple[Values, tuple[str, ...], Indices]:
    """Return `utilisation`, `failure_modes` and `failure_mode` of `count` elements.

    Each reading is a way to fail, the element of each of its gauges, and each gauge's utilisation.
    """
    by_mode: dict[str, Array] = {}
    for mode, elements, utilisation in readings:
        np.maximum.at(by_mode.setdefault(mode, np.zeros(count)), elements, utilisation)
    # The first row stands for no failure mode, and wins where nothing is judged.
    table = np.array([np.zeros(count), *by_mode.values()])
    return single(table.max(axis=0)), tuple(by_mode), table.argmax(axis=0) - 1
