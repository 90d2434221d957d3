import numpy as np
import pytest
from drawings import CHINE, KEEL, SHEER, half_breadth, surfaces, table, wigley_rows

import hullproof
from hullproof import CaseError

STATIONS = {0: (0, 1.4, 0.25, 1.6, 1.2), 4: (0, 1.5, 0.35, 1.7, 1.3), 8: (0.1, 1.1, 0.55, 1.5, 1.5)}
LINES = ["keel z", "chine y", "chine z", "sheer y", "sheer z"]
BY_STATION = [
    ["x (m)", *(f"{line} (m)" for line in LINES)],
    *([x, *row] for x, row in STATIONS.items()),
]
POINTS = [(x, y, z) for x, (k, *rest) in STATIONS.items() for y, z in ((0, k), rest[:2], rest[2:])]
TRADITIONAL = [
    ["Offsets in millimetres"],
    ["Station", 0, 1, 2],
    ["Heights above base"],
    ["Sheer", 1200, 1300, 1500],
    ["Chine", 250, 350, 550],
    ["Keel", 0, 0, 100],
    ["Half-breadths"],
    ["Sheer", 1600, 1700, 1500],
    ["Chine", 1400, 1500, 1100],
]


@pytest.mark.parametrize(
    ("rows", "options"),
    [
        (BY_STATION, {}),
        (list(zip(*BY_STATION, strict=True)), {}),
        (TRADITIONAL, {"spacing_m": 4}),
        ([["x_m", "y_m", "z_m"], *POINTS], {}),
        ([["X", "Y", "Z"], *POINTS[::-1]], {}),
        (
            [
                ["Station (m)", "Half-breadth (mm)", "Height (mm)"],
                *((x, 1000 * y, 1000 * z) for x, y, z in POINTS),
            ],
            {},
        ),
        (
            [
                ["x", "y", "z"],
                ["m", "m", "m"],
                *((x if y == 0 else "", -y, z) for x, y, z in POINTS),
            ],
            {},
        ),
        ([["x", "y", "z"], *((-x, y, z) for x, y, z in POINTS)], {"axes": "-xyz"}),
    ],
)
def test_each_layout_of_offsets_gives_the_same_module(read, tmp_path, rows, options):
    tables = read(table(tmp_path / "a.csv", rows), at_m=[2, 8], **options).tables
    assert tables["points"] == {"keel": [0, 0], "chine": [1450, 300], "sheer": [1650, 1250]}
    assert tables["points_forward"] == {
        "keel": [0, 100],
        "chine": [1100, 550],
        "sheer": [1500, 1500],
    }
    assert tables["module"]["length_mm"] == 6000


def test_waterlines_make_a_fair_section(read, tmp_path):
    result = read(table(tmp_path / "a.csv", wigley_rows()), into="launch", at_m=[4, 6.5], units="m")
    for panel in hullproof.load_case(result.path).layout.section.panels:
        for x, end in zip((4, 6.5), panel.ends, strict=True):
            y, z = end.position(np.linspace(0, end.width, 30)).T / 1000
            # Straight lines between these offsets would be up to 16 mm off.
            assert y == pytest.approx([half_breadth(x, height) for height in z], abs=0.005)


def test_offsets_and_weights_give_the_hull_girder_moment(read, tmp_path):
    """A Wigley hull at its full draught, under a point weight amidships: M = 3 W L / 32."""
    tonnes = 1.025 * 4 / 9 * 10 * 2 * 1
    weights = table(
        tmp_path / "w.csv", [["Item", "Weight [kg]", "LCG [m]"], ["all up", 1000 * tonnes, 5]]
    )
    result = read(
        [table(tmp_path / "a.csv", wigley_rows()), weights], settings=["strength.wave.height_m=0"]
    )
    assert hullproof.strength(result.path).sagging.moment_knm == pytest.approx(
        -3 * tonnes * 9.81 * 10 / 32, rel=0.005
    )


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        (TRADITIONAL, {}, "give their --spacing"),
        (BY_STATION, {"at_m": [4000]}, "x in metres, and the hull runs from 0 to 8 m"),
        ([*BY_STATION, BY_STATION[1]], {}, "another station at x = 0"),
        ([*BY_STATION, [9, 0.2, 0.5, "", 1, 1.6]], {}, "line 5: 'chine' has no height"),
        (
            [*BY_STATION, [9, 0.2, "n/a", 0.6, 1, 1.6]],
            {},
            r"line 5, chine y \(m\): 'n/a' is not a number",
        ),
        ([["x", "y", "z"], *POINTS, (8, -1, 2)], {}, "line 11: the half-breadth is negative"),
        ([["a", "b"], [1, 2]], {}, "no table is recognised"),
    ],
)
def test_offsets_that_cannot_be_read_say_why(read, tmp_path, rows, options, message):
    with pytest.raises(CaseError, match=message):
        read(table(tmp_path / "a.csv", rows), **options)


def test_a_step_solid_is_cut_at_its_stations(read, tmp_path):
    section = [(-1725, 1302.1), (-1461.6, 337.4), KEEL, CHINE, SHEER]
    path = surfaces(
        tmp_path / "hull.step", {0: section, 10000: [(y / 2, z) for y, z in section]}, solid=True
    )
    result = read(path, at_m=[0, 4])
    assert result.tables["points"]["sheer"] == pytest.approx(SHEER, abs=0.11)
    assert result.tables["points_forward"]["sheer"] == pytest.approx([0.8 * 1725, 1302.1], abs=0.11)
    assert list(result.tables["panels"]) == ["bottom", "side", "deck"]
    assert any("taken for a deck" in warning for warning in result.warnings)


def test_an_iges_shell_in_metres_is_the_typed_section(read, tmp_path):
    section = [(y / 1000, z / 1000) for y, z in (KEEL, CHINE, SHEER)]
    path = surfaces(tmp_path / "hull.iges", {0: section, 12: section})
    text = path.read_text()
    assert ",2,2HMM," in text
    path.write_text(text.replace(",2,2HMM,", ",6,1HM ,"))
    result = read(path, into="launch")
    assert result.warnings == ()
    assert result.tables["points"] == {
        "keel": list(KEEL),
        "chine": list(CHINE),
        "sheer": list(SHEER),
    }
    path.write_text(text[: len(text) // 2])
    with pytest.raises(CaseError, match="cut short"):
        read(path)


def test_a_line_that_shrinks_to_a_point_between_two_stations_is_passed_over(read, tmp_path):
    """The second line runs up at one station and down at the other, so midway it has no length."""
    aft = [(0, 0), (1.4, 0.25), (1.4, 0.45), (2, 1.5)]
    forward = [(0, 0), (1.4, 0.45), (1.4, 0.25), (2, 1.5)]
    rows = [["x_m", "y_m", "z_m"], *((0, *at) for at in aft), *((4, *at) for at in forward)]
    points = read(table(tmp_path / "a.csv", rows), at_m=[2], straight=True).tables["points"]
    assert points == {"keel": [0, 0], "chine": [1400, 350], "sheer": [2000, 1500]}
