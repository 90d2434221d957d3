"""The search's coarse analysis, and the factors that scale it to what a verdict would show.

Nothing here is a verdict. The factors let the design that comes out pass with little to spare.
"""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from hullproof.app.analysis import eigenvalues
from hullproof.app.analysis.by_mesh import stability
from hullproof.app.analysis.by_mesh.batch import StateBatch
from hullproof.app.analysis.by_mesh.batching import batches
from hullproof.app.analysis.by_mesh.findings import BUCKLING, Findings
from hullproof.app.analysis.by_mesh.rough import RoughSweep
from hullproof.app.analysis.mesh_error import LEAST_IN_A_STRESS, converged
from hullproof.app.analysis.method import FindingKey
from hullproof.app.analysis.modes import vibrate
from hullproof.app.loop.by_adjoints.focus import Focus, at_ends_and_middle, needs_a_focus
from hullproof.app.loop.problem import SizingProblem
from hullproof.app.loop.verdicts import Verdict
from hullproof.cases.basis import Basis
from hullproof.cases.hull.layout import Layout
from hullproof.meshing.plan import Plan, rough_plan

Peaks = Mapping[FindingKey, float]

_UNKNOWN_FACTOR = 1.03  # for a finding that no verdict has shown yet
_LEAST_TO_LEARN_FROM = 0.05  # the utilisation of a finding
_CLOSE_SIZE = 1.5  # times the verdict's element size
_MODES_WITHIN = 1.4  # times the lowest buckling factor: a step must keep all these modes in view
_ROUGH_BUCKLING_ERROR = 1.1  # the most by which the rough mesh overrates a buckling factor
# The second mesh is expected to raise a finding by this power of what the first did, within bounds.
_FURTHER_RISE_POWER = 0.8
_LEAST_RISE = 1.01
_MOST_FURTHER_RISE = 1.05

# A step often starts from the design on which the one before it ended.
_LATEST: dict[Hashable, Findings] = {}


def forget_the_latest() -> None:
    """Free the memory of the last analysis, before one that needs far more."""
    _LATEST.clear()


def _static_peaks(chosen: StateBatch) -> Peaks:
    """Return the peaks of these states, with the factors of one way of ends at a time."""
    forget_the_latest()
    states = chosen.states
    peaks: dict[FindingKey, float] = defaultdict(float)
    for support, ends in enumerate(chosen.basis.supports):
        for batch in batches(chosen, states.numbers[states.support == support]):
            for key, peak in Findings.of(batch).peaks.items():
                peaks[key] = max(peaks[key], peak)
        chosen.release(ends)
    return peaks


@dataclass(frozen=True)
class Calibration:
    """The verdict's utilisation over the search's, by finding.

    Attributes:
        close: layouts are compared on a rough mesh, with one ratio for all zones of a kind, as a
            zone's own does not carry over to another layout. The chosen layout is sized on a close
            mesh, zone by zone.
        exact: a close one has the verdict's own first mesh. That is slower, but a coarser mesh may
            not show how a hard spot answers to a change.
        rises: the part of each ratio that the verdict's second mesh and its error were seen to add.
        watch_buckling: that is slow, so it is watched only once it has come near.
        buckled_in: the load cases in which a compartment of a hull has buckled in a verdict.
    """

    close: bool = False
    exact: bool = False
    ratios: Peaks = field(default_factory=dict)
    rises: Peaks = field(default_factory=dict)
    focus: Focus = field(default_factory=Focus)
    watch_buckling: bool = False
    buckled_in: frozenset[str] = frozenset()

    @property
    def factors(self) -> Peaks:
        return defaultdict(lambda: _UNKNOWN_FACTOR, self.ratios)

    def with_margin(self, margin: float) -> "Calibration":
        return replace(self, ratios={key: margin * ratio for key, ratio in self.ratios.items()})

    def _plan(self, basis: Basis) -> Plan:
        if not self.close:
            return rough_plan(basis)
        size = basis.element_size if self.exact else _CLOSE_SIZE * basis.element_size
        return replace(Plan.of(basis), size=size, hats_as_shells=False)

    def findings(self, problem: SizingProblem, layout: Layout) -> Findings:
        """Return the search's analysis of a design, before any factor."""
        text = problem.case.fingerprint
        watched = (self.watch_buckling, self.buckled_in)
        key = (text, layout, self.close, self.exact, self.focus, watched)
        findings = _LATEST.get(key)
        if findings is None:
            forget_the_latest()
            findings = self._analysed(layout, problem.basis(layout))
            _LATEST[key] = findings
        return findings

    def _analysed(self, layout: Layout, basis: Basis) -> Findings:
        solution = self.focus.solved(layout, basis, self._plan(basis))
        findings = Findings.of(solution)
        if basis.min_frequency:
            findings = replace(findings, vibration=vibrate(solution)[0])
        if self.watch_buckling:
            states = solution.states
            known = [state for state in range(len(states)) if states.name(state) in self.buckled_in]
            likely = np.union1d(stability.likely_states(findings.values), np.array(known, np.intp))
            modes = eigenvalues.screen(solution, likely, within=_MODES_WITHIN)
            near = stability.suspects(solution, modes, within=_MODES_WITHIN)
            findings = replace(findings, buckling=tuple(near))
        return findings

    def focused(self, problem: SizingProblem, layout: Layout) -> "Calibration":
        """Return it with the load cases that steer this design, in place of any others.

        A rough one looks for them only at the ends and the middle of the hull.
        """
        basis = problem.basis(layout)
        if not needs_a_focus(basis):
            return self
        rough = RoughSweep(
            layout, basis if self.close else at_ends_and_middle(basis, layout.length)
        )
        states = np.union1d(rough.ranking.steering(), rough.squeezes.likely())
        return replace(self, focus=Focus().with_loads(map(rough.every.states.held_load, states)))

    def _corrected(self, problem: SizingProblem, layout: Layout, first: Peaks) -> "Calibration":
        """Return it corrected by the peaks on a verdict's first mesh.

        Until a second mesh has shown its rise, part of the first one's is taken to be to come.
        """
        # In a design that is far too weak all is near failure, and that says nothing of the next.
        near = stability.NEAR_BUCKLING * max(1.0, *first.values())
        watching = replace(
            self, watch_buckling=self.watch_buckling or first.get(BUCKLING, 0) > near
        )
        own = watching.findings(problem, layout).peaks
        keys = [key for key in first if own.get(key, 0.0) > _LEAST_TO_LEARN_FROM and first[key] > 0]
        ratios = dict(self.ratios)
        for key in keys:
            alike = (other for other in keys if (other.owner, other.kind) == (key.owner, key.kind))
            zones = [key] if self.close else list(alike)
            highest = max(zones, key=lambda zone: first[zone] * self.rises.get(zone, 1.0))
            ratio = first[highest] / max(own[zone] for zone in zones)
            further = min(max(ratio, _LEAST_RISE) ** _FURTHER_RISE_POWER, _MOST_FURTHER_RISE)
            ratios[key] = ratio * self.rises.get(highest, further)
        if self.close and BUCKLING in self.ratios:
            # Each mode has a ratio of its own, and the next design may buckle in any of them.
            ratios[BUCKLING] = max(ratios[BUCKLING], self.ratios[BUCKLING])
        return replace(watching, ratios=ratios)

    def taught(self, problem: SizingProblem, verdict: Verdict) -> "Calibration":
        """Return it corrected by a verdict."""
        first = verdict.first_peaks
        rises = dict(self.rises)
        if verdict.is_refined:
            rises |= {key: verdict.peaks[key] / peak for key, peak in first.items() if peak > 0}
        told = replace(self, rises=rises, focus=self.focus.with_loads(verdict.steering))
        if problem.case.whole:
            failing = (check for check in verdict.assessment.analysis.checks if not check.passed)
            names = {check.load_case or "" for check in failing if check.kind == BUCKLING.kind}
            told = replace(told, buckled_in=self.buckled_in | names)
        return told._corrected(problem, verdict.layout, first)

    def calibrated(self, problem: SizingProblem, layout: Layout) -> "Calibration":
        """Return it `focused`, and corrected by a static analysis, which is quicker than a verdict.

        A close one learns from both meshes, and a rough one from the first.
        """
        focused = self.focused(problem, layout)
        basis = problem.basis(layout)
        first = _static_peaks(focused.focus.solved(layout, basis, Plan.of(basis)))
        if self.close:
            second = _static_peaks(focused.focus.solved(layout, basis, Plan.of(basis).halved))
            rises = {
                key: converged([peak, second[key]], LEAST_IN_A_STRESS) / peak
                for key, peak in first.items()
                if peak > 0
            }
            focused = replace(focused, rises=rises)
        if not focused.watch_buckling:
            rough = Calibration(focus=focused.focus, watch_buckling=True).findings(problem, layout)
            buckling = _ROUGH_BUCKLING_ERROR * rough.mode_peaks.get(BUCKLING, 0.0)
            focused = replace(focused, watch_buckling=buckling > stability.NEAR_BUCKLING)
        return focused._corrected(problem, layout, first)
