"""What another stiffener or pillar would do to each finding.

A stiffener and a width of the plating under it are taken to bend as one. That width has no effect
on a small change, and makes a large one come out nearly right.
"""

from dataclasses import replace

import numpy as np

from hullproof.app.analysis.by_mesh.findings import Finding
from hullproof.app.analysis.by_mesh.sensitivity.adjoints import Adjoints, pillar_utilisation
from hullproof.app.analysis.by_mesh.stiffeners.section import StiffenerSection
from hullproof.cases.hull.members import Group
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.net_sizes import holed
from hullproof.cases.materials.plating_tables import facing
from hullproof.cases.materials.scantlings import tabulate
from hullproof.cases.materials.stack import pillar_inertia
from hullproof.fem.arrays import Array, Indices

_ATTACHED = 1 / 4  # of a member's length: the most plating that bends with it
_ABOUT_AS_HIGH = 1.05  # a profile that rises by less is taken to sway no more
_FLANGE_STRESS = "flange-stress"
_SIDEWAYS = 2  # among the five strains of a `StiffenerSection`
_LEAST_SIDEWAYS_SHARE = 0.03  # of a finding: from less, nothing is learnt of its sideways bending
_SHEAR = 2  # among the five ways of `_flexibility`
_TWIST = 3
_OWN_BENDING = 4


def _with_plating(section: StiffenerSection, attached: Array) -> Array:
    """Return (candidates, 2, 2) force and moment from the base's strain and the curvature.

    `attached` is the EA of the plating.
    """
    own = section.constants
    below = -section.seating.table["depth"]
    first = own.axial_stiffness * own.centroid_z + attached * below
    second = own.bending_stiffness_y + own.axial_stiffness * own.centroid_z**2 + attached * below**2
    return np.array([[own.axial_stiffness + attached, first], [first, second]]).transpose(2, 0, 1)


def _flexibility(section: StiffenerSection, attached: Array) -> Array:
    """Return (candidates, 5, 5) under force and moment with the plating, and three more ways."""
    own = section.constants
    (axial, first), (_, second) = _with_plating(section, attached).transpose(1, 2, 0)
    inverse = np.array([[second, -first], [-first, axial]]) / (axial * second - first**2)
    flexibility = np.zeros((len(axial), 5, 5))
    flexibility[:, :2, :2] = inverse.transpose(2, 0, 1)
    flexibility[:, _SHEAR, _SHEAR] = 1 / own.shear_stiffness_z
    flexibility[:, _TWIST, _TWIST] = 1 / own.torsional_stiffness
    flexibility[:, _OWN_BENDING, _OWN_BENDING] = 1 / own.bending_stiffness_y
    return flexibility


def _modelled_lengths(adjoints: Adjoints, beams: Indices) -> Array:
    """Return each beam's length, times the share of its member that is in the model."""
    solution = adjoints.findings.solution
    return solution.mesh.beam_shares[beams] * solution.assembly.beam_lengths[beams]


def _virtual_work(adjoints: Adjoints, group: str, attached: Array) -> Array:
    """Return (5, 5, findings) f* f summed over a group's beams, in the ways of `_flexibility`."""
    solution = adjoints.findings.solution
    section = adjoints.findings.stiffeners.sections[group]
    beams = solution.mesh.beams_of(group)
    stiffness = _with_plating(section, attached)[0]
    flexibility = _flexibility(section, attached)[0]
    # A beam's shear force also bends it between its nodes, as a moment of this lever would.
    lever = solution.assembly.beam_lengths[beams, None] / np.sqrt(12)

    def together(forces: Array) -> Array:
        """Return (4, beams, terms) force and moment with the plating, shear force and torque."""
        strains = section.strains(forces[:, beams])
        return np.concatenate([np.tensordot(stiffness, strains[:2], axes=1), strains[3:]])

    imposed = adjoints.beam_gradient[[0, 1, 3, 4]][:, beams]
    between_nodes = flexibility[_OWN_BENDING, _OWN_BENDING] * lever**2
    imposed[_SHEAR] /= flexibility[_SHEAR, _SHEAR] + between_nodes
    imposed[_TWIST] /= flexibility[_TWIST, _TWIST]
    lengths = _modelled_lengths(adjoints, beams)[:, None]
    virtual = lengths * together(adjoints.adjoint_beam_forces) - imposed
    real = together(adjoints.beam_forces)
    both = [np.concatenate([forces, lever * forces[_SHEAR, None]]) for forces in (virtual, real)]
    return adjoints.by_finding(np.einsum("iek,jek->ijk", *both))


def _strains_at(adjoints: Adjoints, finding: Finding) -> Array:
    """Return (5, 1) those of a finding on a stiffener."""
    stiffeners = adjoints.findings.stiffeners
    row = stiffeners.rows[finding.key.owner][finding.rows[:1]]
    forces = stiffeners.gauges.sample(stiffeners.forces, row, np.array([finding.state]))
    return stiffeners.sections[finding.key.owner].strains(forces.T)


def _sway(new: StiffenerSection, old: StiffenerSection) -> Array:
    """Return (candidates,) the factor on an open section's sideways bending.

    It turns with the plating, so a much higher one may sway more. A lower one earns nothing.
    """
    higher = new.constants.centroid_z / old.constants.centroid_z
    return np.maximum(higher / _ABOUT_AS_HIGH, 1.0)


def _sideways_relief(adjoints: Adjoints, group: str) -> Array:
    """Return (findings,) the power of a group's sideways stiffness by which its curvature falls.

    That is 0 if the plating forces the curvature on it, and 1 if it must carry a given moment.
    """
    solution = adjoints.findings.solution
    beams = solution.mesh.beams_of(group)
    stiffness = adjoints.findings.stiffeners.sections[group].constants.bending_stiffness_z
    lever = solution.assembly.beam_lengths[beams, None] / np.sqrt(12)
    _, shear, *_, moment = adjoints.beam_forces[:, beams]
    _, virtual_shear, *_, virtual_moment = adjoints.adjoint_beam_forces[:, beams]
    each_beam = virtual_moment * moment + lever**2 * virtual_shear * shear
    work = adjoints.by_finding(_modelled_lengths(adjoints, beams) @ each_beam / stiffness)
    from_sideways = (adjoints.beam_gradient[_SIDEWAYS, beams] * moment / stiffness).sum(axis=0)
    share = adjoints.by_finding(from_sideways)
    relief = np.divide(work, share, out=np.zeros_like(work), where=share > _LEAST_SIDEWAYS_SHARE)
    return np.clip(relief, 0.0, 1.0)


def stiffener_changes(adjoints: Adjoints, group: Group, candidates: Table) -> Array:
    """Return (candidates, findings) the relative change of each utilisation."""
    layout = adjoints.findings.solution.layout
    stiffeners = adjoints.findings.stiffeners
    old = stiffeners.sections[group.id]
    new = replace(old, sizes=holed(candidates, group.holes))
    length = layout.section.panel(group.panel).width if group.kind == "frames" else layout.length
    if group.of_bulkhead:
        length = old.seating.length
    attached = old.seating.table["axial"] * min(old.seating.spacing, _ATTACHED * length)
    flexibility = _flexibility(new, attached)
    work = _virtual_work(adjoints, group.id, attached)
    change = (flexibility - _flexibility(old, attached)).reshape(-1, 25) @ work.reshape(25, -1)
    stiffness = _with_plating(old, attached)[0]
    is_open = group.profile.make == "metal"
    reliefs = _sideways_relief(adjoints, group.id) if is_open else None
    stiffer = new.constants.bending_stiffness_z / old.constants.bending_stiffness_z

    def used(kind: str, held: Array, column: int) -> Array:
        """Return (candidates,) under the forces that give the analysed section these strains."""
        base, curvature = (flexibility[:, :2, :2] @ (stiffness @ held[:2])).T
        sideways = held[_SIDEWAYS]
        if reliefs is not None:
            relief = reliefs[column]
            sideways = sideways * _sway(new, old) ** (1 - relief) / stiffer**relief
        strains = np.broadcast_arrays(base, curvature, sideways, *held[3:])
        return new.utilisation(kind, np.array(strains))

    stresses = ((n, each) for n, each in enumerate(adjoints.chosen) if each.source == "stiffener")
    own = {n: each for n, each in stresses if each.key.owner == group.id}
    of_the_flange = [each for each in own.values() if each.key.kind == _FLANGE_STRESS]
    highest = max(of_the_flange, key=lambda finding: finding.utilisation, default=None)
    for column, finding in own.items():
        found = used(finding.key.kind, _strains_at(adjoints, finding)[:, 0], column)
        if finding is highest:
            for strains in stiffeners.worst_for_other_flanges(group.id):
                found = np.maximum(found, used(_FLANGE_STRESS, strains, column))
        change[:, column] += found / finding.utilisation - 1
    return change


def seating_changes(adjoints: Adjoints, plating: Group, candidates: Table) -> Array:
    """Return (candidates, findings) what other plating does to the profiles that buckle on it.

    Their forces are held. The plating holds their feet, and takes a share of their shear.
    """
    layout = adjoints.findings.solution.layout
    thickening = candidates["thickness"] / tabulate(plating.scantling)["thickness"]
    change = np.zeros((len(thickening), len(adjoints.chosen)))
    for column, finding in enumerate(adjoints.chosen):
        if finding.source != "stiffener":
            continue
        group = layout[finding.key.owner]
        old = adjoints.findings.stiffeners.sections[group.id]
        buckles = old.checks[finding.key.kind].kind == "buckling"
        under = group.part if group.of_bulkhead else layout.panel_under(group).name
        if buckles and under == plating.owner:
            seating = old.seating._replace(
                table=facing(candidates, across=group.kind in ("frames", "stiffeners")),
                shear_beside=old.seating.shear_beside * thickening,
            )
            strains = _strains_at(adjoints, finding)
            used = replace(old, seating=seating).utilisation(finding.key.kind, strains)
            change[:, column] = used / finding.utilisation - 1
    return change


def lift_changes(adjoints: Adjoints, panel: str) -> Array:
    """Return (findings,) the change for each mm by which thicker plating lifts its stiffeners."""
    mesh = adjoints.findings.solution.mesh
    change = np.zeros(len(adjoints.terms))
    standing = (member.group for member in mesh.layout.stiffeners if member.panel == panel)
    for group in dict.fromkeys(standing):
        section = adjoints.findings.stiffeners.sections.get(group)
        if section is None:  # an opening has taken all its members
            continue
        beams = mesh.beams_of(group)
        real = adjoints.beam_forces[:, beams]
        virtual = adjoints.adjoint_beam_forces[:, beams]
        curvature = section.strains(real)[1]
        virtual_curvature = section.strains(virtual)[1]
        change += (adjoints.beam_gradient[0, beams] * curvature).sum(axis=0)
        work = virtual[0] * curvature + real[0] * virtual_curvature
        change -= _modelled_lengths(adjoints, beams) @ work
    return adjoints.by_finding(change)


def pillar_changes(adjoints: Adjoints, group: Group, candidates: Table) -> Array:
    """Return the same as `stiffener_changes`. A pillar keeps its load, and its ends their turn."""
    findings = adjoints.findings
    present = tabulate(group.scantling)
    area = pillar_inertia(present)[0]
    new_area = pillar_inertia(candidates)[0]
    beams = findings.solution.mesh.beams_of(group.id)
    virtual = _modelled_lengths(adjoints, beams)[:, None] * adjoints.adjoint_beam_forces[0, beams]
    virtual -= present["modulus"] * area * adjoints.force_gradient[beams]
    work = adjoints.by_finding((virtual * adjoints.beam_forces[0, beams]).sum(axis=0))
    softer = 1 / (candidates["modulus"] * new_area) - 1 / (present["modulus"] * area)
    change = np.outer(softer, work)
    deeper = np.maximum(candidates["height"] / present["height"], 1.0)
    for column, finding in enumerate(adjoints.chosen):
        if finding.key.owner == group.id:
            used = pillar_utilisation(findings, finding, candidates, area / new_area, deeper)
            change[:, column] += used / finding.utilisation - 1
    return change
