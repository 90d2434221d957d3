"""The verdict by mesh on single skins, against closed forms, and what it says of itself."""

import numpy as np
import pytest
from boats import SHORT, SLOOP, find, hat, launch, parted_bottom
from solving import basis_for, solved

import hullproof
from hullproof.app.analysis import self_checks
from hullproof.app.analysis.by_mesh.envelope import Envelope
from hullproof.fem.buckling import solve_buckling, solve_unsymmetric_buckling

E, POISSON = 6400.0, 6400 / (2 * 2750) - 1  # chopped strand mat, which is isotropic


def flat_plate(length, half_width, plies, pressure_kpa, *settings, members=""):
    """A flat bottom between two bulkheads, free along its sides."""
    return launch(
        f"panels={{bottom={{role='bottom', points=['keel', 'chine'], "
        f"plating='CSM600*{plies}'{members}}}}}",
        "girders={}",
        f"points.chine=[{half_width}, 0]",
        f"module.length_mm={length}",
        f"loads=[{{name='test', pressure_kpa={{bottom={pressure_kpa}}}}}]",
        "verify.replace_rule_loads=true",
        *settings,
    )


def test_a_wide_clamped_plate_has_the_stresses_of_a_strip():
    """Cylindrical bending: σ = q L² / (2 t²) at the bulkhead, w = q L⁴ / (384 D), τ = 1.5 (q L / 2)
    / t.

    The free edges raise all of these a little, so the gauges are read well away from them.
    """
    t, q, length = 8 * 1.40104, 0.02, 500.0
    edge = (
        ", longitudinals={at_mm=[1000], profile=" + hat(1, 1, "CSM300", "") + "}"
    )  # parts the plate into two fields
    result = hullproof.verify(
        flat_plate(length, 2000, 8, 20, "verify.min_frequency_hz=1", members=edge), refine=True
    )
    stress, shear = (
        find(result.checks, "bottom/plate/1", kind) for kind in ("ply-stress", "interlaminar-shear")
    )
    on_the_mesh = stress.required / (1 + stress.mesh_error)
    assert on_the_mesh == pytest.approx(q * length**2 / (2 * t**2), rel=0.01)
    assert stress.required > q * length**2 / (2 * t**2)
    assert (stress.actual, stress.at_mm[0] % length) == pytest.approx((0.4 * 85, 0))
    assert stress.what == "fore-and-aft tension on the outer face of ply 1 (CSM600)"
    assert shear.required == pytest.approx(1.5 * q * length / 2 / t, rel=0.03)
    rigidity = E * t**3 / (12 * (1 - POISSON**2))
    bending, shearing = q * length**4 / (384 * rigidity), q * length**2 / (8 * 5 / 6 * 2750 * t)
    assert find(result.checks, "bottom/plate/1", "deflection", "largest").required == pytest.approx(
        bending + shearing, rel=0.015
    )
    # A clamped strip: f = 22.373 / (2 π L²) √(D / m), with 1428 kg/m³.
    assert result.dry_frequency_hz == pytest.approx(
        22.373 / (2 * np.pi * length**2) * np.sqrt(rigidity / (1.4275e-9 * t)), rel=0.02
    )
    assert result.buckling_factor is None


def test_either_end_is_the_worse_of_clamped_and_pinned():
    """A pinned strip deflects 5 q L⁴ / (384 D); the clamped one has the greater moment."""
    results = {
        ends: hullproof.verify(flat_plate(500, 1500, 8, 5, f"module.ends={ends}"))
        for ends in ("clamped", "pinned", "either")
    }
    assert results["pinned"].max_deflection_mm / results[
        "clamped"
    ].max_deflection_mm == pytest.approx(5, rel=0.06)
    assert results["either"].max_deflection_mm == pytest.approx(results["pinned"].max_deflection_mm)
    stresses = {
        ends: find(result.checks, "bottom/plate/1", "ply-stress").required
        for ends, result in results.items()
    }
    assert stresses["either"] == pytest.approx(max(stresses["clamped"], stresses["pinned"]))
    assert [load.name for load in results["either"].load_cases] == [
        "test, ends clamped",
        "test, ends pinned",
    ]


def test_a_keel_on_narrow_plating_is_a_clamped_beam():
    """Beam theory for the hat and all its plating, in slices of 0.001 mm: M = w L² / 12 and V = w L
    / 2.
    """
    h, b, t, flange, plate, breadth, length, load = (
        100,
        50,
        3 * 1.40104,
        55,
        6 * 1.40104,
        200,
        3000,
        0.02 * 200,
    )
    z = np.arange(-plate + 0.0005, h + t, 0.001)
    stiffness = np.select(
        [z < 0, z < h],
        [E * breadth, 17240 * b + E * 2 * t + E * 2 * flange * (z < t)],
        E * (b + 2 * t),
    )
    neutral = stiffness @ z / stiffness.sum()
    rigidity = 0.001 * stiffness @ (z - neutral) ** 2
    curvature, moments = (
        load * length**2 / 12 / rigidity,
        0.001 * stiffness * (z - neutral) * load * length / 2 / rigidity,
    )

    keel = f"girders={{keel={{role='keel', at='keel', profile={hat(h, b, 'CSM600*3')}}}}}"
    checks = hullproof.verify(flat_plate(length, breadth / 2, 6, -20, keel)).checks
    core, crown, shear = (
        find(checks, "keel/girder/1", kind)
        for kind in ("core-stress", "crown-stress", "core-shear")
    )
    assert core.required == pytest.approx(17240 * curvature * (h - neutral), rel=0.03)
    assert crown.utilisation == pytest.approx(
        E * curvature * (h + t - neutral) / (0.4 * 85), rel=0.03
    )  # in tension
    assert shear.required == pytest.approx(
        moments[z > neutral].sum() * 1080 / (2 * t * 2750 + b * 1080), rel=0.06
    )
    assert core.at_mm[0] % length == 0 and core.raw_peak >= core.required


def test_the_as_built_launch_under_the_studys_pressures():
    """Reaction: the pressures times the projected areas.

    Deflection: independent models gave 39.8 mm with solid hats and 47.5 mm with beams.
    """
    result = hullproof.verify(
        launch(
            "materials.chanul.shear_modulus_mpa=7010",
            "loads=[{name='study', pressure_kpa={bottom=47.24, side=12.17}}]",
            "verify.replace_rule_loads=true",
        )
    )
    (load,) = result.load_cases
    assert load.applied_n == pytest.approx((0, 0, 578.0e3), abs=50)
    assert load.reaction_n == pytest.approx((0, 0, -578.0e3), abs=50)
    assert 39 < load.max_deflection_mm < 49
    assert result.verdict == "fails (clamped ends; user loads only)"


@pytest.mark.parametrize("girders", [(), ("girders={}",)], ids=["keel", "no keel"])
def test_parting_a_panel_changes_no_result(girders):
    """The module is long enough for the base pressure to be at its floor, whatever a panel's width.

    Elements of 51 mm give both the same mesh.
    """

    def worst(parts):
        case = launch(
            *parted_bottom(parts, 3),
            "verify.max_deflection_share=0.01",
            "verify.element_size_mm=51",
            *girders,
        )
        found = {}
        for check in hullproof.verify(case).checks:
            key = (check.member.split("/")[1], check.kind, check.clause)
            found[key] = max(found.get(key, 0), check.utilisation)
        return found

    assert worst(3) == pytest.approx(worst(1), rel=0.01)


def test_coarse_elements_and_a_section_that_does_not_fit_are_named_beside_the_verdict():
    assert (
        "element_size_mm 500 is looser"
        in hullproof.verify(launch(*SHORT, "verify.element_size_mm=500")).verdict
    )
    assert hullproof.check(launch()).warnings == ()
    small = launch(*SHORT, "points.chine=[292, 67]", "points.sheer=[345, 260]")
    for result in (hullproof.check(small), hullproof.verify(small)):
        assert (
            "0.69 m wide, but beam_m is 3.45" in result.warnings[0]
            and "below the draught" in result.warnings[1]
        )


def test_written_loads_add_to_the_rules_and_looser_limits_are_flagged():
    plain = hullproof.verify(launch(*SHORT))
    result = hullproof.verify(
        launch(
            *SHORT,
            "loads=[{name='mine', pressure_kpa={side=-3}}]",
            "verify.strength_factor=0.8",
            "verify.buckling_factor=1.1",
        )
    )
    names = [load.name for load in result.load_cases]
    assert names[-1] == "mine"
    assert set(names) >= {load.name for load in basis_for(plain.case).loads if not load.rival}
    assert plain.flags == ("clamped ends",) and "one mesh only" in plain.assumptions[0]
    assert (
        "strength_factor 0.8 is looser than the rule set's 0.4" in result.verdict
        and "buckling_factor 1.1" in result.verdict
    )
    before, after = (
        find(r.checks, "keel/girder/1", "core-stress").utilisation for r in (plain, result)
    )
    assert after == pytest.approx(before / 2)
    stricter = hullproof.verify(launch(*SHORT, "verify.strength_factor=0.3", "module.ends=either"))
    assert stricter.flags == ()


def test_every_part_is_checked_and_names_its_place():
    result = hullproof.verify(
        launch(*SHORT, "verify.criterion=tsai-wu", "verify.min_frequency_hz=500")
    )
    kinds = {}
    for check in result.checks:
        kinds.setdefault(check.member, set()).add(check.kind)
        assert len(check.at_mm) == 3 and check.load_case and check.clause
    layout = result.case.layout
    assert all(
        kinds[field.id] >= {"ply-stress", "interlaminar-shear", "deflection"}
        for field in layout.fields
    )
    of_a_hat = {
        "crown-stress",
        "web-shear",
        "bond-shear",
        "core-stress",
        "core-shear",
        "ply-stress",
        "deflection",
    }
    assert all(kinds[member.id] >= of_a_hat for member in layout.stiffeners)
    (frequency,) = [check for check in result.checks if check.kind == "frequency"]
    assert (
        frequency.utilisation == pytest.approx(500 / result.dry_frequency_hz)
        and "dry" in frequency.what
    )
    assert max(c.utilisation for c in result.checks if c.kind == "buckling") == pytest.approx(
        1.5 / result.buckling_factor
    )


def test_buckling_is_the_lowest_of_all_load_cases_and_both_symmetries():
    """The reference solves every load case, with each symmetry, on the same mesh and with no
    screening.
    """
    case = hullproof.load_case(
        SLOOP, ["module.length_mm=1200", "module.ends=clamped", "verify.element_size_mm=100"]
    )
    solution = solved(case)
    systems = [solution.system("clamped", plane) for plane in ("symmetry", "antisymmetry")]
    factors = {}
    for state, load in enumerate(solution.basis.loads):
        if load.one_side:
            parts = solution.parts[[state, solution.states.opposite[state]]]
            found = [solve_unsymmetric_buckling(*systems, *parts, tolerance=1e-3).factor]
        else:
            moved = solution.displacements[state]
            found = [solve_buckling(each, moved, tolerance=1e-3).factors[0] for each in systems]
        factors[load.name] = min(found)
    result = hullproof.verify(case)
    assert result.buckling_factor == pytest.approx(min(factors.values()), rel=0.005)
    assert (
        max(factors.values()) > 1.2 * result.buckling_factor
    )  # so the choice of load case matters


def test_the_analysis_gives_no_verdict_if_it_fails_its_own_checks(monkeypatch):
    monkeypatch.setattr(self_checks, "member_mass", lambda layout, group: 1.0)
    with pytest.raises(hullproof.AnalysisError, match="mass"):
        hullproof.verify(launch(*SHORT))


def test_a_result_that_is_not_a_number_fails():
    assert Envelope.of(np.array([[0.2, np.nan, 0.5]])).utilisation[0] > 1
    check = hullproof.Check(
        member="", kind="", what="", required=float("nan"), actual=1.0, unit="", clause=""
    )
    assert not check.passed
