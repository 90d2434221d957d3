"""Laminated and sandwich plates, and first-ply failure."""

import numpy as np

from fem_support.benchmarks.registry import Comparison, Comparisons, benchmark
from fem_support.models import (
    CARBON,
    CRITERIA,
    PAGANO,
    centres,
    edge_supports,
    node,
    plate,
    stack,
    strains_at,
    where,
)
from hullproof.fem import (
    Laminate,
    LoadCase,
    Material,
    Model,
    Ply,
    StaticResult,
    laminate_utilisation,
    solve_static,
)
from hullproof.fem import utilisation as ply_utilisation

NAVIER = "Navier's solution with first-order shear and a shear stiffness of 5/6 Σ G t"
BY_HAND = "The criteria's closed forms, evaluated apart from this code"


@benchmark(15, "Laminated strip", "NAFEMS R0031/1")
def laminated_strip() -> Comparisons:
    """A strip of 50 × 10 mm has the plies [0/90/0/90/0/90/0]. It is in three-point bending over a
    span of 30 mm, under 10 N/mm.
    """
    material = Material("strip", 1e5, 5000, 0.4, 3000, 2000, 2000)
    laminate = Laminate(
        [Ply(material, 0.4 if ply == 3 else 0.1, 90 * (ply % 2)) for ply in range(7)]
    )
    model = plate(50, 10, 50, 4, laminate)
    model = (
        model.hold(where(model, x=(10, 40)), "uz")
        .hold(node(model, 10, 5), "ux uy")
        .hold(node(model, 40, 5), "uy")
    )
    result = solve_static(model, LoadCase.on_edges(model, where(model, x=25), force=(0, 0, -10)))
    centre = node(model, 25, 5)
    span = np.flatnonzero(abs(centres(model)[:, 0] - 17.5) < 7.5)
    yield Comparison("centre w", "50 × 4", -1.06, result.displacements[centre, 2], 0.02)
    yield Comparison(
        "bottom σ11",
        "50 × 4",
        683.9,
        laminate.ply_stresses(strains_at(result, centre, span))[0, 0, 0],
        0.02,
    )
    shear = laminate.interlaminar_stresses(
        strains_at(result, node(model, 18, 5), span) @ laminate.stiffness[:, 6:]
    )
    yield Comparison("size of τ13 over the bottom ply", "50 × 4", 4.1, abs(shear[0, -1, 0]), 0.03)


@benchmark(16, "Sandwich plate", "NAFEMS R0031/3")
def sandwich_plate() -> Comparisons:
    """A simply supported sandwich of 10 × 10 in carries 100 psi. It has orthotropic faces of 0.028
    in, on a core of 0.75 in. The stresses are read at the middle of the bottom face.
    """
    face = Ply(Material("face", 1e7, 4e6, 0.3, 1.875e6, 1.875e6, 1.875e6), 0.028)
    laminate = Laminate(
        [face, Ply(Material("core", 10, 10, 0, 10, 3e4, 1.2e4), 0.75, core=True), face]
    )
    model = edge_supports(plate(10, 10, 16, 16, laminate))
    result = solve_static(model, LoadCase(pressure=-100))
    centre, quarter = (
        laminate.ply_stresses(strains_at(result, node(model, x, x)))[0].mean(axis=0)
        for x in (5, 2.5)
    )
    yield Comparison(
        "centre w", "16 × 16", -0.123, result.displacements[node(model, 5, 5), 2], 0.03
    )
    yield Comparison("centre σ11", "16 × 16", 34449, centre[0], 0.03)
    yield Comparison("centre σ22", "16 × 16", 13350, centre[1], 0.03)
    yield Comparison("size of τ12 at (2.5, 2.5)", "16 × 16", 5068, abs(quarter[2]), 0.03)


def under_sine_load(model: Model) -> StaticResult:
    def pressure(points):
        return np.sin(np.pi * points[:, 0]) * np.sin(np.pi * points[:, 1])

    return solve_static(model, LoadCase.on_shells(model, None, pressure=pressure))


# The thick plates need the reference's own shear stiffness; the thin ones use the solver's default.
THEORIES = {0.1: "uniform", 0.01: "equilibrium"}


@benchmark(17, "Symmetric cross-ply", NAVIER)
def cross_ply() -> Comparisons:
    """A simply supported unit square of Pagano's material has the plies [0/90/90/0] and the
    thickness h. It carries the pressure q sin πx sin πy. The results are scaled as W = 100 w E2
    h³/q and Σ = σ h²/q. At h = 0.1, the laminate takes the shear stiffness of the reference,
    `shear_theory="uniform"`.
    """
    for h, references in ((0.1, (0.6627, 0.4989, 0.3614)), (0.01, (0.4337, 0.5382, 0.2705))):
        laminate = stack(PAGANO, [0, 90, 90, 0], h, shear_theory=THEORIES[h])
        model = edge_supports(plate(1, 1, 16, 16, laminate))
        result = under_sine_load(model)
        centre = node(model, 0.5, 0.5)
        tops = laminate.ply_stresses(strains_at(result, centre))[:, 1, 0] * h**2
        yield Comparison(
            f"W, h {h}",
            "16 × 16",
            references[0],
            100 * h**3 * result.displacements[centre, 2],
            0.01,
        )
        yield Comparison(f"Σx at h/2, h {h}", "16 × 16", references[1], tops[3], 0.03)
        yield Comparison(f"Σy at h/4, h {h}", "16 × 16", references[2], tops[2], 0.03)


@benchmark(18, "Unsymmetric plates", NAVIER)
def unsymmetric_plates() -> Comparisons:
    """The plate of benchmark 17 is solved with the plies [0/90]. It is solved again with [-45/45],
    and with its edges free to slide along themselves. The movement in its plane is scaled as U =
    100 u E2 h²/q.
    """
    for h, cross_w, angle_w in ((0.1, 1.2373, 0.8284), (0.01, 1.0653, 0.6564)):
        laminate = stack(PAGANO, [0, 90], h, shear_theory=THEORIES[h])
        model = edge_supports(plate(1, 1, 16, 16, laminate))
        result = under_sine_load(model)
        centre = node(model, 0.5, 0.5)
        moved = 100 * h**2 * result.displacements
        stress = laminate.ply_stresses(strains_at(result, centre)) * h**2
        yield Comparison(f"[0/90] W, h {h}", "16 × 16", cross_w, h * moved[centre, 2], 0.01)
        yield Comparison(
            f"[0/90] U(0, 0.5), h {h}", "16 × 16", -0.7862, moved[node(model, 0, 0.5), 0], 0.02
        )
        yield Comparison(f"[0/90] bottom Σx, h {h}", "16 × 16", -0.7157, stress[0, 0, 0], 0.03)
        yield Comparison(f"[0/90] top Σx, h {h}", "16 × 16", 0.08434, stress[1, 1, 1], 0.03)

        model = plate(1, 1, 16, 16, stack(PAGANO, [-45, 45], h, shear_theory=THEORIES[h]))
        moved = (
            100 * h**2 * under_sine_load(edge_supports(model, "ux uz rx", "uy uz ry")).displacements
        )
        yield Comparison(f"[-45/45] W, h {h}", "16 × 16", angle_w, h * moved[centre, 2], 0.01)
        yield Comparison(
            f"[-45/45] U(0.5, 0), h {h}", "16 × 16", 0.4747, moved[node(model, 0.5, 0), 0], 0.02
        )


@benchmark(
    19, "Interlaminar shear", "Pagano's exact elasticity solution for cylindrical bending (1969)"
)
def interlaminar_shear() -> Comparisons:
    """A strip of Pagano's material has the plies [0/90/0], a span of 1 and a thickness h of 0.05.
    It carries the pressure q sin πx. The values are τxz h/q at the support.
    """
    laminate = stack(PAGANO, [0, 90, 0], 0.05)
    model = plate(1, 0.025, 40, 1, laminate)
    model = (
        model.hold(where(model), "uy rx")
        .hold(where(model, x=(0, 1)), "uz")
        .hold(where(model, x=0), "ux")
    )
    result = solve_static(
        model, LoadCase.on_shells(model, None, pressure=lambda p: np.sin(np.pi * p[:, 0]))
    )
    shear = 0.05 * laminate.interlaminar_stresses(
        strains_at(result, node(model, 0, 0)) @ laminate.stiffness[:, 6:]
    )
    yield Comparison(
        "mid-plane", "40 × 1", 0.4374, -shear[1, 1, 1], 0.02
    )  # axis 2 of the 90° ply is -x
    yield Comparison("interface", "40 × 1", 0.4356, shear[0, -1, 0], 0.02)
    yield Comparison("faces", "40 × 1", 0, abs(shear[[0, -1], [0, -1]]).max(), 1e-10, scale=0.4374)


@benchmark(20, "Failure of a ply", BY_HAND)
def ply_failure() -> Comparisons:
    """A carbon-epoxy ply has the strengths Xt 1500, Xc 1200, Yt 40, Yc 246, S 68 and St 90. Each
    row gives the factor R by which the stresses (σ1, σ2, τ12) can grow before it fails.
    """
    for stress, factors in {
        (600, 15, 20): (2.5000, 2.5176, 1.6156, 1.6388, 2.0141, 2.0171),
        (-500, -40, 45): (1.5111, 1.5111, 1.2658, 2.0915, 1.5846, 1.9669),
        (200, -150, 25): (1.6400, 1.6059, 1.3633, 1.4477, 1.4622, 1.5664),
        (-900, 5, 5): (1.3333, 1.3313, 1.3056, 1.1904, 1.3333, 1.3333),
        (1000, -20, 10): (1.5000, 1.4916, 1.4410, 1.5840, 1.4648, 1.5000),
        (0, 0, -34): (2, 2, 2, 2, 2, 2),
    }.items():
        for criterion, factor in zip(CRITERIA, factors, strict=True):
            yield Comparison(
                f"{criterion}, {stress}",
                "none",
                factor,
                1 / ply_utilisation(criterion, CARBON, stress),
                1e-4,
            )


def one_element_under(laminate: Laminate, forces: np.ndarray) -> StaticResult:
    """A free square with uniform (Nx, Ny, Nxy, Mx, My, Mxy) on its edges."""
    model = plate(10, 10, 1, 1, laminate)
    load = LoadCase()
    nx, ny, nxy, mx, my, mxy = forces
    for at, sign in ((0, -1), (10, 1)):
        load += sign * LoadCase.on_edges(
            model, where(model, x=at), force=(nx, nxy, 0), moment=(-mxy, mx, 0)
        )
        load += sign * LoadCase.on_edges(
            model, where(model, y=at), force=(nxy, ny, 0), moment=(-my, mxy, 0)
        )
    return solve_static(model.hold(0), load)


@benchmark(21, "First-ply failure of a laminate", f"Classical laminate theory. {BY_HAND}")
def laminate_failure() -> Comparisons:
    """Laminates of 0.125 mm carbon-epoxy plies are free to bend, and carry one force or moment for
    each mm of width. The factor R to failure is found both by laminate theory and by loading one
    element. The worse of the two is shown.
    """
    for angles, resultant, size, factors in (
        (
            [0, 45, -45, 90, 90, -45, 45, 0],
            "Nx",
            100,
            (2.9372, 2.7059, 2.8830, 2.6643, 2.9372, 2.9372),
        ),
        ([0, 90], "Mx", 1, (1.0817, 1.0802, 1.0816, 1.0802, 1.0817, 1.0817)),
        ([0, 90], "Mx", -1, (5.9507, 5.9774, 5.4314, 5.3825, 5.9507, 5.9507)),
        ([30], "Nxy", 5, (3.4000, 3.4000, 3.0514, 4.3942, 3.3823, 4.5399)),
        ([30], "Nxy", -5, (1.1547, 1.1366, 1.0923, 1.0432, 1.0934, 1.0796)),
    ):
        laminate = stack(CARBON, angles, 0.125 * len(angles))
        forces = size * np.eye(6)[["Nx", "Ny", "Nxy", "Mx"].index(resultant)]
        element = one_element_under(laminate, forces)
        for criterion, factor in zip(CRITERIA, factors, strict=True):
            theory = laminate_utilisation(criterion, laminate, laminate.strains(forces))
            both = 1 / np.array([theory, *element.shell_utilisation(criterion)])
            name = f"{criterion}, [{'/'.join(map(str, angles))}], {resultant} {size}"
            yield Comparison(name, "1 quad", factor, both[abs(both - factor).argmax()], 1e-4)
