"""Webs at their connections, which every method judges by formula from the members' forces.

No mesh has a slot, a seat or the inside of a corner, and a pillar in it runs from plating to
plating. So the forces are read beside each such place, and followed into the web there.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from hullproof.app.analysis.method import FindingKey
from hullproof.app.analysis.readings import WORTH_LISTING, GroupReading, worst_by
from hullproof.app.analysis.solution import Solution
from hullproof.cases.checks import Check
from hullproof.cases.connections.criteria import (
    SlotLoad,
    WebCriterion,
    WebLimits,
    WebLoads,
    joint_columns,
)
from hullproof.cases.connections.webs import Web
from hullproof.cases.hull.connection_parts import fitted_table
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.web_sites import Sites, Slots, WebJoint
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


class _Judged(NamedTuple):
    """Criteria (states, sites), and each site's member, place and any written load's name."""

    criteria: list[WebCriterion]
    positions: Array
    places: Array
    written: Sequence[str]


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
        return cache(lambda name: self.forces_of(self.solution.layout[name]))

    def _thrust(self, joint: WebJoint, x: float) -> Array:
        """Return (states,) the compression in the pillar at a joint."""
        reading = self.pillars[joint.pillar]
        pillar = tabulate(self.solution.layout[joint.pillar].scantling)
        area, _ = pillar_inertia(net(pillar, self.solution.basis.corrosion))
        return -area * reading.stresses["axial"][:, np.abs(reading.places[:, 0] - x).argmin()]

    def _at_joints(self, web: Web, forces: MemberForces) -> tuple[_Judged, Table]:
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
                loads["force"][:, index] = self._thrust(joint, places[index, 0])
        written = [joint.footprint.load if joint.footprint else "" for joint in joints]
        return _Judged(web.joint_criteria(loads), positions, places, written), loads

    def _at_slots(self, web: Web, forces: MemberForces, slots: Slots) -> tuple[_Judged, SlotLoad]:
        """Return the criteria where one group passes through a web, and the worst loads there."""
        positions = np.repeat(web.sites.positions, len(slots.at))
        places = web.sites.places(positions, np.tile(slots.at, len(web.sites.positions)))
        shear = np.abs(forces.shear[:, forces.nearest(places)]).max(axis=-1)
        reaction = np.zeros_like(shear)
        if passing := self._forces(slots.group):
            reaction = np.abs(np.diff(passing.shear[:, passing.nearest(places)])[..., 0])
        depth = np.array(self.solution.layout[slots.group].profile.height)
        judged = _Judged(web.slot_criteria(shear, reaction, depth), positions, places, ())
        return judged, SlotLoad(float(shear.max()), float(reaction.max()))

    def _checks(self, group: Group, judged: _Judged) -> Iterator[Check]:
        """Yield the worst site and state of each member, for each criterion."""
        states = self.solution.states
        positions, members = np.unique(judged.positions, return_inverse=True)
        names = self.solution.layout.member_ids(group, positions)
        for criterion in judged.criteria:
            used = np.nan_to_num(criterion.utilisation, nan=np.inf)
            worst = used.max(axis=0)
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
        states = self.solution.states
        own = (state for state in range(len(states)) if states.load(state).name == load)
        return next(map(states.name, own), load)

    def _read(self, group: Group) -> tuple[list[Check], WebLoads]:
        """Return a group's worst check of each criterion on each member, and its loads."""
        layout = self.solution.layout
        web = Web(Sites(layout, group), fitted_table(layout, group), self.limits_of(group))
        found: list[_Judged] = []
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
        checks = [check for judged in found for check in self._checks(group, judged)]
        checks.sort(key=lambda check: check.utilisation)
        worst = {(check.member, check.criterion_id): check for check in checks}
        return list(worst.values()), WebLoads(web.limits, joints, slots)

    def findings(self) -> ConnectionFindings:
        found = ConnectionFindings([], {}, {})
        for group in self.solution.layout.groups:
            if group.is_stiffener and group.present:
                checks, found.loads[group.id] = self._read(group)
                found.checks.extend(checks)
                if checks:
                    peak = max(check.utilisation for check in checks)
                    found.peaks[FindingKey(group.id, CONNECTION)] = peak
        return found


def _worst_rows(web: Web, judged: _Judged, loads: Table) -> Table:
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
