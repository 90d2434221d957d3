"""The clauses of Chapter 4, for aluminium plating, stiffeners and girders."""

from collections.abc import Iterator

import numpy as np

from hullproof.cases.hull.members import Group
from hullproof.fem.arrays import Array
from hullproof.optim.rules.kr_high_speed.beams import moment_factor, shear_factor, squareness
from hullproof.optim.rules.kr_high_speed.clauses import Provision
from hullproof.optim.rules.kr_high_speed.inputs import cited
from hullproof.optim.rules.kr_high_speed.metal import relief_terms
from hullproof.optim.rules.kr_high_speed.places import Place, looked_up, places_of
from hullproof.optim.rules.kr_high_speed.pressures import Cause, Loaded, Pressing
from hullproof.optim.rules.stating import Term

# Table 3.4.1, times K. A stiffener is allowed 20 MPa less.
_PLATING_STRESS: dict[Cause, float] = {
    "slam": 200,
    "wet-deck slam": 200,
    "front": 160,
    "flood": 220,
}
_OTHER_PLATING_STRESS = 180.0
_LESS_IN_A_STIFFENER = 20.0
# Table 3.4.7, times K: in bending, in shear, and of both together.
_GIRDER_STRESSES: dict[Cause, tuple[float, float, float]] = {
    "slam": (180, 90, 200),
    "wet-deck slam": (180, 90, 200),
    "flood": (200, 100, 220),
}
_OTHER_GIRDER_STRESSES = (160, 90, 180)

# t0 and k of the least thickness.
_LEAST_PLATING: dict[Place, tuple[float, float]] = {
    "hull below": (4.0, 0.03),
    "hull above": (3.5, 0.02),
    "wet deck": (3.5, 0.02),
    "cargo deck": (4.0, 0.03),
    "weather deck forward": (3.0, 0.03),
    "weather deck aft": (2.5, 0.02),
    "accommodation deck": (2.0, 0.02),
    "inner bottom": (3.0, 0.03),
    "superstructure deck": (1.0, 0.01),
    "front": (3.0, 0.01),
    "superstructure side": (2.5, 0.01),
    "tank bulkhead": (3.0, 0.03),
    "collision bulkhead": (3.0, 0.03),
    "watertight bulkhead": (3.0, 0.02),
    "structural bulkhead": (3.0, 0.0),
    "other": (3.0, 0.03),  # a plate girder, as a side girder of the bottom
}
_IN_A_CENTRE_GIRDER = 0.05
_IN_THE_BOTTOM = 0.03  # and in floors, brackets, longitudinals and the peaks
_IN_OTHER_MEMBERS = 0.02
_AFT_PEAK = 0.1  # of the length
_SPACING_FACTOR = Term("f_S", "min(max(S / (0.002 * (100 + L)), 0.5), 1)", "", "spacing factor")

# The rule gives C for a square field and for a long one. Between them it is ISO 12215-5's k2.
_CLAMPED_FIELD = (
    Term("r", "l / S", "", "aspect"),
    Term("k_c", "(0.271 * r^2 + 0.91 * r - 0.554) / (r^2 - 0.313 * r + 1.351)", "", "ISO's k2"),
    Term("C", "500 if r >= 2 else min(max(1000 * k_c, 310), 500)", "", "factor of a clamped field"),
)


def least_thickness(what: str, size: str, first: Array | float, growth: Array | float) -> Provision:
    """Return the least thickness of 502 or 702, which goes by the strength before welding."""
    terms = [
        Term("t_0", first, "mm", "least thickness of the place, at no length"),
        Term("k_L", growth, "mm/m", "its growth with the length"),
        _SPACING_FACTOR,
    ]
    source = cited("4/502" if size == "t" else "4/702")
    demand = "(t_0 + k_L * L) * sqrt(K_0) * f_S"
    return Provision("thickness", what, source, demand, size, "mm", terms)


def _allowed(stress: float, symbol: str = "sigma", meaning: str = "allowable stress") -> Term:
    return Term(symbol, f"{stress:g} / K", "MPa", meaning)


def _moving(loaded: Loaded) -> list[Pressing]:
    return [load for load in loaded.pressings if load.cause != "at rest"]


def plating(loaded: Loaded, group: Group) -> Iterator[Provision]:
    """Yield the thickness under each load, and the least. Only a slammed bottom has reliefs."""
    for load in _moving(loaded):
        terms = [_allowed(_PLATING_STRESS.get(load.cause, _OTHER_PLATING_STRESS))]
        terms += relief_terms(loaded) if load.cause == "slam" else _CLAMPED_FIELD
        demand = "S * sqrt(C * P / sigma)"
        if load.cause == "slam":
            demand = "22.4 * k_a * k_r * S * sqrt(P / sigma)"
        yield Provision("thickness", "thickness", cited("4/503"), demand, "t", "mm", terms).under(
            load
        )
    first, growth = looked_up(_LEAST_PLATING, places_of(loaded))
    if loaded.elements.role == "girder" and loaded.layout.section.panel(group.panel).on_centreline:
        growth = np.full_like(growth, _IN_A_CENTRE_GIRDER)
    yield least_thickness("least thickness", "t", first, growth)


def floors(group: Group) -> Iterator[Provision]:
    yield least_thickness("least thickness", "t", 3.0, _IN_THE_BOTTOM)


def _of_a_stiffener(loaded: Loaded, load: Pressing) -> Iterator[Provision]:
    """Yield its section modulus, and in a slammed bottom its shear area."""
    own = loaded.elements
    stress = _PLATING_STRESS.get(load.cause, _OTHER_PLATING_STRESS) - _LESS_IN_A_STIFFENER
    terms = [moment_factor(own, load), squareness(own), _allowed(stress)]
    demand = "m * P * S * l^2 / (sigma * c_w)"
    yield Provision("modulus", "section modulus", cited("4/601"), demand, "Z", "cm3", terms)
    if load.cause == "slam":
        terms = [_allowed(90, "tau", "allowable shear stress")]
        demand = "6.7 * P * max(l - S, 0) * S / tau"
        source = cited("4/601.6", "restored")
        yield Provision("shear-area", "shear area", source, demand, "A_w", "cm2", terms)


def _of_a_girder(loaded: Loaded, load: Pressing) -> Iterator[Provision]:
    """Yield its modulus, its web's area at its ends, and both stresses there together."""
    own = loaded.elements
    bending, shear, together = _GIRDER_STRESSES.get(load.cause, _OTHER_GIRDER_STRESSES)
    terms = [
        shear_factor(own),
        squareness(own),
        _allowed(bending),
        _allowed(shear, "tau", "allowable shear stress"),
        Term("M", "100 * P * S * l^2 / c_w", "N.m", "moment at its ends"),
        Term("Q", "k_q * P * S * l", "kN", "shear force there"),
    ]
    source = cited("4/705")
    yield Provision("modulus", "section modulus", source, "M / sigma", "Z", "cm3", terms)
    yield Provision("shear-area", "area of the web", source, "10 * Q / tau", "A_w", "cm2", terms)
    demand = "sqrt((M / Z)^2 + 3 * (10 * Q / A_w)^2)"
    yield Provision("stress", "equivalent stress", source, demand, f"{together} / K", "MPa", terms)


def _least_web(loaded: Loaded, group: Group) -> Provision:
    """Return it. The forepeak reaches as far aft as a collision bulkhead may stand."""
    places = loaded.from_aft
    in_a_peak = (places < _AFT_PEAK) | (places > 0.95 - 3 / loaded.craft.length)
    is_heavier = in_a_peak | (loaded.elements.role == "bottom") | (group.kind == "longitudinals")
    growth = np.where(is_heavier, _IN_THE_BOTTOM, _IN_OTHER_MEMBERS)
    if group.role == "keel":
        growth = np.full_like(growth, _IN_A_CENTRE_GIRDER)
    return least_thickness("least thickness of the web", "t_w", 3.0, growth)


def members(loaded: Loaded, group: Group) -> Iterator[Provision]:
    """Yield what each load asks of stiffeners or girders, and the least thickness of their webs."""
    under = _of_a_girder if loaded.elements.kind == "girder" else _of_a_stiffener
    for load in _moving(loaded):
        yield from (clause.under(load) for clause in under(loaded, load))
    yield _least_web(loaded, group)
