"""The moments of a fast motor craft that lands on a wave, of which ISO 12215-5 has none.

They are borrowed from the rules for high-speed craft. The slammed area is as broad as the chines.
"""

from hullproof.optim.rules.base import GirderLoad
from hullproof.optim.rules.iso12215.pressures import Pressures
from hullproof.optim.rules.landing import LANDS_FROM, landing_moments

_LEAST_ACCELERATION = 1.0  # g


def landings(pressures: Pressures) -> tuple[tuple[GirderLoad, ...], tuple[str, ...]]:
    """Return the two landings of a fast motor craft, and the sentence that names them."""
    vessel = pressures.vessel
    if pressures.sail or pressures.speed_ratio < LANDS_FROM:
        return (), ()
    assert vessel.chine_beam_m is not None
    acceleration = max(pressures.load_factor, _LEAST_ACCELERATION)
    hogging, sagging = landing_moments(
        mass=vessel.loaded_mass_kg / 1e3,
        length=vessel.length_waterline_m,
        draught=vessel.draught_m,
        breadth=vessel.chine_beam_m,
        acceleration=acceleration,
    )
    loads = (
        GirderLoad("landing on a crest, hogging", 1e6 * hogging),
        GirderLoad("landing in a hollow, sagging", -1e6 * sagging),
    )
    words = (
        f"A landing at {acceleration:.3g} g hogs the hull with {hogging:.0f} kN.m amidships, or "
        f"sags it with {sagging:.0f} kN.m. The rule sets no such moments, so these are borrowed "
        "from the Korean Register's rules for high-speed craft."
    )
    return loads, (words,)
