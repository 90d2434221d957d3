"""The search's estimates under a wheel, against fresh analyses of the designs that they foresee."""

import numpy as np
import pytest
from pontoons import pontoon, wheel
from solving import basis_for

import hullproof
from hullproof.app.analysis.method import FindingKey
from hullproof.app.analysis.verify import analyse
from hullproof.cases.materials.scantlings import tabulate
from hullproof.optim.rules.base import by_candidate
from hullproof.optim.search.blocks.scaled_demands import ScaledDemands

ALONE = {"verify": {"replace_rule_loads": True}}


def first_mesh(**deck):
    case = pontoon(wheel(2250, 1250, 30), deck=deck, changes=ALONE, anywhere=True, one_side=True)
    return case.layout, analyse(case, basis_for(case), trial=True).meshes[0]


@pytest.fixture(scope="module")
def demands():
    return ScaledDemands(first_mesh()[1].stresses)


@pytest.mark.parametrize(
    "deck",
    [
        {"plating": 16},
        {"longitudinals": {"count": 6, "profile": "angle 125x75x8"}},
        {"longitudinals": {"count": 4, "profile": "tee 160x6+80x10"}},
        {"frames": {"count": 1, "profile": "tee 350x8+150x12"}},
    ],
    ids=["thickness", "spacing", "profile", "span"],
)
def test_plating_and_longitudinals_are_foreseen(demands, deck):
    """A longer span is overrated, as its plating hands more of the wheel to its neighbours."""
    layout, analysed = first_mesh(**deck)
    plating = layout["deck/plating"]
    longitudinals = layout["deck/longitudinals"]
    plate = tabulate(plating.scantling)
    same = np.ones(1)
    foreseen = [
        demands.plating(plating, demands.extents(layout, plating), by_candidate(plate), same),
        demands.stiffeners(
            longitudinals,
            demands.extents(layout, longitudinals),
            tabulate(longitudinals.scantling),
            plate["thickness"][:, None, None],
            same[:, None],
        ),
    ]
    found = [analysed.peaks[FindingKey(group.id)] for group in (plating, longitudinals)]
    ratios = np.array([each.item() for each in foreseen]) / found
    assert (ratios > 0.9).all() and (ratios < 1.2).all()


@pytest.mark.slow
@pytest.mark.parametrize("anywhere", [False, True])
def test_the_loop_finds_a_deck_for_a_wheel(anywhere):
    """The longitudinals must take the wheel. No frame, however deep, can cure them."""
    changes = {"optimize": {"longitudinal_spacing_mm": {"min": 400, "max": 700}}}
    result = hullproof.run(pontoon(wheel(2250, 1250, 60, 500), changes=changes, anywhere=anywhere))
    assert result.passed
    assert result.final.mass_kg["total"] < result.designs["mended"].mass_kg["total"]
    assert result.final.case.layout["deck/frames"].profile.height < 600
