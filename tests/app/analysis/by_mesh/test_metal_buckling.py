"""Aluminium by mesh: the fall of an eigenvalue towards yield, and the buckling of profiles."""

from dataclasses import replace

import numpy as np
import pytest
from boats import aluminium, only
from solving import solved, worst

import hullproof
from hullproof.app.analysis import eigenvalues
from hullproof.app.analysis.by_mesh.findings import Findings
from hullproof.app.analysis.by_mesh.sensitivity.demands import demands_of
from hullproof.cases.materials.scantlings import tabulate

MODULUS = 70000
YIELD = 125  # of 5083, as welded
RIGIDITY = np.pi**2 * MODULUS / (12 * (1 - 0.33**2))  # a plate's buckling stress over k (t / b)²


def box(deck, moment_knm, *keys):
    """Return a sagging box 600 wide, 300 deep and 900 long, with a deck of this thickness."""
    return aluminium(
        900,
        {"keel": (0, 0), "chine": (300, 0), "sheer": (300, 300), "crown": (0, 300)},
        {
            "bottom": ("bottom", "keel chine", deck),
            "side": ("side", "chine sheer", deck),
            "deck": ("deck", "sheer crown", deck, *keys),
        },
        "module.ends=continuous",
        "verify.modules=1",
        *only(f"moment_knm={-moment_knm}"),
    )


def deck_stress(thickness, moment_knm):
    return 1e6 * moment_knm * 150 / (thickness * (2 * 600 * 150**2 + 2 * 300**3 / 12))


def johnson(elastic):
    return YIELD * (1 - YIELD / (4 * elastic))


def with_modes(case):
    solution = solved(case)
    mode = eigenvalues.buckle(solution, eigenvalues.screen(solution)[0])
    return replace(Findings.of(solution), buckling=(mode,))


def test_a_stocky_deck_buckles_below_yield_whatever_its_eigenvalue():
    """Johnson and Ostenfeld's parabola, from the eigenvalue and the stress by beam theory."""
    case = box(14, 260)
    result = hullproof.verify(case)
    stress = deck_stress(14, 260)
    eigenvalue = worst(with_modes(case).checks(), "deck/plate", "buckling", "first buckles")
    plastic = worst(result, "deck/plate", "buckling", "with plasticity")
    assert plastic.actual == pytest.approx(johnson(eigenvalue.actual * stress) / stress, rel=0.02)
    assert (eigenvalue.passed, plastic.passed) == (True, False)
    assert result.buckling_factor == plastic.actual


def test_a_slender_deck_keeps_its_eigenvalue():
    """Even if clamped, at k = 8.3, it buckles below half of yield."""
    assert 8.3 * RIGIDITY * (5 / 600) ** 2 < YIELD / 2
    (check,) = (c for c in hullproof.verify(box(5, 10)).checks if c.kind == "buckling")
    assert "plasticity" not in check.what


def test_a_search_knows_what_thicker_plating_gains_against_plasticity():
    """The stress falls with the deck's area, and its eigenvalue counts for little."""
    before, after = (with_modes(box(thickness, 260)) for thickness in (14, 15))
    demands = demands_of(before, dict.fromkeys(before.peaks, 1.0))
    assert demands.utilisation.max() == pytest.approx(1.5 / before.buckling_factor)
    thicker = tabulate(after.solution.layout["deck/plating"].scantling)
    predicted = demands.utilisation * demands.predict("deck/plating", thicker)[0]
    assert predicted[demands.utilisation.argmax()] == pytest.approx(
        1.5 / after.buckling_factor, rel=0.04
    )


def of_a_longitudinal(profile, what):
    case = box(10, 60, f"longitudinals={{count=1, profile='{profile}'}}")
    return worst(Findings.of(solved(case)).checks(), "deck/longitudinal", "buckling", what)


def test_a_wide_flange_buckles_as_an_outstand():
    """Timoshenko and Gere, section 9.4: k = 0.425 for a long plate with one edge free."""
    check = of_a_longitudinal("tee 40x5+120x2", "flange")
    assert check.actual == pytest.approx(0.425 * RIGIDITY * (2 / 60) ** 2 / 1.25, rel=1e-3)


def test_a_thin_web_buckles_as_a_plate():
    """Timoshenko and Gere, section 9.2: k = 4, for the even stress that stands for the web's."""
    check = of_a_longitudinal("tee 120x1.2+40x4", "web")
    unit = RIGIDITY * (1.2 / 120) ** 2
    assert check.actual == pytest.approx(4 * unit / 1.25, rel=0.05)


def test_a_deep_flat_bar_trips_between_a_hinged_and_a_clamped_outstand():
    """Timoshenko and Gere, section 9.4: k = 0.425 and 1.28."""
    check = of_a_longitudinal("flat 100x2", "tripping")
    assert 0.425 < 1.25 * check.actual / (RIGIDITY * (2 / 100) ** 2) < 1.28
