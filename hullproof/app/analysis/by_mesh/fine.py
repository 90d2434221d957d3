"""One mesh of a verdict: the states that are worth it in batches, and then its modes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from hullproof.app.analysis import eigenvalues
from hullproof.app.analysis.by_mesh.batch import StateBatch
from hullproof.app.analysis.by_mesh.batching import batches
from hullproof.app.analysis.by_mesh.extremes import Extremes
from hullproof.app.analysis.by_mesh.findings import BUCKLING, Findings
from hullproof.app.analysis.by_mesh.pictures import fields_of, kept_states
from hullproof.app.analysis.by_mesh.plasticity import YieldingStates
from hullproof.app.analysis.by_mesh.ranking import Ranking
from hullproof.app.analysis.by_mesh.stability import NEAR_BUCKLING
from hullproof.app.analysis.method import MeshAnalysis, owners_in, summary_of
from hullproof.app.analysis.modes import Mode, vibrate
from hullproof.app.analysis.solution import EVERYWHERE
from hullproof.app.analysis.states import HeldLoad, States
from hullproof.app.results.verdicts import LoadCaseResult
from hullproof.fem.arrays import Indices

_PRUNED = (
    "What a raised field or span adds is read within a few bays of it, and everywhere only for the "
    "heaviest on each base."
)


@dataclass(frozen=True, eq=False, kw_only=True)
class FineAnalysis(MeshAnalysis):
    """Its states are counted among all, which are the same on every mesh.

    Attributes:
        telling: the states that a finer mesh must solve.
        by_state: the `load_cases`.
    """

    telling: Indices
    by_state: Mapping[int, LoadCaseResult]
    lowest_eigenvalue: float


class FineSweep:
    """The static analysis of some states. `screened` is about the lowest buckling factor.

    A load case that is not solved keeps its `earlier` result, from a coarser mesh.
    """

    def __init__(
        self,
        every: StateBatch,
        states: Indices,
        screened: float,
        earlier: Mapping[int, LoadCaseResult] | None = None,
    ) -> None:
        self._every = every
        self._earlier = earlier or {}
        self._extremes = Extremes(every)
        self._ranking = Ranking(every)
        self._yielding = YieldingStates(screened)
        self._is_pruned = False
        for batch in batches(every, states):
            findings = Findings.of(batch)
            self._extremes.add(batch, findings)
            self._yielding.add(findings.values)
            self._is_pruned |= batch.window != EVERYWHERE
            if not earlier:
                self._ranking.add(findings)

    @property
    def passed(self) -> bool:
        return all(check.passed for check in self._extremes.checks)

    def _telling(self) -> Indices:
        """Return the states for a finer mesh. Every load case that raises nothing is among them."""
        if self._earlier:
            return self._extremes.solved_states
        plain = np.flatnonzero(~self._every.superposition.is_raised)
        is_pictured = not self._every.mesh.plan.graded
        telling = self._ranking.telling(of_every_check=False, in_every_bay=is_pictured)
        return np.unique([*plain, *telling, *self._yielding.states])

    def _steering(self, suspects: Sequence[Mode]) -> tuple[HeldLoad, ...]:
        states = [*self._ranking.steering(), *self._yielding.states, *(m.state for m in suspects)]
        return tuple(map(self._every.states.held_load, sorted(set(states))))

    def _with_modes(self, suspects: Sequence[Mode], *, vibrates: bool) -> Findings:
        """Return the findings of the few states that modes and pictures need, read everywhere."""
        every = self._every
        wanted = [*kept_states(self._extremes), *(like.state for like in suspects)]
        if vibrates:
            wanted.append(len(every.states) - every.states.per_ends)  # it has the softest ends
        if suspects:
            wanted += self._yielding.states
        batch = every.of_states(np.array(wanted))
        numbers = batch.states.numbers
        own = (replace(like, state=int(np.searchsorted(numbers, like.state))) for like in suspects)
        modes = tuple(filter(None, (eigenvalues.buckle(batch, like) for like in own)))
        vibration = vibrate(batch)[0] if vibrates else None
        return replace(Findings.of(batch), buckling=modes, vibration=vibration)

    def analysis(self, suspects: Sequence[Mode], *, vibrates: bool) -> FineAnalysis:
        """Return the whole analysis, with buckling in the states of the `suspects`."""
        every = self._every
        extremes = self._extremes
        findings = self._with_modes(suspects, vibrates=vibrates)
        numbers = findings.solution.states.numbers
        checks = extremes.checks + findings.mode_checks()
        by_state = dict(sorted({**self._earlier, **extremes.load_cases()}.items()))
        return FineAnalysis(
            checks=checks,
            summary=summary_of(every, checks, extremes.largest, extremes.equilibrium_error),
            load_cases=tuple(by_state.values()),
            fields=fields_of(extremes, findings),
            peaks=extremes.peaks | findings.mode_peaks,
            owners=owners_in(every.mesh),
            buckling_factor=findings.buckling_factor,
            frequency=findings.vibration.value if findings.vibration else None,
            buckling_modes=[replace(m, state=int(numbers[m.state])) for m in findings.near_modes],
            steering=() if self._earlier else self._steering(suspects),
            assumptions=(_PRUNED,) if self._is_pruned else (),
            telling=self._telling(),
            by_state=by_state,
            lowest_eigenvalue=min((mode.value for mode in findings.buckling), default=np.inf),
        )


def ends_by_ends(every: StateBatch, first: FineAnalysis) -> FineAnalysis:
    """Return the analysis of a second mesh, with the factors of one way of ends at a time.

    Its fields are only those of the softest ends.
    """
    supports = every.basis.supports
    states = every.states
    parts: list[FineAnalysis] = []
    for support, ends in enumerate(supports):
        own = first.telling[states.support[first.telling] == support]
        earlier = parts[-1].by_state if parts else first.by_state
        suspects = [mode for mode in first.buckling_modes if states.ends(mode.state) == ends]
        suspects = suspects or _yielding_suspects(first, states, own)
        vibrates = every.basis.min_frequency is not None and ends == supports[-1]
        sweep = FineSweep(every, own, first.lowest_eigenvalue, earlier)
        parts.append(sweep.analysis(suspects, vibrates=vibrates))
        every.release(ends)
    return reduce(_joined, parts)


def _yielding_suspects(first: FineAnalysis, states: States, own: Indices) -> list[Mode]:
    """Return a mode to solve in one of these states, if a plate nearly buckles in it.

    Plasticity is judged only beside a mode, and the first mesh's may all have the other ends.
    """
    of_buckling = (check for check in first.checks if check.criterion_id == BUCKLING.kind)
    names = {check.load_case for check in of_buckling if check.utilisation > NEAR_BUCKLING}
    near = [state for state in own.tolist() if states.name(state) in names]
    return [replace(first.buckling_modes[0], state=near[0])] if near else []


def _joined(one: FineAnalysis, other: FineAnalysis) -> FineAnalysis:
    """Return the analysis of the states of both. The `other` has the load cases of both."""
    both = (one, other)
    summaries = [each.summary for each in both]
    factors = [each.buckling_factor for each in both if each.buckling_factor is not None]
    summary = replace(
        max(summaries, key=lambda each: each.utilisation),
        max_deflection_mm=max(each.max_deflection_mm for each in summaries),
        equilibrium_error=max(each.equilibrium_error for each in summaries),
    )
    return replace(
        other,
        checks=[*one.checks, *other.checks],
        summary=summary,
        peaks={
            key: max(each.peaks.get(key, 0.0) for each in both)
            for key in {**one.peaks, **other.peaks}
        },
        buckling_factor=min(factors, default=None),
        assumptions=one.assumptions + other.assumptions,
    )
