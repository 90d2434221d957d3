"""The water's surface: still, or a trochoid that stands still beside the hull.

With R = length / 2π and r = height / 2, a trochoid with its crest at the origin is x = R u - r sin u, z = r cos u.
Its mean lies r² / 2R below z = 0. Elevations here are measured from that mean, the level of the water at rest.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from hullproof.fem.arrays import Array

STEEPEST = 1 / 7  # height over length at which a wave in deep water breaks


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
        rolling, orbit = self.length_m / (2 * np.pi), self.height_m / 2
        phase = (x - self.x_m) / rolling + (np.pi if self.kind == "trough" else 0)
        ratio, u = orbit / rolling, phase
        for _ in range(
            8
        ):  # Newton's method on Kepler's equation; at the steepest wave five steps reach round-off
            u = u - (u - ratio * np.sin(u) - phase) / (1 - ratio * np.cos(u))
        return orbit * (np.cos(u) + ratio / 2)
