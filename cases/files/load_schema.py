"""The [[loads]] of a case file, which are analysed beside the rule's."""

from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from hullproof.cases.files.fitting_schema import AlongTheHull, Extent
from hullproof.cases.tables import CaseTable, Flag, NotNegative, Number, one_or_many


class PatchTable(CaseTable):
    panel: str
    x_mm: AlongTheHull
    girth_mm: Extent
    pressure_kpa: Number


class PointLoadTable(CaseTable):
    panel: str
    x_mm: Number
    girth_mm: NotNegative
    force_kn: Number | None = None
    vector_kn: tuple[Number, Number, Number] | None = None
    height_mm: Annotated[float, Field(strict=True, ge=-1e5, le=1e5)] = 0
    footprint_mm: Annotated[float, Field(strict=True, ge=10, le=1e5)] = 100
    anywhere: Flag = False

    @property
    def acts(self) -> bool:
        return bool(self.force_kn) or any(self.vector_kn or ())

    @model_validator(mode="after")
    def _has_one_force(self) -> Self:
        if (self.force_kn is None) == (self.vector_kn is None):
            raise ValueError("give either force_kn or vector_kn")
        return self


class LoadTable(CaseTable):
    name: Annotated[str, Field(min_length=1)]
    pressure_kpa: dict[str, Number] = Field(default_factory=dict)
    x_mm: AlongTheHull | None = None
    moment_knm: Number = 0
    shear_kn: Number = 0
    patches: Annotated[
        tuple[PatchTable, ...], Field(max_length=50), BeforeValidator(one_or_many)
    ] = ()
    forces: Annotated[
        tuple[PointLoadTable, ...], Field(max_length=50), BeforeValidator(one_or_many)
    ] = ()
    one_side: Flag = False
    anywhere: Flag = False
    with_sea: Flag = False
    afloat: Flag = False

    @property
    def acts(self) -> bool:
        local = [patch.pressure_kpa for patch in self.patches] + [f.acts for f in self.forces]
        return any(
            (*self.pressure_kpa.values(), self.moment_knm, self.shear_kn, self.afloat, *local)
        )

    @model_validator(mode="after")
    def _not_empty(self) -> Self:
        if not (self.pressure_kpa or self.acts):
            raise ValueError("give pressure_kpa, moment_knm, shear_kn, patches or forces")
        if self.x_mm and not self.pressure_kpa:
            raise ValueError("x_mm says where pressure_kpa acts, and this load has none")
        if self.anywhere and not any(force.acts for force in self.forces):
            raise ValueError("only forces can stand anywhere, and this load has none")
        return self
