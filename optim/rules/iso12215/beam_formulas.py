"""What stiffeners of both makes share: the loads on a clamped span, and the relief of walls."""

from functools import reduce
from typing import NamedTuple

import numpy as np

from hullproof.fem.arrays import Array
from hullproof.optim.rules.base import Requirement
from hullproof.optim.rules.iso12215.inputs import PART_5, IsoOptions

DEFLECTION_SHARE = 0.05  # the greatest sag, as a share of the span
PROPORTIONS = f"{PART_5}, proportions of stiffeners"

_LIGHTLY_STRESSED = 0.8  # of the design stress: below this, walls may be more slender


class SpanLoads(NamedTuple):
    """The design loads on one span."""

    force: Array  # in shear, N
    moment: Array  # N mm
    rigidity: Array  # the least EI, N mm²


class MemberLoads(NamedTuple):
    """The greatest of each of `SpanLoads` over a member's spans.

    Attributes:
        pressure: that behind its greatest moment, in kPa.
        spacing: its least, which limits the plating that bends with it.
    """

    force: Array
    moment: Array
    rigidity: Array
    pressure: Array
    spacing: Array


class KeelSection(NamedTuple):
    """What a keel offers in docking, at its top and in the material there."""

    modulus: Array  # cm³
    strength: Array  # MPa


def stiffener_loads(pressure: Array, spacing: Array, span: Array) -> SpanLoads:
    """Return equations (51) to (53) for straight stiffeners, from kPa and mm."""
    line_load = pressure * spacing
    return SpanLoads(
        force=5e-4 * line_load * span,
        moment=83.33e-6 * line_load * span**2,
        rigidity=26e-7 * line_load * span**3 / DEFLECTION_SHARE,
    )


def slenderness_relief(
    strength: list[Requirement], kind: str, options: IsoOptions
) -> Array | float:
    """Return the factor on a wall's least thickness, from its requirements of this kind.

    If the case asks for the relief, it is the root of their utilisation where that is low.
    """
    if options.slenderness != "relax":
        return 1.0
    utilisations = [each.required / each.actual for each in strength if each.kind == kind]
    if not utilisations:
        return 1.0
    utilisation = reduce(np.maximum, utilisations)
    return np.where(utilisation < _LIGHTLY_STRESSED, np.sqrt(utilisation), 1.0)
