"""Webs under pillars and forces, in corners and at slots, against workings by hand.

The workings follow EN 1993-1-5, clause 6, on sizes that are net of 2 mm of corrosion:
F_cr = 0.9 x 6 E t³ / h, l_y = s + 2 t_f (1 + √(b_f / t + 0.02 (h / t_f)²)), F_y = 235 l_y t and
F_R = 0.5 √(F_y F_cr), where s is the pillar's diameter and E is 206,000 MPa. The allowed force
is F_R over the factor on a web's buckling, which is 1.1 under the ABS rule.
"""

import numpy as np
import pytest
from boats import aluminium, hat, launch, only
from connected import cargo_pontoon, shallow_pontoon, slender_tour_boat, with_connections
from ships import barge
from solving import static, worst

import hullproof
from hullproof.app.output.yard.connections import connection_rows

PILLAR = "under a pillar or a force"
FACTOR = 1.1
EVERY_PANEL = ("bottom", "side", "deck")


@pytest.fixture(scope="module")
def tour_boat():
    return hullproof.verify(slender_tour_boat())


def test_a_pillar_buckles_the_bare_webs_at_both_its_ends():
    """414 kN, on 237 kN for a web of 700 x 6 under 160 x 10, and 253 kN for 600 x 6 on 250 x 10."""
    result = hullproof.verify(cargo_pontoon())
    assert not result.passed
    for member, resistance in (("deck/frame/1", 237), ("bottom/frame/1", 253)):
        check = worst(result, member, "bearing", PILLAR)
        assert check.required == pytest.approx(414, rel=0.02)
        assert check.actual == pytest.approx(resistance / FACTOR, rel=0.01)


def test_a_kinked_flange_adds_its_thrust_to_the_pillars(tour_boat):
    """The pillar's 156 kN stands on 113 kN in the beam, and on 167 kN in the floor.

    The floor's flange of 120 x 8 turns by 37° under about 125 MPa, which adds 76 kN. In CalculiX
    that web buckles elastically at 0.8 to 1.0 of the load.
    """
    beam = worst(tour_boat, "deck/frame", "bearing", PILLAR)
    assert (beam.required, beam.actual) == pytest.approx((156, 113 / FACTOR), rel=0.01)
    floor = worst(tour_boat, "bottom/frame", "bearing", PILLAR)
    assert floor.actual == pytest.approx(167 / FACTOR, rel=0.01)
    assert floor.required == pytest.approx(156 + 76, rel=0.05)
    assert not tour_boat.passed


def test_seats_and_knees_cure_the_webs_and_one_knee_serves_both_its_frames(tour_boat):
    """A seat of 8 mm on the beam is 2 x 70 x 6 net, with 119 x 4 of web: 1315 mm² at 188 MPa."""
    assert not worst(tour_boat, "side/frame", "bearing", "kinked flange").passed
    fitted = {"seats_mm": 8, "knees_mm": 8}
    result = hullproof.verify(slender_tour_boat(with_connections(bottom=fitted, deck=fitted)))
    assert all(check.passed for check in result.checks if check.kind == "bearing")
    seat = worst(result, "deck/frame", "bearing", PILLAR)
    assert seat.actual == pytest.approx(1315 * 0.188, rel=0.02)


def test_a_shared_knee_is_as_wide_as_the_wider_flange_whichever_set_owns_it():
    """The flanges stand out by 56.5 mm on the floor, 47.5 on the side and 62 on deck."""
    layout = slender_tour_boat(with_connections(side={"knees_mm": 8})).layout
    bars = [row for row in connection_rows(layout, layout["side/frames"]) if "bar" in row["part"]]
    assert {row["at_mm"]: row["width_mm"] for row in bars} == {0: 56, 2330: 62}


def test_an_open_slot_leaves_the_shear_to_what_is_left_of_the_web():
    """About 25 kN on the 20 x 6 mm that is left is about 210 MPa. The limit is 113."""
    result = hullproof.verify(shallow_pontoon())
    check = worst(result, "bottom/frame", "shear", "an open slot")
    assert check.required == pytest.approx(210, rel=0.15) and check.actual == pytest.approx(113)
    assert abs(check.at_mm[1]) == 1500 and not result.passed
    depth = worst(hullproof.check(shallow_pontoon()), "bottom/frame", "proportion", "slots")
    assert (depth.required, depth.actual) == (280, 175)

    collars = {panel: {"collars": True} for panel in EVERY_PANEL}
    collared = shallow_pontoon(with_connections(**collars))
    checks = (*hullproof.check(collared).checks, *hullproof.verify(collared).checks)
    assert all(check.passed for check in checks if "slot" in check.what)


def test_close_slots_leave_the_shear_to_the_teeth_between_them(tour_boat):
    """Slots of 80 x 88 every 3912 / 15 mm leave 0.693 of the web's foot, and 0.804 of its depth."""
    over = worst(tour_boat, "bottom/frame", "shear", "over an open slot")
    between = worst(tour_boat, "bottom/frame", "shear", "between open slots")
    assert between.required / over.required == pytest.approx(0.804 / 0.693, rel=0.01)


def test_a_longitudinal_hands_its_load_to_the_web_beside_its_slot():
    """Each of many equal spans hands on p s l: 20 kPa x 750 x 1500, over 120 x 10 mm of web.

    That breadth is the innermost one's, as there is none on the centreline.
    """
    loads = [{"name": "deck", "pressure_kpa": {"deck": 20}}]
    rigid = {"frames": {"profile": "tee 1400x10+1000x100"}}
    own = {"replace_rule_loads": True, "corrosion_mm": 0}
    case = barge(panels=dict.fromkeys(EVERY_PANEL, rigid), loads=loads, verify=own)
    check = worst(hullproof.verify(case), "deck/frame/2", "shear", "holds a member")
    assert check.required == pytest.approx(22_500 / 1200, rel=0.05)


def test_a_written_force_is_followed_into_the_frame_under_it_and_no_other():
    """On 100 mm of a web of 400 x 4, under 8 mm of plating that works over 30 thicknesses.

    l_y = 100 + 16 (1 + √(60.4 + 50)) = 284 and F_cr = 178 kN, so F_R = 109 kN. With the deck at
    188 MPa, clause 7.2 leaves 1.4 - 0.8 x 188 / 235 of that.
    """
    force = {"panel": "deck", "x_mm": 3000, "girth_mm": 2250, "force_kn": 150, "footprint_mm": 100}
    deck = {"frames": {"profile": "tee 400x6+200x14"}}
    result = hullproof.verify(
        barge(panels={"deck": deck}, loads=[{"name": "foot", "forces": force}])
    )
    (check,) = [each for each in result.checks if PILLAR in each.what]
    assert (check.member, check.load_case, check.required) == ("deck/frame/2", "foot", 150)
    assert check.actual == pytest.approx(109 / FACTOR, rel=0.01)
    when_bent = worst(result, "deck/frame/2", "bearing", "with bending")
    assert when_bent.actual == pytest.approx(0.76 * 109 / FACTOR, rel=0.01)


def test_the_rules_ask_for_a_least_web_and_for_tripping_brackets_and_web_stiffeners():
    """4.5 + 0.015 L is 4.95 mm. KR's 10 S + 1.5 asks 8.5 mm of a bare web of 700."""
    result = hullproof.check(slender_tour_boat())
    thinnest = worst(result, "deck/longitudinal", "proportion", "least thickness of a web")
    assert (thinnest.required, thinnest.actual) == pytest.approx((4.95, 4))
    flange = worst(result, "bottom/frame", "proportion", "tripping brackets")
    assert (flange.required, flange.actual) == pytest.approx((np.hypot(3710, 1240), 3000))
    held = slender_tour_boat(with_connections(bottom={"tripping_spacing_mm": 3000}))
    assert worst(hullproof.check(held), "bottom/frame", "proportion", "tripping brackets").passed

    def web(case):
        return worst(hullproof.check(case), "deck/frame", "proportion", "its stiffeners")

    assert web(cargo_pontoon()).required == pytest.approx(8.5)
    assert web(cargo_pontoon(with_connections(deck={"web_stiffener_spacing_mm": 650}))).passed


def double_bottom(floors=(), pillar=(), **tables):
    """A pillar on the inner bottom at y = 2000, over the middle one of three plate floors."""
    inner = {
        "role": "inner-bottom",
        "points": ["margin", "foot", "middle"],
        "plating": 10,
        "longitudinals": {"count": 7, "profile": "flat 200x12"},
    }
    outline = ["keel", "bilge", "margin", "middle"]
    return barge(
        points={
            "margin": [4000, 500],
            "foot": [2000, 500],
            "middle": [0, 500],
            "head": [2000, 3000],
        },
        panels={
            "bottom": {"frames": None, "longitudinals": {"profile": "flat 200x12"}},
            "side": {"points": ["bilge", "margin", "edge"]},
            "deck": {"points": ["edge", "head", "crown"]},
            "inner": inner,
        },
        floors={"plates": {"points": outline, "thickness_mm": 6, "count": 3, **dict(floors)}},
        pillars={
            "row": {"points": ["foot", "head"], "profile": "pipe 114x8", "count": 1, **dict(pillar)}
        },
        loads=[{"name": "sea", "pressure_kpa": {"bottom": 40, "deck": 40}}],
        verify={"replace_rule_loads": True, "modules": 1},
        **tables,
    )


def test_a_plate_floor_is_cut_by_the_slots_of_both_its_skins_and_crushed_by_a_pillar():
    """Slots of 200 mm in each skin leave a fifth of 500 mm. F_R of 500 x 4 under 8 mm is 103 kN.

    The floor's shear on each side of the pillar is about half of its thrust.
    """
    result = hullproof.verify(double_bottom())
    foot = worst(result, "row/pillar", "bearing", PILLAR)
    over_slot = worst(result, "plates/floor", "shear", "an open slot")
    assert (
        over_slot.required == pytest.approx(5 * foot.required / 2 * 1e3 / (500 * 4), rel=0.1)
        and not over_slot.passed
    )
    assert foot.actual == pytest.approx(103 / FACTOR, rel=0.02) and not foot.passed

    cured = double_bottom({"connections": {"collars": True}}, {"connections": {"seats_mm": 12}})
    checks = hullproof.verify(cured).checks
    assert not any("open slot" in check.what for check in checks if "floor" in check.member)
    assert worst(list(checks), "row/pillar", "bearing").passed


def test_the_collars_of_floors_and_the_seats_on_them_are_weighed_and_priced():
    """Each seat is two bars of 500 x 57 and a pad of 134², all 12 thick.

    Each floor has 28 collars of 225 x 92 x 6, and one of 145 x 92 x 6 at each side.
    """
    prices = {"currency": "EUR", "material_per_kg": 2, "labour_per_hour": 0}
    bare = hullproof.check(double_bottom(cost=prices))
    fitted = ({"connections": {"collars": True}}, {"connections": {"seats_mm": 12}})
    cured = hullproof.check(double_bottom(*fitted, cost=prices))
    mass = 7.85e-6 * (2 * 12 * (2 * 500 * 57 + 134**2) + 3 * (28 * 225 + 2 * 145) * 92 * 6)
    assert cured.mass_kg["connections"] == pytest.approx(mass, rel=1e-3)
    assert cured.cost["total"] - bare.cost["total"] == pytest.approx(2 * mass, rel=1e-3)


def test_by_mesh_a_pillar_is_followed_into_an_aluminium_web():
    """A prop takes half of 100 kPa on 400 x 3000. F_R of 80 x 2 under 40 x 6 is 14.7 kN.

    ISO 12215-5 has no factor on buckling, so hullproof's 1.5 applies.
    """
    beams = "frames={count=9, profile='tee 80x2+40x6'}"
    points = {"keel": (0, 0), "chine": (1500, 0), "sheer": (1500, 1200), "crown": (0, 1200)}
    panels = {
        "bottom": ("bottom", "keel chine", 5, beams),
        "side": ("side", "chine sheer", 5, "frames={count=9, profile='tee 400x12+200x20'}"),
        "deck": ("deck", "sheer crown", 5, beams),
    }
    pillar = "pillars.post={points=['keel', 'crown'], profile='pipe 50x4'}"
    loads = only("pressure_kpa={bottom=100, deck=100}")
    checks = static(aluminium(4000, points, panels, pillar, *loads), size=200).checks()
    check = worst(checks, "deck/frame/5", "bearing", PILLAR)
    assert check.required == pytest.approx(60, rel=0.06)
    loaded_length = 50 + 12 * (1 + np.sqrt(20 + 0.02 * (80 / 6) ** 2))
    resistance = 0.5 * np.sqrt(125 * loaded_length * 2 * 0.9 * 6 * 70_000 * 8 / 80) / 1e3
    assert check.actual == pytest.approx(resistance / 1.5, rel=1e-3)


def test_a_force_crushes_a_hollow_hat_until_it_has_a_seat():
    """Two walls of mat, 120 x 1.05 mm, of E 6400 MPa: 2 x 0.9 x 6 E t³ / h = 0.67 kN."""

    def under_the_force(connections):
        profile = hat(120, 60, "CSM450", core="")
        case = launch(
            "module.length_mm=1500",
            f"panels.bottom.frames={{count=1, profile={profile}{connections}}}",
            *only("forces={panel='bottom', x_mm=750, girth_mm=400, force_kn=5}"),
        )
        return worst(static(case, size=200).checks(), "bottom/frame/1", "bearing")

    bare = under_the_force("")
    assert bare.required == 5 and bare.actual == pytest.approx(0.669 / 1.5, rel=0.01)
    assert under_the_force(", connections={seats_mm=6}").passed
