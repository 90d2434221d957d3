"""Linear elastic materials in plane stress, and their strengths.

Axis 1 runs along the fibres (the warp of a fabric), 2 across them in the ply's plane, and 3 through
the thickness. Shear strains are engineering strains. Strengths are positive numbers, in compression
too. Units are any consistent set.
"""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass, fields
from functools import cached_property
from math import inf, sqrt

import numpy as np

from hullproof.fem.arrays import Array, read_only
from hullproof.fem.errors import ModelError

# The powers of a size outside these would leave the range of floating-point numbers. No choice of
# units makes one so large or so small.
_SMALLEST_COMPUTABLE = 1e-60
_LARGEST_COMPUTABLE = 1e60


def require_positive(owner: str, **values: float) -> None:
    """Refuse a zero, a negative number, an infinity or a NaN, by name."""
    for name, value in values.items():
        if not 0 < value < inf:
            raise ModelError(f"{owner}: {name} must be a positive number, not {value}.")


def require_computable(owner: str, **values: float) -> None:
    """Refuse by name a size that is too large to compute with, or too small and not zero."""
    for name, value in values.items():
        if value and not _SMALLEST_COMPUTABLE <= abs(value) <= _LARGEST_COMPUTABLE:
            extreme = "large" if abs(value) > 1 else "small"
            raise ModelError(f"{owner}: {name} = {value:g} is too {extreme} to compute with.")


@dataclass(frozen=True)
class Strengths:
    """Failure stresses (or allowable stresses) in ply axes.

    `interlaminar_shear` limits the stress between plies, and the shear in a sandwich core.
    `transverse_shear` is the 2-3 shear strength in Hashin's matrix compression mode. Left out, it
    is half of `compression_2`, which gives no credit for friction under compression.

    Example:
        >>> from hullproof import fem
        >>> round(fem.Strengths.isotropic(235).shear)
        136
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
        for field in fields(self):
            value = getattr(self, field.name)
            if value is not None:
                require_positive("Strengths", **{field.name: value})

    @classmethod
    def isotropic(cls, yield_strength: float) -> Strengths:
        """Return those of a ductile metal, which yields in shear at 1/√3 of its yield stress."""
        shear = yield_strength / sqrt(3)
        return cls(yield_strength, yield_strength, yield_strength, yield_strength, shear, shear)


@dataclass(frozen=True)
class Material:
    """An orthotropic material. `poisson_12` is the contraction along 2 under a stress along 1.

    `modulus_3`, through the thickness, matters only to the wrinkling of skins on a core; left out,
    it is `modulus_2`.

    Example:
        >>> from hullproof import fem
        >>> steel = fem.Material.isotropic("steel", 200e3, 0.3)
        >>> round(steel.shear_modulus_12)
        76923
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
        moduli = {
            "modulus_1": self.modulus_1,
            "modulus_2": self.modulus_2,
            "shear_modulus_12": self.shear_modulus_12,
            "shear_modulus_13": self.shear_modulus_13,
            "shear_modulus_23": self.shear_modulus_23,
        }
        require_positive(owner, **moduli)
        if self.modulus_3 is not None:
            require_positive(owner, modulus_3=self.modulus_3)
        if not 0 <= self.density < inf:
            raise ModelError(f"{owner}: density must be zero or positive, not {self.density}.")
        require_computable(owner, **moduli, density=self.density)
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
        """Return a material that is the same in every direction."""
        if not -1 < poisson <= 0.5:
            raise ModelError(
                f"Material {name!r}: poisson must lie between -1 and 0.5, not {poisson}."
            )
        shear = modulus / (2 * (1 + poisson))
        return cls(name, modulus, modulus, poisson, shear, shear, shear, density, strengths)

    @cached_property
    def stiffness(self) -> Array:
        """(3, 3) plane-stress stiffness Q, from (ε1, ε2, γ12) to (σ1, σ2, τ12)."""
        e1 = self.modulus_1
        e2 = self.modulus_2
        nu = self.poisson_12
        scale = 1 / (1 - nu * nu * e2 / e1)
        coupling = nu * e2 * scale
        rows = [[e1 * scale, coupling, 0], [coupling, e2 * scale, 0], [0, 0, self.shear_modulus_12]]
        return read_only(np.array(rows))
