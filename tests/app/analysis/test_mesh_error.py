"""What is left of the mesh's error, and that a pass with it counted holds on a finer mesh."""

import pytest
from boats import ROUGH, launch

import hullproof
from hullproof.app.analysis.mesh_error import converged


@pytest.mark.parametrize("order", [1, 1.5, 2])
@pytest.mark.parametrize("meshes", [2, 3])
def test_a_result_that_converges_from_below_is_counted_at_its_limit_or_above(order, meshes):
    """The series 1 - 0.2 h^order tends to 1, and Richardson's extrapolation finds that."""
    series = [1 - 0.2 * 0.5 ** (order * mesh) for mesh in range(meshes)]
    assert converged(series) >= 1 - 1e-12
    if meshes == 3 or order == 1:
        assert converged(series) == pytest.approx(1)


def test_a_result_that_falls_keeps_its_highest_value_and_a_steady_one_its_least_error():
    assert converged([0.95, 0.90]) == 0.95
    assert converged([0.9, 0.9], least_error=0.01) == pytest.approx(0.909)


def test_no_check_on_a_mesh_a_quarter_as_large_is_two_per_cent_above_what_was_counted():
    counted = hullproof.verify(launch(*ROUGH), refine=True)
    by_check = {(check.member, check.criterion_id): check for check in counted.checks}
    finer = hullproof.verify(launch(*ROUGH, "verify.element_size_mm=25"))
    near_the_limit = [check for check in finer.checks if check.utilisation > 0.5]
    assert len(near_the_limit) > 5
    for check in near_the_limit:
        assert check.utilisation < 1.02 * by_check[check.member, check.criterion_id].utilisation
    assert any(check.get("mesh_error", 0) > 0.01 for check in counted.to_dict()["checks"])
