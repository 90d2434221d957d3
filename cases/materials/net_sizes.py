"""What is left of metal members after corrosion, and at a hole in the web."""

from collections.abc import Callable

import numpy as np

from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.profiles import WebHoles
from hullproof.fem.arrays import Array

# The deduction from every thickness in mm, or how it follows from the gross thickness.
Corrosion = Callable[[Array], Array] | float

THINNEST = 0.05  # mm: a part that corrosion would take away keeps this much, and fails its checks
_LEAST_WEB_SHARE = 0.01  # likewise, of a web that its holes would take away


def thinned(thickness: Array | float, corrosion: Corrosion) -> Array:
    """Return the net thickness. A part that has no gross thickness has none."""
    gross = np.asarray(thickness)
    deduction = corrosion(gross) if callable(corrosion) else corrosion
    return np.maximum(gross - deduction, THINNEST) * (gross > 0)


def net(table: Table, corrosion: Corrosion) -> Table:
    """Return plates or profiles with every thickness reduced."""
    names = (name for name in ("thickness", "web", "flange") if name in table)
    return table | {name: thinned(table[name], corrosion) for name in names}


def holed(profile: Table, holes: WebHoles | None) -> Table:
    """Return profiles whose webs are thinned by the share of their height that a hole takes.

    The holes' diameter and spacing become the columns `hole` and `hole_spacing`.
    """
    if not holes:
        return profile
    left = np.maximum(1 - holes.diameter / profile["web_height"], _LEAST_WEB_SHARE)
    return profile | {
        "web": profile["web"] * left,
        "hole": np.full(left.shape, holes.diameter),
        "hole_spacing": np.full(left.shape, holes.spacing),
    }
