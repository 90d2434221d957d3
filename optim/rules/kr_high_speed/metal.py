"""What aluminium and steel share: the material factor, sizes, proportions and buckling.

The rule takes its buckling from KR's Rules for Steel Ships, Part 3, Chapter 3, 402 to 405. They
are for steel, and aluminium puts in its own modulus and its yield stress as welded.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hullproof.cases.hull.members import Group
from hullproof.cases.materials.buckling import outstand_of
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.metals import BUILT_IN_METALS, Metal, material_factor
from hullproof.cases.materials.stack import with_plating
from hullproof.optim.rules.kr_high_speed.clauses import Provision
from hullproof.optim.rules.kr_high_speed.inputs import FastOptions, cited
from hullproof.optim.rules.kr_high_speed.pressures import Loaded
from hullproof.optim.rules.stating import Term, Worksheet

ATTACHED_SHARE = 0.2  # of the span
_REFERENCE_PROOF = 240.0  # MPa, of an aluminium with K = 1
_MOST_PROOF = 0.7  # of the ultimate strength
_BUCKLING = "3/109, with Steel Ships, Part 3, 3/402 to 405"


class Alloy(NamedTuple):
    """The material factors of a metal, and where they come from."""

    welded: float
    unwelded: float
    source: str


# By the built-in name. The unwelded factor of an extrusion is that across it.
_LISTED = {
    "aluminium-5083-h32": Alloy(1.89, _REFERENCE_PROOF / 213.5, "those of 5083-H116 and H321"),
    "aluminium-5086-h111": Alloy(2.38, 2.38, "as listed"),
    "aluminium-6061-t6": Alloy(2.08, 1.41, "as listed"),
    "aluminium-6082-t6": Alloy(2.08, 1.18, "as listed"),
}
_WITH_FILLER_5183 = 1.67
# The least welded factor of an alloy that a name gives away. Those of 5754 and 6060 are DNV's.
_LEAST_WELDED = {
    **{"5052": 3.70, "5083": 1.67, "5086": 2.38, "5154": 2.86, "5454": 2.86, "5754": 3.03},
    **{"6005": 2.08, "6060": 3.70, "6061": 2.08, "6082": 2.08},
}


def alloy_of(metal: Metal, options: FastOptions) -> Alloy:
    """Return K. An aluminium that the rule does not list is known only by its welded strength."""
    if metal.family == "steel":
        factor = float(material_factor(metal.yield_stress))
        return Alloy(factor, factor, "by its yield stress")
    if metal.name in _LISTED and metal == BUILT_IN_METALS[metal.name]:
        listed = _LISTED[metal.name]
        if "5083" not in metal.name:
            return listed
        welded = _WITH_FILLER_5183 if options.filler == "5183" else listed.welded
        return Alloy(welded, listed.unwelded, f"{listed.source}, with filler {options.filler}")
    factor = _REFERENCE_PROOF / min(metal.yield_stress, _MOST_PROOF * metal.ultimate)
    least = (_LEAST_WELDED.get(number, 0.0) for number in re.findall(r"\d{4}", metal.name))
    factor = max([factor, *least])
    return Alloy(factor, factor, "by its strength as welded, as its temper is not listed")


def metal_terms(metal: Metal, options: FastOptions) -> list[Term]:
    alloy = alloy_of(metal, options)
    return [
        Term("K", alloy.welded, "", "material factor, as welded"),
        Term("K_0", alloy.unwelded, "", "material factor, unwelded"),
        Term("E", metal.modulus, "MPa", "Young's modulus"),
        Term("sigma_y", metal.yield_stress, "MPa", "yield stress, as welded"),
    ]


def plate_terms(plating: Table) -> list[Term]:
    return [Term("t", plating["thickness"], "mm", "thickness")]


def relief_terms(loaded: Loaded) -> list[Term]:
    """Return the reliefs of a field for its aspect and its curvature."""
    return [
        Term("k_a", "min((1.1 - 0.25 * S / l)^2, 1)", "", "aspect factor"),
        Term("c_r", loaded.elements["rounding"], "", "short side over the radius of curvature"),
        Term("k_r", "max(1 - 0.5 * c_r, 0.5)", "", "curvature factor"),
    ]


def profile_terms(group: Group, profile: Table, plating: Table, sheet: Worksheet) -> list[Term]:
    """Return the sizes of profiles, on the plating that 3/601.2 attaches to each span."""
    attached = 1e3 * np.minimum(ATTACHED_SHARE * sheet["l"], sheet["S"])
    hole = group.holes.diameter if group.holes else 0.0
    beam = with_plating(profile, plating["thickness"], attached, hole)
    spacing = profile.get("web_stiffener_spacing", group.connections.web_stiffener_spacing)
    return [
        Term("Z", beam.modulus / 1e3, "cm³", "section modulus, on the lesser of 0.2 l and S"),
        Term("A_w", beam.web_area / 1e2, "cm²", "area of the web"),
        Term("I", beam.inertia / 1e4, "cm⁴", "inertia with that plating"),
        Term("A_s", beam.area / 1e2, "cm²", "area with that plating"),
        Term("h_w", profile["web_height"], "mm", "height of the web"),
        Term("t_w", profile["web"], "mm", "thickness of the web"),
        Term("b_f", profile["flange_width"], "mm", "width of the flange"),
        Term("t_f", profile["flange"], "mm", "thickness of the flange"),
        Term("o_f", outstand_of(profile), "mm", "outstand of the flange"),
        Term("s_w", np.minimum(profile["web_height"], spacing), "mm", "depth, or stiffeners' gap"),
    ]


def _size(what: str, source: str, demand: str, size: str, only_if: str = "") -> Provision:
    return Provision("slenderness", what, source, demand, size, "mm", only_if=only_if)


def proportions(kind: str, metal: Metal) -> list[Provision]:
    """Return those of a stiffener or of a girder, whose web takes the limit near its ends."""
    source = cited("3/601.4")
    flat_bar = _size("thickness of a flat bar", source, "h_w / 15", "t_w", "1 - t_f * 1000")
    web = "thickness of the web"
    flange = "thickness of the flange"
    if kind != "girder":
        return [
            flat_bar,
            _size(web, source, "h_w / 50", "t_w", "t_f"),
            _size(flange, source, "b_f / 15", "t_f", "t_f"),
        ]
    deep_web = _size(web, cited("3/712"), "s_w / 90", "t_w", "t_f")
    if metal.family == "aluminium":
        source = cited("4/705.5", "with DNV's stricter limits")
        deep_web = _size(web, source, "min(h_w / 75, s_w / 60)", "t_w", "t_f")
    return [flat_bar, deep_web, _size(flange, cited(_BUCKLING), "o_f / 15", "t_f", "t_f")]


def _critical(elastic: str, strength: str) -> str:
    reduced = f"{strength} * (1 - {strength} / (4 * {elastic}))"
    return f"{elastic} if {elastic} <= {strength} / 2 else {reduced}"


CRITICAL = Term("sigma_c", _critical("sigma_E", "sigma_y"), "MPa", "critical stress")


def girder_place_terms(loaded: Loaded) -> list[Term]:
    """Return where elements lie in the hull girder, and the stress that it gives them.

    The heights are rounded as they are printed, so that a small difference can be found again.
    """
    own = loaded.elements
    moment, shear = loaded.craft.section_shares[own["section"].astype(int)].T
    squeezes = [
        Term(
            f"sigma_{number}",
            f"f_M * max(M_sag * (z_{number} - z_n), M_hog * (z_n - z_{number})) / (1000 * I_H)",
            "MPa",
            f"greatest compression at its {edge} edge",
        )
        for number, edge in ((1, "lower"), (2, "upper"))
    ]
    return [
        Term("n_s", own["section"], "", "number of the section"),
        Term("f_M", moment, "", "share of the midship moment there"),
        Term("f_Q", shear, "", "share of the greatest shear force there"),
        Term("z_1", own["low"].round(1) / 1e3, "m", "height of its lower edge"),
        Term("z_2", own["high"].round(1) / 1e3, "m", "height of its upper edge"),
        *squeezes,
        Term("sigma_H", "max(sigma_1, sigma_2)", "MPa", "compression from the hull girder"),
    ]


def _against_buckling(
    what: str, source: str, factor: str, terms: list[Term], only_if: str = ""
) -> list[Provision]:
    """Return the limits on a critical stress that follows from ``sigma_E`` among the terms."""
    clause = Provision("buckling", what, source, "", "sigma_c", "MPa", [*terms, CRITICAL])
    clause = clause._replace(only_if=only_if)
    return [
        clause._replace(
            what=f"{what}, under hull-girder compression",
            demand=f"{factor}sigma_H",
            of_the_girder=True,
        ),
        clause._replace(what=f"{what}, under the least compression", demand=f"{factor}30 / K"),
    ]


def _buckling_source(metal: Metal) -> str:
    return cited(_BUCKLING, "derived for aluminium" if metal.family == "aluminium" else "")


PLATE_BUCKLING = (
    Term(
        "psi",
        "min(sigma_1, sigma_2) / max(sigma_H, 1e-9) if (z_1 - z_n) * (z_2 - z_n) > 0 else 0",
        "",
        "lesser over greater compression",
    ),
    Term(
        "k",
        "(1.05 * (1 + (S / l)^2)^2 * 2.1 if f_x > 0 else 8.4) / (psi + 1.1)",
        "",
        "buckling coefficient, with the edges of flat bars",
    ),
    Term("sigma_E", "0.9 * k * E * (t / (1000 * S))^2", "MPa", "elastic buckling stress"),
)


def plate_buckling(loaded: Loaded, metal: Metal) -> Iterator[Provision]:
    """Yield the limits of a field in the hull girder, in compression and in shear."""
    source = _buckling_source(metal)
    place = girder_place_terms(loaded)
    across = 1.0 * np.logical_not(loaded.elements["lengthwise"])
    way = Term("f_x", across, "", "1 if its long side lies across the hull")
    yield from _against_buckling("plate", source, "", [*place, way, *PLATE_BUCKLING])
    in_shear = [
        *place,
        Term("tau_y", "sigma_y / sqrt(3)", "MPa", "yield stress in shear"),
        Term("tau_E", "0.9 * (5.34 + 4 * (S / l)^2) * E * (t / (1000 * S))^2", "MPa", "elastic"),
        Term("tau_c", _critical("tau_E", "tau_y"), "MPa", "critical shear stress"),
    ]
    what = "plate, under hull-girder shear"
    yield Provision("buckling", what, source, "f_Q * Q_b * q_H / t", "tau_c", "MPa", in_shear)


def member_buckling(loaded: Loaded, metal: Metal) -> Iterator[Provision]:
    """Yield the limits of a longitudinal or a girder: as a column, and of its web and flange."""
    source = _buckling_source(metal)
    modes = [
        ("column", source, "0.001 * E * I / (A_s * l^2)", ""),
        ("web", source, "3.8 * E * (t_w / h_w)^2", "t_f"),
    ]
    if metal.family == "aluminium":
        source = "DNV's high-speed rules of 2011, as KR has no limit for an aluminium flange"
        modes.append(("flange", source, "0.38 * E * (t_f / o_f)^2", "t_f"))
    place = girder_place_terms(loaded)
    for what, clause, formula, only_if in modes:
        elastic = Term("sigma_E", formula, "MPa", "elastic buckling stress")
        yield from _against_buckling(what, clause, "1.1 * ", [*place, elastic], only_if)
