"""Multihulls, ballast keels, single skins, and fibre along the boat."""

from dataclasses import replace
from itertools import pairwise

import pytest
from boats import CARBON, find, hat, launch
from cruisers import SLOOP, cruiser, drawn, warned

import hullproof
from hullproof.optim.rules import rules_for
from hullproof.optim.rules.iso12215 import Iso12215
from hullproof.optim.space.space import design_space, mending_space

# Each runs from the centreline round to the deck's, in mm. The draught is 510.
MULTIHULLS = {
    "catamaran": [(0, 1000), (600, 1000), (700, 200), (1150, 0), (1650, 200), (1700, 1600)],
    "low catamaran": [(0, 800), (700, 800), (750, 0), (1650, 0), (1700, 3200)],
    "nacelle": [(0, 700), (200, 1000), (700, 1000), (1150, 0), (1700, 1600)],
    "trimaran": [(0, 0), (500, 300), (600, 1100), (1300, 1100), (1500, 450), (1700, 1300)],
    "flying floats": [(0, 0), (500, 300), (600, 1100), (1300, 1100), (1500, 650), (1700, 1300)],
}
MONOHULLS = {
    "tunnel": [(0, 400), (300, 400), (400, 0), (1500, 300), (1700, 1500)],
    "dry tunnel": [(0, 540), (200, 540), (300, 100), (600, 0), (1500, 300), (1700, 1900)],
    "reverse chine": [(0, 0), (1400, 620), (1550, 570), (1700, 1500)],
    "cathedral": [(0, 0), (900, 600), (1350, 330), (1600, 450), (1700, 1500)],
    "thick bilge keels": [
        *[(0, 500), (800, 600), (830, 0), (880, 0), (920, 620)],
        *[(1500, 800), (1700, 1800)],
    ],
}
FLOORS = f"frames={{count=3, profile={hat(160, 80, 'QX800*9', '', 'UD600*6')}}}"
FRAMES = f"frames={{count=3, profile={hat(100, 60, 'QX800*6', '', 'UD600*3')}}}"
CORED = "QX800*2 PVC80:30 QX800*2"
STOCK = (
    "optimize={fabrics=['CSM300', 'QX800', 'UD600'], cores=['PVC80'], frames={min=0, max=4}, "
    "longitudinals={max=0}, hat_height_mm={min=60, max=240, step=20}, "
    "hat_width_mm={min=60, max=120, step=20}}"
)


def outline(line, role, scale=1):
    """Return the settings for a decked metal section, all of whose hull has one role."""
    places = [(scale * y, scale * z) for y, z in [*line, (0, line[-1][1])]]
    points = {f"p{number}": place for number, place in enumerate(places)}
    panels = {f"{a}-{b}": (role, f"{a} {b}", 6) for a, b in pairwise(points)}
    last = list(panels)[-1]
    panels[last] = ("deck", *panels[last][1:])
    return [*drawn(points, panels), "girders={}"]


def small_craft(line, role="bottom", *settings):
    return launch(*outline(line, role), "module.material=steel-a", "optimize={}", *settings)


def ship(line, code):
    settings = [*outline(line, "keel", 2), "pillars={}", "vessel.draught_m=1.02"]
    return hullproof.load_case("tour-boat", [*settings, f"rules={{code='{code}'}}"])


@pytest.mark.parametrize("role", ["bottom", "side"])
@pytest.mark.parametrize("name", MULTIHULLS)
def test_iso_refuses_a_multihull_whatever_its_roles(name, role):
    form = "trimaran" if name in ("trimaran", "flying floats") else "catamaran"
    with pytest.raises(hullproof.CaseError, match=f"a {form}.*only monohulls"):
        small_craft(MULTIHULLS[name], role)


@pytest.mark.parametrize("code", ["abs-1983", "gl-fishing", "bv-nr467"])
def test_the_steel_rules_refuse_multihulls_and_take_monohulls(code):
    for line in MULTIHULLS.values():
        with pytest.raises(hullproof.CaseError, match="only monohulls"):
            ship(line, code)
    for line in MONOHULLS.values():
        assert hullproof.check(ship(line, code)).checks


@pytest.mark.parametrize("name", MONOHULLS)
def test_iso_takes_a_monohull_with_a_hollow_bottom(name):
    assert hullproof.check(small_craft(MONOHULLS[name])).checks


def test_a_bilge_keel_of_one_plate_is_no_hull():
    fin = "panels.fin={role='bottom', points=['p1', 'tip'], plating=10}"
    line = [(0, 300), (900, 600), (1500, 800), (1700, 1500)]
    assert hullproof.check(small_craft(line, "bottom", "points.tip=[1500, 0]", fin)).checks


def test_a_rule_set_may_accept_catamarans(monkeypatch):
    accepts = replace(Iso12215.accepts, hull_forms=("monohull", "catamaran"))
    monkeypatch.setattr(Iso12215, "accepts", accepts)
    assert small_craft(MULTIHULLS["catamaran"]).layout
    with pytest.raises(hullproof.CaseError, match="only monohulls and catamarans"):
        small_craft(MULTIHULLS["trimaran"])


def yacht(bottom, *settings):
    points = {"chine": (1550, 450), "sheer": (1800, 1700), "crown": (0, 1820)}
    panels = {
        "bottom": ("bottom", "keel chine", bottom, FLOORS),
        "side": ("side", "chine sheer", CORED, FRAMES),
        "deck": ("deck", "sheer crown", CORED, FRAMES),
    }
    return cruiser(*SLOOP, STOCK, *settings, points=points, panels=panels)


def failing(result):
    return {(check.member, check.kind) for check in result.checks if not check.passed}


def test_core_under_a_ballast_keel_fails_unless_the_case_denies_the_keel():
    core = ("bottom/zone/keel", "single-skin")
    silent = hullproof.check(yacht(CORED))
    assert core in failing(silent) and warned(silent, "ballast_keel = false")
    assert core in failing(hullproof.verify(yacht(CORED, "verify.element_size_mm=200")))
    denied = hullproof.check(yacht(CORED, "module.ballast_keel=false"))
    assert failing(denied) == failing(silent) - {core}
    assert core in failing(hullproof.check(cruiser("module.ballast_keel=true")))
    assert hullproof.check(cruiser()).passed


@pytest.mark.parametrize(("y", "passes"), [(200, False), (300, True)])
def test_a_solid_panel_must_cover_the_keels_zone(y, passes):
    """The zone is 80 × 3.6 = 288 mm wide."""
    settings = (
        f"points.garboard=[{y}, {y * 450 / 1550}]",
        "panels.bottom.points=['garboard', 'chine']",
        f"panels.band={{role='bottom', points=['keel', 'garboard'], plating='QX800*20', {FLOORS}}}",
    )
    kinds = {kind for _, kind in failing(hullproof.check(yacht(CORED, *settings)))}
    assert ("single-skin" not in kinds) == passes


def test_the_search_leaves_the_keels_seat_no_weaker():
    case = yacht("CSM300 QX800*20")
    best = hullproof.optimize(case)
    assert best.passed and best.mass_kg["total"] < hullproof.check(case).mass_kg["total"]
    for name in ("bottom/plating", "bottom/frames"):
        assert best.case.layout[name] == case.layout[name]
    keelson = best.case.layout["keel/girder"].profile
    assert keelson.height >= 150 and keelson.width >= 100 and len(keelson.layup.plies) >= 8
    assert best.case.layout.plating("side").core
    assert not design_space(case, rules_for(case)).allows(
        "bottom/plating", case.layout.plating("side")
    )
    free = hullproof.optimize(yacht("CSM300 QX800*20", "module.ballast_keel=false"))
    assert free.case.layout.plating("bottom").core


def test_a_cored_seat_gains_a_solid_zone_and_stays_no_weaker():
    """The zone is 80 × 3.6 = 288 mm wide."""
    case = yacht(CORED)
    best = hullproof.optimize(case)
    layout = best.case.layout
    assert best.passed and layout.plating("bottom") == case.layout.plating("bottom")
    (zone,) = layout.of_kind("solid")
    assert zone.rectangle == ((0, layout.length), (0, 290))


def test_with_no_inserts_a_cored_seat_becomes_a_single_skin_that_is_as_strong():
    """Skins of 1.51 mm, 31.5 mm apart, have about the modulus of 16 mm of the same laminate."""
    case = yacht(CORED, "optimize.inserts=false")
    best = hullproof.optimize(case)
    bottom = best.case.layout.plating("bottom")
    assert best.passed and not bottom.core and bottom.thickness > 14
    choices = mending_space(case, rules_for(case)).choices["bottom/plating"]
    assert not choices.options.column("core").any()


def test_any_panel_can_be_marked_as_a_single_skin():
    case = cruiser("panels.side.single_skin=true", STOCK)
    assert failing(hullproof.check(case)) == {("side/plating", "single-skin")}
    best = hullproof.optimize(case)
    assert best.passed and not best.case.layout.plating("side").core
    assert best.case.layout.plating("deck").core
    assert "single_skin = true" in best.case.to_toml()


@pytest.mark.parametrize("key", ["module.ballast_keel", "panels.side.single_skin"])
def test_the_steel_rules_refuse_these_keys(key):
    with pytest.raises(hullproof.CaseError, match="for small craft"):
        hullproof.load_case("tour-boat", [f"{key}=true"])


@pytest.mark.parametrize(
    ("plating", "share"),
    [
        ("DB600 PVC80:10 DB600", 0),
        ("BX600@45*4", 0),
        ("UD600@90 DB600*3", 0),
        ("T700@45 T700@-45", 0),
        ("CSM300 DB600*2", 0.05),
        ("T700 T700@90", 0.5),
        ("DB600@45*2", 0.5),
        ("UD600 DB600*3", 0.25),
        ("QX800*2", 0.25),
    ],
)
def test_check_warns_of_too_little_fibre_along_the_boat(plating, share):
    case = cruiser(CARBON, f"panels.side.plating='{plating}'")
    assert case.layout.plating("side").share_along == pytest.approx(share)
    assert warned(hullproof.check(case), "fibre along the boat") == (share < 0.1)


def test_the_search_keeps_fibre_along_the_boat():
    """Between close frames, the lightest skins would be one ply of double bias."""
    stock = ("optimize.fabrics=['BX800', 'DB600', 'UD600']", "optimize.frames={min=3, max=3}")
    best = hullproof.optimize(cruiser(STOCK, *stock, "rules.category=C"))
    assert best.passed and find(best.checks, "side/plate/1", "ply-stress")
    for panel in ("bottom", "side", "deck"):
        forms = {ply.form for ply in best.case.layout.plating(panel).plies}
        assert forms & {"biaxial", "ud"}
