"""The pressures that an analysis lists, beside heads of water worked by hand."""

import pytest

import hullproof
from hullproof.app.analysis.pressure_list import listed_pressures
from hullproof.optim.rules import basis_of, rules_for


def listed(name):
    case = hullproof.load_case(name)
    basis = basis_of(rules_for(case), case.layout)
    entries = listed_pressures(case.layout, basis)
    assert sum(entry["load_cases"] for entry in entries) == len(basis.loads)
    return {entry["name"]: entry for entry in entries}


def test_a_crest_presses_with_the_head_to_the_deck():
    """Under ABS the crest reaches the deck, 3.57 m up. The chine is 1.24 m above the base."""
    crest = next(entry for name, entry in listed("tour-boat").items() if "crest" in name)
    one_side, other_side = crest["panels_kpa"]["bottom"]
    by_hand = [10.055 * (3.57 - 1.24), 10.055 * 3.57]
    assert one_side == other_side == pytest.approx(by_hand, abs=0.03)


def test_a_girder_with_a_full_hold_on_both_faces_takes_nothing():
    full = listed("seiner")["hogging, wave trough, full"]["panels_kpa"]
    assert "centre-girder" not in full and full["bottom"][0][1] < 0
