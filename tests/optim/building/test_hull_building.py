"""[build] counts over all of a hull. Each expected count is read off the case by hand."""

import pytest
from hulls import LIGHTER, PUNT, hull_case

import hullproof

AFT = "\n[hull.compartments.aft]\nx_mm = [0, {}]\n"


def built(case, key):
    return [check for check in hullproof.check(case).build if check.clause == f"build.{key}"]


def test_fabrics_are_counted_over_compartments_that_each_have_few_enough(tmp_path):
    """Aft there are CSM450 and CSM300, and forward CSM450 and CSM600."""
    text = PUNT + AFT.format(1600) + 'panels.side.plating = "CSM450*4 CSM300"\n'
    case = hull_case(tmp_path, text, "build.max_fabrics=2", "panels.side.plating='CSM450*4 CSM600'")
    (check,) = built(case, "max_fabrics")
    assert (check.member, check.required, check.passed) == ("hull", 3, False)


def test_one_base_laminate_runs_through_the_hull(tmp_path):
    own = 'panels.side.plating = "CSM600*4"\npanels.bottom.plating = "CSM600*5"\n'
    case = hull_case(tmp_path, PUNT + AFT.format(1600) + own, "build.base_laminate=true")
    assert [check.required for check in built(case, "base_laminate")] == [2]


def test_the_plates_and_the_sections_of_bulkheads_count(tmp_path):
    """Plates of 6, 7 and 9 mm. Two sections on the shell, and one on the bulkheads."""
    text = LIGHTER + AFT.format(4000) + "panels.deck.plating = 7\n"
    settings = ("hull.bulkheads.ends.plating=9", "build.max_plates=2", "build.max_profiles=3")
    case = hull_case(tmp_path, text, *settings)
    assert [(c.required, c.passed) for c in built(case, "max_plates")] == [(3, False)]
    assert [(c.required, c.passed) for c in built(case, "max_profiles")] == [(3, True)]


def test_a_step_at_a_bulkhead_fails_the_smaller_member(tmp_path):
    own = (
        'panels.deck.longitudinals = { count = 2, profile = "flat 120x8" }\n'
        "panels.side.plating = 9\n"
    )
    case = hull_case(tmp_path, LIGHTER + AFT.format(4000) + own, "build.max_step=1.5")
    (failing,) = (check for check in built(case, "max_step") if not check.passed)
    assert failing.member == "compartment-2/deck/longitudinals"
    assert (failing.required, failing.actual) == (120 / 1.5, 60)


def test_a_module_has_no_steps_to_limit():
    with pytest.raises(hullproof.CaseError, match=r"build\.max_step"):
        hullproof.load_case("launch", ["build.max_step=1.2"])
