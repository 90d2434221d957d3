"""What members are made of: one scantling as a value, and many at once as a table.

A table has one array per property and one row per candidate, so that rules and searches run the
same code on one design or on a million. Every table has ``unit_mass``: kg/mm² for plating, and kg
per mm of length for strips and stiffeners.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hullproof.cases.layup import Layup
from hullproof.cases.materials import Core
from hullproof.cases.metals import Bracket, Plate, PlateStrip, plate_table
from hullproof.cases.profiles import Profile, profile_table
from hullproof.fem.arrays import Array, Indices

Table = dict[str, Array]


@dataclass(frozen=True)
class Strip:
    """Extra plies on the inside of the plating, along one of its edges."""

    width: float
    layup: Layup

    @property
    def unit_mass(self) -> float:
        return self.width * self.layup.unit_mass

    def __str__(self) -> str:
        return f"{self.width:g} wide, {self.layup}"


@dataclass(frozen=True)
class Hat:
    """A top hat: plies laid over a core of this height and width, and out onto the plating as two flanges."""

    height: float
    width: float
    layup: Layup
    core: Core

    @property
    def unit_mass(self) -> float:
        return float(tabulate(self)["unit_mass"][0])

    def __str__(self) -> str:
        return f"hat {self.height:g} x {self.width:g}, {self.layup}" + (
            f" on {self.core.name}" if self.core.name else ""
        )


Scantling = Layup | Strip | Hat | Plate | PlateStrip | Profile | Bracket


def take(table: Table, rows: Indices | slice) -> Table:
    """The chosen rows of every column."""
    return {name: column[rows] for name, column in table.items()}


def ply_table(layups: Sequence[Layup]) -> Table:
    """Properties ply by ply, shaped (lay-ups, plies). Short stacks end in repeats of no thickness."""
    fabrics = list({id(ply): ply for layup in layups for ply in layup.plies}.values())
    row = {id(fabric): index for index, fabric in enumerate(fabrics)}
    counts = np.array([len(layup.plies) for layup in layups])
    flat = np.array([row[id(ply)] for layup in layups for ply in layup.plies])
    position = np.arange(counts.max())
    index = flat[(counts.cumsum() - counts)[:, None] + np.minimum(position, counts[:, None] - 1)]
    present = position < counts[:, None]
    return {
        "thickness": np.array([f.thickness for f in fabrics])[index] * present,
        "unit_mass": np.array([f.mass_per_area for f in fabrics])[index] * present,
        "fibre": np.array([f.weight_g_m2 * 1e-3 for f in fabrics])[index] * present,
        "modulus": np.array([f.material.modulus_1 for f in fabrics])[index],
        "shear_modulus": np.array([f.material.shear_modulus_12 for f in fabrics])[index],
        "tension": np.array([f.strengths.tension_1 for f in fabrics])[index],
        "compression": np.array([f.strengths.compression_1 for f in fabrics])[index],
        "shear": np.array([f.strengths.shear for f in fabrics])[index],
        "interlaminar": np.array([f.strengths.interlaminar_shear for f in fabrics])[index],
    }


def layup_table(layups: Sequence[Layup]) -> Table:
    """Properties of whole stacks, per mm of width.

    ``depth`` is the distance of the neutral axis from the last ply's face, ``fibre`` the dry glass in
    kg/m², and the three strains are those at which the first ply fails.
    """
    ply = ply_table(layups)
    t, modulus = ply["thickness"], ply["modulus"]
    thickness, axial = t.sum(1), (modulus * t).sum(1)
    middle = t.cumsum(1) - t / 2
    neutral = (modulus * t * middle).sum(1) / axial
    return {
        "unit_mass": ply["unit_mass"].sum(1),
        "fibre": ply["fibre"].sum(1),
        "plies": (t > 0).sum(1).astype(float),
        "thickness": thickness,
        "axial": axial,
        "depth": thickness - neutral,
        "rigidity": (modulus * t * (t**2 / 12 + (middle - neutral[:, None]) ** 2)).sum(1),
        "shear_stiffness": (ply["shear_modulus"] * t).sum(1),
        "tension_strain": (ply["tension"] / modulus).min(1),
        "compression_strain": (ply["compression"] / modulus).min(1),
        "shear_strain": (ply["shear"] / ply["shear_modulus"]).min(1),
        "interlaminar": ply["interlaminar"].min(1),
    }


def strip_table(width: Array, wall: Table) -> Table:
    """Strips of these widths, whose plies are the rows of a lay-up table. One of no width has no plies."""
    plies = {name: wall[name] * (width > 0) for name in ("fibre", "thickness", "axial", "depth", "rigidity")}
    return plies | {"width": width, "unit_mass": width * wall["unit_mass"]}


def hat_table(height: Array, width: Array, wall: Table, core: Core) -> Table:
    """Hats of these sizes, whose plies are the rows of a lay-up table.

    Each bonding flange is 10 mm plus 15 mm a ply wide. The crown spans the core and both webs.
    """
    flange = 10 + 15 * wall["plies"]
    girth = 2 * height + width + 2 * wall["thickness"] + 2 * flange
    core_mass = core.density * height * width
    return wall | {
        "height": height,
        "width": width,
        "flange": flange,
        "wall_mass": wall["unit_mass"],
        "core_mass": core_mass,
        "unit_mass": girth * wall["unit_mass"] + core_mass,
    }


@lru_cache(maxsize=4096)
def tabulate(scantling: Scantling | None) -> Table:
    """One scantling as a table of one row. None is the strip that is not there."""
    if scantling is None:
        return strip_table(np.zeros(1), defaultdict(lambda: np.zeros(1)))
    if isinstance(scantling, Layup):
        return layup_table([scantling])
    if isinstance(scantling, Plate):
        return plate_table([scantling])
    if isinstance(scantling, Profile):
        return profile_table([scantling])
    if isinstance(scantling, PlateStrip):
        sizes = {"width": scantling.width, "unit_mass": scantling.unit_mass}
        return tabulate(scantling.plate) | {name: np.array([size]) for name, size in sizes.items()}
    if isinstance(scantling, Bracket):
        return {name: np.array([getattr(scantling, name)]) for name in ("arm", "thickness", "flange", "unit_mass")}
    width, wall = np.array([float(scantling.width)]), tabulate(scantling.layup)
    if isinstance(scantling, Strip):
        return strip_table(width, wall)
    return hat_table(np.array([float(scantling.height)]), width, wall, scantling.core)
