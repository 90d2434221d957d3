"""The design acceleration of Chapter 2, 202, and the speed that it allows in each sea.

Accelerations are in m/s², and the displacement in t.
"""

from collections.abc import Iterator
from math import floor, sqrt
from typing import NamedTuple

import numpy as np

from hullproof.cases.errors import CaseError
from hullproof.optim.rules.base import AllowedSpeed
from hullproof.optim.rules.kr_high_speed.inputs import FastOptions, FastVessel, Service
from hullproof.optim.rules.landing import LANDS_FROM, G
from hullproof.optim.rules.stating import Term, Worksheet

_WAVE_HEIGHTS = (0.25, 0.5, 0.75, 1, 1.25, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 7, 8, 10)  # m
_HIGHEST_LISTED = 3  # times the design sea
_SPEED_STEPS = 10  # in a knot
_ROUNDING = 1e-9

# Each is the acceleration for each metre of wave height.
_WHEN_FAST = "g / 1650 * (50 - beta_cg) * v^2 * L * B_WL / Delta"
_WHEN_SLOW = "6 / L * (0.85 + 0.35 * v) * g"
_FLAT_SEA = 0.084  # of the beam: the height that a fast craft's formula adds to the wave's


class Restriction(NamedTuple):
    """What a service restriction sets: Tables 3.2.3, 3.2.5 and 3.2.7, and the least acceleration.

    Attributes:
        side, deck: the least sea pressures, in kPa.
        bending, shear: the divisors s and q of a catamaran's loads.
        dnv_factors: fg in DNV's floor, for passenger, cargo and patrol craft.
    """

    wave_factor: float
    side: float
    deck: float
    bending: float
    shear: float
    least_g: float
    dnv_factors: tuple[float, float, float]


RESTRICTIONS: dict[Service, Restriction] = {
    "SA0": Restriction(1.0, 6.5, 5, 4.0, 3.0, 1.0, (1, 4, 7)),
    "SA1": Restriction(1.0, 6.5, 5, 5.5, 4.0, 1.0, (1, 3, 5)),
    "SA2": Restriction(0.9, 6.5, 5, 6.5, 5.0, 1.0, (1, 2, 3)),
    "SA3": Restriction(0.8, 6.5, 5, 7.5, 5.5, 1.0, (1, 1, 1)),
    "SA4": Restriction(0.6, 5.0, 4, 8.0, 6.0, 1.0, (1, 1, 1)),
    "SA5": Restriction(0.4, 4.0, 3, 8.0, 6.0, 0.5, (0.5, 0.5, 0.5)),  # s and q are DNV's
}


def given(symbol: str, value: float, unit: str, meaning: str) -> Term:
    return Term(symbol, value, unit, meaning, of_vessel=True)


def _acceleration(vessel: FastVessel, options: FastOptions) -> Iterator[Term]:
    """Yield the terms of the greatest of the sea's, the builder's and the least."""
    asked = ["n_min * g"]
    yield given("n_min", RESTRICTIONS[options.service].least_g, "g", "least acceleration")
    if options.wave_height_m:
        by_sea = f"H_s * {_WHEN_SLOW}"
        if vessel.speed_ratio >= LANDS_FROM:
            by_sea = f"min((H_s + {_FLAT_SEA} * B_WL) * {_WHEN_FAST}, 6 * g)"
        yield given("H_s", options.wave_height_m, "m", "significant wave height at full speed")
        yield Term("a_H", by_sea, "m/s²", "acceleration in that sea")
        asked.append("a_H")
    if options.acceleration_g:
        yield given("n_b", options.acceleration_g, "g", "the builder's acceleration")
        asked.append("n_b * g")
    yield Term("a_cg", f"max({', '.join(asked)})", "m/s²", "design acceleration")


def motion_terms(vessel: FastVessel, options: FastOptions) -> list[Term]:
    """Return the vessel's particulars, its wave coefficient and its acceleration."""
    wave_factor = RESTRICTIONS[options.service].wave_factor
    return [
        given("g", G, "m/s²", "gravity"),
        given("L", vessel.length_waterline_m, "m", "length"),
        given("B_WL", vessel.waterline_beam_m, "m", "breadth at the waterline, over all hulls"),
        given("D", vessel.depth_m, "m", "depth"),
        given("d", vessel.draught_m, "m", "draught"),
        given("Delta", vessel.loaded_mass_kg / 1e3, "t", "displacement"),
        given("V", vessel.speed_kn, "kn", "speed"),
        given("beta_d", vessel.deadrise_deg, "°", "deadrise at the centre of gravity"),
        given("f_SA", wave_factor, "", f"factor on the wave coefficient in {options.service}"),
        Term("beta_cg", "min(max(beta_d, 10), 30)", "°", "that deadrise, within its limits"),
        Term("v", "V / sqrt(L)", "", "speed ratio"),
        Term("C_b", "Delta / (1.025 * L * B_WL * d)", "", "block coefficient"),
        Term("C_W", "f_SA * (0.08 * L if L <= 100 else 6 + 0.02 * L)", "", "wave coefficient"),
        *_acceleration(vessel, options),
    ]


class Motions:
    """The acceleration of one vessel, whose design sea is no less than Table 3.2.1 asks."""

    def __init__(self, vessel: FastVessel, options: FastOptions) -> None:
        self._vessel = vessel
        self._options = options
        self._sheet = Worksheet(motion_terms(vessel, options))
        self.acceleration = float(self._sheet["a_cg"])
        self.is_fast = vessel.speed_ratio >= LANDS_FROM
        self._require_least_sea()

    @property
    def wave_height(self) -> float:
        """The greatest in which it may run at full speed, in m."""
        sheet = self._sheet
        by_formula = sheet.value(f"a_cg / ({_WHEN_SLOW})")
        if self.is_fast:
            by_formula = sheet.value(f"a_cg / ({_WHEN_FAST}) - {_FLAT_SEA} * B_WL")
        return max(float(by_formula), self._options.wave_height_m or 0.0)

    def _require_least_sea(self) -> None:
        """Refuse a fast craft whose acceleration is that of a smaller sea than the rule's least."""
        least = 0.25
        if self._options.craft == "patrol":
            least = float(np.interp(self._vessel.length_waterline_m, [20, 30], [0.5, 1.5]))
        if self.is_fast and self.wave_height < least - _ROUNDING:
            key = "acceleration_g" if self._options.wave_height_m is None else "wave_height_m"
            raise CaseError(
                f"rules.{key}: this allows full speed in waves of only {self.wave_height:.2f} m, "
                f"but Table 3.2.1 asks at least {least:.2f} m of this {self._options.craft} craft"
            )

    @property
    def dnv_floor(self) -> float:
        """The least acceleration that DNV's rules of 2011 ask, in any sea."""
        crafts = ("passenger", "cargo", "patrol")
        factor = RESTRICTIONS[self._options.service].dnv_factors[crafts.index(self._options.craft)]
        return factor * float(self._sheet.value("3.2 * min(v, 3) * g / L^0.76"))

    def _speed_in(self, height: float) -> float:
        """Return the greatest speed in knots at which a sea gives no more than the acceleration."""
        sheet = self._sheet
        vessel = self._vessel
        if height <= self.wave_height + _ROUNDING:
            return vessel.speed_kn
        at_full_speed = float(sheet.value(_WHEN_FAST)) * (height + _FLAT_SEA * sheet["B_WL"])
        ratio = vessel.speed_ratio * sqrt(self.acceleration / at_full_speed)
        if ratio < LANDS_FROM or not self.is_fast:
            slowed = (float(sheet.value("a_cg * L / (6 * g)")) / height - 0.85) / 0.35
            ratio = min(max(slowed, 0.0), LANDS_FROM - _ROUNDING)
        speed = min(ratio * sqrt(vessel.length_waterline_m), vessel.speed_kn)
        return floor(_SPEED_STEPS * speed) / _SPEED_STEPS

    def allowed_speeds(self) -> tuple[AllowedSpeed, ...]:
        """Return the table to be posted aboard. It ends at a sea that allows no speed at all."""
        design = self._options.wave_height_m or floor(100 * self.wave_height) / 100
        listed = (height for height in _WAVE_HEIGHTS if height <= _HIGHEST_LISTED * design)
        rows: list[AllowedSpeed] = []
        for height in sorted({design, *listed}):
            if not rows or rows[-1].speed_kn:
                rows.append(AllowedSpeed(float(height), self._speed_in(height)))
        return tuple(rows)
