"""The planing model against openplaning 0.4.9, the launch's published study, and ISO 2631-1."""

from dataclasses import replace

import numpy as np
import pytest
from planing_peer import peer_figures

from hullproof.cases.planing import forces, porpoising, sickness
from hullproof.cases.planing.boats import GRAVITY, Boats, Method
from hullproof.cases.planing.performance import FIGURES, evaluate
from hullproof.cases.planing.seaway import mean_of_highest

INPUTS = (
    "speed", "weight", "chine_beam", "length", "lcg", "vcg", "deadrise",
    "thrust_angle", "thrust_height", "thrust_forward", "wave_height",
    "flap_chord", "flap_span", "flap_angle",
)  # fmt: skip
# The inputs, then openplaning's trim, wetted keel, mean wetted length over beam, calm drag, added
# drag, the two accelerations, the chart's trim and the largest eigenvalue; with Faltinsen's lengths
# and Townsin's roughness.
EIGHT = [
    ((14.4, 81005, 2.567, 12.02, 4.808, 0.493, 14, 0, -0.6, 0.7, 1, 0, 0, 0),
     (4.0246, 9.138, 2.9837, 10927.7, 5906.6, 1.1625, 3.5731, 7.108, -0.359)),
    ((14.4, 81005, 2.567, 12.02, 4.808, 0.493, 14, 0, -0.6, 0.7, 1, 0.2, 0.4, 5),
     (3.5671, 9.828, 3.1786, 10489.6, 6320.6, 1.0304, 3.1670, 7.108, -0.459)),
    ((14.4, 88913, 3.066, 13.69, 4.211, 0.511, 30, 0, -0.6, 0.7, 1, 0.21, 0.4, 10.57),
     (4.7750, 10.570, 2.2308, 13712.5, 3004.8, 0.8626, 2.6008, 6.793, -0.125)),
    ((14.4, 90000, 2.9, 12.2, 3.6, 0.57, 10, 0, -0.6, 0.7, 1, 0, 0, 0),
     (5.2751, 5.960, 1.7473, 12361.6, 4963.8, 1.7611, 4.7208, 6.028, 0.361)),
    ((14, 30000, 2.1, 8, 2.9, 0.6, 18, 0, -0.3, 0, 0.6, 0, 0, 0),
     (4.2058, 5.608, 1.9428, 4633.3, 1621.2, 1.4400, 3.0465, 5.015, 0.061)),
    ((18, 200000, 3.8, 16, 5.9, 1.2, 20, 8, -0.5, 1, 1.5, 0.3, 0.5, 4),
     (3.7496, 13.040, 2.5100, 27488.0, 13925.6, 1.2654, 3.2173, 5.955, -0.251)),
    ((10, 450000, 5.2, 21, 7.6, 1.6, 12, 5, -0.6, 1.5, 1.3, 0, 0, 0),
     (4.4710, 18.547, 3.1270, 44329.8, 18542.6, 0.3425, 1.3364, 14.641, -0.390)),
    ((17, 60000, 2.5, 10.5, 3.9, 0.8, 22, 0, -0.4, 0, 0.9, 0, 0, 0),
     (4.1451, 7.788, 2.1816, 10616.5, 3433.9, 1.5582, 3.6089, 5.093, 0.045)),
]  # fmt: skip


def boat(number, method=None, **changes):
    values = dict(zip(INPUTS, EIGHT[number - 1][0], strict=True))
    if number == 8:
        values |= {"air_length": 7, "air_height": 2.4, "air_width": 2.6 * 0.9}
    return Boats.of(method or Method(), **(values | {"gyradius": values["length"] / 4} | changes))


def missed(performance, row=0):
    return {(r.range.source, r.range.quantity) for r in performance.validity if r.excess[row] > 0}


def random_boats(count, method, seed):
    """From 5 to 25 m, drawn by the ratios that the formulas are written in."""
    draw = np.random.default_rng(seed).uniform
    length = draw(5, 25, count)
    beam = length / draw(3, 5, count)
    half = draw(0, 1, (2, count)) < 0.5
    return Boats.of(
        method,
        length=length,
        chine_beam=beam,
        speed=draw(2, 6, count) * 0.932 * np.sqrt(length),
        weight=draw(100, 250, count) * 0.352 * length**3,
        deadrise=draw(10, 30, count),
        lcg=draw(0.28, 0.45, count) * length,
        vcg=draw(0.15, 0.35, count) * beam,
        gyradius=draw(0.2, 0.3, count) * length,
        wave_height=draw(0.2, 0.7, count) * beam,
        thrust_angle=draw(0, 12, count),
        thrust_forward=draw(0, 0.1, count) * length,
        thrust_height=draw(-0.25, 0.1, count) * beam,
        flap_chord=draw(0.01, 0.03, count) * length,
        flap_span=draw(0.2, 1, count),
        flap_angle=draw(0, 10, count) * half[0],
        air_length=0.7 * length,
        air_height=beam,
        air_width=beam * half[1],
    )


@pytest.mark.parametrize("number", range(1, 9))
def test_the_eight_check_boats(number):
    """Tolerances are the table's rounding, and openplaning's rounded feet and knots in waves."""
    trim, keel, aspect, calm, added, cg, bow, chart, eigenvalue = EIGHT[number - 1][1]
    one = boat(number)
    got = evaluate(one).figures
    assert (got.trim_deg[0], got.calm_drag_n[0]) == pytest.approx((trim, calm), rel=2e-5)
    assert (got.keel_wetted_m[0], got.mean_wetted_over_beam[0]) == pytest.approx(
        (keel, aspect), rel=1e-4
    )
    in_waves = (got.added_drag_n[0], got.cg_acceleration_g[0], got.bow_acceleration_g[0])
    assert in_waves == pytest.approx((added, cg, bow), rel=5e-4)
    assert got.largest_eigenvalue_1_s[0] == pytest.approx(eigenvalue, abs=0.002)
    assert porpoising.chart_trim(porpoising.chart_loading(one), one.deadrise)[0] == pytest.approx(
        chart, abs=1e-3
    )


def test_only_the_third_and_the_seventh_boat_are_out_of_range():
    found = {number: {what for _, what in missed(evaluate(boat(number)))} for number in range(1, 9)}
    assert {number: what for number, what in found.items() if what} == {
        3: {"the displacement-length ratio"},
        7: {"the root of half the lift coefficient"},
    }


def test_the_chart_is_never_extrapolated():
    deep, at_20 = evaluate(boat(3, deadrise=[30, 20])).figures.critical_trim_deg
    assert deep == at_20 < 6.793
    assert np.isnan(evaluate(boat(7)).figures.porpoising_margin_deg)


@pytest.mark.parametrize("roughness", ["townsin", "mosaad"])
@pytest.mark.parametrize("lengths", ["faltinsen", "savitsky-1964", "savitsky-brown"])
def test_random_valid_boats_agree_with_openplaning(lengths, roughness):
    boats = random_boats(
        300, Method(wetted_lengths=lengths, roughness=roughness), seed=len(lengths + roughness)
    )
    valid = np.flatnonzero(
        np.all([reading.excess <= 0 for reading in evaluate(boats).validity], axis=0)
    )
    assert len(valid) >= 60
    ours = evaluate(boats.take(valid[:60])).figures
    theirs = peer_figures(boats.take(valid[:60]))
    for key in ("trim_deg", "calm_drag_n"):
        assert getattr(ours, key) == pytest.approx(theirs[key], rel=1e-4)
    for key in ("added_drag_n", "cg_acceleration_g", "bow_acceleration_g"):
        assert getattr(ours, key) == pytest.approx(theirs[key], rel=1e-3)
    assert ours.largest_eigenvalue_1_s == pytest.approx(theirs["largest_eigenvalue_1_s"], abs=0.005)


def test_savitskys_example_of_1964():
    """openplaning gives 2.240 degrees and 40,021 N.

    The thrust line passes 0.5 ft below the centre of gravity.
    """
    foot = 0.3048
    method = Method(wetted_lengths="savitsky-1964", density=999.8, viscosity=9.29e-7)
    sizes = {
        "speed": 67.5,
        "chine_beam": 14,
        "length": 70,
        "lcg": 29,
        "vcg": 2,
        "thrust_forward": 29,
    }
    metric = {name: size * foot for name, size in sizes.items()}
    height = (2 - 0.5 / np.cos(np.radians(4))) * foot
    got = evaluate(
        Boats.of(
            method,
            weight=60000 * 4.44822,
            deadrise=10,
            thrust_angle=4,
            thrust_height=height,
            **metric,
        )
    )
    assert (got.figures.trim_deg[0], got.figures.calm_drag_n[0]) == pytest.approx(
        (2.240, 40021), rel=5e-4
    )


def test_savitsky_and_browns_example_of_1976():
    """The values are openplaning's.

    Its keel is wet beyond the bow, which is a warning and no more.
    """
    inputs = (13.07, 827400, 7.315, 24.38, 10.67, 1.045, 15, 0, 1.045, 10.67, 1.402, 0.3048, 1, 5)
    found = evaluate(
        Boats.of(Method(wetted_lengths="savitsky-brown"), **dict(zip(INPUTS, inputs, strict=True)))
    )
    got = found.figures
    assert (got.trim_deg[0], got.flap_lift_n[0], got.calm_drag_n[0]) == pytest.approx(
        (2.8789, 44933.5, 72980.8), 2e-5
    )
    assert (got.added_drag_n[0], got.cg_acceleration_g[0]) == pytest.approx(
        (29716.1, 0.3082), rel=5e-4
    )
    assert ("Savitsky's method", "the wetted keel over the length") in missed(found)


def test_with_whisker_spray_the_base_boat_is_the_studys():
    """The study prints 17,228 N and 1.14 g.

    An independent prototype gives 389.7 N of spray, and 1308.8 N on boat 3.
    """
    base, chosen = (evaluate(boat(number, Method(whisker_spray=True))).figures for number in (1, 3))
    assert base.total_drag_n[0] == pytest.approx(17228, rel=0.005)
    assert base.cg_acceleration_g[0] == pytest.approx(1.14, rel=0.03)
    assert (base.spray_drag_n[0], chosen.spray_drag_n[0]) == pytest.approx(
        (389.7, 1308.8), rel=2e-4
    )


def test_flaps_act_by_their_angle_chord_and_span():
    for name, values in (
        ("flap_angle", [0, 5, 10]),
        ("flap_chord", [0, 0.1, 0.2]),
        ("flap_span", [0, 0.4, 0.8]),
    ):
        got = evaluate(boat(2, **{name: values})).figures
        assert got.trim_deg[0] == pytest.approx(4.0246, abs=1e-4)
        assert np.all(np.diff(got.trim_deg) < -0.15)
        assert np.all(np.diff(got.cg_acceleration_g) < -0.04)


def test_the_pole_in_the_added_drag_gives_no_number():
    """For these weights openplaning gives 17,539, 31,559 and -653,619 N."""
    inputs = (17, [150e3, 165e3, 175e3], 3.2, 12.8, 5.2, 0.8, 10, 0, -0.5, 0.5, 2)
    found = evaluate(Boats.of(Method(), **dict(zip(INPUTS, inputs, strict=False))))
    assert found.figures.added_drag_n[0] == pytest.approx(17539, rel=1e-3)
    assert np.isnan(found.figures.total_drag_n[1:]).all()
    assert np.isfinite(found.figures.calm_drag_n).all()
    assert [
        ("the seaway formula", "the added drag's divisor") in missed(found, row) for row in range(3)
    ] == [0, 1, 1]


def test_beyond_the_fastest_fit_the_added_drag_does_not_dive():
    """The fit at a speed-length ratio of 6 gives 5425 N for this boat, whatever its trim."""
    assert evaluate(boat(1, speed=[20, 23, 26])).figures.added_drag_n == pytest.approx(
        5425, rel=2e-4
    )


def test_a_boat_that_cannot_plane_has_no_figures_and_leaves_the_others_alone():
    speed = [14.4, 0, 4, 14.4, 14.4]
    weight = [81005, 81005, 81005, 5e7, 81005]
    lcg = [4.808, 4.8, 4.8, 4.8, 11.5]
    found = evaluate(boat(1, speed=speed, weight=weight, lcg=lcg))
    alone = evaluate(boat(1))
    assert found.planes.tolist() == [1, 0, 0, 0, 0] and found.too_slow.tolist() == [0, 1, 1, 0, 0]
    for key in FIGURES:
        assert np.isnan(getattr(found.figures, key)[1:]).all()
        assert getattr(found.figures, key)[0] == pytest.approx(
            getattr(alone.figures, key)[0], rel=1e-7
        )


def test_every_ordinary_boat_finds_a_true_equilibrium():
    boats = random_boats(3000, Method(whisker_spray=True), seed=1)
    found = evaluate(boats, eigenvalues=False)
    # As many as a scan of 120 trims finds, with bisection on the wetted length.
    assert found.planes.sum() == 2849
    force, moment = forces.imbalance(
        boats, forces.attitude_at(boats, found.figures.keel_wetted_m, found.figures.trim_deg)
    )
    assert np.nanmax(np.abs([force, moment / boats.length]) / boats.weight) < 1e-8


def test_a_flat_smooth_plate_follows_savitskys_lift_equation():
    flat = boat(1, replace(Method(), roughness_height=0), deadrise=0)
    got = evaluate(flat).figures
    trim = got.trim_deg[0]
    aspect = got.mean_wetted_over_beam[0]
    froude = 14.4 / np.sqrt(GRAVITY * 2.567)
    lift = (
        trim**1.1
        * (0.012 * aspect**0.5 + 0.0055 * aspect**2.5 / froude**2)
        * 1025.87
        / 2
        * (14.4 * 2.567) ** 2
    )
    assert got.pressure_drag_n[0] == pytest.approx(lift * np.tan(np.radians(trim)), rel=1e-6)
    assert got.chine_wetted_m == pytest.approx(got.keel_wetted_m, rel=1e-4)
    assert np.isfinite(got.largest_eigenvalue_1_s)


def test_motion_sickness_and_the_highest_peaks():
    """ISO 2631-1 for Wf; Savitsky and Brown 1976 for the peaks."""
    assert sickness.weighting([0.1, 0.1585, 0.25, 0.5, 1]) == pytest.approx(
        [0.695, 1.004, 0.854, 0.224, 0.0235], 2e-3
    )
    assert sickness.dose(0.5, 7200) == pytest.approx(42.4, abs=0.05)
    assert sickness.vomiting_percent([42.4, 1000]) == pytest.approx([14.1, 100], abs=0.05)
    assert [mean_of_highest(1, n) for n in (3, 10, 100)] == pytest.approx(
        [2.10, 3.30, 5.61], abs=0.005
    )
