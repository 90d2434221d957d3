"""Which points are worth having, when two things are to be as low as they can."""

import numpy as np

from hullproof.fem.arrays import Array, Indices


def non_dominated(first: Array, second: Array) -> Indices:
    """Return the points than which no other is lower in both, by rising `first`."""
    order = np.lexsort((second, first))
    least_before = np.minimum.accumulate(second[order])[:-1]
    return order[np.append(True, second[order][1:] < least_before)]
