"""The basis of a ship's analysis: its load cases and its limits. Units: N, mm, MPa.

The modelled side, y >= 0, is the low one when the ship heels. Hogging is positive.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from math import cos, radians, sin

import numpy as np

from hullproof.cases.basis import Limit, Patch
from hullproof.cases.hull.fittings import Point
from hullproof.fem.arrays import Array

GRAVITY = 9.81e-9  # MPa for each mm of head and kg/m³
SEA_WATER = 1025 * GRAVITY


def material_factor(yield_stress: Array | float) -> Array:
    """k: 1 for mild steel, 0.78 at 315 MPa and 0.72 at 355. Stronger steel gets no more credit than 0.68."""
    return np.maximum(
        np.interp(yield_stress, [235, 315, 355, 390], [1, 0.78, 0.72, 0.68]), 235 / yield_stress
    )


@dataclass(frozen=True)
class Liquid:
    """The contents of a space. `weight` is the pressure of each mm of depth below `level`, a height z.

    When the ship heels, its surface tilts about the space's higher side.
    """

    outline: tuple[Point, ...]
    level: float
    weight: float
    crosses: bool  # whether the space is open to its mirror image
    both_sides: bool = True
    modules: tuple[bool, bool] = (
        True,
        True,
    )  # whether it is in the judged module, and in its neighbours


@dataclass(frozen=True, kw_only=True)
class ShipLoad:
    """One load case. `sea` gives the pressure outside the shell at a height z, as if the ship were upright.

    What is `stowed` presses downward, and all else inward. A deck in the `weather` takes the greatest of that, the sea
    and its cargo. Patches act on the judged module alone.
    """

    name: str
    moment: float = 0.0
    shear: float = 0.0
    heel_deg: float = 0.0
    sea: Callable[[Array], Array] | None = None
    draught: float = 0.0  # the height z about which the ship heels
    weather: Mapping[str, float] = field(default_factory=dict)
    stowed: Mapping[str, float] = field(default_factory=dict)
    liquids: tuple[Liquid, ...] = ()
    pressures: Mapping[str, float] = field(default_factory=dict)
    patches: tuple[Patch, ...] = ()
    one_side: bool = False  # of `pressures` and `patches`
    allowance: float = 1.0  # on the limit of the hull girder

    def height(self, y: Array, z: Array, pivot_y: float, pivot_z: float) -> Array:
        """The height that a point would have upright, for its depth below a surface that heels about the pivot."""
        angle = radians(self.heel_deg)
        return pivot_z + (z - pivot_z) * cos(angle) - (y - pivot_y) * sin(angle)

    @property
    def moments(self) -> tuple[float, float]:
        """About the ship's level and upright axes: ∫ σ z dA and ∫ σ y dA."""
        return self.moment * cos(radians(self.heel_deg)), -self.moment * sin(radians(self.heel_deg))


@dataclass(frozen=True, kw_only=True)
class Limits:
    """Stresses are for mild steel, and are divided by the material factor. The last four are factors on buckling."""

    hull_girder: Limit
    bending: Limit
    shear: Limit
    yield_share: Limit
    plates: Limit
    columns: Limit
    stiffeners: Limit
    pillars: Limit


@dataclass(frozen=True, kw_only=True)
class ShipBasis:
    """`corrosion` gives the deduction from a gross thickness. `wetted` names the panels that the sea meets."""

    loads: tuple[ShipLoad, ...]
    limits: Limits
    corrosion: Callable[[Array], Array]
    wetted: frozenset[str]
    flags: tuple[str, ...]
    assumptions: tuple[str, ...]
