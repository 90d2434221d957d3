"""Errors fall as theory says for linear elements: with the square of the element size."""

import numpy as np
import pytest
from fem_support.models import edge_supports, jiggle, node, plate, sheet, split, where

from hullproof.fem import LoadCase, solve_static

COUNTS = (8, 16, 32)
MESHES = {
    "quads": lambda model, count: model,
    "distorted quads": lambda model, count: jiggle(model, 0.2 / count),
    "triangles": lambda model, count: split(model),
}


def rate(errors: list[float]) -> float:
    return -np.polyfit(np.log(COUNTS), np.log(errors), 1)[0]


def wave(points: np.ndarray) -> np.ndarray:
    return np.sin(np.pi * points[:, 0]) * np.sin(np.pi * points[:, 1])


@pytest.mark.parametrize("mesh", MESHES)
@pytest.mark.parametrize("thickness", [0.1, 0.001])
def test_plate_bending_converges_quadratically(mesh, thickness):
    """Under sin πx sin πy, the deflection is that shape times 1/(4 π⁴ D) + 1/(2 π² 5/6 G t)."""
    amplitude = 10.92 / (4 * np.pi**4 * thickness**3) + 2.6 / (2 * np.pi**2 * 5 / 6 * thickness)
    errors = []
    for count in COUNTS:
        model = MESHES[mesh](
            edge_supports(plate(1, 1, count, count, sheet(1, 0.3, thickness))), count
        )
        w = solve_static(model, LoadCase.on_shells(model, None, pressure=wave)).displacements[:, 2]
        errors.append(
            np.linalg.norm(w / amplitude - wave(model.nodes)) / np.linalg.norm(wave(model.nodes))
        )
    assert 1.8 < rate(errors) < 2.3


@pytest.mark.parametrize("mesh", MESHES)
def test_a_membrane_converges_quadratically(mesh):
    """u = ∇(e²ˣ sin 2y) solves plane elasticity with no body force.

    It has neither dilatation nor rotation.
    """
    errors = []
    for count in COUNTS:
        model = MESHES[mesh](plate(1, 1, count, count, sheet(1, 0.3, 1)), count)
        x, y, _ = model.nodes.T
        exact = np.exp(2 * x)[:, None] * np.stack([np.sin(2 * y), np.cos(2 * y)], axis=1)
        load = LoadCase.on_edges(model, where(model, x=1), force=lambda p: traction(p, 0))
        load += LoadCase.on_edges(model, where(model, y=1), force=lambda p: traction(p, 1))
        model = (
            model.hold(where(model), "uz rx ry")
            .hold(where(model, x=0), "ux uy")
            .hold(where(model, y=0), "ux uy")
        )
        moved = solve_static(
            model, load + LoadCase(displacements=np.pad(exact, ((0, 0), (0, 4))) * model.held)
        )
        errors.append(np.linalg.norm(moved.displacements[:, :2] - exact) / np.linalg.norm(exact))
    assert 1.8 < rate(errors) < 2.3


def traction(points: np.ndarray, axis: int) -> np.ndarray:
    """σ = 2 G ε of the membrane's field, on an edge whose normal is x (0) or y (1)."""
    x, y, zero = points.T
    direct = np.sin(2 * y)
    shear = np.cos(2 * y)
    return (
        2
        / 1.3
        * np.exp(2 * x)[:, None]
        * np.stack([(direct, shear, zero), (shear, -direct, zero)][axis], axis=1)
    )


def test_the_moment_at_a_clamped_edge_converges_quadratically():
    """Timoshenko and Woinowsky-Krieger give 0.0513 q a² at mid-edge; series give 0.0513338."""
    errors = []
    laminate = sheet(1, 0.3, 0.001)
    for count in COUNTS:
        model = edge_supports(plate(1, 1, count, count, laminate), "clamped", "clamped")
        corners = solve_static(model, LoadCase(pressure=1)).corner_strains()
        moment = (
            corners[model.shell_corners == node(model, 0, 0.5)].mean(axis=0) @ laminate.stiffness[3]
        )
        errors.append(abs(moment / -0.0513338 - 1))
    assert 1.7 < rate(errors) < 2.3
    assert errors[-1] < 0.01
