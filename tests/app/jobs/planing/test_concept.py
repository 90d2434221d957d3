"""`hullproof concept`.

The launch's figures are from an independent prototype of the same problem.
"""

import csv
import json

import numpy as np
import pytest

import hullproof
from hullproof.cases.planing.case import load_planing_case
from hullproof.optim.search.concept import assess, compromise

SMALL = ("concept.search={population=40, max_generations=15}",)


@pytest.fixture(scope="module")
def launch():
    """benchmarks/planing.py tries many seeds."""
    return hullproof.concept("planing-launch", seed=1)


def test_the_launchs_front_nearly_reaches_the_converged_one(launch):
    """The converged front has a hypervolume of 0.2127.

    It runs from 16,460 N at 0.976 g to 17,648 N at 0.724 g.
    """
    assert (launch.base.total_drag_n, launch.base.cg_acceleration_g) == pytest.approx(
        (16835, 1.162), rel=2e-4
    )
    drag, impact = np.array(
        [(h.total_drag_n / 16835, h.cg_acceleration_g / 1.162) for h in launch.front]
    ).T
    assert np.all(np.diff(drag) > 0) and np.all(np.diff(impact) < 0)
    area = np.diff(drag, append=1.3) @ (1.3 - impact)
    assert 0.208 <= area <= 0.2129 and launch.hypervolume == pytest.approx(area, rel=1e-3)
    assert launch.converged and launch.evaluations < 50_000
    assert impact[drag <= 1].min() <= 0.75
    assert (
        launch.at_base_drag.total_drag_n
        <= launch.base.total_drag_n
        < launch.pick(launch.at_base_drag.point + 1).total_drag_n
    )


def test_every_point_is_valid_and_stable_when_run_as_a_boat_of_its_own(launch):
    for hull in launch.front:
        keys = (
            "weight_n",
            "length_m",
            "chine_beam_m",
            "deadrise_deg",
            "lcg_m",
            "vcg_m",
            "pitch_gyradius_m",
        )
        settings = [f"planing.{key}={getattr(hull, key)}" for key in keys]
        flaps = (
            f"planing.flaps={{chord_m={hull.flap_chord_m}, span_ratio=0.4, "
            f"angle_deg={hull.flap_angle_deg}}}"
        )
        sizes = [f"concept.{key}={getattr(hull, key)}" for key in ("beam_m", "depth_m")]
        again = hullproof.planing(
            "planing-launch", [*settings, flaps, *sizes, "concept.draught_m=0.75"]
        )
        assert again.valid
        assert again.stable
        assert not again.warnings
        assert again.porpoising_margin_deg > 0
        assert again.total_drag_n == pytest.approx(hull.total_drag_n, rel=1e-8)
        assert again.keel_wetted_m <= 0.9 * hull.length_m
        assert 0.43 * hull.length_m * hull.beam_m >= 21.11


def test_each_hull_has_its_own_weight_depth_and_draught_by_the_studys_rules():
    length, beam, deadrise = np.array([[13.69, 9.5, 15], [3.58, 5, 3.2], [30, 10, 22]])
    hulls = load_planing_case("planing-launch").family.hulls(
        {"length_m": length, "beam_m": beam, "deadrise_deg": deadrise}
    )
    depth = beam / 2.25
    side = np.tan(np.radians(70))
    weight = 45630 + 9.8 * length * beam * (53.15 * depth + 5.55)
    assert hulls.weight_n == pytest.approx(weight, rel=1e-6)
    assert hulls.chine_beam_m == pytest.approx(
        (beam * side - 2 * depth) / (side - np.tan(np.radians(deadrise))), 1e-6
    )
    assert hulls.draught_m == pytest.approx(
        0.51 * weight / 81005.4 * 12.02 * 3.45 / (length * beam), rel=1e-6
    )
    assert np.array([hulls.vcg_m, hulls.pitch_gyradius_m]) == pytest.approx(
        np.array([beam / 7, length / 4]), 1e-6
    )


def test_a_prismatic_draught_floats_each_section():
    """The immersed area is integrated from the half-breadths.

    Over the weight per length it is the base boat's.
    """
    family = load_planing_case("planing-launch", ["concept.draught_keeps=prismatic"]).family
    hulls = family.hulls(
        {"length_m": [12.02, 13.6, 10], "beam_m": [3.45, 3.6, 4], "deadrise_deg": [14, 30, 10]}
    )
    z = np.linspace(0, hulls.draught_m, 4001)
    tan = np.tan(np.radians(hulls.deadrise_deg))
    half = np.minimum(z / tan, hulls.beam_m / 2 - (hulls.depth_m - z) * np.tan(np.radians(20)))
    carried = hulls.weight_n / (2 * np.trapezoid(half, z, axis=0) * hulls.length_m)
    assert hulls.draught_m[0] == pytest.approx(0.51)
    assert carried == pytest.approx(carried[0], rel=1e-5)


def test_one_random_hull_in_seven_is_feasible():
    case = load_planing_case("planing-launch")
    random = np.random.default_rng(0)
    found = assess(
        case,
        {
            name: random.uniform(*span, 10_000)
            for name, span in case.concept.variables.bounds.items()
        },
    )
    assert found.feasible.mean() == pytest.approx(0.14, abs=0.015)
    assert not found.performance.planes.all() and found.performance.planes[found.feasible].all()


def test_the_compromise_does_not_depend_on_units():
    front = np.array([[1, 10], [2, 4], [3, 3.5], [10, 1.0]])
    assert compromise(front) == compromise(front * [1e4, 1]) == 1 and compromise(front[:1]) == 0


def test_the_command_writes_the_front_and_a_case_for_the_compromise(invoke, tmp_path):
    done = invoke("concept", "planing-launch", "--json", "--seed", 3, settings=SMALL)
    result = json.loads(done.stdout)
    folder = tmp_path / "results" / "planing-launch"
    assert done.exit_code == 0
    assert "may not have converged" in done.stderr
    assert "its section floats at" in done.stderr
    assert result == hullproof.concept("planing-launch", SMALL, seed=3).to_dict()
    assert result["front"] != hullproof.concept("planing-launch", SMALL, seed=4).to_dict()["front"]
    with (folder / "front.csv").open() as file:
        drags = [float(row["total_drag_n"]) for row in csv.DictReader(file)]
    assert drags == [hull["total_drag_n"] for hull in (*result["front"], result["base"])]
    assert all(
        (folder / f"{name}.png").stat().st_size > 10_000
        for name in ("front", "variables", "convergence")
    )

    chosen = hullproof.concept(folder / "compromise.toml", SMALL, seed=3)
    for key in ("total_drag_n", "cg_acceleration_g", "draught_m", "section_draught_m"):
        assert getattr(chosen.base, key) == pytest.approx(result["compromise"][key], rel=1e-7)
    assert invoke("concept", folder / "compromise.toml", "--out", folder).exit_code == 2

    done = invoke(
        "concept", "planing-launch", settings=[*SMALL, "concept.constraints.deck_area_m2.min=40"]
    )
    assert done.exit_code == 1 and "but the case needs at least 40" in done.stdout
    assert {path.name for path in folder.iterdir()} == {"concept.json", "earlier"}


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("planing.speed_m_s=3", "too slow to plane"),
        ("concept.variables.lcg_over_length={min=0.9, max=0.95}", "no equilibrium"),
    ],
)
def test_hulls_that_cannot_plane_are_never_feasible(setting, words):
    result = hullproof.concept("planing-launch", [*SMALL, setting, "concept.constraints={}"])
    assert not result.passed and result.front == () and words in result.blocked_by[0]


def test_a_variable_with_no_trade_off_gives_a_front_of_one_point(tmp_path):
    """With the flaps idle, their chord changes nothing."""
    settings = [
        *SMALL,
        "concept.variables={flap_chord_m={min=0.1, max=0.3}}",
        "concept.constraints={}",
    ]
    result = hullproof.concept("planing-launch", settings, out=tmp_path)
    assert len(result.front) == 1
    assert result.compromise.total_drag_n == pytest.approx(result.base.total_drag_n)


def test_any_figure_can_be_constrained_and_any_variable_held():
    settings = [
        "concept.constraints.trim_deg={min=4.5}",
        "concept.variables.deadrise_deg={min=20, max=20}",
    ]
    front = hullproof.concept("planing-launch", [*SMALL, *settings]).front
    assert front and all(hull.trim_deg >= 4.5 and hull.deadrise_deg == 20 for hull in front)


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("concept.constraints.deck_area={min=20}", "did you mean 'deck_area_m2'?"),
        ("concept.constraints.trim_deg={}", "give min, max or both"),
        (
            "concept.variables.beam_m={min=5, max=3}",
            "concept.variables.beam_m: min (5) is above max (3)",
        ),
        ("concept.variables={}", "give at least one"),
        ("concept.beam_m=2", "less than the chine beam"),
        ("concept.draught_m=0.2", "would displace only"),
        ("concept.weight.hull_n_m3=5000", "outweigh the whole base boat"),
        ("planing.wave_height_m=0", "needs waves"),
    ],
)
def test_a_bad_problem_is_refused_with_its_cause(invoke, setting, words):
    done = invoke("concept", "planing-launch", settings=[setting])
    assert done.exit_code == 2 and words in done.stderr
