"""The terms in the working of GL's rules for fishing vessels."""

from hullproof.optim.rules.stating import Term

_UNDER_WATER = "10 * (T - z) + P_0 * (0.5 - z / (2 * T) + f_e)"
_ALONG = "max(1 + (0.5 + a_0) * (0.2 - x) / 0.2, 1 + (2.5 + a_0) * (x - 0.7) / 0.3, 1)"
_ROLLED = "h_1 * cos(pi / 9) + y_1 * sin(pi / 9)"
_ELASTIC = "0.9 * (1 + min(l_x / l_y, 1)^2)^2 * E * (t / s)^2"

GL_TERMS = (
    Term("c_0", "L / 25 + 4.1", "m", "wave coefficient"),
    Term("P_0", "10.5 * c_0 / (8 - 0.05 * L)", "kPa", "basic pressure of the sea"),
    Term("f_e", "min(max(1 - 5 * x, 0), 0.5) + min(max(10 * x - 8, 0), 1.5)", "", "end factor"),
    Term("c_D", "1.1 if x < 0.1 else max(2.5 * x - 1, 1)", "", "factor along the deck"),
    Term("a_0", "0.11 * max(V / sqrt(L), 1)", "g", "acceleration amidships"),
    Term("a_v", f"a_0 * {_ALONG}", "g", "acceleration of cargo"),
    Term("Z_min", "k * c_0 * L^2 * B * (C_BH + 0.7) / 10^6", "m³", "least modulus amidships"),
    Term("I_min", "0.03 * Z_min * L / k", "m⁴", "least inertia amidships"),
    Term("P_B", "10 * T + P_0 * (0.5 + f_e)", "kPa", "pressure on the bottom"),
    Term("P_W", "P_0 * (1 + f_e) * f_f", "kPa", "pressure at the waterline"),
    Term(
        "P_S",
        f"max({_UNDER_WATER}, P_W) if z < T else 10 * P_W / (10 + z - T)",
        "kPa",
        "pressure on the side",
    ),
    Term("P_D", "max(10 * c_D * P_0 * T / ((10 + z - T) * D), 8)", "kPa", "pressure on the deck"),
    Term("P_wd", "max(P_D, 1.22 * gamma)", "kPa", "pressure of the weather"),
    Term("P_1", f"10 * rho_1 * max(h_1 * (1 + a_v), {_ROLLED})", "kPa", "tank at sea"),
    Term("P_2", "10 * rho_2 * max(h_o, h_2 + 2.5)", "kPa", "tank at its overflow"),
    Term("h", "max(D + 1 - z, 1)", "m", "head when flooded"),
    Term("f_2", "sqrt(min(1.1 - 0.5 * (s / l)^2, 1))", "", "aspect factor"),
    Term("f_1", "1.9 / 1.6 if l_x < l_y else 1", "", "factor for framing across"),
    Term("t_min", "(1.5 - 0.01 * min(L, 50)) * sqrt(L * k)", "mm", "least shell"),
)
PLATE_CAPACITY = (
    Term("sigma_E", _ELASTIC, "MPa", "elastic buckling stress"),
    Term("sigma_a", "sigma_c / 1.25", "MPa", "allowed compression"),
)


def added(number: int, formula: str, meaning: str) -> list[Term]:
    """Return a net thickness ``t_1``, and its corrosion addition ``t_K1``, under any number."""
    net = f"t_{number}"
    addition = f"1.5 if {net} <= 10 else min(0.1 * {net} + 0.5, 4)"
    return [
        Term(net, formula, "mm", meaning),
        Term(f"t_K{number}", addition, "mm", "corrosion addition"),
    ]


_AT_ENDS = "1.26 * s / 1000 * sqrt(P * k)"
_SIDE = added(1, _AT_ENDS, "net, by pressure")
_BOTTOM = added(1, f"f_2 * {_AT_ENDS}", "net, by pressure")
_BY_DRAUGHT = added(2, "4.8 * f_1 * s / 1000 * sqrt(T * k)", "net, by draught")
_MIDSHIP_BOTTOM = added(1, "1.6 * f_1 * f_2 * s / 1000 * sqrt(P * k)", "net, by pressure")
GROSS = "t_1 + t_K1"


def shell_formula(*, is_side: bool, is_amidships: bool, in_bow: bool) -> tuple[str, list[Term]]:
    """Return the formula of the shell's thickness, and the terms that only it reads."""
    if is_side and is_amidships:
        return f"max({GROSS}, t_2 + t_K2 + 0.5)", _SIDE + _BY_DRAUGHT
    if is_side:
        return GROSS, _SIDE
    if is_amidships:
        return GROSS, _MIDSHIP_BOTTOM
    if in_bow:
        return f"max({GROSS}, 2.6 * s / 1000 * sqrt(L * k) + 1.25)", _BOTTOM
    return GROSS, _BOTTOM


def under_load() -> list[Term]:
    """Return the terms of `GROSS` for plating under cargo or weather."""
    return _BOTTOM
