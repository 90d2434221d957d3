"""Linear elastic materials in plane stress, and their strengths.

Axis 1 runs along the fibres (the warp of a fabric), 2 across them in the ply's plane, and 3 through the thickness.
Shear strains are engineering strains. Strengths are positive numbers, in compression too. Units are any consistent set.
"""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass, fields
from functools import cached_property
from math import inf, sqrt

import numpy as np

from hullproof.fem.arrays import Array, read_only
from hullproof.fem.errors import ModelError


def require_positive(owner: str, **values: float) -> None:
    """Refuse a zero, a negative number, an infinity or a NaN, by name."""
    for name, value in values.items():
        if not 0 < value < inf:
            raise ModelError(f"{owner}: {name} must be a positive number, not {value}.")


def require_computable(owner: str, **values: float) -> None:
    """Refuse a size whose powers would leave the range of floating-point numbers. No units make one that large."""
    for name, value in values.items():
        if value and not 1e-60 <= abs(value) <= 1e60:
            raise ModelError(
                f"{owner}: {name} = {value:g} is too {'large' if abs(value) > 1 else 'small'} to compute with."
            )


@dataclass(frozen=True)
class Strengths:
    """Failure stresses (or allowable stresses) in ply axes.

    `interlaminar_shear` limits the stress between plies, and the shear in a sandwich core.
    `transverse_shear` is the 2-3 shear strength in Hashin's matrix compression mode. Left out, it is half of
    `compression_2`, which gives no credit for friction under compression.
    """

    tension_1: float
    compression_1: float
    tension_2: float
    compression_2: float
    shear: float
    interlaminar_shear: float
    _: KW_ONLY
    transverse_shear: float | None = None

    def __post_init__(self) -> None:
        given = {field.name: getattr(self, field.name) for field in fields(self)}
        require_positive(
            "Strengths", **{name: value for name, value in given.items() if value is not None}
        )

    @classmethod
    def isotropic(cls, yield_strength: float) -> Strengths:
        """A ductile metal, which yields in shear at 1/√3 of its tensile yield stress."""
        shear = yield_strength / sqrt(3)
        return cls(yield_strength, yield_strength, yield_strength, yield_strength, shear, shear)


@dataclass(frozen=True)
class Material:
    """An orthotropic material. `poisson_12` is the contraction along 2 under a stress along 1.

    `modulus_3`, through the thickness, matters only to the wrinkling of skins on a core; left out, it is `modulus_2`.
    """

    name: str
    modulus_1: float
    modulus_2: float
    poisson_12: float
    shear_modulus_12: float
    shear_modulus_13: float
    shear_modulus_23: float
    density: float = 0.0
    strengths: Strengths | None = None
    _: KW_ONLY
    modulus_3: float | None = None

    def __post_init__(self) -> None:
        owner = f"Material {self.name!r}"
        require_positive(
            owner,
            modulus_1=self.modulus_1,
            modulus_2=self.modulus_2,
            shear_modulus_12=self.shear_modulus_12,
            shear_modulus_13=self.shear_modulus_13,
            shear_modulus_23=self.shear_modulus_23,
        )
        if self.modulus_3 is not None:
            require_positive(owner, modulus_3=self.modulus_3)
        if not 0 <= self.density < inf:
            raise ModelError(f"{owner}: density must be zero or positive, not {self.density}.")
        moduli = (
            "modulus_1",
            "modulus_2",
            "shear_modulus_12",
            "shear_modulus_13",
            "shear_modulus_23",
        )
        require_computable(owner, **{name: getattr(self, name) for name in (*moduli, "density")})
        if not self.poisson_12 * self.poisson_12 < self.modulus_1 / self.modulus_2:
            raise ModelError(
                f"{owner}: poisson_12 = {self.poisson_12} makes the material unstable."
            )

    @classmethod
    def isotropic(
        cls,
        name: str,
        modulus: float,
        poisson: float,
        density: float = 0.0,
        strengths: Strengths | None = None,
    ) -> Material:
        if not -1 < poisson <= 0.5:
            raise ModelError(
                f"Material {name!r}: poisson must lie between -1 and 0.5, not {poisson}."
            )
        shear = modulus / (2 * (1 + poisson))
        return cls(name, modulus, modulus, poisson, shear, shear, shear, density, strengths)

    @cached_property
    def stiffness(self) -> Array:
        """(3, 3) plane-stress stiffness Q, from (ε1, ε2, γ12) to (σ1, σ2, τ12)."""
        e1, e2, nu = self.modulus_1, self.modulus_2, self.poisson_12
        scale = 1 / (1 - nu * nu * e2 / e1)
        coupling = nu * e2 * scale
        return read_only(
            np.array(
                [
                    [e1 * scale, coupling, 0],
                    [coupling, e2 * scale, 0],
                    [0, 0, self.shear_modulus_12],
                ]
            )
        )
