"""Run one job on many cases. Every case ends in an outcome, whatever becomes of the others."""

import json
import threading
import traceback
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from hullproof.app.analysis.rule_check import load_case
from hullproof.app.jobs.batch.executors import ExecutorClosedError, as_finished, open_executor
from hullproof.app.jobs.batch.result import Outcome
from hullproof.app.jobs.batch.store import INPUT_HASH, Store, key_of, program_hash
from hullproof.app.results.files import to_json
from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError
from hullproof.fem.errors import ModelError

Source = Case | str | PathLike[str]
CaseJob = Callable[..., Mapping[str, Any]]

_KEPT = "kept"  # the folder for the results from which a study resumes

# gmsh has one state for the whole process, whatever threads an executor has.
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class _Failure:
    """Why a case has no result, in a form that any executor can send back from a worker."""

    error: str
    bad_input: bool = False
    traceback: str = ""

    @classmethod
    def of(cls, error: Exception) -> "_Failure":
        bad_input = isinstance(error, CaseError | ModelError)
        message = str(error) if bad_input else f"{type(error).__name__}: {error}"
        return cls(message, bad_input, "".join(traceback.format_exception(error)))

    def outcome(self, name: str) -> Outcome:
        return Outcome(
            source=name, error=self.error, bad_input=self.bad_input, traceback=self.traceback
        )


def each_case(
    job: CaseJob,
    options: Mapping[str, Any],
    sources: Iterable[Source],
    *,
    settings: Iterable[str] = (),
    out: Path | None = None,
    jobs: int | None = None,
    executor: Executor | str | None = None,
    progress: Callable[[Outcome], None] | None = None,
) -> tuple[Outcome, ...]:
    """Return the outcome of `job(case, **options)` for each case. Cases that are the same run once.

    `job` is a function at the top of a module, whose result can be written as JSON and has the key
    "passed". It must read no file, since a result is kept under the case and the options alone.
    The other arguments are as for `verify_many`.
    """
    if jobs is not None and jobs < 1:
        raise CaseError(f"jobs must be 1 or more, not {jobs}")
    store = Store(None if out is None else out / _KEPT)
    settings = tuple(settings)
    sources = list(sources)
    names = [source.source if isinstance(source, Case) else str(source) for source in sources]
    outcomes: dict[int, Outcome] = {}

    def finish(index: int, outcome: Outcome) -> None:
        outcomes[index] = outcome
        if progress:
            progress(outcome)

    tasks: dict[str, Callable[[], str | _Failure]] = {}
    indexes_of_task: dict[str, list[int]] = defaultdict(list)
    for index, source in enumerate(sources):
        try:
            case = source if isinstance(source, Case) else load_case(source, settings)
            key = key_of(job, options, case)
        except Exception as error:
            finish(index, _Failure.of(error).outcome(names[index]))
            continue
        kept = store.read(key)
        if kept is None:
            tasks[key] = partial(_work, job, options, case, key, program_hash())
            indexes_of_task[key].append(index)
        else:
            file = store.path(key)
            finish(index, Outcome(source=names[index], result=kept, resumed=True, file=file))

    if tasks:
        with open_executor(executor, jobs) as pool, closing(as_finished(pool, tasks)) as answers:
            for key, answer in answers:
                if isinstance(answer, str):
                    store.write(key, answer)
                for index in indexes_of_task[key]:
                    finish(index, _outcome_of(names[index], answer, store.path(key)))
    return tuple(outcomes[index] for index in range(len(sources)))


def _work(
    job: CaseJob, options: Mapping[str, Any], case: Case, key: str, caller_program: str
) -> str | _Failure:
    """Run the job on a worker, and return its result as JSON text or else its failure.

    The result travels as the text that is kept, so that a fresh one and a resumed one are the same.
    """
    if caller_program != program_hash():
        return _Failure(
            "the worker has another version of hullproof; install the same one everywhere"
        )
    try:
        with _ONE_AT_A_TIME:
            return to_json({**job(case, **options), INPUT_HASH: key})
    except Exception as error:
        return _Failure.of(error)


def _outcome_of(name: str, answer: str | _Failure | BaseException, file: Path | None) -> Outcome:
    """Return the outcome for what a worker answered, or for the error with which it was lost."""
    if isinstance(answer, ExecutorClosedError):
        advice = "" if file is None else "; finished cases are kept, so run it again to resume"
        return Outcome(source=name, error=f"it was not finished, as {answer}{advice}")
    if isinstance(answer, BaseException):
        return Outcome(source=name, error=f"the worker was lost, and again on the retry: {answer}")
    if isinstance(answer, _Failure):
        return answer.outcome(name)
    result = json.loads(answer)
    del result[INPUT_HASH]
    return Outcome(source=name, result=result, file=file)
