"""How a load that is given amidships falls towards a hull's ends.

A *stretch* has two ends, as shares of the hull's length from aft.
"""

import numpy as np

from hullproof.cases.hull.fittings import Extent


def _greatest_share(stretch: Extent, whole_within: Extent) -> float:
    nearest_midships = np.clip(0.5, *stretch)
    return float(np.interp(nearest_midships, [0, *whole_within, 1], [0, 1, 1, 0]))


def moment_share(stretch: Extent) -> float:
    """Return the greatest share of the midship moment that acts in a stretch.

    The rules take it as whole from 0.4 to 0.65 of the length, and as nothing at the ends.
    """
    return _greatest_share(stretch, (0.4, 0.65))


def shear_share(stretch: Extent) -> float:
    """Return the greatest share of the peak shear. It envelops that of IACS UR S11.2.2.2."""
    return _greatest_share(stretch, (0.2, 0.85))


def section_share(stretch: Extent) -> float:
    """Return the greatest share of the least midship section that is asked in a stretch.

    It holds whole over the middle 0.4 of the length, and is taken to fall to nothing at the ends.
    """
    return _greatest_share(stretch, (0.3, 0.7))
