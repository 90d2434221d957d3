from math import atan, cos, pi, radians, sin, tan

import numpy as np
import pytest
from drawings import CHINE, KEEL, SHEER, drawing

import hullproof
from hullproof import CaseError

LAUNCH = {"keel": list(KEEL), "chine": list(CHINE), "sheer": list(SHEER)}
QUARTER = tan(pi / 8)
SHIP = ["rules.code=abs-1983"]


def polyline(scale=1.0, dy=0, dz=0, mirror=1, **attributes):
    points = [(mirror * y * scale + dy, z * scale + dz) for y, z in (KEEL, CHINE, SHEER)]
    return lambda space: space.add_lwpolyline(points, dxfattribs=attributes)


def loose_lines(space):
    space.add_line(SHEER, CHINE)
    space.add_line(KEEL, (730.8, 168.7))
    space.add_line(CHINE, (730.8, 168.7))
    space.add_line(CHINE, SHEER)


def both_halves_on_a_sheet(space):
    for mirror in (1, -1):
        polyline(dy=9000, dz=4000, mirror=mirror)(space)
    space.add_line((9000, 3500), (9000, 6000), dxfattribs={"linetype": "CENTER"})
    space.add_line((6000, 4510), (12000, 4510), dxfattribs={"layer": "DWL"})
    space.add_lwpolyline(
        [(0, 0), (20000, 0), (20000, 9000), (0, 9000)], close=True, dxfattribs={"layer": "Border"}
    )
    space.add_text("Midship section")
    space.add_linear_dim((9000, 3000), (9000, 4000), (10725, 5302)).render()


def in_a_block(space):
    polyline(0.5)(space.doc.blocks.new("section"))
    space.add_blockref("section", (0, 0), dxfattribs={"xscale": -2, "yscale": 2})


def with_stiffeners(space):
    polyline()(space)
    space.add_line((730.8, 168.7), (712.8, 246.7))
    space.add_line((1593.3, 819.75), (1660, 800))
    space.add_circle((600, 800), 40)


def typed_section(name):
    return hullproof.check(hullproof.load_case(name)).to_dict()["section"]


@pytest.mark.parametrize(
    ("draw", "units"),
    [
        (polyline(), 4),
        (polyline(0.001), 6),
        (polyline(0.1), 5),
        (polyline(1 / 25.4), 1),
        (polyline(1 / 304.8), 2),
        (polyline(mirror=-1), 4),
        (polyline(dy=-52000, dz=-510), 4),
        (loose_lines, 4),
        (both_halves_on_a_sheet, 4),
        (in_a_block, 4),
        (with_stiffeners, 4),
        (lambda space: space.add_polyline3d([(7000, y, z) for y, z in (SHEER, CHINE, KEEL)]), 4),
        (lambda space: space.add_open_spline([KEEL, CHINE, SHEER], degree=1), 4),
    ],
)
def test_a_drawn_section_is_the_typed_one(read, tmp_path, draw, units):
    result = read(drawing(tmp_path / "launch.dxf", draw, units), into="launch")
    assert result.tables["points"] == LAUNCH
    assert typed_section(result.path) == typed_section("launch")


@pytest.mark.parametrize(
    ("scale", "units", "taken"), [(0.001, 4, "m"), (1, 6, "mm"), (1, 0, "mm"), (0.001, 0, "m")]
)
def test_a_wrong_or_missing_unit_draws_a_warning(read, tmp_path, scale, units, taken):
    result = read(drawing(tmp_path / "a.dxf", polyline(scale), units), into="launch")
    assert result.tables["points"] == LAUNCH
    assert f" {taken} were taken" in result.warnings[0]


def test_a_size_that_tells_no_unit_needs_one(read, tmp_path):
    path = drawing(tmp_path / "a.dxf", polyline(1 / 25.4), 0)
    with pytest.raises(CaseError, match="give --units"):
        read(path)
    assert read(path, units="inches").tables["points"] == LAUNCH


@pytest.mark.parametrize(
    ("encoding", "end"), [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\r")]
)
def test_a_drawing_as_editors_save_it(read, tmp_path, encoding, end):
    path = drawing(tmp_path / "a.DXF", polyline())
    path.write_bytes(path.read_text().replace("\n", end).encode(encoding))
    assert read(path).tables["points"] == LAUNCH


def test_a_bare_drawing_from_a_script(read, tmp_path):
    side = "0 LINE 8 0 10 1461.6 20 337.4 11 1725 21 1302.1"
    bottom = "0 LWPOLYLINE 8 hull 90 2 70 0 10 0 20 0 10 1461.6 20 337.4"
    (tmp_path / "a.dxf").write_text(
        f"0 SECTION 2 ENTITIES {bottom} {side} 0 ENDSEC 0 EOF".replace(" ", "\n")
    )
    assert read(tmp_path / "a.dxf").tables["points"] == LAUNCH


def test_small_gaps_are_closed_and_large_ones_named(read, tmp_path):
    def apart(gap):
        return lambda space: (
            space.add_line((0.8, 0), CHINE),
            space.add_line((1461.6, 337.4 + gap), SHEER),
        )

    result = read(drawing(tmp_path / "a.dxf", apart(2)))
    assert result.tables["points"] == LAUNCH | {"chine": [1461.6, 338.4]}
    assert any("close gaps" in note for note in result.notes)
    with pytest.raises(
        CaseError, match=r"20\.0 mm from the shell, at y = 146\d, z = 337.*--gap 21"
    ):
        read(drawing(tmp_path / "a.dxf", apart(20)))
    assert read(tmp_path / "a.dxf", gap_mm=21).tables["points"]["chine"] == [1461.6, 347.4]


def bulged(space):
    space.add_lwpolyline(
        [(0, 0, 0), (1000, 0, QUARTER), (1500, 500, 0), (1500, 1200, 0.04), (0, 1320, 0)], "xyb"
    )


def with_a_mirrored_arc(space):
    space.add_line((0, 0), (1000, 0))
    space.add_arc((-1000, 500), 500, 180, 270, dxfattribs={"extrusion": (0, 0, -1)})
    space.add_lwpolyline([(0, 1320, -0.04), (1500, 1200, 0), (1500, 500, 0)], "xyb")


@pytest.mark.parametrize("draw", [bulged, with_a_mirrored_arc])
def test_a_round_bilge_and_a_camber_are_the_typed_ones(read, tmp_path, draw):
    bare = ["panels.bottom.longitudinals.count=0", "panels.side.longitudinals.count=0"]
    result = read(drawing(tmp_path / "a.dxf", draw), into="launch", settings=bare)
    panels = hullproof.load_case(result.path).layout.section.panels
    assert [panel.role for panel in panels] == ["bottom", "side", "deck"]
    angle = 4 * atan(0.04)
    camber = np.hypot(1500, 120) * angle / (2 * sin(angle / 2))
    # Girths are sums of chords, which fall short of an arc by less than this.
    assert [p.width for p in panels] == pytest.approx(
        [1000 + 125 * pi, 700 + 125 * pi, camber], rel=3e-4
    )
    typed = [
        "points={keel=[0,0], a=[1000,0], chine=[1353.6,146.4], b=[1500,500], "
        "sheer=[1500,1200], crown=[0,1320]}",
        "panels.bottom.points=['keel','a','chine']",
        f"panels.bottom.bulges=[0,{tan(pi / 16)}]",
        "panels.side.points=['chine','b','sheer']",
        f"panels.side.bulges=[{tan(pi / 16)},0]",
        "panels.deck={role='deck', points=['sheer','crown'], bulges=[0.04], "
        "plating='[CSM450 (WR800 CSM300)*2]s'}",
    ]
    section = hullproof.check(hullproof.load_case("launch", typed + bare)).to_dict()["section"]
    assert typed_section(result.path) == pytest.approx(section, rel=1e-5)


@pytest.mark.parametrize("kind", ["ellipse", "spline", "facets"])
def test_a_free_curve_is_followed(read, tmp_path, kind):
    points = [(1500 * sin(t), 1000 - 1000 * cos(t)) for t in np.linspace(0, pi / 2, 60)]
    draw = {
        "ellipse": lambda space: space.add_ellipse((0, 1000), (1500, 0), 2 / 3, pi, 2 * pi),
        "spline": lambda space: space.add_spline(points),
        "facets": lambda space: space.add_lwpolyline(points),
    }[kind]
    result = read(drawing(tmp_path / "a.dxf", draw), into="launch")
    panels = hullproof.load_case(result.path).layout.section.panels
    assert [panel.role for panel in panels] == ["bottom", "side"]
    assert len(result.tables["points"]) < 20
    y, z = np.vstack([panel.position(np.linspace(0, panel.width, 50)) for panel in panels]).T
    assert np.hypot(y / 1500, z / 1000 - 1) == pytest.approx(1, abs=1e-3)
    # A quarter of Ramanujan's perimeter of an ellipse.
    assert sum(panel.width for panel in panels) == pytest.approx(
        pi / 4 * (7500 - (5500 * 4500) ** 0.5), rel=1e-3
    )


def test_two_drawings_make_a_loft(read, tmp_path):
    def forward(space):
        space.add_lwpolyline([(0, 100), (1200, 100 + 1200 * tan(radians(20))), (1500, 1400)])

    result = read(
        [drawing(tmp_path / "aft.dxf", polyline()), drawing(tmp_path / "fwd.dxf", forward)],
        into="launch",
    )
    assert result.tables["points"] == LAUNCH
    assert result.tables["points_forward"] == {
        "keel": [0, 100],
        "chine": [1200, 536.8],
        "sheer": [1500, 1400],
    }


def test_inner_plating_parts_the_shell(read, tmp_path):
    def draw(space):
        space.add_lwpolyline([(-4000, 0), (4000, 0), (4000, 3000), (-4000, 3000)], close=True)
        space.add_line((-4010, 900), (4010, 900))
        for y in (-2500, 2500):
            space.add_line((y, 900), (y, 3000))
            space.add_line((y, 2000), (y * 0.96, 2000))
        space.add_line((0, -300), (0, 3300))

    result = read(drawing(tmp_path / "a.dxf", draw), settings=SHIP)
    points = result.tables["points"]
    found = {
        (p["role"], *(tuple(points[name]) for name in p["points"]))
        for p in result.tables["panels"].values()
    }
    assert found == {
        ("bottom", (0, 0), (4000, 0)),
        ("side", (4000, 0), (4000, 900)),
        ("side", (4000, 900), (4000, 3000)),
        ("deck", (4000, 3000), (2500, 3000)),
        ("deck", (2500, 3000), (0, 3000)),
        ("inner-bottom", (4000, 900), (2500, 900)),
        ("inner-bottom", (2500, 900), (0, 900)),
        ("longitudinal-bulkhead", (2500, 900), (2500, 3000)),
    }
    assert any("line on the centreline was left out" in warning for warning in result.warnings)


@pytest.mark.parametrize(("closed", "breadth"), [(True, 2000), (False, 1000)])
def test_a_box_from_the_origin_draws_a_warning(read, tmp_path, closed, breadth):
    path = drawing(
        tmp_path / "a.dxf",
        lambda s: s.add_lwpolyline([(0, 900), (0, 0), (2000, 0), (2000, 900)], close=closed),
    )
    result = read(path)
    assert result.tables["points"]["chine"] == [breadth, 0]
    assert "may be a half or a whole" in result.warnings[0]
    assert read(path, centreline=1000).tables["points"]["chine"] == [1000, 0]


def lattice(space):
    for at in range(0, 3000, 100):
        space.add_line((0, at), (3000, at))
        space.add_line((at, 0), (at, 3000))


def test_a_ships_round_bilge_is_a_panel(read, tmp_path):
    def draw(space):
        space.add_lwpolyline(
            [(0, 0, 0), (3000, 0, QUARTER), (3700, 700, 0), (3700, 3500, 0), (0, 3500, 0)], "xyb"
        )

    panels = read(drawing(tmp_path / "a.dxf", draw), settings=SHIP).tables["panels"]
    assert [panel["role"] for panel in panels.values()] == ["bottom", "bilge", "side", "deck"]
    assert panels["bilge"]["bulges"] == pytest.approx([QUARTER], abs=1e-5)


def test_a_side_above_the_deck_is_a_bulwark(read, tmp_path):
    def draw(space):
        space.add_lwpolyline([(0, 0), (3000, 500), (3500, 4500)])
        space.add_line((0, 3600), (3375, 3500))

    panels = read(drawing(tmp_path / "a.dxf", draw), settings=SHIP).tables["panels"]
    assert [(panel["role"], *panel["points"]) for panel in panels.values()] == [
        ("bottom", "keel", "chine"),
        ("side", "chine", "sheer"),
        ("bulwark", "sheer", "rail"),
        ("deck", "sheer", "crown"),
    ]


@pytest.mark.parametrize("name", ["tour-boat", "tuna-seiner"])
def test_a_ship_drawn_from_its_case_comes_back(read, tmp_path, name):
    panels = hullproof.load_case(name).layout.section.panels
    path = drawing(
        tmp_path / "a.dxf", lambda space: [space.add_lwpolyline(panel.points) for panel in panels]
    )
    assert typed_section(read(path, into=name).path) == pytest.approx(typed_section(name))


@pytest.mark.parametrize("name", ["launch", "tour-boat"])
def test_an_exported_drawing_comes_back(read, tmp_path, name):
    path = hullproof.export(hullproof.load_case(name), tmp_path, formats=["dxf"]).files[0]
    assert typed_section(read(path, into=name).path) == pytest.approx(typed_section(name))


def test_layers_name_panels_and_choose_a_section(read, tmp_path):
    def draw(space):
        space.add_line(KEEL, (400, 0), dxfattribs={"layer": "Bottom flat"})
        space.add_line((400, 0), (1461.6, 100), dxfattribs={"layer": "Bottom"})
        space.add_line((1461.6, 100), SHEER, dxfattribs={"layer": "TOPSIDES"})
        polyline(dy=5000, layer="frame 12")(space)

    path = drawing(tmp_path / "a.dxf", draw)
    with pytest.raises(CaseError, match=r"layer frame 12 .* --layer"):
        read(path)
    assert read(path, layers=["FRAME 12"]).tables["points"] == LAUNCH
    panels = read(path, layers=["bottom flat", "bottom", "topsides"]).tables["panels"]
    assert {name: p["role"] for name, p in panels.items()} == {
        "bottom-flat": "bottom",
        "bottom": "bottom",
        "topsides": "side",
    }


def nested(space):
    space.doc.blocks.new("a").add_blockref("a", (1, 1))
    space.add_blockref("a", (0, 0))


def multiplied(space):
    space.doc.blocks.new("a").add_line((0, 0), (1, 1))
    space.add_blockref("a", (0, 0)).grid((30000, 30000), (5, 5))


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda space: space.add_text("nothing"), "no lines, arcs"),
        (
            lambda space: space.add_lwpolyline(
                [KEEL, CHINE, SHEER, (1715, 1302), (1455, 346), (0, 10)]
            ),
            "both its faces",
        ),
        (
            lambda space: space.add_polyline3d([(0, 0, 0), (500, 1000, 300), (0, 1500, 1200)]),
            "one plane",
        ),
        (lambda space: (polyline()(space), polyline(0.8, dz=100)(space)), "from the shell"),
        (
            lambda space: (
                polyline()(space),
                space.add_lwpolyline([KEEL, (1000, 500), (1300, 1300)]),
            ),
            "several sections",
        ),
        (lattice, "limit of 500 junctions"),
        (nested, "nested deeper|damaged"),
        (multiplied, "limit of 5,000 curves"),
    ],
)
def test_a_drawing_that_cannot_be_read_says_why(read, tmp_path, draw, message):
    with pytest.raises(CaseError, match=message):
        read(drawing(tmp_path / "a.dxf", draw))
    assert not (tmp_path / "imported.toml").exists()


def test_a_file_cut_short_is_refused(read, tmp_path):
    path = drawing(tmp_path / "a.dxf", polyline())
    path.write_bytes(path.read_bytes()[:-3000])
    with pytest.raises(CaseError, match="not a whole DXF"):
        read(path)


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_ends_that_meet_on_the_centreline_leave_no_line_of_no_length(read, tmp_path):
    def draw(space):
        space.add_lwpolyline([(0, 0), (1000, 0), (2000, 2000)])
        space.add_line((0, 1000), (2.5, 2000))
        space.add_lwpolyline([(0, 1000), (0, 1e-9)])
        space.add_lwpolyline([(-2.5, 2000), (1000, 2000), (2.5, 2000)])

    points = read(drawing(tmp_path / "a.dxf", draw)).tables["points"]
    assert list(points.values()) == [[0, 0], [1000, 0], [2000, 2000]]
