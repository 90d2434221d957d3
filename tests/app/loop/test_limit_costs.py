"""The estimates of what the limits cost, against whole runs with the limit eased."""

import pytest
from tiny_spaces import aluminium, steel

import hullproof

FINE_PLATES = [quarters / 4 for quarters in range(12, 49)]


def stiff_boat(eased):
    plates = f"optimize.plates_mm={FINE_PLATES}"
    limit = f"verify.max_deflection_mm={2.4 * eased}"
    return aluminium(plates, limit, "optimize.frames={min=3, max=3}", "vessel.speed_kn=14")


def stable_box(eased):
    counts = {"frames": {"min": 1, "max": 1}, "longitudinals": {"min": 2, "max": 2}}
    verify = {"buckling_factor": 1.8 / eased}
    return steel(14, verify=verify, plates_mm=FINE_PLATES, **counts)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("case_of", "limit"), [(stiff_boat, "deflection"), (stable_box, "buckling")]
)
def test_the_dearest_limit_saves_about_what_a_run_with_it_eased_does(case_of, limit):
    """It is one step of the search, so half of the saving either way is all that is asked."""
    result = hullproof.run(case_of(eased=1.0))
    dearest = result.limit_costs[0]
    assert dearest["limit"] == limit
    eased = hullproof.run(case_of(eased=1 + dearest["eased_by"]), final_only=True)
    saving = result.final.mass_kg["total"] - eased.final.mass_kg["total"]
    assert saving > 0 and dearest["saving_kg"] == pytest.approx(saving, rel=0.5)
