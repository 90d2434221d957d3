"""The tables under [materials] in a case file."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from hullproof.cases.materials.iso_plies import CORE_DENSITIES, CoreType, Process
from hullproof.cases.materials.plies import Fibre
from hullproof.cases.tables import CaseTable, Positive

_LIGHTEST_PLY = 900  # kg/m³
_HEAVIEST_PLY = 2400


class TimberTable(CaseTable):
    kind: Literal["timber"]
    density_kg_m3: Positive
    modulus_mpa: Positive
    shear_modulus_mpa: Positive
    bending_strength_mpa: Positive
    shear_strength_mpa: Positive


class FormerTable(CaseTable):
    kind: Literal["former"]
    density_kg_m3: Positive


class FabricTable(CaseTable):
    kind: Literal["mat", "roving", "biaxial", "double-bias", "quadraxial", "ud"]
    weight_g_m2: Annotated[float, Field(strict=True, ge=50, le=5000)]
    glass_fraction: Annotated[float, Field(strict=True, ge=0.2, le=0.7)] | None = None
    process: Process | None = None


Modulus = Annotated[float, Field(strict=True, ge=500, le=1e6)]
Strength = Annotated[float, Field(strict=True, ge=1, le=1e4)]


class PlyTable(CaseTable):
    """A tested ply. Axis 1 runs along its fibres, or its warp."""

    kind: Literal["ply"]
    fibre: Fibre = "glass"
    weight_g_m2: Annotated[float, Field(strict=True, ge=50, le=5000)]
    fibre_fraction: Annotated[float, Field(strict=True, ge=0.2, le=0.8)]
    thickness_mm: Annotated[float, Field(strict=True, ge=0.03, le=10)]
    modulus_1_mpa: Modulus
    modulus_2_mpa: Modulus
    shear_modulus_mpa: Modulus
    poisson: Annotated[float, Field(strict=True, ge=0, le=0.9)]
    tension_1_mpa: Strength
    compression_1_mpa: Strength
    tension_2_mpa: Strength
    compression_2_mpa: Strength
    shear_strength_mpa: Strength
    interlaminar_mpa: Strength

    @model_validator(mode="after")
    def _physical(self) -> Self:
        if self.poisson**2 >= self.modulus_1_mpa / self.modulus_2_mpa:
            raise ValueError("poisson is too large for these two moduli")
        density = self.weight_g_m2 / self.fibre_fraction / self.thickness_mm
        if not _LIGHTEST_PLY <= density <= _HEAVIEST_PLY:
            raise ValueError(
                f"weight_g_m2, fibre_fraction and thickness_mm make {density:.0f} kg/m3, "
                "which no ply weighs"
            )
        return self


class CoreTable(CaseTable):
    """A sandwich core. What is not given follows from its type and density."""

    kind: Literal["core"]
    type: CoreType
    density_kg_m3: Positive
    shear_strength_mpa: Annotated[float, Field(strict=True, ge=0.05, le=20)] | None = None
    shear_modulus_mpa: Annotated[float, Field(strict=True, ge=1, le=1000)] | None = None
    modulus_mpa: Annotated[float, Field(strict=True, ge=1, le=10000)] | None = None
    resin_kg_m2: Annotated[float, Field(strict=True, ge=0, le=10)] | None = None

    @model_validator(mode="after")
    def _in_range(self) -> Self:
        low, high = CORE_DENSITIES[self.type]
        if not low <= self.density_kg_m3 <= high:
            raise ValueError(f"the rule's formulas for {self.type} hold from {low} to {high} kg/m3")
        return self


class PlywoodTable(CaseTable):
    kind: Literal["plywood"]
    density_kg_m3: Annotated[float, Field(strict=True, ge=200, le=1200)]
    modulus_mpa: Modulus
    bending_strength_mpa: Annotated[float, Field(strict=True, ge=5, le=200)]
    panel_shear_strength_mpa: Annotated[float, Field(strict=True, ge=0.5, le=30)] | None = None


class MetalTable(CaseTable):
    kind: Literal["steel", "aluminium"]
    yield_mpa: Annotated[float, Field(strict=True, ge=30, le=1000)]
    ultimate_mpa: Annotated[float, Field(strict=True, ge=30, le=2000)]
    density_kg_m3: Annotated[float, Field(strict=True, ge=1000, le=20000)] | None = None
    modulus_mpa: Annotated[float, Field(strict=True, ge=30000, le=300000)] | None = None

    @model_validator(mode="after")
    def _yields_first(self) -> Self:
        if self.yield_mpa > self.ultimate_mpa:
            raise ValueError("yield_mpa is above ultimate_mpa")
        return self


MaterialTable = Annotated[
    TimberTable | FormerTable | FabricTable | PlyTable | CoreTable | PlywoodTable | MetalTable,
    Field(discriminator="kind"),
]
