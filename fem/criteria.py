"""Plane-stress failure criteria for one material, as utilisations.

A utilisation is 1/R, where R is the factor on the whole stress state that brings failure. It is linear in the load,
zero at zero stress, and fails above 1. Stresses are (σ1, σ2, τ12) in ply axes. X, Y and S are the strengths along,
across and in shear; X and Y are the tensile or the compressive one by the sign of the stress.

- max-stress: the largest of σ1/X, σ2/Y, τ/S.
- max-strain: the same in strains, against X/E1, Y/E2 and S/G12.
- tsai-hill: u² = (σ1² - σ1 σ2)/X² + (σ2/Y)² + (τ/S)².
- tsai-wu: with F12 = -√(F11 F22)/2, solved for R.
- hashin: the four plane-stress modes of 1980, each solved for R.
- puck: plane stress, inclinations 0.35 and 0.30, no weakening by σ1.
- von-mises: for metals, against the least of the four direct strengths.

Each criterion returns one utilisation per mode of failure; the largest governs.
"""

from collections.abc import Callable
from math import sqrt
from typing import Literal, NamedTuple

import numpy as np

from hullproof.fem.arrays import Array
from hullproof.fem.errors import ModelError
from hullproof.fem.materials import Material, Strengths

Criterion = Literal[
    "max-stress", "max-strain", "tsai-hill", "tsai-wu", "hashin", "puck", "von-mises"
]

_PUCK_TENSION, _PUCK_COMPRESSION = 0.35, 0.30


def strengths_of(material: Material) -> Strengths:
    """A material with no strengths is refused, so that it can never pass by omission."""
    if material.strengths is None:
        raise ModelError(
            f"Material {material.name!r} has no strengths, so it cannot be checked for failure."
        )
    return material.strengths


def von_mises(stress: Array) -> Array:
    """(...) equivalent stress of plane stresses (..., 3)."""
    s1, s2, tau = np.moveaxis(np.asarray(stress, dtype=float), -1, 0)
    return np.sqrt(s1 * s1 - s1 * s2 + s2 * s2 + 3 * tau * tau)


def _max_stress(material: Material, s1: Array, s2: Array, tau: Array) -> list[Array]:
    f = strengths_of(material)
    return [
        s1 / f.tension_1,
        -s1 / f.compression_1,
        s2 / f.tension_2,
        -s2 / f.compression_2,
        abs(tau) / f.shear,
    ]


def _max_strain(material: Material, s1: Array, s2: Array, tau: Array) -> list[Array]:
    poisson_21 = material.poisson_12 * material.modulus_2 / material.modulus_1
    return _max_stress(material, s1 - material.poisson_12 * s2, s2 - poisson_21 * s1, tau)


def _tsai_hill(material: Material, s1: Array, s2: Array, tau: Array) -> list[Array]:
    f = strengths_of(material)
    x = np.where(s1 >= 0, f.tension_1, f.compression_1)
    y = np.where(s2 >= 0, f.tension_2, f.compression_2)
    # The criterion takes axis 1 as the strong one. Where 2 is stronger, σ1 σ2/X² would open the envelope.
    return [
        np.sqrt(
            (s1 / x) ** 2 - s1 * s2 / np.maximum(x, y) ** 2 + (s2 / y) ** 2 + (tau / f.shear) ** 2
        )
    ]


def tsai_wu_terms(material: Material) -> tuple[Array, Array]:
    """The vector b (3,) and matrix A (3, 3) with utilisation = b·σ + √(σ·A σ)."""
    f = strengths_of(material)
    half = (
        np.array([1 / f.tension_1 - 1 / f.compression_1, 1 / f.tension_2 - 1 / f.compression_2, 0])
        / 2
    )
    f11, f22 = 1 / (f.tension_1 * f.compression_1), 1 / (f.tension_2 * f.compression_2)
    f12 = -sqrt(f11 * f22) / 2
    return half, np.array([[f11, f12, 0], [f12, f22, 0], [0, 0, f.shear**-2]]) + np.outer(
        half, half
    )


def _tsai_wu(material: Material, s1: Array, s2: Array, tau: Array) -> list[Array]:
    b, a = tsai_wu_terms(material)
    square = a[0, 0] * s1 * s1 + 2 * a[0, 1] * s1 * s2 + a[1, 1] * s2 * s2 + a[2, 2] * tau * tau
    return [b[0] * s1 + b[1] * s2 + np.sqrt(square)]


def _hashin(material: Material, s1: Array, s2: Array, tau: Array) -> list[Array]:
    f = strengths_of(material)
    twice = 2 * f.transverse_shear if f.transverse_shear else f.compression_2
    shear = (tau / f.shear) ** 2
    half = ((f.compression_2 / twice) ** 2 - 1) * s2 / (2 * f.compression_2)
    return [
        (s1 >= 0) * np.sqrt((s1 / f.tension_1) ** 2 + shear),
        -s1 / f.compression_1,
        (s2 >= 0) * np.sqrt((s2 / f.tension_2) ** 2 + shear),
        (s2 < 0) * (half + np.sqrt(half * half + (s2 / twice) ** 2 + shear)),
    ]


def _puck(material: Material, s1: Array, s2: Array, tau: Array) -> list[Array]:
    f = strengths_of(material)
    s, yt, yc, plus, minus = f.shear, f.tension_2, f.compression_2, _PUCK_TENSION, _PUCK_COMPRESSION
    resistance = s / (2 * minus) * (sqrt(1 + 2 * minus * yc / s) - 1)
    slope = minus * resistance / s
    crushing = -s2 * s * sqrt(1 + 2 * slope) > resistance * abs(tau)
    # The inclination cannot exceed S/Yt, or pure tension would fail below Yt; fabrics reach that bound.
    plus = min(plus, s / yt)
    mode_a = np.sqrt((tau / s) ** 2 + ((1 - plus * yt / s) * s2 / yt) ** 2) + plus * s2 / s
    mode_b = (np.sqrt(tau * tau + (minus * s2) ** 2) + minus * s2) / s
    mode_c = (
        ((tau / (2 * (1 + slope) * s)) ** 2 + (s2 / yc) ** 2) * yc / np.where(crushing, -s2, 1.0)
    )
    fibre = [s1 / f.tension_1, -s1 / f.compression_1]
    return [*fibre, (s2 >= 0) * mode_a, ((s2 < 0) & ~crushing) * mode_b, crushing * mode_c]


def _von_mises(material: Material, s1: Array, s2: Array, tau: Array) -> list[Array]:
    f = strengths_of(material)
    limit = min(f.tension_1, f.compression_1, f.tension_2, f.compression_2)
    return [np.sqrt(s1 * s1 - s1 * s2 + s2 * s2 + 3 * tau * tau) / limit]


class Definition(NamedTuple):
    """A criterion's formula, the names of its modes, and whether its envelope is always convex."""

    formula: Callable[[Material, Array, Array, Array], list[Array]]
    modes: tuple[str, ...]
    convex: bool


_FIBRE = ("fibre tension", "fibre compression")
_DIRECT = (*_FIBRE, "transverse tension", "transverse compression", "shear")
CRITERIA = {
    "max-stress": Definition(_max_stress, _DIRECT, convex=True),
    "max-strain": Definition(_max_strain, _DIRECT, convex=True),
    "tsai-hill": Definition(_tsai_hill, ("combined",), convex=False),
    "tsai-wu": Definition(_tsai_wu, ("combined",), convex=True),
    "hashin": Definition(_hashin, (*_FIBRE, "matrix tension", "matrix compression"), convex=False),
    "puck": Definition(
        _puck, (*_FIBRE, "inter-fibre A", "inter-fibre B", "inter-fibre C"), convex=False
    ),
    "von-mises": Definition(_von_mises, ("yield",), convex=True),
}


def definition(criterion: str) -> Definition:
    if criterion not in CRITERIA:
        raise ModelError(
            f"Unknown failure criterion {criterion!r}; choose from {', '.join(CRITERIA)}."
        )
    return CRITERIA[criterion]
