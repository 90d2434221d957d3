"""The `[strength]` table of a case file. docs/explanation/hull-girder.md describes it for users."""

import re
from collections.abc import Sequence
from typing import Annotated, Any, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator

from hullproof.cases.strength.hydrostatics import BonjeanCurves, outline_fault
from hullproof.cases.strength.wave import STEEPEST
from hullproof.cases.tables import CaseTable

# Of the hull's length. A weight further out is taken for a mistake of unit or origin.
LONGEST_OVERHANG = 0.2
_WAVE_LENGTH_OVER_HEIGHT = 20  # the traditional wave, which is the default
_MOST_WAVES_ALONG_HULL = 10  # which leaves about a hundred of the girder's cells to each wave
_ROUND_OFF = 1e-9  # lets a wave be just as steep as the limit
_CONTROL_CHARACTER = re.compile(r"[\x00-\x1f\x7f-\x9f]")

Place = Annotated[float, Field(strict=True, ge=-1000, le=1000)]
Size = Annotated[float, Field(strict=True, ge=0, le=1000)]
Mass = Annotated[float, Field(strict=True, ge=0, le=1e7)]


def _printable(name: str) -> str:
    if not name.strip() or _CONTROL_CHARACTER.search(name):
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


def _require_ascending(x: Sequence[float], key_pattern: str) -> None:
    """Refuse places that do not run forward. `key_pattern` has a {} for an entry's number."""
    for index in range(1, len(x)):
        key = key_pattern.format(index + 1)
        if x[index] < x[index - 1]:
            raise ValueError(
                f"{key} = {x[index]:g} comes after {x[index - 1]:g}; list them from aft to forward"
            )
        if index > 1 and x[index] == x[index - 2]:
            raise ValueError(
                f"{key} is the third at {x[index]:g}; two make a step, and no more are allowed"
            )
    if x[0] == x[-1]:
        raise ValueError(f"{key_pattern.format(len(x))} must lie forward of the first")


Name = Annotated[str, AfterValidator(_printable)]
Places = Annotated[tuple[Place, ...], Field(max_length=24), BeforeValidator(_as_list)]
Point = Annotated[tuple[Size, Place], BeforeValidator(_as_pair)]


class StationTable(CaseTable):
    """A half section, as points of half-breadth and height from the keel up to the deck."""

    x_m: Place
    points_m: Annotated[tuple[Point, ...], Field(max_length=500)]

    @field_validator("points_m")
    @classmethod
    def _bounds_a_section(cls, points: tuple[Point, ...]) -> tuple[Point, ...]:
        """Return the points, unless they cross, run downward or are all at one height."""
        if not points:
            raise ValueError("give at least one point")
        if fault := outline_fault(np.array(points, dtype=float)):
            raise ValueError(fault)
        has_height = len({z for _, z in points}) > 1
        has_breadth = any(y > 0 for y, _ in points)
        if has_breadth and not has_height:
            raise ValueError(
                "the section has breadth but no height; "
                "give its points from the keel up to the deck"
            )
        return points


class CurveTable(CaseTable):
    """A mass per metre that is linear between its places. A repeated place is a step."""

    x_m: Annotated[tuple[Place, ...], Field(max_length=2000)]
    density_t_m: tuple[Mass, ...]

    @model_validator(mode="after")
    def _encloses_a_mass(self) -> Self:
        if len(self.x_m) != len(self.density_t_m) or len(self.x_m) < 2:
            raise ValueError(
                "x_m and density_t_m need as many entries as each other, two at least, "
                f"not {len(self.x_m)} and {len(self.density_t_m)}"
            )
        _require_ascending(self.x_m, "x_m[{}]")
        if np.trapezoid(self.density_t_m, self.x_m) <= 0:
            raise ValueError("density_t_m encloses no mass")
        return self


class WeightItemTable(CaseTable):
    """A point (mass, centre), a trapezoid (mass, from, to, a centre if not midway), or a curve."""

    mass_t: Mass | None = None
    centre_m: Place | None = None
    from_m: Place | None = None
    to_m: Place | None = None
    curve: CurveTable | None = None
    on: str | None = None

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        """Refuse keys that do not describe exactly one of the three shapes."""
        if self.curve is not None:
            if any(x is not None for x in (self.centre_m, self.from_m, self.to_m)):
                raise ValueError(
                    "a curve has its own centre and ends, so leave out centre_m, from_m and to_m"
                )
        elif self.mass_t is None:
            raise ValueError("give mass_t, or a curve")
        elif self.from_m is None and self.to_m is None:
            if self.centre_m is None:
                raise ValueError("give from_m and to_m, or centre_m alone for a point weight")
            if self.on is not None:
                raise ValueError(
                    "a weight on a panel needs from_m and to_m; "
                    "write a concentrated one under [equipment] or [[loads]]"
                )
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
        """Every x that the entry gives, from aft to forward."""
        given = self.curve.x_m if self.curve else (self.from_m, self.centre_m, self.to_m)
        return [x for x in given if x is not None]


Weights = Annotated[dict[Name, WeightItemTable], Field(max_length=2000)]


class ConditionTable(CaseTable):
    """What is aboard in one loading condition, beside the common weights."""

    weights: Weights = Field(default_factory=dict)


class WaveTable(CaseTable):
    """The wave's size, and the places of its crest and its trough."""

    length_m: Annotated[float, Field(strict=True, gt=0, le=2000)] | None = None
    height_m: Size | None = None
    crest_x_m: Places | None = None
    trough_x_m: Places | None = None


Conditions = Annotated[dict[Name, ConditionTable], Field(max_length=24)]


class StrengthTable(CaseTable):
    """A hull's stations, its weights in each loading condition, and the wave that it meets."""

    water_density_kg_m3: Annotated[float, Field(strict=True, ge=900, le=1300)] = 1025
    stations: Annotated[tuple[StationTable, ...], Field(max_length=1000)]
    weights: Weights = Field(default_factory=dict)
    conditions: Conditions = Field(default_factory=dict)
    wave: WaveTable = WaveTable()

    def hull(self) -> BonjeanCurves:
        """Return the Bonjean curves of the stations."""
        sections = [np.array(station.points_m, dtype=float) for station in self.stations]
        return BonjeanCurves.from_offsets([station.x_m for station in self.stations], sections)

    def wave_size(self, hull_length: float) -> tuple[float, float]:
        """Return the wave's length and height in m, defaults included."""
        length = self.wave.length_m or hull_length
        if self.wave.height_m is None:
            return length, length / _WAVE_LENGTH_OVER_HEIGHT
        return length, self.wave.height_m

    @property
    def weight_lists(self) -> dict[str, Weights]:
        """The common weights and then each condition's own, by their key in this table."""
        lists = {"weights": self.weights}
        for name, condition in self.conditions.items():
            lists[f"conditions.{name}.weights"] = condition.weights
        return lists

    @property
    def weights_by_key(self) -> dict[str, WeightItemTable]:
        """Every weight of every condition, by its key in this table."""
        lists = self.weight_lists.items()
        return {f"{key}.{name}": each for key, own in lists for name, each in own.items()}

    @model_validator(mode="after")
    def _is_sound(self) -> Self:
        self._require_complete()
        return self

    def _require_complete(self) -> None:
        """Refuse a table that is not, by itself, a hull with weights that suit it."""
        self._require_a_hull()
        self.require_suits(self.stations[0].x_m, self.stations[-1].x_m)
        self._require_mass()
        for key, weight in self.weights_by_key.items():
            if weight.on is not None:
                raise ValueError(
                    f"{key}.on is for a case with [hull]; give a module's panel its load_kpa"
                )

    def _require_a_hull(self) -> None:
        if len(self.stations) < 2:
            raise ValueError("stations needs two entries at least, one for each end")
        _require_ascending([station.x_m for station in self.stations], "stations[{}].x_m")
        hull = self.hull()
        if np.trapezoid(hull.full_area, hull.x) <= 0:
            raise ValueError(
                "stations enclose no volume; "
                "each point is [half-breadth, height], from keel to deck"
            )

    def require_suits(self, aft: float, forward: float) -> None:
        """Raise a ValueError unless the weights and the wave suit a hull with these ends, in m."""
        for key, weights in self.weight_lists.items():
            for name, weight in weights.items():
                if key != "weights" and name in self.weights:
                    raise ValueError(
                        f"{key}.{name} is also under weights, which are aboard in every condition; "
                        "list it in one place, or rename it to add the two"
                    )
                _require_aboard(weight, f"{key}.{name}", aft, forward)
        self._require_wave_suits(forward - aft)

    def _require_mass(self) -> None:
        lists = self.weight_lists
        if self.conditions:
            del lists["weights"]  # the common weights alone are then no condition
        for key, weights in lists.items():
            aboard = self.weights | weights
            if all(weight.mass_t == 0 for weight in aboard.values()):
                raise ValueError(f"{key} holds no mass; list the weights, the lightship included")

    def _require_wave_suits(self, hull_length: float) -> None:
        """Refuse a wave that is too short for the hull, or so steep that it breaks."""
        length, height = self.wave_size(hull_length)
        if length < hull_length / _MOST_WAVES_ALONG_HULL:
            raise ValueError(
                f"wave.length_m ({length:g}) must be at least a tenth of "
                f"the hull's {hull_length:g} m"
            )
        if height > STEEPEST * length * (1 + _ROUND_OFF):
            raise ValueError(
                f"wave.height_m ({height:g}) is over 1/7 of the length ({length:g}), "
                "so the wave breaks"
            )


class HullStrengthTable(StrengthTable):
    """The table of a whole hull, which gives it its stations and the weight of its structure."""

    stations: tuple[StationTable, ...] = ()

    def _require_complete(self) -> None:
        if self.stations:
            raise ValueError("stations: leave them out, as those of [hull] are taken")


def _require_aboard(weight: WeightItemTable, key: str, aft: float, forward: float) -> None:
    overhang = LONGEST_OVERHANG * (forward - aft)
    for x in weight.places:
        if not aft - overhang <= x <= forward + overhang:
            raise ValueError(
                f"{key} reaches x = {x:g} m, far off the hull, "
                f"whose stations run from {aft:g} to {forward:g} m"
            )
