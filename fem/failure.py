"""First-ply failure of a ply and of a laminate. The formulas are in `criteria`.

Every result is a utilisation: linear in the load, and failing above 1. A NaN in gives a NaN out, never a pass.
Within a ply the stress is linear in z, so both faces of every ply are checked.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, reduce

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hullproof.fem.arrays import Array, Indices
from hullproof.fem.criteria import definition, strengths_of, tsai_wu_terms
from hullproof.fem.laminate import Laminate
from hullproof.fem.materials import Material

_CHUNK_VALUES = (
    40_000  # intermediate values held at once: they stay in the cache, and BLAS starts no threads
)


@dataclass(frozen=True, eq=False)
class PlyFailure:
    """Where a laminate fails first. Every field has the shape of the batch; `face` is 0 (bottom) or 1 (top)."""

    utilisation: Array
    ply: Indices
    face: Indices
    mode: NDArray[np.str_]


def _by_mode(criterion: str, material: Material, stress: ArrayLike) -> list[Array]:
    s1, s2, tau = np.moveaxis(np.asarray(stress, dtype=float), -1, 0)
    return definition(criterion).formula(material, s1, s2, tau)


def utilisation(criterion: str, material: Material, stress: ArrayLike) -> Array:
    """(...) utilisation under ply stresses (..., 3) = (σ1, σ2, τ12)."""
    return reduce(np.maximum, _by_mode(criterion, material, stress)) + 0.0


def failure_mode(criterion: str, material: Material, stress: ArrayLike) -> NDArray[np.str_]:
    """(...) name of the mode that governs under ply stresses (..., 3)."""
    return np.array(definition(criterion).modes)[
        np.argmax(_by_mode(criterion, material, stress), axis=0)
    ]


def laminate_utilisation(criterion: str, laminate: Laminate, strains: ArrayLike) -> Array:
    """(...) worst utilisation over both faces of all plies, under generalised strains (..., 6 or 8)."""
    strains = np.asarray(strains, dtype=float)
    evaluate, rows = _evaluator(criterion, laminate)
    return in_chunks(evaluate, rows, strains[..., :6])


def first_ply_failure(criterion: str, laminate: Laminate, strains: ArrayLike) -> PlyFailure:
    """As `laminate_utilisation`, but slower, and with the ply, face and mode that govern."""
    stresses = laminate.ply_stresses(np.asarray(strains, dtype=float))
    modes = definition(criterion).modes
    plies = [
        np.stack(_by_mode(criterion, ply.material, stresses[..., index, :, :]), axis=-1)
        for index, ply in enumerate(laminate.plies)
    ]
    table = np.stack(plies, axis=-3).reshape(*stresses.shape[:-3], len(plies) * 2 * len(modes))
    ply, face, mode = np.unravel_index(table.argmax(axis=-1), (len(plies), 2, len(modes)))
    return PlyFailure(
        table.max(axis=-1) + 0.0, np.asarray(ply), np.asarray(face), np.array(modes)[mode]
    )


def interlaminar_utilisation(laminate: Laminate, shear_forces: ArrayLike) -> Array:
    """(...) worst resultant transverse shear stress over its strength, in any ply, under (..., 2) = (Qx, Qy).

    An interface is checked against the weaker of its two plies. Cores are included.
    """
    return transverse_shear_utilisation(laminate, list(range(len(laminate.plies))), shear_forces)


def transverse_shear_utilisation(
    laminate: Laminate, plies: list[int], shear_forces: ArrayLike
) -> Array:
    """As `interlaminar_utilisation`, in the given plies only."""
    limits = np.array(
        [strengths_of(laminate.plies[index].material).interlaminar_shear for index in plies]
    )
    maps = (laminate.interlaminar_map[plies] / limits[:, None, None, None]).reshape(-1, 2, 2)
    (xx, xy), (_, yy) = np.einsum("ski,skj->ijs", maps, maps)
    squares = np.unique(np.stack([xx, 2 * xy, yy], axis=1), axis=0)

    def evaluate(forces: Array) -> Array:
        qx, qy = forces
        return np.sqrt((squares @ np.array([qx * qx, qx * qy, qy * qy])).max(axis=0))

    return in_chunks(evaluate, len(squares), np.asarray(shear_forces, dtype=float))


def in_chunks(evaluate: Callable[[Array], Array], rows: int, states: Array) -> Array:
    """(...) a function of states (size, n) that holds `rows` values per state, applied to states (..., size)."""
    flat = states.reshape(-1, states.shape[-1])
    worst = np.empty(len(flat))
    size = max(256, _CHUNK_VALUES // rows)
    for start in range(0, len(flat), size):
        worst[start : start + size] = evaluate(flat[start : start + size].T)
    return worst.reshape(states.shape[:-1])


def _faces_to_check(laminate: Laminate, convex: bool) -> dict[Material, Array]:
    """(faces, 3, 6) stress maps by material.

    Plies of one material and angle have stresses on one straight line through the thickness, and a convex criterion
    is largest at an end of it.
    """
    families: dict[tuple[Material, float], list[int]] = {}
    for index, ply in enumerate(laminate.plies):
        families.setdefault((ply.material, ply.angle % 180), []).extend((2 * index, 2 * index + 1))
    faces: dict[Material, list[int]] = {}
    for (material, _), family in families.items():
        faces.setdefault(material, []).extend((family[0], family[-1]) if convex else family)
    return {
        material: laminate.stress_map.reshape(-1, 3, 6)[chosen]
        for material, chosen in faces.items()
    }


@lru_cache(maxsize=512)
def _evaluator(criterion: str, laminate: Laminate) -> tuple[Callable[[Array], Array], int]:
    """A function from strains (6, n) to utilisations (n,), and how many values it holds per state."""
    formula, _, convex = definition(criterion)
    faces = _faces_to_check(laminate, convex)
    count = sum(len(maps) for maps in faces.values())

    if criterion in ("max-stress", "max-strain"):
        # Every mode is linear in the strains, so one product gives them all; shear is taken with both signs.
        planes = []
        for material, maps in faces.items():
            s1, s2, tau = maps.transpose(1, 0, 2)
            shear = tau / strengths_of(material).shear
            planes += [*formula(material, s1, s2, tau)[:4], shear, -shear]
        linear = np.concatenate(planes)
        return lambda strains: (linear @ strains).max(axis=0), len(linear)

    if criterion == "tsai-wu":
        # With A = L Lᵀ the utilisation is b·σ + |Lᵀσ|: four linear forms per face.
        forms = []
        for material, maps in faces.items():
            half, square = tsai_wu_terms(material)
            forms.append(np.vstack([half, np.linalg.cholesky(square).T]) @ maps)
        linear = np.concatenate(forms).transpose(1, 0, 2).reshape(-1, 6)

        def tsai_wu(strains: Array) -> Array:
            terms = (linear @ strains).reshape(4, count, -1)
            return (np.sqrt(np.einsum("kfn,kfn->fn", terms[1:], terms[1:])) + terms[0]).max(axis=0)

        return tsai_wu, len(linear)

    components = {
        material: maps.transpose(1, 0, 2).reshape(-1, 6) for material, maps in faces.items()
    }

    def any_criterion(strains: Array) -> Array:
        worst = np.zeros(strains.shape[1])
        for material, maps in components.items():
            s1, s2, tau = (maps @ strains).reshape(3, -1, strains.shape[1])
            for mode in formula(material, s1, s2, tau):
                worst = np.maximum(worst, mode.max(axis=0))
        return worst

    return any_criterion, 3 * count
