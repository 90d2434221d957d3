"""The sections of a coarse mesh: metal, net of corrosion.

Densities are raised so that each member keeps its gross mass. A strip thickens its plating alike on
both faces.
"""

from functools import lru_cache

import numpy as np

from hullproof.cases.hull.inserts import reinforced
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.metal import hole_mass
from hullproof.cases.materials.iso_plies import TONNES_PER_KG
from hullproof.cases.materials.metals import Metal
from hullproof.cases.materials.net_sizes import thinned
from hullproof.cases.materials.scantlings import metal_in
from hullproof.fem.laminate import Laminate, Ply
from hullproof.fem.materials import Material
from hullproof.fem.sections import BeamSection
from hullproof.meshing import metal
from hullproof.meshing.builder import Builder, ShellSection
from hullproof.meshing.sections import Sections, shear_easing


@lru_cache(maxsize=512)
def _laminate(
    modulus: float, poisson: float, density: float, thickness: float, size: float
) -> Laminate:
    shear = modulus / (2 * (1 + poisson))
    eased = shear * shear_easing(size, thickness**2)
    material = Material("steel", modulus, modulus, poisson, shear, eased, eased, density)
    return Laminate([Ply(material, thickness)])


def _metal(group: Group) -> Metal:
    found = metal_in(group.scantling)
    assert found is not None, "only metal is judged by formula"
    return found


class NetSections(Sections):
    """Sections at what corrosion leaves of their sizes."""

    def __init__(self, builder: Builder) -> None:
        super().__init__(builder)
        self._shells: dict[Laminate, int] = {}

    def _net(self, gross: float) -> float:
        return float(thinned(gross, self.plan.corrosion))

    def _shell(self, group: Group, thickness: float, mass: float, share: float, size: float) -> int:
        """Return a shell of this net thickness, and this mass in kg/mm². Equal ones are shared."""
        own = _metal(group)

        def laminate(part: float) -> Laminate:
            density = part * mass * TONNES_PER_KG / thickness
            return _laminate(part * own.modulus, own.poisson, density, thickness, round(size))

        section = ShellSection(laminate(share), laminate(1.0), (group.id,), share)
        if section.laminate not in self._shells:
            self._shells[section.laminate] = self.builder.add_shell_section(section)
        return self._shells[section.laminate]

    def plating(
        self, groups: tuple[str, ...], share: float, x: np.ndarray, girth: np.ndarray
    ) -> int:
        plating, *others = (self.layout[name] for name in groups)
        gross = reinforced(plating.plating, (g for g in others if g.is_local)).thickness
        added = sum(group.strip.layer.thickness for group in others if group.kind == "strip")
        mass = (gross + added) * _metal(plating).density
        size = float(np.diff(girth).max())
        return self._shell(plating, self._net(gross) + added, mass, share, size)

    def plate(self, group: Group, share: float, element_size: float) -> int:
        """A bracket is given no mass, as the mesh has only a part of it."""
        if group.kind == "brackets":
            return self._shell(group, self._net(group.bracket.thickness), 0.0, share, element_size)
        plate = group.plating
        return self._shell(group, self._net(plate.thickness), plate.unit_mass, share, element_size)

    def web(self, group: Group, depth: float, share: float, element_size: float) -> int:
        """Return the web of a frame or a girder, which has the mass of its flange too."""
        thickness = float(metal.net_profile(group, self.plan.corrosion)["web"][0])
        mass = (group.profile.unit_mass - hole_mass(group)) / depth
        return self._shell(group, thickness, mass, share, element_size)

    def flange(self, group: Group, share: float) -> int:
        """Return the flange on such a web, as a beam."""
        key = (f"flange of {group.id}", share)
        if key not in self._beams:
            section = metal.flange_section(group, self.plan.corrosion)
            self._beams[key] = self.builder.add_beam_section(section, share)
        return self._beams[key]

    def _whole_beam(self, group: Group) -> BeamSection:
        return metal.net_section(group, self.plan.corrosion)
