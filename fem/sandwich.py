"""Failure modes of a sandwich: a laminate in which some plies are marked `core`.

Its stiffness is in `laminate`. Core shear is the transverse shear stress from equilibrium, against
the core's `interlaminar_shear` strength.

A skin wrinkles at the mean compressive stress 0.5 (Ef Ec Gc)^(1/3): Hoff and Mautner's form, with
the usual design factor for waviness. Ef is the skin's flexural modulus and Gc the core's shear
modulus, both in the direction of the compression, and Ec the core's modulus through the thickness.
Every direction is tried, so shear and biaxial loads are covered. The dimpling of a skin into the
cells of a honeycomb is not.
"""

from functools import lru_cache
from itertools import groupby

import numpy as np
from numpy.typing import ArrayLike

from hullproof.fem.arrays import Array
from hullproof.fem.failure import in_chunks, transverse_shear_utilisation
from hullproof.fem.laminate import Laminate, Ply

# A peak between two of these is missed by under 0.1 %.
_DIRECTIONS = np.radians(np.arange(0.0, 180.0, 1.5))
_COSINES = np.cos(_DIRECTIONS)
_SINES = np.sin(_DIRECTIONS)
# From (Nx, Ny, Nxy) to the force along each direction.
_FORCE_ALONG = np.stack([_COSINES**2, _SINES**2, 2 * _COSINES * _SINES], axis=1)
# (Mx, My, Mxy) of a unit moment that bends in each direction only.
_MOMENT_ALONG = _FORCE_ALONG * [1, 1, 0.5]


def core_shear_utilisation(laminate: Laminate, shear_forces: ArrayLike) -> Array:
    """Return (...) the worst core's utilisation under (Qx, Qy) (..., 2); zero with no core.

    Example:
        >>> from hullproof import fem
        >>> skin = fem.Ply(fem.Material.isotropic("glass", 15e3, 0.3), 2)
        >>> foam = fem.Material.isotropic("foam", 80, 0.3, strengths=fem.Strengths.isotropic(2))
        >>> sandwich = fem.Laminate([skin, fem.Ply(foam, 20, core=True), skin])
        >>> print(fem.core_shear_utilisation(sandwich, [20, 0]).round(2))
        0.79
    """
    cores = [index for index, ply in enumerate(laminate.plies) if ply.core]
    if not cores:
        return np.zeros(np.shape(shear_forces)[:-1])
    return transverse_shear_utilisation(laminate, cores, shear_forces)


def wrinkling_utilisation(laminate: Laminate, strains: ArrayLike) -> Array:
    """Return (...) the worst skin's utilisation under strains (..., 6 or 8); zero with no core.

    Example:
        >>> from hullproof import fem
        >>> skin = fem.Ply(fem.Material.isotropic("glass", 15e3, 0.3), 2)
        >>> foam = fem.Material.isotropic("foam", 80, 0.3, strengths=fem.Strengths.isotropic(2))
        >>> sandwich = fem.Laminate([skin, fem.Ply(foam, 20, core=True), skin])
        >>> strains = sandwich.strains([-400, 0, 0, 0, 0, 0])
        >>> print(fem.wrinkling_utilisation(sandwich, strains).round(2))
        0.59
    """
    rows = _wrinkling_rows(laminate)
    strains = np.asarray(strains, dtype=float)[..., :6]
    return in_chunks(lambda states: (rows @ states).max(axis=0), len(rows), strains)


@lru_cache(maxsize=512)
def _wrinkling_rows(laminate: Laminate) -> Array:
    """Return (rows, 6) the map from strains to utilisations.

    There is one row for each skin, on each core that it touches, in each direction; and one of
    zeros.
    """
    plies = laminate.plies
    rows = [np.zeros((1, 6))]
    for first, after in _skins(laminate):
        height = float(laminate.interfaces[[first, after]].mean())
        skin = Laminate(plies[first:after], offset=height)
        cores = [plies[index] for index in (first - 1, after) if 0 <= index < len(plies)]
        for core in cores:
            wrinkling_force = _wrinkling_stress(skin, core) * skin.thickness
            rows.append(-_FORCE_ALONG @ skin.stiffness[:3, :6] / wrinkling_force[:, None])
    return np.concatenate(rows)


def _skins(laminate: Laminate) -> list[tuple[int, int]]:
    """Return the first ply, and the one after the last, of each run of plies that are not core."""
    skins = []
    first = 0
    for is_core, run in groupby(ply.core for ply in laminate.plies):
        after = first + len(list(run))
        if not is_core:
            skins.append((first, after))
        first = after
    return skins


def _wrinkling_stress(skin: Laminate, core: Ply) -> Array:
    """Return (directions,) the stress at which a skin wrinkles on a core, by Hoff and Mautner."""
    flexibility = np.linalg.inv(skin.stiffness[:6, :6])[3:, 3:]
    curvature = np.einsum("di,ij,dj->d", _MOMENT_ALONG, flexibility, _MOMENT_ALONG)
    skin_modulus = 12 / (skin.thickness**3 * curvature)
    material = core.material
    angles = _DIRECTIONS - np.radians(core.angle)
    core_shear_modulus = 1 / (
        np.cos(angles) ** 2 / material.shear_modulus_13
        + np.sin(angles) ** 2 / material.shear_modulus_23
    )
    core_modulus = material.modulus_3 or material.modulus_2
    return 0.5 * np.cbrt(skin_modulus * core_modulus * core_shear_modulus)
