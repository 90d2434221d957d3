"""The terms that the clauses share in their working: the loads on a plate, and on a span."""

import numpy as np
from numpy.typing import ArrayLike

from hullproof.cases.materials.makes import Table
from hullproof.fem.arrays import Array, Mask
from hullproof.optim.rules.iso12215.fields import LoadedPlates
from hullproof.optim.rules.stating import Term

_K2 = "(0.271 * r^2 + 0.91 * r - 0.554) / (r^2 - 0.313 * r + 1.351)"
_K3 = "(0.027 * r^2 - 0.029 * r + 0.011) / (r^2 - 1.463 * r + 1.108)"
_K_SHC = (
    "0.035 + 0.394 * r - 0.09 * r^2 if r < 2 else min(0.403 + 0.03 * r, 0.472 + 0.007 * r, 0.5)"
)
_OF_PLATES = (
    Term("r", "l / b", "", "aspect"),
    Term("k_2", f"0.5 if r > 2 else min(max({_K2}, 0.308), 0.5)", "", "bending factor"),
    Term("k_3", f"0.028 if r > 2 else min(max({_K3}, 0.014), 0.028)", "", "stiffness factor"),
    Term("k_SHC", _K_SHC, "", "shear factor"),
)
THICKNESS = "b * k_C * sqrt(P * k_2 / (1000 * sigma_d))"  # equations (35) and (36)
# Each load on a span, by the name of its field in `SpanLoads`.
SPAN_LOADS = {
    "force": Term("F_d", "5 * P * s * l_u / 10^4", "N", "design shear force"),
    "moment": Term("M_d", "83.33 * k_CS * P * s * l_u^2 / 10^6", "N mm", "design moment"),
    "rigidity": Term(
        "EI_d", "26 * k_CS^1.5 * P * s * l_u^3 / (0.05 * 10^7)", "N mm²", "least stiffness"
    ),
}


def plate_terms(plates: LoadedPlates) -> list[Term]:
    """Return the sides and the curvature of plates, and the factors of their aspect."""
    return [
        Term("b", plates.short, "mm", "short side"),
        Term("l", plates.long, "mm", "long side"),
        Term("k_C", plates.curvature, "", "curvature factor"),
        *_OF_PLATES,
    ]


def bottom_term(in_bottom: ArrayLike) -> Term:
    return Term("k_B", in_bottom, "", "1 in the bottom, and otherwise 0")


def relief_term(relief: ArrayLike) -> Term:
    return Term("k_r", relief, "", "relief for a low stress")


def span_terms(curvature: ArrayLike) -> list[Term]:
    """Return the loads on spans, which read ``P``, ``s`` and ``l_u``."""
    return [Term("k_CS", curvature, "", "curvature factor"), *SPAN_LOADS.values()]


def annex_h_terms(plating: Table, plates: LoadedPlates) -> list[Term]:
    """Return the moments and the shear force in one laminate, and what it has to bear them.

    A subscript 1 is for the way that carries most of the load, and 2 for the other.
    """
    has_floor = plating["least_shear_factor"].any()
    floor = Term("k_SHCmin", plating["least_shear_factor"], "", "least shear factor")
    if not plating["orthotropic"].any():
        shear = "max(k_SHC, k_SHCmin)" if has_floor else "k_SHC"
        return [
            floor,
            *_one_way(plating, "1", np.array(False)),
            Term("M_1", "83.33 * k_C^2 * 2 * k_2 * P * b^2 / 10^6", "N mm/mm", "design moment"),
            Term("F_d", f"sqrt(k_C) * {shear} * P * b / 1000", "N/mm", "design shear force"),
            Term("EI_d", "(b * k_C)^3 * P * k_3 / (12000 * 0.017)", "N mm", "least stiffness"),
        ]
    along = plates.length / plating["rigidity"] ** 0.25
    is_across = plates.width / plating["rigidity_across"] ** 0.25 <= along
    shear = "k_SHC * b_1 * max(EI_2 / EI_1, 1)^0.25"
    if has_floor:
        shear = f"max({shear}, k_SHCmin * b)"
    main = "0.0833 * k_C^2 * P * b_1^2 / (1000 * (1 + 0.623 / r^6))"
    other = "0.057 * P * b_1^2 * sqrt(EI_2 / EI_1) / (1000 * r^0.1 * (1 + 0.111 / r^7))"
    return [
        floor,
        *_one_way(plating, "1", is_across),
        *_one_way(plating, "2", ~is_across),
        Term("b_1", np.where(is_across, plates.width, plates.length), "mm", "side, main way"),
        Term("b_2", np.where(is_across, plates.length, plates.width), "mm", "side, other way"),
        Term("k_C", np.where(is_across, plates.curvature, 1.0), "", "curvature factor"),
        Term("r", "b_2 / b_1 * (EI_1 / EI_2)^0.25", "", "aspect, scaled by stiffness"),
        Term("M_1", main, "N mm/mm", "design moment, main way"),
        Term("M_2", other, "N mm/mm", "design moment, other way"),
        Term("F_d", f"sqrt(k_C) * P * {shear} / 1000", "N/mm", "design shear force"),
        Term("EI_d", "(b_1 * k_C)^3 * P * k_3 / (12000 * 0.017)", "N mm", "least stiffness"),
    ]


def _one_way(plating: Table, way: str, is_across: Mask) -> list[Term]:
    """Return a laminate's properties across the plating or along it, by plate."""

    def column(name: str) -> Array:
        return np.where(is_across, plating[f"{name}_across"], plating[name])

    modulus = 1 / column("stress_per_moment")
    return [
        Term(f"EI_{way}", column("rigidity"), "N mm", "bending stiffness"),
        Term(f"SM_{way}", modulus, "mm³/mm", "section modulus at the worst ply"),
        Term(f"sigma_u{way}", column("ply_strength"), "MPa", "strength of that ply"),
        Term(f"z_{way}", column("depth"), "mm", "neutral axis to the inner face"),
        Term(f"q_{way}", column("shear_per_force"), "1/mm", "first moment at the worst bond / EI"),
        Term(f"tau_u{way}", column("bond_strength"), "MPa", "strength of that bond"),
    ]
