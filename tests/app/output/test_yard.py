"""The yard's files, read back by the libraries that read such files."""

import csv

import ezdxf
import numpy as np
import openpyxl
import pytest
import shapely
from ships import FITTED, barge
from viewing_support import AWKWARD, invoke, lofted_sandwich

import hullproof
from hullproof.app.jobs.exchange import design_of
from hullproof.app.output.yard.dxf import as_text
from hullproof.app.output.yard.tables import sheets
from hullproof.cases.hull.quantities import total_mass

pytestmark = pytest.mark.xdist_group("viewing")


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def outlines_on(space, *layers):
    lines = (line for layer in layers for line in space.query(f"LWPOLYLINE[layer=='{layer}']"))
    return [shapely.Polygon(line.get_points("xy")) for line in lines]


@pytest.fixture(scope="module")
def launch(tmp_path_factory):
    folder = tmp_path_factory.mktemp("yard")
    done = invoke("export", "launch", "--format", "dxf,xlsx,csv", "--out", folder)
    assert done.exit_code == 0 and "this design fails" in done.stderr
    return folder


def test_the_drawing_is_the_whole_section_at_full_size(launch):
    document = ezdxf.readfile(launch / "launch-section.dxf")
    space = document.modelspace()
    assert not document.audit().has_errors and document.units == ezdxf.units.MM
    # By Annex C of ISO 12215-5: eight plies of CSM450 at 1.051 mm, and four of WR800 at 1.035 mm.
    plating = sum(shape.area for shape in outlines_on(space, "PLATING"))
    assert plating == pytest.approx(2 * (1500 + 1000) * (8 * 1.051 + 4 * 1.035), rel=2e-3)
    cores = sorted(round(shape.area) for shape in outlines_on(space, "CORES"))
    # The keel's core is cut to the inner face of a bottom that rises at 13 degrees.
    rise = np.radians(13)
    keel = 120 * 50 - 25**2 * np.tan(rise) - 50 * 12.55 / 2 * (1 / np.cos(rise) - 1)
    assert cores == [80 * 50, 80 * 50, round(keel), 150 * 50, 150 * 50]
    figures = {
        text.plain_text()
        for d in space.query("DIMENSION")
        for text in d.get_geometry_block().query("MTEXT")
    }
    assert figures == {"0", "337", "1302", "1462", "1725", "3450"}
    notes = " ".join(text.dxf.text for text in space.query("TEXT"))
    assert "bottom frames hat 50 x 50, CSM450*3 on chanul 6 off, spaced 571" in notes
    assert all(words in notes for words in ("591.1 kg, FAILS", "WL 510", "1:10 at A2"))
    # On paper the lettering is 2.5 mm high, and the viewport shows 4200 mm on the sheet's 420.
    assert {text.dxf.height for text in space.query("TEXT")} == {18, 25, 35}
    *_, viewport = document.layouts.get("A2").query("VIEWPORT")
    assert (viewport.dxf.height, viewport.dxf.view_height) == pytest.approx((420, 4200))


def test_the_schedule_and_the_bill_of_materials_add_up(launch):
    plies = [
        row for row in rows(launch / "launch-laminates.csv") if row["member"] == "bottom/plating"
    ]
    half = ["CSM450", "CSM450", "WR800", "CSM450", "WR800", "CSM450"]
    assert [row["material"] for row in plies] == half + half[::-1]
    assert float(plies[0]["area_m2"]) == pytest.approx(2 * 1.5 * 4, abs=1e-3)
    *items, total = rows(launch / "launch-materials.csv")
    roving = next(row for row in items if row["material"] == "WR800")
    assert (float(roving["quantity"]), float(roving["mass_kg"])) == pytest.approx(
        (4 * 20, 4 * 20 * 0.8), abs=0.01
    )
    assert sum(float(row["mass_kg"]) for row in items) == pytest.approx(
        float(total["mass_kg"]), abs=0.05
    )
    assert float(total["mass_kg"]) == pytest.approx(591.07, abs=0.01)


def test_xlsx_and_csv_hold_the_same_cells_and_say_that_nothing_was_analysed(launch):
    book = openpyxl.load_workbook(launch / "launch.xlsx")
    assert book.sheetnames == [
        "Scantlings",
        "Laminates",
        "Materials",
        "Schedule",
        "Summary",
        "Checks",
    ]
    for sheet in book:
        heading, *cells = sheet.values
        for in_book, in_csv in zip(
            cells, rows(launch / f"launch-{sheet.title.lower()}.csv"), strict=True
        ):
            for name, value in zip(heading, in_book, strict=True):
                text = in_csv[name]
                assert (
                    (value or "") == text
                    if isinstance(value, str | None)
                    else value == pytest.approx(float(text))
                )
    assert "deflection" not in [row[0] for row in book["Summary"].values]


def test_a_case_beside_its_run_takes_that_runs_verdict_until_it_is_edited(skiff, tmp_path):
    def summary(*settings):
        hullproof.export(
            hullproof.load_case(skiff[0] / "optimized.toml", settings), tmp_path, formats="csv"
        )
        return {row["item"]: row["value"] for row in rows(tmp_path / "optimized-summary.csv")}

    assert summary()["verdict"] == "passes (clamped ends)" and "deflection" in summary()
    edited = summary("vessel.speed_kn=23")
    assert (
        edited["verdict"] == "passes (by the rules alone, not analysed)"
        and "deflection" not in edited
    )


def test_names_stay_text_in_dxf_xlsx_and_csv(awkward, tmp_path):
    dxf, xlsx, scantlings, *others = hullproof.export(awkward, tmp_path).files
    assert {path.parent for path in (dxf, xlsx, scantlings, *others)} == {tmp_path}
    texts = [text.dxf.text for text in ezdxf.readfile(dxf).modelspace().query("TEXT")]
    # DXF has its own way to write these two signs.
    letters = "".join(texts).replace(" ", "")
    assert AWKWARD["vessel"].replace("%", "%%%").replace(" ", "")[:20] in letters
    assert "^" not in "".join(texts).replace("^ ", "")
    assert f"{AWKWARD['panel']}plating".replace(" ", "") in letters
    assert f"{AWKWARD['girder']}girder".replace(" ", "") in letters
    assert as_text("a\nb \\U+00B0 50% %<x>") == "a b \\U+005CU+00B0 50% %%%<x>"

    cells = [cell for sheet in openpyxl.load_workbook(xlsx) for row in sheet.rows for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert {AWKWARD["vessel"], AWKWARD["panel"], f"{AWKWARD['girder']}/girder"} <= {
        cell.value for cell in cells
    }

    assert rows(scantlings)[0]["panel"] == "'" + AWKWARD["panel"]
    for path in (scantlings, *others):
        assert not [
            cell for row in rows(path) for cell in row.values() if cell.startswith(("=", "@", "+"))
        ]


def test_cores_crowns_and_lofts_reach_the_yard(tmp_path):
    case = lofted_sandwich()
    dxf, _, laminates, materials, *_ = hullproof.export(
        case, tmp_path, formats=["dxf", "csv"]
    ).files
    space = ezdxf.readfile(dxf).modelspace()
    core = max(outlines_on(space, "CORES"), key=lambda shape: shape.area)
    assert core.area == pytest.approx(25 * case.layout.section.panel("bottom").width, rel=5e-3)
    assert len(space.query("LWPOLYLINE[layer=='ENDS']")) == 4
    keel = [
        (row["material"], row["part"]) for row in rows(laminates) if row["member"] == "keel/girder"
    ]
    assert keel == [("DB600", "")] * 4 + [("UD600", "on the crown only")] * 3
    assert float(rows(materials)[-1]["mass_kg"]) == pytest.approx(total_mass(case.layout), abs=0.01)


def test_a_steel_module_lists_every_fitting_and_all_its_mass():
    case = barge(**FITTED)
    found = sheets(design_of(case), case)
    assert "Laminates" not in found
    heading, *lines = found["Scantlings"]
    by_member = {
        line[0]: {k: v for k, v in zip(heading, line, strict=True) if v is not None}
        for line in lines
    }
    assert list(by_member) == [group.id for group in case.layout.groups]
    assert (
        by_member["web/floors"].items()
        >= {"at_mm": 750, "scantling": 8, "material": "steel-a"}.items()
    )
    assert by_member["side/frames/2"].items() >= {"count": 3, "scantling": "flat 200x12"}.items()
    items = {line[0]: line[2:5] for line in found["Materials"]}
    assert items["angle 100x75x8"] == [
        2 * 7 * 6,
        "m",
        pytest.approx(84 * (100 + 75 - 8) * 8 * 7.85e-3, abs=0.01),
    ]
    assert found["Materials"][-1][4] == pytest.approx(total_mass(case.layout), abs=0.01)
