"""Connections in the case file, and what they weigh and cost. Every figure is worked by hand."""

import pytest
from boats import launch
from connected import cargo_pontoon, slender_tour_boat, with_connections
from ships import barge

import hullproof
from hullproof.app.output.bill.materials import connection_purchases
from hullproof.app.output.section.notes import note_on
from hullproof.app.output.section.shapes import outlines_of
from hullproof.cases.errors import CaseError
from hullproof.cases.hull.connection_parts import spacing_columns
from hullproof.cases.hull.quantities import mass_table
from hullproof.cases.hull.web_sites import Sites

STEEL = 7.85e-6  # kg/mm³
ALL = {
    "seats_mm": 8,
    "knees_mm": 8,
    "collars": True,
    "web_stiffener_spacing_mm": 800,
    "tripping_spacing_mm": 3000,
}


def test_a_case_with_none_keeps_its_mass():
    """Version 0.1.0 gave this design 8517.0 kg."""
    masses = mass_table(slender_tour_boat().layout)
    assert masses["total"] == pytest.approx(8517.0, abs=0.05) and "connections" not in masses


@pytest.mark.parametrize(
    ("connections", "volume"),
    [
        # Two bars of 700 x 219.1 / 2, and a pad that is 20 mm wider than the pillar.
        ({"seats_mm": 10}, 10 * (700 * 219.1 + 239.1**2)),
        # On each side: two bars of 700 √2 x 76, and a triangle with the side frame's depth of 288.
        ({"knees_mm": 8}, 2 * 8 * (2 * 700 * 2**0.5 * 76 + 288**2 / 2)),
        # Twenty of 235 x 180 round the longitudinals, and one of 285 x 180 round the girder.
        ({"collars": True}, 8 * 180 * (20 * 235 + 285)),
        # On each side: a trapezium 700 high, 76 wide at the flange and 356 at the plating.
        ({"tripping_spacing_mm": 3000}, 2 * 8 * 700 * (76 + 356) / 2),
        # A flat at each of twenty longitudinals, 364 apart: 8 d³ / 3 = 1.5 x 700³ x 8³ / 364².
        ({"web_stiffener_spacing_mm": 400}, 20 * 8 * 700 * 91),
    ],
)
def test_each_kind_weighs_what_its_pieces_do(connections, volume):
    layout = cargo_pontoon(with_connections(deck=connections)).layout
    masses = mass_table(layout)
    assert masses["connections"] == pytest.approx(STEEL * volume)
    bare = mass_table(cargo_pontoon().layout)["total"]
    assert masses["total"] == pytest.approx(bare + STEEL * volume)
    bought = connection_purchases(layout, layout["deck/frames"])
    assert sum(line.mass_kg for line in bought) == pytest.approx(STEEL * volume)


def test_two_sets_that_meet_share_one_knee_which_is_the_thicker():
    def mass(**knees):
        changes = with_connections(**{name: {"knees_mm": own} for name, own in knees.items()})
        return mass_table(barge(**changes).layout)["connections"]

    assert mass(bottom=10, side=10, deck=10) == pytest.approx(mass(side=10))
    assert mass(bottom=8, side=12) == pytest.approx(1.2 * mass(side=10))


def test_they_are_priced_by_mass_by_the_piece_and_by_their_welds():
    """Two bars with 700 + 219.1 mm of weld each, and a pad with 4 x 239.1."""
    hours = {"per_piece": 0.5, "fillet_per_m": 0.25}
    cost = {"currency": "EUR", "material_per_kg": 2, "labour_per_hour": 40, "hours": hours}
    bare = hullproof.check(cargo_pontoon({"cost": cost})).cost
    seated = cargo_pontoon({"cost": cost} | with_connections(deck={"seats_mm": 10}))
    weld = (2 * 919.1 + 4 * 239.1) / 1e3
    price = 2 * STEEL * 10 * (700 * 219.1 + 239.1**2) + 40 * (3 * 0.5 + 0.25 * weld)
    found = hullproof.check(seated).cost
    assert found["total"] - bare["total"] == pytest.approx(price)
    assert found["weld_m"] - bare["weld_m"] == pytest.approx(weld)


def test_brackets_stand_on_longitudinals_and_go_on_where_the_span_does():
    """Longitudinals are 500 apart. With no pillar the beam spans 8 m, over both sides."""
    layout = barge(**with_connections(deck={"tripping_spacing_mm": 2500})).layout
    frames = layout["deck/frames"]
    assert Sites(layout, frames).spread(2500) == ((1000, 3000), 2000)
    columns = spacing_columns(layout, frames)
    assert columns["tripping_spacing"] == 2000 and columns["web_stiffener_spacing"] == float("inf")
    assert not Sites(layout, layout["side/frames"]).spread(3000).at


def test_they_are_written_back_and_drawn():
    case = cargo_pontoon(with_connections(deck=ALL))
    assert case.with_layout(case.layout).layout == case.layout
    assert "connections" not in case.with_layout(cargo_pontoon().layout).to_toml()
    drawing = outlines_of(case.layout)
    # A seat and its pad, a knee and its plate, 11 collars, a bracket, and 4 flats.
    assert sum(outline.layer == "connections" for outline in drawing) == 20
    notes = [note_on(case.layout, group) for group in case.layout.of_kind("frames")]
    assert any(note.endswith("tripping brackets within 3000") for note in notes)


def test_parts_that_a_member_cannot_have_are_refused():
    with pytest.raises(CaseError, match=r"longitudinals.connections.knees_mm: only frames"):
        barge(panels={"deck": {"longitudinals": {"connections": {"knees_mm": 8}}}})
    with pytest.raises(CaseError, match=r"girders.keel.connections.collars: nothing passes"):
        cargo_pontoon({"girders": {"keel": {"connections": {"collars": True}}}})
    with pytest.raises(CaseError, match=r"frames.connections.collars: this is for metal"):
        launch("panels.bottom.frames.connections={collars=true}")
