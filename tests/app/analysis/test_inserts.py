"""Insert plates, patches of plies and solid zones that a case describes."""

import tomllib
from pathlib import Path

import pytest
from boats import ROUGH, launch, one_panel, only, under
from ships import barge
from solving import solved, static, worst

import hullproof
from hullproof.app.output.section.shapes import outlines_of
from hullproof.app.output.yard.tables import sheets
from hullproof.app.results.designs import judged
from hullproof.cases.case import case_from
from hullproof.cases.errors import CaseError
from hullproof.cases.hull.cost import Prices

YACHT = Path(__file__).parents[3] / "examples" / "yacht" / "yacht.toml"
FLAT = [(0, 0), (600, 0)]
SANDWICH = "CSM450*2 PVC80:20 CSM450*2"
FIELD = {"panel": "deck", "x_mm": [1500, 3000], "girth_mm": [1000, 1500]}
FOOT = "forces={panel='shell', x_mm=500, girth_mm=300, footprint_mm=60, force_kn=%g}"


def local(name="pad", x=(400, 600), girth=(200, 400), made="solid=true"):
    return f"inserts.{name}={{panel='shell', x_mm={list(x)}, girth_mm={list(girth)}, {made}}}"


def mass_of(case, part="total"):
    return hullproof.check(case).mass_kg[part]


def test_an_insert_plate_weighs_what_it_adds_on_both_sides():
    """Two plates of 1.5 by 0.5 m, 6 mm thicker, at 7850 kg/m³. Where two overlap, one lies."""
    one = barge(inserts={"winch": FIELD | {"thickness_mm": 16}})
    assert mass_of(one, "inserts") == pytest.approx(2 * 0.75 * 0.006 * 7850)
    assert mass_of(one) - mass_of(barge()) == pytest.approx(70.65)
    beside = FIELD | {"girth_mm": [1250, 2000], "thickness_mm": 12}
    two = barge(inserts={"winch": FIELD | {"thickness_mm": 16}, "bitt": beside})
    assert mass_of(two, "inserts") == pytest.approx(70.65 + 2 * 0.75 * 0.002 * 7850)


def test_an_insert_costs_its_steel_and_the_seam_round_it():
    """70.65 kg at 2 a kg, and twice 4 m of seam at half an hour a metre and 40 an hour."""
    hours = {"seam_per_m": 0.5, "per_kg": 0}
    cost = {"currency": "EUR", "material_per_kg": 2, "labour_per_hour": 40, "hours": hours}
    case = barge(inserts={"winch": FIELD | {"thickness_mm": 16}}, cost=cost)
    price = Prices(case.file.cost).of(case.layout, case.layout["winch/insert"])
    assert price == pytest.approx(141.3 + 160)


def test_a_patch_on_a_sandwich_lies_on_each_skin():
    """Mat of 450 g/m² with 30 % of glass weighs 1.5 kg/m². Here are two plies, on two skins."""
    case = one_panel(SANDWICH, 1000, FLAT, local(made="plies='CSM450*2'"))
    assert mass_of(case, "inserts") == pytest.approx(2 * 0.04 * 4 * 1.5)


def test_a_solid_zone_is_laminate_to_the_depth_of_the_core():
    """Mat is 1.05 mm thick by ISO 12215-5, C.1, so 19 plies fill 20 mm."""
    case = one_panel(SANDWICH, 1000, FLAT, local(), *under(5))
    solid = case.layout.plating_in(case.layout["pad/solid"])
    assert solid.layer_names == ("CSM450",) * (2 + 19 + 2)
    assert solid in solved(case).mesh.platings


@pytest.mark.parametrize(
    "case",
    [
        lambda: barge(inserts={"winch": FIELD | {"thickness_mm": 16, "fixed": True}}),
        lambda: one_panel(SANDWICH, 1000, FLAT, local(), local("lap", made="plies='CSM450*2'")),
    ],
    ids=["metal", "sandwich"],
)
def test_they_are_written_back_drawn_and_listed(case):
    case = case()
    written = case.with_layout(case.layout).to_toml()
    assert case_from(tomllib.loads(written), "again").layout == case.layout
    ids = {group.id for group in case.layout.groups if group.is_local}
    assert ids <= {outline.group for outline in outlines_of(case.layout)}
    result = hullproof.check(case)
    design = judged("Design", result.to_dict(), None)
    tables = sheets(design, case)
    assert {row[0] for row in tables["Inserts"][1:]} == ids
    assert tables["Materials"][-1][4] == pytest.approx(result.mass_kg["total"], abs=0.01)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"thickness_mm": 8}, "inserts.a.thickness_mm: give the insert's whole thickness"),
        ({"plies": "CSM450"}, "inserts.a.plies: this is for a laminate"),
        ({"solid": True}, "inserts.a.solid: panel 'deck' has no core"),
        ({}, "give one of thickness_mm, plies and solid"),
        ({"thickness_mm": 16, "panel": "dek"}, "inserts.a.panel"),
        ({"thickness_mm": 16, "x_mm": [5000, 6500]}, "inserts.a.x_mm: the module is only 6000"),
        ({"thickness_mm": 16, "girth_mm": [3000, 4100]}, "inserts.a.girth_mm: panel 'deck'"),
        ({"thickness_mm": 16, "girth_mm": [100, 120]}, "inserts.a: it must be at least 50 mm"),
    ],
)
def test_bad_input_is_refused_by_name(changes, message):
    with pytest.raises(CaseError, match=message):
        barge(inserts={"a": FIELD | changes})


def test_the_plating_is_read_at_the_edge_of_an_insert():
    """A pinned strip under 2 kPa has M = p x (L - x) / 2, and σ = 6 M / t², at x = 300 mm."""
    insert = local(x=(300, 700), girth=(0, 50), made="thickness_mm=10")
    settings = (insert, "module.ends=pinned", "verify.element_size_mm=25", *under(2))
    checks = static(one_panel(5, 1000, [(0, 0), (50, 0)], *settings)).checks()
    check = worst(checks, "shell/plate", "von-mises")
    # The step holds the thin plate from curling, which lowers von Mises by up to 11 %.
    assert 0.89 * 50.4 < check.required < 1.03 * 50.4
    assert abs(check.at_mm[0] - 500) == pytest.approx(200, abs=60)


def test_a_patch_over_a_whole_panel_is_as_those_plies_in_its_plating():
    load = (*only(FOOT % 1), "module.ends=clamped")
    patch = local(x=(0, 1000), girth=(0, 600), made="plies='CSM450*4'")
    cases = (
        one_panel("CSM450*6", 1000, FLAT, patch, *load),
        one_panel("CSM450*10", 1000, FLAT, *load),
    )
    patched, whole = (worst(static(case).checks(), "shell", "ply-stress") for case in cases)
    assert patched.required == pytest.approx(whole.required, rel=0.01)


def test_by_formula_an_insert_under_a_foot_does_as_much_as_a_whole_deck_of_it():
    """Thin neighbours hold the field less firmly, so it may bend somewhat more."""
    foot = {"panel": "deck", "x_mm": 2250, "girth_mm": 1250, "force_kn": 40, "footprint_mm": 150}
    load = {"loads": [{"name": "foot", "forces": [foot]}], "verify": {"replace_rule_loads": True}}
    cases = (
        barge(**load),
        barge(inserts={"winch": FIELD | {"thickness_mm": 18}}, **load),
        barge(panels={"deck": {"plating": 18}}, **load),
    )
    results = [hullproof.verify(case) for case in cases]
    bare, insert, whole = (worst(r, "deck/plate", "von-mises", "bending").required for r in results)
    assert 0.97 * whole < insert < 1.25 * whole < bare / 2
    assert results[1]._fields.body.thickness.max() > results[0]._fields.body.thickness.max()


def kinds_that_fail(case):
    return {check.kind for check in hullproof.check(case).checks if not check.passed}


def test_a_foot_crushes_a_core_unless_it_stands_wholly_on_a_solid_zone():
    """7.2 kN on 60 by 60 mm is 2 MPa."""
    load = only(FOOT % 7.2)
    bare = one_panel(SANDWICH, 1000, FLAT, *load, "verify.element_size_mm=100")
    assert worst(hullproof.verify(bare), "shell", "core-crushing").required == pytest.approx(2)
    assert "core-crushing" in kinds_that_fail(bare)
    short = local(x=(400, 510))
    assert "core-crushing" in kinds_that_fail(one_panel(SANDWICH, 1000, FLAT, short, *load))
    assert "core-crushing" not in kinds_that_fail(one_panel(SANDWICH, 1000, FLAT, local(), *load))
    roaming = only(FOOT % 7.2, "anywhere=true")
    corner = local(x=(0, 200), girth=(0, 200))
    assert "core-crushing" in kinds_that_fail(one_panel(SANDWICH, 1000, FLAT, corner, *roaming))


def test_a_foot_that_pulls_needs_a_solid_zone_for_its_bolts():
    load = only(FOOT % -0.1)
    assert "single-skin" in kinds_that_fail(one_panel(SANDWICH, 1000, FLAT, *load))
    assert "single-skin" not in kinds_that_fail(one_panel(SANDWICH, 1000, FLAT, local(), *load))


@pytest.mark.parametrize(
    ("extent", "is_enough"),
    [
        ("girth_mm=[0, 272]", True),
        ("girth_mm=[0, 260]", False),
        ("girth_mm=[0, 400], x_mm=[0, 2300]", False),
    ],
)
def test_a_solid_zone_over_all_of_the_keels_zone_lets_the_bottom_keep_its_core(extent, is_enough):
    """The zone is 80 mm for each metre of the 3.4 m beam."""
    zone = f"inserts.keel={{panel='bottom', solid=true, {extent}}}"
    case = hullproof.load_case(YACHT, [zone])
    assert ("single-skin" not in kinds_that_fail(case)) == is_enough


def test_the_mesh_of_a_loft_has_the_mass_of_its_patch():
    """The analysis refuses a mesh whose mass is 0.5 % off, and the patch is far more than that."""
    patch = "inserts.a={panel='side', x_mm=[100, 700], girth_mm=[200, 800], plies='CSM450*12'}"
    case = launch(*ROUGH, "points_forward.sheer=[1400, 1500]", patch)
    assert mass_of(case, "inserts") > 0.02 * mass_of(case)
    assert hullproof.verify(case).meshes[0].mass_error < 1e-3
