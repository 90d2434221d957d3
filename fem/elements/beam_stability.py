"""Geometric stiffness of the beam: the second-order work of its section forces.

With θ the rotation vector, u, v and w the motion of the shear centre, and moments taken about that axis, the energy per
length is

    N (v'² + w'²)/2 + Vy (θx w' + θx θy/2 - θz u') + Vz (θy u' + θx θz/2 - θx v') - M·(θ × θ')/2 + W θx'²/2,

where W = ∫ σ r² dA is Wagner's term. It covers flexural, torsional and lateral-torsional buckling. There is no warping
stiffness, which is on the safe side for open sections. A force F at the end of a rigid arm r adds F·θ × (θ × r)/2:
that serves for offsets, for rigid links, and for the height at which a line load acts.
"""

import numpy as np

from hullproof.fem.arrays import Array
from hullproof.fem.elements import beam


def arm_stiffness(forces: Array, arms: Array) -> Array:
    """(..., 3, 3) on the rotations, from the force (..., 3) that a rigid arm (..., 3) puts on what it carries."""
    outer = forces[..., :, None] * arms[..., None, :]
    return (outer + outer.swapaxes(-1, -2)) / 2 - (forces * arms).sum(axis=-1)[
        ..., None, None
    ] * np.eye(3)


def terms(beams: beam.BeamKernel, third_moments: Array) -> Array:
    """(elements, 6, 6, 12, 12) stiffness per unit section force: at the four Gauss points, then at the two ends."""
    count = len(beams.lengths)
    motion, forces = beam.fields(beams)
    strains = beams.compliance[:, None] @ forces
    rx, ry, rz = motion.transpose(2, 0, 1, 3)[3:]
    stretch, gy, gz, kx, ky, kz = strains.transpose(2, 0, 1, 3)
    y, z = (beams.centres[:, 0] - beams.centres[:, 1]).T[
        ..., None, None
    ]  # the centroid, from the shear centre
    du, dv, dw = stretch - z * ky + y * kz, gy + rz, gz - ry

    def work(a: Array, b: Array) -> Array:
        """The matrix whose energy is a b."""
        outer = a[..., :, None] * b[..., None, :]
        return outer + outer.swapaxes(-1, -2)

    about_y, about_z = (work(rx, kz) - work(rz, kx)) / 2, (work(ry, kx) - work(rx, ky)) / 2
    axial = (work(dv, dv) + work(dw, dw)) / 2 + z[..., None] * about_y - y[..., None] * about_z
    shear_y, shear_z = work(rx, dw + ry / 2) - work(rz, du), work(rx, rz / 2 - dv) + work(ry, du)
    torque = (work(rz, ky) - work(ry, kz)) / 2
    inner = np.stack([axial, shear_y, shear_z, torque, about_y, about_z], axis=2)
    inner += _wagner(beams, third_moments)[:, None, :, None, None] * work(kx, kx / 2)[:, :, None]

    result = np.zeros((count, 6, 6, 12, 12))
    result[:, :4] = inner * (beams.lengths[:, None] * beam.WEIGHTS)[..., None, None, None]
    arms = beams.offsets + np.pad(beams.centres[:, 1:2], ((0, 0), (0, 0), (1, 0)))
    for end, sign in ((0, -1.0), (1, 1.0)):
        turn = slice(6 * end + 3, 6 * end + 6)
        result[:, 4 + end, :3, turn, turn] = arm_stiffness(
            sign * beams.axes, arms[:, end, None] @ beams.axes
        )
    return result


def _wagner(beams: beam.BeamKernel, third_moments: Array) -> Array:
    """(elements, 6) ∫ σ r² dA about the shear centre, per unit section force."""
    bending = np.linalg.inv(beams.compliance[:, 4:, 4:])
    eiy, eiz, eiyz = bending[:, 0, 0], bending[:, 1, 1], -bending[:, 0, 1]
    ys, zs = (beams.centres[:, 1] - beams.centres[:, 0]).T
    per_strain = np.zeros((len(ys), 1, 6))
    per_strain[:, 0, 0] = eiy + eiz + (ys**2 + zs**2) / beams.compliance[:, 0, 0]
    per_strain[:, 0, 4] = third_moments[:, 1] - 2 * (ys * eiyz + zs * eiy)
    per_strain[:, 0, 5] = 2 * (ys * eiz + zs * eiyz) - third_moments[:, 0]
    return (per_strain @ beams.compliance)[:, 0]
