"""Where the steel rules give no relief: a fine hull, and a module towards an end."""

import pytest
from ships import barge, ship

import hullproof
from hullproof.optim.rules import basis_of, rules_for

CODES = ("abs-1983", "gl-fishing", "bv-nr467")


def trawler(code, block=0.45, place=0.5):
    vessel = {"length_rule_m": 58, "beam_m": 9, "depth_m": 4.2, "draught_m": 3.2}
    return barge(
        vessel=vessel | {"block_coefficient": block},
        rules={"code": code},
        module={"x_over_length": place},
    )


def test_a_fine_hull_takes_the_moments_of_a_block_coefficient_of_six_tenths():
    """IACS UR S11.2.2.1. With 0.45 itself, the trawler would get 27,120 and 35,089 kN.m."""
    loads = rules_for(trawler("gl-fishing")).hull_loads
    assert (loads.hogging, loads.sagging) == pytest.approx((34_029, 39_666), abs=1)
    loads = rules_for(ship("tour-boat", vessel={"block_coefficient": 0.45})).hull_loads
    assert loads.hogging == pytest.approx(3163, abs=1)


@pytest.mark.parametrize("code", CODES)
def test_no_rule_set_asks_less_of_the_hull_girder_of_a_finer_hull(code):
    fine = rules_for(trawler(code))
    full = rules_for(trawler(code, block=0.6))
    assert fine.hull_loads == full.hull_loads
    assert fine.least_girder(1) == full.least_girder(1)


@pytest.mark.parametrize("code", CODES)
def test_the_least_section_holds_whole_over_the_middle_four_tenths(code):
    def least_section(place):
        checks = hullproof.check(trawler(code, place=place)).checks
        of_the_girder = (check for check in checks if check.member == "hull-girder")
        return [check.required for check in of_the_girder if check.kind in ("modulus", "inertia")]

    amidships = least_section(0.5)
    assert amidships
    # The module is 6 m long, so these reach just to 0.3 L and to 0.7 L.
    assert least_section(0.25) == amidships
    assert least_section(0.75) == amidships
    assert least_section(0.15)[0] < amidships[0]


@pytest.mark.parametrize("code", CODES)
def test_a_module_near_the_bow_is_flagged_for_its_lack_of_slamming(code):
    def flags(place):
        case = trawler(code, place=place)
        return " ".join(basis_of(rules_for(case), case.layout).flags)

    assert flags(0.5) == ""
    assert "no slamming pressure" in flags(0.92)
    assert ("midship pressures" in flags(0.1)) == (code == "abs-1983")
    result = hullproof.check(trawler(code, place=0.92))
    assert "no slamming pressure" in " ".join(result.warnings)
    assert "slamming" in " ".join(result.not_checked)


def test_the_lowest_side_longitudinal_has_the_head_up_to_the_deck():
    """The lowest of eight on a side of 2.6 m is 2.31 m below the deck, which is 23.2 kPa."""
    pontoon = barge(
        vessel={"depth_m": 2.6, "draught_m": 1.9},
        points={"edge": [4000, 2600], "crown": [0, 2600]},
        panels={"side": {"longitudinals": {"count": 8}}},
    )
    checks = hullproof.check(pontoon).checks
    heads = {check.member: check.pressure_kpa for check in checks if check.kind == "modulus"}
    assert heads["side/longitudinal/1"] == pytest.approx(23.2, abs=0.05)
    assert heads["side/longitudinal/8"] == pytest.approx(13.1, abs=0.05)
