import csv
import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from boats import SHORT, launch
from ships import barge
from typer.testing import CliRunner

import hullproof
from hullproof.app.cli import app
from hullproof.app.jobs.batch.result import Outcome
from hullproof.app.jobs.sweep.axes import read_axes
from hullproof.app.jobs.sweep.plot import sweep_figure
from hullproof.app.jobs.sweep.sensitivities import collect


@pytest.fixture
def here():
    with ThreadPoolExecutor(1) as executor:
        yield executor


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("2:8:4", (2, 4, 6, 8)),
        ("0.3:0.1:3", (0.1, 0.2, 0.3)),
        (" 9, 4.5, 9.0,", (4.5, 9)),
        ("[1, 2]", (1, 2)),
        ("clamped, pinned", ("clamped", "pinned")),
        ("true,false", (True, False)),
        ("[0, 1], [0, 2]", ([0, 1], [0, 2])),
        ("[{min=1, max=2}, {min=3, max=4}]", ({"min": 1, "max": 2}, {"min": 3, "max": 4})),
        ("[CSM300]s,[CSM450]s", ("[CSM300]s", "[CSM450]s")),
    ],
)
def test_values_are_read_as_written(text, values):
    assert read_axes(f"a.b={text}")[0].values == values


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ([], "name one input"),
        (["a=1,2", "a=3,4"], "two different ones"),
        (["a=1,2", "b=1,2", "c=1,2"], "name one input"),
        ("vessel.speed_kn", "two different values"),
        ("vessel.speed_kn=5:5:3", "two different values"),
        ("vessel.speed_kn=20:30", "start:stop:count"),
        ("vessel.speed_kn=20:30:2.5", "start:stop:count"),
        ("vessel.speed_kn=20,nan", "finite number"),
        (["a=1:2:60", "b=1:2:60"], "at most 2,500 points"),
        ("vessel.sped_kn=20,30", "did you mean 'speed_kn'"),
    ],
)
def test_bad_ranges_are_refused_before_any_file_is_written(vary, message, tmp_path):
    with pytest.raises(hullproof.CaseError, match=message):
        hullproof.sweep("launch", vary, out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_sensitivities_of_a_power_law_are_its_exponents_and_a_failed_search_counts_in_none():
    """For f = x² y, (x/f) ∂f/∂x = 2 (exactly, by central differences) and (y/f) ∂f/∂y = 1."""
    axes = read_axes({"x": [10, 11, 13, 14], "y": [1, 2, 4]})
    outcomes = []
    for x, y in ((x, y) for x in axes[0].values for y in axes[1].values):
        used, total = (0.96, x * x * y) if x < 14 else (None, 1.0)
        found = {"passed": x < 14, "verdict": "", "cost": {"total": total, "currency": "EUR"}}
        outcomes.append(
            (
                {"x": x, "y": y},
                Outcome(source="", result=found | {"limits": {"a": used, "b": 0.94}}),
            )
        )
    result = collect("law", "optimize", axes, "cost", outcomes)
    assert result.points[4]["sensitivities"]["cost"] == pytest.approx({"x": 2, "y": 1})
    assert result.points[-1]["sensitivities"]["cost"] == {"x": None, "y": None}
    assert result.trends["cost"] == pytest.approx({"x": 2, "y": 1}, rel=0.01)
    assert result.best["inputs"] == {"x": 10, "y": 1} and not result.passed
    assert all(point["active"] == ["a"] for point in result.points)
    curves = sweep_figure(result).axes[0]
    assert curves.get_ylabel() == "Cost, EUR"
    assert [list(line.get_xdata()) for line in curves.lines if line.get_label() == "FAILS"] == [
        [14] * 3
    ]


def test_the_command_gives_what_check_gives_at_each_point_and_resumes(tmp_path):
    arguments = [
        "sweep",
        "launch",
        "--job",
        "check",
        "--out",
        str(tmp_path),
        "--jobs",
        "1",
        "--set",
        "name=$a^$",
    ]
    arguments += [
        "--vary",
        "vessel.speed_kn=20:30:2",
        "--vary",
        "panels.bottom.frames.count=-1,5,9",
    ]
    done = CliRunner().invoke(app, [*arguments, "--json"])
    result = json.loads(done.stdout)
    assert done.exit_code == 2 and result == json.loads((tmp_path / "sweep.json").read_text())
    assert ["error" in point for point in result["points"]] == [True, False, False] * 2
    alone = hullproof.check(launch("vessel.speed_kn=30", "panels.bottom.frames.count=5"))
    point = result["points"][4]
    assert (point["passed"], point["mass_kg"]) == (False, alone.mass_kg)
    assert (
        point["utilisation"] == point["limits"][point["active"][0]] == alone.governing.utilisation
    )
    assert (
        result["trends"]["mass_kg"]["vessel.speed_kn"]
        == 0
        < result["trends"]["utilisation"]["vessel.speed_kn"]
    )
    with (tmp_path / "sweep.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert [row["Verdict"] for row in rows[3:5]] == ["NO RESULT", "FAILS"]
    assert float(rows[4]["Mass, kg"]) == alone.mass_kg["total"]
    assert (tmp_path / "sweep.png").read_bytes().startswith(b"\x89PNG")

    again = CliRunner().invoke(app, arguments)
    assert (
        again.stderr.count("kept from an earlier run") == 4 and "0 of 6 points pass" in again.stdout
    )


def test_each_optimum_is_a_case_that_passes_at_its_own_speed(here, tmp_path):
    result = hullproof.sweep(launch(*SHORT), {"vessel.speed_kn": [30, 15]}, executor=here)
    slow, fast = result.points
    assert result.passed and result.best is slow and result.trends["mass_kg"]["vessel.speed_kn"] > 0
    (tmp_path / "slow.toml").write_text(slow["case"], encoding="utf-8")
    assert hullproof.check(hullproof.load_case(tmp_path / "slow.toml")).passed
    assert not hullproof.check(
        hullproof.load_case(tmp_path / "slow.toml", ["vessel.speed_kn=30"])
    ).passed
    assert fast["active"]


def test_an_analysis_keeps_its_flags_beside_the_verdict(here):
    settings = (*SHORT, "verify.element_size_mm=150")
    result = hullproof.sweep(
        "launch", "module.ends=clamped,pinned", job="verify", settings=settings, executor=here
    )
    assert all("looser" in row[1] for row in result.rows()[1:])
    assert "looser" in sweep_figure(result).get_suptitle()


def test_a_kept_result_is_not_used_once_the_catalogue_file_has_changed(here, tmp_path):
    narrow = {"frames": {"min": 2, "max": 3}, "longitudinal_spacing_mm": {"min": 500, "max": 700}}
    (tmp_path / "box.toml").write_text(
        barge(optimize=narrow | {"catalogue": "stock.csv"}).to_toml()
    )
    for stock, passes in (("flat 100x10\ntee 450x10+200x14", True), ("flat 60x6", False)):
        (tmp_path / "stock.csv").write_text(f"profile\n{stock}\n")
        result = hullproof.sweep(
            tmp_path / "box.toml", "optimize.frames.max=4,5", out=tmp_path, executor=here
        )
        assert [point["passed"] for point in result.points] == [passes] * 2
