"""Pillars, which every method judges by formula from the forces at the ends of their beams."""

import numpy as np

from hullproof.app.analysis.readings import GroupReading
from hullproof.cases.criteria import PillarLimits, pillar_criteria
from hullproof.cases.hull.members import Group
from hullproof.cases.materials.makes import Table
from hullproof.fem.arrays import Array, Indices
from hullproof.fem.sections import BeamSection
from hullproof.meshing.mesh import Mesh


def pillar_beams(mesh: Mesh, group: Group) -> Indices:
    """Return the beam of each of a row's pillars in the judged module."""
    return np.concatenate([chain.beams for chain in mesh.chains_of(group.id)])


def _bending_strain(forces: Array, section: BeamSection, profile: Table) -> Array:
    """Return the strain at the farthest fibre under the moments among these section forces."""
    about_y = np.abs(forces[..., 4]) / section.bending_stiffness_y
    about_z = np.abs(forces[..., 5]) / section.bending_stiffness_z
    if profile["pipe"][0]:
        return np.hypot(about_y, about_z) * profile["height"] / 2
    breadth = np.maximum(profile["flange_width"], profile["web"])
    return about_y * profile["height"] + about_z * breadth


def pillar_reading(
    mesh: Mesh, group: Group, profile: Table, forces: Array, limits: PillarLimits
) -> GroupReading:
    """Return the reading of a row, from `forces` (states, pillars, 2, 6) at both ends of each."""
    model = mesh.model
    beams = pillar_beams(mesh, group)
    section = model.beam_sections[model.beams.section[beams[0]]]
    length = np.array([chain.stations[-1] for chain in mesh.chains_of(group.id)])
    stresses = {
        "axial": profile["modulus"] * forces[:, :, 0, 0] / section.axial_stiffness,
        "bending": profile["modulus"] * _bending_strain(forces, section, profile).max(axis=-1),
    }
    return GroupReading(
        group=group.id,
        stresses=stresses,
        details={"length": length},
        criteria=pillar_criteria(stresses, length, profile, limits),
        member=mesh.owner[beams + model.shell_count],
        places=model.nodes[model.beams.nodes[beams]].mean(axis=1),
        lots=np.zeros(len(beams), dtype=np.intp),
        elements=beams + model.shell_count,
        gauge_of=np.arange(len(beams)),
    )
