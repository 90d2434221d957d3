"""Where stress is read at a hull's bulkhead. Every figure follows from the lighter's drawing."""

from dataclasses import replace

import numpy as np
import pytest
from hulls import LIGHTER, hull_case
from solving import basis_for

from hullproof.app.analysis.by_formula.places import gauges_of
from hullproof.meshing.hard_spots import butts_of, hard_spots
from hullproof.meshing.mesh import mesh_hull
from hullproof.meshing.plan import Plan
from hullproof.meshing.plate_gauges import plate_gauges

WINDOW = 50  # mm
LENGTH = 4000  # mm, of the aft compartment
# The bottom's two longitudinals are 120 mm deep, and lie forward of the hold's bulkhead only.
STOPPING = (
    "panels.bottom.longitudinals.profile=flat 120x10",
    "panels.bottom.longitudinals.x_mm=[4000, 12000]",
)


def aft_compartment(folder, *settings, **plan):
    """Return its mesh, and the layouts on either side of it."""
    aft, forward = hull_case(folder, LIGHTER, *settings).compartments
    mesh = mesh_hull(aft.layout, replace(Plan.of(basis_for(aft)), **plan))
    return mesh, (None, forward.layout)


def test_longitudinals_that_run_through_leave_only_the_bilge_as_a_hard_spot(tmp_path):
    mesh, beside = aft_compartment(tmp_path)
    spots = hard_spots(mesh, mesh.layout.section.panel("bottom"), beside)
    assert not any(spot.butt for spot in spots)
    assert {(0, 1500), (LENGTH, 1500)} <= {(spot.x, spot.girth) for spot in spots}


def test_a_longitudinal_that_stops_butts_on_a_square_as_large_as_it_is_deep(tmp_path):
    mesh, beside = aft_compartment(tmp_path, *STOPPING)
    bottom = mesh.layout.section.panel("bottom")
    butts = butts_of(hard_spots(mesh, bottom, beside), bottom, LENGTH, WINDOW)
    expected = [[(3880, 4000), (440, 560)], [(3880, 4000), (940, 1060)]]
    assert np.array(butts) == pytest.approx(np.array(expected))


@pytest.mark.parametrize("size", [100, 50])
def test_the_plating_under_a_butt_has_one_gauge_at_the_same_place_on_any_mesh(tmp_path, size):
    mesh, beside = aft_compartment(tmp_path, *STOPPING, size=size)
    gauges = plate_gauges(mesh, WINDOW, beside)
    x, y, z = gauges.places.T
    under = (abs(x - 3940) < 59) & (abs(y - 500) < 59) & (z == 0)
    assert gauges.places[under] == pytest.approx(np.array([[3940, 500, 0]]))
    assert gauges.weights[np.flatnonzero(under)].sum() == pytest.approx(1)


def test_a_bulkheads_stiffener_is_read_at_the_shell_and_its_foot_one_depth_away(tmp_path):
    """It is 80 mm deep, and runs 1,500 mm from the bottom to the deck."""
    mesh, _ = aft_compartment(tmp_path)
    chain = next(each for each in mesh.chains if mesh.layout[each.group].of_hull_bulkhead)
    (read,) = gauges_of(mesh.layout, [chain], [np.zeros(0)], buckle=80)
    assert read.gauges.at[[0, -1]] == pytest.approx([0, 1500])
    assert read.feet.at[[0, -1]] == pytest.approx([80, 1420])
