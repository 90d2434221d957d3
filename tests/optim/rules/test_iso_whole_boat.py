"""ISO 12215-5:2008 on bulkheads, core shear, decks, superstructures and global strength.

Expected values were worked by hand from Chapter 4 of the Korean Register's Guidance for
Recreational Crafts, which restates the standard. The vessel is the launch unless it is the cruiser.
"""

import pytest
from boats import SLOOP, aluminium, find, launch, one_panel
from cruisers import SANDWICH, cruiser, warned, worst

import hullproof
from hullproof.optim.rules import rules_for
from hullproof.optim.rules.iso12215.pressures import Element

CARBON_CLOTH = (
    "materials.cloth={kind='ply', fibre='carbon', weight_g_m2=300, fibre_fraction=0.55, "
    "thickness_mm=0.35, modulus_1_mpa=55000, modulus_2_mpa=55000, shear_modulus_mpa=3500, "
    "poisson=0.05, tension_1_mpa=600, compression_1_mpa=450, tension_2_mpa=600, "
    "compression_2_mpa=450, shear_strength_mpa=55, interlaminar_mpa=40}"
)
DUE = "global strength check"


def near(value):
    return pytest.approx(value, rel=1e-3)


@pytest.mark.parametrize(
    ("plating", "factor"),
    [
        ("BX600*3 UD600@90 PVC80:18 UD600@90 BX600*3", 0.465),
        ("BX600*3 UD600 PVC80:18 UD600 BX600*3", 0.465),
        ("BX600*3 UD600 PVC80:18 BX600*3 UD600@90", 0.465),  # balanced only as a whole
        ("BX600*4 PVC80:18 BX600*4", 0.339),
    ],
)
def test_unbalanced_skins_put_a_floor_on_the_shear_factor(plating, factor):
    """On a square of 800 mm, the core's shear is kSHC P b over the distance between the skins."""
    case = one_panel(plating, 800, [(300, 0), (1100, 0)])
    shear = find(hullproof.check(case).checks, "shell/plate/1", "core-shear")
    lever = (case.layout.plating("shell").thickness + 18) / 2
    assert shear.required == near(factor * 1e-3 * shear.pressure_kpa * 800 / lever)


def test_a_square_bottom_with_fibre_athwartships_fails_in_core_shear():
    """It is at 0.930 with kSHC = 0.353, and so at 1.23 with 0.465."""
    bottom = ("bottom", "keel chine", "BX600*3 UD600@90 PVC80:18 UD600@90 BX600*3")
    result = hullproof.check(cruiser("module.length_mm=1340", panels={"bottom": bottom}))
    assert worst(result) == pytest.approx(1.23, abs=0.01)


@pytest.mark.parametrize("plating", ["BX600*2 PVC100:24 CSM450*2", "CSM450*2 PVC100:24 BX600*2"])
def test_a_bulkhead_takes_the_water_on_its_worse_face(plating):
    """Mat is weaker in tension than in compression, by 85 to 117: so 0.785 becomes 1.080."""
    result = hullproof.check(cruiser(f"bulkheads={{role='watertight', plating='{plating}'}}"))
    assert find(result.checks, "bulkheads/plating", "ply-stress").utilisation == near(1.080)


def test_the_skins_of_a_dry_bulkhead_may_wrinkle():
    """They do at 0.3 (55000 × 42.92 × 17.10)^(1/3) = 102.9 MPa. The plywood would be 11.2 mm."""
    case = cruiser(CARBON_CLOTH, "bulkheads={role='structural', plating='cloth PVC60:10 cloth'}")
    strength = find(hullproof.check(case).checks, "bulkheads/plating", "strength")
    assert strength.utilisation == near(11.2**2 / 6 * 25 / 102.9 / (0.35 * 10))


@pytest.mark.parametrize(
    ("role", "pressure", "modulus"), [("watertight", 7, 6.000), ("collision", 30, 25.71)]
)
def test_a_collision_bulkhead_has_the_head_of_a_tank(role, pressure, modulus):
    """It is 1.5 m deep, with stiffeners 400 mm apart."""
    points = {"keel": (0, 0), "chine": (1200, 0), "sheer": (1200, 1500), "crown": (0, 1500)}
    panels = {
        "bottom": ("bottom", "keel chine", 6),
        "side": ("side", "chine sheer", 6),
        "deck": ("deck", "sheer crown", 6),
    }
    stiffeners = "stiffeners={at_mm=[200, 600, 1000], profile='flat 60x6'}"
    bulkheads = f"bulkheads={{role='{role}', strakes=[{{thickness_mm=5}}], {stiffeners}}}"
    checks = hullproof.check(aluminium(1000, points, panels, bulkheads)).checks
    found = find(checks, "bulkheads/stiffeners", "modulus")
    assert (found.pressure_kpa, found.required) == near((pressure, modulus))


def test_a_planing_craft_takes_the_greater_area_factor_on_deck():
    """A beam of 1500 mm at 500 mm has 6.260 kPa in planing mode; otherwise 4.382, raised to 5."""
    beam = Element.stiffener(500, 1500)
    assert rules_for(launch()).hull.pressures.deck(beam) == near(6.260)
    assert rules_for(launch("vessel.speed_kn=16")).hull.pressures.deck(beam) == 5


def plate_pressure(role, length, points, *settings):
    """Return the pressure on one panel that stands above a side, which ends at z = 1500."""
    places = {"keel": (0, 0), "sheer": (1700, 1500), "carlin": (1500, 1500)}
    places |= {"foot": points[0], "head": points[1]}
    panels = {
        "side": ("side", "keel sheer", 5),
        "deck": ("deck", "sheer carlin", 5),
        "riser": ("superstructure", "carlin foot", 5),
        "tested": (role, "foot head", 5),
    }
    checks = hullproof.check(aluminium(length, places, panels, *settings)).checks
    return next(c.pressure_kpa for c in checks if c.member == "tested/plate/1" and c.pressure_kpa)


def test_the_pressures_on_a_superstructure():
    assert plate_pressure("superstructure-front", 500, [(1100, 1600), (1100, 2500)]) == near(9.850)
    assert plate_pressure("superstructure", 600, [(1100, 1600), (1100, 3100)]) == near(3.912)
    assert plate_pressure("superstructure", 600, [(1500, 2500), (1, 2500)]) == 5
    # A top of 200 × 400 has kAR = 1, so it takes kSUP of 0.8 × 18.359 kPa.
    assert plate_pressure("superstructure", 200, [(1500, 2200), (1100, 2200)]) == near(7.344)
    assert plate_pressure("superstructure", 200, [(1500, 2400), (1100, 2400)]) == near(5.141)
    sailing = (
        "rules={code='iso-12215-5:2008', craft='sail', category='A'}",
        "vessel.loaded_mass_kg=5000",
        "vessel.length_waterline_m=9",
    )
    coachroof_side = [(1100, 1600), (1100, 2000)]
    assert plate_pressure("superstructure", 1200, coachroof_side, *sailing) == near(8.870)


def test_a_bulwark_takes_the_least_pressure_of_a_side_and_moves_no_deck_edge():
    """That is 0.9 × 8.6 × 0.8 kPa on the cruiser."""
    bulwark = {"bulwark": ("bulwark", "sheer rail", SANDWICH)}
    checks = hullproof.check(cruiser(points={"rail": (1600, 2200)}, panels=bulwark)).checks
    assert find(checks, "bulwark/plate/1", "ply-stress").pressure_kpa == near(6.192)
    assert set(hullproof.check(cruiser()).checks) <= set(checks)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ((), None),
        (("panels.bottom.longitudinals.count=0",), "7.63"),  # 25 / √10.74
        (("panels.bottom.longitudinals.count=0", "vessel.speed_kn=19"), None),
        (("vessel.depth_m=0.9",), "13.3 times as long"),
        (
            (
                "vessel.depth_m=0.9",
                "module.ends=continuous",
                "loads=[{name='landing', moment_knm=60}]",
            ),
            None,
        ),
    ],
)
def test_when_a_global_strength_check_is_due(settings, words):
    result = hullproof.check(launch(*settings))
    assert warned(result, DUE) == bool(words)
    assert not words or warned(result, words)


def test_a_rig_or_a_large_hatch_calls_for_a_global_strength_check():
    assert warned(hullproof.check(hullproof.load_case(SLOOP)), "rig's loads")
    for girth, is_due in ((1200, False), (600, True)):
        hatch = f"openings.hatch={{panel='deck', x_mm=[300, 900], girth_mm=[{girth}, 1500]}}"
        assert warned(hullproof.check(cruiser(hatch)), DUE) == is_due
