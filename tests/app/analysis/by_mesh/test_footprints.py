"""Plating under concentrated loads, on a fine mesh."""

import numpy as np
import pytest
from boats import aluminium, only
from solving import worst

import hullproof
from hullproof.app.analysis.by_formula.plate_series import CLAMPED, SeriesPlate, Side

RIGID = "longitudinals={at_mm=[200, 700], profile='tee 400x60+400x60'}"
LIGHT = (
    "longitudinals={at_mm=[200, 600], profile='flat 120x10'}",
    "frames={count=1, profile='tee 200x8+80x10'}",
)


def plating_under(x, girth, footprint, *keys, thickness=10, stiffeners=(RIGID,)):
    """Return the plating's worst stress under 20 kN, on a flat bottom 1500 mm long."""
    force = f"{{panel='bottom', x_mm={x}, girth_mm={girth}, force_kn=20, footprint_mm={footprint}}}"
    case = aluminium(
        1500,
        {"keel": (0, 0), "edge": (1000, 0), "top": (1000, 300)},
        {
            "bottom": ("bottom", "keel edge", thickness, *stiffeners),
            "side": ("side", "edge top", 8),
        },
        "module.ends=clamped",
        *only(f"forces={force}", *keys),
    )
    return worst(hullproof.verify(case, refine=True), "bottom/plate", "von-mises")


@pytest.mark.parametrize("footprint", [50, 100, 200])
def test_a_wheel_on_a_clamped_field_matches_the_plate_solution(footprint):
    """The series is checked against Timoshenko's tables in the tests of the method by formula."""
    plate = SeriesPlate(Side(1500.0, 300), Side(500.0, 100))
    extent = np.array([[-footprint, footprint]]) / 2
    pressure = plate.x.series_of(750 + extent).T @ plate.y.series_of(250 + extent)
    x, y, _ = plate.bent(20e3 / footprint**2 * pressure[None], CLAMPED, poisson=0.33)
    exact = 6 * np.sqrt(x**2 + y**2 - x * y).max() / 10**2
    assert plating_under(750, 450, footprint).required == pytest.approx(exact, rel=0.05)


def test_a_foot_on_a_crossing_hardly_bends_the_plating():
    """The same foot in the middle of a field gives about 460 MPa."""
    assert plating_under(750, 600, 50, thickness=8, stiffeners=LIGHT).utilisation < 0.5


def test_a_small_foot_that_roams_reads_as_high_as_one_put_by_hand():
    keys = {"thickness": 8, "stiffeners": LIGHT}
    by_hand = plating_under(375, 800, 50, "one_side=true", **keys)
    roaming = plating_under(100, 100, 50, "one_side=true", "anywhere=true", **keys)
    assert roaming.required == pytest.approx(by_hand.required, rel=0.02)
