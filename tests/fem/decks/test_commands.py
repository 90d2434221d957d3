"""`hullproof solve` and `hullproof export`, as a user runs them."""

import json

import meshio
import numpy as np
import pytest
from fem_support.decks import E, calculix, difference, nastran, step, strip
from typer.testing import CliRunner

import hullproof
from hullproof.app.cli import app

PULL = step("*CLOAD\nTIP, 1, 50.\n")
GOOD = strip() + PULL
LOOSE = (
    "*NODE\n201, 0, 0, 50\n202, 9, 0, 50\n203, 0, 9, 50\n"
    "*ELEMENT, TYPE=S3, ELSET=STRIP\n77, 201, 202, 203\n"
)
COARSE = ["--set", "verify.element_size_mm=100"]


def run(*arguments):
    return CliRunner().invoke(app, [str(argument) for argument in arguments])


def test_solve_gives_every_step_as_json_and_writes_its_fields(tmp_path):
    modes = step("*CLOAD\nTIP, 1, -1.\n", "*BUCKLE\n2\n") + step("", "*FREQUENCY\n3\n")
    (tmp_path / "a.inp").write_text("*HEADING\nKjøl\n" + GOOD + modes, encoding="utf-8")
    done = run(
        "solve", tmp_path / "a.inp", "--json", "--out", tmp_path / "out", "--seed", 1, "--jobs", 1
    )
    assert done.exit_code == 0 and "warning:" in done.stderr
    assert done.stdout.isascii() and json.loads(done.stdout)["title"] == "Kjøl"
    static, buckle, frequency = json.loads(done.stdout)["steps"]
    assert static["displacements"]["102"] == pytest.approx(
        [100 * 400 / (E * 100), 0, 0, 0, 0, 0], abs=1e-12
    )
    assert [static["reactions"][node][0] for node in static["reactions"]] == pytest.approx(
        [-50, -50]
    )
    assert (len(buckle["factors"]), len(frequency["frequencies_hz"])) == (2, 3)
    assert (tmp_path / "out" / "result.json").read_text() == done.stdout
    mesh = meshio.read(tmp_path / "out" / "result.vtu")
    assert mesh.cell_data["step 1 shell forces"][0][:, 0] == pytest.approx(100 / 20)
    assert mesh.point_data["step 3 mode 3"].shape == (22, 3)
    assert "largest displacement  0.002 at node 10" in run("solve", tmp_path / "a.inp").stdout


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GOOD.replace("ROOT, 1, 6", "ROOT, PINNED\nROOT, 4"), "nothing holds node"),
        (LOOSE + GOOD, "nothing holds node 20"),
        (GOOD.replace("\n2, 3, 5, 6, 4", "\n2, 3, 6, 5, 4"), "Element 2 is inverted"),
        (GOOD.replace("\n2, 3, 5, 6, 4", "\n2, 3, 5, 5, 4"), "Element 2 is collapsed"),
        (LOOSE.replace("=STRIP", "=BARE") + GOOD, "line 6: element 77 has no section"),
        (GOOD.replace("\n3, 40.0", "\n3, nan"), "line 4: a coordinate of node 3"),
        (GOOD[: GOOD.index("50.\n") + 1], "line 51: the deck ends with no *END STEP"),
        ("*INCLUDE, INPUT=b.inp\n" + GOOD, "b.inp, line 1: *INCLUDE makes a cycle"),
        ("", "line 1"),
        (GOOD.replace("50.\n", "1e300\n"), "Step 1: the results are too large"),
        (GOOD.replace("\n5.\n", "\n1e-200\n"), "thickness = 1e-200 is too small"),
        (GOOD.replace("2e5,", "1e200,"), "modulus_1 = 1e+200 is too large"),
        (strip() + step("*CLOAD\nTIP, 1, -1e200\n", "*BUCKLE\n1\n"), "The load to buckle under"),
    ],
    ids=[
        "mechanism",
        "loose",
        "inverted",
        "collapsed",
        "no section",
        "NaN",
        "cut off",
        "cycle",
        "empty",
        "overflow",
        "thin",
        "stiff",
        "crushed",
    ],
)
def test_a_faulty_deck_exits_2_and_names_the_place(text, message, tmp_path):
    (tmp_path / "a.inp").write_text(text)
    (tmp_path / "b.inp").write_text("*INCLUDE, INPUT=a.inp\n")
    done = run("solve", tmp_path / "a.inp", "--json", "--out", tmp_path / "out")
    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr
    assert not (tmp_path / "out").exists()


def test_solve_replaces_its_own_result_but_not_that_of_a_run(tmp_path):
    (tmp_path / "a.inp").write_text(GOOD)
    for _ in range(2):
        assert run("solve", tmp_path / "a.inp", "--out", tmp_path).exit_code == 0
    assert not (tmp_path / "solve.json").exists()
    (tmp_path / "result.json").write_text('{"format": 1}')
    done = run("solve", tmp_path / "a.inp", "--out", tmp_path, "--json")
    assert (tmp_path / "result.json").read_text() == '{"format": 1}'
    assert (tmp_path / "solve.json").read_text() == done.stdout and "solve.vtu" in done.stderr


def test_a_deck_of_too_many_files_or_bytes_is_refused(tmp_path, monkeypatch):
    for level in range(30):
        (tmp_path / f"{level}.inp").write_text(f"*INCLUDE, INPUT={level + 1}.inp\n" * 2)
    (tmp_path / "30.inp").write_text("** nothing\n")
    done = run("solve", tmp_path / "0.inp")
    assert done.exit_code == 2 and "at most 1,000 files" in done.stderr
    monkeypatch.setattr("hullproof.fem.decks.scanning.MOST_DECK_MB", 1)
    (tmp_path / "30.inp").write_text("*" * 600_000)
    done = run("solve", tmp_path / "29.inp")
    assert done.exit_code == 2 and "29.inp, line 2" in done.stderr and "1 MB in all" in done.stderr


def test_bad_arguments_exit_2(tmp_path):
    deck = tmp_path / "result.json"
    deck.write_text(GOOD)
    for arguments, message in [
        (["solve", tmp_path / "gone.inp"], "cannot be read"),
        (["solve", tmp_path], "cannot be read"),
        (["solve", deck, "--out", tmp_path], "would be overwritten"),
        (["solve", deck, "--set", "a=1"], "no keys"),
        (["export", "launch", "--out", tmp_path, "--format", "nastram"], "did you mean 'nastran'"),
        (["export", "launch", "--out", tmp_path, "--load-case", "999"], "none of the"),
        (["export", "launch", "--out", deck], "is a file"),
    ]:
        done = run(*arguments)
        assert done.exit_code == 2 and message in done.stderr
    assert list(tmp_path.iterdir()) == [deck] and deck.read_text() == GOOD


def test_export_writes_a_deck_for_each_end_support_and_only_what_is_asked(tmp_path):
    chosen = ["--load-case", "bottom/frame/[12] *kPa", "--load-case", "1"]
    options = [*COARSE, "--set", "module.ends=either", "--format", "nastran,vtu", *chosen, "--json"]
    summary = json.loads(run("export", "launch", "--out", tmp_path, *options).stdout)
    assert {path.name for path in tmp_path.iterdir()} == {
        "launch-clamped.bdf",
        "launch-pinned.bdf",
        "launch.vtu",
    }
    assert [name.split()[0] for name in summary["load_cases"]] == [
        "bottom/frame/1",
        "bottom/frame/2",
        "base",
    ]
    assert (tmp_path / "launch-pinned.bdf").read_text().count("SUBCASE") == 3


@pytest.fixture(scope="module")
def launch(tmp_path_factory):
    """The launch's export under its base pressure, in every format, and that case from `verify`."""
    folder = tmp_path_factory.mktemp("launch")
    assert run("export", "launch", "--out", folder, "--load-case", 1, *COARSE).exit_code == 0
    return folder, hullproof.verify(hullproof.load_case("launch", COARSE[1:])).to_dict()


def test_the_launch_in_calculix_deflects_as_verify_says(launch):
    folder, verified = launch
    (moved,) = calculix((folder / "launch-clamped-ccx.inp").read_text(), folder).displacements
    expected = verified["load_cases"][0]["max_deflection_mm"]
    assert np.linalg.norm(moved, axis=1).max() == pytest.approx(expected, rel=0.02)


def test_the_launch_in_pynastran_has_half_the_mass_and_load(launch):
    folder, verified = launch
    theirs = nastran(folder / "launch-clamped.bdf")
    # The layout's mass runs along exact centre lines, and the mesh's along its own chords.
    assert 2000 * theirs["mass"] == pytest.approx(verified["mass_kg"]["total"], rel=0.005)
    assert 2 * theirs["subcases"][0]["force"][2] == pytest.approx(
        verified["load_cases"][0]["applied_n"][2], rel=1e-8
    )


def test_the_launch_reads_back_and_its_meshes_open(launch):
    folder, verified = launch
    solved = hullproof.solve_deck(folder / "launch-clamped-abaqus.inp")
    assert solved.warnings == ()
    reaction = solved.to_dict()["steps"][0]["reaction_force"][2]
    assert 2 * reaction == pytest.approx(verified["load_cases"][0]["reaction_n"][2], rel=1e-8)
    model = solved.deck.model
    for name in ("launch.vtu", "launch.msh"):
        mesh = meshio.read(folder / name, "gmsh" if name.endswith("msh") else None)
        assert (
            difference(mesh.points[mesh.cells_dict["quad"]], model.nodes[model.quads.nodes]) < 1e-12
        )
        assert len(mesh.cells_dict["line"]) == len(model.beams)
    assert len(meshio.read(folder / "launch.stl").cells_dict["triangle"]) == 2 * len(model.quads)
