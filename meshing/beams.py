"""Hats and metal profiles as beams, for whole tables of candidates at once. Axes are those of `hullproof.fem.hat`.

A flange is taken as centred on its web, so that a profile bends in one plane. That gives an angle less stiffness
against tripping than it has; its greater stress is allowed for where the stress is read.
"""

from dataclasses import replace

import numpy as np

from hullproof.cases.materials.iso_plies import TONNES_PER_KG
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.plies import Core
from hullproof.fem.arrays import Array
from hullproof.fem.hat import HatConstants, hat_constants
from hullproof.fem.sections import BeamSection


def beam_constants(member: Table, core: Core, plating: Table) -> HatConstants:
    """Stiffness and mass."""
    if "web" in member:
        return _profile_constants(member)
    t = member["thickness"]
    constants = hat_constants(
        height=member["height"],
        width=member["width"],
        thickness=t,
        flange_width=member["flange"],
        wall_modulus=member["axial"] / t,
        wall_shear_modulus=member["shear_stiffness"] / t,
        wall_density=member["wall_mass"] / t * TONNES_PER_KG,
        plate_shear_stiffness=plating["shear_stiffness"],
        core_modulus=core.modulus,
        core_shear_modulus=core.shear_modulus,
        core_density=core.density * TONNES_PER_KG,
    )
    if "cap_axial" not in member:
        return constants
    breadth, depth = member["width"] + 2 * t, member["cap_thickness"]
    return _with_bar(
        constants,
        member["cap_axial"],
        member["cap_mass"],
        breadth,
        depth,
        member["height"] + t + depth / 2,
    )


def beam_section(member: Table, core: Core, plating: Table, name: str) -> BeamSection:
    """One member. A profile's shear centre is where its web and flange share their resistance to bending sideways."""
    section = beam_constants(member, core, plating).section(0, name=name)
    if "web" not in member:
        return section
    h, web, flange = (
        member["web_height"],
        member["web_height"] * member["web"] ** 3,
        member["flange"] * member["flange_width"] ** 3,
    )
    return replace(
        section,
        shear_centre=(
            0.0,
            float(((web * h / 2 + flange * (h + member["flange"] / 2)) / (web + flange))[0]),
        ),
    )


def _with_bar(
    c: HatConstants, axial: Array, mass: Array, breadth: Array, depth: Array, z: Array
) -> HatConstants:
    """With a rectangle added, centred at the height z. `axial` and `mass`, in kg, are per mm of its breadth."""
    ea, m = axial * breadth, mass * breadth * TONNES_PER_KG
    total, weight, own, lateral = (
        c.axial_stiffness + ea,
        c.mass_per_length + m,
        depth**2 / 12,
        breadth**2 / 12,
    )
    centroid = (c.axial_stiffness * c.centroid_z + ea * z) / total
    centre = (c.mass_per_length * c.mass_centre_z + m * z) / weight
    low, high = c.centroid_z - centroid, z - centroid
    shifted = low * (3 * c.bending_stiffness_y + c.bending_stiffness_z + c.axial_stiffness * low**2)
    return replace(
        c,
        axial_stiffness=total,
        bending_stiffness_y=c.bending_stiffness_y
        + c.axial_stiffness * low**2
        + ea * (high**2 + own),
        bending_stiffness_z=c.bending_stiffness_z + ea * lateral,
        centroid_z=centroid,
        third_moment_z=c.third_moment_z + shifted + ea * high * (3 * own + lateral + high**2),
        mass_per_length=weight,
        mass_centre_z=centre,
        rotary_inertia_y=c.rotary_inertia_y
        + c.mass_per_length * (c.mass_centre_z - centre) ** 2
        + m * ((z - centre) ** 2 + own),
        rotary_inertia_z=c.rotary_inertia_z + m * lateral,
    )


def _profile_constants(profile: Table) -> HatConstants:
    h, t, b, f, e = (
        profile[name] for name in ("web_height", "web", "flange_width", "flange", "modulus")
    )
    g, mass, none = (
        e / (2 + 2 * profile["poisson"]),
        h * t * profile["density"] * TONNES_PER_KG,
        np.zeros_like(h),
    )
    torsion = (h * t**3 + b * f**3) / 3
    web = HatConstants(
        axial_stiffness=e * h * t,
        bending_stiffness_y=e * t * h**3 / 12,
        bending_stiffness_z=e * h * t**3 / 12,
        torsional_stiffness=g * torsion,
        shear_stiffness_y=5 / 6 * g * np.where(f > 0, b * f, h * t),
        shear_stiffness_z=5 / 6 * g * t * (h + f),
        centroid_z=h / 2,
        third_moment_z=none,
        mass_per_length=mass,
        mass_centre_z=h / 2,
        rotary_inertia_y=mass * h**2 / 12,
        rotary_inertia_z=mass * t**2 / 12,
        wall_stress_per_torque=t / torsion,
        core_stress_per_torque=none,
        shear_flow_per_torque=none,
    )
    return _with_bar(web, e * f, profile["density"] * f, b, f, h + f / 2)
