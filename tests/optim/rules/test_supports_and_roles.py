"""A support must pass as a beam, and what is not shell takes its own load and moves nothing.

Most expected values are those of the same hull drawn without the part in question.
"""

from math import cos, hypot, radians, sin

import numpy as np
import pytest
from boats import PLYWOOD, find, hat, launch
from cruisers import SANDWICH, SOLID, cruiser, drawn, warned, worst

import hullproof
from hullproof.cases.hull.plate_fields import plates_of
from hullproof.cases.hull.spans import spans_of
from hullproof.optim.rules import rules_for

PLAIN = {"bottom": ("bottom", "keel chine", SOLID)}
PARTED = {
    "garboard": ("bottom", "keel landing", SOLID),
    "bottom": ("bottom", "landing chine", SOLID),
}
LANDING = {"landing": (675, 170)}
BOTTOM_WIDTH = hypot(1350, 340)
COACHROOF_POINTS = {"carlin": (1150, 1620), "eaves": (1080, 2220), "crown": (0, 2280)}


def coachroof(side_role, top_role="deck"):
    panels = {
        "deck": ("deck", "sheer carlin", SANDWICH),
        "coaming": (side_role, "carlin eaves", SANDWICH),
        "roof": (top_role, "eaves crown", SANDWICH),
    }
    return cruiser(points=COACHROOF_POINTS, panels=panels)


def with_web(role, height, plating="CSM450*8", *settings):
    web = {"web": (role, "landing top", plating)}
    points = LANDING | {"top": (675, 170 + height)}
    return cruiser(*settings, points=points, panels=PARTED | web)


def with_rail(depth, *settings):
    """Return the cruiser with a step of this depth half way across its bottom."""
    points = LANDING | {"lip": (675 + 0.244 * depth, 170 - 0.970 * depth)}
    panels = PARTED | {"step": ("bottom", "landing lip", SOLID)}
    panels["bottom"] = ("bottom", "lip chine", SOLID)
    return cruiser("module.waterline_mm=500", *settings, points=points, panels=panels)


def plate(case, panel="bottom"):
    return find(hullproof.check(case).checks, f"{panel}/plate/1", "ply-stress")


def sides(check):
    inputs = dict(check.inputs)
    return inputs["short_side_mm"], inputs["long_side_mm"]


@pytest.mark.parametrize("depth", [4, 15])
def test_a_spray_rail_holds_nothing(depth):
    result = hullproof.check(with_rail(depth))
    assert not result.passed and warned(result, "'lip' does not pass as a beam")
    assert worst(result) == pytest.approx(plate(cruiser(panels=PLAIN)).utilisation, rel=0.06)


def test_a_deep_step_holds_the_bottom_and_carries_both_sides_of_it():
    result = hullproof.check(with_rail(130))
    assert sides(find(result.checks, "garboard/plate/1", "ply-stress"))[0] < 700
    shear = find(result.checks, "step/zone/landing", "support-shear")
    # Half of each panel beside it, over half the span, on a web of 130 mm.
    by_statics = 1e-3 * shear.pressure_kpa * (696 + 708) / 2 * 600 / 130
    assert shear.required == pytest.approx(by_statics, rel=0.03)  # the two slopes differ by 11°


def test_a_rail_beside_a_chine_borrows_nothing_from_it():
    points = {"rail": (1250, 314.8), "lip": (1251, 310.9)}
    panels = {
        "bottom": ("bottom", "keel rail", SOLID),
        "step": ("bottom", "rail lip", SOLID),
        "outer": ("bottom", "lip chine", SOLID),
    }
    width = sides(plate(cruiser(points=points, panels=panels)))[1]
    assert width == pytest.approx(BOTTOM_WIDTH - 50, abs=6)  # less half of the keel's hat


def test_a_reverse_chine_holds_at_its_outer_corner():
    points = {"root": (1300, 355)}
    panels = {"bottom": ("bottom", "keel root", SOLID), "flat": ("bottom", "root chine", SOLID)}
    width = sides(plate(cruiser("module.length_mm=3000", points=points, panels=panels)))[0]
    assert width == pytest.approx(hypot(1300, 355) + hypot(50, 15) - 50)


def test_a_vee_is_two_deep_beams():
    """Each leg of a symmetric V takes F (1 + cos θ) / sin θ in its plane, for a turn of θ."""
    slope = radians(20)
    points = {"chine": (600 * cos(slope), 600 * sin(slope)), "sheer": (600 * cos(slope), 206.3)}
    bottom = ("bottom", "keel chine", SOLID)
    alone = {"bottom": bottom, "side": None, "deck": None}
    case = cruiser("girders={}", "module.length_mm=1500", points=points, panels=alone)
    bending = find(hullproof.check(case).checks, "bottom/zone/keel", "support-bending")
    in_plane = 1e-3 * bending.pressure_kpa * 300 * (1 + cos(2 * slope)) / sin(2 * slope)
    assert bending.required == pytest.approx(in_plane * 1500**2 / 12 / (600**2 / 6))


def test_a_hard_chine_under_a_thin_low_side_fails_as_a_beam():
    settings = ("points.sheer=[1570, 830]", "panels.side.plating='CSM300*3'")
    result = hullproof.check(launch(*settings))
    assert not find(result.checks, "side/zone/chine", "support-bending").passed


def test_a_keel_girder_takes_the_load_that_a_weak_vee_cannot():
    def is_loaded(plating):
        case = launch("points.chine=[1409.5, 513]", f"panels.bottom.plating='{plating}'")
        checks = hullproof.check(case).checks
        return any((check.member, check.kind) == ("keel/girder/1", "stiffness") for check in checks)

    assert is_loaded("CSM300*2") and not is_loaded("CSM600*10")


@pytest.mark.parametrize("role", ["side", "girder"])
def test_a_low_web_takes_no_sea_makes_no_chine_and_holds_nothing(role):
    case = with_web(role, 60)
    result = hullproof.check(case)
    assert result.checks == hullproof.check(cruiser(points=LANDING, panels=PARTED)).checks
    assert worst(result) == pytest.approx(1.181, abs=1e-3)
    assert warned(result, "Give it the role 'girder'") == (role == "side")
    assert not any(load.pressures.get("web") for load in rules_for(case).basis(case.layout).loads)


def test_a_web_in_an_open_boat_is_no_shell_either():
    open_boat = PARTED | {"deck": None}
    web = {"web": ("side", "landing top", SOLID)}
    fitted = cruiser(points=LANDING | {"top": (675, 230)}, panels=open_boat | web)
    bare = cruiser(points=LANDING, panels=open_boat)
    assert hullproof.check(fitted).checks == hullproof.check(bare).checks


@pytest.mark.parametrize("width", [40, 120, 600])
def test_a_plate_outside_the_chine_leaves_the_hull_whole(width):
    points = {"root": (1230, 355), "tip": (1350 + width, 340)}
    panels = {
        "bottom": ("bottom", "keel root", SOLID),
        "flat": ("bottom", "root chine", SOLID),
        "rail": ("bottom", "chine tip", SOLID),
        "deck": None,
    }
    case = cruiser(points=points, panels=panels)
    assert not warned(hullproof.check(case), "Give it the role")
    assert plate(case, "flat").pressure_kpa > 15


def test_a_stout_web_holds_the_bottom_and_a_search_keeps_it_so():
    case = with_web("girder", 200, "QX800*26", "optimize={frames={max=0}, longitudinals={max=0}}")
    result = hullproof.check(case)
    assert result.passed and sides(plate(case))[0] == pytest.approx(BOTTOM_WIDTH / 2)
    bending = find(result.checks, "web/zone/landing", "support-bending")
    # It stands upright, under plating that slopes at 14.1°.
    load = 1e-3 * bending.pressure_kpa * BOTTOM_WIDTH / 2 / (1350 / BOTTOM_WIDTH)
    assert bending.required == pytest.approx(load * 1200**2 / 12 / (200**2 / 6))
    best = hullproof.optimize(case)
    assert best.passed and find(best.checks, "web/zone/landing", "support-bending").passed


def test_a_search_does_not_count_on_a_rail():
    stock = (
        "optimize={fabrics=['CSM450', 'WR800'], cores=[], frames={max=0}, longitudinals={max=0}}"
    )
    solid = [f"panels.{name}.plating='{SOLID}'" for name in ("side", "deck")]
    railed = hullproof.optimize(with_rail(4, stock, *solid))
    plain = hullproof.optimize(cruiser(stock, *solid, panels=PLAIN))
    thickness = plain.case.layout.plating("bottom").thickness
    assert railed.passed and railed.case.layout.plating("bottom").thickness >= thickness


@pytest.mark.parametrize("role", ["deck", "sole"])
def test_a_sole_takes_no_sea_and_no_field_of_the_shell_runs_into_it(role):
    sole = {"sole": (role, "landing middle", "QX800 PVC100:20 QX800")}
    case = cruiser(points=LANDING | {"middle": (0, 170)}, panels=PARTED | sole)
    assert sides(plate(case)) == pytest.approx((1200, BOTTOM_WIDTH))
    assert plate(case, "sole").pressure_kpa == 5
    assert sides(plate(case, "sole")) == (1200, 1350)
    assert warned(hullproof.check(case), "Give it the role 'sole'") == (role == "deck")
    loads = {load.name: load for load in rules_for(case).basis(case.layout).loads}
    assert loads["soles alone"].pressures == {"sole": 0.005}
    assert "sole" not in loads["deck alone"].pressures


def test_a_thin_plywood_sole_fails_and_a_search_thickens_it():
    sole = {"sole": ("sole", "chine middle", "okoume:6")}
    case = cruiser(
        PLYWOOD, "optimize={longitudinals={max=0}}", points={"middle": (0, 340)}, panels=sole
    )
    # 5 kPa on a clamped strip of 1200 mm, against 0.4 × 40 MPa.
    assert plate(case, "sole").utilisation == pytest.approx(0.005 * 1200**2 / 2 / 36 / 16, rel=1e-3)
    assert hullproof.optimize(case).case.layout.plating("sole").thickness == 15  # 6 × √6.25


@pytest.mark.parametrize(
    "roles", [("side", "deck"), ("deck", "deck"), ("superstructure", "superstructure")]
)
def test_a_coachroof_moves_no_deck_edge(roles):
    case = coachroof(*roles)
    result = hullproof.check(case)
    assert plate(case, "side").pressure_kpa == pytest.approx(13.01, abs=0.005)
    assert result.checks == hullproof.check(coachroof("superstructure", "superstructure")).checks
    assert warned(result, "'superstructure'") == (roles[0] != "superstructure")
    assert not any(
        check.member == "coaming/zone/carlin" for check in result.checks if "glass" in check.what
    )
    loads = {load.name: load for load in rules_for(case).basis(case.layout).loads}
    assert set(loads["one side alone"].pressures) == {"side", "coaming"}
    assert set(loads["deck alone"].pressures) == {"deck", "roof"}


def test_topsides_above_a_ledge_are_still_hull():
    points = {"knuckle": (1500, 1000), "ledge": (1460, 1005)}
    panels = {
        "side": ("side", "chine knuckle", SANDWICH),
        "ledge": ("deck", "knuckle ledge", SANDWICH),
        "upper": ("side", "ledge sheer", SANDWICH),
    }
    case = cruiser(points=points, panels=panels)
    _, heights = rules_for(case).hull.deck_edges
    assert set(heights) == {1600}
    assert not warned(hullproof.check(case), "role")


def test_a_cockpit_takes_a_decks_pressure_even_below_the_waterline():
    points = {"coaming": (1100, 1620), "foot": (1050, 450), "crown": (0, 450)}
    panels = {
        "deck": ("deck", "sheer coaming", SANDWICH),
        "well": ("side", "coaming foot", SANDWICH),
        "floor": ("deck", "foot crown", SANDWICH),
    }
    case = cruiser(points=points, panels=panels)
    # 17.61 × 0.8 kPa, with kAR = 1.14 × 0.1 × 4500^0.15 / (1.2 × 2.1)^0.3 = 0.305, is under 5.
    assert plate(case, "floor").pressure_kpa == 5
    assert warned(hullproof.check(case), "Give it the role 'cockpit'")


@pytest.mark.parametrize(
    ("role", "words"),
    [
        ("superstructure", "below the waterline"),
        ("bulwark", "below the waterline"),
        ("cockpit", "the sea meets it"),
        ("sole", "reverse them"),
    ],
)
def test_the_hull_cannot_be_given_a_lighter_role(role, words):
    with pytest.raises(hullproof.CaseError, match=words):
        cruiser(f"panels.bottom.role={role}")


def test_a_small_hat_on_a_web_does_not_make_it_a_support():
    cap = f"girders.cap={{role='girder', at='top', profile={hat(20, 20, 'CSM450', '')}}}"
    assert sides(plate(with_web("girder", 60, "CSM450*8", cap)))[1] == pytest.approx(BOTTOM_WIDTH)


def steel_box(points, panels):
    """Return a steel hull 6 m long and 3 m deep, with frames 1500 mm apart and this flat bottom."""
    corners = {"keel": (0, 0), "chine": (3000, 0), "edge": (3000, 3000), "crown": (0, 3000)}
    walls = {"side": ("side", "chine edge"), "deck": ("deck", "edge crown")}
    frames = "frames={count=3, profile='tee 300x8+120x10'}"
    framed = {name: (role, route, 8, frames) for name, (role, route) in (walls | panels).items()}
    keel = "girders={keel={role='keel', at='keel', profile='tee 500x10+150x12'}}"
    settings = [*drawn(corners | points, framed), keel, "pillars={}"]
    return hullproof.load_case("tour-boat", settings).layout


@pytest.mark.parametrize(
    ("depth", "holds_plating", "holds_frames"),
    [(10, False, False), (250, True, False), (500, True, True)],
)
def test_a_step_in_a_steel_bottom_holds_by_its_depth(depth, holds_plating, holds_frames):
    """Plating asks for 1500 / 8 mm, and frames for 6000 / 15."""
    points = {"root": (1500, 0), "lip": (1500, depth), "chine": (3000, depth)}
    panels = {
        "inner": ("bottom", "keel root"),
        "step": ("bottom", "root lip"),
        "outer": ("bottom", "lip chine"),
    }
    layout = steel_box(points, panels)
    widths = plates_of(layout, layout.section.panel("inner")).width
    assert np.allclose(widths, 1500 if holds_plating else 3000 + depth)
    (spans,) = spans_of(layout, layout["inner/frames"])
    assert np.allclose(spans.length, 1500 if holds_frames else 3000 + depth)


@pytest.mark.parametrize(("height", "width"), [(30, 3000), (400, 1500)])
def test_a_web_on_a_steel_bottom_holds_by_its_depth(height, width):
    panels = {
        "inner": ("bottom", "keel foot"),
        "outer": ("bottom", "foot chine"),
        "web": ("girder", "foot top"),
    }
    layout = steel_box({"foot": (1500, 0), "top": (1500, height)}, panels)
    assert np.allclose(plates_of(layout, layout.section.panel("outer")).width, width)
