"""The connections of a coarse mesh, under the limits of `ByFormula`."""

from collections.abc import Sequence

from hullproof.app.analysis.connections import ConnectionFindings, ConnectionReader, MemberForces
from hullproof.app.analysis.readings import GroupReading
from hullproof.app.analysis.solution import Solution
from hullproof.cases.basis import Limit
from hullproof.cases.connections.criteria import WebLimits
from hullproof.cases.criteria import allowed_stress, working_beam
from hullproof.cases.hull.member_spans import plate_under
from hullproof.cases.hull.members import Group
from hullproof.cases.materials.net_sizes import thinned
from hullproof.cases.materials.scantlings import tabulate
from hullproof.meshing.metal import net_profile


def connections_of(solution: Solution, readings: Sequence[GroupReading]) -> ConnectionFindings:
    """Return the findings at every connection, from the readings of stiffeners and pillars."""
    method = solution.basis.by_formula
    by_group = {reading.group: reading for reading in readings}

    def forces_of(group: Group) -> MemberForces | None:
        reading = by_group.get(group.id)
        if reading is None:
            return None
        profile = net_profile(group, method.corrosion)
        thickness = thinned(plate_under(solution.layout, group)["thickness"], method.corrosion)
        beam = working_beam(profile, thickness, reading.details["width"], reading.details["length"])
        lever = (thickness + profile["flange"]) / 2 + profile["web_height"] - beam.neutral
        stress = reading.stresses["axial"] + reading.stresses["moment"] * (lever / beam.inertia)
        return MemberForces(reading.places, reading.stresses["force"], stress)

    def limits_of(group: Group) -> WebLimits:
        profile = tabulate(group.scantling)

        def share(limit: Limit) -> Limit:
            of_yield = allowed_stress(limit, profile) / profile["yield_stress"]
            return Limit(float(of_yield[0]), limit.source)

        limits = method.limits
        return WebLimits(
            share(limits.bending), share(limits.shear), limits.stiffeners, method.corrosion
        )

    return ConnectionReader(solution, forces_of, by_group, limits_of).findings()
