"""Pillars, brackets, floors, holes and openings on a fine mesh, against beam theory."""

import numpy as np
import pytest
from boats import PLYWOOD, aluminium, find, hat, launch, one_panel, only, under
from solving import static, worst

import hullproof

E = 70_000  # MPa, aluminium
YIELD = 125  # MPa, as welded
BOX = {"keel": (0, 0), "chine": (1500, 0), "sheer": (1500, 1200), "crown": (0, 1200)}


def box(length, *settings, bottom=(), side=(), deck=(), points=BOX):
    panels = {
        "bottom": ("bottom", "keel chine", 5, *bottom),
        "side": ("side", "chine sheer", 5, *side),
        "deck": ("deck", "sheer crown", 5, *deck),
    }
    return aluminium(length, points, panels, *settings)


def test_a_pillar_takes_half_the_load_of_the_frames_that_it_props():
    """Deck and bottom are pressed together, and stiff side frames clamp them.

    A prop at the middle of a clamped beam takes half its load. Frames are 400 mm apart.
    """
    beams = ["frames={count=9, profile='tee 80x5+40x6'}"]
    case = box(
        4000,
        "pillars.post={points=['keel', 'crown'], profile='pipe 50x4'}",
        *only("pressure_kpa={bottom=10, deck=10}"),
        bottom=beams,
        side=["frames={count=9, profile='tee 400x12+200x20'}"],
        deck=beams,
    )
    checks = static(case).checks()
    area = np.pi * 4 * 46
    euler = np.pi**2 * E * (50**2 + 42**2) / 16 / 1200**2
    critical = YIELD * (1 - YIELD / (4 * euler))  # Johnson and Ostenfeld
    buckling = find(checks, "post/pillar/5", "buckling")
    assert buckling.required * area == pytest.approx(0.01 * 400 * 1500, rel=0.05)
    assert buckling.actual == pytest.approx(critical / 2, rel=1e-3)
    assert find(checks, "post/pillar/5", "von-mises").actual == pytest.approx(0.7 * YIELD)


def test_a_slender_pillar_fails_the_verdict():
    beams = ["frames={count=1, profile='tee 150x6+60x8'}"]
    pillar = "pillars.post={points=['keel', 'crown'], profile='pipe 16x1.5'}"
    load = only("pressure_kpa={bottom=5, deck=5}")
    result = hullproof.verify(box(800, pillar, *load, bottom=beams, side=beams, deck=beams))
    assert (result.governing.member, result.passed) == ("post/pillar/1", False)


def test_stiff_brackets_clamp_a_frame_at_their_toes():
    """Each arm starts at half the depth of the other frame, so the clear span is 680 mm.

    The moment at its ends is p s l² / 12. A flat bar 40 × 5 on 100 to 200 mm of plating
    has a modulus of about 2.8 cm³.
    """
    heavy = ["frames={count=7, profile='tee 100x40+180x20'}"]
    brackets = "brackets={arm_mm=200, thickness_mm=40}"
    load = only("pressure_kpa={side=20}")

    def side_frame(*keys):
        frames = f"frames={{count=7, profile='flat 40x5'{''.join(keys)}}}"
        case = box(1600, *load, bottom=heavy, side=[frames], deck=heavy)
        return find(static(case, size=25).checks(), "side/frame/4", "flange-stress")

    bracketed = side_frame(", ", brackets)
    assert bracketed.required == pytest.approx(0.02 * 200 * 680**2 / 12 / 2800, rel=0.1)
    assert min(bracketed.at_mm[2], 1200 - bracketed.at_mm[2]) == pytest.approx(260)
    assert side_frame().required > 3 * bracketed.required


def test_a_bracket_in_an_open_corner_lies_under_the_line_between_its_toes():
    """In a corner of 135°, that line leaves each frame at 22.5°."""
    points = BOX | {"chine": (900, 0), "sheer": (1800, 900), "crown": (0, 900)}
    plain = "frames={count=1, profile='flat 60x6'}"
    bracketed = plain[:-1] + ", brackets={arm_mm=200, thickness_mm=6, at=['chine']}}"
    load = only("pressure_kpa={bottom=5}")
    case = box(800, *load, bottom=[bracketed], side=[plain], points=points)
    findings = static(case)
    mesh = findings.solution.mesh
    shells = mesh.shells_of(mesh.brackets[0])
    top = mesh.model.nodes[mesh.model.shell_corners[shells]][..., 2].max()
    assert top == pytest.approx(60 + 200 * np.tan(np.radians(22.5)), abs=3)
    assert set(shells) <= set(findings.plates.gauges.elements)


def test_plywood_takes_its_own_strength_in_its_plane_if_that_is_given():
    def utilisation(material):
        case = double_bottom("plating='okoume:18'", material)
        return find(static(case, size=100).checks(), "web/floor/10", "ply-stress").utilisation

    stated = PLYWOOD[:-1] + ", panel_shear_strength_mpa=2}"
    assert utilisation(stated) / utilisation(PLYWOOD) == pytest.approx(40 / 30 / 2, rel=0.01)


def double_bottom(floor, *settings):
    """Return a bottom and a sole 200 mm apart, with floors every 300 mm, pressed from below."""
    points = {"keel": (0, 0), "chine": (900, 0), "edge": (900, 200), "sheer": (900, 1500)}
    panels = {
        "bottom": ("bottom", "keel chine", 5),
        "side": ("side", "chine edge sheer", 20),
        "sole": ("inner-bottom", "edge middle", 5),
    }
    return aluminium(
        6000,
        points | {"middle": (0, 200)},
        panels,
        f"floors.web={{points=['keel', 'chine', 'edge', 'middle'], count=19, {floor}}}",
        *only("pressure_kpa={bottom=50}"),
        *settings,
    )


def test_a_floor_carries_its_bay_to_the_sides_in_shear():
    """Near the side τ = p s y / h t, and von Mises is √3 times that. A hole raises it."""
    plates = static(double_bottom("thickness_mm=4"), size=60).plates
    near = np.linalg.norm(plates.gauges.places - [3000, 800, 100], axis=1).argmin()
    stress = 0.9 * YIELD * plates.envelopes["von-mises"].utilisation[near]
    shear = 0.05 * 300 * plates.gauges.places[near, 1] / (200 * 4)
    assert stress == pytest.approx(np.sqrt(3) * shear, rel=0.1)

    hole = "thickness_mm=4, holes=[{centre_mm=[650, 100], diameter_mm=100}]"
    holed = find(static(double_bottom(hole), size=60).checks(), "web/floor/10", "von-mises")
    beside_the_hole = 0.05 * 300 * 650 / (100 * 4)
    assert holed.required > np.sqrt(3) * beside_the_hole
    assert np.hypot(holed.at_mm[1] - 650, holed.at_mm[2] - 100) == pytest.approx(50, abs=5)


def test_holes_raise_the_shear_in_a_web_by_the_depth_that_they_take():
    def web_shear(holes):
        keys = f"longitudinals={{count=1, profile='tee 120x5+50x8'{holes}}}"
        case = one_panel(8, 3000, [(500, 0), (700, 0)], *under(20), keys=keys)
        return find(static(case).checks(), "shell/longitudinal/1", "web-shear").required

    ratio = web_shear(", holes={diameter_mm=48, spacing_mm=300}") / web_shear("")
    assert ratio == pytest.approx(120 / 72, rel=0.05)


HATCH = "panel='deck', x_mm=[400, 1100], girth_mm=[900, 1500]"


def test_the_cover_of_a_hatch_hands_on_its_load_and_a_coaming_carries_it():
    load = only("pressure_kpa={deck=4}")
    bare = static(box(1500, f"openings.hatch={{{HATCH}}}", *load))
    coamed = static(box(1500, f"openings.hatch={{{HATCH}, coaming='flat 100x8'}}", *load))
    for findings in (bare, coamed):
        assert findings.solution.balance.reaction[0, 2] == pytest.approx(0.004 * 3000 * 1500)
    assert find(coamed.checks(), "hatch/coaming", "flange-stress").required > 1
    assert coamed.deflections.largest[0] < 0.5 * bare.deflections.largest[0]


def test_a_hatch_raises_the_hull_stress_at_least_as_the_net_section_says():
    """With 1200 of its 3000 mm of deck gone, the box has a modulus of 15.1e6 mm³ at the deck."""
    settings = (f"openings.hatch={{{HATCH}}}", "module.ends=continuous", *only("moment_knm=400"))
    check = worst(static(box(1500, *settings), size=75).checks(), "deck/plate", "von-mises")
    assert 1 < check.required / (400e6 / 15.1e6) < 2.5
    assert abs(check.at_mm[1]) == pytest.approx(600, abs=60)


def test_every_part_of_a_laminated_boat_is_meshed_judged_and_drawn():
    small = hat(50, 50, "CSM450*3")
    case = launch(
        PLYWOOD,
        "module.length_mm=1500",
        "points.middle=[0, 337.4]",
        "panels.bottom.frames.count=2",
        "panels.side.frames.count=2",
        "panels.side.frames.brackets={arm_mm=120, plating='CSM600*4'}",
        "panels.sole={role='inner-bottom', points=['chine', 'middle'], plating='okoume:15', "
        f"frames={{count=2, profile={small}}}}}",
        "pillars.post={points=['keel', 'middle'], profile='pipe 60x4', material='steel-a'}",
        "floors.ply={points=['keel', 'chine', 'middle'], at_mm=[250], plating='okoume:18'}",
        f"openings.hatch={{panel='sole', x_mm=[600, 900], girth_mm=[700, 1100], coaming={small}}}",
        "tanks.fuel={points=['keel', 'chine', 'middle'], density_kg_m3=850}",
        "verify.element_size_mm=80",
    )
    result = hullproof.verify(case)
    judged = {check.member.rstrip("0123456789") for check in result.checks}
    parts = {"sole/plate/", "sole/frame/", "post/pillar/", "ply/floor/", "hatch/coaming"}
    assert judged >= {*parts, "side/frames/brackets"}
    assert result.meshes[0].mass_error < 1e-3
    stresses = [c.utilisation for c in result.checks if c.unit == "MPa"]
    assert result._fields.utilisation.max() == pytest.approx(max(stresses), rel=1e-5)
