"""The clauses of Chapter 3, for steel plating, stiffeners and girders.

Amidships, the allowable stress of what lies in the hull girder depends on zr: the modulus that the
girder has, over that which it needs.
"""

from collections.abc import Iterator

import numpy as np

from hullproof.cases.hull.members import Group
from hullproof.cases.hull.section import SMALLEST
from hullproof.optim.rules.kr_high_speed.clauses import Provision
from hullproof.optim.rules.kr_high_speed.inputs import (
    FRONT,
    SHELL_ROLES,
    SUPERSTRUCTURE_ROLES,
    WALL,
    cited,
)
from hullproof.optim.rules.kr_high_speed.metal import girder_place_terms, relief_terms
from hullproof.optim.rules.kr_high_speed.places import DECK_ROLES, places_of
from hullproof.optim.rules.kr_high_speed.pressures import IMPACTS, Loaded, Pressing
from hullproof.optim.rules.stating import Term

_SPACING = Term("S_r", "0.002 * (240 + L)", "m", "standard spacing")
_SPACING_FACTOR = Term("f_S", "min(max(S / S_r, 0.5), 1)", "", "spacing factor")
_TO_THE_ENDS = "min(max((abs(xi_0 - 0.5) - 0.2) / 0.2, 0), 1)"
_TO_THE_FLANGES = "min(max((z_2 - z_n) / (z_t - z_n), (z_n - z_1) / (z_n - z_b)), 1)"
_AS_A_SIDE = "taken as for a side, as its own clause was not read"


def _moving(loaded: Loaded) -> list[Pressing]:
    return [load for load in loaded.pressings if load.cause != "at rest"]


def _allowed(formula: str) -> Term:
    return Term("sigma", formula, "MPa", "allowable stress")


def _along_the_hull(loaded: Loaded, amidships: str, at_the_ends: str) -> list[Term]:
    """Return an allowable stress that is one in the middle 0.4 L, and another near the ends."""
    craft = loaded.craft
    is_placed = craft.compartment.x_over_length is not None
    places = loaded.from_aft if is_placed else np.full(len(loaded.elements), 0.5)
    return [
        *girder_place_terms(loaded),
        Term("xi_0", places, "", "its place, for the allowable stress"),
        Term("f_e", _TO_THE_ENDS, "", "share of the way from the middle body to the ends"),
        Term("f_z", _TO_THE_FLANGES, "", "share of the way from the neutral axis to deck or keel"),
        Term("sigma_m", amidships, "MPa", "allowable stress amidships"),
        _allowed(f"sigma_m + f_e * ({at_the_ends} - sigma_m)"),
    ]


def _bulkhead_stress(load: Pressing) -> Term:
    return _allowed("220" if load.cause == "flood" else "160")


def _plating_stress(loaded: Loaded, load: Pressing) -> list[Term]:
    """Return the terms of the allowable stress of 503, 504 and 508."""
    own = loaded.elements
    is_an_impact = load.cause in IMPACTS
    if not own.panel:
        return [_bulkhead_stress(load)]
    outermost = "160" if is_an_impact else "120"
    if own.role == "bottom" or own.role in DECK_ROLES:
        return _along_the_hull(loaded, outermost, "160")
    if_across = "min(120 * z_r, 160)" if is_an_impact else "min(60 * z_r, 120)"
    amidships = f"sigma_n + f_z * (({if_across} if f_x > 0 else {outermost}) - sigma_n)"
    return [
        Term("f_x", 1.0 * np.logical_not(own["lengthwise"]), "", "1 if it is framed across"),
        Term("sigma_n", "160 if f_x > 0 else 180", "MPa", "allowable at the neutral axis"),
        *_along_the_hull(loaded, amidships, "sigma_n"),
    ]


def _under_pressure(loaded: Loaded, load: Pressing) -> Iterator[Provision]:
    """Yield the thickness under one load. A deck has no such clause, unless it tops a tank."""
    own = loaded.elements
    if own.role in SUPERSTRUCTURE_ROLES:
        demand = "1.25 * S * sqrt(P)"
        source = cited("3/509")
        yield Provision("thickness", "thickness", source, demand, "t", "mm", at=loaded.is_a_wall)
    elif own.role not in DECK_ROLES or load.cause == "tank":
        source = cited("3/503" if own.role == "bottom" else "3/504")
        if not own.panel:
            source = cited("3/508")
        elif own.role not in ("bottom", "side"):
            source = cited("3/503 and 504", _AS_A_SIDE)
        demand = "15.8 * k_a * k_r * S * sqrt(P * K / sigma)"
        terms = [*relief_terms(loaded), *_plating_stress(loaded, load)]
        yield Provision("thickness", "thickness", source, demand, "t", "mm", terms)


_IN_THE_SHELL = ("3/503 and 504", "(5 + 0.04 * L) * f_S")
_IN_A_BARE_DECK = ("3/506", "(5 + 0.025 * L) * max(S / S_r, 1)")
_IN_AN_INNER_DECK = ("3/507", "(4.5 + 0.02 * L) * max(S / S_r, 1)")
_IN_A_BULKHEAD = ("3/508", "max(8 * S, 3)")
_IN_A_SUPERSTRUCTURE = ("3/509", "max(6.5 * S, 2.5)")
# The clause and the formula of each place's least thickness. No deck is taken to be sheathed.
_LEAST_PLATING = {
    **dict.fromkeys(("hull below", "hull above", "wet deck"), _IN_THE_SHELL),
    **dict.fromkeys(("weather deck forward", "weather deck aft", "cargo deck"), _IN_A_BARE_DECK),
    **dict.fromkeys(("accommodation deck", "inner bottom"), _IN_AN_INNER_DECK),
    "superstructure deck": _IN_AN_INNER_DECK,
    "superstructure side": _IN_A_SUPERSTRUCTURE,
    "front": ("3/509", "(5 + 0.01 * L) * max(S, 0.38) / 0.76"),
    "tank bulkhead": ("3/508", "(5 + 0.025 * L) * f_S"),
}


def _keel(loaded: Loaded, group: Group) -> Provision:
    """Return the least thickness of the plate keel, to which a wide enough strip adds."""
    layout = loaded.layout
    own = loaded.elements
    half_width = (750 + 4.5 * loaded.craft.length) / 2
    bottoms = (panel for panel in layout.section.panels if panel.role == "bottom")
    name, (keel, _) = min(
        (each for p in bottoms for each in zip(p.point_names, p.points, strict=True)),
        key=lambda each: each[1][::-1],
    )
    across = layout.section.panel(group.panel).position(np.array([own["first"], own["last"]]))
    is_near = np.abs(across[..., 0] - keel).min(axis=0) < half_width - SMALLEST
    strips = (g.strip for g in layout.on_panel(group.panel, "strip") if g.present and g.at == name)
    added = sum(strip.layer.thickness for strip in strips if strip.width > half_width - SMALLEST)
    terms = [_SPACING, _SPACING_FACTOR, Term("t_k", float(added), "mm", "what a strip adds")]
    what = "least thickness of the keel"
    demand = "(7 + 0.05 * L) * f_S"
    return Provision("thickness", what, cited("3/502"), demand, "t + t_k", "mm", terms, at=is_near)


def plating(loaded: Loaded, group: Group) -> Iterator[Provision]:
    """Yield the thickness under each load, the least of each place, and that of the keel."""
    for load in _moving(loaded):
        yield from (clause.under(load) for clause in _under_pressure(loaded, load))
    least = [_LEAST_PLATING.get(place, _IN_A_BULKHEAD) for place in places_of(loaded)]
    for entry in dict.fromkeys(least):
        clause, demand = entry
        source = cited(clause, "restored" if entry in (_IN_A_BARE_DECK, _IN_AN_INNER_DECK) else "")
        at = np.array([each == entry for each in least])
        terms = [_SPACING, _SPACING_FACTOR]
        yield Provision("thickness", "least thickness", source, demand, "t", "mm", terms, at=at)
    if loaded.elements.role == "bottom":
        yield _keel(loaded, group)


def floors(group: Group) -> Iterator[Provision]:
    """Yield nothing, as the rule gives a steel floor no least thickness."""
    yield from ()


def _longitudinal_stress(loaded: Loaded, load: Pressing, elsewhere: str) -> list[Term]:
    """Return the allowable of 602: `elsewhere` holds at the ends, and near the neutral axis."""
    if loaded.elements.role in SUPERSTRUCTURE_ROLES:
        return [_allowed(elsewhere)]
    is_planing = load.cause in IMPACTS and loaded.craft.motions.is_fast
    least = 150 if is_planing else 95
    outermost = f"{least} + {160 - least} * min(max(z_r - 1, 0), 1)"
    amidships = f"{elsewhere} if abs(z_1 - z_n) <= 0.25 * D else {outermost}"
    return _along_the_hull(loaded, amidships, elsewhere)


def _of_a_stiffener(loaded: Loaded, load: Pressing) -> Iterator[Provision]:
    """Yield the modulus of a longitudinal, a frame or a beam, or of a bulkhead's stiffener."""
    own = loaded.elements
    terms: list[Term] = []
    if own["lengthwise"].any():
        source = cited("3/602")
        demand = "83 * P * S * l^2 / sigma"
        terms = _longitudinal_stress(loaded, load, "160 / K")
    elif own.role == WALL or not own.panel:
        source = cited("3/606")
        demand = "1000 * P * S * l^2 / (m * sigma)"
        factor = Term("m", 10.0 if load.cause == "tank" else 8.0, "", "divisor, with free ends")
        terms = [factor, _bulkhead_stress(load)]
    else:
        source = cited("3/603" if own.role in SHELL_ROLES else "3/605 and 607")
        demand = "0.63 * P * S * l^2"
    yield Provision("modulus", "section modulus", source, demand, "Z", "cm3", terms)


def _of_a_girder(loaded: Loaded, load: Pressing, group: Group) -> Iterator[Provision]:
    """Yield its modulus and its web's area at its ends. No relief is taken for rise of floor."""
    own = loaded.elements
    is_lengthwise = own["lengthwise"].any()
    stress = _longitudinal_stress(loaded, load, "160") if is_lengthwise else [_allowed("160")]
    lower_end, elsewhere = (0.8, 0.65) if load.cause in IMPACTS else (0.75, 0.55)
    terms = [
        *stress,
        Term("m", 12.0 if group.kind == "stringers" else 10.0, "", "divisor of the moment"),
        Term("k_q", np.where(own["upright"], lower_end, elsewhere), "", "shear factor"),
        Term("tau", 120.0 if load.cause == "flood" else 90.0, "MPa", "allowable shear stress"),
    ]
    source = cited("3/702", "with R = 1, as its figure is lost")
    demand = "1000 * K * P * S * l^2 / (m * sigma)"
    yield Provision("modulus", "section modulus", source, demand, "Z", "cm3", terms)
    demand = "10 * K * k_q * l * S * P / tau"
    yield Provision("shear-area", "area of the web", source, demand, "A_w", "cm2", terms)


def members(loaded: Loaded, group: Group) -> Iterator[Provision]:
    """Yield what each load asks of stiffeners or girders, and the least modulus of a frame."""
    own = loaded.elements
    for load in _moving(loaded):
        is_a_girder = own.kind == "girder"
        asked = _of_a_girder(loaded, load, group) if is_a_girder else _of_a_stiffener(loaded, load)
        yield from (clause.under(load) for clause in asked)
    if group.kind == "frames" and own.kind != "girder" and own.role in ("bottom", "side", FRONT):
        demand = f"{4.0 if own.role == FRONT else 6.5} * sqrt(L) * S / S_r"
        what = "least section modulus"
        yield Provision("modulus", what, cited("3/603"), demand, "Z", "cm3", [_SPACING])
