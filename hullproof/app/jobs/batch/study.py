"""Verify many cases in parallel, and write a summary of them."""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from os import PathLike
from pathlib import Path
from typing import Any

from hullproof.app.jobs.batch.each_case import Source, each_case
from hullproof.app.jobs.batch.result import BatchResult, Outcome
from hullproof.app.jobs.structure import verify
from hullproof.app.results.files import refuse_inputs, to_json, write_text
from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError

_SUMMARY = "batch.json"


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
    """Return what `verify` finds for each of many cases, which are analysed in parallel.

    A case that is bad, or that crashes its worker twice, stops no other.

    Args:
        cases: loaded cases, case files, built-in names, and folders, each of which stands for its
            .toml files.
        refine: as for `verify`.
        settings: ``key.path=value`` for every case that is read from a file or a built-in name.
        out: a folder for batch.json, and for each result as it finishes. Results that are found
            there are not made again.
        jobs: the number of local processes; by default one a core, up to 4.
        executor: any `concurrent.futures.Executor`, or the address of a Dask scheduler, in place
            of local processes.
        progress: called with each outcome as it becomes known.

    Example:
        >>> import hullproof
        >>> coarse = ["module.length_mm=1200", "module.ends=clamped", "verify.element_size_mm=200"]
        >>> batch = hullproof.verify_many(["launch", "missing.toml"], settings=coarse, jobs=1)
        >>> [outcome.result is not None for outcome in batch.outcomes]
        [True, False]
    """
    sources = _with_folders_listed([cases] if isinstance(cases, Case | str | PathLike) else cases)
    folder = None if out is None else Path(out)
    if folder is not None:
        inputs = [source.path if isinstance(source, Case) else Path(source) for source in sources]
        refuse_inputs([folder / _SUMMARY], inputs)
    outcomes = each_case(
        _verify,
        {"refine": refine},
        sources,
        settings=settings,
        out=folder,
        jobs=jobs,
        executor=executor,
        progress=progress,
    )
    result = BatchResult(outcomes)
    if folder is not None:
        write_text(folder / _SUMMARY, to_json(result.to_dict()) + "\n")
    return result


def _verify(case: Case, *, refine: bool) -> dict[str, Any]:
    return verify(case, refine=refine).to_dict()


def _with_folders_listed(sources: Iterable[Source]) -> list[Source]:
    """Return the sources, with each folder replaced by the case files in it."""
    listed: list[Source] = []
    for source in sources:
        if isinstance(source, Case) or not Path(source).is_dir():
            listed.append(source)
            continue
        case_files = [
            path
            for path in Path(source).iterdir()
            if path.suffix.lower() == ".toml" and not path.name.startswith(".")
        ]
        if not case_files:
            raise CaseError(f"{source}: this folder holds no .toml file")
        listed += sorted(case_files)
    if not listed:
        raise CaseError("there are no cases to verify")
    return listed
