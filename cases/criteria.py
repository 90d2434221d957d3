"""From the stresses in a member to what each way of failing asks and allows. The verdict and the search share these.

All arrays broadcast, and all sizes are net. A state is a table of stresses at gauges, with tension positive:

- plating: `x` and `y` along the field's length and width, and `shear`; `squeeze_x` and `squeeze_y`, the even
  compressions that buckle it as soon as the real ones; and `pressure`, from either side.
- a stiffener: `axial` at the neutral axis with its plating; `moment`, which stretches the flange; the shear `force`;
  and `middle`, which rises from 0 at a support to 1 in the middle half of the span.
- a pillar: `axial`, and `bending` at the farthest fibre.
"""

from dataclasses import dataclass

import numpy as np

from hullproof.cases.basis import Limit
from hullproof.cases.hull.spans import OUTSTAND
from hullproof.cases.materials import buckling as beams
from hullproof.cases.materials.buckling import Beam, Values, inelastic
from hullproof.cases.materials.scantlings import Table
from hullproof.cases.ship_basis import Limits, material_factor
from hullproof.fem.arrays import Array

# Stress at the middle of the long and the short edge of a clamped plate, over p (b / t)² (Roark, table 11.4, case 8a).
_ASPECTS = (1.0, 1.2, 1.4, 1.6, 1.8, 2.0, 2.5)
_LONG_EDGE = (0.3078, 0.3834, 0.4356, 0.4680, 0.4872, 0.4974, 0.5)
_SHORT_EDGE = (0.3078, 0.3324, 0.3408, 0.3426, 0.3426, 0.3426, 0.3426)
_SAG = (0.0138, 0.0188, 0.0226, 0.0251, 0.0267, 0.0277, 0.0284)  # at its middle, over p b⁴ / E t³
_AT_SUPPORT = (
    0.4  # of the compression at a support trips a stiffener as much as all of it in the span
)


@dataclass(frozen=True, eq=False)
class Criterion:
    kind: str
    what: str
    limit: Limit
    stress: Array
    allowed: Array

    @property
    def utilisation(self) -> Array:
        return self.stress / self.allowed


def von_mises(x: Array, y: Array, shear: Array) -> Array:
    return np.sqrt(x * x + y * y - x * y + 3 * shear * shear)


def _strength(kind: str, what: str, limit: Limit, stress: Array, metal: Table) -> Criterion:
    return Criterion(
        kind, what, limit, stress, limit.value / material_factor(metal["yield_stress"])
    )


def _stability(what: str, limit: Limit, stress: Array, elastic: Array, metal: Table) -> Criterion:
    return Criterion(
        "buckling", what, limit, stress, inelastic(elastic, metal["yield_stress"]) / limit.value
    )


def _field(
    what: str,
    limit: Limit,
    unit: Array,
    aspect: Values,
    along: Array,
    across: Array,
    shear: Array,
    metal: Table,
) -> Criterion:
    """Plasticity is allowed for on the von Mises stress of the compressions and the shear."""
    acting = np.maximum(von_mises(along, across, shear), 1e-6)
    return _stability(
        what,
        limit,
        acting,
        acting * beams.plate_load_factor(unit, aspect, along, across, shear),
        metal,
    )


def plate_criteria(
    state: Table, length: Array, width: Array, plate: Table, limits: Limits
) -> list[Criterion]:
    """`surface`, where the state has it, is the greatest stress on a face of the elements themselves."""
    x, y, shear, poisson = state["x"], state["y"], np.abs(state["shear"]), plate["poisson"]
    lengthwise, short = length >= width, np.minimum(length, width)
    aspect = np.maximum(length, width) / short
    unit = state["pressure"] * (short / plate["thickness"]) ** 2
    long_edge, short_edge = (
        np.interp(aspect, _ASPECTS, table) * unit for table in (_LONG_EDGE, _SHORT_EDGE)
    )
    bend_x, bend_y = (
        np.where(lengthwise, short_edge, long_edge),
        np.where(lengthwise, long_edge, short_edge),
    )
    surface = state.get("surface", np.zeros(()))
    for more_x, more_y in ((bend_x, poisson * bend_x), (poisson * bend_y, bend_y)):
        for face in (1, -1):
            surface = np.maximum(surface, von_mises(x + face * more_x, y + face * more_y, shear))
    along, across = (
        np.where(lengthwise, state[a], state[b])
        for a, b in (("squeeze_x", "squeeze_y"), ("squeeze_y", "squeeze_x"))
    )
    return [
        _strength(
            "von-mises",
            "in the plane of the plating",
            limits.bending,
            von_mises(x, y, shear),
            plate,
        ),
        _strength("shear", "in the plane of the plating", limits.shear, shear, plate),
        Criterion(
            "von-mises",
            "with plate bending",
            limits.yield_share,
            surface,
            limits.yield_share.value * plate["yield_stress"],
        ),
        _field(
            "plate field",
            limits.plates,
            beams.plate_unit(plate, plate["thickness"], short),
            aspect,
            along,
            across,
            shear,
            plate,
        ),
    ]


def plate_sag(pressure: Array, length: Array, width: Array, plate: Table) -> Array:
    short = np.minimum(length, width)
    share = np.interp(np.maximum(length, width) / short, _ASPECTS, _SAG)
    return share * pressure * short**4 / (plate["modulus"] * plate["thickness"] ** 3)


def working_beam(profile: Table, thickness: Values, breadth: Array, length: Array) -> Beam:
    """What turns a state into stresses and back. The verdict's stresses do not depend on the breadth assumed here."""
    return beams.with_plating(profile, thickness, np.minimum(breadth, 0.3 * length))


def _breadth_at_a_support(breadth: Array, length: Array) -> Array:
    """Of the plating that works there, after EN 1993-1-5, table 3.1. A few elements cannot show so much shear lag."""
    ratio = breadth / length
    return breadth / (1 + 6 * np.maximum(ratio - 1 / (2500 * ratio), 0.0) + 1.6 * ratio**2)


def top_of(profile: Table, thickness: Values) -> Array:
    """From the middle of the plating to the farthest fibre."""
    return thickness / 2 + profile["web_height"] + profile["flange"]


def stiffener_criteria(
    state: Table,
    length: Array,
    breadth: Array,
    profile: Table,
    thickness: Values,
    limits: Limits,
    *,
    lengthwise: bool,
) -> list[Criterion]:
    """`lengthwise` is true for a member that takes part in the hull girder."""
    beam, flanged = working_beam(profile, thickness, breadth, length), profile["flange"] > 0
    slope, shear = state["moment"] / beam.inertia, np.abs(state["force"]) / beam.web_area
    foot = state["axial"] - slope * beam.neutral
    neck = foot + slope * (thickness / 2 + profile["web_height"])
    tip = foot + profile["lopsided"] * slope * top_of(profile, thickness)
    if lengthwise:
        lag = (
            beam.modulus
            / beams.with_plating(profile, thickness, _breadth_at_a_support(breadth, length)).modulus
            - 1
        )
        tip = tip + np.maximum(lag, 0.0) * (1 - state["middle"]) * (tip - state["axial"])
    flange_area, web_area = (
        profile["flange"] * profile["flange_width"],
        profile["web"] * profile["web_height"],
    )
    at_neck = np.hypot(neck, 3**0.5 * shear * flange_area / (flange_area + web_area / 6))
    direct = np.maximum(np.maximum(np.abs(tip), at_neck), np.abs(foot))

    squeezed = np.maximum(-tip, 0.0)
    column = beams.euler(profile["modulus"], beam.inertia, beam.area, length)
    twisted = squeezed * (_AT_SUPPORT + (1 - _AT_SUPPORT) * state["middle"])
    web = beams.plate_unit(profile, profile["web"], profile["web_height"])
    outstand = (
        np.maximum(profile["flange_width"] / np.where(profile["tee"] > 0, 2, 1), 1.0) * OUTSTAND
    )
    flange = np.where(flanged, 4 * beams.plate_unit(profile, profile["flange"], outstand), 1e9)
    return [
        _strength("von-mises", "web and flange", limits.bending, direct, profile),
        _strength("shear", "web", limits.shear, shear, profile),
        _stability(
            "as a column",
            limits.columns if lengthwise else limits.stiffeners,
            np.maximum(-state["axial"], 0.0) * (state["middle"] > 0.99),
            column,
            profile,
        ),
        _stability(
            "tripping",
            limits.stiffeners,
            twisted,
            beams.tripping(profile, thickness, breadth, length),
            profile,
        ),
        _field(
            "web",
            limits.stiffeners,
            web,
            8.0,
            beams.uniform_equivalent(-foot, -neck),
            np.zeros(()),
            shear,
            profile,
        ),
        _stability("flange", limits.stiffeners, squeezed * flanged, flange, profile),
    ]


def pillar_criteria(
    state: Table, length: Values, profile: Table, limits: Limits
) -> list[Criterion]:
    """Pinned at both ends. Bending grows as the load nears Euler's."""
    area, inertia = beams.pillar_inertia(profile)
    elastic, squeezed = (
        beams.euler(profile["modulus"], inertia, area, length),
        np.maximum(-state["axial"], 0.0),
    )
    stress = np.abs(state["axial"]) + state["bending"] / np.maximum(1 - squeezed / elastic, 0.2)
    return [
        _strength("von-mises", "pillar", limits.bending, stress, profile),
        _stability("pillar", limits.pillars, squeezed, elastic, profile),
    ]
