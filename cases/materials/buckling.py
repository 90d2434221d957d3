"""The stresses at which metal plates, stiffeners and pillars first buckle, by formula.

The sources are the IACS Unified Requirements S11 (Rev. 10, section S11.5) and S35 (2023, section
5). All arrays broadcast. Compression is positive in what each formula takes and gives.
"""

from typing import NamedTuple

import numpy as np

from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.stack import Values, pillar_inertia, with_plating
from hullproof.fem.arrays import Array

FREE_EDGE = 0.425  # the coefficient of a long plate with one long edge free
# A plate with a free edge buckles like one this many times as wide that is held on both.
OUTSTAND = (4 / FREE_EDGE) ** 0.5
TINY = 1e-12

_LEAST_RATIO = -3.0  # of the stresses at a plate's two edges: more tension than this earns nothing
_FLANGED_RESTRAINT = 0.1  # of the plating's restraint, which a flanged profile may always count on


class Squeeze(NamedTuple):
    """The greater and the lesser compression at the two edges that a direct stress runs along."""

    most: Array
    least: Array

    @classmethod
    def between(cls, one: Array, other: Array) -> "Squeeze":
        return cls(np.maximum(one, other), np.minimum(one, other))

    @property
    def ratio(self) -> Array:
        """ψ, which is 1 where nothing is compressed."""
        ratio = np.clip(self.least / np.maximum(self.most, TINY), _LEAST_RATIO, 1.0)
        return np.where(self.most > TINY, ratio, 1.0)


class Twisting(NamedTuple):
    """A stiffener's constants for a twist about its foot."""

    polar: Array  # mm⁴
    torsion: Array  # mm⁴
    warping: Array  # mm⁶


class Tripping(NamedTuple):
    """The elastic stress at which a stiffener trips, and the length of the buckle.

    `fading` is the length over which its resistance to warping spreads a local excess of stress.
    """

    stress: Array
    half_wave: Array
    fading: Array


def inelastic(elastic: Values, yield_stress: Values) -> Array:
    """Return the critical stress by Johnson and Ostenfeld: the elastic one up to half of yield."""
    reduced = yield_stress * (1 - yield_stress / (4 * np.maximum(elastic, TINY)))
    return np.where(elastic <= yield_stress / 2, elastic, reduced)


def shear_modulus(metal: Table) -> Array:
    return metal["modulus"] / (2 + 2 * metal["poisson"])


def plate_rigidity(metal: Table, thickness: Values) -> Array:
    """Return D, in N mm."""
    return metal["modulus"] * thickness**3 / (12 * (1 - metal["poisson"] ** 2))


def plate_unit(plate: Table, thickness: Values, width: Values) -> Array:
    """Return π² D / (t b²): the elastic buckling stress for a coefficient of 1."""
    rigidity = np.pi**2 * plate["modulus"] / (12 * (1 - plate["poisson"] ** 2))
    return rigidity * (thickness / width) ** 2


def coefficient_along(ratio: Values) -> Array:
    """Return K for a stress along a plate's long side: S35, table 3, case 1."""
    all_compressed = 8.4 / (np.abs(ratio) + 1.1)
    partly_stretched = 7.63 - ratio * (6.26 - 10 * ratio)
    mostly_stretched = 5.975 * (1 - ratio) ** 2
    return np.select([ratio >= 0, ratio > -1], [all_compressed, partly_stretched], mostly_stretched)


def _across_in_compression(aspect: Values, ratio: Values) -> Array:
    """Return K of case 2 where the whole long side is compressed."""
    of_a_long_plate = np.minimum(
        0.6 * (1 - 6 * ratio / aspect) * (aspect + 14 / aspect), 14.5 - 0.35 / aspect**2
    )
    f1 = np.where(aspect <= 6, (1 - ratio) * (aspect - 1), of_a_long_plate)
    gradient = (1 - ratio) * (2.4 / aspect**2 + 6.9 * f1) / 100
    return 2 * (1 + 1 / aspect**2) ** 2 / (1 + ratio + gradient)


def _across_in_bending(aspect: Values, ratio: Values) -> Array:
    """Return K of case 2 where part of the long side is stretched.

    S35 prints a difference between the last two brackets of f3. Only their product, which the
    Korean Register's rules have, leaves K continuous.
    """
    beta = np.asarray((1 - ratio) / aspect)
    omega = np.minimum(aspect, 3)
    f4 = (1.5 - np.minimum(aspect, 1.5)) ** 2
    ranges = [beta < 1 / 6, beta < 1 / 3, beta < 2 / 3, (beta < 1) & (aspect > 1.5), beta < 1]
    f1 = [
        np.minimum(0.6 * (1 / beta + 14 * beta), 14.5 - 0.35 * beta**2),
        1 / beta - 1,
        1 / beta - (2 - omega * beta) ** 4 - 9 * (omega * beta - 1) * (2 / 3 - beta),
        2 * (1 / beta - 16 * (1 - omega / 3) ** 4) * (1 / beta - 1),
        2 * (1.5 / (1 - ratio) - 1) * (1 / beta - 1),
    ]
    f2 = [0.0, 0.0, 0.0, 3 * beta - 2, ratio * (1 - 16 * f4**2) / np.minimum(1 - aspect, -TINY)]
    f2_beyond = 1 + 2.31 * (beta - 1) - 48 * (4 / 3 - beta) * f4**2
    f3 = 3 * f4 * np.clip(beta - 1, 0, 1 / 3) * (f4 / 1.81 - (aspect - 1) / 1.31)
    terms = 2.4 * beta**2 + 6.9 * np.select(ranges, f1) + 23 * np.select(ranges, f2, f2_beyond)
    f5 = 9 / 16 * (1 + np.maximum(ratio, -1)) ** 2
    short_wedge = 5.972 * beta**2 / (1 - f5 * (f5 / 1.81 + (1 + 3 * ratio) / 5.24))
    long_wedge = 200 * (1 + beta**2) ** 2 / ((1 - f3) * (100 + terms))
    return np.where(beta <= 4 / 3, long_wedge, short_wedge)


def coefficient_across(aspect: Values, ratio: Values) -> Array:
    """Return K for a stress across a plate, which varies along it: S35, table 3, case 2."""
    in_compression = _across_in_compression(aspect, np.maximum(ratio, 0.0))
    if np.all(ratio >= 0):
        return in_compression
    aspects, ratios = np.broadcast_arrays(aspect, ratio)
    is_bent = ratios < 0
    coefficient = np.array(in_compression)
    coefficient[is_bent] = _across_in_bending(aspects[is_bent], ratios[is_bent])
    return coefficient


def coefficient_in_shear(aspect: Values) -> Array:
    """Return k, for the shear stress itself: S11.5.2.1, and case 15 of S35 without its √3."""
    return np.asarray(5.34 + 4 / aspect**2)


def plate_load_factor(
    unit: Array, aspect: Values, along: Array, squeeze: Squeeze, shear: Array
) -> Array:
    """Return the factor on these stresses at which a simply supported plate buckles.

    `unit` is that of the short side, and `aspect` is long over short. `along` is even and acts the
    long way, and the `squeeze` acts across. The direct stresses are solved together, for the worst
    number of half-waves. Shear joins them by R + Rs² = 1. Tension earns nothing.
    """
    along = np.maximum(along, 0.0)
    peak = np.maximum(squeeze.most, 0.0)
    coefficient = coefficient_across(aspect, squeeze.ratio)
    across = peak * coefficient_across(aspect, 1.0) / coefficient

    def direct_stress(half_waves: Array) -> Array:
        shape = (np.maximum(half_waves, 1.0) / aspect) ** 2
        return (along * shape + across) / (1 + shape) ** 2

    worst_waves = aspect * np.sqrt(np.maximum(1 - 2 * across / np.maximum(along, TINY), 0.0))
    direct = np.maximum(direct_stress(np.floor(worst_waves)), direct_stress(np.ceil(worst_waves)))
    # A stress across that varies draws one short buckle to its peak, where that along adds more.
    direct = np.maximum(direct, (along * (np.sqrt(coefficient) - 1) + peak) / coefficient)
    sheared = shear / coefficient_in_shear(aspect)
    return 2 * unit / np.maximum(direct + np.sqrt(direct**2 + 4 * sheared**2), TINY)


def euler(modulus: Values, inertia: Values, area: Values, length: Values) -> Array:
    """Return the elastic buckling stress of a column with pinned ends."""
    return np.asarray(np.pi**2 * modulus * inertia / (area * length**2))


def outstand_of(profile: Table) -> Array:
    """Return the width of a flange from the middle of the web, or 0 if there is none."""
    width = profile["flange_width"]
    return np.where(profile["tee"] > 0, width / 2, np.maximum(width - profile["web"] / 2, 0.0))


def flange_buckling(profile: Table) -> Array:
    """Return the elastic stress of the flange as a long outstand. A flat bar's is infinite."""
    unit = plate_unit(profile, profile["flange"], np.maximum(outstand_of(profile), 1.0))
    return np.where(profile["flange"] > 0, FREE_EDGE * unit, np.inf)


def torsion_of(width: Array, thickness: Array) -> Array:
    """Return the St Venant constant of a flat strip."""
    return np.maximum(width - 0.63 * thickness, 0.0) * thickness**3 / 3


def _twisting(profile: Table) -> Twisting:
    """Return the constants of S11.5.2.2."""
    height = profile["web_height"]
    web = profile["web"]
    width = profile["flange_width"]
    flange = profile["flange"]
    of_a_tee = flange * width**3 * height**2 / 12
    of_a_flat = (height * web) ** 3 / 36
    walls = flange * (width**2 + 2 * width * height + 4 * height**2) + 3 * web * width * height
    of_an_angle = width**3 * height**2 / (12 * (width + height) ** 2) * walls
    return Twisting(
        polar=height**3 * web / 3 + height**2 * width * flange,
        torsion=height * web**3 / 3 + torsion_of(width, flange),
        warping=np.select([profile["tee"] > 0, flange > 0], [of_a_tee, of_an_angle], of_a_flat),
    )


def twisting_mode(profile: Table, constants: Twisting, spring: Array, length: Values) -> Tripping:
    """Return how a stiffener trips between two holds, in the worst whole number of half-waves.

    `spring` is the moment for each mm of length and each radian, in N, that resists the twist.
    """
    warping = profile["modulus"] * constants.warping
    free_waves = length / np.pi * np.sqrt(np.sqrt(spring / warping))
    fewer = np.maximum(np.floor(free_waves), 1.0)
    waves = np.where(free_waves**2 > fewer * (fewer + 1), fewer + 1, fewer)
    curvature = (np.pi * waves / length) ** 2
    torsion = shear_modulus(profile) * constants.torsion
    stress = (warping * curvature + torsion + spring / curvature) / constants.polar
    return Tripping(stress, length / waves, np.sqrt(warping / (stress * constants.polar)))


def tripping(
    profile: Table, thickness: Values, spacing: Values, length: Values, reserve: Values
) -> Tripping:
    """Return how an evenly compressed stiffener twists about its foot, by S11.5.2.2.

    `reserve` is the share of its own elastic buckling load that the plating has left, and so the
    share of its stiffness with which it holds the foot.
    """
    share = np.maximum(reserve, _FLANGED_RESTRAINT * (profile["flange"] > 0))
    of_plating = share * thickness**3 / spacing
    web_bending = 1 + 1.33 * of_plating * (profile["web_height"] / profile["web"] ** 3)
    spring = profile["modulus"] / 3 * of_plating / web_bending
    return twisting_mode(profile, _twisting(profile), spring, length)


def _twisting_pillar(profile: Table, flexural: Array) -> Array:
    """Return the stress at which an open pillar twists, or bends and twists together.

    It follows the Korean Register's rules, part 15, chapter 8, section 5. The shear centre lies
    where web and flange meet, or at the centre of a flat bar. Such a section hardly warps.
    """
    height = profile["web_height"]
    web = profile["web"]
    width = profile["flange_width"]
    flange = profile["flange"]
    bare = with_plating(profile, 0.0, 0.0)
    upwards = (height + flange / 2 - bare.neutral) * (flange > 0)
    flange_offset = (width - web) / 2 * (profile["angle"] + profile["bulb"])
    sideways = flange_offset * width * flange / bare.area
    about_the_web = (height * web**3 + flange * width**3) / 12 + width * flange * flange_offset**2
    polar = bare.inertia + about_the_web + bare.area * upwards**2
    torsion = shear_modulus(profile) * (height * web**3 + width * flange**3) / 3
    twisting = torsion / polar
    centred = 1 - bare.area * (upwards**2 + sideways**2) / polar
    both = flexural + twisting
    apart = np.sqrt(np.maximum(both**2 - 4 * centred * flexural * twisting, 0.0))
    return (both - apart) / (2 * centred)


def _pipe_wall_buckling(profile: Table) -> Array:
    """Return the stress at which a real pipe's wall buckles, as recalled from NASA SP-8007."""
    slenderness = profile["height"] / 2 / profile["web"]
    knock_down = 1 - 0.901 * (1 - np.exp(-np.sqrt(slenderness) / 16))
    return (
        knock_down * profile["modulus"] / (slenderness * np.sqrt(3 - 3 * profile["poisson"] ** 2))
    )


def pillar_buckling(profile: Table, length: Values) -> Array:
    """Return the least elastic stress of a pinned pillar: it bends, twists, or its wall buckles."""
    area, inertia = pillar_inertia(profile)
    flexural = euler(profile["modulus"], inertia, area, length)
    # A flat bar has no corner to stand out from, so it can only bend or twist as a whole.
    of_the_web = FREE_EDGE * plate_unit(profile, profile["web"], profile["web_height"])
    local = np.where(
        profile["flange"] > 0, np.minimum(of_the_web, flange_buckling(profile)), np.inf
    )
    of_an_open_one = np.minimum(_twisting_pillar(profile, flexural), local)
    of_a_pipe = np.minimum(flexural, _pipe_wall_buckling(profile))
    return np.where(profile["pipe"] > 0, of_a_pipe, of_an_open_one)
