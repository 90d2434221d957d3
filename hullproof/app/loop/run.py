"""The loop: the current design, the same mended, the rule optimum, and the best that passes all."""

from collections.abc import Callable
from concurrent.futures import Executor, Future
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hullproof.app.analysis.rule_check import front_entries
from hullproof.app.analysis.shortcomings import shortcomings
from hullproof.app.loop.by_adjoints.strategy import AdjointStrategy
from hullproof.app.loop.by_scaling import ScalingStrategy
from hullproof.app.loop.carlings import can_be_built, with_carlings
from hullproof.app.loop.choosing import distinct, is_in_space
from hullproof.app.loop.hulls.strategy import HullStrategy
from hullproof.app.loop.limit_costs import limit_costs
from hullproof.app.loop.mending import Mending, left_in, mend
from hullproof.app.loop.problem import SizingProblem
from hullproof.app.loop.progress import Progress, Stage
from hullproof.app.loop.restarts import denser_arrangements, other_arrangements, restarted
from hullproof.app.loop.rounds import Log
from hullproof.app.loop.strategy import RULE_OPTIMUM, Strategy
from hullproof.app.loop.verdicts import Verdict, best_of, judge, rank, require_judgeable
from hullproof.app.loop.workers import InProcess, beside, workers
from hullproof.app.results.runs import Round, RunInterrupted, RunResult
from hullproof.cases.basis import MethodName
from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError, blame
from hullproof.optim.search.hulls.by_rules import optimum_of

_STRATEGIES: dict[MethodName, type[Strategy]] = {
    "mesh": AdjointStrategy,
    "formula": ScalingStrategy,
}
_NEAR_MISS = 1.5  # the greatest utilisation that more stiffeners are tried on
_FEW_ALTERNATIVES = 3  # that a result lists, unless more are asked for


@dataclass(frozen=True, kw_only=True)
class Request:
    """The arguments of `hullproof.run`."""

    jobs: int
    seed: int
    final_only: bool
    alternatives: int
    progress: Callable[[Round], None] | None
    status: Callable[[str], None] | None


class _Run:
    """One run, and all that it has found so far. `folder` is for the mending's own use."""

    def __init__(self, case: Case, request: Request, folder: Path) -> None:
        self.request = request
        self.folder = folder
        self.problem = SizingProblem(case)
        # Bad input shows here, before any work starts.
        _ = self.problem.places
        with blame(case.source):
            bases = [SizingProblem(each).basis(each.layout) for each in case.compartments or [case]]
            require_judgeable(self.problem, case.layout)
        self.strategy = HullStrategy if case.is_hull else _STRATEGIES[bases[0].method.name]
        self.pool: Executor = InProcess()  # while there are no workers
        self.jobs = request.jobs
        flags = tuple(dict.fromkeys(flag for basis in bases for flag in basis.flags))
        self.log = Log(flags, self._after_search_round)
        self.progress = Progress(self._usual_work(), request.status)
        self.being_mended: Future[Mending] = Future()
        self.mending: Mending | None = None
        self.was_mended = not request.final_only
        self.rule_optimum: Verdict | None = None
        self.is_in_space = cache(partial(is_in_space, self.problem))
        self.found: list[Verdict] = []
        self.limit_costs: list[dict[str, Any]] = []
        self.front: tuple[dict[str, Any], ...] = ()

    @property
    def _new_strategy(self) -> Callable[[SizingProblem, Log, bool], Strategy]:
        """A hull's strategy stays in this process, and hands its compartments to the pool."""
        return partial(HullStrategy, pool=self.pool) if self.problem.case.is_hull else self.strategy

    @property
    def mend(self) -> Callable[..., Mending]:
        return partial(mend, self.problem.case, self._new_strategy, self.log.flags, self.folder)

    @property
    def searcher(self) -> Strategy:
        return self._new_strategy(self.problem, self.log, self.request.final_only)

    # Progress.

    def _usual_work(self) -> dict[Stage, float]:
        """Return how long each stage usually keeps this process."""
        work = dict(self.strategy.usual_work)
        if self.request.final_only or self.jobs > 1:
            del work["mend"]
        if self.request.final_only:
            del work["limits"]
        if self.jobs > 1:
            del work["current"]
        if self.request.alternatives:
            work["alternatives"] = self.request.alternatives * work["final"]
        return work

    def _begin(self, stage: Stage) -> None:
        self.progress.begin(stage)
        self._show()

    def _show(self) -> None:
        if self.request.status is None:
            return
        if self.mending is None and self.being_mended.done():
            self.mending = self.being_mended.result()
        if kept := self._to_keep():
            self.progress.best_kg = kept.assessment.mass_kg["total"]
        self.progress.show()

    def _after_search_round(self, step: Round) -> None:
        if self.request.progress:
            self.request.progress(step)
        if step.stage != "rules":
            self.progress.end_round()
        if step.stage == "final" and self.progress.stage == "search":
            self.progress.begin("final")
        self._show()

    def _after_mending_round(self, step: Round) -> None:
        self.progress.end_round()
        if step.passed:
            self.progress.best_kg = min(step.mass_kg, self.progress.best_kg or step.mass_kg)
        elif self.was_mended:
            self.progress.begin("mend")
        self.progress.show()

    # The work.

    def work(self) -> None:
        """Mend the current design beside the search, and start again if the search did worse."""
        with workers(self.jobs) as pool:
            self.pool = pool
            self._start_mending(pool)
            self._search(pool)
            self._start_again(self._finished_mending())
            self._try_more_stiffeners()
            self._seek_alternatives()
            self._estimate_limit_costs(pool)

    def _start_mending(self, pool: Executor) -> None:
        task = partial(self.mend, final_only=self.request.final_only)
        if self.jobs == 1:
            self._begin("current")
            task = partial(task, progress=self._after_mending_round)
        self.being_mended = beside(pool, task) if self.problem.case.is_hull else pool.submit(task)

    def _finished_mending(self) -> Mending:
        """Return the mending. Under `final_only` it is done now, if nothing else has passed."""
        if not self.being_mended.done():
            self._begin("mend" if self.was_mended else "current")
        self.mending = self.being_mended.result()
        if not (self.was_mended or self.mending.sound or self._passing()):
            self.was_mended = True
            self._begin("mend")
            self.mending = self.mend(final_only=False, progress=self._after_mending_round)
        return self.mending

    def _search(self, pool: Executor) -> None:
        """Find the rule optimum, and keep the verdicts on it and on what grows from it."""
        self._begin("rules")
        problem = self.problem
        by_rules = optimum_of(problem, self.request.seed, pool)
        self.problem = replace(problem, chosen=by_rules.objective)
        self.front = front_entries(problem.case, by_rules)
        self._begin("search")
        found = self.log.verdicts  # all that there is, if a refusal cuts the search short
        with self.log.passing_over_refusals():
            require_judgeable(self.problem, by_rules.layout)
            self.rule_optimum, found = self.searcher.optimise(by_rules.layout, pool)
            if not (found or self.rule_optimum or problem.case.is_hull):
                found = [judge(self.problem, by_rules.layout)]
                self.log.verdict("rules", RULE_OPTIMUM, found[0], by_rules.layout)
        self.found = with_carlings(self.searcher, list(found))
        if self.rule_optimum:
            self.found.append(self.rule_optimum)

    def _start_again(self, mending: Mending) -> None:
        """Search from the current or the mended design, unless the search has beaten it."""
        problem = self.problem
        sound = mending.sound
        best = best_of(problem, self.found)
        if best and (sound is None or rank(problem, best) <= rank(problem, sound)):
            return
        self._begin("again")
        start = sound or mending.current
        to_beat = sound if sound and self.is_in_space(sound) else best
        name = "current" if start is mending.current else "mended"
        self.found += restarted(self.searcher, start.layout, to_beat, name)

    def _try_more_stiffeners(self) -> None:
        """Give a near miss more stiffeners. What is fixed, or at its largest, has no other cure."""
        nearest = self._best_in_space(self.found)
        if nearest is None or nearest.passed or nearest.utilisation > _NEAR_MISS:
            return
        self._begin("again")
        for verdicts in denser_arrangements(self.searcher, nearest.layout):
            self.found += verdicts

    def _seek_alternatives(self) -> None:
        best = self._best_in_space(self.found)
        wanted = self.request.alternatives
        if not (wanted and best and best.passed):
            return
        self._begin("alternatives")
        others = other_arrangements(self.searcher, best.layout)
        while len(distinct(self.problem, self.found, best)) < wanted:
            if (verdicts := next(others, None)) is None:
                return
            self.found += verdicts

    def _estimate_limit_costs(self, pool: Executor) -> None:
        """Estimate them for a design that the search found, since they follow from its demands."""
        final = self._best_in_space(self.found)
        if self.request.final_only or final not in self.found or not (final and final.passed):
            return
        self._begin("limits")
        with self.log.passing_over_refusals():
            self.limit_costs = limit_costs(self.problem, final, pool)

    # The result.

    def _passing(self) -> list[Verdict]:
        """Return the search's designs that have passed, those of a step that is under way too."""
        met = dict.fromkeys([*self.found, *self.log.verdicts])
        return [each for each in met if each.passed and can_be_built(self.problem, each.layout)]

    def _best_in_space(self, found: list[Verdict]) -> Verdict | None:
        """Return the best of these, or the current or the mended design if that is as good."""
        sound = self.mending.sound if self.mending else None
        rivals = [sound] if sound and self.is_in_space(sound) else []
        return best_of(self.problem, [*rivals, *found])

    def _to_keep(self) -> Verdict | None:
        """Return the best design that has passed; one outside the space only if no other has."""
        sound = self.mending.sound if self.mending else None
        return self._best_in_space(self._passing()) or sound

    def result(self) -> RunResult:
        """Return the result of work that has ended."""
        assert self.mending
        final = self._best_in_space(self.found)
        if final is None:
            reason = next(iter(self.log.refusals), "none comes near passing")
            raise CaseError(
                f"{self.problem.case.source}: optimize: no design within its ranges "
                f"could be analysed: {reason}"
            )
        return self._result(self.mending, final, is_interrupted=False)

    def result_so_far(self) -> RunResult | None:
        """Return the result of work that was stopped; None if no design had passed."""
        self.pool = InProcess()
        if not (self.mending and self.mending.sound):
            self.mending = left_in(self.folder) or self.mending
        final = self._to_keep()
        if final is None:
            return None
        # A result is set beside the current design, on which a busy worker may not have started.
        mending = self.mending or self.mend(final_only=True)
        return self._result(mending, final, is_interrupted=True)

    def _result(self, mending: Mending, final: Verdict, *, is_interrupted: bool) -> RunResult:
        """Return the result with this final design. The mending's rounds are numbered last."""
        progress = None if is_interrupted else self.request.progress
        log = Log(self.log.flags, progress, list(self.log.rounds))
        for step in mending.rounds:
            log.add(step)
        notes = self._notes(mending, final, is_interrupted=is_interrupted)
        others = distinct(self.problem, self._passing(), final) if final.passed else []
        most = max(self.request.alternatives, _FEW_ALTERNATIVES)
        return RunResult(
            current=mending.current.assessment,
            mended=mending.mended.assessment if mending.mended else None,
            rule_optimum=self.rule_optimum.assessment if self.rule_optimum else None,
            final=final.assessment,
            rounds=tuple(log.rounds),
            notes=tuple(notes),
            front=self.front,
            alternatives=tuple(each.assessment for each in others[:most]),
            limit_costs=tuple(self.limit_costs),
            interrupted=is_interrupted,
        )

    def _notes(self, mending: Mending, final: Verdict, *, is_interrupted: bool) -> list[str]:
        """Return what the reader should know of how the final design was come by."""
        problem = self.problem
        sound = mending.sound
        name = "current" if sound is mending.current else "mended"
        notes = []
        if is_interrupted:
            notes.append("The run was interrupted: the final design is the best that had passed.")
        elif sound is None and self.was_mended:
            notes.append("No enlargement of the current layout was found that passes.")
        elif sound is None:
            notes.append("The current design was not mended, so no saving is stated.")
        notes += shortcomings(problem, final.assessment.rules)
        if final is sound and self.is_in_space(final):
            notes.append(f"The search found nothing better than the {name} design.")
        elif final is sound:
            notes.append(f"The final design is the {name} one, and lies outside the design space.")
        elif sound and rank(problem, sound) <= rank(problem, final):
            notes.append(
                f"The {name} design is better than the search's, but lies outside the design space."
            )
        if refusals := [*self.log.refusals, *mending.refusals]:
            notes.append(f"Candidates that cannot be analysed were passed over: {refusals[0]}.")
        return notes


def run_loop(case: Case, request: Request) -> RunResult:
    """Return the result of `hullproof.run`."""
    with TemporaryDirectory(prefix="hullproof-", ignore_cleanup_errors=True) as folder:
        run = _Run(case, request, Path(folder))
        try:
            run.work()
            return run.result()
        except KeyboardInterrupt as interrupt:
            raise RunInterrupted(run.result_so_far()) from interrupt
