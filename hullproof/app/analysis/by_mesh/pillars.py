"""The pillars of a fine mesh, under the limits of `ByMesh`."""

from hullproof.app.analysis.by_mesh.values import ElementValues
from hullproof.app.analysis.pillars import pillar_beams, pillar_reading
from hullproof.app.analysis.readings import GroupReading
from hullproof.cases.basis import ByMesh
from hullproof.cases.criteria import PillarLimits
from hullproof.cases.hull.members import Group
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.scantlings import tabulate
from hullproof.cases.materials.uses import use_key
from hullproof.meshing.metal import profile_of

# The kinds of a pillar's findings, in the order of its criteria.
PILLAR_KINDS = ("von-mises", "buckling")


def pillar_limits(method: ByMesh, group: Group, profiles: Table) -> PillarLimits:
    """Return the limits of a row of pillars, or of candidates for it: those of any stiffener."""
    factor = method.strength_factors[use_key(profile_of(group).metal.name, "stiffeners")]
    return PillarLimits(factor, factor.value * profiles["yield_stress"], method.pillar_factor)


def pillar_readings(values: ElementValues) -> dict[str, GroupReading]:
    """Return the reading of each row of pillars."""
    mesh = values.mesh
    readings = {}
    for group in mesh.layout.of_kind("pillars"):
        if group.positions:
            profile = tabulate(group.scantling)
            forces = values.end_forces(pillar_beams(mesh, group)).transpose(3, 0, 1, 2)
            limits = pillar_limits(values.solution.basis.by_mesh, group, profile)
            readings[group.id] = pillar_reading(mesh, group, profile, forces, limits)
    return readings
