"""The search's coarse analysis, and the factors that scale it to what a verdict would show.

Nothing here is a verdict. The factors let the design that comes out pass with little to spare.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from hullproof.app.analysis import eigenvalues
from hullproof.app.analysis.by_mesh import stability
from hullproof.app.analysis.by_mesh.findings import BUCKLING, Findings
from hullproof.app.analysis.by_mesh.rough import rough_plan
from hullproof.app.analysis.method import FindingKey
from hullproof.app.analysis.modes import vibrate
from hullproof.app.analysis.solution import solve
from hullproof.app.loop.problem import SizingProblem
from hullproof.cases.basis import Basis
from hullproof.cases.hull.layout import Layout
from hullproof.cases.loads import DesignLoad
from hullproof.meshing.plan import Plan

_UNKNOWN_FACTOR = 1.03  # for a finding that no verdict has shown yet
_LEAST_TO_LEARN_FROM = 0.05  # the utilisation of a finding
_MOST_STATES = 100  # that an estimate is made under
_AT_AN_END = 0.6  # of a patch's length: one that is nearer to a bulkhead lies at that end
_CLOSE_SIZE = 1.5  # times the verdict's element size
_MODES_WITHIN = 1.4  # times the lowest buckling factor: a step must keep all these modes in view
_ROUGH_BUCKLING_ERROR = 1.1  # the most by which the rough mesh overrates a buckling factor
# The second mesh is expected to raise a finding by this power of what the first did, within bounds.
_FURTHER_RISE_POWER = 0.8
_LEAST_RISE = 1.01
_MOST_FURTHER_RISE = 1.05


def _is_telling(load: DesignLoad, length: float) -> bool:
    """Return false for a rule's patch that lies neither at an end nor in the middle."""
    if load.written or not load.patches:
        return True
    aft, forward = load.patches[0].x
    at_an_end = min(aft, length - forward) < _AT_AN_END * (forward - aft)
    return at_an_end or aft < length / 2 + 1 <= forward


def _with_fewer_loads(basis: Basis, length: float) -> Basis:
    """Return the basis with only its telling load cases, if it has very many."""
    if len(basis.loads) * len(basis.supports) <= _MOST_STATES:
        return basis
    return replace(basis, loads=tuple(load for load in basis.loads if _is_telling(load, length)))


@dataclass(frozen=True)
class Calibration:
    """The verdict's utilisation over the search's, by finding.

    Attributes:
        close: layouts are compared on a rough mesh, with one ratio for all zones of a kind, as a
            zone's own does not carry over to another layout. The chosen layout is sized on a close
            mesh, zone by zone.
        watch_buckling: that is slow, so it is watched only once it has come near.
    """

    close: bool = False
    ratios: Mapping[FindingKey, float] = field(default_factory=dict)
    watch_buckling: bool = False

    @property
    def factors(self) -> Mapping[FindingKey, float]:
        return defaultdict(lambda: _UNKNOWN_FACTOR, self.ratios)

    def findings(self, problem: SizingProblem, layout: Layout) -> Findings:
        """Return the search's analysis of a design, before any factor."""
        basis = _with_fewer_loads(problem.basis(layout), layout.length)
        plan = rough_plan(basis)
        if self.close:
            plan = replace(
                Plan.of(basis), size=_CLOSE_SIZE * basis.element_size, hats_as_shells=False
            )
        solution = solve(layout, basis, plan)
        findings = Findings.of(solution)
        if basis.min_frequency:
            findings = replace(findings, vibration=vibrate(solution)[0])
        if self.watch_buckling:
            modes = eigenvalues.screen(solution, stability.likely_states(findings.values))
            near = stability.suspects(solution, modes, within=_MODES_WITHIN)
            findings = replace(findings, buckling=tuple(near))
        return findings

    def taught(
        self,
        problem: SizingProblem,
        layout: Layout,
        peaks: Mapping[FindingKey, float],
        *,
        refined: bool,
    ) -> "Calibration":
        """Return it corrected by the peaks of a verdict.

        Without the verdict's second mesh, part of the rise is taken to be still to come.
        """
        # In a design that is far too weak all is near failure, and that says nothing of the next.
        near = stability.NEAR_BUCKLING * max(1.0, *peaks.values())
        watching = replace(
            self, watch_buckling=self.watch_buckling or peaks.get(BUCKLING, 0) > near
        )
        own = watching.findings(problem, layout).peaks
        keys = [key for key in peaks if own.get(key, 0.0) > _LEAST_TO_LEARN_FROM and peaks[key] > 0]
        ratios = dict(self.ratios)
        for key in keys:
            alike = (other for other in keys if (other.owner, other.kind) == (key.owner, key.kind))
            zones = [key] if self.close else list(alike)
            ratio = max(peaks[zone] for zone in zones) / max(own[zone] for zone in zones)
            further = min(max(ratio, _LEAST_RISE) ** _FURTHER_RISE_POWER, _MOST_FURTHER_RISE)
            ratios[key] = ratio if refined else ratio * further
        if self.close and BUCKLING in self.ratios:
            # Each mode has a ratio of its own, and the next design may buckle in any of them.
            ratios[BUCKLING] = max(ratios[BUCKLING], self.ratios[BUCKLING])
        return replace(watching, ratios=ratios)

    def calibrated(self, problem: SizingProblem, layout: Layout) -> "Calibration":
        """Return it corrected by a static analysis on the first mesh, which is far quicker."""
        basis = problem.basis(layout)
        peaks = Findings.of(solve(layout, basis, Plan.of(basis))).peaks
        is_near = self.watch_buckling
        if not is_near:
            rough = Calibration(watch_buckling=True).findings(problem, layout).peaks
            is_near = _ROUGH_BUCKLING_ERROR * rough.get(BUCKLING, 0.0) > stability.NEAR_BUCKLING
        return replace(self, watch_buckling=is_near).taught(problem, layout, peaks, refined=False)
