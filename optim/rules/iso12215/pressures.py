"""The design pressures of ISO 12215-5:2008, equations (1) to (24), on arrays.

Units are the standard's: hull sizes in m, mass in kg, speed in knots, the sizes of plates and
stiffeners in mm, and pressure in kPa. The exponent 0.33 is literal. The rule allows a relief for
very large elements, and a cap of 330 LH on a length. Neither is required, and neither is taken.
"""

from dataclasses import dataclass
from functools import cached_property
from math import sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hullproof.fem.arrays import Array
from hullproof.optim.rules.iso12215.inputs import IsoOptions, IsoVessel, slams_under_sail

LEAST_AREA_FACTOR = 0.25  # kAR of all but a sandwich in the hull
LEAST_DECK_PRESSURE = 5.0  # kPa
WATERTIGHT_HEAD = 7.0  # kPa for each metre below the top of a bulkhead
TANK_HEAD = 10.0  # kPa for each metre below the overflow of a tank
LEAST_OVERFLOW = 2000.0  # mm above the top of a tank
PLANING_RATIO = 5.0  # knots over the root of the waterline in m, from which a craft planes

_CATEGORY_FACTOR = {"A": 1.0, "B": 0.8, "C": 0.6, "D": 0.4}


@dataclass(frozen=True)
class Element:
    """Plates or stiffeners, as the size of each bears on its pressure.

    Attributes:
        area: the design area AD, in m².
        reduction: kR, outside planing mode.
        least_area_factor: the least kAR.
    """

    area: Array
    reduction: Array
    least_area_factor: Array | float = LEAST_AREA_FACTOR

    @classmethod
    def plate(
        cls, short: ArrayLike, long: ArrayLike, least_area_factor: Array | float = LEAST_AREA_FACTOR
    ) -> "Element":
        """Return plates with these clear sides."""
        b = np.asarray(short, dtype=float)
        area = np.minimum(np.multiply(long, b), 2.5 * b**2) * 1e-6
        return cls(area, 1.5 - 3e-4 * b, least_area_factor)

    @classmethod
    def stiffener(cls, spacing: ArrayLike, span: ArrayLike) -> "Element":
        """Return stiffeners at these spacings and spans."""
        lu = np.asarray(span, dtype=float)
        area = np.maximum(np.multiply(spacing, lu), 0.33 * lu**2) * 1e-6
        return cls(area, 1 - 2e-4 * lu)


class ModePressures(NamedTuple):
    """The pressure in each mode, before the minimum. Sailing counts as displacement."""

    displacement: Array
    planing: Array


@dataclass(frozen=True)
class Pressures:
    """The pressures on one vessel.

    In its methods `length_factor` is kL, for the place along the hull, and `height_factor` is kZ,
    for the place up the side.
    """

    vessel: IsoVessel
    options: IsoOptions

    @property
    def category_factor(self) -> float:
        """kDC."""
        return _CATEGORY_FACTOR[self.options.category]

    @property
    def sail(self) -> bool:
        return self.options.craft == "sail"

    @property
    def mass_term(self) -> float:
        """The power of the loaded mass that most of the rule's formulas hold."""
        return self.vessel.loaded_mass_kg**0.33

    @property
    def speed(self) -> float:
        """The design speed V."""
        if self.sail:
            return self.vessel.least_speed_kn
        return max(self.vessel.speed_kn or 0.0, self.vessel.least_speed_kn)

    @property
    def speed_ratio(self) -> float:
        """V / √LWL."""
        return self.speed / sqrt(self.vessel.length_waterline_m)

    @cached_property
    def load_factors(self) -> tuple[float, float]:
        """The dynamic load factor by equation (1), and by equation (2)."""
        vessel = self.vessel
        assert vessel.chine_beam_m is not None and vessel.deadrise_deg is not None
        mass = vessel.loaded_mass_kg
        slenderness = vessel.length_waterline_m / (10 * vessel.chine_beam_m) + 0.084
        deadrise = min(max(vessel.deadrise_deg, 10), 30)
        n1 = 0.32 * slenderness * (50 - deadrise) * (self.speed * vessel.chine_beam_m) ** 2 / mass
        n2 = 0.5 * self.speed / mass**0.17
        return n1, n2

    @cached_property
    def load_factor(self) -> float:
        """nCG of a motor boat. Above 3 the rule allows either equation, and never asks over 7."""
        n1, n2 = self.load_factors
        if n1 <= 3:
            return n1
        choices = {"least": min(n1, n2), "n1": n1, "n2": n2, "at-least-3": max(min(n1, n2), 3)}
        return min(choices[self.options.load_factor], 7)

    @property
    def planing_base(self) -> float:
        """The base pressure on the bottom in planing mode."""
        vessel = self.vessel
        assert vessel.chine_beam_m is not None
        footprint = vessel.length_waterline_m * vessel.chine_beam_m
        acceleration = 1 + sqrt(self.category_factor) * self.load_factor
        return 0.1 * vessel.loaded_mass_kg * acceleration / footprint

    @property
    def _slamming_factor(self) -> float:
        """kSLS of a sailing boat, equation (6)."""
        vessel = self.vessel
        if not slams_under_sail(vessel, self.options):
            return 1.0
        assert vessel.righting_lever_m is not None
        stiffness = 10 * vessel.righting_lever_m * sqrt(vessel.length_waterline_m) / self.mass_term
        return max(1.0, sqrt(stiffness))

    @property
    def bottom_base(self) -> float:
        """The base pressure on the bottom in displacement mode, or under sail."""
        if self.sail:
            return (2 * self.mass_term + 18) * self._slamming_factor
        return 2.4 * self.mass_term + 20

    @property
    def deck_base(self) -> float:
        if self.sail:
            return 0.5 * self.mass_term + 12
        return 0.35 * self.vessel.length_waterline_m + 14.6

    @property
    def least_side(self) -> float:
        length = self.vessel.length_waterline_m * self.category_factor
        return max(5.0, 1.4 * length) if self.sail else 0.9 * length

    @property
    def least_bottom(self) -> float:
        length = self.vessel.length_waterline_m * self.category_factor
        if self.sail:
            return 0.35 * self.mass_term + 1.4 * length
        return 0.45 * self.mass_term + 0.9 * length

    def length_factor(self, share_from_aft: ArrayLike) -> Array:
        """Return kL, equation (3), at these shares of the waterline from its aft end."""
        load_factor = 3.0 if self.sail else min(max(self.load_factor, 3), 6)
        at_stern = 0.167 * load_factor
        return np.minimum(1.0, (1 - at_stern) * np.clip(share_from_aft, 0, 0.6) / 0.6 + at_stern)

    def area_factor(self, element: Element, *, planing: bool) -> Array:
        """Return kAR, equation (4), in one of the two modes."""
        reduction = 1.0 if planing else element.reduction
        factor = reduction * 0.1 * self.vessel.loaded_mass_kg**0.15 / element.area**0.3
        return np.clip(factor, element.least_area_factor, 1.0)

    def bottom_modes(self, element: Element, length_factor: Array | float) -> ModePressures:
        """Return the bottom's pressures by equations (7) and (10), or (19) under sail."""
        area_factor = self.area_factor(element, planing=False)
        displacement = self.bottom_base * self.category_factor * area_factor * length_factor
        if self.sail:
            return ModePressures(displacement, np.zeros_like(displacement))
        planing = self.planing_base * self.area_factor(element, planing=True) * length_factor
        return ModePressures(displacement, planing)

    def bottom(self, element: Element, length_factor: Array | float = 1.0) -> Array:
        """Return the design pressure on the bottom, which is that of the greater mode."""
        modes = self.bottom_modes(element, length_factor)
        return np.maximum(np.maximum(modes.displacement, modes.planing), self.least_bottom)

    def side_modes(
        self, element: Element, length_factor: Array | float, height_factor: ArrayLike
    ) -> ModePressures:
        """Return the side's pressures by equations (12) and (14), or (22) under sail."""

        def pressure(base_at_waterline: float, *, planing: bool) -> Array:
            base = self.deck_base + np.multiply(height_factor, base_at_waterline - self.deck_base)
            area_factor = self.area_factor(element, planing=planing)
            return base * self.category_factor * area_factor * length_factor

        displacement = pressure(self.bottom_base, planing=False)
        if self.sail:
            return ModePressures(displacement, np.zeros_like(displacement))
        return ModePressures(displacement, pressure(0.25 * self.planing_base, planing=True))

    def side(
        self, element: Element, length_factor: Array | float, height_factor: ArrayLike
    ) -> Array:
        """Return the design pressure on the side above the waterline.

        In categories A and B it is the greater mode's. In C and D it is that of the mode which
        governs the bottom.
        """
        side = self.side_modes(element, length_factor, height_factor)
        if self.options.offshore:
            pressure = np.maximum(side.displacement, side.planing)
        else:
            bottom = self.bottom_modes(element, length_factor)
            displaces = bottom.displacement >= bottom.planing
            pressure = np.where(displaces, side.displacement, side.planing)
        return np.maximum(pressure, self.least_side)

    def _on_deck(self, element: Element) -> Array:
        """Return the deck's base pressure times kDC and kAR.

        The rule names no mode for a deck, so a planing craft takes the greater kAR of the two.
        """
        area_factor = self.area_factor(element, planing=False)
        if self.speed_ratio >= PLANING_RATIO:
            area_factor = np.maximum(area_factor, self.area_factor(element, planing=True))
        return self.deck_base * self.category_factor * area_factor

    def deck(self, element: Element, length_factor: Array | float = 1.0) -> Array:
        """Return the design pressure on a deck by equation (15), or (24) under sail."""
        return np.maximum(self._on_deck(element) * length_factor, LEAST_DECK_PRESSURE)

    def superstructure(self, element: Element, factor: Array | float, *, walked_on: bool) -> Array:
        """Return the design pressure on a superstructure or a sole. `factor` is kSUP."""
        least = LEAST_DECK_PRESSURE if walked_on else 0.0
        return np.maximum(self._on_deck(element) * factor, least)

    def partly_wet_side(
        self,
        element: Element,
        length_factor: Array | float,
        height_factor: ArrayLike,
        wet_share: ArrayLike,
    ) -> Array:
        """Return the mean pressure on a side that has a share of its area below the waterline.

        That share takes the bottom's pressure, and `height_factor` is that of the rest.
        """
        side = self.side(element, length_factor, height_factor)
        return side + np.multiply(wet_share, self.bottom(element, length_factor) - side)
