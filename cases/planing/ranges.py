"""Where each formula holds, as data. For one boat a miss is a warning; in a search it is a constraint."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import inf, isfinite

import numpy as np

from hullproof.cases.planing.boats import Boats
from hullproof.cases.planing.forces import Attitude
from hullproof.cases.planing.porpoising import CHART_LOADINGS, chart_loading
from hullproof.cases.planing.seaway import Seaway
from hullproof.fem.arrays import Array, Mask


@dataclass(frozen=True)
class AllowedRange:
    """The bounds that `of`, a method or a requirement, sets on a quantity."""

    of: str
    what: str
    low: float = -inf
    high: float = inf
    unit: str = ""
    outside: str = ""  # what a miss means, if more than an extrapolation

    def excess(self, value: Array) -> Array:
        """How far a value lies outside, as a share of the bound (or as it is, if that is zero); negative inside."""
        sides = ((-1, self.low), (1, self.high))
        return np.max(
            [
                sign * (value - bound) / (abs(bound) or 1)
                for sign, bound in sides
                if isfinite(bound)
            ],
            axis=0,
        )

    @property
    def bounds(self) -> str:
        if isfinite(self.low) and isfinite(self.high):
            return f"{self.low:g} to {self.high:g}{self.unit}"
        return (
            f"at least {self.low:g}{self.unit}"
            if isfinite(self.low)
            else f"at most {self.high:g}{self.unit}"
        )

    @property
    def need(self) -> str:
        return f"{self.of} needs {self.bounds}" + (f"; {self.outside}" if self.outside else "")

    def miss(self, value: float) -> str:
        """In words, with enough digits to tell the value from the bound."""
        texts = [f"{value:.{digits}g}" for digits in range(3, 17)]
        shown = next(
            (t for t in texts if "e+" not in t and not self.low <= float(t) <= self.high), texts[0]
        )
        return f"{self.what} is {shown}{self.unit}, but {self.need}"


@dataclass(frozen=True, eq=False)
class RangeCheck:
    """One range's quantity for many boats. NaN is unknown."""

    range: AllowedRange
    values: Array
    applies: Mask | bool = True

    @cached_property
    def excess(self) -> Array:
        return np.where(self.applies, self.range.excess(self.values), -1.0)


_LIFT, _FLAPS, _SEA = "Savitsky's method", "the flap formula", "the seaway formula"
_WITHHELD = "so no added drag is given"

SPEED = AllowedRange(
    _LIFT, "the beam Froude number", 1, 13
)  # the lift holds from 0.6, but the friction only from 1
CHART = AllowedRange(
    "the porpoising chart",
    "the root of half the lift coefficient",
    *CHART_LOADINGS,
    "",
    "it is not read",
)
POLE = AllowedRange(
    _SEA,
    "the added drag's divisor",
    1,
    outside=f"the boat is too heavy for its beam in this sea, {_WITHHELD}",
)
ADDED_DRAG = AllowedRange(
    _SEA, "the added drag over the weight", 0, outside=f"the fit has broken down, {_WITHHELD}"
)
SICKNESS_HOURS = AllowedRange("the sickness formula", "the time aboard", 0.33, 6, " h")
SICKNESS_SHARE = AllowedRange("the sickness formula", "the share who may vomit", high=70, unit=" %")

CHART_MARGIN = AllowedRange(
    "the porpoising chart",
    "the trim's margin",
    0,
    unit=" deg",
    outside="by this test the boat porpoises",
)
EIGENVALUE = AllowedRange(
    "stability in heave and pitch",
    "the largest eigenvalue",
    high=0,
    unit=" 1/s",
    outside="by this test the boat porpoises",
)


def readings(boats: Boats, at: Attitude, sea: Seaway) -> Iterator[RangeCheck]:
    """Every range of validity, with each boat's value."""
    b, flaps, waves = (
        boats.chine_beam,
        boats.flap_angle * boats.flap_chord != 0,
        boats.wave_height > 0,
    )
    faltinsen = boats.method.wetted_lengths == "faltinsen"
    bow, dry = "the bow is in the water, where the hull is not prismatic", "the chines are dry"
    yield RangeCheck(SPEED, boats.beam_froude)
    yield RangeCheck(AllowedRange(_LIFT, "the trim", 2, 15, " deg"), at.trim)
    yield RangeCheck(
        AllowedRange(_LIFT, "the mean wetted length over the chine beam", high=4), at.aspect
    )
    yield RangeCheck(
        AllowedRange(_LIFT, "the wetted keel over the length", high=1, outside=bow),
        at.keel / boats.length,
    )
    yield RangeCheck(
        AllowedRange(_LIFT, "the spray root's reach over the wetted keel", high=1, outside=dry),
        at.reach / at.keel,
    )
    yield RangeCheck(
        AllowedRange("Faltinsen's wetted length", "the deadrise", 4, 40, " deg"),
        boats.deadrise,
        faltinsen,
    )
    yield RangeCheck(AllowedRange(_FLAPS, "the flap angle", 0, 15, " deg"), boats.flap_angle, flaps)
    chord = boats.flap_chord / (at.aspect * b)
    yield RangeCheck(
        AllowedRange(_FLAPS, "the flap chord over the mean wetted length", high=0.1), chord, flaps
    )
    yield RangeCheck(AllowedRange(_FLAPS, "the beam Froude number", 2, 7), boats.beam_froude, flaps)
    yield RangeCheck(AllowedRange(_FLAPS, "the trim", high=10, unit=" deg"), at.trim, flaps)
    yield RangeCheck(CHART, chart_loading(boats))
    yield RangeCheck(
        AllowedRange(_SEA, "the displacement-length ratio", 100, 250),
        sea.displacement_length,
        waves,
    )
    yield RangeCheck(
        AllowedRange(_SEA, "the length over the chine beam", 3, 5), boats.length / b, waves
    )
    yield RangeCheck(AllowedRange(_SEA, "the trim", 3, 7, " deg"), at.trim, waves)
    yield RangeCheck(AllowedRange(_SEA, "the deadrise", 10, 30, " deg"), boats.deadrise, waves)
    yield RangeCheck(
        AllowedRange(_SEA, "the wave height over the chine beam", 0.2, 0.7),
        boats.wave_height / b,
        waves,
    )
    held = "the added drag is held at the fit for the nearer end"
    yield RangeCheck(
        AllowedRange(_SEA, "the speed-length ratio", 2, 6, outside=held), sea.speed_length, waves
    )
    yield RangeCheck(POLE, sea.divisor, waves)
    yield RangeCheck(ADDED_DRAG, sea.added_drag / boats.weight, waves & (sea.divisor >= POLE.low))
