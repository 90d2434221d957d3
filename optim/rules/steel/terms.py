"""The terms that all steel rule sets share in their working. Each adds its own to these."""

from collections.abc import Sequence

import numpy as np

from hullproof.cases.hull.fittings import Tank
from hullproof.cases.hull.section import SMALLEST
from hullproof.cases.materials.makes import Table
from hullproof.fem.arrays import Array
from hullproof.optim.rules.stating import Term
from hullproof.optim.rules.steel.admission import SteelVessel

# The hull girder's stress at a lever e: the greatest compression, and the greatest of either sign.
COMPRESSION = "max(M_s * e, -M_h * e) / (1000 * I_H)"
EITHER_SENSE = "max(M_s, M_h) * abs(e) / (1000 * I_H)"

CRITICAL = Term(
    "sigma_c",
    "sigma_E if sigma_E <= sigma_y / 2 else sigma_y * (1 - sigma_y / (4 * sigma_E))",
    "MPa",
    "critical stress",
)
EULER = Term("sigma_E", "pi^2 * E * I / (10^4 * A * l^2)", "MPa", "elastic buckling stress")


def particulars(vessel: SteelVessel) -> list[Term]:
    """Return the vessel's sizes, and the weight of the sea."""
    return [
        Term("L", vessel.length_rule_m, "m", "rule length"),
        Term("B", vessel.beam_m, "m", "beam"),
        Term("D", vessel.depth_m, "m", "depth"),
        Term("T", vessel.draught_m, "m", "draught"),
        Term("V", vessel.speed_kn, "kn", "speed"),
        Term("C_B", vessel.block_coefficient, "", "block coefficient"),
        Term("C_BH", "max(C_B, 0.6)", "", "block coefficient for the hull girder"),
    ]


def metal_terms(table: Table) -> list[Term]:
    return [
        Term("sigma_y", table["yield_stress"], "MPa", "yield stress"),
        Term("E", table["modulus"], "MPa", "modulus of elasticity"),
        Term("nu", table["poisson"], "", "Poisson's ratio"),
    ]


def profile_terms(profile: Table) -> list[Term]:
    """Return a profile's gross sizes, and its steel."""
    return [
        Term("h_p", profile["height"], "mm", "height of the profile"),
        Term("h_w", profile["web_height"], "mm", "height of the web"),
        Term("t_w", profile["web"], "mm", "thickness of the web"),
        Term("b_f", profile["flange_width"], "mm", "width of the flange"),
        Term("t_f", profile["flange"], "mm", "thickness of the flange"),
        *metal_terms(profile),
    ]


def column_terms(area: Array, inertia: Array, which: str) -> list[Term]:
    """Return a column's section, given in mm, and its critical stress over a length ``l`` in m."""
    return [
        Term("A", area / 1e2, "cm²", f"area, {which}"),
        Term("I", inertia / 1e4, "cm⁴", f"moment of inertia, {which}"),
        EULER,
        CRITICAL,
    ]


def greatest_of(symbols: Sequence[str]) -> str:
    """Return the formula of the greatest of these pressures, which is 0 if there are none."""
    if len(symbols) > 1:
        return f"max({', '.join(symbols)})"
    return symbols[0] if symbols else "0"


def of_greatest(pressures: Sequence[Array], values: Sequence[Array | float]) -> Array:
    """Return (members,) the value of the tank that presses most. Both are given by tank."""
    chosen = np.argmax(pressures, axis=0)
    return np.array([each + np.zeros(len(chosen)) for each in values])[chosen, range(len(chosen))]


def still_tank_terms(tanks: Sequence[Tank], z_mm: Array) -> list[Term]:
    """Return ``P_t``, the greatest still pressure of these tanks up to their overflows."""
    if not tanks:
        return [Term("P_t", 0.0, "kPa", "no tank lies beside it")]
    heads = []
    for tank in tanks:
        to_overflow = np.maximum((tank.overflow or tank.level) - z_mm, 0) / 1e3
        heads.append(to_overflow * (z_mm <= tank.top + SMALLEST))
    densities = [tank.density for tank in tanks]
    pressures = [density * head for density, head in zip(densities, heads, strict=True)]
    return [
        Term("rho", of_greatest(pressures, densities), "kg/m³", "density in the tank"),
        Term("h_t", of_greatest(pressures, heads), "m", "head to its overflow, or 0 above it"),
        Term("P_t", "9.81 * rho * h_t / 1000", "kPa", "pressure of the tank"),
    ]
