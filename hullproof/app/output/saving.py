"""The files that jobs leave behind."""

import warnings
from dataclasses import replace
from os import PathLike
from pathlib import Path

from hullproof.app.output.viewer.pictures import PICTURES, SECTION
from hullproof.app.results.field_files import stamp_of, write_fields
from hullproof.app.results.files import refuse_inputs, staged, to_json, write_text
from hullproof.app.results.records import TITLES, Record, record_of
from hullproof.app.results.verdicts import Optimum, RuleResult, RunResult, Verification
from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError, suggestion
from hullproof.cases.files.reading import built_in_cases

OPTIMIZED, NEAREST, REPORT = "optimized.toml", "nearest.toml", "report.html"
_FIELDS = tuple(f"{name}.{suffix}" for name in TITLES for suffix in ("vtu", "npz"))
_FILES = {
    "run": ("result.json", OPTIMIZED, NEAREST, "mended.toml", REPORT, *PICTURES, SECTION, *_FIELDS),
    "optimize": ("optimize.json", OPTIMIZED, NEAREST, "optimize.html", f"optimize-{SECTION}"),
    "verify": (
        "verify.json",
        "verify.vtu",
        "verify.npz",
        "verify.html",
        "verify-diagrams.png",
        *(f"verify-{n}" for n in (*PICTURES, SECTION)),
    ),
    "check": ("check.json", "check.html", f"check-{SECTION}"),
}
_OF_A_DECK = ("result.json", "result.vtu", "result.npz")


def _at_stake(job: str) -> tuple[str, ...]:
    """The files that a job may write or move. The two searches share a design's file, so each may move the other's."""
    return _FILES["run"] + _FILES["optimize"] if job in ("run", "optimize") else _FILES[job]


def require_room(case: Case, folder: Path, job: str) -> None:
    """Refuse a folder in which results would displace the case's own file."""
    refuse_inputs([folder / name for name in _at_stake(job)], [case.path])


def save(result: RunResult | RuleResult | Verification, folder: str | PathLike[str]) -> list[Path]:
    """Write a result's files and return their paths. They appear together; a failure to draw is only a warning.

    A design that fails is never written as optimized.toml, but as nearest.toml. Earlier files that would be
    taken for this result's are moved into ``earlier/``, and so is a whole run before an unanalysed design replaces it.
    """
    jobs = {RunResult: "run", Optimum: "optimize", Verification: "verify", RuleResult: "check"}
    folder, job = Path(folder), jobs[type(result)]
    require_room(result.current.case if isinstance(result, RunResult) else result.case, folder, job)
    aside = _displaced(folder, job)
    with staged(folder, aside) as stage:
        text = to_json(result.to_dict())
        written = [write_text(stage / _FILES[job][0], text + "\n")]
        if isinstance(result, RunResult):
            written += _save_designs(result, stage)
        if isinstance(result, RunResult | Verification):
            written += _save_views(replace(record_of(result), folder=folder), stage, stamp_of(text))
        elif job == "optimize":
            how = "by the rules alone; it has not been analysed"
            written.append(_save_design(result.case, result.passed, how, stage))
        if isinstance(result, Verification) and result.diagrams:
            from hullproof.app.output.diagrams import draw_diagrams

            written.append(draw_diagrams(result, stage / "verify-diagrams.png"))
        aside += [name for name in _at_stake(job) if stage / name not in written]
    return [folder / path.name for path in written]


def _displaced(folder: Path, job: str) -> list[str]:
    """The files of another job whose names a search would take."""
    if job not in ("run", "optimize") or not (folder / _FILES["run"][0]).is_file():
        return []
    with (folder / _FILES["run"][0]).open("rb") as earlier:
        of_a_deck = earlier.read(8) == b'{"deck":'
    return list(_OF_A_DECK if of_a_deck else _FILES["run"] if job == "optimize" else ())


def _save_design(case: Case, passed: bool, how: str, folder: Path) -> Path:
    comment = (
        f"# The best design found that passes {how}."
        if passed
        else "# This design FAILS. It is the nearest to passing that was found."
    )
    return write_text(folder / (OPTIMIZED if passed else NEAREST), f"{comment}\n{case.to_toml()}")


def _save_designs(result: RunResult, folder: Path) -> list[Path]:
    flags = "".join(f"; {flag}" for flag in result.final.analysis.flags)
    written = [
        _save_design(result.final.case, result.passed, f"the rules and the analysis{flags}", folder)
    ]
    if result.mended:
        comment = f"# The current layout, enlarged until it passes{flags}."
        written.append(
            write_text(folder / "mended.toml", f"{comment}\n{result.mended.case.to_toml()}")
        )
    return written


def _save_views(record: Record, folder: Path, stamp: int) -> list[Path]:
    """The fields of each design; then a run's report, or the pictures of a single analysis."""
    from hullproof.app.output.report.html import write_pictures, write_report
    from hullproof.app.output.vtu import write_vtu

    written = []
    try:
        for name, design in record.designs.items():
            if design.fields is not None:
                stem = name if record.is_run else record.stem
                written.append(write_fields(design.fields, folder / f"{stem}.npz", stamp))
                written.append(write_vtu(design, folder / f"{stem}.vtu"))
        return written + (
            write_report(record, folder) if record.is_run else write_pictures(record, folder)[0]
        )
    except OSError:
        raise
    except Exception as error:  # a long run must not lose its numbers to a fault in drawing them
        problem = f"The report or its pictures could not be written ({type(error).__name__}: {error}); all numbers are kept."
        warnings.warn(problem, stacklevel=3)
        return written


def new_case(path: str | PathLike[str], *, template: str = "launch") -> Path:
    """Write a built-in case, with its comments, as a file to start from. An existing file is never replaced."""
    cases, target = built_in_cases(), Path(path)
    if template not in cases:
        raise CaseError(f"there is no built-in case '{template}'; {suggestion(template, cases)}")
    target = target if target.suffix else target.with_name(target.name + ".toml")
    if target.exists():
        raise CaseError(f"{target} exists already; choose another name")
    refuse_inputs([target], [])
    return write_text(target, cases[template])
