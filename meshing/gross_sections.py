"""The sections of a fine mesh: every ply and every size as built, for laminates and metals.

The nodes lie on the mid-surface of the plating between strips. A shell's x is the boat's, its
normal points inward, and its first ply is the wet face. A beam's z runs from base to crown.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from hullproof.cases.hull.inserts import reinforced
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.materials.makes import Make, Table
from hullproof.cases.materials.plies import Core
from hullproof.cases.materials.scantlings import Plating, overlaid
from hullproof.fem.hat import HatConstants
from hullproof.fem.laminate import Laminate
from hullproof.fem.materials import Material
from hullproof.fem.sections import BeamSection
from hullproof.meshing import laminate, metal
from hullproof.meshing.builder import ShellSection
from hullproof.meshing.sections import Sections, shear_easing

_BY_MAKE = {"laminate": laminate, "metal": metal}
_SCALED_BY_SHARE = ("modulus_1", "modulus_2", "shear_modulus_12", "density")


def beam_constants(make: Make, members: Table, core: Core, plating: Table) -> HatConstants:
    """Return the stiffness and the mass of a whole table of hats or profiles, as beams."""
    return _BY_MAKE[make].beam_constants(members, core, plating)


def plating_of(layout: Layout, groups: tuple[str, ...]) -> Plating:
    """Return all the plies, or the whole thickness, of a shell section made of these groups."""
    first, *added = (layout[name] for name in groups)
    if first.kind == "brackets":
        return first.bracket.plate
    laid = (group for group in added if not group.is_local)
    layers = [g.strip.layer if g.kind == "strip" else laminate.flange_plies(g) for g in laid]
    return overlaid(reinforced(first.plating, (g for g in added if g.is_local)), layers)


def _eased(material: Material, easing: float, share: float) -> Material:
    scaled = {name: share * getattr(material, name) for name in _SCALED_BY_SHARE}
    return replace(
        material,
        shear_modulus_13=share * easing * material.shear_modulus_13,
        shear_modulus_23=share * easing * material.shear_modulus_23,
        **scaled,
    )


@lru_cache(maxsize=256)
def _laminate(plating: Plating, offset: float, element_size: float, share: float) -> Laminate:
    """Return the plies, with their transverse shear eased for elements of this size.

    A sandwich is soft in shear already. Its t² is 4 D / S, which is what t² is in a solid plate.
    """
    plies = plating.solver_plies
    thickness_squared = plating.thickness**2
    if plating.core:
        stiffness = Laminate(plies).stiffness
        equivalent = 4 * float(np.trace(stiffness[3:5, 3:5]) / np.trace(stiffness[6:, 6:]))
        thickness_squared = max(thickness_squared, equivalent)
    easing = shear_easing(element_size, thickness_squared)
    materials = {id(ply.material): ply.material for ply in plies}
    eased = {key: _eased(material, easing, share) for key, material in materials.items()}
    return Laminate([replace(ply, material=eased[id(ply.material)]) for ply in plies], offset)


class GrossSections(Sections):
    """Sections at the sizes that are built."""

    def _shell(self, groups: tuple[str, ...], share: float, offset: float, size: float) -> int:
        plating = plating_of(self.layout, groups)
        # Webs that are shells force no shear on the plating.
        size = size if self.plan.eased_shear and not self.plan.hats_as_shells else 0.0
        modelled = _laminate(plating, offset, size, share)
        whole = _laminate(plating, offset, size, 1.0)
        return self.builder.add_shell_section(ShellSection(modelled, whole, groups, share))

    def plating(
        self, groups: tuple[str, ...], share: float, x: np.ndarray, girth: np.ndarray
    ) -> int:
        bare = self.layout.plating_thickness(self.layout[groups[0]].panel)
        offset = (plating_of(self.layout, groups).thickness - bare) / 2
        size = float(min(np.diff(x).max(), np.diff(girth).max()))
        return self._shell(groups, share, offset, size)

    def plate(self, group: Group, share: float, element_size: float) -> int:
        return self._shell((group.id,), share, 0.0, element_size)

    def _whole_beam(self, group: Group) -> BeamSection:
        if group.kind == "pillars":
            return metal.net_section(group, corrosion=0.0)
        return _BY_MAKE[group.profile.make].gross_section(self.layout, group)
