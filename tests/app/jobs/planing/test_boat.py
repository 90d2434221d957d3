"""`hullproof planing`, and the case file."""

import csv
import json

import pytest

import hullproof
from hullproof.app.output.planing.speed_plot import speeds_figure

CONTRACT = (
    "trim_deg",
    "calm_drag_n",
    "added_drag_n",
    "cg_acceleration_g",
    "largest_eigenvalue_1_s",
)
BOAT = """format = 1
name = "$x^2$ [bold]launch"
[planing]
speed_m_s = 14.4
weight_n = 81005
length_m = 12.02
chine_beam_m = 2.567
deadrise_deg = 14
lcg_m = 4.808
vcg_m = 0.493
pitch_gyradius_m = 3.005
wave_height_m = 1.0
thrust = { angle_deg = 0, forward_m = 0.7, height_m = -0.6 }
flaps = { chord_m = 0.2, span_ratio = 0.4, angle_deg = 5 }
wetted_lengths = "faltinsen"
roughness = "townsin"
whisker_spray = false
"""


@pytest.fixture
def boat(tmp_path):
    (tmp_path / "boat.toml").write_text(BOAT)
    return tmp_path / "boat.toml"


def test_one_boat_gives_the_promised_keys_and_writes_nothing(invoke, boat):
    """The values are openplaning's."""
    done = invoke("planing", boat, "--json")
    result = json.loads(done.stdout)
    assert [result[key] for key in CONTRACT] == pytest.approx(
        [3.5671, 10489.6, 6320.6, 1.0304, -0.459], rel=1e-3
    )
    assert (done.exit_code, result["warnings"], result["valid"], result["stable"]) == (
        0,
        [],
        True,
        True,
    )
    assert all(entry["within"] for entry in result["ranges"]) and len(result["ranges"]) == 19
    assert list(boat.parent.iterdir()) == [boat]
    text = invoke("planing", boat).stdout
    assert "$x^2$ [bold]launch" in text and "10490" in text


def test_knots_kilograms_and_air_reach_the_model(boat):
    """Boat 8 of the check values, with openplaning's figures."""
    boat.write_text(
        "format = 1\n[planing]\nspeed_kn = 33.0454\nmass_kg = 6118.33\nlength_m = 10.5\n"
        "chine_beam_m = 2.5\ndeadrise_deg = 22\nlcg_m = 3.9\nvcg_m = 0.8\n"
        "thrust = { forward_m = 0, height_m = -0.4 }\n"
        "air = { length_m = 7, height_m = 2.4, width_m = 2.6, fill = 0.9 }"
    )
    result = hullproof.planing(boat)
    assert (result.calm_drag_n, result.air_drag_n) == pytest.approx((10616.5, 677.5), rel=1e-4)
    assert (result.added_drag_n, result.cg_acceleration_g, result.valid) == (0, 0, True)
    assert result.porpoising_margin_deg > 0 and result.stable is False
    assert len(result.warnings) == 1 and "porpoises" in result.warnings[0]


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        (
            "deadrise_deg=30.001",
            "the deadrise is 30.001 deg, but the seaway formula needs 10 to 30 deg",
        ),
        ("wave_height_m=0.2", "the wave height over the chine beam is 0.0779"),
        ("flaps.angle_deg=16", "the flap formula needs 0 to 15 deg"),
        ("lcg_m=2", "the porpoising chart needs at least 0 deg; by this test the boat porpoises"),
        ("sickness={rms_m_s2=0.5, duration_h=9}", "the time aboard is 9 h"),
    ],
)
def test_a_missed_range_is_a_warning(invoke, boat, setting, words):
    done = invoke("planing", boat, "--json", settings=[f"planing.{setting}"])
    assert done.exit_code == 0
    assert words in done.stderr
    assert words in " ".join(json.loads(done.stdout)["warnings"])


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("speed_m_s=0", "too slow to plane"),
        ("speed_m_s=4", "too slow to plane"),
        ("lcg_m=11", "no equilibrium"),
        ("weight_n=5e7", "no equilibrium"),
    ],
)
def test_a_boat_that_cannot_plane_gets_a_message_and_no_numbers(invoke, boat, setting, words):
    text, data = (
        invoke("planing", boat, *flag, settings=[f"planing.{setting}"])
        for flag in ((), ("--json",))
    )
    result = json.loads(data.stdout)
    assert (text.exit_code, data.exit_code) == (1, 1)
    assert words in text.stdout
    assert words in result["message"]
    assert [result[key] for key in CONTRACT] == [None] * 5 and "drag" not in text.stdout
    assert {key for key, value in result.items() if isinstance(value, float)} == {
        "speed_m_s",
        "speed_kn",
    }


def test_the_sickness_dose_comes_only_from_a_supplied_acceleration(boat):
    """0.5 m/s² for two hours is a dose of 42.4; at 0.5 Hz, ISO 2631-1 weights it by 0.224."""
    assert hullproof.planing(boat).sickness is None
    given = ["planing.sickness={rms_m_s2=0.5, duration_h=2}"]
    assert hullproof.planing(boat, given).sickness["vomiting_percent"] == pytest.approx(
        14.1, abs=0.05
    )
    weighted = hullproof.planing(boat, [*given, "planing.sickness.frequency_hz=0.5"])
    assert weighted.sickness["dose_m_s1_5"] == pytest.approx(42.4 * 0.224, rel=2e-3)


def test_a_range_of_speeds_gives_a_table_and_plots(invoke, boat, tmp_path):
    done = invoke("planing", boat, "--speeds", "2.4:20.4:3")
    folder = tmp_path / "results" / "boat"
    with (folder / "speeds.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert [float(row["speed_m_s"]) for row in rows] == [2.4, 5.4, 8.4, 11.4, 14.4, 17.4, 20.4]
    assert rows[0]["calm_drag_n"] == ""
    assert float(rows[4]["calm_drag_n"]) == pytest.approx(10489.6, rel=1e-5)
    assert "does not plane" in done.stdout
    assert "at 33.8 to 39.7 kn, the trim is out of range" in done.stderr
    assert done.exit_code == 0 and (folder / "speeds.png").stat().st_size > 20_000
    invoke("planing", boat, "--out", folder)
    assert {path.name for path in folder.iterdir()} == {"planing.json", "earlier"}


def test_the_plots_show_the_results_own_figures(boat):
    result = hullproof.planing(boat, speeds_m_s=[3, 12, 14.4])
    drag, power, trim, _, margin, _ = (
        axes.lines[0].get_ydata()[2] for axes in speeds_figure(result).axes[:6]
    )
    assert (drag, power, trim, margin) == pytest.approx(
        (10.4896, 10.4896 * 14.4, 3.5671, 7.108 - 3.5671), rel=2e-4
    )


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (
            ("--set", "planing.deadrise=14"),
            "planing.deadrise: unknown key; did you mean 'deadrise_deg'?",
        ),
        (("--set", "planing.wetted_lengths=savitsky64"), "did you mean 'savitsky-1964'?"),
        (("--set", "planing.speed_kn=28"), "either speed_m_s or speed_kn, not both"),
        (("--set", "planing.weight_n=nan"), "planing.weight_n"),
        (("--set", "planing.lcg_m=13"), "lcg_m (13) does not fit"),
        (("--set", "planing.thrust.height_m=-600"), "thrust.height_m (-600) does not fit"),
        (("--speeds", "18:8"), "must rise"),
        (("--speeds", "8:18:0"), "must rise"),
        (("--speeds", "fast"), "FIRST:LAST"),
    ],
)
def test_bad_input_exits_2_and_names_the_cause(invoke, boat, arguments, words):
    done = invoke("planing", boat, *arguments)
    assert (done.exit_code, done.stdout) == (2, "") and words in done.stderr


@pytest.mark.parametrize("command", ["run", "check", "optimize", "verify", "strength", "export"])
def test_a_structural_command_says_that_a_case_is_a_planing_one(invoke, command):
    done = invoke(command, "planing-launch")
    assert done.exit_code == 2 and "this is a planing case" in done.stderr


@pytest.mark.parametrize("command", ["planing", "concept", "handover"])
def test_a_planing_command_says_that_a_case_is_a_structural_one(invoke, command):
    done = invoke(command, "launch")
    assert done.exit_code == 2 and "this is a structural case" in done.stderr
