"""Hats, which fail in the crown, the webs, the core or the bond.

The bond is the flanges alone, and is checked with the full width of plating. On a sandwich, the
outer skin's part of the bond's flow must also cross the plating's core. It is spread over the hat's
footprint and one decay length √(G t c / Gc) beside it.
"""

from collections.abc import Mapping
from functools import cached_property, reduce
from math import sqrt
from typing import ClassVar

import numpy as np

from hullproof.app.analysis.by_mesh.stiffeners.section import StiffenerCheck, StiffenerSection
from hullproof.cases.basis import Limit
from hullproof.cases.materials.scantlings import Hat
from hullproof.cases.materials.stack import bond_shear_flow, shared_shear_stiffness
from hullproof.cases.materials.uses import LAMINATE, TIMBER, use_key
from hullproof.fem.arrays import Array
from hullproof.fem.failure import utilisation
from hullproof.fem.materials import Material, Strengths

_UNIT_PLY = Material.isotropic("unit strengths", 1.0, 0.0, strengths=Strengths(1, 1, 1, 1, 1, 1))
_OF_THE_CORE = ("core-stress", "core-shear")
_SEPARATE_CRITERIA = ("max-stress", "max-strain")  # which never add direct stress to shear


class HatSection(StiffenerSection):
    scantling: Hat

    checks: ClassVar[Mapping[str, StiffenerCheck]] = {
        "crown-stress": StiffenerCheck("direct stress in the hat's plies", "hat: direct stress", 1),
        "web-shear": StiffenerCheck("shear in the webs", "hat: web shear", sqrt(3)),
        "bond-shear": StiffenerCheck("shear in the bond to the plating", "hat: bond shear"),
        "core-stress": StiffenerCheck("direct stress in the core", "hat: core stress"),
        "core-shear": StiffenerCheck("shear in the core", "hat: core shear"),
        "ply-stress": StiffenerCheck(
            "direct stress and shear together in the webs", "hat: combined stress"
        ),
        "cap-stress": StiffenerCheck(
            "direct stress in the crown's extra plies", "hat: direct stress"
        ),
        "footing-shear": StiffenerCheck(
            "shear in the plating's core under the hat", "core shear under a hat"
        ),
    }

    @property
    def kinds(self) -> list[str]:
        applies = {
            "ply-stress": self.method.criterion not in _SEPARATE_CRITERIA,
            "cap-stress": "cap_axial" in self.sizes,
            "footing-shear": self.seating.plating.core is not None,
            **dict.fromkeys(_OF_THE_CORE, self.scantling.core.structural),
        }
        return [kind for kind in self.checks if applies.get(kind, True)]

    def factor(self, kind: str) -> Limit:
        under = self.seating.plating.core
        if kind == "footing-shear" and under:
            return self.method.strength_factors[use_key(under.stock, "shear")]
        return self.method.strength_factors[TIMBER if kind in _OF_THE_CORE else LAMINATE]

    def strength(self, kind: str) -> Array | float:
        """In the plies, that is the mean modulus times the strain at failure."""
        hat = self.sizes
        match kind:
            case "cap-stress":
                return hat["cap_axial"] / hat["cap_thickness"] * hat["cap_tension_strain"]
            case "web-shear":
                return hat["shear_stiffness"] / hat["thickness"] * hat["shear_strain"]
            case "bond-shear":
                return np.minimum(hat["interlaminar"], self.seating.table["interlaminar"])
            case "core-stress":
                return self.scantling.core.bending_strength
            case "core-shear":
                return self.scantling.core.shear_strength
            case "footing-shear":
                return self.seating.table["core_shear_strength"]
        return hat["axial"] / hat["thickness"] * hat["tension_strain"]

    def strength_used(self, kind: str, strains: Array) -> Array:
        hat = self.sizes
        match kind:
            case "crown-stress":
                most, least = self._ply_strains(strains)
                return np.maximum(most / hat["tension_strain"], -least / hat["compression_strain"])
            case "cap-stress":
                return self._cap_used(strains)
            case "web-shear":
                return self._web_used(strains)
            case "ply-stress":
                return self._combined_used(strains)
        return self._stress(kind, strains) / self.strength(kind)

    def _stress(self, kind: str, strains: Array) -> Array:
        """Return the stress in the bond, in the hat's core, or in the core of the plating."""
        hat = self.sizes
        core = self.scantling.core
        base, curvature, lateral, shear, torque = strains
        if kind == "footing-shear":
            return np.abs(shear) * self._footing_stress
        if kind == "bond-shear":
            twisting = np.abs(torque) * self.constants.shear_flow_per_torque
            return (np.abs(shear) * self._bond_flow / 2 + twisting) / hat["flange"]
        if kind == "core-stress":
            upright = np.maximum(np.abs(base), np.abs(base + curvature * hat["height"]))
            return core.modulus * (upright + np.abs(lateral) * hat["width"] / 2)
        twisting = np.abs(torque) * self.constants.core_stress_per_torque
        return np.abs(shear) * self._shear_strain * core.shear_modulus + twisting

    @cached_property
    def _shear_strain(self) -> Array:
        """The peak in webs and core, for each unit of shear force."""
        return self.peak_flow / shared_shear_stiffness(self.sizes, self.scantling.core)

    @cached_property
    def _bond_flow(self) -> Array:
        """For each unit of shear force."""
        seating = self.seating
        return self.whole_shear * bond_shear_flow(seating.table, seating.spacing, self.full)

    @cached_property
    def _footing_stress(self) -> Array:
        """The shear stress in the plating's core, for each unit of shear force."""
        hat = self.sizes
        plating = self.seating.table
        spacing = self.seating.spacing
        outer_skin = plating["outer_share"] * plating["axial"] * spacing
        flow = outer_skin * (self.full.neutral_axis + plating["thickness"]) / self.full.rigidity
        skin_shear = plating["outer_share"] * plating["shear_stiffness"]
        decay = np.sqrt(skin_shear * plating["core"] / plating["core_shear_modulus"])
        footprint = hat["width"] + 2 * (hat["thickness"] + hat["flange"])
        return self.whole_shear * np.abs(flow) / np.minimum(footprint + decay, spacing)

    def _web_used(self, strains: Array) -> Array:
        hat = self.sizes
        *_, shear, torque = strains
        twist = self.constants.wall_stress_per_torque * hat["thickness"] / hat["shear_stiffness"]
        return (np.abs(shear) * self._shear_strain + np.abs(torque) * twist) / hat["shear_strain"]

    def _ply_strains(self, strains: Array) -> tuple[Array, Array]:
        """Return the greatest and the least, over the crown's corners and the flanges' tips.

        Where hats are shells, their flanges are read with the plating.
        """
        hat = self.sizes
        base, curvature, lateral, *_ = strains
        wall = hat["thickness"]
        outer = hat["width"] / 2 + wall
        tip = outer if self.as_shells else outer + hat["flange"]
        corners = ((hat["height"] + wall, outer), (0.0, tip), (wall, tip))
        fibres = [(base + curvature * z, np.abs(lateral) * y) for z, y in corners]
        most = reduce(np.maximum, (upright + aside for upright, aside in fibres))
        least = reduce(np.minimum, (upright - aside for upright, aside in fibres))
        return most, least

    def _cap_used(self, strains: Array) -> Array:
        hat = self.sizes
        base, curvature, lateral, *_ = strains
        if "cap_axial" not in hat:  # candidates with no such plies
            return np.zeros_like(base)
        strain = base + curvature * (hat["height"] + hat["thickness"] + hat["cap_thickness"])
        aside = np.abs(lateral) * (hat["width"] / 2 + hat["thickness"])
        in_tension = (aside + strain) / hat["cap_tension_strain"]
        return np.maximum(in_tension, (aside - strain) / hat["cap_compression_strain"])

    def _combined_used(self, strains: Array) -> Array:
        """Return the criterion on the extreme direct strain with the peak shear, though apart.

        Each is taken as its share of the first ply's failure, so one ply of unit strengths stands
        for all.
        """
        most, least = self._ply_strains(strains)
        shear = self._web_used(strains)
        tension = np.maximum(most, 0) / self.sizes["tension_strain"]
        compression = np.minimum(least, 0) / self.sizes["compression_strain"]
        used = []
        for direct in (tension, compression):
            stress = np.stack(np.broadcast_arrays(direct, 0.0, shear), axis=-1)
            used.append(utilisation(self.method.criterion, _UNIT_PLY, stress))
        return np.maximum(used[0], used[1])
