import pytest
from boats import ROUGH, launch

import hullproof
from hullproof.app.loop import verdicts
from hullproof.app.loop.by_adjoints.estimates import Estimate
from hullproof.app.loop.by_adjoints.strategy import worth_settling
from hullproof.app.loop.problem import SizingProblem


@pytest.mark.slow
def test_an_impossible_limit_is_named_and_nothing_is_passed_off_as_feasible(tmp_path):
    """Trap T21."""
    result = hullproof.run(launch(*ROUGH, "verify.max_deflection_mm=0.02"))
    assert not result.passed and result.mended is None and result.saving_kg is None
    assert "verify.max_deflection_mm" in result.blocked_by[0].clause
    (tmp_path / "optimized.toml").write_text("from an earlier run")
    hullproof.save(result, tmp_path)
    assert (
        not (tmp_path / "optimized.toml").exists()
        and "FAILS" in (tmp_path / "nearest.toml").read_text()
    )
    assert (tmp_path / "earlier" / "optimized.toml").read_text() == "from an earlier run"


def test_an_analysis_that_breaks_never_counts_as_a_pass(monkeypatch):
    """Trap T21."""

    def broken(*_, **__):
        raise hullproof.AnalysisError("broken")

    monkeypatch.setattr(verdicts, "analyse", broken)
    with pytest.raises(hullproof.AnalysisError):
        hullproof.run(launch(*ROUGH))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("setting", "kind"),
    [("verify.buckling_factor=8", "buckling"), ("verify.min_frequency_hz=60", "frequency")],
)
def test_the_loop_meets_a_buckling_factor_or_a_frequency_with_little_to_spare(setting, kind):
    result = hullproof.run(launch(*ROUGH, setting))
    fresh = hullproof.verify(result.final.case, refine=True)
    assert result.passed and fresh.passed
    assert 0.8 < max(check.utilisation for check in fresh.checks if check.kind == kind) <= 1
    assert any(
        not check.passed for check in result.rule_optimum.analysis.checks if check.kind == kind
    )


@pytest.mark.slow
def test_running_a_result_again_mends_nothing_and_adds_nothing_in_any_number_of_processes():
    first = hullproof.run(launch(*ROUGH), jobs=2)
    assert hullproof.run(launch(*ROUGH)).final.case.layout == first.final.case.layout
    again = hullproof.run(first.final.case)
    assert again.current.passed and again.mended is None and again.mending_kg == 0
    assert again.passed and again.saving_kg >= 0


@pytest.mark.slow
def test_frames_that_may_miss_each_other_are_still_tried_in_line():
    settings = (*ROUGH, "optimize.strips=false")
    free, continuous = (
        hullproof.run(launch(*settings, f"optimize.continuous_frames={on}"))
        for on in ("false", "true")
    )
    assert free.passed and free.final.mass_kg["total"] < 1.02 * continuous.final.mass_kg["total"]


def test_the_last_resort_is_the_best_arrangement_that_meets_the_rules():
    by_rules = (1.0007, 1.0007, 1.0007, 1.0007, 0.98, 0.95)
    ranked = [Estimate(None, used, 0.99, "a rule", mass) for mass, used in enumerate(by_rules)]
    assert [each.objective for each in worth_settling(ranked)] == [0, 1, 2, 4]


@pytest.mark.parametrize(
    ("settings", "may"),
    [
        ((), True),
        (("optimize.gunwale=false",), False),
        (("optimize.longitudinals={max=0}",), False),
        (("panels.side.fixed=true",), False),
    ],
)
def test_a_gunwale_is_tried_only_where_the_case_allows_one_more_stiffener(settings, may):
    assert SizingProblem(launch(*ROUGH, *settings)).space.could_gain_gunwales() == may
