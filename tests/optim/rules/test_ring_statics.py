"""The forces in a ring that shear in the plating holds, against handbooks and a model of shells."""

from math import pi

import numpy as np
import pytest

from hullproof import fem
from hullproof.optim.rules.iso12215.ring_statics import can_hold_a_ring, ring_forces, shell_flows

HARD_CHINE = [(0, 0), (2500, 765), (2900, 3000), (0, 3120)]


def outline_of(half, strips):
    """Return both sides of a section, with this many strips between each two points."""
    points = np.array([*((-y, z) for y, z in half[:0:-1]), *half], dtype=float)
    places = np.linspace(0, len(points) - 1, strips * (len(points) - 1) + 1)
    return np.column_stack([np.interp(places, range(len(points)), axis) for axis in points.T])


def unloaded(outline):
    return np.zeros((1, len(outline) - 1, 2)), np.zeros((1, len(outline), 2))


def test_a_circle_under_one_force_bends_as_roark_gives():
    """Roark's Formulas for Stress and Strain, circular rings: a load held by tangential shear.

    The moment is 3 W R / 4π under the load, and W R / 4π opposite it.
    """
    angles = np.linspace(-pi, pi, 361)
    outline = 1000 * np.column_stack([np.sin(angles), -np.cos(angles)])
    outline[-1] = outline[0]
    on_strips, at_nodes = unloaded(outline)
    at_nodes[0, 180] = (0, 1)
    moment = ring_forces(outline, np.ones(360), on_strips, at_nodes).moment[0, :, 0]
    assert np.abs(moment[[180, 0]]) == pytest.approx([3000 / (4 * pi), 1000 / (4 * pi)], rel=1e-3)


def test_a_box_that_is_squeezed_has_the_corner_moment_of_a_closed_frame():
    """By slope and deflection, M = w b² / 12 (1 + k), where k = (h / b) (I of beam / I of side)."""
    outline = outline_of([(0, 0), (2000, 0), (2000, 3000), (0, 3000)], strips=40)
    steps = np.diff(outline, axis=0)
    on_strips, at_nodes = unloaded(outline)
    on_strips[0, :, 1] = steps[:, 0]
    forces = ring_forces(outline, np.where(steps[:, 0], 2.0, 1.0), on_strips, at_nodes)
    at_corner = 4000**2 / 12 / (1 + 0.75 * 2)
    assert forces.moment[0, 160, 0] == pytest.approx(-at_corner, rel=1e-3)
    assert forces.moment[0, 120, 0] == pytest.approx(4000**2 / 8 - at_corner, rel=1e-3)
    assert forces.thrust[0, 170, 0] == pytest.approx(2000)
    assert np.abs(forces.shear).max() == pytest.approx(2000)


def test_the_plating_of_a_box_has_the_flows_of_beam_theory():
    """For a wall of unit thickness, the direct flow is M z / I and the shear flow V Q / I."""
    outline = outline_of([(0, 0), (2000, 0), (2000, 3000), (0, 3000)], strips=2)
    on_strips, at_nodes = unloaded(outline)
    at_nodes[0, 6] = (0, 1)
    flows = shell_flows(outline, on_strips, at_nodes)
    inertia = 2 * 4000 * 1500**2 + 2 * 3000**3 / 12
    assert np.abs(flows.direct).max() == pytest.approx(1500 / inertia)
    assert np.abs(flows.shear).max() == pytest.approx((2000 * 1500 + 1500**2 / 2) / inertia)


def test_a_vee_cannot_hold_a_ring_and_an_open_boat_can():
    assert not can_hold_a_ring(outline_of(HARD_CHINE[:2], strips=4))
    assert can_hold_a_ring(outline_of(HARD_CHINE[:3], strips=4))


def middle_ring_of_a_hull(outline, rigidity, at_nodes):
    """Return the beams' forces in the middle of many stiff rings, in a long hull of shells.

    They are the mean of two rings, as one element to a bay makes them alternate.
    """
    is_closed = np.array_equal(outline[0], outline[-1])
    count = len(outline) - is_closed
    stations = np.linspace(0, 80000, 41)
    nodes = np.array([(x, y, z) for x in stations for y, z in outline[:count]])
    grid = np.arange(len(nodes)).reshape(len(stations), count)[:, np.arange(len(outline)) % count]
    quads = np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=-1)
    beams = np.stack([grid[:, :-1], grid[:, 1:]], axis=-1)
    distinct, section = np.unique(rigidity, return_inverse=True)
    sections = [
        fem.BeamSection(
            axial_stiffness=1e11,
            bending_stiffness_y=1e6,
            bending_stiffness_z=1e15 * each,
            torsional_stiffness=1e6,
        )
        for each in distinct
    ]
    model = fem.Model(
        nodes,
        quads=fem.Shells(quads.reshape(-1, 4), section=0, direction=(1, 0, 0)),
        beams=fem.Beams(beams.reshape(-1, 2), np.tile(section, len(stations)), (1, 0, 0)),
        laminates=[fem.Laminate.plate(fem.Material.isotropic("metal", 70e3, 0.0), 6)],
        beam_sections=sections,
        node_sets={"ends": np.unique(grid[[0, -1]])},
    ).hold("ends", "clamped")
    nodal = np.zeros((len(nodes), 6))
    nodal[:, 1:3] = np.tile(at_nodes[:count], (len(stations), 1))
    result = fem.solve_static(model, fem.LoadCase(nodal=nodal))
    return result.beam_forces.reshape(len(stations), -1, 2, 6)[20:22].mean(axis=0)


@pytest.mark.parametrize("half", [HARD_CHINE, HARD_CHINE[:3]], ids=["decked", "open"])
def test_forces_on_the_keel_and_one_chine_bend_a_ring_as_in_a_hull_of_shells(half):
    strips = 6
    outline = outline_of(half, strips)
    by_panel = np.repeat([1.0, 0.4, 0.15][: len(half) - 1], strips)
    rigidity = np.concatenate([by_panel[::-1], by_panel])
    on_strips, at_nodes = unloaded(outline)
    keel = len(outline) // 2
    at_nodes[0, [keel, keel + strips]] = (-55e3, 180e3)
    moment = ring_forces(outline, rigidity, on_strips, at_nodes).moment[0]
    in_model = middle_ring_of_a_hull(outline, rigidity, at_nodes[0])[..., 5]
    # 1 % of the peak covers the shear lag and the restrained warping that beam theory leaves out.
    assert moment == pytest.approx(-in_model, abs=0.01 * np.abs(moment).max())
