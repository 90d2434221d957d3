"""The tables of a whole hull: its stations, its bulkheads and its compartments."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from hullproof.cases.files.fitting_schema import (
    AlongTheHull,
    Bulges,
    Extent,
    Name,
    OpeningTable,
    Outline,
    PlatingEntry,
    ProfileEntry,
    StrakeTable,
    TankTable,
)
from hullproof.cases.materials.iso_plies import Process
from hullproof.cases.tables import (
    MOST_STIFFENERS,
    CaseTable,
    Count,
    Flag,
    Number,
    one_or_many,
)

MOST_STATIONS = 200
MOST_BULKHEADS = 40
MOST_DOORS = 6
STEEPEST_RAKE = 30  # degrees

# Tables by name, each with only the keys that differ. They are validated once they are merged.
Changes = dict[str, dict[str, Any] | Literal[False]]


class HullStationTable(CaseTable):
    x_mm: Number
    points: dict[str, tuple[Number, Number]]
    bulges: dict[str, Bulges] = Field(default_factory=dict)


class HullBulkheadSetTable(CaseTable):
    count: Count | None = None
    at_mm: Annotated[tuple[Number, ...], Field(max_length=MOST_STIFFENERS)] | None = None
    profile: ProfileEntry
    material: str | None = None
    fixed: Flag = False


class DoorTable(CaseTable):
    y_mm: Extent
    z_mm: AlongTheHull


class DoorFrameTable(CaseTable):
    profile: ProfileEntry
    material: str | None = None
    fixed: Flag = False


class HullBulkheadTable(CaseTable):
    x_mm: Annotated[
        tuple[Number, ...],
        Field(min_length=1, max_length=MOST_BULKHEADS),
        BeforeValidator(one_or_many),
    ]
    role: Literal["watertight", "collision", "structural", "transom"] | None = None
    points: Outline | None = None
    rake_deg: Annotated[float, Field(strict=True, ge=-STEEPEST_RAKE, le=STEEPEST_RAKE)] = 0.0
    plating: PlatingEntry | None = None
    strakes: Annotated[tuple[StrakeTable, ...], Field(max_length=12)] = ()
    material: str | None = None
    stiffeners: HullBulkheadSetTable | None = None
    stringers: HullBulkheadSetTable | None = None
    doors: Annotated[tuple[DoorTable, ...], Field(max_length=MOST_DOORS)] = ()
    door_posts: DoorFrameTable | None = None
    door_sills: DoorFrameTable | None = None
    fixed: Flag = False
    each: tuple[dict[str, Any], ...] = ()

    @model_validator(mode="after")
    def _plated_one_way(self) -> Self:
        if bool(self.strakes) == (self.plating is not None):
            raise ValueError("give either plating, or strakes of metal")
        if (self.door_posts and not self.doors) or (self.door_sills and not self.door_posts):
            raise ValueError("door_posts needs doors, and door_sills needs door_posts")
        if self.each and len(self.each) != len(self.x_mm):
            raise ValueError(f"each needs {len(self.x_mm)} tables: one for each x_mm")
        return self


class CompartmentTable(CaseTable):
    x_mm: AlongTheHull
    panels: Changes = Field(default_factory=dict)
    girders: Changes = Field(default_factory=dict)
    pillars: Changes = Field(default_factory=dict)
    floors: Changes = Field(default_factory=dict)
    openings: Changes = Field(default_factory=dict)
    inserts: Changes = Field(default_factory=dict)
    carlings: Changes = Field(default_factory=dict)
    tanks: Changes = Field(default_factory=dict)


Stations = Annotated[tuple[HullStationTable, ...], Field(max_length=MOST_STATIONS)]


class HullTable(CaseTable):
    stations: Stations
    material: str | None = None
    process: Process = "hand"
    waterline_mm: Number | None = None
    ballast_keel: Flag | None = None
    bulkheads: Annotated[dict[Name, HullBulkheadTable], Field(max_length=MOST_BULKHEADS)] = Field(
        default_factory=dict
    )
    compartments: dict[Name, CompartmentTable] = Field(default_factory=dict)

    @property
    def x(self) -> tuple[float, float]:
        """Its aft end and its forward end."""
        return self.stations[0].x_mm, self.stations[-1].x_mm

    @model_validator(mode="after")
    def _stations_run_forward(self) -> Self:
        if len(self.stations) < 2:
            raise ValueError("stations needs two entries at least, one for each end")
        for number in range(1, len(self.stations)):
            before = self.stations[number - 1].x_mm
            x = self.stations[number].x_mm
            if x < before + 1:
                raise ValueError(
                    f"stations[{number + 1}], at x_mm = {x:g}, is out of order after that at "
                    f"{before:g}; list them from aft to forward, at least 1 mm apart"
                )
        return self


class PanelShapeTable(CaseTable):
    """The keys of a panel that say where it lies, with the stretch of hull that it really has."""

    role: str
    points: tuple[str, ...]
    x_mm: AlongTheHull
    curve: Literal["arc", "spline"] | None = None
    bulges: Bulges | None = None


class WithinTable(CaseTable):
    """What a compartment knows of its hull. Every x in it is along the hull. No user writes it.

    Attributes:
        stations, panels: those of the whole hull.
        bounds: the names of the bulkheads aft and forward; "" where the hull ends in a stem.
        bulkheads: those that it carries, each at one x: that aft, and in the foremost also that
            forward.
        outlines: the `points` of the bulkheads aft and forward; none if one fills the section.
        openings_here, openings_beyond: by each bulkhead that it carries, those that end on that
            side of it. Their girths are in the section there.
        aft_from_mm, aft_tanks: where the compartment aft of it starts, and the tanks in that.
    """

    name: str
    x_mm: AlongTheHull
    stations: Stations
    panels: dict[str, PanelShapeTable]
    bounds: tuple[str, str]
    bulkheads: dict[str, HullBulkheadTable]
    outlines: tuple[tuple[str, ...], tuple[str, ...]] = ((), ())
    openings_here: dict[str, tuple[OpeningTable, ...]]
    openings_beyond: dict[str, tuple[OpeningTable, ...]]
    aft_from_mm: Number
    aft_tanks: dict[str, TankTable]
