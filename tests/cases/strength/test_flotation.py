"""A whole hull afloat. Expected values are the hydrostatics of boxes and wedges, worked by hand."""

import pytest
from floating_boxes import SMALL_PONTOON, STEEL_PONTOON
from hulls import hull_case

import hullproof
from hullproof.cases.floating.unplaced import level_displacement

SEA = 1.025  # t/m³
CARGO = 'strength.conditions.laden.weights.sand={mass_t=40, from_m=1, to_m=11, on="deck"}'
LIGHT = "strength.conditions.light={}"


def still(case, condition="loaded"):
    return hullproof.strength(case).conditions[condition][0]


def test_a_hull_with_no_weights_floats_level_at_its_draught(tmp_path):
    state = still(hull_case(tmp_path, STEEL_PONTOON))
    assert state.mass_t == pytest.approx(SEA * 18 * 4 * 1)
    assert list(state.draught_m.values()) == pytest.approx([1, 1, 1])


def test_what_is_not_placed_levels_the_hull_at_its_waterline_and_is_always_aboard(tmp_path):
    pump = "strength.weights.pump={mass_t=5, centre_m=-2}"
    case = hull_case(tmp_path, STEEL_PONTOON, "hull.waterline_mm=1050", pump, CARGO, LIGHT)
    assert list(still(case, "laden").draught_m.values()) == pytest.approx([1.05] * 3)
    assert still(case, "light").mass_t == pytest.approx(SEA * 18 * 4 * 1.05 - 40)


def test_listed_weights_and_the_structure_are_all_if_nothing_gives_a_total(tmp_path):
    case = hull_case(tmp_path, STEEL_PONTOON, CARGO, LIGHT)
    structure = hullproof.check(case).mass_kg["total"] / 1e3
    assert still(case, "light").mass_t == pytest.approx(structure)
    assert still(case, "laden").mass_t == pytest.approx(structure + 40)


def test_cargo_amidships_sags_a_box_by_the_textbook_moment(tmp_path):
    """A weight W over a length a of a box of length L sags it by W (L - a) / 8."""
    case = hull_case(tmp_path, STEEL_PONTOON, CARGO, LIGHT)
    by_cargo = still(case, "laden").moment_knm(6) - still(case, "light").moment_knm(6)
    assert by_cargo == pytest.approx(-40 * 9.80665 * (18 - 10) / 8)


def test_the_sections_between_two_stations_are_the_true_ones(tmp_path):
    """The keel rises to the deck, and the sides close in, so the hull is a pyramid of a third."""
    bow = "{keel = [0, 990], chine = [10, 990], sheer = [10, 1000]}}"
    box = "10000, points = {keel = [0, 0], chine = [1000, 0], sheer = [1000, 1000]}}"
    text = SMALL_PONTOON.replace(box, f"10000, points = {bow}")
    text = text.replace("[2000, 4000, 6000, 8000]", "[4000, 7000, 8600, 9400, 9800]")
    hull = hull_case(tmp_path, text, "vessel.loaded_mass_kg=900").flotation.hull
    frustum = 10 / 3 * 2 * (1 + 0.01 + 0.01**2)
    assert level_displacement(hull, 1.0)[0] == pytest.approx(frustum, rel=1e-3)


def test_the_loaded_mass_governs_and_a_waterline_that_disagrees_is_warned_of(tmp_path):
    assert not hull_case(tmp_path, SMALL_PONTOON).warnings
    case = hull_case(tmp_path, SMALL_PONTOON, "vessel.loaded_mass_kg=8200")
    assert still(case).draught_m["amidships"] == pytest.approx(0.4)
    assert "it displaces 4.1 t" in case.warnings[0]


def test_weights_beyond_the_loaded_mass_are_warned_of(tmp_path):
    case = hull_case(tmp_path, SMALL_PONTOON, "strength.weights.crew={mass_t=5, centre_m=5}")
    assert "vessel.loaded_mass_kg gives 4.1 t" in case.warnings[0]


def test_a_weight_on_a_panel_loads_it_in_the_rule_checks_where_it_lies(tmp_path):
    """45 t on 4 by 2 m is 55.2 kPa."""
    heap = 'strength.weights.ore={mass_t=45, from_m=5, to_m=7, on="deck"}'
    checks = hullproof.check(hull_case(tmp_path, STEEL_PONTOON, heap)).checks

    def pressure(compartment):
        own = (c for c in checks if c.member.startswith(f"{compartment}/deck/longitudinal"))
        return max(check.pressure_kpa or 0 for check in own)

    assert pressure("hold") >= 45 * 9.80665 / 8 * (1 - 1e-9)
    assert pressure("compartment-1") < 30


@pytest.mark.parametrize(
    ("weight", "message"),
    [
        ("{mass_t=400, centre_m=6}", r"strength\.weights\.ore: the weights sink the hull"),
        ("{mass_t=70, centre_m=1}", r"strength\.weights\.ore: .*too far aft"),
        ("{mass_t=90, centre_m=4}", r"strength\.weights\.ore: .*over its top at x = -"),
        ("{mass_t=1, centre_m=60}", r"weights\.ore reaches x = 60 m, far off the hull"),
        ('{mass_t=1, centre_m=6, on="deck"}', "needs from_m and to_m"),
        ('{mass_t=1, from_m=0, to_m=6, on="dek"}', r"ore\.on: unknown panel 'dek'"),
        ('{mass_t=1, from_m=0, to_m=16, on="deck"}', r"ore\.on: the weight reaches beyond"),
        ('{mass_t=1, from_m=0, to_m=6, on="side"}', r"ore\.on: 'side' is too steep"),
    ],
)
def test_a_weight_that_cannot_be_carried_is_refused_by_name(tmp_path, weight, message):
    with pytest.raises(hullproof.CaseError, match=message):
        hull_case(tmp_path, STEEL_PONTOON, f"strength.weights.ore={weight}")


def test_a_small_craft_s_rule_checks_take_a_weight_as_heavy_as_it_is_at_sea(tmp_path):
    """2 t on 2 by 0.2 m is 49.0 kPa at rest."""
    ballast = 'strength.weights.lead={mass_t=2, from_m=5, to_m=5.2, on="bottom"}'
    case = hull_case(tmp_path, SMALL_PONTOON, ballast, "verify.acceleration_g=1")
    own = (c for c in hullproof.check(case).checks if c.member == "compartment-3/bottom/plate/1")
    check = next(check for check in own if check.pressure_kpa)
    assert check.pressure_kpa == pytest.approx(2 * 2 * 9.80665 / 0.4)
    assert check.working
