"""The forms in which a rule set states what it asks. Sizes that a search may change come in as tables."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from hullproof.fem.arrays import Array

Measure = Literal["thickness", "modulus", "shear-area", "inertia"]

UNITS: dict[Measure, tuple[str, float]] = {
    "thickness": ("mm", 1.0),
    "modulus": ("cm3", 1e3),
    "shear-area": ("cm2", 1e2),
    "inertia": ("cm4", 1e4),
}
UNCONFIRMED = " (unconfirmed)"
OWN = "hullproof's own, where the rule as known is silent"


@dataclass(frozen=True, eq=False)
class Need:
    """The least of a measure that each field or span must have, in its unit. Where it is 0 the clause does not apply.

    `credit` is what the member has besides its own scantling, such as a strip.
    """

    measure: Measure
    what: str
    clause: str
    required: Array
    pressure_kpa: Array | None = None
    credit: Array | None = field(default=None, kw_only=True)


@dataclass(frozen=True, eq=False)
class Capacity:
    """The hull-girder stress that each field or longitudinal can take: in compression, or else in either sense.

    `local` is the part of `stress` that other loads have taken.
    """

    kind: str
    what: str
    clause: str
    stress: Array
    compression: bool = True
    local: Array | float = 0.0

    @property
    def left(self) -> Array:
        return np.maximum(self.stress - self.local, 1e-3)


@dataclass(frozen=True, eq=False)
class Proportion:
    """`required` may not pass `actual`."""

    what: str
    clause: str
    required: Array
    actual: Array
    unit: str = "mm"
