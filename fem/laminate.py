"""Laminate theory with first-order shear: the section of every shell, a plain plate included.

Axes: x is the element's material direction, z its normal, and z = 0 the surface of the nodes. Plies
are listed from the bottom (-z) up, and their angles, in degrees, turn from x towards y.

The eight generalised strains are (εx, εy, γxy, κx, κy, κxy, γxz, γyz); the strain at height z is ε
+ z κ. The forces that go with them are (Nx, Ny, Nxy, Mx, My, Mxy, Qx, Qy), with Mx = ∫ σx z dz, so
that positive Mx stretches the top.

Transverse shear stresses follow from equilibrium, τxz = -∫ (∂σx/∂x + ∂τxy/∂y) dz, taking Qx =
∂Mx/∂x and Qy = ∂My/∂y (two cylindrical bendings, the method of Rolfes and Rohwer). The shear
stiffness stores the same energy as those stresses. That gives 5/6 G t for a homogeneous plate and
Gc d²/c for a sandwich, with no factor to choose.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property, lru_cache
from math import cos, inf, isfinite, radians, sin
from typing import Literal, NamedTuple

import numpy as np

from hullproof.fem.arrays import Array, read_only
from hullproof.fem.errors import ModelError
from hullproof.fem.materials import Material, require_computable
from hullproof.fem.sections import RECTANGLE_SHEAR_FACTOR

# Three Gauss points across a ply, as shares of its thickness: exact for the square of a parabola.
_STATIONS = 0.5 + np.sqrt(0.15) * np.array([-1.0, 0.0, 1.0])
_WEIGHTS = np.array([5.0, 8.0, 5.0]) / 18


@dataclass(frozen=True)
class Ply:
    """One layer. `core` marks the core of a sandwich for the core shear and wrinkling checks.

    Example:
        >>> from hullproof import fem
        >>> steel = fem.Material.isotropic("steel", 200e3, 0.3)
        >>> fem.Ply(steel, thickness=0.5, angle=45).core
        False
    """

    material: Material
    thickness: float
    angle: float = 0.0
    _: KW_ONLY
    core: bool = False

    def __post_init__(self) -> None:
        if not (0 < self.thickness < inf and isfinite(self.angle)):
            raise ModelError(
                f"A ply of {self.material.name!r} needs a positive thickness and a finite angle, "
                f"not {self.thickness} and {self.angle}."
            )
        require_computable(f"A ply of {self.material.name!r}", thickness=self.thickness)


class _PlyMatrices(NamedTuple):
    """A ply's material at its angle. For a whole laminate, each matrix has the plies in front.

    Attributes:
        stiffness: (3, 3) from strains to stresses, both in laminate axes.
        to_stress: (3, 3) from strains in laminate axes to stresses in ply axes.
        shear_flexibility: (2, 2) from transverse shear stresses to strains, in laminate axes.
        turn: (2, 2) from a vector in laminate axes to one in ply axes.
    """

    stiffness: Array
    to_stress: Array
    shear_flexibility: Array
    turn: Array


class _ShearParabolas(NamedTuple):
    """(τxz, τyz) per (Qx, Qy), as start + slope h + bend h² at a height h within each ply.

    Each coefficient is (plies, 2, 2).
    """

    start: Array
    slope: Array
    bend: Array


@lru_cache(maxsize=1024)
def _ply_matrices(material: Material, angle: float) -> _PlyMatrices:
    """Return the matrices of a material that is turned by this angle, in degrees."""
    c = cos(radians(angle))
    s = sin(radians(angle))
    to_ply_strain = np.array(
        [[c * c, s * s, c * s], [s * s, c * c, -c * s], [-2 * c * s, 2 * c * s, c * c - s * s]]
    )
    to_stress = material.stiffness @ to_ply_strain
    turn = np.array([[c, s], [-s, c]])
    flexibility = np.diag([1 / material.shear_modulus_13, 1 / material.shear_modulus_23])
    return _PlyMatrices(to_ply_strain.T @ to_stress, to_stress, turn.T @ flexibility @ turn, turn)


@dataclass(frozen=True)
class Laminate:
    """A stack of plies, the first at the bottom.

    `offset` is the height of its mid-surface above the nodes.

    `shear_theory="uniform"` takes 5/6 Σ G t as the transverse shear stiffness, as many textbook
    solutions do. It is far too stiff for a sandwich.

    Example:
        >>> from hullproof import fem
        >>> steel = fem.Material.isotropic("steel", 200e3, 0.3)
        >>> laminate = fem.Laminate([fem.Ply(steel, 2), fem.Ply(steel, 4)], offset=3)
        >>> print(laminate.thickness, laminate.interfaces)
        6.0 [0. 2. 6.]
    """

    plies: Sequence[Ply]
    offset: float = 0.0
    _: KW_ONLY
    shear_theory: Literal["equilibrium", "uniform"] = "equilibrium"

    def __post_init__(self) -> None:
        object.__setattr__(self, "plies", tuple(self.plies))
        if not self.plies:
            raise ModelError("A laminate needs at least one ply.")
        if not isfinite(self.offset):
            raise ModelError(f"A laminate's offset must be a finite number, not {self.offset}.")
        if self.shear_theory not in ("equilibrium", "uniform"):
            raise ModelError(
                f"shear_theory must be 'equilibrium' or 'uniform', not {self.shear_theory!r}."
            )

    def __hash__(self) -> int:
        return hash((len(self.plies), self.thickness, self.offset))

    @classmethod
    def plate(cls, material: Material, thickness: float, *, offset: float = 0.0) -> Laminate:
        """Return a plate of one material."""
        return cls((Ply(material, thickness),), offset)

    @cached_property
    def thickness(self) -> float:
        return float(sum(ply.thickness for ply in self.plies))

    @cached_property
    def mass_per_area(self) -> float:
        return float(sum(ply.thickness * ply.material.density for ply in self.plies))

    @cached_property
    def interfaces(self) -> Array:
        """(plies + 1,) heights of the ply faces above the nodes."""
        heights = np.cumsum([0.0, *(ply.thickness for ply in self.plies)])
        return read_only(heights + (self.offset - self.thickness / 2))

    @cached_property
    def mass_moments(self) -> Array:
        """(3,) ∫ ρ dz, ∫ ρ z dz and ∫ ρ z² dz."""
        return read_only(self._moments @ np.array([ply.material.density for ply in self.plies]))

    @cached_property
    def stiffness(self) -> Array:
        """(8, 8) from generalised strains to forces: [[A, B], [B, D]], then transverse shear.

        Moments are about the surface of the nodes.
        """
        matrix = np.zeros((8, 8))
        matrix[:6, :6] = self._abd
        matrix[6:, 6:] = self._shear_stiffness()
        return read_only((matrix + matrix.T) / 2)

    @cached_property
    def stress_map(self) -> Array:
        """(plies, 2, 3, 6) from the first six strains to (σ1, σ2, τ12).

        The second axis is each ply's bottom and top face.
        """
        heights = np.stack([self.interfaces[:-1], self.interfaces[1:]], axis=1)[..., None, None]
        stress = self._matrices.to_stress[:, None]
        return read_only(
            np.concatenate([stress * np.ones_like(heights), stress * heights], axis=-1)
        )

    @cached_property
    def interlaminar_map(self) -> Array:
        """(plies, 4, 2, 2) from the shear forces (Qx, Qy) to (τ13, τ23) in each ply's own axes.

        The four stations of a ply are its bottom face, the peak under Qx, the peak under Qy, and
        its top face. Where the stress has no peak inside a ply, that station lies on a face.
        """
        thicknesses = self._ply_thicknesses[:, None]
        slope = self._shear_parabolas.slope[:, [0, 1], [0, 1]]
        bend = self._shear_parabolas.bend[:, [0, 1], [0, 1]]
        peaks = np.divide(-slope, 2 * bend, out=np.zeros_like(slope), where=bend != 0)
        stations = np.hstack(
            [np.zeros_like(thicknesses), np.clip(peaks, 0, thicknesses), thicknesses]
        )
        return read_only(self._matrices.turn[:, None] @ self._shear_profile(stations))

    def strains(self, forces: Array) -> Array:
        """Return the generalised strains of the free laminate, under forces (..., 6 or 8)."""
        forces = np.asarray(forces, dtype=float)
        size = forces.shape[-1]
        return forces @ np.linalg.inv(self.stiffness[:size, :size])

    def ply_stresses(self, strains: Array) -> Array:
        """Return (..., plies, 2, 3) the stresses of `stress_map`, under strains (..., 6 or 8)."""
        return np.tensordot(np.asarray(strains)[..., :6], self.stress_map, axes=(-1, -1))

    def interlaminar_stresses(self, shear_forces: Array) -> Array:
        """Return (..., plies, 4, 2) the stresses of `interlaminar_map`, under forces (..., 2)."""
        return np.tensordot(shear_forces, self.interlaminar_map, axes=(-1, -1))

    @cached_property
    def _matrices(self) -> _PlyMatrices:
        by_ply = [_ply_matrices(ply.material, ply.angle) for ply in self.plies]
        return _PlyMatrices._make(np.array(matrices) for matrices in zip(*by_ply, strict=True))

    @cached_property
    def _ply_thicknesses(self) -> Array:
        return self.interfaces[1:] - self.interfaces[:-1]

    @cached_property
    def _moments(self) -> Array:
        """(3, plies) ∫ dz, ∫ z dz and ∫ z² dz over each ply."""
        thickness = self._ply_thicknesses
        middle = (self.interfaces[1:] + self.interfaces[:-1]) / 2
        return np.array(
            [thickness, thickness * middle, thickness * (middle**2 + thickness**2 / 12)]
        )

    @cached_property
    def _abd(self) -> Array:
        """(6, 6) [[A, B], [B, D]]."""
        a, b, d = (self._moments @ self._matrices.stiffness.reshape(-1, 9)).reshape(3, 3, 3)
        return np.vstack([np.hstack([a, b]), np.hstack([b, d])])

    def _shear_stiffness(self) -> Array:
        """Return (2, 2) the stiffness in transverse shear, by the laminate's `shear_theory`."""
        thicknesses = self._ply_thicknesses
        flexibility = self._matrices.shear_flexibility
        if self.shear_theory == "uniform":
            moduli = np.linalg.inv(flexibility)
            return RECTANGLE_SHEAR_FACTOR * np.einsum("p,pij->ij", thicknesses, moduli)
        stress = self._shear_profile(thicknesses[:, None] * _STATIONS)
        weights = thicknesses[:, None] * _WEIGHTS
        strain = (flexibility[:, None] @ stress) * weights[..., None, None]
        return np.linalg.inv(stress.reshape(-1, 2).T @ strain.reshape(-1, 2))

    @cached_property
    def _shear_parabolas(self) -> _ShearParabolas:
        """The transverse shear stresses that equilibrium gives."""
        # The strains and the curvatures under a unit Mx and a unit My, and the stresses of each.
        per_moment = np.linalg.inv(self._abd)[:, 3:5].reshape(2, 3, 2)
        stresses = self._matrices.stiffness @ per_moment[:, None]
        # Qx is carried by the gradients of (σx, τxy) under Mx, and Qy by (τxy, σy) under My.
        from_strain, from_curvature = stresses[..., [[0, 2], [2, 1]], [[0, 1], [0, 1]]]
        slope = -(from_strain + self.interfaces[:-1, None, None] * from_curvature)
        bend = -from_curvature / 2
        thickness = self._ply_thicknesses[:, None, None]
        rise = thickness * (slope + thickness * bend)
        return _ShearParabolas(np.cumsum(rise, axis=0) - rise, slope, bend)

    def _shear_profile(self, heights: Array) -> Array:
        """Return (plies, stations, 2, 2) the stresses per shear force.

        `heights` (plies, stations) are measured from each ply's bottom.
        """
        start, slope, bend = self._shear_parabolas
        heights = heights[..., None, None]
        return start[:, None] + heights * (slope[:, None] + heights * bend[:, None])
