"""The connections of a fine mesh, under the limits of `ByMesh`."""

from collections.abc import Mapping
from math import sqrt

from hullproof.app.analysis.by_mesh.stiffeners.readings import StiffenerReadings
from hullproof.app.analysis.connections import ConnectionFindings, ConnectionReader, MemberForces
from hullproof.app.analysis.readings import GroupReading
from hullproof.cases.basis import Limit
from hullproof.cases.connections.criteria import WebLimits
from hullproof.cases.hull.members import Group
from hullproof.cases.materials.scantlings import metal_in
from hullproof.cases.materials.uses import LAMINATE, TIMBER, use_key


def connections_of(
    stiffeners: StiffenerReadings, pillars: Mapping[str, GroupReading]
) -> ConnectionFindings:
    """Return the findings at every connection, from the readings of stiffeners and pillars."""
    solution = stiffeners.values.solution
    method = solution.basis.by_mesh

    def forces_of(group: Group) -> MemberForces | None:
        section = stiffeners.sections.get(group.id)
        if section is None:
            return None
        base, curvature, _, shear, _ = stiffeners.strains(group.id, stiffeners.forces)
        metal = metal_in(group.scantling)
        sizes = section.sizes
        modulus = metal.modulus if metal else sizes["axial"] / sizes["thickness"]
        stress = modulus * (base + curvature * group.profile.height)
        places = stiffeners.gauges.places[stiffeners.rows[group.id]]
        return MemberForces(places, (shear * section.whole_shear).T, stress.T)

    def limits_of(group: Group) -> WebLimits:
        factors = method.strength_factors
        if metal := metal_in(group.scantling):
            if group.kind == "floors":
                direct = factors[use_key(metal.name, "plating")]
                shear = Limit(direct.value / sqrt(3), direct.source)
                return WebLimits(direct, shear, method.buckling_factor)
            direct = factors[use_key(metal.name, "stiffeners")]
            return WebLimits(direct, factors[use_key(metal.name, "shear")], method.buckling_factor)
        laminate = factors[LAMINATE]
        return WebLimits(laminate, laminate, method.buckling_factor, core=factors.get(TIMBER))

    return ConnectionReader(solution, forces_of, pillars, limits_of).findings()
