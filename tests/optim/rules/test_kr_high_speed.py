"""KR's Rules for High Speed and Light Craft of 2025, Part 3.

The expected values were worked by hand from the rule's formulas, apart from our code, to four
figures. The rule prints none.
"""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from fast_craft import CATAMARAN, MONOHULL, fast_craft, in_laminate, tested_ply

import hullproof
from hullproof.cases.errors import CaseError
from hullproof.cases.materials.metals import BUILT_IN_METALS
from hullproof.optim.rules import basis_of, rules_for
from hullproof.optim.rules.checking import all_group_rules, sizes_of
from hullproof.optim.rules.kr_high_speed import pillars
from hullproof.optim.rules.kr_high_speed.elements import elements_of
from hullproof.optim.rules.kr_high_speed.pressures import Loaded
from hullproof.optim.rules.stating import Worksheet

EXAMPLES = Path(__file__).parents[3] / "examples"
AT_THE_BOW = "module.x_over_length=0.85"
TANK = (
    "tanks.fuel={points=['keel', 'chine', 'sheer', 'crown'], density_kg_m3=850, overflow_mm=3500}"
)
CORE = (
    "materials.C={kind='core', type='pvc-1', density_kg_m3=130, shear_strength_mpa=2, "
    "shear_modulus_mpa=50, modulus_mpa=120}"
)


def worked(value):
    return pytest.approx(value, rel=1e-3)


@pytest.fixture
def monohull(tmp_path):
    return lambda *settings, **more: fast_craft(tmp_path, MONOHULL, *settings, **more)


@pytest.fixture
def catamaran(tmp_path):
    return lambda *settings, **more: fast_craft(tmp_path, CATAMARAN, *settings, **more)


def figures(case, symbols, **given):
    """Those of the whole vessel, with other values for some."""
    sheet = rules_for(case).particulars.sheet()
    sheet.update(given)
    return [float(sheet[symbol]) for symbol in symbols.split()]


def pressure(case, group, load, symbol="P", **given):
    """That of a load on a group's first element, with other values for some of its terms."""
    craft = rules_for(case).particulars
    loaded = Loaded(craft, case.layout, elements_of(case.layout, case.layout[group])[0])
    (pressing,) = (each for each in loaded.pressings if each.name == load)
    sheet = craft.sheet(*loaded.terms, *pressing.terms)
    sheet.update(given)
    return float(np.ravel(sheet[symbol])[0])


def checks_of(case, member):
    return {check.what: check for check in hullproof.check(case).checks if check.member == member}


def test_wave_coefficient_block_and_acceleration(monohull, catamaran):
    assert figures(monohull(), "C_W C_b a_cg") == worked([1.44, 0.4268, 31.37])
    assert figures(catamaran(), "C_W C_b a_cg") == worked([1.536, 0.5389, 16.43])
    slow = monohull("vessel.speed_kn=12", "rules.wave_height_m=2.5")
    assert figures(slow, "a_cg") == worked([13.16])


def test_an_acceleration_under_the_floor_of_dnv_draws_a_warning(monohull):
    patrol = monohull("rules.craft='patrol'")
    assert rules_for(patrol).particulars.motions.dnv_floor == worked(28.99)
    assert not hullproof.check(patrol).warnings
    calm = monohull("rules.craft='patrol'", "rules.wave_height_m=0.6")
    assert "DNV" in hullproof.check(calm).warnings[0]


def test_the_allowed_speed_falls_as_the_sea_rises(monohull):
    """In 2 m: 30 kn times the root of (1.2 / 4.8 + 0.084) / (2 / 4.8 + 0.084), rounded down."""
    rows = hullproof.check(monohull()).to_dict()["allowed_speeds"]
    speeds = {row["wave_height_m"]: row["speed_kn"] for row in rows}
    assert (speeds[1.0], speeds[1.2], speeds[2.0]) == (30, 30, 24.5)
    assert list(speeds.values()) == sorted(speeds.values(), reverse=True)


def test_a_builders_acceleration_stands_for_its_sea(monohull):
    case = monohull(f"rules.acceleration_g={31.37 / 9.81}", without=["rules.wave_height_m"])
    assert rules_for(case).particulars.motions.wave_height == worked(1.2)


def test_impact_pressures(monohull, catamaran):
    assert pressure(monohull(), "bottom/longitudinals", "bottom slamming") == worked(179.6)
    bow = monohull(AT_THE_BOW, "vessel.bow_draught_m=0.6")
    field = {"S": 0.3, "l": 1.0}
    assert pressure(bow, "bottom/plating", "bottom slamming", **field) == worked(195.8)
    assert pressure(bow, "bottom/plating", "pitching slam", alpha=25, **field) == worked(28.28)
    place = {"xi": 0.85, "h": 0.8, "alpha": 60, "gamma": 20}
    assert pressure(bow, "side/plating", "bow impact", **place, **field) == worked(13.61)
    assert pressure(catamaran(), "wet/plating", "wet-deck slamming") == worked(93.96)
    assert pressure(catamaran(), "wet/plating", "wet-deck slamming", "H_L") == worked(1.483)


def test_sea_pressures(monohull):
    case = monohull()
    assert pressure(case, "bottom/plating", "sea pressure", xi=0.25, h=-1.0) == worked(18.64)
    assert pressure(case, "side/plating", "sea pressure", xi=0.85, h=0.8) == worked(9.447)
    assert pressure(case, "deck/plating", "sea pressure", P_min=0) == worked(3.263)
    assert pressure(case, "deck/plating", "sea pressure") == 5


def test_tank_and_deck_loads(monohull):
    case = monohull("rules.acceleration_factor=1.0", TANK)
    assert pressure(case, "side/plating", "tank 'fuel'", h_s=1, h_p=2) == worked(26.13)
    assert pressure(case, "deck/plating", "deck load") == worked(8.924)


def test_longitudinal_loads(monohull, catamaran):
    assert figures(monohull(), "A_Rc M_Bc M_Bh", e_r=8) == worked([48.20, 2153, 3459])
    assert figures(monohull(), "Q_b", M_sag=0) == worked([430.6])
    assert figures(monohull(), "M_wh M_ws") == worked([354.0, 436.2])
    assert figures(catamaran(), "M_wh M_ws") == worked([1442, 1061])


def test_loads_between_two_hulls(catamaran):
    assert figures(catamaran(), "M_S Q_S M_P M_T") == worked([920.3, 209.2, 3451, 1726])
    assert figures(catamaran(), "M_S0 F_y") == worked([155.3, 160.3])
    large = catamaran("vessel.length_waterline_m=50")
    assert figures(large, "M_S", L=24, z_c=2.5) == worked([460.0])
    assert figures(large, "M_S", L=24, z_c=0.6) == worked([415.5])


def test_an_aluminium_bottom(monohull):
    extruded = "panels.bottom.longitudinals.material='aluminium-6082-t6'"
    case = monohull("rules.filler='5183'", extruded)
    plate = checks_of(case, "bottom/plate/4")
    assert plate["thickness, under bottom slamming"].required == worked(8.593)
    assert plate["least thickness"].required == worked(4.877)
    stiffener = checks_of(case, "bottom/longitudinal/4")
    assert stiffener["section modulus, under bottom slamming"].required == worked(52.93)
    assert stiffener["shear area, under bottom slamming"].required == worked(5.841)


def test_a_steel_bottom_and_the_buckling_of_its_deck(monohull):
    case = monohull("module.material='steel-a'")
    plate = checks_of(case, "bottom/plate/4")
    assert plate["thickness, under bottom slamming"].required == worked(5.244)
    assert plate["least thickness"].required == worked(3.346)
    deck = checks_of(case, "deck/plate/1")  # 5 mm by 400
    assert deck["plate, under hull-girder compression"].actual == worked(115.9)


@pytest.mark.parametrize(("family", "area"), [("steel", 11.75), ("aluminium", 11.75)])
def test_the_area_of_a_pillar(family, area):
    """With the properties of steel, the formula for aluminium gives the rule's table to 1.5 %."""
    metal = replace(BUILT_IN_METALS["steel-a"], family=family)
    sheet = Worksheet(pillars.factor_terms(metal, np.array(0.8)))
    sheet.update(F_s=60, F_d=40, E=metal.modulus, sigma_y=235)
    assert sheet.value(pillars.AREA) == pytest.approx(
        area, rel=1e-3 if family == "steel" else 0.015
    )


def test_a_clamped_sandwich(monohull):
    """Its fields are 800 by 1600, with skins of 3 mm whose middles are 43 apart."""
    settings = [tested_ply(14000, 200, 1), CORE, *in_laminate("T*3 C:40 T*3")]
    hats = "{at_mm=[800, 1600], profile={shape='hat', height_mm=80, width_mm=60, plies='T*6'}}"
    settings += [
        "module.length_mm=4800",
        f"panels.bottom.longitudinals={hats}",
        "rules.sandwich_edges='clamped'",
    ]
    checks = checks_of(monohull(*settings), "bottom/plate/2")
    whats = ("stress in the skins", "shear in the core", "deflection")
    slammed = [checks[f"{what}, under bottom slamming"] for what in whats]
    under_60_kpa = [check.required * 60 / check.pressure_kpa for check in slammed]
    assert under_60_kpa == worked([24.68, 0.5191, 3.491])


def test_a_long_single_skin(monohull):
    hats = "{at_mm=[350, 700], profile={shape='hat', height_mm=80, width_mm=60, plies='T*6'}}"
    settings = [
        tested_ply(12000, 160, 1),
        *in_laminate("T*9"),
        f"panels.bottom.longitudinals={hats}",
    ]
    case = monohull(*settings, "module.length_mm=20000", "panels.bottom.frames.count=0")
    checks = checks_of(case, "bottom/plate/2")
    for what, power, thickness in (
        ("thickness", 0.5, 8.748),
        ("thickness for deflection", 0.25, 6.8),
    ):
        check = checks[f"{what}, under bottom slamming"]
        assert check.required * (60 / check.pressure_kpa) ** power == worked(thickness)
    assert checks["least fibre"].required == 4200
    assert checks_of(case, "bottom/zone/keel")["least fibre at the keel"].required == 7500


def test_a_floor_and_its_plating_bend_as_a_beam_between_the_hulls(catamaran):
    """Each carries 1 m of 19.2: a web of 900 x 6, between flanges of 760 x 6."""
    modulus = (6 * 900**3 / 12 + 2 * 760 * 6 * 450**2) / 450
    checks = checks_of(catamaran(), "webs/floor/1")
    bending = checks["stress in the cross structure, under transverse bending"]
    assert (bending.required, bending.actual) == worked((920.3e6 / 19.2 / modulus, 160 / 1.89))
    shear = checks["shear in the cross structure, under vertical shear"]
    assert (shear.required, shear.actual) == worked((209.2e3 / 19.2 / 5400, 90 / 1.89))


def test_a_module_names_what_it_assumes_and_what_it_leaves_out(catamaran):
    result = hullproof.check(catamaran())
    assumed = " ".join(result.assumptions)
    for words in ("kv is 2", "kl is 1", "kt is 1", "0.8 L", "still waterline", "K = 1.89"):
        assert words in assumed
    assert any("pitch connecting" in each and "torsional" in each for each in result.not_checked)


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        (MONOHULL, [AT_THE_BOW, TANK, "points_forward.chine=[1700, 1100]"]),
        (MONOHULL, ["module.material='steel-ah36'", "module.x_over_length=0.72"]),
        (MONOHULL, [tested_ply(14000, 200, 1), CORE, *in_laminate("T*3 C:40 T*3"), AT_THE_BOW]),
        (CATAMARAN, ["rules.wet_deck_factor=[[0.45, 1.0], [0.5, 2.0], [0.55, 1.0]]"]),
    ],
    ids=["aluminium", "steel", "sandwich", "catamaran"],
)
def test_a_search_sees_the_worst_member_of_every_clause(tmp_path, text, settings):
    case = fast_craft(tmp_path, text, *settings)
    rules = rules_for(case)
    sizes = sizes_of(rules, case.layout)
    for rule in all_group_rules(rules, case.layout):
        every = [float(np.max(each.utilisation)) for each in rule.requirements(sizes, True)]
        folded = [float(np.max(each)) for each in rule.utilisations(sizes)]
        assert not every or folded == pytest.approx(every)


def test_a_whole_catamaran_takes_all_four_loads_and_its_bulkheads_are_checked():
    case = hullproof.load_case(EXAMPLES / "catamaran-hull.toml")
    result = hullproof.check(case)
    whats = {(check.member.split("/")[0], check.what) for check in result.checks}
    for load in ("transverse bending", "the pitch connecting moment", "the torsional moment"):
        assert ("compartment-1", f"stress in the cross structure, under {load}") in whats
    assert {
        ("bulkheads", f"thickness, under {load}") for load in ("a flood", "sea pressure")
    } < whats
    assert not any("pitch connecting" in each for each in result.not_checked)

    # On one hull, the forces of the pitching case have the rule's moment, and no sum.
    forces = []
    for part in case.compartments:
        loads = {load.name: load for load in basis_of(rules_for(part), part.layout).loads}
        own = (each for each in loads["pitch connecting moment"].tractions if each.side > 0)
        forces += [(part.layout.compartment.x[0] + np.mean(t.x), t.force[2]) for t in own]
    x, upward = np.transpose(forces)
    (acceleration,) = figures(case.compartments[0], "a_cg")
    assert abs(upward.sum()) < 1e-6 * np.abs(upward).sum()
    assert x @ upward == pytest.approx(1e6 * 12 * acceleration * 12 / 8, rel=0.01)


@pytest.mark.parametrize(
    ("text", "settings", "without", "message"),
    [
        (CATAMARAN, [], ["rules.wet_deck_factor"], "rules.wet_deck_factor: this key is required"),
        (CATAMARAN, [], ["vessel.hull_spacing_m"], "vessel.hull_spacing_m: this key is required"),
        (CATAMARAN, ["panels.wet.role='bottom'"], [], "no panel has the role 'wet-deck'"),
        (CATAMARAN, ["points.chine=[5600, 400]"], [], "wider under water"),
        (CATAMARAN, ["panels.tunnel.role='longitudinal-bulkhead'"], [], "the sea meets it"),
        (MONOHULL, [], ["rules.wave_height_m"], "give wave_height_m"),
        (MONOHULL, [], ["rules.service"], "rules.service"),
        (MONOHULL, ["rules.wave_height_m=0.2"], [], "rules.wave_height_m.*at least 0.25"),
        (MONOHULL, ["vessel.loaded_mass_kg=42"], [], "is it in kg"),
        (MONOHULL, ["panels.side.points=['sheer', 'chine']"], [], "panels.side.points.*reverse"),
        (MONOHULL, ["panels.bottom.role='deck'"], [], "panels.bottom.role"),
        (MONOHULL, in_laminate("WR800*9", "WR800*4"), [], "only from tests.*WR800"),
        (
            MONOHULL,
            [tested_ply(12000, 160, 1), *in_laminate("T*9"), "vessel.length_waterline_m=60"],
            [],
            "vessel.length_waterline_m: 60 m is outside the scope",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 80 else "",
)
def test_what_the_rule_cannot_judge_is_refused_by_name(tmp_path, text, settings, without, message):
    with pytest.raises(CaseError, match=message):
        fast_craft(tmp_path, text, *settings, without=without)


def test_untested_laminates_are_flagged_beside_the_verdict(monohull):
    case = monohull(*in_laminate("WR800*9", "WR800*4"), "rules.untested_laminates=true")
    assert "untested laminates" in basis_of(rules_for(case), case.layout).flags
