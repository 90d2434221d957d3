"""St-Venant's torsion and flexure of a homogeneous section, by nine-node elements on its own plane.

Torsion: τ/(G θ') = (∂ω/∂y - z, ∂ω/∂z + y), with no stress across the outline. Flexure, with
Poisson's ratio taken as zero: τ = ∇φ and ∇·τ = -∂σ/∂x. The shear areas store the energy of those
stresses (5/6 A for a rectangle), and the shear centre is where their resultant acts. Axes and signs
are those of `sections`.

Stress is read at every outward corner, where the normal stress peaks, and all along the outline,
where the shear stress does. Beside a sharp inward corner the shear stress is singular, and is left
out: the stresses are nominal ones.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from hullproof.fem.arrays import Array, Indices, Mask, length, unit
from hullproof.fem.elements.shell import invert_2x2
from hullproof.fem.errors import ModelError
from hullproof.fem.materials import Material
from hullproof.fem.sections import BeamSection, StressPoint

_LINE, _LINE_WEIGHTS = np.polynomial.legendre.leggauss(3)
# The three nodes on each side of a cell, anticlockwise. Node 3 i + j is at (i - 1, j - 1).
_SIDES = np.array([[0, 3, 6], [6, 7, 8], [8, 5, 2], [2, 1, 0]])
# The three problems that are solved: a unit Vy, a unit Vz, and a unit twist.
_SHEAR_Y, _SHEAR_Z, _TWIST = range(3)

# Sines of the angle by which the outline turns left at a node.
_OUTWARD_CORNER = 1e-6  # any more is a corner
_SHARP_INWARD_CORNER = -0.5  # 30° to the right, or more


class _Quadrature(NamedTuple):
    """The nine Gauss points of every cell.

    Attributes:
        shapes: (points, 9) shape functions.
        gradients: (cells, points, 2, 9) their gradients.
        weights: (cells, points) the area that each point stands for.
    """

    shapes: Array
    gradients: Array
    weights: Array


def analyse_section(name: str, material: Material, grid: Array, filled: Mask) -> BeamSection:
    """Return the section whose material fills some cells of a structured grid.

    Args:
        grid: (i + 1, j + 1, 2) y and z of the cells' corners.
        filled: (i, j) true for the cells that hold material.
    """
    nodes, cells = _mesh(grid, filled)
    _require_one_piece(name, cells)
    quadrature = _quadrature(nodes[cells])
    weights = quadrature.weights
    area = float(weights.sum())
    points = quadrature.shapes @ nodes[cells]
    centroid = np.einsum("ep,epi->i", weights, points) / area
    points = points - centroid
    second = np.einsum("ep,epi,epj->ij", weights, points, points)
    third = np.einsum("ep,epi,ep->i", weights, points, (points**2).sum(axis=-1))

    loads = np.zeros((len(nodes), 3))
    np.add.at(loads, cells, _cell_loads(quadrature, points, second))
    potentials = _solve_poisson(quadrature, cells, loads)
    work = potentials.T @ loads
    torsion_constant = float(second.trace() - work[_TWIST, _TWIST])
    places, shears = _outline_stresses(nodes - centroid, cells, potentials)
    shears[:, _TWIST] /= torsion_constant

    modulus = material.modulus_1
    density = material.density
    (izz, iyz), (_, iyy) = second.tolist()
    yc, zc = centroid.tolist()
    return BeamSection(
        name=name,
        axial_stiffness=modulus * area,
        bending_stiffness_y=modulus * iyy,
        bending_stiffness_z=modulus * izz,
        bending_stiffness_yz=modulus * iyz,
        torsional_stiffness=material.shear_modulus_12 * torsion_constant,
        shear_stiffness_y=float(material.shear_modulus_12 / work[_SHEAR_Y, _SHEAR_Y]),
        shear_stiffness_z=float(material.shear_modulus_13 / work[_SHEAR_Z, _SHEAR_Z]),
        centroid=(yc, zc),
        shear_centre=(float(yc - work[_SHEAR_Z, _TWIST]), float(zc + work[_SHEAR_Y, _TWIST])),
        third_moments=(float(modulus * third[0]), float(modulus * third[1])),
        mass_per_length=density * area,
        rotary_inertia=(density * iyy, density * izz, density * iyz),
        stress_points=tuple(
            StressPoint(y, z, modulus, tuple(shear))
            for (y, z), shear in zip((places + centroid).tolist(), shears.tolist(), strict=True)
        ),
    )


def _mesh(grid: Array, filled: Mask) -> tuple[Array, Indices]:
    """Return the nodes (n, 2) and the nine-node cells (m, 9) of the filled part of a grid."""
    fine = np.zeros((2 * grid.shape[0] - 1, 2 * grid.shape[1] - 1, 2))
    fine[::2, ::2] = grid
    fine[1::2, ::2] = (grid[1:] + grid[:-1]) / 2
    fine[:, 1::2] = (fine[:, 2::2] + fine[:, :-2:2]) / 2
    i, j = np.nonzero(filled)
    rows = 2 * i[:, None] + np.repeat([0, 1, 2], 3)
    columns = 2 * j[:, None] + np.tile([0, 1, 2], 3)
    used, cells = np.unique(rows * fine.shape[1] + columns, return_inverse=True)
    return fine.reshape(-1, 2)[used], cells.reshape(-1, 9)


def _require_one_piece(name: str, cells: Indices) -> None:
    """Refuse cells that do not all join along their sides; a touch at a corner passes no shear."""
    middles = cells[:, _SIDES[:, 1]].ravel()
    sides = sparse.csr_array((np.ones(len(middles)), middles, 4 * np.arange(len(cells) + 1)))
    pieces, _ = connected_components(sides @ sides.T, directed=False)
    if pieces > 1:
        raise ModelError(f"Beam section {name!r} is in several pieces: its plates do not meet.")


def _parabolas(t: Array) -> Array:
    """Return (..., 3) the shape functions of a line with nodes at t = -1, 0 and 1."""
    return np.stack([t * (t - 1) / 2, 1 - t * t, t * (t + 1) / 2], axis=-1)


def _parabola_slopes(t: Array) -> Array:
    """Return (..., 3) the slopes of the `_parabolas`."""
    return np.stack([t - 0.5, -2 * t, t + 0.5], axis=-1)


def _quadrature(cell_nodes: Array) -> _Quadrature:
    """Return the Gauss points of cells whose nodes lie at `cell_nodes` (cells, 9, 2)."""

    def products(along_r: Array, along_s: Array) -> Array:
        return (along_r[:, :, None] * along_s[:, None]).reshape(-1, 9)

    r = np.repeat(_LINE, 3)
    s = np.tile(_LINE, 3)
    shapes = products(_parabolas(r), _parabolas(s))
    slopes_in_r = products(_parabola_slopes(r), _parabolas(s))
    slopes_in_s = products(_parabolas(r), _parabola_slopes(s))
    slopes = np.stack([slopes_in_r, slopes_in_s], axis=1)
    inverse, determinant = invert_2x2(slopes @ cell_nodes[:, None])
    weights = determinant * np.outer(_LINE_WEIGHTS, _LINE_WEIGHTS).ravel()
    return _Quadrature(shapes, inverse @ slopes, weights)


def _cell_loads(quadrature: _Quadrature, points: Array, second_moments: Array) -> Array:
    """Return (cells, 9, 3) the right-hand sides of the three problems.

    `points` (cells, points, 2) and `second_moments` (2, 2) are measured from the centroid.
    """
    shapes, gradients, weights = quadrature
    loads = np.empty((len(points), 9, 3))
    loads[..., :_TWIST] = shapes.T @ ((weights[..., None] * points) @ np.linalg.inv(second_moments))
    swirl = points[..., ::-1] * [1, -1]  # (z, -y)
    loads[..., _TWIST] = np.einsum("ep,epi,epia->ea", weights, swirl, gradients)
    return loads


def _solve_poisson(quadrature: _Quadrature, cells: Indices, loads: Array) -> Array:
    """Return (nodes, 3) the potentials under `loads` (nodes, 3), each zero at the first node."""
    gradients = quadrature.gradients.reshape(len(cells), 18, 9)
    weights = np.repeat(quadrature.weights, 2, axis=1)[..., None]
    entries = gradients.transpose(0, 2, 1) @ (gradients * weights)
    rows = np.repeat(cells, 9, axis=1).ravel()
    columns = np.tile(cells, 9).ravel()
    matrix = sparse.csc_array((entries.ravel(), (rows, columns)))
    potentials = np.zeros_like(loads)
    potentials[1:] = splu(matrix[1:, 1:], "MMD_AT_PLUS_A").solve(loads[1:])
    return potentials


def _outline_stresses(nodes: Array, cells: Indices, potentials: Array) -> tuple[Array, Array]:
    """Return points (n, 2), and the shear stress along the outline there (n, 3) in each problem."""
    sides = cells[:, _SIDES].reshape(-1, 3)
    cells_on_side = np.bincount(sides[:, 1])[sides[:, 1]]
    outline = sides[cells_on_side == 1]
    turns = _outline_turns(nodes, outline)
    corners = nodes[turns > _OUTWARD_CORNER]
    places = [corners]
    shears = [np.zeros((len(corners), 3))]

    regular = outline[turns[outline[:, [0, 2]]].min(axis=1) > _SHARP_INWARD_CORNER]
    chords = nodes[regular[:, 2]] - nodes[regular[:, 0]]
    lengths = length(chords)
    tangents = unit(chords)
    for t in np.array([-1.0, 1.0]) / np.sqrt(3):  # where a parabola's slope is most accurate
        place = nodes[regular[:, 1]] + t / 2 * chords
        shear = _parabola_slopes(t) @ potentials[regular] * 2 / lengths[:, None]
        shear[:, _TWIST] += _plane_cross(place, tangents)
        places.append(place)
        shears.append(shear)
    return np.concatenate(places), np.concatenate(shears)


def _outline_turns(nodes: Array, outline: Indices) -> Array:
    """Return (nodes,) the sine of the angle by which the `outline` (sides, 3) turns left."""
    starts = outline[:, 0]
    ends = outline[:, 2]
    tangents = unit(nodes[ends] - nodes[starts])
    arriving = np.zeros_like(nodes)
    arriving[ends] = tangents
    turns = np.zeros(len(nodes))
    turns[starts] = _plane_cross(arriving[starts], tangents)
    return turns


def _plane_cross(a: Array, b: Array) -> Array:
    """Return (n,) the cross product of vectors (n, 2) in the section's plane."""
    return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]
