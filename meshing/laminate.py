"""Hats as beams, for whole tables of candidates at once. Axes are those of `hullproof.fem.hat`."""

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.member_spans import plate_under
from hullproof.cases.hull.members import Group
from hullproof.cases.materials.iso_plies import TONNES_PER_KG
from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.plies import Core
from hullproof.cases.materials.scantlings import Hat, tabulate
from hullproof.fem.hat import HatConstants, hat_constants
from hullproof.fem.sections import BeamSection
from hullproof.meshing.bars import FlatBar, with_bar


def hat_of(group: Group) -> Hat:
    """Return the scantling of a group that is known to be of hats."""
    assert isinstance(group.scantling, Hat)
    return group.scantling


def flange_plies(group: Group) -> Layup:
    """Return a hat's flanges as plies of the plating. Their angles were from the hat's length."""
    layup = hat_of(group).layup
    return layup.turned(90) if group.kind == "frames" else layup


def beam_constants(hats: Table, core: Core, plating: Table) -> HatConstants:
    """Return the stiffness and the mass of hats on this plating, which closes them in twist."""
    wall = hats["thickness"]
    constants = hat_constants(
        height=hats["height"],
        width=hats["width"],
        thickness=wall,
        flange_width=hats["flange"],
        wall_modulus=hats["axial"] / wall,
        wall_shear_modulus=hats["shear_stiffness"] / wall,
        wall_density=hats["wall_mass"] / wall * TONNES_PER_KG,
        plate_shear_stiffness=plating["shear_stiffness"],
        core_modulus=core.modulus,
        core_shear_modulus=core.shear_modulus,
        core_density=core.density * TONNES_PER_KG,
    )
    if "cap_axial" not in hats:
        return constants
    cap = FlatBar(
        axial=hats["cap_axial"],
        mass=hats["cap_mass"],
        breadth=hats["width"] + 2 * wall,
        depth=hats["cap_thickness"],
        z=hats["height"] + wall + hats["cap_thickness"] / 2,
    )
    return with_bar(constants, cap)


def gross_section(layout: Layout, group: Group) -> BeamSection:
    plating = plate_under(layout, group)
    constants = beam_constants(tabulate(group.profile), group.profile.core, plating)
    return constants.section(0, name=group.id)
