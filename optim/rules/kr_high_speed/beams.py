"""The coefficients of Chapter 4, 601 and 705, which aluminium and laminates share."""

import numpy as np

from hullproof.cases.hull.panel import WET_DECK
from hullproof.optim.rules.kr_high_speed.elements import Elements
from hullproof.optim.rules.kr_high_speed.places import DECK_ROLES
from hullproof.optim.rules.kr_high_speed.pressures import Pressing
from hullproof.optim.rules.stating import Term

_COUNTED_TILT = 12.0  # degrees


def moment_factor(own: Elements, load: Pressing) -> Term:
    """Return m of Table 3.4.5. Nothing is taken to fix the ends of a bulkhead's stiffeners."""
    if own.kind == "girder":
        return Term("m", 100.0, "", "moment factor of a girder")
    if not own.panel:
        is_flooded = load.cause in ("flood", "collision")
        return Term("m", 125.0 if is_flooded else 135.0, "", "moment factor, with free ends")
    is_continuous = own["lengthwise"] * (load.cause != "tank")
    return Term("m", np.where(is_continuous, 85.0, 100.0), "", "moment factor")


def shear_factor(own: Elements) -> Term:
    """Return ks, at the more loaded end of each span."""
    elsewhere = 0.63 if own.role in ("bottom", WET_DECK, *DECK_ROLES) else 0.54
    return Term("k_q", np.where(own["upright"], 0.72, elsewhere), "", "shear factor")


def squareness(own: Elements) -> Term:
    """Return the cosine of each web's tilt from square. Only a frame in a loft has any."""
    tilt = own["tilt"] * np.logical_not(own["lengthwise"])
    cosine = np.where(tilt >= _COUNTED_TILT, np.cos(np.radians(tilt)), 1.0)
    return Term("c_w", cosine, "", "cosine of the web's tilt")
