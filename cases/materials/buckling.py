"""The stresses at which metal plates, stiffeners and pillars buckle, by formula.

All arrays broadcast. Compression is positive in what each formula takes and gives.
"""

import numpy as np

from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.stack import Values
from hullproof.fem.arrays import Array

# A plate with a free edge buckles like one this many times as wide that is held on both.
OUTSTAND = (4 / 0.425) ** 0.5

_TINY = 1e-12
# The plating may be near buckling itself, so a flanged profile has this share of its restraint.
_RESTRAINT_SHARE = 0.1


def inelastic(elastic: Values, yield_stress: Values) -> Array:
    """Return the critical stress by Johnson and Ostenfeld: the elastic one up to half of yield."""
    reduced = yield_stress * (1 - yield_stress / (4 * np.maximum(elastic, _TINY)))
    return np.where(elastic <= yield_stress / 2, elastic, reduced)


def plate_unit(plate: Table, thickness: Values, width: Values) -> Array:
    """Return π² D / (t b²): the elastic buckling stress for a coefficient of 1."""
    rigidity = np.pi**2 * plate["modulus"] / (12 * (1 - plate["poisson"] ** 2))
    return rigidity * (thickness / width) ** 2


def uniform_equivalent(one: Array, other: Array) -> Array:
    """Return the even compression that buckles a plate as soon as these two at its edges do."""
    most = np.maximum(np.maximum(one, other), 0.0)
    ratio = np.clip(np.minimum(one, other) / np.maximum(most, _TINY), -1.0, 1.0)
    all_compressed = 8.4 / (np.abs(ratio) + 1.1)
    partly_stretched = 7.636 - 6.26 * ratio + 10 * ratio**2
    return most * 4 / np.where(ratio >= 0, all_compressed, partly_stretched)


def plate_load_factor(
    unit: Array, aspect: Values, along: Array, across: Array, shear: Array
) -> Array:
    """Return the factor on these stresses at which a simply supported plate buckles elastically.

    `unit` is that of the short side, `aspect` is long over short, and `along` acts the long way.
    The direct stresses are solved together, for the worst number of half-waves. Shear joins them
    by R + Rs² = 1.
    """
    along = np.maximum(along, 0.0)
    across = np.maximum(across, 0.0)

    def direct_share(half_waves: Array) -> Array:
        shape = (np.maximum(half_waves, 1.0) / aspect) ** 2
        return (along * shape + across) / (unit * (1 + shape) ** 2)

    worst_waves = aspect * np.sqrt(np.maximum(1 - 2 * across / np.maximum(along, _TINY), 0.0))
    direct = np.maximum(direct_share(np.floor(worst_waves)), direct_share(np.ceil(worst_waves)))
    sheared = shear / (unit * (5.34 + 4 / aspect**2))
    return 2 / np.maximum(direct + np.sqrt(direct**2 + 4 * sheared**2), _TINY)


def euler(modulus: Values, inertia: Values, area: Values, length: Values) -> Array:
    """Return the elastic buckling stress of a column with pinned ends."""
    return np.asarray(np.pi**2 * modulus * inertia / (area * length**2))


def _warping_constant(profile: Table) -> Array:
    """Return the sectorial moment of inertia about the foot of the web."""
    height = profile["web_height"]
    web = profile["web"]
    width = profile["flange_width"]
    flange = profile["flange"]
    of_a_tee = flange * width**3 * height**2 / 12
    of_a_flat = (height * web) ** 3 / 36
    walls = flange * (width**2 + 2 * width * height + 4 * height**2) + 3 * web * width * height
    of_an_angle = width**3 * height**2 / (12 * (width + height) ** 2) * walls
    return np.where(profile["tee"] > 0, of_a_tee, np.where(flange > 0, of_an_angle, of_a_flat))


def tripping(profile: Table, thickness: Values, spacing: Values, length: Values) -> Array:
    """Return the elastic stress at which a stiffener twists about its foot, after IACS UR S11.

    The plating gives a flat bar no restraint.
    """
    height = profile["web_height"]
    web = profile["web"]
    width = profile["flange_width"]
    flange = profile["flange"]
    modulus = profile["modulus"]
    warping = _warping_constant(profile)
    polar = height**3 * web / 3 + height**2 * width * flange
    torsion = (height * web**3 + np.maximum(width - 0.63 * flange, 0.0) * flange**3) / 3

    share = _RESTRAINT_SHARE * (flange > 0)
    web_bending = 1 + 1.33 * share * height * thickness**3 / (spacing * web**3)
    spring = share * modulus * thickness**3 / (3 * spacing * web_bending)
    restraint = spring * length**4 / (np.pi**4 * modulus * warping)
    waves = np.where(restraint < 1, 1 + restraint, 2 * np.sqrt(restraint))
    return modulus * (np.pi**2 * warping * waves / length**2 + 0.385 * torsion) / polar
