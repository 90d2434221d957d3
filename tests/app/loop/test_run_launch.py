"""The main job on the launch, run once through the command line."""

import json
import subprocess
import sys
from dataclasses import replace
from itertools import combinations

import meshio
import numpy as np
import pytest
from matplotlib.image import imread

import hullproof
from hullproof.cases.hull.quantities import total_mass
from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.plies import BUILT_IN_FABRICS
from hullproof.cases.materials.scantlings import Hat, Strip

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("launch")]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("launch")
    done = subprocess.run(
        [sys.executable, "-m", "hullproof", "run", "launch", "--json"],
        cwd=folder,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout), folder / "results" / "launch", done.stderr


def test_the_final_design_passes_and_is_the_lightest_that_does(run):
    result, _, progress = run
    masses = {
        name: result[name]["mass_kg"]["total"]
        for name in ("current", "mended", "rule_optimum", "final")
    }
    assert [result[name]["passed"] for name in masses] == [False, True, False, True] and result[
        "passed"
    ]
    # A separate trial, with the bottom and the sides loaded alone and no knees, reached 583 kg.
    assert masses["rule_optimum"] < masses["final"] < 600 < masses["mended"]
    assert result["verdict"] == "passes (clamped ends)"
    assert (result["mending_kg"], result["saving_kg"]) == pytest.approx(
        (masses["mended"] - masses["current"], masses["mended"] - masses["final"])
    )
    assert [(m["element_size_mm"], m["passed"]) for m in result["final"]["analysis"]["meshes"]] == [
        (50, True),
        (25, True),
    ]
    assert progress.count("\nround ") == len(result["rounds"])


def test_the_launch_as_built_fails_at_its_keel_and_its_sheer(run):
    current = run[0]["current"]
    assert current["mass_kg"]["total"] == pytest.approx(591, abs=0.5)
    assert current["rules"]["governing"]["member"] == "keel/girder/1"
    worst = current["analysis"]["governing"]
    assert worst["kind"] == "deflection"
    assert np.abs(worst["at_mm"][1:]) == pytest.approx([1725, 1302.1])


def test_check_and_verify_agree_on_the_written_design(run):
    result, folder, _ = run
    case, final = hullproof.load_case(folder / "optimized.toml"), result["final"]
    rules, analysis = hullproof.check(case), hullproof.verify(case, refine=True)
    assert rules.passed and analysis.passed and rules.mass_kg == pytest.approx(final["mass_kg"])
    assert (
        analysis.max_deflection_mm == pytest.approx(final["max_deflection_mm"])
        and analysis.max_deflection_mm <= 20
    )
    assert analysis.governing.utilisation == pytest.approx(
        final["analysis"]["governing"]["utilisation"]
    )
    original = hullproof.load_case("launch").file
    assert (case.file.verify, case.file.rules, case.file.vessel) == (
        original.verify,
        original.rules,
        original.vessel,
    )


def test_mending_only_enlarges(run):
    case = hullproof.load_case(run[1] / "mended.toml")
    assert hullproof.check(case).passed and hullproof.verify(case, refine=True).passed
    mended = case.layout
    for group in hullproof.load_case("launch").layout.groups:
        old, new = group.scantling, mended[group.id].scantling
        assert mended[group.id].positions == group.positions
        if isinstance(old, Hat):
            assert new.height >= old.height and new.width >= old.width
            old, new = old.layup, new.layup
        assert new.plies[: len(old.plies)] == old.plies


def single_moves(layout, fabrics):
    """Written apart from the search's own moves: any one or two plies out or swapped, any size or
    count a step away.
    """

    def relaid(layup):
        plies = layup.plies
        for chosen in (c for size in (1, 2) for c in combinations(range(len(plies)), size)):
            if len(chosen) == 1 or chosen[1] in (chosen[0] + 1, len(plies) - 1 - chosen[0]):
                for new in (None, *fabrics) if len({plies[i] for i in chosen}) == 1 else (None,):
                    found = Layup(
                        tuple(
                            p for i, ply in enumerate(plies) if (p := new if i in chosen else ply)
                        )
                    )
                    if found.buildable:
                        yield found

    frames = {g.id: len(g.positions) - 1 for g in layout.groups if g.kind == "frames"}
    yield layout.with_counts(frames)
    for group in (group for group in layout.groups if group.present):
        now = group.scantling
        others = (
            list(relaid(now))
            if isinstance(now, Layup)
            else [replace(now, layup=layup) for layup in relaid(now.layup)]
        )
        if isinstance(now, Hat):
            others += [
                replace(now, **{size: getattr(now, size) - 5})
                for size in ("height", "width")
                if getattr(now, size) > 40
            ]
        if isinstance(now, Strip):
            others += [None, *[replace(now, width=now.width - 50)] * (now.width > 100)]
        yield from (layout.with_scantlings({group.id: other}) for other in set(others))
        if group.kind == "longitudinals":
            yield layout.with_counts({group.id: len(group.positions) - 1})


def test_no_single_move_saves_one_per_cent_and_still_passes(run):
    case = hullproof.load_case(run[1] / "optimized.toml")
    fabrics = [BUILT_IN_FABRICS[name] for name in case.file.optimize.fabrics]
    moves = [
        case.with_layout(move)
        for move in single_moves(case.layout, fabrics)
        if total_mass(move) < 0.99 * total_mass(case.layout)
    ]
    assert len(moves) > 20
    by_the_rules = [move for move in moves if hullproof.check(move).passed]
    assert by_the_rules
    assert not [
        m.to_toml()
        for m in by_the_rules
        if hullproof.verify(m).passed and hullproof.verify(m, refine=True).passed
    ]


def test_the_files_tell_the_same_story(run):
    result, folder, _ = run
    assert json.loads((folder / "result.json").read_text()) == result
    analysis, mesh = result["final"]["analysis"], meshio.read(folder / "final.vtu")
    assert mesh.point_data["deflection_mm"].max() == pytest.approx(
        analysis["meshes"][-1]["max_deflection_mm"]
    )
    stress = max(c["utilisation"] for c in analysis["checks"] if c["unit"] == "MPa")
    assert (
        0.95 * stress < max(block.max() for block in mesh.cell_data["utilisation"]) <= stress + 1e-6
    )
    assert mesh.points[:, 1].min() == -1725
    report = (folder / "report.html").read_text(encoding="utf-8")
    assert (
        f"passes (clamped ends): {result['final']['mass_kg']['total']:.1f} kg" in report
        and report.count("data:image/png") == 2
    )
    assert "<canvas>" in report and (folder / "report.html").stat().st_size < 10e6
    assert "http://" not in report and "https://" not in report
    for name in ("deflection.png", "utilisation.png"):
        pixels = imread(folder / name)[..., :3]
        assert (np.ptp(pixels, axis=-1) > 0.1).mean() > 0.15  # coloured, so not blank
    assert not list(folder.glob(".*"))
