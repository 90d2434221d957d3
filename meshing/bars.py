"""Adding a flat bar to the top of a beam's section. Axes are those of `hullproof.fem.hat`."""

from dataclasses import replace
from typing import NamedTuple

from hullproof.cases.materials.iso_plies import TONNES_PER_KG
from hullproof.fem.arrays import Array
from hullproof.fem.hat import HatConstants


class FlatBar(NamedTuple):
    """A rectangle centred at the height z. `axial`, and `mass` in kg, are per mm of its breadth."""

    axial: Array
    mass: Array
    breadth: Array
    depth: Array
    z: Array


def with_bar(beam: HatConstants, bar: FlatBar) -> HatConstants:
    """Return the constants of the beam and the bar together."""
    axial = bar.axial * bar.breadth
    mass = bar.mass * bar.breadth * TONNES_PER_KG
    total_axial = beam.axial_stiffness + axial
    total_mass = beam.mass_per_length + mass
    centroid = (beam.axial_stiffness * beam.centroid_z + axial * bar.z) / total_axial
    mass_centre = (beam.mass_per_length * beam.mass_centre_z + mass * bar.z) / total_mass

    upright = bar.depth**2 / 12  # the bar's two radii of gyration, squared
    lateral = bar.breadth**2 / 12
    beam_arm = beam.centroid_z - centroid
    bar_arm = bar.z - centroid
    moved = beam.axial_stiffness * beam_arm**2
    beam_third = beam_arm * (3 * beam.bending_stiffness_y + beam.bending_stiffness_z + moved)
    bar_third = axial * bar_arm * (3 * upright + lateral + bar_arm**2)
    beam_rotary = beam.mass_per_length * (beam.mass_centre_z - mass_centre) ** 2
    bar_rotary = mass * ((bar.z - mass_centre) ** 2 + upright)
    return replace(
        beam,
        axial_stiffness=total_axial,
        bending_stiffness_y=beam.bending_stiffness_y + moved + axial * (bar_arm**2 + upright),
        bending_stiffness_z=beam.bending_stiffness_z + axial * lateral,
        centroid_z=centroid,
        third_moment_z=beam.third_moment_z + beam_third + bar_third,
        mass_per_length=total_mass,
        mass_centre_z=mass_centre,
        rotary_inertia_y=beam.rotary_inertia_y + beam_rotary + bar_rotary,
        rotary_inertia_z=beam.rotary_inertia_z + mass * lateral,
    )
