"""The formulas of the local pressures, in kPa, and of the areas on which they act."""

from hullproof.optim.rules.stating import Term

ON_PLACES = (
    Term("k_s", "7.5 + (5 / C_b - 7.5) * min(max(2 * xi - 1, 0), 1)", "", "sea-pressure factor"),
    Term(
        "P_sea",
        "max(10 * abs(h) + (k_s - 1.5 * abs(h) / d) * C_W if h < 0 "
        "else a * k_s * (C_W - 0.67 * h), P_min)",
        "kPa",
        "sea pressure",
    ),
    Term("a_v", "k_v * a_cg", "m/s²", "vertical acceleration there"),
    Term("beta_x", "min(max(alpha, 10), 30)", "°", "deadrise there, within its limits"),
)
SLAMMING = "1.3 * k_l * (Delta / (n * A))^0.3 * d_0^0.7 * a_cg * (50 - beta_x) / (50 - beta_cg)"
PITCHING = (
    "21 * cos(pi * beta_x / 180) / sin(pi * beta_x / 180) * k_A * k_B * f_p * C_W "
    "* max(1 - 20 * d_L / L, 0) * (0.3 / A)^0.3"
)
PITCHING_REACH = Term(
    "f_p",
    "min(max((xi - 0.725 + 0.15 * min(v, 3)) / 0.175, 0), 1)",
    "",
    "share of the pitching slam there (restored)",
)
BOW_IMPACT = (
    "0.7 * L * C_L * C_H / A_b^0.3 * (0.6 + 0.4 * min(v, 3) * sin(pi * gamma / 180) "
    "* sin(pi * alpha / 180) + 2.1 * a_0 / C_b * sqrt(0.4 * min(v, 3) + 0.6) "
    "* cos(pi * alpha / 180) * (xi - 0.4))^2"
)
BOW_FACTORS = (
    Term("C_L", "(250 * min(L, 100) - min(L, 100)^2) / 15000", "", "length factor"),
    Term("C_H", "max(1 - 0.5 * max(h, 0) / C_W, 0)", "", "height factor"),
    Term("a_0", "3 * C_W / L + min(0.2, sqrt(L) / 50) * min(v, 3)", "", "acceleration parameter"),
)
WET_DECK_SLAM = "2.6 * k_t * (Delta / A)^0.3 * a_cg * max(1 - h / H_L, 0)"
CLEARANCE = Term("H_L", "0.22 * L * (0.3 - 0.0008 * L)", "m", "clearance that no slam reaches")
TANK = "max(rho * (g + 0.5 * a_v) * h_s, 0.67 * rho * g * h_p, rho * g * h_s + P_t)"
TANK_MARGIN = Term("P_t", "10 if L <= 50 else 0.3 * L - 5", "kPa", "margin on a tank's head")


def area_terms(kind: str) -> list[Term]:
    """Return the load areas of the bottom and of the bow, and the factors of the pitching slam."""
    is_a_plate = kind == "plate"
    area = "min(S * l, 2.5 * S^2)" if is_a_plate else "S * l"
    at_the_bow = area if is_a_plate else "S * l, e^2"
    by_extent = "1" if is_a_plate else "min(max(1.1 - 20 * l_A / L, 0.35), 1)"
    by_span = "1" if is_a_plate else "min(L / (40 * l) + 0.5, 1) if f_t > 0 else 1"
    return [
        Term("A", f"max({area}, 0.002 * Delta / d)", "m²", "load area"),
        Term("A_b", f"max({at_the_bow}, L * B_WL / 1000)", "m²", "load area at the bow"),
        Term("l_A", "S if f_t > 0 else l", "m", "its extent along the hull"),
        Term("e", "l if f_t > 0 else S", "m", "its extent up the shell"),
        Term("k_A", by_extent, "", "factor for the area's length"),
        Term("k_B", by_span, "", "factor for a frame's span"),
    ]
