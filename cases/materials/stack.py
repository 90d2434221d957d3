"""A hat or a metal profile and the plating under it, bending as one beam of several materials.

Heights z run from the plating's inner face towards the crown. Plane sections stay plane, and the
shear flow at a height is V Q / EI, where Q is the modulus-weighted first moment of all above it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hullproof.cases.materials.plies import Core
from hullproof.cases.materials.scantlings import Table
from hullproof.fem.arrays import Array


@dataclass(frozen=True)
class Stack:
    """Section properties, one row per candidate."""

    axial: Array  # EA, N
    neutral_axis: Array
    rigidity: Array  # EI about the neutral axis, N mm²


def stack(parts: Sequence[tuple[Array, Array, Array]]) -> Stack:
    """Combine parts, each given as its EA, the height of its centre and its own EI."""
    axial = sum((part[0] for part in parts), np.zeros(1))
    neutral = sum(ea * z for ea, z, _ in parts) / axial
    return Stack(
        axial, neutral, sum((own + ea * (z - neutral) ** 2 for ea, z, own in parts), np.zeros(1))
    )


def hat_stack(hat: Table, core: Core, plating: Table, plating_width: Array | float) -> Stack:
    """Crown, webs, core and both flanges, or a profile's web and flange, on the given width of plating."""
    below = (
        plating["axial"] * plating_width,
        -plating["depth"],
        plating["rigidity"] * plating_width,
    )
    if "web" in hat:
        h, web = hat["web_height"], hat["modulus"] * hat["web"] * hat["web_height"]
        return stack([*_tops(hat), (web, h / 2, web * h**2 / 12), below])
    h, t, flanges = hat["height"], hat["thickness"], 2 * hat["axial"] * hat["flange"]
    upright = (2 * hat["axial"] + core.modulus * hat["width"]) * h
    return stack(
        [
            *_tops(hat),
            (upright, h / 2, upright * h**2 / 12),
            (flanges, t / 2, flanges * t**2 / 12),
            below,
        ]
    )


def _tops(hat: Table) -> list[tuple[Array, Array, Array]]:
    """The parts above the webs, as `stack` takes them."""
    if "web" in hat:
        layers = [
            (hat["modulus"] * hat["flange_width"] * hat["flange"], hat["web_height"], hat["flange"])
        ]
    else:
        h, t = hat["height"], hat["thickness"]
        breadth = hat["width"] + 2 * t
        layers = [(hat["axial"] * breadth, h, t)]
        layers += (
            [(hat["cap_axial"] * breadth, h + t, hat["cap_thickness"])]
            if "cap_axial" in hat
            else []
        )
    return [(axial, foot + depth / 2, axial * depth**2 / 12) for axial, foot, depth in layers]


def peak_shear_flow(hat: Table, core: Core, section: Stack) -> Array:
    """The greatest flow in webs and core together, per unit of shear force, 1/mm."""
    neutral, t = section.neutral_axis, hat["thickness"]
    h = hat.get("web_height", hat["height"])
    cut = np.clip(neutral, 0, h)
    tops = sum(axial * (z - neutral) for axial, z, _ in _tops(hat))
    upright = hat["modulus"] * t if "web" in hat else 2 * hat["axial"] + core.modulus * hat["width"]
    above = tops + upright * (h - cut) * ((h + cut) / 2 - neutral)
    if "web" not in hat:
        above = above + 2 * hat["axial"] / t * hat["flange"] * np.maximum(t - cut, 0) * (
            (t + cut) / 2 - neutral
        )
    return above / section.rigidity


def bond_shear_flow(plating: Table, plating_width: Array | float, section: Stack) -> Array:
    """The flow between hat and plating, per unit of shear force, 1/mm."""
    return (
        plating["axial"]
        * plating_width
        * (section.neutral_axis + plating["depth"])
        / section.rigidity
    )


def shared_shear_stiffness(hat: Table, core: Core) -> Array:
    """Σ G × width across webs and core. The flow divided by this is their common shear strain."""
    return 2 * hat["shear_stiffness"] + core.shear_modulus * hat["width"]
