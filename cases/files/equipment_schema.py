"""The [equipment] of a case file: a table for each kind of piece."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from hullproof.cases.tables import CaseTable, NotNegative, Number, Positive, one_or_many


def _apart(places: tuple[float, ...]) -> tuple[float, ...]:
    if len(set(places)) < len(places):
        raise ValueError("a place is given twice")
    return places


def _rising(angles: tuple[float, ...]) -> tuple[float, ...]:
    if not 0 <= angles[-1] - angles[0] <= 360:
        raise ValueError("give one angle, or [from, to] with the second up to 360 beyond the first")
    return angles


_ONE_OR_MANY = BeforeValidator(one_or_many)
_ONE_OR_TWO = Field(min_length=1, max_length=2)

Length = Annotated[float, Field(strict=True, ge=10, le=1e5)]
Height = Annotated[float, Field(strict=True, ge=0, le=1e5)]
Factor = Annotated[float, Field(strict=True, gt=0, le=10)]
Lean = Annotated[float, Field(strict=True, ge=0, le=60)]
Azimuth = Annotated[float, Field(strict=True, ge=-360, le=360)]
Elevation = Annotated[float, Field(strict=True, ge=-90, le=90)]

Panels = Annotated[tuple[str, ...], Field(min_length=1, max_length=12), _ONE_OR_MANY]
Places = Annotated[
    tuple[Number, ...], Field(min_length=1, max_length=12), _ONE_OR_MANY, AfterValidator(_apart)
]
Rectangle = Annotated[tuple[Length, ...], _ONE_OR_TWO, _ONE_OR_MANY]  # along, and across
Azimuths = Annotated[tuple[Azimuth, ...], _ONE_OR_TWO, _ONE_OR_MANY, AfterValidator(_rising)]
Elevations = Annotated[tuple[Elevation, ...], _ONE_OR_TWO, _ONE_OR_MANY, AfterValidator(_rising)]


class PieceTable(CaseTable):
    """`assumed` are the keys whose default is a load that a smaller value would ease."""

    assumed: ClassVar[tuple[str, ...]] = ()


class FeetTable(PieceTable):
    """There is a foot at each `x_mm` on each `y_mm`."""

    panel: Panels
    x_mm: Places
    y_mm: Places = (0.0,)
    foot_mm: Rectangle = (100.0,)


class StandingTable(FeetTable):
    mass_kg: Positive
    centre_height_mm: Height
    centre_x_mm: Number | None = None


class EngineTable(StandingTable):
    kind: Literal["engine"]
    foot_mm: Rectangle = (150.0, 50.0)
    power_kw: NotNegative
    shaft_rpm: Positive | None = None
    shaft_height_mm: Height | None = None
    thrust_n_per_kw: NotNegative = 150

    assumed = ("thrust_n_per_kw",)

    @model_validator(mode="after")
    def _turns(self) -> Self:
        if self.power_kw and self.shaft_rpm is None:
            raise ValueError("give shaft_rpm, from which the torque on the beds follows")
        return self


class OutboardTable(PieceTable):
    kind: Literal["outboard"]
    panel: Panels | None = None
    y_mm: Places | None = None
    knee_mm: Length | None = None
    mass_kg: Positive
    centre_height_mm: Height
    overhang_mm: Height
    propeller_depth_mm: Height
    power_kw: Positive
    thrust_n_per_kw: Positive = 150
    steering_deg: Lean = 35
    centre_y_mm: Number | None = None
    bracket_mm: Rectangle = (330.0, 350.0)
    bracket_top_mm: Length | None = None

    assumed = ("thrust_n_per_kw", "steering_deg")

    @model_validator(mode="after")
    def _knees_in_full(self) -> Self:
        if len({each is None for each in (self.panel, self.y_mm, self.knee_mm)}) > 1:
            raise ValueError("knees need all of panel, y_mm and knee_mm")
        return self


class KeelTable(FeetTable):
    kind: Literal["keel"]
    mass_kg: Positive
    depth_mm: Length
    centre_depth_mm: Length
    centre_x_mm: Number | None = None
    craft_mass_kg: Positive | None = None
    knockdown_factor: Factor = 1
    pounding_factor: Factor = 1
    grounding_factor: Factor = 1.2

    assumed = ("knockdown_factor", "pounding_factor", "grounding_factor")

    @model_validator(mode="after")
    def _holds_its_centre(self) -> Self:
        if self.centre_depth_mm > self.depth_mm:
            raise ValueError("centre_depth_mm lies below the keel's foot, at depth_mm")
        return self


class StepTable(CaseTable):
    panel: str
    x_mm: Number
    foot_mm: Rectangle = (200.0, 150.0)


class ChainplatesTable(CaseTable):
    panel: str
    x_mm: Places
    girth_mm: NotNegative
    foot_mm: Rectangle = (100.0,)


class MastTable(PieceTable):
    kind: Literal["mast"]
    step: StepTable
    chainplates: ChainplatesTable
    mass_kg: Positive
    centre_height_mm: Height
    righting_moment_knm: Positive
    shroud_factor: Factor = 1.5
    step_factor: Factor = 1.85
    shroud_angle_deg: Lean = 10

    assumed = ("shroud_factor", "step_factor")


class RudderTable(PieceTable):
    kind: Literal["rudder"]
    panel: Panels
    upper_panel: Panels | None = None
    x_mm: Number
    y_mm: Number = 0
    foot_mm: Rectangle = (150.0,)
    mass_kg: Positive
    span_mm: Length
    root_chord_mm: Length
    tip_chord_mm: Length
    gap_mm: Height = 50
    force_kn: Positive | None = None


class PulledTable(StandingTable):
    kind: Literal["winch", "bollard"]
    pull_kn: Positive | None = None
    strong_point: Literal["anchoring", "mooring", "aft"] | None = None
    pull_height_mm: Height
    direction_deg: Azimuths = (-180.0, 180.0)
    elevation_deg: Elevations = (0.0,)

    @model_validator(mode="after")
    def _has_one_pull(self) -> Self:
        if (self.pull_kn is None) == (self.strong_point is None):
            raise ValueError("give either pull_kn or strong_point")
        return self


class CraneTable(StandingTable):
    kind: Literal["crane"]
    load_kg: Positive
    reach_mm: Length
    head_height_mm: Height
    jib_mass_kg: NotNegative = 0
    direction_deg: Azimuths = (-180.0, 180.0)
    hoist_factor: Factor = 1.3
    lead_deg: Lean = 5

    assumed = ("hoist_factor", "lead_deg")

    @model_validator(mode="after")
    def _holds_its_jib(self) -> Self:
        if self.jib_mass_kg > self.mass_kg:
            raise ValueError("jib_mass_kg is part of mass_kg, and cannot be more")
        return self


class AxleTable(CaseTable):
    load_kg: Positive
    behind_mm: Height = 0
    track_mm: Height
    footprint_mm: Rectangle


class VehicleTable(PieceTable):
    kind: Literal["vehicle"]
    panel: Panels
    x_mm: Number
    y_mm: Number = 0
    axles: Annotated[tuple[AxleTable, ...], Field(min_length=1, max_length=6), _ONE_OR_MANY]
    centre_height_mm: Height
    headings_deg: Annotated[
        tuple[Literal[0, 90, 180, 270], ...], Field(min_length=1, max_length=4), _ONE_OR_MANY
    ] = (0, 90)


Sharers = Annotated[int, Field(strict=True, ge=1, le=1000)]


class SlingsTable(PieceTable):
    kind: Literal["slings"]
    x_mm: Places
    width_mm: Length = 200
    count: Sharers = 2
    lean_deg: Lean = 15
    craft_mass_kg: Positive | None = None
    factor: Factor = 2

    assumed = ("factor",)

    @model_validator(mode="after")
    def _counts_its_own(self) -> Self:
        if self.count < len(self.x_mm):
            raise ValueError("count is of all slings round the craft, so it includes these")
        return self


class BlocksTable(FeetTable):
    kind: Literal["blocks"]
    foot_mm: Rectangle = (300.0,)
    count: Sharers
    craft_mass_kg: Positive | None = None
    factor: Factor = 1.5

    assumed = ("factor",)

    @model_validator(mode="after")
    def _counts_its_own(self) -> Self:
        if self.count < len(self.x_mm) * len(self.y_mm):
            raise ValueError("count is of all blocks under the craft, so it includes these")
        return self


EquipmentTable = Annotated[
    EngineTable
    | OutboardTable
    | KeelTable
    | MastTable
    | RudderTable
    | PulledTable
    | CraneTable
    | VehicleTable
    | SlingsTable
    | BlocksTable,
    Field(discriminator="kind"),
]
