"""Linear buckling: the factors λ > 0 on a prestress at which K + λ Kg turns singular.

The search is for the largest 1/λ, so it needs no guess and does not depend on the load's scale. Where it is slow, it
goes on with K + σ Kg for a shift σ just below the lowest factor, which sets the lowest factors apart from the rest.

The answer is then proved. K + σ Kg has a Cholesky factor only if no factor lies below σ, and that is tested just under
the lowest one found: by the tolerance, or by 0.01 % if that is more.

A factor that would strain the material by more than 100 % means nothing and is not reported; tension alone, or bending
of a flat plate, gives none. Modes are scaled so that φᵀ K φ = 1, and hence φᵀ Kg φ = -1/λ.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from hullproof.fem import cholesky
from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.fem.assembly import Assembly
from hullproof.fem.errors import ConvergenceError, ModelError
from hullproof.fem.lanczos import (
    block_lanczos,
    require_search,
    simultaneous_lanczos,
    symmetric_product,
)
from hullproof.fem.loading import AppliedLoads
from hullproof.fem.loads import LoadCase
from hullproof.fem.materials import require_computable
from hullproof.fem.model import Model
from hullproof.fem.static import StaticResult, as_system, solve_static
from hullproof.fem.system import System

_CLOSEST_PROOF = 1e-4  # any closer, and round-off in a slender model could spoil the test
_SCREENING_STEPS = 60
_SCREENING_VALUES = (
    1_500_000  # cases × unknowns screened together, which bounds the memory at about 400 MB
)


@dataclass(frozen=True, eq=False)
class BucklingResult:
    """`factors` (n,) and their `modes` (n, nodes, 6)."""

    factors: Array
    modes: Array = field(repr=False)


def solve_buckling(
    structure: Model | System,
    prestress: LoadCase | StaticResult | ArrayLike,
    *,
    count: int = 1,
    tolerance: float = 1e-5,
    start: ArrayLike | None = None,
) -> BucklingResult:
    """The `count` lowest positive factors, in rising order; fewer, or none, if no more exist.

    Args:
        prestress: a load case; or a static result, or displacements (nodes, 6), which may come from other supports.
            Displacements alone leave out line loads between a beam's ends and loads on a rigid link's follower.
        tolerance: bound on the relative error of each factor. The error itself is usually near its square.
        start: (nodes, 6) or (n, nodes, 6) guesses at the modes, such as those of a similar design.
    """
    require_search(count, tolerance)
    system = as_system(structure)
    if isinstance(prestress, LoadCase):
        prestress = solve_static(system, prestress)
    loading = prestress.loading if isinstance(prestress, StaticResult) else None
    moved = system.flatten(
        "prestress", prestress.displacements if isinstance(prestress, StaticResult) else prestress
    )
    if len(moved) != 1:
        raise ModelError("solve_buckling takes one prestress; screen_buckling takes many.")
    guesses = None if start is None else system.flatten("starting modes", start)
    factors, modes = _lowest(system, moved[0], loading, count, tolerance, guesses)
    return BucklingResult(factors, system.expand(modes).reshape(-1, *system.held.shape))


def screen_buckling(
    structure: Model | System,
    prestresses: ArrayLike,
    *,
    tolerance: float = 0.01,
    ignore_above: float = np.inf,
) -> BucklingResult:
    """The lowest positive factor and its mode for each of many prestresses (cases, nodes, 6), all at once.

    Each factor is an estimate from above, within `tolerance` of a true factor. Unlike `solve_buckling`, this does not
    prove that it is the lowest, so confirm the governing cases with that. A case with no factor, or with one clearly
    over `ignore_above`, gets infinity and a zero mode.
    """
    require_search(1, tolerance)
    if not ignore_above > 0:
        raise ModelError(f"ignore_above must be positive, not {ignore_above}.")
    system = as_system(structure)
    moved, unknowns = system.flatten("prestresses", prestresses), len(system.free)
    factors, modes = np.full(len(moved), np.inf), np.zeros((len(moved), unknowns))
    floors = np.maximum(_largest_strains(system.assembly, moved), 1 / ignore_above)
    size = max(1, _SCREENING_VALUES // max(unknowns, 1))
    for first in range(0, len(moved) if unknowns else 0, size):
        cases = np.arange(first, min(first + size, len(moved)))
        values, vectors, converged = _screen(system, moved[cases], floors[cases], tolerance)
        found = converged & (values > floors[cases])
        factors[cases[found]], modes[cases[found]] = 1 / values[found], vectors[found]
        for case in cases[~converged]:  # mostly in tension: these need a shift
            lowest, mode = _lowest(system, moved[case], None, 1, tolerance, None)
            if lowest.size and lowest[0] <= ignore_above:
                factors[case], modes[case] = lowest[0], mode[0]
    return BucklingResult(factors, system.expand(modes).reshape(-1, *system.held.shape))


def buckling_gradients(system: System, modes: ArrayLike) -> Array:
    """For each mode φ (..., nodes, 6), the vector g of the same shape with g·u = φᵀ Kg(u) φ for every u.

    Solving with g as the load gives the adjoint that carries a change of prestress into the factor's sensitivity.
    """
    flat = system.flatten("modes", modes)
    return (system.assembly.geometric.gradients(flat) if len(flat) else flat).reshape(
        np.shape(modes)
    )


def _screen(
    system: System, moved: Array, floors: Array, tolerance: float
) -> tuple[Array, Array, Mask]:
    products = system.assembly.geometric.products(-moved)

    def multiply(vectors: Array, cases: Indices) -> Array:
        return system.restrict(products(system.expand(vectors), cases))

    force = system.random_forces(1)[0]
    # Half the tolerance, because an estimate can linger near the second of two close factors.
    return simultaneous_lanczos(
        multiply, system.solve_free, force, floors, tolerance / 2, _SCREENING_STEPS
    )


def _lowest(
    system: System,
    moved: Array,
    loading: AppliedLoads | None,
    count: int,
    tolerance: float,
    guesses: Array | None,
) -> tuple[Array, Array]:
    """Factors (n,) and modes (n, free)."""
    none = np.zeros(0), np.zeros((0, len(system.free)))
    if not system.free.size:
        return none
    stiffness, geometric = system.lower_stiffness, system.assembly.geometric
    padded = system.lower_triangle(geometric.matrix(moved, loading), padded=True)
    softening = -padded
    softening.eliminate_zeros()
    if not softening.nnz:
        return none
    multiply, margin = symmetric_product(softening), 1 - max(tolerance, _CLOSEST_PROOF)

    def shifted(shift: float) -> cholesky.Factor | None:
        if not (
            np.array_equal(padded.indptr, stiffness.indptr)
            and np.array_equal(padded.indices, stiffness.indices)
        ):
            return cholesky.factorise(stiffness - shift * softening)
        # The zeros stay, so that the stiffness's symbolic factorisation serves.
        values = stiffness.data + shift * padded.data
        return cholesky.factorise(
            sparse.csr_array((values, stiffness.indices, stiffness.indptr), stiffness.shape)
        )

    forces = system.random_forces(2)
    if guesses is not None and (useful := guesses[:, system.free].any(axis=1)).any():
        forces = np.vstack(
            [symmetric_product(stiffness)(guesses[useful][:, system.free]), forces[:1]]
        )
    floor = float(_largest_strains(system.assembly, moved[None])[0])
    require_computable("The load to buckle under", strain=floor)
    steps = (
        20 if count == 1 else 8
    )  # twenty steps cost about as much as the factorisation that they may save
    ritz = block_lanczos(
        multiply, system.solve_free, forces, count, tolerance=tolerance, floor=floor, steps=steps
    )
    floor, estimate = max(floor, 1e-12 * ritz.radius), ritz.values[0]
    if estimate <= floor:
        if shifted(1 / floor) is not None:
            return none
        high = 1 / floor
    elif count == 1 and ritz.converged and shifted(margin / estimate) is not None:
        return 1 / ritz.values, ritz.vectors
    else:
        high = 1 / estimate

    block, shift, closeness = min(max(count, 2), 12), 0.5 / ritz.radius, 2.0
    for attempt in range(1, 4):
        shift, factor = _shift(shifted, min(shift, 0.9 * high), high, closeness)
        # With B = K + σ Kg the eigenvalues are 1/(λ - σ). Fresh random rows bring in what the start lacked.
        known = multiply(ritz.vectors[: block - 1][ritz.values[: block - 1] > floor])
        forces = np.vstack([known, system.random_forces(block - len(known), seed=attempt)])
        least = 1 / (1 / floor - shift)
        ritz = block_lanczos(
            multiply, factor.solve, forces, count, tolerance=tolerance, floor=least, steps=500
        )
        del factor
        values, vectors = ritz.values[ritz.values > least], ritz.vectors[ritz.values > least]
        if not ritz.converged:
            break
        if values.size:
            high = margin * (shift + 1 / values[0])
            if high <= shift or shifted(high) is not None:
                return shift + 1 / values, vectors / np.sqrt(1 + shift * values)[:, None]
        closeness = 1 + 0.1 ** (attempt + 1)
    raise ConvergenceError(
        f"The lowest {count} buckling factors were not proved to {tolerance:g}; ask for less."
    )


def _shift(
    shifted: Callable[[float], cholesky.Factor | None], low: float, high: float, closeness: float
) -> tuple[float, cholesky.Factor]:
    """A shift below the lowest factor, by a ratio of at most `closeness`. That factor is known not to exceed `high`."""
    if closeness * 0.9 > 1 and (factor := shifted(0.9 * high)) is not None:
        return 0.9 * high, factor
    while (factor := shifted(low)) is None:
        high, low = low, low / 4
    while high > closeness * low:
        middle = np.sqrt(low * high)
        trial = shifted(middle)
        low, high, factor = (low, middle, factor) if trial is None else (middle, high, trial)
    return low, factor


def _largest_strains(assembly: Assembly, moved: Array) -> Array:
    """(cases,) the largest strain in any element, to within a small factor."""
    model, largest = assembly.model, np.zeros(len(moved))
    if model.shell_count:
        weights = np.array(
            [[1, 1, 1, *[laminate.thickness / 2] * 3, 0, 0] for laminate in model.laminates]
        )
        strains = (assembly.centre_strains @ moved.T) * weights[model.shell_sections].reshape(-1, 1)
        largest = abs(strains).max(axis=0)
    if len(model.beams):
        axial, bending = np.array(
            [(s.axial_stiffness, s.principal_stiffnesses[0]) for s in model.beam_sections]
        ).T
        weights = np.repeat(np.stack([1 / axial, 1 / np.sqrt(axial * bending)], axis=1), 3, axis=1)
        strains = (assembly.beam_forces @ moved.T) * np.tile(
            weights[model.beams.section], 2
        ).reshape(-1, 1)
        largest = np.maximum(largest, abs(strains).max(axis=0))
    return largest
