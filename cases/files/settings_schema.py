"""The [document], [optimize], [build] and [verify] tables of a case file."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from hullproof.cases.basis import FailureCriterion, HatModel
from hullproof.cases.files.fitting_schema import Thickness
from hullproof.cases.tables import CaseTable, Count, Flag, NotNegative, Positive, Share


class _Bounds(CaseTable):
    min: float
    max: float

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.min > self.max:
            raise ValueError(f"min ({self.min:g}) is above max ({self.max:g})")
        return self


class CountRange(_Bounds):
    min: Count = 0
    max: Count


class SizeRange(_Bounds):
    min: Positive
    max: Positive
    step: Positive | None = None


class ShiftRange(CaseTable):
    min: Annotated[float, Field(strict=True, le=0, ge=-1e9)] = -1e9
    max: Annotated[float, Field(strict=True, ge=0, le=1e9)] = 1e9


_Words = Annotated[str, Field(max_length=120)]


class DocumentTable(CaseTable):
    number: _Words = ""
    revision: _Words | Annotated[int, Field(strict=True, ge=0)] = "0"
    date: _Words = ""
    client: _Words = ""
    prepared_by: _Words = ""
    checked_by: _Words = ""


class OptimizeTable(CaseTable):
    objective: Literal["mass", "cost", "both"] = "mass"
    pick: Annotated[float, Field(strict=True, ge=0, le=1)] = 0.5
    fabrics: Annotated[tuple[str, ...], Field(min_length=1, max_length=12)] | None = None
    cores: Annotated[tuple[str, ...], Field(max_length=8)] | None = None
    core_thickness_mm: SizeRange = SizeRange(min=10, max=40, step=5)
    max_skin_mm: Annotated[float, Field(strict=True, gt=0, le=20)] = 5
    hat_core: str | None = None
    max_crown_mm: Annotated[float, Field(strict=True, ge=0, le=30)] = 6
    gunwale: Flag | None = None
    frames: CountRange | None = None
    longitudinals: CountRange = CountRange(max=3)
    hat_height_mm: SizeRange = SizeRange(min=40, max=400, step=5)
    hat_width_mm: SizeRange = SizeRange(min=40, max=400, step=5)
    hats_no_wider_than_tall: Flag = False
    inserts: Flag = True
    carlings: Flag = True
    strips: Flag = True
    strip_width_mm: SizeRange = SizeRange(min=100, max=600, step=50)
    max_plating_mm: Annotated[float, Field(strict=True, gt=0, le=100)] = 40
    max_hat_wall_mm: Annotated[float, Field(strict=True, gt=0, le=50)] = 16
    continuous_frames: Flag = True
    plates_mm: Annotated[tuple[Thickness, ...], Field(min_length=1, max_length=60)] | None = None
    catalogue: str | Annotated[tuple[str, ...], Field(min_length=1, max_length=2000)] | None = None
    shapes: (
        Annotated[tuple[Literal["flat", "angle", "bulb", "tee"], ...], Field(min_length=1)] | None
    ) = None
    frame_spacing_mm: SizeRange | None = None
    longitudinal_spacing_mm: SizeRange | None = None
    linked: tuple[Annotated[tuple[str, ...], Field(min_length=2)], ...] = ()
    centre_of_gravity_shift_mm: ShiftRange | None = None


Variety = Annotated[int, Field(strict=True, ge=1, le=1000)]


class BuildTable(CaseTable):
    """A key that is None has its default, which depends on the design."""

    simple: Flag = True
    max_fabrics: Variety | None = None
    base_laminate: Flag | None = None
    first_ply: str | None = None
    max_ply_drop: Variety | None = None
    max_profiles: Variety | None = None
    max_plates: Variety | None = None
    max_step: Annotated[float, Field(strict=True, ge=1, le=100)] | None = None
    ring_frames: Flag = False
    rolled_below_mm: NotNegative | None = None
    max_depth_mm: Positive | dict[str, Positive] | None = None
    min_spacing_mm: NotNegative | None = None
    frame_spacing_step_mm: Positive | None = None
    max_utilisation: Annotated[float, Field(strict=True, ge=0.1, le=1)] = 1


class VerifyTable(CaseTable):
    element_size_mm: Positive | None = None
    averaging_mm: Positive | None = None
    criterion: FailureCriterion = "max-stress"
    strength_factor: Share | None = None
    max_deflection_mm: Positive | None = None
    max_deflection_share: Share | None = None
    buckling_factor: Positive | None = None
    min_frequency_hz: Positive | None = None
    replace_rule_loads: Flag = False
    heel_deg: Annotated[float, Field(strict=True, ge=0, le=60)] | None = None
    acceleration_g: Annotated[float, Field(strict=True, ge=0, le=20)] | None = None
    hats: HatModel = "auto"
    modules: Literal[1, 3] = 3
    corrosion_mm: Annotated[float, Field(strict=True, ge=0, le=10)] | None = None
