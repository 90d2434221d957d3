"""The relief that the rule gives to curved plates and frames."""

import numpy as np
from numpy.typing import ArrayLike

from hullproof.cases.hull.panel import Panel
from hullproof.fem.arrays import Array

_FLAT = 0.03  # of the width: a lower crown gives no relief
_TRIAL_ENDS = 25  # places along a range of girth, between any two of which a flat is looked for


def curvature_factor(crown: ArrayLike) -> Array:
    """Return kC of a plate or kCS of a stiffener, from its crown over its short side or span."""
    share = np.asarray(crown, dtype=float)
    return np.where(share <= _FLAT, 1.0, np.clip(1.1 - 3.33 * share, 0.5, 1.0))


def flat_stretch(panel: Panel, run: Array, low: Array, high: Array) -> Array:
    """Return the width of the longest part of each range of girth that has no crown to speak of.

    That may be a straight, or an S about its middle. The arguments broadcast together.
    """
    girths = np.linspace(low, high, _TRIAL_ENDS, axis=-1)
    first, second = np.triu_indices(_TRIAL_ENDS, 1)
    start = girths[..., first]
    end = girths[..., second]
    widths = panel.between(run[..., None], start, end)
    is_flat = panel.crown(run[..., None], start, end) <= _FLAT * widths
    return (widths * is_flat).max(axis=-1)
