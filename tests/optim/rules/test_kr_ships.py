"""The Korean Register's small steel ships, 2025.

The check values were worked out from the rule's text apart from this code, to 0.1 %, for a ship of
L = 48, B = 10, D = 5, T = 4.2 and Cb = 0.57, with stiffeners 0.55 m apart. Any other expected value
is worked by hand beside its test.
"""

from functools import cache, partial
from math import sqrt

import numpy as np
import pytest
from ships import merged

import hullproof
from hullproof.cases.case import case_from
from hullproof.cases.hull.member_spans import members_of
from hullproof.cases.materials.scantlings import tabulate
from hullproof.optim.rules import basis_of, craft_of, rules_for
from hullproof.optim.rules.checking import rule_checks
from hullproof.optim.rules.kr_ships.buckling import longitudinal_stresses
from hullproof.optim.rules.kr_ships.hull_girder import still_loads, wave_loads, wave_shears
from hullproof.optim.rules.kr_ships.neighbours import bracket_sizes

near = partial(pytest.approx, rel=1e-3)
KR = "rules.code=kr-small-ships:2025"
ALONG = {
    "plating": 8,
    "longitudinals": {"count": 8, "profile": "flat 100x10"},
    "frames": {"count": 1, "profile": "tee 410x10+150x10"},
}
ACROSS = {"plating": 8, "longitudinals": None, "frames": {"count": 7, "profile": "tee 200x8+90x10"}}
FRAMED_ACROSS = {
    "module": {"length_mm": 4400},
    "panels": dict.fromkeys(("bottom", "side", "deck"), ACROSS),
}
SHIP = {
    "format": 1,
    "vessel": {
        "length_rule_m": 48,
        "beam_m": 10,
        "depth_m": 5,
        "draught_m": 4.2,
        "block_coefficient": 0.57,
        "speed_kn": 10.5,
    },
    "rules": {"code": "kr-small-ships:2025"},
    "module": {"length_mm": 4000, "x_over_length": 0.5, "material": "steel-a"},
    "points": {"keel": [0, 50], "bilge": [4950, 50], "edge": [4950, 5000], "crown": [0, 5000]},
    "panels": {
        "bottom": {"role": "bottom", "points": ["keel", "bilge"], **ALONG},
        "side": {"role": "side", "points": ["bilge", "edge"], **ALONG},
        "deck": {"role": "deck", "points": ["edge", "crown"], **ALONG},
    },
}
LUGS = {"lower_ends": "lug", "upper_ends": "lug"}
BULKHEAD = {"strakes": [{"thickness_mm": 8}], "stiffeners": {"count": 15, "profile": "flat 150x10"}}
TANK = {"points": ["keel", "bilge", "edge", "crown"], "density_kg_m3": 1000}


def ship(*changes, **more):
    data = SHIP
    for change in (*changes, more):
        data = merged(data, change)
    return case_from(data, "ship", craft_of=craft_of)


def box(breadth=4950, low=50, high=5000):
    corners = {"bilge": [breadth, low], "edge": [breadth, high]}
    return {"points": {"keel": [0, low], "crown": [0, high], **corners}}


class Checks:
    """The checks of one design, each with its working, which must give the same figure."""

    def __init__(self, *changes, **more):
        case = ship(*changes, **more)
        self.every = rule_checks(rules_for(case), case.layout, worked=True)

    def of(self, member, what, kind=None):
        own = (c for c in self.every if c.member.startswith(member) and c.what == what)
        return [check for check in own if kind in (None, check.kind)]

    def __call__(self, member, what, kind=None):
        """The least that a clause asks of any of these members."""
        return min(check.required for check in self.of(member, what, kind))

    def most(self, member, what, kind=None):
        return max(check.required for check in self.of(member, what, kind))


@cache
def amidships():
    return Checks()


class TestHullGirder:
    def test_moments_and_least_section(self):
        rules = rules_for(ship(rules={"still_hogging_knm": 9000, "still_sagging_knm": 0}))
        assert rules.wave_coefficient() == near(6.44)
        assert wave_loads(rules.ship, (0.5, 0.5))[:2] == near([16915, 21218])
        assert 1000 * rules.hull_loads.hogging / 175 == near(148086)
        assert amidships()("hull-girder", "modulus at the deck") == near(192891e-6)
        assert amidships()("hull-girder", "moment of inertia") == near(2.7776e7 * 1e-8)

    def test_defaults_are_used_and_named(self):
        rules = rules_for(ship())
        assert still_loads(rules.ship) == near([16841, 12538, 1754])
        assert rules.ship.wave_height == near(4.226)
        assert rules.hull_loads.hogging == near(16841 + 16915)
        assert any("hogging 16841 kN.m, sagging 12538" in note for note in rules.notes())

    def test_a_total_below_the_wave_does_not_stand_for_still_water(self):
        assert rules_for(ship(rules={"hogging_knm": 100})).hull_loads.hogging == near(16841 + 16915)

    def test_the_wave_along_the_ship(self):
        own = rules_for(ship()).ship
        assert wave_loads(own, (0.25, 0.25))[:2] == near([10572, 13261])
        assert wave_shears(own, (0.25, 0.25)) == near([884.2, 1109.1])
        assert wave_loads(own, (0.8, 0.8))[:2] == near([0.6110 * 16915, 0.64 * 21218])
        assert wave_shears(own, (0.8, 0.8)) == near([1205.6, 961.1])

    def test_a_restricted_service_leaves_the_still_water_and_the_inertia(self):
        rules = rules_for(ship(rules={"service": "smooth-water"}))
        assert rules.hull_loads.hogging == near(16841 + 0.7 * 16915)
        assert rules.least_girder(1.0)[:2] == near((0.85 * 0.192891, 0.27776))


class TestShell:
    def test_amidships(self):
        assert amidships()("side", "least shell") == near(6.712)
        assert amidships()("side", "side shell") == near(7.079)
        assert amidships()("bottom", "bottom shell") == near(6.835)
        assert Checks(FRAMED_ACROSS)("bottom", "bottom shell") == near(7.768)

    def test_the_plate_keel_is_a_check_of_its_own_within_its_breadth(self):
        keel = amidships().of("bottom", "plate keel, 991 mm broad")
        assert [check.member for check in keel] == ["bottom/plate/1", "bottom/plate/10"]
        assert keel[0].required == near(4 * 1.1 * sqrt(5.88) + 3)  # its field spans the centreline

    def test_towards_the_ends(self):
        assert Checks(module={"x_over_length": 0.75})("side", "shell forward") == near(6.606)
        aft = Checks(module={"x_over_length": 0.2 - 2 / 48})
        assert aft("side", "shell aft") == near(6.073)
        assert aft("side", "side shell") == near((7.079 + 6.712) / 2)

    def test_a_restricted_service_stops_at_its_floor(self):
        reduced = Checks(rules={"service": "smooth-water"}, module={"x_over_length": 0.3})
        assert reduced("side", "side shell") == near(0.9 * 7.079)
        assert reduced("side", "shell aft") == near(6)
        assert reduced("deck", "deck plating") == near(5)

    @pytest.mark.parametrize(
        ("speed", "pressure", "thickness", "modulus"),
        [(9, 163.1, 7.510, 54.47), (11, 446.7, 11.445, 157.5)],
    )
    def test_the_bottom_forward(self, speed, pressure, thickness, modulus):
        forward = Checks(
            vessel={"speed_kn": speed},
            rules={"bow_draught_m": 0.9, "bow_half_breadth_m": 1},
            module={"length_mm": 2200, "x_over_length": 1 - (7 - 1.1) / 48},
        )
        assert forward.of("bottom", "bottom forward")[0].pressure_kpa == near(pressure)
        assert forward("bottom", "bottom forward") == near(thickness)
        assert forward("bottom", "longitudinal of the bottom forward") == near(modulus)

    def test_with_no_ballast_draught_the_bow_takes_the_worst(self):
        forward = Checks(vessel={"speed_kn": 9}, module={"x_over_length": 0.8})
        by_hand = 2.48 * 48 * (0.23 + 0.3 * (9 / sqrt(48) - 1.2)) * 11.43 * 1.9
        assert forward.of("bottom", "bottom forward")[0].pressure_kpa == near(by_hand)


class TestBottomAndSide:
    def test_a_floor_spans_the_beam_whatever_props_it(self):
        pillars = {"centre": {"points": ["keel", "crown"], "profile": "pipe 114.3x6.3"}}
        floors = Checks(FRAMED_ACROSS, box(4000), vessel={"beam_m": 8}, pillars=pillars)
        assert floors("bottom", "depth of a floor") == near(500)
        assert floors("bottom", "web of a floor") == near(8.0)
        assert floors("bottom", "floor") == near(631.3)

    def test_longitudinals(self):
        assert Checks(box(low=300))("bottom", "bottom longitudinal") == near(101.9)
        assert amidships()("side", "side longitudinal") == near(44.20)

    @pytest.mark.parametrize(("place", "modulus"), [(0.5, 125.4), (0.88, 164.0)])
    def test_a_hold_frame_starts_at_the_top_of_the_floors(self, place, modulus):
        frames = Checks(FRAMED_ACROSS, box(low=800 - 625), module={"x_over_length": place})
        assert frames("side", "hold frame") == near(modulus)

    def test_a_side_transverse(self):
        transverse = Checks(box(low=800 - 625))
        assert transverse.of("side", "side transverse")[0].working.by_symbol["h"] == near(6.006)
        assert transverse("side", "side transverse") == near(995.9)
        assert transverse("side", "web of a side transverse") == near(8.595)

    def test_a_hold_frame_on_a_stringer_and_under_a_deck_transverse(self):
        side = {**ACROSS, "longitudinals": {"at_mm": [2725], "profile": "tee 600x9+150x12"}}
        framed = Checks(FRAMED_ACROSS, box(low=175), panels={"side": side, "deck": ALONG})
        head = 4.2 + 0.038 * 48
        by_hand = 2.1 * 0.75 * (3 - 1) * 0.55 * (head - 0.8) * 2.1**2
        assert framed("side", "frame on stringers") == near(by_hand)
        carried = 2.725  # as under every steel rule set, the longer span on both sides of it
        assert framed("side", "side stringer") == near(5.1 * carried * (head - 2.9) * 4.4**2)
        by_hand = 2.4 * 4 * (0.17 + 13.56 * (9.9 / 4.2) ** 2 / (9.81 * 4.972) - 0.42 / 4.972)
        under = framed("side", "hold frame under a deck transverse")
        assert under == near(by_hand * 0.55 * 4.972 * 4.2**2)

    def test_a_double_bottom(self):
        double = Checks(
            rules={"engine_room": True},
            points={"margin": [4950, 800], "top": [0, 800]},
            panels={
                "bottom": {"frames": {"count": 3}},  # those between the floors earn nothing
                "side": {"points": ["bilge", "margin", "edge"]},
                "inner": {"role": "inner-bottom", "points": ["margin", "top"], **ALONG},
                "centre": {"role": "girder", "points": ["keel", "top"], "plating": 8},
            },
            floors={
                "solid": {
                    "points": ["keel", "bilge", "margin", "top"],
                    "count": 1,
                    "thickness_mm": 8,
                }
            },
        )
        assert double("centre", "centre girder") == near(0.05 * 48 + 5)
        assert double("solid", "solid floor") == near(0.7 * sqrt(48) + 3)
        assert double("inner", "inner bottom") == near(3.8 * 0.55 * sqrt(4.2) + 3.5)
        assert double("inner", "margin plate") == near(3.8 * 0.55 * sqrt(4.2) + 5)
        assert double("bottom", "bottom longitudinal") == near(8.6 * 0.55 * 5.398 * 4)
        assert double("inner", "inner longitudinal") == near(0.85 * 8.6 * 0.55 * 5.448 * 4)


class TestDecks:
    def test_plating_and_longitudinals(self):
        checks = amidships()
        assert checks.of("deck", "deck plating")[0].pressure_kpa == near(20.29)
        assert checks.of("deck", "deck longitudinal")[0].pressure_kpa == near(13.56)
        assert checks("deck", "deck plating") == near(5.142)
        assert checks("deck", "deck longitudinal") == near(34.01)

    def test_a_transverse_and_its_pillar(self):
        pillars = {"centre": {"points": ["keel", "crown"], "profile": "pipe 114.3x6.3"}}
        propped = partial(Checks, box(4000, low=1200), pillars=pillars)
        transverse = propped().of("deck", "deck transverse")[0]
        assert (transverse.pressure_kpa, transverse.required) == near((12.8, 198.2))
        checks = propped(module={"length_mm": 6000})
        (pillar,) = checks.of("centre", "pillar")
        assert pillar.working.by_symbol["W"] == near(153.6)
        assert (pillar.required, pillar.actual) == near((19.84, 21.38))
        assert checks("centre", "wall of a tube") == near(6.115)

    def test_a_pillar_too_slender_for_the_formula_fails(self):
        pillars = {"centre": {"points": ["keel", "crown"], "profile": "pipe 51x10"}}
        assert Checks(pillars=pillars).of("centre", "pillar")[0].utilisation > 100

    def test_a_fine_bow_takes_the_greater_b(self):
        bow = Checks(module={"x_over_length": 0.9})
        by_hand = 14.7 * (0.067 * (1 + 0.338 / 0.8**2) * 48 - 0.8)
        assert bow.of("deck", "deck plating")[0].pressure_kpa == near(by_hand)


class TestBulkheads:
    @pytest.mark.parametrize(
        ("role", "thickness", "modulus"),
        [("watertight", 5.573, 102.1), ("collision", 6.054, 127.6)],
    )
    def test_watertight(self, role, thickness, modulus):
        wall = Checks(box(4800, low=500), rules=LUGS, bulkheads={**BULKHEAD, "role": role})
        assert wall("bulkheads", "watertight plating, strake 1") == near(thickness)
        assert wall("bulkheads", "watertight plating, lowest strake, strake 1") == near(
            thickness + 1
        )
        assert wall("bulkheads", "watertight stiffener") == near(modulus)

    @pytest.mark.parametrize(("ends", "share"), [(LUGS, 1), ({}, 10.5 / 7)])
    def test_a_tank(self, ends, share):
        tanks = {"deep": {**TANK, "overflow_mm": 5800}}
        wall = Checks(box(4800, low=0, high=3000), rules=ends, bulkheads=BULKHEAD, tanks=tanks)
        assert wall("bulkheads", "tank plating, strake 1") == near(7.547)
        assert wall("bulkheads", "tank stiffener") == near(166.7 * share)
        assert wall("deck", "tank top") == near(3.6 * 4.8 / 9 * sqrt(0.7 * 4.8) + 3.5)


HOUSE = {
    "module": {"length_mm": 2400, "x_over_length": 0.75 - 1.2 / 48},
    "points": {"eave": [4950, 7350], "ridge": [0, 7350]},
    "panels": {
        "wall": {
            "role": "superstructure-front",
            "points": ["edge", "eave"],
            "plating": 6,
            "frames": {"count": 3, "profile": "flat 100x10"},
        },
        "roof": {"role": "deck", "points": ["eave", "ridge"], **ALONG},
    },
}


class TestHousesAndDetails:
    def test_a_front(self):
        house = Checks(box(high=5050), HOUSE)
        assert house.of("wall", "front of a house")[0].working.by_symbol["h"] == near(4.141)
        assert house("wall", "front of a house") == near(3.663)
        assert house("wall", "least wall of a house") == 5
        assert house("wall", "stiffener in the front of a house") == near(46.00)

    def test_a_house_earns_the_hull_girder_nothing(self):
        bare, housed = (
            Checks(box(high=5050), each).of("hull-girder", "moment of inertia")[0]
            for each in ({"module": HOUSE["module"]}, HOUSE)
        )
        assert housed.actual == bare.actual

    def test_a_plain_bracket(self):
        frames = {**ALONG["frames"], "brackets": {"arm_mm": 300, "thickness_mm": 8}}
        case = ship(panels={"side": {"frames": frames}})
        (group,) = case.layout.of_kind("brackets")
        sizes = bracket_sizes(
            rules_for(case).ship,
            case.layout,
            group,
            np.array([125.0]),
            {"height": np.array([120.0])},
            {"thickness": np.array([8.0]), "arm": np.array([300.0]), "flange": np.zeros(1)},
        )
        asked = {each.what: float(each.required[0]) for each in sizes}
        assert (asked["bracket thickness"], asked["bracket arm"]) == near((7.519, 311.0))


class TestBuckling:
    """A net field of 1800 x 600 x 7 under IACS UR S11.5, worked out in the same way to 0.2 %."""

    @staticmethod
    def bottom(length, longitudinals):
        own = {"plating": 7.5, "longitudinals": {"count": longitudinals}}
        keelson = {"keelson": {"role": "longitudinal", "at": "keel", "profile": "flat 100x10"}}
        return box(5400), {
            "module": {"length_mm": length},
            "panels": {"bottom": own},
            "girders": keelson,
        }

    def test_plates(self):
        along = Checks(*self.bottom(3600, 8))
        across = Checks(*self.bottom(1200, 2))
        compression = "plate under hull-girder compression"
        assert along.of("bottom", compression)[0].actual == near(100.9, rel=2e-3)
        assert across.of("bottom", compression)[0].actual == near(32.71, rel=2e-3)
        assert along.of("bottom", "plate under hull-girder shear")[0].actual == near(
            104.1, rel=2e-3
        )
        guidance = across.of("bottom", "plate framed across, amidships")[0]
        assert guidance.actual == near(16.6 * (7.5 / 6) ** 2 * (1 + 1 / 9) ** 2)

    def test_an_angle_trips(self):
        layout = ship(*self.bottom(3600, 8)).layout
        (spans,) = members_of(layout, layout["bottom/longitudinals"])
        steel = tabulate(layout["bottom/longitudinals"].profile)
        sizes = {"web_height": 93, "web": 7.5, "flange_width": 65, "flange": 7.5}
        angle = steel | {name: np.array([size]) for name, size in sizes.items()}
        stresses = longitudinal_stresses(spans, angle, np.array([7.5]), 0.0, np.array([90.0]), [])
        assert stresses["tripping"] == near(888.4, rel=2e-3)


def test_stronger_steel_takes_part_3s_formulas():
    steel = {"strong": {"kind": "steel", "yield_mpa": 315, "ultimate_mpa": 440}}
    strong = Checks(materials=steel, module={"material": "strong"})
    modulus = strong.of("hull-girder", "modulus at the keel")[0]
    assert modulus.required == near(0.78 * 0.192891)
    use = max(0.192891 / modulus.actual, 0.0015 * 48 + 0.5)
    left = 24 - 15 * use * 0.78
    factor = max(13 * sqrt(0.78 / left), 3.78 * sqrt(0.78))
    assert strong("bottom", "bottom shell, with stronger steel") == near(
        factor * 0.55 * sqrt(5.88) + 1.5
    )
    by_hand = 100 * 0.78 * 0.55 * 4 * 5.448 / left
    assert strong("bottom", "bottom longitudinal, with stronger steel") == near(by_hand)
    assert strong("deck", "deck plating") == near(1.47 * 0.55 * sqrt(0.78 * 20.29) + 1.5)
    assert not strong.of("bottom", "bottom shell")


def test_the_analysis_has_the_rules_wave_on_the_shell_and_the_girders_load_on_deck():
    case = ship(tanks={"deep": {**TANK, "overflow_mm": 5800}})
    loads = {load.name: load for load in rules_for(case).basis(case.layout).loads}
    crest = loads["hogging, wave crest, empty"]
    heads = 1e3 * crest.sea(np.array([0.0, 4200.0, 5200.0])) / 10.055
    assert heads == near([4.2 + 0.5 * 4.226, 0.9 * 4.226, 0.9 * 4.226 - 1])
    assert crest.clear_of_the_sea == {"deck"}
    assert loads["deck load alone"].weather == crest.weather == near({"deck": 12.8e-3})
    tested = loads["deep full, at a third of the draught"]
    assert (tested.draught, tested.liquids[0].level) == near((1400, 7400))


def test_frames_keep_their_lower_limit_under_the_cases_own_factors():
    case = ship(verify={"buckling_factor": 1.5})
    limits = basis_of(rules_for(case), case.layout).by_formula.limits
    assert (limits.bending.value, limits.transverse.value) == near((0.9 * 235, 175))
    assert limits.plates.value == 1.5


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"vessel": {"length_rule_m": 23}}, "vessel.length_rule_m: .* from 24 m to under 90"),
        ({"vessel": {"length_rule_m": 90}}, "vessel.length_rule_m"),
        ({"vessel": {"speed_kn": None}, "module": {"x_over_length": 0.8}}, "vessel.speed_kn"),
        ({"tanks": {"deep": TANK}}, "tanks.deep.overflow_mm"),
        ({"rules": {"deck_cargo": True}}, "rules.deck_cargo: .* load_kpa"),
        ({"rules": {"engine_room": ["aft"]}}, "rules.engine_room"),
        ({"rules": {"bow_draught_m": 900}}, "rules.bow_draught_m"),
        ({"panels": {"deck": {"role": "superstructure"}}}, "panels.deck.role: .* a wall"),
    ],
)
def test_what_the_rule_cannot_judge_is_refused_by_name(changes, named):
    with pytest.raises(hullproof.CaseError, match=named):
        rules_for(ship(changes))


def test_a_missing_keelson_stands_beside_the_verdict():
    case = ship()
    rules = rules_for(case)
    assert "not arranged as the rule asks" in rules.basis(case.layout).flags
    assert "no centre keelson" in rules.warnings(case.layout)[0]


def test_a_whole_hull_has_peaks_transoms_and_a_bottom_forward():
    hull = hullproof.load_case("barge-hull", [KR])
    aft, *_, forward = hull.compartments
    asked = [{c.what: c for c in rule_checks(rules_for(p), p.layout)} for p in (aft, forward)]
    assert "aft-peak frame" in asked[0] and "floor" not in asked[0] | asked[1]
    assert {"fore-peak frame", "fore-peak longitudinal", "shell forward"} <= asked[1].keys()
    by_hand = 2.48 * 40 * (0.23 + 0.3 * (8 / sqrt(40) - 1.2)) * 11.43 * 1.9
    assert asked[1]["bottom forward"].pressure_kpa == near(by_hand)
