"""Small whole hulls through the loop. Each final design is judged afresh from its own file."""

import multiprocessing

import pytest
from hulls import LIGHTER, PUNT, hull_case

import hullproof

pytestmark = pytest.mark.slow


def assert_passes_afresh(folder, design):
    """Its verdict must be that very design's, so a fresh one gives every check as it was."""
    case = hull_case(folder, design.case.to_toml())
    analysis = hullproof.verify(case, refine=True)
    assert hullproof.check(case).passed and analysis.passed
    fresh = [check.utilisation for check in analysis.checks]
    assert [check.utilisation for check in design.analysis.checks] == pytest.approx(fresh)


def test_an_open_laminated_hull_gains_a_gunwale_from_end_to_end(tmp_path):
    result = hullproof.run(hull_case(tmp_path, PUNT), final_only=True)
    assert result.passed and not result.current.passed
    assert_passes_afresh(tmp_path, result.final)
    assert all(part.girder_at("sheer") for part in result.final.case.layout.parts)


def test_a_steel_hull_is_mended_and_optimised_in_two_processes(tmp_path):
    result = hullproof.run(hull_case(tmp_path, LIGHTER), jobs=2)
    assert list(result.designs) == ["current", "mended", "rule_optimum", "final"]
    assert result.mended.passed and result.saving_kg > 0
    assert_passes_afresh(tmp_path, result.final)
    summary = result.to_dict()
    assert [each["passed"] for each in summary["final"]["compartments"]] == [True, True]
    changed = {group.split("/")[0] for step in result.rounds for group in step.changes}
    assert changed == {"compartment-1", "compartment-2", "bulkheads"}


def test_an_alternative_has_other_counts_and_a_verdict_of_its_own(tmp_path):
    result = hullproof.run(hull_case(tmp_path, LIGHTER), final_only=True, alternatives=1)
    other = result.alternatives[0]
    counts = [
        [group.count for group in design.case.layout.of_kind("frames", "longitudinals")]
        for design in (result.final, other)
    ]
    assert other.passed and counts[0] != counts[1]


def test_ctrl_c_keeps_the_hull_that_has_passed_and_stops_the_workers(tmp_path):
    def stop_at_a_pass(line):
        if " kg" in line:
            raise KeyboardInterrupt

    before = multiprocessing.active_children()
    with pytest.raises(hullproof.RunInterrupted) as caught:
        hullproof.run(hull_case(tmp_path, LIGHTER), jobs=2, status=stop_at_a_pass)
    result = caught.value.result
    assert result.interrupted and result.passed
    assert multiprocessing.active_children() == before
