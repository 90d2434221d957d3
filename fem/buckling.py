"""Linear buckling: the factors λ > 0 on a prestress at which K + λ Kg turns singular.

`buckling_search` finds the factors, and proves that none lies below them.

A factor that would strain the material by more than 100 % means nothing and is not reported;
tension alone, or bending of a flat plate, gives none. Modes are scaled so that φᵀ K φ = 1, and
hence φᵀ Kg φ = -1/λ.
"""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from hullproof.fem.applied_loads import AppliedLoads
from hullproof.fem.arrays import Array, Indices
from hullproof.fem.buckling_search import (
    BucklingProblem,
    FactorsAndModes,
    lowest_factors,
    no_factors,
)
from hullproof.fem.errors import ModelError
from hullproof.fem.lanczos import LargestPairs, require_search, simultaneous_lanczos
from hullproof.fem.loads import LoadCase
from hullproof.fem.mirroring import MirroredSystem
from hullproof.fem.model import Model
from hullproof.fem.operators import ModelOperators
from hullproof.fem.static import StaticResult, as_system, solve_static
from hullproof.fem.system import System

# A case that has not converged in this many steps of screening gets a search of its own.
_SCREENING_STEPS = 60
# Cases times unknowns that are screened together, which bounds the memory at about 400 MB.
_SCREENING_VALUES = 1_500_000


@dataclass(frozen=True, eq=False)
class BucklingResult:
    """Buckling `factors` (n,) and their `modes` (n, nodes, 6).

    Example:
        >>> from hullproof import fem
        >>> steel = fem.Material.isotropic("steel", modulus=200e3, poisson=0.3, density=8e-9)
        >>> bar = fem.profiles.rectangle(steel, height=10, width=10)
        >>> nodes = [(0, 0, 0), (500, 0, 0), (1000, 0, 0)]
        >>> beams = fem.Beams([(0, 1), (1, 2)])
        >>> cantilever = fem.Model(nodes, beams=beams, beam_sections=[bar]).hold(0)
        >>> push = fem.LoadCase.on_nodes(cantilever, 2, force=(-1, 0, 0))
        >>> result = fem.solve_buckling(cantilever, push, count=2)
        >>> result.factors.shape, result.modes.shape
        ((2,), (2, 3, 6))
    """

    factors: Array
    modes: Array = field(repr=False)


@dataclass(frozen=True, eq=False)
class UnsymmetricBuckling:
    """A buckling factor, and the symmetric and antisymmetric part (nodes, 6) of its mode.

    The modelled half moves by their sum, and the mirror image of the other by their difference.
    They are scaled so that φᵀ K φ of the two parts adds up to 1.
    """

    factor: float
    symmetric: Array = field(repr=False)
    antisymmetric: Array = field(repr=False)


def solve_buckling(
    structure: Model | System,
    prestress: LoadCase | StaticResult | ArrayLike,
    *,
    count: int = 1,
    tolerance: float = 1e-5,
    start: ArrayLike | None = None,
) -> BucklingResult:
    """Return the `count` lowest positive factors in rising order; fewer if no more exist.

    Args:
        prestress: a load case; or a static result, or displacements (nodes, 6), which may come
            from other supports. Displacements alone leave out line loads between a beam's ends
            and loads on a rigid link's follower.
        tolerance: bound on the relative error of each factor. The error itself is usually near
            its square.
        start: (nodes, 6) or (n, nodes, 6) guesses at the modes, such as those of a similar design.

    Example:
        >>> from hullproof import fem
        >>> steel = fem.Material.isotropic("steel", modulus=200e3, poisson=0.3, density=8e-9)
        >>> bar = fem.profiles.rectangle(steel, height=10, width=10)
        >>> nodes = [(0, 0, 0), (500, 0, 0), (1000, 0, 0)]
        >>> beams = fem.Beams([(0, 1), (1, 2)])
        >>> cantilever = fem.Model(nodes, beams=beams, beam_sections=[bar]).hold(0)
        >>> push = fem.LoadCase.on_nodes(cantilever, 2, force=(-1, 0, 0))
        >>> print(f"{fem.solve_buckling(cantilever, push).factors[0]:.0f}")  # π² E I/(2 L)²
        411
    """
    require_search(count, tolerance)
    system = as_system(structure)
    if isinstance(prestress, LoadCase):
        prestress = solve_static(system, prestress)
    loading = None
    if isinstance(prestress, StaticResult):
        loading = prestress.loading
        prestress = prestress.displacements
    displacements = system.flatten("prestress", prestress)
    if len(displacements) != 1:
        raise ModelError("solve_buckling takes one prestress; screen_buckling takes many.")
    guesses = None
    if start is not None:
        guesses = system.flatten("starting modes", start)[:, system.free]
    factors, modes = _search(system, displacements[0], count, tolerance, loading, guesses)
    return BucklingResult(factors, system.expand(modes).reshape(-1, *system.held.shape))


def solve_unsymmetric_buckling(
    symmetric_system: System,
    antisymmetric_system: System,
    symmetric_part: ArrayLike,
    antisymmetric_part: ArrayLike,
    *,
    tolerance: float,
) -> UnsymmetricBuckling | None:
    """Return the lowest buckling of a symmetric structure under any prestress, from its half.

    The antisymmetric part ua of the prestress couples the two parts of the mode, so that
    K = diag(Ks, Ka) and Kg = [[G(us), G(ua)], [G(ua), G(us)]]. That is solved exactly, and proved
    as in `solve_buckling`, which costs a factorisation of the whole. None means nothing buckles.

    Args:
        symmetric_system: the half, with its centre plane held for symmetry.
        antisymmetric_system: the same `Assembly`, with that plane held for antisymmetry.
        symmetric_part: (nodes, 6) the displacements us of the prestress.
        antisymmetric_part: (nodes, 6) the displacements ua.
        tolerance: bound on the relative error of the factor.
    """
    require_search(1, tolerance)
    symmetric = symmetric_system.flatten("prestress", symmetric_part)
    antisymmetric = antisymmetric_system.flatten("prestress", antisymmetric_part)
    if len(symmetric) != 1 or len(antisymmetric) != 1:
        raise ModelError("solve_unsymmetric_buckling takes one prestress.")
    whole = MirroredSystem(symmetric_system, antisymmetric_system)
    assembly = symmetric_system.assembly
    sides = np.concatenate([symmetric + antisymmetric, symmetric - antisymmetric])
    geometric = whole.lower_triangle(
        assembly.geometric.matrix(sides[0]), assembly.geometric.matrix(sides[1])
    )
    problem = BucklingProblem(whole.lower_stiffness, geometric, whole.solve)
    strain = float(_largest_strains(assembly, sides).max())
    factors, modes = lowest_factors(problem, strain, 1, tolerance)
    if not factors.size:
        return None
    return UnsymmetricBuckling(float(factors[0]), *whole.parts(modes[0]))


def screen_buckling(
    structure: Model | System,
    prestresses: ArrayLike,
    *,
    tolerance: float = 0.01,
    ignore_above: float = np.inf,
    within: float = np.inf,
) -> BucklingResult:
    """Return the lowest positive factor and its mode for each of `prestresses` (cases, nodes, 6).

    Each factor is an estimate from above, within `tolerance` of a true factor. Unlike
    `solve_buckling`, this does not prove that it is the lowest, so confirm the governing cases
    with that. A case with no factor, or with one clearly over `ignore_above`, gets infinity and a
    zero mode. So may one whose factor is more than `within` times that of another case.

    Example:
        >>> from hullproof import fem
        >>> steel = fem.Material.isotropic("steel", modulus=200e3, poisson=0.3, density=8e-9)
        >>> bar = fem.profiles.rectangle(steel, height=10, width=10)
        >>> nodes = [(0, 0, 0), (500, 0, 0), (1000, 0, 0)]
        >>> beams = fem.Beams([(0, 1), (1, 2)])
        >>> cantilever = fem.Model(nodes, beams=beams, beam_sections=[bar]).hold(0)
        >>> push = fem.LoadCase.on_nodes(cantilever, 2, force=(-1, 0, 0))
        >>> pushed = fem.solve_static(cantilever, push).displacements
        >>> print(fem.screen_buckling(cantilever, [pushed, 2 * pushed, -pushed]).factors.round())
        [411. 206.  inf]
    """
    require_search(1, tolerance)
    if not ignore_above > 0:
        raise ModelError(f"ignore_above must be positive, not {ignore_above}.")
    if not within > 1:
        raise ModelError(f"within must be above 1, not {within}.")
    system = as_system(structure)
    displacements = system.flatten("prestresses", prestresses)
    factors = np.full(len(displacements), np.inf)
    modes = np.zeros((len(displacements), len(system.free)))
    floors = np.maximum(_largest_strains(system.assembly, displacements), 1 / ignore_above)
    for cases in _screening_batches(len(displacements), len(system.free)):
        pairs = _screen(system, displacements[cases], floors[cases], tolerance, within)
        floors = np.maximum(floors, pairs.values.max() / within)
        buckles = pairs.converged & (pairs.values > floors[cases])
        factors[cases[buckles]] = 1 / pairs.values[buckles]
        modes[cases[buckles]] = pairs.vectors[buckles]
        for case in cases[~pairs.converged]:  # mostly in tension: these need a shift
            lowest = _search(system, displacements[case], 1, tolerance)
            if lowest.factors.size and lowest.factors[0] <= ignore_above:
                factors[case] = lowest.factors[0]
                modes[case] = lowest.modes[0]
    return BucklingResult(factors, system.expand(modes).reshape(-1, *system.held.shape))


def buckling_gradients(system: System, modes: ArrayLike) -> Array:
    """Return, for each mode φ (..., nodes, 6), the g of that shape with g·u = φᵀ Kg(u) φ for all u.

    Solving with g as the load gives the adjoint that carries a change of prestress into the
    factor's sensitivity.

    Example:
        >>> from hullproof import fem
        >>> steel = fem.Material.isotropic("steel", modulus=200e3, poisson=0.3, density=8e-9)
        >>> bar = fem.profiles.rectangle(steel, height=10, width=10)
        >>> nodes = [(0, 0, 0), (500, 0, 0), (1000, 0, 0)]
        >>> beams = fem.Beams([(0, 1), (1, 2)])
        >>> cantilever = fem.Model(nodes, beams=beams, beam_sections=[bar]).hold(0)
        >>> push = fem.LoadCase.on_nodes(cantilever, 2, force=(-1, 0, 0))
        >>> system = fem.Assembly(cantilever).factorise()
        >>> pushed = fem.solve_static(system, push).displacements
        >>> gradient = fem.buckling_gradients(system, fem.solve_buckling(system, pushed).modes[0])
        >>> print(f"{-1 / (gradient * pushed).sum():.0f}")  # the factor, as φᵀ Kg φ = -1/λ
        411
    """
    flat = system.flatten("modes", modes)
    if not len(flat):
        return flat.reshape(np.shape(modes))
    return system.assembly.geometric.gradients(flat).reshape(np.shape(modes))


def _screening_batches(case_count: int, unknowns: int) -> list[Indices]:
    """Return the cases in batches that fit the memory; none if nothing can move."""
    if not unknowns:
        return []
    size = max(1, _SCREENING_VALUES // unknowns)
    cases = np.arange(case_count)
    return [cases[first : first + size] for first in range(0, case_count, size)]


def _screen(
    system: System, displacements: Array, floors: Array, tolerance: float, within: float
) -> LargestPairs:
    """Return the largest 1/λ, with its mode on the unknowns, for each prestress (cases, dofs)."""
    products = system.assembly.geometric.products(-displacements)

    def soften(vectors: Array, cases: Indices) -> Array:
        return system.restrict(products(system.expand(vectors), cases))

    force = system.random_forces(1)[0]
    # Half the tolerance, because an estimate can linger near the second of two close factors.
    return simultaneous_lanczos(
        soften, system.solve_free, force, floors, tolerance / 2, _SCREENING_STEPS, 1 / within
    )


def _search(
    system: System,
    displacements: Array,
    count: int,
    tolerance: float,
    loading: AppliedLoads | None = None,
    guesses: Array | None = None,
) -> FactorsAndModes:
    """Return the lowest factors under one prestress (dofs,), with their modes on the unknowns."""
    if not system.free.size:
        return no_factors(0)
    assembly = system.assembly
    geometric = system.lower_triangle(
        assembly.geometric.matrix(displacements, loading), padded=True
    )
    problem = BucklingProblem(system.lower_stiffness, geometric, system.solve_free)
    strain = float(_largest_strains(assembly, displacements[None])[0])
    return lowest_factors(problem, strain, count, tolerance, guesses)


def _largest_strains(assembly: ModelOperators, displacements: Array) -> Array:
    """Return (cases,) the largest strain in any element, to within a small factor."""
    model = assembly.model
    largest = np.zeros(len(displacements))
    if model.shell_count:
        # A curvature strains the faces by half the thickness. Transverse shear is left out.
        weights = np.zeros((len(model.laminates), 8))
        weights[:, :3] = 1.0
        weights[:, 3:6] = [[laminate.thickness / 2] for laminate in model.laminates]
        by_row = weights[model.shell_sections].reshape(-1, 1)
        largest = abs((assembly.centre_strains @ displacements.T) * by_row).max(axis=0)
    if len(model.beams):
        # A force strains by 1/(E A), and a moment by the radius of gyration over E I.
        axial = np.array([section.axial_stiffness for section in model.beam_sections])
        bending = np.array([section.principal_stiffnesses[0] for section in model.beam_sections])
        weights = np.repeat(np.stack([1 / axial, 1 / np.sqrt(axial * bending)], axis=1), 3, axis=1)
        by_row = np.tile(weights[model.beams.section], 2).reshape(-1, 1)
        strains = (assembly.beam_forces @ displacements.T) * by_row
        largest = np.maximum(largest, abs(strains).max(axis=0))
    return largest
