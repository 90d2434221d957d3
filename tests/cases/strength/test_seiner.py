"""The published study of a 52.7 m purse seiner.

The hull was fitted to its table, so this tests only the solver.
"""

import pytest

from hullproof import strength

G = 9.80665
X = [1.59, 3.59, 5.59, 11.59, 17.59, 23.59, 31.59, 37.49, 43.19, 46.99]
SHEAR_T = {
    "departure": [9.85, 31.54, 68.19, 142.40, 142.31, 20.93, -156.80, -139.32, -42.50, -11.48],
    "full-holds": [-5.82, -33.36, -55.52, -137.35, -154.65, -19.39, 161.53, 117.15, 71.07, 25.51],
}
MOMENT_TM = {
    "departure": [10, 45, 140, 804, 1735, 2246, 1631, 638, 127, 28],
    "full-holds": [11, -27, -115, -682, -1629, -2159, -1580, -783, -224, -41],
}


@pytest.fixture(scope="module")
def seiner(seiner_file):
    return strength(seiner_file)


def test_wave_moments_are_within_three_per_cent_of_the_study(seiner):
    assert (seiner.hogging.moment_knm / G, seiner.sagging.moment_knm / G) == pytest.approx(
        (2253, -2167), rel=0.03
    )
    assert (seiner.hogging.x_m, seiner.sagging.x_m) == pytest.approx((24.6, 24.5), abs=0.5)
    assert (seiner.hogging.condition, seiner.sagging.condition) == ("departure", "full-holds")
    assert seiner.warnings == ()


@pytest.mark.parametrize(
    ("name", "sea", "mass", "centre"),
    [("departure", 1, 859.87, 24.152), ("full-holds", 2, 1307.37, 23.939)],
)
def test_curves_follow_the_study(seiner, name, sea, mass, centre):
    """The fit itself is good to 11 t and 23 t.m, to the nearest unit."""
    state = seiner.conditions[name][sea]
    assert (state.mass_t, state.centre_m) == pytest.approx((mass, centre), abs=0.015)
    assert state.shear_kn(X) / G == pytest.approx(SHEAR_T[name], abs=11.5)
    assert state.moment_knm(X) / G == pytest.approx(MOMENT_TM[name], abs=23.5)


def test_still_water_agrees_with_the_calculation_that_fitted_the_hull(seiner):
    """That calculation gave 1001 and -705 t.m and 4.12 m, on a hull not cut into stations."""
    departure, laden = (states[0] for states in seiner.conditions.values())
    assert (departure.hogging.moment_knm / G, laden.sagging.moment_knm / G) == pytest.approx(
        (1001, -705), rel=0.005
    )
    assert laden.draught_m["amidships"] == pytest.approx(4.12, abs=0.01)
