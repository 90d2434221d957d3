"""The [cost] table of a case file: prices, and the hours that each operation takes."""

from typing import Annotated

from pydantic import Field

from hullproof.cases.tables import CaseTable, NotNegative, Positive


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
    ply_per_m: NotNegative = 0
    core_per_m2: NotNegative = 0


class ItemTable(CaseTable):
    amount: NotNegative = 0
    mass_kg: NotNegative = 0
    hours_per_kg: NotNegative | None = None


class CostTable(CaseTable):
    currency: Annotated[str, Field(min_length=1, max_length=20)]
    material_per_kg: NotNegative
    profile_per_kg: NotNegative | None = None
    stock_per_kg: dict[str, NotNegative] = Field(default_factory=dict)
    stock_per_m: dict[str, NotNegative] = Field(default_factory=dict)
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
