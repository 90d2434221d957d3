"""The water's surface under a trochoidal wave that stands still beside the hull.

With R = length / 2π and r = height / 2, a trochoid with its crest at the origin is
x = R u - r sin u, z = r cos u. Its mean lies r² / 2R below z = 0. Elevations here are measured
from that mean, the level of the water at rest.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from hullproof.fem.arrays import Array

STEEPEST = 1 / 7  # height over length at which a wave in deep water breaks
_NEWTON_STEPS = 8  # at the steepest wave, five reach round-off


@dataclass(frozen=True)
class Wave:
    """A trochoid with a crest, or a trough, at `x_m`. Its height is from trough to crest."""

    kind: Literal["crest", "trough"]
    x_m: float
    length_m: float
    height_m: float

    def __str__(self) -> str:
        return f"{self.kind} at {self.x_m:g} m"

    def elevation(self, x: Array) -> Array:
        """Return the height of the surface above the water at rest, in m, at each x."""
        rolling_radius = self.length_m / (2 * np.pi)
        orbit_radius = self.height_m / 2
        ratio = orbit_radius / rolling_radius
        phase = (x - self.x_m) / rolling_radius + (np.pi if self.kind == "trough" else 0)
        # Newton's method on Kepler's equation, u - ratio sin u = phase.
        u = phase
        for _ in range(_NEWTON_STEPS):
            u = u - (u - ratio * np.sin(u) - phase) / (1 - ratio * np.cos(u))
        return orbit_radius * (np.cos(u) + ratio / 2)
