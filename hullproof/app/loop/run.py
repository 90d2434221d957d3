"""The main job: the current design, the same mended, the rule optimum, and the lightest that passes everything."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from functools import partial

from hullproof.app.loop.sizing import Calibration, Estimate, Job, calibrate, size
from hullproof.app.loop.verdicts import Verdict, judge, learn, settle
from hullproof.app.loop.workers import workers
from hullproof.app.results.verdicts import Round, RunResult, changes_between
from hullproof.cases.case import Case
from hullproof.cases.checks import ROUNDING
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.quantities import total_mass
from hullproof.optim.search.optimum import optimum as rule_optimum
from hullproof.optim.search.tables.moves import lined_up, rearranged

_HOPELESS = 1.5  # an estimate this far from passing is not worth a verdict
_FALLBACKS = 3  # layouts that are given verdicts before the search gives up
_LEAST_GAIN = 0.996  # another arrangement must be at least this much lighter to be searched on from


def run(case: Case, *, jobs: int = 1, progress: Callable[[Round], None] | None = None) -> RunResult:
    """Optimise, verify, mend and compare.

    Args:
        jobs: processes to use. With more than one, a script must call this under ``if __name__ == "__main__"``.
        progress: called with each round as it ends.
    """
    job = Job(case)
    log = _Log(progress, job.setup(case.layout).flags)
    space = job.space  # bad input shows here, before any work starts
    with workers(jobs) as pool:
        mending = pool.submit(_mend, Job(case, mending=True))
        start = rule_optimum(space, job.rules).layout
        log.estimate(
            "rules",
            "the rule optimum, by the rules alone",
            Estimate(start, job.rule_utilisation(start), 0.0, "a rule", job.worth(start)),
            case.layout,
        )
        judging = pool.submit(judge, job, start)
        found = (
            list(_optimise(job, start, pool, log))
            if job.rule_utilisation(start) <= 1 + ROUNDING
            else []
        )
        optimum = judging.result()
        current, *mends = mending.result()

    log.verdict("rules", "the rule optimum, analysed", optimum, start)
    log.verdict("current", "the current design", current, case.layout)
    for before, verdict in zip([current, *mends], mends, strict=False):
        log.verdict("mend", "the current layout, enlarged", verdict, before.layout)
    mended = min((v for v in mends if v.assessment.passed), key=lambda v: v.worth, default=None)
    final = min([*found, optimum], key=lambda v: v.rank)
    notes = ["No enlargement of the current layout was found that passes."] * (
        not mended and not current.assessment.passed
    )
    for name, rival in (("current", current), ("mended", mended)):
        if rival and rival.assessment.passed and rival.rank <= final.rank:
            if space.contains(rival.layout):
                final = rival
                notes.append(f"The search found nothing better than the {name} design.")
            else:
                notes.append(
                    f"The {name} design is better than the search's, but lies outside the design space."
                )
    return RunResult(
        current=current.assessment,
        mended=mended.assessment if mended else None,
        rule_optimum=optimum.assessment,
        final=final.assessment,
        rounds=tuple(log.rounds),
        notes=tuple(notes),
    )


def _mend(job: Job) -> list[Verdict]:
    """The verdict on the current design, and those on its enlargements."""
    current = judge(job)
    if current.assessment.passed:
        return [current]
    calibration = learn(job, Calibration(), current)
    rough = size(job, calibration, 0.5, 2, job.space.layout)
    return [
        current,
        *(settle(job, calibration, rough.layout) if rough.utilisation < _HOPELESS else ()),
    ]


def _optimise(job: Job, start: Layout, pool: Executor, log: "_Log") -> Iterator[Verdict]:
    """Verdicts on the best layout, and on the next best only if that cannot be made to pass."""
    sized = size(job, Calibration(), 0.5, 2, start)
    log.estimate("search", "sized for the analysis", sized, start)
    calibration = calibrate(job, Calibration(), sized.layout)
    layouts = _search_layouts(job, calibration, sized, pool, log)
    before, passed = log.latest, False
    for candidate in layouts[:1] + [
        other for other in layouts[1:_FALLBACKS] if other.utilisation < _HOPELESS
    ]:
        for verdict in settle(job, calibration, candidate.layout, pool.map):
            log.verdict("final", "checked and analysed afresh", verdict, before)
            before, passed = verdict.layout, passed or verdict.assessment.passed
            yield verdict
        if passed:
            return


def _search_layouts(
    job: Job, calibration: Calibration, best: Estimate, pool: Executor, log: "_Log"
) -> list[Estimate]:
    """Size one more and one fewer of each count, then all changes that gained together, and so on. The best first."""
    space, tried = job.space, dict[tuple[int, ...], Estimate]()
    sizing = partial(size, job, calibration, 0.5, 2)

    def attempt(*arrangements: tuple[int, ...]) -> None:
        fresh = [numbers for numbers in dict.fromkeys(arrangements) if numbers not in tried]
        tried.update(
            zip(
                fresh,
                pool.map(sizing, [rearranged(space, best.layout, n) for n in fresh]),
                strict=True,
            )
        )

    while True:
        here = space.counts_of(best.layout)
        neighbours = space.steps(here)
        attempt(here, *neighbours.values(), *lined_up(space, here))
        merits = {step: tried[numbers].merit for step, numbers in neighbours.items()}
        gains = dict(
            step
            for step in sorted(merits, key=merits.__getitem__, reverse=True)
            if merits[step] < tried[here].merit
        )
        attempt(tuple(gains.get(i, n) for i, n in enumerate(here)))
        if min(e.merit for e in tried.values()) > _LEAST_GAIN * tried[here].merit:
            attempt(
                space.counts_of(space.layout)
            )  # the designer's own counts may lie in another valley
        ranked = sorted(tried.values(), key=lambda e: e.merit)
        if ranked[0] is not tried[here]:
            log.estimate(
                "search", f"another layout, the best of {len(tried)}", ranked[0], best.layout
            )
        if ranked[0].merit >= _LEAST_GAIN * tried[here].merit:
            return ranked
        best = ranked[0]


class _Log:
    def __init__(self, progress: Callable[[Round], None] | None, flags: tuple[str, ...]) -> None:
        self.rounds: list[Round] = []
        self.latest: Layout
        self.progress, self.flags = progress, flags

    def verdict(self, stage: str, summary: str, verdict: Verdict, before: Layout) -> None:
        worst = verdict.assessment.governing
        step = Estimate(
            verdict.layout, 0.0, worst.utilisation, f"{worst.member} {worst.kind}", verdict.worth
        )
        self._add(stage, summary, step, before, verdict.assessment.passed)

    def estimate(self, stage: str, summary: str, step: Estimate, before: Layout) -> None:
        self._add(stage, summary, step, before, None)

    def _add(
        self, stage: str, summary: str, step: Estimate, before: Layout, passed: bool | None
    ) -> None:
        self.latest = step.layout
        self.rounds.append(
            Round(
                number=len(self.rounds) + 1,
                stage=stage,
                summary=summary,
                mass_kg=total_mass(step.layout),
                utilisation=step.utilisation,
                governing=step.finding,
                passed=passed,
                flags=self.flags,
                changes=changes_between(before, step.layout),
            )
        )
        if self.progress:
            self.progress(self.rounds[-1])
