"""The job that sets two designs side by side."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from hullproof.app.analysis.rule_check import load_case
from hullproof.app.jobs.opening import judged_case, names_a_deck, record_of
from hullproof.app.jobs.reporting import girder_curves
from hullproof.app.output.saving import COMPARISON_FILES, save_comparison
from hullproof.app.results.comparison import Comparison
from hullproof.app.results.designs import Design
from hullproof.app.results.files import refuse_inputs
from hullproof.app.results.records import COMPARED, Record
from hullproof.app.results.stored import is_stored
from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError

_IS_A_DECK = "is a deck, which has no scantlings to compare; `hullproof view` shows it"


def compare(
    a: Any,
    b: Any = None,
    *,
    settings: Iterable[str] = (),
    analyse: bool = True,
    refine: bool = False,
    out: str | PathLike[str] | None = None,
) -> Comparison:
    """Set two designs side by side. A case is checked and analysed; a result is taken as it is.

    Args:
        a: a case, a case file, a built-in name, a result, a results folder, or `FOLDER:design`. A
            run stands for its final design.
        b: the same. Without it, `a` is a run, and its current and final designs are compared.
        settings: ``key.path=value`` changes to each case that is given by file or by name.
        analyse: false takes cases by the rules alone.
        refine: analyse cases on two meshes.
        out: a folder for compare.json, compare.html and the pictures. Without it nothing is
            written.

    Example:
        >>> import hullproof
        >>> comparison = hullproof.compare("launch", "launch-sandwich", analyse=False)
        >>> comparison.to_dict()["b"]["title"]
        'B: launch-sandwich'
    """
    settings = tuple(settings)
    sources = [_source(given, settings) for given in (a, b) if given is not None]
    cases = [source for source in sources if isinstance(source, Case)]
    if settings and not cases:
        raise CaseError("--set changes a case file; a result is compared as it was solved")
    if b is None and not (isinstance(sources[0], Record) and len(sources[0].designs) > 1):
        raise CaseError("give two cases or results to compare, or the results folder of one run")
    if out is not None:
        refuse_inputs([Path(out, name) for name in COMPARISON_FILES], [case.path for case in cases])
    if b is None:
        designs = record_of(sources[0]).pair
        labels = [design.title.split(": ")[-1].lower() for design in designs]
    else:
        designs = [_design(source, analyse=analyse, refine=refine) for source in sources]
        labels = _labels([a, b], sources)
    record = _side_by_side(designs, labels)
    if out is None:
        return Comparison(record)
    files = save_comparison(record, Path(out), girder_curves(record.last.case))
    return Comparison(record, tuple(files))


def _source(given: Any, settings: tuple[str, ...]) -> Case | Record:
    """Return the case or the result that a user gives, and refuse a deck."""
    if isinstance(given, Case):
        return given
    if isinstance(given, str | PathLike) and not is_stored(given):
        if names_a_deck(given):
            raise CaseError(f"{given} {_IS_A_DECK}")
        return load_case(given, settings)
    record = record_of(given)
    if record.last.is_deck:
        raise CaseError(f"'{record.name}' {_IS_A_DECK}")
    return record


def _design(source: Case | Record, *, analyse: bool, refine: bool) -> Design:
    """Return a result's last design, or a case's design once it is judged."""
    if isinstance(source, Record):
        return source.last
    return judged_case(source, "", analyse=analyse, refine=refine)


def _side_by_side(designs: Sequence[Design], labels: Sequence[str]) -> Record:
    """Return the record of two designs as A and B, with the JSON of their comparison."""
    titled = {
        key: replace(design, title=f"{key.upper()}: {label}")
        for key, design, label in zip(COMPARED, designs, labels, strict=True)
    }
    vessels = dict.fromkeys(design.name for design in designs)
    record = Record(" and ".join(vessels), titled)
    return replace(record, summary=Comparison(record).to_dict())


def _labels(given: Sequence[Any], sources: Sequence[Case | Record]) -> list[str]:
    """Return the last part of each path, or the last two where those are alike."""
    pairs = list(zip(given, sources, strict=True))
    short = [_label(origin, source, parts=1) for origin, source in pairs]
    if short[0] != short[1]:
        return short
    return [_label(origin, source, parts=2) for origin, source in pairs]


def _label(given: Any, source: Case | Record, parts: int) -> str:
    """Return this many last parts of the path that was given, or else the vessel's name."""
    path = given.source if isinstance(given, Case) else given
    label = source.name
    if isinstance(path, str | PathLike):
        label = "/".join(Path(path).parts[-parts:]) or source.name
    if isinstance(source, Record) and source.is_run:
        return f"{label} (final)"
    return label
