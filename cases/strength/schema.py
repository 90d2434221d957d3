"""The `[strength]` table of a case file. docs/strength.md describes it for users."""

from typing import Annotated, Any, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator

from hullproof.cases.strength.hydrostatics import BonjeanCurves, outline_fault
from hullproof.cases.strength.wave import STEEPEST
from hullproof.cases.tables import CaseTable

LONGEST_OVERHANG = (
    0.2  # of the hull's length; a weight further out is taken for a slip of unit or origin
)

Place = Annotated[float, Field(strict=True, ge=-1000, le=1000)]
Size = Annotated[float, Field(strict=True, ge=0, le=1000)]
Mass = Annotated[float, Field(strict=True, ge=0, le=1e7)]


def _printable(name: str) -> str:
    if not name.strip() or any(letter < " " or "\x7f" <= letter <= "\x9f" for letter in name):
        raise ValueError(
            "a name cannot be empty or hold tabs, line breaks or other control characters"
        )
    return name


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _as_pair(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError(
            f"a point is [half-breadth, height], with a full stop for decimals, not {value!r}"
        )
    return value


def _ascending(x: list[float], key: str) -> None:
    """`key` has a {} for the entry's number."""
    for n in range(1, len(x)):
        if x[n] < x[n - 1]:
            raise ValueError(
                f"{key.format(n + 1)} = {x[n]:g} comes after {x[n - 1]:g}; list them from aft to forward"
            )
        if n > 1 and x[n] == x[n - 2]:
            raise ValueError(
                f"{key.format(n + 1)} is the third at {x[n]:g}; two make a step, and no more are allowed"
            )
    if x[0] == x[-1]:
        raise ValueError(f"{key.format(len(x))} must lie forward of the first")


Name = Annotated[str, AfterValidator(_printable)]
Places = Annotated[tuple[Place, ...], Field(max_length=24), BeforeValidator(_as_list)]
Point = Annotated[tuple[Size, Place], BeforeValidator(_as_pair)]


class StationTable(CaseTable):
    x_m: Place
    points_m: Annotated[tuple[Point, ...], Field(max_length=500)]

    @field_validator("points_m")
    @classmethod
    def _bounds_a_section(cls, points: tuple[Point, ...]) -> tuple[Point, ...]:
        if not points:
            raise ValueError("give at least one point")
        if fault := outline_fault(np.array(points, dtype=float)):
            raise ValueError(fault)
        if len({z for _, z in points}) == 1 and any(y > 0 for y, _ in points):
            raise ValueError(
                "the section has breadth but no height; give its points from the keel up to the deck"
            )
        return points


class CurveTable(CaseTable):
    x_m: Annotated[tuple[Place, ...], Field(max_length=2000)]
    density_t_m: tuple[Mass, ...]

    @model_validator(mode="after")
    def _encloses_a_mass(self) -> Self:
        if len(self.x_m) != len(self.density_t_m) or len(self.x_m) < 2:
            counts = f"{len(self.x_m)} and {len(self.density_t_m)}"
            raise ValueError(
                f"x_m and density_t_m need as many entries as each other, two at least, not {counts}"
            )
        _ascending(list(self.x_m), "x_m[{}]")
        if np.trapezoid(self.density_t_m, self.x_m) <= 0:
            raise ValueError("density_t_m encloses no mass")
        return self


class WeightItemTable(CaseTable):
    """A point (mass and centre), a trapezoid (mass, from, to, and a centre if not midway), or a curve."""

    mass_t: Mass | None = None
    centre_m: Place | None = None
    from_m: Place | None = None
    to_m: Place | None = None
    curve: CurveTable | None = None

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        if self.curve is not None:
            if (self.centre_m, self.from_m, self.to_m) != (None, None, None):
                raise ValueError(
                    "a curve has its own centre and ends, so leave out centre_m, from_m and to_m"
                )
        elif self.mass_t is None:
            raise ValueError("give mass_t, or a curve")
        elif self.from_m is None and self.to_m is None:
            if self.centre_m is None:
                raise ValueError("give from_m and to_m, or centre_m alone for a point weight")
        elif self.from_m is None or self.to_m is None:
            raise ValueError("give both from_m and to_m")
        elif self.from_m >= self.to_m:
            raise ValueError(f"from_m ({self.from_m:g}) must be less than to_m ({self.to_m:g})")
        elif self.centre_m is not None and not self.from_m < self.centre_m < self.to_m:
            ends = f"from_m ({self.from_m:g}) and to_m ({self.to_m:g})"
            raise ValueError(f"centre_m ({self.centre_m:g}) must lie between {ends}")
        return self

    @property
    def places(self) -> list[float]:
        given = self.curve.x_m if self.curve else (self.from_m, self.centre_m, self.to_m)
        return [x for x in given if x is not None]


Weights = Annotated[dict[Name, WeightItemTable], Field(max_length=2000)]


class ConditionTable(CaseTable):
    weights: Weights = Field(default_factory=dict)


class WaveTable(CaseTable):
    length_m: Annotated[float, Field(strict=True, gt=0, le=2000)] | None = None
    height_m: Size | None = None
    crest_x_m: Places | None = None
    trough_x_m: Places | None = None


class StrengthTable(CaseTable):
    water_density_kg_m3: Annotated[float, Field(strict=True, ge=900, le=1300)] = 1025
    stations: Annotated[tuple[StationTable, ...], Field(max_length=1000)]
    weights: Weights = Field(default_factory=dict)
    conditions: Annotated[dict[Name, ConditionTable], Field(max_length=24)] = Field(
        default_factory=dict
    )
    wave: WaveTable = WaveTable()

    def hull(self) -> BonjeanCurves:
        sections = [np.array(station.points_m, dtype=float) for station in self.stations]
        return BonjeanCurves.from_offsets([station.x_m for station in self.stations], sections)

    @property
    def wave_size(self) -> tuple[float, float]:
        """Length and height, defaults included."""
        length = self.wave.length_m or self.stations[-1].x_m - self.stations[0].x_m
        return length, length / 20 if self.wave.height_m is None else self.wave.height_m

    @model_validator(mode="after")
    def _stations_make_a_hull(self) -> Self:
        if len(self.stations) < 2:
            raise ValueError("stations needs two entries at least, one for each end")
        _ascending([station.x_m for station in self.stations], "stations[{}].x_m")
        hull = self.hull()
        if np.trapezoid(hull.full_area, hull.x) <= 0:
            raise ValueError(
                "stations enclose no volume; each point is [half-breadth, height], from keel to deck"
            )
        return self

    @model_validator(mode="after")
    def _weights_are_aboard(self) -> Self:
        aft, forward = self.stations[0].x_m, self.stations[-1].x_m
        reach = LONGEST_OVERHANG * (forward - aft)
        own = {
            f"conditions.{name}.weights": condition.weights
            for name, condition in self.conditions.items()
        }
        for key, weights in ({"weights": self.weights} | own).items():
            for name, weight in weights.items():
                if key in own and name in self.weights:
                    raise ValueError(
                        f"{key}.{name} is also under weights, which are aboard in every condition; "
                        "list it in one place, or rename it to add the two"
                    )
                for x in weight.places:
                    if not aft - reach <= x <= forward + reach:
                        hull = f"far off the hull, whose stations run from {aft:g} to {forward:g} m"
                        raise ValueError(f"{key}.{name} reaches x = {x:g} m, {hull}")
        for key, weights in (own or {"weights": {}}).items():
            if all(weight.mass_t == 0 for weight in (self.weights | weights).values()):
                raise ValueError(f"{key} holds no mass; list the weights, the lightship included")
        return self

    @model_validator(mode="after")
    def _wave_suits_the_hull(self) -> Self:
        (length, height), hull_length = self.wave_size, self.stations[-1].x_m - self.stations[0].x_m
        if length < hull_length / 10:
            raise ValueError(
                f"wave.length_m ({length:g}) must be at least a tenth of the hull's {hull_length:g} m"
            )
        if height > STEEPEST * length * (1 + 1e-9):
            raise ValueError(
                f"wave.height_m ({height:g}) is over 1/7 of the length ({length:g}), so the wave breaks"
            )
        return self
