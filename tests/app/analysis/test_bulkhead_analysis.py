"""A hull's bulkheads in the mesh of their compartment, and what loads them."""

from dataclasses import replace
from math import cos, radians, sin

import numpy as np
import pytest
from bulkheaded import DOOR, OUTBOARD, RAKE, box
from hulls import LIGHTER, hull_case
from solving import basis_for, worst

import hullproof
from hullproof.app.analysis.loading import loading_of
from hullproof.app.analysis.solution import solve
from hullproof.cases.hull.quantities import total_mass
from hullproof.cases.loads import DesignLoad, FaceLoad
from hullproof.meshing.mesh import mesh_hull
from hullproof.meshing.plan import Plan


def alone(case, *loads, **plan):
    """Return the solution of one compartment that is clamped at its ends."""
    basis = basis_for(case)
    basis = replace(basis, loads=loads or basis.loads, ends="clamped", surroundings=None)
    return solve(case.layout, basis, replace(Plan.of(basis), **plan))


def resultant(solution, load):
    """Return the force of a load on both sides, and its moment about the origin."""
    loading = loading_of(solution.mesh, replace(solution.basis, loads=(load,)), solution.assembly)
    even, *odd = loading.forces
    total = np.zeros((2, 3))
    for side in (1, -1):
        on_nodes = even + side * sum(odd)
        mirror = np.array([1, side, 1])
        forces = on_nodes[:, :3] * mirror
        moments = np.cross(solution.mesh.model.nodes * mirror, forces)
        total += [forces.sum(axis=0), (moments + on_nodes[:, 3:] * side * mirror).sum(axis=0)]
    return total


@pytest.mark.parametrize("is_steel", [False, True])
def test_bulkheads_close_their_compartment_node_to_node(tmp_path, is_steel):
    """So an edge of a bulkhead that no other shell shares lies in the centre plane."""
    case = (hull_case(tmp_path, LIGHTER) if is_steel else box(tmp_path)).compartments[1]
    mesh = mesh_hull(case.layout, Plan.of(basis_for(case)))
    corners = mesh.model.shell_corners
    edges = np.sort(np.stack([corners, np.roll(corners, 1, axis=1)], axis=-1))
    every, uses = np.unique(edges.reshape(-1, 2), axis=0, return_counts=True)
    lone = mesh.model.nodes[every[(uses == 1) & (every[:, 0] != every[:, 1])]]
    on_a_bulkhead = np.isin(lone[..., 0], (0, case.layout.length)).all(axis=1)
    assert len(mesh.hull_bulkheads) == 2
    assert on_a_bulkhead.any()
    assert not lone[on_a_bulkhead, :, 1].any()


@pytest.mark.parametrize(("compartment", "settings"), [(0, [RAKE]), (1, DOOR)])
def test_the_mesh_weighs_what_the_design_does(tmp_path, compartment, settings):
    case = box(tmp_path, *settings).compartments[compartment]
    tonnes = alone(case).assembly.element_masses.sum()
    assert 2e3 * tonnes == pytest.approx(total_mass(case.layout), rel=2e-3)


def test_a_bare_bulkhead_sags_as_a_clamped_plate(tmp_path):
    """Timoshenko's Plates and Shells, Table 35: 0.00191 and 0.00207 q a⁴/D at 1.3 and 1.4."""
    case = box(tmp_path).compartments[1]
    pressed = DesignLoad("even", on_bulkheads=(FaceLoad("bow", even=1e-4),))
    solution = alone(case, pressed, size=60)
    rigidity = 70000 * 5**3 / (12 * (1 - 0.33**2))
    expected = np.interp(4 / 3, (1.3, 1.4), (0.00191, 0.00207)) * 1e-4 * 1500**4 / rigidity
    assert -solution.parts[0, :, 0].min() == pytest.approx(expected, rel=0.02)


def test_a_door_hands_its_pressure_to_the_bulkhead(tmp_path):
    solution = alone(box(tmp_path, *DOOR).compartments[1])
    force, _ = resultant(solution, DesignLoad("", on_bulkheads=(FaceLoad("middle", even=0.01),)))
    assert force == pytest.approx([0.01 * 2000 * 1500, 0, 0], abs=1e-6)


def test_a_raked_transom_takes_all_of_an_outboard_s_force_and_moment(tmp_path):
    """It weighs 100 kg at 2 g, and pushes 6 kN at 35 degrees. Its bracket's top is at z = 800."""
    settings = (OUTBOARD, RAKE, "equipment.motor.centre_y_mm=100", "verify.acceleration_g=1")
    solution = alone(box(tmp_path, *settings).compartments[0])
    load = next(each for each in solution.basis.loads if "steering to port" in each.name)
    x = 700 * np.tan(radians(12)) - 300
    forces = np.array([(0, 0, -1962), (6e3 * cos(radians(35)), -6e3 * sin(radians(35)), 0)])
    moment = np.cross([(x, 100, 800), (x, 100, -200)], forces).sum(axis=0)
    found = resultant(solution, DesignLoad("", brackets=load.brackets))
    assert found == pytest.approx(np.array([forces.sum(axis=0), moment]), rel=1e-6)


def test_a_transom_that_bears_the_sea_fails_under_an_outboard(tmp_path):
    case = box(tmp_path, OUTBOARD, RAKE)
    assert worst(hullproof.check(case), "bulkheads/stern/stiffener", "modulus").passed
    result = hullproof.verify(case)
    failing = [check for check in result.checks if "stern/" in check.member and not check.passed]
    assert failing
    assert all("equipment" in check.load_case for check in failing)
