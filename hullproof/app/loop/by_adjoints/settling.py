"""Verdicts on one arrangement, until one passes and no better design is in sight.

Each verdict corrects the calibration, so demands fall as well as rise, and the last rounds shed
what is slack.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from math import inf

from hullproof.app.loop.by_adjoints.calibration import Calibration, forget_the_latest
from hullproof.app.loop.by_adjoints.estimates import Estimate, estimate, unless_refused
from hullproof.app.loop.by_adjoints.sizing import enlarge_until_passing, size
from hullproof.app.loop.problem import SizingProblem
from hullproof.app.loop.verdicts import Verdict, judge, objective_at, rank
from hullproof.cases.checks import ROUNDING
from hullproof.cases.hull.layout import Layout
from hullproof.optim.search.tables.moves import lighter_neighbours
from hullproof.optim.search.tables.problems import rule_utilisation

# Applies a function to many layouts, in this process or in a pool.
Map = Callable[[Callable[[Layout], Estimate], Iterable[Layout]], Iterable[Estimate]]

_MOST_VERDICTS = 10
_MOST_SHEDDINGS = 3  # before each verdict, which costs as much as ten steps
_STILL_SHEDDING = 0.99  # a sizing that leaves less than this share of the objective is not the last
_NEAR_MISS = 1.15  # a utilisation
_FEW_FAILURES = 2  # after more, members only grow
_FIRST_MOVE_LIMIT = 0.2
_LATER_MOVE_LIMIT = 0.15
_MARGIN = 1.003  # after a failure; and to the power of the square of their number, if none passed
_WORTHWHILE = 0.007  # the least share of the objective for which another verdict is sought
# While none has passed, an estimate must be below this utilisation, or this share of the best's.
_STILL_HOPEFUL = 1.02
_MUCH_NEARER = 0.9
# A single move that is expected to fail by less is left to a verdict, if it gains this share.
_DOUBT = 1.01
_GAIN_FOR_A_DOUBT = 0.015


def _feasible_first(each: Estimate) -> tuple[bool, float]:
    return not each.feasible, each.objective


class _Settling:
    """The verdicts so far, and the choice of the next design to judge."""

    def __init__(
        self, problem: SizingProblem, rough: Calibration, start: Layout, each: Map
    ) -> None:
        self.problem = problem
        self.each = each
        self.start = start
        close = Calibration(close=True, watch_buckling=rough.watch_buckling)
        self.calibration = close.calibrated(problem, start)
        self.verdicts: dict[Layout, Verdict] = {}

    def after(self, verdict: Verdict) -> Layout | None:
        """Return the next design to judge, or None if there is none worth a verdict."""
        self.verdicts[verdict.layout] = verdict
        self.calibration = self.calibration.taught(self.problem, verdict)
        best = min(self.verdicts.values(), key=partial(rank, self.problem))
        return self._better(verdict, best) if best.passed else self._enlarged(verdict, best)

    def shed(self, sized: Estimate, margin: float = 1.0) -> Estimate:
        """Return the design sized again and again, for as long as that makes it much better."""
        calibration = self.calibration.with_margin(margin)
        for _ in range(_MOST_SHEDDINGS):
            again = size(self.problem, calibration, sized.layout, _LATER_MOVE_LIMIT)
            if not again.feasible or again.objective >= sized.objective:
                break
            is_last = again.objective > _STILL_SHEDDING * sized.objective
            sized = again
            if is_last:
                break
        return sized

    def _cured(self, last: Verdict, margin: float, most: float = inf) -> Estimate:
        """Return a design that has failed, enlarged. If that took much, it sheds what is slack."""
        problem = self.problem
        sized = enlarge_until_passing(problem, self.calibration, last.layout, margin, most=most)
        failures = sum(not verdict.passed for verdict in self.verdicts.values())
        took_much = sized.objective > (1 + 2 * _WORTHWHILE) * objective_at(problem, last)
        may_shed = sized.feasible and took_much and failures <= _FEW_FAILURES
        return self.shed(sized, margin) if may_shed else sized

    def _enlarged(self, last: Verdict, best: Verdict) -> Layout | None:
        """Each failure shows that the estimates drift, so the next aims further inside."""
        margin = _MARGIN ** (len(self.verdicts) ** 2)
        sized = self._cured(last, margin)
        is_hopeless = sized.utilisation > max(_STILL_HOPEFUL, _MUCH_NEARER * best.utilisation)
        return None if is_hopeless or sized.layout in self.verdicts else sized.layout

    def _better(self, last: Verdict, best: Verdict) -> Layout | None:
        """A design that passed may have more to shed, and one that just failed may need little."""
        problem = self.problem
        calibration = self.calibration
        target = (1 - _WORTHWHILE) * objective_at(problem, best)
        if last is best:
            sized = size(problem, calibration, last.layout, _LATER_MOVE_LIMIT)
            if sized.feasible and sized.objective < target:
                sized = self.shed(sized)
        else:
            failures = sum(not verdict.passed for verdict in self.verdicts.values())
            sized = self._cured(last, _MARGIN**failures, objective_at(problem, best))
        is_untried = self.start not in self.verdicts and problem.objective(self.start) < target
        if is_untried and problem.space.contains(self.start):
            # The cure of a near miss may have cost more than the start itself needs.
            if estimate(problem, calibration, self.start).utilisation < _NEAR_MISS:
                from_start = enlarge_until_passing(problem, calibration, self.start)
                sized = min(sized, from_start, key=_feasible_first)
            self.start = best.layout
        if sized.feasible and sized.layout not in self.verdicts and sized.objective < target:
            return sized.layout
        exact = calibration if last is best else calibration.taught(problem, best)
        if not problem.mending:
            return self._best_move(exact, best)
        if last is best:
            return None
        # A heavy mended design would flatter the saving, so a smaller step from it is still tried.
        sized = size(problem, exact, best.layout, _LATER_MOVE_LIMIT)
        is_new = sized.feasible and sized.layout not in self.verdicts
        return sized.layout if is_new and sized.objective < target else None

    def _best_move(self, calibration: Calibration, best: Verdict) -> Layout | None:
        """Return the best design that is a single move away, and worth a verdict."""
        problem = self.problem
        objective = objective_at(problem, best)
        moves = [
            move
            for move in lighter_neighbours(problem.space, best.layout)
            if move not in self.verdicts
            and problem.objective(move) < (1 - _WORTHWHILE) * objective
            and rule_utilisation(problem.rules, move) <= 1 + ROUNDING
        ]
        hopeful = []
        estimated = partial(unless_refused, problem, partial(estimate, problem, calibration))
        for found in self.each(estimated, moves):
            is_worth_a_doubt = found.objective < (1 - _GAIN_FOR_A_DOUBT) * objective
            if found.analysis <= _DOUBT and (found.feasible or is_worth_a_doubt):
                hopeful.append(found)
        return min(hopeful, key=_feasible_first).layout if hopeful else None


def settle(
    problem: SizingProblem, rough: Calibration, start: Layout, each: Map = map
) -> Iterator[Verdict]:
    """Yield the verdicts on designs that grow from the start, as each is given."""
    settling = _Settling(problem, rough, start, each)
    layout: Layout | None = size(problem, settling.calibration, start, _FIRST_MOVE_LIMIT).layout
    for _ in range(_MOST_VERDICTS):
        if layout is None:
            return
        forget_the_latest()
        verdict = judge(problem, layout, trial=True)
        yield verdict
        layout = settling.after(verdict)
