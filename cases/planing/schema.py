"""The tables of a planing case. docs/planing.md and docs/concept.md describe them for users."""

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


class ThrustTable(CaseTable):
    angle_deg: ShaftAngle = 0.0
    forward_m: Number
    height_m: Number


class FlapsTable(CaseTable):
    chord_m: Length
    span_ratio: Share
    angle_deg: Angle


class AirTable(CaseTable):
    length_m: Length
    height_m: Length
    width_m: Length
    fill: Share = 1.0


class WaterTable(CaseTable):
    density_kg_m3: Annotated[float, Field(strict=True, ge=900, le=1300)] = Method.density
    viscosity_m2_s: Annotated[float, Field(strict=True, ge=3e-7, le=3e-6)] = Method.viscosity


class SicknessTable(CaseTable):
    rms_m_s2: Positive
    duration_h: Positive
    frequency_hz: Positive | None = None


class PlaningTable(CaseTable):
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
    def _in_proportion(self) -> Self:
        for one, other in (("speed_m_s", "speed_kn"), ("weight_n", "mass_kg")):
            given = [key for key in (one, other) if getattr(self, key) is not None]
            if len(given) != 1:
                raise ValueError(f"give either {one} or {other}" + ", not both" * bool(given))
        sizes = {
            key: getattr(self, key)
            for key in ("chine_beam_m", "lcg_m", "vcg_m", "pitch_gyradius_m")
        }
        if self.thrust:
            sizes |= {
                "thrust.forward_m": self.thrust.forward_m,
                "thrust.height_m": self.thrust.height_m,
            }
        if self.flaps:
            sizes["flaps.chord_m"] = self.flaps.chord_m
        for key, size in sizes.items():
            if size is not None and abs(size) >= self.length_m:
                raise ValueError(
                    f"{key} ({size:g}) does not fit a boat whose length_m is {self.length_m:g}"
                )
        return self

    def boat(self) -> Boats:
        method = Method(
            wetted_lengths=self.wetted_lengths,
            roughness=self.roughness,
            roughness_height=self.roughness_um * 1e-6,
            whisker_spray=self.whisker_spray,
            density=self.water.density_kg_m3,
            viscosity=self.water.viscosity_m2_s,
        )
        thrust, flaps, air = (
            self.thrust or ThrustTable(forward_m=self.lcg_m, height_m=self.vcg_m),
            self.flaps,
            self.air,
        )
        boat = Boats.of(
            method,
            speed=self.speed_m_s or (self.speed_kn or 0.0) * KNOT,
            weight=self.weight_n or (self.mass_kg or 0.0) * GRAVITY,
            length=self.length_m,
            chine_beam=self.chine_beam_m,
            deadrise=self.deadrise_deg,
            lcg=self.lcg_m,
            vcg=self.vcg_m,
            gyradius=self.pitch_gyradius_m or 0.25 * self.length_m,
            wave_height=self.wave_height_m,
            thrust_angle=thrust.angle_deg,
            thrust_forward=thrust.forward_m,
            thrust_height=thrust.height_m,
        )
        if flaps:
            boat = boat.varied(
                flap_chord=flaps.chord_m, flap_span=flaps.span_ratio, flap_angle=flaps.angle_deg
            )
        if air:
            boat = boat.varied(
                air_length=air.length_m, air_height=air.height_m, air_width=air.width_m * air.fill
            )
        return boat


class BoundsTable(CaseTable):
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
    min: T
    max: T


class VariablesTable(CaseTable):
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
        return {name: (span.min, span.max) for name, span in self if span is not None}


class WeightModelTable(CaseTable):
    hull_n_m3: Positive
    superstructure_n_m2: NotNegative = 0.0


class SearchTable(CaseTable):
    population: Annotated[int, Field(strict=True, ge=8, le=5000)] = 200
    max_generations: Annotated[int, Field(strict=True, ge=1, le=10_000)] = 500
    window: Annotated[int, Field(strict=True, ge=1, le=10_000)] = 30
    tolerance: Annotated[float, Field(strict=True, ge=0, le=0.1)] = 0.001


class StructureTable(CaseTable):
    case: Annotated[str, Field(min_length=1)] | None = None
    set: tuple[str, ...] = ()
    shell_factor: Annotated[float, Field(strict=True, ge=0.3, le=3)] = 1.0
    share_of_hull: Share | None = None
    tolerance: Annotated[float, Field(strict=True, ge=1e-4, le=0.1)] = 0.005
    max_rounds: Annotated[int, Field(strict=True, ge=1, le=20)] = 6


class ConceptTable(CaseTable):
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
            if key not in DIMENSIONS + FIGURES:
                raise ValueError(
                    f"'{key}' is not a quantity of the model; {suggestion(key, DIMENSIONS + FIGURES)}"
                )
        return constraints

    def family(self, base: PlaningTable) -> Family:
        return Family(
            base=base.boat(),
            beam=self.beam_m,
            depth=self.depth_m,
            draught=self.draught_m,
            hull_weight=self.weight.hull_n_m3,
            superstructure_weight=self.weight.superstructure_n_m2,
            deck_share=self.deck_area_share,
            constant_block=self.draught_keeps == "block",
            prismatic=self.prismatic_coefficient,
        )

    def require_fit(self, base: PlaningTable) -> None:
        """Raises ValueError where this table and the base boat cannot describe one boat."""
        chine = base.chine_beam_m / 2 * tan(radians(base.deadrise_deg))
        if self.beam_m < base.chine_beam_m:
            raise ValueError(
                f"concept.beam_m: {self.beam_m:g} is less than the chine beam, {base.chine_beam_m:g}"
            )
        for what, height in (("chine", chine), ("waterline", self.draught_m)):
            if self.depth_m <= height:
                raise ValueError(
                    f"concept.depth_m: {self.depth_m:g} is not above the {what}, at {height:.3g} m"
                )
        family = self.family(base)
        if family.prismatic_coefficient > 1:
            raise ValueError(
                f"concept.draught_m: at {self.draught_m:g} m, even a hull with no taper would displace only "
                f"{1 / family.prismatic_coefficient:.0%} of the base boat's weight"
            )
        if family.fixed_weight < 0:
            raise ValueError(
                "concept.weight: by this model, hull and superstructure outweigh the whole base boat"
            )
        for name in self.variables.bounds:
            if name.startswith("flap") and base.flaps is None:
                raise ValueError(
                    f"concept.variables.{name}: give planing.flaps too; angle_deg = 0 leaves them idle"
                )
        if base.thrust is None:
            raise ValueError(
                "planing.thrust: this key is required beside [concept], as the centre of gravity moves"
            )


class PlaningFile(CaseTable):
    format: Annotated[int, Field(strict=True)]
    name: str | None = None
    planing: PlaningTable
    concept: ConceptTable | None = None

    @model_validator(mode="after")
    def _one_boat(self) -> Self:
        if self.concept:
            self.concept.require_fit(self.planing)
        return self
