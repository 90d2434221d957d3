"""A whole hull from offsets and from surfaces."""

import tomllib
from math import atan, degrees, pi

import numpy as np
import pytest
from drawings import half_breadth, surfaces, table
from viewing_support import invoke

import hullproof
from hullproof import CaseError
from hullproof.cases.files.reading import built_in_cases

LAUNCH = tomllib.loads(built_in_cases()["launch-hull"])["hull"]["stations"]
STEEL = ["rules.code='abs-1983'", "vessel.draught_m=2"]
MOTOR = ["rules.category='C'", "vessel.speed_kn=20", "vessel.draught_m=0.51"]


def rows_of(stations, *, named):
    """The stations as a list of points, in which a point that repeats another is kept."""
    rows = [["x_mm", "y_mm", "z_mm", "point"]]
    for station in stations:
        for name, point in station["points"].items():
            rows.append([station["x_mm"], *point, name if named else ""])
    return rows


def box_rows(radius):
    """A barge of 30 by 8 by 3 m with a round bilge, whose bottom rises by 1 m at the bow."""
    angles = np.linspace(0, pi / 2, 7)
    rows = [["x_mm", "y_mm", "z_mm"]]
    for x, base in ((0, 0), (25000, 0), (30000, 1000)):
        y = 4000 - radius * (1 - np.sin(angles))
        z = base + radius * (1 - np.cos(angles))
        points = [(0, base), (2000, base), *zip(y, z, strict=True), (4000, 2400), (4000, 3000)]
        rows += [[x, round(y, 1), round(z, 1)] for y, z in points]
    return rows


def stations_of(result):
    return {each["x_mm"]: each["points"] for each in result.tables["hull"]["stations"]}


def roles_of(result):
    bulkheads = result.tables["hull"].get("bulkheads", {})
    return {table["x_mm"]: table["role"] for table in bulkheads.values()}


@pytest.mark.parametrize("named", [True, False])
def test_the_launchs_offsets_give_its_typed_stations(read, tmp_path, named):
    """Its chine runs into the stem and its foredeck starts at a station, whether named or not."""
    offsets = table(tmp_path / "a.csv", rows_of(LAUNCH, named=named))
    result = read(offsets, bulkheads_mm=[4400, 2200, 10200], settings=MOTOR)
    assert result.tables["hull"]["stations"] == LAUNCH
    assert result.tables["panels"]["deck"]["x_mm"] == [8400, 12000]
    assert roles_of(result) == {
        0: "transom",
        2200: "watertight",
        4400: "watertight",
        10200: "collision",
    }
    assert result.missing == ()
    vessel = result.tables["vessel"]
    assert (vessel["length_hull_m"], vessel["beam_m"]) == (12, 3.45)
    assert vessel["length_waterline_m"] == 10.74
    # At 0.4 x 10740 mm, between the second and the third station.
    chine_y, rise = np.add([1450, 325], np.multiply([11.6, 12.4], (4296 - 3000) / 3400))
    assert vessel["chine_beam_m"] == pytest.approx(2 * chine_y / 1000, abs=1e-3)
    assert vessel["deadrise_deg"] == pytest.approx(degrees(atan(rise / chine_y)), abs=0.06)


def test_a_round_bilge_keeps_its_tolerance_and_its_displacement(read, tmp_path):
    """Wigley's hull displaces 4/9 L B T, and is pointed at both ends."""
    levels = [*np.linspace(0, 1, 11), 1.25, 1.5]
    rows = [[x, half_breadth(x, z), z] for x in np.linspace(0, 10, 41) for z in levels]
    offsets = table(tmp_path / "a.csv", [["x_m", "y_m", "z_m"], *np.round(rows, 4)])
    result = read(offsets, bulkheads_mm=[], tolerance_mm=8, settings=["vessel.draught_m=1"])
    assert roles_of(result) == {} and len(stations_of(result)) <= 21
    vessel = result.tables["vessel"]
    assert vessel["loaded_mass_kg"] == pytest.approx(1025 * 4 / 9 * 10 * 2 * 1, rel=0.01)
    assert vessel["length_waterline_m"] == 10

    settings = [*MOTOR[:2], "vessel.loaded_mass_kg=9000"]
    (only,) = hullproof.load_case(result.path, settings).compartments
    for x in (0.8, 2.6, 5.1, 9.4):
        for panel in only.layout.section.cut(x / 10).panels:
            y, z = np.transpose(panel.points) / 1000
            misses = y - [half_breadth(x, height) for height in z]
            slopes = half_breadth(x, 1) * 2 * np.maximum(1 - z, 0)
            assert np.abs(misses / np.hypot(1, slopes)).max() < 0.008


def test_a_ship_gets_steel_a_deck_and_a_transom_at_each_open_end(read, tmp_path):
    offsets = table(tmp_path / "a.csv", box_rows(radius=600))
    result = read(offsets, bulkheads_mm=[15000], deck=True, settings=STEEL)
    assert roles_of(result) == {0: "transom", 15000: "watertight", 30000: "transom"}
    assert any("open at the bow" in warning for warning in result.warnings)
    assert stations_of(result)[0]["crown"] == [0, 3000 + 8000 / 50]
    # A box, less a wedge at the bow and two corners of (1 - pi / 4) r^2.
    volume = 30 * 8 * 2 - 5 * 8 / 2 - 30 * 2 * (1 - pi / 4) * 0.6**2
    assert result.tables["vessel"]["block_coefficient"] == pytest.approx(volume / 480, abs=0.003)
    assert result.missing == () and result.tables["hull"]["material"] == "steel-a"


def test_a_chine_that_fades_is_carried_on_and_one_of_two_is_told_from_the_other(read, tmp_path):
    aft = [(0, 0), (900, 100), (1300, 450), (1400, 1200)]
    rows = [["x_mm", "y_mm", "z_mm"]]
    rows += [[x, y, z] for x in (0, 3000) for y, z in aft]
    rows += [[5000, y, z] for y, z in ((0, 100), (900, 600), (1100, 1300))]
    points = stations_of(read(table(tmp_path / "a.csv", rows), bulkheads_mm=[]))[5000]
    assert list(points) == ["keel", "knuckle", "chine", "sheer"]
    assert points["chine"] == [900, 600]
    y, z = points["knuckle"]
    assert 400 < y < 800 and z == pytest.approx(100 + y * 500 / 900, abs=0.1)


def test_a_cockpit_is_named_as_left_out(read, tmp_path):
    plain = [(0, 0), (1000, 200), (1200, 1000), (0, 1060)]
    well = [*plain[:3], (800, 1020), (750, 600), (0, 600)]
    rows = [["x_mm", "y_mm", "z_mm"]]
    rows += [[x, *at] for x, line in ((0, well), (2000, well), (4000, plain)) for at in line]
    result = read(table(tmp_path / "a.csv", rows), bulkheads_mm=[], straight=True)
    assert stations_of(result)[0]["crown"] == [0, 1060]
    assert any("corners from x = 0 to 2000 mm" in warning for warning in result.warnings)


def test_surfaces_give_the_stations_that_they_were_ruled_between(read, tmp_path):
    sections = {
        0: [(0, 0), (1000, 200), (1200, 1000)],
        3130: [(0, 0), (1100, 250), (1300, 1050)],
        6000: [(0, 300), (300, 600), (500, 1200)],
    }
    found = stations_of(read(surfaces(tmp_path / "hull.step", sections), bulkheads_mm=[]))
    assert list(found) == list(sections)
    for x, points in found.items():
        assert list(points) == ["keel", "chine", "sheer"]
        assert np.array(list(points.values())) == pytest.approx(np.array(sections[x]), abs=0.3)


@pytest.mark.parametrize("lean", [0.25, -0.4])
def test_a_raked_transom_keeps_its_angle_and_its_outline(read, tmp_path, lean):
    """A flat-bottomed hull, 2 m broad at the waterline, whose side rises towards the bow."""
    aft = [(0, 0), (1000, 0), (1000, 1000)]
    path = surfaces(tmp_path / "a.igs", {0: aft, 5000: [*aft[:2], (1000, 1400)]}, lean=lean)
    result = read(path, bulkheads_mm=[], settings=["vessel.draught_m=0.5"])
    transom = result.tables["hull"]["bulkheads"]["transom"]
    assert transom["x_mm"] == pytest.approx(min(0, -1000 * lean), abs=0.1)
    assert transom["rake_deg"] == pytest.approx(degrees(atan(lean)), abs=0.4)
    assert stations_of(result)[transom["x_mm"]]["sheer"] == pytest.approx([1000, 1000], abs=1)
    vessel = result.tables["vessel"]
    assert vessel["length_waterline_m"] == pytest.approx(5 + 0.5 * lean, abs=0.005)
    assert vessel["loaded_mass_kg"] == pytest.approx(1025 * (5 + 0.25 * lean), rel=0.002)


def test_a_modules_design_is_spread_over_the_hull(read, tmp_path):
    offsets = table(tmp_path / "a.csv", rows_of(LAUNCH, named=True))
    tables = read(offsets, into="launch", bulkheads_mm=[4400, 10200], deck=False).tables
    bottom = tables["panels"]["bottom"]
    assert "module" not in tables and "deck" not in tables["panels"]
    assert bottom["plating"] == "[CSM450*2 (WR800 CSM450)*2]s"
    assert bottom["frames"]["spacing_mm"] == 572  # the launch has seven spaces in 4000 mm
    assert bottom["longitudinals"]["x_mm"] == tables["girders"]["keel"]["x_mm"] == [0, 10200]


def test_new_lines_scantlings_and_weights_go_into_a_whole_hull(read, tmp_path):
    wider = [
        each | {"points": {name: [y * 9 / 8, z] for name, (y, z) in each["points"].items()}}
        for each in tomllib.loads(built_in_cases()["barge-hull"])["hull"]["stations"]
    ]
    files = [
        table(tmp_path / "a.csv", rows_of(wider, named=True)),
        table(
            tmp_path / "s.csv",
            [["member", "scantling", "spacing_mm"], ["side/frames", "tee 300x8+100x10", 2000]],
        ),
        table(tmp_path / "w.csv", [["item", "mass (t)", "centre (m)"], ["crane", 30, 20]]),
    ]
    result = read(files, into="barge-hull")
    file = hullproof.load_case(result.path).file
    assert file.hull.stations[1].points["bilge"] == (4500, 0)
    assert list(file.panels) == ["bottom", "side", "deck", "centre"]
    assert list(file.hull.bulkheads) == ["ends", "holds", "collision"]
    assert file.panels["side"].frames[0].spacing_mm == 2000
    assert list(file.strength.weights) == ["crane"]
    assert "vessel.beam_m is 8, but the lines give 9." in result.warnings


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--bulkheads 2.2,4.4", "4.4 looks like metres"),
        ("--bulkheads 13000", "13000 is outside the hull; the hull runs from x = 0 to 12000 mm"),
        ("--bulkheads aft", "give their x in mm"),
        ("--bulkheads none --at 4", "--at is for a module"),
        ("--deck", "--deck is for a whole hull"),
        ("--bulkheads none --set vessel.loaded_mass_kg=90000", "90000 kg sinks this hull"),
        ("--bulkheads none --set vessel.draught_m=2", "not between the keel at 0 and the sheer"),
    ],
)
def test_what_makes_no_hull_is_refused(tmp_path, words, message):
    offsets = table(tmp_path / "a.csv", rows_of(LAUNCH, named=True))
    done = invoke("import", offsets, "--out", tmp_path / "b.toml", *words.split())
    assert done.exit_code == 2 and message in " ".join(done.stderr.split())
    assert not (tmp_path / "b.toml").exists()


def test_one_section_makes_no_hull(read, tmp_path):
    with pytest.raises(CaseError, match="needs two stations"):
        read(table(tmp_path / "a.csv", rows_of(LAUNCH[:1], named=True)), bulkheads_mm=[])


def test_a_row_with_a_hulls_id_changes_that_compartment_or_bulkhead_alone(read, tmp_path):
    rows = [
        ["member", "scantling", "at_mm"],
        ["compartment-2/deck/plating", "9,5", ""],
        ["compartment-2/deck/frames", "tee 300x8+100x10", "6000,5 8000"],
        ["bulkheads/holds/3/plating", 10, ""],
    ]
    result = read(table(tmp_path / "s.csv", rows, ";"), into="barge-hull")
    hull = result.tables["hull"]
    frames = {"at_mm": [6000.5, 8000], "profile": "tee 300x8+100x10"}
    assert hull["compartments"] == {
        "compartment-2": {
            "x_mm": [4000, 10000],
            "panels": {"deck": {"plating": 9.5, "frames": [frames]}},
        }
    }
    assert hull["bulkheads"]["holds"]["each"] == [{}, {}, {"plating": 10}, {}, {}]
    with pytest.raises(CaseError, match="line 5: 'hold/deck/plating' is in no compartment"):
        read(
            table(tmp_path / "s.csv", [*rows, ["hold/deck/plating", 8, ""]], ";"), into="barge-hull"
        )
