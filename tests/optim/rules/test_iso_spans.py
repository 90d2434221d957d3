"""Which member carries which.

Equation (53), EI ≥ 5.2e-5 P s lu³, shows the spacing s and the span lu that were used.
"""

import pytest
from boats import SLOOP, find, hat, launch, study_optimum

import hullproof
from hullproof.optim.rules import rules_for

BAY = 4000 / 7


def carried(member, *settings):
    """Return s lu³ of a member of the launch."""
    check = find(hullproof.check(launch(*settings)).checks, member, "stiffness")
    return check.required / (5.2e-5 * check.pressure_kpa)


def longitudinal(height):
    return f"panels.bottom.longitudinals.profile={hat(height, 50, 'CSM600*4')}"


@pytest.mark.parametrize(
    ("height", "frame_span", "longitudinal_span"),
    [(100, 750, 4000), (99, 0.6 * 1500, 1.5 * BAY), (26, 0.6 * 1500, 1.5 * BAY), (25, 1500, BAY)],
)
def test_a_member_twice_as_deep_is_a_support(height, frame_span, longitudinal_span):
    assert carried("bottom/frame/4", longitudinal(height)) == pytest.approx(
        BAY * frame_span**3, rel=1e-3
    )
    assert carried("bottom/longitudinal/1", longitudinal(height)) == pytest.approx(
        750 * longitudinal_span**3, rel=1e-3
    )


def test_the_keel_is_relieved_only_by_a_longitudinal_that_carries_the_frames():
    assert carried("keel/girder/1") == pytest.approx(1500 * 4000**3, rel=1e-3)
    assert carried("keel/girder/1", longitudinal(100)) == pytest.approx(750 * 4000**3, rel=1e-3)


def test_without_a_keel_the_shallow_vee_holds_nothing():
    bare = ("girders={}", "panels.bottom.longitudinals.count=0")
    assert carried("bottom/frame/4", *bare) == pytest.approx(BAY * 3000**3, rel=1e-3)
    # At 20° of deadrise the included angle is 140°, which is a support.
    assert carried("bottom/frame/4", *bare, "points.chine=[1409.5, 513.0]") == pytest.approx(
        BAY * 1500**3, rel=1e-3
    )


def test_parting_a_flat_panel_in_two_changes_no_span():
    settings = ["panels.bottom.longitudinals.count=0", "panels.bottom.frames.count=1"]
    frames = f"frames={{count=1, profile={hat(50, 50, 'CSM450*3')}}}"
    plating = "plating='[CSM450*2 (WR800 CSM450)*2]s'"
    outer = f"{{role='bottom', points=['half', 'chine'], {plating}, {frames}}}"
    parted = [
        *settings,
        "points.half=[730.8, 168.7]",
        "panels.bottom.points=['keel', 'half']",
        f"panels.outer={outer}",
    ]
    for member in ("bottom/frame/1", "keel/girder/1"):
        assert carried(member, *parted) == pytest.approx(carried(member, *settings))
    whole = find(hullproof.check(launch(*settings)).checks, "bottom/plate/2", "ply-stress")
    half = find(hullproof.check(launch(*parted)).checks, "bottom/plate/2", "ply-stress")
    assert half.required == pytest.approx(whole.required)


def test_a_web_frame_carries_the_load_that_longitudinals_bring_past_shallow_frames():
    web_frame = f"{{count=1, profile={hat(200, 60, 'CSM600*6')}}}"
    shallow_frames = f"{{at_mm=[1000, 3000], profile={hat(40, 40, 'CSM600*2')}}}"
    sets = f"[{web_frame}, {shallow_frames}]"
    assert carried("bottom/frame/2", f"panels.bottom.frames={sets}") == pytest.approx(
        2000 * 1500**3, rel=1e-3
    )
    alone = carried(
        "bottom/frame/2", f"panels.bottom.frames={sets}", "panels.bottom.longitudinals.count=0"
    )
    assert alone == pytest.approx(1000 * 1500**3, rel=1e-3)


def test_the_analysis_starts_from_the_pressure_on_a_stiffener_as_large_as_the_panel():
    """Bottom: the keel's 23.83 kPa. Side: 17.9 % of that and the rest at 8.655 kPa, by hand."""
    case = launch()
    base, *others = rules_for(case).basis(case.layout).loads
    raised = [load for load in others if load.patches and not load.rival]
    assert base.pressures == pytest.approx({"bottom": 23.83e-3, "side": 11.37e-3}, rel=1e-3)
    assert all(load.pressures == base.pressures and load.patches[0].pressure > 0 for load in raised)
    patches = {load.name.split(" at ")[0]: load.patches[0] for load in raised}
    for check in hullproof.check(case).checks:
        if check.kind == "ply-stress":
            patch = patches[check.member]
            assert base.pressures[patch.panel] + patch.pressure == pytest.approx(
                check.pressure_kpa * 1e-3
            )
    assert patches["bottom/frame/1"].x == pytest.approx((BAY / 2, 1.5 * BAY))


def test_a_deck_has_its_own_minimum():
    check = find(hullproof.check(hullproof.load_case(SLOOP)).checks, "deck/plate/1", "thickness")
    assert check.required == pytest.approx(1.45 + 0.14 * 8.1)


def test_a_deck_takes_bottom_pressure_where_it_is_under_water():
    """The whole side as a deck: 17.9 % of 52.264 kPa, and the rest of 11.209."""
    result = hullproof.check(study_optimum("panels.side.role=deck"))
    pressure = find(result.checks, "side/plate/5", "ply-stress").pressure_kpa
    assert pressure == pytest.approx(0.179 * 52.264 + 0.821 * 11.209, rel=1e-3)
    assert "below the waterline" in result.warnings[0]
