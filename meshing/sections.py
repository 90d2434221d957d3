"""What the mesher asks for the sections of its elements. Each method of analysis has its own."""

from abc import ABC, abstractmethod

import numpy as np

from hullproof.cases.hull.members import Group
from hullproof.fem.sections import BeamSection
from hullproof.meshing.builder import Builder

_EASING = 0.1


def shear_easing(element_size: float, thickness_squared: float) -> float:
    """Return the factor on the transverse shear stiffness of plating in elements of this size.

    A row of elements is forced to shear with the beam beside it, and would take a share of the
    beam's shear that grows with the element: a fifth at 50 mm on a typical frame. The factor
    t² / (t² + 0.1 h²) of Lyly, Stenberg and Vihinen removes that, and tends to 1 on a fine mesh.
    """
    return 1 / (1 + _EASING * element_size**2 / thickness_squared)


class Sections(ABC):
    """Each method adds a section to the builder, and returns its number there.

    `share` is one half for a member in the centre plane, and otherwise 1.
    """

    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self.layout = builder.layout
        self.plan = builder.plan
        self._beams: dict[tuple[str, float], int] = {}

    @abstractmethod
    def plating(
        self, groups: tuple[str, ...], share: float, x: np.ndarray, girth: np.ndarray
    ) -> int:
        """Return plating with the other groups' strips or flanges, on a grid of these lines."""

    @abstractmethod
    def plate(self, group: Group, share: float, element_size: float) -> int:
        """Return the plate of a floor, a bracket or a bulkhead's strake."""

    @abstractmethod
    def _whole_beam(self, group: Group) -> BeamSection:
        """Return the whole section of a stiffener, a coaming or a pillar."""

    def beam(self, group: Group, share: float) -> int:
        """Return a stiffener, a coaming or a pillar as a beam."""
        key = (group.id, share)
        if key not in self._beams:
            self._beams[key] = self.builder.add_beam_section(self._whole_beam(group), share)
        return self._beams[key]
