"""The steel tutorial, and what a ship adds to the views, the report and the exports."""

import json

import numpy as np
import pytest
from viewing_support import blocks, invoke, opens_a_window

import hullproof
from hullproof.app.jobs.opening import record_of
from hullproof.app.output import tables

pytestmark = pytest.mark.xdist_group("viewing")


def test_the_tutorials_view_is_cut_open_and_tells_buckling_from_yield(pontoon, monkeypatch):
    shown = []
    monkeypatch.setattr("hullproof.app.output.viewer.pictures.require_window", lambda: None)
    monkeypatch.setattr(
        "hullproof.app.output.viewer.controls.Controls", lambda scene, *_: shown.append(scene)
    )
    monkeypatch.setattr("pyvista.Plotter.show", lambda _: None)
    monkeypatch.setattr("pyvista.OFF_SCREEN", True)
    monkeypatch.chdir(pontoon[0].parents[1])
    (command,) = [text for _, text in blocks("tutorials/steel-ship.md") if opens_a_window(text)]
    assert invoke(*command.split()[1:]).exit_code == 0
    (view,) = shown[0].views
    assert (view.design.title, view.planes.GetNumberOfItems()) == ("Current", 1)
    assert "stress" in view.layer.categories and any(
        "buckling" in name for name in view.layer.categories
    )
    assert view.mesh.bounds[:4] == pytest.approx((0, 3000, -2500, 2500))
    shown[0].plotter.close()


def test_a_buckling_stress_is_listed_as_acting_and_its_critical_value_as_the_limit(pontoon):
    checks = [
        check for check in record_of(pontoon[0]).pair[0].analysis_checks if check.kind == "buckling"
    ]
    for check, row in zip(checks, tables.analysis_check_rows(checks)[1:], strict=True):
        assert row[1].startswith("buckling") and float(row[2]) / float(row[3]) == pytest.approx(
            check.utilisation, 2e-3
        )
    assert checks


def test_a_ships_decks_solve_to_what_verify_found(pontoon, tmp_path):
    case = hullproof.load_case(pontoon[0].parents[1] / "pontoon.toml")
    name = "hogging, heeled 30 degrees"
    files = hullproof.export(case, tmp_path, formats="abaqus", load_cases=[name]).files
    assert [path.name for path in files] == [
        "pontoon-symmetric-abaqus.inp",
        "pontoon-antisymmetric-abaqus.inp",
    ]
    solved = [hullproof.solve_deck(path) for path in files]
    model = solved[0].deck.model
    nodes = np.unique(model.shell_corners)
    judged = nodes[np.abs(model.nodes[nodes, 0] - 1500) <= 1500]
    even, odd = (result.steps[0].displacements[judged, :3] for result in solved)
    current = json.loads((pontoon[0] / "result.json").read_text())["current"]["analysis"]
    (expected,) = [
        load["max_deflection_mm"] for load in current["load_cases"] if load["name"] == name
    ]
    assert np.linalg.norm([even + odd, even - odd], axis=-1).max() == pytest.approx(
        expected, rel=1e-4
    )


def test_a_model_of_beams_alone_is_saved_and_shown(pontoon, tmp_path, monkeypatch):
    monkeypatch.setattr("hullproof.app.output.viewer.pictures.draw", lambda *_: [])
    monkeypatch.setattr("hullproof.app.output.diagrams.draw_diagrams", lambda _, path: path)
    case = hullproof.load_case(pontoon[0].parents[1] / "pontoon.toml")
    assert tmp_path / "verify.vtu" in hullproof.save(
        hullproof.verify(case, model="frame"), tmp_path
    )
    plotter = hullproof.view(tmp_path, field="deflection", off_screen=True)
    assert plotter._hullproof.views[0].mesh["deflection"].max() > 0
    plotter.close()
