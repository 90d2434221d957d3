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

from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.metals import Bracket, Plate, PlateStrip, plate_table
from hullproof.cases.materials.plating_tables import (
    DIRECTIONAL,
    laminate_table,
    layup_table,
    metal_table,
)
from hullproof.cases.materials.plating_tables import Table as Table
from hullproof.cases.materials.plies import HOLLOW, Core
from hullproof.cases.materials.profiles import Profile, profile_table
from hullproof.fem.arrays import Array, Indices

STRIP_COLUMNS = (
    "fibre",
    "thickness",
    "shear_stiffness",
    "special",
    *(name + way for name in DIRECTIONAL[:3] for way in ("", "_across")),
)
CAP_COLUMNS = {
    "thickness": 0.0,
    "axial": 0.0,
    "mass": 0.0,
    "tension_strain": 1.0,
    "compression_strain": 1.0,
}  # with none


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
    """A top hat: plies laid over a core of this height and width, and out onto the plating as two flanges.

    The plies of `crown` lie on its top alone.
    """

    height: float
    width: float
    layup: Layup
    core: Core
    crown: Layup | None = None

    @property
    def unit_mass(self) -> float:
        return float(tabulate(self)["unit_mass"][0])

    def __str__(self) -> str:
        core, crown = (
            f" on {self.core.name}" if self.core.name else "",
            f", crown {self.crown}" if self.crown else "",
        )
        return f"hat {self.height:g} x {self.width:g}, {self.layup}{core}{crown}"


Scantling = Layup | Strip | Hat | Plate | PlateStrip | Profile | Bracket


def take(table: Table, rows: Indices | slice) -> Table:
    """The chosen rows of every column."""
    return {name: column[rows] for name, column in table.items()}


def strip_table(width: Array, wall: Table) -> Table:
    """Strips of these widths, whose plies are the rows of a lay-up table. One of no width has no plies."""
    plies = {name: wall[name] * (width > 0) for name in STRIP_COLUMNS}
    return plies | {"width": width, "unit_mass": width * wall["unit_mass"]}


def hat_table(
    height: Array, width: Array, wall: Table, core: Core, cap: Table | None = None
) -> Table:
    """Hats of these sizes, whose plies are the rows of a lay-up table.

    Each bonding flange is 10 mm plus 15 mm a ply wide. The crown spans the core and both webs, and so do
    the extra plies on it, which are the rows of a `cap_table`.
    """
    flange = 10 + 15 * wall["plies"]
    girth = 2 * height + width + 2 * wall["thickness"] + 2 * flange
    core_mass = core.density * height * width
    table = wall | {
        "height": height,
        "width": width,
        "flange": flange,
        "wall_mass": wall["unit_mass"],
        "core_mass": core_mass,
        "girth": girth,
        "unit_mass": girth * wall["unit_mass"] + core_mass,
    }
    if cap is None:
        return table
    return (
        table
        | cap
        | {"unit_mass": table["unit_mass"] + (width + 2 * wall["thickness"]) * cap["cap_mass"]}
    )


def cap_table(crowns: Sequence[Layup | None]) -> Table:
    """The extra plies on the crowns of hats, per mm of width."""
    tables = [layup_table([crown]) if crown else None for crown in crowns]
    return {
        f"cap_{name}": np.array(
            [t[name.replace("mass", "unit_mass")][0] if t else none for t in tables]
        )
        for name, none in CAP_COLUMNS.items()
    }


def stiffener_table(profiles: Sequence[Profile]) -> Table:
    """Metal profiles, with the columns that a small craft's code also reads of a hat. The base has no width."""
    table = profile_table(profiles)
    return table | {
        "width": 0 * table["web"],
        "thickness": table["web"],
        "axial": table["modulus"] * table["area"],
    }


@lru_cache(maxsize=4096)
def tabulate(scantling: Scantling | None) -> Table:
    """One scantling as a table of one row. None is the strip that is not there."""
    if scantling is None:
        return strip_table(np.zeros(1), defaultdict(lambda: np.zeros(1)))
    if isinstance(scantling, Layup):
        return laminate_table([scantling])
    if isinstance(scantling, Plate):
        return plate_table([scantling])
    if isinstance(scantling, Profile):
        return profile_table([scantling])
    if isinstance(scantling, PlateStrip):
        sizes = {"width": scantling.width, "unit_mass": scantling.unit_mass}
        return tabulate(scantling.plate) | {name: np.array([size]) for name, size in sizes.items()}
    if isinstance(scantling, Bracket):
        return {
            name: np.array([getattr(scantling, name)])
            for name in ("arm", "thickness", "flange", "unit_mass")
        }
    width = np.array([float(scantling.width)])
    if isinstance(scantling, Strip):
        return strip_table(width, tabulate(scantling.layup))
    cap = cap_table([scantling.crown]) if scantling.crown else None
    return hat_table(
        np.array([float(scantling.height)]), width, _wall(scantling.layup), scantling.core, cap
    )


@lru_cache(maxsize=1024)
def _wall(layup: Layup) -> Table:
    return layup_table([layup])


@lru_cache(maxsize=4096)
def craft_table(scantling: Scantling | None) -> Table:
    """As `tabulate`, but metal has the columns of a lay-up or a hat too, so that a small craft's code serves both."""
    if isinstance(scantling, Plate):
        return metal_table([scantling])
    if isinstance(scantling, PlateStrip):
        return strip_table(
            np.array([scantling.width]), craft_table(scantling.plate) | {"fibre": np.zeros(1)}
        )
    return stiffener_table([scantling]) if isinstance(scantling, Profile) else tabulate(scantling)


def core_of(scantling: Scantling | None) -> Core:
    return scantling.core if isinstance(scantling, Hat) else HOLLOW
