"""Arcs, splines and lofts, against the geometry of circles and cones."""

import tomllib

import numpy as np
import pytest
from boats import hat, launch, one_panel

import hullproof
from hullproof import CaseError
from hullproof.cases.case import case_from

QUARTER = np.tan(np.pi / 8)
ON_A_CIRCLE = [
    (round(1000 * np.sin(a).item(), 6), round(1000 - 1000 * np.cos(a).item(), 6))
    for a in np.radians([0, 12, 30, 45, 60, 78, 90])
]


@pytest.mark.parametrize(
    ("points", "keys", "tolerance"),
    [
        (ON_A_CIRCLE[::6], f"bulges=[{QUARTER}]", 1e-3),
        ([ON_A_CIRCLE[n] for n in (0, 2, 6)], "curve='arc'", 1e-3),
        (ON_A_CIRCLE, "curve='spline'", 0.3),
    ],
    ids=["bulge", "arc", "spline"],
)
def test_a_quarter_circle_has_the_shape_and_the_properties_of_one(points, keys, tolerance):
    """A thin half ring.

    A = π R t, its centroid is 2 R / π from the centre, and I = (π / 2 - 4 / π) R³ t.
    """
    case = one_panel(5, 1000, points, keys=keys)
    panel = case.layout.section.panels[0]
    girths = np.linspace(0, panel.width, 101)
    radii = panel.position(girths) - [0, 1000]
    assert np.hypot(*radii.T) == pytest.approx(1000, abs=tolerance)
    assert panel.inward(girths) == pytest.approx(-radii / 1000, abs=tolerance / 50)
    assert panel.crown(0.5, 0, panel.width) == pytest.approx(1000 * (1 - np.sqrt(0.5)), abs=0.1)
    result = hullproof.check(case)
    expected = (np.pi * 5e-3, 1 - 2 / np.pi, (np.pi / 2 - 4 / np.pi) * 5e-3)
    assert tuple(result.section.values()) == pytest.approx(expected, rel=2e-3)
    assert result.mass_kg["total"] == pytest.approx(np.pi * 5e-3 * 2660, rel=3e-4)


def test_a_lofted_cone_weighs_what_its_surface_and_its_lines_do():
    """Half a frustum: its area is π (R + r) s / 2, and each longitudinal has the slant length s."""
    members = (
        "frames={at_mm=[500], profile='flat 50x5'}, longitudinals={count=2, profile='flat 40x4'}"
    )
    case = one_panel(
        5,
        2000,
        ON_A_CIRCLE[::6],
        "points_forward={p0=[0, 400], p1=[600, 1000]}",
        keys=f"bulges=[{QUARTER}], {members}",
    )
    mass = hullproof.check(case).mass_kg
    slant = np.hypot(2000, 400)
    expected = np.array([np.pi * 800 * slant * 5, np.pi * 900 * 250, 4 * slant * 160]) * 2660e-9
    assert [mass[part] for part in ("plating", "frames", "longitudinals")] == pytest.approx(
        expected, rel=5e-4
    )


def test_a_design_of_every_new_kind_is_written_and_read_back():
    rail = hat(60, 40, "DB600*3", "", "UD600*2")
    case = launch(
        "points_forward={chine=[1200, 450]}",
        "panels.side.bulges=[0.05]",
        "panels.side.plating='DB600-INF UD300@22.5 PVC80:12.5 QX800'",
        f"girders.rail={{role='gunwale', at='sheer', profile={rail}}}",
        "bulkheads.plating='QX800 SAN80:20 QX800'",
    )
    written = case.with_layout(case.layout).to_toml()
    assert case_from(tomllib.loads(written), "written").layout == case.layout
    assert "UD300@22.5 PVC80:12.5" in written


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        (["panels.side.curve=arc"], "an arc needs three points"),
        (["panels.side.bulges=[0.1, 0.1]"], "give 1 bulges"),
        (["panels.bottom.bulges=[-1]"], "crosses the centreline"),
        (
            ["panels.side.bulges=[-1]", "panels.bottom.bulges=[-0.5]"],
            "passes through|crosses panel",
        ),
        (["points_forward.chin=[1, 1]"], "did you mean 'chine'"),
        (["points_forward.keel=[50, 0]"], "on the centreline at one end only"),
        (["points_forward.chine=[300, 70]"], "tapers by over 3 to 1"),
        (["points_forward.sheer=[1725, 2000]", "module.length_mm=600"], "slopes over 45°"),
        (["panels.side.plating='PVC80:20 QX800'"], "between two skins"),
        (["panels.side.plating='QX800 PVC80 QX800'"], "needs a thickness"),
        (["panels.side.plating='QX800:2'"], "takes no thickness"),
        (
            ["girders.keel.profile.plies='QX800 PVC80:10 QX800'"],
            "only plating and bulkheads hold a core",
        ),
        (
            ["girders.keel.profile='flat 100x10'", "module.material=steel-a"],
            "a hat stands on a lay-up",
        ),
        (["materials.x={kind='core', type='san', density_kg_m3=40}"], "hold from 60 to 210"),
        (["optimize.cores=['PVC81']"], "did you mean 'pvc80'"),
        (["optimize.objective=cost"], r"give the prices in a \[cost\] table"),
    ],
)
def test_what_cannot_be_built_or_checked_is_refused_by_name(settings, cause):
    with pytest.raises(CaseError, match=cause):
        launch(*settings)
