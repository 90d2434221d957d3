"""Format 1 of the case file. docs/case-format.md describes it for users."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag, model_validator

from hullproof.cases.files import fitting_schema as ship
from hullproof.cases.materials.plies import CORE_DENSITIES, CoreType, Fibre, Process
from hullproof.cases.strength.schema import StrengthTable
from hullproof.cases.tables import MOST_STIFFENERS, CaseTable, Count, Flag, Number, Positive, Share

FORMAT = 1

Ends = Literal["clamped", "pinned", "either", "continuous"]
Criterion = Literal["max-stress", "max-strain", "tsai-hill", "tsai-wu", "hashin", "puck"]


def _usable_in_ids(name: str) -> str:
    if not name.strip() or "/" in name:
        raise ValueError("a name cannot be empty or hold '/', which parts the ids of members")
    return name


def _one_or_many(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


Name = Annotated[str, AfterValidator(_usable_in_ids)]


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
        if (
            not 900
            <= (density := self.weight_g_m2 / self.fibre_fraction / self.thickness_mm)
            <= 2400
        ):
            raise ValueError(
                f"weight_g_m2, fibre_fraction and thickness_mm make {density:.0f} kg/m3, which no ply weighs"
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


MaterialTable = Annotated[
    TimberTable | FormerTable | FabricTable | PlyTable | CoreTable | PlywoodTable | ship.MetalTable,
    Field(discriminator="kind"),
]


class ModuleTable(CaseTable):
    length_mm: Positive
    x_over_length: Annotated[float, Field(strict=True, ge=0, le=1)] | None = None
    ends: Ends | None = None
    material: str | None = None
    process: Process = "hand"
    waterline_mm: Number | None = None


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
    _Text | Annotated[ship.Thickness, Tag("<other>")], Discriminator(_text_or_other)
]


class StiffenersTable(CaseTable):
    count: Count | None = None
    at_mm: Annotated[tuple[Positive, ...], Field(max_length=MOST_STIFFENERS)] | None = None
    profile: ProfileEntry | None = None
    material: str | None = None
    brackets: ship.BracketTable | None = None
    holes: ship.WebHolesTable | None = None
    fixed: Flag | None = None

    @model_validator(mode="after")
    def _placed_one_way(self) -> Self:
        if (self.count is None) == (self.at_mm is None):
            raise ValueError("give either count or at_mm")
        if self.profile is None and (self.count or self.at_mm):
            raise ValueError("profile is required")
        return self


Sets = Annotated[tuple[StiffenersTable, ...], Field(max_length=12), BeforeValidator(_one_or_many)]


class StripTable(CaseTable):
    at: str
    width_mm: Positive
    plies: str | None = None
    thickness_mm: ship.Thickness | None = None
    fixed: Flag | None = None


Bulges = tuple[Annotated[float, Field(strict=True, ge=-1, le=1)], ...]


class PanelTable(CaseTable):
    role: str
    points: Annotated[tuple[str, ...], Field(min_length=2)]
    curve: Literal["arc", "spline"] | None = None
    bulges: Bulges | None = None
    bulges_forward: Bulges | None = None
    plating: PlatingEntry
    material: str | None = None
    load_kpa: ship.NotNegative | None = None
    strips: Annotated[
        tuple[StripTable, ...], Field(max_length=24), BeforeValidator(_one_or_many)
    ] = ()
    frames: Sets = ()
    longitudinals: Sets = ()
    fixed: Flag = False

    @model_validator(mode="after")
    def _curved_one_way(self) -> Self:
        given, pieces = (
            [bulges for bulges in (self.bulges, self.bulges_forward) if bulges is not None],
            len(self.points) - 1,
        )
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
    profile: ProfileEntry
    material: str | None = None
    holes: ship.WebHolesTable | None = None
    fixed: Flag = False


class LoadTable(CaseTable):
    name: Annotated[str, Field(min_length=1)]
    pressure_kpa: dict[str, Number] = Field(default_factory=dict)
    moment_knm: Number = 0
    shear_kn: Number = 0
    patches: Annotated[
        tuple[ship.PatchTable, ...], Field(max_length=50), BeforeValidator(_one_or_many)
    ] = ()
    forces: Annotated[
        tuple[ship.PointLoadTable, ...], Field(max_length=50), BeforeValidator(_one_or_many)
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


class OptimizeTable(CaseTable):
    objective: Literal["mass", "cost", "both"] = "mass"
    pick: Annotated[float, Field(strict=True, ge=0, le=1)] = 0.5
    fabrics: Annotated[tuple[str, ...], Field(min_length=1, max_length=12)] | None = None
    cores: Annotated[tuple[str, ...], Field(max_length=8)] | None = None
    core_thickness_mm: SizeRange = SizeRange(min=10, max=40, step=5)
    max_skin_mm: Annotated[float, Field(strict=True, gt=0, le=20)] = 5
    hat_core: str | None = None
    max_crown_mm: Annotated[float, Field(strict=True, ge=0, le=30)] = 6
    gunwale: Flag = False
    frames: CountRange | None = None
    longitudinals: CountRange = CountRange(max=3)
    hat_height_mm: SizeRange = SizeRange(min=40, max=400, step=5)
    hat_width_mm: SizeRange = SizeRange(min=40, max=400, step=5)
    hats_no_wider_than_tall: Flag = False
    strips: Flag = True
    strip_width_mm: SizeRange = SizeRange(min=100, max=600, step=50)
    max_plating_mm: Annotated[float, Field(strict=True, gt=0, le=100)] = 40
    max_hat_wall_mm: Annotated[float, Field(strict=True, gt=0, le=50)] = 16
    continuous_frames: Flag = True
    plates_mm: Annotated[tuple[ship.Thickness, ...], Field(min_length=1, max_length=60)] | None = (
        None
    )
    catalogue: str | Annotated[tuple[str, ...], Field(min_length=1, max_length=2000)] | None = None
    shapes: (
        Annotated[tuple[Literal["flat", "angle", "bulb", "tee"], ...], Field(min_length=1)] | None
    ) = None
    frame_spacing_mm: SizeRange | None = None
    longitudinal_spacing_mm: SizeRange | None = None
    linked: tuple[Annotated[tuple[str, ...], Field(min_length=2)], ...] = ()
    centre_of_gravity_shift_mm: ship.ShiftRange | None = None


class VerifyTable(CaseTable):
    element_size_mm: Positive | None = None
    averaging_mm: Positive | None = None
    criterion: Criterion = "max-stress"
    strength_factor: Share | None = None
    max_deflection_mm: Positive | None = None
    max_deflection_share: Share | None = None
    buckling_factor: Positive | None = None
    min_frequency_hz: Positive | None = None
    replace_rule_loads: Flag = False
    hats: Literal["auto", "beams", "shells"] = "auto"
    modules: Literal[1, 3] = 3
    corrosion_mm: Annotated[float, Field(strict=True, ge=0, le=10)] | None = None


class CaseFile(CaseTable):
    """The whole file. The rule set that `rules.code` names validates `vessel` and `rules`."""

    format: Annotated[int, Field(strict=True)]
    name: str | None = None
    vessel: dict[str, Any]
    rules: dict[str, Any]
    materials: dict[str, MaterialTable] = Field(default_factory=dict)
    module: ModuleTable
    points: dict[str, tuple[Number, Number]]
    points_forward: dict[str, tuple[Number, Number]] = Field(default_factory=dict)
    panels: Annotated[dict[Name, PanelTable], Field(min_length=1)]
    girders: dict[Name, GirderTable] = Field(default_factory=dict)
    pillars: dict[Name, ship.PillarTable] = Field(default_factory=dict)
    floors: dict[Name, ship.FloorTable] = Field(default_factory=dict)
    bulkheads: ship.BulkheadTable | None = None
    openings: dict[Name, ship.OpeningTable] = Field(default_factory=dict)
    tanks: dict[Name, ship.TankTable] = Field(default_factory=dict)
    loads: tuple[LoadTable, ...] = ()
    cost: ship.CostTable | None = None
    optimize: OptimizeTable = OptimizeTable()
    verify: VerifyTable = VerifyTable()
    strength: StrengthTable | None = None
