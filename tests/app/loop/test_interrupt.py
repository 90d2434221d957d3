"""Ctrl-C keeps the best design that has passed, and the line of progress says which that is."""

import json
import multiprocessing
import os
import signal
import subprocess
import sys
import tempfile
import time

import psutil
import pytest
from tiny_spaces import aluminium, passes_afresh, steel
from typer.testing import CliRunner

import hullproof
from hullproof.app.cli import app
from hullproof.app.loop import run
from hullproof.app.loop.mending import left_in
from hullproof.app.loop.progress import Progress

PATIENCE = 120  # seconds


def press_ctrl_c(*_):
    raise KeyboardInterrupt


def test_before_any_design_has_passed_nothing_is_written(tmp_path, monkeypatch):
    monkeypatch.setattr(run, "optimum_of", press_ctrl_c)
    (tmp_path / "case.toml").write_text(aluminium().to_toml(), encoding="utf-8")
    options = ["--final-only", "--jobs", "1", "--out", str(tmp_path / "out")]
    done = CliRunner().invoke(app, ["run", str(tmp_path / "case.toml"), *options])
    assert done.exit_code == 3 and "No design had passed yet" in done.stderr
    assert not (tmp_path / "out").exists()


def test_a_pass_on_the_first_mesh_alone_is_not_kept():
    def stop_at_an_estimate(step):
        if step.passed is None:
            press_ctrl_c()

    with pytest.raises(hullproof.RunInterrupted) as caught:
        hullproof.run(steel(20), final_only=True, progress=stop_at_an_estimate)
    assert caught.value.result is None


def test_the_design_that_has_just_passed_is_kept():
    lines = []

    def stop_at_a_pass(line):
        lines.append(line)
        if " kg" in line:
            press_ctrl_c()

    with pytest.raises(hullproof.RunInterrupted) as caught:
        hullproof.run(steel(20), final_only=True, status=stop_at_a_pass)
    result = caught.value.result
    assert result.interrupted and result.passed and passes_afresh(result.final.case)
    assert lines[0].startswith("analysing the current design; best that passes: none yet")
    assert f"best that passes: {result.final.mass_kg['total']:.1f} kg" in lines[-1]


def test_a_design_that_only_the_mending_worker_has_is_kept(tmp_path, monkeypatch):
    def stop_once_it_is_mended(*_):
        (folder,) = tmp_path.glob("hullproof-*")
        deadline = time.monotonic() + PATIENCE
        while not getattr(left_in(folder), "mended", None) and time.monotonic() < deadline:
            time.sleep(0.02)
        press_ctrl_c()

    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(run, "optimum_of", stop_once_it_is_mended)
    before = multiprocessing.active_children()
    with pytest.raises(hullproof.RunInterrupted) as caught:
        hullproof.run(steel(20), jobs=2)
    result = caught.value.result
    assert result.final is result.mended and result.passed
    assert "lies outside the design space" in " ".join(result.notes)
    assert multiprocessing.active_children() == before and not list(tmp_path.glob("hullproof-*"))


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="it signals a group of processes")
def test_ctrl_c_in_a_terminal_writes_the_best_design_and_stops_the_workers(tmp_path):
    """A terminal signals all the processes of a command. The alternatives keep it busy."""
    (tmp_path / "case.toml").write_text(aluminium().to_toml(), encoding="utf-8")
    words = ["run", "case.toml", "--jobs", "2", "--alternatives", "5", "--out", "out"]
    with subprocess.Popen(
        [sys.executable, "-m", "hullproof", *words],
        cwd=tmp_path,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as command:
        next(line for line in command.stderr if "passes at" in line)
        children = psutil.Process(command.pid).children(recursive=True)
        os.killpg(command.pid, signal.SIGINT)
        said = command.stderr.read()
    assert command.returncode == 3 and "was interrupted" in said and "Traceback" not in said
    _, alive = psutil.wait_procs(children, timeout=5)
    assert children and all(child.status() == psutil.STATUS_ZOMBIE for child in alive)
    assert json.loads((tmp_path / "out" / "result.json").read_text())["interrupted"]
    assert passes_afresh(hullproof.load_case(tmp_path / "out" / "optimized.toml"))


def test_the_time_left_follows_the_time_taken_and_is_not_guessed_too_early():
    lines = []
    now = [0.0]
    progress = Progress({"rules": 1, "search": 3}, lines.append, clock=lambda: now[0])
    for stage, seconds in (("rules", 0), ("search", 10), ("again", 50)):
        now[0] = seconds
        progress.begin(stage)
        progress.show()
    # A quarter of the work took 10 s, so 30 s are left. The range is from half of that to twice.
    times = [line.partition("time left: ")[2] for line in lines]
    assert times == ["not known", "perhaps 15 to 60 s", "not known"]
