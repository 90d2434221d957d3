"""Feet that are bolted through a sandwich."""

from pathlib import Path

import pytest

import hullproof

YACHT = Path(__file__).parents[3] / "examples" / "yacht" / "yacht.toml"


@pytest.mark.parametrize(("height", "lifts_a_foot"), [(300, True), (1, False)])
def test_a_foot_that_a_pull_lifts_needs_solid_laminate(height, lifts_a_foot):
    """1 kN at 300 mm lifts each far foot by 500 N, against 50 N of weight. At 1 mm none lifts."""
    bollard = (
        "equipment.post={kind='bollard', panel='deck', x_mm=[700, 1000], y_mm=[500, 800], "
        f"foot_mm=100, mass_kg=20, centre_height_mm=1, pull_kn=1, pull_height_mm={height}, "
        "direction_deg=0}"
    )
    checks = hullproof.check(hullproof.load_case(YACHT, [bollard])).checks
    failing = {(check.member, check.kind) for check in checks if not check.passed}
    assert (("deck/plating", "single-skin") in failing) == lifts_a_foot
