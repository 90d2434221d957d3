"""Load cases as they are drawn. Places are in mm and in the hull's axes, on both sides.

A sketch owes nothing to a mesh, so it is small, and a result keeps one for every written load.
Every attribute here is stored, so a new one needs its name in `field_files`.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from hullproof.cases.checks import Check
from hullproof.fem.arrays import Array, Indices, Mask


@dataclass(frozen=True, eq=False, kw_only=True)
class Tiles:
    """The plating in strips that run fore and aft.

    Attributes:
        corners: (tiles, 4, 3) aft and forward on one edge, and then forward and aft on the other.
            So they go round the inward normal.
        panel: (tiles,) a number for each panel on each side. Its tiles follow each other.
    """

    corners: Array
    panel: Indices


@dataclass(frozen=True, eq=False, kw_only=True)
class DrawnPatches:
    """Patches of pressure, each as a row of quads across its panel.

    Attributes:
        quads: (quads, 4, 3) as the corners of `Tiles`.
        patch: (quads,) the one that each belongs to.
        added_kpa: (patches,) its own pressure.
        total_kpa: (patches,) with all else that presses its middle, but for concentrated forces.
    """

    quads: Array
    patch: Indices
    added_kpa: Array
    total_kpa: Array


@dataclass(frozen=True, eq=False, kw_only=True)
class DrawnForces:
    """Concentrated forces. One that acts on both sides is here twice.

    Attributes:
        footprints: (forces, 4, 3).
        feet: (forces, 3) the middle of each footprint, on the plating.
        points: (forces, 3) where each acts, which is off the plating if it has a height.
        vectors_kn: (forces, 3).
        pushes: (forces,) whether each points towards the plating.
    """

    footprints: Array
    feet: Array
    points: Array
    vectors_kn: Array
    pushes: Mask


@dataclass(frozen=True, eq=False, kw_only=True)
class LoadSketch:
    """One load case. A pressure is positive inward.

    Attributes:
        title: the name of a written load, if this is its worst load case, and otherwise `name`.
        load_cases: every name by which a check may know it.
        stands_for: how many load cases the written load makes, if this is its worst, or else 0.
        pressure_kpa: (tiles, 2) on each tile's two edges, without the patches.
        elsewhere: (places, 3) where else the first force of a load that roams was judged.
        moment_knm, shear_kn: in the hull girder. Hogging is positive.
        has_liquids: whether tanks press on it. What they do to a bulkhead is not in the sketch.
        compartment: in a whole hull, the only one that is sketched; or "" if all are.
        on_bulkheads: the name of each bulkhead of a hull that is pressed, and the most kPa on it.
    """

    title: str
    name: str
    load_cases: tuple[str, ...]
    stands_for: int
    pressure_kpa: Array
    patches: DrawnPatches
    forces: DrawnForces
    elsewhere: Array
    moment_knm: float
    shear_kn: float
    heel_deg: float
    has_liquids: bool
    compartment: str = ""
    on_bulkheads: tuple[tuple[str, float], ...] = ()


def sketch_named(sketches: Sequence[LoadSketch], name: str) -> LoadSketch | None:
    """Return the sketch with this title, or else that of this load case."""
    titled = (sketch for sketch in sketches if sketch.title == name)
    known = (sketch for sketch in sketches if name in sketch.load_cases)
    return next(titled, None) or next(known, None)


def worst_of_kinds(checks: Iterable[Check]) -> list[Check]:
    """Return the worst check of each kind that has a load case, the worst first."""
    worst: dict[str, Check] = {}
    for check in sorted(checks, key=lambda check: -check.utilisation):
        if check.load_case is not None:
            worst.setdefault(check.kind, check)
    return list(worst.values())
