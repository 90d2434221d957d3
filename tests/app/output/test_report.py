"""The report and the comparison: what they say, and how they work in a browser offline."""

import json
import re
from dataclasses import replace

import meshio
import numpy as np
import openpyxl
import pytest
from viewing_support import AWKWARD, alarming, coloured, invoke, pixels
from web_pages import OVERLAPS, after, opened, text_of

import hullproof
from hullproof.app.jobs.opening import record_of
from hullproof.app.output.report import charts
from hullproof.app.output.report.curves import deflection_curves

pytestmark = pytest.mark.xdist_group("viewing")


def test_the_report_works_in_a_browser_with_no_network(browser, skiff):
    with opened(browser, skiff[0] / "report.html") as page:
        current, final = after(
            page, lambda: page.select_option("select", label="Worst check of each member")
        )
        assert coloured(current) > 0.1 and coloured(final) > 0.1
        assert alarming(current) > 500 and alarming(final) == 0
        left = page.locator("canvas").first
        after(page, left.click)
        assert re.match(r"(bottom|side|keel)/\w+/\d+\n", page.inner_text("[data-part=picked]"))

        def turn():
            box = left.bounding_box()
            page.mouse.move(box["x"] + 100, box["y"] + 200)
            page.mouse.down()
            page.mouse.move(box["x"] + 220, box["y"] + 180)
            page.mouse.up()

        turned = after(page, turn)[1]  # the other view follows
        assert (
            coloured(turned) > 0.1
            and (np.abs(pixels(turned) - pixels(final)).max(axis=-1) > 30).mean() > 0.1
        )

        page.emulate_media(media="print")
        page.set_viewport_size({"width": 688, "height": 1000})  # A4 inside its margins
        assert page.evaluate("document.documentElement.scrollWidth") <= 688
        assert (
            page.locator("img:visible").count() == 2 and not page.locator("canvas:visible").count()
        )
        assert not page.evaluate(OVERLAPS)


def test_a_ships_report_adds_cost_the_front_and_the_hull_girder(browser, pontoon):
    result = json.loads((pontoon[0] / "result.json").read_text())
    with opened(browser, pontoon[0] / "report.html") as page:
        assert alarming(page.locator("canvas").first.screenshot()) > 500
        text = page.text_content("body")
        assert "Where the mass and the cost went" in text and "Lay-ups" not in text
        assert f"{result['final']['cost']['total']:,.0f}" in text
        assert "Front, by the rules alone" in text and len(result["front"]) > 1
        assert (
            f"{hullproof.strength(pontoon[0] / 'optimized.toml').sagging.moment_knm:.0f} at 12.0 m"
            in text
        )
        assert not page.evaluate(OVERLAPS)


def test_names_stay_text_in_the_page(browser, awkward, tmp_path, monkeypatch):
    monkeypatch.setattr("hullproof.app.output.viewer.pictures.draw", lambda *_: [])
    # Only a verdict that passes says what it rests on.
    passing = replace(awkward, checks=tuple(check for check in awkward.checks if check.passed))
    with opened(browser, hullproof.report(passing, tmp_path)[-1]) as page:
        assert page.inner_text("h1") == AWKWARD["vessel"] and page.title().startswith(
            AWKWARD["vessel"]
        )
        assert not page.locator("img, td b, svg b").count() and page.locator("script").count() == 2
        drawing = " ".join(page.locator("svg").all_text_contents())
        cells = page.locator("td").all_text_contents()
        assert AWKWARD["panel"] in drawing and AWKWARD["girder"] in drawing
        assert f"{AWKWARD['girder']}/girder" in cells
        assert page.inner_text(".word").startswith(
            "PASSES (by analysis alone, rules not checked; on one mesh only"
        )


def test_the_report_tells_its_story_in_order(skiff):
    text = text_of(skiff[0] / "report.html")
    result = json.loads((skiff[0] / "result.json").read_text())
    headings = [
        "PASSES",
        f"Optimising saves {result['saving_kg']:.1f} kg",
        "Utilisation is demand over capacity",
        "Length of waterline",
        "Key plan",
        "Midship section",
        "Lay-ups, ply by ply",
        "The pressure on each member",
        "Clause Demand Capacity",
        "On whole panels",
        "Loads against reactions",
        "Mesh convergence",
        "The worst check of each member",
        "Not checked",
        "In 3D",
        "Where the mass went",
        "Margins before and after",
        "Deflection curves",
        "To cure what round",
        f"Solved by hullproof {result['hullproof']}",
        "loaded_mass_kg = 1500",
    ]
    places = [text.index(heading) for heading in headings]
    assert places == sorted(places)
    for design in ("current", "final"):
        for check in result[design]["rules"]["checks"]:
            assert f"{check['utilisation']:.3f}" in text and check["clause"] in text


@pytest.mark.parametrize("boat", ["skiff", "pontoon"])
def test_one_deflection_and_one_stress_read_the_same_everywhere(boat, request):
    folder, printed = request.getfixturevalue(boat)
    final = json.loads((folder / "result.json").read_text())["final"]
    deflection = final["max_deflection_mm"]
    stresses = [
        check
        for check in final["analysis"]["checks"]
        if check["unit"] == "MPa" and check["kind"] != "buckling"
    ]
    stress = max(stresses, key=lambda check: check["utilisation"])
    words = f"{stress['required']:.4g} (limit {stress['actual']:.4g})"

    lines = {line.split("  ")[0]: line.strip() for line in printed["run"].splitlines()}
    assert lines["Deflection, mm"].endswith(f" {deflection:.1f}") and lines[
        "Governing stress, MPa"
    ].endswith(words)
    assert f"{deflection:.1f} Governing stress, MPa" in text_of(folder / "report.html")
    assert f"{words} Buckling factor" in text_of(folder / "report.html")

    mesh = meshio.read(folder / "final.vtu")
    cells = {name: np.concatenate(blocks) for name, blocks in mesh.cell_data.items()}
    assert mesh.point_data["deflection_mm"].max() == pytest.approx(deflection, rel=1e-6)
    worst = cells["stress_utilisation"].argmax()
    assert (cells["stress_mpa"][worst], cells["stress_utilisation"][worst]) == pytest.approx(
        (stress["required"], stress["utilisation"]), rel=1e-6
    )

    summary = {
        row[0]: row[1]
        for row in openpyxl.load_workbook(folder / f"{boat}-final.xlsx")["Summary"].values
    }
    assert (summary["deflection"], summary["governing stress"]) == pytest.approx(
        (deflection, stress["required"])
    )
    assert f'"deflection",{deflection},"mm"' in (folder / f"{boat}-final-summary.csv").read_text(
        encoding="utf-8-sig"
    )


def test_the_charts_and_the_curves_carry_the_results_numbers(skiff):
    record = record_of(skiff[0])
    for index, design in enumerate(record.pair):
        masses = [bars[index] for bars in charts.amount_chart(record.pair, "mass_kg").values()]
        assert sum(float(bar.label) for bar in masses if bar) == pytest.approx(
            design.mass, abs=0.05 * len(masses)
        )
        for analysis, checks in ((False, design.rule_checks), (True, design.analysis_checks)):
            margins = [
                bars[index]
                for bars in charts.margin_chart(record.pair, analysis=analysis).values()
                if bars[index]
            ]
            assert 2 * max(bar.share for bar in margins) == pytest.approx(
                max(c.utilisation for c in checks)
            )
            assert any(bar.fails for bar in margins) == any(not check.passed for check in checks)
        keel, frame, plate = deflection_curves(design.case.layout, design.fields)
        assert keel.along[[0, -1]].tolist() == plate.along[[0, -1]].tolist() == [0, 1500]
        assert (
            keel.deflection[[0, -1]].tolist() == [0, 0]
            and plate.deflection.max() > keel.deflection.max() > 0
        )
        assert frame.along[[0, -1]] == pytest.approx(
            [0, np.hypot(950, 237) + np.hypot(150, 663)], abs=2
        )
        assert frame.deflection[0] == pytest.approx(
            np.interp(float(frame.place[2:]), keel.along, keel.deflection)
        )


def test_a_comparison_says_what_its_verdicts_rest_on_and_what_else_differs(skiff, tmp_path):
    folder, printed = skiff
    assert "B: optimized.toml passes (by the rules alone, not analysed)" in printed["compare"]
    assert "like for like" not in printed["compare"]
    longer = hullproof.load_case(folder.parents[1] / "skiff.toml", ["module.length_mm=3000"])
    comparison = hullproof.compare(f"{folder}:current", longer, analyse=False, out=tmp_path)
    # It has the plating and the keel once more, and the same frames further apart.
    assert comparison.mass_change_kg == pytest.approx(55.8 + 4.0, abs=0.1)
    assert list(comparison.changes) == ["bottom/frames", "side/frames"]
    assert "not like for like: the two also differ in their length" in text_of(
        tmp_path / "compare.html"
    )
    assert json.loads((tmp_path / "compare.json").read_text()) == json.loads(
        json.dumps(comparison.to_dict())
    )
    assert record_of(tmp_path).changed == list(comparison.changes)


def test_bad_comparisons_exit_2(skiff, tmp_path):
    for arguments, message in [
        (["launch"], "give two"),
        (["launch", "lanch"], "did you mean 'launch'"),
        ([skiff[0], f"{skiff[0]}:best"], "no design 'best'"),
        ([skiff[0], "--set", "name=x"], "--set"),
        (["launch", tmp_path / "a.inp"], "is a deck"),
    ]:
        done = invoke("compare", *arguments, "--out", tmp_path / "out")
        assert done.exit_code == 2 and message in done.stderr, done.stderr
    assert not list(tmp_path.iterdir())


def test_a_fault_in_drawing_costs_no_numbers(awkward, tmp_path, monkeypatch):
    monkeypatch.setattr("hullproof.app.output.viewer.pictures.draw", lambda *_: 1 / 0)
    with pytest.warns(UserWarning, match="ZeroDivisionError"):
        written = hullproof.save(awkward, tmp_path)
    assert sorted(tmp_path.iterdir()) == sorted(written) and tmp_path / "verify.json" in written
