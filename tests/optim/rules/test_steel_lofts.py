"""A lofted module under the steel rules, against prismatic modules of its three sections."""

from math import hypot

import numpy as np
import pytest
from ships import FITTED, barge, merged

import hullproof
from hullproof.optim.rules import rules_for

CODES = ["abs-1983", "gl-fishing", "bv-nr467"]
NARROW = {"frames": {"min": 2, "max": 4}, "longitudinal_spacing_mm": {"min": 350, "max": 900}}
# Forward, the barge is 1000 mm narrower on each side, and 600 mm less deep.
SLOPING_LENGTH = hypot(6000, 1000, 600)


def points_at(run):
    breadth = 4000 - 1000 * run
    depth = 3000 - 600 * run
    return {"keel": [0, 0], "bilge": [breadth, 0], "edge": [breadth, depth], "crown": [0, depth]}


def tapered(**changes):
    return barge(points_forward=points_at(1), **changes)


@pytest.mark.parametrize("code", CODES)
def test_each_check_is_the_worst_of_the_three_sections(code):
    tank = {"points": list(points_at(0)), "density_kg_m3": 1000, "overflow_mm": 5500}
    common = {
        "rules": {"code": code},
        "pillars": {"row": {"points": ["keel", "crown"], "profile": "pipe 114x6"}},
        "tanks": {"hold": tank},
        "panels": {"side": {"frames": {"brackets": {"arm_mm": 400, "thickness_mm": 10}}}},
    }
    worst = {}
    for run in (0, 0.5, 1):
        prism = barge(points=points_at(run), module={"length_mm": SLOPING_LENGTH}, **common)
        for check in hullproof.check(prism).checks:
            key = (check.member, check.kind, check.what)
            worst[key] = max(worst.get(key, (0, run)), (check.utilisation, run))
    result = hullproof.check(tapered(**common))
    used = {(check.member, check.kind, check.what): check.utilisation for check in result.checks}
    assert used == pytest.approx({key: value for key, (value, _) in worst.items()}, rel=1e-9)
    governing_runs = {run for _, run in worst.values()}
    assert {0, 1} <= governing_runs
    assert any("three prisms" in note for note in result.assumptions)
    assert not any("prisms" in note for note in hullproof.check(barge(**common)).assumptions)


@pytest.mark.parametrize("code", CODES)
def test_the_optimum_of_a_tapered_barge_passes_in_every_section(code):
    """The moments are such that the hull girder governs, and it is weakest forward."""
    rules = {"code": code, "hogging_knm": 35000, "sagging_knm": 35000}
    best = hullproof.optimize(tapered(rules=rules, optimize=NARROW))
    assert best.passed
    assert hullproof.check(best.case).passed
    by_girder = (check for check in best.checks if check.unit in ("MPa", "m3", "m4"))
    assert max(check.utilisation for check in by_girder) > 0.95
    middle = hullproof.optimize(barge(points=points_at(0.5), rules=rules, optimize=NARROW))
    assert best.mass_kg["total"] > 1.02 * middle.mass_kg["total"]


def test_a_tapered_barge_with_every_kind_of_part_is_optimised():
    floor = {"floors": {"web": {"holes": None}}}
    assert hullproof.optimize(tapered(**merged(FITTED, floor), optimize=NARROW)).passed


def test_a_deck_takes_the_weather_of_its_lowest_section():
    """BV's pressure on a deck rises as the deck comes down towards the wave's crest."""
    case = tapered(rules={"code": "bv-nr467"})
    rules = rules_for(case)
    aft, forward = rules.weather_kpa(np.array([3.0, 2.4]))
    assert forward > 1.2 * aft
    assert rules.basis(case.layout).loads[0].weather == pytest.approx({"deck": forward / 1e3})
