"""Natural frequencies of a supported model, with consistent mass and rotary inertia.

The search is for the largest 1/ω² in M φ = (1/ω²) K φ, so degrees of freedom with no mass do no harm. Frequencies are
in cycles per unit of time: hertz, when the units are consistent (N, mm and tonne, or N, m and kg). No water moves with
the structure, and no prestress stiffens it.
"""

from dataclasses import dataclass, field

import numpy as np

from hullproof.fem.arrays import Array
from hullproof.fem.errors import ConvergenceError, ModelError
from hullproof.fem.lanczos import block_lanczos, require_search, symmetric_product
from hullproof.fem.model import Model
from hullproof.fem.static import as_system
from hullproof.fem.system import System


@dataclass(frozen=True, eq=False)
class VibrationResult:
    """`frequencies` (n,) in rising order, and their `modes` (n, nodes, 6), scaled so that φᵀ M φ = 1."""

    frequencies: Array
    modes: Array = field(repr=False)


def solve_vibration(
    structure: Model | System, *, count: int = 1, tolerance: float = 1e-5
) -> VibrationResult:
    """The `count` lowest frequencies, or all that the model has. `tolerance` bounds their relative error."""
    require_search(count, tolerance)
    system = as_system(structure)
    mass = system.lower_triangle(system.assembly.mass_matrix)
    if not mass.nnz:
        raise ModelError("Nothing that can move has any mass: give the materials a density.")
    forces = system.random_forces(min(max(count, 2), 12))
    ritz = block_lanczos(
        symmetric_product(mass),
        system.solve_free,
        forces,
        count,
        tolerance=tolerance,
        floor=0.0,
        steps=500,
    )
    if not ritz.converged:
        raise ConvergenceError(
            f"{count} frequencies did not converge to {tolerance:g}; ask for fewer."
        )
    real = ritz.values > 1e-12 * ritz.radius
    periods = np.sqrt(ritz.values[real])  # per radian
    modes = system.expand(ritz.vectors[real] / periods[:, None])
    return VibrationResult(1 / (2 * np.pi * periods), modes.reshape(-1, *system.held.shape))
