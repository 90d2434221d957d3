"""The four-node shell: flat, with a warping correction, and 2 × 2 Gauss points.

- Transverse shear is MITC4 (Dvorkin and Bathe): the shear along each edge is taken at the edge's
  middle and interpolated across the element, so thin plates do not lock.
- The membrane has four incompatible modes (Wilson, with Taylor's correction for the patch test),
  condensed out. They also enter the drilling strain, which makes a rectangle exact in pure
  in-plane bending. They vanish at the centre.

Axes and signs are those of `shell`. Gauss points are in the order of the corners that they lie
nearest to.
"""

import numpy as np

from hullproof.fem.arrays import Array, cross
from hullproof.fem.elements import shell

_CORNERS = np.array([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]])
_POINTS = np.vstack([_CORNERS / np.sqrt(3), [0.0, 0.0]])  # four Gauss points, then the centre
_FACTORS = 1 + _POINTS[:, None] * _CORNERS
_SHAPES = _FACTORS.prod(axis=-1) / 4
_SLOPES = (_CORNERS * _FACTORS[..., ::-1] / 4).transpose(0, 2, 1)

# From the four edges' shear integrals to the covariant shears at each point. Edges 2 and 3 run
# against ξ and η.
_TYING = np.array([[[1 - eta, 0, -1 - eta, 0], [0, 1 + xi, 0, xi - 1]] for xi, eta in _POINTS]) / 4

# The columns of an element before condensation: the nodes' motion, then the incompatible modes.
_NODAL = slice(0, 24)
_MODES = slice(24, 28)
_MODES_OF_U = slice(24, 26)
_MODES_OF_V = slice(26, 28)


def kernel(corners: Array, axes: Array, sections: Array) -> shell.ShellKernel:
    """Return a batch of quads.

    Args:
        corners: (elements, 4, 3).
        axes: (elements, 3, 3) material axes.
        sections: (elements, 8, 8) stiffnesses of the laminates.
    """
    count = len(corners)
    plane, to_local = shell.flatten(corners, axes)
    inverse, determinant = shell.invert_2x2(_SLOPES @ plane[:, None])
    gradients = inverse @ _SLOPES
    edge_shears = shell.edge_shears(plane).reshape(count, 4, 12)
    shear = (inverse @ _TYING).reshape(count, 10, 4) @ edge_shears
    rows = shell.strain_rows(_SHAPES, gradients, shear.reshape(count, 5, 2, 4, 3), to_local)
    areas = determinant[:, :4]

    # Gradients of the modes 1 - ξ² and 1 - η². The centre's Jacobian makes them integrate to zero.
    modes = inverse[:, 4:] * _POINTS[:4, None] * (determinant[:, 4:] / areas)[..., None, None]
    enhanced = _with_incompatible_modes(rows[:, :4], modes)
    full = shell.integrate(enhanced, shell.with_drilling(sections), areas)
    amplitudes = -np.linalg.inv(full[:, _MODES, _MODES]) @ full[:, _MODES, _NODAL]
    strains = rows[:, :4, :8].copy()
    strains[:, :, :3] += enhanced[:, :, :3, _MODES] @ amplitudes[:, None]
    tangents = _SLOPES[:4] @ corners[:, None]
    return shell.ShellKernel(
        axes=axes,
        stiffness=full[:, _NODAL, _NODAL] + full[:, _NODAL, _MODES] @ amplitudes,
        strains=strains,
        centre_strains=rows[:, 4, :8].copy(),
        areas=areas,
        shapes=_SHAPES[:4],
        gradients=gradients[:, :4],
        to_local=to_local,
        vector_areas=cross(tangents[:, :, 0], tangents[:, :, 1]),
    )


def _with_incompatible_modes(rows: Array, gradients: Array) -> Array:
    """Return (elements, 4, 9, 28) the strain rows with columns added for the incompatible modes.

    `gradients` (elements, 4, 2, 2) are those of the two modes at the Gauss points.
    """
    dx = gradients[:, :, 0]
    dy = gradients[:, :, 1]
    enhanced = np.zeros((len(rows), 4, 9, _MODES.stop))
    enhanced[..., _NODAL] = rows
    enhanced[..., shell.STRAIN_X, _MODES_OF_U] = dx
    enhanced[..., shell.STRAIN_Y, _MODES_OF_V] = dy
    enhanced[..., shell.SHEAR_XY, _MODES_OF_U] = dy
    enhanced[..., shell.SHEAR_XY, _MODES_OF_V] = dx
    enhanced[..., shell.DRILLING, _MODES_OF_U] = dy / 2
    enhanced[..., shell.DRILLING, _MODES_OF_V] = -dx / 2
    return enhanced
