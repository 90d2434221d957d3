"""Fresh verdicts on the search's designs, until one passes and no lighter one is in sight."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial

from hullproof.app.analysis.findings import Key
from hullproof.app.analysis.rule_check import check
from hullproof.app.analysis.verify import verify_design
from hullproof.app.loop.sizing import Calibration, Estimate, Job, calibrate, estimate, secure, size
from hullproof.app.results.verdicts import Assessment
from hullproof.cases.checks import ROUNDING
from hullproof.cases.hull.layout import Layout
from hullproof.optim.search.tables.moves import lighter_neighbours

Map = Callable[[Callable[[Layout], Estimate], Iterable[Layout]], Iterable[Estimate]]

_MOST_VERDICTS = 10
_WORTHWHILE = 0.007  # the least share of the mass for which another verdict is sought
_DOUBT = 1.01  # a single move that is expected to fail by less than this is left to the verdict


@dataclass(frozen=True, eq=False)
class Verdict:
    """`layout` is the design with the search's empty groups, which its case leaves out."""

    layout: Layout
    assessment: Assessment
    peaks: Mapping[Key, float]
    worth: float

    @property
    def rank(self) -> tuple[bool, float]:
        """Lower is better: a design that passes by its worth, and any other by how near it comes."""
        return (
            (False, self.worth)
            if self.assessment.passed
            else (True, self.assessment.governing.utilisation)
        )


def judge(job: Job, layout: Layout | None = None) -> Verdict:
    """Check and analyse the case's own design, or another as it would be read from the file that is written for it."""
    case = job.case if layout is None else job.case.with_layout(layout)
    rules = check(case)
    analysis, peaks = verify_design(case, job.setup(case.layout), rules.passed and "if it passes")
    return Verdict(
        layout or case.layout,
        Assessment(rules=rules, analysis=analysis),
        peaks,
        job.worth(case.layout),
    )


def learn(job: Job, calibration: Calibration, verdict: Verdict) -> Calibration:
    refined = len(verdict.assessment.analysis.meshes) > 1
    return calibration.learn(job, verdict.layout, verdict.peaks, refined=refined)


def settle(job: Job, rough: Calibration, layout: Layout, each: Map = map) -> Iterator[Verdict]:
    """Each verdict corrects the calibration, so demands fall as well as rise and the last rounds shed slack."""
    verdicts: dict[Layout, Verdict] = {}
    calibration = calibrate(
        job, Calibration(close=True, watch_buckling=rough.watch_buckling), layout
    )
    start, layout = layout, size(job, calibration, 0.2, 2, layout).layout
    for _ in range(_MOST_VERDICTS):
        verdicts[layout] = verdict = judge(job, layout)
        yield verdict
        calibration, best = (
            learn(job, calibration, verdict),
            min(verdicts.values(), key=lambda v: v.rank),
        )
        if not best.assessment.passed:
            # Each failure shows that the estimates drift, so aim further inside the limits the next time.
            sized = secure(job, calibration, layout, 1.003 ** (len(verdicts) ** 2))
            if sized.layout in verdicts or sized.utilisation > max(
                1.02, 0.9 * best.assessment.governing.utilisation
            ):
                return
            layout = sized.layout
            continue
        # A lighter design that just failed may need little more, and one that passed may have more to shed.
        sized = (
            size(job, calibration, 0.15, 2, layout)
            if verdict is best
            else secure(job, calibration, layout, 1.003)
        )
        if (
            start not in verdicts
            and job.worth(start) < (1 - _WORTHWHILE) * best.worth
            and job.allows(start)
        ):
            # The cure of a near miss may have cost more than the design that sizing started from needs.
            sized = min(
                sized, secure(job, calibration, start), key=lambda e: (not e.feasible, e.worth)
            )
            start = best.layout
        if (
            sized.feasible
            and sized.layout not in verdicts
            and sized.worth < (1 - _WORTHWHILE) * best.worth
        ):
            layout = sized.layout
        else:
            exact = calibration if best is verdict else learn(job, calibration, best)
            move = None if job.mending else _best_move(job, exact, best, set(verdicts), each)
            if move is None:
                return
            layout = move


def _best_move(
    job: Job, calibration: Calibration, best: Verdict, judged: set[Layout], each: Map
) -> Layout | None:
    """The lightest single move that is worth a verdict."""
    moves = (move for move in lighter_neighbours(job.space, best.layout) if move not in judged)
    worthwhile = [move for move in moves if job.worth(move) < (1 - _WORTHWHILE) * best.worth]
    allowed = [move for move in worthwhile if job.rule_utilisation(move) <= 1 + ROUNDING]
    hopeful = [
        e for e in each(partial(estimate, job, calibration), allowed) if e.analysis <= _DOUBT
    ]
    hopeful = [e for e in hopeful if e.feasible or e.worth < 0.99 * best.worth]
    return min(hopeful, key=lambda e: (not e.feasible, e.worth)).layout if hopeful else None
