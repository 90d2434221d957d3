"""A metal web under a concentrated force, in a corner, and at a slot.

A bare web resists a force on its edge as in EN 1993-1-5, clauses 6 and 7.2. With a seat or a knee,
the two bars and the web beside them are a column, as in clause 9.4. Both were recalled, and have
not been checked against the text.

Those clauses take the flange to be held sideways. A pillar keeps it from turning, but not from
swaying with the web about its foot, so that is judged too.

Every `profile` here is a fitted table of net sizes, but for its seats and knees.
"""

import numpy as np

from hullproof.cases.connections.criteria import (
    NEWTONS_PER_KN,
    WebCriterion,
    WebLimits,
    patch_buckling_load,
    stiffener_thickness,
)
from hullproof.cases.hull.connection_parts import SlotShape, bar_width, mitre_length
from hullproof.cases.hull.members import Group
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.metals import MILD_STEEL_YIELD
from hullproof.cases.materials.net_sizes import holed, net, thinned
from hullproof.cases.materials.stack import Values
from hullproof.fem.arrays import Array

_PATCH = "EN 1993-1-5, 6 and 9.4 (recalled)"
_WITH_BENDING = "EN 1993-1-5, 7.2 (recalled)"
_SWAY = "hullproof's own, from shell models in CalculiX"
_SWAY_LOAD = 1.05  # the thrust at which a bare web sways, over E t³ / h
_STEEL_MODULUS = 210_000.0  # MPa, with which the standard states its proportions
# In thicknesses of mild steel: the plate that works on each side of a web or of a pair of bars,
# and the widest bar that does not buckle by itself.
_WORKING_PLATE = 15.0
_WORKING_BAR = 14.0
_IMPERFECTION = 0.49  # of buckling curve c
_BENDING_SHARE = 0.8
_INTERACTION = 1.4
_LEAST_LEFT = 0.01  # of a web that a slot would take away


def web_table(group: Group, fitted: Table, limits: WebLimits) -> Table:
    """Return a group's candidates as the criteria here take them."""
    return holed(net(fitted, limits.corrosion), group.holes)


def _flange_area(profile: Table) -> Array:
    return profile["flange"] * profile["flange_width"]


def section_modulus(profile: Table) -> Array:
    """Return that at the flange, on ample plating. A joint's `moment` over this is its stress."""
    height = profile["web_height"]
    return height * (_flange_area(profile) + height * profile["web"] / 3)


def _slenderness_factor(profile: Table) -> Array:
    """Return ε, by which the widest plate that does not buckle differs from that of mild steel."""
    strain = profile["yield_stress"] / profile["modulus"]
    return np.sqrt(MILD_STEEL_YIELD / _STEEL_MODULUS / strain)


def _bare_web(loads: Table, profile: Table, plating: Values) -> tuple[Array, Array]:
    """Return the forces at which a web with no stiffener yields, and at which it buckles."""
    web = profile["web"]
    height = profile["web_height"]
    on_flange = loads["on_flange"] > 0
    flange = np.where(on_flange, profile["flange"], plating)
    widest = 2 * _WORKING_PLATE * _slenderness_factor(profile) * flange + web
    width = np.where(on_flange, np.minimum(profile["flange_width"], widest), widest)
    by_flange = flange**2 * width / web
    stiff_length = loads["bearing"] + 2 * flange + 2 * np.sqrt(by_flange)
    loaded_length = loads["bearing"] + 2 * flange + 2 * np.sqrt(by_flange + 0.02 * height**2)
    per_length = profile["yield_stress"] * web
    elastic = patch_buckling_load(loads, profile["modulus"], web, height)
    yielding = per_length * np.maximum(stiff_length, web)
    return yielding, 0.5 * np.sqrt(per_length * loaded_length * elastic)


def _bars(loads: Table, profile: Table, limits: WebLimits) -> tuple[Array, Array]:
    """Return the net thickness and the working width of each bar at each joint."""
    thickness = thinned(stiffener_thickness(loads, profile), limits.corrosion)
    widest = _WORKING_BAR * _slenderness_factor(profile) * thickness
    return thickness, np.minimum(bar_width(profile, loads["least_bar"]), widest)


def _stiffened_web(loads: Table, profile: Table, limits: WebLimits) -> tuple[Array, Array]:
    """Return the forces at which the bars and their web yield and buckle; 0 with no bars."""
    web = profile["web"]
    thickness, width = _bars(loads, profile, limits)
    length = mitre_length(np.maximum(profile["web_height"], loads["beyond"]), loads["turn"])
    strip = np.minimum(2 * _WORKING_PLATE * _slenderness_factor(profile) * web, length)
    squash = profile["yield_stress"] * (2 * width * thickness + strip * web) * (thickness > 0)
    inertia = (thickness * (2 * width + web) ** 3 + strip * web**3) / 12
    unbraced = np.where(loads["sways"] > 0, 2, 1) * length
    slenderness = np.sqrt(squash * unbraced**2 / (np.pi**2 * profile["modulus"] * inertia))
    phi = (1 + _IMPERFECTION * (slenderness - 0.2) + slenderness**2) / 2
    return squash, squash * np.minimum(1 / (phi + np.sqrt(phi**2 - slenderness**2)), 1.0)


def _corner_shear(loads: Table, profile: Table, limits: WebLimits) -> WebCriterion:
    """Return the force of a flange across the web in a corner, which a knee's bars share."""
    turn = np.minimum(loads["turn"], np.pi / 2)
    force = np.abs(loads["moment"]) / profile["web_height"] * np.sin(turn)
    thickness, width = _bars(loads, profile, limits)
    of_web = limits.shear.value * np.maximum(loads["beyond"], 1.0) * profile["web"]
    of_bars = limits.direct.value * 2 * width * thickness * np.cos(turn / 2)
    allowed = profile["yield_stress"] * (of_web + of_bars)
    return _force("shear", "web in a corner", limits.shear.source, force, allowed)


def _sway(loads: Table, profile: Table, left: Array, limits: WebLimits) -> WebCriterion:
    """Return the thrust of a pillar on a flange whose web has no seat.

    The member's bending has `left` this share of its strength.
    """
    is_free = (loads["sways"] > 0) & (stiffener_thickness(loads, profile) == 0)
    thrust = np.maximum(loads["force"], 0.0) * is_free
    elastic = _SWAY_LOAD * profile["modulus"] * profile["web"] ** 3 / profile["web_height"]
    allowed = left * elastic / limits.buckling.value
    return _force("bearing", "bare web that sways with its pillar", _SWAY, thrust, allowed)


def _force(kind: str, what: str, clause: str, acting: Array, allowed: Array) -> WebCriterion:
    return WebCriterion(kind, what, clause, acting / NEWTONS_PER_KN, allowed / NEWTONS_PER_KN, "kN")


def joint_criteria(
    loads: Table, profile: Table, plating: Values, limits: WebLimits
) -> list[WebCriterion]:
    """Return the criteria of a web at its joints, on plating of this net thickness.

    Under a written force the member is taken to be at the limit of its bending stress.
    """
    stress = loads["moment"] / section_modulus(profile)
    force = loads["force"] - loads["kink"] * stress * _flange_area(profile)

    def resistance(yielding: Array, buckling: Array) -> Array:
        allowed = limits.direct.value * yielding
        return np.where(force > 0, np.minimum(allowed, buckling / limits.buckling.value), allowed)

    yielding, buckling = _bare_web(loads, profile, plating)
    stiffened = resistance(*_stiffened_web(loads, profile, limits))
    allowed = np.maximum(resistance(yielding, buckling), stiffened)

    bent = np.where(
        loads["written"] > 0, limits.direct.value, abs(stress) / profile["yield_stress"]
    )
    left = np.clip(_INTERACTION - _BENDING_SHARE * bent, _INTERACTION - _BENDING_SHARE, 1.0)
    when_bent = np.maximum(left * buckling / limits.buckling.value, stiffened)
    pressing = np.maximum(force, 0.0) * (left < 1)
    is_loaded = loads["loaded"] > 0
    return [
        _force("bearing", "web under a pillar or a force", _PATCH, abs(force) * is_loaded, allowed),
        _force("bearing", "web under a kinked flange", _PATCH, abs(force) * ~is_loaded, allowed),
        _force("bearing", "web under a thrust, with bending", _WITH_BENDING, pressing, when_bent),
        _sway(loads, profile, left, limits),
        _corner_shear(loads, profile, limits),
    ]


def slot_criteria(
    shear: Array, reaction: Array, slot: SlotShape, profile: Table, limits: WebLimits
) -> list[WebCriterion]:
    """Return the shear in what slots leave of a web: over them, between them and beside them.

    The web hands its shear to the plating by the teeth between its slots.
    The member that passes is welded to one side of an open slot, and to both with a collar.
    """
    height = profile["web_height"]
    is_collared = profile["collars"] > 0
    mean = np.abs(shear) / (height * profile["web"]) * ~is_collared
    over_slot = mean / np.maximum(1 - slot.depth / height, _LEAST_LEFT)
    between = mean / np.maximum(1 - slot.share, _LEAST_LEFT)
    beside = np.abs(reaction) / (np.where(is_collared, 2, 1) * slot.depth * profile["web"])
    allowed = limits.shear.value * profile["yield_stress"]
    source = limits.shear.source
    return [
        WebCriterion("shear", "web over an open slot", source, over_slot, allowed, "MPa"),
        WebCriterion("shear", "web between open slots", source, between, allowed, "MPa"),
        WebCriterion(
            "shear", "web that holds a member in its slot", source, beside, allowed, "MPa"
        ),
    ]
