"""The command, its files and the manual's example."""

import csv
import json
import re
from functools import partial
from pathlib import Path

import pytest
from barge import write_barge
from typer.testing import CliRunner

from hullproof import strength
from hullproof.app.cli import app
from hullproof.app.output.report.girder_plot import curves_figure


@pytest.fixture
def barge(tmp_path):
    return partial(write_barge, tmp_path)


def command(*arguments):
    return CliRunner().invoke(app, ["strength", *map(str, arguments)])


def test_files_hold_the_curves_and_keep_names_as_text(barge, tmp_path):
    names = ["=1+1", 'Añil, "$\\oops{$" [/b]']
    cargo = {"weights": {"crane": {"mass_t": 100, "centre_m": 20}}}
    done = command(
        barge(conditions=dict.fromkeys(names, cargo)), "--json", "--out", tmp_path / "out"
    )
    assert done.exit_code == 0
    assert json.loads(done.stdout) == json.loads((tmp_path / "out/strength.json").read_text())
    assert (tmp_path / "out/strength.png").read_bytes().startswith(b"\x89PNG")
    with (tmp_path / "out/strength.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert {row["condition"] for row in rows} == {"'=1+1", names[1]}
    still = [float(row["moment_knm"]) for row in rows if row["sea"] == "still water"]
    assert min(still) == pytest.approx(-100 * 9.80665 * 40 / 8)  # P L / 8


def test_the_manual_example_prints_its_peaks(tmp_path):
    manual = (Path(__file__).parents[3] / "docs" / "explanation" / "hull-girder.md").read_text(
        encoding="utf-8"
    )
    (tmp_path / "case.toml").write_text(re.findall(r"```toml\n(.*?)```", manual, re.DOTALL)[0])
    done = command(tmp_path / "case.toml", "--out", tmp_path)
    peaks = re.findall(r"^Peak .*", manual, re.MULTILINE)
    assert done.exit_code == 0
    assert len(peaks) == 3
    assert peaks == re.findall(r"^Peak .*", done.stdout, re.MULTILINE)
    assert "Left out:" in done.stdout


def test_a_hull_that_sinks_exits_2_and_writes_nothing(barge, tmp_path):
    done = command(barge(), "--set", "strength.weights.hull.mass_t=3000", "--out", tmp_path / "out")
    assert done.exit_code == 2
    assert "cannot float its weights" in done.output
    assert not (tmp_path / "out").exists()


def test_an_input_is_never_overwritten(barge, tmp_path):
    path = barge().rename(tmp_path / "strength.csv")
    before = path.read_bytes()
    assert command(path, "--out", tmp_path).exit_code == 2
    assert path.read_bytes() == before


def test_every_condition_gets_its_four_plots(barge):
    figure = curves_figure(strength(barge(conditions={name: {} for name in "abcd"})))
    assert len(figure.axes) == 16
    assert [axes.get_title()[0] for axes in figure.axes if axes.get_title()] == list("abcd")
