"""What the flat shell elements share: axes, strain rows, drilling, mass and geometric stiffness.

An element works in its material axes: x is the material direction projected onto its plane, z its
normal. The fibre at height z moves by (z θy, -z θx), so κx = ∂θy/∂x, κy = -∂θx/∂y,
γxz = ∂w/∂x + θy and γyz = ∂w/∂y - θx.

The rotation about the normal is tied to the in-plane rotation of the membrane by a ninth strain,
θz - (∂v/∂x - ∂u/∂y)/2, after Hughes and Brezzi. It is zero in every rigid motion, so it leaks no
load.
"""

from dataclasses import dataclass, replace

import numpy as np

from hullproof.fem.arrays import Array, cross, length, unit

# The nine strains, and a node's six motions in material axes.
STRAIN_X, STRAIN_Y, SHEAR_XY, CURVATURE_X, CURVATURE_Y, TWIST = range(6)
TRANSVERSE_SHEARS = slice(6, 8)
DRILLING = 8
_U, _V, _W, _RX, _RY, _RZ = range(6)

# Of the membrane's shear stiffness: firm enough for twisted plating, and too soft to lock it.
_DRILLING_SHARE = 0.1
# A normal within 0.1° of global x counts as lying along it.
_ALONG_X = np.cos(np.radians(0.1))


@dataclass(frozen=True, eq=False)
class ShellKernel:
    """A batch of shells. Columns are the global degrees of freedom of the element's nodes.

    Attributes:
        axes: (elements, 3, 3) rows are the material x, y and normal.
        stiffness: (elements, dofs, dofs).
        strains: (elements, points, 8, dofs) generalised strains at the Gauss points.
        centre_strains: (elements, 8, dofs).
        areas: (elements, points) Gauss weight times Jacobian.
        shapes: (points, nodes) shape functions.
        gradients: (elements, points, 2, nodes) their gradients in material axes.
        to_local: (elements, nodes, 6, 6) from a node's motion to that of its projection, in
            material axes.
        vector_areas: (elements, points, 3) normal times area on the true, possibly warped, surface.
    """

    axes: Array
    stiffness: Array
    strains: Array
    centre_strains: Array
    areas: Array
    shapes: Array
    gradients: Array
    to_local: Array
    vector_areas: Array


def area_vectors(corners: Array) -> Array:
    """Return (elements, 3) the normal times the area, from corners (elements, 3 or 4, 3)."""
    return cross(corners[:, 2] - corners[:, 0], corners[:, -1] - corners[:, 1]) / 2


def default_directions(normals: Array) -> Array:
    """Return (elements, 3) global x, or z where x is the normal, as Abaqus and CalculiX do."""
    return np.where(abs(normals[:, :1]) > _ALONG_X, [0.0, 0.0, 1.0], [1.0, 0.0, 0.0])


def material_axes(corners: Array, directions: Array | None) -> Array:
    """Return (elements, 3, 3) rows x, y and normal, with x along `directions` or their default."""
    normal = unit(area_vectors(corners))
    if directions is None:
        directions = default_directions(normal)
    across = unit(cross(normal, directions))
    return np.stack([cross(across, normal), across, normal], axis=1)


def flatten(corners: Array, axes: Array) -> tuple[Array, Array]:
    """Return the plane coordinates (elements, nodes, 2), and `ShellKernel.to_local`.

    A warped element's nodes are joined to its mean plane by rigid arms, which keeps rigid motions
    free of strain.
    """
    local = (corners - corners.mean(axis=1, keepdims=True)) @ axes.transpose(0, 2, 1)
    heights = local[..., 2:]
    to_local = np.zeros((*corners.shape[:2], 6, 6))
    to_local[..., :3, :3] = axes[:, None]
    to_local[..., 3:, 3:] = axes[:, None]
    to_local[..., _U, 3:] = -heights * axes[:, None, 1]
    to_local[..., _V, 3:] = heights * axes[:, None, 0]
    return local[..., :2], to_local


def strain_rows(shapes: Array, gradients: Array, shear: Array, to_local: Array) -> Array:
    """Return (elements, points, 9, dofs) the eight generalised strains and the drilling strain.

    Args:
        shapes: (points, nodes).
        gradients: (elements, points, 2, nodes).
        shear: (elements, points, 2, nodes, 3) transverse shears from each node's (w, θx, θy).
        to_local: (elements, nodes, 6, 6).
    """
    elements, points, _, nodes = gradients.shape
    dx, dy = gradients.transpose(2, 0, 3, 1)
    rows = np.zeros((elements, nodes, points, 9, 6))
    rows[..., STRAIN_X, _U] = dx
    rows[..., STRAIN_Y, _V] = dy
    rows[..., SHEAR_XY, _U] = dy
    rows[..., SHEAR_XY, _V] = dx
    rows[..., CURVATURE_X, _RY] = dx
    rows[..., CURVATURE_Y, _RX] = -dy
    rows[..., TWIST, _RX] = -dx
    rows[..., TWIST, _RY] = dy
    rows[..., TRANSVERSE_SHEARS, _W:_RZ] = shear.transpose(0, 3, 1, 2, 4)
    rows[..., DRILLING, _U] = dy / 2
    rows[..., DRILLING, _V] = -dx / 2
    rows[..., DRILLING, _RZ] = shapes.T
    turned = rows.reshape(elements, nodes, -1, 6) @ to_local
    return turned.transpose(0, 2, 1, 3).reshape(elements, points, 9, 6 * nodes)


def edge_shears(plane: Array) -> Array:
    """Return (elements, edges, nodes, 3) ∫ γ·ds along each edge, per nodal (w, θx, θy).

    Edge k runs from node k to node k + 1.
    """
    elements, nodes, _ = plane.shape
    edge = np.arange(nodes)
    following = (edge + 1) % nodes
    half = (plane[:, following] - plane) / 2
    shears = np.zeros((elements, nodes, nodes, 3))
    for ends, sign in ((edge, -1.0), (following, 1.0)):
        shears[:, edge, ends, 0] = sign
        shears[:, edge, ends, 1] = -half[..., 1]
        shears[:, edge, ends, 2] = half[..., 0]
    return shears


def invert_2x2(matrices: Array) -> tuple[Array, Array]:
    """Return the inverses (..., 2, 2) and the determinants (...)."""
    determinant = (
        matrices[..., 0, 0] * matrices[..., 1, 1] - matrices[..., 0, 1] * matrices[..., 1, 0]
    )
    adjugate = matrices[..., [[1, 0], [1, 0]], [[1, 1], [0, 0]]] * [[1, -1], [-1, 1]]
    return adjugate / determinant[..., None, None], determinant


def with_drilling(sections: Array) -> Array:
    """Return (elements, 9, 9) the section stiffnesses, with a penalty on the drilling strain.

    It is a share of the shear stiffness averaged over all directions, so the axes do not matter.
    """
    mean_shear = (
        sections[:, 0, 0] + sections[:, 1, 1] - 2 * sections[:, 0, 1] + 4 * sections[:, 2, 2]
    ) / 8
    extended = np.zeros((len(sections), 9, 9))
    extended[:, :8, :8] = sections
    extended[:, DRILLING, DRILLING] = _DRILLING_SHARE * mean_shear
    return extended


def integrate(rows: Array, sections: Array, areas: Array) -> Array:
    """Return (elements, n, n) ∫ Bᵀ C B dA, from rows B (elements, points, 9, n)."""
    flat = (len(rows), -1, rows.shape[-1])
    forces = (sections[:, None] * areas[..., None, None]) @ rows
    return rows.reshape(flat).transpose(0, 2, 1) @ forces.reshape(flat)


def untie(kernel: ShellKernel, axes: Array) -> ShellKernel:
    """Return the elements with a hinge at each corner, about `axes` (elements, nodes, 3).

    Each axis is a unit vector, or zero for no hinge. The corner's own rotation about it is
    condensed out, so an element can only become softer.
    """
    elements, nodes, _ = axes.shape
    corner = np.arange(nodes)
    by_node = np.zeros((elements, nodes, nodes, 6))
    by_node[:, corner, corner, 3:] = axes
    turns = by_node.reshape(elements, nodes, -1)
    moments = turns @ kernel.stiffness
    unhinged = np.eye(nodes) * (length(axes) == 0)[:, None]  # keeps the matrix regular
    among_hinges = moments @ turns.transpose(0, 2, 1) + unhinged
    relief = turns.transpose(0, 2, 1) @ np.linalg.solve(among_hinges, moments)
    to_corners = np.eye(6 * nodes) - relief
    return replace(
        kernel,
        stiffness=to_corners.transpose(0, 2, 1) @ kernel.stiffness @ to_corners,
        strains=kernel.strains @ to_corners[:, None],
        centre_strains=kernel.centre_strains @ to_corners,
    )


def pressure_loads(kernel: ShellKernel) -> Array:
    """Return (elements, dofs) the consistent nodal loads of a unit pressure along the normal."""
    nodal = np.zeros((len(kernel.areas), kernel.shapes.shape[1], 6))
    nodal[..., :3] = kernel.shapes.T @ kernel.vector_areas
    return nodal.reshape(len(nodal), -1)


def mass(kernel: ShellKernel, moments: Array) -> Array:
    """Return (elements, dofs, dofs) the consistent mass, with rotary inertia.

    `moments` (elements, 3) are ∫ ρ (1, z, z²) dz.
    """
    per_area, first, second = moments.T[..., None]
    inertia = np.zeros((len(moments), 6, 6))
    inertia[:, [_U, _V, _W], [_U, _V, _W]] = per_area
    inertia[:, [_U, _RY], [_RY, _U]] = first
    inertia[:, [_V, _RX], [_RX, _V]] = -first
    inertia[:, [_RX, _RY], [_RX, _RY]] = second
    overlap = np.einsum("ep,pa,pb->eab", kernel.areas, kernel.shapes, kernel.shapes)
    to_global = kernel.to_local.transpose(0, 1, 3, 2)
    blocks = to_global[:, :, None] @ (inertia[:, None] @ kernel.to_local)[:, None]
    weighted = blocks * overlap[..., None, None]
    return weighted.transpose(0, 1, 3, 2, 4).reshape(kernel.stiffness.shape)


def geometric_terms(kernel: ShellKernel) -> Array:
    """Return (elements, points, 3, nodes, nodes) the stiffening by unit Nx, Ny and Nxy.

    The sum over the Gauss points, K_ab = ∫ ∇N_a · F ∇N_b dA, acts on each of the three
    translations.
    """
    dx = kernel.gradients[:, :, 0]
    dy = kernel.gradients[:, :, 1]
    mixed = dx[..., :, None] * dy[..., None, :]
    terms = [
        dx[..., :, None] * dx[..., None, :],
        dy[..., :, None] * dy[..., None, :],
        mixed + mixed.swapaxes(-1, -2),
    ]
    return np.stack(terms, axis=2) * kernel.areas[..., None, None, None]
