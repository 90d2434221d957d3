"""The basis of a compartment in its hull."""

import pytest
from floating_boxes import SMALL_PONTOON, STEEL_PONTOON, load_cases, pressed
from hulls import hull_case

import hullproof
from hullproof.optim.rules import basis_of, rules_for
from hullproof.optim.rules.iso12215.landing import landing_moments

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
