"""Every built-in case, and each example with fittings or a loft, through the whole loop.

Each design that the loop writes is read afresh, and must pass `check` and `verify --refine`.
"""

from pathlib import Path

import pytest

import hullproof

ROOT = Path(__file__).parents[3]

# The final masses in kg that version 0.1.0 gave. A search may do better, and 0.5 % worse at most.
RELEASED = {
    "launch-sandwich": 336.8,
    "tour-boat": 8517.0,
    "seiner": 26895.0,
    "tuna-seiner": 91450.4,
}
# test_run_launch.py has the first. The second is a planing case, which has no structure of its own.
TESTED_ELSEWHERE = {"launch", "planing-launch"}


def confirmed_run(source, folder):
    """Return the loop's result, once fresh verdicts on its written designs have agreed with it."""
    result = hullproof.run(hullproof.load_case(source))
    assert result.passed
    for name in ("final", "mended"):
        claimed = result.designs.get(name)
        if claimed is None:
            continue
        path = folder / f"{name}.toml"
        path.write_text(claimed.case.to_toml(), encoding="utf-8")
        case = hullproof.load_case(path)
        rules = hullproof.check(case)
        analysis = hullproof.verify(case, refine=True)
        assert rules.passed and analysis.passed and not analysis.flags
        assert rules.mass_kg == pytest.approx(claimed.mass_kg)
        expected = claimed.analysis.governing.utilisation
        assert analysis.governing.utilisation == pytest.approx(expected)
    return result


def test_no_built_in_case_is_left_out():
    built_in = {path.stem for path in (ROOT / "cases" / "builtin").glob("*.toml")}
    assert built_in == set(RELEASED) | TESTED_ELSEWHERE


@pytest.mark.slow
@pytest.mark.parametrize("name", RELEASED)
def test_a_built_in_case_passes_and_is_no_heavier_than_it_was(name, tmp_path):
    assert confirmed_run(name, tmp_path).final.mass_kg["total"] < 1.005 * RELEASED[name]


@pytest.mark.slow
def test_an_aluminium_boat_with_pillars_and_brackets(tmp_path):
    result = confirmed_run(ROOT / "examples" / "pilot-boat.toml", tmp_path)
    judged = {check.member for check in result.final.analysis.checks}
    assert judged >= {"centre/pillar/1", "side/frames/brackets"}
    assert "centre/pillars: the rule set has no clause" in " ".join(result.final.rules.not_checked)
    assert result.saving_kg > 0.1 * result.current.mass_kg["total"]


@pytest.mark.slow
def test_a_tapered_steel_module_with_a_least_frequency(tmp_path):
    result = confirmed_run(ROOT / "examples" / "tapered-tug.toml", tmp_path)
    assert result.final.case.layout.section.lofted
    assert result.final.analysis.dry_frequency_hz >= 20
    assert result.saving_kg > 0.1 * result.current.mass_kg["total"]


@pytest.mark.slow
def test_a_yacht_is_reinforced_at_its_keel_and_its_chainplates(tmp_path):
    layout = confirmed_run(ROOT / "examples" / "keel-yacht.toml", tmp_path).final.case.layout
    assert layout.on_panel("side", "insert")
    at_the_keel = [group for group in layout.on_panel("bottom", "strip") if group.at == "keel"]
    assert at_the_keel or layout.on_panel("bottom", "insert")


@pytest.mark.slow
def test_a_tugs_winch_stands_on_an_insert_in_a_thin_deck(tmp_path):
    layout = confirmed_run(ROOT / "examples" / "tug-winch.toml", tmp_path).final.case.layout
    inserts = layout.on_panel("deck", "insert")
    thickest = max(insert.plating.thickness for insert in inserts)
    assert thickest > 1.5 * layout.plating_thickness("deck")
