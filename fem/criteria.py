"""Plane-stress failure criteria for one material, as utilisations.

A utilisation is 1/R, where R is the factor on the whole stress state that brings failure. It is
linear in the load, zero at zero stress, and fails above 1. Stresses are (σ1, σ2, τ12) in ply axes.
X, Y and S are the strengths along, across and in shear; X and Y are the tensile or the compressive
one by the sign of the stress.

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

# Puck's inclinations: the slopes of the (σ2, τ12) envelope on either side of σ2 = 0.
_PUCK_TENSION = 0.35
_PUCK_COMPRESSION = 0.30


def strengths_of(material: Material) -> Strengths:
    """Return a material's strengths. One with none is refused, so it cannot pass by omission."""
    if material.strengths is None:
        raise ModelError(
            f"Material {material.name!r} has no strengths, so it cannot be checked for failure."
        )
    return material.strengths


def von_mises(stress: Array) -> Array:
    """Return (...) the equivalent stress of plane stresses (..., 3).

    Example:
        >>> from hullproof import fem
        >>> print(fem.von_mises([[100, 0, 0], [0, 0, 100]]).round())
        [100. 173.]
    """
    s1, s2, tau = np.moveaxis(np.asarray(stress, dtype=float), -1, 0)
    return _equivalent_stress(s1, s2, tau)


def _equivalent_stress(s1: Array, s2: Array, tau: Array) -> Array:
    return np.sqrt(s1 * s1 - s1 * s2 + s2 * s2 + 3 * tau * tau)


def _max_stress(material: Material, s1: Array, s2: Array, tau: Array) -> list[Array]:
    strengths = strengths_of(material)
    return [
        s1 / strengths.tension_1,
        -s1 / strengths.compression_1,
        s2 / strengths.tension_2,
        -s2 / strengths.compression_2,
        abs(tau) / strengths.shear,
    ]


def _max_strain(material: Material, s1: Array, s2: Array, tau: Array) -> list[Array]:
    poisson_21 = material.poisson_12 * material.modulus_2 / material.modulus_1
    return _max_stress(material, s1 - material.poisson_12 * s2, s2 - poisson_21 * s1, tau)


def _tsai_hill(material: Material, s1: Array, s2: Array, tau: Array) -> list[Array]:
    strengths = strengths_of(material)
    x = np.where(s1 >= 0, strengths.tension_1, strengths.compression_1)
    y = np.where(s2 >= 0, strengths.tension_2, strengths.compression_2)
    # The criterion takes axis 1 as the strong one. Where 2 is, σ1 σ2/X² would open the envelope.
    interaction = s1 * s2 / np.maximum(x, y) ** 2
    return [np.sqrt((s1 / x) ** 2 - interaction + (s2 / y) ** 2 + (tau / strengths.shear) ** 2)]


def tsai_wu_terms(material: Material) -> tuple[Array, Array]:
    """Return the vector b (3,) and the matrix A (3, 3) with utilisation = b·σ + √(σ·A σ)."""
    strengths = strengths_of(material)
    f1 = 1 / strengths.tension_1 - 1 / strengths.compression_1
    f2 = 1 / strengths.tension_2 - 1 / strengths.compression_2
    f11 = 1 / (strengths.tension_1 * strengths.compression_1)
    f22 = 1 / (strengths.tension_2 * strengths.compression_2)
    f12 = -sqrt(f11 * f22) / 2
    f66 = strengths.shear**-2
    linear = np.array([f1, f2, 0]) / 2
    quadratic = np.array([[f11, f12, 0], [f12, f22, 0], [0, 0, f66]])
    return linear, quadratic + np.outer(linear, linear)


def _tsai_wu(material: Material, s1: Array, s2: Array, tau: Array) -> list[Array]:
    b, a = tsai_wu_terms(material)
    square = a[0, 0] * s1 * s1 + 2 * a[0, 1] * s1 * s2 + a[1, 1] * s2 * s2 + a[2, 2] * tau * tau
    return [b[0] * s1 + b[1] * s2 + np.sqrt(square)]


def _hashin(material: Material, s1: Array, s2: Array, tau: Array) -> list[Array]:
    """Return the utilisations of the fibres and of the matrix, in tension and in compression."""
    strengths = strengths_of(material)
    yc = strengths.compression_2
    twice_s23 = 2 * strengths.transverse_shear if strengths.transverse_shear else yc
    shear = (tau / strengths.shear) ** 2
    linear = ((yc / twice_s23) ** 2 - 1) * s2 / (2 * yc)
    return [
        (s1 >= 0) * np.sqrt((s1 / strengths.tension_1) ** 2 + shear),
        -s1 / strengths.compression_1,
        (s2 >= 0) * np.sqrt((s2 / strengths.tension_2) ** 2 + shear),
        (s2 < 0) * (linear + np.sqrt(linear * linear + (s2 / twice_s23) ** 2 + shear)),
    ]


def _puck(material: Material, s1: Array, s2: Array, tau: Array) -> list[Array]:
    """Return the utilisations of the fibres in tension and compression, and of modes A, B and C."""
    strengths = strengths_of(material)
    s = strengths.shear
    yt = strengths.tension_2
    yc = strengths.compression_2
    # The inclination cannot exceed S/Yt, or pure tension would fail below Yt. Fabrics reach that.
    p_plus = min(_PUCK_TENSION, s / yt)
    p_minus = _PUCK_COMPRESSION
    resistance = s / (2 * p_minus) * (sqrt(1 + 2 * p_minus * yc / s) - 1)
    slope = p_minus * resistance / s
    crushing = -s2 * s * sqrt(1 + 2 * slope) > resistance * abs(tau)
    compression = np.where(crushing, -s2, 1.0)
    mode_a = np.sqrt((tau / s) ** 2 + ((1 - p_plus * yt / s) * s2 / yt) ** 2) + p_plus * s2 / s
    mode_b = (np.sqrt(tau * tau + (p_minus * s2) ** 2) + p_minus * s2) / s
    mode_c = ((tau / (2 * (1 + slope) * s)) ** 2 + (s2 / yc) ** 2) * yc / compression
    return [
        s1 / strengths.tension_1,
        -s1 / strengths.compression_1,
        (s2 >= 0) * mode_a,
        ((s2 < 0) & ~crushing) * mode_b,
        crushing * mode_c,
    ]


def _von_mises(material: Material, s1: Array, s2: Array, tau: Array) -> list[Array]:
    strengths = strengths_of(material)
    limit = min(
        strengths.tension_1, strengths.compression_1, strengths.tension_2, strengths.compression_2
    )
    return [_equivalent_stress(s1, s2, tau) / limit]


Formula = Callable[[Material, Array, Array, Array], list[Array]]


class Definition(NamedTuple):
    """A criterion's formula, the names of its modes, and whether its envelope is always convex."""

    formula: Formula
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
    """Return the criterion of this name, or refuse the name."""
    if criterion not in CRITERIA:
        raise ModelError(
            f"Unknown failure criterion {criterion!r}; choose from {', '.join(CRITERIA)}."
        )
    return CRITERIA[criterion]
