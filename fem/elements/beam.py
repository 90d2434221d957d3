"""The two-node Timoshenko beam, exact under end loads. Axes, forces and signs are those of `sections`.

The section's motion is d = (u at the centroid, v and w at the shear centre, θx, θy, θz), with γy = v' - θz and
γz = w' + θy. Nodes reach d through rigid arms, which covers offsets, centroid and shear centre alike.

With no load between the ends the forces are s(x) = (I + (x - L/2) E) s, where s is their value at the middle and E
gives each moment its gradient from the shear. The stiffness is the inverse of the flexibility ∫ s(x)ᵀ C s(x) dx, and
the shape functions integrate the strains C s(x). A released end is condensed out.
"""

from dataclasses import dataclass

import numpy as np

from hullproof.fem.arrays import Array, Mask, cross, length, skew, unit

GRADIENT = np.zeros((6, 6))  # E: dMy/dx = Vz and dMz/dx = -Vy
GRADIENT[4, 2], GRADIENT[5, 1] = 1.0, -1.0

_GAUSS = np.sqrt(3 / 7 + np.array([2, -2, -2, 2]) / 7 * np.sqrt(1.2)) * [-1, -1, 1, 1]
STATIONS = (
    1 + _GAUSS
) / 2  # four Gauss points, as shares of the length: exact for products of cubics
WEIGHTS = (18 + np.array([-1, 1, 1, -1]) * np.sqrt(30)) / 72


@dataclass(frozen=True, eq=False)
class BeamKernel:
    """A batch of beams. Columns are the twelve global degrees of freedom of the element's nodes.

    Attributes:
        axes: (elements, 3, 3) rows are local x, y and z.
        lengths: (elements,).
        compliance: (elements, 6, 6) of the section.
        centres: (elements, 3, 2) centroid, shear centre and centre of mass.
        offsets: (elements, 2, 3) from each node to the section's origin, in local axes.
        to_section: (elements, 12, 12) to the motion d that each node gives its end section.
        release: (elements, 12, 12) from that to the motion of the beam's own ends.
        held_stiffness: (elements, 12, 12) in terms of d, with no end released.
        stiffness: (elements, 12, 12).
        forces: (elements, 2, 6, 12) section forces at both ends.
    """

    axes: Array
    lengths: Array
    compliance: Array
    centres: Array
    offsets: Array
    to_section: Array
    release: Array
    held_stiffness: Array
    stiffness: Array
    forces: Array


def local_axes(spans: Array, orientations: Array) -> Array:
    """(elements, 3, 3) rows x, y and z, from the vectors end to end and the wanted z."""
    along = unit(spans)
    across = unit(cross(orientations, along))
    return np.stack([along, across, cross(along, across)], axis=1)


def kernel(
    spans: Array, axes: Array, offsets: Array, releases: Mask, compliance: Array, centres: Array
) -> BeamKernel:
    """Elements from `spans` (elements, 3) between the end sections' origins and global `offsets` (elements, 2, 3)."""
    count, lengths = len(spans), length(spans)
    offsets = offsets @ axes.transpose(0, 2, 1)
    to_section = np.zeros((count, 12, 12))
    for end in (0, 1):
        arms = -skew(offsets[:, end])
        arms[:, 0, 1] += centres[:, 0, 1]
        arms[:, 0, 2] -= centres[:, 0, 0]
        arms[:, 1, 0] -= centres[:, 1, 1]
        arms[:, 2, 0] += centres[:, 1, 0]
        move, turn = slice(6 * end, 6 * end + 3), slice(6 * end + 3, 6 * end + 6)
        to_section[:, move, move] = to_section[:, turn, turn] = axes
        to_section[:, move, turn] = arms @ axes

    span = lengths[:, None, None]
    to_ends = np.concatenate(
        [span / 2 * GRADIENT - np.eye(6), span / 2 * GRADIENT + np.eye(6)], axis=1
    )
    flexibility = span * compliance + span**3 / 12 * (GRADIENT.T @ compliance @ GRADIENT)
    held_stiffness = to_ends @ np.linalg.inv(flexibility) @ to_ends.transpose(0, 2, 1)

    release = _release(held_stiffness, releases.reshape(count, 12))
    end_forces = held_stiffness @ release @ to_section * ~releases.reshape(count, 12, 1)
    return BeamKernel(
        axes=axes,
        lengths=lengths,
        compliance=compliance,
        centres=centres,
        offsets=offsets,
        to_section=to_section,
        release=release,
        held_stiffness=held_stiffness,
        stiffness=to_section.transpose(0, 2, 1) @ end_forces,
        forces=end_forces.reshape(count, 2, 6, 12) * np.array([-1.0, 1.0])[:, None, None],
    )


def _release(stiffness: Array, released: Mask) -> Array:
    """A released degree of freedom takes the value that leaves its force zero."""
    kept = np.eye(12) * ~released[:, None]
    if not released.any():
        return kept
    inner = np.where(released[:, :, None] & released[:, None], stiffness, np.eye(12))
    return kept - np.linalg.solve(inner, stiffness * released[:, :, None] @ kept)


def fields(beams: BeamKernel) -> tuple[Array, Array]:
    """Motion d and section forces at the Gauss points, each (elements, points, 6, 12)."""
    x = (beams.lengths[:, None] * STATIONS)[..., None, None]
    start = (beams.release @ beams.to_section)[:, None, :6]
    forces, gradient = beams.forces[:, :1], GRADIENT @ beams.forces[:, :1]
    strain, change = beams.compliance[:, None] @ forces, beams.compliance[:, None] @ gradient
    # d' = strain - Eᵀ d, and Eᵀ Eᵀ = 0.
    plain = start + x * strain + x**2 / 2 * change
    swept = x * start + x**2 / 2 * strain + x**3 / 6 * change
    return plain - GRADIENT.T @ swept, forces + x * gradient


def point_motion(beams: BeamKernel, points: Array) -> Array:
    """(elements, 3, 6) from the section's motion d to the local displacement of a point (elements, 2) on it."""
    from_centroid, from_shear_centre = points - beams.centres[:, 0], points - beams.centres[:, 1]
    motion = np.tile(np.eye(3, 6), (len(points), 1, 1))
    motion[:, 0, 4], motion[:, 0, 5] = from_centroid[:, 1], -from_centroid[:, 0]
    motion[:, 1, 3], motion[:, 2, 3] = -from_shear_centre[:, 1], from_shear_centre[:, 0]
    return motion


def mass(beams: BeamKernel, inertias: Array) -> Array:
    """(elements, 12, 12) consistent mass, from (elements, 4) mass per length and `BeamSection.rotary_inertia`."""
    centre = point_motion(beams, beams.centres[:, 2])
    per_length, about_y, about_z, product = inertias.T
    section = per_length[:, None, None] * centre.transpose(0, 2, 1) @ centre
    rotary = np.stack([about_y + about_z, about_y, about_z, -product, -product], axis=1)
    section[:, [3, 4, 5, 4, 5], [3, 4, 5, 5, 4]] += rotary
    motion, _ = fields(beams)
    return np.einsum(
        "e,p,epij->eij", beams.lengths, WEIGHTS, motion.swapaxes(-1, -2) @ section[:, None] @ motion
    )
