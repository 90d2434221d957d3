"""The choice among load cases that raise the same field on different bases.

What a base adds to a stress varies slowly over the hull, so a rough mesh tells well which is the
worse. All rivals are solved there, and only those that come near to deciding a check go further.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from hullproof.app.analysis.by_mesh.envelope import Envelope
from hullproof.app.analysis.by_mesh.findings import Findings
from hullproof.app.analysis.by_mesh.stability import likely_states
from hullproof.app.analysis.eigenvalues import NEAR_THE_WORST, screen
from hullproof.app.analysis.solution import MOST_RESULTS, Solution
from hullproof.cases.basis import Basis
from hullproof.fem.arrays import Indices

_NEAR_THE_PEAK = 0.9  # of a member's highest utilisation: a finer mesh may put the peak here
_NEARLY_THE_WORST = 0.96  # of the highest of its kind: a finer mesh may make this state the worst
_MAY_MATTER = 0.6  # of the limit, or of the highest utilisation if all are within it
_MAY_BUCKLE = 0.5  # the utilisation in the likely states. Another state may have a third more
_CROWDED = (
    "The mesh is too large for every raised field and span, so a rough mesh chose those that "
    "decide a check. A member that is far from its limit may show less than it gets."
)


def _envelopes(findings: Findings) -> Iterator[tuple[Envelope, Indices]]:
    """Yield each envelope of utilisations, with the member of each of its gauges."""
    plates = findings.plates
    of_plates = findings.solution.mesh.owner[plates.gauges.elements]
    for envelope in plates.envelopes.values():
        yield envelope, of_plates
    for group, envelopes in findings.stiffeners.envelopes.items():
        for envelope in envelopes.values():
            yield envelope, findings.stiffeners.members_of(group)
    deflections = findings.deflections
    yield deflections.sag, deflections.gauges.members
    if limit := findings.solution.basis.max_deflection:
        moved = deflections.moved.over(limit.value)
        nodes = deflections.gauges.nodes
        at_gauges = Envelope(moved.utilisation[nodes], moved.state[nodes], moved.by_state)
        yield at_gauges, deflections.gauges.members


def _buckling_states(findings: Findings) -> Indices:
    """Return the states that are likely to buckle first. If that may matter, all are screened."""
    rough = findings.solution
    likely = likely_states(findings.values)
    modes = screen(rough, likely)
    limit = rough.basis.by_mesh.buckling_factor.value
    if not modes or limit < _MAY_BUCKLE * modes[0].value:
        return likely
    modes = screen(rough, below=min(NEAR_THE_WORST * modes[0].value, limit / _MAY_MATTER))
    near = [mode.state for mode in modes if mode.value <= NEAR_THE_WORST * modes[0].value]
    return np.union1d(likely, np.array(near, np.intp))


def telling_states(findings: Findings) -> Indices:
    """Return the states that are the worst, or nearly, near the peak of a check that may matter."""
    least = _MAY_MATTER * min(max(findings.peaks.values()), 1.0)
    states = [
        np.array([each.state for each in findings.worst if each.utilisation >= least], np.intp),
        findings.deflections.largest.argmax(axis=0, keepdims=True),
        _buckling_states(findings),
    ]
    for envelope, members in _envelopes(findings):
        peaks = np.zeros(members.max(initial=0) + 1)
        np.maximum.at(peaks, members, envelope.utilisation)
        is_telling = envelope.utilisation >= np.maximum(_NEAR_THE_PEAK * peaks[members], least)
        states.append(envelope.state[is_telling])
        nearly_the_worst = _NEARLY_THE_WORST * envelope.by_state.max()
        states.append(np.flatnonzero(envelope.by_state >= max(nearly_the_worst, least)))
    return np.unique(np.concatenate(states))


def _is_crowded(rough: Solution, cases: Iterable[int]) -> bool:
    """Return whether the verdict's second mesh would have no room for these load cases."""
    layout = rough.layout
    area = sum(panel.area(layout.length) for panel in layout.section.panels)
    elements = area / (rough.basis.element_size / 2) ** 2
    return bool(elements * np.isin(rough.states.case, list(cases)).sum() > MOST_RESULTS)


def with_telling_rivals(rough: Solution) -> Basis:
    """Return the basis of a rough solution, less the rivals that decide nothing.

    If too many load cases would be left, any raised one that decides nothing goes too.
    """
    basis = rough.basis
    loads = dict(enumerate(basis.loads))
    if not any(load.rival for load in basis.loads):
        return basis
    telling = set(rough.states.case[telling_states(Findings.of(rough))].tolist())
    kept = telling | {case for case, load in loads.items() if not load.rival}
    if _is_crowded(rough, kept):
        kept = telling | {case for case, load in loads.items() if load.written or not load.patches}
        basis = replace(basis, assumptions=(*basis.assumptions, _CROWDED))
    return replace(basis, loads=tuple(loads[case] for case in sorted(kept)))
