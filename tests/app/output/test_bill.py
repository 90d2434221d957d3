"""The bill of materials and the laminate schedule, against sums by hand."""

import re
from collections import Counter
from pathlib import Path

import pytest
from boats import hat, launch
from ships import FITTED, barge

import hullproof
from hullproof.app.output.bill.laminate import laying_schedule
from hullproof.app.output.bill.materials import bill_of_materials, welded_sections
from hullproof.cases.hull.quantities import total_mass

ROOT = Path(__file__).parents[3]
FILES = [*ROOT.glob("cases/builtin/*.toml"), *ROOT.glob("examples/**/*.toml")]
COMPLETE = [path for path in FILES if path.stem != "particulars"]
STRUCTURES = sorted(path for path in COMPLETE if "[panels" in path.read_text(encoding="utf-8"))


def quantities(case):
    lines = (line.purchase for line in bill_of_materials(case))
    return {
        (line.material if line.item == "fabric" else line.item): line.quantity for line in lines
    }


@pytest.mark.parametrize("path", STRUCTURES, ids=lambda path: path.stem)
def test_the_bill_of_every_built_in_and_example_adds_up_to_its_mass(path):
    """Plate and fabric are weighed afresh from their areas, and from the sizes in their names."""
    case = hullproof.load_case(path)
    layout = case.layout
    total = 0.0
    for (item, material, _, quantity, mass), uses in bill_of_materials(case):
        assert quantity > 0 and uses
        if plate := re.fullmatch(r"plate ([\d.]+) mm", item):
            metals = (
                layout.metal_of(g)
                for g in layout.groups
                if g.present and g.scantling.make == "metal"
            )
            density = next(metal.density for metal in metals if metal.name == material)
            mass = quantity * float(plate[1]) * density * 1e6
        elif fabric := re.fullmatch(r"(?:CSM|WR|BX|DB|QX|UD)(\d+)(?:-INF)?", material):
            mass = quantity * int(fabric[1]) / 1000
        total += quantity if item == "resin" else mass
    assert total == pytest.approx(hullproof.check(case).mass_kg["total"], rel=1e-9)


def test_fittings_holes_and_connections_are_in_the_bill():
    joined = {"frames": {"connections": {"knees_mm": 9, "collars": True}}}
    for case in (barge(**FITTED), barge(panels={"bottom": joined})):
        lines = bill_of_materials(case)
        assert sum(line.purchase.mass_kg for line in lines) == pytest.approx(
            total_mass(case.layout)
        )
    assert next(line.uses for line in lines if line.purchase.item == "plate 9 mm") == [
        "connections"
    ]


def test_welded_tees_are_plate_and_rolled_sections_are_lengths():
    """The barge is 22 m round and 6 m long. It has three rings of tee 400x10+200x14."""
    assert quantities(barge()) == pytest.approx(
        {
            "plate 10 mm": 22 * 6 + 66 * 0.4,
            "plate 14 mm": 66 * 0.2,
            "angle 100x75x8": 14 * 6,
            "flat 120x12": 24 * 6,
        }
    )
    assert welded_sections(barge()) == [("tee 400x10+200x14", "steel-a", 66, (400, 10), (200, 14))]


def test_a_tee_that_has_a_price_is_bought_whole():
    rates = {"currency": "EUR", "material_per_kg": 1, "labour_per_hour": 1}
    case = barge(cost=rates | {"stock_per_m": {"tee 400x10+200x14": 90}})
    assert quantities(case)["tee 400x10+200x14"] == pytest.approx(66)
    assert not welded_sections(case)


def test_a_strake_is_bought_at_its_whole_thickness():
    strake = {"at": "edge", "width_mm": 500, "thickness_mm": 2}
    found = quantities(barge(panels={"side": {"strips": strake}}))
    assert found["plate 12 mm"] == pytest.approx(2 * 6 * 0.5)
    assert found["plate 10 mm"] == pytest.approx(quantities(barge())["plate 10 mm"] - 6)


def sandwich():
    place = "panel='bottom', x_mm=[1000, 1500], girth_mm=[200, 600]"
    return hullproof.load_case(
        "launch",
        [
            "panels.bottom.plating='CSM300 BX600*2 PVC80:20 BX600*2'",
            "panels.side.plating='CSM300 BX600 PVC60:15 BX600'",
            "panels.bottom.strips={at='keel', width_mm=200, plies='DB600'}",
            f"inserts.pad={{{place}, plies='QX800'}}",
            f"inserts.bolts={{{place}, solid=true}}",
        ],
    )


def test_a_sandwich_is_laid_from_the_mould_with_the_shells_common_plies_first():
    """Over both sides the bottom is 12 m², the side 8 m², and the pad 0.4 m²."""
    steps = laying_schedule(sandwich().layout)
    found = [(step.stage, str(step.layup), round(step.area / 1e6, 2)) for step in steps]
    solid = found.pop(4)
    assert (solid[0], solid[2]) == ("solid in place of the core", 0.4)
    assert found[:9] == [
        ("whole shell", "CSM300 BX600", 20),
        ("outer skin", "BX600", 12),
        ("patch on the outer skin", "QX800", 0.4),
        ("core", "PVC80:20", 11.6),
        ("core", "PVC60:15", 8),
        ("inner skin", "BX600*2", 12),
        ("inner skin", "BX600", 8),
        ("strip", "DB600", 1.6),
        ("patch", "QX800", 0.4),
    ]
    heights = [int(re.search(r"(\d+) x \d+$", step.where)[1]) for step in steps[10:]]
    assert heights == [50, 50, 80, 120, 150]


@pytest.mark.parametrize("make_case", [sandwich, lambda: hullproof.load_case("launch-sandwich")])
def test_the_schedule_lays_all_the_fabric_and_core_that_the_bill_buys(make_case):
    case = make_case()
    laid = Counter()
    for step in laying_schedule(case.layout):
        for ply in step.layup.plies:
            laid[ply.name] += step.area / 1e6
    lines = (line.purchase for line in bill_of_materials(case))
    bought = {line.material: line.quantity for line in lines if line.unit == "m2"}
    assert laid == pytest.approx(bought)


def test_a_knee_is_laid_in_whole_plies_to_at_least_its_thickness():
    """A ply of CSM450 is 1.05 mm thick, by Annex C of ISO 12215-5."""
    case = launch(
        "panels.bottom.frames.connections={knees_mm=8}",
        "panels.bottom.frames.count=3",
        f"panels.side.frames={{count=3, profile={hat(50, 50, 'CSM450*3')}}}",
    )
    knee = laying_schedule(case.layout)[-1]
    assert (knee.stage, str(knee.layup)) == ("knee patch", "CSM450*8")
    bill = bill_of_materials(case)
    assert sum(line.purchase.mass_kg for line in bill) == pytest.approx(total_mass(case.layout))


def test_a_metal_hull_has_no_schedule():
    assert not laying_schedule(barge(**FITTED).layout)
