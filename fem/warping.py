"""St-Venant's torsion and flexure of a homogeneous section, by nine-node elements on its own plane.

Torsion: τ/(G θ') = (∂ω/∂y - z, ∂ω/∂z + y), with no stress across the outline. Flexure, with Poisson's ratio taken as
zero: τ = ∇φ and ∇·τ = -∂σ/∂x. The shear areas store the energy of those stresses (5/6 A for a rectangle), and the shear
centre is where their resultant acts. Axes and signs are those of `sections`.

Stress is read at every outward corner, where the normal stress peaks, and all along the outline, where the shear stress
does. Beside a sharp inward corner the shear stress is singular, and is left out: the stresses are nominal ones.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from hullproof.fem.arrays import Array, Indices, Mask, length
from hullproof.fem.elements.shell import invert_2x2
from hullproof.fem.errors import ModelError
from hullproof.fem.materials import Material
from hullproof.fem.sections import BeamSection, StressPoint

_LINE, _LINE_WEIGHTS = np.polynomial.legendre.leggauss(3)
_SIDES = np.array(
    [[0, 3, 6], [6, 7, 8], [8, 5, 2], [2, 1, 0]]
)  # anticlockwise; node 3 i + j is at (i - 1, j - 1)


def _basis(r: Array, s: Array) -> tuple[Array, Array]:
    """Shape functions (points, 9) and their slopes (points, 2, 9)."""
    (fr, dr), (fs, ds) = (
        (
            np.stack([t * (t - 1) / 2, 1 - t * t, t * (t + 1) / 2], axis=1),
            np.stack([t - 0.5, -2 * t, t + 0.5], axis=1),
        )
        for t in (r, s)
    )
    value, along_r, along_s = (
        (a[:, :, None] * b[:, None]).reshape(-1, 9) for a, b in ((fr, fs), (dr, fs), (fr, ds))
    )
    return value, np.stack([along_r, along_s], axis=1)


def _mesh(grid: Array, filled: Mask) -> tuple[Array, Indices]:
    """Nodes (n, 2) and cells (m, 9), from cell corners (i + 1, j + 1, 2) and the cells (i, j) that hold material."""
    fine = np.zeros((2 * grid.shape[0] - 1, 2 * grid.shape[1] - 1, 2))
    fine[::2, ::2] = grid
    fine[1::2, ::2] = (grid[1:] + grid[:-1]) / 2
    fine[:, 1::2] = (fine[:, 2::2] + fine[:, :-2:2]) / 2
    i, j = np.nonzero(filled)
    places = (
        (2 * i[:, None] + np.repeat([0, 1, 2], 3)) * fine.shape[1]
        + 2 * j[:, None]
        + np.tile([0, 1, 2], 3)
    )
    used, cells = np.unique(places, return_inverse=True)
    return fine.reshape(-1, 2)[used], cells.reshape(-1, 9)


def analyse_section(name: str, material: Material, grid: Array, filled: Mask) -> BeamSection:
    """The section whose material fills those cells of a structured grid; the arguments are those of `_mesh`."""
    nodes, cells = _mesh(grid, filled)
    _require_one_piece(name, cells)
    shapes, slopes = _basis(np.repeat(_LINE, 3), np.tile(_LINE, 3))
    inverse, determinant = invert_2x2(slopes @ nodes[cells][:, None])
    gradients, weights = (
        inverse @ slopes,
        determinant * np.outer(_LINE_WEIGHTS, _LINE_WEIGHTS).ravel(),
    )

    area = float(weights.sum())
    points = shapes @ nodes[cells]
    centroid = np.einsum("ep,epi->i", weights, points) / area
    points = points - centroid
    second = np.einsum("ep,epi,epj->ij", weights, points, points)
    third = np.einsum("ep,epi,ep->i", weights, points, (points**2).sum(axis=-1))

    # Three right-hand sides: unit Vy, unit Vz, and unit twist.
    local = np.empty((len(cells), 9, 3))
    local[..., :2] = shapes.T @ (weights[..., None] * points @ np.linalg.inv(second))
    local[..., 2] = np.einsum("ep,epi,epia->ea", weights, points[..., ::-1] * [1, -1], gradients)
    loads = np.zeros((len(nodes), 3))
    np.add.at(loads, cells, local)
    flat = gradients.reshape(len(cells), 18, 9)
    entries = flat.transpose(0, 2, 1) @ (flat * np.repeat(weights, 2, axis=1)[..., None])
    matrix = sparse.csc_array(
        (entries.ravel(), (np.repeat(cells, 9, axis=1).ravel(), np.tile(cells, 9).ravel()))
    )
    potentials = np.zeros_like(loads)
    potentials[1:] = splu(matrix[1:, 1:], "MMD_AT_PLUS_A").solve(loads[1:])
    work = potentials.T @ loads
    torsion = float(second.trace() - work[2, 2])

    e, g, density = material.modulus_1, material.shear_modulus_12, material.density
    (izz, iyz), (_, iyy) = second.tolist()
    places, shears = _outline_stresses(nodes - centroid, cells, potentials)
    shears[:, 2] /= torsion
    return BeamSection(
        name=name,
        axial_stiffness=e * area,
        bending_stiffness_y=e * iyy,
        bending_stiffness_z=e * izz,
        bending_stiffness_yz=e * iyz,
        torsional_stiffness=g * torsion,
        shear_stiffness_y=float(g / work[0, 0]),
        shear_stiffness_z=float(material.shear_modulus_13 / work[1, 1]),
        centroid=(float(centroid[0]), float(centroid[1])),
        shear_centre=(float(centroid[0] - work[1, 2]), float(centroid[1] + work[0, 2])),
        third_moments=(float(e * third[0]), float(e * third[1])),
        mass_per_length=density * area,
        rotary_inertia=(density * iyy, density * izz, density * iyz),
        stress_points=tuple(
            StressPoint(y, z, e, (from_y, from_z, from_torque))
            for y, z, from_y, from_z, from_torque in np.hstack([places + centroid, shears]).tolist()
        ),
    )


def _require_one_piece(name: str, cells: Indices) -> None:
    """Cells must join along their sides; a touch at one corner passes no shear."""
    middles = cells[:, _SIDES[:, 1]].ravel()
    sides = sparse.csr_array((np.ones(len(middles)), middles, 4 * np.arange(len(cells) + 1)))
    if connected_components(sides @ sides.T, directed=False)[0] > 1:
        raise ModelError(f"Beam section {name!r} is in several pieces: its plates do not meet.")


def _outline_stresses(nodes: Array, cells: Indices, potentials: Array) -> tuple[Array, Array]:
    """Points (n, 2), and the shear stress along the outline there (n, 3) for each of the three potentials."""
    sides = cells[:, _SIDES].reshape(-1, 3)
    sides = sides[np.bincount(sides[:, 1])[sides[:, 1]] == 1]
    chords = nodes[sides[:, 2]] - nodes[sides[:, 0]]
    lengths = length(chords)
    tangents = chords / lengths[:, None]
    arriving = np.zeros_like(nodes)
    arriving[sides[:, 2]] = tangents
    turn = np.zeros(len(nodes))
    turn[sides[:, 0]] = (
        arriving[sides[:, 0], 0] * tangents[:, 1] - arriving[sides[:, 0], 1] * tangents[:, 0]
    )

    regular = turn[sides[:, [0, 2]]].min(axis=1) > -0.5
    sides, chords, tangents, lengths = (
        sides[regular],
        chords[regular],
        tangents[regular],
        lengths[regular],
    )
    places, shears = [nodes[turn > 1e-6]], [np.zeros(((turn > 1e-6).sum(), 3))]
    for t in np.array([-1.0, 1.0]) / np.sqrt(3):  # where a parabola's slope is most accurate
        place = nodes[sides[:, 1]] + t / 2 * chords
        shear = np.array([t - 0.5, -2 * t, t + 0.5]) @ potentials[sides] * 2 / lengths[:, None]
        shear[:, 2] += place[:, 0] * tangents[:, 1] - place[:, 1] * tangents[:, 0]
        places.append(place)
        shears.append(shear)
    return np.concatenate(places), np.concatenate(shears)
