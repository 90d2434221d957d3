"""First-ply failure of a ply and of a laminate. The formulas are in `criteria`.

Every result is a utilisation: linear in the load, and failing above 1. A NaN in gives a NaN out,
never a pass. Within a ply the stress is linear in z, so both faces of every ply are checked.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hullproof.fem.arrays import Array, Indices
from hullproof.fem.criteria import Formula, definition, strengths_of, tsai_wu_terms
from hullproof.fem.laminate import Laminate
from hullproof.fem.materials import Material

# Intermediate values held at once: they stay in the processor's cache, and BLAS starts no threads.
_CHUNK_VALUES = 40_000
# States taken at once however many values each holds, so that Python's own time does not count.
_SMALLEST_CHUNK = 256

# By material, the maps (faces, 3, 6) from a laminate's strains to the stresses on ply faces.
_Faces = dict[Material, Array]


@dataclass(frozen=True, eq=False)
class PlyFailure:
    """Where a laminate fails first.

    Every field has the shape of the batch. `face` is 0 (bottom) or 1 (top).
    """

    utilisation: Array
    ply: Indices
    face: Indices
    mode: NDArray[np.str_]


class _Evaluator(NamedTuple):
    """A function from strains (6, n) to utilisations (n,), and the values it holds per state."""

    evaluate: Callable[[Array], Array]
    values_per_state: int


def utilisation(criterion: str, material: Material, stress: ArrayLike) -> Array:
    """Return (...) the utilisation under ply stresses (..., 3) = (σ1, σ2, τ12).

    Example:
        >>> from hullproof import fem
        >>> strengths = fem.Strengths(800, 600, 40, 120, shear=60, interlaminar_shear=50)
        >>> glass = fem.Material("glass", 40e3, 10e3, 0.3, 4e3, 4e3, 3e3, strengths=strengths)
        >>> print(fem.utilisation("max-stress", glass, [200, 20, 0]))
        0.5
    """
    worst = reduce(np.maximum, _by_mode(criterion, material, stress))
    return worst + 0.0  # which turns -0.0 into 0.0


def failure_mode(criterion: str, material: Material, stress: ArrayLike) -> NDArray[np.str_]:
    """Return (...) the name of the mode that governs under ply stresses (..., 3).

    Example:
        >>> from hullproof import fem
        >>> strengths = fem.Strengths(800, 600, 40, 120, shear=60, interlaminar_shear=50)
        >>> glass = fem.Material("glass", 40e3, 10e3, 0.3, 4e3, 4e3, 3e3, strengths=strengths)
        >>> print(fem.failure_mode("max-stress", glass, [200, 20, 0]))
        transverse tension
    """
    names = np.array(definition(criterion).modes)
    return names[np.argmax(_by_mode(criterion, material, stress), axis=0)]


def laminate_utilisation(criterion: str, laminate: Laminate, strains: ArrayLike) -> Array:
    """Return (...) the worst utilisation of any ply, under generalised strains (..., 6 or 8).

    Example:
        >>> from hullproof import fem
        >>> strengths = fem.Strengths(800, 600, 40, 120, shear=60, interlaminar_shear=50)
        >>> glass = fem.Material("glass", 40e3, 10e3, 0.3, 4e3, 4e3, 3e3, strengths=strengths)
        >>> plate = fem.Laminate.plate(glass, 2)
        >>> strains = plate.strains([800, 0, 0, 0, 0, 0])  # 400 MPa along the fibres
        >>> print(fem.laminate_utilisation("tsai-wu", plate, strains).round(3))
        0.5
    """
    strains = np.asarray(strains, dtype=float)
    evaluate, values_per_state = _evaluator(criterion, laminate)
    return in_chunks(evaluate, values_per_state, strains[..., :6])


def first_ply_failure(criterion: str, laminate: Laminate, strains: ArrayLike) -> PlyFailure:
    """Return the `laminate_utilisation`, more slowly, with the ply, face and mode that govern.

    Example:
        >>> from hullproof import fem
        >>> strengths = fem.Strengths(800, 600, 40, 120, shear=60, interlaminar_shear=50)
        >>> glass = fem.Material("glass", 40e3, 10e3, 0.3, 4e3, 4e3, 3e3, strengths=strengths)
        >>> crossed = fem.Laminate([fem.Ply(glass, 1, angle) for angle in (0, 90, 0)])
        >>> failure = fem.first_ply_failure("hashin", crossed, [0.002, 0, 0, 0, 0, 0])
        >>> print(failure.ply, failure.mode, failure.utilisation.round(2))
        1 matrix tension 0.51
    """
    stresses = laminate.ply_stresses(np.asarray(strains, dtype=float))
    modes = definition(criterion).modes
    by_ply = [
        np.stack(_by_mode(criterion, ply.material, stresses[..., index, :, :]), axis=-1)
        for index, ply in enumerate(laminate.plies)
    ]
    table = np.stack(by_ply, axis=-3).reshape(*stresses.shape[:-3], len(by_ply) * 2 * len(modes))
    ply, face, mode = np.unravel_index(table.argmax(axis=-1), (len(by_ply), 2, len(modes)))
    return PlyFailure(
        table.max(axis=-1) + 0.0, np.asarray(ply), np.asarray(face), np.array(modes)[mode]
    )


def interlaminar_utilisation(laminate: Laminate, shear_forces: ArrayLike) -> Array:
    """Return (...) the worst resultant transverse shear stress over its strength, in any ply.

    `shear_forces` (..., 2) are (Qx, Qy). An interface is checked against the weaker of its two
    plies. Cores are included.

    Example:
        >>> from hullproof import fem
        >>> strengths = fem.Strengths(800, 600, 40, 120, shear=60, interlaminar_shear=50)
        >>> glass = fem.Material("glass", 40e3, 10e3, 0.3, 4e3, 4e3, 3e3, strengths=strengths)
        >>> plate = fem.Laminate.plate(glass, 3)
        >>> print(fem.interlaminar_utilisation(plate, [50, 0]).round(3))  # 1.5 Q/t over 50 MPa
        0.5
    """
    return transverse_shear_utilisation(laminate, list(range(len(laminate.plies))), shear_forces)


def transverse_shear_utilisation(
    laminate: Laminate, plies: list[int], shear_forces: ArrayLike
) -> Array:
    """Return (...) the `interlaminar_utilisation` of the given plies only."""
    limits = np.array(
        [strengths_of(laminate.plies[index].material).interlaminar_shear for index in plies]
    )
    maps = (laminate.interlaminar_map[plies] / limits[:, None, None, None]).reshape(-1, 2, 2)
    # At each station the squared utilisation is a quadratic form in Qx and Qy.
    forms = np.einsum("ski,skj->ijs", maps, maps)
    coefficients = np.unique(np.stack([forms[0, 0], 2 * forms[0, 1], forms[1, 1]], axis=1), axis=0)

    def evaluate(forces: Array) -> Array:
        qx, qy = forces
        return np.sqrt((coefficients @ np.array([qx * qx, qx * qy, qy * qy])).max(axis=0))

    return in_chunks(evaluate, len(coefficients), np.asarray(shear_forces, dtype=float))


def in_chunks(evaluate: Callable[[Array], Array], rows: int, states: Array) -> Array:
    """Return (...) a function of each of `states` (..., size), taken a few at a time.

    `evaluate` takes states (size, n), returns (n,), and holds `rows` values per state meanwhile.
    """
    flat = states.reshape(-1, states.shape[-1])
    worst = np.empty(len(flat))
    size = max(_SMALLEST_CHUNK, _CHUNK_VALUES // rows)
    for start in range(0, len(flat), size):
        worst[start : start + size] = evaluate(flat[start : start + size].T)
    return worst.reshape(states.shape[:-1])


def _by_mode(criterion: str, material: Material, stress: ArrayLike) -> list[Array]:
    s1, s2, tau = np.moveaxis(np.asarray(stress, dtype=float), -1, 0)
    return definition(criterion).formula(material, s1, s2, tau)


@lru_cache(maxsize=512)
def _evaluator(criterion: str, laminate: Laminate) -> _Evaluator:
    """Return the quickest way to a laminate's worst utilisation by this criterion."""
    formula, _, convex = definition(criterion)
    faces = _faces_to_check(laminate, convex)
    if criterion in ("max-stress", "max-strain"):
        return _linear_evaluator(formula, faces)
    if criterion == "tsai-wu":
        return _tsai_wu_evaluator(faces)
    return _general_evaluator(formula, faces)


def _faces_to_check(laminate: Laminate, convex: bool) -> _Faces:
    """Return the stress maps of the ply faces that can govern.

    Plies of one material and angle have stresses on one straight line through the thickness, and
    a convex criterion is largest at an end of it.
    """
    by_material_and_angle: dict[tuple[Material, float], list[int]] = {}
    for index, ply in enumerate(laminate.plies):
        faces = by_material_and_angle.setdefault((ply.material, ply.angle % 180), [])
        faces += [2 * index, 2 * index + 1]
    by_material: dict[Material, list[int]] = {}
    for (material, _), faces in by_material_and_angle.items():
        chosen = [faces[0], faces[-1]] if convex else faces
        by_material.setdefault(material, []).extend(chosen)
    maps = laminate.stress_map.reshape(-1, 3, 6)
    return {material: maps[chosen] for material, chosen in by_material.items()}


def _linear_evaluator(formula: Formula, faces: _Faces) -> _Evaluator:
    """Return one product for all modes of a criterion in which each is linear in the strains."""
    planes = []
    for material, maps in faces.items():
        s1, s2, tau = maps.transpose(1, 0, 2)
        *direct_modes, _ = formula(material, s1, s2, tau)
        shear = tau / strengths_of(material).shear
        planes += [*direct_modes, shear, -shear]
    rows = np.concatenate(planes)
    return _Evaluator(lambda strains: (rows @ strains).max(axis=0), len(rows))


def _tsai_wu_evaluator(faces: _Faces) -> _Evaluator:
    """Return Tsai and Wu's criterion as b·σ + |Lᵀσ|, with A = L Lᵀ: four linear forms per face."""
    forms = []
    for material, maps in faces.items():
        linear, quadratic = tsai_wu_terms(material)
        forms.append(np.vstack([linear, np.linalg.cholesky(quadratic).T]) @ maps)
    rows = np.concatenate(forms).transpose(1, 0, 2).reshape(-1, 6)

    def evaluate(strains: Array) -> Array:
        terms = (rows @ strains).reshape(4, len(rows) // 4, -1)
        return (np.sqrt(np.einsum("kfn,kfn->fn", terms[1:], terms[1:])) + terms[0]).max(axis=0)

    return _Evaluator(evaluate, len(rows))


def _general_evaluator(formula: Formula, faces: _Faces) -> _Evaluator:
    """Return any criterion's own formula, applied to the stresses on every face."""
    rows_by_material = {
        material: maps.transpose(1, 0, 2).reshape(-1, 6) for material, maps in faces.items()
    }

    def evaluate(strains: Array) -> Array:
        worst = np.zeros(strains.shape[1])
        for material, rows in rows_by_material.items():
            s1, s2, tau = (rows @ strains).reshape(3, -1, strains.shape[1])
            for mode in formula(material, s1, s2, tau):
                worst = np.maximum(worst, mode.max(axis=0))
        return worst

    return _Evaluator(evaluate, sum(len(rows) for rows in rows_by_material.values()))
