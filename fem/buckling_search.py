"""The search for the lowest factors λ > 0 at which K + λ Kg turns singular, and its proof.

The search is for the largest 1/λ, so it needs no guess and does not depend on the load's scale.
Where it is slow, it goes on with K + σ Kg for a shift σ just below the lowest factor, which sets
the lowest factors apart from the rest.

The answer is then proved. K + σ Kg has a Cholesky factor only if no factor lies below σ, and that
is tested just under the lowest one found: by the tolerance, or by 0.01 % if that is more.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from hullproof.fem import cholesky
from hullproof.fem.arrays import Array
from hullproof.fem.errors import ConvergenceError
from hullproof.fem.lanczos import (
    MOST_STEPS,
    NEGLIGIBLE,
    Operator,
    Ritz,
    block_lanczos,
    block_size,
    random_forces,
    symmetric_product,
)
from hullproof.fem.materials import require_computable

# Any closer to the lowest factor, and round-off in a slender model could spoil the proof.
_CLOSEST_PROOF = 1e-4
# Twenty steps without a shift cost about as much as the factorisation that they may save.
_STEPS_FOR_ONE_FACTOR = 20
# Several factors always need a shift, so the first search only has to place it.
_STEPS_FOR_SEVERAL_FACTORS = 8
# Searches with a shift, each closer to the lowest factor than the last.
_ATTEMPTS = 3
# The first shift may lie below the lowest factor by this ratio.
_FIRST_CLOSENESS = 2.0
# The share of an upper bound on the lowest factor that is tried as a shift before any other.
_HOPEFUL_SHARE = 0.9
# A shift that proves to lie above the lowest factor is divided by this.
_RETREAT = 4


class FactorsAndModes(NamedTuple):
    """Factors (n,) in rising order, and their modes (n, unknowns), scaled so that φᵀ K φ = 1."""

    factors: Array
    modes: Array


class BucklingProblem:
    """K and Kg on some unknowns, each given by its lower triangle in the order of elimination.

    Attributes:
        solve: gives K⁻¹ times forces (cases, unknowns).
        softening: the lower triangle of -Kg, without its zeros.
        soften: gives -Kg times vectors (cases, unknowns).
    """

    def __init__(
        self, stiffness: sparse.csr_array, geometric: sparse.csr_array, solve: Operator
    ) -> None:
        self.stiffness = stiffness
        self.solve = solve
        self.softening = -geometric
        self.softening.eliminate_zeros()
        self.soften = symmetric_product(self.softening)
        self._geometric = geometric
        self._diagonal = stiffness.diagonal()

    def random_forces(self, count: int, seed: int = 0) -> Array:
        """Return (count, unknowns) repeatable random loads."""
        return random_forces(self._diagonal, count, seed)

    def factorise(self, shift: float) -> cholesky.Factor | None:
        """Return the Cholesky factor of K + shift Kg, or None if that has buckled."""
        stiffness = self.stiffness
        same_rows = np.array_equal(self._geometric.indptr, stiffness.indptr)
        if not (same_rows and np.array_equal(self._geometric.indices, stiffness.indices)):
            return cholesky.factorise(stiffness - shift * self.softening)
        # The zeros stay, so that the stiffness's symbolic factorisation serves.
        values = stiffness.data + shift * self._geometric.data
        return cholesky.factorise(
            sparse.csr_array((values, stiffness.indices, stiffness.indptr), stiffness.shape)
        )

    def is_stable_at(self, factor: float) -> bool:
        """Return whether no buckling factor lies between zero and this one."""
        return self.factorise(factor) is not None


def no_factors(unknowns: int) -> FactorsAndModes:
    """Return the answer for a structure that does not buckle."""
    return FactorsAndModes(np.zeros(0), np.zeros((0, unknowns)))


def lowest_factors(
    problem: BucklingProblem,
    largest_strain: float,
    count: int,
    tolerance: float,
    guesses: Array | None = None,
) -> FactorsAndModes:
    """Return the `count` lowest positive factors, or as many as exist, with the lowest proved.

    Args:
        largest_strain: in the prestress. A factor that would raise it beyond 100 % is left out.
        guesses: (n, unknowns) guesses at the modes.
    """
    unknowns = problem.stiffness.shape[0]
    if not problem.softening.nnz:
        return no_factors(unknowns)
    require_computable("The load to buckle under", strain=largest_strain)
    ritz = block_lanczos(
        problem.soften,
        problem.solve,
        _starting_forces(problem, guesses),
        count,
        tolerance=tolerance,
        floor=largest_strain,
        steps=_STEPS_FOR_ONE_FACTOR if count == 1 else _STEPS_FOR_SEVERAL_FACTORS,
    )
    # These two are eigenvalues 1/λ.
    floor = max(largest_strain, NEGLIGIBLE * ritz.radius)
    estimate = ritz.values[0]
    if estimate <= floor:
        if problem.is_stable_at(1 / floor):
            return no_factors(unknowns)
        return _search_with_shifts(problem, ritz, 1 / floor, floor, count, tolerance)
    if count == 1 and ritz.converged and problem.is_stable_at(_proof_share(tolerance) / estimate):
        return FactorsAndModes(1 / ritz.values, ritz.vectors)
    return _search_with_shifts(problem, ritz, 1 / estimate, floor, count, tolerance)


def _proof_share(tolerance: float) -> float:
    """Return the share of the lowest factor found at which the structure must still be stable."""
    return 1 - max(tolerance, _CLOSEST_PROOF)


def _starting_forces(problem: BucklingProblem, guesses: Array | None) -> Array:
    """Return two random loads; or the forces of the guesses that are not zero, and one of those."""
    forces = problem.random_forces(2)
    if guesses is None or not guesses.any():
        return forces
    useful = guesses[guesses.any(axis=1)]
    return np.vstack([symmetric_product(problem.stiffness)(useful), forces[:1]])


def _search_with_shifts(
    problem: BucklingProblem,
    ritz: Ritz,
    upper_bound: float,
    floor: float,
    count: int,
    tolerance: float,
) -> FactorsAndModes:
    """Return the lowest factors, going on from the `ritz` pairs of a search without a shift.

    The lowest factor is known not to exceed `upper_bound`, and none over 1/`floor` is wanted.
    """
    width = block_size(count)
    shift = 0.5 / ritz.radius
    closeness = _FIRST_CLOSENESS
    for attempt in range(1, _ATTEMPTS + 1):
        first_try = min(shift, _HOPEFUL_SHARE * upper_bound)
        shift, shifted = _shift_below_lowest(problem, first_try, upper_bound, closeness)
        # Fresh random rows bring in what the start lacked.
        known = problem.soften(ritz.vectors[: width - 1][ritz.values[: width - 1] > floor])
        forces = np.vstack([known, problem.random_forces(width - len(known), seed=attempt)])
        # With B = K + σ Kg the eigenvalues are 1/(λ - σ).
        shifted_floor = 1 / (1 / floor - shift)
        ritz = block_lanczos(
            problem.soften,
            shifted.solve,
            forces,
            count,
            tolerance=tolerance,
            floor=shifted_floor,
            steps=MOST_STEPS,
        )
        del shifted  # to make room for the factorisation of the proof
        if not ritz.converged:
            break
        wanted = ritz.values > shifted_floor
        if wanted.any():
            values = ritz.values[wanted]
            factors = shift + 1 / values
            upper_bound = _proof_share(tolerance) * factors[0]
            if upper_bound <= shift or problem.is_stable_at(upper_bound):
                modes = ritz.vectors[wanted] / np.sqrt(1 + shift * values)[:, None]
                return FactorsAndModes(factors, modes)
        closeness = 1 + 0.1 ** (attempt + 1)
    raise ConvergenceError(
        f"The lowest {count} buckling factors were not proved to {tolerance:g}; ask for less."
    )


def _shift_below_lowest(
    problem: BucklingProblem, low: float, high: float, closeness: float
) -> tuple[float, cholesky.Factor]:
    """Return a shift below the lowest factor by a ratio of at most `closeness`, and its Cholesky.

    The lowest factor is known not to exceed `high`, and `low` is a guess at a shift below it.
    """
    if closeness * _HOPEFUL_SHARE > 1:
        shifted = problem.factorise(_HOPEFUL_SHARE * high)
        if shifted is not None:
            return _HOPEFUL_SHARE * high, shifted
    shifted = problem.factorise(low)
    while shifted is None:
        high = low
        low = low / _RETREAT
        shifted = problem.factorise(low)
    while high > closeness * low:
        middle = np.sqrt(low * high)
        trial = problem.factorise(middle)
        if trial is None:
            high = middle
        else:
            low = middle
            shifted = trial
    return low, shifted
