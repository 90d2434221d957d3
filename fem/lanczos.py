"""The largest eigenvalues of A x = μ B x, with A symmetric and B positive definite and factorised.

Lanczos vectors q are orthonormal in B. Each is kept beside its force p = B q, so B is only ever
solved with, never multiplied. A Ritz value never exceeds the eigenvalue that it approaches, and
some eigenvalue lies within its residual. Vectors are rows.
"""

from collections.abc import Callable
from functools import cache, wraps
from typing import NamedTuple, ParamSpec, TypeVar

import numpy as np
from scipy import sparse
from threadpoolctl import ThreadpoolController

from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.fem.errors import ModelError

Operator = Callable[[Array], Array]
P = ParamSpec("P")
T = TypeVar("T")

# An eigenvalue this small, against the largest, is zero but for round-off.
NEGLIGIBLE = 1e-12
# A search that has not converged in this many steps is given up.
MOST_STEPS = 500

# A squared residual this small, against the largest eigenvalue's square, is round-off.
_EXHAUSTED = 1e-22
# A search takes at least this many steps, so that a mode which the start barely holds can show.
_FEWEST_STEPS = 8
# Two vectors in a block find a pair of equal eigenvalues; very many make each step slow.
_SMALLEST_BLOCK = 2
_LARGEST_BLOCK = 12
# The basis has room for at least this many vectors before it is restarted.
_SMALLEST_BASIS = 60

# These three are squared lengths of a block's directions, against that of its longest.
_DEPENDENT = 1e-14  # a shorter direction is only round-off, and is dropped
_FAINT = 1e-6  # scaling a shorter one up brings out its round-off, so it is orthogonalised again
_SURVIVING = 0.25  # and it is kept only if this much of it is left after that


class Ritz(NamedTuple):
    """Eigenvalues from the largest down, and their vectors (values, n).

    `radius` is the largest size of any eigenvalue seen, of either sign.
    """

    values: Array
    vectors: Array
    converged: bool
    radius: float


class LargestPairs(NamedTuple):
    """The largest eigenvalue (cases,) of each of many matrices, and its vector (cases, n)."""

    values: Array
    vectors: Array
    converged: Mask


class _Block(NamedTuple):
    """Vectors q (count, n) beside their forces B q."""

    vectors: Array
    forces: Array


_thread_pools = cache(ThreadpoolController)


def _on_one_thread(search: Callable[P, T]) -> Callable[P, T]:
    """Return the search with BLAS held to one thread.

    Its products are bound by memory. Threads gain little, and on a busy machine they wait for one
    another.
    """

    @wraps(search)
    def limited(*args: P.args, **kwargs: P.kwargs) -> T:
        with _thread_pools().limit(limits=1, user_api="blas"):
            return search(*args, **kwargs)

    return limited


def require_search(count: int, tolerance: float) -> None:
    """Refuse a number of modes or a tolerance that no search can meet."""
    if count < 1 or not 0 < tolerance < 1:
        raise ModelError(
            f"Ask for one mode or more, to a tolerance between 0 and 1, not {count} to {tolerance}."
        )


def block_size(count: int) -> int:
    """Return how many vectors to start from, in a search for `count` eigenvalues."""
    return min(max(count, _SMALLEST_BLOCK), _LARGEST_BLOCK)


def random_forces(diagonal: Array, count: int, seed: int = 0) -> Array:
    """Return (count, n) repeatable random loads to start a search from.

    Each is in proportion to the root of the stiffness that it meets on B's `diagonal` (n,).
    """
    return np.sqrt(diagonal) * np.random.default_rng(seed).standard_normal((count, len(diagonal)))


def symmetric_product(lower: sparse.csr_array) -> Operator:
    """Return the multiplication by the symmetric matrix that has this lower triangle."""
    upper = lower.T
    diagonal = lower.diagonal()

    def multiply(vectors: Array) -> Array:
        columns = np.ascontiguousarray(vectors.T)
        return np.ascontiguousarray((lower @ columns + upper @ columns).T) - diagonal * vectors

    return multiply


class _Basis:
    """The Lanczos vectors so far, their forces, and the lower triangle of A projected on them."""

    def __init__(self, capacity: int, size: int) -> None:
        self.capacity = capacity
        self.used = 0
        self._vectors = np.empty((capacity, size))
        self._forces = np.empty((capacity, size))
        self._projected = np.zeros((capacity, capacity))

    @property
    def vectors(self) -> Array:
        return self._vectors[: self.used]

    @property
    def forces(self) -> Array:
        return self._forces[: self.used]

    def extend(self, block: _Block, multiply: Operator) -> Array:
        """Add a block, and return the part of A times it that lies outside the basis, as forces."""
        rows = slice(self.used, self.used + len(block.vectors))
        self.used = rows.stop
        self._vectors[rows] = block.vectors
        self._forces[rows] = block.forces
        residual = multiply(block.vectors)
        coupling = residual @ self.vectors.T
        self._projected[rows, : self.used] = coupling
        residual -= coupling @ self.forces
        residual -= (residual @ self.vectors.T) @ self.forces
        return residual

    def ritz_pairs(self) -> tuple[Array, Array]:
        """Return the Ritz values from the largest down, and each one's mix of the basis, by row."""
        values, mixes = np.linalg.eigh(self._projected[: self.used, : self.used])
        return values[::-1], mixes[:, ::-1].T

    def restart(self, values: Array, mixes: Array) -> None:
        """Replace the basis with the Ritz vectors of these values."""
        kept = len(values)
        self._vectors[:kept] = mixes @ self.vectors
        self._forces[:kept] = mixes @ self.forces
        self._projected[:kept, :kept] = np.diag(values)
        self.used = kept


@_on_one_thread
def block_lanczos(
    multiply: Operator,
    solve: Operator,
    forces: Array,
    count: int,
    *,
    tolerance: float,
    floor: float,
    steps: int,
) -> Ritz:
    """Return the `count` largest eigenpairs, starting from B⁻¹ `forces` (block, n).

    Values below `floor` need not converge. A block finds repeated eigenvalues up to its own size.
    The basis is kept fully orthogonal, and restarted from the best Ritz vectors when it is full.
    """
    width, size = forces.shape
    basis = _Basis(min(size, max(_SMALLEST_BASIS, 3 * count + 8 * width)) + width, size)
    moved = solve(forces)
    norms = np.sqrt(np.einsum("ij,ij->i", moved, forces))[:, None]
    block, _ = _orthonormalise(_Block(moved / norms, forces / norms), 0.0, basis)
    for step in range(1, steps + 1):
        block_start = basis.used
        residual = basis.extend(block, multiply)
        values, mixes = basis.ritz_pairs()
        radius = float(abs(values).max())
        round_off = _EXHAUSTED * radius**2
        block, gram = _orthonormalise(_Block(solve(residual), residual), round_off, basis)

        wanted = values[:count]
        of_last_block = mixes[:count, block_start:]
        errors = np.sqrt(abs(np.einsum("ki,ij,kj->k", of_last_block, gram, of_last_block)))
        accurate = errors <= tolerance * wanted
        irrelevant = wanted + errors < max(floor, NEGLIGIBLE * radius)
        searched_enough = step >= _FEWEST_STEPS and basis.used >= count
        exhausted = basis.used >= size or not len(block.vectors)
        converged = exhausted or (searched_enough and bool((accurate | irrelevant).all()))
        if converged or step == steps:
            break
        if basis.used + len(block.vectors) > basis.capacity:
            kept = 2 * count + 2 * width
            basis.restart(values[:kept], mixes[:kept])
    return Ritz(wanted, mixes[:count] @ basis.vectors, converged, radius)


def _orthonormalise(block: _Block, round_off: float, basis: _Basis) -> tuple[_Block, Array]:
    """Return the block made orthonormal in B, and the Gram matrix that it had before.

    Directions whose squared length is no more than `round_off` are dropped.
    """
    gram = block.vectors @ block.forces.T
    squares, axes = np.linalg.eigh((gram + gram.T) / 2)
    kept = squares > max(round_off, _DEPENDENT * squares[-1], 0.0)
    turn = (axes[:, kept] / np.sqrt(squares[kept])).T
    block = _Block(turn @ block.vectors, turn @ block.forces)
    if kept.any() and squares[kept][0] < _FAINT * squares[-1]:
        overlap = block.forces @ basis.vectors.T
        outside = _Block(
            block.vectors - overlap @ basis.vectors, block.forces - overlap @ basis.forces
        )
        block, _ = _orthonormalise(outside, _SURVIVING, basis)
    return block, gram


def simultaneous_lanczos(
    multiply: Callable[[Array, Indices], Array],
    solve: Operator,
    force: Array,
    floors: Array,
    tolerance: float,
    steps: int,
    least_share: float = 0.0,
) -> LargestPairs:
    """Return the largest eigenpair of each of many matrices A that share one B.

    `multiply` takes vectors and the case of each. All cases start from B⁻¹ `force` (n,), and one
    whose value lies below its entry in `floors` (cases,), or below `least_share` of another
    case's value, need not converge.

    One solve per step serves all cases, and a case drops out when it is done. No
    reorthogonalisation is needed, as orthogonality is lost only after the largest value has
    converged.
    """
    count = len(floors)
    vectors, forces = _common_start(solve, force, count)
    previous = np.zeros_like(forces)
    active = np.arange(count)
    tridiagonal = np.zeros((count, steps + 1, steps + 1))
    largest = np.zeros(count)
    mixes = np.zeros((count, steps), np.float32)
    converged = np.zeros(count, dtype=bool)
    history: list[tuple[Indices, Array]] = []

    for step in range(steps):
        history.append((active, vectors.astype(np.float32)))
        residual = multiply(vectors, active)
        residual -= previous
        alpha = np.einsum("ij,ij->i", vectors, residual)
        residual -= alpha[:, None] * forces
        moved = solve(residual)
        beta = np.sqrt(np.maximum(np.einsum("ij,ij->i", moved, residual), 0.0))
        tridiagonal[active, step, step] = alpha
        tridiagonal[active, step + 1, step] = beta

        done = beta**2 <= _EXHAUSTED * abs(tridiagonal[active, : step + 1]).max(axis=(1, 2)) ** 2
        test_is_due = step >= _FEWEST_STEPS and step % 2 == 1
        if done.any() or test_is_due or step == steps - 1:
            values, axes = np.linalg.eigh(tridiagonal[active, : step + 1, : step + 1])
            largest[active] = values[:, -1]
            mixes[active, : step + 1] = axes[:, :, -1]
            if step >= _FEWEST_STEPS:
                errors = beta * abs(axes[:, -1, -1])
                wanted_above = np.maximum(floors[active], least_share * largest.max())
                done |= _settled(values, errors, wanted_above, tolerance, step)
        if done.any():
            converged[active[done]] = True
            active = active[~done]
            if not active.size:
                break
            moved = moved[~done]
            residual = residual[~done]
            forces = forces[~done]
            beta = beta[~done]
        previous = beta[:, None] * forces
        vectors = moved / beta[:, None]
        forces = residual / beta[:, None]

    return LargestPairs(largest, _mixed_vectors(history, mixes, len(force)), converged)


def _common_start(solve: Operator, force: Array, count: int) -> _Block:
    """Return `count` copies of B⁻¹ `force`, scaled to unit length in B."""
    moved = solve(force[None])
    norm = np.sqrt((moved * force).sum())
    return _Block(
        np.repeat(moved / norm, count, axis=0), np.repeat(force[None] / norm, count, axis=0)
    )


def _settled(values: Array, errors: Array, floors: Array, tolerance: float, step: int) -> Mask:
    """Return (cases,) whether the largest of the rising Ritz `values` needs no more steps.

    It must be accurate, or below its floor by more than the steps so far cannot resolve.
    """
    largest = values[:, -1]
    unresolved = (largest - values[:, 0]) * (3 / step) ** 2
    return (errors <= tolerance * largest) | (largest + errors + unresolved < floors)


def _mixed_vectors(history: list[tuple[Indices, Array]], mixes: Array, size: int) -> Array:
    """Return (cases, size) the sum of each step's (cases, vectors), weighted by `mixes`."""
    total = np.zeros((len(mixes), size), np.float32)
    for step, (cases, vectors) in enumerate(history):
        total[cases] += mixes[cases, step, None] * vectors
    return total.astype(float)
