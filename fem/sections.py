"""The section of a beam, by its stiffness constants.

Axes: x runs along the beam, z is the element's orientation vector, and y = z × x. Points are (y, z)
from the section's origin, which lies on the line through the element's nodes (moved by their
offsets).

Section forces (N, Vy, Vz, T, My, Mz) act on the face whose outward normal is +x, by the right-hand
rule. N and the moments refer to the centroid; the shear forces and T to the shear centre. So
tension is positive, My = ∫ σ z dA stretches the +z side, Mz = -∫ σ y dA stretches the -y side,
dMy/dx = Vz and dMz/dx = -Vy. The strains that go with them are (ε, γy, γz, κx, κy, κz), and a
fibre's strain is ε + κy (z - zc) - κz (y - yc). Warping is free.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from math import atan2, degrees, hypot, inf, isfinite
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hullproof.fem.arrays import Array, read_only
from hullproof.fem.errors import ModelError
from hullproof.fem.materials import require_positive

Point = tuple[float, float]

# The share of a solid rectangle's area that is effective in shear.
RECTANGLE_SHEAR_FACTOR = 5 / 6


class StressPoint(NamedTuple):
    """A place where stress is read.

    `shear` is the shear stress along the outline there, per unit Vy, Vz and T.

    Example:
        >>> from hullproof import fem
        >>> fem.StressPoint(y=0.0, z=50.0, modulus=200e3).shear
        (0.0, 0.0, 0.0)
    """

    y: float
    z: float
    modulus: float
    shear: tuple[float, float, float] = (0.0, 0.0, 0.0)


@dataclass(frozen=True, kw_only=True)
class BeamSection:
    """Stiffness and mass of a beam per unit length.

    An infinite shear stiffness gives an Euler-Bernoulli beam.

    With y and z measured from the centroid (weighted by modulus):
    `bending_stiffness_y` = ∫ E z² dA, `bending_stiffness_z` = ∫ E y² dA, `bending_stiffness_yz` = ∫
    E y z dA, and `third_moments` = (∫ E y r² dA, ∫ E z r² dA), which matter to the lateral buckling
    of unsymmetric sections. `rotary_inertia` = (∫ ρ z² dA, ∫ ρ y² dA, ∫ ρ y z dA) is about
    `mass_centre`, which defaults to the centroid; `shear_centre` does too.

    Example:
        >>> from hullproof import fem
        >>> section = fem.BeamSection(
        ...     axial_stiffness=2e8,
        ...     bending_stiffness_y=2e11,
        ...     bending_stiffness_z=2e9,
        ...     torsional_stiffness=3e9,
        ...     stress_points=(fem.StressPoint(y=0, z=50, modulus=200e3),),
        ... )
        >>> print(section.von_mises([0, 0, 0, 0, 1e6, 0]).round())  # My z/I
        50.0
    """

    axial_stiffness: float
    bending_stiffness_y: float
    bending_stiffness_z: float
    torsional_stiffness: float
    bending_stiffness_yz: float = 0.0
    shear_stiffness_y: float = inf
    shear_stiffness_z: float = inf
    centroid: Point = (0.0, 0.0)
    shear_centre: Point | None = None
    third_moments: Point = (0.0, 0.0)
    mass_per_length: float = 0.0
    mass_centre: Point | None = None
    rotary_inertia: tuple[float, float, float] = (0.0, 0.0, 0.0)
    stress_points: tuple[StressPoint, ...] = ()
    name: str = ""

    def __post_init__(self) -> None:
        owner = f"Beam section {self.name!r}" if self.name else "Beam section"
        require_positive(
            owner,
            axial_stiffness=self.axial_stiffness,
            bending_stiffness_y=self.bending_stiffness_y,
            bending_stiffness_z=self.bending_stiffness_z,
            torsional_stiffness=self.torsional_stiffness,
        )
        if not (self.shear_stiffness_y > 0 and self.shear_stiffness_z > 0):
            raise ModelError(f"{owner}: shear_stiffness_y and shear_stiffness_z must be positive.")
        if not self.bending_stiffness_yz**2 < self.bending_stiffness_y * self.bending_stiffness_z:
            raise ModelError(
                f"{owner}: bending_stiffness_yz = {self.bending_stiffness_yz} is too large."
            )
        if not all(0 <= value < inf for value in (self.mass_per_length, *self.rotary_inertia[:2])):
            raise ModelError(
                f"{owner}: mass_per_length and rotary_inertia must be zero or positive."
            )
        for name in ("centroid", "shear_centre", "mass_centre", "third_moments", "rotary_inertia"):
            if not all(isfinite(value) for value in getattr(self, name) or ()):
                raise ModelError(f"{owner}: {name} must hold finite numbers.")

    @cached_property
    def compliance(self) -> Array:
        """(6, 6) from section forces to section strains."""
        eiy = self.bending_stiffness_y
        eiz = self.bending_stiffness_z
        eiyz = self.bending_stiffness_yz
        matrix = np.zeros((6, 6))
        matrix[0, 0] = 1 / self.axial_stiffness
        matrix[1, 1] = 1 / self.shear_stiffness_y
        matrix[2, 2] = 1 / self.shear_stiffness_z
        matrix[3, 3] = 1 / self.torsional_stiffness
        matrix[4:, 4:] = np.array([[eiz, eiyz], [eiyz, eiy]]) / (eiy * eiz - eiyz**2)
        return read_only(matrix)

    @cached_property
    def centres(self) -> Array:
        """(3, 2) the centroid, the shear centre and the centre of mass."""
        points = [
            self.centroid,
            self.shear_centre or self.centroid,
            self.mass_centre or self.centroid,
        ]
        return read_only(np.array(points, dtype=float))

    @property
    def principal_stiffnesses(self) -> tuple[float, float]:
        """The greatest and the least bending stiffness."""
        mean = (self.bending_stiffness_y + self.bending_stiffness_z) / 2
        radius = hypot(self.bending_stiffness_y - mean, self.bending_stiffness_yz)
        return mean + radius, mean - radius

    @property
    def principal_angle(self) -> float:
        """Degrees from y towards z of the axis about which the section is stiffest."""
        difference = self.bending_stiffness_y - self.bending_stiffness_z
        return degrees(atan2(-2 * self.bending_stiffness_yz, difference)) / 2

    def scaled(self, share: float) -> BeamSection:
        """Return a share of the member: 0.5 for one that lies in a plane of symmetry.

        Forces come out as that share of the whole member's; strains and stresses are the member's
        own.
        """
        require_positive("Beam section", share=share)
        inertia_y, inertia_z, inertia_yz = self.rotary_inertia
        points = []
        for point in self.stress_points:
            from_y, from_z, from_torque = point.shear
            shear = (from_y / share, from_z / share, from_torque / share)
            points.append(point._replace(shear=shear))
        return replace(
            self,
            axial_stiffness=share * self.axial_stiffness,
            bending_stiffness_y=share * self.bending_stiffness_y,
            bending_stiffness_z=share * self.bending_stiffness_z,
            bending_stiffness_yz=share * self.bending_stiffness_yz,
            torsional_stiffness=share * self.torsional_stiffness,
            shear_stiffness_y=share * self.shear_stiffness_y,
            shear_stiffness_z=share * self.shear_stiffness_z,
            third_moments=(share * self.third_moments[0], share * self.third_moments[1]),
            mass_per_length=share * self.mass_per_length,
            rotary_inertia=(share * inertia_y, share * inertia_z, share * inertia_yz),
            stress_points=tuple(points),
        )

    def with_origin(self, y: float, z: float) -> BeamSection:
        """Return the same section with its origin moved to (y, z).

        `section.with_origin(*section.centroid)` centres it.
        """
        centroid, shear_centre, mass_centre = (self.centres - (y, z)).tolist()
        points = tuple(point._replace(y=point.y - y, z=point.z - z) for point in self.stress_points)
        return replace(
            self,
            centroid=tuple(centroid),
            shear_centre=tuple(shear_centre),
            mass_centre=tuple(mass_centre),
            stress_points=points,
        )

    def von_mises(self, forces: ArrayLike) -> Array:
        """Return (...) the largest equivalent stress at `stress_points`, under forces (..., 6)."""
        return np.sqrt((self.stresses(forces) ** 2 @ [1.0, 3.0]).max(axis=-1))

    def stresses(self, forces: ArrayLike) -> Array:
        """Return (..., points, 2) the normal stress and the size of the shear stress.

        They are those at `stress_points`, under forces (..., 6).
        """
        if not self.stress_points:
            raise ModelError(f"Beam section {self.name!r} has no stress points.")
        forces = np.asarray(forces, dtype=float)
        yc, zc = self.centroid
        per_strain = np.array(
            [
                [modulus, 0, 0, 0, modulus * (z - zc), modulus * (yc - y)]
                for y, z, modulus, _ in self.stress_points
            ]
        )
        per_shear_force = np.array([point.shear for point in self.stress_points])
        normal = forces @ self.compliance @ per_strain.T
        shear = abs(forces[..., 1:4] @ per_shear_force.T)
        return np.stack([normal, shear], axis=-1)


def rectangle_torsion(width: ArrayLike, depth: ArrayLike) -> tuple[Array, Array]:
    """Return the St-Venant constant of solid rectangles, and their peak shear stress.

    That stress is per unit of G times the rate of twist. The series are those of Timoshenko and
    Goodier, Theory of Elasticity, written so that three terms suffice.
    """
    short = np.minimum(width, depth)
    long = np.maximum(width, depth)
    decay = np.exp(-np.pi / 2 * long / short)
    tanh_shortfall = 0.0  # Σ (1 - tanh)/n⁵
    sech_sum = 0.0  # Σ 1/(n² cosh)
    for n in (1, 3, 5):
        term = decay**n
        tanh_shortfall = tanh_shortfall + 2 * term**2 / (1 + term**2) / n**5
        sech_sum = sech_sum + 2 * term / (1 + term**2) / n**2
    odd_fifth_powers = 1.0045237627951396  # Σ 1/n⁵ over odd n
    tanh_sum = odd_fifth_powers - tanh_shortfall
    constant = long * short**3 / 3 * (1 - 192 / np.pi**5 * short / long * tanh_sum)
    return constant, short * (1 - 8 / np.pi**2 * sech_sum)
