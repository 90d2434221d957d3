"""A catamaran's module, bent and sheared between its hulls, beside beam theory."""

from dataclasses import replace

import numpy as np
import pytest
from fast_craft import CATAMARAN, fast_craft

from hullproof.app.analysis.solution import solve
from hullproof.meshing.plan import Plan
from hullproof.optim.rules import basis_of, rules_for

LENGTH = 3000.0
MODULUS = 70000.0
POISSON = 0.33
SHARE = LENGTH / 19200  # of the cross structure, which is 0.8 of 24 m long


@pytest.fixture(scope="module")
def solution(tmp_path_factory):
    """The two cases alone, on a box of plates alone, whose webs are too close for shear lag."""
    bare = [f"panels.{name}.frames.count=0" for name in ("wet", "bridge")]
    case = fast_craft(tmp_path_factory.mktemp("box"), CATAMARAN, *bare, "floors.webs.count=5")
    basis = basis_of(rules_for(case), case.layout)
    names = ("transverse bending, hulls prised apart", "vertical shear between the hulls")
    loads = tuple(replace(each, sea=None, stowed={}) for each in basis.loads if each.name in names)
    basis = replace(basis, loads=loads)
    return solve(case.layout, basis, Plan.of(basis))


def mean_strains(solution, state, shells):
    """Those in the plane of these shells, where they lie within 1 m of the centreline."""
    model = solution.mesh.model
    near = shells[model.nodes[model.shell_corners[shells], 1].mean(axis=1) < 1000]
    strains = (solution.assembly.centre_strains @ solution.columns[:, state]).reshape(-1, 8)
    return np.average(strains[near, :3], axis=0, weights=solution.assembly.shell_areas[near])


def test_the_box_bends_across_as_a_beam_does(solution):
    """M c / I, with the rule's 920.3 kN.m, two plates 6 thick and 900 apart, and five webs."""
    inertia = 2 * LENGTH * 6 * 450**2 + 5 * 6 * 900**3 / 12
    by_beam_theory = 920.3e6 * SHARE * 450 / inertia
    for panel, sign in (("wet", 1), ("bridge", -1)):
        sheet = solution.mesh.sheets[panel]
        along, across, _ = mean_strains(solution, 0, sheet.quads[sheet.judged_cells])
        stress = MODULUS * (across + POISSON * along) / (1 - POISSON**2)
        assert stress == pytest.approx(sign * by_beam_theory, rel=0.05)


def test_its_webs_carry_the_shear_between_the_hulls(solution):
    """The rule's 209.2 kN, over the area of five webs."""
    mesh = solution.mesh
    shells = np.concatenate([mesh.shells_of(floors) for floors in mesh.floors])
    axes = solution.assembly.shell_axes[shells]
    strains = (solution.assembly.centre_strains @ solution.columns[:, 1]).reshape(-1, 8)[shells]
    one, other = axes[:, 0, 1:], axes[:, 1, 1:]
    shear = 2 * (strains[:, 0] * one.prod(axis=1) + strains[:, 1] * other.prod(axis=1))
    shear += strains[:, 2] * (one * other[:, ::-1]).sum(axis=1)
    mean = np.average(shear, weights=solution.assembly.shell_areas[shells])
    stress = abs(mean) * MODULUS / (2 + 2 * POISSON)
    assert stress == pytest.approx(209.2e3 * SHARE / (5 * 6 * 900), rel=0.05)
