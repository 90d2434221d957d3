"""The rules on a hull's bulkheads, and what a search makes of one that fails them.

ISO's values were worked by hand from Chapter 4 of the Korean Register's Guidance for Recreational
Crafts, which restates the standard. The box's bulkhead is 1.5 m deep, with stiffeners at 400 mm,
and its alloy has a welded yield strength of 125 MPa.
"""

from math import cos, radians

import pytest
from bulkheaded import RAKE, box
from hulls import LIGHTER, PUNT, hull_case

import hullproof


def worst(result, member, kind, what=""):
    own = (c for c in result.checks if member in c.member and c.kind == kind and what in c.what)
    return max(own, key=lambda check: check.utilisation)


@pytest.mark.parametrize(
    ("role", "kpa", "thickness", "modulus"),
    [("watertight", 7, 2.231, 6.000), ("collision", 30, 4.619, 25.71)],
)
def test_a_flood_sizes_the_plating_and_the_stiffeners(tmp_path, role, kpa, thickness, modulus):
    result = hullproof.check(box(tmp_path, f"hull.bulkheads.middle.role='{role}'"))
    plate = worst(result, "middle/plate", "thickness")
    stiffener = worst(result, "middle/stiffener", "modulus")
    found = (plate.pressure_kpa, plate.required, stiffener.required)
    assert found == pytest.approx((kpa, thickness, modulus), rel=1e-3)


@pytest.mark.parametrize("x", [[0, 1500], [1500, 3000]])
def test_a_tank_presses_a_bulkhead_from_either_side(tmp_path, x):
    """Its head is 10 kPa a metre, from 2.5 m above its top to two thirds of the way down."""
    tank = "{fuel={points=['keel', 'bilge', 'edge', 'crown'], density_kg_m3=850}}"
    case = box(tmp_path, f"hull.compartments.full={{x_mm={x}, tanks={tank}}}")
    check = worst(hullproof.check(case), "middle/plate", "thickness")
    assert check.pressure_kpa == pytest.approx(10 * (2.5 + 1.0))


def test_a_raked_transom_has_longer_stiffeners(tmp_path):
    check = worst(hullproof.check(box(tmp_path, RAKE)), "stern/stiffener", "modulus")
    assert dict(check.inputs)["span_mm"] == pytest.approx(1500 / cos(radians(12)), rel=1e-4)


def test_a_steel_transom_is_as_thick_as_the_side_beside_it(tmp_path):
    """Both are shell, with stiffeners at 500 mm."""
    result = hullproof.check(hull_case(tmp_path, LIGHTER))
    transom = worst(result, "ends/1/plate", "thickness")
    side = worst(result, "compartment-1/side/plate", "thickness")
    assert (transom.clause, transom.required) == (side.clause, pytest.approx(side.required))


def test_a_search_frames_a_transom_that_is_too_weak(tmp_path):
    case = hull_case(tmp_path, PUNT, "hull.bulkheads.ends.plating='CSM450*2'")
    assert not worst(hullproof.check(case), "bulkheads/ends/1", "ply-stress").passed
    sized = hullproof.optimize(case)
    assert sized.passed
    assert sized.case.compartments[0].layout["bulkheads/ends/1/stringers"].positions == (500,)


def test_a_wall_that_leaves_the_bottom_unheld_is_warned_of(tmp_path):
    case = box(tmp_path, "hull.bulkheads.middle.points=['bilge', 'edge', 'crown']")
    warnings = hullproof.check(case).warnings
    assert any("does not reach all of 'bottom'." in warning for warning in warnings)


@pytest.mark.parametrize(
    ("stretches", "span"),
    [([[1000, 1500]], 1500), ([[1000, 1500], [1500, 2000]], 1500 * 6**0.5)],
)
def test_openings_on_both_sides_leave_a_bulkheads_edge_free(tmp_path, stretches, span):
    """A cantilever has six times the moment of a clamped span."""
    hatch = "openings.at-{0[0]}={{panel='deck', x_mm={0}, girth_mm=[500, 1000]}}"
    case = box(tmp_path, *map(hatch.format, stretches))
    check = worst(hullproof.check(case), "middle/stiffener/1", "modulus")
    assert dict(check.inputs)["span_mm"] == pytest.approx(span, rel=1e-4)


def test_a_steel_bow_takes_the_sea_of_its_own_place(tmp_path):
    """BV's pressure rises towards the bow, so it is that of the side where the two meet."""
    result = hullproof.check(hull_case(tmp_path, LIGHTER, "rules.code='bv-nr467'"))
    bow, side = (
        max(check.pressure_kpa or 0 for check in result.checks if member in check.member)
        for member in ("ends/2/plate", "compartment-2/side/plate")
    )
    assert bow == pytest.approx(side)
