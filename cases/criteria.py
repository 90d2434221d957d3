"""From the stresses in a metal member to what each way of failing asks and allows, by formula.

The verdict and the search share these. All arrays broadcast, and all sizes are net. A *state* is a
table of stresses at gauges, with tension positive:

- Plating has `x` and `y` along the field's length and width, and `shear`. `squeeze_x` and
  `squeeze_y` are the even compressions that buckle it as soon as the real ones do. `pressure` acts
  from either side, and `surface` is the greatest stress on a face of the elements themselves.
- A stiffener has `axial`, at the neutral axis with its plating; `moment`, which stretches the
  flange; the shear `force`; and `middle`, which rises from 0 at a support to 1 in the middle half.
- A pillar has `axial`, and `bending` at the farthest fibre.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hullproof.cases.basis import Limit, Limits
from hullproof.cases.materials import buckling
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.metals import material_factor
from hullproof.cases.materials.stack import PlatedProfile, Values, pillar_inertia, with_plating
from hullproof.fem.arrays import Array

# A clamped plate under even pressure, after Roark, table 11.4, case 8a.
_ASPECTS = (1.0, 1.2, 1.4, 1.6, 1.8, 2.0, 2.5)
_LONG_EDGE = (0.3078, 0.3834, 0.4356, 0.4680, 0.4872, 0.4974, 0.5)  # stress over p (b / t)²
_SHORT_EDGE = (0.3078, 0.3324, 0.3408, 0.3426, 0.3426, 0.3426, 0.3426)
_SAG = (0.0138, 0.0188, 0.0226, 0.0251, 0.0267, 0.0277, 0.0284)  # at its middle, over p b⁴ / E t³

IN_MID_SPAN = 0.99  # `middle` is above this in the middle half of a span

_TRIPS_AT_SUPPORT = 0.4  # the share of the compression at a support that counts towards tripping
_WORKING_BREADTH = 0.3  # of the span: the most plating that a state is stated with
_WEB_ASPECT = 8.0  # a web buckles as a plate this many times as long as it is deep
_NO_FLANGE = 1e9  # MPa: the buckling stress of a flange that is not there
_LEAST_RESERVE = 0.2  # of a pillar's Euler load, by which its bending is divided


@dataclass(frozen=True, eq=False)
class Criterion:
    """One way of failing: the acting stress, and that which `limit` allows."""

    kind: str
    what: str
    limit: Limit
    stress: Array
    allowed: Array

    @property
    def id(self) -> str:
        """Tells it from the other criteria of its member."""
        return f"{self.kind}: {self.what}"

    @property
    def utilisation(self) -> Array:
        return self.stress / self.allowed


class _FieldStress(NamedTuple):
    """The compressions the long and the short way of a plate, and its shear."""

    along: Array
    across: Array
    shear: Array


def von_mises(x: Array, y: Array, shear: Array) -> Array:
    return np.sqrt(x * x + y * y - x * y + 3 * shear * shear)


def allowed_stress(limit: Limit, metal: Table) -> Array:
    """Return a limit for mild steel, raised by this steel's material factor."""
    return limit.value / material_factor(metal["yield_stress"])


def _strength(kind: str, what: str, limit: Limit, stress: Array, metal: Table) -> Criterion:
    return Criterion(kind, what, limit, stress, allowed_stress(limit, metal))


def _stability(what: str, limit: Limit, stress: Array, elastic: Array, metal: Table) -> Criterion:
    critical = buckling.inelastic(elastic, metal["yield_stress"])
    return Criterion("buckling", what, limit, stress, critical / limit.value)


def _plate_buckling(
    what: str, limit: Limit, unit: Array, aspect: Values, stress: _FieldStress, metal: Table
) -> Criterion:
    """Return the buckling of a plate, with plasticity allowed for on the von Mises stress."""
    acting = np.maximum(von_mises(*stress), 1e-6)
    elastic = acting * buckling.plate_load_factor(unit, aspect, *stress)
    return _stability(what, limit, acting, elastic, metal)


def _surface_stress(state: Table, length: Array, width: Array, plate: Table) -> Array:
    """Return the greatest von Mises stress on a face, with the bending of a clamped field."""
    short = np.minimum(length, width)
    aspect = np.maximum(length, width) / short
    unit = state["pressure"] * (short / plate["thickness"]) ** 2
    at_long_edge = np.interp(aspect, _ASPECTS, _LONG_EDGE) * unit
    at_short_edge = np.interp(aspect, _ASPECTS, _SHORT_EDGE) * unit
    bend_x = np.where(length >= width, at_short_edge, at_long_edge)
    bend_y = np.where(length >= width, at_long_edge, at_short_edge)
    poisson = plate["poisson"]
    surface = state.get("surface", np.zeros(()))
    for more_x, more_y in ((bend_x, poisson * bend_x), (poisson * bend_y, bend_y)):
        for face in (1, -1):
            on_face = von_mises(
                state["x"] + face * more_x, state["y"] + face * more_y, state["shear"]
            )
            surface = np.maximum(surface, on_face)
    return surface


def plate_criteria(
    state: Table, length: Array, width: Array, plate: Table, limits: Limits
) -> list[Criterion]:
    """Return the criteria of plate fields: the stress in their plane comes first."""
    shear = np.abs(state["shear"])
    short = np.minimum(length, width)
    aspect = np.maximum(length, width) / short
    compression = _FieldStress(
        along=np.where(length >= width, state["squeeze_x"], state["squeeze_y"]),
        across=np.where(length >= width, state["squeeze_y"], state["squeeze_x"]),
        shear=shear,
    )
    unit = buckling.plate_unit(plate, plate["thickness"], short)
    membrane = von_mises(state["x"], state["y"], shear)
    surface = _surface_stress(state, length, width, plate)
    yielding = limits.yield_share.value * plate["yield_stress"]
    return [
        _strength("von-mises", "in the plane of the plating", limits.bending, membrane, plate),
        _strength("shear", "in the plane of the plating", limits.shear, shear, plate),
        Criterion("von-mises", "with plate bending", limits.yield_share, surface, yielding),
        _plate_buckling("plate field", limits.plates, unit, aspect, compression, plate),
    ]


def plate_sag(pressure: Array, length: Array, width: Array, plate: Table) -> Array:
    """Return the deflection at the middle of clamped fields."""
    short = np.minimum(length, width)
    share = np.interp(np.maximum(length, width) / short, _ASPECTS, _SAG)
    return share * pressure * short**4 / (plate["modulus"] * plate["thickness"] ** 3)


def plate_frequency(length: Array, width: Array, plate: Table, mass: Values) -> Array:
    """Return the lowest frequency in Hz of simply supported fields of this mass, in tonne/mm²."""
    rigidity = plate["modulus"] * plate["thickness"] ** 3 / (12 * (1 - plate["poisson"] ** 2))
    return np.pi / 2 * np.sqrt(rigidity / mass) * (1 / length**2 + 1 / width**2)


def working_beam(profile: Table, thickness: Values, breadth: Array, length: Array) -> PlatedProfile:
    """Return the beam that turns a stiffener's state into stresses, and back.

    The verdict's stresses do not depend on the breadth that is assumed here.
    """
    return with_plating(profile, thickness, np.minimum(breadth, _WORKING_BREADTH * length))


def _breadth_at_a_support(breadth: Array, length: Array) -> Array:
    """Return the plating that works there, after EN 1993-1-5, table 3.1.

    A few elements cannot show so much shear lag.
    """
    ratio = breadth / length
    return breadth / (1 + 6 * np.maximum(ratio - 1 / (2500 * ratio), 0.0) + 1.6 * ratio**2)


def _flange_buckling_stress(profile: Table) -> Array:
    """Return the elastic buckling stress of the flange's outstand."""
    outstand = np.maximum(profile["flange_width"] / np.where(profile["tee"] > 0, 2, 1), 1.0)
    unit = buckling.plate_unit(profile, profile["flange"], outstand * buckling.OUTSTAND)
    return np.where(profile["flange"] > 0, 4 * unit, _NO_FLANGE)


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
    """Return the criteria of stiffeners: the direct stress comes first.

    `lengthwise` is true for a member that takes part in the hull girder.
    """
    beam = working_beam(profile, thickness, breadth, length)
    middle = state["middle"]
    gradient = state["moment"] / beam.inertia
    shear = np.abs(state["force"]) / beam.web_area

    # The stresses in the plating, at the top of the web, and at the farthest fibre.
    foot = state["axial"] - gradient * beam.neutral
    neck_height = thickness / 2 + profile["web_height"]
    neck = foot + gradient * neck_height
    tip = foot + profile["lopsided"] * gradient * (neck_height + profile["flange"])
    if lengthwise:
        at_support = with_plating(profile, thickness, _breadth_at_a_support(breadth, length))
        shear_lag = np.maximum(beam.modulus / at_support.modulus - 1, 0.0)
        tip = tip + shear_lag * (1 - middle) * (tip - state["axial"])
    flange_area = profile["flange"] * profile["flange_width"]
    web_area = profile["web"] * profile["web_height"]
    at_neck = np.hypot(neck, 3**0.5 * shear * flange_area / (flange_area + web_area / 6))
    direct = np.maximum(np.maximum(np.abs(tip), at_neck), np.abs(foot))

    column_limit = limits.columns if lengthwise else limits.stiffeners
    thrust = np.maximum(-state["axial"], 0.0) * (middle > IN_MID_SPAN)
    column = buckling.euler(profile["modulus"], beam.inertia, beam.area, length)
    squeezed_tip = np.maximum(-tip, 0.0)
    twisting = squeezed_tip * (_TRIPS_AT_SUPPORT + (1 - _TRIPS_AT_SUPPORT) * middle)
    tripping = buckling.tripping(profile, thickness, breadth, length)
    in_web = _FieldStress(buckling.uniform_equivalent(-foot, -neck), np.zeros(()), shear)
    web_unit = buckling.plate_unit(profile, profile["web"], profile["web_height"])
    in_flange = squeezed_tip * (profile["flange"] > 0)
    return [
        _strength("von-mises", "web and flange", limits.bending, direct, profile),
        _strength("shear", "web", limits.shear, shear, profile),
        _stability("as a column", column_limit, thrust, column, profile),
        _stability("tripping", limits.stiffeners, twisting, tripping, profile),
        _plate_buckling("web", limits.stiffeners, web_unit, _WEB_ASPECT, in_web, profile),
        _stability(
            "flange", limits.stiffeners, in_flange, _flange_buckling_stress(profile), profile
        ),
    ]


class PillarLimits(NamedTuple):
    """The limit on a pillar's stress, the stress that it allows, and the factor on buckling."""

    strength: Limit
    allowed: Array
    buckling: Limit

    @classmethod
    def of(cls, limits: Limits, profile: Table) -> "PillarLimits":
        return cls(limits.bending, allowed_stress(limits.bending, profile), limits.pillars)


def pillar_criteria(
    state: Table, length: Values, profile: Table, limits: PillarLimits
) -> list[Criterion]:
    """Return the criteria of pillars with pinned ends. Bending grows as the load nears Euler's."""
    area, inertia = pillar_inertia(profile)
    elastic = buckling.euler(profile["modulus"], inertia, area, length)
    thrust = np.maximum(-state["axial"], 0.0)
    reserve = np.maximum(1 - thrust / elastic, _LEAST_RESERVE)
    stress = np.abs(state["axial"]) + state["bending"] / reserve
    return [
        Criterion("von-mises", "pillar", limits.strength, stress, limits.allowed),
        _stability("pillar", limits.buckling, thrust, elastic, profile),
    ]
