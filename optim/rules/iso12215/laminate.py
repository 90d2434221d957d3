"""The clauses for plating of single skin and of sandwich: equations (35) to (47) and Annex H.

In every function the columns of `plating` are shaped (candidates, 1). Strips count in the protected
zones only, so strength and the least fibre are those of the plating between them.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar, cast

import numpy as np
from numpy.typing import ArrayLike

from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.plating_tables import laminate_table
from hullproof.cases.materials.scantlings import Plating
from hullproof.fem.arrays import Array, Mask
from hullproof.optim.rules.base import Requirement
from hullproof.optim.rules.crushing import core_terms
from hullproof.optim.rules.iso12215.annex_h import (
    PlateBending,
    plate_bending,
    ply_columns,
    turned_over,
)
from hullproof.optim.rules.iso12215.fields import LoadedPlates
from hullproof.optim.rules.iso12215.inputs import PART_5
from hullproof.optim.rules.iso12215.plate_formulas import required_thickness
from hullproof.optim.rules.iso12215.pressures import Pressures
from hullproof.optim.rules.iso12215.terms import THICKNESS, annex_h_terms, bottom_term
from hullproof.optim.rules.stating import Stated, Term, Terms

WRINKLING_SHARE = 0.6  # the rule's 0.3 (E Ec Gc)^(1/3), over the 0.5 at which a skin wrinkles

_FREE_WEB = 8  # thicknesses that a flat bar of laminate may be deep
_HELD_WEB = 30  # and a web under a flange
_FIRST_WAY = "M_1 / (SM_1 * sigma_u1) >= M_2 / (SM_2 * sigma_u2)"  # has the worse ply
_NO_FIBRE = 1e-9  # kg/m², in the place of none, as a utilisation divides by it


def _fibre_factor(layup: Layup) -> float:
    """Return k5. Where fibres are mixed, each counts by its own factor."""
    of_glass = 1.0 if any(ply.may_be_mat for ply in layup.plies) else 0.9
    factors = (of_glass if ply.fibre == "glass" else 0.7 for ply in layup.plies)
    weights = [ply.weight_g_m2 for ply in layup.plies]
    counted = sum(weight / factor for weight, factor in zip(weights, factors, strict=True))
    return sum(weights) / counted if counted else 1.0


def is_plywood(plating: Plating) -> bool:
    return isinstance(plating, Layup) and all(ply.form == "plywood" for ply in plating.plies)


def least_fibre(pressures: Pressures, in_bottom: ArrayLike) -> Array:
    """Return the dry fibre in kg/m² of equation (47), with k5 = 1."""
    by_speed = np.where(np.asarray(in_bottom), 0.03 * pressures.speed, 0.0)
    return 0.43 * (1.5 + by_speed + 0.15 * pressures.mass_term)


def _fibre_term(plating: Table) -> Term:
    return Term("k_5", plating["fibre_factor"], "", "factor for the kind of fibre")


def _only(applies: Mask, requirements: list[Requirement]) -> list[Requirement]:
    """Return the requirements, asking nothing of the candidates to which they do not apply."""
    if applies.all():
        return requirements
    if not applies.any():
        return []
    return [replace(each, required=each.required * applies) for each in requirements]


def _core_design_stress(plating: Table) -> Array:
    return plating["core_shear_share"] * plating["core_shear_strength"]


def core_strength(plating: Table, pressures: Pressures, in_bottom: ArrayLike) -> list[Requirement]:
    """Return the least design shear stress of a core in the bottom, if any candidate has a core."""
    least = float(np.interp(pressures.vessel.length_hull_m, [10, 15], [0.25, 0.40]))
    requirement = Requirement(
        kind="core-strength",
        what="design shear stress of the core",
        clause=f"{PART_5}, cores in the bottom",
        required=least * np.atleast_2d(in_bottom),
        actual=_core_design_stress(plating),
        unit="MPa",
        stated=Stated(
            "k_B * min(max(0.25 + 0.03 * (L_H - 10), 0.25), 0.4)",
            "k_core * tau_c",
            lambda: [bottom_term(in_bottom), *core_terms(plating)],
        ),
    )
    return _only(plating["core"] > 0, [requirement])


@dataclass(frozen=True)
class LaminateClauses:
    """What the rule asks of laminated plating."""

    pressures: Pressures

    has_protected_zones: ClassVar[bool] = True

    def table(self, platings: Sequence[Plating]) -> Table:
        """Return the table of these lay-ups, with Annex H's columns, k5, and those of a beam.

        ``direct_flow`` and ``shear_flow`` are what the plating may carry in its plane, in N/mm.
        ``free_web`` and ``held_web`` are how deep it may be as a web, with no flange and with one.
        """
        layups = cast(Sequence[Layup], platings)
        table = laminate_table(layups)
        fibre_factor = np.array([_fibre_factor(layup) for layup in layups])
        factor = self.pressures.options.design_stress_factor
        strain = factor * np.minimum(table["tension_strain"], table["compression_strain"])
        strain = np.minimum(strain, WRINKLING_SHARE * table["wrinkling_strain"])
        as_a_beam = {
            "direct_flow": strain * table["axial"],
            "shear_flow": factor * table["shear_strain"] * table["shear_stiffness"],
            "free_web": _FREE_WEB * table["thickness"],
            "held_web": _HELD_WEB * table["thickness"],
        }
        return table | ply_columns(layups, table) | as_a_beam | {"fibre_factor": fibre_factor}

    def strength(self, plating: Table, plates: LoadedPlates) -> list[Requirement]:
        """Return the requirements under pressure.

        Equation (35) serves only a single skin of mat and 0/90 fabrics. All else goes ply by ply.
        """
        bending = plate_bending(plating, plates)
        terms = partial(annex_h_terms, plating, plates)
        requirements = self._ply_by_ply(bending, plates.pressure, terms)
        if self.pressures.options.plating_method == "equation-35":
            as_a_whole = _only(plating["special"] == 0, [self._thickness(plating, plates)])
            requirements = as_a_whole + _only(plating["special"] > 0, requirements)
        if plating["core"].any():
            of_sandwich = self._sandwich(plating, bending, plates.pressure, terms)
            requirements += _only(plating["core"] > 0, of_sandwich)
        return requirements

    def on_either_face(self, plating: Table, plates: LoadedPlates) -> list[Requirement]:
        """Return the requirements under a pressure on the first ply, and then on the last."""
        return self.strength(plating, plates) + self.strength(turned_over(plating), plates)

    def _ply_by_ply(
        self, bending: PlateBending, pressure: Array, terms: Terms
    ) -> list[Requirement]:
        """Return Annex H's requirements on the worst ply and the worst bond between plies."""
        factor = self.pressures.options.design_stress_factor
        stress, strength = bending.worst_ply()
        in_plies = Stated("M_1 / SM_1", "k_d * sigma_u1", terms)
        if bending.other_plating is not None:
            acting = f"M_1 / SM_1 if {_FIRST_WAY} else M_2 / SM_2"
            in_plies = Stated(acting, f"k_d * (sigma_u1 if {_FIRST_WAY} else sigma_u2)", terms)
        in_bending = Requirement(
            kind="ply-stress",
            what="stress in the worst ply",
            clause=f"{PART_5}, Annex H",
            required=stress,
            actual=factor * strength,
            unit="MPa",
            pressure_kpa=pressure,
            stated=in_plies,
        )
        in_shear = Requirement(
            kind="interlaminar-shear",
            what="shear between plies",
            clause=f"{PART_5}, Annex H",
            required=bending.force * bending.plating["shear_per_force"],
            actual=factor * bending.plating["bond_strength"],
            unit="MPa",
            pressure_kpa=pressure,
            stated=Stated("F_d * q_1", "k_d * tau_u1", terms),
        )
        return [in_bending, in_shear]

    def _thickness(self, plating: Table, plates: LoadedPlates) -> Requirement:
        """Return equation (35), which takes a single skin's strength from its glass content."""
        design_stress = self.pressures.options.design_stress_factor * plating["flexural"]
        if_flat = required_thickness(plates.pressure, plates.short, plates.long, design_stress)
        return Requirement(
            kind="thickness",
            what="thickness",
            clause=f"{PART_5}, equation (35)",
            required=plates.curvature * if_flat,
            actual=plating["thickness"],
            unit="mm",
            pressure_kpa=plates.pressure,
            stated=Stated(
                THICKNESS,
                terms=lambda: [
                    Term("sigma_uf", plating["flexural"], "MPa", "flexural strength"),
                    Term("sigma_d", "k_d * sigma_uf", "MPa", "design stress"),
                ],
            ),
        )

    def _sandwich(
        self, plating: Table, bending: PlateBending, pressure: Array, of_annex_h: Terms
    ) -> list[Requirement]:
        """Return what a sandwich must meet beside Annex H: wrinkling, core shear and stiffness."""
        modulus = plating["skin_modulus"]
        strain = "M_1 * z_1 / EI_1"
        if bending.other_plating is not None:
            strain = f"max({strain}, M_2 * z_2 / EI_2)"

        def terms() -> list[Term]:
            wrinkles_at = modulus * plating["wrinkling_strain"]
            return [
                *of_annex_h(),
                *core_terms(plating),
                Term("E_s", modulus, "MPa", "modulus of the skin"),
                Term("sigma_w", wrinkles_at, "MPa", "stress at which it wrinkles"),
                Term("t_s", plating["lever"], "mm", "distance between the skins' centres"),
            ]

        wrinkling = Requirement(
            kind="wrinkling",
            what="compression in the inner skin",
            clause=f"{PART_5}, equation (39)",
            required=modulus * bending.inner_strain(),
            actual=WRINKLING_SHARE * modulus * plating["wrinkling_strain"],
            unit="MPa",
            pressure_kpa=pressure,
            stated=Stated(f"E_s * {strain}", "0.6 * sigma_w", terms),
        )
        core_shear = Requirement(
            kind="core-shear",
            what="shear in the core",
            clause=f"{PART_5}, equation (43)",
            required=bending.force / plating["lever"],
            actual=_core_design_stress(plating),
            unit="MPa",
            pressure_kpa=pressure,
            stated=Stated("F_d / t_s", "k_core * tau_c", terms),
        )
        stiffness = Requirement(
            kind="stiffness",
            what="bending stiffness",
            clause=f"{PART_5}, equation (42)",
            required=bending.least_rigidity,
            actual=self.pressures.options.stiffness_factor * bending.plating["rigidity"],
            unit="N mm",
            pressure_kpa=pressure,
            stated=Stated("EI_d", "k_E * EI_1", terms),
        )
        return [wrinkling, core_shear, stiffness]

    def minima(self, plating: Table, role: str, is_wet: Mask) -> list[Requirement]:
        """Return the requirements that hold whatever the pressure. `is_wet` is (1, plates)."""
        of_single_skin = [self._least_single_skin(plating, role, is_wet)]
        if not plating["core"].any():
            return of_single_skin
        of_sandwich = self._least_skins(plating, role, is_wet)
        if is_wet.any():
            of_sandwich += core_strength(plating, self.pressures, is_wet)
        return _only(plating["core"] == 0, of_single_skin) + _only(plating["core"] > 0, of_sandwich)

    def _least_single_skin(self, plating: Table, role: str, is_wet: Mask) -> Requirement:
        """Return the least thickness of a deck, or the least fibre of the hull."""
        k5 = plating["fibre_factor"]
        if role == "deck":
            return Requirement(
                kind="thickness",
                what="least deck thickness",
                clause=f"{PART_5}, deck minimum",
                required=k5 * (1.45 + 0.14 * self.pressures.vessel.length_waterline_m),
                actual=plating["thickness"],
                unit="mm",
                stated=Stated("k_5 * (1.45 + 0.14 * L_WL)", terms=lambda: [_fibre_term(plating)]),
            )
        return Requirement(
            kind="fibre-mass",
            what="least dry glass",
            clause=f"{PART_5}, equation (47)",
            required=k5 * least_fibre(self.pressures, is_wet),
            actual=plating["fibre"],
            unit="kg/m2",
            stated=Stated(
                "0.43 * k_5 * (1.5 + 0.03 * k_B * V + 0.15 * m_LDC^0.33)",
                terms=lambda: [_fibre_term(plating), bottom_term(is_wet)],
            ),
        )

    def _least_skins(self, plating: Table, role: str, is_wet: Mask) -> list[Requirement]:
        """Return the least fibre in the two skins of a sandwich, equations (44) and (45)."""
        k4 = np.where(is_wet, 1.0, 0.7 if role == "deck" else 0.9)
        k5 = plating["fibre_factor"]
        length = self.pressures.vessel.length_waterline_m
        least_outer = self.pressures.category_factor * k4 * k5 * (0.1 * length + 0.15)

        def terms() -> list[Term]:
            return [
                _fibre_term(plating),
                Term("k_4", k4, "", "factor for the place"),
                Term("w_os", "k_DC * k_4 * k_5 * (0.1 * L_WL + 0.15)", "kg/m²", "least outer skin"),
            ]

        def skin(name: str, equation: int, least: Array, formula: str, fibre: Array) -> Requirement:
            what = f"least dry fibre in the {name} skin"
            clause = f"{PART_5}, equation ({equation})"
            actual = np.maximum(fibre, _NO_FIBRE)
            stated = Stated(formula, terms=terms)
            return Requirement("fibre-mass", what, clause, least, actual, "kg/m2", stated=stated)

        inner_fibre = plating["fibre"] - plating["outer_fibre"]
        return [
            skin("outer", 44, least_outer, "w_os", plating["outer_fibre"]),
            skin("inner", 45, 0.7 * least_outer, "0.7 * w_os", inner_fibre),
        ]
