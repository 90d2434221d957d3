"""What `check` says of the building constraints. The expected counts are read off the cases."""

import pytest
from boats import hat, launch

import hullproof
from hullproof.cases.errors import CaseError


def measures(case):
    """Return `required` and `actual` of the worst check of each key."""
    worst_last = sorted(hullproof.check(case).build, key=lambda check: check.utilisation)
    return {c.clause.removeprefix("build."): (c.required, c.actual) for c in worst_last}


def test_the_launch_as_built_is_counted():
    """It has CSM450 and WR800 in one lay-up, and hats 50 wide by 50, 80, 120 and 150."""
    case = launch(
        "build={max_fabrics=1, base_laminate=true, max_profiles=3, ring_frames=true}",
        "build.first_ply=CSM300",
        "build.max_depth_mm={frames=60, side=100}",
        "build.min_spacing_mm=600",
        "build.frame_spacing_step_mm=100",
    )
    assert measures(case) == {
        "max_fabrics": (2, 1),
        "base_laminate": (1, 1),
        "max_profiles": (4, 3),
        "ring_frames": (1, 1),
        "first_ply": (2, 1),
        "max_depth_mm": (150, 100),
        "min_spacing_mm": pytest.approx((600, 1000 / 2), abs=0.1),  # the side is 1000 wide
        "frame_spacing_step_mm": pytest.approx((4000 / 7, 500)),
    }


def test_the_tour_boat_is_counted_with_its_fixed_keel_and_without_its_pillars():
    """Its plates are 6 and 31.4 mm. It has three flats and three tees, the least 140 deep."""
    written = "build={max_plates=1, max_profiles=6, rolled_below_mm=150, ring_frames=true}"
    assert measures(hullproof.load_case("tour-boat", [written])) == {
        "max_plates": (2, 1),
        "max_profiles": (6, 6),
        "rolled_below_mm": (150, 140),
        "ring_frames": (3, 1),
    }


@pytest.mark.parametrize(
    ("bottom", "side", "bases", "added"),
    [
        ("CSM300 WR800 CSM300 WR800 CSM300", "CSM300 WR800 CSM300", 1, 2),
        ("CSM300 WR800 CSM300", "CSM300 WR800 CSM300 CSM600", 1, 1),
        ("CSM450 CSM300 WR800 CSM300", "CSM300 WR800 CSM300", 2, None),
        ("BX600*3 PVC80:20 DB600", "BX600*2 PVC60:10 BX600", 1, 1),
        ("BX600*3", "BX600*2 PVC60:10 BX600", 1, 1),
        ("BX600 DB600 PVC80:20 BX600", "BX600*2 PVC80:20 BX600", 2, None),
    ],
)
def test_a_panel_may_only_add_plies_to_the_base_laminate(bottom, side, bases, added):
    plies = (f"panels.bottom.plating='{bottom}'", f"panels.side.plating='{side}'")
    found = measures(launch(*plies, "build={base_laminate=true, max_ply_drop=1}"))
    assert found["base_laminate"] == (bases, 1)
    assert found.get("max_ply_drop") == (added and (added, 1))


def test_a_turned_ply_is_the_same_fabric_and_a_hats_plies_are_no_part_of_its_section():
    case = launch(
        "panels.side.plating='CSM450 WR800@45 CSM450'",
        f"panels.side.frames.profile={hat(50, 50, 'CSM450*5')}",
        "build={max_fabrics=2, max_profiles=4}",
    )
    assert measures(case) == {"max_fabrics": (2, 2), "max_profiles": (4, 4)}


def test_only_a_written_constraint_fails_a_design_and_no_limit_moves():
    thickest = [f"panels.{name}.plating=12" for name in ("bottom", "side", "deck")]
    tee = "panels.deck.longitudinals.profile='tee 80x6+50x8'"  # welded, against the default
    frames = [f"panels.{name}.frames.profile='tee 400x10+200x14'" for name in ("bottom", "side")]
    frames.append("panels.deck.frames.profile='tee 400x10+200x14'")
    settings = [*thickest, tee, *frames]

    def checked(*more):
        return hullproof.check(hullproof.load_case("tour-boat", [*settings, *more]))

    plain = checked()
    assert not plain.build and "build" not in plain.to_dict()
    met = checked("build.max_profiles=8")
    assert met.checks == plain.checks
    assert [entry["required"] for entry in met.to_dict()["build"]] == [5]
    for written in ("rolled_below_mm=200", "max_utilisation=0.3"):
        *same, broken = checked(f"build.{written}").checks
        assert tuple(same) == plain.checks
        assert not broken.passed and broken.clause == f"build.{written.partition('=')[0]}"


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("first_ply=CSM31", "build.first_ply"),
        ("first_ply=WR800", "must lie on mat"),
        ("max_depth_mm={botom=100}", "bottom"),
        ("max_fabrics=0", "build.max_fabrics"),
        ("max_utilisation=1.1", "build.max_utilisation"),
    ],
)
def test_bad_input_is_refused_by_its_key(setting, message):
    with pytest.raises(CaseError, match=message):
        launch(f"build.{setting}")
