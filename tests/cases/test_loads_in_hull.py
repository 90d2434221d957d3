"""Written loads and equipment on a whole hull. Expected values are statics, worked by hand."""

import pytest
from floating_boxes import SMALL_PONTOON, STEEL_PONTOON, load_cases, pressed
from hulls import hull_case

import hullproof
from hullproof.cases.working_loads import Shift
from hullproof.optim.rules import rules_for

G = 9.81
WINCH = """
[equipment.winch]
kind = "winch"
panel = "deck"
x_mm = [2000, 3000, 4000]
y_mm = [-500, 500]
mass_kg = 1200
centre_height_mm = 400
pull_kn = 10
pull_height_mm = 300
direction_deg = 0
"""


def with_load(folder, keys, hull=STEEL_PONTOON):
    return hull_case(folder, f'{hull}\n[[loads]]\nname = "test"\n{keys}')


def on_each(case, name, seen_from):
    """Return the force of a load case's patches on the deck of each compartment."""
    load = load_cases(case.compartments[seen_from])[name]
    names = [each.name for each in case.layout.compartments]
    parts = {**load.elsewhere, names[seen_from]: load}
    return [pressed(parts[each], "deck") if each in parts else 0 for each in names]


@pytest.mark.parametrize("seen_from", [0, 1, 2])
def test_every_compartment_meets_the_whole_of_a_load_that_crosses_a_bulkhead(tmp_path, seen_from):
    keys = """
    patches = {panel = "deck", x_mm = [-1000, 4000], girth_mm = [0, 500], pressure_kpa = 10}
    forces = {panel = "deck", x_mm = 9025, girth_mm = 1000, force_kn = 8}
    """
    forces = on_each(with_load(tmp_path, keys), "test", seen_from)
    assert forces == pytest.approx([20e3, 5e3 + 2e3, 6e3])


def test_a_pressure_acts_along_the_whole_panel_or_over_the_load_s_own_stretch(tmp_path):
    case = with_load(tmp_path, "pressure_kpa = {deck = 5}\nx_mm = [0, 9000]")
    load = load_cases(case.compartments[1])["test"]
    assert load.pressures == {"deck": pytest.approx(5e-3)}
    assert on_each(case, "test", 1) == pytest.approx([5 * 3 * 2 * 1e3, 0, 0])


def test_a_girth_is_measured_in_the_section_at_its_x(tmp_path):
    """The deck narrows from 2 m to 1 m, so at the bow 500 mm from its edge is y = 500."""
    box = "15000, points = {keel = [0, 0], bilge = [2000, 0], edge = [2000, 2000]"
    hull = STEEL_PONTOON.replace(box, box.replace("[2000,", "[1000,"))
    force = 'forces = {panel = "deck", x_mm = 14900, girth_mm = 500, force_kn = 8}'
    bow = with_load(tmp_path, force, hull).compartments[2]
    (placed,) = load_cases(bow)["test"].forces
    y, _ = bow.layout.section.panel("deck").place(5900 / 6000, sum(placed.girth) / 2)
    assert y == pytest.approx(1000 + 1000 * 100 / 18000 - 500)


def test_forces_that_roam_keep_their_distance_across_a_bulkhead(tmp_path):
    keys = """anywhere = true
    forces = [{panel = "deck", x_mm = 0, girth_mm = 900, force_kn = 8},
              {panel = "deck", x_mm = 2000, girth_mm = 900, force_kn = 3}]
    """
    hold = with_load(tmp_path, keys).compartments[1]
    (roaming,) = (load for load in hold.hull_loads if load.anywhere)
    load = roaming.case_on(hold.layout, Shift(5500 - roaming.forces[0].x, 0), None)
    (beyond,) = load.elsewhere["compartment-3"].patches
    assert load.name == "test at x 8500, girth 900"
    assert pressed(load, "deck") == pytest.approx(8e3)
    assert beyond.x == pytest.approx((1450, 1550))


def test_afloat_adds_still_water_and_a_moment_is_that_amidships(tmp_path):
    case = with_load(tmp_path, "afloat = true\nmoment_knm = 600")
    stern, hold, _ = (load_cases(each)["test"] for each in case.compartments)
    assert hold.water.z == pytest.approx((1000, 1000))
    assert hold.sets_girder
    assert (hold.moment, stern.moment) == pytest.approx((600e6, 600e6 / 3 / 0.4))


def test_written_loads_can_take_the_place_of_all_others(tmp_path):
    case = with_load(tmp_path, "pressure_kpa = {deck = 5}\n[verify]\nreplace_rule_loads = true")
    assert list(load_cases(case.compartments[0])) == ["test"]


def test_a_piece_on_two_compartments_counts_once_and_presses_each(tmp_path):
    case = hull_case(tmp_path, STEEL_PONTOON + WINCH + "[verify]\nacceleration_g = 1")
    result = hullproof.check(case)
    name = "equipment at sea, with loaded, still water"
    assert result.equipment_kg == {"winch": 1200}
    assert case.outfit.pieces["winch"].centre == pytest.approx((3000, 0, 2400))
    assert on_each(case, name, 2) == pytest.approx([1200 * G, 1200 * G, 0])
    assert [bool(each.footprints) for each in case.layout.compartments] == [True, True, False]
    assert "winch" not in [each.name for each in load_cases(case.compartments[2])[name].weights]
    assert "winch" in [each.name for each in case.flotation.loaded.weights]
    assert "At sea it weighs 2 times" in " ".join(case.compartments[0].outfit.assumptions())


def test_a_compartment_keeps_its_loads_with_another_design(tmp_path):
    hold = hull_case(tmp_path, STEEL_PONTOON + WINCH).compartments[1]
    changed = hold.with_layout(hold.layout.with_counts({"deck/frames": 4}))
    assert changed.layout.compartment.footprints == hold.layout.compartment.footprints
    assert load_cases(changed).keys() == load_cases(hold).keys()


def test_a_vehicle_drives_in_every_compartment(tmp_path):
    truck = """
    [equipment.truck]
    kind = "vehicle"
    panel = "deck"
    x_mm = 4000
    centre_height_mm = 800
    headings_deg = 0
    axles = [{load_kg = 900, track_mm = 1200, footprint_mm = 200},
             {load_kg = 600, behind_mm = 2000, track_mm = 1200, footprint_mm = 200}]
    """
    case = hull_case(tmp_path, STEEL_PONTOON + truck)
    assert case.outfit.pieces["truck"].centre[0] == pytest.approx(4000 - 2000 * 600 / 1500)
    for compartment in case.compartments:
        assert any(load.roams and load.patches for load in load_cases(compartment).values())


def test_only_a_compartment_under_the_keel_has_its_zone(tmp_path):
    keel = 'equipment.fin={kind="keel", panel="bottom", x_mm=[6500, 7000], mass_kg=900, '
    keel += "depth_mm=900, centre_depth_mm=600}"
    sail = ('rules.craft="sail"', "vessel.speed_kn=6")

    def with_a_seat(*settings):
        parts = hull_case(tmp_path, SMALL_PONTOON, *sail, *settings).compartments
        return [bool(rules_for(part).search_defaults.keel_seat) for part in parts]

    assert with_a_seat(keel) == [False, False, False, True, False]
    assert with_a_seat() == [False, True, True, True, False]


def test_the_analysis_bends_a_hull_under_a_load_that_lies_elsewhere(tmp_path):
    """Inertia balances the load, so no support is left with any of it."""
    keys = """forces = {panel = "deck", x_mm = 0, girth_mm = 100, force_kn = 50}
    [verify]
    replace_rule_loads = true
    """
    (result,) = hullproof.verify(with_load(tmp_path, keys).compartments[1]).load_cases
    assert result.max_deflection_mm > 0
    assert result.applied_n[2] == pytest.approx(-100e3)
    assert result.reaction_n == pytest.approx((0, 0, 0), abs=1)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('forces = {panel = "deck", x_mm = 15100, girth_mm = 9, force_kn = 1}', r"\[1\]\.x_mm"),
        ('forces = {panel = "deck", x_mm = 0, girth_mm = 2100, force_kn = 1}', "2000 mm wide"),
        ("pressure_kpa = {deck = 5}\nx_mm = [16000, 17000]", "'deck' is not there"),
        ("pressure_kpa = {dek = 5}", "unknown panel 'dek'"),
        ("moment_knm = 5\nx_mm = [0, 1000]", "this load has none"),
    ],
)
def test_a_load_that_misses_the_hull_is_refused(tmp_path, keys, message):
    with pytest.raises(hullproof.CaseError, match=message):
        with_load(tmp_path, keys)


def test_a_module_refuses_the_keys_of_a_hull():
    with pytest.raises(hullproof.CaseError, match=r"loads\[1\]\.afloat: .*\[hull\]"):
        hullproof.load_case("launch", ['loads=[{name="a", pressure_kpa={side=1}, afloat=true}]'])


def test_a_load_stays_on_a_panel_that_ends_inside_a_compartment(tmp_path):
    hull = STEEL_PONTOON.replace('role = "deck"', 'role = "deck"\nx_mm = [-3000, 6000]')
    patch = 'patches = {panel = "deck", x_mm = [5000, 7000], girth_mm = [0, 9], pressure_kpa = 1}'
    case = with_load(tmp_path, "pressure_kpa = {deck = 5}\nx_mm = [5000, 12000]", hull)
    assert on_each(case, "test", 0) == pytest.approx([0, 5 * 1 * 2 * 1e3, 0])
    with pytest.raises(hullproof.CaseError, match="runs from x = -3000 to 6000"):
        with_load(tmp_path, patch, hull)
    with pytest.raises(hullproof.CaseError, match="stands on nothing"):
        hull_case(tmp_path, hull + WINCH.replace("4000", "6000"))
