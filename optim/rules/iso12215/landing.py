"""The moments of a fast motor craft that lands on a wave, of which ISO 12215-5 has none.

They are borrowed from the Korean Register's Rules for High Speed and Light Craft, Part 3, Chapter
2, 401.2, with its default levers. The slammed area is as broad as the chines. Units: m, t and kN.
"""

from hullproof.optim.rules.base import GirderLoad
from hullproof.optim.rules.iso12215.pressures import Pressures

_G = 9.81
_SLOWEST = 3.0  # V / √LWL, from which a craft is taken to land
_LEAST_ACCELERATION = 1.0  # g
_LEAST_LEVER = 0.04  # of the length


def landing_moments(
    *, mass: float, length: float, draught: float, breadth: float, acceleration: float
) -> tuple[float, float]:
    """Return the hogging on a crest and the sagging in a hollow, amidships, both positive in kN.m.

    `acceleration` is that of the centre of gravity, in g.
    """
    slammed_length = mass * (1 + 0.2 * acceleration) / draught / breadth
    on_a_crest = 0.25 * length - 0.7 * slammed_length / 4
    in_a_hollow = length / 2 - 0.6 * slammed_length / 4 - 0.2 * length
    half_weight = mass / 2 * _G * (1 + acceleration)
    least = _LEAST_LEVER * length
    return half_weight * max(on_a_crest, least), half_weight * max(in_a_hollow, least)


def landings(pressures: Pressures) -> tuple[tuple[GirderLoad, ...], tuple[str, ...]]:
    """Return the two landings of a fast motor craft, and the sentence that names them."""
    vessel = pressures.vessel
    if pressures.sail or pressures.speed_ratio < _SLOWEST:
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
