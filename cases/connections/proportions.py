"""The proportions beyond which a steel member needs connections, whatever its load.

All sizes are gross, and all arrays broadcast.
"""

import numpy as np

from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.metals import MILD_STEEL_YIELD
from hullproof.cases.materials.stack import Values
from hullproof.fem.arrays import Array

OVER_OPEN_SLOTS = 2.0  # the least depth of a member, in depths of those that pass through it

_WEB_PANEL = 100.0  # the lesser side of a web's panel, in thicknesses less this margin in mm
_WEB_MARGIN = 1.5
_USUAL_TRIPPING_GAP = 3000.0  # mm, which is never too long
# A web that is neither deeper than this, in mm, nor more slender, holds its own flange.
_DEEP_WEB = 300.0
_SLENDER_WEB = 50.0
# The length that a flange holds by itself, in its own widths: centred, and to one side.
CENTRED_FLANGE = 22.0
LOPSIDED_FLANGE = 33.0


def thinnest_web(profile: Table, stiffener_spacing: Values) -> Array:
    """Return 10 S + 1.5 mm, where S is the lesser side of the web's panels in m."""
    return np.minimum(profile["web_height"], stiffener_spacing) / _WEB_PANEL + _WEB_MARGIN


def widest_web_panel(profile: Table) -> Array:
    """Return the spacing of stiffeners that `thinnest_web` allows each web, or inf for none."""
    widest = _WEB_PANEL * (profile["web"] - _WEB_MARGIN)
    return np.where(profile["web_height"] > widest, np.maximum(widest, _WEB_PANEL), np.inf)


def longest_tripping_gap(profile: Table) -> Array:
    """Return the length of flange that may stand with no bracket, or inf if any may."""
    height = profile["web_height"]
    flange_area = profile["flange"] * profile["flange_width"]
    share = flange_area / (flange_area + height * profile["web"] / 3)
    widths = np.where(profile["tee"] > 0, CENTRED_FLANGE, LOPSIDED_FLANGE)
    softness = np.sqrt(share * MILD_STEEL_YIELD / profile["yield_stress"])
    longest = np.maximum(widths * softness * profile["flange_width"], _USUAL_TRIPPING_GAP)
    return np.where(
        (height > _DEEP_WEB) | (height > _SLENDER_WEB * profile["web"]), longest, np.inf
    )
