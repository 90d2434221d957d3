"""The forces of each kind of equipment, against statics by hand and the sources' own figures."""

from math import cos, hypot, radians, sin, tan

import numpy as np
import pytest
from equipped import (
    BALLAST,
    BOLLARD,
    FORK_LIFT,
    MAST,
    OUTBOARD,
    by_foot,
    in_hull_axes,
    load_of,
    motor_boat,
    resultant,
    yacht,
)
from pytest import approx
from ships import barge
from solving import solved

from hullproof.cases.working_loads import Shift

G = 9.81
ON_THE_BARGE = 1 + 0.11 * 8 / 40**0.5  # GL: av = 0.11 v0 / √L
ENGINE = {
    "kind": "engine",
    "panel": "bottom",
    "x_mm": [500, 1500],
    "y_mm": [-400, 400],
    "mass_kg": 600,
    "centre_height_mm": 500,
    "shaft_height_mm": 300,
    "power_kw": 200,
    "shaft_rpm": 1000,
}
RUDDER = {
    "kind": "rudder",
    "panel": "bottom",
    "upper_panel": "deck",
    "x_mm": 500,
    "y_mm": 800,
    "mass_kg": 20,
    "span_mm": 600,
    "root_chord_mm": 400,
    "tip_chord_mm": 300,
}


def test_a_keel_that_is_knocked_down_levers_its_two_rows_of_bolts():
    """2000 kg at 900 mm, on three bolts a side that are 200 mm apart."""
    feet = by_foot(yacht(keel=BALLAST), "keel: knock-down to port")
    weight = 2000 * G
    assert len(feet) == 6
    for (_, y, _), force in feet.items():
        assert force == approx([0, weight / 6, np.sign(y) * weight * 900 / 200 / 3], abs=1e-6)


def test_a_keel_pounds_and_runs_aground_with_the_weight_of_the_rest_of_the_boat():
    """Grounding at 1400 mm is held by the end pairs, 1000 mm apart. It lifts the aft pair."""
    case = yacht(keel=BALLAST)
    rest = (6500 - 2000) * G
    assert by_foot(case, "keel: pounding")[500, 100, 0] == approx([0, 0, rest / 6], abs=1e-6)
    aground = by_foot(case, "keel: grounding")
    lift = 1.2 * rest * 1400 / 1000 / 2
    assert aground[500, 100, 0] == approx([-0.2 * rest, 0, lift], abs=1e-6)
    assert aground[1500, -100, 0] == approx([-0.2 * rest, 0, -lift], abs=1e-6)


def test_the_windward_shrouds_hold_the_righting_moment():
    """Skene: T = 1.5 x 30 kN.m / 1.5 m = 30 kN, and 1.85 T on the step."""
    feet = by_foot(yacht(mast=MAST), "equipment heeled 30 degrees to port")
    inboard = 30e3 * tan(radians(10))
    assert feet.pop((1500, -1500, 1000)) == approx([0, inboard, 30e3])
    weight = 150 * G * np.array([0, 0.5, -cos(radians(30))])
    assert sum(feet.values()) == approx(weight - (0, inboard, 55.5e3), abs=1e-6)


def test_an_engine_puts_its_weight_its_thrust_and_its_torque_on_its_beds():
    """30 kN of thrust at 300 mm on feet 1000 apart, and 9549 P / n = 1910 N.m on beds 800 apart."""
    feet = by_foot(motor_boat("verify.acceleration_g=3", main=ENGINE), "equipment at sea")
    for (x, y, _), force in feet.items():
        pitch = np.sign(1000 - x) * 30e3 * 300 / 1000 / 2
        roll = np.sign(y) * 1910e3 / 800 / 2
        assert force == approx([7500, 0, -4 * 600 * G / 4 + pitch + roll], abs=0.2)


def test_equipment_on_a_motor_boat_takes_the_dynamic_load_factor_beside_gravity():
    """nCG is that of ISO 12215-5, equation (1), as it is under 3."""
    case = motor_boat(generator=ENGINE | {"power_kw": 0})
    n1 = 0.32 * (10.74 / 28 + 0.084) * 35 * (25 * 2.8) ** 2 / 8864
    total, _ = resultant(case, load_of(case, "equipment at sea").forces)
    assert total == approx([0, 0, -(1 + n1) * 600 * G], abs=1e-6)


def test_twin_engines_push_together():
    inner = "longitudinals={at_mm=[400, 1000], profile={shape='hat', height_mm=150, width_mm=80, "
    bottom = ("bottom", "keel chine", "CSM450*12", inner + "core='foam', plies='BX600*6'}}")
    case = motor_boat(
        panels={"bottom": bottom},
        port=ENGINE | {"y_mm": [400, 1000]},
        starboard=ENGINE | {"y_mm": [-400, -1000]},
    )
    assert resultant(case, load_of(case, "equipment going astern").forces)[0][0] == approx(-60e3)


def test_an_outboard_hangs_abaft_the_module_and_pushes_below_it():
    case = motor_boat("verify.acceleration_g=3", outboard=OUTBOARD)
    total, moment = resultant(case, load_of(case, "equipment at sea").forces)
    weight = 4 * 250 * G
    assert total == approx([22500, 0, -weight], abs=1e-6)
    assert moment == approx([0, -weight * 350 - 22500 * 200, 0], abs=1e-3)
    total, _ = resultant(case, load_of(case, "equipment steering to port").forces)
    assert total[1] == approx(-22500 * sin(radians(35)))


def test_a_spade_rudders_bearings_take_the_registers_forces():
    """Worked by hand from KR's Guidance for Recreational Crafts, Ch 6, 404 to 406.

    F2 = 7076 N and M = 2376 N.m. With bearings 300 mm apart, they take 7918 and 14,995 N.
    """
    sole = {
        "sole": ("sole", "ledge middle", "CSM450*12"),
        "side": ("side", "chine ledge sheer", "CSM450*12"),
    }
    points = {"ledge": (1500, 300), "middle": (0, 300)}
    case = motor_boat(panels=sole, points=points, rudder=RUDDER | {"upper_panel": "sole"})
    feet = by_foot(case, "equipment steering to starboard")
    assert feet[500, 800, 0][1] == approx(14995, rel=1e-3)
    assert feet[500, 800, 300][1] == approx(-7918, rel=1e-3)

    alone = motor_boat(rudder=RUDDER | {"upper_panel": None, "mass_kg": 1e-3})
    forces = load_of(alone, "equipment steering to starboard").forces
    total, moment = resultant(alone, forces, about=(500, 800, 0))
    assert (total[1], moment[0]) == approx((7076, 2376e3), rel=1e-3)


def test_a_light_yachts_rudder_takes_the_force_of_a_seaway():
    """The same source: LWL 9 m, 3000 kg and 0.5 m² in category A give kLD 6.292 and F1 5736 N."""
    light = (
        "vessel.length_waterline_m=9",
        "vessel.loaded_mass_kg=3000",
        "vessel.righting_lever_m=1",
    )
    blade = {"span_mm": 1000, "root_chord_mm": 600, "tip_chord_mm": 400}
    case = yacht(*light, rudder=RUDDER | blade)
    total, _ = resultant(case, load_of(case, "equipment steering to starboard").forces)
    assert total[1] == approx(5736, rel=1e-3)


@pytest.mark.parametrize(("use", "kn"), [("anchoring", 43.49), ("mooring", 35.50), ("aft", 30.31)])
def test_a_strong_point_takes_the_registers_load(use, kn):
    """The same source, 503, for LH 12 m and LWL 10.74 m in category B."""
    cleat = BOLLARD | {"x_mm": 500, "pull_kn": None, "strong_point": use, "direction_deg": 0}
    case = motor_boat(cleat=cleat)
    total, _ = resultant(case, load_of(case, "cleat: pull towards 0 degrees").forces)
    assert total[0] == approx(1e3 * kn, rel=1e-3)


@pytest.mark.parametrize(
    "feet",
    [
        {"y_mm": 1000},
        {"y_mm": -1000},
        {"y_mm": 0},
        {"y_mm": 50},
        {"x_mm": [2500, 3500], "y_mm": -1000},
        {"x_mm": [2500, 3500], "y_mm": [-300, 700], "centre_x_mm": 3300},
    ],
    ids=str,
)
def test_the_mesh_gets_the_whole_pull_and_its_moment(feet):
    """The forces on the nodes of both sides sum to the pull at the fairlead, and the weight."""
    table = BOLLARD | feet | {"elevation_deg": 20}
    case = barge(equipment={"post": table}, verify={"modules": 1, "element_size_mm": 200})
    load = load_of(case, "post: pull towards 120 degrees, rising at 20")
    solution = solved(case, load.case_on(case.layout, Shift(), None))
    middle = np.array([np.mean(table["x_mm"]), np.mean(table["y_mm"]), 3000])
    total = np.zeros(3)
    moment = np.zeros(3)
    for side, on_nodes in zip(
        (1, -1), solution.states.combined(solution.loading.forces), strict=True
    ):
        forces = on_nodes[:, :3] * (1, side, 1)
        total += forces.sum(axis=0)
        moment += np.cross(solution.mesh.model.nodes * (1, side, 1) - middle, forces).sum(axis=0)

    level = cos(radians(20))
    pull = 100e3 * np.array([-0.5 * level, sin(radians(120)) * level, sin(radians(20))])
    weight = np.array([0, 0, -200 * G * ON_THE_BARGE])
    ahead = table.get("centre_x_mm", middle[0]) - middle[0]
    assert total == approx(pull + weight)
    assert moment == approx(np.cross((0, 0, 500), pull) + np.cross((ahead, 0, 0), weight), abs=10)


def test_a_single_foot_resists_a_twist():
    """Heeled, a weight that overhangs its one foot by 600 mm twists it about its normal."""
    case = barge(equipment={"davit": BOLLARD | {"centre_x_mm": 3600}}, verify={"modules": 1})
    load = load_of(case, "equipment heeled 30 degrees to port").case_on(case.layout, Shift(), None)
    twist = sum((np.mean(each.x) - 3000) * each.force[1] for each in load.tractions)
    assert twist == approx(200 * G * 0.5 * 600)


def test_the_directions_that_are_tried_enclose_every_one_of_the_range():
    """In any direction of the range, some load case pulls at least as hard as the line does."""
    case = barge(equipment={"post": BOLLARD | {"direction_deg": [100, 260]}})
    pulls = [resultant(case, load.forces)[0] for load in case.outfit.loads if "pull" in load.name]
    angles = np.radians(np.arange(100, 261))
    along = np.array(pulls)[:, :2] @ np.array([np.cos(angles), np.sin(angles)])
    assert along.max(axis=0).min() >= 100e3 * (1 - 1e-9) and along.max() < 103.6e3


def test_a_crane_overturns_its_foot_with_its_load_and_its_jib():
    crane = {key: value for key, value in BOLLARD.items() if not key.startswith("pull")}
    crane |= {"kind": "crane", "mass_kg": 900, "jib_mass_kg": 300, "direction_deg": 90}
    crane |= {"load_kg": 1000, "reach_mm": 4000, "head_height_mm": 3000}
    case = barge(equipment={"crane": crane})
    forces = load_of(case, "crane: lift towards 90 degrees").forces
    total, moment = resultant(case, forces, about=(3000, 1000, 3000))
    hook = 1.3 * 1000 * G
    lead = hook * tan(radians(5))
    assert total == approx([0, lead, -hook - 900 * G * ON_THE_BARGE], abs=1e-6)
    assert -moment[0] == approx(hook * 4000 + lead * 3000 + 300 * G * ON_THE_BARGE * 2000)


def test_a_vehicle_keeps_its_track_and_its_weight_astride_the_centreline():
    case = barge(equipment={"truck": FORK_LIFT})
    load = load_of(case, "truck facing forward")
    wheels = [
        each
        for force in load.moved(case.layout, Shift(2500, -200))
        for each in in_hull_axes(case, force)
    ]
    places = sorted(tuple(place[:2]) for place, _, _ in wheels)
    assert np.array(places) == approx(np.array([(700, 200), (2500, -350), (2500, 750)]))
    assert sum(force[2] for _, force, _ in wheels) == approx(-9000 * G * ON_THE_BARGE)

    # At the deck's edge it stops, and an axle past the bulkhead is on the next module.
    total, moment = resultant(case, load.moved(case.layout, Shift(1000, -9000)))
    assert total[2] == approx(-8000 * G * ON_THE_BARGE)
    assert moment[0] / total[2] == approx(4000 - 150 - 550)


def test_slings_bear_on_the_corners_of_a_box_and_squeeze_its_deck():
    """Four legs share twice the weight. Each turns 90° round the chine, and 15° at the sheer."""
    feet = by_foot(yacht(hoist={"kind": "slings", "x_mm": 1000}), "hoist: lifted")
    pull = 2 * 6500 * G / 4 / cos(radians(15))
    chine = sum(force for (_, y, z), force in feet.items() if y > 0 and z < 200)
    sheer = sum(force for (_, y, z), force in feet.items() if y > 0 and z > 1300)
    assert chine == approx([0, -pull, pull], abs=1e-6)
    assert hypot(*sheer) == approx(2 * pull * sin(radians(7.5)))
    assert sum(feet.values()) == approx([0, 0, 6500 * G], abs=1e-6)


def test_slings_round_a_v_bottom_bear_on_its_keel():
    """The bottom rises at 3 in 4, so each leg lifts the keel with 0.6 of its pull."""
    points = {"chine": (1200, 900), "sheer": (1500, 1900), "crown": (0, 1900)}
    case = yacht(points=points, hoist={"kind": "slings", "x_mm": 1000, "lean_deg": 0})
    feet = by_foot(case, "hoist: lifted")
    keel = sum(force for (_, _, z), force in feet.items() if z < 100)
    assert keel == approx([0, 0, 2 * 0.6 * 2 * 6500 * G / 4], abs=1e-6)


def test_blocks_share_a_ships_displacement():
    blocks = {"kind": "blocks", "panel": "bottom", "x_mm": [1500, 4500], "y_mm": 2000, "count": 40}
    feet = by_foot(barge(equipment={"dock": blocks}), "docked on blocks")
    displacement = 1025 * 40 * 8 * 2.2 * 0.9
    assert feet[1500, 2000, 0] == approx([0, 0, 1.5 * displacement * G / 40])
