"""Geometric stiffness of the beam: the second-order work of its section forces.

With θ the rotation vector, u, v and w the motion of the shear centre, and moments taken about that
axis, the energy per length is

    N (v'² + w'²)/2 + Vy (θx w' + θx θy/2 - θz u') + Vz (θy u' + θx θz/2 - θx v')
    - M·(θ × θ')/2 + W θx'²/2,

where W = ∫ σ r² dA is Wagner's term. It covers flexural, torsional and lateral-torsional buckling.
There is no warping stiffness, which is on the safe side for open sections. A force F at the end of
a rigid arm r adds F·θ × (θ × r)/2: that serves for offsets, for rigid links, and for the height at
which a line load acts.
"""

import numpy as np

from hullproof.fem.arrays import Array
from hullproof.fem.elements import beam

# Where the section forces count, as shares of the length: the four Gauss points, then the two ends.
STATIONS = np.array([*beam.STATIONS, 0.0, 1.0])


def arm_stiffness(forces: Array, arms: Array) -> Array:
    """Return (..., 3, 3) the stiffness that a rigid arm (..., 3) adds to the rotations.

    `forces` (..., 3) are what the arm puts on what it carries.
    """
    along_arm = (forces * arms).sum(axis=-1)
    return _work(forces, arms) / 2 - along_arm[..., None, None] * np.eye(3)


def terms(beams: beam.BeamKernel, third_moments: Array) -> Array:
    """Return (elements, 6, 6, 12, 12) the stiffness per unit section force, at `STATIONS`."""
    points = len(beam.STATIONS)
    weights = beams.lengths[:, None] * beam.WEIGHTS
    by_station = np.zeros((len(beams.lengths), len(STATIONS), 6, 12, 12))
    by_station[:, :points] = _per_length(beams, third_moments) * weights[..., None, None, None]
    arms = beams.offsets + beam.in_space(beams.shear_centres)[:, None]
    for end, sign in enumerate(beam.END_SIGNS):
        turn = slice(6 * end + 3, 6 * end + 6)
        by_station[:, points + end, :3, turn, turn] = arm_stiffness(
            sign * beams.axes, arms[:, end, None] @ beams.axes
        )
    return by_station


def _work(a: Array, b: Array) -> Array:
    """Return (..., n, n) the matrix whose energy is the product of two linear forms (..., n)."""
    outer = a[..., :, None] * b[..., None, :]
    return outer + outer.swapaxes(-1, -2)


def _per_length(beams: beam.BeamKernel, third_moments: Array) -> Array:
    """Return (elements, points, 6, 12, 12) the energy above, per unit of each section force."""
    motion, forces = beam.fields(beams)
    strains = beams.compliance[:, None] @ forces
    rx, ry, rz = motion.transpose(2, 0, 1, 3)[3:]
    stretch, gy, gz, kx, ky, kz = strains.transpose(2, 0, 1, 3)
    y, z = (beams.centroids - beams.shear_centres).T[..., None, None]
    du = stretch - z * ky + y * kz
    dv = gy + rz
    dw = gz - ry

    about_y = (_work(rx, kz) - _work(rz, kx)) / 2
    about_z = (_work(ry, kx) - _work(rx, ky)) / 2
    # N acts at the centroid, so it also has moments about the shear centre.
    axial = (_work(dv, dv) + _work(dw, dw)) / 2 + z[..., None] * about_y - y[..., None] * about_z
    shear_y = _work(rx, dw + ry / 2) - _work(rz, du)
    shear_z = _work(rx, rz / 2 - dv) + _work(ry, du)
    torque = (_work(rz, ky) - _work(ry, kz)) / 2
    by_force = np.stack([axial, shear_y, shear_z, torque, about_y, about_z], axis=2)
    wagner = _wagner(beams, third_moments)
    by_force += wagner[:, None, :, None, None] * _work(kx, kx / 2)[:, :, None]
    return by_force


def _wagner(beams: beam.BeamKernel, third_moments: Array) -> Array:
    """Return (elements, 6) ∫ σ r² dA about the shear centre, per unit section force."""
    bending = np.linalg.inv(beams.compliance[:, 4:, 4:])
    eiy = bending[:, 0, 0]
    eiz = bending[:, 1, 1]
    eiyz = -bending[:, 0, 1]
    ys, zs = (beams.shear_centres - beams.centroids).T
    per_strain = np.zeros((len(ys), 1, 6))
    per_strain[:, 0, 0] = eiy + eiz + (ys**2 + zs**2) / beams.compliance[:, 0, 0]
    per_strain[:, 0, 4] = third_moments[:, 1] - 2 * (ys * eiyz + zs * eiy)
    per_strain[:, 0, 5] = 2 * (ys * eiz + zs * eiyz) - third_moments[:, 0]
    return (per_strain @ beams.compliance)[:, 0]
