"""One job on many cases. Every case ends in an outcome, whatever becomes of the others."""

import json
import threading
import traceback
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from contextlib import AbstractContextManager, closing, nullcontext
from dataclasses import dataclass, field
from functools import partial
from importlib.metadata import version
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import hullproof
from hullproof.app.jobs.batch.executors import as_finished, dask_cluster, local_processes
from hullproof.app.jobs.batch.store import Store, key_of, program_hash
from hullproof.app.results.files import refuse_inputs, to_json, write_text
from hullproof.app.results.verdicts import RESULT_FORMAT
from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError
from hullproof.fem.errors import ModelError

Source = Case | str | PathLike[str]

SUMMARY, KEPT = "batch.json", "kept"
_HEADLINES = (
    "verdict",
    "flags",
    "warnings",
    "mass_kg",
    "max_deflection_mm",
    "buckling_factor",
    "governing",
)
_ONE_AT_A_TIME = (
    threading.Lock()
)  # gmsh is one state for the whole process, whatever threads an executor has


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """What became of one case: either `result`, which is what `verify --json` prints, or `error`.

    Attributes:
        bad_input: the error is the case's own, and would end a single command with status 2.
        resumed: the result was read from `file`, where an earlier study left it.
    """

    source: str
    result: Mapping[str, Any] | None = field(default=None, repr=False)
    error: str | None = None
    bad_input: bool = False
    resumed: bool = False
    file: Path | None = None
    traceback: str = field(default="", repr=False)

    @property
    def passed(self) -> bool:
        return self.result is not None and self.result["passed"] is True

    def to_dict(self) -> dict[str, Any]:
        entry = {"source": self.source, "passed": self.passed}
        if self.result is None:
            return entry | {"error": self.error, "bad_input": self.bad_input}
        headlines = {key: self.result[key] for key in ("name", *_HEADLINES) if key in self.result}
        return entry | headlines | {"resumed": self.resumed, "file": self.file and str(self.file)}


@dataclass(frozen=True)
class BatchResult:
    """An outcome for each case, in the order given. It passes only if every case was analysed and passes."""

    outcomes: tuple[Outcome, ...]

    @property
    def passed(self) -> bool:
        return bool(self.outcomes) and all(outcome.passed for outcome in self.outcomes)

    def to_dict(self) -> dict[str, Any]:
        heading = {"format": RESULT_FORMAT, "hullproof": version("hullproof")}
        return heading | {
            "passed": self.passed,
            "cases": [outcome.to_dict() for outcome in self.outcomes],
        }


def verify_many(
    cases: Source | Iterable[Source],
    *,
    refine: bool = False,
    settings: Iterable[str] = (),
    out: str | PathLike[str] | None = None,
    jobs: int | None = None,
    executor: Executor | str | None = None,
    progress: Callable[[Outcome], None] | None = None,
) -> BatchResult:
    """`verify` on many cases in parallel. A case that is bad, or that crashes its worker twice, stops no other.

    Args:
        cases: loaded cases, case files, built-in names, and folders, each of which stands for its .toml files.
        settings: ``key.path=value`` for every case that is read from a file or a built-in name.
        out: a folder for batch.json and for each result as it finishes. Results found there are not made again.
        jobs: local processes; by default one a core, up to 4.
        executor: any `concurrent.futures.Executor`, or the address of a Dask scheduler, in place of those.
        progress: called with each outcome as it becomes known.
    """
    folder = None if out is None else Path(out)
    sources = _listed([cases] if isinstance(cases, Case | str | PathLike) else cases)
    if folder is not None:
        refuse_inputs(
            [folder / SUMMARY], (s.path if isinstance(s, Case) else Path(s) for s in sources)
        )
    options = {"refine": refine}
    result = BatchResult(
        each_case(
            _verify,
            options,
            sources,
            settings=settings,
            out=folder,
            jobs=jobs,
            executor=executor,
            progress=progress,
        )
    )
    if folder is not None:
        write_text(folder / SUMMARY, to_json(result.to_dict()) + "\n")
    return result


def _verify(case: Case, *, refine: bool) -> dict[str, Any]:
    return hullproof.verify(case, refine=refine).to_dict()


def each_case(
    job: Callable[..., Mapping[str, Any]],
    options: Mapping[str, Any],
    sources: Iterable[Source],
    *,
    settings: Iterable[str] = (),
    out: Path | None = None,
    jobs: int | None = None,
    executor: Executor | str | None = None,
    progress: Callable[[Outcome], None] | None = None,
) -> tuple[Outcome, ...]:
    """`job(case, **options)` for each case, once for cases that are the same. The rest is as for `verify_many`.

    `job` is a function at the top of a module, whose result can be written as JSON and has the key "passed". It must
    read no file: a result is kept under the case and the options alone.
    """
    if jobs is not None and jobs < 1:
        raise CaseError(f"jobs must be 1 or more, not {jobs}")
    store, settings, sources = Store(out and out / KEPT), tuple(settings), list(sources)
    outcomes: dict[int, Outcome] = {}
    tasks: dict[str, Callable[[], str | _Failure]] = {}
    sharing: dict[str, list[int]] = {}

    def finish(index: int, **found: Any) -> None:
        source = sources[index]
        outcomes[index] = Outcome(
            source=source.source if isinstance(source, Case) else str(source), **found
        )
        if progress:
            progress(outcomes[index])

    for index, source in enumerate(sources):
        try:
            case = source if isinstance(source, Case) else hullproof.load_case(source, settings)
            key = key_of(job, options, case)
        except Exception as error:
            finish(index, **_Failure.of(error)._asdict())
            continue
        if (kept := store.read(key)) is not None:
            finish(index, result=kept, resumed=True, file=store.path(key))
        else:
            tasks[key] = partial(_work, job, options, case, key, program_hash())
            sharing.setdefault(key, []).append(index)

    if tasks:
        with _opened(executor, jobs) as pool, closing(as_finished(pool, tasks)) as answers:
            for key, answer in answers:
                found = _received(store, key, answer)
                for index in sharing[key]:
                    finish(index, **found)
    return tuple(outcomes[index] for index in range(len(sources)))


class _Failure(NamedTuple):
    error: str
    bad_input: bool = False
    traceback: str = ""

    @classmethod
    def of(cls, error: Exception) -> "_Failure":
        bad_input = isinstance(error, CaseError | ModelError)
        message = str(error) if bad_input else f"{type(error).__name__}: {error}"
        return cls(message, bad_input, "".join(traceback.format_exception(error)))


def _work(
    job: Callable[..., Mapping[str, Any]],
    options: Mapping[str, Any],
    case: Case,
    key: str,
    program: str,
) -> str | _Failure:
    """On a worker. The answer travels as the text that is kept, so a fresh result and a resumed one are the same."""
    if program != program_hash():
        return _Failure(
            "the worker has another version of hullproof; install the same one everywhere"
        )
    try:
        with _ONE_AT_A_TIME:
            return to_json({**job(case, **options), "input_hash": key})
    except Exception as error:
        return _Failure.of(error)


def _received(store: Store, key: str, answer: str | _Failure | BaseException) -> dict[str, Any]:
    if isinstance(answer, BaseException):
        return {"error": f"the worker was lost, and again on the retry: {answer}"}
    if not isinstance(answer, str):
        return _Failure(*answer)._asdict()
    store.write(key, answer)
    result = json.loads(answer)
    del result["input_hash"]
    return {"result": result, "file": store.path(key)}


def _opened(executor: Executor | str | None, jobs: int | None) -> AbstractContextManager[Executor]:
    if executor is None:
        return local_processes(jobs)
    return dask_cluster(executor) if isinstance(executor, str) else nullcontext(executor)


def _listed(sources: Iterable[Source]) -> list[Source]:
    listed: list[Source] = []
    for source in sources:
        if isinstance(source, Case) or not Path(source).is_dir():
            listed.append(source)
            continue
        found = [
            p
            for p in Path(source).iterdir()
            if p.suffix.lower() == ".toml" and not p.name.startswith(".")
        ]
        if not found:
            raise CaseError(f"{source}: this folder holds no .toml file")
        listed += sorted(found)
    if not listed:
        raise CaseError("there are no cases to verify")
    return listed
