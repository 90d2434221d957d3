"""Cost, and the front of mass against cost, in the search on tables."""

import tomllib

import numpy as np
import pytest
from small_boats import RATES, alike_designs, aluminium_boat, cost_of, least, passing

import hullproof
from hullproof.cases.case import case_from
from hullproof.cases.hull.quantities import total_mass

COUNTS = [
    {"bottom/frames": frames, "bottom/longitudinals": longitudinals}
    for frames in range(1, 6)
    for longitudinals in range(3)
]


def bottom_alone(*settings):
    bottom = (
        "role='bottom', points=['keel', 'chine'], plating=6, "
        "frames={count=3, profile='flat 80x7'}, longitudinals={count=1, profile='flat 40x4'}"
    )
    return aluminium_boat(f"panels={{bottom={{{bottom}}}}}", RATES, *settings)


@pytest.mark.parametrize(
    "settings",
    [
        (),
        ("cost.hours={per_crossing=2}",),
        ("cost.hours={per_kg=0.05, fillet_per_m=0.3}", "cost.profile_per_kg=9"),
        ("cost.access_factors={bottom=0.05}",),
    ],
)
def test_the_cheapest_design_is_that_of_brute_force(settings):
    case = bottom_alone("optimize.objective=cost", *settings)
    cheapest = least(case, alike_designs(case, COUNTS), cost_of(case))
    assert hullproof.optimize(case).cost["total"] == pytest.approx(cheapest, rel=1e-9)


@pytest.fixture(scope="module")
def corners():
    """The mass and cost of each design that is the best for some weights, the lightest first."""
    case = bottom_alone()
    sound = passing(case, alike_designs(case, COUNTS))
    points = np.array([(total_mass(layout), cost_of(case)(layout)) for layout in sound])
    best = [(points @ [1, weight]).argmin() for weight in np.geomspace(1e-5, 1e4, 4000)]
    return np.unique(points[best].round(6), axis=0)


def test_the_front_is_the_convex_hull_of_brute_force(corners):
    best = hullproof.optimize(bottom_alone("optimize.objective=both"))
    assert len(corners) > 2
    points = np.array([(point["mass_kg"], point["cost"]) for point in best.front])
    assert points == pytest.approx(corners)
    (chosen,) = (point for point in best.front if point["chosen"])
    assert chosen["case"] == best.case.to_toml()
    assert corners[0, 0] < chosen["mass_kg"] < corners[-1, 0]
    for point in best.to_dict()["front"]:
        again = hullproof.check(case_from(tomllib.loads(point["case"]), "point"))
        assert again.passed
        assert again.cost["total"] == pytest.approx(point["cost"])


@pytest.mark.parametrize(("pick", "end"), [(0, 0), (1, -1)])
def test_pick_runs_from_the_lightest_to_the_cheapest(corners, pick, end):
    best = hullproof.optimize(bottom_alone("optimize.objective=both", f"optimize.pick={pick}"))
    assert (best.mass_kg["total"], best.cost["total"]) == pytest.approx(corners[end])


def test_where_nothing_passes_there_is_no_front():
    best = hullproof.optimize(bottom_alone("optimize.objective=both", "optimize.plates_mm=[1]"))
    assert not best.passed
    assert not best.front
