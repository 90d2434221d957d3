"""Design pressures of ISO 12215-5:2008, equations (1) to (24), on arrays.

As in the standard: hull sizes in m, mass in kg, speed in knots, element sizes in mm, pressure in kPa.
The exponent 0.33 is literal. The relief for very large elements and the cap of 330 LH on a length
are allowed by the rule, not required, and are not taken.
"""

from dataclasses import dataclass
from functools import cached_property
from math import sqrt

import numpy as np
from numpy.typing import ArrayLike

from hullproof.fem.arrays import Array
from hullproof.optim.rules.iso12215.inputs import Options, Vessel

LEAST_AREA_FACTOR = 0.25  # but for sandwich in the hull
LEAST_DECK_PRESSURE = 5.0  # kPa
WATERTIGHT_HEAD = 7.0  # kPa for each metre below the top of a bulkhead
TANK_HEAD = 10.0  # kPa for each metre below the overflow of a tank
_CATEGORY_FACTOR = {"A": 1.0, "B": 0.8, "C": 0.6, "D": 0.4}


@dataclass(frozen=True)
class Element:
    """The loaded area of plates or stiffeners in m², their kR outside planing mode, and their least kAR."""

    area: Array
    reduction: Array
    least: Array | float = LEAST_AREA_FACTOR

    @classmethod
    def plate(
        cls, short: ArrayLike, long: ArrayLike, least: Array | float = LEAST_AREA_FACTOR
    ) -> "Element":
        b = np.asarray(short, dtype=float)
        return cls(np.minimum(np.multiply(long, b), 2.5 * b**2) * 1e-6, 1.5 - 3e-4 * b, least)

    @classmethod
    def stiffener(cls, spacing: ArrayLike, span: ArrayLike) -> "Element":
        lu = np.asarray(span, dtype=float)
        return cls(np.maximum(np.multiply(spacing, lu), 0.33 * lu**2) * 1e-6, 1 - 2e-4 * lu)


@dataclass(frozen=True)
class Pressures:
    """The pressures on one vessel. `along` is kL and `height` is kZ."""

    vessel: Vessel
    options: Options

    @property
    def category(self) -> float:
        return _CATEGORY_FACTOR[self.options.category]

    @property
    def sail(self) -> bool:
        return self.options.craft == "sail"

    @property
    def mass_term(self) -> float:
        return self.vessel.loaded_mass_kg**0.33

    @property
    def speed(self) -> float:
        least = 2.36 * sqrt(self.vessel.length_waterline_m)
        return least if self.sail else max(self.vessel.speed_kn or 0.0, least)

    @cached_property
    def load_factors(self) -> tuple[float, float]:
        """Equations (1) and (2)."""
        v = self.vessel
        assert v.chine_beam_m is not None and v.deadrise_deg is not None
        slenderness = v.length_waterline_m / (10 * v.chine_beam_m) + 0.084
        deadrise = min(max(v.deadrise_deg, 10), 30)
        first = (
            0.32
            * slenderness
            * (50 - deadrise)
            * (self.speed * v.chine_beam_m) ** 2
            / v.loaded_mass_kg
        )
        return first, 0.5 * self.speed / v.loaded_mass_kg**0.17

    @cached_property
    def load_factor(self) -> float:
        """nCG. Above 3 the rule allows either equation."""
        n1, n2 = self.load_factors
        choices = {"least": min(n1, n2), "n1": n1, "n2": n2, "at-least-3": max(min(n1, n2), 3)}
        return n1 if n1 <= 3 else min(choices[self.options.load_factor], 7)

    @property
    def planing_base(self) -> float:
        v = self.vessel
        assert v.chine_beam_m is not None
        footprint = v.length_waterline_m * v.chine_beam_m
        return 0.1 * v.loaded_mass_kg * (1 + sqrt(self.category) * self.load_factor) / footprint

    @property
    def bottom_base(self) -> float:
        """In displacement mode, or under sail."""
        if not self.sail:
            return 2.4 * self.mass_term + 20
        v, slamming = self.vessel, 1.0
        if self.options.category in "AB" and v.loaded_mass_kg <= 5 * v.length_waterline_m**3:
            assert v.righting_lever_m is not None
            slamming = max(
                1.0, sqrt(10 * v.righting_lever_m * sqrt(v.length_waterline_m) / self.mass_term)
            )
        return (2 * self.mass_term + 18) * slamming

    @property
    def deck_base(self) -> float:
        return (
            0.5 * self.mass_term + 12 if self.sail else 0.35 * self.vessel.length_waterline_m + 14.6
        )

    @property
    def least_side(self) -> float:
        length = self.vessel.length_waterline_m * self.category
        return max(5.0, 1.4 * length) if self.sail else 0.9 * length

    @property
    def least_bottom(self) -> float:
        length = self.vessel.length_waterline_m * self.category
        return (
            0.35 * self.mass_term + 1.4 * length
            if self.sail
            else 0.45 * self.mass_term + 0.9 * length
        )

    def along(self, share_from_aft: ArrayLike) -> Array:
        """kL, equation (3)."""
        aft = 0.167 * (3.0 if self.sail else min(max(self.load_factor, 3), 6))
        return np.minimum(1.0, (1 - aft) * np.clip(share_from_aft, 0, 0.6) / 0.6 + aft)

    def area_factor(self, element: Element, *, planing: bool) -> Array:
        """kAR, equation (4)."""
        reduction = 1.0 if planing else element.reduction
        return np.clip(
            reduction * 0.1 * self.vessel.loaded_mass_kg**0.15 / element.area**0.3,
            element.least,
            1.0,
        )

    def bottom_modes(self, element: Element, along: Array | float) -> tuple[Array, Array]:
        """Displacement (or sail) and planing pressure, before the minimum."""
        displacement = (
            self.bottom_base * self.category * self.area_factor(element, planing=False) * along
        )
        if self.sail:
            return displacement, np.zeros_like(displacement)
        return displacement, self.planing_base * self.area_factor(element, planing=True) * along

    def bottom(self, element: Element, along: Array | float = 1.0) -> Array:
        return np.maximum(np.maximum(*self.bottom_modes(element, along)), self.least_bottom)

    def side_modes(
        self, element: Element, along: Array | float, height: ArrayLike
    ) -> tuple[Array, Array]:
        """Displacement (or sail) and planing pressure, before the minimum."""

        def pressure(waterline: float, planing: bool) -> Array:
            base = self.deck_base + np.multiply(height, waterline - self.deck_base)
            return base * self.category * self.area_factor(element, planing=planing) * along

        displacement = pressure(self.bottom_base, False)
        return displacement, np.zeros_like(displacement) if self.sail else pressure(
            0.25 * self.planing_base, True
        )

    def side(self, element: Element, along: Array | float, height: ArrayLike) -> Array:
        displacement, planing = self.side_modes(element, along, height)
        if self.options.category in "AB":
            pressure = np.maximum(displacement, planing)
        else:
            pressure = np.where(
                np.greater_equal(*self.bottom_modes(element, along)), displacement, planing
            )
        return np.maximum(pressure, self.least_side)

    def deck(self, element: Element, along: Array | float = 1.0) -> Array:
        return np.maximum(
            self.deck_base * self.category * self.area_factor(element, planing=False) * along, 5.0
        )

    def hull(
        self, element: Element, along: Array | float, height: ArrayLike, wet: ArrayLike
    ) -> Array:
        """An element with a share `wet` of its area below the waterline; `height` is kZ of its dry part."""
        side = self.side(element, along, height)
        return side + np.multiply(wet, self.bottom(element, along) - side)
