"""The family of hulls that a search draws from: a base boat, stretched, with a weight model.

Depth and the height of the centre of gravity follow the beam, and the pitch gyradius the length.
The section is a straight vee with straight sides at the base boat's flare. The base boat is always
one of the family.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from hullproof.cases.planing.boats import GRAVITY, Boats, as_columns
from hullproof.fem.arrays import Array

T = TypeVar("T", covariant=True)


@dataclass(frozen=True, kw_only=True)
class Dimensions(Generic[T]):
    """A hull of the family: arrays over many, or numbers for one.

    Those before the chine beam are the `VARIABLES`, which decide the others.
    """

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
    """The hulls around `base`: one boat, whose overall beam, depth and draught stand beside it."""

    base: Boats
    beam: float
    depth: float
    draught: float
    hull_weight: float  # N for each m³ of length x beam x depth
    superstructure_weight: float  # N for each m² of length x beam
    deck_share: float  # of length x beam
    constant_block: bool  # whether the draught keeps the block coefficient, or else the prismatic
    given_prismatic: float | None = None

    @cached_property
    def base_variables(self) -> dict[str, float]:
        """The base boat's value of each of the `VARIABLES`."""
        base = self.base
        return {
            "length_m": base.length.item(),
            "beam_m": self.beam,
            "lcg_over_length": (base.lcg / base.length).item(),
            "deadrise_deg": base.deadrise.item(),
            "flap_angle_deg": base.flap_angle.item(),
            "flap_chord_m": base.flap_chord.item(),
            "flap_span_ratio": base.flap_span.item(),
            "thrust_angle_deg": base.thrust_angle.item(),
        }

    @cached_property
    def fixed_weight(self) -> float:
        """What does not grow with the hull, in N: payload, machinery, fuel and outfit."""
        per_area = self.hull_weight * self.depth + self.superstructure_weight
        return (self.base.weight - self.base.length * self.beam * per_area).item()

    @cached_property
    def flare(self) -> float:
        """The side's run over its rise."""
        chine_beam = self.base.chine_beam
        run = (self.beam - chine_beam) / 2
        rise = self.depth - chine_beam / 2 * np.tan(np.radians(self.base.deadrise))
        return (run / rise).item()

    @cached_property
    def prismatic_coefficient(self) -> float:
        """On the overall length: as given, or that at which the base boat floats at its draught."""
        if self.given_prismatic:
            return self.given_prismatic
        prism_buoyancy = self._water_weight * self._base_immersed_area() * self.base.length
        return (self.base.weight / prism_buoyancy).item()

    def _base_immersed_area(self) -> float:
        """Return the area of the base boat's section below its draught, in m²."""
        chine_beam = self.base.chine_beam.item()
        tan_deadrise = self.base.tan_deadrise.item()
        above_chine = self.draught - chine_beam * tan_deadrise / 2
        if above_chine < 0:
            return self.draught**2 / tan_deadrise
        vee_area = chine_beam**2 * tan_deadrise / 4
        return vee_area + above_chine * (chine_beam + self.flare * above_chine)

    @property
    def _water_weight(self) -> float:
        return self.base.method.density * GRAVITY

    @np.errstate(all="ignore")  # dimensions that make no hull turn to NaN
    def hulls(
        self, variables: Mapping[str, ArrayLike], hull_weight_n: float | None = None
    ) -> Dimensions[Array]:
        """Return the hulls with these variables. Those left out keep the base boat's value.

        `hull_weight_n` overrides the weight model's hull.
        """
        given = as_columns({key: variables.get(key, self.base_variables[key]) for key in VARIABLES})
        length = given["length_m"]
        beam = given["beam_m"]
        tan_deadrise = np.tan(np.radians(given["deadrise_deg"]))
        length_scale = length / self.base.length
        beam_scale = beam / self.beam
        depth = self.depth * beam_scale
        chine_beam = self._chine_beam(beam, depth, tan_deadrise)

        if hull_weight_n is None:
            hull_weight = self.hull_weight * length * beam * depth
        else:
            hull_weight = np.full_like(beam, hull_weight_n)
        weight = self.fixed_weight + hull_weight + self.superstructure_weight * length * beam

        immersed_area = weight / (self._water_weight * self.prismatic_coefficient * length)
        section_draught = self._section_draught(immersed_area, chine_beam, tan_deadrise)
        if self.constant_block:
            draught = self.draught * weight / (self.base.weight * length_scale * beam_scale)
        else:
            draught = section_draught
        return Dimensions(
            **given,
            chine_beam_m=chine_beam,
            depth_m=depth,
            draught_m=draught,
            section_draught_m=section_draught,
            freeboard_m=depth - draught,
            freeboard_over_depth=1 - draught / depth,
            length_over_beam=length / beam,
            deck_area_m2=self.deck_share * length * beam,
            lcg_m=given["lcg_over_length"] * length,
            vcg_m=self.base.vcg * beam_scale,
            pitch_gyradius_m=self.base.gyradius * length_scale,
            weight_n=weight,
            mass_kg=weight / GRAVITY,
            hull_weight_n=hull_weight,
        )

    def _chine_beam(self, beam: Array, depth: Array, tan_deadrise: Array) -> Array:
        """Return the beam where side meets bottom; NaN unless that is between keel and sheer."""
        chine_beam = (beam - 2 * depth * self.flare) / (1 - self.flare * tan_deadrise)
        makes_a_hull = (chine_beam > 0) & (chine_beam * tan_deadrise < 2 * depth)
        return np.where(makes_a_hull, np.minimum(chine_beam, beam), np.nan)

    def _section_draught(self, area: Array, chine_beam: Array, tan_deadrise: Array) -> Array:
        """Return the draught at which a section immerses this area."""
        side_area = area - chine_beam**2 * tan_deadrise / 4  # what the vee cannot hold
        waterline_beam = np.sqrt(chine_beam**2 + 4 * self.flare * side_area)
        above_chine = 2 * side_area / (chine_beam + waterline_beam)
        with_dry_chines = np.sqrt(area * tan_deadrise)
        with_wet_chines = chine_beam * tan_deadrise / 2 + above_chine
        return np.where(side_area < 0, with_dry_chines, with_wet_chines)

    def boats(self, hulls: Dimensions[Array]) -> Boats:
        """Return the hulls as boats with the base boat's speed, sea, thrust point and air box."""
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
