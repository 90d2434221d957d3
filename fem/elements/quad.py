"""The four-node shell: flat, with a warping correction, 2 × 2 Gauss points. Axes and signs are those of `shell`.

- Transverse shear is MITC4 (Dvorkin and Bathe): the shear along each edge is taken at the edge's middle and
  interpolated across the element, so thin plates do not lock.
- The membrane has four incompatible modes (Wilson, with Taylor's correction for the patch test), condensed out. They
  also enter the drilling strain, which makes a rectangle exact in pure in-plane bending. They vanish at the centre.

Gauss points are in the order of the corners that they lie nearest to.
"""

import numpy as np

from hullproof.fem.arrays import Array, cross
from hullproof.fem.elements import shell

_CORNERS = np.array([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]])
_POINTS = np.vstack([_CORNERS / np.sqrt(3), [0.0, 0.0]])  # four Gauss points, then the centre
_FACTORS = 1 + _POINTS[:, None] * _CORNERS
_SHAPES = _FACTORS.prod(axis=-1) / 4
_SLOPES = (_CORNERS * _FACTORS[..., ::-1] / 4).transpose(0, 2, 1)

# From the four edges' shear integrals to the covariant shears at each point; edges 2 and 3 run against ξ and η.
_TYING = np.array([[[1 - eta, 0, -1 - eta, 0], [0, 1 + xi, 0, xi - 1]] for xi, eta in _POINTS]) / 4


def kernel(corners: Array, axes: Array, sections: Array) -> shell.ShellKernel:
    """Elements from corners (elements, 4, 3), material axes (elements, 3, 3) and stiffnesses (elements, 8, 8)."""
    count = len(corners)
    plane, to_local = shell.flatten(corners, axes)
    inverse, determinant = shell.invert_2x2(_SLOPES @ plane[:, None])
    gradients = inverse @ _SLOPES
    shear = (inverse @ _TYING).reshape(count, 10, 4) @ shell.edge_shears(plane).reshape(
        count, 4, 12
    )
    rows = shell.strain_rows(_SHAPES, gradients, shear.reshape(count, 5, 2, 4, 3), to_local)
    areas = determinant[:, :4]

    # Gradients of the modes 1 - ξ² and 1 - η², with the centre's Jacobian so that they integrate to zero.
    modes = inverse[:, 4:] * _POINTS[:4, None] * (determinant[:, 4:] / areas)[..., None, None]
    dx, dy = modes[:, :, 0], modes[:, :, 1]
    enhanced = np.zeros((count, 4, 9, 28))
    enhanced[..., :24] = rows[:, :4]
    enhanced[..., 0, 24:26] = enhanced[..., 2, 26:] = dx
    enhanced[..., 1, 26:] = enhanced[..., 2, 24:26] = dy
    enhanced[..., 8, 24:26], enhanced[..., 8, 26:] = dy / 2, -dx / 2

    full = shell.integrate(enhanced, shell.with_drilling(sections), areas)
    amplitudes = -np.linalg.inv(full[:, 24:, 24:]) @ full[:, 24:, :24]
    strains = rows[:, :4, :8].copy()
    strains[:, :, :3] += enhanced[:, :, :3, 24:] @ amplitudes[:, None]
    tangents = _SLOPES[:4] @ corners[:, None]
    return shell.ShellKernel(
        axes=axes,
        stiffness=full[:, :24, :24] + full[:, :24, 24:] @ amplitudes,
        strains=strains,
        centre_strains=rows[:, 4, :8].copy(),
        areas=areas,
        shapes=_SHAPES[:4],
        gradients=gradients[:, :4],
        to_local=to_local,
        vector_areas=cross(tangents[:, :, 0], tangents[:, :, 1]),
    )
