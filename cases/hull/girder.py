"""The hull girder's section, as sums that add from member to member.

The last axis of a sum holds ∫dA, ∫z dA, ∫z² dA and ∫y² dA over both sides, in mm. A lofted
compartment gives those at mid-length.
"""

import numpy as np

from hullproof.cases.hull import laminate, metal
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.lengthwise import runs_lengthwise
from hullproof.cases.hull.members import Group
from hullproof.cases.materials.net_sizes import Corrosion
from hullproof.fem.arrays import Array

AREA = 0
FIRST_MOMENT = 1
SECOND_MOMENT = 2
SIDEWAYS_INERTIA = 3

_SUMS_BY_MAKE = {"laminate": laminate.group_sums, "metal": metal.group_sums}


def group_sums(layout: Layout, group: Group, corrosion: Corrosion = 0.0) -> Array:
    """Return (4,) of one group: zero if it does not run the compartment's length."""
    if not (group.scantling and group.placed and runs_lengthwise(group)):
        return np.zeros(4)
    return _SUMS_BY_MAKE[group.scantling.make](layout, group, corrosion)


def section_sums(layout: Layout, corrosion: Corrosion = 0.0) -> Array:
    """Return (4,) of the whole section."""
    present = (group for group in layout.groups if group.present)
    return np.sum([group_sums(layout, group, corrosion) for group in present], axis=0)


def neutral_axis_and_inertia(sums: Array) -> tuple[Array, Array]:
    """Return the height of the neutral axis, and the moment of inertia about it."""
    neutral = sums[..., FIRST_MOMENT] / sums[..., AREA]
    return neutral, sums[..., SECOND_MOMENT] - sums[..., FIRST_MOMENT] * neutral


def section_properties(layout: Layout) -> dict[str, float]:
    """Return the gross area, neutral axis and inertia of the section, as results give them."""
    sums = section_sums(layout)
    neutral, inertia = neutral_axis_and_inertia(sums)
    return {
        "area_m2": float(sums[AREA] * 1e-6),
        "neutral_axis_m": float(neutral * 1e-3),
        "inertia_m4": float(inertia * 1e-12),
    }
