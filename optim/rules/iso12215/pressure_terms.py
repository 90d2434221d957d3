"""The working of the design pressures, factor by factor, as `pressures` finds them."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from hullproof.optim.rules.iso12215.immersion import Exposure
from hullproof.optim.rules.iso12215.inputs import slams_under_sail
from hullproof.optim.rules.iso12215.pressures import LEAST_AREA_FACTOR, PLANING_RATIO, Pressures
from hullproof.optim.rules.stating import Term

_LOAD_FACTORS = {
    "least": "min(n_1, n_2, 7)",
    "n1": "min(n_1, 7)",
    "n2": "min(n_2, 7)",
    "at-least-3": "min(max(min(n_1, n_2), 3), 7)",
}
_AREA_FACTOR = "min(max({}0.1 * m_LDC^0.15 / A_D^0.3, k_ARmin), 1)"
_LENGTH_FACTOR = "min((1 - 0.167 * n_L) * x / 0.6 + 0.167 * n_L, 1)"
_FACTORS = (
    Term("k_AR", _AREA_FACTOR.format("k_R * "), "", "area factor"),
    Term("k_ARP", _AREA_FACTOR.format(""), "", "area factor when planing"),
    Term("k_L", _LENGTH_FACTOR, "", "longitudinal factor"),
)


def vessel_terms(pressures: Pressures) -> list[Term]:
    """Return the particulars, and the base pressures and least pressures that follow from them."""
    vessel = pressures.vessel
    options = pressures.options
    category = f"factor of design category {options.category}"
    terms = [
        Term("L_H", vessel.length_hull_m, "m", "length of hull"),
        Term("L_WL", vessel.length_waterline_m, "m", "length of waterline"),
        Term("m_LDC", vessel.loaded_mass_kg, "kg", "loaded mass"),
        Term("k_DC", pressures.category_factor, "", category),
        Term("k_d", options.design_stress_factor, "", "design stress over strength"),
        Term("k_E", options.stiffness_factor, "", "share of the stiffness that counts"),
        *(_under_sail(pressures) if pressures.sail else _under_power(pressures)),
    ]
    return [term._replace(of_vessel=True) for term in terms]


def _under_sail(pressures: Pressures) -> list[Term]:
    """Return the terms of a sailing craft."""
    slamming = "1"
    if slams_under_sail(pressures.vessel, pressures.options):
        slamming = "max(sqrt(10 * GZ * sqrt(L_WL) / m_LDC^0.33), 1)"
    return [
        Term("GZ", pressures.vessel.righting_lever_m or 0.0, "m", "greatest righting lever"),
        Term("V", "2.36 * sqrt(L_WL)", "kn", "design speed"),
        Term("n_L", 3.0, "", "load factor in the longitudinal factor"),
        Term("k_SLS", slamming, "", "slamming factor of a light, stable boat"),
        Term("P_Bbase", "(2 * m_LDC^0.33 + 18) * k_SLS", "kPa", "base pressure on the bottom"),
        Term("P_Dbase", "0.5 * m_LDC^0.33 + 12", "kPa", "base pressure on the deck"),
        Term("P_Bmin", "0.35 * m_LDC^0.33 + 1.4 * L_WL * k_DC", "kPa", "least on the bottom"),
        Term("P_Smin", "max(1.4 * L_WL * k_DC, 5)", "kPa", "least on the side"),
    ]


def _under_power(pressures: Pressures) -> list[Term]:
    """Return the terms of a motor craft."""
    vessel = pressures.vessel
    n1 = "0.32 * (L_WL / (10 * B_C) + 0.084) * (50 - min(max(beta, 10), 30)) * (V * B_C)^2 / m_LDC"
    chosen = f"n_1 if n_1 <= 3 else {_LOAD_FACTORS[pressures.options.load_factor]}"
    planing = "0.1 * m_LDC / (L_WL * B_C) * (1 + sqrt(k_DC) * n_CG)"
    return [
        Term("B_C", vessel.chine_beam_m or 0.0, "m", "beam at the chine"),
        Term("beta", vessel.deadrise_deg or 0.0, "°", "deadrise"),
        Term("V_max", vessel.speed_kn or 0.0, "kn", "greatest speed"),
        Term("V", "max(V_max, 2.36 * sqrt(L_WL))", "kn", "design speed"),
        Term("n_1", n1, "g", "dynamic load factor, equation (1)"),
        Term("n_2", "0.5 * V / m_LDC^0.17", "g", "dynamic load factor, equation (2)"),
        Term("n_CG", chosen, "g", "dynamic load factor"),
        Term("n_L", "min(max(n_CG, 3), 6)", "g", "load factor in the longitudinal factor"),
        Term("P_Bbase", "2.4 * m_LDC^0.33 + 20", "kPa", "base pressure on the bottom"),
        Term("P_Pbase", planing, "kPa", "base pressure on the bottom when planing"),
        Term("P_Dbase", "0.35 * L_WL + 14.6", "kPa", "base pressure on the deck"),
        Term("P_Bmin", "0.45 * m_LDC^0.33 + 0.9 * L_WL * k_DC", "kPa", "least on the bottom"),
        Term("P_Smin", "0.9 * L_WL * k_DC", "kPa", "least on the side"),
    ]


def on_plates(exposure: Exposure, least_area_factor: ArrayLike) -> list[Term]:
    """Return the terms up to ``P`` on plates, whose sides are ``b`` and ``l``."""
    return [
        Term("A_D", "min(l * b, 2.5 * b^2) / 10^6", "m²", "design area"),
        Term("k_R", "1.5 - 0.0003 * b", "", "reduction factor"),
        *_exposed(exposure, least_area_factor),
    ]


def on_stiffeners(exposure: Exposure, spacing: ArrayLike, span: ArrayLike) -> list[Term]:
    """Return the terms up to ``P`` on spans, with their ``s`` and ``l_u``."""
    return [
        Term("s", spacing, "mm", "spacing"),
        Term("l_u", span, "mm", "span"),
        Term("A_D", "max(s * l_u, 0.33 * l_u^2) / 10^6", "m²", "design area"),
        Term("k_R", "1 - 0.0002 * l_u", "", "reduction factor"),
        *_exposed(exposure, LEAST_AREA_FACTOR),
    ]


def _exposed(exposure: Exposure, least_area_factor: ArrayLike) -> list[Term]:
    """Return the factors of size and place, the pressure on each part of the hull, and ``P``."""
    shelter = exposure.shelter.factor if exposure.shelter else 1.0
    from_aft = np.clip(exposure.from_aft, 0, 0.6)
    design = _design_pressure(exposure)
    return [
        Term("P_W", exposure.stowed, "kPa", "weights that lie on it, at sea"),
        Term("k_ARmin", least_area_factor, "", "least area factor"),
        Term("x", from_aft, "", "share of the waterline from aft, at most 0.6"),
        Term("k_Z", exposure.height_factor, "", "height factor, 1 at the waterline, 0 at the deck"),
        Term("w", exposure.wet_share, "", "share of its area under water"),
        Term("k_SUP", shelter, "", "superstructure factor"),
        *_FACTORS,
        *_by_part(exposure.pressures),
        Term("P", f"max({design}, P_W)" if exposure.stowed else design, "kPa", "design pressure"),
    ]


def _by_part(pressures: Pressures) -> Iterator[Term]:
    """Yield the pressures on the bottom, the side and the deck, in each mode and by design."""
    side = "(P_Dbase + k_Z * ({} - P_Dbase)) * k_DC * {} * k_L"
    mode = "under sail" if pressures.sail else "in displacement"
    yield Term("P_BD", "P_Bbase * k_DC * k_AR * k_L", "kPa", f"bottom, {mode}")
    yield Term("P_BP", "P_Pbase * k_ARP * k_L", "kPa", "bottom, planing")
    yield Term("P_SD", side.format("P_Bbase", "k_AR"), "kPa", f"side, {mode}")
    yield Term("P_SP", side.format("0.25 * P_Pbase", "k_ARP"), "kPa", "side, planing")
    on_bottom = "P_BD, P_BP"
    on_side = "P_SD, P_SP" if pressures.options.offshore else "P_SD if P_BD >= P_BP else P_SP"
    if pressures.sail:
        on_bottom = "P_BD"
        on_side = "P_SD"
    yield Term("P_B", f"max({on_bottom}, P_Bmin)", "kPa", "pressure on the bottom")
    yield Term("P_S", f"max({on_side}, P_Smin)", "kPa", "pressure on the side")
    area = "max(k_AR, k_ARP)" if pressures.speed_ratio >= PLANING_RATIO else "k_AR"
    yield Term("P_D", f"max(P_Dbase * k_DC * {area} * k_L, 5)", "kPa", "pressure on the deck")
    yield Term("P_SUP", f"P_Dbase * k_DC * {area} * k_SUP", "kPa", "pressure on a sheltered part")


def _design_pressure(exposure: Exposure) -> str:
    """Return the formula that chooses among the parts' pressures, or mixes two of them."""
    if exposure.shelter:
        return "max(P_SUP, 5)" if exposure.shelter.walked_on else "P_SUP"
    if exposure.role == "bottom":
        return "P_B"
    if exposure.role == "bulwark":
        return "P_Smin"
    dry = "P_S" if exposure.role == "side" else "P_D"
    return f"(1 - w) * {dry} + w * P_B" if exposure.wet_share.any() else dry
