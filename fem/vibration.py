"""Natural frequencies of a supported model, with consistent mass and rotary inertia.

The search is for the largest 1/ω² in M φ = (1/ω²) K φ, so degrees of freedom with no mass do no
harm. Frequencies are in cycles per unit of time: hertz, when the units are consistent (N, mm and
tonne, or N, m and kg). No water moves with the structure, and no prestress stiffens it.
"""

from dataclasses import dataclass, field

import numpy as np

from hullproof.fem.arrays import Array
from hullproof.fem.errors import ConvergenceError, ModelError
from hullproof.fem.lanczos import (
    MOST_STEPS,
    NEGLIGIBLE,
    block_lanczos,
    block_size,
    require_search,
    symmetric_product,
)
from hullproof.fem.model import Model
from hullproof.fem.static import as_system
from hullproof.fem.system import System


@dataclass(frozen=True, eq=False)
class VibrationResult:
    """Natural `frequencies` (n,) in rising order, and their `modes` (n, nodes, 6).

    The modes are scaled so that φᵀ M φ = 1.

    Example:
        >>> from hullproof import fem
        >>> steel = fem.Material.isotropic("steel", modulus=200e3, poisson=0.3, density=8e-9)
        >>> bar = fem.profiles.rectangle(steel, height=10, width=10)
        >>> nodes = [(0, 0, 0), (500, 0, 0), (1000, 0, 0)]
        >>> beams = fem.Beams([(0, 1), (1, 2)])
        >>> cantilever = fem.Model(nodes, beams=beams, beam_sections=[bar]).hold(0)
        >>> result = fem.solve_vibration(cantilever, count=2)
        >>> result.frequencies.shape, result.modes.shape
        ((2,), (2, 3, 6))
    """

    frequencies: Array
    modes: Array = field(repr=False)


def solve_vibration(
    structure: Model | System, *, count: int = 1, tolerance: float = 1e-5
) -> VibrationResult:
    """Return the `count` lowest frequencies, or all that the model has.

    `tolerance` bounds their relative error.

    Example:
        >>> from hullproof import fem
        >>> steel = fem.Material.isotropic("steel", modulus=200e3, poisson=0.3, density=8e-9)
        >>> bar = fem.profiles.rectangle(steel, height=10, width=10)
        >>> nodes = [(0, 0, 0), (500, 0, 0), (1000, 0, 0)]
        >>> beams = fem.Beams([(0, 1), (1, 2)])
        >>> cantilever = fem.Model(nodes, beams=beams, beam_sections=[bar]).hold(0)
        >>> print(f"{fem.solve_vibration(cantilever).frequencies[0]:.1f} Hz")
        8.1 Hz
    """
    require_search(count, tolerance)
    system = as_system(structure)
    mass = system.lower_triangle(system.assembly.mass_matrix)
    if not mass.nnz:
        raise ModelError("Nothing that can move has any mass: give the materials a density.")
    forces = system.random_forces(block_size(count))
    ritz = block_lanczos(
        symmetric_product(mass),
        system.solve_free,
        forces,
        count,
        tolerance=tolerance,
        floor=0.0,
        steps=MOST_STEPS,
    )
    if not ritz.converged:
        raise ConvergenceError(
            f"{count} frequencies did not converge to {tolerance:g}; ask for fewer."
        )
    has_mass = ritz.values > NEGLIGIBLE * ritz.radius
    periods = np.sqrt(ritz.values[has_mass])  # per radian
    modes = system.expand(ritz.vectors[has_mass] / periods[:, None])
    return VibrationResult(1 / (2 * np.pi * periods), modes.reshape(-1, *system.held.shape))
