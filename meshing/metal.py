"""Metal profiles as beams. Axes are those of `hullproof.fem.hat`.

A flange is taken as centred on its web, so that a profile bends in one plane. That gives an angle
less stiffness against tripping than it has. Its greater stress is allowed for where that is read.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.metal import hole_mass
from hullproof.cases.materials.iso_plies import TONNES_PER_KG
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.net_sizes import Corrosion, holed, net
from hullproof.cases.materials.plies import HOLLOW, Core
from hullproof.cases.materials.profiles import Profile
from hullproof.cases.materials.scantlings import tabulate
from hullproof.cases.materials.stack import pillar_inertia, with_plating
from hullproof.fem.hat import HatConstants
from hullproof.fem.sections import BeamSection
from hullproof.meshing.bars import FlatBar, with_bar

_SHEAR_FACTOR = 5 / 6  # of a rectangle
_FLANGE_SHEAR = 1e-3  # of a flange's area shears with a web of shells, which carries the force


class _Geometry(NamedTuple):
    """The properties of one section of one metal."""

    area: float
    inertia: float
    sideways: float
    torsion: float
    shear_area: float
    centre: float = 0.0


def profile_of(group: Group) -> Profile:
    """Return the scantling of a group that is known to be of profiles."""
    assert isinstance(group.scantling, Profile)
    return group.scantling


def net_profile(group: Group, corrosion: Corrosion) -> Table:
    """Return a group's profile net of corrosion, with its holes spread over the web."""
    return holed(net(tabulate(group.scantling), corrosion), group.holes)


def _mass_per_length(group: Group) -> float:
    return (group.profile.unit_mass - hole_mass(group)) * TONNES_PER_KG


def beam_constants(profiles: Table, core: Core, plating: Table) -> HatConstants:
    """Return the stiffness and the mass of profiles. They have no core, and no plating counts."""
    height = profiles["web_height"]
    web = profiles["web"]
    width = profiles["flange_width"]
    flange = profiles["flange"]
    modulus = profiles["modulus"]
    shear_modulus = modulus / (2 + 2 * profiles["poisson"])
    shear = _SHEAR_FACTOR * shear_modulus
    mass = height * web * profiles["density"] * TONNES_PER_KG
    torsion = (height * web**3 + width * flange**3) / 3
    nothing = np.zeros_like(height)
    bare_web = HatConstants(
        axial_stiffness=modulus * height * web,
        bending_stiffness_y=modulus * web * height**3 / 12,
        bending_stiffness_z=modulus * height * web**3 / 12,
        torsional_stiffness=shear_modulus * torsion,
        shear_stiffness_y=shear * np.where(flange > 0, width * flange, height * web),
        shear_stiffness_z=shear * web * (height + flange),
        centroid_z=height / 2,
        third_moment_z=nothing,
        mass_per_length=mass,
        mass_centre_z=height / 2,
        rotary_inertia_y=mass * height**2 / 12,
        rotary_inertia_z=mass * web**2 / 12,
        wall_stress_per_torque=web / torsion,
        core_stress_per_torque=nothing,
        shear_flow_per_torque=nothing,
    )
    bar = FlatBar(
        modulus * flange, profiles["density"] * flange, width, flange, height + flange / 2
    )
    return with_bar(bare_web, bar)


def gross_section(layout: Layout, group: Group) -> BeamSection:
    """Return a profile with its shear centre, where web and flange share the sideways bending."""
    profile = holed(tabulate(group.scantling), group.holes)
    section = beam_constants(profile, HOLLOW, {}).section(0, name=group.id)
    height = profile["web_height"]
    of_web = height * profile["web"] ** 3
    of_flange = profile["flange"] * profile["flange_width"] ** 3
    moment = of_web * height / 2 + of_flange * (height + profile["flange"] / 2)
    section = replace(section, shear_centre=(0.0, float((moment / (of_web + of_flange))[0])))
    return replace(section, mass_per_length=_mass_per_length(group)) if group.holes else section


def _sizes(profile: Table) -> list[float]:
    """Return the web's height and thickness, and the flange's width and thickness."""
    return [float(profile[name][0]) for name in ("web_height", "web", "flange_width", "flange")]


def _section(group: Group, profile: Table, geometry: _Geometry, mass: float) -> BeamSection:
    modulus = float(profile["modulus"][0])
    shear_modulus = modulus / (2 * (1 + float(profile["poisson"][0])))
    return BeamSection(
        name=group.id,
        axial_stiffness=modulus * geometry.area,
        bending_stiffness_y=modulus * geometry.inertia,
        bending_stiffness_z=modulus * geometry.sideways,
        torsional_stiffness=shear_modulus * geometry.torsion,
        shear_stiffness_z=shear_modulus * geometry.shear_area,
        centroid=(0.0, geometry.centre),
        mass_per_length=mass,
    )


def net_section(group: Group, corrosion: Corrosion) -> BeamSection:
    """Return a stiffener on its foot, or a pillar about its centre, with its gross mass."""
    profile = net_profile(group, corrosion)
    height, web, width, flange = _sizes(profile)
    bare = with_plating(profile, 0.0, 0.0)
    geometry = _Geometry(
        area=float(bare.area[0]),
        inertia=float(bare.inertia[0]),
        sideways=(height * web**3 + flange * width**3) / 12,
        torsion=(height * web**3 + width * flange**3) / 3,
        shear_area=float(bare.web_area[0]),
        centre=float(bare.neutral[0]),
    )
    if group.kind == "pillars":
        area, least = (float(value[0]) for value in pillar_inertia(profile))
        geometry = geometry._replace(area=area, centre=0.0)
        if profile["pipe"][0]:
            geometry = _Geometry(area, least, least, torsion=2 * least, shear_area=area / 2)
    return _section(group, profile, geometry, _mass_per_length(group))


def flange_section(group: Group, corrosion: Corrosion) -> BeamSection:
    """Return the flange alone, about its centre and with no mass, for a web that is shells."""
    profile = net_profile(group, corrosion)
    _, _, width, flange = _sizes(profile)
    geometry = _Geometry(
        area=width * flange,
        inertia=width * flange**3 / 12,
        sideways=flange * width**3 / 12,
        torsion=width * flange**3 / 3,
        shear_area=_FLANGE_SHEAR * width * flange,
    )
    return _section(group, profile, geometry, mass=0.0)
