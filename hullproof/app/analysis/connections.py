"""Webs at their connections, which every method judges by formula from the members' forces.

No mesh has a slot, a seat or the inside of a corner, and a pillar in it runs from plating to
plating. So the forces are read beside each such place, and followed into the web there.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property, partial, reduce

import numpy as np
from scipy.spatial import KDTree

from hullproof.app.analysis.method import FindingKey
from hullproof.app.analysis.plate_connections import (
    JudgedPlate,
    JudgedSites,
    judged_bearings,
    judged_floors,
)
from hullproof.app.analysis.readings import WORTH_LISTING, GroupReading, worst_by
from hullproof.app.analysis.solution import Solution
from hullproof.app.analysis.states import load_case_name
from hullproof.cases.checks import Check
from hullproof.cases.connections.criteria import (
    SlotLoad,
    WebLimits,
    WebLoads,
    joint_columns,
)
from hullproof.cases.connections.webs import ConnectedWeb
from hullproof.cases.hull.connection_parts import fitted_table, slot_shape
from hullproof.cases.hull.members import Connections, Group
from hullproof.cases.hull.web_sites import Sites, Slots
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.net_sizes import net
from hullproof.cases.materials.scantlings import tabulate, take
from hullproof.cases.materials.stack import pillar_inertia
from hullproof.fem.arrays import Array, Indices

CONNECTION = "connection"  # the kind of a group's finding


@dataclass(frozen=True, eq=False)
class MemberForces:
    """A group's gauges (gauges, 3), with (states, gauges) shear forces and flange stresses."""

    places: Array
    shear: Array
    flange_stress: Array

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(self.places)

    def nearest(self, places: Array) -> Indices:
        """Return (places, 2) the nearest gauge and the next. At a support, one is on each side."""
        return np.minimum(self._tree.query(places, k=2)[1], len(self.places) - 1)


@dataclass(frozen=True, eq=False)
class ConnectionFindings:
    """`loads` are by group, and are what a search fits connections to."""

    checks: list[Check]
    peaks: dict[FindingKey, float]
    loads: dict[str, WebLoads]


@dataclass(frozen=True, eq=False)
class ConnectionReader:
    """Reads the connections of one solution.

    Attributes:
        forces_of: gives None for a group that has no gauges, as an opening has taken it all.
        pillars: the reading of each row of pillars.
    """

    solution: Solution
    forces_of: Callable[[Group], MemberForces | None]
    pillars: Mapping[str, GroupReading]
    limits_of: Callable[[Group], WebLimits]

    @cached_property
    def _forces(self) -> Callable[[str], MemberForces | None]:
        forces_of = self.forces_of  # not `self`, as a cycle would keep the whole solution alive
        layout = self.solution.layout
        return cache(lambda name: forces_of(layout[name]))

    def _thrust(self, pillars: str, x: float) -> Array:
        """Return (states,) the compression in one pillar of a row."""
        reading = self.pillars[pillars]
        pillar = tabulate(self.solution.layout[pillars].scantling)
        area, _ = pillar_inertia(net(pillar, self.solution.basis.corrosion))
        return -area * reading.stresses["axial"][:, np.abs(reading.places[:, 0] - x).argmin()]

    def _at_joints(self, web: ConnectedWeb, forces: MemberForces) -> tuple[JudgedSites, Table]:
        """Return the criteria at a web's joints, and their loads (states, joints)."""
        joints = web.joints
        positions = np.array([joint.position for joint in joints])
        places = web.sites.places(positions, np.array([joint.at for joint in joints]))
        loads = joint_columns(web.sites, joints)
        stress = forces.flange_stress[:, forces.nearest(places)[:, 0]]
        loads["moment"] = web.moment(stress) * (loads["written"] == 0)
        loads["force"] = np.tile(loads["force"], (len(stress), 1))
        for index, joint in enumerate(joints):
            if joint.pillar:
                loads["force"][:, index] = self._thrust(joint.pillar, places[index, 0])
        written = tuple(joint.footprint.load if joint.footprint else "" for joint in joints)
        return JudgedSites(web.joint_criteria(loads), positions, places, written), loads

    def _reactions(self, group: str, places: Array) -> Array:
        """Return (states, places) the step in a group's shear force where something crosses it."""
        forces = self._forces(group)
        if forces is None:
            return np.zeros((len(self.solution.states), len(places)))
        return np.abs(np.diff(forces.shear[:, forces.nearest(places)])[..., 0])

    def _at_slots(
        self, web: ConnectedWeb, forces: MemberForces, slots: Slots
    ) -> tuple[JudgedSites, SlotLoad]:
        """Return the criteria where one group passes through a web, and the worst loads there."""
        positions = np.repeat(web.sites.positions, len(slots.at))
        places = web.sites.places(positions, np.tile(slots.at, len(web.sites.positions)))
        shear = np.abs(forces.shear[:, forces.nearest(places)]).max(axis=-1)
        reaction = self._reactions(slots.group, places)
        shape = slot_shape(self.solution.layout[slots.group])
        judged = JudgedSites(web.slot_criteria(shear, reaction, shape), positions, places)
        return judged, SlotLoad(float(shear.max()), float(reaction.max()))

    def _checks(self, group: Group, judged: JudgedSites) -> Iterator[Check]:
        """Yield the worst site and state of each member, for each criterion."""
        states = self.solution.states
        positions, members = np.unique(judged.positions, return_inverse=True)
        names = self.solution.layout.member_ids(group, positions)
        for criterion in judged.criteria:
            used = np.nan_to_num(criterion.utilisation, nan=np.inf)
            worst = np.where(self.solution.covers(judged.places[:, 0]), used.max(axis=0), 0.0)
            acting, allowed = np.broadcast_arrays(criterion.acting, criterion.allowed)
            for site in worst_by(members, worst):
                if worst[site] <= WORTH_LISTING:
                    continue
                state = int(used[:, site].argmax())
                written = judged.written[site] if judged.written else ""
                yield Check(
                    member=names[members[site]],
                    kind=criterion.kind,
                    what=criterion.what,
                    clause=criterion.clause,
                    required=float(acting[state, site]),
                    actual=float(allowed[state, site]),
                    unit=criterion.unit,
                    load_case=self._name_of(written) if written else states.name(state),
                    at_mm=states.place(state, np.round(judged.places[site], 1)),
                    criterion_id=f"{criterion.kind}: {criterion.what}",
                )

    def _name_of(self, load: str) -> str:
        """Return the name of the first state of a written load."""
        basis = self.solution.basis
        own = (each for each in basis.loads if each.origin == load)
        return next((load_case_name(basis, each, basis.supports[0]) for each in own), load)

    def _of_web(self, group: Group) -> tuple[list[JudgedSites], WebLoads]:
        """Return the criteria of a set or a girder, and its loads."""
        layout = self.solution.layout
        web = ConnectedWeb(Sites(layout, group), fitted_table(layout, group), self.limits_of(group))
        found: list[JudgedSites] = []
        joints = joint_columns(web.sites, [])
        slots = {}
        if (web.joints or web.slots) and (forces := self._forces(group.id)):
            if web.joints:
                judged, loads = self._at_joints(web, forces)
                found.append(judged)
                joints = _worst_rows(web, judged, loads)
            for each in web.slots:
                judged, slots[each.group] = self._at_slots(web, forces, each)
                found.append(judged)
        return found, WebLoads(web.limits, joints, slots)

    def _of_plates(self, group: Group) -> tuple[list[JudgedSites], WebLoads]:
        """Return the criteria of floors or of what pillars stand on, and what they need.

        A fine mesh shows by itself what a pillar does to a plate.
        """
        solution = self.solution
        limits = self.limits_of(group)
        found: list[JudgedPlate] = []
        if group.kind == "floors":
            found += judged_floors(solution, group, limits, self._reactions)
        elif not solution.mesh.plan.is_fine:
            found += judged_bearings(
                solution, group, self.limits_of, partial(self._thrust, group.id)
            )
        needed = reduce(Connections.joined, (each.needed for each in found), Connections())
        no_joints: Table = {"force": np.zeros(0), "moment": np.zeros(0)}
        return [each.sites for each in found], WebLoads(limits, no_joints, {}, needed)

    def _read(self, group: Group) -> tuple[list[Check], WebLoads]:
        """Return a group's worst check of each criterion on each member, and its loads."""
        found, loads = self._of_web(group) if group.is_stiffener else self._of_plates(group)
        checks = [check for judged in found for check in self._checks(group, judged)]
        checks.sort(key=lambda check: check.utilisation)
        return list({(each.member, each.criterion_id): each for each in checks}.values()), loads

    def findings(self) -> ConnectionFindings:
        found = ConnectionFindings([], {}, {})
        for group in self.solution.layout.groups:
            if group.takes_connections and group.present and self.solution.layout.quantity(group):
                checks, found.loads[group.id] = self._read(group)
                found.checks.extend(checks)
                if checks:
                    peak = max(check.utilisation for check in checks)
                    found.peaks[FindingKey(group.id, CONNECTION)] = peak
        return found


def _worst_rows(web: ConnectedWeb, judged: JudgedSites, loads: Table) -> Table:
    """Return (rows,) the extreme and the governing loads at each corner and each row of pillars."""
    shape = loads["force"].shape
    flat = {name: np.broadcast_to(column, shape).ravel() for name, column in loads.items()}
    measures = [criterion.utilisation for criterion in judged.criteria]
    measures += [sign * loads[name] for name in ("force", "moment") for sign in (1, -1)]
    kinds = [(joint.pillar, joint.turn) for joint in web.joints]
    rows = []
    for kind in dict.fromkeys(kinds):
        is_chosen = np.array([each == kind for each in kinds]) & (loads["written"] == 0)
        if is_chosen.any():
            rows += [np.where(is_chosen, measure, -np.inf).argmax() for measure in measures]
    return take(flat, np.unique(np.array(rows, dtype=np.intp)))
