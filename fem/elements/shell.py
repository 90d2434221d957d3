"""What the flat shell elements share: axes, strain rows, drilling, mass and geometric stiffness.

An element works in its material axes: x is the material direction projected onto its plane, z its normal. The fibre at
height z moves by (z θy, -z θx), so κx = ∂θy/∂x, κy = -∂θx/∂y, γxz = ∂w/∂x + θy and γyz = ∂w/∂y - θx.

The rotation about the normal is tied to the in-plane rotation of the membrane by a ninth strain,
θz - (∂v/∂x - ∂u/∂y)/2, after Hughes and Brezzi. It is zero in every rigid motion, so it leaks no load.
"""

from dataclasses import dataclass, replace

import numpy as np

from hullproof.fem.arrays import Array, cross, length, unit

_DRILLING_SHARE = (
    0.1  # of the membrane's shear stiffness: firm enough for twisted plating, too soft to lock it
)


@dataclass(frozen=True, eq=False)
class ShellKernel:
    """A batch of shell elements. Columns are the global degrees of freedom of the element's nodes.

    Attributes:
        axes: (elements, 3, 3) rows are the material x, y and normal.
        stiffness: (elements, dofs, dofs).
        strains: (elements, points, 8, dofs) generalised strains at the Gauss points.
        centre_strains: (elements, 8, dofs).
        areas: (elements, points) Gauss weight times Jacobian.
        shapes: (points, nodes) shape functions.
        gradients: (elements, points, 2, nodes) their gradients in material axes.
        to_local: (elements, nodes, 6, 6) from a node's motion to that of its projection, in material axes.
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
    """(elements, 3) normal times area, from corners (elements, 3 or 4, 3)."""
    return cross(corners[:, 2] - corners[:, 0], corners[:, -1] - corners[:, 1]) / 2


def material_axes(corners: Array, directions: Array | None) -> Array:
    """(elements, 3, 3) rows x, y and normal. Without directions, x follows global x, or z where x is the normal."""
    normal = unit(area_vectors(corners))
    if directions is None:
        directions = np.where(
            abs(normal[:, :1]) > np.cos(np.radians(0.1)), [0.0, 0.0, 1.0], [1.0, 0.0, 0.0]
        )
    across = unit(cross(normal, directions))
    return np.stack([cross(across, normal), across, normal], axis=1)


def flatten(corners: Array, axes: Array) -> tuple[Array, Array]:
    """Plane coordinates (elements, nodes, 2), and the transformation `ShellKernel.to_local`.

    A warped element's nodes are joined to its mean plane by rigid arms, which keeps rigid motions free of strain.
    """
    local = (corners - corners.mean(axis=1, keepdims=True)) @ axes.transpose(0, 2, 1)
    to_local = np.zeros((*corners.shape[:2], 6, 6))
    to_local[..., :3, :3] = to_local[..., 3:, 3:] = axes[:, None]
    to_local[..., 0, 3:] = -local[..., 2:] * axes[:, None, 1]
    to_local[..., 1, 3:] = local[..., 2:] * axes[:, None, 0]
    return local[..., :2], to_local


def strain_rows(shapes: Array, gradients: Array, shear: Array, to_local: Array) -> Array:
    """(elements, points, 9, dofs) the eight generalised strains and the drilling strain.

    Args:
        shapes: (points, nodes).
        gradients: (elements, points, 2, nodes).
        shear: (elements, points, 2, nodes, 3) transverse shear strains from each node's (w, θx, θy).
        to_local: (elements, nodes, 6, 6).
    """
    elements, points, _, nodes = gradients.shape
    dx, dy = gradients.transpose(2, 0, 3, 1)
    rows = np.zeros((elements, nodes, points, 9, 6))
    rows[..., 0, 0] = rows[..., 2, 1] = rows[..., 3, 4] = dx
    rows[..., 1, 1] = rows[..., 2, 0] = rows[..., 5, 4] = dy
    rows[..., 4, 3], rows[..., 5, 3] = -dy, -dx
    rows[..., 6:8, 2:5] = shear.transpose(0, 3, 1, 2, 4)
    rows[..., 8, 0], rows[..., 8, 1], rows[..., 8, 5] = dy / 2, -dx / 2, shapes.T
    turned = rows.reshape(elements, nodes, -1, 6) @ to_local
    return turned.transpose(0, 2, 1, 3).reshape(elements, points, 9, 6 * nodes)


def edge_shears(plane: Array) -> Array:
    """(elements, edges, nodes, 3) ∫ γ·ds along each edge, from node k to node k + 1, per nodal (w, θx, θy)."""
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
    """Inverses (..., 2, 2) and determinants (...)."""
    determinant = (
        matrices[..., 0, 0] * matrices[..., 1, 1] - matrices[..., 0, 1] * matrices[..., 1, 0]
    )
    adjugate = matrices[..., [[1, 0], [1, 0]], [[1, 1], [0, 0]]] * [[1, -1], [-1, 1]]
    return adjugate / determinant[..., None, None], determinant


def with_drilling(sections: Array) -> Array:
    """(elements, 9, 9) section stiffnesses with the drilling penalty, which does not depend on the axes."""
    shear = (
        sections[:, 0, 0] + sections[:, 1, 1] - 2 * sections[:, 0, 1] + 4 * sections[:, 2, 2]
    ) / 8
    extended = np.zeros((len(sections), 9, 9))
    extended[:, :8, :8], extended[:, 8, 8] = sections, _DRILLING_SHARE * shear
    return extended


def integrate(rows: Array, sections: Array, areas: Array) -> Array:
    """(elements, n, n) ∫ Bᵀ C B dA from rows B (elements, points, 9, n)."""
    flat = (len(rows), -1, rows.shape[-1])
    forces = (sections[:, None] * areas[..., None, None]) @ rows
    return rows.reshape(flat).transpose(0, 2, 1) @ forces.reshape(flat)


def untie(kernel: ShellKernel, axes: Array) -> ShellKernel:
    """The elements with a hinge at each corner about `axes` (elements, nodes, 3), which are unit vectors or zero.

    The corner's own rotation about its axis is condensed out, so an element can only become softer.
    """
    elements, nodes, _ = axes.shape
    corner = np.arange(nodes)
    by_node = np.zeros((elements, nodes, nodes, 6))
    by_node[:, corner, corner, 3:] = axes
    turns = by_node.reshape(elements, nodes, -1)
    moments = turns @ kernel.stiffness
    inner = moments @ turns.transpose(0, 2, 1) + np.eye(nodes) * (length(axes) == 0)[:, None]
    own = np.eye(6 * nodes) - turns.transpose(0, 2, 1) @ np.linalg.solve(inner, moments)
    return replace(
        kernel,
        stiffness=own.transpose(0, 2, 1) @ kernel.stiffness @ own,
        strains=kernel.strains @ own[:, None],
        centre_strains=kernel.centre_strains @ own,
    )


def mass(kernel: ShellKernel, moments: Array) -> Array:
    """(elements, dofs, dofs) consistent mass with rotary inertia, from (elements, 3) ∫ ρ (1, z, z²) dz."""
    inertia = np.zeros((len(moments), 6, 6))
    inertia[:, [0, 1, 2], [0, 1, 2]] = moments[:, :1]
    inertia[:, [0, 4, 1, 3], [4, 0, 3, 1]] = moments[:, 1:2] * [1, 1, -1, -1]
    inertia[:, [3, 4], [3, 4]] = moments[:, 2:]
    overlap = np.einsum("ep,pa,pb->eab", kernel.areas, kernel.shapes, kernel.shapes)
    blocks = (
        kernel.to_local.transpose(0, 1, 3, 2)[:, :, None]
        @ (inertia[:, None] @ kernel.to_local)[:, None]
    )
    return (
        (blocks * overlap[..., None, None]).transpose(0, 1, 3, 2, 4).reshape(kernel.stiffness.shape)
    )


def geometric_terms(kernel: ShellKernel) -> Array:
    """(elements, points, 3, nodes, nodes) stiffening by unit Nx, Ny and Nxy at each Gauss point.

    The sum K_ab = ∫ ∇N_a · F ∇N_b dA acts on each of the three translations.
    """
    dx, dy = kernel.gradients[:, :, 0], kernel.gradients[:, :, 1]
    mixed = dx[..., :, None] * dy[..., None, :]
    terms = [
        dx[..., :, None] * dx[..., None, :],
        dy[..., :, None] * dy[..., None, :],
        mixed + mixed.swapaxes(-1, -2),
    ]
    return np.stack(terms, axis=2) * kernel.areas[..., None, None, None]
