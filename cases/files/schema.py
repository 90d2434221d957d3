"""Format 1 of the case file: the whole file, its module and its panels."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from hullproof.cases.basis import CutEnds
from hullproof.cases.files.equipment_schema import EquipmentTable
from hullproof.cases.files.fitting_schema import (
    AlongTheHull,
    BracketTable,
    Bulges,
    BulkheadTable,
    CarlingTable,
    ConnectionsTable,
    FloorTable,
    InsertTable,
    Name,
    OpeningTable,
    PillarTable,
    PlatingEntry,
    ProfileEntry,
    TankTable,
    Thickness,
    WebHolesTable,
)
from hullproof.cases.files.hull_schema import HullTable, WithinTable
from hullproof.cases.files.load_schema import LoadTable
from hullproof.cases.files.material_schema import MaterialTable
from hullproof.cases.files.settings_schema import (
    BuildTable,
    DocumentTable,
    OptimizeTable,
    VerifyTable,
)
from hullproof.cases.materials.iso_plies import Process
from hullproof.cases.rates import CostTable
from hullproof.cases.strength.schema import HullStrengthTable, StrengthTable
from hullproof.cases.tables import (
    MOST_STIFFENERS,
    CaseTable,
    Count,
    Flag,
    NotNegative,
    Number,
    Positive,
    one_or_many,
)

FORMAT = 1


class ModuleTable(CaseTable):
    length_mm: Positive
    x_over_length: Annotated[float, Field(strict=True, ge=0, le=1)] | None = None
    ends: CutEnds | None = None
    material: str | None = None
    process: Process = "hand"
    waterline_mm: Number | None = None
    ballast_keel: Flag | None = None


class StiffenersTable(CaseTable):
    count: Count | None = None
    at_mm: Annotated[tuple[Number, ...], Field(max_length=MOST_STIFFENERS)] | None = None
    spacing_mm: Annotated[float, Field(strict=True, ge=20, le=1e6)] | None = None
    x_mm: AlongTheHull | None = None
    profile: ProfileEntry | None = None
    material: str | None = None
    brackets: BracketTable | None = None
    holes: WebHolesTable | None = None
    connections: ConnectionsTable | None = None
    fixed: Flag | None = None

    @model_validator(mode="after")
    def _placed_one_way(self) -> Self:
        if [self.count, self.at_mm, self.spacing_mm].count(None) != 2:
            raise ValueError("give either count or at_mm, or else spacing_mm")
        if self.profile is None and (self.count or self.at_mm or self.spacing_mm):
            raise ValueError("profile is required")
        return self


Sets = Annotated[tuple[StiffenersTable, ...], Field(max_length=12), BeforeValidator(one_or_many)]


class StripTable(CaseTable):
    at: str
    width_mm: Positive
    plies: str | None = None
    thickness_mm: Thickness | None = None
    fixed: Flag | None = None


class PanelTable(CaseTable):
    role: str
    points: Annotated[tuple[str, ...], Field(min_length=2)]
    x_mm: AlongTheHull | None = None
    curve: Literal["arc", "spline"] | None = None
    bulges: Bulges | None = None
    bulges_forward: Bulges | None = None
    plating: PlatingEntry
    material: str | None = None
    single_skin: Flag = False
    load_kpa: NotNegative | None = None
    strips: Annotated[
        tuple[StripTable, ...], Field(max_length=24), BeforeValidator(one_or_many)
    ] = ()
    frames: Sets = ()
    longitudinals: Sets = ()
    fixed: Flag = False

    @model_validator(mode="after")
    def _curved_one_way(self) -> Self:
        given = [bulges for bulges in (self.bulges, self.bulges_forward) if bulges is not None]
        pieces = len(self.points) - 1
        if self.curve and given:
            raise ValueError("give either curve or bulges")
        if any(len(bulges) != pieces for bulges in given):
            raise ValueError(f"give {pieces} bulges: one from each point to the next")
        if (self.curve == "arc" and pieces != 2) or (self.curve == "spline" and pieces < 2):
            raise ValueError("an arc needs three points, and a spline three or more")
        return self


class GirderTable(CaseTable):
    role: str
    at: str
    x_mm: AlongTheHull | None = None
    profile: ProfileEntry
    material: str | None = None
    holes: WebHolesTable | None = None
    connections: ConnectionsTable | None = None
    fixed: Flag = False


class CaseFile(CaseTable):
    """The whole file. The rule set that `rules.code` names validates `vessel` and `rules`.

    It has either [module] and [points], or [hull]. The `module` of a hull is its whole length.
    """

    format: Annotated[int, Field(strict=True)]
    name: str | None = None
    document: DocumentTable = DocumentTable()
    vessel: dict[str, Any]
    rules: dict[str, Any]
    materials: dict[str, MaterialTable] = Field(default_factory=dict)
    module: ModuleTable
    hull: HullTable | None = None
    points: dict[str, tuple[Number, Number]]
    points_forward: dict[str, tuple[Number, Number]] = Field(default_factory=dict)
    panels: Annotated[dict[Name, PanelTable], Field(min_length=1)]
    girders: dict[Name, GirderTable] = Field(default_factory=dict)
    pillars: dict[Name, PillarTable] = Field(default_factory=dict)
    floors: dict[Name, FloorTable] = Field(default_factory=dict)
    bulkheads: BulkheadTable | None = None
    openings: dict[Name, OpeningTable] = Field(default_factory=dict)
    inserts: dict[Name, InsertTable] = Field(default_factory=dict)
    carlings: dict[Name, CarlingTable] = Field(default_factory=dict)
    tanks: dict[Name, TankTable] = Field(default_factory=dict)
    equipment: dict[Name, EquipmentTable] = Field(default_factory=dict)
    loads: tuple[LoadTable, ...] = ()
    cost: CostTable | None = None
    optimize: OptimizeTable = OptimizeTable()
    build: BuildTable = BuildTable()
    verify: VerifyTable = VerifyTable()
    strength: StrengthTable | None = None

    # The table in which its author wrote the keys of `module`, and the key of its points.
    module_key: ClassVar[str] = "module"
    points_key: ClassVar[str] = "points"

    @model_validator(mode="after")
    def _a_module_has_no_steps(self) -> Self:
        if self.build.max_step and type(self) is CaseFile:
            raise ValueError("build.max_step: this key is for the bulkheads of a whole [hull]")
        return self


class HullFile(CaseFile):
    """The file of a whole hull."""

    module: ModuleTable = ModuleTable(length_mm=1)  # until the hull's own is known
    hull: HullTable
    points: dict[str, tuple[Number, Number]] = Field(default_factory=dict)
    strength: HullStrengthTable | None = None

    @model_validator(mode="before")
    @classmethod
    def _is_no_module(cls, data: Any) -> Any:
        instead = {
            "module": "[hull] takes its place",
            "points": "the points of a hull are in hull.stations",
            "points_forward": "the points of a hull are in hull.stations",
            "bulkheads": "each bulkhead of a hull has a table under hull.bulkheads",
        }
        for key in instead if isinstance(data, Mapping) else ():
            if key in data:
                raise ValueError(f"{key}: this table is for a module; {instead[key]}")
        return data

    @model_validator(mode="after")
    def _is_one_long_module(self) -> Self:
        shared = self.hull.model_dump(include=set(ModuleTable.model_fields), exclude_unset=True)
        whole = ModuleTable(length_mm=self.hull.x[1] - self.hull.x[0], **shared)
        object.__setattr__(self, "module", whole)
        return self


class CompartmentFile(CaseFile):
    """One compartment of a hull, as a module. `compartments` makes its tables."""

    within: WithinTable

    module_key: ClassVar[str] = "hull"
    points_key: ClassVar[str] = "hull.stations"
