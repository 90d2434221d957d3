"""A profile with its strip of plating as a beam, and the stresses at which plates and such beams buckle.

All arrays broadcast. Compression is positive in what a buckling formula takes and gives.
"""

from dataclasses import dataclass

import numpy as np

from hullproof.cases.materials.scantlings import Table
from hullproof.fem.arrays import Array

Values = Array | float

_TINY = 1e-12


@dataclass(frozen=True, eq=False)
class Beam:
    """`neutral` is measured from the middle of the plating, and `modulus` is that at the farther fibre."""

    area: Array
    neutral: Array
    inertia: Array
    modulus: Array
    web_area: Array


def with_plating(profile: Table, thickness: Values, breadth: Values, hole: Values = 0.0) -> Beam:
    """At a section through a hole of this diameter in the middle of the web."""
    height, web, flange = profile["web_height"], profile["web"], profile["flange"]
    hole = np.minimum(hole, 0.99 * height)
    foot = thickness / 2
    parts = (
        (thickness * breadth, 0.0, thickness),
        (height * web, foot + height / 2, height),
        (flange * profile["flange_width"], foot + height + flange / 2, flange),
        (-hole * web, foot + height / 2, hole),
    )
    area = np.asarray(sum(part for part, _, _ in parts))
    neutral = sum(part * centre for part, centre, _ in parts) / area
    inertia = (
        sum(part * (centre**2 + depth**2 / 12) for part, centre, depth in parts) - area * neutral**2
    )
    farthest = np.maximum(foot + height + flange - neutral, neutral + foot)
    return Beam(area, neutral, inertia, inertia / farthest, (height + flange - hole) * web)


def pillar_inertia(profile: Table) -> tuple[Array, Array]:
    """The area, and the least moment of inertia, of a profile that stands alone."""
    height, web, width, flange = (
        profile[name] for name in ("web_height", "web", "flange_width", "flange")
    )
    bare, shift = (
        with_plating(profile, 0.0, 0.0),
        (width - web) / 2 * (profile["angle"] + profile["bulb"]),
    )
    reduced = height * web * width * flange / bare.area
    sideways = (height * web**3 + flange * width**3) / 12 + reduced * shift**2
    least = (bare.inertia + sideways) / 2 - np.hypot(
        (bare.inertia - sideways) / 2, reduced * shift * (height + flange) / 2
    )
    ring = np.pi * web * (height - web)
    pipe = profile["pipe"] > 0
    return np.where(pipe, ring, bare.area), np.where(
        pipe, ring * ((height - web) ** 2 + web**2) / 8, least
    )


def inelastic(elastic: Values, yield_stress: Values) -> Array:
    """The critical stress by Johnson and Ostenfeld: the elastic one up to half of yield."""
    return np.where(
        elastic <= yield_stress / 2,
        elastic,
        yield_stress * (1 - yield_stress / (4 * np.maximum(elastic, _TINY))),
    )


def plate_unit(plate: Table, thickness: Values, width: Values) -> Array:
    """π² D / (t b²): the elastic buckling stress for a coefficient of 1."""
    return (
        np.pi**2 * plate["modulus"] / (12 * (1 - plate["poisson"] ** 2)) * (thickness / width) ** 2
    )


def uniform_equivalent(one: Array, other: Array) -> Array:
    """The even compression that buckles a plate as soon as these stresses at its two edges do."""
    most = np.maximum(np.maximum(one, other), 0.0)
    ratio = np.clip(np.minimum(one, other) / np.maximum(most, _TINY), -1.0, 1.0)
    return (
        most
        * 4
        / np.where(ratio >= 0, 8.4 / (np.abs(ratio) + 1.1), 7.636 - 6.26 * ratio + 10 * ratio**2)
    )


def plate_load_factor(
    unit: Array, aspect: Values, along: Array, across: Array, shear: Array
) -> Array:
    """The factor on these stresses at which a simply supported plate buckles elastically.

    `unit` is that of the short side, `aspect` is long over short, and `along` acts in the long direction. The
    direct stresses are solved together for the worst number of half-waves; shear joins them by R + Rs² = 1.
    """
    along, across = np.maximum(along, 0.0), np.maximum(across, 0.0)
    best = aspect * np.sqrt(np.maximum(1 - 2 * across / np.maximum(along, _TINY), 0.0))
    waves = [(np.maximum(rounded(best), 1.0) / aspect) ** 2 for rounded in (np.floor, np.ceil)]
    direct = np.maximum(*((along * wave + across) / (unit * (1 + wave) ** 2) for wave in waves))
    sheared = shear / (unit * (5.34 + 4 / aspect**2))
    return 2 / np.maximum(direct + np.sqrt(direct**2 + 4 * sheared**2), _TINY)


def euler(modulus: Values, inertia: Values, area: Values, length: Values) -> Array:
    return np.asarray(np.pi**2 * modulus * inertia / (area * length**2))


def tripping(profile: Table, thickness: Values, spacing: Values, length: Values) -> Array:
    """The elastic stress at which a stiffener twists about its foot, after IACS UR S11.

    The plating may be near buckling itself, so it gives a flanged profile a tenth of its restraint, and a flat none.
    """
    height, web, width, flange = (
        profile[name] for name in ("web_height", "web", "flange_width", "flange")
    )
    modulus, flanged = profile["modulus"], flange > 0
    lopsided = (
        width**3 * height**2 / (12 * (width + height) ** 2)
        * (flange * (width**2 + 2 * width * height + 4 * height**2) + 3 * web * width * height)
    )  # fmt: skip
    warping = np.where(
        profile["tee"] > 0,
        flange * width**3 * height**2 / 12,
        np.where(flanged, lopsided, (height * web) ** 3 / 36),
    )
    polar = height**3 * web / 3 + height**2 * width * flange
    torsion = (height * web**3 + np.maximum(width - 0.63 * flange, 0.0) * flange**3) / 3
    share = 0.1 * flanged
    spring = (
        share
        * modulus
        * thickness**3
        / (3 * spacing * (1 + 1.33 * share * height * thickness**3 / (spacing * web**3)))
    )
    restraint = spring * length**4 / (np.pi**4 * modulus * warping)
    waves = np.where(restraint < 1, 1 + restraint, 2 * np.sqrt(restraint))
    return modulus * (np.pi**2 * warping * waves / length**2 + 0.385 * torsion) / polar
