"""What members are made of: one scantling as a value, and many at once as a table.

A table has one array for each property and one row for each candidate, so that rules and searches
run the same code on one design or on a million. Every table has ``unit_mass``: kg/mm² for plating,
kg per mm of length for strips and stiffeners, and kg for a bracket.

The two makes of each kind of scantling offer the same attributes, so most code need not ask which
it has: `Plating` is a lay-up or a plate, and `Stiffening` is a hat or a profile.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np

from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.makes import Make, Table
from hullproof.cases.materials.metals import Metal, Plate, PlateStrip
from hullproof.cases.materials.plating_tables import laminate_table, layup_table, metal_table
from hullproof.cases.materials.plies import Board, Core, Fabric, Layer
from hullproof.cases.materials.profiles import Profile, stiffener_table
from hullproof.fem.arrays import Array, Indices

# The columns of plating that a strip adds to.
STRIP_COLUMNS = (
    "fibre",
    "thickness",
    "shear_stiffness",
    "special",
    "axial",
    "axial_across",
    "depth",
    "depth_across",
    "rigidity",
    "rigidity_across",
)
# Each column of the extra plies on a crown: the lay-up's column, and its value with no such plies.
_CAP_COLUMNS = {
    "cap_thickness": ("thickness", 0.0),
    "cap_axial": ("axial", 0.0),
    "cap_mass": ("unit_mass", 0.0),
    "cap_tension_strain": ("tension_strain", 1.0),
    "cap_compression_strain": ("compression_strain", 1.0),
}
_FLANGE_WIDTH = 10  # mm of each bonding flange of a hat, before its plies add theirs
_FLANGE_WIDTH_PER_PLY = 15  # mm

Plating = Layup | Plate


@dataclass(frozen=True)
class Strip:
    """Extra plies on the inside of the plating, along one of its edges."""

    width: float
    layup: Layup

    make: ClassVar[Make] = "laminate"

    @property
    def layer(self) -> Layup:
        """What it adds to the plating."""
        return self.layup

    @property
    def unit_mass(self) -> float:
        return self.width * self.layup.unit_mass

    @property
    def entry(self) -> dict[str, Any]:
        """How a case file gives it."""
        return {"width_mm": self.width, "plies": str(self.layup)}

    def __str__(self) -> str:
        return f"{self.width:g} wide, {self.layup}"


@dataclass(frozen=True)
class Hat:
    """A top hat: plies laid over a core of this height and width, and onto the plating as flanges.

    The plies of `crown` lie on its top alone.
    """

    height: float
    width: float
    layup: Layup
    core: Core
    crown: Layup | None = None

    make: ClassVar[Make] = "laminate"

    @property
    def base_width(self) -> float:
        return self.width

    @property
    def section(self) -> str:
        """What a yard must stock for it: the size of its former, whatever the plies."""
        return f"hat {self.height:.10g} x {self.width:.10g}"

    @property
    def unit_mass(self) -> float:
        return float(tabulate(self)["unit_mass"][0])

    @property
    def entry(self) -> dict[str, Any]:
        """How a case file gives it."""
        entry = {"shape": "hat", "height_mm": self.height, "width_mm": self.width}
        if self.core.name:
            entry["core"] = self.core.name
        entry["plies"] = str(self.layup)
        if self.crown:
            entry["crown"] = str(self.crown)
        return entry

    def __str__(self) -> str:
        core = f" on {self.core.name}" if self.core.name else ""
        crown = f", crown {self.crown}" if self.crown else ""
        return f"hat {self.height:g} x {self.width:g}, {self.layup}{core}{crown}"


@dataclass(frozen=True)
class Bracket:
    """A triangle with two equal arms in the corner between two frames.

    `flange` is the width of a flange on its free edge, or 0.
    """

    arm: float
    flange: float
    plate: Plating

    @property
    def make(self) -> Make:
        return self.plate.make

    @property
    def thickness(self) -> float:
        return self.plate.thickness

    @property
    def area(self) -> float:
        """Of the triangle and its flange together."""
        return self.arm**2 / 2 + 2**0.5 * self.arm * self.flange

    @property
    def unit_mass(self) -> float:
        """The mass of one bracket."""
        return self.area * self.plate.unit_mass

    @property
    def entry(self) -> dict[str, Any]:
        """How a case file gives it."""
        return {"arm_mm": self.arm, **plate_entry(self.plate), "flange_mm": self.flange}

    def __str__(self) -> str:
        plate = f" x {self.thickness:g}" if isinstance(self.plate, Plate) else f", {self.plate}"
        flange = f", flange {self.flange:g}" if self.flange else ""
        return f"bracket {self.arm:g}{plate}{flange}"


Stiffening = Hat | Profile
EdgeStrip = Strip | PlateStrip
Scantling = Plating | EdgeStrip | Stiffening | Bracket


def plate_entry(plate: Plating) -> dict[str, Any]:
    """Return the key and the value by which a case file gives the plate of a floor or a bracket."""
    return {"thickness_mm" if isinstance(plate, Plate) else "plating": plate.entry}


def metal_in(scantling: Scantling | None) -> Metal | None:
    """Return the metal that a scantling is made of, or None if it is a laminate or absent."""
    if isinstance(scantling, Bracket):
        return metal_in(scantling.plate)
    return scantling.metal if isinstance(scantling, Plate | PlateStrip | Profile) else None


def material_of(scantling: Scantling) -> str:
    """Return "laminate", "steel" or "aluminium"."""
    metal = metal_in(scantling)
    return metal.family if metal else "laminate"


def plies_in(scantling: Scantling | None) -> tuple[Layer, ...]:
    """Return every ply of a scantling: none if it is of metal or absent."""
    match scantling:
        case Layup():
            return scantling.plies
        case Strip():
            return scantling.layup.plies
        case Hat():
            return scantling.layup.plies + plies_in(scantling.crown)
        case Bracket():
            return plies_in(scantling.plate)
    return ()


def fabrics_among(plies: Iterable[Layer]) -> list[Fabric]:
    return [ply for ply in plies if isinstance(ply, Fabric)]


def cores_among(plies: Iterable[Layer]) -> list[Board]:
    return [ply for ply in plies if isinstance(ply, Board) and ply.form == "core"]


def overlaid(plating: Plating, layers: Sequence[Plating]) -> Plating:
    """Return plating with these layers of its own make added on the inside."""
    if isinstance(plating, Plate):
        return Plate(plating.thickness + sum(layer.thickness for layer in layers), plating.metal)
    plies = (ply for layer in layers if isinstance(layer, Layup) for ply in layer.plies)
    return plating + Layup(tuple(plies))


def take(table: Table, rows: Indices | slice) -> Table:
    """Return the chosen rows of every column."""
    return {name: column[rows] for name, column in table.items()}


def strip_table(width: Array, layer: Table) -> Table:
    """Return strips of these widths, of the rows of a plating table. No width means no strip."""
    table = {name: layer[name] * (width > 0) for name in STRIP_COLUMNS}
    return table | {"width": width, "unit_mass": width * layer["unit_mass"]}


def hat_table(
    height: Array, width: Array, wall: Table, core: Core, cap: Table | None = None
) -> Table:
    """Return hats of these sizes, whose plies are the rows of a lay-up table.

    The crown spans the core and both webs. So do the extra plies on it, the rows of a `cap_table`.
    """
    flange = _FLANGE_WIDTH + _FLANGE_WIDTH_PER_PLY * wall["plies"]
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
    cap_mass = (width + 2 * wall["thickness"]) * cap["cap_mass"]
    return table | cap | {"unit_mass": table["unit_mass"] + cap_mass}


def bracket_table(bracket: Bracket, plates: Table) -> Table:
    """Return brackets of this one's arm and flange, cut from the rows of a plating table."""
    rows = len(plates["unit_mass"])
    return plates | {
        "arm": np.full(rows, float(bracket.arm)),
        "flange": np.full(rows, float(bracket.flange)),
        "unit_mass": bracket.area * plates["unit_mass"],
    }


def cap_table(crowns: Sequence[Layup | None]) -> Table:
    """Return the extra plies on the crowns of hats, per mm of width."""
    tables = [layup_table([crown]) if crown else None for crown in crowns]
    return {
        name: np.array([table[source][0] if table else absent for table in tables])
        for name, (source, absent) in _CAP_COLUMNS.items()
    }


@lru_cache(maxsize=1024)
def _wall_table(layup: Layup) -> Table:
    return layup_table([layup])


def _one_row(size: float) -> Array:
    return np.array([float(size)])


@lru_cache(maxsize=4096)
def tabulate(scantling: Scantling | None) -> Table:
    """Return one scantling as a table of one row. None is the strip that is not there."""
    match scantling:
        case None:
            return strip_table(np.zeros(1), defaultdict(lambda: np.zeros(1)))
        case Layup():
            return laminate_table([scantling])
        case Plate():
            return metal_table([scantling])
        case Profile():
            return stiffener_table([scantling])
        case Strip():
            return strip_table(_one_row(scantling.width), tabulate(scantling.layup))
        case PlateStrip():
            layer = tabulate(scantling.plate) | {"fibre": np.zeros(1)}
            return strip_table(_one_row(scantling.width), layer)
        case Bracket():
            return bracket_table(scantling, tabulate(scantling.plate))
        case Hat():
            cap = cap_table([scantling.crown]) if scantling.crown else None
            height = _one_row(scantling.height)
            width = _one_row(scantling.width)
            return hat_table(height, width, _wall_table(scantling.layup), scantling.core, cap)
