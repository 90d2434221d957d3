"""The clauses for aluminium and steel: plating by (36) and (46), and profiles by (48) and (49).

Every strength is as welded. The columns of tables are shaped (candidates, 1).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import sqrt
from typing import ClassVar, NamedTuple, cast

import numpy as np

from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.metals import Family, Metal, Plate
from hullproof.cases.materials.plating_tables import metal_table
from hullproof.cases.materials.plies import HOLLOW
from hullproof.cases.materials.profiles import WebHoles
from hullproof.cases.materials.scantlings import Plating
from hullproof.cases.materials.stack import hat_stack
from hullproof.fem.arrays import Array, Mask
from hullproof.optim.rules.base import Requirement
from hullproof.optim.rules.iso12215.beam_formulas import (
    PROPORTIONS,
    KeelSection,
    MemberLoads,
    slenderness_relief,
)
from hullproof.optim.rules.iso12215.fields import LoadedPlates
from hullproof.optim.rules.iso12215.inputs import PART_5, PART_6, IsoOptions
from hullproof.optim.rules.iso12215.plate_formulas import required_thickness
from hullproof.optim.rules.iso12215.pressures import Pressures
from hullproof.optim.rules.iso12215.terms import THICKNESS, bottom_term, relief_term
from hullproof.optim.rules.stating import Stated, Term

_LEAST_WEB_PER_HOLE = 2.0  # a hole may take half of the web's height
_LEAST_LEVER = 1e-3  # mm, for a profile whose top lies on the neutral axis
_LEAST_IN_HULL = {
    "aluminium": "sqrt(125 / sigma_y) * (1 + 0.02 * k_B * V + 0.1 * m_LDC^0.33)",
    "steel": "sqrt(240 / sigma_y) * (1 + 0.015 * k_B * V + 0.08 * m_LDC^0.33)",
}
_LEAST_IN_DECK = {"aluminium": "1.35 + 0.06 * L_WL", "steel": "1.5 + 0.07 * L_WL"}


class StiffenerLimits(NamedTuple):
    """The limits of a profile in one family of metals.

    Attributes:
        bending_share, shear_share: the design stresses, as shares of the yield stress.
        outstand: the most thicknesses of a part with a free edge.
        web: the most thicknesses of a web under a flange.
    """

    bending_share: float
    shear_share: float
    outstand: float
    web: float


STIFFENER_LIMITS: dict[Family, StiffenerLimits] = {
    "aluminium": StiffenerLimits(bending_share=0.7, shear_share=0.4, outstand=12, web=40),
    "steel": StiffenerLimits(bending_share=0.8, shear_share=0.45, outstand=15, web=50),
}


def plate_stress(metal: Metal) -> float:
    """Return the design stress of plating, in MPa."""
    return min(0.6 * metal.ultimate, 0.9 * metal.yield_stress)


@dataclass(frozen=True)
class PlateClauses:
    """What the rule asks of plating in one metal."""

    pressures: Pressures
    metal: Metal

    has_protected_zones: ClassVar[bool] = False

    @classmethod
    def of(cls, pressures: Pressures, plating: Plating) -> "PlateClauses":
        assert isinstance(plating, Plate)
        return cls(pressures, plating.metal)

    def table(self, platings: Sequence[Plating]) -> Table:
        """Return the table of these plates, with the columns of a beam that laminates have too."""
        plates = cast(Sequence[Plate], platings)
        table = metal_table(plates)
        limits = [STIFFENER_LIMITS[plate.metal.family] for plate in plates]
        bending_share, shear_share, outstand, web = np.array(limits).T
        thickness = table["thickness"]
        return table | {
            "direct_flow": bending_share * table["yield_stress"] * thickness,
            "shear_flow": shear_share * table["yield_stress"] * thickness,
            "free_web": outstand * thickness,
            "held_web": web * thickness,
        }

    def strength(self, plating: Table, plates: LoadedPlates) -> list[Requirement]:
        """Return the thickness under pressure, equation (36)."""
        design_stress = plate_stress(self.metal)
        if_flat = required_thickness(plates.pressure, plates.short, plates.long, design_stress)
        requirement = Requirement(
            kind="thickness",
            what="thickness",
            clause=f"{PART_5}, equation (36)",
            required=plates.curvature * if_flat,
            actual=plating["thickness"],
            unit="mm",
            pressure_kpa=plates.pressure,
            stated=Stated(THICKNESS, terms=self._terms),
        )
        return [requirement]

    def _terms(self) -> list[Term]:
        return [
            Term("sigma_y", self.metal.yield_stress, "MPa", "yield stress, as welded"),
            Term("sigma_u", self.metal.ultimate, "MPa", "ultimate strength, as welded"),
            Term("sigma_d", "min(0.6 * sigma_u, 0.9 * sigma_y)", "MPa", "design stress"),
        ]

    def on_either_face(self, plating: Table, plates: LoadedPlates) -> list[Requirement]:
        """Return the requirements under a pressure on either face, which are alike."""
        return self.strength(plating, plates)

    def minima(self, plating: Table, role: str, is_wet: Mask) -> list[Requirement]:
        """Return the least thickness, whatever the pressure. `is_wet` is (1, plates)."""
        least = self._least_in_hull(is_wet)
        clause = f"{PART_5}, equation (46)"
        formula = _LEAST_IN_HULL[self.metal.family]
        if role == "deck":
            least = np.where(is_wet, least, self._least_in_deck())
            clause = f"{PART_5}, deck minimum"
            in_deck = _LEAST_IN_DECK[self.metal.family]
            formula = f"{formula} if k_B > 0 else {in_deck}" if is_wet.any() else in_deck
        thickness = plating["thickness"]
        stated = Stated(formula, terms=lambda: [*self._terms(), bottom_term(is_wet)])
        what = "least thickness"
        return [Requirement("thickness", what, clause, least, thickness, "mm", stated=stated)]

    def _least_in_hull(self, in_bottom: Mask) -> Array:
        """Return the thickness of equation (46). Speed counts in the bottom only."""
        speed = np.where(in_bottom, self.pressures.speed, 0.0)
        mass_term = self.pressures.mass_term
        if self.metal.family == "aluminium":
            return sqrt(125 / self.metal.yield_stress) * (1 + 0.02 * speed + 0.1 * mass_term)
        return sqrt(240 / self.metal.yield_stress) * (1 + 0.015 * speed + 0.08 * mass_term)

    def _least_in_deck(self) -> float:
        length = self.pressures.vessel.length_waterline_m
        return 1.35 + 0.06 * length if self.metal.family == "aluminium" else 1.5 + 0.07 * length


def _profile_terms(profile: Table) -> list[Term]:
    web = "thickness of the web" + (", less its holes' share" if "hole" in profile else "")
    return [
        Term("h_w", profile["web_height"], "mm", "height of the web"),
        Term("t_w", profile["web"], "mm", web),
        Term("b_f", profile["flange_width"], "mm", "width of the flange"),
    ]


def _section_moduli(profile: Table, plating: Table, attached: Array) -> tuple[Array, Array]:
    """Return the moduli in cm³ at the profile's top and at the plating's outer face.

    Each is in its own metal. `attached` is the width of plating that bends with the profile.
    """
    section = hat_stack(profile, HOLLOW, plating, attached)
    to_top = np.maximum(profile["height"] - section.neutral_axis, _LEAST_LEVER)
    to_plating = section.neutral_axis + plating["thickness"]
    at_top = 1e-3 * section.rigidity / (profile["modulus"] * to_top)
    at_plating = 1e-3 * section.rigidity * plating["thickness"] / (plating["axial"] * to_plating)
    return at_top, at_plating


@dataclass(frozen=True)
class ProfileClauses:
    """What the rule asks of profiles in one metal."""

    metal: Metal
    options: IsoOptions

    def strength(self, profile: Table, plating: Table, loads: MemberLoads) -> list[Requirement]:
        """Return the section modulus of equation (49) at both faces, and the web area of (48)."""
        limits = STIFFENER_LIMITS[self.metal.family]
        attached = np.minimum(plating["attached"], loads.spacing)
        at_top, at_plating = _section_moduli(profile, plating, attached)
        plating_yield = plating["tension_strain"] * plating["axial"] / plating["thickness"]

        def terms(yield_stress: Array | float) -> list[Term]:
            return [
                *_profile_terms(profile),
                Term("b_e", attached, "mm", "attached plating"),
                Term("sigma_y", yield_stress, "MPa", "yield stress, as welded"),
                Term("sigma_d", f"{limits.bending_share} * sigma_y", "MPa", "design stress"),
                Term("tau_d", f"{limits.shear_share} * sigma_y", "MPa", "design shear stress"),
            ]

        def modulus(kind: str, what: str, yield_stress: Array | float, has: Array) -> Requirement:
            least = 1e-3 * loads.moment / (limits.bending_share * yield_stress)
            clause = f"{PART_5}, equation (49)"
            formula = "M_d / (1000 * sigma_d)"
            stated = Stated(formula, terms=lambda: terms(yield_stress), beside=("b_e",))
            return Requirement(kind, what, clause, least, has, "cm3", loads.pressure, stated)

        web_area = Requirement(
            kind="web-area",
            what="area of the web",
            clause=f"{PART_5}, equation (48)",
            required=1e-2 * loads.force / (limits.shear_share * self.metal.yield_stress),
            actual=1e-2 * profile["web_height"] * profile["web"],
            unit="cm2",
            pressure_kpa=loads.pressure,
            stated=Stated(
                "F_d / (100 * tau_d)", "h_w * t_w / 100", lambda: terms(self.metal.yield_stress)
            ),
        )
        return [
            modulus("modulus", "section modulus", self.metal.yield_stress, at_top),
            modulus("plating-modulus", "section modulus at the plating", plating_yield, at_plating),
            web_area,
        ]

    def proportions(self, profile: Table, strength: list[Requirement]) -> list[Requirement]:
        """Return the least thickness of the web, which low shear may ease, and of any flange."""
        limits = STIFFENER_LIMITS[self.metal.family]
        is_flat_bar = profile["flat"] > 0
        relief = slenderness_relief(strength, "web-area", self.options)
        share_of_height = np.where(is_flat_bar, 1 / limits.outstand, relief / limits.web)
        least_web = profile["web_height"] * share_of_height

        def terms() -> list[Term]:
            count = np.where(profile["tee"] > 0, 2, 1)
            outstands = Term("n", count, "", "free edges of the flange")
            return [*_profile_terms(profile), relief_term(relief), outstands]

        formula = f"h_w / {limits.outstand}" if is_flat_bar.all() else f"k_r * h_w / {limits.web}"
        web = Requirement(
            kind="slenderness",
            what="thickness of the web",
            clause=PROPORTIONS,
            required=least_web,
            actual=profile["web"],
            unit="mm",
            stated=Stated(formula, terms=terms),
        )
        if is_flat_bar.all():
            return [web]
        outstands = np.where(profile["tee"] > 0, 2, 1)
        outstand = np.maximum(profile["flange_width"] - profile["web"], 0) / outstands
        flange = Requirement(
            kind="slenderness",
            what="thickness of the flange",
            clause=PROPORTIONS,
            required=outstand / limits.outstand,
            actual=np.where(is_flat_bar, 1.0, profile["flange"]),  # a flat bar is asked for 0
            unit="mm",
            stated=Stated(f"max(b_f - t_w, 0) / ({limits.outstand} * n)", terms=terms),
        )
        return [web, flange]

    def keel_section(self, profile: Table, plating: Table, thicknesses: int) -> KeelSection:
        """Return a keel's section on this many thicknesses of plating, at its yield stress."""
        at_top, _ = _section_moduli(profile, plating, thicknesses * plating["thickness"])
        return KeelSection(at_top, profile["yield_stress"])


def room_for_holes(profile: Table, holes: WebHoles) -> Requirement:
    """Return the least height of a web that has these holes in it."""
    return Requirement(
        kind="web-height",
        what="height of the web at its holes",
        clause=f"{PART_6}, cut-outs in webs",
        required=np.full((1, 1), _LEAST_WEB_PER_HOLE * holes.diameter),
        actual=profile["web_height"],
        unit="mm",
        stated=Stated(
            "2 * d", terms=lambda: [Term("d", holes.diameter, "mm", "diameter of holes")]
        ),
    )
