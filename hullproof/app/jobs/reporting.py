"""The jobs that write a result's files: `save` for a fresh result, and `report` for any.

A report shows the hull girder's curves, which no result holds. They are found here.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from hullproof.app.analysis.rule_check import load_case
from hullproof.app.jobs.opening import judged_case, names_a_deck, record_of
from hullproof.app.output.report.html import REPORT, GirderCurves, write_report
from hullproof.app.output.saving import faults_as_warnings, save_result
from hullproof.app.output.viewer.pictures import PICTURES
from hullproof.app.results.files import refuse_inputs, staged
from hullproof.app.results.records import Record
from hullproof.app.results.runs import RunResult
from hullproof.app.results.stored import RUN_SUMMARY, is_stored
from hullproof.app.results.verdicts import RuleResult, Verification
from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError
from hullproof.cases.files.reading import built_in_cases

_BESIDE_A_RUN = "design.html"  # the report of a case, in a folder that holds a run


def save(result: RunResult | RuleResult | Verification, folder: str | PathLike[str]) -> list[Path]:
    """Write a result's files and return their paths.

    They appear together, and a failure to draw is only a warning. A design that fails is never
    written as optimized.toml, but as nearest.toml. Earlier files that would be taken for this
    result's are moved into ``earlier/``, and so is a whole run before an unanalysed design
    replaces it.

    Example:
        >>> import hullproof
        >>> result = hullproof.check(hullproof.load_case("launch"))
        >>> [path.name for path in hullproof.save(result, "results")]
        ['check.json']
    """
    girder = None
    if isinstance(result, RunResult):
        with faults_as_warnings("The hull girder's curves could not be found"):
            girder = girder_curves(result.final.case)
    return save_result(result, Path(folder), girder)


def report(
    result: Any,
    out: str | PathLike[str] | None = None,
    *,
    settings: Iterable[str] = (),
    analyse: bool = True,
    refine: bool = False,
) -> list[Path]:
    """Write the report of a case or a result, with its pictures, and return their paths.

    A case is checked and analysed as it stands, and a result is taken as it is. The page comes
    last. A failure to draw is only a warning.

    Args:
        result: a case, a case file, a built-in name, a result, or a results folder.
        out: the folder. By default it is that of a stored result, or results/NAME for a case.
        settings: ``key.path=value`` changes to a case that is given by file or by name.
        analyse: false takes a case by the rules alone.
        refine: analyse a case on two meshes.

    Example:
        >>> import hullproof
        >>> result = hullproof.check(hullproof.load_case("launch"))
        >>> [path.name for path in hullproof.report(result, "results")]
        ['check-section.png', 'check.html']
    """
    return reported(result, out, settings=settings, analyse=analyse, refine=refine).files


class Reported(NamedTuple):
    record: Record
    files: list[Path]


def reported(
    source: Any,
    out: str | PathLike[str] | None,
    *,
    settings: Iterable[str],
    analyse: bool,
    refine: bool,
) -> Reported:
    """Do what `report` does, and return the record too."""
    settings = tuple(settings)
    if refine and not analyse:
        raise CaseError("--refine is for the analysis, which --rules-only leaves out")
    if _names_a_case(source):
        return _report_case(load_case(source, settings), out, analyse=analyse, refine=refine)
    if settings:
        raise CaseError("--set changes a case file; a result is reported as it was solved")
    if isinstance(source, Case):
        return _report_case(source, out, analyse=analyse, refine=refine)
    if refine or not analyse:
        raise CaseError("--refine and --rules-only are for a case; a result is not solved again")
    record = record_of(source)
    if record.last.is_deck:
        raise CaseError(
            f"'{record.name}' is a deck, which has no verdict to report; `hullproof view` shows it"
        )
    folder = record.folder if out is None else Path(out)
    if folder is None:
        raise CaseError("give a folder for the report of a result that is not stored")
    refuse_inputs([folder / REPORT], [])
    return _write(record, folder)


def _names_a_case(source: Any) -> bool:
    """Return whether this is a case file or a bare name, and not a result's folder or a deck."""
    if not isinstance(source, str | PathLike) or is_stored(source) or names_a_deck(source):
        return False
    path = Path(source)
    is_bare = len(path.parts) == 1 and not path.is_dir()
    return path.suffix.lower() == ".toml" or is_bare or str(source) in built_in_cases()


def _report_case(
    case: Case, out: str | PathLike[str] | None, *, analyse: bool, refine: bool
) -> Reported:
    """Write the report of a case. It never takes the place of a run's."""
    folder = Path("results", Path(case.source).stem) if out is None else Path(out)
    page_name = _BESIDE_A_RUN if (folder / RUN_SUMMARY).exists() else REPORT
    refuse_inputs([folder / page_name], [case.path])
    design = judged_case(case, "Design", analyse=analyse, refine=refine)
    record = Record(design.name, {"design": design})
    stale = [] if analyse else [f"{record.stem}-{name}" for name in PICTURES]
    return _write(record, folder, page_name, stale)


def _write(
    record: Record, folder: Path, page_name: str = "", stale: Sequence[str] = ()
) -> Reported:
    """Write a record's report, and set aside the `stale` files that would pass for its own."""
    girder = girder_curves(record.last.case)
    with staged(folder, list(stale)) as stage:
        written = write_report(record, stage, girder, page_name)
    return Reported(record, [folder / path.name for path in written])


def girder_curves(case: Case | None) -> GirderCurves:
    """Return the shear and moment of a case's [strength] table, or why they cannot be found."""
    if case is None or not (case.file.strength or case.is_hull):
        return None
    from hullproof.app.analysis.strength import strength_of  # it loads scipy

    try:
        # A report is sent on, so an error in it names the vessel and not a path.
        return strength_of(replace(case, source=case.name))
    except CaseError as error:
        return error
