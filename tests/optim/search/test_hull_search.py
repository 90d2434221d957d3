"""The rule optimum of a whole hull, and the longitudinals that run on through it."""

import pytest
from hulls import LIGHTER, PUNT, hull_case

import hullproof
from hullproof.optim.search.problem import SearchProblem

RATES = """
[cost]
currency = "EUR"
material_per_kg = 1
labour_per_hour = 60
hours = { per_kg = 0.01, fillet_per_m = 0.5 }
"""


def homes(case):
    return {each.group: each.homes for each in SearchProblem(case).hull_space.line_ups}


def scantlings(result, *kinds):
    return [group.scantling for group in result.case.layout.of_kind(*kinds) if group.present]


def test_a_set_stays_in_the_compartments_that_its_x_mm_gives():
    """The launch's run to the collision bulkhead, and its foredeck starts at the fourth."""
    assert homes(hullproof.load_case("launch-hull")) == {
        "bottom/longitudinals": (0, 1, 2, 3),
        "side/longitudinals": (0, 1, 2, 3),
        "foredeck/longitudinals": (3,),
    }


def test_new_longitudinals_stay_out_of_a_pointed_bow():
    case = hullproof.load_case("launch-hull", ["panels.side.longitudinals=[]"])
    assert homes(case)["side/longitudinals"] == (0, 1, 2, 3)


def test_a_panel_gets_one_count_though_the_file_gives_two(tmp_path):
    own = (
        "\n[hull.compartments.aft]\nx_mm = [0, 4000]\n"
        'panels.deck.longitudinals = { count = 6, profile = "flat 60x6" }\n'
    )
    best = hullproof.optimize(hull_case(tmp_path, LIGHTER + own))
    aft, forward = (part["deck/longitudinals"] for part in best.case.layout.parts)
    assert best.passed and aft.positions == forward.positions


def test_written_constraints_bind_all_compartments_and_bulkheads_together(tmp_path):
    settings = ("build.max_plates=1", "build.max_profiles=2", "build.max_step=1")
    best = hullproof.optimize(hull_case(tmp_path, LIGHTER, *settings))
    assert hullproof.check(hull_case(tmp_path, best.case.to_toml())).passed
    assert len({plate.thickness for plate in scantlings(best, "plating", "strake")}) == 1
    assert len(set(scantlings(best, "frames", "longitudinals", "stiffeners"))) <= 2


def test_a_laminated_hull_keeps_to_its_fabrics(tmp_path):
    settings = ("optimize.fabrics=['CSM300', 'CSM450', 'CSM600']", "build.max_fabrics=1")
    best = hullproof.optimize(hull_case(tmp_path, PUNT, *settings))
    platings = scantlings(best, "plating", "strake")
    assert best.passed and len({ply.name for plating in platings for ply in plating.plies}) == 1


def test_the_centre_of_gravity_that_is_limited_is_the_whole_hulls(tmp_path):
    """The file's thick bottom holds its centre low, and a free search takes that away."""
    heavy = "panels.bottom.plating=9"
    height = hullproof.check(hull_case(tmp_path, LIGHTER, heavy)).centre_of_gravity_mm[2]
    free = hullproof.optimize(hull_case(tmp_path, LIGHTER, heavy))
    limit = "optimize.centre_of_gravity_shift_mm={max=10}"
    held = hullproof.optimize(hull_case(tmp_path, LIGHTER, heavy, limit))
    assert held.passed
    assert held.centre_of_gravity_mm[2] <= height + 10 < free.centre_of_gravity_mm[2]


@pytest.mark.slow
def test_each_point_of_a_front_is_a_whole_hull_that_passes(tmp_path):
    best = hullproof.optimize(hull_case(tmp_path, LIGHTER + RATES, "optimize.objective='both'"))
    masses = [point["mass_kg"] for point in best.front]
    costs = [point["cost"] for point in best.front]
    assert len(masses) > 1 and masses == sorted(masses) and costs == sorted(costs, reverse=True)
    assert [point["chosen"] for point in best.front].count(True) == 1
    for point in best.front:
        checked = hullproof.check(hull_case(tmp_path, point["case"]))
        assert checked.passed and checked.mass_kg["total"] == pytest.approx(point["mass_kg"])
