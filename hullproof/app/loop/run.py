"""The loop: the current design, the same mended, the rule optimum, and the best that passes all."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from hullproof.app.analysis.rule_check import check_design, front_entries, shortcomings
from hullproof.app.analysis.verify import require_meshable
from hullproof.app.loop.by_adjoints.strategy import AdjointStrategy
from hullproof.app.loop.by_scaling import ScalingStrategy
from hullproof.app.loop.carlings import with_carlings
from hullproof.app.loop.problem import SizingProblem
from hullproof.app.loop.rounds import Log
from hullproof.app.loop.strategy import Strategy
from hullproof.app.loop.verdicts import Verdict, judge, rank
from hullproof.app.loop.workers import workers
from hullproof.app.results.verdicts import Round, RunResult
from hullproof.cases.basis import Basis, MethodName
from hullproof.cases.case import Case
from hullproof.cases.errors import blame
from hullproof.optim.search.optimum import optimum

_STRATEGIES: dict[MethodName, type[Strategy]] = {
    "mesh": AdjointStrategy,
    "formula": ScalingStrategy,
}


class _Mending(NamedTuple):
    """The current design, its best enlargement that passes, and the rounds that led there."""

    current: Verdict
    mended: Verdict | None
    rounds: list[Round]


def _mend(
    case: Case, strategy: type[Strategy], flags: tuple[str, ...], final_only: bool
) -> _Mending:
    problem = SizingProblem(case, mending=True)
    log = Log(flags)
    mender = strategy(problem, log, final_only)
    current, enlarged = mender.mend()
    assert current is not None
    enlarged = with_carlings(mender, enlarged)
    passing = (verdict for verdict in enlarged if verdict.passed)
    return _Mending(current, min(passing, key=partial(rank, problem), default=None), log.rounds)


def _best_of(
    problem: SizingProblem, found: Verdict, mending: _Mending, final_only: bool
) -> tuple[Verdict, list[str]]:
    """Return the search's design, or the case's own if that is as good, and notes that say so."""
    best = found
    notes = list(shortcomings(problem.space, found.assessment.rules))
    if not mending.current.passed and mending.mended is None and not final_only:
        notes.append("No enlargement of the current layout was found that passes.")
    for name, rival in (("current", mending.current), ("mended", mending.mended)):
        if rival is None or not rival.passed or rank(problem, rival) > rank(problem, best):
            continue
        layout = rival.assessment.case.layout
        if problem.space.contains(layout) and check_design(problem.case, layout).passed:
            best = rival
            notes.append(f"The search found nothing better than the {name} design.")
        else:
            notes.append(
                f"The {name} design is better than the search's, but lies outside the design space."
            )
    return best, notes


def _checked_basis(problem: SizingProblem) -> Basis:
    """Return the basis of the case's own design. Bad input shows here, before any work starts."""
    layout = problem.case.layout
    with blame(problem.case.source):
        basis = problem.basis(layout)
        require_meshable(layout, basis, "always")
    return basis


def run_loop(
    case: Case, *, jobs: int, progress: Callable[[Round], None] | None, seed: int, final_only: bool
) -> RunResult:
    """Return the result of `hullproof.run`. The current design is mended beside the search."""
    problem = SizingProblem(case)
    space = problem.space
    basis = _checked_basis(problem)
    strategy = _STRATEGIES[basis.method.name]
    log = Log(basis.flags, progress)
    with workers(min(jobs, strategy.most_workers or jobs)) as pool:
        being_mended = pool.submit(_mend, case, strategy, basis.flags, final_only)
        by_rules = optimum(space, problem.rules, seed)
        problem = replace(problem, chosen=by_rules.objective)
        searcher = strategy(problem, log, final_only)
        rule_optimum, found = searcher.optimise(by_rules.layout, pool)
        found = with_carlings(searcher, found)
        mending = being_mended.result()
    for step in mending.rounds:
        log.add(step)
    found += [rule_optimum] if rule_optimum else []
    searched = min(found or [judge(problem, by_rules.layout)], key=partial(rank, problem))
    final, notes = _best_of(problem, searched, mending, final_only)
    return RunResult(
        current=mending.current.assessment,
        mended=mending.mended.assessment if mending.mended else None,
        rule_optimum=rule_optimum.assessment if rule_optimum else None,
        final=final.assessment,
        rounds=tuple(log.rounds),
        notes=tuple(notes),
        front=front_entries(case, by_rules),
    )
