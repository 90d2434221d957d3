import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from boats import SHORT, SLOOP
from typer.testing import CliRunner

import hullproof
from hullproof.app.cli import app
from hullproof.app.results.files import atomic

SETTINGS = [word for setting in SHORT for word in ("--set", setting)]


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def invoke(*arguments):
    return CliRunner().invoke(app, [str(argument) for argument in arguments])


def test_check_gives_the_promised_keys_and_exits_with_the_verdict():
    done = invoke("check", "launch", "--json")
    result = json.loads(done.stdout)
    assert (done.exit_code, result["passed"]) == (1, False)
    assert set(result["section"]) == {"area_m2", "neutral_axis_m", "inertia_m4"}
    assert 2 * result["mass_kg"]["total"] == pytest.approx(sum(result["mass_kg"].values()))
    for check in result["checks"]:
        assert check.keys() >= {"member", "kind", "clause", "unit"}
        assert check["utilisation"] == pytest.approx(check["required"] / check["actual"])
    text = invoke("check", "launch").stdout
    verdict, governing, *_ = text.splitlines()
    assert verdict.endswith(f"fails the rule checks, at {result['mass_kg']['total']:.1f} kg.")
    assert governing.startswith("Governed by keel/girder/1")


def test_verify_gives_the_promised_keys_and_says_that_it_solved_one_mesh():
    result = json.loads(invoke("verify", "launch", "--json", *SETTINGS).stdout)
    assert all(
        check.keys() >= {"member", "kind", "utilisation", "load_case", "at_mm"}
        for check in result["checks"]
    )
    for load in result["load_cases"]:
        assert load["reaction_n"] == pytest.approx(
            [-force for force in load["applied_n"]], abs=1e-3
        )
        assert load["name"] and load["max_deflection_mm"] > 0
    assert "one mesh only" in " ".join(invoke("verify", "launch", *SETTINGS).stdout.split())


def test_optimize_writes_a_case_that_passes_and_is_the_same_for_every_seed(tmp_path):
    texts = set()
    for seed in (0, 1, 77):
        assert invoke("optimize", "launch", "--seed", seed, *SETTINGS).exit_code == 0
        texts.add((tmp_path / "results/launch/optimized.toml").read_text())
    assert len(texts) == 1
    assert invoke("check", "results/launch/optimized.toml").exit_code == 0


@pytest.mark.parametrize("command", ["run", "check", "optimize", "verify"])
def test_bad_input_exits_2_without_a_traceback(command, tmp_path):
    done = invoke(command, "launch", "--json", "--set", "vessel.beam=3")
    assert (done.exit_code, done.stdout) == (2, "")
    assert (
        "vessel.beam: unknown key; did you mean 'beam_m'?" in done.stderr
        and "Traceback" not in done.stderr
    )
    assert not list(tmp_path.iterdir())
    assert "Traceback" in invoke(command, "nowhere.toml", "--debug").stderr


@pytest.mark.parametrize("command", ["run", "optimize"])
def test_impossible_limits_exit_1_and_name_what_blocks(command):
    done = invoke(command, "launch", "--jobs", 1, *SETTINGS, "--set", "optimize.max_plating_mm=3")
    assert done.exit_code == 1 and "Blocked by bottom/plate/" in done.stdout
    if command == "run":
        report = Path("results/launch/report.html").read_text(encoding="utf-8")
        assert "Final design: FAILS" in report and "Blocked by these checks" in report


def test_anything_else_exits_3(monkeypatch):
    monkeypatch.setattr(hullproof, "check", lambda case: 1 / 0)
    done = invoke("check", "launch")
    assert (
        done.exit_code == 3
        and "ZeroDivisionError" in done.stderr
        and "Traceback" not in done.stderr
    )


def test_an_input_is_never_overwritten(tmp_path):
    assert invoke("new", "optimized").exit_code == 0
    text = (tmp_path / "optimized.toml").read_text()
    assert hullproof.load_case("optimized.toml").layout == hullproof.load_case("launch").layout
    for arguments in (
        ("new", "optimized.toml"),
        ("run", "optimized.toml", "--out", "."),
        ("optimize", "optimized.toml", "--out", tmp_path),
    ):
        assert invoke(*arguments).exit_code == 2
    assert invoke("optimize", "launch", "--out", "optimized.toml/below").exit_code == 2
    assert (tmp_path / "optimized.toml").read_text() == text


def test_no_command_replaces_the_files_of_a_run(tmp_path):
    for name in ("result.json", "optimized.toml", "deflection.png"):
        (tmp_path / name).write_text("of a run")
    for command in ("check", "verify"):
        invoke(command, "launch", "--out", ".", *SETTINGS)
        assert "checks" in json.loads((tmp_path / f"{command}.json").read_text())
    assert invoke("optimize", "launch", "--out", ".", *SETTINGS).exit_code == 0
    assert [path.read_text() for path in (tmp_path / "earlier").iterdir()] == ["of a run"] * 3
    assert "not been analysed" in (tmp_path / "optimized.toml").read_text()


def test_a_write_that_fails_leaves_the_earlier_file(tmp_path):
    (tmp_path / "result.json").write_text("earlier")
    with pytest.raises(OSError, match="full"), atomic(tmp_path / "result.json") as draft:
        draft.write_text("half")
        raise OSError("the disk is full")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [
        ("result.json", "earlier")
    ]


@pytest.mark.slow
def test_with_no_opengl_a_run_keeps_its_numbers_and_users_text_stays_text(tmp_path):
    """Trap T19. The variables leave VTK no way to open a window, and it ends its process."""
    name = "<script>alert(1)</script> [bold]Niña[/bold]"
    blind = {
        "VTK_DEFAULT_OPENGL_WINDOW": "vtkEGLRenderWindow",
        "__EGL_VENDOR_LIBRARY_FILENAMES": str(tmp_path / "none.json"),
    }
    loads = f"loads=[{{name='{name}', pressure_kpa={{bottom=40, side=15}}}}]"
    arguments = [
        "run",
        "launch",
        "--jobs",
        "1",
        *SETTINGS,
        "--set",
        f"name='{name}'",
        "--set",
        loads,
        "--set",
        "verify.replace_rule_loads=true",
    ]
    environment = {key: value for key, value in os.environ.items() if key != "DISPLAY"} | blind
    done = subprocess.run(
        [sys.executable, "-m", "hullproof", *arguments],
        env=environment,
        capture_output=True,
        encoding="utf-8",
    )
    folder = tmp_path / "results" / "launch"
    assert done.returncode == 0 and name in done.stderr
    assert (
        "No pictures were drawn" in done.stderr
        and "libegl1" in done.stderr
        and "hullproof report" in done.stderr
    )
    assert [path.name for path in folder.glob("*.png")] == ["section.png"]
    report = (folder / "report.html").read_text(encoding="utf-8")
    assert (
        "<script>alert" not in report
        and "&lt;script&gt;alert(1)&lt;/script&gt; [bold]Niña" in report
    )
    texts = (
        " ".join(done.stdout.split()),
        report,
        (folder / "optimized.toml").read_text(encoding="utf-8"),
        json.loads((folder / "result.json").read_text())["verdict"],
    )
    assert all("user loads only" in text for text in texts)


@pytest.mark.parametrize("arguments", [["--help"], ["check", str(SLOOP)]])
def test_light_commands_import_nothing_heavy(arguments):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "hullproof", *arguments],
        capture_output=True,
        text=True,
    )
    imported = {line.split("|")[-1].strip().split(".")[0] for line in done.stderr.splitlines()}
    assert done.stdout and "typer" in imported
    assert not imported & {"gmsh", "vtkmodules", "pyvista", "matplotlib", "scipy"}


def test_every_public_name_resolves():
    assert all(getattr(hullproof, name).__doc__ for name in hullproof.__all__)
