"""Welds, pieces, plies and a stock list's prices. Every figure is worked by hand."""

from dataclasses import replace
from math import hypot

import numpy as np
import pytest
from ships import barge, ship

import hullproof
from hullproof.cases.errors import CaseError
from hullproof.cases.hull.cost import Prices
from hullproof.cases.hull.members import Connections
from hullproof.cases.materials.scantlings import tabulate
from hullproof.optim.search.blocks.selection import COST
from hullproof.optim.search.blocks.totals import Totaller

NO_PARTS = Connections()
RATES = {"currency": "EUR", "material_per_kg": 1, "profile_per_kg": 2, "labour_per_hour": 10}
GIRTHS_M = {"bottom": hypot(3.71, 1.24), "side": 2.33, "deck": 3.71}  # of the tour boat
STEEL = 7850e-6  # kg for each metre of a mm²


def tour_boat_by_hand(counts, tees, mass):
    """Return the metres of weld and the cost, from the frames and longitudinals of each panel."""
    area = 6 * (2 * sum(GIRTHS_M.values()) + 0.145)
    seams = area * (1 / 4 + 1 / 1.5)
    lengths = {"crown": 6}
    crossings = counts["deck"][0]
    for panel, (frames, longitudinals) in counts.items():
        lengths[f"{panel}/frames"] = 2 * frames * GIRTHS_M[panel]
        lengths[f"{panel}/longitudinals"] = 2 * longitudinals * 6
        crossings += 2 * frames * longitudinals
    fillets = sum(lengths.values()) + sum(lengths[name] for name in tees)
    pillars = counts["deck"][0]
    hours = 0.112 * mass + 8.464 * seams + 2.116 * fillets + 0.5 * crossings + pillars
    return seams + fillets, (2500 + 290.4) * mass + 10_000 * hours


def test_the_tour_boats_welds_and_cost_are_those_of_a_count_by_hand():
    result = hullproof.check(ship("tour-boat"))
    counts = {"bottom": (5, 7), "side": (5, 4), "deck": (5, 6)}
    tees = [f"{panel}/frames" for panel in counts]
    expected = tour_boat_by_hand(counts, tees, result.mass_kg["total"])
    assert (result.cost["weld_m"], result.cost["total"]) == pytest.approx(expected)


def test_the_saving_of_the_cheapest_tour_boat_survives_a_count_by_hand():
    case = ship("tour-boat", optimize={"objective": "cost", "frames": {"min": 3, "max": 4}})
    best = hullproof.optimize(case)
    layout = best.case.layout
    counts = {
        panel: tuple(len(layout.positions(panel, kind)) for kind in ("frames", "longitudinals"))
        for panel in GIRTHS_M
    }
    stiffeners = [group for group in layout.groups if group.is_stiffener and group.present]
    tees = [g.part or g.id for g in stiffeners if str(g.scantling).startswith("tee")]
    assert not [name for name in tees if "frames" not in name]
    bare = best.case.with_layout(layout.with_connections({g.id: NO_PARTS for g in stiffeners}))
    found = hullproof.check(bare)
    expected = tour_boat_by_hand(counts, tees, found.mass_kg["total"])
    assert (found.cost["weld_m"], found.cost["total"]) == pytest.approx(expected)
    assert found.cost["total"] <= best.cost["total"] < hullproof.check(case).cost["total"]


def deck_longitudinals(profile, **rates):
    """Return the price of a metre of them. The barge's deck has 7 on each side, 6 m long."""
    deck = {"longitudinals": {"count": 7, "profile": profile}}
    case = barge(panels={"deck": deck}, cost=RATES | {"hours": {"fillet_per_m": 0.5}} | rates)
    return hullproof.check(case).to_dict()["members"]["deck/longitudinals"]["cost"] / 84


@pytest.mark.parametrize(
    ("profile", "rates", "price"),
    [
        ("flat 100x10", {}, 2 * 1000 * STEEL + 5),
        ("tee 100x6+50x8", {}, 1000 * STEEL + 2 * 5),
        ("tee 100x6+50x8", {"stock_per_kg": {"plate 8": 3}}, (600 + 3 * 400) * STEEL + 2 * 5),
        ("tee 100x6+50x8", {"stock_per_m": {"T 100×6+50×8": 12}}, 12 + 5),
        ("flat 100x10", {"stock_per_kg": {"FB 100x10": 4}}, 4 * 1000 * STEEL + 5),
    ],
)
def test_a_built_section_is_plate_and_a_weld_unless_it_is_bought(profile, rates, price):
    assert deck_longitudinals(profile, **rates) == pytest.approx(price)


@pytest.mark.parametrize(
    ("rates", "message"),
    [
        ({"stock_per_kg": {"blub 80x5": 1}}, "cost.stock_per_kg: unknown shape"),
        ({"stock_per_m": {"plate 6": 1}}, "sold by mass"),
        ({"stock_per_m": {"HP 80x5": 1}, "stock_per_kg": {"bulb 80x5": 1}}, "two prices"),
    ],
)
def test_a_price_of_stock_that_cannot_be_used_is_refused(rates, message):
    with pytest.raises(CaseError, match=message):
        deck_longitudinals("flat 100x10", **rates)


def test_each_ply_of_a_hat_is_laid_on_its_own():
    def hours(rate):
        hat = "{shape='hat', height_mm=80, width_mm=60, plies='QX800*3', crown='UD600*2'}"
        settings = [f"cost.hours.ply_per_m={rate}", f"girders.keel.profile={hat}"]
        case = hullproof.load_case("launch-sandwich", settings)
        return Prices(case.file.cost).of(case.layout, case.layout["keel/girder"]) / 30, case

    with_rate, case = hours(0.1)
    assert with_rate - hours(0)[0] == pytest.approx(0.1 * 5 * case.layout.length / 1e3)


def test_the_search_by_blocks_prices_each_group_as_the_result_does():
    prices = {"stock_per_kg": {"plate 8": 3, "plate 10": 0.5}}
    case = ship("tuna-seiner", cost=prices)
    layout = case.layout
    rates = Prices(case.file.cost)
    totaller = Totaller(layout, rates, corrosion=0.0)
    for group in (group for group in layout.groups if group.present):
        bare = replace(group, connections=NO_PARTS)
        totals = totaller.of_group(layout, bare, tabulate(bare.scantling), np.array([8.0]))
        assert totals[0, COST] == pytest.approx(rates.of(layout, bare))


STOCK = """Profile;Plate (mm);Price (EUR/m);Price per tonne;Supplier
HP 80x5;;6,40 €;;North
flat 85x6;;;1200;North
;6;;950;South
Total;6;6,40;2150;
"""


@pytest.mark.parametrize("imported", [False, True])
def test_a_stock_list_brings_its_prices_and_warns_of_other_columns(tmp_path, imported):
    path = tmp_path / "stock.csv"
    path.write_text(STOCK, encoding="utf-8")
    if imported:
        result = hullproof.import_files([path], out=tmp_path / "case.toml", into="tour-boat")
        cost = result.tables["cost"]
    else:
        result = hullproof.check(hullproof.load_case("tour-boat", [f"optimize.catalogue='{path}'"]))
        cost = result.case.file.cost.model_dump()
    assert cost["stock_per_m"] == {"bulb 80x5": 6.4}
    assert cost["stock_per_kg"] == {"flat 85x6": 1.2, "plate 6": 0.95}
    assert any("not read: 'Supplier'" in warning for warning in result.warnings)


def test_a_cases_own_price_overrules_that_in_its_stock_list(tmp_path):
    path = tmp_path / "stock.csv"
    path.write_text(STOCK, encoding="utf-8")
    settings = [f"optimize.catalogue='{path}'", "cost.stock_per_kg={'HP 80x5'=2}"]
    cost = hullproof.load_case("tour-boat", settings).file.cost
    assert (cost.stock_per_kg["HP 80x5"], cost.stock_per_m) == (2, {})
