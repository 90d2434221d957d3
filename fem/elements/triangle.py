"""The three-node shell that fills in between quads. Axes and signs are those of `shell`.

Its edges stay straight, as the quad's do, so mixed meshes pass the patch tests. The price is a constant-strain
membrane, which is stiff in in-plane bending: do not mesh a shallow web with triangles.

Transverse shear is MITC3 (Lee and Bathe), constant along each edge. That alone locks on some meshes, so the shear
flexibility is raised by α h²/D after Lyly, Stenberg and Vihinen; the addition vanishes with the element size h.
The shear strains reported are those that the true section has under the element's shear forces.
"""

import numpy as np

from hullproof.fem.arrays import Array
from hullproof.fem.elements import shell

_SHAPES = (
    np.full((3, 3), 1 / 6) + np.eye(3) / 2
)  # three Gauss points, each nearest to its own corner
_SLOPES = np.array([[-1.0, 1.0, 0.0], [-1.0, 0.0, 1.0]])
_TYING = np.array([[[1 - s, -s, -s], [r, r, r - 1]] for _, r, s in _SHAPES])
_STABILISATION = 0.02  # α; their 0.1 h²/(G t³) is 0.029 h²/D for steel


def kernel(corners: Array, axes: Array, sections: Array) -> shell.ShellKernel:
    """Elements from corners (elements, 3, 3), material axes (elements, 3, 3) and stiffnesses (elements, 8, 8)."""
    count = len(corners)
    plane, to_local = shell.flatten(corners, axes)
    inverse, determinant = shell.invert_2x2(_SLOPES @ plane)
    gradients = np.repeat((inverse @ _SLOPES)[:, None], 3, axis=1)
    shear = (inverse[:, None] @ _TYING).reshape(count, 6, 3) @ shell.edge_shears(plane).reshape(
        count, 3, 9
    )
    rows = shell.strain_rows(_SHAPES, gradients, shear.reshape(count, 3, 2, 3, 3), to_local)
    areas = np.repeat(determinant[:, None] / 6, 3, axis=1)

    # The mean bending rigidity about the neutral surface, which depends on neither the axes nor the offset.
    free = np.linalg.inv(np.linalg.inv(sections[:, :6, :6])[:, 3:, 3:])
    rigidity = (3 * free[:, 0, 0] + 3 * free[:, 1, 1] + 2 * free[:, 0, 1] + 4 * free[:, 2, 2]) / 8
    flexibility = np.linalg.inv(sections[:, 6:, 6:])
    softened = shell.with_drilling(sections)
    extra = _STABILISATION * determinant / rigidity
    softened[:, 6:8, 6:8] = np.linalg.inv(flexibility + extra[:, None, None] * np.eye(2))

    strains = rows[:, :, :8].copy()
    strains[:, :, 6:] = (flexibility @ softened[:, 6:8, 6:8])[:, None] @ strains[:, :, 6:]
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
