"""The two-node Timoshenko beam, exact under end loads. Axes and signs are those of `sections`.

The section's motion is d = (u at the centroid, v and w at the shear centre, θx, θy, θz), with
γy = v' - θz and γz = w' + θy. Nodes reach d through rigid arms, which covers offsets, centroid and
shear centre alike.

With no load between the ends the forces are s(x) = (I + (x - L/2) E) s, where s is their value at
the middle and E gives each moment its gradient from the shear. The stiffness is the inverse of the
flexibility ∫ s(x)ᵀ C s(x) dx, and the shape functions integrate the strains C s(x). A released end
is condensed out.
"""

from dataclasses import dataclass

import numpy as np

from hullproof.fem.arrays import Array, Mask, cross, length, skew, unit

# E, by which dMy/dx = Vz and dMz/dx = -Vy.
GRADIENT = np.zeros((6, 6))
GRADIENT[4, 2] = 1.0
GRADIENT[5, 1] = -1.0

# Four Gauss points, as shares of the length: exact for products of cubics.
_GAUSS = np.sqrt(3 / 7 + np.array([2, -2, -2, 2]) / 7 * np.sqrt(1.2)) * [-1, -1, 1, 1]
STATIONS = (1 + _GAUSS) / 2
WEIGHTS = (18 + np.array([-1, 1, 1, -1]) * np.sqrt(30)) / 72

# From the force that a node puts on each end, to the section force there.
END_SIGNS = np.array([-1.0, 1.0])


@dataclass(frozen=True, eq=False)
class BeamKernel:
    """A batch of beams. Columns are the twelve global degrees of freedom of the element's nodes.

    Attributes:
        axes: (elements, 3, 3) rows are local x, y and z.
        lengths: (elements,).
        compliance: (elements, 6, 6) of the section.
        centroids, shear_centres, mass_centres: (elements, 2) y and z on the section.
        offsets: (elements, 2, 3) from each node to the section's origin, in local axes.
        to_section: (elements, 12, 12) to the motion d that each node gives its end section.
        release: (elements, 12, 12) from that to the motion of the beam's own ends.
        stiffness: (elements, 12, 12).
        forces: (elements, 2, 6, 12) section forces at both ends.
    """

    axes: Array
    lengths: Array
    compliance: Array
    centroids: Array
    shear_centres: Array
    mass_centres: Array
    offsets: Array
    to_section: Array
    release: Array
    stiffness: Array
    forces: Array


def local_axes(spans: Array, orientations: Array) -> Array:
    """Return (elements, 3, 3) rows x, y and z, from the vectors end to end and the wanted z."""
    along = unit(spans)
    across = unit(cross(orientations, along))
    return np.stack([along, across, cross(along, across)], axis=1)


def in_space(points: Array) -> Array:
    """Return (elements, 3) points (y, z) of a section as vectors (0, y, z)."""
    return np.pad(points, ((0, 0), (1, 0)))


def kernel(
    spans: Array, axes: Array, offsets: Array, releases: Mask, compliance: Array, centres: Array
) -> BeamKernel:
    """Return a batch of beams.

    Args:
        spans: (elements, 3) between the origins of the end sections.
        axes: (elements, 3, 3) from `local_axes`.
        offsets: (elements, 2, 3) in global axes.
        releases: (elements, 2, 6).
        compliance: (elements, 6, 6).
        centres: (elements, 3, 2) as in `BeamSection.centres`.
    """
    count = len(spans)
    lengths = length(spans)
    centroids, shear_centres, mass_centres = centres.transpose(1, 0, 2)
    offsets = offsets @ axes.transpose(0, 2, 1)
    to_section = _to_section(axes, offsets, centroids, shear_centres)
    unreleased = _section_stiffness(lengths, compliance)
    release = _release(unreleased, releases.reshape(count, 12))
    end_forces = (unreleased @ release @ to_section) * ~releases.reshape(count, 12, 1)
    return BeamKernel(
        axes=axes,
        lengths=lengths,
        compliance=compliance,
        centroids=centroids,
        shear_centres=shear_centres,
        mass_centres=mass_centres,
        offsets=offsets,
        to_section=to_section,
        release=release,
        stiffness=to_section.transpose(0, 2, 1) @ end_forces,
        forces=end_forces.reshape(count, 2, 6, 12) * END_SIGNS[:, None, None],
    )


def _to_section(axes: Array, offsets: Array, centroids: Array, shear_centres: Array) -> Array:
    """Return `BeamKernel.to_section`, from the offsets in local axes."""
    to_section = np.zeros((len(axes), 12, 12))
    for end in (0, 1):
        # The motion per unit rotation: u at the centroid, v and w at the shear centre.
        arms = -skew(offsets[:, end])
        arms[:, 0, 1] += centroids[:, 1]
        arms[:, 0, 2] -= centroids[:, 0]
        arms[:, 1, 0] -= shear_centres[:, 1]
        arms[:, 2, 0] += shear_centres[:, 0]
        move = slice(6 * end, 6 * end + 3)
        turn = slice(6 * end + 3, 6 * end + 6)
        to_section[:, move, move] = axes
        to_section[:, turn, turn] = axes
        to_section[:, move, turn] = arms @ axes
    return to_section


def _section_stiffness(lengths: Array, compliance: Array) -> Array:
    """Return (elements, 12, 12) the stiffness in terms of d, with no end released."""
    span = lengths[:, None, None]
    to_ends = np.concatenate(
        [span / 2 * GRADIENT - np.eye(6), span / 2 * GRADIENT + np.eye(6)], axis=1
    )
    flexibility = span * compliance + span**3 / 12 * (GRADIENT.T @ compliance @ GRADIENT)
    return to_ends @ np.linalg.inv(flexibility) @ to_ends.transpose(0, 2, 1)


def _release(stiffness: Array, released: Mask) -> Array:
    """Return `BeamKernel.release`: a released motion takes the value that leaves its force zero."""
    kept = np.eye(12) * ~released[:, None]
    if not released.any():
        return kept
    among_released = np.where(released[:, :, None] & released[:, None], stiffness, np.eye(12))
    return kept - np.linalg.solve(among_released, (stiffness * released[:, :, None]) @ kept)


def fields(beams: BeamKernel) -> tuple[Array, Array]:
    """Return the motion d and the section forces at `STATIONS`, each (elements, points, 6, 12)."""
    x = (beams.lengths[:, None] * STATIONS)[..., None, None]
    start = (beams.release @ beams.to_section)[:, None, :6]
    forces = beams.forces[:, :1]
    force_gradient = GRADIENT @ forces
    strain = beams.compliance[:, None] @ forces
    strain_gradient = beams.compliance[:, None] @ force_gradient
    # d' = strain - Eᵀ d, and Eᵀ Eᵀ = 0.
    from_strain = start + x * strain + x**2 / 2 * strain_gradient
    integral = x * start + x**2 / 2 * strain + x**3 / 6 * strain_gradient
    return from_strain - GRADIENT.T @ integral, forces + x * force_gradient


def point_motion(beams: BeamKernel, points: Array) -> Array:
    """Return (elements, 3, 6) the map from d to the local displacement of points (elements, 2)."""
    from_centroid = points - beams.centroids
    from_shear_centre = points - beams.shear_centres
    motion = np.tile(np.eye(3, 6), (len(points), 1, 1))
    motion[:, 0, 4] = from_centroid[:, 1]
    motion[:, 0, 5] = -from_centroid[:, 0]
    motion[:, 1, 3] = -from_shear_centre[:, 1]
    motion[:, 2, 3] = from_shear_centre[:, 0]
    return motion


def mass(beams: BeamKernel, inertias: Array) -> Array:
    """Return (elements, 12, 12) the consistent mass.

    `inertias` (elements, 4) are the mass per length, then `BeamSection.rotary_inertia`.
    """
    centre = point_motion(beams, beams.mass_centres)
    per_length, about_y, about_z, product = inertias.T
    section = (per_length[:, None, None] * centre.transpose(0, 2, 1)) @ centre
    section[:, 3, 3] += about_y + about_z
    section[:, 4, 4] += about_y
    section[:, 5, 5] += about_z
    section[:, 4, 5] -= product
    section[:, 5, 4] -= product
    motion, _ = fields(beams)
    at_points = motion.swapaxes(-1, -2) @ section[:, None] @ motion
    return np.einsum("e,p,epij->eij", beams.lengths, WEIGHTS, at_points)
