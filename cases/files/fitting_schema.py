"""The tables of a case file that describe metal structure, tanks and costs. docs/ships.md describes them for users."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from hullproof.cases.tables import MOST_STIFFENERS, CaseTable, Count, Flag, Number, Positive, Share

Thickness = Annotated[float, Field(strict=True, ge=0.5, le=200)]
NotNegative = Annotated[float, Field(strict=True, ge=0, le=1e15)]
Outline = Annotated[tuple[str, ...], Field(min_length=2, max_length=200)]


def _rising(pair: tuple[float, float]) -> tuple[float, float]:
    if pair[1] - pair[0] < 1:
        raise ValueError("give [from, to], the second at least 1 mm beyond the first")
    return pair


Extent = Annotated[tuple[NotNegative, NotNegative], AfterValidator(_rising)]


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


class BracketTable(CaseTable):
    arm_mm: Positive
    thickness_mm: Thickness
    flange_mm: NotNegative = 0
    at: Annotated[tuple[str, ...], Field(min_length=1, max_length=2)] | None = None


class WebHolesTable(CaseTable):
    diameter_mm: Positive
    spacing_mm: Positive

    @model_validator(mode="after")
    def _apart(self) -> Self:
        if self.spacing_mm < 2 * self.diameter_mm:
            raise ValueError("holes must be at least two diameters apart, centre to centre")
        return self


class _Placed(CaseTable):
    count: Count | None = None
    at_mm: Annotated[tuple[NotNegative, ...], Field(max_length=MOST_STIFFENERS)] | None = None
    material: str | None = None
    fixed: Flag = False

    @model_validator(mode="after")
    def _placed_one_way(self) -> Self:
        if self.count is not None and self.at_mm is not None:
            raise ValueError("give either count or at_mm")
        return self


class PillarTable(_Placed):
    points: tuple[str, str]
    profile: str


class HoleTable(CaseTable):
    centre_mm: tuple[NotNegative, Number]
    diameter_mm: Positive


class FloorTable(_Placed):
    points: Outline
    thickness_mm: Thickness
    holes: Annotated[tuple[HoleTable, ...], Field(max_length=50)] = ()


class StrakeTable(CaseTable):
    thickness_mm: Thickness
    up_to_mm: Number | None = None


class BulkheadSetTable(_Placed):
    profile: str


class BulkheadTable(CaseTable):
    role: Literal["watertight", "collision", "structural"] = "watertight"
    points: Outline | None = None
    material: str | None = None
    strakes: Annotated[tuple[StrakeTable, ...], Field(max_length=12)] = ()
    plating: str | None = None  # a lay-up or plywood, in a small craft
    stiffeners: BulkheadSetTable | None = None
    stringers: BulkheadSetTable | None = None
    fixed: Flag = False

    @model_validator(mode="after")
    def _built_one_way(self) -> Self:
        if bool(self.strakes) == (self.plating is not None):
            raise ValueError("give either strakes, of metal, or plating, as a sandwich or plywood")
        if self.plating is not None and (
            self.stiffeners or self.stringers or self.material or self.points
        ):
            raise ValueError(
                "a bulkhead of sandwich or plywood fills the section, with no stiffeners, material or points"
            )
        return self


class OpeningTable(CaseTable):
    panel: str
    x_mm: Extent
    girth_mm: Extent
    coaming: str | None = None
    fixed: Flag = False


class TankTable(CaseTable):
    points: Outline
    kind: Literal["tank", "hold"] = "tank"
    density_kg_m3: Annotated[float, Field(strict=True, ge=50, le=5000)]
    fill: Share = 1.0
    overflow_mm: Number | None = None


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


class HoursTable(CaseTable):
    per_kg: NotNegative = 0
    plate_per_m2: NotNegative = 0
    seam_per_m: NotNegative = 0
    fillet_per_m: NotNegative = 0
    longitudinal_per_m: NotNegative = 0
    frame_per_m: NotNegative = 0
    per_crossing: NotNegative = 0
    per_piece: NotNegative = 0
    ply_per_m2: NotNegative = 0
    core_per_m2: NotNegative = 0


class ItemTable(CaseTable):
    amount: NotNegative = 0
    mass_kg: NotNegative = 0
    hours_per_kg: NotNegative | None = None


class CostTable(CaseTable):
    currency: Annotated[str, Field(min_length=1, max_length=20)]
    material_per_kg: NotNegative
    profile_per_kg: NotNegative | None = None
    resin_per_kg: NotNegative | None = None
    prices_per_kg: dict[str, NotNegative] = Field(default_factory=dict)
    labour_per_hour: NotNegative
    hours: HoursTable = HoursTable()
    workshop_factor: Positive = 1.0
    access_factors: dict[str, Positive] = Field(default_factory=dict)
    consumables_per_kg: NotNegative = 0
    consumables_per_weld_m: NotNegative = 0
    sheet_mm: tuple[Positive, Positive] = (6000.0, 2000.0)
    overhead: Annotated[float, Field(strict=True, ge=0, le=5)] = 0
    tax: Annotated[float, Field(strict=True, ge=0, le=1)] = 0
    profit: Annotated[float, Field(strict=True, ge=0, le=1)] = 0
    hull_length_m: Positive | None = None
    items: dict[str, ItemTable] = Field(default_factory=dict)


class ShiftRange(CaseTable):
    min: Annotated[float, Field(strict=True, le=0, ge=-1e9)] = -1e9
    max: Annotated[float, Field(strict=True, ge=0, le=1e9)] = 1e9
