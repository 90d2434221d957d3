"""The [[loads]] of a case file, which are analysed beside the rule's."""

from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from hullproof.cases.files.fitting_schema import Extent
from hullproof.cases.tables import CaseTable, Flag, NotNegative, Number, one_or_many


class PatchTable(CaseTable):
    panel: str
    x_mm: Extent
    girth_mm: Extent
    pressure_kpa: Number


class PointLoadTable(CaseTable):
    panel: str
    x_mm: NotNegative
    girth_mm: NotNegative
    force_kn: Number
    footprint_mm: Annotated[float, Field(strict=True, ge=10, le=1e5)] = 100


class LoadTable(CaseTable):
    name: Annotated[str, Field(min_length=1)]
    pressure_kpa: dict[str, Number] = Field(default_factory=dict)
    moment_knm: Number = 0
    shear_kn: Number = 0
    patches: Annotated[
        tuple[PatchTable, ...], Field(max_length=50), BeforeValidator(one_or_many)
    ] = ()
    forces: Annotated[
        tuple[PointLoadTable, ...], Field(max_length=50), BeforeValidator(one_or_many)
    ] = ()
    one_side: Flag = False

    @property
    def acts(self) -> bool:
        local = [patch.pressure_kpa for patch in self.patches] + [
            force.force_kn for force in self.forces
        ]
        return any((*self.pressure_kpa.values(), self.moment_knm, self.shear_kn, *local))

    @model_validator(mode="after")
    def _not_empty(self) -> Self:
        if not (self.pressure_kpa or self.acts):
            raise ValueError("give pressure_kpa, moment_knm, shear_kn, patches or forces")
        return self
