"""The summary in the terminal, and the alternatives of a run."""

import io
import json

import pytest
from boats import launch
from rich.console import Console
from tiny_spaces import passes_afresh, steel

import hullproof
from hullproof.app.output.terminal import print_result
from hullproof.cases.hull.part_count import part_count

pytestmark = pytest.mark.xdist_group("summary")
RATES = {"currency": "EUR", "material_per_kg": 1, "labour_per_hour": 40, "hours": {"per_kg": 0.05}}


@pytest.fixture(scope="module")
def run():
    return hullproof.run(steel(20, cost=RATES), alternatives=2)


def printed(result, width=160):
    stream = io.StringIO()
    print_result(Console(file=stream, width=width), result)
    return stream.getvalue().splitlines()


@pytest.mark.parametrize("width", [160, 80])
def test_each_summary_fits_and_leads_with_the_verdict_the_mass_and_what_governs(run, width):
    long_named = hullproof.check(launch(f"name='{'a long name ' * 12}'"))
    designs = [long_named, hullproof.optimize(steel()), run.current.analysis, run.final]
    for design in designs:
        lines = printed(run if design is run.final else design, width)
        assert max(map(len, lines)) <= min(width, 100)
        assert lines == [line.rstrip() for line in lines]
        verdict, _, rest = " ".join(" ".join(lines[:7]).split()).partition("Governed by ")
        assert ("passes" if design.passed else "fails") in verdict
        assert f"{design.mass_kg['total']:.1f} kg" in verdict
        assert rest.startswith(design.governing.member)


def test_alternatives_are_distinct_and_each_is_written_as_a_case_that_passes(
    run, tmp_path, monkeypatch
):
    monkeypatch.setattr("hullproof.app.output.viewer.pictures.draw", lambda *_: [])
    (tmp_path / "alternative-5.toml").write_text("from an earlier run")
    hullproof.save(run, tmp_path)
    entries = json.loads((tmp_path / "result.json").read_text())["alternatives"]
    files = sorted(tmp_path.glob("alternative-*.toml"))
    assert len(entries) == len(files) >= 2
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    layouts = {run.final.case.layout}
    for entry, file in zip(entries, files, strict=True):
        case = hullproof.load_case(file)
        rules = hullproof.check(case)
        mass = rules.mass_kg["total"]
        assert passes_afresh(case) and case.layout not in layouts
        assert mass >= run.final.mass_kg["total"] and entry["changes"]
        figures = [f"{mass:.1f}", f"{rules.cost['total']:,.0f}", str(part_count(case.layout))]
        (row,) = (line for line in printed(run) if file.name in line)
        assert row.split()[2:5] == figures and file.name in page
        layouts.add(case.layout)


def test_too_many_alternatives_are_refused():
    with pytest.raises(hullproof.CaseError, match="from 0 to 5"):
        hullproof.run(steel(), alternatives=6)
