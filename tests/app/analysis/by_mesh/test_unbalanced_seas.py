"""The default load cases of small craft, in which the sea presses only a part of the hull."""

import pytest
from boats import ROUGH, SLOOP, balanced_launch, launch
from solving import basis_for, static, worst

import hullproof


@pytest.fixture(scope="module")
def verdict():
    return hullproof.verify(balanced_launch())


def test_a_design_that_needs_its_pressures_to_balance_fails(verdict):
    """The deflections are those under the same base pressures, written as loads of their own."""
    deflections = {load.name: load.max_deflection_mm for load in verdict.load_cases}
    assert deflections["base pressure"] < 20
    assert deflections["bottom alone"] == pytest.approx(22.8, abs=0.15)
    assert deflections["sides alone"] == pytest.approx(32.5, abs=0.15)
    assert deflections["one side alone"] == pytest.approx(32.1, abs=0.15)
    assert verdict.verdict == "fails (clamped ends)"


def test_a_slam_with_dry_topsides_breaks_a_frame(verdict):
    """One bay at 55.7 kPa, with the rest of the bottom at 23.8, gives 1.002 in a frame's core."""
    core = worst(verdict, "bottom/frame", "core-stress")
    assert core.utilisation >= 1.002
    assert "bottom alone" in core.load_case


def test_a_deck_is_pressed_alone_too():
    loads = {load.name: load for load in basis_for(hullproof.load_case(SLOOP)).loads}
    assert set(loads["deck alone"].pressures) == {"deck"}
    assert loads["half the bottom alone"].one_side


def test_the_raised_loads_that_are_left_out_decide_nothing():
    """The reference solves every field on every base, on the same mesh."""
    case = launch(*ROUGH)
    result = hullproof.verify(case)
    assert len(result.load_cases) < len(basis_for(case).loads)
    found = {(check.member, check.criterion_id): check.utilisation for check in result.checks}
    near_the_limit = [check for check in static(case).checks() if check.utilisation > 0.7]
    assert near_the_limit
    for check in near_the_limit:
        assert found[check.member, check.criterion_id] == pytest.approx(check.utilisation, rel=2e-3)
