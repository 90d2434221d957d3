"""A hull's bulkheads from file to mass and back. Expected values are the box's, worked by hand."""

from math import cos, radians, tan

import pytest
from bulkheaded import DOOR, OUTBOARD, RAKE, box
from hulls import LIGHTER, hull_case

import hullproof
from hullproof.cases.errors import CaseError
from hullproof.cases.hull.quantities import group_height, group_mass, group_station

ALUMINIUM = 2660e-9  # kg/mm³
MIDDLE = "hull.bulkheads.middle"


def weighed(case, name, compartment):
    """Return the mass of a group, and x and z of its centre from the compartment's aft end."""
    layout = case.compartments[compartment].layout
    return [each(layout, layout[name]) for each in (group_mass, group_station, group_height)]


def test_a_bulkhead_fills_the_section_less_its_door(tmp_path):
    area = 2000 * 1500 - 600 * 1100
    found = weighed(box(tmp_path, *DOOR), "bulkheads/middle/plating", 1)
    assert found == pytest.approx([area * 4 * ALUMINIUM, 0, 750])


def test_a_door_cuts_the_stiffeners_and_adds_its_frame(tmp_path):
    """Those at y = ±200 keep 200 mm at each end, and those at ±600 are whole."""
    case = box(tmp_path, *DOOR)
    sections = {"stiffeners": 60 * 6, "posts": 80 * 8, "sills": 80 * 8}
    lengths = {"stiffeners": 2 * 400 + 2 * 1500, "posts": 2 * 1500, "sills": 2 * 600}
    for name, length in lengths.items():
        mass, _, _ = weighed(case, f"bulkheads/middle/{name}", 1)
        assert mass == pytest.approx(length * sections[name] * ALUMINIUM, rel=1e-4)


def test_a_rake_lengthens_the_transom_and_takes_a_triangle_off_each_side(tmp_path):
    case = box(tmp_path, RAKE)
    setback = 1500 * tan(radians(12))
    plate = 2000 * 1500 / cos(radians(12)) * 5 * ALUMINIUM
    assert weighed(case, "bulkheads/stern/plating", 0) == pytest.approx([plate, setback / 2, 750])
    square, triangle = 1500 * 1500, 1500 * setback / 2
    area = square - triangle
    x = (square * 750 - triangle * setback / 3) / area
    z = (square * 750 - triangle * 500) / area
    sides = [2 * area * 5 * ALUMINIUM, x, z]
    assert weighed(case, "side/plating", 0) == pytest.approx(sides, rel=1e-3)


def test_a_rake_takes_a_wedge_off_the_buoyancy(tmp_path):
    """The wedge's mean length below the waterline is that at half the draught."""
    ends = box(tmp_path, RAKE).flotation.waterline_ends
    assert ends[0] == pytest.approx(1200 * tan(radians(12)), abs=30)


def test_bulkheads_are_written_back_as_they_were_read(tmp_path):
    case = box(tmp_path, *DOOR, RAKE)
    again = hull_case(tmp_path, case.with_layout(case.layout).to_toml())
    for before, after in zip(case.layout.parts, again.layout.parts, strict=True):
        assert after.fittings.bulkheads == before.fittings.bulkheads
        assert after.groups == before.groups


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ([DOOR[0]], "door_posts: this key is required"),
        ([*DOOR, f"{MIDDLE}.doors=[{{y_mm=[0, 300], z_mm=[0, 900]}}]"], "clear of the bulkhead's"),
        ([f"{MIDDLE}.stiffeners={{at_mm=[1200], profile='flat 60x6'}}"], "inside the bulkhead"),
        ([f"{MIDDLE}.rake_deg=10"], "only a bulkhead at an end"),
        (["hull.bulkheads.stern.rake_deg=30"], "needs a compartment 1732 mm long"),
        (["hull.bulkheads.stern.points=['keel', 'bilge', 'edge']"], "leave a hole"),
        ([OUTBOARD, "equipment.motor.centre_y_mm=900"], "not wholly on the plating of 'stern'"),
        ([OUTBOARD, "equipment.motor.knee_mm=300"], "knees need all of"),
    ],
)
def test_what_cannot_be_built_is_refused(tmp_path, settings, words):
    with pytest.raises(CaseError, match=words):
        box(tmp_path, *settings)


def test_the_steel_rules_refuse_an_outboard(tmp_path):
    with pytest.raises(CaseError, match="a transom takes no outboard"):
        hullproof.check(hull_case(tmp_path, LIGHTER, OUTBOARD))
