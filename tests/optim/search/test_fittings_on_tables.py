"""Pillars, floors, brackets, coamings, holes and inner panels in the search on tables."""

from dataclasses import replace

import numpy as np
import pytest
from boats import PLYWOOD, SHORT, hat, launch
from small_boats import (
    ALLOY,
    PLATES,
    PROFILES,
    alike_designs,
    aluminium_boat,
    least,
    plate,
    profile,
)

import hullproof
from hullproof.cases.demands import Demands
from hullproof.cases.hull.quantities import group_mass
from hullproof.optim.rules import rules_for
from hullproof.optim.search.tables.moves import lighter_neighbours
from hullproof.optim.search.tables.problems import rule_utilisation
from hullproof.optim.search.tables.resize import resize
from hullproof.optim.space.space import design_space, mending_space

LINKED = "optimize.linked=[['bottom', 'side']]"
MIDDLE = "points.middle=[0, 600]"
SOLE = (
    "panels.sole={role='inner-bottom', points=['chine', 'middle'], plating=4.5, "
    "longitudinals={count=1, profile='flat 50x5'}}"
)
DECK = (
    "points.crown=[0, 1200]",
    "panels.deck={role='deck', points=['sheer', 'crown'], plating=4, "
    "frames={count=3, profile='flat 60x5'}}",
)
FOLLOWING_PILLARS = "pillars.row={points=['keel', 'crown'], profile='pipe 60x4'}"
BRACKETS = "panels.side.frames.brackets={arm_mm=100, thickness_mm=4.5, flange_mm=20}"


def floors(places, plate="thickness_mm=4.5"):
    return f"floors.web={{points=['keel', 'chine', 'middle'], at_mm={places}, {plate}}}"


def hatch(x, girth, coaming="'flat 70x5'", panel="deck"):
    return f"openings.hatch={{panel='{panel}', x_mm={x}, girth_mm={girth}, coaming={coaming}}}"


def fitted_metal():
    fittings = (floors([900]), FOLLOWING_PILLARS, BRACKETS, hatch([200, 700], [200, 500]))
    stock = "optimize.catalogue=" + str([*PROFILES, "flat 70x4", "pipe 55x4", "pipe 80x4"])
    return aluminium_boat(MIDDLE, SOLE, *DECK, *fittings, stock)


def fitted_laminate(floor="okoume:18"):
    members = f"plating='CSM600*6', longitudinals={{count=1, profile={hat(50, 50, 'CSM600*3')}}}"
    return launch(
        *SHORT,
        PLYWOOD,
        "points.middle=[0, 337.4]",
        f"panels.sole={{role='inner-bottom', points=['chine', 'middle'], {members}}}",
        floors([750], f"plating='{floor}'"),
        "pillars.row={points=['keel', 'middle'], count=1, profile='pipe 60x4', material='steel-a'}",
        "panels.bottom.frames.brackets={arm_mm=150, plating='CSM600*4'}",
        hatch([200, 550], [200, 500], hat(65, 50, "CSM600*3"), "sole"),
    )


BOATS = [fitted_metal, fitted_laminate, lambda: fitted_laminate("CSM600*6")]


def space_of(case, make=design_space):
    return make(case, rules_for(case))


def values_of(case, name):
    return next((count.values for count in space_of(case).counts if name in count.groups), None)


@pytest.mark.parametrize("boat", BOATS)
def test_the_rule_optimum_keeps_all_that_has_no_clause(boat):
    case = boat()
    space = space_of(case)
    best = hullproof.optimize(case)
    assert best.passed
    assert space.contains(best.case.layout)
    kept = [group for group in case.layout.groups if group.id in space.unchecked]
    kinds = {"plating", "longitudinals", "floors", "pillars", "brackets", "coaming"}
    assert {group.kind for group in kept} == kinds
    for group in kept:
        assert best.case.layout[group.id].scantling == group.scantling
    assert best.case.layout["sole/longitudinals"].count == 1
    assert not best.case.layout.on_panel("sole", "frames")
    assert best.case.layout["bottom/plating"] != case.layout["bottom/plating"]


@pytest.mark.parametrize("make", [design_space, mending_space])
@pytest.mark.parametrize("boat", BOATS)
def test_a_demand_on_any_fitting_enlarges_it(boat, make):
    """Each finding here falls in step with its group's mass, from 1.1."""
    case = boat()
    space = space_of(case, make)
    names = [g.id for g in case.layout.groups if g.id in space.unchecked]

    def predict(name, table):
        factors = np.ones((len(table["unit_mass"]), len(names)))
        if name in names:
            factors[:, names.index(name)] = (
                case.layout[name].scantling.unit_mass / table["unit_mass"]
            )
        if case.layout.brackets_of(case.layout["side/frames"]) and "brackets" in name:
            assert set(table["arm"]) == {100}
            assert set(table["flange"]) == {20}
            area = 100**2 / 2 + 2**0.5 * 100 * 20
            assert table["unit_mass"] == pytest.approx(area * table["thickness"] * ALLOY.density)
        return factors

    demands = Demands(np.full(len(names), 1.1), predict)
    layout, _ = resize(space, space.rules, space.layout, demands, 0.5)
    assert space.contains(layout)
    written = case.with_layout(layout).layout
    for name in names:
        before = group_mass(case.layout, case.layout[name])
        assert group_mass(written, written[name]) >= 1.1 * before
    (brackets,) = written.of_kind("brackets")
    assert brackets.bracket.arm == case.layout[brackets.id].bracket.arm
    assert written["hatch/coaming"].profile.height >= case.layout["hatch/coaming"].profile.height


def test_with_no_demand_on_them_fittings_shrink_but_a_coaming_keeps_its_height():
    space = space_of(fitted_metal())
    nothing = Demands(np.zeros(0), lambda _, table: np.ones((len(table["unit_mass"]), 0)))
    layout, _ = resize(space, space.rules, space.layout, nothing, 0.5)
    assert layout["web/floors"].scantling == plate(min(PLATES))
    assert layout["side/frames/brackets"].bracket.plate == plate(min(PLATES))
    assert layout["row/pillars"].scantling == profile("pipe 55x4")
    assert layout["hatch/coaming"].scantling == profile("flat 70x5")  # 70x4 is too slender


@pytest.mark.parametrize("boat", [fitted_metal, lambda: fitted_laminate("CSM600*6")])
def test_single_moves_reach_the_fittings_and_can_all_be_written(boat):
    case = boat()
    space = space_of(case)
    start = space.adopt(hullproof.optimize(case).case.layout)
    moved = set()
    for move in lighter_neighbours(space, start):
        assert space.contains(move)
        assert space.objective(case.with_layout(move).layout) < space.objective(start)
        moved |= {g.kind for g in move.groups if g.scantling != start[g.id].scantling}
    assert {"floors", "brackets", "plating"} <= moved


def test_a_web_with_holes_stays_twice_as_deep_as_they_are():
    holes = "panels.side.frames.holes={diameter_mm=35, spacing_mm=100}"
    case = aluminium_boat(holes, LINKED, "optimize.longitudinals={min=1, max=1}")
    counts = [{"bottom/frames": n, "side/frames": n} for n in range(1, 6)]
    deep = (d for d in alike_designs(case, counts) if d["side/frames"].profile.web_height >= 70)
    assert hullproof.optimize(case).mass_kg["total"] == pytest.approx(least(case, deep), rel=1e-9)
    apart = aluminium_boat(holes)
    assert hullproof.optimize(apart).case.layout["side/frames"].profile.web_height >= 70
    assert hullproof.optimize(aluminium_boat()).case.layout["side/frames"].profile.height < 70
    assert not space_of(apart).allows("side/frames", profile("flat 60x5"))


def test_the_mass_of_pillars_that_follow_the_frames_is_counted():
    """Each steel post weighs 54 kg, which is more than any frame saves."""
    heavy = ("pillars.row.profile='pipe 168x12'", "pillars.row.material=steel-a")
    case = aluminium_boat(*DECK, FOLLOWING_PILLARS, *heavy, "optimize.frames.min=0")
    assert values_of(case, "deck/frames") == (1, 2, 3, 4, 5)
    assert hullproof.optimize(case).case.layout["row/pillars"].count == 1
    assert hullproof.optimize(aluminium_boat(*DECK)).case.layout["deck/frames"].count > 1


@pytest.mark.parametrize(
    ("settings", "name", "expected"),
    [
        # The file's three frames are at 450, 900 and 1350 mm.
        ((), "side/frames", (0, 1, 2, 3, 4, 5, 6, 7)),
        ((BRACKETS,), "side/frames", (1, 2, 3, 4, 5, 6, 7)),
        ((MIDDLE, SOLE, floors([900])), "side/frames", (1, 3, 5, 7)),
        ((*DECK, hatch([450, 900], [200, 600])), "side/frames", (3, 7)),
        ((*DECK, FOLLOWING_PILLARS, "pillars.row.at_mm=[1350]"), "side/frames", (3, 7)),
        (
            (MIDDLE, SOLE, "panels.sole.frames={count=1, profile='flat 50x5'}"),
            "side/frames",
            (1, 3, 5, 7),
        ),
        # Two and five frames have one at 600 mm: in line with a floor there, but 4 mm from this.
        ((MIDDLE, SOLE, floors([600])), "side/frames", (0, 1, 2, 3, 4, 5, 6, 7)),
        ((MIDDLE, SOLE, floors([604])), "side/frames", (0, 1, 3, 4, 6, 7)),
        # The deck is 800 mm wide, so one and three longitudinals have one at 400 mm.
        ((*DECK, hatch([200, 700], [100, 405])), "deck/longitudinals", (0, 2)),
        ((*DECK, hatch([200, 700], [100, 400])), "deck/longitudinals", (0, 1, 2, 3)),
    ],
)
def test_counts_keep_in_line_with_fittings_or_clear_of_them(settings, name, expected):
    ranges = ("optimize.frames={max=7}", "optimize.longitudinals={max=3}")
    case = aluminium_boat(*ranges, *settings)
    assert values_of(case, name) == expected
    space = space_of(case)
    for index, count in enumerate(space.counts):
        for value in count.values:
            numbers = list(space.counts_of(space.layout))
            numbers[index] = value
            rules_for(case.with_layout(space.arranged(space.layout, tuple(numbers))))


def test_no_longitudinal_lands_on_an_inner_panel():
    wall = "panels.wall={role='girder', points=['half', 'top'], plating=4}"
    case = aluminium_boat(
        "points.half=[400, 300]",
        "points.top=[400, 600]",
        "panels.bottom.points=['keel', 'half', 'chine']",
        "panels.bottom.longitudinals.count=2",
        "optimize.longitudinals={max=4}",
        wall,
    )
    assert values_of(case, "bottom/longitudinals") == (0, 2, 4)


def test_a_hat_is_no_wider_than_clears_a_floor_beside_it():
    """Two frames have one at 500 mm: 35 mm from the floor, of which 10 mm must stay free."""
    sole = "panels.sole={role='inner-bottom', points=['chine', 'middle'], plating='CSM600*6'}"
    floor = ("points.middle=[0, 337.4]", sole, floors([535], "plating='CSM600*6'"))
    two_frames = (*SHORT, "optimize.frames={min=2, max=2}")
    space = space_of(launch(*two_frames, *floor))
    best = space.adopt(hullproof.optimize(space.case).case.layout)
    frames = best["side/frames"].profile

    def with_width(width):
        hats = replace(frames, width=width, layup=frames.layup + frames.layup)
        return rule_utilisation(space.rules, best.with_scantlings({"side/frames": hats}))

    assert with_width(50) <= 1 < with_width(51)
    wide = launch(*two_frames, *floor, "optimize.hat_width_mm.min=60")
    assert values_of(wide, "side/frames") is None  # so the frames stay as the file has them


def test_a_panel_with_no_clause_cannot_be_linked():
    with pytest.raises(hullproof.CaseError, match="no clause for 'sole'"):
        hullproof.optimize(aluminium_boat(MIDDLE, SOLE, "optimize.linked=[['bottom', 'sole']]"))
