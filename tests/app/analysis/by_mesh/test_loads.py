"""One-sided loads, patches, forces, tanks and continuous ends on a fine mesh."""

import numpy as np
import pytest
from boats import aluminium, balanced_launch, find, one_panel, only
from solving import solved, static, worst

import hullproof
from hullproof.app.analysis.by_mesh.findings import Findings
from hullproof.cases.loads import DesignLoad

E = 70_000  # MPa, aluminium
POISSON = 0.33
FRAMES = "frames={count=2, profile='tee 60x4+30x4'}"
LONGITUDINALS = "longitudinals={count=2, profile='flat 50x5'}"
BOX = {"keel": (0, 0), "chine": (900, 0), "sheer": (900, 600), "crown": (0, 600)}


def box(*settings, keys=(), **panels):
    """Return a closed box 1800 wide, 600 deep and 1500 long, of 5 mm plate."""
    shell = {
        "bottom": ("bottom", "keel chine", 5, *keys),
        "side": ("side", "chine sheer", 5, *keys),
        "deck": ("deck", "sheer crown", 5, *keys),
    }
    return aluminium(1500, BOX, shell | panels, *settings)


@pytest.fixture(scope="module")
def one_side_and_both_halves():
    """An open trough under a load on one side; and the same drawn whole, beside the centreline."""
    half = aluminium(
        1500,
        {"keel": (0, 0), "chine": (600, 0), "sheer": (600, 500)},
        {"bottom": ("bottom", "keel chine", 4, FRAMES), "side": ("side", "chine sheer", 4, FRAMES)},
        *only("pressure_kpa={side=6, bottom=10}", "one_side=true"),
    )
    points = {"top": (1400, 500), "foot": (1400, 0), "keel": (2000, 0)}
    whole = aluminium(
        1500,
        points | {"chine": (2600, 0), "sheer": (2600, 500)},
        {
            "far-side": ("bottom", "top foot", 4, FRAMES),
            "far-bottom": ("bottom", "foot keel", 4, FRAMES),
            "bottom": ("bottom", "keel chine", 4, FRAMES),
            "side": ("side", "chine sheer", 4, FRAMES),
        },
        *only("pressure_kpa={side=6, bottom=10}"),
    )
    return hullproof.verify(half), hullproof.verify(whole)


def test_a_one_sided_load_gives_what_a_model_of_both_halves_does(one_side_and_both_halves):
    half, whole = one_side_and_both_halves
    assert half.max_deflection_mm == pytest.approx(whole.max_deflection_mm, rel=1e-3)
    assert half.buckling_factor == pytest.approx(whole.buckling_factor, rel=5e-3)
    for member, kind in (("side/plate", "von-mises"), ("side/frame", "flange-stress")):
        expected = worst(whole, member, kind).required
        assert worst(half, member, kind).required == pytest.approx(expected, rel=1e-3)
    assert half.load_cases[0].applied_n == pytest.approx(
        (0, -0.006 * 500 * 1500, 0.01 * 600 * 1500)
    )
    assert half.load_cases[0].reaction_n == pytest.approx((0, 4500, -9000), abs=1e-3)


def test_the_pictures_of_a_one_sided_load_show_both_sides(one_side_and_both_halves):
    half, whole = one_side_and_both_halves
    fields = half._fields
    response = fields.load_cases[0]
    bare = fields.body.nodes[:, 1] < -599
    far = np.abs(whole._fields.body.nodes[:, 1] - 1400) < 1
    expected = whole._fields.load_cases[0].displacement[far, 1]
    assert not fields.body.half
    assert np.sort(response.displacement[bare, 1]) == pytest.approx(np.sort(expected), abs=1e-3)
    assert not response.pressure_kpa[(fields.body.nodes[fields.body.shells, 1] < 0).any(1)].any()


def test_the_side_that_is_left_bare_is_judged_too():
    """Cargo lies on the whole deck, and a suction on one side takes its weight there."""
    load = DesignLoad("lifted", pressures={"deck": -0.01}, one_side=True, stowed={"deck": 0.01})
    checks = Findings.of(solved(box(keys=[FRAMES]), load)).checks()
    assert worst(checks, "deck/plate", "von-mises").at_mm[1] < 0


def test_the_launch_with_one_topside_pressed():
    """A model of both halves of this design, drawn beside the centreline, gives 32.1 mm."""
    case = balanced_launch(*only("pressure_kpa={side=11.4}", "one_side=true"))
    assert static(case).deflections.largest.max() == pytest.approx(32.1, abs=0.1)


def under_a_force(footprint):
    """Return the findings of a long plate, 500 mm wide and 8 mm thick, with 1 kN at its middle."""
    force = f"{{panel='shell', x_mm=250, girth_mm=1000, force_kn=1, footprint_mm={footprint}}}"
    settings = (*only(f"forces=[{force}]"), "verify.averaging_mm=10", "verify.element_size_mm=20")
    return static(one_panel(8, 500, [(0, 0), (2000, 0)], *settings))


def test_a_force_deflects_a_long_clamped_plate():
    """Timoshenko and Woinowsky-Krieger, table 37: w = 0.00725 F b² / D."""
    rigidity = E * 8**3 / (12 * (1 - POISSON**2))
    sag = under_a_force(footprint=10).deflections.largest[0]
    assert sag == pytest.approx(0.00725 * 1000 * 500**2 / rigidity, rel=0.02)


def test_the_stress_under_a_force_follows_its_footprint():
    """Roark, table 11.4, case 8b: 3 F ((1 + ν) ln(2 b / π r) + 0.067) / 2 π t², under a circle.

    That is across the plate. Along it the stress is lower, so von Mises is up to a tenth less.
    """
    radius = 60 / np.sqrt(np.pi)
    stress = 3000 * (1.33 * np.log(1000 / (np.pi * radius)) + 0.067) / (2 * np.pi * 8**2)
    check = find(under_a_force(footprint=60).checks(), "shell/plate/1", "von-mises")
    assert 0.9 < check.required / stress < 1
    assert check.at_mm == pytest.approx((250, 1000, 0), abs=10)


def test_a_patch_adds_to_the_even_pressure_wherever_its_edges_fall():
    patch = "patches=[{panel='bottom', x_mm=[133, 611], girth_mm=[97, 402], pressure_kpa=30}]"
    solution = solved(box(*only("pressure_kpa={bottom=5}", patch)))
    lift = 2 * (0.005 * 900 * 1500 + 0.03 * 478 * 305)
    assert solution.balance.reaction[0] == pytest.approx((0, 0, -lift), abs=1e-3)


def test_a_closed_tank_loads_the_hull_with_the_weight_of_its_liquid():
    """The head on its top cancels that part of the head on its bottom."""
    tank = "tanks.fuel={points=['keel', 'chine', 'sheer', 'crown'], density_kg_m3=850}"
    case = box(tank)
    loads = [load for load in solved(case).basis.loads if load.liquids and not load.pressures]
    solution = solved(case, loads[0])
    liquid = loads[0].liquids[0]
    assert liquid.weight >= 850 * 9.8e-9
    assert solution.balance.applied[0, 2] == pytest.approx(-liquid.weight * 1800 * 600 * 1500)


def test_a_centre_bulkhead_is_bent_as_one_beside_the_centreline_is():
    """The first is solved through the antisymmetric half, which holds its plating in its plane.

    The allowance for that may overstate the stress a little, and must not understate it.
    """
    load = only("pressure_kpa={wall=20}")
    wall = (
        "longitudinal-bulkhead",
        "keel crown",
        4,
        "longitudinals={count=2, profile='flat 50x5'}",
    )
    central = static(box(*load, wall=wall)).checks()
    aside = aluminium(
        1500,
        BOX | {"foot": (450, 0), "head": (450, 600)},
        {
            "bottom": ("bottom", "keel foot chine", 5),
            "side": ("side", "chine sheer", 5),
            "deck": ("deck", "sheer head crown", 5),
            "wall": (wall[0], "foot head", *wall[2:]),
        },
        *load,
    )
    beside = static(aside).checks()
    for kind in ("flange-stress", "web-shear", "deflection"):
        found = worst(central, "wall/longitudinal", kind).required
        assert 0.97 < found / worst(beside, "wall/longitudinal", kind).required < 1.25


@pytest.mark.parametrize("modules", [1, 3])
def test_continuous_ends_carry_the_hull_moment_as_a_beam_does(modules):
    """The box has I = 2 (1800 × 5) 300² + 2 (5 × 600³ / 12) = 1.8e9 mm⁴."""
    settings = ("module.ends=continuous", f"verify.modules={modules}", *only("moment_knm=120"))
    checks = static(box(*settings)).checks()
    on_the_face = 120e6 * 302.5 / 1.8e9
    assert worst(checks, "deck/plate", "von-mises").required == pytest.approx(on_the_face, rel=0.01)


def test_a_sagging_deck_buckles_as_a_plate_between_its_longitudinals():
    """The field on the centreline is 500 × 600 mm: it buckles at 4.13 π² D / b² t on simple
    supports, and at about 10 times if clamped.
    """
    case = box("module.ends=continuous", *only("moment_knm=-100"), keys=[FRAMES, LONGITUDINALS])
    result = hullproof.verify(case)
    section = hullproof.check(case).section
    stress = 100e6 * (600 - 1e3 * section["neutral_axis_m"]) / (1e12 * section["inertia_m4"])
    unit = np.pi**2 * E * 5**2 / (12 * (1 - POISSON**2) * 600**2)
    assert worst(result, "deck/plate", "buckling").actual == result.buckling_factor
    assert 4.13 < result.buckling_factor * stress / unit < 10


def test_a_patch_between_continuous_ends_lies_between_clamped_and_pinned():
    patch = "patches=[{panel='bottom', x_mm=[0, 1500], girth_mm=[0, 900], pressure_kpa=10}]"
    stiffened = {"bottom": ("bottom", "keel chine", 5, LONGITUDINALS)}
    clamped, continuous, pinned = (
        static(box(f"module.ends={ends}", *only(patch), **stiffened)).deflections.largest[0]
        for ends in ("clamped", "continuous", "pinned")
    )
    assert 1.5 * clamped < continuous < 0.8 * pinned
