"""Forces in any direction and at a height, forces that roam, and loads that join the sea's."""

import numpy as np
import pytest
from boats import ROUGH, aluminium, hat, launch, one_panel, only
from ships import barge
from solving import basis_for, solved, worst

import hullproof
from hullproof.cases.working_loads import Shift


def force(**keys):
    return "forces={" + ", ".join(f"{key}={value!r}" for key, value in keys.items()) + "}"


def resultant(case, about, **plan):
    """Return the force on the side y > 0 of the first load case, and its moment about a point."""
    solution = solved(case, **plan)
    on_nodes = solution.states.combined(solution.loading.forces)[0]
    moments = np.cross(solution.mesh.model.nodes - about, on_nodes[:, :3]) + on_nodes[:, 3:]
    return on_nodes[:, :3].sum(axis=0), moments.sum(axis=0)


@pytest.mark.parametrize("height", [0, 600, -250])
def test_a_vector_has_no_moment_about_the_point_at_which_it_acts(height):
    """The panel rises at 3 in 4, so its outward normal is (0, 0.6, -0.8)."""
    load = force(
        panel="shell", x_mm=700, girth_mm=500, vector_kn=[3, -4, 5], height_mm=height
    ).replace("}", ", footprint_mm=160}")
    case = one_panel(6, 1500, [(0, 0), (800, 600)], *only(load))
    point = np.array([700, 400, 300]) + height * np.array([0, 0.6, -0.8])
    total, moment = resultant(case, point)
    assert total == pytest.approx([3000, -4000, 5000])
    assert moment == pytest.approx([0, 0, 0], abs=1.0)


@pytest.mark.parametrize(
    "shape",
    ["panels.side.bulges=[0.2]", "points_forward.sheer=[1400, 1500]"],
    ids=["curve", "loft"],
)
def test_a_vector_is_whole_on_a_curve_and_on_a_loft(shape):
    load = force(panel="side", x_mm=700, girth_mm=500, vector_kn=[3, -4, 5], height_mm=300)
    result = hullproof.verify(launch(*ROUGH, shape, *only(load, "one_side=true")))
    (case,) = result.load_cases
    assert case.applied_n == pytest.approx([3000, -4000, 5000], rel=0.01)
    assert case.reaction_n == pytest.approx(-np.array(case.applied_n))


def test_the_other_side_gets_the_mirror_image():
    load = force(panel="side", x_mm=700, girth_mm=500, vector_kn=[3, -4, 5])
    (case,) = hullproof.verify(launch(*ROUGH, *only(load))).load_cases
    assert case.applied_n == pytest.approx([6000, 0, 10000])


def test_a_vector_square_to_the_plating_is_the_same_as_a_force():
    def utilisations(**keys):
        load = {"name": "foot", "forces": {"panel": "deck", "x_mm": 2200, "girth_mm": 900} | keys}
        checks = hullproof.verify(barge(loads=[load], verify={"replace_rule_loads": True})).checks
        return {(check.member, check.criterion_id): check.utilisation for check in checks}

    assert utilisations(vector_kn=[0, 0, -40], height_mm=900) == pytest.approx(
        utilisations(force_kn=40)
    )


def test_a_pull_at_a_height_bends_a_clamped_beam_as_a_couple_does():
    """A couple M at mid-span is held by 3 M / (2 L) at each end. Here it is 2 x 4 kN x 1 m."""
    case = aluminium(
        3000,
        {"keel": (0, 0), "edge": (100, 0)},
        {"bottom": ("bottom", "keel edge", 10)},
        "girders.keel={role='keel', at='keel', profile='flat 120x10'}",
        *only(force(panel="bottom", x_mm=1500, girth_mm=50, vector_kn=[4, 0, 0], height_mm=1000)),
    )
    solution = solved(case)
    system = solution.system("clamped")
    held = system.reactions(solution.parts, solution.loading.forces)[0]
    aft = solution.mesh.model.nodes[:, 0] == 0
    lever = 1000 + 24  # to the neutral axis of 200 x 10 of plating, and the bar
    assert 2 * abs(held[aft, 2].sum()) == pytest.approx(1.5 * 8000 * lever / 3000, rel=0.03)


def pontoon(force_kn, x_mm=3000, **keys):
    """A long steel pontoon with frames 2 m apart, and a wheel on a longitudinal of its deck."""
    heavy = {"count": 2, "profile": "tee 500x10+200x15"}
    wheel = {"panel": "deck", "x_mm": x_mm, "girth_mm": 1500, "footprint_mm": 500}
    panels = {
        "bottom": (12, 5, "bulb 220x10", heavy),
        "side": (10, 4, "bulb 160x8", {"count": 2, "profile": "tee 400x10+150x12"}),
        "deck": (20, 5, "bulb 180x9", heavy),
    }
    return barge(
        vessel={"length_rule_m": 55, "beam_m": 6, "depth_m": 2.6, "draught_m": 1.8},
        points={"bilge": [3000, 0], "edge": [3000, 2600], "crown": [0, 2600]},
        panels={
            name: {"plating": t, "longitudinals": {"count": n, "profile": each}, "frames": frames}
            for name, (t, n, each, frames) in panels.items()
        },
        girders={
            "keel": {"role": "longitudinal", "at": "keel", "profile": "bulb 220x10"},
            "crown": {"role": "longitudinal", "at": "crown", "profile": "bulb 180x9"},
        },
        loads=[{"name": "wheel", "forces": wheel | {"force_kn": force_kn}} | keys],
    )


def under_the_wheel(result):
    return max(check.utilisation for check in result.checks if "wheel" in (check.load_case or ""))


def test_a_wheel_that_passes_alone_fails_with_the_hulls_bending():
    """The still-water moment alone, 0.0052 L³ B (Cb + 0.7) = 8305 kN.m, is enough to fail it."""
    alone = hullproof.verify(pontoon(115), refine=True)
    assert under_the_wheel(alone) < 1
    assert "Acting alone, with none of the rule's sea or hull moment: 'wheel'" in " ".join(
        alone.assumptions
    )
    in_still_water = under_the_wheel(hullproof.verify(pontoon(115, moment_knm=8305), refine=True))
    joined = hullproof.verify(pontoon(115, with_sea=True))
    assert 1 < in_still_water < under_the_wheel(joined)
    assert "Acting alone" not in " ".join(joined.assumptions)


def test_a_wheel_that_passes_over_a_frame_fails_where_it_may_also_stand():
    assert under_the_wheel(hullproof.verify(pontoon(150, x_mm=2000))) < 1
    at_mid_span = under_the_wheel(hullproof.verify(pontoon(150)))
    roaming = hullproof.verify(pontoon(150, x_mm=2000, anywhere=True))
    assert 1 < at_mid_span <= under_the_wheel(roaming)
    assert roaming.governing.load_case.startswith("wheel at x ")


def test_a_load_on_one_side_joins_a_sea_that_is_on_both():
    keys = ("pressure_kpa={side=5}", force(panel="bottom", x_mm=700, girth_mm=500, force_kn=3))
    written = f"loads=[{{name='own', one_side=true, with_sea=%s, {', '.join(keys)}}}]"
    forces = {}
    for with_sea in ("true", "false"):
        result = hullproof.verify(launch(*ROUGH, written % with_sea))
        forces |= {each.name: np.array(each.applied_n) for each in result.load_cases}
    assert forces["own"][1] < -1000
    assert forces["own, with base pressure"] == pytest.approx(
        forces["own"] + forces["base pressure"]
    )
    assert "own, with still water" in forces


def roaming_on_a_hat(connections=""):
    profile = hat(120, 60, "CSM450", core="")
    load = force(panel="bottom", x_mm=300, girth_mm=400, force_kn=5)
    return launch(
        *ROUGH,
        f"panels.bottom.frames={{count=1, profile={profile}{connections}}}",
        *only(load, "anywhere=true"),
    )


def test_no_seat_serves_a_force_that_may_stand_anywhere_along_a_web():
    seated = roaming_on_a_hat(", connections={seats_mm=8}")
    assert "connections" not in hullproof.check(seated).mass_kg
    bearing = worst(hullproof.verify(seated), "bottom/frame/1", "bearing", "a force")
    assert bearing.required == 5 and not bearing.passed


def test_by_mesh_no_place_put_by_hand_is_worse_than_those_that_are_found():
    def utilisation(x, girth, *keys):
        load = force(panel="bottom", x_mm=x, girth_mm=girth, force_kn=4, footprint_mm=200)
        return hullproof.verify(launch(*ROUGH, *only(load, *keys))).governing.utilisation

    found = utilisation(200, 200, "anywhere=true")
    places = np.random.default_rng(3).uniform(100, 1400, (6, 2)).round().tolist()
    by_hand = [utilisation(*place) for place in places]
    assert 0.7 * found < max(by_hand) < 1.02 * found


def test_the_forces_of_a_roaming_load_keep_their_distance_and_their_whole_footprints():
    wheels = [{"panel": "deck", "x_mm": 500, "girth_mm": y, "force_kn": 9} for y in (500, 1700)]
    loads = basis_for(barge(loads=[{"name": "axle", "forces": wheels, "anywhere": True}])).loads
    placed = [load.patches for load in loads if load.roams]
    assert len(placed) > 4
    for inner, outer in placed:
        assert np.subtract(outer.girth, inner.girth) == pytest.approx([1200, 1200])
        assert (inner.x, inner.pressure, outer.pressure) == (outer.x, 0.9, 0.9)


def test_a_wheel_that_roams_over_the_centreline_presses_both_sides_no_harder():
    wheel = {"panel": "deck", "x_mm": 500, "girth_mm": 500, "force_kn": 9}
    case = barge(loads=[{"name": "wheel", "forces": wheel, "anywhere": True, "one_side": True}])
    (load,) = basis_for(case).roaming
    patches = load.case_on(case.layout, Shift(0, 3480), None).patches
    assert [(patch.side, *patch.girth, patch.pressure) for patch in patches] == [
        pytest.approx((1, 3930, 4000, 0.9)),
        pytest.approx((-1, 3970, 4000, 0.9)),
    ]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ([force(panel="side", x_mm=1, girth_mm=1)], "either force_kn or vector_kn"),
        ([force(panel="side", x_mm=1, girth_mm=1, force_kn=1, vector_kn=[1, 0, 0])], "either"),
        ([force(panel="side", x_mm=1, girth_mm=1, vector_kn=[1, 0])], "vector_kn"),
        ([force(panel="side", x_mm=1, girth_mm=2000, force_kn=1)], "'test' is not on 'side'"),
        (["pressure_kpa={side=1}", "anywhere=true"], "only forces can stand anywhere"),
    ],
)
def test_refusals(keys, words):
    with pytest.raises(hullproof.CaseError, match=words):
        launch(*only(*keys))


def test_the_frame_model_refuses_what_it_would_leave_out():
    with pytest.raises(hullproof.CaseError, match="cannot take the load 'wheel at"):
        hullproof.verify(pontoon(100, anywhere=True), model="frame")
