"""The files that the jobs on a structure leave behind. Those of one result appear together."""

import re
import tomllib
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike
from pathlib import Path

from hullproof.app.output.alternatives import MENDED, OPTIMIZED, alternative_file
from hullproof.app.output.report.html import REPORT, GirderCurves, write_pictures, write_report
from hullproof.app.output.viewer.pictures import PICTURES, SECTION
from hullproof.app.results.field_files import stamp_of, write_fields
from hullproof.app.results.files import refuse_inputs, staged, to_json, write_text
from hullproof.app.results.records import COMPARED, TITLES, Record, record_of_result
from hullproof.app.results.runs import MOST_ALTERNATIVES, RunResult
from hullproof.app.results.stored import RUN_SUMMARY, is_deck_summary
from hullproof.app.results.verdicts import Assessment, Optimum, RuleResult, Verification
from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError, suggestion
from hullproof.cases.files.reading import built_in_cases
from hullproof.optim.rules import FOR_NEW_STEEL_SHIPS, rule_set

_NEAREST = "nearest.toml"
_DIAGRAMS = "verify-diagrams.png"


def _field_files(*stems: str) -> list[str]:
    return [f"{stem}.{suffix}" for stem in stems for suffix in ("vtu", "npz")]


def _pictures(prefix: str) -> list[str]:
    return [prefix + name for name in (*PICTURES, SECTION)]


_JOBS = {RunResult: "run", Optimum: "optimize", Verification: "verify", RuleResult: "check"}
# All that each job, or a later `report` on its result, may write. Its JSON comes first.
_FILES = {
    "run": [
        RUN_SUMMARY,
        OPTIMIZED,
        _NEAREST,
        MENDED,
        *(alternative_file(number + 1) for number in range(MOST_ALTERNATIVES)),
        REPORT,
        *_pictures(""),
        *_field_files(*TITLES),
    ],
    "optimize": ["optimize.json", OPTIMIZED, _NEAREST, "optimize.html", f"optimize-{SECTION}"],
    "verify": [
        "verify.json",
        *_field_files("verify"),
        "verify.html",
        _DIAGRAMS,
        *_pictures("verify-"),
    ],
    "check": ["check.json", "check.html", f"check-{SECTION}"],
}
COMPARISON_FILES = [
    "compare.json",
    "compare.html",
    *(f"compare-{key}.npz" for key in COMPARED),
    *_pictures("compare-"),
]
_DECK_FILES = [RUN_SUMMARY, *_field_files("result")]
_SEARCHES = ("run", "optimize")


def require_room(case: Case, folder: Path, job: str) -> None:
    """Refuse a folder in which a job's results would displace the case's own file."""
    refuse_inputs([folder / name for name in _files_at_stake(job)], [case.path])


def _files_at_stake(job: str) -> list[str]:
    """Return the files that a job may write or move.

    The two searches share a design's file, so each may move the other's.
    """
    return _FILES["run"] + _FILES["optimize"] if job in _SEARCHES else _FILES[job]


def _displaced_files(folder: Path, job: str) -> list[str]:
    """Return the files of another job whose names a search would take."""
    if job not in _SEARCHES or not (folder / RUN_SUMMARY).is_file():
        return []
    if is_deck_summary(folder / RUN_SUMMARY):
        return list(_DECK_FILES)
    return list(_FILES["run"]) if job == "optimize" else []


@contextmanager
def faults_as_warnings(outcome: str) -> Iterator[None]:
    """Turn any error but the disk's into a warning: a long run must not lose its numbers to one."""
    try:
        yield
    except OSError:
        raise
    except Exception as error:
        message = f"{outcome} ({type(error).__name__}: {error}); all numbers are kept."
        warnings.warn(message, stacklevel=3)


def save_result(
    result: RunResult | RuleResult | Verification, folder: Path, girder: GirderCurves = None
) -> list[Path]:
    """Write a result's files, set aside earlier ones that would pass for its, and return the paths.

    `girder` goes into the report of a run.
    """
    job = _JOBS[type(result)]
    case = result.current.case if isinstance(result, RunResult) else result.case
    require_room(case, folder, job)
    aside = _displaced_files(folder, job)
    with staged(folder, aside) as stage:
        summary = result.to_dict()
        text = to_json(summary, compact=case.is_hull and job == "run")
        written = [write_text(stage / _FILES[job][0], text + "\n")]
        written += _write_designs(result, stage)
        if isinstance(result, RunResult | Verification):
            record = replace(record_of_result(result, summary), folder=folder)
            written += _write_views(record, stage, stamp_of(text), girder)
        if isinstance(result, Verification) and result.diagrams:
            from hullproof.app.output.diagrams import draw_diagrams  # it loads matplotlib

            written.append(draw_diagrams(result, stage / _DIAGRAMS))
        aside += [name for name in _files_at_stake(job) if stage / name not in written]
    return [folder / path.name for path in written]


def _write_designs(result: RunResult | RuleResult | Verification, folder: Path) -> list[Path]:
    """Write the designs that a search found as case files, and return their paths."""
    if isinstance(result, Optimum):
        judged_by = "by the rules alone; it has not been analysed"
        return [_write_best(result.case, result.passed, judged_by, folder)]
    if not isinstance(result, RunResult):
        return []
    judged_by = _judged_by(result.final) + (
        "; the run was interrupted" if result.interrupted else ""
    )
    written = [_write_best(result.final.case, result.passed, judged_by, folder)]
    if result.mended:
        comment = f"The current layout, enlarged until it passes{_flags_of(result.mended)}."
        written.append(_write_case(folder / MENDED, comment, result.mended.case))
    for number, other in enumerate(result.alternatives, start=1):
        comment = f"An alternative that passes {_judged_by(other)}."
        written.append(_write_case(folder / alternative_file(number), comment, other.case))
    return written


def _flags_of(design: Assessment) -> str:
    return "".join(f"; {flag}" for flag in design.analysis.flags)


def _judged_by(design: Assessment) -> str:
    return f"the rules and the analysis{_flags_of(design)}"


def _write_best(case: Case, passed: bool, judged_by: str, folder: Path) -> Path:
    if passed:
        comment = f"The best design found that passes {judged_by}."
        return _write_case(folder / OPTIMIZED, comment, case)
    comment = "This design FAILS. It is the nearest to passing that was found."
    return _write_case(folder / _NEAREST, comment, case)


def _write_case(target: Path, comment: str, case: Case) -> Path:
    return write_text(target, f"# {comment}\n{case.to_toml()}")


def _write_views(record: Record, folder: Path, stamp: int, girder: GirderCurves) -> list[Path]:
    """Write each design's fields, and then a run's report or the pictures of one analysis."""
    from hullproof.app.output.vtu import write_vtu  # it loads meshio

    written = []
    with faults_as_warnings("The report or its pictures could not be written"):
        for key, design in record.designs.items():
            if design.fields is not None:
                stem = key if record.is_run else record.stem
                written.append(write_fields(design.fields, folder / f"{stem}.npz", stamp))
                written.append(write_vtu(design, folder / f"{stem}.vtu"))
        if record.is_run:
            written += write_report(record, folder, girder)
        else:
            written += write_pictures(record, folder).paths
    return written


def save_comparison(record: Record, folder: Path, girder: GirderCurves) -> list[Path]:
    """Write a comparison's JSON, fields and report, and return the paths."""
    text = to_json(record.summary)
    aside: list[str] = []
    with staged(folder, aside) as stage:
        written = [write_text(stage / COMPARISON_FILES[0], text + "\n")]
        for key, design in record.designs.items():
            if design.fields:
                target = stage / f"compare-{key}.npz"
                written.append(write_fields(design.fields, target, stamp_of(text)))
        written += write_report(replace(record, folder=folder), stage, girder)
        aside += [name for name in COMPARISON_FILES if stage / name not in written]
    return [folder / path.name for path in written]


def new_case(path: str | PathLike[str], *, template: str = "launch") -> Path:
    """Write a built-in case with its comments, as a file to start from, and return its path.

    A steel ship starts under the rule that is in force. An existing file is never replaced.

    Example:
        >>> import hullproof
        >>> hullproof.new_case("ferry", template="tour-boat").name
        'ferry.toml'
    """
    templates = built_in_cases()
    if template not in templates:
        raise CaseError(
            f"there is no built-in case '{template}'; {suggestion(template, templates)}"
        )
    target = Path(path)
    if not target.suffix:
        target = target.with_name(target.name + ".toml")
    if target.exists():
        raise CaseError(f"{target} exists already; choose another name")
    refuse_inputs([target], [])
    return write_text(target, _under_current_rules(templates[template]))


def _under_current_rules(text: str) -> str:
    """Return a case with the current rule in the place of a withdrawn one for the same vessels."""
    current = FOR_NEW_STEEL_SHIPS
    code = tomllib.loads(text).get("rules", {}).get("code", current)
    if code == current or rule_set(code).accepts.covers != rule_set(current).accepts.covers:
        return text
    line = f'code = "{current}"  # the built-in case has "{code}", which is withdrawn'
    return re.sub(r"(?m)^code = .*$", line, text)
