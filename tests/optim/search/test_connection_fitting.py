"""Both searches fit the connections that a design needs, and count them."""

import pytest
from boats import hat, launch, only
from connected import slender_tour_boat, with_connections
from small_boats import aluminium_boat
from solving import basis_for, static, worst

import hullproof
from hullproof.app.analysis.verify import analyse
from hullproof.cases.hull.members import Connections
from hullproof.optim.rules import rules_for
from hullproof.optim.search.blocks.simplest import resize_blocks
from hullproof.optim.search.tables.connections import TableConnections
from hullproof.optim.space.space import mending_space


def test_mending_a_ship_seats_its_pillars_and_gives_its_corners_knees():
    case = slender_tour_boat(with_connections(side={"collars": True}))
    rules = rules_for(case)
    demands = analyse(case, basis_for(case), "never").meshes[0].stresses
    space = mending_space(case, rules)
    layout = resize_blocks(space, rules, demands, move_limit=1.0, grow_only=True)
    for name in ("bottom/frames", "deck/frames"):
        fitted = layout[name].connections
        assert fitted.seats and fitted.knees and fitted.tripping_spacing <= 3000
    assert layout["side/frames"].connections.collars
    mended = case.with_layout(layout)
    assert hullproof.check(mended).passed
    checks = hullproof.verify(mended).checks
    assert all(check.passed for check in checks if check.kind == "bearing" or "slot" in check.what)


def refitted(case):
    """Return a small craft with the connections that one step of the search would give it."""
    space = mending_space(case, rules_for(case))
    loads = static(case, size=200).connections.loads
    return case.with_layout(TableConnections(space, case.layout, loads, True).on(case.layout))


def test_a_pillar_on_aluminium_frames_gets_a_seat_at_each_end():
    beams = "frames={count=3, profile='flat 90x4'}"
    case = aluminium_boat(
        "points.crown=[0, 1200]",
        f"panels.deck={{role='deck', points=['sheer', 'crown'], plating=4, {beams}}}",
        "pillars.row={points=['keel', 'crown'], profile='pipe 60x4'}",
        *only("pressure_kpa={bottom=150, deck=150}"),
    )
    assert not worst(static(case, size=200).checks(), "deck/frame", "bearing").passed
    seated = refitted(case)
    assert all(seated.layout[f"{panel}/frames"].connections.seats for panel in ("bottom", "deck"))
    assert worst(static(seated, size=200).checks(), "deck/frame", "bearing").passed


@pytest.mark.parametrize(("force", "needs_a_seat"), [(0.2, False), (5, True)])
def test_a_hollow_hat_gets_a_seat_only_if_its_force_would_crush_it(force, needs_a_seat):
    """Its two walls buckle at 0.67 kN."""
    case = refitted(
        launch(
            "module.length_mm=1500",
            f"panels.bottom.frames={{count=1, profile={hat(120, 60, 'CSM450', core='')}}}",
            *only(f"forces={{panel='bottom', x_mm=750, girth_mm=400, force_kn={force}}}"),
        )
    )
    assert (case.layout["bottom/frames"].connections != Connections()) == needs_a_seat
    assert worst(static(case, size=200).checks(), "bottom/frame/1", "bearing").passed
