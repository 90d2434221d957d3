"""The tables of a planing case. docs/explanation/planing.md and
docs/how-to/design-a-planing-hull.md describe them for users.
"""

from math import radians, tan
from typing import Annotated, Generic, Literal, Self, TypeVar

from pydantic import Field, field_validator, model_validator

from hullproof.cases.errors import suggestion
from hullproof.cases.planing.boats import GRAVITY, KNOT, Boats, Method, Roughness, WettedLengths
from hullproof.cases.planing.hulls import DIMENSIONS, Family
from hullproof.cases.planing.performance import FIGURES
from hullproof.cases.tables import CaseTable, Flag, Number, Positive, Share

Length = Annotated[float, Field(strict=True, gt=0, le=500)]
NotNegative = Annotated[float, Field(strict=True, ge=0, le=1e9)]
Angle = Annotated[float, Field(strict=True, ge=0, le=45)]
ShaftAngle = Annotated[float, Field(strict=True, ge=-30, le=30)]
InsideShare = Annotated[float, Field(strict=True, gt=0, lt=1)]
T = TypeVar("T", bound=float)

_GYRADIUS_OVER_LENGTH = 0.25  # in pitch, where none is given
_QUANTITIES = DIMENSIONS + FIGURES  # those that a search can constrain


class ThrustTable(CaseTable):
    """The shaft line: its angle up from the keel, and a point on it."""

    angle_deg: ShaftAngle = 0.0
    forward_m: Number
    height_m: Number


class FlapsTable(CaseTable):
    """Transom flaps. The span is that of them all, over the chine beam."""

    chord_m: Length
    span_ratio: Share
    angle_deg: Angle


class AirTable(CaseTable):
    """A frontal box, `length_m` forward of the transom, of which `fill` is solid."""

    length_m: Length
    height_m: Length
    width_m: Length
    fill: Share = 1.0


class WaterTable(CaseTable):
    """The water's density and kinematic viscosity."""

    density_kg_m3: Annotated[float, Field(strict=True, ge=900, le=1300)] = Method.density
    viscosity_m2_s: Annotated[float, Field(strict=True, ge=3e-7, le=3e-6)] = Method.viscosity


class SicknessTable(CaseTable):
    """A vertical acceleration, already weighted unless its frequency is given."""

    rms_m_s2: Positive
    duration_h: Positive
    frequency_hz: Positive | None = None


class PlaningTable(CaseTable):
    """One boat at one speed and in one sea, and the formulas to use."""

    speed_m_s: NotNegative | None = None
    speed_kn: NotNegative | None = None
    weight_n: Positive | None = None
    mass_kg: Positive | None = None
    length_m: Length
    chine_beam_m: Length
    deadrise_deg: Angle
    lcg_m: Length
    vcg_m: Annotated[float, Field(strict=True, ge=0, le=500)]
    pitch_gyradius_m: Length | None = None
    wave_height_m: NotNegative = 0.0
    thrust: ThrustTable | None = None
    flaps: FlapsTable | None = None
    air: AirTable | None = None
    wetted_lengths: WettedLengths = Method.wetted_lengths
    roughness: Roughness = Method.roughness
    roughness_um: Annotated[float, Field(strict=True, ge=0, le=10_000)] = 150.0
    whisker_spray: Flag = Method.whisker_spray
    water: WaterTable = WaterTable()
    sickness: SicknessTable | None = None

    @model_validator(mode="after")
    def _one_speed_and_one_weight(self) -> Self:
        for one, other in (("speed_m_s", "speed_kn"), ("weight_n", "mass_kg")):
            given = [key for key in (one, other) if getattr(self, key) is not None]
            if not given:
                raise ValueError(f"give either {one} or {other}")
            if len(given) > 1:
                raise ValueError(f"give either {one} or {other}, not both")
        return self

    @model_validator(mode="after")
    def _in_proportion(self) -> Self:
        """Refuse a size that is as long as the boat, which is a mistake of unit or origin."""
        sizes = {
            "chine_beam_m": self.chine_beam_m,
            "lcg_m": self.lcg_m,
            "vcg_m": self.vcg_m,
            "pitch_gyradius_m": self.pitch_gyradius_m,
        }
        if self.thrust:
            sizes["thrust.forward_m"] = self.thrust.forward_m
            sizes["thrust.height_m"] = self.thrust.height_m
        if self.flaps:
            sizes["flaps.chord_m"] = self.flaps.chord_m
        for key, size in sizes.items():
            if size is not None and abs(size) >= self.length_m:
                raise ValueError(
                    f"{key} ({size:g}) does not fit a boat whose length_m is {self.length_m:g}"
                )
        return self

    def method(self) -> Method:
        """Return the table's choice of formulas, and its water."""
        return Method(
            wetted_lengths=self.wetted_lengths,
            roughness=self.roughness,
            roughness_height=self.roughness_um * 1e-6,
            whisker_spray=self.whisker_spray,
            density=self.water.density_kg_m3,
            viscosity=self.water.viscosity_m2_s,
        )

    def boat(self) -> Boats:
        """Return the table's one boat, in SI units and with its defaults filled in."""
        thrust = self.thrust or ThrustTable(forward_m=self.lcg_m, height_m=self.vcg_m)
        boat = Boats.of(
            self.method(),
            speed=self.speed_m_s or (self.speed_kn or 0.0) * KNOT,
            weight=self.weight_n or (self.mass_kg or 0.0) * GRAVITY,
            length=self.length_m,
            chine_beam=self.chine_beam_m,
            deadrise=self.deadrise_deg,
            lcg=self.lcg_m,
            vcg=self.vcg_m,
            gyradius=self.pitch_gyradius_m or _GYRADIUS_OVER_LENGTH * self.length_m,
            wave_height=self.wave_height_m,
            thrust_angle=thrust.angle_deg,
            thrust_forward=thrust.forward_m,
            thrust_height=thrust.height_m,
        )
        if flaps := self.flaps:
            boat = boat.varied(
                flap_chord=flaps.chord_m, flap_span=flaps.span_ratio, flap_angle=flaps.angle_deg
            )
        if air := self.air:
            boat = boat.varied(
                air_length=air.length_m, air_height=air.height_m, air_width=air.width_m * air.fill
            )
        return boat


class BoundsTable(CaseTable):
    """A constraint's least value, its greatest, or both."""

    min: Number | None = None
    max: Number | None = None

    @model_validator(mode="after")
    def _leaves_room(self) -> Self:
        if self.min is None and self.max is None:
            raise ValueError("give min, max or both")
        if self.min is not None and self.max is not None and self.min > self.max:
            raise ValueError(f"min ({self.min:g}) is above max ({self.max:g})")
        return self


class VariableTable(BoundsTable, Generic[T]):
    """The bounds of a variable, which needs both."""

    min: T
    max: T


class VariablesTable(CaseTable):
    """What a search may change. A variable that is left out keeps the base boat's value."""

    length_m: VariableTable[Length] | None = None
    beam_m: VariableTable[Length] | None = None
    lcg_over_length: VariableTable[InsideShare] | None = None
    deadrise_deg: VariableTable[Angle] | None = None
    flap_angle_deg: VariableTable[Angle] | None = None
    flap_chord_m: VariableTable[Length] | None = None
    flap_span_ratio: VariableTable[Share] | None = None
    thrust_angle_deg: VariableTable[ShaftAngle] | None = None

    @property
    def bounds(self) -> dict[str, tuple[float, float]]:
        """The least and the greatest value of each variable that is given."""
        return {name: (table.min, table.max) for name, table in self if table is not None}


class WeightModelTable(CaseTable):
    """The weights that grow with a hull's length, beam and depth."""

    hull_n_m3: Positive
    superstructure_n_m2: NotNegative = 0.0


class SearchTable(CaseTable):
    """The search's size. It ends when `window` generations gain less than `tolerance`."""

    population: Annotated[int, Field(strict=True, ge=8, le=5000)] = 200
    max_generations: Annotated[int, Field(strict=True, ge=1, le=10_000)] = 500
    window: Annotated[int, Field(strict=True, ge=1, le=10_000)] = 30
    tolerance: Annotated[float, Field(strict=True, ge=0, le=0.1)] = 0.001


class StructureTable(CaseTable):
    """The structural pattern of a hand-over, and how its mass is fed back."""

    case: Annotated[str, Field(min_length=1)] | None = None
    set: tuple[str, ...] = ()
    shell_factor: Annotated[float, Field(strict=True, ge=0.3, le=3)] = 1.0
    share_of_hull: Share | None = None
    tolerance: Annotated[float, Field(strict=True, ge=1e-4, le=0.1)] = 0.005
    max_rounds: Annotated[int, Field(strict=True, ge=1, le=20)] = 6


class ConceptTable(CaseTable):
    """The rest of the base boat, and the search among the hulls of its family."""

    beam_m: Length
    depth_m: Length
    draught_m: Length
    draught_keeps: Literal["prismatic", "block"] = "prismatic"
    prismatic_coefficient: Share | None = None
    deck_area_share: Share = 1.0
    weight: WeightModelTable
    variables: VariablesTable = VariablesTable()
    constraints: dict[str, BoundsTable] = Field(default_factory=dict)
    search: SearchTable = SearchTable()
    structure: StructureTable = StructureTable()

    @field_validator("constraints")
    @classmethod
    def _on_known_quantities(cls, constraints: dict[str, BoundsTable]) -> dict[str, BoundsTable]:
        for key in constraints:
            if key not in _QUANTITIES:
                raise ValueError(
                    f"'{key}' is not a quantity of the model; {suggestion(key, _QUANTITIES)}"
                )
        return constraints

    def family(self, base: PlaningTable) -> Family:
        """Return the family of hulls around the base boat."""
        return Family(
            base=base.boat(),
            beam=self.beam_m,
            depth=self.depth_m,
            draught=self.draught_m,
            hull_weight=self.weight.hull_n_m3,
            superstructure_weight=self.weight.superstructure_n_m2,
            deck_share=self.deck_area_share,
            constant_block=self.draught_keeps == "block",
            given_prismatic=self.prismatic_coefficient,
        )

    def require_fit(self, base: PlaningTable) -> None:
        """Raise ValueError where this table and the base boat cannot describe one boat."""
        self._require_section(base)
        self._require_displacement(self.family(base))
        for name in self.variables.bounds:
            if name.startswith("flap") and base.flaps is None:
                raise ValueError(
                    f"concept.variables.{name}: give planing.flaps too; "
                    "angle_deg = 0 leaves them idle"
                )
        if base.thrust is None:
            raise ValueError(
                "planing.thrust: this key is required beside [concept], "
                "as the centre of gravity moves"
            )

    def _require_section(self, base: PlaningTable) -> None:
        """Refuse a sheer that is inside the chine, or is not above both chine and waterline."""
        if self.beam_m < base.chine_beam_m:
            raise ValueError(
                f"concept.beam_m: {self.beam_m:g} is less than the chine beam, "
                f"{base.chine_beam_m:g}"
            )
        chine_height = base.chine_beam_m / 2 * tan(radians(base.deadrise_deg))
        for line, height in (("chine", chine_height), ("waterline", self.draught_m)):
            if self.depth_m <= height:
                raise ValueError(
                    f"concept.depth_m: {self.depth_m:g} is not above the {line}, at {height:.3g} m"
                )

    def _require_displacement(self, family: Family) -> None:
        """Refuse a draught or a weight model that cannot give the base boat's weight."""
        if family.prismatic_coefficient > 1:
            raise ValueError(
                f"concept.draught_m: at {self.draught_m:g} m, even a hull with no taper would "
                f"displace only {1 / family.prismatic_coefficient:.0%} of the base boat's weight"
            )
        if family.fixed_weight < 0:
            raise ValueError(
                "concept.weight: by this model, hull and superstructure outweigh "
                "the whole base boat"
            )


class PlaningFile(CaseTable):
    """A whole planing case."""

    format: Annotated[int, Field(strict=True)]
    name: str | None = None
    planing: PlaningTable
    concept: ConceptTable | None = None

    @model_validator(mode="after")
    def _one_boat(self) -> Self:
        if self.concept:
            self.concept.require_fit(self.planing)
        return self
