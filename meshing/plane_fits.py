"""Planes that are fitted to the values at the centres of a flat plate's shells. Points are y, z."""

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from hullproof.fem.arrays import Array

_STEADYING = 1e-4  # of a fit's radius squared, which damps a slope that its elements cannot give


def fitted_planes(
    centres: Array, areas: Array, places: Array, radius: Array
) -> list[sparse.csr_array]:
    """Return (places, shells) the weights for the value at each place, and for its two slopes.

    Each is of the plane that best fits the shells within its `radius`, by their areas.
    """
    count = len(places)
    near = KDTree(centres).query_ball_point(places, radius)
    place = np.repeat(np.arange(count), [len(each) for each in near])
    shell = np.concatenate(near).astype(np.intp)
    offsets = (centres[shell] - places[place]) / radius[place, None]
    terms = np.column_stack([np.ones(len(shell)), offsets])
    shares = areas[shell] / np.bincount(place, areas[shell])[place]
    normal = np.tile(np.diag([0.0, _STEADYING, _STEADYING]), (count, 1, 1))
    np.add.at(normal, place, shares[:, None, None] * terms[:, :, None] * terms[:, None])
    weights = shares[:, None] * np.sum(np.linalg.inv(normal)[place] * terms[:, None], axis=-1)
    weights[:, 1:] /= radius[place, None]
    shape = (count, len(centres))
    return [sparse.csr_array((each, (place, shell)), shape=shape) for each in weights.T]
