"""A stiffener on its plating, as the section in which a beam's forces become stresses.

A beam's axial force and moments give the strain at each corner. Its shear force, with what the
elements beside it take, is that of stiffener and plating together. So it is spread as in that
section, with the worse of a narrow and a full width of plating. Shear from torsion is added.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from hullproof.cases.basis import ByMesh, Limit
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.scantlings import Plating, Stiffening
from hullproof.cases.materials.stack import Stack, hat_stack, peak_shear_flow
from hullproof.fem.arrays import Array
from hullproof.fem.hat import HatConstants
from hullproof.meshing.gross_sections import beam_constants


class StiffenerCheck(NamedTuple):
    """The words for one kind of check, in a result and in a picture.

    `von_mises` is the factor from its stress to the one that pictures show, or 0 for none. A result
    gives it the `kind` that it goes by here, unless that is set.
    """

    what: str
    failure_mode: str
    von_mises: float = 0.0
    kind: str = ""


class Seating(NamedTuple):
    """What a group of stiffeners stands on.

    Attributes:
        table: the plating's, as the stiffeners see it.
        spacing: the width of plating that each has to itself.
        shear_beside: the shear stiffness, in N, of the elements that are made to shear with it.
        length: their longest span.
        bracing: the spacings of any web stiffeners and tripping brackets.
    """

    plating: Plating
    table: Table
    spacing: float
    shear_beside: Array | float
    length: float
    bracing: Table


@dataclass(frozen=True, eq=False)
class StiffenerSection(ABC):
    """Stiffeners on one seating. `sizes` may be many candidates for the analysed `scantling`.

    Their columns broadcast against the last axis of the strains.
    """

    scantling: Stiffening
    sizes: Table
    seating: Seating
    method: ByMesh
    as_shells: bool

    checks: ClassVar[Mapping[str, StiffenerCheck]]

    @property
    def kinds(self) -> list[str]:
        """The kinds of check that apply to it."""
        return list(self.checks)

    @abstractmethod
    def factor(self, kind: str) -> Limit:
        """Return the share of the strength that may be used."""

    @abstractmethod
    def strength(self, kind: str) -> Array | float:
        """Return the stress at failure."""

    @abstractmethod
    def strength_used(self, kind: str, strains: Array) -> Array:
        """Return the share of the strength that `strains` (5, ...) use."""

    def utilisation(self, kind: str, strains: Array) -> Array:
        return self.strength_used(kind, strains) / self.factor(kind).value

    def limit(self, kind: str) -> Limit:
        """Return the allowed stress of one member."""
        factor = self.factor(kind)
        return Limit(factor.value * float(np.squeeze(self.strength(kind))), factor.source)

    def allowed(self, kind: str, strains: Array) -> float:
        """Return the allowed stress of one member at one place, which has `strains` (5, 1)."""
        return self.limit(kind).value

    @cached_property
    def constants(self) -> HatConstants:
        scantling = self.scantling
        return beam_constants(scantling.make, self.sizes, scantling.core, self.seating.table)

    def strains(self, forces: Array) -> Array:
        """Return (5, ...) from section forces (6, ...).

        They are the strain at the base, both curvatures, the shear force and the torque.
        """
        axial, _, shear, torque, moment, lateral = forces
        constants = self.constants
        curvature = moment / constants.bending_stiffness_y
        base = axial / constants.axial_stiffness - curvature * constants.centroid_z
        return np.array([base, curvature, lateral / constants.bending_stiffness_z, shear, torque])

    def _with_plating(self, width: Array | float) -> Stack:
        return hat_stack(self.sizes, self.scantling.core, self.seating.table, width)

    @cached_property
    def narrow(self) -> Stack:
        """With the width of plating that the rules let bend with it."""
        attached = self.seating.table["attached"] + self.sizes["width"]
        return self._with_plating(np.minimum(attached, self.seating.spacing))

    @cached_property
    def full(self) -> Stack:
        """With all the plating of its spacing."""
        return self._with_plating(self.seating.spacing)

    @cached_property
    def whole_shear(self) -> Array:
        """The shear force in member and plating together, over that in the member."""
        return 1 + self.seating.shear_beside / self.constants.shear_stiffness_z

    @cached_property
    def peak_flow(self) -> Array:
        """The greatest shear flow in the webs, for each unit of the beam's shear force."""
        core = self.scantling.core
        flows = [peak_shear_flow(self.sizes, core, stack) for stack in (self.narrow, self.full)]
        return self.whole_shear * np.maximum(flows[0], flows[1])

    @property
    def centre_plane_softening(self) -> float:
        """By how much a half model overrates its stiffness, on a panel in the centre plane.

        Under an antisymmetric load that model holds the plating in its own plane, so that the
        stiffener bends about the plating and not about their common neutral axis.
        """
        lever = self.narrow.neutral_axis + self.seating.table["depth"]
        return float((1 + self.narrow.axial * lever**2 / self.narrow.rigidity)[0])
