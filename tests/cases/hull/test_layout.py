import pytest
from boats import hat, launch

from hullproof.cases.hull.girder import section_properties
from hullproof.cases.hull.quantities import mass_table


def test_members_have_stable_ids_and_equal_spaces():
    layout = launch().layout
    places = {member.id: member.position for member in layout.stiffeners}
    assert [places[f"side/frame/{n}"] for n in (1, 2, 3)] == [1000, 2000, 3000]
    assert places["bottom/frame/2"] == pytest.approx(2 * 4000 / 7)
    assert places["bottom/longitudinal/1"] == pytest.approx(750, abs=0.1)
    assert "keel/girder/1" in places
    assert len(layout.fields) == 7 * 2 + 4 * 2
    first = layout.fields[0]
    assert (first.id, first.ends, first.sides) == (
        "bottom/plate/1",
        (None, "bottom/frames"),
        ("keel/girder", "bottom/longitudinals"),
    )


def test_several_sets_are_numbered_together():
    deep = f"{{count=1, profile={hat(150, 60, 'CSM600*4')}}}"
    shallow = f"{{at_mm=[3000, 500], profile={hat(50, 40, 'CSM450')}}}"
    sets = f"[{deep}, {shallow}]"
    layout = launch(f"panels.side.frames={sets}").layout
    frames = [
        (m.id, m.position, m.group) for m in layout.stiffeners if m.id.startswith("side/frame")
    ]
    assert frames == [
        ("side/frame/1", 500, "side/frames/2"),
        ("side/frame/2", 2000, "side/frames/1"),
        ("side/frame/3", 3000, "side/frames/2"),
    ]


def test_mass_of_the_launch_by_hand():
    """The launch study gives 373.33 kg of shell.

    Hats: 4.5 kg/m² over webs, crown and two flanges of 55 mm.
    """

    def per_metre(height, width):
        return 4.5e-3 * (2 * height + width + 2 * 3.152 + 2 * 55) + 870e-6 * height * width

    mass = mass_table(launch().layout)
    assert mass["plating"] == pytest.approx(373.33, abs=0.02)
    assert mass["frames"] == pytest.approx((6 * 3 + 3 * 2) * per_metre(50, 50), rel=1e-4)
    assert mass["longitudinals"] == pytest.approx(
        8 * (per_metre(80, 50) + per_metre(150, 50)), rel=1e-4
    )
    assert mass["girders"] == pytest.approx(4 * per_metre(120, 50), rel=1e-4)
    assert mass["total"] == pytest.approx(591, abs=0.2)


def test_mass_of_strips_by_hand():
    """CSM450 weighs 1.5 kg/m² at 30 % glass. There are two sides, and a bulkhead at each end."""
    strips = (
        "[{at='keel', width_mm=300, plies='CSM450*2'}, "
        "{at='bulkheads', width_mm=200, plies='CSM450'}]"
    )
    expected = 2 * 4 * 0.3 * 3.0 + 2 * 2 * 1.5 * 0.2 * 1.5
    assert mass_table(launch(f"panels.bottom.strips={strips}").layout)["strips"] == pytest.approx(
        expected, rel=1e-4
    )


def test_section_properties_of_a_channel_by_hand():
    """A flat bottom 2000 wide and sides 1000 high, all t thick.

    A = 4000 t, z = 250, I = 1250e6 t / 3.
    """
    bare = ["points.chine=[1000, 0]", "points.sheer=[1000, 1000]", "girders={}"]
    layout = launch(
        *bare, "panels.bottom.longitudinals.count=0", "panels.side.longitudinals.count=0"
    ).layout
    expected = {
        "area_m2": 4000 * 12.545e-6,
        "neutral_axis_m": 0.25,
        "inertia_m4": 1250e6 * 12.545e-12 / 3,
    }
    assert section_properties(layout) == pytest.approx(expected, rel=2e-4)
