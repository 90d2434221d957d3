"""The tables for profiles, connections, pillars, floors, bulkheads, openings, inserts and tanks."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Discriminator, Field, Tag, model_validator

from hullproof.cases.tables import (
    MOST_STIFFENERS,
    CaseTable,
    Count,
    Flag,
    NotNegative,
    Number,
    Positive,
    Share,
)

AT_THE_EDGE = 5  # mm: an opening that comes this near to an edge or a bulkhead reaches it

Thickness = Annotated[float, Field(strict=True, ge=0.5, le=200)]
Outline = Annotated[tuple[str, ...], Field(min_length=2, max_length=200)]


def _rising(pair: tuple[float, float]) -> tuple[float, float]:
    if pair[1] - pair[0] < 1:
        raise ValueError("give [from, to], the second at least 1 mm beyond the first")
    return pair


def _usable_in_ids(name: str) -> str:
    if not name.strip() or "/" in name:
        raise ValueError("a name cannot be empty or hold '/', which parts the ids of members")
    return name


Extent = Annotated[tuple[NotNegative, NotNegative], AfterValidator(_rising)]
AlongTheHull = Annotated[tuple[Number, Number], AfterValidator(_rising)]
Name = Annotated[str, AfterValidator(_usable_in_ids)]
Bulges = tuple[Annotated[float, Field(strict=True, ge=-1, le=1)], ...]


class HatTable(CaseTable):
    shape: Literal["hat"]
    height_mm: Positive
    width_mm: Positive
    core: str | None = None
    plies: str
    crown: str | None = None


def _text_or_other(value: Any) -> str:
    return "<text>" if isinstance(value, str) else "<other>"


_Text = Annotated[str, Tag("<text>")]
ProfileEntry = Annotated[_Text | Annotated[HatTable, Tag("<other>")], Discriminator(_text_or_other)]
PlatingEntry = Annotated[
    _Text | Annotated[Thickness, Tag("<other>")], Discriminator(_text_or_other)
]


def _require_one_plate(thickness_mm: float | None, plating: str | None) -> None:
    if (thickness_mm is None) == (plating is None):
        raise ValueError("give either thickness_mm, of metal, or plating, as a lay-up or plywood")


class BracketTable(CaseTable):
    arm_mm: Positive
    thickness_mm: Thickness | None = None
    plating: str | None = None
    flange_mm: NotNegative = 0
    at: Annotated[tuple[str, ...], Field(min_length=1, max_length=2)] | None = None

    @model_validator(mode="after")
    def _of_one_material(self) -> Self:
        _require_one_plate(self.thickness_mm, self.plating)
        return self


PartSpacing = Annotated[float, Field(strict=True, ge=100, le=1e5)]


class ConnectionsTable(CaseTable):
    seats_mm: Thickness | None = None
    knees_mm: Thickness | None = None
    collars: Flag = False
    web_stiffener_spacing_mm: PartSpacing | None = None
    tripping_spacing_mm: PartSpacing | None = None


class PillarConnectionsTable(CaseTable):
    seats_mm: Thickness


class FloorConnectionsTable(CaseTable):
    collars: Flag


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
    at_mm: Annotated[tuple[Number, ...], Field(max_length=MOST_STIFFENERS)] | None = None
    material: str | None = None
    fixed: Flag = False

    @model_validator(mode="after")
    def _placed_one_way(self) -> Self:
        if self.count is not None and self.at_mm is not None:
            raise ValueError("give either count or at_mm")
        return self


class PillarTable(_Placed):
    x_mm: AlongTheHull | None = None
    points: tuple[str, str]
    profile: str
    connections: PillarConnectionsTable | None = None


class HoleTable(CaseTable):
    centre_mm: tuple[NotNegative, Number]
    diameter_mm: Positive


class FloorTable(_Placed):
    x_mm: AlongTheHull | None = None
    points: Outline
    thickness_mm: Thickness | None = None
    plating: str | None = None
    holes: Annotated[tuple[HoleTable, ...], Field(max_length=50)] = ()
    connections: FloorConnectionsTable | None = None

    @model_validator(mode="after")
    def _of_one_material(self) -> Self:
        _require_one_plate(self.thickness_mm, self.plating)
        return self


class StrakeTable(CaseTable):
    thickness_mm: Thickness
    up_to_mm: Number | None = None


class BulkheadSetTable(_Placed):
    at_mm: Annotated[tuple[NotNegative, ...], Field(max_length=MOST_STIFFENERS)] | None = None
    profile: str


class BulkheadTable(CaseTable):
    role: Literal["watertight", "collision", "structural"] = "watertight"
    points: Outline | None = None
    material: str | None = None
    strakes: Annotated[tuple[StrakeTable, ...], Field(max_length=12)] = ()
    plating: str | None = None  # a lay-up or plywood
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
                "a bulkhead of sandwich or plywood fills the section, "
                "with no stiffeners, material or points"
            )
        return self


class OpeningTable(CaseTable):
    panel: str
    x_mm: AlongTheHull
    girth_mm: Extent
    coaming: ProfileEntry | None = None
    fixed: Flag = False


class InsertTable(CaseTable):
    panel: str
    x_mm: AlongTheHull | None = None
    girth_mm: Extent
    thickness_mm: Thickness | None = None
    plies: str | None = None
    solid: Flag = False
    fixed: Flag | None = None

    @model_validator(mode="after")
    def _of_one_kind(self) -> Self:
        if [self.thickness_mm is not None, self.plies is not None, self.solid].count(True) != 1:
            raise ValueError("give one of thickness_mm, plies and solid = true")
        return self


class CarlingTable(CaseTable):
    panel: str
    x_mm: AlongTheHull
    girth_mm: Positive
    profile: ProfileEntry
    material: str | None = None
    connections: ConnectionsTable | None = None
    fixed: Flag | None = None


class TankTable(CaseTable):
    x_mm: AlongTheHull | None = None
    points: Outline
    kind: Literal["tank", "hold"] = "tank"
    density_kg_m3: Annotated[float, Field(strict=True, ge=50, le=5000)]
    fill: Share = 1.0
    overflow_mm: Number | None = None
