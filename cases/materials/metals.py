"""Metals, and the plates and brackets that are cut from them. Densities are in kg/mm³."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from hullproof.fem.arrays import Array

Family = Literal["steel", "aluminium"]

# Density in kg/m³, Young's modulus and Poisson's ratio, where a case file gives none.
USUAL: dict[Family, tuple[float, float, float]] = {
    "steel": (7850, 206000, 0.3),
    "aluminium": (2700, 70000, 0.33),
}


@dataclass(frozen=True)
class Metal:
    """`yield_stress` and `ultimate` are as welded: the heat of a weld softens tempered aluminium."""

    name: str
    family: Family
    density: float
    modulus: float
    poisson: float
    yield_stress: float
    ultimate: float


def _built_in(
    name: str, family: Family, yield_stress: float, ultimate: float, density: float = 0
) -> Metal:
    usual, modulus, poisson = USUAL[family]
    return Metal(name, family, (density or usual) * 1e-9, modulus, poisson, yield_stress, ultimate)


BUILT_IN_METALS = {
    metal.name: metal
    for metal in (
        _built_in("steel-a", "steel", 235, 400),
        _built_in("steel-ah32", "steel", 315, 470),
        _built_in("steel-ah36", "steel", 355, 490),
        _built_in("aluminium-5083-h111", "aluminium", 125, 270, 2660),
        _built_in("aluminium-5083-h32", "aluminium", 125, 270, 2660),
        _built_in("aluminium-5086-h111", "aluminium", 100, 240, 2660),
        _built_in("aluminium-5383-h34", "aluminium", 145, 290, 2660),
        _built_in("aluminium-6061-t6", "aluminium", 115, 165),
        _built_in("aluminium-6082-t6", "aluminium", 115, 170),
    )
}


@dataclass(frozen=True)
class Plate:
    thickness: float
    metal: Metal

    @property
    def unit_mass(self) -> float:
        return self.thickness * self.metal.density

    def __str__(self) -> str:
        return f"{self.thickness:g} mm"


@dataclass(frozen=True)
class PlateStrip:
    """Thickness added to metal plating along one of its edges, as in a keel or a sheer strake."""

    width: float
    plate: Plate

    @property
    def unit_mass(self) -> float:
        return self.width * self.plate.unit_mass

    def __str__(self) -> str:
        return f"{self.width:g} wide, {self.plate} thicker"


@dataclass(frozen=True)
class Bracket:
    """A triangle with two equal arms in the corner between two frames, with a flange on its free edge or none."""

    arm: float
    thickness: float
    flange: float
    metal: Metal

    @property
    def unit_mass(self) -> float:
        """Of one bracket."""
        return (
            (self.arm**2 / 2 + 2**0.5 * self.arm * self.flange)
            * self.thickness
            * self.metal.density
        )

    def __str__(self) -> str:
        return f"bracket {self.arm:g} x {self.thickness:g}" + (
            f", flange {self.flange:g}" if self.flange else ""
        )


def metal_columns(metals: Sequence[Metal]) -> dict[str, Array]:
    names = ("density", "modulus", "poisson", "yield_stress", "ultimate")
    return {
        name: np.array([getattr(metal, name) for metal in metals], dtype=float) for name in names
    }


def plate_table(plates: Sequence[Plate]) -> dict[str, Array]:
    table = metal_columns([plate.metal for plate in plates])
    thickness = np.array([plate.thickness for plate in plates], dtype=float)
    return table | {"thickness": thickness, "unit_mass": thickness * table["density"]}
