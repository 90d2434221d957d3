"""The order of work: size the rule optimum, try other counts of stiffeners, and settle the best."""

from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from math import inf
from typing import ClassVar

from hullproof.app.loop.by_adjoints.calibration import Calibration
from hullproof.app.loop.by_adjoints.estimates import A_RULE, Estimate, estimate, unless_refused
from hullproof.app.loop.by_adjoints.settling import settle
from hullproof.app.loop.by_adjoints.sizing import size
from hullproof.app.loop.problem import SizingProblem
from hullproof.app.loop.progress import Stage
from hullproof.app.loop.strategy import CURRENT, RULE_OPTIMUM, Strategy, Verdicts
from hullproof.app.loop.verdicts import Verdict, judge, objective_at
from hullproof.cases.checks import ROUNDING
from hullproof.cases.hull.layout import Layout
from hullproof.optim.search.tables.moves import lined_up, rearranged
from hullproof.optim.search.tables.problems import rule_utilisation

Counts = tuple[int, ...]

_HOPELESS = 1.5  # an estimate this far from passing is not worth a verdict
_FALLBACKS = 3  # arrangements that are given verdicts before the search gives up
_LEAST_GAIN = 0.996  # another arrangement must be at least this much better to be searched on from
_NEARLY_AS_GOOD = 1.02  # if the designer's counts come this near, each is also tried alone


class Arrangements:
    """The arrangements of stiffeners that have been sized, by their counts."""

    def __init__(self, problem: SizingProblem, calibration: Calibration, pool: Executor) -> None:
        self.space = problem.space
        self.problem = problem
        self.calibration = calibration
        self.pool = pool
        self.tried: dict[Counts, Estimate] = {}

    def _attempt(self, sizes_of: Layout, *arrangements: Counts) -> None:
        fresh = [counts for counts in dict.fromkeys(arrangements) if counts not in self.tried]
        layouts = [rearranged(self.space, sizes_of, counts) for counts in fresh]
        problem = self.problem
        best = self.ranked[0] if self.tried else estimate(problem, self.calibration, sizes_of)
        sized = partial(size, problem, self.calibration, to_beat=best.merit)
        found = self.pool.map(partial(unless_refused, problem, sized), layouts)
        self.tried.update(zip(fresh, found, strict=True))

    @property
    def ranked(self) -> list[Estimate]:
        return sorted(self.tried.values(), key=lambda each: each.merit)

    def best_near(self, layout: Layout) -> Estimate:
        """Return the best of a walk that changes one count at a time, for as long as that gains.

        It sizes fewer arrangements than `explore` does, as a hull has many compartments.
        """
        here = self.space.counts_of(layout)
        self._attempt(layout, here)
        for index in range(len(here)):
            for sense in (-1, 1):
                start = here
                while onward := self._next_to(here, index, sense):
                    self._attempt(self.tried[here].layout, onward)
                    if self.tried[onward].merit >= _LEAST_GAIN * self.tried[here].merit:
                        break
                    here = onward
                if here != start:
                    break
        return self.ranked[0]

    def _next_to(self, counts: Counts, index: int, sense: int) -> Counts | None:
        """Return them with one count at its next value down or up, if there is one."""
        steps = self.space.steps(counts).items()
        onward = (each for (i, n), each in steps if i == index and sense * (n - counts[i]) > 0)
        return next(onward, None)

    def explore(self, layout: Layout) -> Estimate:
        """Size one more and one fewer of each count, then all that gained at once.

        Return the estimate for the layout's own counts.
        """
        space = self.space
        here = space.counts_of(layout)
        neighbours = space.steps(here)
        # The others start from sizes that already meet the calibration, which saves each a step.
        self._attempt(layout, here)
        own = self.tried[here]
        layout = own.layout
        self._attempt(layout, *neighbours.values(), *lined_up(space, here))
        merits = {step: self.tried[counts].merit for step, counts in neighbours.items()}
        worst_first = sorted(merits, key=merits.__getitem__, reverse=True)
        gains = dict(step for step in worst_first if merits[step] < own.merit)
        self._attempt(layout, tuple(gains.get(index, count) for index, count in enumerate(here)))
        if self.ranked[0].merit > _LEAST_GAIN * own.merit:
            # The designer's own counts may lie in another valley.
            written = space.counts_of(space.layout)
            self._attempt(layout, written)
            if self.tried[written].merit < _NEARLY_AS_GOOD * own.merit:
                one_of_them = ((*here[:i], n, *here[i + 1 :]) for i, n in enumerate(written))
                self._attempt(self.tried[written].layout, *one_of_them)
        return own


def worth_settling(ranked: Sequence[Estimate]) -> list[Estimate]:
    """Return the best arrangement, and those to fall back on.

    The best few may all owe their rank to a rule that they narrowly miss, and that only a much
    heavier plate would meet. So the last resort is the best of the others that meets the rules.
    """
    next_best = [each for each in ranked[1:_FALLBACKS] if each.utilisation < _HOPELESS]
    others = (each for each in ranked[_FALLBACKS:] if each.utilisation < _HOPELESS)
    within_the_rules = [each for each in others if each.rules <= 1 + ROUNDING]
    return [ranked[0], *next_best, *within_the_rules[:1]]


def _sized_with_gunwales(problem: SizingProblem, start: Layout) -> Estimate:
    """Return a design with the problem's gunwales added to it, sized for the analysis."""
    layout = problem.space.with_missing_groups(start)
    return unless_refused(problem, partial(size, problem, Calibration()), layout)


class AdjointStrategy(Strategy):
    usual_work: ClassVar[Mapping[Stage, float]] = {
        "current": 4,
        "mend": 30,
        "rules": 4,
        "search": 25,
        "final": 35,
        "limits": 2,
    }

    def _log_estimate(self, summary: str, found: Estimate, before: Layout) -> None:
        self.log.estimate(
            "search",
            summary,
            found.layout,
            before,
            utilisation=found.utilisation,
            governing=found.governing,
        )

    def _settled(
        self, stage: str, summary: str, verdicts: Iterator[Verdict], before: Layout
    ) -> list[Verdict]:
        """Return the verdicts of a settling, each logged as it is given, up to any refusal."""
        given = []
        with self.log.passing_over_refusals():
            for verdict in verdicts:
                self.log.verdict(stage, summary, verdict, before)
                before = verdict.layout
                given.append(verdict)
        return given

    def mend(self) -> Verdicts:
        """Return the verdicts. Enlargements are judged only if a rough one comes near passing."""
        problem = self.problem
        current = judge(problem)
        self.log.verdict("current", CURRENT, current, problem.case.layout)
        if current.passed or self.final_only:
            return Verdicts(current, [])
        calibration = Calibration().taught(problem, current)
        rough = size(problem, calibration, problem.space.layout)
        if rough.utilisation >= _HOPELESS:
            return Verdicts(current, [])
        verdicts = settle(problem, calibration, rough.hopeful_layout)
        enlarged = self._settled("mend", "the current layout, enlarged", verdicts, current.layout)
        return Verdicts(current, enlarged)

    def resize(self, layout: Layout, to_beat: Verdict | None, summary: str) -> list[Verdict]:
        problem = self.problem
        calibration = Calibration().taught(problem, to_beat) if to_beat else Calibration()
        rough = size(problem, calibration, layout)
        most = objective_at(problem, to_beat) if to_beat and to_beat.passed else inf
        if rough.merit > _LEAST_GAIN * most:
            return []
        verdicts = settle(problem, calibration, rough.hopeful_layout)
        stage = "mend" if problem.mending else "final"
        before = to_beat.layout if to_beat else problem.space.layout
        return self._settled(stage, summary, verdicts, before)

    def _arrangements(
        self, calibration: Calibration, layout: Layout, pool: Executor
    ) -> tuple[list[Estimate], Layout]:
        """Return the arrangements that were sized, the best first, and the last that was logged."""
        arrangements = Arrangements(self.problem, calibration, pool)
        while True:
            own = arrangements.explore(layout)
            ranked = arrangements.ranked
            if ranked[0] is own:
                return ranked, layout
            self._log_estimate(f"another layout, the best of {len(ranked)}", ranked[0], layout)
            layout = ranked[0].layout
            if ranked[0].merit >= _LEAST_GAIN * own.merit:
                return ranked, layout

    def _search(self, start: Layout, pool: Executor) -> Iterator[Verdict]:
        """Yield the verdicts of a search from the rule optimum, with gunwales if they pay.

        The rules take a free edge as held, so only the analysis can tell what a gunwale is worth.
        """
        with_gunwales = replace(self.problem, gunwales=True)
        being_sized = None
        if self.problem.space.could_gain_gunwales():
            being_sized = pool.submit(_sized_with_gunwales, with_gunwales, start)
        sized = size(self.problem, Calibration(), start)
        self._log_estimate("sized for the analysis", sized, start)
        if being_sized and (rival := being_sized.result()).merit < sized.merit:
            self._log_estimate("with a gunwale on each free edge", rival, sized.layout)
            return replace(self, problem=with_gunwales)._search_from(rival, pool)
        return self._search_from(sized, pool)

    def _search_from(self, sized: Estimate, pool: Executor) -> Iterator[Verdict]:
        """Yield verdicts on the best arrangement, and on the next only if none of them passes."""
        problem = self.problem
        calibration = Calibration().calibrated(problem, sized.layout)
        ranked, before = self._arrangements(calibration, sized.layout, pool)
        self.log.refusals += [each.governing for each in ranked if each.is_refused]
        for candidate in worth_settling(ranked):
            verdicts = settle(problem, calibration, candidate.hopeful_layout, pool.map)
            given = self._settled("final", "checked and analysed afresh", verdicts, before)
            yield from given
            if any(verdict.passed for verdict in given):
                return
            before = given[-1].layout if given else before

    def optimise(self, start: Layout, pool: Executor) -> Verdicts:
        problem = self.problem
        used = rule_utilisation(problem.rules, start)
        summary = "the rule optimum, by the rules alone"
        before = problem.case.layout
        self.log.estimate("rules", summary, start, before, utilisation=used, governing=A_RULE)
        being_judged = None if self.final_only else pool.submit(judge, problem, start)
        found = list(self._search(start, pool)) if used <= 1 + ROUNDING else []
        if being_judged is None:
            return Verdicts(None, found)
        rule_optimum = being_judged.result()
        self.log.verdict("rules", RULE_OPTIMUM, rule_optimum, start)
        return Verdicts(rule_optimum, found)
