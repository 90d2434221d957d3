"""The forces on a boat held at a trim and a wetted keel length.

Drag acts aft and lift upward; a moment is about the centre of gravity and raises the bow. Arrays
are (..., boats), so that one call can try several attitudes of each boat.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hullproof.cases.planing.boats import Boats, Method
from hullproof.fem.arrays import Array

_AIR_DENSITY = 1.225  # kg/m³
_AIR_DRAG_COEFFICIENT = 0.7
_LARGEST_EXPONENT = 50  # keeps an exponential finite where the chines are far from wet


class Force(NamedTuple):
    """Drag and lift in N, and the moment in N.m."""

    drag: Array | float = 0.0
    lift: Array | float = 0.0
    moment: Array | float = 0.0


@dataclass(frozen=True, kw_only=True, eq=False)
class Attitude:
    """How a boat lies in the water."""

    trim: Array
    sin_trim: Array
    cos_trim: Array
    tan_trim: Array
    wetted_keel: Array
    wetted_chine: Array
    # From where the keel enters the water to where the spray root meets the chine.
    spray_root_reach: Array  # as if the hull went on aft of its transom
    entry: Array  # up to the transom
    aspect: Array  # mean wetted length over chine beam, λ
    dynamic_lift: Array  # coefficient of a flat plate, without buoyancy
    cg_height: Array  # above the undisturbed water


def attitude_at(boats: Boats, wetted_keel: Array, trim: Array) -> Attitude:
    """Return the wetted lengths and the height of boats at this wetted keel length and trim."""
    trim_rad = np.radians(trim)
    sin_trim = np.sin(trim_rad)
    cos_trim = np.cos(trim_rad)
    tan_trim = sin_trim / cos_trim
    reach = _spray_root_reach(boats, wetted_keel, trim_rad, tan_trim)
    entry = np.minimum(reach, wetted_keel)
    wetted_chine = wetted_keel - entry
    aspect = (wetted_keel + wetted_chine) / (2 * boats.chine_beam)
    if boats.method.wetted_lengths == "savitsky-brown":
        aspect = aspect + 0.03  # Savitsky and Brown 1976
    return Attitude(
        trim=trim,
        sin_trim=sin_trim,
        cos_trim=cos_trim,
        tan_trim=tan_trim,
        wetted_keel=wetted_keel,
        wetted_chine=wetted_chine,
        spray_root_reach=reach,
        entry=entry,
        aspect=aspect,
        dynamic_lift=0.012 * np.sqrt(aspect) * trim**1.1,  # Savitsky 1964
        cg_height=boats.vcg * cos_trim - (wetted_keel - boats.lcg) * sin_trim,
    )


def _spray_root_reach(boats: Boats, wetted_keel: Array, trim_rad: Array, tan_trim: Array) -> Array:
    """Return the reach by Faltinsen 2005, by Savitsky 1964, or by Savitsky and Brown 1976."""
    beam = boats.chine_beam
    if boats.method.wetted_lengths == "faltinsen":
        return beam * boats.tan_deadrise / (2 * boats.spray_root_rise) / trim_rad
    if boats.method.wetted_lengths == "savitsky-1964":
        return beam * boats.tan_deadrise / np.pi / tan_trim
    beta = np.degrees(boats.deadrise_rad)
    reach_over_beam = (0.57 + beta / 1000) * (boats.tan_deadrise / (2 * tan_trim) - beta / 167)
    exponent = np.minimum((reach_over_beam - wetted_keel / beam) / 0.3, _LARGEST_EXPONENT)
    return beam * (reach_over_beam + 0.2 * np.exp(exponent))


def _with_deadrise(boats: Boats, flat_plate: Array) -> Array:
    """Return the lift coefficient of a vee bottom from that of a flat plate (Savitsky 1964)."""
    return flat_plate - 0.0065 * boats.deadrise * flat_plate**0.6


def pressure(boats: Boats, attitude: Attitude) -> Force:
    """Return the dynamic and buoyant lift (Savitsky 1964).

    It acts normal to the keel, at the centre of pressure.
    """
    slowness = (attitude.aspect / boats.beam_froude) ** 2
    flat_plate = attitude.dynamic_lift * (1 + 0.0055 / 0.012 * slowness)
    lift = _with_deadrise(boats, flat_plate) * (boats.dynamic_pressure * boats.chine_beam**2)
    centre = attitude.aspect * boats.chine_beam * (0.75 - 1 / (5.21 / slowness + 2.39))
    return Force(
        drag=lift * attitude.tan_trim,
        lift=lift,
        moment=lift / attitude.cos_trim * (centre - boats.lcg),
    )


def wetted_areas(boats: Boats, attitude: Attitude) -> tuple[Array, Array]:
    """Return the triangle forward of the wet chines, and the rectangle between them, in m²."""
    girth = boats.chine_beam / boats.cos_deadrise
    triangle = girth * attitude.entry**2 / (2 * attitude.spray_root_reach)
    return triangle, girth * attitude.wetted_chine


def friction(boats: Boats, attitude: Attitude) -> Force:
    """Return the friction along the keel, at the mean speed of the water over the bottom."""
    length = attitude.aspect * boats.chine_beam
    slowing = _with_deadrise(boats, attitude.dynamic_lift) / (attitude.aspect * attitude.cos_trim)
    reynolds = boats.speed / boats.method.viscosity * np.sqrt(1 - slowing) * length
    stress = boats.dynamic_pressure * _friction_coefficient(boats.method, reynolds, length)
    triangle, rectangle = wetted_areas(boats, attitude)
    force = stress * (triangle + rectangle)
    about_keel = stress * (boats.chine_beam * boats.tan_deadrise) * (triangle / 6 + rectangle / 4)
    return Force(
        drag=force * attitude.cos_trim,
        lift=-force * attitude.sin_trim,
        moment=about_keel - force * boats.vcg,
    )


def _friction_coefficient(method: Method, reynolds: Array, length: Array) -> Array:
    """Return the ITTC 1957 line, with Townsin's or Mosaad's allowance for roughness."""
    ittc = 0.075 / (np.log10(reynolds) - 2) ** 2
    if not method.roughness_height:
        return ittc
    rough = np.cbrt(method.roughness_height / length)
    smooth = 1 / np.cbrt(reynolds)
    if method.roughness == "townsin":
        return ittc + 0.044 * (rough - 10 * smooth) + 0.000125
    return ittc + 0.006 * reynolds**0.093 * (rough - 5.8 * smooth)


def air(boats: Boats, attitude: Attitude) -> Force:
    """Return the drag of still air on the part of a frontal box that stands above the water."""
    if not boats.air_width.any():
        return Force()
    keel_height = (boats.air_length - attitude.wetted_keel) * attitude.sin_trim
    height = np.maximum(keel_height + boats.air_height * attitude.cos_trim, 0)
    drag = 0.5 * _AIR_DENSITY * _AIR_DRAG_COEFFICIENT * boats.speed**2 * boats.air_width * height
    return Force(drag=drag, moment=drag * (height / 2 - attitude.cg_height))


def spray(boats: Boats, attitude: Attitude) -> Force:
    """Return the friction of the whisker spray (Savitsky, DeLorme and Datla 2007).

    The bottom has no spray rails. The sideways part cancels between port and starboard, so the
    spray gives no lift.
    """
    if not boats.method.whisker_spray:
        return Force()
    edge_angle = 2 * np.arctan(np.pi / 2 * attitude.tan_trim / boats.tan_deadrise)
    length = boats.chine_beam / (4 * boats.cos_deadrise * np.sin(edge_angle))
    reynolds = boats.speed / boats.method.viscosity * length
    laminar = 1.328 / np.sqrt(reynolds)
    transitional = 0.074 / reynolds**0.2 - 4800 / reynolds
    # The two lines cross just below 1.5e6; the greater of them leaves no step to stall the solver.
    coefficient = np.maximum(laminar, transitional)
    aftward = np.cos(np.minimum(edge_angle / boats.cos_deadrise, np.pi / 2))
    return Force(drag=boats.dynamic_pressure * boats.chine_beam * length * coefficient * aftward)


def flaps(boats: Boats, attitude: Attitude) -> Force:
    """Return the force of transom flaps (Savitsky and Brown 1976).

    It includes the lift that they induce on the hull ahead of them.
    """
    beam = boats.chine_beam
    chord = boats.flap_chord
    span = boats.flap_span
    lift = 0.046 * chord * boats.flap_angle * span * beam * boats.dynamic_pressure
    return Force(
        drag=0.0052 * lift * (attitude.trim + boats.flap_angle),
        lift=lift,
        moment=lift * (0.6 * beam + chord * (1 - span) - boats.lcg),
    )


def imbalance(boats: Boats, attitude: Attitude) -> tuple[Array, Array]:
    """Return the upward force and the moment that remain once thrust balances the drag."""
    forces = [source(boats, attitude) for source in (pressure, friction, air, spray, flaps)]
    drag = sum(force.drag for force in forces)
    lift = sum(force.lift for force in forces)
    moment = sum(force.moment for force in forces)

    to_keel = np.radians(boats.thrust_angle)
    to_horizon = np.radians(attitude.trim + boats.thrust_angle)
    thrust = drag / np.cos(to_horizon)
    below_cg = boats.vcg - boats.thrust_height
    aft_of_cg = boats.lcg - boats.thrust_forward
    lever = below_cg * np.cos(to_keel) - aft_of_cg * np.sin(to_keel)
    return lift + thrust * np.sin(to_horizon) - boats.weight, moment + thrust * lever
