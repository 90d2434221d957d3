"""Laminate theory with first-order shear: the section of every shell, a plain plate included.

Axes: x is the element's material direction, z its normal, and z = 0 the surface of the nodes. Plies are listed from
the bottom (-z) up, and their angles, in degrees, turn from x towards y.

The eight generalised strains are (εx, εy, γxy, κx, κy, κxy, γxz, γyz); the strain at height z is ε + z κ. The forces
that go with them are (Nx, Ny, Nxy, Mx, My, Mxy, Qx, Qy), with Mx = ∫ σx z dz, so that positive Mx stretches the top.

Transverse shear stresses follow from equilibrium, τxz = -∫ (∂σx/∂x + ∂τxy/∂y) dz, taking Qx = ∂Mx/∂x and
Qy = ∂My/∂y (two cylindrical bendings, the method of Rolfes and Rohwer). The shear stiffness stores the same energy as
those stresses. That gives 5/6 G t for a homogeneous plate and Gc d²/c for a sandwich, with no factor to choose.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property, lru_cache
from math import cos, inf, isfinite, radians, sin
from typing import Literal

import numpy as np

from hullproof.fem.arrays import Array, read_only
from hullproof.fem.errors import ModelError
from hullproof.fem.materials import Material, require_computable

# Three Gauss points across a ply, as shares of its thickness: exact for the square of a parabola.
_STATIONS = 0.5 + np.sqrt(0.15) * np.array([-1.0, 0.0, 1.0])
_WEIGHTS = np.array([5.0, 8.0, 5.0]) / 18


@dataclass(frozen=True)
class Ply:
    """One layer. `core` marks the core of a sandwich for the core shear and wrinkling checks."""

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


@lru_cache(maxsize=1024)
def _turned(material: Material, angle: float) -> Array:
    """(4, 3, 3): stiffness in laminate axes; strain to ply stress; shear stiffness's inverse; turn into ply axes."""
    c, s = cos(radians(angle)), sin(radians(angle))
    strain = np.array(
        [[c * c, s * s, c * s], [s * s, c * c, -c * s], [-2 * c * s, 2 * c * s, c * c - s * s]]
    )
    turn = np.array([[c, s, 0], [-s, c, 0], [0, 0, 0]])
    flexibility = np.diag([1 / material.shear_modulus_13, 1 / material.shear_modulus_23, 0])
    stress = material.stiffness @ strain
    return np.array([strain.T @ stress, stress, turn.T @ flexibility @ turn, turn])


@dataclass(frozen=True)
class Laminate:
    """A stack of plies, the first at the bottom. `offset` is the height of its mid-surface above the nodes.

    `shear_theory="uniform"` takes 5/6 Σ G t as the transverse shear stiffness, as many textbook solutions do.
    It is far too stiff for a sandwich.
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
        """A plate of one material."""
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
        """(8, 8) from generalised strains to forces: [[A, B], [B, D]] about the nodes' surface, then shear."""
        matrix = np.zeros((8, 8))
        matrix[:6, :6] = self._abd
        thicknesses, flexibility = self._moments[0], self._plies[:, 2, :2, :2]
        if self.shear_theory == "uniform":
            matrix[6:, 6:] = 5 / 6 * np.einsum("p,pij->ij", thicknesses, np.linalg.inv(flexibility))
        else:
            stress = self._shear_profile(thicknesses[:, None] * _STATIONS)
            strain = (flexibility[:, None] @ stress) * (thicknesses[:, None] * _WEIGHTS)[
                ..., None, None
            ]
            matrix[6:, 6:] = np.linalg.inv(stress.reshape(-1, 2).T @ strain.reshape(-1, 2))
        return read_only((matrix + matrix.T) / 2)

    @cached_property
    def stress_map(self) -> Array:
        """(plies, 2, 3, 6) from the first six strains to (σ1, σ2, τ12) on the bottom and top face of each ply."""
        heights = np.stack([self.interfaces[:-1], self.interfaces[1:]], axis=1)[..., None, None]
        stress = self._plies[:, None, 1]
        return read_only(
            np.concatenate([stress * np.ones_like(heights), stress * heights], axis=-1)
        )

    @cached_property
    def interlaminar_map(self) -> Array:
        """(plies, 4, 2, 2) from the shear forces (Qx, Qy) to (τ13, τ23) in each ply's own axes.

        The four stations of a ply are its bottom face, the peak under Qx, the peak under Qy, and its top face.
        Where the stress has no peak inside a ply, that station lies on a face.
        """
        _, slope, bend = self._shear_terms
        thicknesses = self._moments[0][:, None]
        slope, bend = slope[:, [0, 1], [0, 1]], bend[:, [0, 1], [0, 1]]
        peaks = np.clip(
            np.divide(-slope, 2 * bend, out=np.zeros_like(slope), where=bend != 0), 0, thicknesses
        )
        stations = np.hstack([np.zeros_like(thicknesses), peaks, thicknesses])
        return read_only(self._plies[:, None, 3, :2, :2] @ self._shear_profile(stations))

    def strains(self, forces: Array) -> Array:
        """Generalised strains (..., 6 or 8) under forces (..., 6 or 8), with the laminate free to deform."""
        forces = np.asarray(forces, dtype=float)
        size = forces.shape[-1]
        return forces @ np.linalg.inv(self.stiffness[:size, :size])

    def ply_stresses(self, strains: Array) -> Array:
        """(..., plies, 2, 3) stresses in ply axes on each bottom and top face, from strains (..., 6 or 8)."""
        return np.tensordot(np.asarray(strains)[..., :6], self.stress_map, axes=(-1, -1))

    def interlaminar_stresses(self, shear_forces: Array) -> Array:
        """(..., plies, 4, 2) stresses at the stations of `interlaminar_map`, from shear forces (..., 2)."""
        return np.tensordot(shear_forces, self.interlaminar_map, axes=(-1, -1))

    @cached_property
    def _plies(self) -> Array:
        return np.array([_turned(ply.material, ply.angle) for ply in self.plies])

    @cached_property
    def _moments(self) -> Array:
        """(3, plies) ∫ dz, ∫ z dz and ∫ z² dz over each ply."""
        bottom, top = self.interfaces[:-1], self.interfaces[1:]
        thickness, middle = top - bottom, (top + bottom) / 2
        return np.array(
            [thickness, thickness * middle, thickness * (middle**2 + thickness**2 / 12)]
        )

    @cached_property
    def _abd(self) -> Array:
        parts = (self._moments @ self._plies[:, 0].reshape(-1, 9)).reshape(3, 3, 3)
        return parts[[[0, 1], [1, 2]]].transpose(0, 2, 1, 3).reshape(6, 6)

    @cached_property
    def _shear_terms(self) -> tuple[Array, Array, Array]:
        """Three (plies, 2, 2) coefficients of (τxz, τyz) per (Qx, Qy), a parabola in the height within the ply."""
        per_moment = np.linalg.inv(self._abd)[:, 3:5].reshape(2, 3, 2)
        # Qx is carried by the gradients of (σx, τxy) under Mx, and Qy by those of (τxy, σy) under My.
        stretch, curve = (self._plies[:, 0] @ per_moment[:, None])[
            ..., [[0, 2], [2, 1]], [[0, 1], [0, 1]]
        ]
        slope, bend = -(stretch + self.interfaces[:-1, None, None] * curve), -curve / 2
        thickness = self._moments[0][:, None, None]
        rise = thickness * (slope + thickness * bend)
        return np.cumsum(rise, axis=0) - rise, slope, bend

    def _shear_profile(self, heights: Array) -> Array:
        """(plies, stations, 2, 2) stresses per shear force at heights (plies, stations) above each ply's bottom."""
        start, slope, bend = (term[:, None] for term in self._shear_terms)
        heights = heights[..., None, None]
        return start + heights * (slope + heights * bend)
