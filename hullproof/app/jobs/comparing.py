"""Two designs side by side, and the report of any result."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from importlib.metadata import version
from os import PathLike
from pathlib import Path
from typing import Any

from hullproof.app.analysis.rule_check import check, load_case
from hullproof.app.output.viewer.pictures import PICTURES, SECTION
from hullproof.app.results.field_files import stamp_of, write_fields
from hullproof.app.results.files import refuse_inputs, staged, to_json, write_text
from hullproof.app.results.records import COMPARED, Design, Record, is_stored, judged, record_of
from hullproof.app.results.verdicts import RESULT_FORMAT, check_dict
from hullproof.cases.case import Case
from hullproof.cases.checks import governing
from hullproof.cases.errors import CaseError

_FILES = (
    "compare.json",
    "compare.html",
    *(f"compare-{name}" for name in ("a.npz", "b.npz", *PICTURES, SECTION)),
)


@dataclass(frozen=True)
class Comparison:
    """Designs A and B. `view` shows them in linked views."""

    _record: Record = field(repr=False)
    files: tuple[Path, ...] = ()

    @property
    def mass_change_kg(self) -> float:
        """B less A."""
        a, b = self._record.pair
        return b.mass - a.mass

    @property
    def changes(self) -> dict[str, tuple[str, str]]:
        """The scantling in A and in B of each group that differs."""
        a, b = (design.members for design in self._record.pair)
        return {
            group: (
                a.get(group, {}).get("scantling", "none"),
                b.get(group, {}).get("scantling", "none"),
            )
            for group in self._record.changed
        }

    def to_dict(self) -> dict[str, Any]:
        heading = {
            "format": RESULT_FORMAT,
            "hullproof": version("hullproof"),
            "name": self._record.name,
        }
        designs = {key: _design_dict(design) for key, design in self._record.designs.items()}
        changes = {group: list(pair) for group, pair in self.changes.items()}
        return heading | {"mass_change_kg": self.mass_change_kg, "changes": changes} | designs


def _design_dict(design: Design) -> dict[str, Any]:
    return {
        **{key: getattr(design, key) for key in ("title", "name", "passed", "verdict")},
        **{key: design.get(key) for key in ("mass_kg", "cost", "max_deflection_mm")},
        "governing": check_dict(governing(design.checks)),
        "case": design.case_text,
        "rules": design.rules,
        "analysis": design.analysis,
    }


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
        a: a case, a case file, a built-in name, a result, a results folder, or `FOLDER:design`. A run stands for its
            final design.
        b: the same. Without it, `a` is a run, and its current and final designs are compared.
        settings: ``key.path=value`` changes to each case that is given by file or by name.
        analyse: false takes cases by the rules alone.
        refine: analyse cases on two meshes.
        out: a folder for compare.json, compare.html and the pictures. Without it nothing is written.
    """
    settings = tuple(settings)
    sources = [_source(given, settings) for given in (a, b) if given is not None]
    if settings and not any(isinstance(source, Case) for source in sources):
        raise CaseError("--set changes a case file; a result is compared as it was solved")
    if b is None and not (isinstance(sources[0], Record) and len(sources[0].designs) > 1):
        raise CaseError("give two cases or results to compare, or the results folder of one run")
    if out is not None:
        refuse_inputs(
            [Path(out, name) for name in _FILES],
            [source.path for source in sources if isinstance(source, Case)],
        )
    if b is None:
        designs = record_of(sources[0]).pair
        labels = [design.title.split(": ")[-1].lower() for design in designs]
    else:
        designs = [
            source.last if isinstance(source, Record) else _assess(source, analyse, refine)
            for source in sources
        ]
        labels = _labels([a, b], sources)
    titled = {
        key: replace(design, title=f"{key.upper()}: {label}")
        for key, design, label in zip(COMPARED, designs, labels, strict=True)
    }
    comparison = Comparison(
        Record(" and ".join(dict.fromkeys(design.name for design in designs)), titled)
    )
    comparison = Comparison(replace(comparison._record, summary=comparison.to_dict()))
    return (
        comparison
        if out is None
        else replace(comparison, files=tuple(_save(comparison._record, Path(out))))
    )


def _source(given: Any, settings: tuple[str, ...]) -> Case | Record:
    if isinstance(given, str | PathLike) and not is_stored(given):
        if Path(given).suffix.lower() == ".inp":
            raise CaseError(
                f"{given} is a deck, which has no scantlings to compare; `hullproof view` shows it"
            )
        return load_case(given, settings)
    if isinstance(given, Case):
        return given
    record = record_of(given)
    if record.last.is_deck:
        raise CaseError(
            f"'{record.name}' is a deck, which has no scantlings to compare; `hullproof view` shows it"
        )
    return record


def _assess(case: Case, analyse: bool, refine: bool) -> Design:
    import hullproof  # its `verify` loads the solver only when it is used

    rules, analysis = check(case), hullproof.verify(case, refine=refine) if analyse else None
    return judged(
        "",
        rules.to_dict(),
        analysis.to_dict() if analysis else None,
        case_text=case.to_toml(),
        source=analysis._fields if analysis else None,
    )


def _labels(given: list[Any], sources: list[Case | Record]) -> list[str]:
    """The last part of each path, or the last two where those are alike."""

    def label(origin: Any, source: Case | Record, parts: int) -> str:
        origin = origin.source if isinstance(origin, Case) else origin
        name = (
            "/".join(Path(origin).parts[-parts:])
            if isinstance(origin, str | PathLike)
            else source.name
        )
        return (
            f"{name or source.name} (final)"
            if isinstance(source, Record) and source.is_run
            else name or source.name
        )

    short, long = (
        [label(*pair, parts) for pair in zip(given, sources, strict=True)] for parts in (1, 2)
    )
    return long if short[0] == short[1] else short


def _save(record: Record, folder: Path) -> list[Path]:
    from hullproof.app.output.report.html import write_report

    text, aside = to_json(record.summary), list[str]()
    with staged(folder, aside) as stage:
        written = [write_text(stage / _FILES[0], text + "\n")]
        for key, design in record.designs.items():
            if design.fields:
                written.append(
                    write_fields(design.fields, stage / f"compare-{key}.npz", stamp_of(text))
                )
        written += write_report(replace(record, folder=folder), stage)
        aside += [name for name in _FILES if stage / name not in written]
    return [folder / path.name for path in written]


def report(result: Any, out: str | PathLike[str] | None = None) -> list[Path]:
    """Write the report and the pictures of a result or of a results folder, without solving, and return their paths.

    They go into `out`, or by default beside a stored result. A failure to draw is only a warning.
    """
    from hullproof.app.output.report.html import write_report

    record = record_of(result)
    if record.last.is_deck:
        raise CaseError(
            f"'{record.name}' is a deck, which has no verdict to report; `hullproof view` shows it"
        )
    folder = record.folder if out is None else Path(out)
    if folder is None:
        raise CaseError("give a folder for the report of a result that is not stored")
    refuse_inputs([folder / "report.html"], [])
    with staged(folder) as stage:
        written = write_report(record, stage)
    return [folder / path.name for path in written]
