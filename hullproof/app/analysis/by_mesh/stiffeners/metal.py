"""Metal profiles, which yield or buckle in the flange or in the web.

A beam keeps its section in shape, and so no eigenvalue shows how a profile buckles in itself. That
is judged by the formulas of the other method.
"""

from collections.abc import Mapping
from math import sqrt
from typing import ClassVar

import numpy as np

from hullproof.app.analysis.by_mesh.stiffeners.section import StiffenerCheck, StiffenerSection
from hullproof.cases.basis import Limit
from hullproof.cases.materials import buckling
from hullproof.cases.materials import buckling_margins as margins
from hullproof.cases.materials.profiles import Profile
from hullproof.cases.materials.uses import use_key
from hullproof.fem.arrays import Array

_BUCKLING = "buckling"


class ProfileSection(StiffenerSection):
    scantling: Profile

    checks: ClassVar[Mapping[str, StiffenerCheck]] = {
        "flange-stress": StiffenerCheck(
            "direct stress in the flange or at the foot of the web", "profile: direct stress", 1.0
        ),
        "web-shear": StiffenerCheck("shear in the web", "profile: web shear", sqrt(3)),
        "tripping": StiffenerCheck("tripping", "profile: tripping", kind=_BUCKLING),
        "web-buckling": StiffenerCheck("web", "profile: buckling of the web", kind=_BUCKLING),
        "flange-buckling": StiffenerCheck(
            "flange", "profile: buckling of the flange", kind=_BUCKLING
        ),
    }

    def _buckles(self, kind: str) -> bool:
        return self.checks[kind].kind == _BUCKLING

    def _margin(self, kind: str, strains: Array) -> margins.Margin:
        """Return how near it is to one way of buckling.

        The plating passes only if it has a share of its buckling load in reserve, and holds the
        foot with that share of its stiffness.
        """
        seating = self.seating
        profile = self.sizes | seating.bracing
        base, curvature, lateral, shear, _ = strains
        modulus = profile["modulus"]
        foot = -modulus * base
        if kind == "web-buckling":
            neck = foot - modulus * curvature * profile["web_height"]
            mean_shear = np.abs(shear) * self.whole_shear / (profile["height"] * profile["web"])
            return margins.BucklingWeb(profile, seating.length, foot, neck, mean_shear).onset()
        top = (foot - modulus * curvature * profile["height"]) * profile["lopsided"]
        if kind == "flange-buckling":
            sideways = modulus * np.abs(lateral) * profile["flange_width"] / 2
            return margins.flange_margin(profile, top + sideways)
        reserve = max(1 - 1 / self.method.buckling_factor.value, 0.0)
        # The thickness of the profile's own metal that is as stiff as the plating.
        thickness = np.cbrt(12 * seating.table["rigidity"] / modulus)
        unheld = margins.unheld_length(profile, seating.length)
        mode = buckling.tripping(profile, thickness, seating.spacing, unheld, reserve)
        slope = modulus * shear / self.full.rigidity
        foot_slope = -slope * self.full.neutral_axis
        bending = margins.Bending(foot, top, foot_slope, foot_slope + slope * profile["height"])
        return margins.tripping_margin(profile, mode, bending)

    def allowed(self, kind: str, strains: Array) -> float:
        if not self._buckles(kind):
            return super().allowed(kind, strains)
        return self.factor(kind).value * float(self._margin(kind, strains).critical[0])

    def factor(self, kind: str) -> Limit:
        if self._buckles(kind):
            return Limit(1 / self.method.profile_factor.value, self.method.profile_factor.source)
        metal = self.scantling.metal.name
        key = use_key(metal, "shear" if kind == "web-shear" else "stiffeners")
        return self.method.strength_factors[key]

    def strength(self, kind: str) -> Array:
        return self.sizes["yield_stress"]

    def strength_used(self, kind: str, strains: Array) -> Array:
        """Return the share of the yield stress, or of the critical one, that `strains` use."""
        if self._buckles(kind):
            return self._margin(kind, strains).usage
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
