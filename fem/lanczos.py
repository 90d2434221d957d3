"""The largest eigenvalues of A x = μ B x, with A symmetric and B positive definite and already factorised.

Lanczos vectors q are orthonormal in B. Each is kept beside its force p = B q, so B is only ever solved with, never
multiplied. A Ritz value never exceeds the eigenvalue that it approaches, and some eigenvalue lies within its residual.
Vectors are rows.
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

_EXHAUSTED = (
    1e-22  # a squared residual this small, against the largest eigenvalue's square, is round-off
)
_FEWEST_STEPS = 8  # so that a mode which the start barely holds has time to show


class Ritz(NamedTuple):
    """Eigenvalues from the largest down, their vectors, and the largest size of any eigenvalue seen."""

    values: Array
    vectors: Array
    converged: bool
    radius: float


_thread_pools = cache(ThreadpoolController)


def _on_one_thread(search: Callable[P, T]) -> Callable[P, T]:
    """These products are bound by memory. Threads gain little, and on a busy machine they wait for one another."""

    @wraps(search)
    def limited(*args: P.args, **kwargs: P.kwargs) -> T:
        with _thread_pools().limit(limits=1, user_api="blas"):
            return search(*args, **kwargs)

    return limited


def require_search(count: int, tolerance: float) -> None:
    if count < 1 or not 0 < tolerance < 1:
        raise ModelError(
            f"Ask for one mode or more, to a tolerance between 0 and 1, not {count} to {tolerance}."
        )


def symmetric_product(lower: sparse.csr_array) -> Operator:
    """Multiplication by the symmetric matrix with this lower triangle."""
    upper, diagonal = lower.T, lower.diagonal()

    def multiply(vectors: Array) -> Array:
        columns = np.ascontiguousarray(vectors.T)
        return np.ascontiguousarray((lower @ columns + upper @ columns).T) - diagonal * vectors

    return multiply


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
    """The `count` largest eigenpairs, starting from B⁻¹ `forces` (block, n). Values below `floor` need not converge.

    A block finds repeated eigenvalues up to its own size. The basis is kept fully orthogonal, and restarted from the
    best Ritz vectors when it is full.
    """
    block, size = forces.shape
    room = min(size, max(60, 3 * count + 8 * block)) + block
    basis, images, projected = (
        np.empty((room, size)),
        np.empty((room, size)),
        np.zeros((room, room)),
    )
    moved = solve(forces)
    norms = np.sqrt(np.einsum("ij,ij->i", moved, forces))[:, None]
    new, new_images, _ = _orthonormalise(moved / norms, forces / norms, 0.0, basis[:0], images[:0])
    used = 0
    for step in range(1, steps + 1):
        start, used = used, used + len(new)
        basis[start:used], images[start:used] = new, new_images
        residual = multiply(new)
        coupling = residual @ basis[:used].T
        projected[start:used, :used] = coupling
        residual -= coupling @ images[:used]
        residual -= (residual @ basis[:used].T) @ images[:used]

        values, mixes = np.linalg.eigh(projected[:used, :used])
        values, mixes, radius = values[::-1], mixes[:, ::-1].T, float(abs(values).max())
        least = _EXHAUSTED * radius**2
        new, new_images, gram = _orthonormalise(
            solve(residual), residual, least, basis[:used], images[:used]
        )
        wanted, last = values[:count], mixes[:count, start:]
        errors = np.sqrt(abs(np.einsum("ki,ij,kj->k", last, gram, last)))
        settled = (errors <= tolerance * wanted) | (wanted + errors < max(floor, 1e-12 * radius))
        converged = (
            used >= size
            or not len(new)
            or (step >= _FEWEST_STEPS and used >= count and bool(settled.all()))
        )
        if converged or step == steps:
            break
        if used + len(new) > room:
            keep = min(2 * count + 2 * block, used)
            basis[:keep], images[:keep] = mixes[:keep] @ basis[:used], mixes[:keep] @ images[:used]
            projected[:keep, :keep], used = np.diag(values[:keep]), keep
    return Ritz(wanted, mixes[:count] @ basis[:used], converged, radius)


def _orthonormalise(
    vectors: Array, forces: Array, least: float, basis: Array, images: Array
) -> tuple[Array, Array, Array]:
    """The block made orthonormal in B, less what is only round-off; its forces; and its Gram matrix before."""
    gram = vectors @ forces.T
    squares, axes = np.linalg.eigh((gram + gram.T) / 2)
    kept = squares > max(least, 1e-14 * squares[-1], 0.0)
    turn = (axes[:, kept] / np.sqrt(squares[kept])).T
    vectors, forces = turn @ vectors, turn @ forces
    if (
        kept.any() and squares[kept][0] < 1e-6 * squares[-1]
    ):  # scaling up has brought out the round-off
        overlap = forces @ basis.T
        vectors, forces, _ = _orthonormalise(
            vectors - overlap @ basis, forces - overlap @ images, 0.25, basis, images
        )
    return vectors, forces, gram


def simultaneous_lanczos(
    multiply: Callable[[Array, Indices], Array],
    solve: Operator,
    force: Array,
    floors: Array,
    tolerance: float,
    steps: int,
) -> tuple[Array, Array, Mask]:
    """The largest eigenpair of each of many matrices A with one B, and whether it converged.

    One solve per step serves all cases, and a case drops out when it is done. No reorthogonalisation is needed, as
    orthogonality is lost only after the largest value has converged.
    """
    count = len(floors)
    first = solve(force[None])
    norm = np.sqrt((first * force).sum())
    vectors, images = (
        np.repeat(first / norm, count, axis=0),
        np.repeat(force[None] / norm, count, axis=0),
    )
    before = np.zeros_like(images)
    active, tridiagonal = np.arange(count), np.zeros((count, steps + 1, steps + 1))
    largest, mixes, converged = (
        np.zeros(count),
        np.zeros((count, steps), np.float32),
        np.zeros(count, dtype=bool),
    )
    history: list[tuple[Indices, Array]] = []

    for step in range(steps):
        history.append((active, vectors.astype(np.float32)))
        residual = multiply(vectors, active)
        residual -= before
        alpha = np.einsum("ij,ij->i", vectors, residual)
        residual -= alpha[:, None] * images
        moved = solve(residual)
        beta = np.sqrt(np.maximum(np.einsum("ij,ij->i", moved, residual), 0.0))
        tridiagonal[active, step, step], tridiagonal[active, step + 1, step] = alpha, beta

        done = beta**2 <= _EXHAUSTED * abs(tridiagonal[active, : step + 1]).max(axis=(1, 2)) ** 2
        if done.any() or (step >= _FEWEST_STEPS and step % 2) or step == steps - 1:
            values, axes = np.linalg.eigh(tridiagonal[active, : step + 1, : step + 1])
            top, error = values[:, -1], beta * abs(axes[:, -1, -1])
            largest[active], mixes[active, : step + 1] = top, axes[:, :, -1]
            if step >= _FEWEST_STEPS:
                # Below the floor, the value must also stand clear of what the steps so far cannot resolve.
                unresolved = (top - values[:, 0]) * (3 / step) ** 2
                done |= (error <= tolerance * top) | (top + error + unresolved < floors[active])
        if done.any():
            converged[active[done]] = True
            active, moved, residual, images, beta = (
                part[~done] for part in (active, moved, residual, images, beta)
            )
            if not active.size:
                break
        before = beta[:, None] * images
        vectors, images = moved / beta[:, None], residual / beta[:, None]

    modes = np.zeros((count, len(force)), np.float32)
    for step, (cases, stored) in enumerate(history):
        modes[cases] += mixes[cases, step, None] * stored
    return largest, modes.astype(float), converged
