"""Lofted modules and natural frequencies on a coarse mesh."""

import numpy as np
import pytest
from ships import FITTED, barge
from solving import worst

import hullproof

E = 206_000  # MPa
DENSITY = 7.85e-9  # tonne/mm³
OWN_LOADS = {"replace_rule_loads": True, "corrosion_mm": 0}
NARROWER = {"bilge": [3400, 0], "edge": [3400, 3000]}
RISEN = {"keel": [0, 1], "bilge": [4000, 1], "edge": [4000, 3001], "crown": [0, 3001]}
BARE = {name: {"longitudinals": None} for name in ("bottom", "side", "deck")}


def utilisations(result):
    return {(check.member, check.kind, check.what): check.utilisation for check in result.checks}


def test_a_loft_that_rises_by_a_millimetre_gives_the_results_of_the_prism():
    prism = hullproof.verify(barge(**FITTED))
    loft = hullproof.verify(barge(**FITTED, points_forward=RISEN))
    # The triangles of the bulkhead differ with the least change of its outline.
    # So does the edge to which the middle of the hatch hands its load, by 2 % of a frame beside it.
    of_the_hull = {k: used for k, used in utilisations(prism).items() if "bulkheads" not in k[0]}
    expected = {key: used for key, used in of_the_hull.items() if used > 0.1}
    found = utilisations(loft)
    assert {key: found[key] for key in expected} == pytest.approx(expected, rel=0.03)
    assert loft.governing.utilisation == pytest.approx(prism.governing.utilisation, rel=0.01)


def test_a_tapered_hull_is_pressed_over_its_true_surface():
    """The bottom is a trapezium, and the sides lean in by 600 mm over 3000 mm of depth each."""
    loads = [{"name": "sea", "pressure_kpa": {"bottom": 20, "side": 10}}]
    result = hullproof.verify(barge(points_forward=NARROWER, loads=loads, verify=OWN_LOADS))
    (load,) = result.load_cases
    assert load.applied_n == pytest.approx((-0.01 * 2 * 600 * 3000, 0, 0.02 * 7400 * 6000))
    assert load.reaction_n == pytest.approx([-force for force in load.applied_n], abs=1)


def test_the_hull_girder_of_a_loft_is_judged_at_its_smaller_end():
    """There a bare box 6800 wide has I = 2 (6800 × 10) 1500² + 2 (10 × 3000³ / 12) mm⁴."""
    loads = [{"name": "hog", "moment_knm": 20_000}]
    case = barge(points_forward=NARROWER, panels=BARE, loads=loads, verify=OWN_LOADS)
    result = hullproof.verify(case)
    stress = 20e9 * 1500 / (2 * 68_000 * 1500**2 + 20 * 3000**3 / 12)
    girder = worst(result, "hull-girder", "stress", "deck")
    assert (girder.required, girder.at_mm[0]) == pytest.approx((stress, 6000), rel=2e-3)
    plating = worst(result, "deck/plate", "von-mises", "in the plane")
    assert plating.required == pytest.approx(stress, rel=0.08)
    assert plating.at_mm[0] > 4500


def test_a_plate_field_of_a_loft_is_judged_at_its_widest():
    """Aft, the field on the centreline is 1000 × 1500 mm; clamped, it has 0.454 p b² / t²."""
    loads = [{"name": "snow", "pressure_kpa": {"deck": 30}}]
    rigid = {name: {"frames": {"profile": "tee 1400x50+1000x50"}} for name in BARE}
    case = barge(points_forward=NARROWER, panels=rigid, loads=loads, verify=OWN_LOADS)
    check = worst(hullproof.verify(case), "deck/plate", "von-mises", "plate bending")
    assert check.required == pytest.approx(0.889 * 0.454 * 0.03 * 100**2, rel=0.05)


def test_the_bulkhead_of_a_loft_takes_the_flood_over_its_larger_end():
    bulkheads = {
        "strakes": [{"thickness_mm": 8}],
        "stiffeners": {"count": 15, "profile": "flat 100x10"},
    }
    wider = {"bilge": [4600, 0], "edge": [4600, 3000]}
    fields = hullproof.verify(barge(points_forward=wider, bulkheads=bulkheads))._fields
    flooded = next(case for case in fields.load_cases if case.name == "module flooded")
    corners = fields.body.nodes[fields.body.shells]
    on_it = (corners[..., 0] == 6000).all(axis=1)
    assert np.abs(corners[on_it, :, 1]).max() == pytest.approx(4600)
    depth = 3000 - corners[on_it, :3, 2].mean(axis=1)
    assert np.abs(flooded.pressure_kpa[on_it]) == pytest.approx(0.010055 * depth, abs=1.5)


def test_longitudinals_vibrate_as_a_beam_over_three_modules():
    """Three equal spans with their far ends clamped have f = 3.557² √(E I / m) / 2 π l².

    The factor is the lowest root for that beam, between π for pinned ends and 4.730 for one
    clamped span. A flat bar of 60 × 10 on 250 × 10 of plating has I = 793,600 mm⁴.
    """
    light = {"frames": None, "longitudinals": {"count": 15, "profile": "flat 60x10"}}
    heavy = {"frames": None, "longitudinals": {"profile": "tee 200x10+100x10"}}
    case = barge(
        module={"length_mm": 3000},
        panels={"bottom": heavy, "side": heavy, "deck": light},
        girders={"middle": {"role": "longitudinal", "at": "crown", "profile": "flat 60x10"}},
        verify={"corrosion_mm": 0, "element_size_mm": 100},
    )
    result = hullproof.verify(case)
    expected = 3.557**2 / (2 * np.pi * 3000**2) * np.sqrt(E * 793_600 / (3100 * DENSITY))
    assert result.dry_frequency_hz == pytest.approx(expected, rel=0.02)
    (mode,) = result._fields.modes
    assert mode.value == result.dry_frequency_hz
    assert mode.body.nodes[np.abs(mode.shape[:, 2]).argmax(), 2] == pytest.approx(3000)


def test_plating_that_the_mesh_is_too_coarse_for_has_the_frequency_of_its_fields():
    """A simply supported field of 500 × 1500 × 3 mm: f = π √(D / m) (1 / a² + 1 / b²) / 2."""
    case = barge(
        panels={"deck": {"plating": 3}}, verify={"corrosion_mm": 0, "min_frequency_hz": 40}
    )
    result = hullproof.verify(case)
    rigidity = E * 27 / (12 * 0.91)
    expected = np.pi / 2 * np.sqrt(rigidity / (3 * DENSITY)) * (1 / 500**2 + 1 / 1500**2)
    check = worst(result, "", "frequency")
    assert result.dry_frequency_hz <= expected * 1.001
    assert (check.actual, check.passed) == (result.dry_frequency_hz, False)
