"""Buckling of a half model under an unsymmetric prestress, against a model of the full breadth."""

from dataclasses import replace

import numpy as np
import pytest
from fem_support.models import STEEL, chain, join, node, panel, plate, where
from fem_support.random_models import assert_close

from hullproof.fem import Assembly, Beams, Laminate, Model, ModelError, profiles, solve_buckling
from hullproof.fem.buckling import solve_unsymmetric_buckling

LENGTH = 1500
MIRROR = np.array([1, -1, 1, -1, 1, -1])  # what reflection in y = 0 does to a node's motion
BAR = profiles.flat(STEEL, height=60, thickness=6)


def trough(sides: list[int]) -> Model:
    """Return a V bottom with upright sides, clamped at x = 0: one half of it, or both.

    It has a bar along each half of the bottom, one on the keel, and a rigid link at each sheer.
    """
    wall = Laminate.plate(STEEL, 5)
    parts = []
    for side in sides:
        parts.append((panel((0, 0, 0), (LENGTH, 0, 0), (0, side * 600, 120), 10, 4), wall))
        parts.append((panel((0, side * 600, 120), (LENGTH, 0, 0), (0, 0, 300), 10, 2), wall))
    model = join(*parts)
    lines = [0, *(side * 300 for side in sides)]
    beams = Beams(
        np.concatenate([chain(where(model, y=y)) for y in lines]),
        np.repeat([0] + [1] * len(sides), 10),
    )
    links = [
        (node(model, LENGTH, side * 600, 270), node(model, LENGTH, side * 600, 420))
        for side in sides
    ]
    keel = BAR.scaled(len(sides) / 2)
    model = replace(model, beams=beams, beam_sections=[keel, BAR], rigid_links=links)
    return model.hold(where(model, x=0))


class Halves:
    """The half's two systems, and the way between its motions and those of the full breadth."""

    def __init__(self, half: Model, full: Model) -> None:
        assembly = Assembly(half, survey=False)
        centre = where(half, y=0)
        self.systems = [
            assembly.factorise(half.hold(centre, plane).held)
            for plane in ("symmetry-y", "antisymmetry-y")
        ]
        self.modelled = [node(full, x, y, z) for x, y, z in half.nodes]
        self.mirrored = [node(full, x, -y, z) for x, y, z in half.nodes]

    def parts(self, motion: np.ndarray) -> list[np.ndarray]:
        """Return the symmetric and the antisymmetric part of a motion of the full breadth."""
        modelled = motion[self.modelled]
        mirrored = motion[self.mirrored] * MIRROR
        return [(modelled + mirrored) / 2, (modelled - mirrored) / 2]


@pytest.mark.parametrize(
    "force",
    [
        pytest.param(lambda y: (-1000 - y, 0, 0), id="more compression on one side"),
        pytest.param(lambda y: (y, 0, 0), id="antisymmetric bending"),
        pytest.param(lambda y: (0, 100, y / 10), id="shear and twist"),
        pytest.param(lambda y: (1000 - 2.5 * y, 0, 0), id="mostly tension"),
    ],
)
def test_the_half_buckles_as_the_full_breadth_does(force):
    full = trough([1, -1])
    system = Assembly(full, survey=False).factorise()
    loads = np.zeros(full.held.shape)
    for index in where(full, x=LENGTH):
        loads[index, :3] = force(full.nodes[index, 1])
    prestress = system.solve(loads)
    expected = solve_buckling(system, prestress, tolerance=1e-8)

    halves = Halves(trough([1]), full)
    buckled = solve_unsymmetric_buckling(*halves.systems, *halves.parts(prestress), tolerance=1e-8)
    assert buckled.factor == pytest.approx(expected.factors[0], rel=1e-8)
    # The full breadth stores twice the energy of its half, and a mode's sign is arbitrary.
    expected_parts = np.sqrt(2) * np.array(halves.parts(expected.modes[0]))
    parts = np.array([buckled.symmetric, buckled.antisymmetric])
    assert_close(parts * np.sign((parts * expected_parts).sum()), expected_parts, 1e-5)


def test_a_symmetric_prestress_gives_the_lower_of_the_two_systems_factors():
    half = trough([1])
    systems = Halves(half, trough([1, -1])).systems
    loads = np.zeros(half.held.shape)
    loads[where(half, x=LENGTH), 0] = -1000
    prestress = systems[0].solve(loads)
    buckled = solve_unsymmetric_buckling(*systems, prestress, 0 * prestress, tolerance=1e-8)
    lower = min(solve_buckling(system, prestress, tolerance=1e-8).factors[0] for system in systems)
    assert buckled.factor == pytest.approx(lower, rel=1e-8)


@pytest.mark.parametrize("strain", [0.0, 1e-4])
def test_tension_or_no_prestress_gives_no_factor(strain):
    half = plate(900, 300, 6, 3, Laminate.plate(STEEL, 5))
    half = half.hold(where(half, x=0))
    assembly = Assembly(half)
    systems = [
        assembly.factorise(half.hold(where(half, y=0), plane).held)
        for plane in ("symmetry-y", "antisymmetry-y")
    ]
    stretch = np.zeros(half.held.shape)
    stretch[:, :3] = strain * half.nodes
    assert solve_unsymmetric_buckling(*systems, stretch, 0 * stretch, tolerance=1e-5) is None


def test_systems_of_different_assemblies_and_several_prestresses_are_refused():
    half = trough([1])
    one, other = (Assembly(half, survey=False).factorise() for _ in range(2))
    rest = np.zeros(half.held.shape)
    with pytest.raises(ModelError, match="share one Assembly"):
        solve_unsymmetric_buckling(one, other, rest, rest, tolerance=1e-5)
    with pytest.raises(ModelError, match="one prestress"):
        solve_unsymmetric_buckling(one, one, [rest, rest], rest, tolerance=1e-5)
