"""One design beside several rule sets, and the rule set that a new steel ship starts under."""

import json

import pytest
from viewing_support import invoke

import hullproof

KR = "kr-small-ships:2025"


def test_each_rule_set_judges_as_it_does_alone():
    both = hullproof.check_rules(hullproof.load_case("tour-boat"), ["gl-fishing", KR])
    for code, entry in both.rule_sets.items():
        alone = hullproof.check(hullproof.load_case("tour-boat", [f"rules.code={code}"]))
        assert entry.result.checks == alone.checks
        assert sum("withdrawn" in note for note in alone.assumptions) == (code != KR)


def test_a_rule_set_that_cannot_judge_names_the_keys_that_it_needs():
    tank = "tanks.deep={points=['keel','chine','edge','crown'], density_kg_m3=1000}"
    rules = f"iso-12215-5:2008,{KR}"
    done = invoke("check", "tour-boat", "--set", tank, "--rules", rules, "--json")
    iso, kr = json.loads(done.stdout)["rule_sets"].values()
    assert done.exit_code == 1
    assert {"vessel.length_hull_m", "rules.category"} <= set(iso["needs"])
    assert "vessel.length_rule_m" in iso["set_aside"]
    assert (kr["needs"], kr["result"]) == (["tanks.deep.overflow_mm"], None)


def test_the_terminal_has_a_column_for_each():
    printed = invoke("check", "tour-boat", "--rules", f"abs-1983,{KR}").stdout
    row = next(line for line in printed.splitlines() if line.startswith("side/longitudinals"))
    assert "1.004 FAILS" in row and "4.710 FAILS" in row  # 30 cm³ against the flat bar's 6.37


@pytest.mark.parametrize(
    "more", [("--rules", "abs"), ("--rules", ""), ("--rules", KR, "--out", "x")]
)
def test_a_bad_list_is_refused(more):
    assert invoke("check", "tour-boat", *more).exit_code == 2


@pytest.mark.parametrize("template", ["tour-boat", "seiner", "tuna-seiner", "barge-hull"])
def test_a_new_steel_ship_starts_under_the_current_rule(tmp_path, template):
    path = hullproof.new_case(tmp_path / "ship.toml", template=template)
    assert hullproof.load_case(path).file.rules["code"] == KR


def test_an_imported_steel_ship_starts_under_the_current_rule(tmp_path):
    section = tmp_path / "section.csv"
    section.write_text("y,z\n0,0\n4000,0\n4000,3000\n0,3000\n", encoding="utf-8")
    settings = ["vessel.length_rule_m=40"]
    result = hullproof.import_files([section], tmp_path / "ship.toml", settings=settings)
    assert result.tables["rules"]["code"] == KR
