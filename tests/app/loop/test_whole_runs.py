"""Every built-in case, and each example with fittings or a loft, through the whole loop.

The final design is read afresh, and must pass `check` and `verify --refine`. A ship's must also
hold on a mesh a quarter as large. test_run_launch.py confirms a mended design too.
"""

from pathlib import Path

import pytest

import hullproof

ROOT = Path(__file__).parents[3]

# The final masses in kg that the manual gives. They guard against a search that gets worse.
DOCUMENTED = {
    "tuna-seiner": 98474.0,
    "launch-sandwich": 375.2,
    "tour-boat": 9006.0,
    "seiner": 28090.0,
}
FINER_MESHES = {"tour-boat": (150, 75), "seiner": (150,)}  # mm; the third of the tuna seiner is 150
# test_run_launch.py has the first. The second is a planing case, which has no structure of its own.
TESTED_ELSEWHERE = {"launch", "planing-launch"}
LONGEST = {"tuna-seiner"}
HULLS = ("launch-hull", "barge-hull")


def confirmed_run(source, folder, *settings, final_only=True):
    """Return the loop's result, once a fresh verdict on its written design has agreed with it."""
    result = hullproof.run(hullproof.load_case(source, settings), final_only=final_only)
    assert result.passed
    claimed = result.final
    path = folder / "final.toml"
    path.write_text(claimed.case.to_toml(), encoding="utf-8")
    case = hullproof.load_case(path)
    rules = hullproof.check(case)
    analysis = hullproof.verify(case, refine=True)
    assert rules.passed and analysis.passed
    assert analysis.flags == result.current.analysis.flags
    assert rules.mass_kg == pytest.approx(claimed.mass_kg)
    assert analysis.governing.utilisation == pytest.approx(claimed.analysis.governing.utilisation)
    return result


def test_no_built_in_case_is_left_out():
    built_in = {path.stem for path in (ROOT / "cases" / "builtin").glob("*.toml")}
    assert built_in == {*DOCUMENTED, *HULLS, *TESTED_ELSEWHERE}


@pytest.mark.longest
@pytest.mark.parametrize(
    "source",
    [*HULLS, *(ROOT / "examples" / name / f"{name}.toml" for name in ("cruiser", "skiff"))],
    ids=lambda source: Path(source).stem,
)
def test_a_whole_hull_passes_afresh(source, tmp_path):
    result = confirmed_run(source, tmp_path)
    assert all(each["passed"] for each in result.final.analysis.compartments)


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=pytest.mark.longest if name in LONGEST else pytest.mark.slow)
        for name in DOCUMENTED
    ],
)
def test_a_built_in_case_passes_and_is_no_heavier_than_it_was(name, tmp_path):
    result = confirmed_run(name, tmp_path)
    assert result.final.mass_kg["total"] < 1.005 * DOCUMENTED[name]
    for size in FINER_MESHES.get(name, ()):
        finer = hullproof.load_case(tmp_path / "final.toml", [f"verify.element_size_mm={size}"])
        assert hullproof.verify(finer).governing.utilisation <= 1.02


@pytest.mark.slow
def test_an_aluminium_boat_with_pillars_and_brackets(tmp_path):
    """Fewer arrangements, one way of holding the ends and larger elements keep it short."""
    counts = ("optimize.frames={min=3, max=3}", "optimize.longitudinals={min=3, max=4}")
    settings = (*counts, "module.ends=pinned", "verify.element_size_mm=100")
    result = confirmed_run(
        ROOT / "examples" / "pilot-boat.toml", tmp_path, *settings, final_only=False
    )
    judged = {check.member for check in result.final.analysis.checks}
    assert judged >= {"centre/pillar/1", "side/frames/brackets"}
    assert "centre/pillars: the rule set has no clause" in " ".join(result.final.rules.not_checked)
    assert result.saving_kg > 0.1 * result.current.mass_kg["total"]


@pytest.mark.slow
def test_a_tapered_steel_module_with_a_least_frequency(tmp_path):
    result = confirmed_run(ROOT / "examples" / "tapered-tug.toml", tmp_path, final_only=False)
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
