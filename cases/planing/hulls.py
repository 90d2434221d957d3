"""The family of hulls that a search draws from: a base boat, stretched, with a weight model.

Depth and the height of the centre of gravity follow the beam, and the pitch gyradius the length. The section is a
straight vee with straight sides at the base boat's flare. The base boat is always one of the family.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from hullproof.cases.planing.boats import GRAVITY, Boats
from hullproof.fem.arrays import Array

T = TypeVar("T", covariant=True)


@dataclass(frozen=True, kw_only=True)
class Dimensions(Generic[T]):
    """A hull of the family: arrays over many, or numbers for one. Those in `VARIABLES` decide the others."""

    length_m: T
    beam_m: T
    lcg_over_length: T
    deadrise_deg: T
    flap_angle_deg: T
    flap_chord_m: T
    flap_span_ratio: T
    thrust_angle_deg: T
    chine_beam_m: T
    depth_m: T
    draught_m: T
    section_draught_m: T
    freeboard_m: T
    freeboard_over_depth: T
    length_over_beam: T
    deck_area_m2: T
    lcg_m: T
    vcg_m: T
    pitch_gyradius_m: T
    weight_n: T
    mass_kg: T
    hull_weight_n: T


DIMENSIONS = tuple(dimension.name for dimension in fields(Dimensions))
VARIABLES = DIMENSIONS[: DIMENSIONS.index("chine_beam_m")]


@dataclass(frozen=True, kw_only=True, eq=False)
class Family:
    """`base` is one boat, whose overall beam, depth and draught are given beside it."""

    base: Boats
    beam: float
    depth: float
    draught: float
    hull_weight: float  # N for each m³ of length x beam x depth
    superstructure_weight: float  # N for each m² of length x beam
    deck_share: float  # of length x beam
    constant_block: bool  # whether the draught keeps the block coefficient, or else the prismatic
    prismatic: float | None = None

    @cached_property
    def origin(self) -> dict[str, float]:
        """The base boat's variables."""
        boat = self.base
        shape = (boat.length, np.array([self.beam]), boat.lcg / boat.length, boat.deadrise)
        values = (*shape, boat.flap_angle, boat.flap_chord, boat.flap_span, boat.thrust_angle)
        return {name: value.item() for name, value in zip(VARIABLES, values, strict=True)}

    @cached_property
    def fixed_weight(self) -> float:
        """All of the base boat that does not grow with its hull: payload, machinery, fuel and outfit."""
        per_area = self.hull_weight * self.depth + self.superstructure_weight
        return (self.base.weight - self.base.length * self.beam * per_area).item()

    @cached_property
    def flare(self) -> float:
        """The side's run over its rise."""
        b = self.base.chine_beam
        return (
            (self.beam - b) / (2 * self.depth - b * np.tan(np.radians(self.base.deadrise)))
        ).item()

    @cached_property
    def prismatic_coefficient(self) -> float:
        """On the overall length: as given, or else that at which the base boat's section floats at its draught."""
        b, tan = self.base.chine_beam.item(), self.base.tan_deadrise.item()
        above = self.draught - b * tan / 2
        area = (
            self.draught**2 / tan
            if above < 0
            else b**2 * tan / 4 + above * (b + self.flare * above)
        )
        return (
            self.prismatic
            or (self.base.weight / (self._water_weight * area * self.base.length)).item()
        )

    @property
    def _water_weight(self) -> float:
        return self.base.method.density * GRAVITY

    @np.errstate(all="ignore")
    def hulls(
        self, variables: Mapping[str, ArrayLike], hull_weight_n: float | None = None
    ) -> Dimensions[Array]:
        """Variables that are left out keep the base boat's value. `hull_weight_n` overrides the weight model's."""
        columns = (
            np.atleast_1d(np.asarray(variables.get(name, self.origin[name]), dtype=float))
            for name in VARIABLES
        )
        given = dict(zip(VARIABLES, np.broadcast_arrays(*columns), strict=True))
        length, beam, tan = (
            given["length_m"],
            given["beam_m"],
            np.tan(np.radians(given["deadrise_deg"])),
        )
        longer, wider = length / self.base.length, beam / self.beam
        depth = self.depth * wider
        chine = (beam - 2 * depth * self.flare) / (1 - self.flare * tan)
        chine = np.where((chine > 0) & (chine * tan < 2 * depth), np.minimum(chine, beam), np.nan)
        hull = (
            self.hull_weight * length * beam * depth
            if hull_weight_n is None
            else np.full_like(beam, hull_weight_n)
        )
        weight = self.fixed_weight + hull + self.superstructure_weight * length * beam
        immersed = weight / (self._water_weight * self.prismatic_coefficient * length)
        section_draught = self._draught_for(immersed, chine, tan)
        draught = (
            self.draught * weight / (self.base.weight * longer * wider)
            if self.constant_block
            else section_draught
        )
        return Dimensions(
            **given,
            chine_beam_m=chine,
            depth_m=depth,
            draught_m=draught,
            section_draught_m=section_draught,
            freeboard_m=depth - draught,
            freeboard_over_depth=1 - draught / depth,
            length_over_beam=length / beam,
            deck_area_m2=self.deck_share * length * beam,
            lcg_m=given["lcg_over_length"] * length,
            vcg_m=self.base.vcg * wider,
            pitch_gyradius_m=self.base.gyradius * longer,
            weight_n=weight,
            mass_kg=weight / GRAVITY,
            hull_weight_n=hull,
        )

    def _draught_for(self, area: Array, chine: Array, tan: Array) -> Array:
        rest = area - chine**2 * tan / 4
        above = 2 * rest / (chine + np.sqrt(chine**2 + 4 * self.flare * rest))
        return np.where(rest < 0, np.sqrt(area * tan), chine * tan / 2 + above)

    def boats(self, hulls: Dimensions[Array]) -> Boats:
        """The hulls at the base boat's speed and in its sea, with its thrust point and its air box."""
        return self.base.varied(
            weight=hulls.weight_n,
            length=hulls.length_m,
            chine_beam=hulls.chine_beam_m,
            deadrise=hulls.deadrise_deg,
            lcg=hulls.lcg_m,
            vcg=hulls.vcg_m,
            gyradius=hulls.pitch_gyradius_m,
            thrust_angle=hulls.thrust_angle_deg,
            flap_chord=hulls.flap_chord_m,
            flap_span=hulls.flap_span_ratio,
            flap_angle=hulls.flap_angle_deg,
        )
