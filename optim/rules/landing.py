"""The moments of a fast craft that lands on a wave, in m, t and kN.

They are those of the Korean Register's Rules for High Speed and Light Craft, Part 3, Chapter 2,
401.2, with its default levers.
"""

from hullproof.optim.rules.stating import Term, Worksheet

G = 9.81  # m/s²
LANDS_FROM = 3.0  # V / √L

# They read L, d, Delta, g, a_cg and b_s.
LANDING_TERMS = (
    Term("A_Rc", "0.7 * Delta * (1 + 0.2 * a_cg / g) / d", "m²", "area that lands on a crest"),
    Term("A_Rh", "0.6 * Delta * (1 + 0.2 * a_cg / g) / d", "m²", "area that lands in a hollow"),
    Term("e_r", "L / 2 - A_Rh / (4 * b_s)", "m", "from amidships to each half of that (derived)"),
    Term(
        "M_Bc",
        "Delta / 2 * (g + a_cg) * max(0.25 * L - A_Rc / (4 * b_s), 0.04 * L)",
        "kN.m",
        "hogging of a landing on a crest",
    ),
    Term(
        "M_Bh",
        "Delta / 2 * (g + a_cg) * max(e_r - 0.2 * L, 0.04 * L)",
        "kN.m",
        "sagging of a landing in a hollow",
    ),
)


def landing_moments(
    *, mass: float, length: float, draught: float, breadth: float, acceleration: float
) -> tuple[float, float]:
    """Return the hogging on a crest and the sagging in a hollow, amidships, both positive in kN.m.

    `breadth` is that of the slammed area, and `acceleration` that of the centre of gravity in g.
    """
    sheet = Worksheet(LANDING_TERMS)
    sheet.update(L=length, d=draught, Delta=mass, g=G, a_cg=acceleration * G, b_s=breadth)
    return float(sheet["M_Bc"]), float(sheet["M_Bh"])
