"""How far a group's options lie from its scantling. Each make measures this in its own way."""

from typing import NamedTuple

import numpy as np

from hullproof.cases.materials.makes import Table
from hullproof.fem.arrays import Array
from hullproof.optim.space.options import MemberOptions

AXIAL_ALLOWANCE = 1.5  # a step may change axial stiffness this many times as much as a size
NEW_DEPTH = 1.6  # of a new set, in depths of the members that it crosses


class Steps(NamedTuple):
    """The length of the step to each option, and the columns that may not fall in growing."""

    lengths: Array
    growing: tuple[str, ...]


def change_of(column: str, options: MemberOptions, present: Table) -> Array:
    """Return how far each option is from the present value of a column, as a logarithm."""
    return np.abs(np.log(options.column(column) / present[column]))
