"""The tables [vessel] and [rules] of the high-speed rules, their roles, and how they are cited."""

from itertools import pairwise
from math import sqrt
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from hullproof.cases.hull.panel import INNER_ROLES, SOLE, WET_DECK
from hullproof.cases.tables import CaseTable, Flag, Number, Positive, require_in_order

CODE = "kr-high-speed:2025"
OWN = "hullproof's own, where the rule as read is silent"

FRONT = "superstructure-front"
WALL = "longitudinal-bulkhead"
SHELL_ROLES = ("bottom", "side", WET_DECK)
SUPERSTRUCTURE_ROLES = ("superstructure", FRONT)
PANEL_ROLES = (*SHELL_ROLES, "deck", *SUPERSTRUCTURE_ROLES, SOLE, *INNER_ROLES)

_BLOCK_RANGE = (0.1, 1.0)  # of any hull that floats
# In each pair of keys, the first may not be more than the second.
_LESSER_AND_GREATER = (
    ("waterline_beam_m", "beam_m"),
    ("chine_beam_m", "beam_m"),
    ("hull_spacing_m", "beam_m"),
    ("beam_m", "length_waterline_m"),
    ("draught_m", "depth_m"),
    ("running_draught_m", "depth_m"),
)

Service = Literal["SA0", "SA1", "SA2", "SA3", "SA4", "SA5"]
Curve = tuple[tuple[float, float], ...]


def cited(clause: str, mark: str = "") -> str:
    """Return a clause of Part 3, as "2/301.1", with what in it was not read as it stands."""
    return f"KR high-speed craft 2025, {clause}" + (f" ({mark})" if mark else "")


def _runs_forward(factor: float | Curve) -> float | Curve:
    if isinstance(factor, tuple) and any(a[0] >= b[0] for a, b in pairwise(factor)):
        raise ValueError("list the pairs of x/L and factor from aft to forward")
    return factor


_Share = Annotated[float, Field(strict=True, ge=0, le=1)]
_Factor = Annotated[float, Field(strict=True, gt=0, le=10)]
# One factor for the whole length, or pairs of x/L and factor with straight lines between them.
AlongTheLength = Annotated[
    _Factor | Annotated[tuple[tuple[_Share, _Factor], ...], Field(min_length=2, max_length=40)],
    AfterValidator(_runs_forward),
]


class FastVessel(CaseTable):
    """The table [vessel]. One with a `hull_spacing_m` is a catamaran."""

    length_waterline_m: Annotated[float, Field(strict=True, ge=2.5, le=200)]
    beam_m: Positive
    waterline_beam_m: Positive
    depth_m: Positive
    draught_m: Positive
    deadrise_deg: Annotated[float, Field(strict=True, ge=0, lt=90)]
    speed_kn: Annotated[float, Field(strict=True, gt=0, le=100)]
    loaded_mass_kg: Positive
    hull_spacing_m: Positive | None = None
    wet_deck_length_m: Positive | None = None
    chine_beam_m: Positive | None = None
    running_draught_m: Positive | None = None
    bow_draught_m: Number | None = None

    @model_validator(mode="after")
    def _in_proportion(self) -> Self:
        """Refuse sizes that contradict each other, and a mass that the hull cannot displace."""
        require_in_order(self, _LESSER_AND_GREATER)
        box = 1025 * self.length_waterline_m * self.waterline_beam_m * self.draught_m
        if not _BLOCK_RANGE[0] <= self.loaded_mass_kg / box <= _BLOCK_RANGE[1]:
            raise ValueError(
                f"loaded_mass_kg ({self.loaded_mass_kg:g}) gives a block coefficient of "
                f"{self.loaded_mass_kg / box:.2g}; is it in kg, and is waterline_beam_m the sum "
                "over the hulls?"
            )
        if self.wet_deck_length_m and not self.hull_spacing_m:
            raise ValueError("wet_deck_length_m is for a catamaran, which has a hull_spacing_m")
        return self

    @property
    def speed_ratio(self) -> float:
        return self.speed_kn / sqrt(self.length_waterline_m)


class FastOptions(CaseTable):
    """The table [rules]: the service, the sea, and the values that the rule's text lacks."""

    code: str
    service: Service
    craft: Literal["passenger", "cargo", "patrol"]
    wave_height_m: Annotated[float, Field(strict=True, gt=0, le=20)] | None = None
    acceleration_g: Annotated[float, Field(strict=True, gt=0, le=12)] | None = None
    wet_deck_factor: AlongTheLength | None = None
    slamming_factor: AlongTheLength = 1.0
    acceleration_factor: AlongTheLength = 2.0
    still_water_knm: Number | None = None
    filler: Literal["5356", "5183"] = "5356"
    sandwich_edges: Literal["either", "clamped", "simply-supported"] = "either"
    untested_laminates: Flag = False

    @model_validator(mode="after")
    def _has_a_sea(self) -> Self:
        if self.wave_height_m is None and self.acceleration_g is None:
            raise ValueError(
                "give wave_height_m, the significant height at full speed, or acceleration_g; "
                "a service restriction sets neither"
            )
        return self
