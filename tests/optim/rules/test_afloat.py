"""The basis of a compartment in its hull."""

import numpy as np
import pytest
from floating_boxes import SMALL_PONTOON, STEEL_PONTOON, load_cases, pressed
from hulls import hull_case

import hullproof
from hullproof.optim.rules import basis_of, rules_for
from hullproof.optim.rules.landing import landing_moments

CARGO = 'strength.weights.sand={mass_t=50, from_m=1, to_m=11, on="deck"}'


def test_the_landing_moments_are_those_worked_by_hand_from_the_korean_register():
    """High Speed and Light Craft, 2/401.2: 42 t on 20 by 4.8 by 1 m, at 31.37 m/s².

    On a crest the slammed area is 48.20 m², and the moment 2153 kN.m. In a hollow the area is 6/7
    of that, which puts its two halves 7.848 m from amidships, against the weights' 4 m.
    """
    moments = landing_moments(mass=42, length=20, draught=1, breadth=4.8, acceleration=31.37 / 9.81)
    assert moments == pytest.approx((2153, 21 * (9.81 + 31.37) * (7.848 - 4)), rel=1e-3)


def test_a_weight_on_a_panel_presses_it_and_is_not_weighed_twice(tmp_path):
    hold = hull_case(tmp_path, STEEL_PONTOON, CARGO).compartments[1]
    load = load_cases(hold)["loaded, still water"]
    on_one_side = [pressed(each, "deck") for each in (load, *load.elsewhere.values())]
    assert on_one_side == pytest.approx([9806.65 * tonnes / 2 for tonnes in (30, 10, 10)])
    assert not load.weights


def test_the_steel_rules_sea_and_cargo_act_on_the_other_compartments_too(tmp_path):
    loads = load_cases(hull_case(tmp_path, STEEL_PONTOON, CARGO).compartments[1])
    crest = loads["hold: hogging, wave crest"]
    alone = loads["hold: hogging, wave crest, bare decks, with the rest in still water"]
    assert crest.sets_girder
    assert all(each.sea and each.stowed for each in crest.elsewhere.values())
    assert all(each.water and not each.sea for each in alone.elsewhere.values())


def test_a_small_craft_s_compartment_meets_slams_elsewhere_and_landings(tmp_path):
    compartments = hull_case(tmp_path, SMALL_PONTOON).compartments
    middle = load_cases(compartments[2])
    name = "compartment-5: half the bottom alone"
    slam = load_cases(compartments[4])[name]
    assert middle[name].elsewhere["compartment-5"].pressures == slam.pressures
    assert middle[name].water.z == pytest.approx((200, 200))
    for landing in ("landing on a crest, hogging", "landing in a hollow, sagging"):
        base = middle[f"compartment-3: base pressure, {landing.split()[-1]}"]
        assert base.moment / middle[landing].moment >= 1
        assert any(load.base == base.name and load.rival for load in middle.values())


def test_what_lies_round_a_compartment_is_the_same_for_each_of_its_designs(tmp_path):
    hold = hull_case(tmp_path, STEEL_PONTOON).compartments[1]
    other = hold.with_layout(hold.layout.with_counts({"deck/frames": 4}))
    first, second = (basis_of(rules_for(case), case.layout) for case in (hold, other))
    assert first.surroundings is second.surroundings


def test_the_frame_model_refuses_a_hull(tmp_path):
    with pytest.raises(hullproof.CaseError, match="the frame model is for a module"):
        hullproof.verify(hull_case(tmp_path, STEEL_PONTOON), model="frame")


def test_iso_counts_places_from_the_aft_end_of_the_waterline(tmp_path):
    """The keel falls from 400 mm to 0 over 4 m, and so meets a waterline of 200 mm at x = 2 m."""
    box = "{x_mm = 0, points = {keel = [0, 0], chine = [1000, 0], sheer = [1000, 1000]}},"
    raised = box.replace("0], chine = [1000, 0]", "400], chine = [1000, 400]")
    text = SMALL_PONTOON.replace(box, raised + box.replace("= 0,", "= 4000,"))
    case = hull_case(tmp_path, text, "vessel.length_waterline_m=8", "vessel.loaded_mass_kg=2870")
    waters = [rules_for(each).hull for each in case.compartments]
    assert [each.zone.place for each in waters] == pytest.approx(np.array([-1, 1, 3, 5, 7]) / 8)
    assert {each.waterline for each in waters} == {200}
    assert not [each for each in hullproof.check(case).warnings if "section" in each]


@pytest.mark.parametrize("code", ["abs-1983", "gl-fishing", "bv-nr467"])
def test_a_steel_bow_is_asked_for_the_hull_girder_of_its_own_place(tmp_path, code):
    """The least section falls evenly from 0.7 L to nothing at the waterline's forward end."""
    bow = "{keel = [0, 1300], bilge = [2000, 1300], edge = [2000, 2000], top = [0, 2000]}},"
    text = STEEL_PONTOON.replace("\n]", f"\n{{x_mm = 17000, points = {bow}\n]", 1)
    text = text.replace("[-3000, 15000]", "[-3000, 17000]").replace("compartments.hold", "#")
    text = text.replace("[3000, 9000]", "[3000, 9000, 12000, 15000]")
    settings = (f'rules.code="{code}"', "vessel.length_rule_m=18")
    checks = hullproof.check(hull_case(tmp_path, text, *settings)).checks
    moduli = [check for check in checks if check.what == "modulus at the deck"]
    start = 15000 + 2000 / 1.3 - 18000  # of the rule's length, which ends with the waterline
    share = (1 - (12000 - start) / 18000) / 0.3
    assert moduli[3].required == pytest.approx(share * moduli[1].required)
    assert moduli[4].passed
    assert all(check.working for check in moduli)


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("hull.ballast_keel=true", r"hull\.ballast_keel: this key is for small"),
        ('hull.material="iron"', r"hull\.material: unknown metal"),
        ("verify.modules=1", "this key is for a module"),
        ("build.max_depth_mm={mast=100}", "unknown kind of stiffener"),
    ],
)
def test_a_refusal_names_the_key_of_the_hull(tmp_path, setting, message):
    with pytest.raises(hullproof.CaseError, match=message):
        hull_case(tmp_path, STEEL_PONTOON, setting)


def test_a_hull_in_centimetres_is_refused(tmp_path):
    text = STEEL_PONTOON.replace("000", "00").replace("count = 3", "count = 0")
    with pytest.raises(hullproof.CaseError, match="the stations are in mm"):
        hull_case(tmp_path, text)
