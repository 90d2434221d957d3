"""The verdict on the current design, and its mending, as one task for a worker.

Ctrl-C stops a worker at once. So the task leaves what it has found in a folder as it goes.
"""

import pickle
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from hullproof.app.loop.carlings import can_be_built, with_carlings
from hullproof.app.loop.problem import SizingProblem
from hullproof.app.loop.rounds import Log
from hullproof.app.loop.strategy import Strategy
from hullproof.app.loop.verdicts import Verdict, best_of
from hullproof.app.results.files import atomic
from hullproof.app.results.runs import Round
from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError

_SO_FAR = "mending.pickle"


class Mending(NamedTuple):
    """The current design, its best enlargement that passes, and how that was reached."""

    current: Verdict
    mended: Verdict | None
    rounds: list[Round]
    refusals: list[str]

    @property
    def sound(self) -> Verdict | None:
        """The current design if it passes, or else the mended one."""
        return self.current if self.current.passed else self.mended


def _so_far(problem: SizingProblem, log: Log) -> Mending:
    """Return what a log holds. Its first verdict is on the current design."""
    current, *enlarged = log.verdicts
    passing = (each for each in enlarged if each.passed and can_be_built(problem, each.layout))
    return Mending(current, best_of(problem, passing), log.rounds, log.refusals)


def mend(
    case: Case,
    strategy: Callable[[SizingProblem, Log, bool], Strategy],
    flags: tuple[str, ...],
    folder: Path,
    *,
    final_only: bool,
    progress: Callable[[Round], None] | None = None,
) -> Mending:
    """Return the current design, mended unless `final_only`. The folder is for `left_in`."""
    problem = SizingProblem(case, mending=True)

    def keep(step: Round) -> None:
        if step.stage == "current" or step.passed:
            # A full disk must not end a run that may never be interrupted.
            with suppress(OSError), atomic(folder / _SO_FAR) as draft, draft.open("wb") as file:
                pickle.dump(_so_far(problem, log), file)
        if progress:
            progress(step)

    log = Log(flags, keep)
    mender = strategy(problem, log, final_only)
    try:
        with_carlings(mender, mender.mend().found)
    except CaseError as error:
        if not log.verdicts:  # it is the case's own design that is refused
            raise
        log.refusals.append(str(error))
    return _so_far(problem, log)


def left_in(folder: Path) -> Mending | None:
    """Return what `mend` had found when it was stopped; None if it had given no verdict."""
    path = folder / _SO_FAR
    return pickle.loads(path.read_bytes()) if path.is_file() else None
