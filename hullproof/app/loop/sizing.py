"""Sizing one arrangement of stiffeners on the search's coarse mesh: analyse, demand, resize, and again.

Nothing here is a verdict. Coarse utilisations are scaled, finding by finding, to what the verdict's
meshes last showed, so that the design which comes out is likely to pass them with little to spare.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import exp, inf

from hullproof.app.analysis import stability
from hullproof.app.analysis.findings import BUCKLING, Findings, Key
from hullproof.app.analysis.sensitivity import demands_of
from hullproof.app.analysis.setup import Setup, set_up
from hullproof.app.analysis.solution import solve_module
from hullproof.app.analysis.verify import NEAR_BUCKLING, search_resolution
from hullproof.cases.case import Case
from hullproof.cases.checks import ROUNDING
from hullproof.cases.hull.layout import Layout
from hullproof.meshing.footprints import can_be_shells
from hullproof.optim.rules import basis_of, rules_for
from hullproof.optim.rules.base import RuleSet
from hullproof.optim.search.tables.problems import rule_utilisation
from hullproof.optim.search.tables.resize import resize
from hullproof.optim.space.objective import objective_of
from hullproof.optim.space.space import Space, design_space, mending_space

_UNKNOWN_FACTOR = 1.03  # for a finding that no verdict has shown yet
_SMALLEST_REACH = 0.1
_SECURING_STEPS = 7
_MOST_STATES = 100  # that an estimate is made under
_CLOSE = 1.5  # times the verdict's element size
_SPACES: dict[
    tuple[str, bool], Space
] = {}  # of the latest case; a space is too large to send between processes


@dataclass(frozen=True)
class Job:
    """A case, and whether its members are to be enlarged only or searched freely."""

    case: Case
    mending: bool = False

    @cached_property
    def rules(self) -> RuleSet:
        return rules_for(self.case)

    @property
    def space(self) -> Space:
        key = (self.case.file.model_dump_json(), self.mending)
        if key not in _SPACES:
            for stale in [other for other in _SPACES if other[0] != key[0]]:
                del _SPACES[stale]
            _SPACES[key] = (mending_space if self.mending else design_space)(self.case, self.rules)
        return _SPACES[key]

    def worth(self, layout: Layout) -> float:
        """What the loop minimises: mass, or cost where the case asks for that."""
        return objective_of(self.case, self.rules)(layout)

    def setup(self, layout: Layout) -> Setup:
        """A design of the search's whose hats cannot be shells is judged with beams, and its verdict says so."""
        setup = set_up(basis_of(self.rules, layout))
        unfit = (
            setup.hats == "shells" and can_be_shells(self.case.layout) and not can_be_shells(layout)
        )
        return replace(setup, hats="beams") if unfit else setup

    def allows(self, layout: Layout) -> bool:
        """A step's start may lie outside the space. The enlargements of a design are all in theirs."""
        return self.mending or self.space.contains(layout)

    def rule_utilisation(self, layout: Layout) -> float:
        return rule_utilisation(self.rules, layout)


@dataclass(frozen=True)
class Calibration:
    """The verdict's utilisation over the search's, by finding.

    Layouts are compared on a coarse mesh, with one ratio for all zones of a kind, as a zone's own does not
    carry over to another layout. The chosen layout is sized on a `close` one, zone by zone. Buckling is slow,
    so it is watched only once it has come near.
    """

    close: bool = False
    ratios: Mapping[Key, float] = field(default_factory=dict)
    watch_buckling: bool = False

    @property
    def factors(self) -> Mapping[Key, float]:
        return defaultdict(lambda: _UNKNOWN_FACTOR, self.ratios)

    def learn(
        self, job: Job, layout: Layout, peaks: Mapping[Key, float], *, refined: bool
    ) -> "Calibration":
        """From the peaks of a verdict. Without its finer mesh, part of the rise is taken to be still to come."""
        # In a design that is far too weak everything is near failure, and buckling says nothing of the next design.
        near = peaks.get(BUCKLING, 0.0) > NEAR_BUCKLING * max(1.0, *peaks.values())
        learnt = replace(self, watch_buckling=self.watch_buckling or near)
        own = _analyse(job, learnt, layout).peaks
        keys = [key for key in peaks if own.get(key, 0.0) > 0.05 and peaks[key] > 0]

        def ratio(key: Key) -> float:
            zones = [key] if self.close else [other for other in keys if other[:2] == key[:2]]
            found = max(peaks[zone] for zone in zones) / max(own[zone] for zone in zones)
            return found if refined else found * min(max(found, 1.01) ** 0.8, 1.05)

        return replace(learnt, ratios={**self.ratios, **{key: ratio(key) for key in keys}})


@dataclass(frozen=True)
class Estimate:
    """A design, its highest rule utilisation, and the highest that the verdict is expected to show."""

    layout: Layout
    rules: float
    analysis: float
    finding: str
    worth: float
    prospect: float = inf  # the worth of a design that one more step is expected to make pass

    @property
    def utilisation(self) -> float:
        return max(self.rules, self.analysis)

    @property
    def feasible(self) -> bool:
        return self.utilisation <= 1 + ROUNDING

    @property
    def merit(self) -> float:
        """The worth that it should reach once any excess is mended. A large excess may be past mending."""
        excess = max(self.utilisation - 1, 0)
        if self.prospect < inf:
            # The longer the step and the greater the excess, the less the prospect is trusted.
            return min(
                self.prospect * (1 + 0.05 * excess) + 0.2 * abs(self.worth - self.prospect),
                self.worth if self.feasible else inf,
            )
        return self.worth * (1 + excess) ** 0.5 * exp(min(10 * max(excess - 0.03, 0), 500))


def _thinned(setup: Setup, length: float) -> Setup:
    """Of very many load cases, those that raise a bay or a frame at an end or in the middle. The rest lie between."""
    if len(setup.load_cases) * len(setup.ends) <= _MOST_STATES:
        return setup

    def telling(aft: float, forward: float) -> bool:
        return min(aft, length - forward) < 0.6 * (forward - aft) or aft < length / 2 + 1 <= forward

    return replace(
        setup,
        load_cases=tuple(c for c in setup.load_cases if not c.patches or telling(*c.patches[0].x)),
    )


def _analyse(job: Job, calibration: Calibration, layout: Layout) -> Findings:
    setup = _thinned(job.setup(layout), layout.length)
    close = replace(setup.resolution, size=_CLOSE * setup.resolution.size)
    solution = solve_module(layout, setup, close if calibration.close else search_resolution(setup))
    findings = replace(
        Findings.of(solution), vibration=stability.vibrate(solution) if setup.frequency else None
    )
    if not calibration.watch_buckling:
        return findings
    modes = stability.screen(solution, stability.likely_states(solution))
    return replace(findings, buckling=tuple(stability.suspects(solution, modes, within=1.4)))


def calibrate(job: Job, calibration: Calibration, layout: Layout) -> Calibration:
    """Learn from a static analysis on the verdict's first mesh, at a small part of the cost of a verdict."""
    setup = job.setup(layout)
    peaks = Findings.of(
        solve_module(layout, setup, setup.resolution, hats_as_shells=setup.hats == "shells")
    ).peaks
    watch = replace(calibration, close=False, watch_buckling=True)
    near = (
        calibration.watch_buckling
        or 1.1 * _analyse(job, watch, layout).peaks.get(BUCKLING, 0.0) > NEAR_BUCKLING
    )
    return replace(calibration, watch_buckling=near).learn(job, layout, peaks, refined=False)


def _estimate(job: Job, findings: Findings, calibration: Calibration) -> Estimate:
    factors, layout = calibration.factors, findings.solution.layout
    used, (owner, kind, _) = max(
        (value * factors[key], key) for key, value in findings.peaks.items()
    )
    rules = job.rule_utilisation(layout)
    return Estimate(
        layout,
        rules,
        used,
        "a rule" if rules > used else f"{owner} {kind}".strip(),
        job.worth(layout),
    )


def estimate(job: Job, calibration: Calibration, layout: Layout) -> Estimate:
    return _estimate(job, _analyse(job, calibration, layout), calibration)


def size(job: Job, calibration: Calibration, reach: float, steps: int, layout: Layout) -> Estimate:
    """The best design met in about this many steps. Steps that still make headway from afar are not counted.

    On the coarse mesh the aim is to learn what a layout will weigh, so the design need only be near passing.
    """
    seen: dict[Layout, Estimate] = {}
    before: Estimate | None = None
    for _ in range(4 * steps + 4):
        findings = _analyse(job, calibration, layout)
        now = seen[layout] = _estimate(job, findings, calibration)
        far = now.utilisation > 1.15
        if (
            before
            and now.worth > 0.98 * before.worth
            and not (far and now.utilisation < 0.95 * before.utilisation)
        ):
            steps, reach = steps - 1, max(0.65 * reach, _SMALLEST_REACH)
        demands = demands_of(findings, calibration.factors)
        layout, expected = resize(job.space, job.rules, layout, demands, max(reach, 0.5 * far))
        if expected <= 1.005 and not calibration.close:
            seen[now.layout] = replace(now, prospect=job.worth(layout))
        change = job.worth(layout) / now.worth - 1
        settled = (
            (now.feasible and change > -0.003)
            if calibration.close
            else (not far and abs(change) < 0.006)
        )
        if steps <= 0 or layout in seen or (settled and before):
            break
        before = now
    found = [e for e in seen.values() if job.allows(e.layout)] or [
        estimate(job, calibration, layout)
    ]
    best = min(found, key=lambda e: e.merit)
    if calibration.close and not best.feasible:
        found.append(secure(job, calibration, best.layout))
        return min(
            (e for e in found if e.feasible),
            key=lambda e: e.worth,
            default=min(found, key=lambda e: e.utilisation),
        )
    return best


def secure(job: Job, calibration: Calibration, layout: Layout, margin: float = 1.0) -> Estimate:
    """Enlarge members, and shrink none, until the design is expected to pass with this margin.

    Free steps can circle for ever just outside the limits, as each trades one misjudged change for another.
    """
    tried = []
    for step in range(_SECURING_STEPS):
        findings = _analyse(job, calibration, layout)
        tried.append(now := _estimate(job, findings, calibration))
        if now.feasible and now.analysis * margin <= 1 and job.allows(layout):
            return now
        demands = demands_of(findings, calibration.factors, grow_only=step < _SECURING_STEPS // 2)
        demands = replace(demands, utilisation=demands.utilisation * margin * 1.002 ** (step**2))
        layout, expected = resize(
            job.space, job.rules, layout, demands, 0.15 + 0.1 * step, grow_only=True
        )
        if step and expected > 1.1:
            break
    return min(tried, key=lambda e: (not job.allows(e.layout), e.utilisation))
