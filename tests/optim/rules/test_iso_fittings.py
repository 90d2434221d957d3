"""What ISO 12215-5:2008 makes of inner panels, floors, holes, openings, tanks and cargo.

The vessel is the launch: nCG is 2.6657, and its bottom is 1500 mm wide and 4000 mm long.
"""

import numpy as np
import pytest
from boats import PLYWOOD, find, hat, launch, one_panel

import hullproof
from hullproof.optim.rules import rules_for
from hullproof.optim.rules.iso12215.pressures import Element

LOAD_FACTOR = 2.6657
HAT = hat(50, 50, "CSM450*3")
PLATING = "plating='CSM600*6'"
FRAMES = f"frames={{count=2, profile={HAT}}}"
NO_FRAMES = "panels.bottom.frames.count=0"
NO_LONGITUDINALS = "panels.bottom.longitudinals.count=0"
SOLE = (
    "points.middle=[0, 337.4]",
    f"panels.sole={{role='inner-bottom', points=['chine', 'middle'], {PLATING}, {FRAMES}}}",
)
# The bottom as two panels in line, so that something can stand on their joint.
PARTED = (
    "points.half=[730.8, 168.7]",
    "panels.bottom.points=['keel', 'half']",
    f"panels.outer={{role='bottom', points=['half', 'chine'], {PLATING}, {FRAMES}}}",
)
PILLARS = (
    "pillars.post={points=['keel', 'middle'], count=2, profile='pipe 60x4', material='steel-a'}"
)
TANK = "tanks.fuel={points=['keel', 'chine', 'middle'], density_kg_m3=850}"


def upright(role, foot, y, top):
    panel = f"panels.wall={{role='{role}', points=['{foot}', 'top'], {PLATING}, {FRAMES}}}"
    return f"points.top=[{y}, {top}]", panel


def floors(places, points=("keel", "chine", "middle")):
    table = f"{{points={list(points)}, at_mm={places}, plating='okoume:18'}}"
    return PLYWOOD, f"floors.ply={table}"


def hatch(panel):
    place = f"panel='{panel}', x_mm=[900, 1500], girth_mm=[400, 700]"
    return f"openings.hatch={{{place}, coaming={HAT}}}"


def checks(*settings):
    return hullproof.check(launch(*settings)).checks


def basis(*settings):
    case = launch(*settings)
    return rules_for(case).basis(case.layout)


def loads(*settings):
    return {load.name: load for load in basis(*settings).loads}


def not_checked(*settings):
    case = launch(*settings)
    return "\n".join(rules_for(case).not_checked(case.layout))


@pytest.mark.parametrize(
    ("shell", "inside"),
    [
        ((), SOLE),
        ((), (*SOLE, PILLARS)),
        ((), ("panels.bottom.frames.brackets={arm_mm=200, plating='CSM600*4'}",)),
        ((), (hatch("side"),)),
        (PARTED, upright("girder", "half", 730.8, 500)),
        (
            PARTED,
            (
                *upright("girder", "half", 730.8, 500),
                f"girders.cap={{role='girder', at='top', profile={HAT}}}",
            ),
        ),
        (("girders={}",), upright("girder", "keel", 0, 400)),
        (
            ("bulkheads={plating='okoume:12', role='watertight'}", PLYWOOD),
            upright("longitudinal-bulkhead", "keel", 0, 2000),
        ),
        (("points_forward.chine=[1300, 337.4]",), SOLE),
    ],
)
def test_nothing_inside_the_hull_changes_a_check_of_the_shell(shell, inside):
    assert checks(*shell, *inside) == checks(*shell)
    bare = basis(*shell)
    fitted = basis(*shell, *inside)
    assert fitted.by_mesh.spans == bare.by_mesh.spans
    by_name = {load.name: load for load in fitted.loads}
    for before in bare.loads:
        after = by_name[before.name]
        assert after.patches == before.patches
        assert {name: value for name, value in after.pressures.items() if value} == before.pressures


def test_what_has_no_clause_is_listed_as_not_checked():
    text = not_checked(
        *SOLE, *floors([2000]), PILLARS, TANK, hatch("sole"), "panels.sole.load_kpa=3"
    )
    for group in ("sole/plating", "sole/frames", "post/pillars", "ply/floors", "hatch/coaming"):
        assert f"{group}: the rule set has no clause" in text
    for words in ("as if uncut", "pressure in tanks", "load_kpa"):
        assert words in text
    assert "hull-girder" in not_checked("module.ends=continuous")
    assert "\n" not in not_checked("loads=[{name='crew', pressure_kpa={side=1}}]")


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (("panels.side.load_kpa=3",), "cargo lies on a deck or a bottom"),
        (("panels.bottom.role=inner-bottom",), "the sea meets it"),
        (("panels.side.role=longitudinal-bulkhead",), "the sea meets it"),
        (("panels.side.role=girder", "panels.bottom.role=girder"), "no shell"),
        (("girders.keel.role=longitudinal",), "no role 'longitudinal'"),
        (
            (
                "points.top=[0, 400]",
                "panels.web={role='side', points=['keel', 'top'], plating=6, material='steel-a'}",
                "girders={}",
            ),
            "lies in the centre plane",
        ),
    ],
)
def test_refusals(settings, words):
    with pytest.raises(hullproof.CaseError, match=words):
        launch(*settings)


def test_a_field_is_measured_by_its_longest_part_between_floors():
    settings = (*SOLE, NO_FRAMES, NO_LONGITUDINALS, "rules.position_factor=one")
    plate = find(checks(*settings, *floors([900, 2100, 3000])), "bottom/plate/1", "ply-stress")
    sizes = dict(plate.inputs)
    assert (sizes["short_side_mm"], sizes["long_side_mm"]) == pytest.approx((1200, 1475), rel=1e-4)
    # kAR = 0.1 × 8864^0.15 / (1.2 × 1.475)^0.3, on the planing base of 95.329 kPa.
    assert plate.pressure_kpa == pytest.approx(95.329 * 0.32943, rel=1e-3)
    side = [check for check in checks(*settings) if check.member.startswith("side")]
    assert set(side) <= set(checks(*settings, *floors([900, 2100, 3000])))


def test_of_like_parts_the_one_under_most_pressure_governs():
    settings = (*SOLE, NO_FRAMES, NO_LONGITUDINALS, *floors([1010, 2010, 3000]))
    plate = find(checks(*settings), "bottom/plate/1", "ply-stress")
    assert dict(plate.inputs)["short_side_mm"] == 1000  # forward of 0.6 LWL, unlike that of 1010


def test_a_floor_that_stops_short_holds_nothing_but_is_loaded():
    shell = ("points.half=[730.8, 168.7]", "panels.bottom.points=['keel', 'half', 'chine']")
    inside = (*upright("girder", "keel", 0, 168.7), *floors([2000], ("keel", "half", "top")))
    assert checks(*shell, *inside) == checks(*shell)
    on_the_floor = [load for load in basis(*shell, *inside).loads if load.name.startswith("ply/")]
    (load,) = (load for load in on_the_floor if not load.rival)
    assert load.patches[0].girth == pytest.approx((0, 750), abs=0.1)


def test_a_longitudinal_spans_from_floor_to_floor_and_a_keel_does_not():
    def span(member, *settings):
        return dict(find(checks(*SOLE, *settings), member, "stiffness").inputs)["span_mm"]

    assert span("bottom/longitudinal/1", NO_FRAMES) == 4000
    assert span("bottom/longitudinal/1", NO_FRAMES, *floors([1000, 2500])) == 1500
    # In the grid with the frames, it spans 1.5 of their spacings unless the floors are closer.
    assert span("bottom/longitudinal/1", *floors([2000])) == pytest.approx(1.5 * 4000 / 7)
    assert span("bottom/longitudinal/1", *floors(list(range(500, 4000, 500)))) == 500
    assert span("keel/girder/1", *floors([2000])) == 4000


def test_each_part_and_each_floor_is_raised_to_its_own_pressure():
    settings = (*SOLE, NO_FRAMES, NO_LONGITUDINALS, "rules.position_factor=one")
    raised = {
        name.split(" at ")[0]: load
        for name, load in loads(*settings, *floors([1000, 2500])).items()
    }
    parts = [raised[f"bottom/plate/1, part {number}"].patches[0].x for number in (1, 2, 3)]
    assert parts == [(0, 1000), (1000, 2500), (2500, 4000)]
    strip = raised["ply/floor/1 on bottom"]
    (patch,) = strip.patches
    assert patch.x == (500, 1750)
    expected = rules_for(launch()).hull.pressures.bottom(Element.stiffener(1250, 1500))
    assert strip.pressures["bottom"] + patch.pressure == pytest.approx(1e-3 * expected, rel=1e-4)


def holed_frames(holes):
    keys = f"frames={{count=3, profile='tee 100x4+50x6'{holes}}}"
    return one_panel(6, 2000, [(300, 0), (1500, 0)], keys=keys)


def test_a_hole_takes_from_the_web_but_not_from_its_slenderness():
    whole = hullproof.check(holed_frames("")).checks
    holed = hullproof.check(holed_frames(", holes={diameter_mm=40, spacing_mm=100}")).checks
    assert find(holed, "shell/frame/1", "web-area").actual == pytest.approx(0.01 * 60 * 4)
    # Plating of 360 × 6, the web above and below the hole, and the flange.
    areas = np.array([2160, 120, 120, 300])
    heights = np.array([-3, 15, 85, 103])
    neutral = areas @ heights / areas.sum()
    inertia = areas @ ((heights - neutral) ** 2 + np.array([6, 30, 30, 6]) ** 2 / 12)
    exact = 1e-3 * inertia / (106 - neutral)
    assert 0.96 * exact < find(holed, "shell/frame/1", "modulus").actual < exact
    slender = [find(each, "shell/frame/1", "slenderness", "web") for each in (whole, holed)]
    assert slender[0] == slender[1]
    assert find(holed, "shell/frame/1", "web-height").utilisation == pytest.approx(0.8)


def test_a_tank_is_filled_to_its_overflow_and_at_least_two_metres_above_its_top():
    def liquid(*settings):
        load = basis(*SOLE, TANK, *settings)
        (filled,) = (each for each in load.loads if each.liquids)
        assert not filled.pressures and any("'fuel'" in line for line in load.assumptions)
        return filled.liquids[0]

    usual = liquid()
    assert (usual.level, usual.weight) == pytest.approx((2837.4, 1e-5)) and usual.both_sides
    assert liquid("tanks.fuel.overflow_mm=500").level == pytest.approx(2337.4)
    assert liquid("tanks.fuel.density_kg_m3=1500").weight == pytest.approx(1500 * 9.81e-9)
    wall = f"panels.wall={{role='longitudinal-bulkhead', points=['keel', 'middle'], {PLATING}}}"
    assert not liquid(wall).both_sides
    hold = liquid("tanks.fuel.kind=hold", "tanks.fuel.fill=0.5")
    assert (hold.level, hold.weight) == pytest.approx(
        (168.7, 850 * 9.81e-9 * LOAD_FACTOR), rel=1e-4
    )


@pytest.mark.parametrize(
    ("settings", "kpa"),
    [
        ((), 5),
        (("panels.sole.load_kpa=1",), 5),
        (("panels.sole.load_kpa=8",), 8 * LOAD_FACTOR),
        (("panels.sole.load_kpa=8", "rules.craft=sail"), 8),
        (("panels.sole.load_kpa=8", "vessel.speed_kn=8"), 8),
    ],
)
def test_stowed_loads_act_alone_and_on_the_base_pressures(settings, kpa):
    base, *others = basis(*SOLE, *settings).loads
    alone, at_sea = (load for load in others if load.stowed)
    assert base.pressures["sole"] == 0
    assert alone.stowed == at_sea.stowed == {"sole": pytest.approx(1e-3 * kpa, rel=1e-4)}
    assert (alone.pressures, at_sea.pressures) == ({}, base.pressures)


@pytest.mark.parametrize(("foot", "y", "depth"), [("keel", 0, 1200), ("half", 730.8, 1031.3)])
def test_a_longitudinal_bulkhead_takes_a_head_from_either_face(foot, y, depth):
    every = loads(*PARTED, *upright("longitudinal-bulkhead", foot, y, 1200))
    heads = [load for name, load in every.items() if name.startswith("head on wall")]
    forces = [sum(p.pressure * (p.girth[1] - p.girth[0]) for p in load.patches) for load in heads]
    exact = 7e-6 * depth**2 / 2
    assert exact < forces[0] == -forces[1] < 1.05 * exact
    assert all(load.one_side == (y == 0) and not load.pressures for load in heads)


def test_the_lower_panel_of_a_bulkhead_takes_the_head_from_the_top_of_the_upper():
    upper = f"panels.upper={{role='longitudinal-bulkhead', points=['peak', 'top'], {PLATING}}}"
    every = loads(*upright("longitudinal-bulkhead", "keel", 0, 600), "points.peak=[0, 1200]", upper)
    patches = every["head on wall and upper from one face"].patches
    assert min(p.pressure for p in patches if p.panel == "wall") > 7e-6 * 600
    assert all(p.pressure < 0 for p in patches if p.panel == "upper")  # it runs downward


def test_every_fitting_has_a_limit():
    factors = basis(*SOLE, PILLARS, *floors([2000])).by_mesh.strength_factors
    shares = {key: limit.value for key, limit in factors.items()}
    assert list(shares.values()) == [0.4, 0.4, 0.8, 0.45]
    assert list(shares)[:2] == ["laminate", "timber"]


def test_hull_girder_bending_is_left_out_unless_a_moment_is_written():
    def left_out(*settings):
        return "hull-girder" in basis("module.ends=continuous", *settings).not_checked[0]

    assert left_out()
    assert left_out("loads=[{name='shear', shear_kn=10}]")
    assert not left_out("loads=[{name='hogging', moment_knm=50}]")
