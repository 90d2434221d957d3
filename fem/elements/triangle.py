"""The three-node shell that fills in between quads. Axes and signs are those of `shell`.

Its edges stay straight, as the quad's do, so mixed meshes pass the patch tests. The price is a
constant-strain membrane, which is stiff in in-plane bending: do not mesh a shallow web with
triangles.

Transverse shear is MITC3 (Lee and Bathe), constant along each edge. That alone locks on some
meshes, so the shear flexibility is raised by α h²/D after Lyly, Stenberg and Vihinen; the addition
vanishes with the element size h. The shear strains reported are those that the true section has
under the element's shear forces.
"""

import numpy as np

from hullproof.fem.arrays import Array
from hullproof.fem.elements import shell
from hullproof.fem.elements.shell import TRANSVERSE_SHEARS

# Three Gauss points, each nearest to its own corner.
_SHAPES = np.full((3, 3), 1 / 6) + np.eye(3) / 2
_SLOPES = np.array([[-1.0, 1.0, 0.0], [-1.0, 0.0, 1.0]])
# From the three edges' shear integrals to the covariant shears at each point.
_TYING = np.array([[[1 - s, -s, -s], [r, r, r - 1]] for _, r, s in _SHAPES])
_STABILISATION = 0.02  # α; their 0.1 h²/(G t³) is 0.029 h²/D for steel


def kernel(corners: Array, axes: Array, sections: Array) -> shell.ShellKernel:
    """Return a batch of triangles.

    Args:
        corners: (elements, 3, 3).
        axes: (elements, 3, 3) material axes.
        sections: (elements, 8, 8) stiffnesses of the laminates.
    """
    count = len(corners)
    plane, to_local = shell.flatten(corners, axes)
    inverse, determinant = shell.invert_2x2(_SLOPES @ plane)
    gradients = np.repeat((inverse @ _SLOPES)[:, None], 3, axis=1)
    edge_shears = shell.edge_shears(plane).reshape(count, 3, 9)
    shear = (inverse[:, None] @ _TYING).reshape(count, 6, 3) @ edge_shears
    rows = shell.strain_rows(_SHAPES, gradients, shear.reshape(count, 3, 2, 3, 3), to_local)
    areas = np.repeat(determinant[:, None] / 6, 3, axis=1)

    flexibility = np.linalg.inv(sections[:, TRANSVERSE_SHEARS, TRANSVERSE_SHEARS])
    extra = _STABILISATION * determinant / _mean_rigidity(sections)
    soft_shear = np.linalg.inv(flexibility + extra[:, None, None] * np.eye(2))
    softened = shell.with_drilling(sections)
    softened[:, TRANSVERSE_SHEARS, TRANSVERSE_SHEARS] = soft_shear

    strains = rows[:, :, :8].copy()
    to_true_shear = (flexibility @ soft_shear)[:, None]
    strains[:, :, TRANSVERSE_SHEARS] = to_true_shear @ strains[:, :, TRANSVERSE_SHEARS]
    return shell.ShellKernel(
        axes=axes,
        stiffness=shell.integrate(rows, softened, areas),
        strains=strains,
        centre_strains=strains.mean(axis=1),
        areas=areas,
        shapes=_SHAPES,
        gradients=gradients,
        to_local=to_local,
        vector_areas=areas[..., None] * axes[:, None, 2],
    )


def _mean_rigidity(sections: Array) -> Array:
    """Return (elements,) D about the neutral surface, averaged over all directions.

    It depends on neither the axes nor the offset.
    """
    d = np.linalg.inv(np.linalg.inv(sections[:, :6, :6])[:, 3:, 3:])
    return (3 * d[:, 0, 0] + 3 * d[:, 1, 1] + 2 * d[:, 0, 1] + 4 * d[:, 2, 2]) / 8
