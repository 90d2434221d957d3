"""The laminates of a hat that is meshed as shells, and the section forces that their strains make.

A structural core is a thick ply on the inner face of each web, as stiff across the grain as it is
in shear.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hullproof.cases.materials.iso_plies import TONNES_PER_KG
from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.scantlings import Hat, tabulate
from hullproof.fem.arrays import Array, Indices
from hullproof.fem.laminate import Laminate, Ply
from hullproof.fem.materials import Material
from hullproof.meshing.laminate import beam_constants

# The order of a hat's three walls: the web at lesser y, that at greater y, and the crown.
LOW_WEB = 0
HIGH_WEB = 1
CROWN = 2

_CORE_POISSON = 0.2
# Section forces, and the strain of a shell, by their places.
_AXIAL = 0
_SHEAR_FORCE = 2
_TORQUE = 3
_MOMENT = 4
_LATERAL_MOMENT = 5
_IN_PLANE_SHEAR = 2


class Wall(NamedTuple):
    laminate: Laminate
    ply_names: tuple[str, ...]


class WallStrips(NamedTuple):
    """The rows of quads round a hat's section: each one's wall, centre and breadth."""

    wall: Indices
    y: Array
    z: Array
    breadth: Array


def _plies(layup: Layup, heavier: float = 1.0) -> list[Ply]:
    return [
        Ply(replace(ply.material, density=heavier * ply.material.density), ply.thickness, ply.axis)
        for ply in layup.plies
    ]


def _crown(hat: Hat) -> Wall:
    """Return the crown. It is meshed between the webs' middles, so extra plies are thickened."""
    wall = hat.layup.thickness
    extra = hat.crown.plies if hat.crown else ()
    cap = [
        Ply(ply.material, ply.thickness * (hat.width + 2 * wall) / (hat.width + wall), ply.axis)
        for ply in extra
    ]
    laminate = Laminate(_plies(hat.layup) + cap, sum(ply.thickness for ply in cap) / 2)
    return Wall(laminate, (*hat.layup.layer_names, *(ply.name for ply in extra)))


def walls_of(hat: Hat, height: float) -> list[Wall]:
    """Return the two webs and the crown. A web is meshed `height` tall.

    That is more than the core's height, so the core is thinned and the web lightened to match.
    """
    core = hat.core
    names = hat.layup.layer_names
    share = hat.height / height
    if not core.structural:
        former = core.density * hat.width / 2
        web = Laminate(_plies(hat.layup, share * (1 + former / hat.layup.unit_mass)), 0.0)
        return [Wall(web, names), Wall(web, names), _crown(hat)]
    shear = core.shear_modulus
    elastic = (core.modulus, min(shear, core.modulus), _CORE_POISSON, shear, shear, shear)
    filling = Ply(
        Material(core.name, *elastic, core.density * TONNES_PER_KG), hat.width / 2 * share
    )
    plies = _plies(hat.layup, share)
    return [
        Wall(Laminate([filling, *plies], -filling.thickness / 2), (core.name, *names)),
        Wall(Laminate([*plies, filling], filling.thickness / 2), (*names, core.name)),
        _crown(hat),
    ]


def section_forces(hat: Hat, plating: Table, walls: Sequence[Wall], strips: WallStrips) -> Array:
    """Return (6, strips × 8) from the strips' strains to the forces of the whole hat as a beam.

    They are those of the plane section that carries what the strips carry. Of a hat on the
    centreline only one side is meshed.
    """
    table = tabulate(hat)
    constants = beam_constants(table, hat.core, plating)
    is_whole = strips.y.min() < 0 < strips.y.max()
    stiffness = np.array([wall.laminate.stiffness for wall in walls])[strips.wall]
    axial = 1 / np.linalg.inv(stiffness[:, :3, :3])[:, 0, 0]
    stretch = stiffness[:, 0] / axial[:, None]  # the strain that each one's force would cause
    # Extra plies lift the crown's centre above its nodes.
    z = strips.z + (strips.wall == CROWN) * stiffness[:, 0, 3] / stiffness[:, 0, 0]
    lateral = -strips.y if is_whole else np.zeros_like(z)
    shapes = np.column_stack([np.ones_like(z), z - constants.centroid_z, lateral])
    weights = np.sqrt(axial * strips.breadth)
    plane = np.linalg.pinv(weights[:, None] * shapes) * weights
    rigidities = np.array(
        [constants.axial_stiffness, constants.bending_stiffness_y, constants.bending_stiffness_z]
    )

    forces = np.zeros((6, len(z), 8))
    forces[[_AXIAL, _MOMENT, _LATERAL_MOMENT]] = (rigidities * plane)[..., None] * stretch
    webs = strips.breadth * (strips.wall != CROWN)
    shear = stiffness[:, _IN_PLANE_SHEAR, _IN_PLANE_SHEAR] * webs
    forces[_SHEAR_FORCE, :, _IN_PLANE_SHEAR] = shear if is_whole else 2 * shear
    if is_whole:
        flow = np.sign(strips.y) * webs / webs.sum() * table["shear_stiffness"]
        forces[_TORQUE, :, _IN_PLANE_SHEAR] = flow / constants.shear_flow_per_torque
    return forces.reshape(6, -1)
