"""Laminate theory, failure and sandwich checks beyond the benchmarks (and trap T12)."""

from dataclasses import replace

import numpy as np
import pytest
from fem_support.models import CARBON, CRITERIA, STEEL, plate, stack, where
from fem_support.random_models import assert_close

from hullproof.fem import (
    Laminate,
    LoadCase,
    Material,
    Ply,
    Strengths,
    core_shear_utilisation,
    failure_mode,
    first_ply_failure,
    interlaminar_utilisation,
    laminate_utilisation,
    solve_static,
    utilisation,
    von_mises,
    wrinkling_utilisation,
)

FABRIC = Material(
    "fabric", 13000, 14000, 0.17, 2800, 2400, 2400, 1.6e-9, Strengths(180, 140, 190, 150, 60, 14)
)
FOAM = Material.isotropic("foam", 78, 0.3, 8e-11, Strengths(2.5, 1.4, 2.5, 1.4, 1.15, 1.15))
STRESSES = np.random.default_rng(0).normal(size=(500, 3)) * [600, 60, 40]
each_criterion = pytest.mark.parametrize("criterion", [*CRITERIA, "von-mises"])


@each_criterion
@pytest.mark.parametrize("material", [CARBON, FABRIC], ids=lambda material: material.name)
def test_t12_utilisation_is_linear_in_load_and_zero_at_rest(criterion, material):
    base = utilisation(criterion, material, STRESSES)
    assert (base > 0).all()
    for scale in (1e-9, 2, 1e9):
        np.testing.assert_allclose(
            utilisation(criterion, material, scale * STRESSES), scale * base, rtol=1e-12
        )
    with np.errstate(all="raise"):
        assert utilisation(criterion, material, [0, 0, 0]) == 0
        assert laminate_utilisation(criterion, stack(material, [0, 45], 1), np.zeros(6)) == 0


@pytest.mark.parametrize("criterion", ["tsai-wu", "tsai-hill", "von-mises"])
def test_t12_with_equal_strengths_the_quadratic_criteria_are_von_mises(criterion):
    sx, sy, tau = STRESSES.T
    major, minor = ((sx + sy) / 2 + sign * np.hypot((sx - sy) / 2, tau) for sign in (1, -1))
    equivalent = np.sqrt((major**2 + minor**2 + (major - minor) ** 2) / 2)
    assert_close(von_mises(STRESSES), equivalent)
    assert_close(utilisation(criterion, STEEL, STRESSES), equivalent / 235)


@pytest.mark.parametrize("criterion", CRITERIA)
@pytest.mark.parametrize("material", [CARBON, FABRIC], ids=lambda material: material.name)
def test_each_strength_alone_is_just_reached(criterion, material):
    f = material.strengths
    states = [
        (f.tension_1, 0, 0),
        (-f.compression_1, 0, 0),
        (0, f.tension_2, 0),
        (0, -f.compression_2, 0),
        (0, 0, f.shear),
    ]
    assert_close(utilisation(criterion, material, states), np.ones(5))


@each_criterion
@pytest.mark.parametrize("component", range(3))
def test_a_nan_never_passes(criterion, component):
    state = np.where(np.arange(6) == component, np.nan, 1e-4)
    assert np.isnan(utilisation(criterion, CARBON, state[:3]))
    assert np.isnan(laminate_utilisation(criterion, stack(CARBON, [0, 90], 1), state))


@pytest.mark.parametrize(
    ("criterion", "stress", "mode"),
    [
        ("hashin", (600, 15, 20), "fibre tension"),
        ("hashin", (-500, -40, 45), "matrix compression"),
        ("puck", (600, 15, 20), "inter-fibre A"),
        ("puck", (-500, -40, 45), "inter-fibre B"),
        ("puck", (200, -150, 25), "inter-fibre C"),
        ("puck", (-900, 5, 5), "fibre compression"),
        ("max-stress", (0, 0, -34), "shear"),
    ],
)
def test_the_mode_of_failure_is_named(criterion, stress, mode):
    assert failure_mode(criterion, CARBON, stress) == mode


def test_first_ply_failure_names_its_place():
    """Positive Mx stretches the top, where the 90° ply is weak."""
    laminate = stack(CARBON, [0, 90], 0.25)
    failure = first_ply_failure("max-stress", laminate, laminate.strains([0, 0, 0, 1, 0, 0]))
    assert (failure.ply, failure.face, failure.mode) == (1, 1, "transverse tension")


@each_criterion
def test_the_fast_check_equals_a_look_at_every_face(criterion):
    rng = np.random.default_rng(1)
    plies = [
        Ply((CARBON, FABRIC)[rng.integers(2)], rng.uniform(0.2, 1), rng.choice([0, 45, 90, 180]))
        for _ in range(14)
    ]
    laminate = Laminate(plies, offset=2)
    strains = rng.normal(size=(3, 1500, 8)) * 1e-3
    stresses = laminate.ply_stresses(strains)
    expected = np.max(
        [utilisation(criterion, p.material, stresses[..., i, :, :]) for i, p in enumerate(plies)],
        axis=(0, -1),
    )
    np.testing.assert_allclose(
        laminate_utilisation(criterion, laminate, strains), expected, rtol=1e-10
    )
    np.testing.assert_allclose(
        first_ply_failure(criterion, laminate, strains).utilisation, expected, rtol=1e-10
    )


@pytest.mark.parametrize("angles", [[30], [30] * 5])
def test_a_homogeneous_plate_has_five_sixths_of_its_shear_stiffness_and_a_parabola(angles):
    laminate = stack(CARBON, angles, 4, offset=3)
    c = np.cos(np.radians(30))
    s = np.sin(np.radians(30))
    turn = np.array([[c, s], [-s, c]])
    assert_close(laminate.stiffness[6:, 6:], 5 / 6 * 4 * turn.T @ np.diag([7170, 3500]) @ turn)
    assert interlaminar_utilisation(laminate, [30, -40]) == pytest.approx(1.5 * 50 / 4 / 90)


def test_interlaminar_shear_vanishes_on_the_faces_of_any_stack_and_sums_to_the_shear_force():
    laminate = Laminate(
        [Ply(CARBON, 0.01, angle) for angle in np.repeat([10, 70, -35], 100)], offset=-1
    )
    first, second = np.moveaxis(
        laminate.interlaminar_stresses(np.array([2.0, -3.0]))[:, [0, -1]], -1, 0
    )
    in_laminate_axes = (first + 1j * second) * np.exp(
        1j * np.radians([[ply.angle] for ply in laminate.plies])
    )
    assert abs(in_laminate_axes[[0, -1], [0, -1]]).max() < 1e-10
    assert_close(in_laminate_axes[1:, 0], in_laminate_axes[:-1, 1])
    assert 0.01 * in_laminate_axes.mean(axis=1).sum() == pytest.approx(2 - 3j, rel=1e-4)


def sandwich(bottom: float = 1.0, top: float = 1.0, core: Material = FOAM) -> Laminate:
    return Laminate([Ply(STEEL, bottom), Ply(core, 40, core=True), Ply(STEEL, top)])


def test_a_sandwich_strip_follows_thin_skin_theory():
    """Allen's sandwich beam.

    Its shear stiffness is Gc d²/c, its core stress Q/d, and w = 5 q L⁴/(384 D) + q L²/(8 S).
    """
    laminate = sandwich()
    shear = 30 * 41**2 / 40
    assert laminate.stiffness[6, 6] == pytest.approx(shear, rel=0.005)
    model = plate(1000, 25, 40, 1, laminate)
    model = (
        model.hold(where(model), "uy rx")
        .hold(where(model, x=(0, 1000)), "uz")
        .hold(where(model, x=0), "ux")
    )
    result = solve_static(model, LoadCase(pressure=0.05))
    expected = 0.05 * (5e12 / (384 * 206000 / 0.91 * 41**2 / 2) + 1e6 / (8 * shear))
    assert result.displacements[:, 2].max() == pytest.approx(expected, rel=0.005)
    assert result.interlaminar_utilisation().max() == pytest.approx(25 / 41 / 1.15, rel=0.005)
    assert core_shear_utilisation(laminate, [15, 20]) == pytest.approx(25 / 41 / 1.15, rel=0.005)
    skin_stress = 0.05 * 1e6 / 8 / 41
    assert result.wrinkling_utilisation().max() == pytest.approx(
        skin_stress / (0.5 * np.cbrt(206000 * 78 * 30)), rel=0.005
    )


def test_skins_wrinkle_under_the_principal_compression_only():
    """Hoff and Mautner's design stress, 0.5 (Ef Ec Gc)^(1/3).

    The soft core takes under 1 % of the load.
    """
    laminate = sandwich()
    critical = 0.5 * np.cbrt(206000 * 78 * 30)
    forces = (
        2
        * critical
        * np.array([(-1, 0, 0), (0, 0, 1), (-1, -1, 0), (-0.3, -0.7, 0.21**0.5), (1, 0.5, 0)])
    )
    found = wrinkling_utilisation(laminate, laminate.strains(np.pad(forces, ((0, 0), (0, 3)))))
    assert found == pytest.approx([1, 1, 1, 1, 0], abs=0.01)


def test_the_compressed_skin_wrinkles_and_the_cores_own_directions_count():
    core = replace(FOAM, shear_modulus_23=30 / 2, modulus_3=78 * 27)
    laminate = sandwich(2, 1, core)
    critical = 0.5 * np.cbrt(206000 * 78 * 27 * 30)
    found = wrinkling_utilisation(
        laminate, laminate.strains(41.5 * critical * np.eye(6)[[3, 3, 4]] * [[-1], [1], [-1]])
    )
    assert found == pytest.approx([1, 0.5, np.cbrt(2)], rel=0.01)


def test_a_single_skin_has_no_sandwich_failure():
    laminate = Laminate.plate(STEEL, 5)
    assert wrinkling_utilisation(laminate, -np.ones((2, 6))).tolist() == [0, 0]
    assert core_shear_utilisation(laminate, np.ones((2, 2))).tolist() == [0, 0]


def test_laminates_are_values():
    assert (
        len({stack(CARBON, [0, 90], 1), stack(CARBON, [0, 90], 1), stack(CARBON, [90, 0], 1)}) == 2
    )
    with pytest.raises(ValueError, match="read-only"):
        stack(CARBON, [0], 1).stiffness[0, 0] = 0
