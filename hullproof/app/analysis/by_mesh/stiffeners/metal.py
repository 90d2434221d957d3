"""Metal profiles, which yield in the flange or in the web."""

from collections.abc import Mapping
from math import sqrt
from typing import ClassVar

import numpy as np

from hullproof.app.analysis.by_mesh.stiffeners.section import StiffenerCheck, StiffenerSection
from hullproof.cases.basis import Limit
from hullproof.cases.materials.profiles import Profile
from hullproof.cases.materials.uses import use_key
from hullproof.fem.arrays import Array


class ProfileSection(StiffenerSection):
    scantling: Profile

    checks: ClassVar[Mapping[str, StiffenerCheck]] = {
        "flange-stress": StiffenerCheck(
            "direct stress in the flange or at the foot of the web", "profile: direct stress", 1.0
        ),
        "web-shear": StiffenerCheck("shear in the web", "profile: web shear", sqrt(3)),
    }

    def factor(self, kind: str) -> Limit:
        metal = self.scantling.metal.name
        key = use_key(metal, "shear" if kind == "web-shear" else "stiffeners")
        return self.method.strength_factors[key]

    def strength(self, kind: str) -> Array:
        return self.sizes["yield_stress"]

    def strength_used(self, kind: str, strains: Array) -> Array:
        profile = self.sizes
        base, curvature, lateral, shear, torque = strains
        if kind == "web-shear":
            twisting = np.abs(torque) * self.constants.wall_stress_per_torque
            stress = np.abs(shear) * self.peak_flow / profile["web"] + twisting
        else:
            breadth = np.maximum(profile["flange_width"], profile["web"])
            top = np.abs(base + curvature * profile["height"]) * profile["lopsided"]
            at_the_tip = top + np.abs(lateral) * breadth / 2
            at_the_foot = np.abs(base) + np.abs(lateral) * profile["web"] / 2
            stress = profile["modulus"] * np.maximum(at_the_tip, at_the_foot)
        return stress / profile["yield_stress"]
