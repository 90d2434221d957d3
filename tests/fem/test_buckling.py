"""Buckling and vibration beyond the benchmarks (and traps T13 and T14).

Closed forms are from Timoshenko and Gere, Theory of Elastic Stability, unless a test says
otherwise.
"""

from dataclasses import replace

import numpy as np
import pytest
from fem_support.benchmarks.stability import edge_forces, forked, free_in_plane
from fem_support.models import STEEL, chain, edge_supports, member, plate, rotation, split, where
from fem_support.random_models import assert_close, random_structure
from scipy.linalg import eigh

from hullproof.fem import (
    Assembly,
    Beams,
    BeamSection,
    ConvergenceError,
    Laminate,
    LoadCase,
    Model,
    Springs,
    buckling_gradients,
    buckling_search,
    profiles,
    screen_buckling,
    solve_buckling,
    solve_static,
    solve_vibration,
)

SPAN = 3000.0
WEAK = 2e10
TWIST = 3e10
BLADE = BeamSection(
    axial_stiffness=1e10,
    bending_stiffness_y=1e14,
    bending_stiffness_z=WEAK,
    torsional_stiffness=TWIST,
)
PANEL = free_in_plane(plate(1600, 800, 16, 8, Laminate.plate(STEEL, 8)))
PLATE_UNIT = np.pi**2 * 206000 * 8**3 / 10.92 / 800**2  # π² D/b²


def lowest(model, load) -> float:
    return solve_buckling(model, load).factors[0]


def dense_eigenvalues(system, matrix) -> np.ndarray:
    """All eigenvalues of A x = μ K x, largest first, by LAPACK."""
    a, k = (system.lower_triangle(each).toarray() for each in (matrix, system.assembly.stiffness))
    return eigh(a, k, eigvals_only=True)[::-1]


def test_t13_the_critical_load_does_not_depend_on_the_scale_of_the_load():
    system = Assembly(PANEL).factorise()
    load = edge_forces(PANEL, nx=-600, nxy=100)
    critical = [scale * lowest(system, scale * load) for scale in 10.0 ** np.arange(-6, 7, 2)]
    assert critical == pytest.approx([critical[0]] * 7, rel=1e-9)


def test_t13_one_mode_or_ten_give_the_same_first():
    load = edge_forces(PANEL, nx=-1)
    ten = solve_buckling(PANEL, load, count=10).factors
    assert len(ten) == 10
    assert (np.diff(ten) >= 0).all()
    assert lowest(PANEL, load) == pytest.approx(ten[0], rel=1e-9)


def test_t13_tension_or_plain_bending_gives_no_factor():
    column = forked(member(SPAN, 8, BLADE))
    cases = [
        (PANEL, edge_forces(PANEL, nx=100)),
        (PANEL, edge_forces(PANEL, nx=1e-6, ny=1e-6)),
        (PANEL, LoadCase()),
    ]
    tilted = replace(PANEL, nodes=PANEL.nodes @ rotation(1).T).hold(where(PANEL, x=0))
    cases += [(replace(tilted, held=tilted.held.all(axis=1)[:, None]), LoadCase(pressure=1e-3))]
    for model, load in [*cases, (column, LoadCase.on_nodes(column, 8, force=(1e3, 0, 0)))]:
        result = solve_buckling(model, load, count=3)
        assert result.factors.shape == (0,)
        assert result.modes.shape == (0, len(model.nodes), 6)
        assert screen_buckling(model, solve_static(model, load).displacements).factors.tolist() == [
            np.inf
        ]


def test_t13_held_degrees_of_freedom_add_no_modes():
    """One Euler-Bernoulli element with only its end rotations free.

    It buckles at 12 and 60 E I/L², and at nothing else.
    """
    model = member(SPAN, 1, BLADE).hold([0, 1], "uy uz rx ry").hold(0, "ux")
    factors = solve_buckling(model, LoadCase.on_nodes(model, 1, force=(-1, 0, 0)), count=10).factors
    assert_close(factors, np.array([12, 60]) * WEAK / SPAN**2)


@pytest.mark.parametrize("pull", [1e2, 1e5])
def test_t13_a_strut_is_found_beside_a_slender_tie_in_far_greater_tension(pull):
    """Reversed, the load buckles the tie up to 1e9 times sooner.

    That hides the strut from a plain search.
    """
    line = np.linspace(0, SPAN, 41)[:, None] * [1, 0, 0]
    wire = replace(BLADE, bending_stiffness_y=WEAK / 1e4, bending_stiffness_z=WEAK / 1e4)
    beams = Beams([*chain(np.arange(41)), *chain(np.arange(41, 82))], [0] * 40 + [1] * 40)
    model = Model(
        np.vstack([line, line + np.array([0, 500, 0])]), beams=beams, beam_sections=[BLADE, wire]
    )
    model = model.hold([0, 40, 41, 81], "uy uz rx").hold([0, 41], "ux")
    static = solve_static(
        model, LoadCase.on_nodes(model, [40, 81], force=[(-1, 0, 0), (pull, 0, 0)])
    )
    euler = np.pi**2 * WEAK / SPAN**2
    assert_close(solve_buckling(model, static, count=2).factors, [euler, 4 * euler], 1e-4)
    assert screen_buckling(model, static.displacements).factors[0] == pytest.approx(euler, rel=0.01)


def test_t13_a_misleading_start_does_not_skip_the_lowest():
    load = edge_forces(PANEL, nx=-1)
    known = solve_buckling(PANEL, load, count=6)
    for start in (
        known.modes[1],
        known.modes[5],
        known.modes[3:],
        0 * known.modes[0],
        known.modes[[2, 2]],
    ):
        found = solve_buckling(PANEL, load, start=start, tolerance=0.01).factors[0]
        assert found == pytest.approx(known.factors[0], rel=0.01)


@pytest.mark.parametrize("count", [1, 3])
def test_t13_a_search_that_misses_the_lowest_is_caught(count, monkeypatch):
    """The Lanczos search is made to overlook its best value: twice, and then always."""
    load = edge_forces(PANEL, nx=-1)
    search = buckling_search.block_lanczos
    misses = [2]
    expected = solve_buckling(PANEL, load, count=count).factors

    def careless(multiply, solve, forces, wanted, **options):
        misses[0] -= 1
        skip = int(misses[0] >= 0)
        ritz = search(multiply, solve, forces, wanted + skip, **options)
        return ritz._replace(values=ritz.values[skip:], vectors=ritz.vectors[skip:])

    monkeypatch.setattr(buckling_search, "block_lanczos", careless)
    assert_close(solve_buckling(PANEL, load, count=count).factors, expected)
    misses[0] = 99
    with pytest.raises(ConvergenceError):
        solve_buckling(PANEL, load, count=count)


def test_offset_beams_buckle_a_panel_as_shell_stiffeners_do():
    """Benchmark 29 with its bars as beams: 0.583 by CalculiX, to the same 3 %."""
    model = plate(2400, 1800, 32, 24, Laminate.plate(STEEL, 10))
    bar = profiles.flat(STEEL, height=60, thickness=10)
    beams = Beams(np.concatenate([chain(where(model, y=y)) for y in (600, 1200)]))
    model = edge_supports(replace(model, beams=beams, beam_sections=[bar]), "uz", "uz")
    model = model.hold(where(model, 1200, 0), "ux uy").hold(where(model, 1200, 1800), "ux")
    load = LoadCase()
    for x, sign in ((0, 1), (2400, -1)):
        load += sign * LoadCase.on_nodes(
            model, where(model, x, (600, 1200)), force=(6e4, 0, 0), moment=(0, 18e5, 0)
        )
    assert lowest(model, load + edge_forces(model, nx=-1000)) == pytest.approx(0.583, rel=0.03)


def test_repeated_factors_are_all_found():
    """A round column buckles in two directions at each Euler load."""
    pipe = replace(
        profiles.pipe(STEEL, diameter=40, thickness=3),
        shear_stiffness_y=np.inf,
        shear_stiffness_z=np.inf,
    )
    model = forked(member(SPAN, 40, pipe))
    factors = solve_buckling(model, LoadCase.on_nodes(model, 40, force=(-1, 0, 0)), count=6).factors
    assert_close(
        factors, np.repeat([1, 4, 9], 2) * np.pi**2 * pipe.bending_stiffness_y / SPAN**2, 1e-4
    )


@pytest.mark.parametrize(("seed", "count"), [(0, 1), (1, 8), (2, 25)])
def test_the_search_agrees_with_a_dense_eigensolver(seed, count):
    model, loads = random_structure(seed)
    system = Assembly(model).factorise()
    static = solve_static(system, loads)
    assembly = system.assembly
    geometric = assembly.geometric.matrix(static.displacements.ravel(), static.loading)
    buckled = solve_buckling(system, static, count=count)
    shaken = solve_vibration(system, count=count)
    np.testing.assert_allclose(
        buckled.factors, 1 / dense_eigenvalues(system, -geometric)[:count], rtol=1e-7
    )
    omega = dense_eigenvalues(system, assembly.mass_matrix)[:count] ** -0.5
    np.testing.assert_allclose(shaken.frequencies, omega / (2 * np.pi), rtol=1e-7)
    for modes, matrix in (
        (buckled.modes, assembly.stiffness),
        (shaken.modes, assembly.mass_matrix),
    ):
        flat = modes.reshape(count, -1)
        assert_close(flat @ (matrix @ flat.T), np.eye(count), 1e-4)


@pytest.mark.parametrize("seed", range(3))
def test_screening_finds_each_lowest_factor_from_above(seed):
    model, _ = random_structure(seed)
    system = Assembly(model).factorise()
    moved = system.solve(
        np.random.default_rng(seed).normal(size=(12, 37, 6)) * np.repeat([40, 900], 3)
    )
    exact = np.array(
        [
            1 / dense_eigenvalues(system, -system.assembly.geometric.matrix(u.ravel()))[0]
            for u in moved
        ]
    )
    found = screen_buckling(system, moved)
    assert (found.factors >= exact * (1 - 1e-6)).all()
    assert (found.factors <= exact * 1.01).all()
    assert_close(
        (buckling_gradients(system, found.modes) * moved).sum(axis=(1, 2)) * found.factors,
        -np.ones(12),
        1e-3,
    )
    near = screen_buckling(system, moved, within=1.15).factors
    is_near = exact < 1.13 * exact.min()
    np.testing.assert_allclose(near[is_near], exact[is_near], rtol=0.01)
    assert np.isinf(near[exact > 1.17 * exact.min()]).all()
    limit = np.median(exact)
    np.testing.assert_allclose(
        screen_buckling(system, moved, ignore_above=limit).factors[exact < 0.99 * limit],
        exact[exact < 0.99 * limit],
        rtol=0.01,
    )


def test_gradients_give_the_geometric_energy_under_any_prestress():
    assembly = Assembly(random_structure(4)[0])
    rng = np.random.default_rng(0)
    modes = rng.normal(size=(3, 37, 6))
    moved = rng.normal(size=37 * 6)
    flat = modes.reshape(3, -1)
    energies = np.diag(flat @ (assembly.geometric.matrix(moved) @ flat.T))
    assert_close(buckling_gradients(assembly.factorise(), modes).reshape(3, -1) @ moved, energies)


def test_a_symmetric_prestress_buckles_in_antisymmetric_modes():
    """Half of a 2:1 plate.

    Two half-waves give k = 4 and are antisymmetric; three give k = (3/2 + 2/3)².
    """
    half = plate(800, 800, 24, 24, Laminate.plate(STEEL, 8))
    half = (
        half.hold(where(half, x=800), "uz rx")
        .hold(where(half, y=(0, 800)), "uz ry")
        .hold(len(half.nodes) - 1, "uy")
    )
    assembly = Assembly(half)
    even, odd = (
        assembly.factorise(half.hold(where(half, x=0), kind).held)
        for kind in ("symmetry-x", "antisymmetry-x ux")
    )
    static = solve_static(even, LoadCase.on_edges(half, where(half, x=800), force=(-1, 0, 0)))
    assert lowest(odd, static.displacements) == pytest.approx(4 * PLATE_UNIT, rel=0.015)
    assert lowest(even, static) == pytest.approx((3 / 2 + 2 / 3) ** 2 * PLATE_UNIT, rel=0.015)


def test_triangles_buckle_and_vibrate_as_plates_do():
    """k = 4 and f = π √(D/m)/a², within the 3 % that benchmark 10 allows triangles."""
    model = split(plate(800, 800, 20, 20, Laminate.plate(STEEL, 8)))
    assert lowest(free_in_plane(model), edge_forces(model, nx=-1)) == pytest.approx(
        4 * PLATE_UNIT, rel=0.03
    )
    frequency = np.pi / 800**2 * np.sqrt(206000 * 8**2 / 10.92 / 7.85e-9)
    assert solve_vibration(edge_supports(model)).frequencies[0] == pytest.approx(
        frequency, rel=0.03
    )


def test_a_shell_strip_buckles_in_its_own_plane():
    """Euler's cantilever, π² E I/(4 L²).

    This needs the geometric stiffness of the in-plane translations.
    """
    model = plate(2000, 40, 50, 2, Laminate.plate(STEEL, 5))
    model = model.hold(where(model), "uz rx ry").hold(where(model, x=0))
    factor = lowest(model, LoadCase.on_edges(model, where(model, x=2000), force=(-1 / 40, 0, 0)))
    assert factor == pytest.approx(np.pi**2 * 206000 * 5 * 40**3 / 12 / (4 * 2000**2), rel=0.01)


def test_t14_a_cantilever_tips_sideways_under_an_end_load():
    """Prandtl: P = 4.013 √(E I G J)/L²."""
    model = member(SPAN, 24, BLADE).hold(0)
    factor = lowest(model, LoadCase.on_nodes(model, 24, force=(0, 0, -1)))
    assert factor == pytest.approx(4.013 * np.sqrt(WEAK * TWIST) / SPAN**2, rel=0.003)


@pytest.mark.parametrize("height", [-30, 0, 30])
def test_t14_a_load_above_the_shear_centre_lowers_the_critical_load(height):
    """q L = 28.3 √(E I G J)/L² (1 - 1.44 a/L √(E I/G J)), to first order in the height a."""
    model = forked(member(SPAN, 32, replace(BLADE, centroid=(0, -height))))
    expected = (
        28.3 * np.sqrt(WEAK * TWIST) / SPAN**3 * (1 - 1.44 * height / SPAN * np.sqrt(WEAK / TWIST))
    )
    assert lowest(model, LoadCase(line_loads=(0, 0, -1))) == pytest.approx(expected, rel=0.003)


@pytest.mark.parametrize("sign", [1, -1])
def test_t14_a_tee_is_weaker_with_its_flange_in_tension(sign):
    """Trahair's monosymmetry.

    With no warping stiffness, M² = Pe (G J + β M), where β = ∫ z r² dA/Iy - 2 zs.
    """
    tee = profiles.tee(STEEL, height=200, width=80, web=8, flange=12)
    y, z = np.meshgrid(np.arange(-39.875, 40, 0.25), np.arange(0.125, 200, 0.25))
    y, z = (each[(abs(y) < 4) | (z > 188)] for each in (y, z))
    beta = ((z - z.mean()) * (y**2 + (z - z.mean()) ** 2)).sum() / (
        (z - z.mean()) ** 2
    ).sum() - 2 * (tee.shear_centre[1] - z.mean())
    euler = np.pi**2 * tee.bending_stiffness_z / 6000**2
    expected = sign * euler * beta / 2 + np.sqrt(
        (euler * beta / 2) ** 2 + euler * tee.torsional_stiffness
    )
    model = forked(member(6000, 32, tee.with_origin(*tee.shear_centre)))
    assert beta < 0
    assert lowest(
        model, sign * LoadCase.on_nodes(model, [0, 32], moment=[(0, -1, 0), (0, 1, 0)])
    ) == pytest.approx(expected, rel=0.005)


def test_a_channel_column_buckles_by_bending_and_twisting_together():
    """The lower root of r² (P - Pe)(P - Pt) = P² e².

    Here Pt = G J/r², and r is about the shear centre.
    """
    section = replace(
        BLADE,
        bending_stiffness_y=4e10,
        bending_stiffness_z=9e10,
        torsional_stiffness=5e7,
        shear_centre=(-30, 0),
    )
    square = 13e10 / 1e10 + 30**2
    euler = np.pi**2 * 4e10 / SPAN**2
    torsional = 5e7 / square
    expected = np.roots(
        [square - 30**2, -square * (euler + torsional), square * euler * torsional]
    ).min()
    model = forked(member(SPAN, 32, section))
    assert lowest(model, LoadCase.on_nodes(model, 32, force=(-1, 0, 0))) == pytest.approx(
        expected, rel=0.002
    )


def test_a_clamped_shaft_buckles_under_torque():
    """Greenhill's problem: T = 2.861 π E I/L."""
    model = (
        member(SPAN, 24, replace(BLADE, bending_stiffness_y=WEAK)).hold(0).hold(24, "uy uz ry rz")
    )
    assert lowest(model, LoadCase.on_nodes(model, 24, moment=(1, 0, 0))) == pytest.approx(
        2.861 * np.pi * WEAK / SPAN, rel=0.002
    )


def test_a_column_buckles_under_its_own_weight():
    """q L³ = 7.837 E I."""
    model = member(SPAN, 6, replace(BLADE, mass_per_length=1)).hold(0)
    assert lowest(model, LoadCase(gravity=(-1, 0, 0))) == pytest.approx(
        7.837 * WEAK / SPAN**3, rel=0.001
    )


def test_shear_flexibility_lowers_the_euler_load_as_engesser_found():
    model = forked(member(SPAN, 32, replace(BLADE, shear_stiffness_y=5e4)))
    euler = np.pi**2 * WEAK / SPAN**2
    assert lowest(model, LoadCase.on_nodes(model, 32, force=(-1, 0, 0))) == pytest.approx(
        1 / (1 / euler + 1 / 5e4), rel=0.001
    )


def test_a_rigid_bar_on_a_spring_topples_at_k_over_l():
    springs = Springs([0], [0, 0, 0, 5e6, 7e6, 1e6])
    model = Model(
        [(0, 0, 0), (0, 0, 200), (0, 0, 500)], springs=springs, rigid_links=[(0, 1), (1, 2)]
    ).hold(0, "pinned")
    assert_close(
        solve_buckling(model, LoadCase.on_nodes(model, 2, force=(0, 0, -1)), count=5).factors,
        [1e4, 1.4e4],
    )


def test_a_rigid_rotation_turns_a_frames_forces_with_it():
    """Kg θ = θ × f for forces, and half of that for moments (semi-tangential).

    That keeps a frame's joints in balance.
    """
    model, loads = random_structure(1)
    unhinged = Beams(
        model.beams.nodes, model.beams.section, model.beams.orientation, model.beams.offsets
    )
    assembly = Assembly(Model(model.nodes, beams=unhinged, beam_sections=model.beam_sections))
    moved = solve_static(model, loads).displacements.ravel()
    turn = np.array([0.3, -0.5, 0.8])
    forces = (assembly.stiffness @ moved).reshape(-1, 6)
    rigid = np.hstack(np.broadcast_arrays(np.cross(turn, model.nodes), turn))
    found = (assembly.geometric.matrix(moved) @ rigid.ravel()).reshape(-1, 6)
    assert_close(found[:, 3:], np.cross(turn, forces[:, 3:]) / 2)
    assert_close(found[:, :3], np.cross(turn, forces[:, :3]))


def test_a_mass_on_a_weightless_cantilever_has_three_frequencies():
    """ω² = k/m, with k = 3 E I/L³ each way and E A/L along.

    The rotations have no mass, and so no mode.
    """
    model = replace(member(SPAN, 4, BLADE), point_masses=[0, 0, 0, 0, 2]).hold(0)
    stiffness = np.sort([3 * WEAK / SPAN**3, 3e14 / SPAN**3, 1e10 / SPAN])
    np.testing.assert_allclose(
        solve_vibration(model, count=6).frequencies, np.sqrt(stiffness / 2) / (2 * np.pi), rtol=1e-7
    )


def test_a_shaft_vibrates_in_torsion():
    """f = √(G/ρ)/(4 L)."""
    model = (
        member(SPAN, 20, profiles.pipe(STEEL, diameter=100, thickness=8))
        .hold(0)
        .hold(range(21), "pinned ry rz")
    )
    assert solve_vibration(model).frequencies[0] == pytest.approx(
        np.sqrt(206000 / 2.6 / 7.85e-9) / (4 * SPAN), rel=0.001
    )
