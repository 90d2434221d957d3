"""The calculation report of one design: its working, its parts, and how it prints."""

import json
import re
from pathlib import Path

import pytest
from boats import SHORT
from viewing_support import AWKWARD, invoke, program
from web_pages import OVERLAPS, opened, text_of
from worked_pages import of_class, page_of, rows_of, sums_in, words

import hullproof
from hullproof.optim.rules import RULE_SETS

pytestmark = pytest.mark.xdist_group("viewing")

EXAMPLES = Path(__file__).parents[3] / "examples"
# Inputs are printed to five figures and a demand to three or four, so it may be 0.5 % off.
AS_PRINTED = {"rel": 5.1e-3, "abs": 1e-4}
A4_WIDTH = 688  # pixels inside its margins
ONE_WAY_SANDWICH = "panels.bottom.plating=BX600 UD600 PVC80:20 UD600 BX600"
BULKHEADS = [
    "bulkheads={strakes=[{thickness_mm=8, up_to_mm=1500}, {thickness_mm=6}]}",
    "bulkheads.stiffeners={count=15, profile='angle 100x65x8'}",
    "bulkheads.stringers={at_mm=[1800], profile='tee 350x8+150x12'}",
]
# Between them they have every rule set and material, a loft, tanks, pillars and bulkheads.
DESIGNS = {
    "single skin": ("launch", []),
    "sandwich": ("launch-sandwich", [ONE_WAY_SANDWICH, "rules.slenderness=relax"]),
    "sail": (EXAMPLES / "yacht" / "yacht.toml", ["rules.plating_method=equation-35"]),
    "aluminium": (EXAMPLES / "pilot-boat.toml", []),
    "abs": (EXAMPLES / "tapered-tug.toml", []),
    "bulkheads": ("tour-boat", BULKHEADS),
    "high speed": (EXAMPLES / "fast-ferry.toml", ["module.length_mm=2000"]),
    "gl": ("seiner", []),
    "bv": ("tuna-seiner", []),
    "kr": ("tour-boat", ["rules.code=kr-small-ships:2025", *BULKHEADS]),
}


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    """Returns a design's case and the path of its report by the rules, which is written once."""
    written = {}

    def page(name):
        if name not in written:
            case = hullproof.load_case(*DESIGNS[name])
            folder = tmp_path_factory.mktemp("report")
            written[name] = case, hullproof.report(case, folder, analyse=False)[-1]
        return written[name]

    return page


def table_under(page, heading):
    """The rows of the first table after a heading."""
    elements = list(page.iter())
    start = next(i for i, each in enumerate(elements) if each.get("id") == heading)
    return rows_of(next(each for each in elements[start:] if each.tag == "table"))


def test_the_designs_here_cover_every_rule_set():
    codes = {hullproof.load_case(*design).file.rules["code"] for design in DESIGNS.values()}
    assert codes == {code for code, entry in RULE_SETS.items() if isinstance(entry, str)}


@pytest.mark.parametrize("name", DESIGNS)
def test_every_figure_follows_from_the_inputs_printed_beside_it(pages, name):
    case, path = pages(name)
    page = page_of(path)
    demands = []
    for block in of_class(page, "working"):
        for each in sums_in(block):
            redone = each.redone()
            assert redone == pytest.approx(each.printed, **AS_PRINTED), words(block)
            if "check" in block.get("class"):
                assert "demand" in each.formulas, words(block)
                demands.append(redone["demand"])
    for required in {check.required for check in hullproof.check(case).checks}:
        assert min(abs(demand - required) for demand in demands) <= 1e-3 * required + 1e-4


@pytest.mark.parametrize("name", DESIGNS)
def test_what_a_printed_check_takes_as_given_is_derived_on_paper(pages, name):
    page = page_of(pages(name)[1])
    for folded in page.iter("details"):
        folded.clear()
    (of_vessel,) = sums_in(of_class(page, "factors")[0])
    derived = [each.printed for block in of_class(page, "pressure") for each in sums_in(block)]
    checks = [each.printed for block in of_class(page, "check") for each in sums_in(block)]
    pressures = {check["P"] for check in checks if "P" in check}
    assert pressures and pressures <= {each["P"] for each in derived}
    for printed in derived + checks:
        shared = printed.keys() & of_vessel.printed.keys()
        assert all(printed[symbol] == of_vessel.printed[symbol] for symbol in shared)


def test_the_json_has_the_same_working():
    result = json.loads(invoke("check", "launch", "--json").stdout)
    for check in result["checks"]:
        steps = result["workings"][check["working"]]
        assert [step["symbol"] for step in steps] == list(check["terms"])
        known = {"min": min, "max": max, "sqrt": lambda value: value**0.5}
        for step in steps:
            formula = step["formula"].replace("^", "**")
            known[step["symbol"]] = (
                eval(formula, known) if formula else check["terms"][step["symbol"]]
            )
        assert eval(check["formula"].replace("^", "**"), known) == pytest.approx(check["required"])


def test_the_spans_shown_are_those_that_the_rule_took():
    """ABS asks Z = 7.9 c h s l², and a side frame spans 0.9 of the depth of 3.57 m."""
    checks = hullproof.check(hullproof.load_case("tour-boat")).checks
    moduli = {c.member: c for c in checks if "7.9 c h s l2, c = 0.915" in c.clause}
    assert dict(moduli["side/frame/1"].inputs)["span_m"] == pytest.approx(0.9 * 3.57, abs=1e-3)
    for check in moduli.values():
        inputs = dict(check.inputs)
        head = check.pressure_kpa / (1.025 * 9.81)
        by_hand = 7.9 * 0.915 * head * inputs["spacing_m"] * inputs["span_m"] ** 2
        assert check.required == pytest.approx(by_hand, rel=2e-3)  # inputs have three decimals


def test_failures_come_first_and_the_key_plan_has_every_member(pages):
    case, path = pages("single skin")
    page = page_of(path)
    heading, *members = table_under(page, "members")
    assert heading == ["Members", "Worst check", "Demand", "Capacity", "Unit", "Utilisation"]
    fails = ["FAILS" in row[-1] for row in members]
    assert fails == sorted(fails, reverse=True) and fails[0] and not fails[-1]
    assert table_under(page, "rules")[0][0].startswith("keel/girder: hat")

    # The launch's bottom has 6 frames and a longitudinal, and so 7 bays of 2 fields.
    bottom, side = of_class(page, "plans")[0]
    labels = {text.text for text in bottom.iter("text")}
    numbers = {*map(str, range(1, 15)), *(f"F{n}" for n in range(1, 7)), "L1"}
    assert labels == numbers | {"keel", "chine", "x 0", "x 4000"}
    failing = {check.member for check in hullproof.check(case).checks if not check.passed}
    drawn = {member for member in failing if "/zone/" not in member}
    assert len(of_class(bottom, "failing") + of_class(side, "failing")) == len(drawn)


def test_the_key_plan_numbers_a_bulkheads_members_as_its_checks_do(pages):
    case, path = pages("bulkheads")
    drawing = of_class(page_of(path), "plans")[0][-1]
    letters = {"plate": "", "stiffener": "S", "stringer": "R"}
    ids = [check.member.split("/") for check in hullproof.check(case).checks]
    checked = {letters[parts[1]] + parts[2] for parts in ids if parts[0] == "bulkheads"}
    assert checked == {text.text for text in drawing.iter("text")}


def test_a_layup_is_given_ply_by_ply(pages):
    page = page_of(pages("sandwich")[1])
    plies = rows_of(of_class(page, "plies")[0])[1:]
    assert [row[1] for row in plies] == ["BX600", "UD600", "PVC80:20", "UD600", "BX600"]
    assert float(plies[-1][-1]) == pytest.approx(sum(float(row[3]) for row in plies), abs=0.03)
    assert plies[2][3] == "20.00"
    metals = table_under(page_of(pages("aluminium")[1]), "materials")
    # ISO 12215-5, Annex F: 5083 H111 keeps 125 and 270 MPa once it is welded.
    assert ["125", "270"] in [row[-2:] for row in metals]


def test_a_case_is_analysed_and_its_flags_stand_by_the_verdict(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("hullproof.app.output.viewer.pictures.draw", lambda *_: [])
    settings = [*SHORT, "verify.element_size_mm=200", "document.revision=C"]
    settings.append("loads=[{name='cargo', pressure_kpa={bottom=-4.0}}]")
    done = invoke("report", "launch", *(f"--set={each}" for each in settings), "--json")
    answer = json.loads(done.stdout)
    assert done.exit_code == 0 and Path(answer["files"][-1]) == Path("results/launch/report.html")
    page = page_of(tmp_path / answer["files"][-1])
    assert "element_size_mm 200 is looser" in words(of_class(page, "word")[0])
    assert "element_size_mm 200 is looser" in answer["verdict"]
    assert "Revision C" in text_of(tmp_path / answer["files"][-1])
    pressures = {row[0]: row[2] for row in table_under(page, "loads")}
    assert pressures["cargo"] == "bottom -4.0"
    both = re.fullmatch(r"bottom ([\d.]+)", pressures["bottom alone"])
    assert pressures["half the bottom alone"] == f"bottom {both[1]} / 0.0"


def test_the_report_of_a_case_never_takes_the_place_of_a_runs(tmp_path):
    for name in ("result.json", "report.html", "design-deflection.png"):
        (tmp_path / name).write_text("of a run")
    done = invoke("report", "launch", "--rules-only", "--out", tmp_path)
    assert done.exit_code == 0 and "FAILS" in done.stdout
    assert (tmp_path / "report.html").read_text() == "of a run"
    assert "Key plan" in text_of(tmp_path / "design.html")
    assert not (tmp_path / "design-deflection.png").exists()  # it was of another design


def test_bad_reports_exit_2(tmp_path):
    stored = tmp_path / "stored"
    hullproof.save(hullproof.check(hullproof.load_case("launch")), stored)
    for arguments, message in [
        (["lanch"], "did you mean 'launch'"),
        ([tmp_path / "nowhere"], "no such results folder"),
        (["launch", "--rules-only", "--refine"], "--refine is for the analysis"),
        (["launch", "--set", "document.revison=B"], "did you mean 'revision'"),
        ([stored, "--set", "name=x"], "--set changes a case"),
        ([stored, "--refine"], "are for a case"),
    ]:
        done = invoke("report", *arguments, "--out", tmp_path / "out")
        assert done.exit_code == 2 and message in done.stderr, done.stderr
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("name", ["sail", "bv"])
def test_nothing_is_cut_off_on_paper(browser, pages, name):
    with opened(browser, pages(name)[1], ready="h1") as page:
        page.emulate_media(media="print")
        page.set_viewport_size({"width": A4_WIDTH, "height": 1000})
        assert page.evaluate("document.documentElement.scrollWidth") <= A4_WIDTH
        spilling = "cells => cells.filter((cell) => cell.scrollWidth > cell.clientWidth + 1)"
        assert not page.eval_on_selector_all("td, th, dd", f"{spilling}.map((c) => c.textContent)")
        assert not page.evaluate(OVERLAPS)


def test_users_text_stays_text_in_the_title_block_and_the_footer(browser, tmp_path):
    trap = '"; } </style><script>alert(1)</script><b>'
    settings = [f"document.{key}={json.dumps(trap)}" for key in ("number", "revision", "client")]
    settings.append(f"name={json.dumps(AWKWARD['vessel'])}")
    path = hullproof.report("launch", tmp_path, settings=settings, analyse=False)[-1]
    with opened(browser, path, ready="h1") as page:
        assert page.locator("dd").all_text_contents().count(trap) == 3
        assert not page.locator("script, header b").count()


@pytest.mark.slow
def test_a_browser_with_no_webgl_says_why_and_shows_the_pictures(browser, awkward, tmp_path):
    path = hullproof.report(awkward, tmp_path)[-1]
    plain = browser.browser_type.launch(
        executable_path=program("chromium"), args=["--disable-3d-apis"]
    )
    with opened(plain, path, ready="#no-model:visible") as page:
        notice = page.inner_text("#no-model")
        assert "no WebGL 2" in notice and "pictures below" in notice
        assert page.locator("img:visible").count() == 2
        assert not page.locator("canvas:visible, select:visible").count()
    plain.close()
