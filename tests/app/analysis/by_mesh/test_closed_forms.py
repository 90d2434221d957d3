"""The analysis of sandwich, metal, curved and lofted modules, and of hats as shells, against closed
forms.
"""

import numpy as np
import pytest
from boats import find, hat, launch, one_panel, under
from solving import static

import hullproof

PARTING = (
    "longitudinals={at_mm=[900], profile=" + hat(1, 1, "CSM300", "") + "}"
)  # keeps the free edge out of field 1


def test_a_curved_panel_matches_a_clamped_cylinder():
    """Timoshenko and Woinowsky-Krieger, Theory of Plates and Shells, 2nd ed., §114 to 115, with the
    ends held axially.

    The hoop strain far from the ends is δ / R, and the ends take a moment of 2 β² D δ. Shear, which
    the theory leaves out, lowers that moment a little.
    """
    r, t, length, p, e, nu = 1000, 10, 1200, 0.1, 70000, 0.33
    ring = [(0, 0), (r, r), (0, 2 * r)]
    case = one_panel(
        t, length, ring, *under(100), "verify.element_size_mm=20", keys="curve='arc'", role="side"
    )
    findings, beta = static(case), (3 * (1 - nu**2)) ** 0.25 / np.sqrt(r * t)
    mean = 1 - 2 / (beta * length)  # of the deflection, as a share of δ
    delta = p * r**2 / (e * t) * (1 - nu**2) / (1 - nu**2 + nu**2 * mean)
    axial = nu * e * delta * mean / r / (1 - nu**2)
    stress = axial + e * t * beta**2 * delta / (1 - nu**2)
    moved = findings.deflections.moved.utilisation[
        findings.solution.mesh.model.nodes[:, 0] == length / 2
    ]
    assert moved == pytest.approx(delta, rel=0.005)
    found = find(findings.checks(), "shell/plate/1", "von-mises")
    assert found.required == pytest.approx(stress * np.sqrt(1 - nu + nu**2), rel=0.03)
    assert (found.actual, found.at_mm[0] % length) == pytest.approx((112.5, 0))


def test_a_sandwich_strip():
    """Allen, Analysis and Design of Structural Sandwich Panels, chapter 2, for a clamped strip with
    thin faces.

    The free edge raises the results a little.
    """
    t, c, q, length, e, nu, g = 1.40104, 20, 0.03, 600, 6400, 6400 / 5500 - 1, 23.708
    case = one_panel(
        "CSM600 PVC80:20 CSM600",
        length,
        [(0, 0), (2000, 0)],
        *under(30),
        "verify.hats=beams",
        keys=PARTING,
    )
    checks = hullproof.verify(case).checks
    d, moment = c + t, q * length**2 / 12
    inertia = t * d**2 / 2 + t**3 / 6 + 2 * g / e * c**3 / 12
    sag = q * length**4 * (1 - nu**2) / (384 * e * inertia) + q * length**2 * c / (8 * g * d**2)
    stress, shear, wrinkling = (
        find(checks, "shell/plate/1", kind) for kind in ("ply-stress", "core-shear", "wrinkling")
    )
    assert find(checks, "shell/plate/1", "deflection", "largest").required == pytest.approx(
        sag, rel=0.02
    )
    assert stress.required == pytest.approx(moment * (c / 2 + t) / inertia, rel=0.025)
    assert (shear.required, shear.actual) == pytest.approx(
        (q * length / 2 / d, 0.55 * 0.8297), rel=0.03
    )
    assert wrinkling.utilisation == pytest.approx(
        moment / (t * d) / (0.3 * (e * 65.12 * g) ** (1 / 3)), rel=0.025
    )


def test_a_turned_ply_is_turned_in_the_analysis_too():
    """A strip bends fore and aft.

    Across its fibres a ply is 5751.5 / 25306.5 as stiff, and fails at 42 MPa.
    """
    along, across = (
        static(
            one_panel(f"UD600@{angle}*16", 500, [(0, 0), (2000, 0)], *under(10), keys=PARTING)
        ).checks()
        for angle in (0, 90)
    )
    sags = [
        find(checks, "shell/plate/1", "deflection", "largest").required
        for checks in (along, across)
    ]
    t, narrowing = 10.296, 1 - 0.09 * 5751.5 / 25306.5
    shearing = 0.01 * 500**2 / (8 * 5 / 6 * 2382 * t)
    assert sags == pytest.approx(
        [0.01 * 500**4 * narrowing / (32 * e * t**3) + shearing for e in (25306.5, 5751.5)],
        rel=0.04,
    )
    stress = find(across, "shell/plate/1", "ply-stress")
    assert (stress.required, stress.actual) == pytest.approx(
        (0.01 * 500**2 / 2 / t**2, 0.4 * 42), rel=0.02
    )
    assert "across-the-fibre tension" in stress.what


def beam_theory(layers, length, load):
    """For (bottom, top, modulus × breadth) layers clamped at both ends: curvature, neutral axis and
    peak shear flow.
    """
    z = (
        np.arange(min(layer[0] for layer in layers), max(layer[1] for layer in layers), 0.001)
        + 0.0005
    )
    stiffness = sum(0.001 * k * ((z > low) & (z < high)) for low, high, k in layers)
    neutral = stiffness @ z / stiffness.sum()
    rigidity = stiffness @ (z - neutral) ** 2
    return (
        load * length**2 / 12 / rigidity,
        neutral,
        (stiffness * (z - neutral))[z > neutral].sum() * load * length / 2 / rigidity,
    )


def test_a_metal_keel_on_narrow_plating_is_a_clamped_beam():
    keel = "girders.keel={role='keel', at='p0', profile='tee 120x5+50x8'}"
    checks = hullproof.verify(one_panel(8, 3000, [(0, 0), (100, 0)], *under(20), keel)).checks
    curvature, neutral, flow = beam_theory(
        [(-8, 0, 7e4 * 200), (0, 120, 7e4 * 5), (120, 128, 7e4 * 50)], 3000, 4
    )
    flange, web = (find(checks, "keel/girder/1", kind) for kind in ("flange-stress", "web-shear"))
    assert (flange.required, flange.actual) == pytest.approx(
        (7e4 * curvature * (128 - neutral), 0.7 * 125), rel=0.02
    )
    assert (web.required, web.actual) == pytest.approx((flow / 5, 0.4 * 125), rel=0.04)


@pytest.mark.parametrize("shells", [False, True], ids=["beams", "shells"])
@pytest.mark.parametrize("member", ["keel/girder/1", "shell/longitudinal/1"])
def test_a_hollow_hat_with_a_unidirectional_crown_is_a_clamped_beam(member, shells):
    t, cap, plate, profile = 4.2031, 2.574, 8.4062, hat(100, 50, "CSM600*3", "", "UD600*4")
    if member == "keel/girder/1":
        case = one_panel(
            "CSM600*6",
            3000,
            [(0, 0), (100, 0)],
            *under(-10),
            f"girders.keel={{role='keel', at='p0', profile={profile}}}",
        )
    else:
        case = one_panel(
            "CSM600*6",
            3000,
            [(500, 0), (700, 0)],
            *under(-10),
            keys=f"longitudinals={{count=1, profile={profile}}}",
        )
    layers = [
        (-plate, 0, 6400 * 200),
        (0, t, 6400 * 110),
        (0, 100, 6400 * 2 * t),
        (100, 100 + t, 6400 * (50 + 2 * t)),
    ]
    curvature, neutral, flow = beam_theory(
        [*layers, (100 + t, 100 + t + cap, 25306.5 * (50 + 2 * t))], 3000, 2
    )
    checks = static(case, hats_as_shells=shells).checks()
    strain = curvature * (100 + t + cap - neutral)
    ratio = find(checks, member, "cap-stress").utilisation / (25306.5 * strain / (0.4 * 483.2))
    assert ratio == pytest.approx(1, abs=0.015)
    assert find(checks, member, "web-shear").required == pytest.approx(
        flow / (2 * t), rel=0.04 if shells else 0.01
    )


def test_with_hats_as_shells_the_launch_deflects_as_the_solid_model_does():
    """An independent model with solid hats gave 39.8 mm.

    The reaction is the pressures times the projected areas.
    """
    loads = "loads=[{name='study', pressure_kpa={bottom=47.24, side=12.17}}]"
    result = hullproof.verify(
        launch(
            "materials.chanul.shear_modulus_mpa=7010",
            loads,
            "verify.replace_rule_loads=true",
            "verify.hats=shells",
        )
    )
    assert result.max_deflection_mm == pytest.approx(39.8, rel=0.08)
    assert result.load_cases[0].reaction_n == pytest.approx((0, 0, -578.0e3), abs=50)
    assert any("Hats are shells" in line for line in result.assumptions)


def test_shells_decide_a_narrow_verdict_under_a_written_load():
    """Between stiff hats with thin flanges beams understate the toe's moment, which is at most q b²
    / 12.
    """
    keys = f"frames={{at_mm=[200, 600, 1000, 1400], profile={hat(300, 60, 'CSM225')}}}"

    def verified(*settings):
        result = hullproof.verify(
            one_panel(
                "CSM600*5",
                1600,
                [(0, 0), (1000, 0)],
                *under(28),
                *settings,
                "girders.k={role='girder', at='p0', profile=" + hat(600, 60, "CSM225") + "}",
                keys=keys,
            )
        )
        return find(result.checks, "shell/plate/3", "ply-stress").required, " ".join(
            result.assumptions + result.warnings
        )

    (quick, quick_notes), (faithful, notes) = verified("verify.hats=beams"), verified()
    assert quick < faithful < 0.028 * 340**2 / 2 / 7.005**2
    assert "Hats are shells" in notes and "Hats are beams" in quick_notes


def test_hats_are_not_silently_left_as_beams():
    with pytest.raises(
        hullproof.CaseError, match="hats cannot be shells here: the module is lofted"
    ):
        hullproof.verify(launch("points_forward.chine=[1300, 400]", "verify.hats=shells"))


def test_a_loft_that_only_tilts_a_plate_gives_the_results_of_the_longer_flat_one():
    def worst(length, *settings):
        found = {}
        case = one_panel("CSM600*8", length, [(0, 0), (800, 0)], *under(20), *settings)
        for check in static(case).checks():
            found[check.kind, check.clause] = check.utilisation
        return found

    assert worst(480, "points_forward={p0=[0, 360], p1=[800, 360]}") == pytest.approx(
        worst(600), rel=0.015
    )


def test_a_tapered_plate_is_a_strip_however_skew_its_mesh():
    """Far from the free edge the shear force is q (L / 2 - x), with none across.

    The load is the trapezium's.
    """
    case = one_panel(
        "CSM600*8", 500, [(0, 0), (3000, 0)], *under(20), "points_forward={p1=[2550, 0]}"
    )
    values = static(case).values
    x, y, _ = values.mesh.model.nodes[values.mesh.model.quads.nodes].mean(axis=1).T
    forces = values.shear_forces[y < 1500, :, 0]
    assert np.abs(forces[:, 0]) == pytest.approx(0.02 * np.abs(250 - x[y < 1500]), abs=0.1)
    assert np.abs(forces[:, 1]).max() < 0.1
    assert values.solution.loading.forces[0, :, 2].sum() == pytest.approx(0.02 * 500 * 2775)
