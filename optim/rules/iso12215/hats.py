"""The clauses for top hats: the stack method for mixed materials, and their proportions.

Every part is checked in bending at its farthest fibre. The moment reverses along a clamped span, so
a laminate is held to the lesser of its tensile and compressive strengths. The stress in a mixed
laminate is its mean modulus times its strain.
"""

from dataclasses import dataclass

import numpy as np

from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.plating_tables import ATTACHED_THICKNESSES
from hullproof.cases.materials.plies import Core
from hullproof.cases.materials.stack import hat_stack, peak_shear_flow, shared_shear_stiffness
from hullproof.fem.arrays import Array
from hullproof.optim.rules.base import Requirement
from hullproof.optim.rules.hat_proportions import CROWN_SLENDERNESS, WEB_SLENDERNESS, Slenderness
from hullproof.optim.rules.iso12215.beam_formulas import (
    PROPORTIONS,
    KeelSection,
    MemberLoads,
    slenderness_relief,
)
from hullproof.optim.rules.iso12215.inputs import PART_5, IsoOptions
from hullproof.optim.rules.iso12215.terms import relief_term
from hullproof.optim.rules.stating import Stated, Term

_TIMBER_FACTOR = 0.4  # of the strength of solid wood, at every evaluation level
_TESTED_FACTOR = 0.5  # the design stress factor of a laminate whose strengths are not reduced
_STACK = f"{PART_5}, Annex H with equations (51) and (52)"
# These give a crown with no extra plies a modulus, so that its check is 0 and not 0 / 0.
_TOKEN_AXIAL = 1e-9  # N/mm
_TOKEN_THICKNESS = 1e-12  # mm


def timber_factor(options: IsoOptions) -> float:
    """Return the share of its strength that solid wood may use."""
    return min(_TIMBER_FACTOR, options.design_stress_factor)


def _failure_strain(laminate: Table, prefix: str = "") -> Array:
    return np.minimum(laminate[f"{prefix}tension_strain"], laminate[f"{prefix}compression_strain"])


class _LoadedHat:
    """Hats on their plating under their loads. Each public method returns one requirement."""

    def __init__(
        self, hat: Table, core: Core, plating: Table, loads: MemberLoads, options: IsoOptions
    ) -> None:
        self.hat = hat
        self.core = core
        self.plating = plating
        self.loads = loads
        self.options = options
        attached = np.minimum(plating["attached"] + hat["width"], loads.spacing)
        self.attached = attached
        self.section = hat_stack(hat, core, plating, attached)
        self.neutral_axis = self.section.neutral_axis
        self.curvature = loads.moment / self.section.rigidity
        self.shear_flow = loads.force * peak_shear_flow(hat, core, self.section)

    def _stress(
        self, kind: str, what: str, acting: Array, allowed: Array | float, stated: Stated
    ) -> Requirement:
        actual = np.atleast_2d(allowed)
        return Requirement(kind, what, _STACK, acting, actual, "MPa", self.loads.pressure, stated)

    def _section_terms(self) -> list[Term]:
        return [
            Term("b_e", self.attached, "mm", "attached plating"),
            Term("z_NA", self.neutral_axis, "mm", "neutral axis above the plating"),
            Term("EI", self.section.rigidity, "N mm²", "bending stiffness with that plating"),
            Term("k_t", timber_factor(self.options), "", "design stress over strength, in timber"),
        ]

    def _in_bending(
        self, modulus: Array | float, lever: Array, strength: Array | float, factor: str
    ) -> Stated:
        """Return the formulas of a part in bending. `factor` is the symbol of its design share."""

        def terms() -> list[Term]:
            return [
                *self._section_terms(),
                Term("E", modulus, "MPa", "its modulus"),
                Term("z", lever, "mm", "its farthest fibre from the neutral axis"),
                Term("sigma_u", strength, "MPa", "its strength"),
            ]

        return Stated("M_d * E * z / EI", f"{factor} * sigma_u", terms, beside=("b_e", "z_NA"))

    def _in_shear(
        self, shear_modulus: Array | float, breadth: Array, strength: Array | float, factor: str
    ) -> Stated:
        """Return the formulas of the webs or the core in shear."""

        def terms() -> list[Term]:
            moment = peak_shear_flow(self.hat, self.core, self.section) * self.section.rigidity
            together = shared_shear_stiffness(self.hat, self.core)
            return [
                *self._section_terms(),
                Term("EQ", moment, "N mm", "first moment above the neutral axis, by modulus"),
                Term("G", shear_modulus, "MPa", "its shear modulus"),
                Term("Gt", together, "N/mm", "shear stiffness of webs and core together"),
                Term("t", breadth, "mm", "its thickness in all"),
                Term("tau_u", strength, "MPa", "its shear strength"),
            ]

        share = "* G / Gt" if self.options.hat_shear == "shared" else "/ t"
        return Stated(f"F_d * EQ / EI {share}", f"{factor} * tau_u", terms)

    def _bending(
        self, kind: str, what: str, modulus: Array, lever: Array, failure_strain: Array
    ) -> Requirement:
        """Return the requirement on a laminate at this distance from the neutral axis."""
        acting = modulus * self.curvature * lever
        allowed = self.options.design_stress_factor * modulus * failure_strain
        stated = self._in_bending(modulus, lever, modulus * failure_strain, "k_d")
        return self._stress(kind, what, acting, allowed, stated)

    def _shear(self, shear_modulus: Array | float, breadth: Array) -> Array:
        """Return the shear stress in the webs or the core, which may have to carry it all."""
        if self.options.hat_shear == "shared":
            return self.shear_flow * shear_modulus / shared_shear_stiffness(self.hat, self.core)
        return self.shear_flow / breadth

    def wall_bending(self) -> Requirement:
        hat = self.hat
        modulus = hat["axial"] / hat["thickness"]
        lever = np.maximum(hat["height"] + hat["thickness"] - self.neutral_axis, self.neutral_axis)
        what = "bending stress in the hat's plies"
        return self._bending("crown-stress", what, modulus, lever, _failure_strain(hat))

    def cap_bending(self) -> Requirement:
        hat = self.hat
        modulus = (hat["cap_axial"] + _TOKEN_AXIAL) / (hat["cap_thickness"] + _TOKEN_THICKNESS)
        lever = hat["height"] + hat["thickness"] + hat["cap_thickness"] - self.neutral_axis
        what = "bending stress in the crown's extra plies"
        return self._bending("crown-stress", what, modulus, lever, _failure_strain(hat, "cap_"))

    def plating_bending(self) -> Requirement:
        plating = self.plating
        skins = plating["attached"] / ATTACHED_THICKNESSES["laminate"]  # without any core
        modulus = plating["axial"] / skins
        lever = self.neutral_axis + plating["thickness"]
        what = "bending stress in the attached plating"
        return self._bending("plating-stress", what, modulus, lever, _failure_strain(plating))

    def web_shear(self) -> Requirement:
        hat = self.hat
        shear_modulus = hat["shear_stiffness"] / hat["thickness"]
        webs = 2 * hat["thickness"]
        acting = self._shear(shear_modulus, webs)
        allowed = self.options.design_stress_factor * shear_modulus * hat["shear_strain"]
        stated = self._in_shear(shear_modulus, webs, shear_modulus * hat["shear_strain"], "k_d")
        return self._stress("web-shear", "shear in the webs", acting, allowed, stated)

    def core_bending(self) -> Requirement:
        lever = np.maximum(self.hat["height"] - self.neutral_axis, self.neutral_axis)
        acting = self.core.modulus * self.curvature * lever
        allowed = timber_factor(self.options) * self.core.bending_strength
        stated = self._in_bending(self.core.modulus, lever, self.core.bending_strength, "k_t")
        return self._stress("core-stress", "bending stress in the core", acting, allowed, stated)

    def core_shear(self) -> Requirement:
        core = self.core
        acting = self._shear(core.shear_modulus, self.hat["width"])
        allowed = timber_factor(self.options) * core.shear_strength
        stated = self._in_shear(core.shear_modulus, self.hat["width"], core.shear_strength, "k_t")
        return self._stress("core-shear", "shear in the core", acting, allowed, stated)

    def stiffness(self) -> Requirement:
        return Requirement(
            kind="stiffness",
            what="bending stiffness",
            clause=f"{PART_5}, equation (53)",
            required=self.loads.rigidity,
            actual=self.options.stiffness_factor * self.section.rigidity,
            unit="N mm2",
            pressure_kpa=self.loads.pressure,
            stated=Stated("EI_d", "k_E * EI", self._section_terms, beside=("b_e",)),
        )


@dataclass(frozen=True)
class HatClauses:
    """What the rule asks of hats over one kind of core. Columns are shaped (candidates, 1)."""

    core: Core
    options: IsoOptions

    def strength(self, hat: Table, plating: Table, loads: MemberLoads) -> list[Requirement]:
        """Return the requirements in bending, shear and stiffness."""
        loaded = _LoadedHat(hat, self.core, plating, loads, self.options)
        requirements = [
            loaded.wall_bending(),
            loaded.web_shear(),
            loaded.plating_bending(),
            loaded.stiffness(),
        ]
        if "cap_axial" in hat and hat["cap_axial"].any():
            requirements.append(loaded.cap_bending())
        if self.core.structural:
            requirements.append(loaded.core_bending())
            if self.options.hat_shear != "webs":
                requirements.append(loaded.core_shear())
        return requirements

    def proportions(self, hat: Table, strength: list[Requirement]) -> list[Requirement]:
        """Return the least thickness of the webs and the crown, which low stresses may ease."""
        if self.options.slenderness == "waive" and self.core.structural:
            return []

        def wall(
            part: str, size: str, limit: Slenderness, eased_by: str, has: Array
        ) -> Requirement:
            """Return the least thickness of a part. `size` names the column of its width."""
            most_slender = np.where(hat["carbon"] > 0, limit.carbon, limit.glass)
            relief = slenderness_relief(strength, eased_by, self.options)
            stated = Stated(
                "k_r * d / n",
                terms=lambda: [
                    Term("d", hat[size], "mm", f"{size} of the hat"),
                    Term("n", most_slender, "", "most thicknesses in that size"),
                    relief_term(relief),
                ],
            )
            least = hat[size] / most_slender * relief
            what = f"thickness of the {part}"
            return Requirement("slenderness", what, PROPORTIONS, least, has, "mm", stated=stated)

        web = hat["thickness"]
        crown = web + hat.get("cap_thickness", 0.0)
        return [
            wall("webs", "height", WEB_SLENDERNESS, "web-shear", web),
            wall("crown", "width", CROWN_SLENDERNESS, "crown-stress", crown),
        ]

    def keel_section(self, hat: Table, plating: Table, thicknesses: int) -> KeelSection:
        """Return a keel's section on this many thicknesses of plating, beside its own width."""
        attached = thicknesses / ATTACHED_THICKNESSES["laminate"] * plating["attached"]
        section = hat_stack(hat, self.core, plating, attached + hat["width"])
        wall = hat["thickness"]
        wall_modulus = hat["axial"] / wall
        lever = hat["height"] + wall - section.neutral_axis
        strength = hat["flexural"]
        if "cap_axial" in hat:  # the extra plies may fail first
            share_of_cap_strain = np.abs(lever / (lever + hat["cap_thickness"]))
            when_cap_fails = wall_modulus * _failure_strain(hat, "cap_") * share_of_cap_strain
            strength = np.minimum(strength, when_cap_fails)
        return KeelSection(
            modulus=1e-3 * section.rigidity / (wall_modulus * np.maximum(lever, wall)),
            strength=self.options.design_stress_factor / _TESTED_FACTOR * strength,
        )
