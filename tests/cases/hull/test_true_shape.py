"""A hull's true shape, and what ends inside a compartment. Expected values are worked by hand."""

from math import hypot, pi

import numpy as np
import pytest
from hulls import LIGHTER, PUNT, hull_case

import hullproof
from hullproof.cases.errors import CaseError
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.quantities import group_height, group_station, member_mass
from hullproof.meshing.mesh import mesh_hull
from hullproof.meshing.plan import Plan
from hullproof.meshing.plate_gauges import plate_gauges
from hullproof.meshing.plating import ABSENT

KG_PER_MM2 = 4 * 7850e-9  # of 4 mm of steel
VESSEL = PUNT[: PUNT.index("[hull]")]
ENDS = """
[hull.bulkheads.transom]
x_mm = 0
role = "transom"
plating = 4

[hull.bulkheads.fore]
x_mm = 1200
plating = 4
"""
# Half a cylinder of radius 500, and then half a cone 1000 long.
CANOE = f"""{VESSEL}
[hull]
material = "steel-a"
stations = [
  {{ x_mm = 0, points = {{ keel = [0, 0], sheer = [500, 500] }} }},
  {{ x_mm = 2000, points = {{ keel = [0, 0], sheer = [500, 500] }} }},
  {{ x_mm = 3000, points = {{ keel = [0, 500], sheer = [0, 500] }} }},
]
{ENDS}
[panels.shell]
role = "side"
points = ["keel", "sheer"]
bulges = [0.41421356]
plating = 4
"""
# Flat plates. The bottom runs out at x = 2400, and the side at the stem head.
SKIFF = f"""{VESSEL}
[hull]
material = "steel-a"
stations = [
  {{ x_mm = 0, points = {{ keel = [0, 0], chine = [400, 0], sheer = [400, 500] }} }},
  {{ x_mm = 1800, points = {{ keel = [0, 0], chine = [400, 0], sheer = [400, 500] }} }},
  {{ x_mm = 2400, points = {{ keel = [0, 0], chine = [0, 0], sheer = [200, 500] }} }},
  {{ x_mm = 3000, points = {{ keel = [0, 500], chine = [0, 500], sheer = [0, 500] }} }},
]
{ENDS}
[panels.bottom]
role = "bottom"
points = ["keel", "chine"]
plating = 4
frames = {{ spacing_mm = 450, profile = "flat 40x4" }}

[panels.side]
role = "side"
points = ["chine", "sheer"]
plating = 4
frames = {{ spacing_mm = 450, profile = "flat 40x4" }}
"""
# In the lighter, these end in the hold, whose frames are at x = 6000, 8000 and 10000.
SHORT_SET = "panels.bottom.longitudinals={count=2, x_mm=[0, 7000], profile='flat 60x6'}"
SHORT_DECK = "panels.deck.x_mm=[0, 9000]"


def plating_mass(layout, panel):
    return sum(member_mass(part, part[f"{panel}/plating"]) for part in layout.parts)


def test_a_round_bilge_that_runs_out_weighs_what_a_cylinder_and_a_cone_do(tmp_path):
    layout = hull_case(tmp_path, CANOE).layout
    cone = pi * 500 * hypot(500, 1000) / 2
    assert plating_mass(layout, "shell") == pytest.approx(
        KG_PER_MM2 * (pi * 500 * 2000 + cone), rel=0.005
    )
    # A cone's surface has its centre a third of the way up, and a half circle's is 2 r / π down.
    areas = [pi * 500 * 800, cone]
    bow = layout.parts[1]
    x = np.average([400, 800 + 1000 / 3], weights=areas)
    z = 500 - np.average([1000 / pi, 2000 / 3 / pi], weights=areas)
    assert group_station(bow, bow["shell/plating"]) == pytest.approx(x, abs=2)
    assert group_height(bow, bow["shell/plating"]) == pytest.approx(z, abs=2)


def test_a_curve_is_one_line_on_both_sides_of_a_bulkhead(tmp_path):
    parts = hull_case(tmp_path, CANOE, "hull.bulkheads.fore.x_mm=2400").layout.parts
    aft, forward = (part.section.panel("shell") for part in parts)
    np.testing.assert_allclose(aft.cut(1).points, forward.cut(0).points, atol=1e-9)
    np.testing.assert_allclose(np.hypot(*(np.array(aft.cut(1).points) - (0, 500)).T), 300)


def test_a_chine_hull_weighs_what_its_plates_do(tmp_path):
    layout = hull_case(tmp_path, SKIFF).layout
    assert plating_mass(layout, "bottom") == pytest.approx(2 * KG_PER_MM2 * 400 * 2100, rel=1e-6)
    # Between x = 1800 and 2400 the side is y = 400 - 400 u + 200 u v, with z = 500 v.
    u, v = np.meshgrid(*[np.arange(0.005, 1, 0.01)] * 2)
    twisted = 600 * 500 * np.sqrt(1 + ((2 - v) / 3) ** 2 + (0.4 * u) ** 2).mean()
    tip = np.linalg.norm(np.cross((0, 200, 500), (600, 0, 500))) / 2
    side = 2 * KG_PER_MM2 * (1800 * 500 + twisted + tip)
    assert plating_mass(layout, "side") == pytest.approx(side, rel=0.005)


def test_a_prismatic_hull_keeps_its_mass_when_it_is_cut(tmp_path):
    def masses(*settings):
        table = hullproof.check(hull_case(tmp_path, LIGHTER, *settings)).mass_kg
        return [table["plating"], table["longitudinals"]]

    by_hand = [7850e-9 * 12000 * area for area in (6 * 9000, 12 * 60 * 6)]
    assert masses() == pytest.approx(by_hand)
    assert masses("hull.bulkheads.hold.x_mm=[4000, 7300]") == pytest.approx(by_hand)


def test_the_mesh_closes_up_where_panels_run_out(tmp_path):
    bow = hull_case(tmp_path, SKIFF).layout.parts[1]
    assert bow["side/frames"].positions == (450, 900, 1350)
    assert bow["bottom/frames"].positions == (450, 900)
    mesh = mesh_hull(bow, Plan(method="mesh", size=300, merge_distance=2, fewest=1))
    bottom, side = mesh.sheets.values()
    assert len({*bottom.nodes[-1], *side.nodes[-1]}) == 1
    assert np.isin(side.nodes[side.row(1200) :, 0], mesh.centre_plane).all()
    corners = mesh.model.nodes[mesh.model.shell_corners[mesh.plating_shells]]
    areas = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]) / 2
    # Seen from ahead, the plating covers the bulkhead.
    assert abs(areas[:, 0].sum()) == pytest.approx(400 * 500)
    triangles = np.concatenate([sheet.quads[sheet.is_triangle] for sheet in (bottom, side)])
    assert len(triangles) and np.isin(triangles, plate_gauges(mesh, 25.0).elements).all()


def test_a_tip_is_read_at_the_same_place_on_any_mesh(tmp_path):
    """The bottom is 50 mm wide 75 mm from its point, at x = 1200 in its compartment."""
    bow = hull_case(tmp_path, SKIFF).layout.parts[1]
    for size in (40, 20):
        mesh = mesh_hull(bow, Plan(method="mesh", size=size, merge_distance=2))
        gauges = plate_gauges(mesh, 25.0)
        on_the_bottom = mesh.elements_in(["bottom/plating"])[gauges.elements]
        assert gauges.places[on_the_bottom, 0].max() == pytest.approx(1125)


def test_an_end_is_carried_on_to_the_next_frame(tmp_path):
    case = hull_case(tmp_path, LIGHTER, SHORT_SET)
    hold = case.layout.parts[1]
    assert member_mass(hold, hold["bottom/longitudinals"]) == pytest.approx(
        4 * 4000 * 360 * 7850e-9
    )
    result = hullproof.check(case)
    assert any(
        "x = 7000 mm is carried on to the frame at x = 8000" in a for a in result.assumptions
    )
    plates = (check for check in result.checks if "compartment-2/bottom/plate" in check.member)
    sides = {check.member[-1]: dict(check.inputs)["short_mm"] for check in plates if check.inputs}
    assert (sides["5"], sides["7"]) == pytest.approx((500, 2000))  # it spans the keel when bare
    fewer = hold.with_counts({"bottom/frames": 2})
    assert fewer.reach(fewer["bottom/longitudinals"]) == pytest.approx((0, 16000 / 3))


def test_the_plating_at_the_end_of_a_member_is_a_hard_spot(tmp_path):
    short = "panels.side.longitudinals={count=1, x_mm=[0, 1500], profile='flat 30x4'}"
    bow = hull_case(tmp_path, SKIFF, short).layout.parts[1]
    mesh = mesh_hull(bow, Plan(method="mesh", size=50, merge_distance=2))
    (chain,) = mesh.chains_of("side/longitudinals")
    assert chain.stations[[0, -1]] == pytest.approx((0, 450))
    gauges = plate_gauges(mesh, 25.0)
    assert (
        np.linalg.norm(gauges.places[gauges.area_averaged] - (450, 400, 250), axis=1) < 40
    ).any()


def test_an_edge_between_bulkheads_is_free_unless_a_frame_stands_on_it(tmp_path):
    def span(case):
        checks = hullproof.check(case).checks
        own = (c for c in checks if c.member == "compartment-2/deck/longitudinal/1" and c.inputs)
        return max(dict(check.inputs)["span_m"] for check in own)

    free = hull_case(tmp_path, LIGHTER, SHORT_DECK)
    assert span(free) == pytest.approx(6**0.5, abs=1e-3)  # a cantilever has six times the moment
    result = hullproof.check(free)
    assert any("'deck' ends at x = 9000 mm" in warning for warning in result.warnings)
    assert any("end wall" in each for each in result.not_checked)
    assert span(hull_case(tmp_path, LIGHTER, "panels.deck.x_mm=[0, 10000]")) == pytest.approx(2)
    mesh = mesh_hull(free.layout.parts[1], Plan(method="formula", size=500, merge_distance=10))
    assert (mesh.sheets["deck"].nodes[-1] == ABSENT).all()


def test_a_wall_holds_only_the_panels_that_it_reaches(tmp_path):
    case = hull_case(tmp_path, LIGHTER, "hull.bulkheads.hold.points=['bilge', 'edge', 'crown']")
    checks = [check for check in hullproof.check(case).checks if check.inputs]
    for compartment in ("compartment-1", "compartment-2"):
        for panel, span in (("deck", 2), ("bottom", 2 * 6**0.5)):
            own = (c for c in checks if c.member == f"{compartment}/{panel}/longitudinal/1")
            assert max(dict(c.inputs)["span_m"] for c in own) == pytest.approx(span, abs=1e-3)


def test_a_side_deck_may_follow_a_deck_on_the_same_line(tmp_path):
    text = LIGHTER.replace("crown = [0, 1500]", "crown = [0, 1500], inner = [1000, 1500]")
    narrow = "panels.narrow={role='deck', points=['edge', 'inner'], plating=6, x_mm=[9000, 12000]}"
    hold = hull_case(tmp_path, text, SHORT_DECK, narrow).layout.parts[1]
    sheets = mesh_hull(hold, Plan(method="formula", size=500, merge_distance=10)).sheets
    row = sheets["side"].row(5000)
    edge = sheets["side"].nodes[:, -1]
    assert (sheets["deck"].nodes[: row + 1, 0] == edge[: row + 1]).all()
    assert (sheets["narrow"].nodes[row:, 0] == edge[row:]).all()


@pytest.mark.parametrize("ends", ["pinned", "continuous"])
def test_members_and_panels_end_in_a_module_too(ends):
    settings = [
        "module.length_mm=1500",
        f"module.ends={ends}",
        "verify.element_size_mm=250",
        "verify.replace_rule_loads=true",
        "loads=[{name='sea', pressure_kpa={bottom=10, side=5}}]",
        "panels.bottom.frames.count=2",
        "panels.side.frames.count=2",
    ]
    whole = hullproof.load_case("launch", settings).layout
    settings += ["girders.keel.x_mm=[600, 900]", "panels.side.x_mm=[0, 1000]"]
    case = hullproof.load_case("launch", settings)
    for name, share in (("keel/girder", 1 / 3), ("side/plating", 2 / 3)):
        assert case.layout.quantity(case.layout[name]) == pytest.approx(
            share * whole.quantity(whole[name])
        )
    keel = [check for check in hullproof.verify(case).checks if check.member == "keel/girder/1"]
    assert keel and all(500 <= check.at_mm[0] <= 1000 for check in keel if check.at_mm)


def test_a_steel_frame_is_checked_in_its_own_section(tmp_path):
    wider = "keel=[0, 0], bilge=[1500, 0], edge=[1500, 1500], crown=[0, 1500]"
    deeper = wider.replace(", 1500]", ", 2300]")
    stations = ", ".join(
        f"{{x_mm={x}, points={{{points}}}}}"
        for x, points in ((0, wider), (4000, wider), (12000, deeper))
    )
    checks = hullproof.check(hull_case(tmp_path, LIGHTER, f"hull.stations=[{stations}]")).checks
    own = (c for c in checks if "compartment-2/side/frame" in c.member and c.inputs)
    spans = {check.member[-1]: dict(check.inputs)["span_m"] for check in own}
    # The side is 1.7, 1.9 and 2.1 m deep at the frames, and the rule takes 0.9 of that.
    assert spans == pytest.approx({"1": 1.53, "2": 1.71, "3": 1.89})


def test_a_design_reads_back_as_it_was_written(tmp_path):
    frames = "panels.side.frames={count=3, x_mm=[1000, 9000], profile='tee 200x6+80x8'}"
    case = hull_case(tmp_path, LIGHTER, SHORT_SET, SHORT_DECK, frames)
    counts = {"bottom/frames": 4, "side/frames": 4, "bottom/longitudinals": 3}
    design = Layout.of_hull(part.with_counts(counts) for part in case.layout.parts)
    assert design.parts[1]["side/frames"].positions == (1600, 3200, 4800)
    assert hull_case(tmp_path, case.with_layout(design).to_toml()).layout == design


def with_a_strake(*more):
    """Return the skiff, whose stations have a point above the sheer, with more tables."""
    return SKIFF.replace("500] } }", "500], top = [400, 700], crown = [0, 700] } }") + "".join(more)


STRAKE = (
    '[panels.strake]\nrole = "side"\npoints = ["sheer", "top"]\nplating = 4\nx_mm = [0, 1200]\n'
)
DECK = '[panels.deck]\nrole = "deck"\npoints = ["top", "crown"]\nplating = 4\nx_mm = [0, 1800]\n'
NEW_BOTTOM = (
    '[panels.keel]\nrole = "bottom"\npoints = ["keel", "chine"]\nplating = 5\nx_mm = [600, 3000]\n'
)


def test_a_raised_strake_on_an_open_boat_is_no_hole(tmp_path):
    parts = hull_case(tmp_path, with_a_strake(STRAKE)).layout.parts
    assert [len(part.section.panels) for part in parts] == [3, 2]


@pytest.mark.parametrize(
    ("text", "setting", "message"),
    [
        (SKIFF.replace("x_mm = 1800", "x_mm = 2500"), "", r"stations\[3\].*out of order"),
        (SKIFF, "panels.bottom.x_mm=[0, 1500]", "panels.bottom.x_mm: the panel leaves a hole"),
        (SKIFF, "panels.side.x_mm=[300, 3000]", "panels.side.x_mm: the panel leaves a hole"),
        (with_a_strake(STRAKE, DECK), "", "panels.strake.x_mm: the panel leaves a hole"),
        (with_a_strake(DECK), "", "panels.deck: there is a hole"),
        (
            with_a_strake(),
            "panels.bottom.points=['crown', 'top']",
            "panels.bottom: there is a hole",
        ),
        (SKIFF.replace("sheer = [0, 500]", "sheer = [90, 500]"), "", "hole .* its forward end"),
        (SKIFF, "hull.bulkheads.fore.x_mm=3200", "bulkheads.fore.x_mm: 3200 is outside the hull"),
        (SKIFF + NEW_BOTTOM, "panels.bottom.x_mm=[0, 600]", "change only at a bulkhead"),
        (
            SKIFF.replace(
                "chine = [0, 0], sheer = [200, 500]", "chine = [90, 400], sheer = [90, 99]"
            ),
            "",
            "side.* folds over",
        ),
        (SKIFF.replace("chine = [0, 0]", "chine = [-9, 0]"), "", "y of 'chine' is negative"),
        (
            LIGHTER,
            "tanks.t={points=['keel','bilge','edge','crown'], x_mm=[0, 5000], density_kg_m3=850}",
            "tanks.t.x_mm",
        ),
    ],
    ids=lambda value: value if len(value) < 60 else "",
)
def test_a_shape_that_cannot_be_built_is_refused_by_name(tmp_path, text, setting, message):
    with pytest.raises(CaseError, match=message):
        hull_case(tmp_path, text, *filter(None, [setting]))


def test_a_force_on_a_narrow_end_keeps_its_size(tmp_path):
    """Roark gives about 1.5 P / t² at the most under a small load on a plate with held edges."""
    stem = "{x_mm=12000, points={keel=[0, 0], bilge=[0, 0], edge=[0, 1500], crown=[0, 1500]}},"
    text = LIGHTER.replace("{ x_mm = 12000,", "{ x_mm = 9000,").replace(
        "} },\n]", f"}} }},\n{stem}\n]"
    )
    force = "{panel='deck', x_mm=11600, girth_mm=100, force_kn=5, footprint_mm=150}"
    settings = (
        "hull.bulkheads.ends.x_mm=0",
        "panels.deck.longitudinals=[]",
        "verify.replace_rule_loads=true",
        f"loads=[{{name='wheel', forces=[{force}]}}]",
    )
    checks = hullproof.verify(hull_case(tmp_path, text, *settings).compartments[1]).checks
    own = [c for c in checks if c.member == "deck/plate/4" and c.what == "with plate bending"]
    # The field spans the centreline, and so has the force of each side.
    assert 0.3 < own[0].required / (2 * 5000 / 6**2) < 1.5


def test_longitudinals_by_count_meet_at_a_bulkhead_on_a_panel_that_changes_its_shape(tmp_path):
    """The knuckle in the bottom moves inboard towards the bow, so its two facets change unlike."""
    stations = [
        f"{{x_mm={x}, points={{keel=[0, 0], knuckle=[{y}, 0], bilge=[{breadth}, 300], "
        f"edge=[{breadth}, 1500], crown=[0, 1500]}}}}"
        for x, y, breadth in ((0, 1200, 1500), (12000, 300, 1200))
    ]
    settings = (
        f"hull.stations=[{', '.join(stations)}]",
        "panels.bottom.points=['keel', 'knuckle', 'bilge']",
    )
    aft, forward = hull_case(tmp_path, LIGHTER, *settings).layout.parts

    def places(part, run):
        return part.section.panel("bottom").place(run, part.positions("bottom", "longitudinals"))

    for count in (2, 3):
        aft, forward = (
            part.with_counts({"bottom/longitudinals": count}) for part in (aft, forward)
        )
        assert places(aft, 1.0) == pytest.approx(places(forward, 0.0))
    # At the stern they part a girth of 1200 + 300 √2 into four.
    assert places(aft, 0.0)[0] == pytest.approx([(1200 + 300 * 2**0.5) / 4, 0])
