"""The jobs that write a result's files: `save` for a fresh result, and `report` for any.

A report shows the hull girder's curves, which no result holds. They are found here.
"""

from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from hullproof.app.jobs.opening import record_of
from hullproof.app.output.report.html import REPORT, GirderCurves, write_report
from hullproof.app.output.saving import faults_as_warnings, save_result
from hullproof.app.results.files import refuse_inputs, staged
from hullproof.app.results.verdicts import RuleResult, RunResult, Verification
from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError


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


def report(result: Any, out: str | PathLike[str] | None = None) -> list[Path]:
    """Write the report and the pictures of a result or a results folder, and return their paths.

    No structure is solved. They go into `out`, or by default beside a stored result. A failure to
    draw is only a warning.

    Example:
        >>> import hullproof
        >>> result = hullproof.check(hullproof.load_case("launch"))
        >>> [path.name for path in hullproof.report(result, "results")]
        ['check-section.png', 'check.html']
    """
    record = record_of(result)
    if record.last.is_deck:
        raise CaseError(
            f"'{record.name}' is a deck, which has no verdict to report; `hullproof view` shows it"
        )
    folder = record.folder if out is None else Path(out)
    if folder is None:
        raise CaseError("give a folder for the report of a result that is not stored")
    refuse_inputs([folder / REPORT], [])
    girder = girder_curves(record.last.case)
    with staged(folder) as stage:
        written = write_report(record, stage, girder)
    return [folder / path.name for path in written]


def girder_curves(case: Case | None) -> GirderCurves:
    """Return the shear and moment of a case's [strength] table, or why they cannot be found."""
    if case is None or not case.file.strength:
        return None
    from hullproof.app.analysis.strength import strength_of  # it loads scipy

    try:
        # A report is sent on, so an error in it names the vessel and not a path.
        return strength_of(replace(case, source=case.name))
    except CaseError as error:
        return error
