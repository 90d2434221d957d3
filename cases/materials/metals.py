"""Metals, and the plates that are cut from them. Densities are in kg/mm³ unless a name says not."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np

from hullproof.cases.materials.iso_plies import TONNES_PER_KG
from hullproof.cases.materials.makes import Make, Table
from hullproof.fem.arrays import Array
from hullproof.fem.laminate import Ply
from hullproof.fem.materials import Material, Strengths

Family = Literal["steel", "aluminium"]

MILD_STEEL_YIELD = 235  # MPa


class UsualProperties(NamedTuple):
    """What a metal has where the case file gives nothing else."""

    density_kg_m3: float
    modulus: float
    poisson: float


USUAL: dict[Family, UsualProperties] = {
    "steel": UsualProperties(7850, 206000, 0.3),
    "aluminium": UsualProperties(2700, 70000, 0.33),
}


@dataclass(frozen=True)
class Metal:
    """`yield_stress` and `ultimate` are as welded: a weld's heat softens tempered aluminium."""

    name: str
    family: Family
    density: float
    modulus: float
    poisson: float
    yield_stress: float
    ultimate: float

    make: ClassVar[Make] = "metal"

    @classmethod
    def of(
        cls,
        name: str,
        family: Family,
        yield_stress: float,
        ultimate: float,
        density_kg_m3: float | None = None,
        modulus: float | None = None,
    ) -> "Metal":
        """Return a metal that has its family's usual properties wherever none is given."""
        usual = USUAL[family]
        density = (density_kg_m3 or usual.density_kg_m3) * 1e-9
        modulus = modulus or usual.modulus
        return cls(name, family, density, modulus, usual.poisson, yield_stress, ultimate)


BUILT_IN_METALS = {
    metal.name: metal
    for metal in (
        Metal.of("steel-a", "steel", 235, 400),
        Metal.of("steel-ah32", "steel", 315, 470),
        Metal.of("steel-ah36", "steel", 355, 490),
        Metal.of("aluminium-5083-h111", "aluminium", 125, 270, density_kg_m3=2660),
        Metal.of("aluminium-5083-h32", "aluminium", 125, 270, density_kg_m3=2660),
        Metal.of("aluminium-5086-h111", "aluminium", 100, 240, density_kg_m3=2660),
        Metal.of("aluminium-5383-h34", "aluminium", 145, 290, density_kg_m3=2660),
        Metal.of("aluminium-6061-t6", "aluminium", 115, 165),
        Metal.of("aluminium-6082-t6", "aluminium", 115, 170),
    )
}


def material_factor(yield_stress: Array | float) -> Array:
    """Return a steel's k: 1 for mild steel, 0.78 at 315 MPa, 0.72 at 355, and 0.68 at least."""
    tabled = np.interp(yield_stress, [235, 315, 355, 390], [1, 0.78, 0.72, 0.68])
    return np.maximum(tabled, MILD_STEEL_YIELD / yield_stress)


@dataclass(frozen=True)
class Plate:
    """Metal plating. It offers all that a `Layup` does as plating."""

    thickness: float
    metal: Metal

    make: ClassVar[Make] = "metal"
    core: ClassVar[None] = None
    share_along: ClassVar[float] = 1.0  # it is as strong along the boat as in any direction

    @property
    def solid_thickness(self) -> float:
        return self.thickness

    @property
    def unit_mass(self) -> float:
        """The mass in kg/mm²."""
        return self.thickness * self.metal.density

    @property
    def layer_names(self) -> tuple[str, ...]:
        return (self.metal.name,)

    @property
    def solver_plies(self) -> list[Ply]:
        """The plate as the finite elements take it: one ply."""
        metal = self.metal
        density = metal.density * TONNES_PER_KG
        strengths = Strengths.isotropic(metal.yield_stress)
        material = Material.isotropic(metal.name, metal.modulus, metal.poisson, density, strengths)
        return [Ply(material, self.thickness)]

    @property
    def entry(self) -> float:
        """How a case file gives it."""
        return self.thickness

    def __str__(self) -> str:
        return f"{self.thickness:g} mm"


@dataclass(frozen=True)
class PlateStrip:
    """Thickness added to metal plating along one of its edges, as in a keel or a sheer strake."""

    width: float
    plate: Plate

    make: ClassVar[Make] = "metal"

    @property
    def layer(self) -> Plate:
        """What it adds to the plating."""
        return self.plate

    @property
    def metal(self) -> Metal:
        return self.plate.metal

    @property
    def unit_mass(self) -> float:
        """The mass in kg per mm of length."""
        return self.width * self.plate.unit_mass

    @property
    def entry(self) -> dict[str, Any]:
        """How a case file gives it."""
        return {"width_mm": self.width, "thickness_mm": self.plate.thickness}

    def __str__(self) -> str:
        return f"{self.width:g} wide, {self.plate} thicker"


def metal_columns(metals: Sequence[Metal]) -> Table:
    """Return the properties of these metals as a table."""
    names = ("density", "modulus", "poisson", "yield_stress", "ultimate")
    return {name: np.array([getattr(m, name) for m in metals], dtype=float) for name in names}


def plate_table(plates: Sequence[Plate]) -> Table:
    """Return the metal's properties, the thickness and the unit mass of each plate."""
    table = metal_columns([plate.metal for plate in plates])
    thickness = np.array([plate.thickness for plate in plates], dtype=float)
    return table | {"thickness": thickness, "unit_mass": thickness * table["density"]}
