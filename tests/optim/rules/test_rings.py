"""Ring frames may carry the corners and the girders, and are then checked for it."""

import pytest
from boats import find, hat
from cruisers import SOLID, cruiser, drawn, warned

import hullproof

RINGS = [4000, 8000, 12000, 16000]
BETWEEN = [x for x in range(1000, 20000, 1000) if x not in RINGS]
DEEP = "tee 600x16+200x20"
PATROL = (
    "vessel={length_hull_m=23.9, length_waterline_m=21.8, beam_m=5.8, chine_beam_m=5, "
    "deadrise_deg=17, draught_m=0.9, speed_kn=28, loaded_mass_kg=56000}",
    "rules={code='iso-12215-5:2008', category='A', position_factor='one'}",
    "module={material='aluminium-5083-h111', length_mm=20000}",
    "girders={keel={role='keel', at='keel', profile='tee 520x14+200x18'}}",
    "optimize={plates_mm=[6, 8, 10], longitudinals={min=7, max=8}}",
    "verify={}",
)
VEE = {"keel": (0, 0), "chine": (2500, 765), "sheer": (2900, 3000), "crown": (0, 3120)}
BOX = {"keel": (0, 0), "chine": (2500, 0), "sheer": (2500, 3000), "crown": (0, 3000)}
ROUTES = {"bottom": "keel chine", "side": "chine sheer", "deck": "sheer crown"}


def patrol(*settings, points=VEE, rings=None, roles=tuple(ROUTES), plating=10):
    """Return 20 m of an invented aluminium boat, with a ring frame in every fourth place."""
    panels = {}
    for role in roles:
        sets = ((RINGS, (rings or {}).get(role, DEEP)), (BETWEEN, "tee 300x8+120x12"))
        frames = ", ".join(f"{{at_mm={at}, profile='{name}'}}" for at, name in sets if name)
        longitudinals = "longitudinals={count=8, profile='tee 120x5+50x6'}"
        panels[role] = (role, ROUTES[role], plating, f"frames=[{frames}]", longitudinals)
    used = {name: points[name] for role in roles for name in ROUTES[role].split()}
    return hullproof.load_case("launch", [*PATROL, *drawn(used, panels), *settings])


def as_rings(result):
    return [check for check in result.checks if check.what.endswith("as a ring")]


def ring_check(result, member, kind="modulus"):
    return find(as_rings(result), member, kind)


def test_deep_rings_carry_a_keel_that_cannot_span_the_module():
    assert not hullproof.check(patrol("rules.load_path='bulkheads'")).passed
    result = hullproof.check(patrol())
    assert result.passed
    members = {check.member for check in as_rings(result)}
    assert members == {f"{role}/frame/{x // 1000}" for role in ROUTES for x in RINGS}


@pytest.mark.parametrize("role", ROUTES)
def test_a_ring_with_one_light_part_carries_nothing(role):
    assert not hullproof.check(patrol(rings={role: "tee 300x8+120x12"})).passed


def test_frames_that_stop_short_of_the_deck_are_no_rings():
    result = hullproof.check(patrol("rules.load_path='rings'", "panels.deck.frames=[]"))
    assert not as_rings(result) and warned(result, "no frames run round the whole shell")
    assert dict(find(result.checks, "keel/girder/1", "web-area").inputs)["span_mm"] == 20000


def test_the_floor_of_an_open_box_spans_from_side_to_side_under_a_whole_bay():
    """The sides of a U hold it by shear alone, so its floor is a pinned beam: M = w b² / 8."""
    low = BOX | {"sheer": (2500, 1500)}
    case = patrol("rules.load_path='rings'", points=low, roles=("bottom", "side"))
    result = hullproof.check(case)
    floor = ring_check(result, "bottom/frame/8")
    load = 1e-3 * floor.pressure_kpa * 4000
    assert dict(floor.inputs)["moment_knm"] == pytest.approx(1e-6 * load * 5000**2 / 8)
    web = ring_check(result, "bottom/frame/8", "web-area")
    assert web.required == pytest.approx(1e-2 * load * 5000 / 2 / (0.4 * 125))
    side = ring_check(result, "side/frame/8")
    as_a_cantilever = 1e-3 * side.pressure_kpa * 4000 * 1500**2 / 2
    assert dict(side.inputs)["moment_knm"] == pytest.approx(1e-6 * as_a_cantilever)


def test_a_rings_thrust_adds_to_its_bending():
    """The stress is M / Z + N / A. Sixty thicknesses of plating are a part of the section."""
    side = ring_check(hullproof.check(patrol()), "side/frame/8")
    inputs = dict(side.inputs)
    area = 600 * 16 + 200 * 20 + 600 * 10
    stress = 1e3 * inputs["moment_knm"] / side.actual + 1e3 * inputs["thrust_kn"] / area
    assert inputs["thrust_kn"] > 100 and side.utilisation == pytest.approx(stress / (0.7 * 125))


def test_a_girder_spans_as_the_long_way_of_a_grid_on_rings_of_half_its_depth():
    """ISO 12215-6 gives that way 1.5 times the distance between crossings."""
    result = hullproof.check(patrol("rules.load_path='rings'", points=BOX))
    assert dict(find(result.checks, "keel/girder/1", "web-area").inputs)["span_mm"] == 6000
    depth = find(result.checks, "bottom/frame/4", "ring-depth")
    assert (depth.required, depth.actual) == (538 / 2, 620)


def test_rings_do_not_save_a_hull_that_is_too_shallow_for_its_length():
    low = VEE | {"sheer": (2900, 1500), "crown": (0, 1550)}
    result = hullproof.check(patrol(points=low))
    failing = {check.what for check in result.checks if not check.passed}
    assert "bending of the whole section as a beam" in failing


def test_rings_are_left_alone_where_the_bulkheads_are_enough():
    frames = f"frames={{count=1, profile={hat(200, 100, 'BX600*12')}}}"
    panels = {role: (role, route, SOLID, frames) for role, route in ROUTES.items()}
    assert not as_rings(hullproof.check(cruiser(panels=panels)))
    assert as_rings(hullproof.check(cruiser("rules.load_path='rings'", panels=panels)))


def test_rings_that_are_far_too_light_are_judged_only_if_the_case_asks():
    light = dict.fromkeys(ROUTES, "tee 100x4+50x5")
    unasked = hullproof.check(patrol(rings=light))
    assert not unasked.passed and warned(unasked, 'set rules.load_path = "rings"')
    asked = hullproof.check(patrol("rules.load_path='rings'", rings=light))
    assert not ring_check(asked, "bottom/frame/4").passed


def test_the_rings_of_a_loft_are_judged_each_on_its_own_section():
    narrowing = (
        "points_forward={keel=[0, 0], chine=[2000, 765], sheer=[2600, 3000], crown=[0, 3120]}"
    )
    lofted = hullproof.check(patrol(narrowing))
    at_second_ring = VEE | {"chine": (2300, 765), "sheer": (2780, 3000)}
    prism = hullproof.check(patrol(points=at_second_ring))
    expected = ring_check(prism, "bottom/frame/8").required
    assert ring_check(lofted, "bottom/frame/8").required == pytest.approx(expected)


def test_a_search_keeps_the_rings_that_it_counts_on():
    light = patrol(rings={"side": "tee 450x12+150x15", "deck": "tee 350x10+120x12"})
    assert not hullproof.check(light).passed
    best = hullproof.optimize(light)
    afresh = hullproof.check(best.case)
    assert afresh.passed
    assert len({check.member for check in as_rings(afresh)}) == 12
