"""Where each formula holds, as data.

For one boat a miss is a warning; in a search it is a constraint.
"""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from math import inf, isfinite

import numpy as np

from hullproof.cases.planing import porpoising
from hullproof.cases.planing.boats import Boats
from hullproof.cases.planing.forces import Attitude
from hullproof.cases.planing.seaway import Seaway
from hullproof.fem.arrays import Array, Mask

# Significant digits of a value in a message.
_FEWEST_DIGITS = 3
_MOST_DIGITS = 16


@dataclass(frozen=True)
class AllowedRange:
    """The bounds that a method or a requirement, the `source`, sets on a quantity."""

    source: str
    quantity: str
    low: float = -inf
    high: float = inf
    _: KW_ONLY
    unit: str = ""
    consequence: str = ""  # what a miss means, if more than an extrapolation

    def holds(self, value: float) -> bool:
        return self.low <= value <= self.high

    def excess(self, values: Array) -> Array:
        """Return how far each value lies outside, as a share of the bound; negative inside.

        Where the bound is zero, it is the distance itself.
        """
        excesses = []
        if isfinite(self.low):
            excesses.append((self.low - values) / (abs(self.low) or 1))
        if isfinite(self.high):
            excesses.append((values - self.high) / (abs(self.high) or 1))
        return np.max(excesses, axis=0)

    @property
    def requirement(self) -> str:
        """Who sets which bounds, in words."""
        if isfinite(self.low) and isfinite(self.high):
            bounds = f"{self.low:g} to {self.high:g}"
        elif isfinite(self.low):
            bounds = f"at least {self.low:g}"
        else:
            bounds = f"at most {self.high:g}"
        unit = f" {self.unit}" if self.unit else ""
        return f"{self.source} needs {bounds}{unit}"

    @property
    def explanation(self) -> str:
        """The requirement, and what it means to miss it."""
        if self.consequence:
            return f"{self.requirement}; {self.consequence}"
        return self.requirement

    def describe_miss(self, value: float) -> str:
        """Return the warning for a value outside the range."""
        unit = f" {self.unit}" if self.unit else ""
        return f"{self.quantity} is {self._shown_outside(value)}{unit}, but {self.explanation}"

    def _shown_outside(self, value: float) -> str:
        """Return a value with enough digits to tell it from the bound."""
        for digits in range(_FEWEST_DIGITS, _MOST_DIGITS + 1):
            text = f"{value:.{digits}g}"
            if "e+" not in text and not self.holds(float(text)):
                return text
        return f"{value:.{_FEWEST_DIGITS}g}"


@dataclass(frozen=True, eq=False)
class RangeCheck:
    """A range beside its quantity for many boats. NaN is unknown."""

    range: AllowedRange
    values: Array  # (boats,)
    applies: Mask | bool = True

    @cached_property
    def excess(self) -> Array:
        """How far each boat lies outside the range; negative inside, or where it does not apply."""
        return np.where(self.applies, self.range.excess(self.values), -1.0)


_LIFT = "Savitsky's method"
_FLAPS = "the flap formula"
_CHART = "the porpoising chart"
_SEA = "the seaway formula"
_SICKNESS = "the sickness formula"
_WITHHELD = "so no added drag is given"
_PORPOISES = "by this test the boat porpoises"

# The lift holds from 0.6, but the friction only from 1.
BEAM_FROUDE = AllowedRange(_LIFT, "the beam Froude number", 1, 13)
_TRIM = AllowedRange(_LIFT, "the trim", 2, 15, unit="deg")
_ASPECT = AllowedRange(_LIFT, "the mean wetted length over the chine beam", high=4)
_DRY_BOW = AllowedRange(
    _LIFT,
    "the wetted keel over the length",
    high=1,
    consequence="the bow is in the water, where the hull is not prismatic",
)
_WET_CHINES = AllowedRange(
    _LIFT, "the spray root's reach over the wetted keel", high=1, consequence="the chines are dry"
)
_FALTINSEN_DEADRISE = AllowedRange("Faltinsen's wetted length", "the deadrise", 4, 40, unit="deg")

_FLAP_ANGLE = AllowedRange(_FLAPS, "the flap angle", 0, 15, unit="deg")
_FLAP_CHORD = AllowedRange(_FLAPS, "the flap chord over the mean wetted length", high=0.1)
_FLAP_FROUDE = AllowedRange(_FLAPS, "the beam Froude number", 2, 7)
_FLAP_TRIM = AllowedRange(_FLAPS, "the trim", high=10, unit="deg")

CHART_LOADING = AllowedRange(
    _CHART,
    "the root of half the lift coefficient",
    porpoising.LEAST_CHART_LOADING,
    porpoising.MOST_CHART_LOADING,
    consequence="it is not read",
)
CHART_MARGIN = AllowedRange(_CHART, "the trim's margin", low=0, unit="deg", consequence=_PORPOISES)
EIGENVALUE = AllowedRange(
    "stability in heave and pitch",
    "the largest eigenvalue",
    high=0,
    unit="1/s",
    consequence=_PORPOISES,
)

_SEA_DISPLACEMENT = AllowedRange(_SEA, "the displacement-length ratio", 100, 250)
_SEA_SLENDERNESS = AllowedRange(_SEA, "the length over the chine beam", 3, 5)
_SEA_TRIM = AllowedRange(_SEA, "the trim", 3, 7, unit="deg")
_SEA_DEADRISE = AllowedRange(_SEA, "the deadrise", 10, 30, unit="deg")
_SEA_HEIGHT = AllowedRange(_SEA, "the wave height over the chine beam", 0.2, 0.7)
_SEA_SPEED = AllowedRange(
    _SEA,
    "the speed-length ratio",
    low=2,
    high=6,
    consequence="the added drag is held at the fit for the nearer end",
)
SEA_DIVISOR = AllowedRange(
    _SEA,
    "the added drag's divisor",
    low=1,
    consequence=f"the boat is too heavy for its beam in this sea, {_WITHHELD}",
)
_ADDED_DRAG = AllowedRange(
    _SEA,
    "the added drag over the weight",
    low=0,
    consequence=f"the fit has broken down, {_WITHHELD}",
)

SICKNESS_HOURS = AllowedRange(_SICKNESS, "the time aboard", 0.33, 6, unit="h")
SICKNESS_SHARE = AllowedRange(_SICKNESS, "the share who may vomit", high=70, unit="%")


def validity_checks(boats: Boats, attitude: Attitude, sea: Seaway) -> tuple[RangeCheck, ...]:
    """Return every range of validity, with each boat's value."""
    return (
        *_lift_checks(boats, attitude),
        *_flap_checks(boats, attitude),
        RangeCheck(CHART_LOADING, porpoising.chart_loading(boats)),
        *_seaway_checks(boats, attitude, sea),
    )


def _lift_checks(boats: Boats, attitude: Attitude) -> Iterator[RangeCheck]:
    by_faltinsen = boats.method.wetted_lengths == "faltinsen"
    yield RangeCheck(BEAM_FROUDE, boats.beam_froude)
    yield RangeCheck(_TRIM, attitude.trim)
    yield RangeCheck(_ASPECT, attitude.aspect)
    yield RangeCheck(_DRY_BOW, attitude.wetted_keel / boats.length)
    yield RangeCheck(_WET_CHINES, attitude.spray_root_reach / attitude.wetted_keel)
    yield RangeCheck(_FALTINSEN_DEADRISE, boats.deadrise, by_faltinsen)


def _flap_checks(boats: Boats, attitude: Attitude) -> Iterator[RangeCheck]:
    flaps_act = boats.flap_angle * boats.flap_chord != 0
    mean_wetted_length = attitude.aspect * boats.chine_beam
    yield RangeCheck(_FLAP_ANGLE, boats.flap_angle, flaps_act)
    yield RangeCheck(_FLAP_CHORD, boats.flap_chord / mean_wetted_length, flaps_act)
    yield RangeCheck(_FLAP_FROUDE, boats.beam_froude, flaps_act)
    yield RangeCheck(_FLAP_TRIM, attitude.trim, flaps_act)


def _seaway_checks(boats: Boats, attitude: Attitude, sea: Seaway) -> Iterator[RangeCheck]:
    in_waves = boats.wave_height > 0
    clear_of_pole = sea.divisor >= SEA_DIVISOR.low
    yield RangeCheck(_SEA_DISPLACEMENT, sea.displacement_length, in_waves)
    yield RangeCheck(_SEA_SLENDERNESS, boats.length / boats.chine_beam, in_waves)
    yield RangeCheck(_SEA_TRIM, attitude.trim, in_waves)
    yield RangeCheck(_SEA_DEADRISE, boats.deadrise, in_waves)
    yield RangeCheck(_SEA_HEIGHT, boats.wave_height / boats.chine_beam, in_waves)
    yield RangeCheck(_SEA_SPEED, sea.speed_length, in_waves)
    yield RangeCheck(SEA_DIVISOR, sea.divisor, in_waves)
    yield RangeCheck(_ADDED_DRAG, sea.added_drag / boats.weight, in_waves & clear_of_pole)
