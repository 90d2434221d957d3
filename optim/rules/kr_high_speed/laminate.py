"""The clauses of Chapter 5, for single skins, sandwiches and hats.

The rule's graphs for plating are lost, and plate theory stands in for them, with no membrane
action. Plating is taken in its weaker direction, and a hat without its core.
"""

from collections.abc import Iterator, Sequence
from typing import cast

import numpy as np

from hullproof.cases.hull.members import Group
from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.plating_tables import (
    ATTACHED_THICKNESSES,
    directed,
    laminate_table,
    ply_table,
)
from hullproof.cases.materials.plies import HOLLOW
from hullproof.cases.materials.scantlings import Plating
from hullproof.cases.materials.stack import hat_stack
from hullproof.fem.arrays import Array
from hullproof.optim.rules.hat_proportions import CROWN_SLENDERNESS, WEB_SLENDERNESS
from hullproof.optim.rules.kr_high_speed.beams import moment_factor, shear_factor, squareness
from hullproof.optim.rules.kr_high_speed.clauses import Provision
from hullproof.optim.rules.kr_high_speed.inputs import cited
from hullproof.optim.rules.kr_high_speed.pressures import IMPACTS, Loaded, Pressing
from hullproof.optim.rules.kr_high_speed.reinforcement import (
    IN_A_SANDWICH,
    IN_A_SINGLE_SKIN,
    continuous_fibre,
    least_reinforcement,
    zone_columns,
)
from hullproof.optim.rules.simple import plating_moment
from hullproof.optim.rules.stating import Term, Worksheet

# All that a hat reads of its plating, beside the two that have a direction.
_FLANGE_COLUMNS = ("flange_thickness", "flange_strain")
_BY_PLATE_THEORY = "plate theory stands in for its lost graphs"
_BORROWED = "ISO 12215-5, proportions, as the rule judges buckling case by case"
_MOST_ORTHOTROPY = 1.2
_TOKEN = 1e-9  # stands for what a single skin or a plain crown lacks, as a formula divides by it

# Timoshenko's coefficients for a Poisson's ratio of 0.3, by the short side over the long.
_SQUARENESS = (0, 1 / 3, 1 / 2, 1 / 1.5, 1 / 1.2, 1)
_MOMENT = {
    "simply-supported": (0.125, 0.1189, 0.1017, 0.0812, 0.0627, 0.0479),
    "clamped": (0.0833, 0.0838, 0.0829, 0.0757, 0.0639, 0.0513),
}
_SAG = {
    "simply-supported": (0.01302, 0.01223, 0.01013, 0.00772, 0.00565, 0.00406),
    "clamped": (0.00260, 0.00262, 0.00253, 0.00220, 0.00172, 0.00127),
}
_MOMENT["either"] = tuple(np.maximum(_MOMENT["simply-supported"], _MOMENT["clamped"]))
_SAG["either"] = _SAG["simply-supported"]
_SHEAR = (0.5, 0.493, 0.465, 0.424, 0.379, 0.338)
_SHEAR_SAG = (0.125, 0.1227, 0.1139, 0.1008, 0.0867, 0.0737)


def _failure_strain(table: Table, *endings: str, prefix: str = "") -> Array:
    senses = ("tension_strain", "compression_strain")
    return np.min([table[prefix + sense + end] for sense in senses for end in endings], axis=0)


def plating_table(platings: Sequence[Plating]) -> Table:
    """Return the table of these lay-ups, with each skin's glass, and the skin under a hat."""
    layups = cast(Sequence[Layup], platings)
    table = laminate_table(layups)
    plies = ply_table(layups)
    is_outer = plies["core"].cumsum(1) == 0
    glass = plies["fibre"] * plies["glass"]
    table["outer_glass"] = (glass * is_outer).sum(1)
    table["inner_glass"] = (glass * ~is_outer).sum(1)
    is_cored = table["core"] > 0
    inner_skin = table["thickness"] - table["core"] - table["outer_thickness"]
    return table | {
        **zone_columns(table),
        "flange_thickness": np.where(is_cored, inner_skin, table["thickness"]),
        "flange_strain": _failure_strain(table, "", "_across"),
        "flange_axial": np.where(is_cored, table["least_skin_axial"], table["axial"]),
        "flange_axial_across": np.where(is_cored, table["least_skin_axial"], table["axial_across"]),
    }


def flange_columns(*, across: bool) -> tuple[str, ...]:
    """Return the columns of plating that a hat reads."""
    return ("flange" + "_" + directed("axial", across), *_FLANGE_COLUMNS)


def plate_terms(plating: Table) -> list[Term]:
    """Return the sizes and strengths of lay-ups. A sandwich is as weak as its lesser skin."""
    thickness = plating["thickness"]
    stiffer, softer = (
        each(plating["rigidity"], plating["rigidity_across"]) for each in (np.maximum, np.minimum)
    )
    lesser = np.maximum(plating["least_skin_axial"], _TOKEN)
    both = np.minimum(plating["axial"], plating["axial_across"])
    modulus = plating["skin_modulus"]
    strain = np.minimum(plating["flange_strain"], plating["wrinkling_strain"])
    inner_fibre = plating["fibre"] - plating["outer_fibre"]
    return [
        Term("t", thickness, "mm", "thickness"),
        Term("t_c", plating["core"], "mm", "thickness of the core"),
        Term("f_o", 1.0 * (stiffer > _MOST_ORTHOTROPY * softer), "", "1 if its moduli differ"),
        Term("E", 12 * softer / thickness**3, "MPa", "modulus in bending"),
        Term("sigma_nu", 6 * plating_moment(plating) / thickness**2, "MPa", "strength in bending"),
        Term("d_f", plating["lever"], "mm", "distance between the skins' middles"),
        Term("t_s", lesser / modulus, "mm", "the lesser skin, at the greater modulus"),
        Term("sigma_s", modulus * strain, "MPa", "its strength, or the stress that wrinkles it"),
        Term("Et_1", lesser, "N/mm", "stiffness of that skin"),
        Term("Et_2", both - lesser, "N/mm", "stiffness of the other"),
        Term("G_c", plating["core_shear_modulus"], "MPa", "shear modulus of the core"),
        Term("tau_u", plating["core_shear_strength"], "MPa", "shear strength of the core"),
        Term("W", 1e3 * plating["fibre"], "g/m²", "fibre"),
        Term("W_m", 1e3 * plating["mat"], "g/m²", "chopped fibre"),
        Term("W_o", 1e3 * plating["outer_fibre"] + _TOKEN, "g/m²", "fibre in the outer skin"),
        Term("W_i", 1e3 * inner_fibre + _TOKEN, "g/m²", "fibre in the inner skin"),
        Term("W_og", 1e3 * plating["outer_glass"], "g/m²", "glass in the outer skin"),
        Term("W_ig", 1e3 * plating["inner_glass"], "g/m²", "glass in the inner skin"),
    ]


def _coefficient(loaded: Loaded, symbol: str, values: Sequence[float], meaning: str) -> list[Term]:
    """Return a coefficient of plate theory. One whose moduli differ is taken as a long plate."""
    own = loaded.elements
    square = np.interp(own["spacing"] / own["span"], _SQUARENESS, values)
    return [
        Term(f"{symbol}_0", square, "", f"{meaning} for its aspect"),
        Term(symbol, f"max({values[0]}, {symbol}_0) if f_o > 0 else {symbol}_0", "", meaning),
    ]


def _share(load: Pressing, slammed: float, other: float, at_rest: float) -> float:
    """Return the allowable of a load, from the three columns of the rule's table."""
    if load.cause == "at rest":
        return at_rest
    return slammed if load.cause == "slam" else other


def _single_skin(loaded: Loaded, load: Pressing) -> Iterator[Provision]:
    """Yield the thickness for strength, and that for deflection."""
    terms = [
        *_coefficient(loaded, "beta", _MOMENT["clamped"], "moment coefficient"),
        *_coefficient(loaded, "a_w", _SAG["clamped"], "deflection coefficient"),
        Term("sigma", f"{_share(load, 0.3, 0.3, 0.2)} * sigma_nu", "MPa", "allowable stress"),
        Term("delta", _share(load, 1.0, 0.9, 0.5), "", "allowable deflection over thickness"),
    ]
    source = cited("5/603", _BY_PLATE_THEORY)
    demands = {
        "thickness": "S * sqrt(6000 * beta * P / sigma)",
        "thickness for deflection": "178 * S * (10.92 * a_w * P / (delta * E))^0.25",
    }
    for what, demand in demands.items():
        yield Provision(
            "thickness", what, source, demand, "t", "mm", terms, only_if=IN_A_SINGLE_SKIN
        )


def _sandwich(loaded: Loaded, load: Pressing) -> Iterator[Provision]:
    """Yield the stress in the skins, the shear in the core, and the deflection."""
    edges = loaded.craft.options.sandwich_edges
    terms = [
        *_coefficient(loaded, "beta", _MOMENT[edges], "moment coefficient"),
        *_coefficient(loaded, "a_w", _SAG[edges], "deflection coefficient"),
        *_coefficient(loaded, "c_q", _SHEAR, "shear coefficient"),
        *_coefficient(loaded, "mu", _SHEAR_SAG, "coefficient of deflection in shear"),
        Term("D_2", "Et_1 * Et_2 * d_f^2 / (0.91 * (Et_1 + Et_2))", "N mm", "bending stiffness"),
    ]
    in_shear = 0.35 if load.cause in IMPACTS else _share(load, 0.35, 0.4, 0.15)
    asked = (
        (
            "ply-stress",
            "stress in the skins",
            "1000 * beta * P * S^2 / (d_f * t_s)",
            f"{_share(load, 0.3, 0.3, 0.2)} * sigma_s",
            "MPa",
        ),
        ("core-shear", "shear in the core", "c_q * P * S / d_f", f"{in_shear} * tau_u", "MPa"),
        (
            "deflection",
            "deflection",
            "1e9 * a_w * P * S^4 / D_2 + 1000 * mu * P * S^2 / (G_c * d_f)",
            f"{_share(load, 10, 10, 5)} * S",
            "mm",
        ),
    )
    source = cited("5/503", _BY_PLATE_THEORY)
    for kind, what, demand, capacity, unit in asked:
        yield Provision(kind, what, source, demand, capacity, unit, terms, only_if=IN_A_SANDWICH)


def plating(loaded: Loaded, group: Group) -> Iterator[Provision]:
    """Yield what each load asks of a single skin and of a sandwich, and then the minima."""
    for load in loaded.pressings:
        asked = (*_single_skin(loaded, load), *_sandwich(loaded, load))
        yield from (clause.under(load) for clause in asked)
    yield from least_reinforcement(loaded)


def profile_terms(group: Group, hat: Table, plating: Table, sheet: Worksheet) -> list[Term]:
    """Return the sizes of hats, on 20 thicknesses of the nearer skin. `plating` is that skin."""
    skin = plating["flange_thickness"]
    axial = next(plating[name] for name in plating if name.startswith("flange_axial"))
    flange = {"axial": axial, "depth": skin / 2, "rigidity": axial * skin**2 / 12}
    attached = np.minimum(ATTACHED_THICKNESSES["laminate"] * skin + hat["width"], 1e3 * sheet["S"])
    beam = hat_stack(hat, HOLLOW, flange, attached)
    wall = hat["thickness"]
    cap = hat.get("cap_thickness", 0.0)
    top = hat["height"] + wall - beam.neutral_axis
    strain = _failure_strain(hat, "")
    curvature = np.minimum(
        strain / np.maximum(top, beam.neutral_axis),
        plating["flange_strain"] / (beam.neutral_axis + skin),
    )
    if "cap_axial" in hat:
        of_the_cap = _failure_strain(hat, "", prefix="cap_") / np.maximum(top + cap, _TOKEN)
        curvature = np.minimum(curvature, of_the_cap)
    strength = strain * hat["axial"] / wall
    modulus = curvature * beam.rigidity / strength / 1e3
    is_carbon = hat["carbon"] > 0
    return [
        Term("sigma_nu", strength, "MPa", "strength of the hat's plies"),
        Term("Z", modulus, "cm³", "section modulus of the part that fails first, in those plies"),
        Term("tau_u", hat["shear_strain"] * hat["shear_stiffness"] / wall, "MPa", "shear strength"),
        Term("h_w", hat["height"], "mm", "height of the hat"),
        Term("b_f", hat["width"], "mm", "its width"),
        Term("t_w", wall, "mm", "thickness of each web"),
        Term("t_f", wall + cap, "mm", "thickness of the crown"),
        Term("n_w", np.where(is_carbon, *WEB_SLENDERNESS[::-1]), "", "most thicknesses in a web"),
        Term("n_f", np.where(is_carbon, *CROWN_SLENDERNESS[::-1]), "", "and in a crown"),
        Term("W", 1e3 * hat["fibre"], "g/m²", "fibre in its walls"),
        Term("W_m", 1e3 * hat["mat"], "g/m²", "chopped fibre"),
    ]


def members(loaded: Loaded, group: Group) -> Iterator[Provision]:
    """Yield the modulus and the webs' area of hats under each load, and their proportions."""
    own = loaded.elements
    is_a_girder = own.kind == "girder"
    for load in loaded.pressings:
        share = _share(load, 0.21, 0.21, 0.15) if is_a_girder else _share(load, 0.25, 0.25, 0.15)
        terms = [moment_factor(own, load), shear_factor(own), squareness(own)]
        source = cited("5/704.5", "restored") if is_a_girder else cited("5/604")
        demand = f"m * P * S * l^2 / ({share} * sigma_nu * c_w)"
        yield Provision("modulus", "section modulus", source, demand, "Z", "cm3", terms).under(load)
        source = cited("5/704.5", "restored" if is_a_girder else "taken for a stiffener too")
        demand = "10 * k_q * P * S * l / (0.25 * tau_u)"
        what = "area of the webs"
        area = Provision("shear-area", what, source, demand, "2 * h_w * t_w / 100", "cm2", terms)
        yield area.under(load)
    yield Provision("slenderness", "thickness of the webs", _BORROWED, "h_w / n_w", "t_w", "mm")
    yield Provision("slenderness", "thickness of the crown", _BORROWED, "b_f / n_f", "t_f", "mm")
    yield continuous_fibre()
