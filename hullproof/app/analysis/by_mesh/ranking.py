"""The choice of the states that a finer mesh must solve, from what a coarser one shows of all.

What a base adds to a stress varies slowly over the hull, so a rough mesh tells well on which base a
field is worst, and which field is worst for a frame.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from typing import NamedTuple

import numpy as np

from hullproof.app.analysis.by_mesh.envelope import Envelope, Known
from hullproof.app.analysis.by_mesh.findings import Findings
from hullproof.app.analysis.method import FindingKey
from hullproof.app.analysis.readings import worst_by
from hullproof.app.analysis.solution import Solution
from hullproof.fem.arrays import Array, Indices
from hullproof.meshing.sag import sag_members

_NEAR_THE_PEAK = 0.9  # of a member's highest utilisation: a finer mesh may put the peak here
_NEARLY_THE_WORST = 0.96  # of the highest of its kind: a finer mesh may make this state the worst
_MAY_MATTER = 0.6  # of the limit, or of the highest utilisation if all are within it
_MAY_STEER = 0.25  # likewise, for a finding that a step of a search may bring to the limit
_RUNNERS_UP = 3  # states of each kind of check that a search keeps in view
_READS_HELD = 8  # of each gauge, on average, before all but its worst are dropped


class _Read(NamedTuple):
    """Gauges of one kind of check: the number of each, its member and station, and its worst."""

    gauge: Indices
    member: Indices
    x: Array
    utilisation: Array
    state: Indices


def envelopes_of(
    findings: Findings,
) -> Iterator[tuple[Hashable, Envelope, Indices, Indices, Array]]:
    """Yield each kind's envelope, with the number, the member and the station of each gauge."""
    mesh = findings.solution.mesh
    gauges = findings.plates.gauges
    for kind, envelope in findings.plates.envelopes.items():
        yield kind, envelope, gauges.numbers, mesh.owner[gauges.elements], gauges.places[:, 0]
    stiffeners = findings.stiffeners
    for group, envelopes in stiffeners.envelopes.items():
        own = stiffeners.rows[group]
        where = (stiffeners.gauges.numbers[own], stiffeners.members_of(group))
        for kind, envelope in envelopes.items():
            yield (group, kind), envelope, *where, stiffeners.gauges.places[own, 0]
    deflections = findings.deflections
    sags = deflections.gauges
    names = sag_members(mesh)
    members = np.array([mesh.member_numbers.get(name, 0) for name in names])[sags.members]
    x = mesh.model.nodes[sags.nodes, 0]
    yield "sag", deflections.sag, sags.numbers, members, x
    if limit := findings.solution.basis.max_deflection:
        moved = deflections.moved.over(limit.value)
        own_nodes = Envelope(moved.utilisation[sags.nodes], moved.state[sags.nodes], moved.by_state)
        yield "displacement", own_nodes, sags.numbers, members, x


class Ranking:
    """What batches of states have shown. States go by their numbers in `every`, which has all."""

    def __init__(self, every: Solution) -> None:
        self._every = every
        count = len(every.states)
        self._reads: dict[Hashable, list[_Read]] = defaultdict(list)
        self._by_state: dict[Hashable, Array] = defaultdict(lambda: np.zeros(count))
        self._by_part: dict[Hashable, Array] = defaultdict(lambda: np.zeros(count))
        self._zones: dict[FindingKey, tuple[float, int]] = {}
        self._largest = (0.0, 0)
        self._by_formula = Known()  # the checks of connections and pillars

    def add(self, findings: Findings) -> None:
        """Enter the findings of one batch."""
        solution = findings.solution
        numbers = solution.states.numbers
        for kind, envelope, gauges, members, x in envelopes_of(findings):
            read = _Read(gauges, members, x, envelope.utilisation, numbers[envelope.state])
            self._keep(kind, read)
            self._by_state[kind][numbers] = envelope.by_state
            for part, by_state in envelope.by_part.items():
                self._by_part[kind, part][numbers] = by_state
        findings.keep_the_worst(self._zones)
        largest = findings.deflections.largest
        self._largest = max(self._largest, (largest.max(), int(numbers[largest.argmax()])))
        self._by_formula.add(findings.connections.checks)
        for reading in findings.pillars.values():
            self._by_formula.add(reading.checks(solution))

    def _keep(self, kind: Hashable, read: _Read) -> None:
        reads = self._reads[kind]
        reads.append(read)
        if sum(len(each.gauge) for each in reads) > _READS_HELD * len(reads[0].gauge):
            self._reads[kind] = [self._worst_of(kind)]

    @property
    def highest(self) -> float:
        """The highest utilisation, or the limit if that is lower."""
        return min(max(used for used, _ in self._zones.values()), 1.0)

    def _states_named(self, names: set[str | None]) -> Indices:
        """Return the states of these load cases, on the modelled side."""
        states = self._every.states
        own = np.flatnonzero(~states.mirrored).tolist()
        return np.array([state for state in own if states.name(state) in names], np.intp)

    def _worst_of(self, kind: Hashable) -> _Read:
        """Return each gauge once, in its worst state of all batches."""
        read = _Read(*map(np.concatenate, zip(*self._reads[kind], strict=True)))
        rows = worst_by(read.gauge, read.utilisation)
        return _Read._make(column[rows] for column in read)

    def _worst_in_bays(self, reads: list[_Read]) -> Indices:
        """Return the worst state of each member in each bay, over all kinds of check."""
        read = _Read(*map(np.concatenate, zip(*reads, strict=True)))
        frames = np.unique([field.x for field in self._every.layout.fields])
        lots = read.member * (len(frames) + 1) + np.searchsorted(frames, read.x)
        return read.state[worst_by(lots, read.utilisation)]

    def telling(self, *, of_every_check: bool, in_every_bay: bool) -> Indices:
        """Return the worst states of the checks that may matter, and their near rivals.

        Those of all other checks may be added, and the worst of each member in each bay.
        """
        least = _MAY_MATTER * self.highest
        reads = {kind: self._worst_of(kind) for kind in self._reads}
        lowest = 0.0 if of_every_check else least
        by_formula = (c for c in self._by_formula.checks.values() if c.utilisation >= lowest)
        states = [
            np.array([self._largest[1], *(state for _, state in self._zones.values())]),
            self._states_named({check.load_case for check in by_formula}),
        ]
        if in_every_bay:
            states.append(self._worst_in_bays(list(reads.values())))
        for read in reads.values():
            peaks = np.zeros(read.member.max(initial=0) + 1)
            np.maximum.at(peaks, read.member, read.utilisation)
            peak = peaks[read.member]
            near = np.minimum(np.maximum(_NEAR_THE_PEAK * peak, least), peak)
            states.append(read.state[(read.utilisation >= near) & (peak > lowest)])
        for by_state in (*self._by_state.values(), *self._by_part.values()):
            nearly = max(_NEARLY_THE_WORST * by_state.max(), least)
            states.append(np.flatnonzero(by_state >= nearly))
        return np.unique(np.concatenate(states))

    def steering(self) -> Indices:
        """Return the few states that a search needs: the worst of each zone, and runners-up."""
        least = _MAY_STEER * self.highest
        falling = sorted(self._by_formula.checks.values(), key=lambda check: check.utilisation)
        groups = dict(zip(self._every.mesh.members, self._every.mesh.member_groups, strict=True))
        by_group = {(groups.get(c.member), c.criterion_id): c.load_case for c in falling}
        states = [
            np.array([state for used, state in self._zones.values() if used >= least], np.intp),
            self._states_named(set(by_group.values())),
        ]
        for by_state in self._by_state.values():
            highest = np.argsort(-by_state, kind="stable")[:_RUNNERS_UP]
            states.append(highest[by_state[highest] >= _MAY_MATTER * self.highest])
        return np.unique(np.concatenate(states))
