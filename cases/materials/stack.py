"""A stiffener and the plating under it, bending as one beam. All arrays broadcast.

`hat_stack` weights each part by its modulus, and serves hats and profiles alike. Its heights run
from the plating's inner face towards the crown. Plane sections stay plane, and the shear flow at a
height is V Q / EI, where Q is the weighted first moment of all above it.

`with_plating` gives the plain geometric properties in which the rules for one metal are written.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.plies import Core
from hullproof.fem.arrays import Array

Values = Array | float

_LARGEST_HOLE = 0.99  # of the web's height


class StackPart(NamedTuple):
    """One part of a beam: its EA, the height of its centre, and its EI about that centre."""

    axial: Array
    centre: Array
    rigidity: Array


@dataclass(frozen=True)
class Stack:
    """The stiffness of a beam of several parts, one row for each candidate."""

    axial: Array  # EA, N
    neutral_axis: Array
    rigidity: Array  # EI about the neutral axis, N mm²


@dataclass(frozen=True, eq=False)
class PlatedProfile:
    """A profile on its plating. `neutral` is measured from the middle of the plating."""

    area: Array
    neutral: Array
    inertia: Array
    modulus: Array  # at the farther fibre
    web_area: Array


def stack(parts: Sequence[StackPart]) -> Stack:
    """Return the beam that these parts make together."""
    axial = sum((part.axial for part in parts), np.zeros(1))
    neutral = sum(part.axial * part.centre for part in parts) / axial
    about_neutral = (part.rigidity + part.axial * (part.centre - neutral) ** 2 for part in parts)
    return Stack(axial, neutral, sum(about_neutral, np.zeros(1)))


def _is_profile(stiffener: Table) -> bool:
    return "web" in stiffener


def _layer(axial: Array, foot: Values, depth: Array) -> StackPart:
    return StackPart(axial, foot + depth / 2, axial * depth**2 / 12)


def _tops(stiffener: Table) -> list[StackPart]:
    """Return the parts above the webs: a flange, or a crown and any extra plies on it."""
    if _is_profile(stiffener):
        axial = stiffener["modulus"] * stiffener["flange_width"] * stiffener["flange"]
        return [_layer(axial, stiffener["web_height"], stiffener["flange"])]
    height = stiffener["height"]
    wall = stiffener["thickness"]
    breadth = stiffener["width"] + 2 * wall
    parts = [_layer(stiffener["axial"] * breadth, height, wall)]
    if "cap_axial" in stiffener:
        cap = stiffener["cap_axial"] * breadth
        parts.append(_layer(cap, height + wall, stiffener["cap_thickness"]))
    return parts


def _upright(stiffener: Table, core: Core) -> Array:
    """Return the EA of the webs and the core for each mm of their height."""
    if _is_profile(stiffener):
        return stiffener["modulus"] * stiffener["web"]
    return 2 * stiffener["axial"] + core.modulus * stiffener["width"]


def _web_height(stiffener: Table) -> Array:
    return stiffener["web_height"] if _is_profile(stiffener) else stiffener["height"]


def top_height(stiffener: Table) -> Array:
    """Return the height of a profile's top, or of a hat's crown under any extra plies."""
    if _is_profile(stiffener):
        return stiffener["height"]
    return stiffener["height"] + stiffener["thickness"]


def hat_stack(stiffener: Table, core: Core, plating: Table, plating_width: Values) -> Stack:
    """Return a hat or a profile on this width of plating, as one beam."""
    height = _web_height(stiffener)
    parts = [*_tops(stiffener), _layer(_upright(stiffener, core) * height, 0.0, height)]
    if not _is_profile(stiffener):
        flanges = 2 * stiffener["axial"] * stiffener["flange"]
        parts.append(_layer(flanges, 0.0, stiffener["thickness"]))
    axial = plating["axial"] * plating_width
    parts.append(StackPart(axial, -plating["depth"], plating["rigidity"] * plating_width))
    return stack(parts)


def peak_shear_flow(stiffener: Table, core: Core, section: Stack) -> Array:
    """Return the greatest flow in webs and core together, per unit of shear force, in 1/mm."""
    neutral = section.neutral_axis
    height = _web_height(stiffener)
    cut = np.clip(neutral, 0, height)
    above = sum(part.axial * (part.centre - neutral) for part in _tops(stiffener))
    above = above + _upright(stiffener, core) * (height - cut) * ((height + cut) / 2 - neutral)
    if not _is_profile(stiffener):
        wall = stiffener["thickness"]
        flanges = 2 * stiffener["axial"] / wall * stiffener["flange"] * np.maximum(wall - cut, 0)
        above = above + flanges * ((wall + cut) / 2 - neutral)
    return above / section.rigidity


def bond_shear_flow(plating: Table, plating_width: Values, section: Stack) -> Array:
    """Return the flow between stiffener and plating, per unit of shear force, in 1/mm."""
    lever = section.neutral_axis + plating["depth"]
    return plating["axial"] * plating_width * lever / section.rigidity


def shared_shear_stiffness(hat: Table, core: Core) -> Array:
    """Return Σ G × width across webs and core. The flow over this is their common shear strain."""
    return 2 * hat["shear_stiffness"] + core.shear_modulus * hat["width"]


def with_plating(
    profile: Table, thickness: Values, breadth: Values, hole: Values = 0.0
) -> PlatedProfile:
    """Return profiles on plating, at a section through a hole of this diameter in the web."""
    height = profile["web_height"]
    web = profile["web"]
    flange = profile["flange"]
    hole = np.minimum(hole, _LARGEST_HOLE * height)
    foot = thickness / 2
    parts = (  # the area, the height of the centre and the depth of each
        (thickness * breadth, 0.0, thickness),
        (height * web, foot + height / 2, height),
        (flange * profile["flange_width"], foot + height + flange / 2, flange),
        (-hole * web, foot + height / 2, hole),
    )
    area = np.asarray(sum(part for part, _, _ in parts))
    neutral = sum(part * centre for part, centre, _ in parts) / area
    about_plating = sum(part * (centre**2 + depth**2 / 12) for part, centre, depth in parts)
    inertia = about_plating - area * neutral**2
    farthest = np.maximum(foot + height + flange - neutral, neutral + foot)
    return PlatedProfile(area, neutral, inertia, inertia / farthest, (height + flange - hole) * web)


def pillar_inertia(profile: Table) -> tuple[Array, Array]:
    """Return the area and the least moment of inertia of profiles that stand alone."""
    height = profile["web_height"]
    web = profile["web"]
    width = profile["flange_width"]
    flange = profile["flange"]
    bare = with_plating(profile, 0.0, 0.0)
    flange_offset = (width - web) / 2 * (profile["angle"] + profile["bulb"])
    reduced_area = height * web * width * flange / bare.area
    sideways = (height * web**3 + flange * width**3) / 12 + reduced_area * flange_offset**2
    product = reduced_area * flange_offset * (height + flange) / 2
    least = (bare.inertia + sideways) / 2 - np.hypot((bare.inertia - sideways) / 2, product)

    ring_area = np.pi * web * (height - web)
    ring_inertia = ring_area * ((height - web) ** 2 + web**2) / 8
    is_pipe = profile["pipe"] > 0
    return np.where(is_pipe, ring_area, bare.area), np.where(is_pipe, ring_inertia, least)
