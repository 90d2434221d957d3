"""The loop never gives up while a design is at hand, and is never heavier than one in its space."""

import json

import pytest
from pontoons import pontoon, wheel
from tiny_spaces import aluminium, passes_afresh, steel

import hullproof
from hullproof.app.loop.by_adjoints.strategy import AdjointStrategy
from hullproof.app.loop.by_scaling import ScalingStrategy
from hullproof.app.loop.problem import SizingProblem
from hullproof.app.loop.strategy import Verdicts
from hullproof.meshing import grid
from hullproof.meshing.plan import Plan

THREE_FRAMES = "optimize.frames={min=3, max=3}"


def mass(design):
    return design.mass_kg["total"]


@pytest.fixture
def fruitless_search(monkeypatch):
    for strategy in (AdjointStrategy, ScalingStrategy):
        monkeypatch.setattr(strategy, "optimise", lambda *_: Verdicts(None, []))


def test_the_final_design_alone_claims_no_saving_and_its_result_opens(tmp_path, monkeypatch):
    monkeypatch.setattr("hullproof.app.output.viewer.pictures.draw", lambda *_: [])
    result = hullproof.run(aluminium(), final_only=True)
    assert result.passed and not result.current.passed
    assert not [step for step in result.rounds if step.stage == "mend"]
    hullproof.save(result, tmp_path)
    stored = json.loads((tmp_path / "result.json").read_text())
    missing = ("mended", "rule_optimum", "mending_kg", "saving_kg")
    assert [stored[key] for key in missing] == [None] * len(missing)
    assert {path.name for path in tmp_path.glob("*.toml")} == {"optimized.toml"}
    page = hullproof.report(tmp_path)[-1].read_text(encoding="utf-8")
    assert "no saving is stated" in page and "Optimising saves" not in page
    compared = hullproof.compare(tmp_path).to_dict()
    assert (compared["a"]["passed"], compared["b"]["passed"]) == (False, True)
    with pytest.raises(hullproof.CaseError, match="no design 'rule_optimum'"):
        hullproof.compare(f"{tmp_path}:rule_optimum", tmp_path)


@pytest.mark.parametrize(
    ("case_of", "final_only", "group", "count"),
    [
        (lambda: aluminium(THREE_FRAMES), True, "bottom/frames", 3),
        (lambda: steel(20, longitudinals={"min": 3, "max": 3}), False, "deck/longitudinals", 3),
    ],
    ids=["by mesh, the final design alone", "by formula"],
)
def test_a_search_that_finds_nothing_starts_again_from_a_mended_design_outside_its_space(
    fruitless_search, case_of, final_only, group, count
):
    case = case_of()
    result = hullproof.run(case, final_only=final_only)
    space = SizingProblem(case).space
    assert not space.contains(result.mended.case.layout)
    final = result.final.case
    assert space.contains(final.layout) and final.layout[group].count == count
    assert result.passed and passes_afresh(final)


@pytest.mark.slow
def test_a_mended_design_that_breaks_the_links_leads_to_one_that_keeps_them():
    """Only longitudinals as deep as the frames hold the fixed girder, and the search tries none."""
    counts = {"frames": {"min": 1, "max": 1}, "longitudinals": {"min": 2, "max": 2}}
    case = steel(14, verify={"buckling_factor": 2.7}, plates_mm=[6, 8, 10, 12], **counts)
    result = hullproof.run(case, final_only=True)
    space = SizingProblem(case).space
    assert not space.contains(result.mended.case.layout)
    assert result.passed and space.contains(result.final.case.layout)


def test_a_mended_design_in_the_space_is_final_if_nothing_beats_it(fruitless_search, monkeypatch):
    monkeypatch.setattr(AdjointStrategy, "resize", lambda *_: [])
    result = hullproof.run(aluminium("optimize.linked=[]"))
    assert result.passed and result.final is result.mended and result.saving_kg == 0


@pytest.mark.slow
def test_a_near_miss_is_given_more_stiffeners_before_the_loop_gives_up(monkeypatch):
    """This crate needs two frames, and the search is kept from changing its counts."""
    monkeypatch.setattr(ScalingStrategy, "optimise", _with_the_counts_held)
    result = hullproof.run(steel(40), final_only=True)
    assert any(step.summary.startswith("with more") for step in result.rounds)
    assert result.passed and result.final.case.layout["deck/frames"].count == 2


def _with_the_counts_held(strategy, start, pool):
    return Verdicts(None, strategy.resize(start, None, "the rule optimum"))


def test_the_demand_on_a_fixed_girder_goes_to_the_frames_that_carry_it():
    case = steel(24)
    mended = hullproof.run(case).mended.case.layout
    assert mended["crown/girder"].scantling == case.layout["crown/girder"].scantling
    assert mended["deck/frames"].profile.height > case.layout["deck/frames"].profile.height


@pytest.mark.parametrize("case_of", [aluminium, lambda: steel(20)], ids=["by mesh", "by formula"])
def test_candidates_with_too_many_elements_are_passed_over(monkeypatch, case_of):
    """The limit is set to the mesh of the case's own design, so none may have more stiffeners."""
    case = case_of()
    plan = Plan.of(SizingProblem(case).basis(case.layout)).halved
    monkeypatch.setattr(grid, "MOST_ELEMENTS", 1.05 * grid.grid_lines(case.layout, plan).elements)
    result = hullproof.run(case, final_only=True)
    assert result.passed and passes_afresh(result.final.case)
    assert any("passed over: verify.element_size_mm" in note for note in result.notes)


@pytest.mark.slow
def test_a_pontoon_under_a_wheel_ends_no_heavier_than_its_mended_design():
    """The wheel stands between two frames, where only the deck and its longitudinals can help."""
    spacing = {"optimize": {"longitudinal_spacing_mm": {"min": 400, "max": 700}}}
    case = pontoon(wheel(2250, 1200, force_kn=65, footprint_mm=450), changes=spacing)
    result = hullproof.run(case)
    assert result.passed and passes_afresh(result.final.case)
    assert mass(result.final) <= mass(result.mended)
    deck_beam = result.final.case.layout["deck/frames"].profile
    assert deck_beam.height < case.file.vessel["depth_m"] * 1000 / 3
