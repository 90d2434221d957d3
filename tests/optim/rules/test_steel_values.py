"""The three steel rule sets against values worked out by hand.

The figures are from the published studies of a tour boat and two seiners.
"""

import numpy as np
import pytest
from ships import barge, ship

import hullproof
from hullproof.cases.hull.plate_fields import Plates
from hullproof.cases.hull.spans import Spans
from hullproof.cases.materials.buckling import euler, inelastic
from hullproof.cases.materials.metals import BUILT_IN_METALS, Plate
from hullproof.cases.materials.profiles import parse_profile
from hullproof.cases.materials.scantlings import tabulate
from hullproof.cases.materials.stack import with_plating
from hullproof.optim.rules import rules_for
from hullproof.optim.rules.steel.clauses import SizedPlates, SizedSpans
from hullproof.optim.rules.steel.gl_fishing import flare_factor, tank_pressures

STEEL = BUILT_IN_METALS["steel-a"]


def near(value, tolerance=5e-3):
    return pytest.approx(value, rel=tolerance)


def rules_of(name, position=None, **changes):
    if position:
        changes["module"] = {"x_over_length": position}
    return rules_for(ship(name, strength=None, **changes))


def field(rules, panel, width, length=2000, z=0):
    """One plate field of a panel, well away from the keel."""
    panel = rules.layout.section.panel(panel)
    place = np.full((1, 2), 3000.0)
    return Plates(
        role=panel.role,
        panel=panel,
        number=np.ones(1),
        length=np.array([length]),
        width=np.array([width]),
        x=place,
        girth=place,
        y=place,
        z=np.full((1, 2), z),
    )


def thickness(rules, what, *place, **more):
    """The thickness that the rule asks of such a field, whatever its plate."""
    any_plate = tabulate(Plate(8, STEEL))
    fields = SizedPlates(field(rules, *place, **more), STEEL, any_plate, np.zeros(1), setting=None)
    return max(each.required.item() for each in rules.plating(fields) if each.what == what)


def modulus(rules, what, panel, spacing, length, z=0, **flags):
    """The modulus that the rule asks of one span, whatever its profile."""
    panel = rules.layout.section.panel(panel)
    sizes = {"length": length, "run": length, "breadth": spacing, "z": z}
    sizes |= {"position": 0, "y": 3000, "carried": 0}
    arrays = {name: np.array([float(size)]) for name, size in sizes.items()}
    spans = Spans(role=panel.role, panel=panel, **arrays, **flags)
    any_beam = with_plating(profile("flat 100x10"), 8, spacing)
    asked = rules.stiffener(SizedSpans(spans, STEEL, any_beam, setting=None))
    return next(each.required.item() for each in asked if each.what == what)


def profile(text):
    return tabulate(parse_profile(text, STEEL))


def check_of(result, member, what):
    return next(check for check in result.checks if check.member == member and what in check.what)


class TestAbs:
    def test_plating(self):
        rules = rules_of("tour-boat")
        assert thickness(rules, "shell plating", "bottom", 500) == near(5.837)
        assert thickness(rules, "shell plating", "side", 500) == near(5.837)
        assert thickness(rules, "shell plating", "bottom", 2000, 500) == near(6.596)
        assert thickness(rules, "deck plating", "deck", 500) == near(5.268)

    @pytest.mark.parametrize(
        ("panel", "expected"), [("bottom", 12.90), ("side", 6.451), ("deck", 7.584)]
    )
    def test_longitudinals(self, panel, expected):
        """The study gives a side longitudinal the head of one at half the depth."""
        z = 3570 / 2 if panel == "side" else 0
        found = modulus(rules_of("tour-boat"), f"{panel} longitudinal", panel, 500, 1000, z)
        assert found == near(expected)

    def test_a_side_longitudinal_takes_the_head_from_its_own_height_to_the_deck(self):
        """Z = 7.9 × 0.915 h s l², where h is 3.57 m less its height, and at least half of that."""
        rules = rules_of("tour-boat")
        found = [modulus(rules, "side longitudinal", "side", 500, 1000, z) for z in (570, 3000)]
        assert found == near([7.9 * 0.915 * 3.0 * 0.5, 6.451])

    def test_the_start_design_has_the_frames_moduli_of_the_study(self):
        """Its lowest side longitudinal was sized for half the depth, and lies 79 mm deeper."""
        result = hullproof.check(ship("tour-boat"))
        found = [
            check_of(result, f"{panel}/frame/3", what).required
            for panel, what in (("bottom", "floor"), ("side", "web frame"), ("deck", "beam"))
        ]
        assert found == near([355.2, 133.2, 88.7])
        failing = [check.member for check in result.checks if not check.passed]
        assert failing == ["side/longitudinal/1"]

    def test_without_its_pillars_a_beam_spans_the_whole_breadth(self):
        assert check_of(
            hullproof.check(ship("tour-boat", pillars=None)), "deck/frame/3", "beam"
        ).required == near(4 * 88.7)

    def test_without_a_longitudinal_on_the_centreline_the_plating_spans_two_spacings(self):
        result = hullproof.check(ship("tour-boat", girders=None))
        assert dict(check_of(result, "deck/plate/7", "deck plating").inputs)["long_mm"] == near(
            2 * 3710 / 7
        )
        assert not result.passed
        assert "Nothing holds the plating at crown" in result.warnings[0]

    def test_the_light_floor(self):
        assert with_plating(profile("tee 280x6+120x8"), 4, 1000 / 3).modulus / 1e3 == near(355.1)

    @pytest.mark.parametrize(
        ("length", "beam", "block", "expected"),
        [
            (25.05, 6.65, 0.6, (0.05174, 706.6, 943.8, 1183.9)),
            (33.35, 6.95, 0.6, (0.07624, 1742.7, 2327.6, 2919.7)),
            (30.0, 7.42, 0.84, (0.0869, 1604.3, 2532.4, 2687.9)),
        ],
    )
    def test_hull_girder(self, length, beam, block, expected):
        rules = rules_of(
            "tour-boat",
            vessel={"length_rule_m": length, "beam_m": beam, "block_coefficient": block},
        )
        assert (rules.least_girder(1)[0], rules.still_moment(), *rules.wave_moments()) == near(
            expected
        )
        assert (rules.hull_loads.hogging, rules.hull_loads.sagging) == near(
            [expected[1] + wave for wave in expected[2:]]
        )

    @pytest.mark.parametrize(
        ("width", "length", "expected"), [(500, 1000, 47.5), (1000, 500, 23.0)]
    )
    def test_plate_buckling_goes_by_the_aspect(self, width, length, expected):
        """The second is 2.3e5 (1 + 0.25)² (4 / 500)². The study used that for both: 92 MPa."""
        rules = rules_of("tour-boat")
        assert rules.plate_capacity(
            field(rules, "bottom", width, length), tabulate(Plate(6, STEEL)), 1
        ) == near(expected)


class TestGl:
    def test_basic_values(self):
        rules = rules_of("seiner")
        found = (
            rules.wave_coefficient(),
            rules.basic_kpa,
            rules.acceleration,
            rules.bottom_kpa(),
            *rules.least_girder(1)[:2],
        )
        assert found == near((5.986, 11.138, 0.2163, 50.10, 0.1747, 0.2470), 2e-3)
        assert rules_of("seiner", 0.1).bottom_kpa() == near(55.67, 2e-3)
        assert rules.wave_moments() == near((15318, 19215), 2e-3)

    @pytest.mark.parametrize(
        ("z", "position", "flare", "expected"),
        [
            (2.205, 0.5, 0, 25.29),
            (4.63, 0.5, 0, 10.94),
            (5.172, 0.1, 0, 15.59),
            (4.905, 0.917, 24, 25.39),
        ],
    )
    def test_side_pressure(self, z, position, flare, expected):
        assert rules_of("seiner", position).side_kpa(np.array(z), flare_factor(flare)) == near(
            expected, 2e-3
        )

    @pytest.mark.parametrize(
        ("z", "position", "expected"),
        [(5.0, 0.5, 9.405), (6.093, 0.05, 9.374), (5.253, 0.95, 12.63)],
    )
    def test_deck_pressure(self, z, position, expected):
        assert rules_of("seiner", position).deck_kpa(np.array(z)) == near(expected, 2e-3)

    @pytest.mark.parametrize(
        ("position", "what", "panel", "width", "z", "expected"),
        [
            (0.5, "bottom plating", "bottom", 647, 250, 8.83),
            (0.1, "bottom plating", "bottom", 605, 250, 7.19),
            (0.85, "bottom plating", "bottom", 484, 250, 9.89),
            (0.5, "side plating", "side", 500, 3000, 7.06),
            (0.5, "least shell", "side", 500, 3000, 7.06),
            (0.5, "keel strake, 1036 mm wide", "keel", 647, 250, 10.83),
            (0.5, "least deck", "deck", 500, 5300, 6.5),
            (0.5, "bulkhead plating", "bulkhead", 500, 764, 5.95),
            (0.5, "least plate", "bulkhead", 500, 764, 6.0),
        ],
    )
    def test_plating(self, position, what, panel, width, z, expected):
        assert thickness(rules_of("seiner", position), what, panel, width, z=z) == near(
            expected, 2e-3
        )

    def test_bulwark(self):
        rules = rules_of(
            "seiner",
            points={"rail": [5050, 6200]},
            panels={"rail": {"role": "bulwark", "points": ["edge", "rail"], "plating": 6}},
        )
        assert thickness(rules, "bulwark", "rail", 500, z=5800) == near(4.83, 2e-3)

    def test_moduli(self):
        """The study's pressures differ a little from these, so its moduli are scaled."""
        rules = rules_of("seiner")
        assert modulus(rules, "bottom stiffener", "bottom", 673, 2000) == near(
            107.6 * 50.10 / 49.95, 2e-3
        )
        assert modulus(rules, "side stiffener", "side", 500, 2000, 2455) == near(
            40.06 * 25.29 / 25.04, 2e-3
        )
        assert modulus(rules, "side stiffener", "side", 2000, 3050, 2455, transverse=True) == near(
            252.1 * 25.29 / 16.94, 2e-3
        )
        assert modulus(rules, "deck stiffener", "deck", 2000, 3371, 5250, transverse=True) == near(
            169.2 * 9.405 / 9.304, 2e-3
        )
        assert check_of(hullproof.check(rules.case), "keel/frame/4", "floor").required == near(
            1001.6, 2e-3
        )

    def test_tanks(self):
        assert tank_pressures(2.404, 4.904, 3.802 / 2 + 1.907, 0.2163) == near((35.61, 49.04), 2e-3)
        assert modulus(
            rules_of("seiner"), "tank stiffener", "side", 2000, 3959, 5485 - 2404
        ) == near(676.4, 2e-3)

    @pytest.mark.parametrize(
        ("text", "breadth", "plate", "expected"),
        [
            ("flat 100x12.5", 500, 8, 42.1),
            ("flat 90x9.5", 500, 8, 26.8),
            ("angle 250x75x8", 820, 8, 286.1),
            ("angle 135x85x8", 667, 9.5, 129.0),
        ],
    )
    def test_profiles_with_plating(self, text, breadth, plate, expected):
        assert with_plating(profile(text), plate, breadth).modulus / 1e3 == near(expected, 2e-3)

    def test_inertia_and_buckling(self):
        assert with_plating(profile("angle 250x75x8"), 8, 820).inertia / 1e4 == near(6034, 2e-3)
        rules = rules_of("seiner")
        plate = tabulate(Plate(8, rules.layout["deck/plating"].scantling.metal))
        assert 1.25 * rules.plate_capacity(field(rules, "deck", 625), plate, 1) == near(118.0, 2e-3)

    def test_the_side_frame_that_the_study_passed_is_flagged(self):
        """Over its real span of about 4.05 m the rule asks 445 cm3 of frame 11A, which has 289."""
        check = check_of(hullproof.check(ship("seiner")), "side/frame/2", "side stiffener")
        assert dict(check.inputs)["span_m"] == near(4.05, 0.05)
        assert check.actual == near(289, 0.01)
        assert check.required > 445


class TestBv:
    def test_hull_girder(self):
        """The study's figures are for its block coefficient of 0.573. IACS UR S11 takes 0.6."""
        rules = rules_of("tuna-seiner")
        fuller = (0.6 + 0.7) / (0.573 + 0.7)
        assert rules.wave_coefficient() == near(6.0486)
        assert rules.least_girder(1)[:2] == near((0.4049 * fuller, 0.7725 * fuller))
        assert rules.wave_moments() == near((34628 * 0.6 / 0.573, 44538 * fuller))
        assert (rules.hull_loads.hogging, rules.hull_loads.sagging) == (50136, 77386)

    def test_pressures(self):
        rules = rules_of("tuna-seiner")
        z = np.array([0, 3.65, 6.54, 7.5])
        assert rules.relative_motion == near(2.564)
        assert rules.wave_kpa(z, crest=True) == near([13.51, 19.38, 25.78, 16.13])
        assert rules.wave_kpa(z[:2], crest=True, share=0.5) == near([6.76, 9.69])
        assert rules.sea_kpa(z[:2], crest=False) == near([65.76 - 13.51, 29.06 - 19.38])

    @pytest.mark.parametrize(
        ("panel", "z", "at_500", "at_600"),
        [
            ("keel", 0, 8.594, 9.044),
            ("bottom-1", 0, 7.085, 7.535),
            ("side", 3000, 6.322, 6.772),
            ("upper-side", 7000, 5.177, 5.627),
            ("lower-deck", 6000, 5.885, 6.335),
            ("tunnel-side", 2000, 4.777, 5.227),
            ("margin", 1200, 5.676, 6.126),
        ],
    )
    def test_least_net_thickness(self, panel, z, at_500, at_600):
        rules = rules_of("tuna-seiner")
        assert [thickness(rules, "least plating", panel, s, z=z) - 1 for s in (500, 600)] == near(
            [at_500, at_600]
        )

    @pytest.mark.parametrize(
        ("net", "width", "length", "critical"),
        [(8, 500, 3600, 162.6), (7, 600, 3600, 101.4), (9, 1300, 600, 61.6)],
    )
    def test_plate_buckling(self, net, width, length, critical):
        rules = rules_of("tuna-seiner")
        assert rules.plate_capacity(
            field(rules, "side", width, length), tabulate(Plate(net + 1, STEEL)), 1
        ) == near(critical / 2)

    def test_a_longitudinal_as_a_column(self):
        beam = with_plating(profile("angle 100x100x10"), 8, 500)
        elastic = euler(206000, beam.inertia, beam.area, 3600)
        assert np.ravel(
            [beam.modulus / 1e3, beam.inertia / 1e4, elastic, inelastic(elastic, 235)]
        ) == near([114.5, 912.8, 242.7, 178.1])

    def test_the_inner_bottom_is_near_buckling_and_the_depth_rule_is_broken(self):
        result = hullproof.check(ship("tuna-seiner", girders=None))
        assert check_of(result, "tunnel-floor/plate/1", "compression").utilisation == near(
            0.95, 0.05
        )
        assert check_of(result, "hull-girder", "modulus at the keel").actual == near(
            1.950, 0.03
        )  # with net stiffeners too
        assert check_of(result, "upper-side/frame/1", "depth").required == 200


@pytest.mark.parametrize("code", ["abs-1983", "gl-fishing", "bv-nr467"])
def test_clauses_that_are_not_confirmed_say_so(code):
    clauses = {check.clause for check in hullproof.check(barge(rules={"code": code})).checks}
    assert any("unconfirmed" in clause for clause in clauses)
    assert any("unconfirmed" not in clause and "own" not in clause for clause in clauses)


def test_a_deep_stringer_carries_the_frames():
    frames = {"count": 11, "profile": "flat 120x10"}
    stringer = {"count": 1, "profile": "tee 400x10+200x14"}
    result = hullproof.check(
        barge(
            rules={"code": "gl-fishing"},
            panels={"side": {"frames": frames, "longitudinals": stringer}},
        )
    )
    found = [
        dict(check_of(result, member, "side stiffener").inputs)
        for member in ("side/frame/3", "side/longitudinal/1")
    ]
    assert [(each["span_m"], each["spacing_m"]) for each in found] == [(1.5, 0.5), (6.0, 1.5)]


def test_a_bracket_shortens_the_span_and_is_itself_checked():
    def checks(**bracket):
        return hullproof.check(
            barge(rules={"code": "gl-fishing"}, panels={"side": {"frames": {"brackets": bracket}}})
        )

    sound = checks(arm_mm=700, thickness_mm=10, flange_mm=90)
    weak = checks(arm_mm=200, thickness_mm=6)
    assert dict(check_of(sound, "side/frame/1", "toe").inputs)["span_m"] == 2.3
    assert all(check.passed for check in sound.checks if "brackets" in check.member)
    assert {c.what for c in weak.checks if "brackets" in c.member and not c.passed} == {
        "bracket thickness",
        "bracket arm",
        "free edge of a bracket with no flange",
    }


def test_holes_are_deducted_from_the_web():
    whole, cut = (
        check_of(
            hullproof.check(
                barge(rules={"code": "gl-fishing"}, panels={"side": {"frames": frames}})
            ),
            "side/frame/1",
            "girder web",
        )
        for frames in ({}, {"holes": {"diameter_mm": 200, "spacing_mm": 600}})
    )
    assert (whole.actual, cut.actual) == near((41.4, 21.4))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"panels": {"side": {"role": "bulwark"}}},
            "panels.side.role: abs-1983 has no role 'bulwark'",
        ),
        (
            {"panels": {"side": {"points": ["edge", "bilge"]}}},
            "panels.side.points: the inside of the hull must be on the left",
        ),
        ({"panels": {"side": {"role": "longitudinal-bulkhead"}}}, "the sea is on one side of it"),
        ({"module": {"material": "aluminium-5083-h111"}}, "rule for steel"),
        ({"panels": {"side": {"load_kpa": 1}}}, "cargo lies on a deck or a bottom"),
        (
            {"bulkheads": {"points": ["keel", "bilge", "edge"], "strakes": [{"thickness_mm": 8}]}},
            "it is open",
        ),
        ({"optimize": {"frame_spacing_mm": {"min": 500, "max": 900, "step": 50}}}, "has no step"),
        (
            {"openings": {"o": {"panel": "deck", "x_mm": [1501, 1506], "girth_mm": [600, 605]}}},
            "at least 50 mm",
        ),
        ({"module": {"ends": "clamped"}}, "module.ends"),
        ({"vessel": {"draught_m": 3.5}}, "no freeboard"),
        ({"optimize": {"objective": "cost"}}, r"give the prices in a \[cost\] table"),
        ({"verify": {"criterion": "puck"}}, "verify.criterion: this key is for small craft"),
    ],
)
def test_what_a_rule_set_cannot_take_is_refused(changes, message):
    with pytest.raises(hullproof.CaseError, match=message):
        hullproof.check(barge(**changes))


def test_a_hull_that_cannot_float_its_weights_is_refused():
    with pytest.raises(hullproof.CaseError, match="strength"):
        hullproof.check(ship("seiner", strength={"weights": {"lightship": {"mass_t": 9000}}}))


BOX = [{"x_m": x, "points_m": [[0, 0], [4, 0], [4, 3]]} for x in (0, 40)]


def test_a_weight_list_in_still_water_has_the_rules_wave_added():
    """450 t on the middle half of a box sags it by 450 g 40 / 16.

    The rule's wave is 0.11 x 5.7 x 40² x 8 x 1.6.
    """
    weights = {
        "hull": {"mass_t": 120, "from_m": 0, "to_m": 40},
        "cargo": {"mass_t": 450, "from_m": 10, "to_m": 30},
    }
    case = barge(
        rules={"code": "gl-fishing"},
        strength={"stations": BOX, "weights": weights, "wave": {"height_m": 0}},
    )
    assert rules_for(case).hull_loads.sagging == near(11032 + 12841)


def test_a_peak_that_lies_in_the_module_loads_it_in_full():
    weights = {"hull": (80, 0, 40), "cargo": (400, 11, 13), "ballast": (150, 38, 40)}
    table = {
        name: dict(zip(("mass_t", "from_m", "to_m"), row, strict=True))
        for name, row in weights.items()
    }
    strength = {"stations": BOX, "weights": table, "wave": {"height_m": 1.5, "trough_x_m": 12}}
    case = barge(
        rules={"code": "gl-fishing", "sagging_knm": 1},
        module={"x_over_length": 0.25, "length_mm": 4000},
        strength=strength,
    )
    loads = rules_for(case).hull_loads
    assert (loads.sagging, loads.sources[1]) == (
        near(-hullproof.strength(case).sagging.moment_knm),
        "the peak of [strength]",
    )


def test_written_loads_that_may_mislead_draw_warnings():
    tween = {"role": "deck", "points": ["middle", "knee"], "plating": 8}
    panels = {"tween": tween, "side": {"points": ["bilge", "knee", "edge"]}}
    points = {"knee": [4000, 1500], "middle": [0, 1500]}
    result = hullproof.check(
        barge(
            points=points,
            panels=panels,
            loads=[{"name": "big", "moment_knm": 2e5, "pressure_kpa": {"tween": 5}}],
        )
    )
    assert (
        sum(
            "above the rule's" in text or "presses 'tween' upward" in text
            for text in result.warnings
        )
        == 2
    )
    assert any("[[loads]]" in text for text in result.not_checked)


@pytest.mark.parametrize("code", ["abs-1983", "gl-fishing", "bv-nr467"])
def test_cargo_on_the_bottom_sizes_its_longitudinals(code):
    """p s l² / 10 under 200 kPa is 22.5 kN.m, which needs 120 cm3 at 188 MPa."""
    result = hullproof.check(barge(rules={"code": code}, panels={"bottom": {"load_kpa": 200}}))
    assert (
        max(
            c.required
            for c in result.checks
            if c.member == "bottom/longitudinal/4" and c.kind == "modulus"
        )
        > 119
    )


def test_a_pillar_carries_those_on_it_and_holds_up_no_deck_that_it_stands_on():
    tween = {
        "role": "deck",
        "points": ["knee", "middle"],
        "plating": 8,
        "frames": {"count": 3, "profile": "tee 250x8+120x10"},
    }
    panels = {"tween": tween, "side": {"points": ["bilge", "knee", "edge"]}}
    points = {"knee": [4000, 1500], "middle": [0, 1500]}
    upper, lower = (
        {"points": ends, "profile": "pipe 114x6"}
        for ends in (["middle", "crown"], ["keel", "middle"])
    )
    alone, both = (
        hullproof.check(
            barge(rules={"code": "gl-fishing"}, points=points, panels=panels, pillars=pillars)
        )
        for pillars in ({"upper": upper}, {"upper": upper, "lower": lower})
    )
    assert [
        dict(check_of(r, "tween/frame/2", "deck stiffener").inputs)["span_m"] for r in (alone, both)
    ] == [8, 4]
    own = 15 * (1 + 0.11 * 8 / 40**0.5) * 4 * 1.5
    assert check_of(both, "lower/pillars", "pillar").required == near(
        own + check_of(both, "upper/pillars", "pillar").required
    )


def test_beams_that_a_bare_hatch_cuts_are_cantilevers():
    hatch = {"hatch": {"panel": "deck", "x_mm": [1000, 5000], "girth_mm": [3500, 4000]}}
    result = hullproof.check(barge(rules={"code": "gl-fishing"}, openings=hatch))
    assert dict(check_of(result, "deck/frame/2", "deck stiffener").inputs)["span_m"] == near(
        3.5 * 6**0.5
    )


def test_too_small_a_shear_is_raised_and_mild_longitudinals_keep_their_own_limit():
    mild = {"deck": {"longitudinals": {"material": "steel-a"}}}
    result = hullproof.check(
        barge(
            rules={"code": "gl-fishing", "shear_kn": 1},
            module={"material": "steel-ah36"},
            panels=mild,
        )
    )
    assert any(
        "rules.shear_kn is less than the rule's least, so 876" in text for text in result.warnings
    )
    assert check_of(result, "hull-girder", "stress at the deck, in steel of k = 1.00").actual == 132
