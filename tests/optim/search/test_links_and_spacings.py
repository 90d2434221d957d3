"""Linked panels and ranges of spacing in the search on tables."""

import numpy as np
import pytest
from boats import SHORT, launch
from small_boats import RATES, alike_designs, aluminium_boat, cost_of, least, plate, profile

import hullproof
from hullproof.cases.demands import Demands
from hullproof.optim.rules import rules_for
from hullproof.optim.search.tables import rule_optimum
from hullproof.optim.search.tables.moves import lighter_neighbours, rearranged
from hullproof.optim.search.tables.resize import resize
from hullproof.optim.space.space import design_space

LINKED = "optimize.linked=[['bottom', 'side']]"
# The bottom's spacings are 1000, 500 and 333 mm. The side's 600 mm needs 0, 1 and 1 to match them.
LINKED_COUNTS = [
    {
        "bottom/frames": frames,
        "side/frames": frames,
        "bottom/longitudinals": on_bottom,
        "side/longitudinals": on_side,
    }
    for frames in range(1, 6)
    for on_bottom, on_side in ((0, 0), (1, 1), (2, 1))
]


def space_of(case):
    return design_space(case, rules_for(case))


def assert_alike(layout):
    for kind in ("plating", "frames", "longitudinals"):
        present = [group for group in layout.of_kind(kind) if group.present]
        assert len({group.scantling for group in present}) <= 1


@pytest.fixture(scope="module")
def lightest_alike():
    case = aluminium_boat()
    return least(case, alike_designs(case, LINKED_COUNTS))


def test_the_optimum_of_linked_panels_is_that_of_brute_force(lightest_alike):
    linked = hullproof.optimize(aluminium_boat(LINKED))
    assert linked.passed
    assert linked.mass_kg["total"] == pytest.approx(lightest_alike, rel=1e-9)
    assert hullproof.optimize(aluminium_boat()).mass_kg["total"] < 0.97 * lightest_alike
    assert_alike(linked.case.layout)


def test_linked_panels_are_solved_as_one_where_there_is_no_proof(lightest_alike, monkeypatch):
    monkeypatch.setattr(rule_optimum, "_too_many", lambda *_: True)
    linked = hullproof.optimize(aluminium_boat(LINKED))
    assert linked.mass_kg["total"] == pytest.approx(lightest_alike, rel=1e-9)
    assert_alike(linked.case.layout)


def test_the_cheapest_linked_panels_count_each_ones_access():
    harder = ("cost.access_factors={bottom=3}", "cost.hours.per_kg=0.01")
    case = aluminium_boat(LINKED, RATES, *harder, "optimize.objective=cost")
    cheapest = least(case, alike_designs(case, LINKED_COUNTS), cost_of(case))
    assert hullproof.optimize(case).cost["total"] == pytest.approx(cheapest, rel=1e-9)


def test_linked_laminates_share_their_layup_and_their_hats():
    linked = hullproof.optimize(launch(*SHORT, LINKED))
    assert linked.passed
    assert linked.mass_kg["total"] > hullproof.optimize(launch(*SHORT)).mass_kg["total"]
    assert_alike(linked.case.layout)


def test_a_design_is_in_the_space_only_if_its_linked_panels_agree():
    case = aluminium_boat(LINKED)
    space = space_of(case)
    assert space.contains(case.layout)
    for other in (
        case.layout.with_scantlings({"side/plating": plate(5)}),
        case.layout.with_scantlings({"side/frames": profile("flat 60x5")}),
        case.layout.with_counts({"side/longitudinals": 0}),
    ):
        assert not space.contains(other)
        assert space_of(aluminium_boat()).contains(other)


def test_single_moves_and_new_sets_keep_linked_panels_alike():
    space = space_of(aluminium_boat(LINKED))
    moves = list(lighter_neighbours(space, space.layout))
    assert {move["side/plating"].scantling for move in moves} == {plate(5), plate(6)}
    bare = space.arranged(space.layout, (3, 0))
    assert bare in moves
    moves.append(rearranged(space, bare, (3, 2)))
    assert [len(g.positions) for g in moves[-1].of_kind("longitudinals")] == [2, 1]
    assert all(map(space.contains, moves))


def test_a_demand_on_one_linked_panel_thickens_both():
    """The side's stress falls as 1 / t², so 2.5 at 6 mm needs 9.5 mm. The bottom needs 6.1 mm."""

    def predict(group, table):
        factor = (6 / table["thickness"]) ** 2
        return (factor if group == "side/plating" else np.ones(len(factor)))[:, None]

    for settings, is_shared in (((LINKED,), True), ((), False)):
        space = space_of(aluminium_boat(*settings, "optimize.plates_mm=[5, 6, 8, 10]"))
        demands = Demands(np.array([2.5]), predict)
        layout, _ = resize(space, space.rules, space.layout, demands, 0.5)
        assert layout["side/plating"].scantling == plate(10)
        assert layout["bottom/plating"].scantling == plate(10 if is_shared else 8)
        assert space.contains(layout)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (("optimize.linked=[['bottom', 'sied']]",), "did you mean 'side'"),
        ((LINKED, "panels.side.fixed=true"), "'side' is fixed, or is linked twice"),
        ((LINKED, "panels.side.material=steel-a"), "not of one material"),
    ],
)
def test_links_that_cannot_hold_are_refused(settings, words):
    with pytest.raises(hullproof.CaseError, match=words):
        hullproof.optimize(aluminium_boat(*settings))


def test_ranges_of_spacing_give_the_counts():
    """1800 mm makes bays of 450 and 360; 1000 and 600 mm make spaces of 333 and 250, and of 300."""
    case = aluminium_boat(
        "optimize={frame_spacing_mm={min=350, max=500}, longitudinal_spacing_mm={min=240, max=340}}"
    )
    values = {count.groups[0]: count.values for count in space_of(case).counts}
    assert values == {
        "bottom/frames": (3, 4),
        "bottom/longitudinals": (2, 3),
        "side/longitudinals": (1,),
    }
    best = hullproof.optimize(case)
    assert best.passed
    assert all(best.case.layout[name].count in allowed for name, allowed in values.items())
    assert not any("apart" in warning for warning in best.warnings)


def test_a_spacing_that_no_count_gives_is_reported_and_one_that_no_range_gives_is_refused():
    best = hullproof.optimize(aluminium_boat("optimize.frame_spacing_mm={min=500, max=550}"))
    assert any("side/frames are 450 mm apart" in warning for warning in best.warnings)
    with pytest.raises(hullproof.CaseError, match=r"optimize\.frames: no count in this range"):
        hullproof.optimize(aluminium_boat("optimize.frame_spacing_mm={min=100, max=200}"))
    with pytest.raises(hullproof.CaseError, match=r"frame_spacing_mm\.max: 37 hats"):
        hullproof.optimize(launch(*SHORT, "optimize={frame_spacing_mm={min=30, max=40}}"))
