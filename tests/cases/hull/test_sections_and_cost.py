"""Shear flow, buckling formulas and cost, against closed forms and the studies' figures."""

import numpy as np
import pytest
from ships import CENTRE, barge, ship

import hullproof
from hullproof.cases.hull.cost import Prices
from hullproof.cases.hull.shear_flow import shear_flow
from hullproof.cases.materials import buckling as beams
from hullproof.cases.materials.metals import BUILT_IN_METALS
from hullproof.cases.materials.profiles import parse_profile
from hullproof.cases.materials.scantlings import tabulate
from hullproof.cases.materials.stack import pillar_inertia

BARE = {name: {"longitudinals": None, "frames": None} for name in ("bottom", "side", "deck")}


def profile(text):
    return tabulate(parse_profile(text, BUILT_IN_METALS["steel-a"]))


def test_shear_flow_in_a_box():
    """Q S / I, with S taken from the centreline."""
    inertia = 2 * 80000 * 1500**2 + 2 * 10 * 3000**3 / 12
    flange = 40000 * 1500
    peaks = shear_flow(barge(panels=BARE).layout).peaks
    assert peaks["side"] == pytest.approx((flange + 10 * 1500**2 / 2) / inertia, rel=2e-3)
    # The deck is read half an element from the corner.
    assert peaks["deck"] == pytest.approx(flange / inertia, rel=0.02)


def test_shear_flow_in_two_closed_cells():
    """The flow in the deck vanishes at a distance c from the centreline.

    That distance is such that ∮ q / t ds = 0 round a cell.
    With b = 4000, h = 3000, t = 10 and a wall of 8: (b - 2 c) b + h (b - c) - h c 2 t / 8 = 0.
    The webs' own parts cancel.
    """
    peaks = shear_flow(
        barge(panels=BARE | {"centre": CENTRE | {"longitudinals": (), "frames": ()}}).layout
    ).peaks
    split = (4000**2 + 3000 * 4000) / (8000 + 3000 + 7500)
    inertia = 2 * 80000 * 1500**2 + 28 * 3000**3 / 12
    assert peaks["side"] == pytest.approx(10 * 1500 * (4000 - split + 750) / inertia, rel=3e-3)
    assert peaks["centre"] == pytest.approx(1500 * (20 * split + 8 * 750) / inertia, rel=3e-3)


@pytest.mark.parametrize(
    ("aspect", "stresses", "coefficient"),
    [
        (3.0, (1, 0, 0), 4.0),
        (1.4, (1, 0, 0), 4.47),
        (1.0, (1, 1, 0), 2.0),
        (2.0, (0, 1, 0), 1.5625),
        (1.0, (0, 0, 1), 9.34),
    ],
)
def test_plates_buckle_as_timoshenko_and_gere_give(aspect, stresses, coefficient):
    """Theory of Elastic Stability, 2nd ed., sections 9.2, 9.3 and 9.7."""
    along, across, shear = np.array(stresses, dtype=float)
    found = beams.plate_load_factor(np.ones(1), aspect, along, beams.Squeeze(across, across), shear)
    assert found == pytest.approx(coefficient, rel=2e-3)


def test_pure_bending_buckles_at_a_coefficient_of_23_9():
    assert beams.coefficient_along(-np.ones(1)) == pytest.approx(23.9, rel=1e-3)


def test_a_long_flat_bar_trips_as_an_outstand_buckles():
    """G (t / h)², on plating that gives it no hold."""
    found = beams.tripping(profile("flat 200x10"), 10, 500, 1e5, reserve=0.0)
    assert found.stress == pytest.approx(206000 / 2.6 / 400, rel=2e-3)


@pytest.mark.parametrize(
    ("text", "area", "inertia"), [("pipe 114.3x5", 1720, 257e4), ("angle 100x100x10", 1900, 73.4e4)]
)
def test_pillars_buckle_about_their_weakest_axis(text, area, inertia):
    """EN 10210-2; and the angle's principal inertia with sharp corners, 180.0 - 106.6 cm4."""
    assert np.ravel(pillar_inertia(profile(text))) == pytest.approx([area, inertia], rel=5e-3)


def test_the_seiner_costs_what_its_study_found():
    """5.584 soles a kg before overhead; 1,059,579 USD for the hull at 2.8 soles each."""
    case = ship("seiner")
    cost = Prices(case.file.cost).summary(case.layout, "operations")
    mass = hullproof.check(case).mass_kg["total"]
    assert (cost["material"] + cost["labour"] + cost["consumables"]) / mass == pytest.approx(
        5.584, rel=1e-3
    )
    assert cost["hull_total"] / 2.8 == pytest.approx(1059579, rel=2e-3)


def test_cost_by_operation_adds_up():
    hours = {
        "plate_per_m2": 1,
        "seam_per_m": 2,
        "fillet_per_m": 0.5,
        "longitudinal_per_m": 0.25,
        "frame_per_m": 1.5,
        "per_crossing": 3,
    }
    rates = {
        "currency": "EUR",
        "material_per_kg": 1,
        "labour_per_hour": 10,
        "hours": hours,
        "workshop_factor": 1.1,
    }
    result = hullproof.check(
        barge(
            cost=rates
            | {
                "access_factors": {"side": 2},
                "consumables_per_weld_m": 4,
                "overhead": 0.2,
                "tax": 0.1,
            }
        )
    )

    def panel(width, count):
        area = 2 * 6 * width
        along = 2 * 6 * count
        across = 2 * 3 * width
        seams = area * (1 / 6 + 1 / 2)
        return (
            area + 2 * seams + 0.75 * along + 2.5 * across + 3 * 2 * 3 * count,
            seams + along + 2 * across,  # the frames are built tees
        )

    flat, flat_weld = panel(4, 7)
    side, side_weld = panel(3, 5)
    work = 1.1 * (2 * flat + 2 * side)
    weld = 2 * flat_weld + side_weld
    assert (result.cost["hours"], result.cost["weld_m"]) == pytest.approx((work, weld))
    assert result.cost["total"] == pytest.approx(
        (result.mass_kg["total"] + 10 * work + 4 * weld) * 1.2 * 1.1
    )
    assert sum(member["cost"] for member in result.to_dict()["members"].values()) == pytest.approx(
        result.cost["total"]
    )
