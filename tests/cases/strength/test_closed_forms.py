"""Hulls whose balance can be worked by hand.

Each docstring gives the working; the box is 40 x 10 x 6 m.
"""

from math import atan, degrees, pi

import numpy as np
import pytest

from hullproof import CaseError, strength
from hullproof.cases.strength.hydrostatics import BonjeanCurves
from hullproof.cases.strength.wave import Wave
from hullproof.cases.strength.weights import trapezoid

G = 9.80665
STILL = {"height_m": 0}


def test_an_evenly_loaded_box_carries_nothing_in_still_water(barge):
    result = strength(barge(wave=STILL))
    assert result.states[0].draught_m == pytest.approx({"aft": 3, "amidships": 3, "forward": 3})
    assert (result.hogging, result.sagging, result.shear, result.warnings) == (None, None, None, ())


@pytest.mark.parametrize("height", [2.0, 5.0])
def test_box_on_a_trochoid(barge, height):
    """The trochoid is x = R u - r sin u and z = r cos u + r²/2R.

    ∫ z x dx over half a wave is -(2 r R² - 2 r³/3). Times ρ g B that is the moment amidships,
    alike on crest and trough. The first term is the sine wave's ρgBhL²/4π².
    """
    result = strength(barge(wave={"height_m": height}))
    rolling = 40 / (2 * pi)
    orbit = height / 2
    moment = G * 10 * (2 * orbit * rolling**2 - 2 * orbit**3 / 3)
    # Chords of a thousandth of a wave fall short of it by (2π/1000)²/12 = 3e-6.
    assert (result.hogging.moment_knm, result.sagging.moment_knm) == pytest.approx(
        (moment, -moment), rel=1e-5
    )
    assert (result.hogging.sea, result.sagging.sea) == ("crest at 20 m", "trough at 20 m")
    assert (result.hogging.x_m, result.sagging.x_m) == pytest.approx((20, 20))
    assert [state.draught_m["aft"] for state in result.states] == pytest.approx([3, 3, 3], abs=1e-9)


def test_cargo_over_the_middle_half(barge):
    """P over L/2 against even buoyancy: shear P/4 at the ends of the cargo, and sagging P L/16."""
    cargo = {"cargo": {"mass_t": 400, "from_m": 10, "to_m": 30}}
    result = strength(barge(wave=STILL, conditions={"laden": {"weights": cargo}, "light": {}}))
    assert (result.sagging.moment_knm, result.sagging.x_m) == pytest.approx(
        (-400 * G * 40 / 16, 20)
    )
    assert result.states[0].shear_kn([10, 30]) == pytest.approx([-100 * G, 100 * G])
    assert result.sagging.condition == "laden"
    assert result.hogging is None
    x = 7.123  # aft of the cargo the net load is -P/L
    assert result.moment_range_knm(x) == pytest.approx((-10 * G * x**2 / 2, 0), abs=1e-6)
    assert result.shear_range_kn(x) == pytest.approx((-10 * G * x, 0), abs=1e-6)


def test_a_point_weight_off_centre(barge):
    """P at e from the middle adds buoyancy P/L + 12 P e (x - L/2)/L³: 0.625 + 0.09375 x t/m."""
    crane = {"crane": {"mass_t": 100, "centre_m": 25}}
    result = strength(barge(wave=STILL, conditions={"lifting": {"weights": crane}}))
    (state,) = result.states
    aft = -G * (0.625 * 25 + 0.09375 * 25**2 / 2)
    assert (state.draught_m["aft"], state.draught_m["forward"]) == pytest.approx((3.0625, 3.4375))
    assert (state.sagging.x_m, state.sagging.moment_knm) == pytest.approx(
        (25, -G * (0.625 * 25**2 / 2 + 0.09375 * 25**3 / 6))
    )
    assert result.shear_range_kn(25) == pytest.approx((aft, aft + 100 * G))
    assert result.shear.shear_kn == pytest.approx(aft + 100 * G)
    assert state.curves["shear_kn"][state.curves["x_m"] == 25] == pytest.approx(
        [aft, aft + 100 * G]
    )


def test_overhanging_weights(barge):
    """P at a beyond each end: P a over the ends, and P (a + L/4) amidships."""
    booms = {"aft": {"mass_t": 10, "centre_m": -4}, "forward": {"mass_t": 10, "centre_m": 44}}
    result = strength(barge(wave=STILL, conditions={"rigged": {"weights": booms}}))
    assert result.states[0].moment_knm([0, 20, 40]) == pytest.approx([40 * G, 140 * G, 40 * G])
    assert sum("overhang" in warning for warning in result.warnings) == 2


def test_the_bow_lifts_clear(barge):
    """A centre 8 m from the stern leaves a wedge 24 m long; 600 t make it 5 m deep.

    At the weight, M = -8/27 P 8.
    """
    result = strength(barge(wave=STILL, weights={"all": {"mass_t": 600, "centre_m": 8}}))
    (state,) = result.states
    assert (state.draught_m["aft"], state.trim_deg) == pytest.approx(
        (5, degrees(atan(5 / 24))), rel=1e-5
    )
    assert state.sagging.moment_knm == pytest.approx(-600 * G * 64 / 27, rel=1e-5)
    assert state.moment_knm(30) == pytest.approx(0, abs=1e-6)
    assert "trim is 11.8 degrees" in result.warnings[0]


def test_deck_under_aft_and_keel_out_forward(barge):
    """Full sections up to x = 10 and a wedge to x = 30: 600 t at 5 m and 600 t at 50/3 m."""
    result = strength(barge(wave=STILL, weights={"all": {"mass_t": 1200, "centre_m": 65 / 6}}))
    (state,) = result.states
    assert state.draught_m == pytest.approx({"aft": 9, "amidships": 3, "forward": -3}, rel=1e-5)
    assert state.least_freeboard_m == pytest.approx(-3, rel=1e-5)
    assert "under water from x = 0.00 to 10.0" in result.warnings[0]


def test_a_step_in_the_hull(barge):
    """The half-breadth is 5 m over the middle half and 2.5 m at the ends.

    So 900 t draw 3 m, and the ends lack 7.5 t/m.
    """
    places = [(0, 2.5), (10, 2.5), (10, 5), (30, 5), (30, 2.5), (40, 2.5)]
    stations = [{"x_m": x, "points_m": [[y, 0], [y, 6]]} for x, y in places]
    result = strength(
        barge(
            wave=STILL, stations=stations, weights={"all": {"mass_t": 900, "from_m": 0, "to_m": 40}}
        )
    )
    assert result.states[0].draught_m["amidships"] == pytest.approx(3)
    assert result.hogging.moment_knm == pytest.approx(7.5 * G * 10 * 10)


@pytest.mark.parametrize("spaces", [10, 20, 40])
def test_a_parabolic_waterplane_converges(barge, spaces):
    """Even weight on parabolic buoyancy hogs by W L/32.

    Chords over n spaces cut an even 1/n² of the waterplane away, which divides that moment
    by 1 - 1/n².
    """
    x = np.linspace(-20, 20, spaces + 1)
    stations = [
        {"x_m": at, "points_m": [[y, 0], [y, 6]]}
        for at, y in zip(x, 5 * (1 - (x / 20) ** 2), strict=True)
    ]
    weights = {"all": {"mass_t": 800, "from_m": -20, "to_m": 20}}
    result = strength(barge(wave=STILL, stations=stations, weights=weights))
    assert result.hogging.moment_knm == pytest.approx(800 * G * 40 / 32 / (1 - spaces**-2))


def test_random_hulls_balance_and_close(barge):
    """Whatever floats must close, and its tabulated buoyancy must carry the mass at its centre."""
    random = np.random.default_rng(1)
    floated = 0
    for _ in range(12):
        stations = []
        for x in (0.0, *np.sort(random.uniform(1, 39, 5)), 40.0):
            heights = random.uniform(-1, 2) + np.cumsum(random.uniform(0, 2, 5))
            stations.append(
                {"x_m": x, "points_m": np.column_stack([random.uniform(0, 5, 5), heights]).tolist()}
            )
        mass = random.uniform(5, 600)
        centre = random.uniform(10, 30)
        weights = {"all": {"mass_t": mass, "centre_m": centre, "from_m": 0, "to_m": 40}}
        wave = {"height_m": 5.5, "crest_x_m": random.uniform(0, 40), "trough_x_m": []}
        try:
            result = strength(barge(stations=stations, weights=weights, wave=wave))
        except CaseError as error:
            assert "cannot float" in str(error)
            continue
        floated += 1
        for state in result.states:
            x = state.curves["x_m"]
            lift = state.curves["buoyancy_kn_m"]
            assert (state.shear_kn(40), state.moment_knm(40)) == pytest.approx(
                (0, 0), abs=1e-8 * mass
            )
            # The table has a fifth of the points that the balance used.
            assert np.trapezoid(lift, x) == pytest.approx(mass * G, rel=5e-3)
            assert np.trapezoid(lift * x, x) == pytest.approx(mass * G * centre, rel=5e-3)
    assert floated >= 9


@pytest.mark.parametrize(
    ("points", "areas"),
    [
        ([[0, 0], [2, 1], [2, 3]], {-1: 0, 0.5: 0.5, 2: 6, 9: 10}),  # vee and knuckle
        ([[0, 2], [3, 2], [3, 4]], {1: 0, 3: 6}),  # raised flat bottom
        ([[0, 0], [1, 1], [0, 2], [0, 3], [2, 5]], {1: 1, 2.5: 2, 4: 3}),  # bulb, stem and flare
        ([[0, 1], [2, 1], [2, 0], [3, 0], [3, 2]], {0.5: 1, 1.5: 5}),  # tunnel
        ([[0, 0], [2, 0], [2, 1], [0, 2]], {1.5: 5.5, 3: 6}),  # cambered deck
        ([[0, 4]], {3: 0, 5: 0}),  # the tip of a stem
    ],
)
def test_section_areas_are_those_of_their_triangles_and_rectangles(points, areas):
    hull = BonjeanCurves.from_offsets(
        [0, 1], [np.array([[1.0, -5], [1, 7]]), np.array(points, dtype=float)]
    )
    assert hull.station_area(np.array(1), np.array(list(areas), dtype=float)) == pytest.approx(
        list(areas.values())
    )


@pytest.mark.parametrize(
    ("centre", "x", "density"),
    [
        (5, [2, 8], [2, 2]),
        (5.5, [2, 8], [1, 3]),
        (4, [2, 8], [4, 0]),
        (3, [2, 5], [8, 0]),
        (7.5, [6.5, 8], [0, 16]),
    ],
)
def test_a_trapezoid_keeps_its_centre(centre, x, density):
    """End densities are m/l (1 ∓ 6 e/l); a triangle has its centre at a third of its length."""
    weight = trapezoid("item", 12, 2, 8, centre)
    assert (*weight.x, *weight.density, weight.centre) == pytest.approx((*x, *density, centre))


def test_the_steepest_trochoid_lies_on_its_parametric_curve():
    u = np.linspace(-9, 9, 200)
    rolling = 70 / (2 * pi)
    x = rolling * u - 5 * np.sin(u)
    z = 5 * np.cos(u) + 25 / (2 * rolling)
    assert Wave("crest", 12, 70, 10).elevation(x + 12) == pytest.approx(z, abs=1e-12)
    assert Wave("trough", 47, 70, 10).elevation(x + 12) == pytest.approx(z, abs=1e-12)
