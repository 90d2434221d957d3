"""The job that exports a design: files for the yard, and its model for other solvers."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from hullproof.app.analysis.rule_check import check
from hullproof.app.jobs.opening import record_of
from hullproof.app.jobs.solving import noting_warnings
from hullproof.app.output.model_formats import MODEL_FORMATS, model_files
from hullproof.app.output.writers import Writers, require_free
from hullproof.app.output.yard.files import YARD_FORMATS, yard_files
from hullproof.app.results.designs import Design, judged
from hullproof.app.results.files import staged
from hullproof.app.results.records import Record
from hullproof.app.results.stored import RUN_SUMMARY, open_stored
from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError, suggestion
from hullproof.cases.hull.quantities import total_mass
from hullproof.fem.assembly import Assembly
from hullproof.fem.decks.text import Labels

_KG_PER_TONNE = 1000


@dataclass(frozen=True)
class ExportResult:
    """What was exported.

    `load_cases` name the steps of each deck, in order. `mass_kg` is that of the half that was
    written. With only the yard's formats nothing is meshed, and there are no nodes, elements or
    load cases.

    Example:
        >>> import hullproof
        >>> result = hullproof.export(hullproof.load_case("launch"), "yard", formats=["csv"])
        >>> result.nodes, round(result.mass_kg)
        (0, 296)
    """

    case: str
    files: tuple[Path, ...]
    load_cases: tuple[str, ...]
    ends: tuple[str, ...]
    nodes: int
    elements: int
    mass_kg: float
    warnings: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON that `hullproof export` prints."""
        return {
            "case": self.case,
            "files": [str(path) for path in self.files],
            "load_cases": list(self.load_cases),
            "ends": list(self.ends),
            "nodes": self.nodes,
            "elements": self.elements,
            "half_model_mass_kg": self.mass_kg,
            "units": "N, mm, MPa, tonne, s",
            "warnings": list(self.warnings),
        }


def export(
    case: Case | Any,
    out: str | PathLike[str],
    *,
    formats: Iterable[str] = (),
    load_cases: Iterable[str | int] = (),
) -> ExportResult:
    """Write the yard's files, and the model that `verify` solves, into `out`.

    The model is half a module or half a hull, in N, mm and tonne.

    Args:
        case: a case; or a result, a results folder or `FOLDER:design`, whose verdict and checks
            the yard's files then carry. A run stands for its final design.
        formats: any of dxf, xlsx and csv for the yard, and calculix, abaqus, nastran, vtu, gmsh and
            stl for the model. None means all for a case, and the yard's for a result.
        load_cases: names, patterns such as ``bottom*``, or numbers counted from 1. None means all
            of a module's, and the chief ones of a hull's.

    Example:
        >>> import hullproof
        >>> result = hullproof.export(hullproof.load_case("launch"), "yard", formats=["dxf"])
        >>> [path.name for path in result.files]
        ['launch-section.dxf']
    """
    names = _known_formats(formats)
    design = None
    if isinstance(case, Case):
        names = names or [*MODEL_FORMATS, *YARD_FORMATS]
    else:
        names = names or list(YARD_FORMATS)
        record = record_of(case)
        design = record.last
        case = _case_in(record)
    for_yard = [name for name in names if name in YARD_FORMATS]
    for_solvers = [name for name in names if name in MODEL_FORMATS]
    stem = Path(out, _file_stem(case))
    writers: Writers = {}
    notes = []
    if for_yard:
        design = design or design_of(case)
        writers = yard_files(design, case, for_yard, stem)
        require_free(list(writers), [case.path])
        if not design.passed:
            notes.append(f"this design {design.verdict}, and the yard's files say so")
    result, model_writers = _model(case, stem, for_solvers, _as_words(load_cases))
    writers = model_writers | writers
    with staged(Path(out)) as stage, noting_warnings() as doubts:
        for path, write in writers.items():
            write(stage / path.name)
    return replace(result, files=tuple(writers), warnings=(*result.warnings, *doubts, *notes))


def design_of(case: Case) -> Design:
    """Return a case's design as the run beside its file judged it, or else by the rules alone."""
    text = case.to_toml()
    if case.path and case.path.with_name(RUN_SUMMARY).is_file():
        with suppress(CaseError):
            record = open_stored(case.path.with_name(RUN_SUMMARY))
            for design in reversed(list(record.designs.values())):
                if design.case_text == text:
                    return design
    return judged("Design", check(case).to_dict(), None)


def _as_words(given: Iterable[str | int]) -> list[str]:
    """Return several words or numbers, or one alone, as a list of text."""
    if isinstance(given, str | int):
        return [str(given)]
    return [str(word) for word in given]


def _known_formats(formats: Iterable[str]) -> list[str]:
    """Return each format once, in lower case, and refuse one that is not known."""
    known = [*MODEL_FORMATS, *YARD_FORMATS]
    names = list(dict.fromkeys(name.lower() for name in _as_words(formats)))
    for name in names:
        if name not in known:
            raise CaseError(f"--format: '{name}' is not known; {suggestion(name, known)}")
    return names


def _case_in(record: Record) -> Case:
    """Return the case of a result's last design, named after the result and that design."""
    if record.last.case is None:
        raise CaseError(
            f"the result '{record.name}' does not hold its case; export the case file instead"
        )
    result = record.folder.resolve().name if record.folder else record.name.replace("/", "-")
    design = list(record.designs)[-1]
    return replace(record.last.case, source=f"{result}-{design}.toml")


def _file_stem(case: Case) -> str:
    """Return what the files' names start with. CalculiX takes no blanks in a job's name."""
    return Labels()(Path(case.source).stem).lower().replace("_", "-")


def _model(
    case: Case, stem: Path, formats: Sequence[str], load_cases: Sequence[str]
) -> tuple[ExportResult, Writers]:
    """Return the facts of the model, and its files in these formats. With none it is not meshed."""
    if not formats:
        if load_cases:
            raise CaseError("--load-case chooses the steps of a deck, but no deck is asked for")
        half_mass = total_mass(case.layout) / 2
        return ExportResult(case.name, (), (), (), 0, 0, half_mass, ()), {}
    from hullproof.app.output.models import exported  # it loads the mesher

    export = exported(case, partial(_chosen, wanted=load_cases) if load_cases else None)
    writers = model_files(export.decks, formats, stem)
    require_free(list(writers), [case.path])
    model = next(iter(export.decks.values())).model
    result = ExportResult(
        case=case.name,
        files=tuple(writers),
        load_cases=export.load_cases,
        ends=export.ends,
        nodes=len(model.nodes),
        elements=model.shell_count + len(model.beams),
        mass_kg=_KG_PER_TONNE * Assembly(model, survey=False).mass,
        warnings=export.flags,
    )
    return result, writers


def _chosen(names: Sequence[str], wanted: Sequence[str]) -> list[int]:
    """Return the indices of the wanted load cases in the order asked for."""
    chosen = []
    for word in wanted:
        matches = _matching(names, word)
        if not matches:
            raise CaseError(
                f"--load-case: '{word}' is none of the {len(names)} load cases; "
                f"{suggestion(word, names)}"
            )
        chosen += matches
    return list(dict.fromkeys(chosen))


def _matching(names: Sequence[str], word: str) -> list[int]:
    """Return the indices that a word means: as a name, else as a number, else as a pattern."""
    if word in names:
        return [index for index, name in enumerate(names) if name == word]
    if word.isdecimal() and 1 <= int(word) <= len(names):
        return [int(word) - 1]
    return [index for index, name in enumerate(names) if fnmatchcase(name, word)]
