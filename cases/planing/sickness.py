"""The motion-sickness dose of ISO 2631-1, annex D.

It needs a measured or computed RMS acceleration. The impact peaks of the seaway fits cannot stand
in for one.
"""

from math import sqrt

import numpy as np
from numpy.typing import ArrayLike

from hullproof.fem.arrays import Array


def weighting(frequency_hz: ArrayLike) -> Array:
    """Return the frequency weighting |Wf|.

    It has band limits at 0.08 and 0.63 Hz, a transition at 0.25 Hz, and an upward step from 0.0625
    to 0.1 Hz.
    """
    frequency = np.asarray(frequency_hz, dtype=float)

    def second_order(corner_hz: float, quality: float) -> Array:
        return np.hypot(corner_hz**2 - frequency**2, frequency * corner_hz / quality)

    high_passed = frequency**2 / second_order(0.08, sqrt(0.5))
    band_limited = high_passed * 0.63**2 / second_order(0.63, sqrt(0.5))
    with_transition = band_limited * 0.25**2 / second_order(0.25, 0.86)
    return with_transition * second_order(0.0625, 0.8) / second_order(0.1, 0.8)


def dose(weighted_rms: ArrayLike, seconds: ArrayLike) -> Array:
    """Return the dose MSDV in m/s^1.5, from a vertical acceleration in m/s²."""
    return np.multiply(weighted_rms, np.sqrt(seconds))


def vomiting_percent(msdv: ArrayLike) -> Array:
    """Return the share who may vomit, of adults of both sexes who are not used to the motion."""
    return np.minimum(np.divide(msdv, 3), 100.0)
