"""The forces on a boat held at a trim and a wetted keel length.

Drag acts aft and lift upward; a moment is about the centre of gravity and raises the bow. Arrays are (..., boats), so
that one call can try several attitudes of each boat.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hullproof.cases.planing.boats import Boats
from hullproof.fem.arrays import Array

_AIR_DENSITY = 1.225  # kg/m³
_AIR_DRAG_COEFFICIENT = 0.7


class Force(NamedTuple):
    drag: Array | float = 0.0
    lift: Array | float = 0.0
    moment: Array | float = 0.0


@dataclass(frozen=True, eq=False)
class Attitude:
    """How a boat lies in the water."""

    trim: Array
    sin: Array
    cos: Array
    tan: Array
    keel: Array  # wetted length
    reach: Array  # from where the keel enters the water to where the spray root meets the chine, if the hull went on
    entry: Array  # the same, up to the transom
    chine: Array  # wetted length
    aspect: Array  # mean wetted length over chine beam, λ
    dynamic_lift: Array  # coefficient of a flat plate, without buoyancy
    cg_height: Array  # above the undisturbed water


def attitude(boats: Boats, keel: Array, trim: Array) -> Attitude:
    radians, b, method = np.radians(trim), boats.chine_beam, boats.method.wetted_lengths
    sin, cos = np.sin(radians), np.cos(radians)
    tan = sin / cos
    if method == "faltinsen":
        reach = b * boats.tan_deadrise / (2 * boats.spray_root_rise) / radians
    elif method == "savitsky-1964":
        reach = b * boats.tan_deadrise / np.pi / tan
    else:
        beta = np.degrees(boats.deadrise_rad)
        step = (0.57 + beta / 1000) * (boats.tan_deadrise / (2 * tan) - beta / 167)
        reach = b * (step + 0.2 * np.exp(np.minimum((step - keel / b) / 0.3, 50)))
    entry = np.minimum(reach, keel)
    chine = keel - entry
    aspect = (keel + chine) / (2 * b) + (0.03 if method == "savitsky-brown" else 0.0)
    dynamic_lift = 0.012 * np.sqrt(aspect) * trim**1.1
    cg_height = boats.vcg * cos - (keel - boats.lcg) * sin
    return Attitude(trim, sin, cos, tan, keel, reach, entry, chine, aspect, dynamic_lift, cg_height)


def _with_deadrise(boats: Boats, flat_plate: Array) -> Array:
    return flat_plate - 0.0065 * boats.deadrise * flat_plate**0.6


def pressure(boats: Boats, at: Attitude) -> Force:
    """Savitsky 1964: dynamic and buoyant lift, normal to the keel at the centre of pressure."""
    slowness = (at.aspect / boats.beam_froude) ** 2
    coefficient = _with_deadrise(boats, at.dynamic_lift * (1 + 0.0055 / 0.012 * slowness))
    lift = coefficient * (boats.dynamic_pressure * boats.chine_beam**2)
    centre = at.aspect * boats.chine_beam * (0.75 - 1 / (5.21 / slowness + 2.39))
    return Force(lift * at.tan, lift, lift / at.cos * (centre - boats.lcg))


def wetted_areas(boats: Boats, at: Attitude) -> tuple[Array, Array]:
    """The triangle forward of the wet chines, and the rectangle between them."""
    girth = boats.chine_beam / boats.cos_deadrise
    return girth * at.entry**2 / (2 * at.reach), girth * at.chine


def friction(boats: Boats, at: Attitude) -> Force:
    """The ITTC 1957 line at the mean speed over the bottom, with an allowance for roughness; along the keel."""
    method, length = boats.method, at.aspect * boats.chine_beam
    slowing = _with_deadrise(boats, at.dynamic_lift) / (at.aspect * at.cos)
    reynolds = boats.speed / method.viscosity * np.sqrt(1 - slowing) * length
    coefficient = 0.075 / (np.log10(reynolds) - 2) ** 2
    if method.roughness_height:
        rough, smooth = np.cbrt(method.roughness_height / length), 1 / np.cbrt(reynolds)
        if method.roughness == "townsin":
            coefficient = coefficient + 0.044 * (rough - 10 * smooth) + 0.000125
        else:
            coefficient = coefficient + 0.006 * reynolds**0.093 * (rough - 5.8 * smooth)
    forward, aft = wetted_areas(boats, at)
    stress = boats.dynamic_pressure * coefficient
    force = stress * (forward + aft)
    about_keel = stress * (boats.chine_beam * boats.tan_deadrise) * (forward / 6 + aft / 4)
    return Force(force * at.cos, -force * at.sin, about_keel - force * boats.vcg)


def air(boats: Boats, at: Attitude) -> Force:
    """Still air on the part of a frontal box that stands above the water."""
    if not boats.air_width.any():
        return Force()
    height = np.maximum((boats.air_length - at.keel) * at.sin + boats.air_height * at.cos, 0)
    drag = 0.5 * _AIR_DENSITY * _AIR_DRAG_COEFFICIENT * boats.speed**2 * boats.air_width * height
    return Force(drag, 0.0, drag * (height / 2 - at.cg_height))


def spray(boats: Boats, at: Attitude) -> Force:
    """Savitsky, DeLorme and Datla 2007: friction of the whisker spray on a bottom without spray rails.

    Its sideways part cancels between port and starboard, so it gives no lift.
    """
    if not boats.method.whisker_spray:
        return Force()
    edge = 2 * np.arctan(np.pi / 2 * at.tan / boats.tan_deadrise)
    length = boats.chine_beam / (4 * boats.cos_deadrise * np.sin(edge))
    reynolds = boats.speed / boats.method.viscosity * length
    # The laminar and transitional lines cross just below 1.5e6; the greater of them leaves no step to stall the solver.
    coefficient = np.maximum(1.328 / np.sqrt(reynolds), 0.074 / reynolds**0.2 - 4800 / reynolds)
    aftward = np.cos(np.minimum(edge / boats.cos_deadrise, np.pi / 2))
    return Force(boats.dynamic_pressure * boats.chine_beam * length * coefficient * aftward)


def flaps(boats: Boats, at: Attitude) -> Force:
    """Savitsky and Brown 1976: transom flaps, with the lift that they induce on the hull ahead of them."""
    b, chord, span = boats.chine_beam, boats.flap_chord, boats.flap_span
    lift = 0.046 * chord * boats.flap_angle * span * b * boats.dynamic_pressure
    return Force(
        0.0052 * lift * (at.trim + boats.flap_angle),
        lift,
        lift * (0.6 * b + chord * (1 - span) - boats.lcg),
    )


def imbalance(boats: Boats, at: Attitude) -> tuple[Array, Array]:
    """The upward force and the moment that remain once thrust balances the drag."""
    parts = [part(boats, at) for part in (pressure, friction, air, spray, flaps)]
    drag, lift, moment = (sum(column) for column in zip(*parts, strict=True))
    shaft, line = np.radians(boats.thrust_angle), np.radians(at.trim + boats.thrust_angle)
    thrust = drag / np.cos(line)
    lever = (boats.vcg - boats.thrust_height) * np.cos(shaft) - (
        boats.lcg - boats.thrust_forward
    ) * np.sin(shaft)
    return lift + thrust * np.sin(line) - boats.weight, moment + thrust * lever
