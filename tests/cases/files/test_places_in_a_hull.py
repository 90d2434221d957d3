"""Places along a hull have any origin, and one that would be lost is refused."""

import pytest
from bulkheaded import box

import hullproof

FRAME = "profile='flat 100x8'"
WALL = "hull.bulkheads.middle.points=['bilge', 'edge', 'crown']"
AFT = "hull.compartments.aft.x_mm=[0, 1500]"


def fitted(folder, origin):
    """Return the box with its stern at this x, and with all that a file places by x."""
    settings = {
        "hull.stations[1].x_mm": origin,
        "hull.stations[2].x_mm": origin + 3000,
        "hull.bulkheads.stern.x_mm": origin,
        "hull.bulkheads.middle.x_mm": origin + 1500,
        "hull.bulkheads.bow.x_mm": origin + 3000,
        "panels.side.frames": f"{{at_mm={[origin + 700, origin + 2000]}, {FRAME}}}",
        "pillars.post": f"{{points=['keel', 'crown'], at_mm=[{origin + 750}], {FRAME}}}",
    }
    x = f"x_mm={[origin + 200, origin + 600]}"
    settings["openings.hatch"] = f"{{panel='deck', {x}, girth_mm=[300, 700]}}"
    settings["inserts.pad"] = f"{{panel='bottom', {x}, girth_mm=[300, 700], thickness_mm=8}}"
    settings["carlings.bar"] = f"{{panel='side', {x}, girth_mm=500, {FRAME}}}"
    return box(folder, *(f"{key}={value}" for key, value in settings.items()))


def test_the_origin_may_lie_forward_of_the_stern(tmp_path):
    usual = fitted(tmp_path, 0)
    moved = fitted(tmp_path, -2000)
    assert moved.layout.groups == usual.layout.groups
    assert moved.with_layout(moved.layout).layout == moved.layout


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ([f"panels.side.frames={{at_mm=[700, 7000], {FRAME}}}"], "side.frames.at_mm: 7000 is out"),
        (
            [AFT, f"hull.compartments.aft.panels.side.frames={{at_mm=[2000], {FRAME}}}"],
            "aft.panels.side.frames.at_mm: 2000 is outside the compartment",
        ),
        (
            [AFT, "hull.compartments.aft.openings.hatch={x_mm=[2000, 2400]}"],
            "aft.openings.hatch.x_mm: it is outside the compartment",
        ),
        (
            [AFT, "hull.compartments.aft.openings.hatch={x_mm=[1200, 1800]}"],
            "aft.openings.hatch.x_mm: it is outside the compartment",
        ),
        ([AFT, "hull.compartments.aft.girders.keel=false"], "aft.girders: .*'keel'"),
        (
            [WALL, f"panels.bottom.frames={{at_mm=[700, 1500], {FRAME}}}"],
            "bottom.frames.at_mm: nothing can stand at 1500, where bulkhead 'middle' is",
        ),
        (["hull.bulkheads.middle.each=[{x_mm=900}]"], r"middle.each\[1\]: x_mm"),
        (["hull.bulkheads.middle.each=[{plate=5}]"], r"middle.each\[1\].plate: unknown key"),
    ],
)
def test_what_would_be_left_out_is_refused(tmp_path, settings, message):
    with pytest.raises(hullproof.CaseError, match=message):
        box(tmp_path, *settings)


def test_a_compartment_may_count_what_the_hull_places(tmp_path):
    post = f"pillars.post={{points=['keel', 'crown'], at_mm=[700, 2200], {FRAME}}}"
    case = box(tmp_path, post, AFT, "hull.compartments.aft.pillars.post={at_mm=false, count=2}")
    assert [part["post/pillars"].positions for part in case.layout.parts] == [(500, 1000), (700,)]


def test_a_compartment_may_leave_out_what_its_panel_never_had(tmp_path):
    case = box(tmp_path, AFT, "hull.compartments.aft.panels.side.longitudinals=false")
    assert case.layout == box(tmp_path, AFT).layout
