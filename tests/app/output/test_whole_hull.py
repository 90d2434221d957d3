"""Every output of a whole hull: the terminal, the JSON, the views, the report and the yard's."""

import csv
import json

import ezdxf
import numpy as np
import pytest
from hulls import LIGHTER, PUNT, hull_case
from viewing_support import invoke
from web_pages import after, opened, text_of

import hullproof
from hullproof.app.jobs.opening import record_of
from hullproof.app.output.bill.laminate import laying_schedule
from hullproof.app.output.section.arrangement import HullArrangement
from hullproof.app.output.section.typical import typical_bulkheads, typical_sections
from hullproof.app.output.viewer.choices import ViewChoice, available
from hullproof.app.output.viewer.compartments import in_compartment
from hullproof.app.output.viewer.layers import layer_of
from hullproof.app.output.yard.inserts import insert_row
from hullproof.cases.strength.weights import total_and_moment

pytestmark = pytest.mark.xdist_group("hull outputs")

STEEL_KG_M3 = 7850
# Three holds, of which the middle one has a thicker deck.
THREE_HOLDS = LIGHTER.replace("x_mm = 4000\n", "x_mm = [4000, 8000]\n") + (
    "[hull.compartments.middle]\nx_mm = [4000, 8000]\npanels.deck.plating = 8\n"
)


@pytest.fixture(scope="module")
def lighter(tmp_path_factory):
    return hull_case(tmp_path_factory.mktemp("lighter"), THREE_HOLDS)


@pytest.fixture(scope="module")
def analysed(lighter, tmp_path_factory):
    """The folder of its stored analysis, with its report."""
    folder = tmp_path_factory.mktemp("analysed")
    hullproof.save(hullproof.verify(lighter), folder)
    hullproof.report(folder)
    return folder


def test_masses_and_centres_by_compartment_are_those_of_a_box(lighter):
    """By hand: 9 m of girth in 6 mm plate, 4 m long; and a bulkhead of 3 m by 1.5 m."""
    result = hullproof.check(lighter).to_dict()
    aft, middle, _ = result["compartments"]
    assert aft["mass_by_part_kg"]["plating"] == pytest.approx(9 * 4 * 0.006 * STEEL_KG_M3)
    assert middle["mass_kg"] - aft["mass_kg"] == pytest.approx(3 * 4 * 0.002 * STEEL_KG_M3)
    assert aft["centre_of_gravity_mm"] == pytest.approx([2000, 0, 750])
    assert [each["x_mm"] for each in result["bulkheads"]] == [0, 4000, 8000, 12000]
    plating = result["bulkheads"][1]["mass_by_part_kg"]["plating"]
    assert plating == pytest.approx(3 * 1.5 * 0.006 * STEEL_KG_M3)

    total = result["mass_kg"]["total"]
    pieces = result["compartments"] + result["bulkheads"]
    assert sum(each["mass_kg"] for each in pieces) == pytest.approx(total)
    curve = result["weight_curve"]
    cells = np.reshape(curve["x_mm"], (-1, 2)) / 1e3
    spread, _ = total_and_moment(cells, np.reshape(curve["kg_per_m"], (-1, 2)))
    assert spread + sum(each["mass_kg"] for each in curve["points"]) == pytest.approx(total)


def test_the_terminal_lists_compartments_and_folds_those_that_are_alike(lighter):
    rows = [line.split() for line in invoke("check", lighter.path).stdout.splitlines()]
    assert any(row[:5] == ["2", "middle", "4000", "to", "8000"] for row in rows)
    assert ["bottom/plating", "1-3", "6", "mm"] in rows
    assert ["deck/plating", "1,", "3", "6", "mm"] in rows
    assert ["deck/plating", "2", "8", "mm"] in rows


def test_compartments_and_bulkheads_that_are_alike_share_a_drawing(lighter):
    assert [each.numbers for each in typical_sections(lighter)] == [(2,), (1, 3)]
    marks = [[each.mark for each in alike] for alike in typical_bulkheads(lighter.layout)]
    assert marks == [["B1", "B4"], ["B2", "B3"]]


def test_the_profile_marks_the_end_that_a_member_is_carried_on_to(tmp_path):
    """The frames are 2000 mm apart, so what is written to x = 5000 mm ends at 6000."""
    case = hull_case(tmp_path, THREE_HOLDS, "panels.side.longitudinals.x_mm=[0, 5000]")
    ends = HullArrangement(case.layout, None).member_ends
    assert {end.title for end in ends} == {"side longitudinals"}
    np.testing.assert_allclose([end.point for end in ends], [(6000, 1500, 500), (6000, 1500, 1000)])


def test_one_schedule_lays_what_is_shared_before_what_one_compartment_adds(tmp_path):
    text = PUNT + '[hull.compartments.aft]\nx_mm = [0, 1600]\npanels.bottom.plating = "CSM450*7"\n'
    steps = laying_schedule(hull_case(tmp_path, text, "panels.bottom.plating='CSM450*5'").layout)
    laid = [(step.stage, step.where, len(step.layup.plies), step.places) for step in steps]
    both = ("aft", "compartment-2")
    assert laid[:3] == [
        ("whole shell", "bottom, side", 4, both),
        ("plating", "bottom", 1, both),
        ("plating, further", "bottom", 2, ("aft",)),
    ]
    assert steps[2].area == pytest.approx(2 * np.hypot(500, 90) * 1600)
    assert ("bulkhead", "bulkheads/plating", 8, ("bulkheads/ends/1", "bulkheads/ends/2")) in laid


def test_the_yard_gets_a_patch_on_tapering_plating_where_it_was_written(tmp_path):
    pad = "inserts.pad={panel='bottom', x_mm=[2600, 2900], girth_mm=[100, 300], plies='CSM450'}"
    bow = hull_case(tmp_path, PUNT, pad).layout.parts[1]
    row = insert_row(bow, bow["pad/insert"])
    assert (row["from_girth_mm"], row["to_girth_mm"]) == (100, 300)


def test_the_yards_files_hold_the_whole_hull(lighter, tmp_path):
    hullproof.export(lighter, tmp_path, formats=["dxf", "csv"])
    with (tmp_path / "hull-materials.csv").open(encoding="utf-8-sig") as file:
        bill = {row["item"]: row for row in csv.DictReader(file)}
    assert float(bill["plate 6 mm"]["quantity"]) > 9 * 12 - 3 * 4 + 4 * 3 * 1.5  # and tees' webs
    assert "bulkheads" in bill["plate 6 mm"]["used_in"]

    drawing = ezdxf.readfile(tmp_path / "hull-section.dxf")
    assert not drawing.audit().has_errors
    assert drawing.layouts.names_in_taborder()[1:] == [
        "1 Section of compartment 2",
        "2 Profile and plan",
        "3 Section of compartments 1 3",
        "4 Bulkheads B1 B4",
        "5 Bulkheads B2 B3",
    ]
    figures = {
        text.text
        for dimension in drawing.modelspace().query("DIMENSION")
        for text in dimension.get_geometry_block().query("MTEXT")
    }
    assert figures == {"0", "500", "1000", "1500", "3000", "4000", "8000", "12000"}


def test_a_stored_hull_shows_every_field_whole_and_by_compartment(analysed):
    design = record_of(analysed).last
    assert np.ptp(design.fields.body.nodes, axis=0) == pytest.approx([12000, 3000, 1500])
    assert design.fields.deflection.max() == pytest.approx(design.get("max_deflection_mm"))
    middle = in_compartment(design, "middle")
    body = middle.fields.body
    shown = {body.members[member] for member in body.member}
    assert {"middle/deck/plate/1", "bulkheads/hold/1/plate/1", "bulkheads/hold/2/plate/1"} <= shown
    assert {check.member.split("/")[0] for check in middle.checks} == {"middle", "bulkheads"}
    for each in (design, middle):
        for field in available([each]):
            assert np.isfinite(layer_of(each, ViewChoice(field=field)).values).any()


def test_still_water_is_sketched_on_every_compartment(analysed):
    """At the lighter's draught of 1 m, its bottom bears ρ g T = 10.05 kPa."""
    fields = record_of(analysed).last.fields
    still = next(sketch for sketch in fields.sketches if "loaded, still water" in sketch.name)
    is_bottom = (fields.tiles.corners[..., 2] == 0).all(axis=1)
    assert not still.compartment
    np.testing.assert_allclose(still.pressure_kpa[is_bottom], 10.05, rtol=2e-3)


def test_keys_step_through_the_compartments_and_cut_a_side_away(analysed):
    plotter = hullproof.view(analysed, compartment=1, controls=True, off_screen=True)
    scene = plotter._hullproof.scene
    for key in "cs":
        plotter.iren.interactor.SetKeySym(key)
        plotter.iren.interactor.InvokeEvent("KeyPressEvent")
    x = scene.views[0].layer.body.nodes[:, 0]
    assert (x.min(), scene.designs[0].only, scene.choice.clip.axis) == (4000, "middle", "y")
    assert 4000 < scene.views[0].renderer.camera.focal_point[0] < 8000
    plotter.close()


def test_a_compartment_that_is_not_there_is_refused_by_name(analysed, tmp_path):
    done = invoke("view", analysed, "--compartment", "midle", "--screenshot", tmp_path / "a.png")
    assert done.exit_code == 2
    assert "--compartment: 'midle' is not known" in done.stderr
    assert "middle" in done.stderr


def test_the_report_has_the_hulls_drawings_and_its_masses(analysed):
    text = text_of(analysed / "verify.html")
    titles = ("Profile and plan", "Section of compartments 1, 3", "Bulkheads B2, B3")
    assert all(title in text for title in (*titles, "How the hull bends"))
    for entry in json.loads((analysed / "verify.json").read_text())["compartments"]:
        assert f"{entry['mass_kg']:.1f}" in text


def test_the_reports_3d_view_picks_a_compartment(analysed, browser):
    with opened(browser, analysed / "verify.html") as page:
        whole = page.locator("canvas").screenshot()
        (middle,) = after(page, lambda: page.select_option("[data-part=compartment]", "middle"))
    assert middle != whole
