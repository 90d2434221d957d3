"""Failure modes of a sandwich: a laminate in which some plies are marked `core`. Its stiffness is in `laminate`.

Core shear is the transverse shear stress from equilibrium, against the core's `interlaminar_shear` strength.

A skin wrinkles at the mean compressive stress 0.5 (Ef Ec Gc)^(1/3): Hoff and Mautner's form, with the usual design
factor for waviness. Ef is the skin's flexural modulus and Gc the core's shear modulus, both in the direction of the
compression, and Ec the core's modulus through the thickness. Every direction is tried, so shear and biaxial loads are
covered. The dimpling of a skin into the cells of a honeycomb is not.
"""

from functools import lru_cache
from itertools import groupby

import numpy as np
from numpy.typing import ArrayLike

from hullproof.fem.arrays import Array
from hullproof.fem.failure import in_chunks, transverse_shear_utilisation
from hullproof.fem.laminate import Laminate

_DIRECTIONS = np.radians(
    np.arange(0.0, 180.0, 1.5)
)  # a peak between two of these is missed by under 0.1 %


def core_shear_utilisation(laminate: Laminate, shear_forces: ArrayLike) -> Array:
    """(...) under shear forces (..., 2) = (Qx, Qy); zero for a laminate with no core."""
    cores = [index for index, ply in enumerate(laminate.plies) if ply.core]
    if not cores:
        return np.zeros(np.shape(shear_forces)[:-1])
    return transverse_shear_utilisation(laminate, cores, shear_forces)


def wrinkling_utilisation(laminate: Laminate, strains: ArrayLike) -> Array:
    """(...) of the worse skin, under generalised strains (..., 6 or 8); zero for a laminate with no core."""
    rows = _wrinkling_rows(laminate)
    return in_chunks(
        lambda states: (rows @ states).max(axis=0),
        len(rows),
        np.asarray(strains, dtype=float)[..., :6],
    )


@lru_cache(maxsize=512)
def _wrinkling_rows(laminate: Laminate) -> Array:
    """(rows, 6) from strains to the utilisation of each skin, on each core that it touches, in each direction."""
    cosine, sine = np.cos(_DIRECTIONS), np.sin(_DIRECTIONS)
    along = np.stack([cosine**2, sine**2, 2 * cosine * sine], axis=1)  # the force along a direction
    alone = along * [1, 1, 0.5]  # the moments of a bending in that direction only
    plies, rows = laminate.plies, [np.zeros((1, 6))]
    for is_core, group in groupby(range(len(plies)), key=lambda index: plies[index].core):
        run = list(group)
        if is_core:
            continue
        first, after = run[0], run[-1] + 1
        skin = Laminate(
            plies[first:after], offset=float(laminate.interfaces[[first, after]].mean())
        )
        bending = np.linalg.inv(skin.stiffness[:6, :6])[3:, 3:]
        modulus = 12 / (skin.thickness**3 * np.einsum("di,ij,dj->d", alone, bending, alone))
        for core in (plies[index] for index in (first - 1, after) if 0 <= index < len(plies)):
            material, angles = core.material, _DIRECTIONS - np.radians(core.angle)
            shear = 1 / (
                np.cos(angles) ** 2 / material.shear_modulus_13
                + np.sin(angles) ** 2 / material.shear_modulus_23
            )
            stress = 0.5 * np.cbrt(modulus * (material.modulus_3 or material.modulus_2) * shear)
            rows.append(-along @ skin.stiffness[:3, :6] / (stress * skin.thickness)[:, None])
    return np.concatenate(rows)
