"""Ways of describing a small craft that must not win it a pass."""

import pytest
from boats import find, hat, launch, one_panel, under

import hullproof

STRIP = [(0, 0), (600, 0)]


def curvature_factor(length, points, keys):
    checks = hullproof.check(one_panel(20, length, points, keys=keys)).checks
    return dict(next(check.inputs for check in checks if check.inputs))["curvature_factor"]


@pytest.mark.parametrize(
    ("turned", "same"),
    [("CSM450@45", "CSM450"), ("QX800@30", "QX800"), ("BX800@45", "DB800"), ("DB800@-45", "BX800")],
)
def test_a_turned_cloth_is_no_stronger_than_the_same_fibres_by_another_name(turned, same):
    def used(ply):
        case = one_panel(f"{ply}*8", 300, STRIP, *under(50))
        results = hullproof.check(case), hullproof.verify(case)
        return [
            find(result.checks, "shell/plate/1", "ply-stress").utilisation for result in results
        ]

    assert used(turned) == pytest.approx(used(same))


def test_a_tight_bilge_does_not_relieve_the_flat_beside_it():
    """2000 mm are flat of a girth of 2757. The whole has a crown of 0.158, which gives 0.57."""
    points = [(100, 0), (2100, 0), (2200, 100), (2200, 700)]
    assert 2000 <= 2757 * curvature_factor(6000, points, "bulges=[0, 0.41421, 0]") < 2250


def test_a_curve_that_turns_from_full_to_hollow_is_flat_on_the_way():
    """A bulge of 0.3 on 800 mm is a crown of 120 mm on a girth of 847.2."""
    points = [(100, 0), (900, 0)]
    assert curvature_factor(3000, points, "bulges=[0.3]") == pytest.approx(
        1.1 - 3.33 * 120 / 847.2, rel=1e-3
    )
    assert curvature_factor(3000, points, "bulges=[0.3], bulges_forward=[-0.3]") == 1


def test_the_plating_under_a_wide_hollow_hat_is_analysed_under_a_written_load():
    """Beams read nothing under the hats.

    On 480 mm the core takes q b / 2 d at one web or the other, or more.
    """
    frames = f"frames={{at_mm=[300, 900], profile={hat(200, 480, 'CSM450*3', '')}}}"
    side = (
        "points.p2=[800, 500]",
        "panels.side={role='side', points=['p1', 'p2'], plating='CSM600*30'}",
    )
    case = one_panel(
        "QX800 PVC80:20 QX800", 1200, [(0, 0), (800, 0)], *under(30), *side, keys=frames
    )
    result = hullproof.verify(case)
    assert find(result.checks, "shell/plate/1", "core-shear").required > 0.03 * 480 / 2 / 21
    assert not result.passed and any("Hats are shells" in line for line in result.assumptions)


def test_a_pass_by_analysis_alone_says_that_the_rules_fail():
    """The web of a flat bar in aluminium may be 12 times as high as it is thick."""
    bars = "longitudinals={count=2, profile='flat 90x3'}"
    result = hullproof.verify(one_panel(8, 600, STRIP, *under(5), keys=bars))
    assert result.passed and "thickness of the web, at 2.50" in result.warnings[-1]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (
            [
                "materials.t6={kind='aluminium', yield_mpa=240, ultimate_mpa=260}",
                "module.material=t6",
            ],
            "more than welded aluminium keeps",
        ),
        (
            ["panels.shell.frames={count=1, profile='flat 60x6', material='steel-a'}"],
            "No weld joins aluminium to steel",
        ),
        (["rules.craft=sail"], "makes 25 kn under power"),
        (
            ["panels.shell.role=side", "points.p1=[1700, 900]"],
            "The side ends 390 mm above the waterline",
        ),
    ],
)
def test_inputs_that_make_the_checks_too_bold_draw_a_warning(settings, words):
    assert hullproof.check(one_panel(8, 600, [(0, 0), (1700, 0)])).warnings == ()
    warnings = hullproof.check(one_panel(8, 600, [(0, 0), (1700, 0)], *settings)).warnings
    assert words in " ".join(warnings)


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("panels.side.material=steel-a", "side.material: this names a metal"),
        ("panels.side.plating='5 mm'", "side.plating: give a metal's thickness as a bare number"),
        ("girders.keel.profile.core=PVC80", "core: a hat's core is a former or a timber"),
    ],
)
def test_a_material_in_the_wrong_place_is_refused(setting, words):
    with pytest.raises(hullproof.CaseError, match=words):
        launch(setting)


def test_a_metal_bulkhead_has_the_head_of_its_deeper_end():
    """7 kPa a metre, from the sheer down to the keel aft."""
    settings = "points_forward.p0=[0, 400]", "bulkheads={strakes=[{thickness_mm=6}]}"
    deck = "points.crown=[0, 1500]", "panels.deck={role='deck', points=['p1', 'crown'], plating=6}"
    checks = hullproof.check(one_panel(8, 2000, [(0, 0), (1700, 1500)], *settings, *deck)).checks
    assert [check.pressure_kpa for check in checks if "bulkheads" in check.member] == pytest.approx(
        [10.5]
    )
