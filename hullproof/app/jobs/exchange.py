"""Export a design: drawings and tables for the yard, and the verification model for other solvers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from hullproof.app.jobs.solving import DeckResult as DeckResult
from hullproof.app.jobs.solving import compact_json as compact_json
from hullproof.app.jobs.solving import noting_warnings, require_room
from hullproof.app.jobs.solving import solve_deck as solve_deck
from hullproof.app.results.files import staged
from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError, suggestion
from hullproof.cases.hull.quantities import total_mass
from hullproof.fem.decks import Deck, abaqus_text, calculix_text, nastran_text
from hullproof.fem.decks.text import Labels
from hullproof.meshing.formats import MESH_FORMATS, write_mesh


@dataclass(frozen=True)
class ExportResult:
    """`load_cases` name the steps of each deck, in order. `mass_kg` is that of the half that was written.

    With only the yard's formats nothing is meshed, and there are no nodes, elements or load cases.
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


@dataclass(frozen=True)
class _Format:
    """`ending` follows the file's stem. A format with `supports` gets a file for each kind of end support."""

    ending: str
    write: Callable[[Path, Deck], object]
    supports: bool


def _deck_format(ending: str, text: Callable[[Deck], str]) -> _Format:
    return _Format(
        ending, lambda path, deck: path.write_text(text(deck), encoding="ascii", newline="\n"), True
    )


def _mesh_format(kind: str) -> _Format:
    def write(path: Path, deck: Deck) -> None:
        model = deck.model
        thickness = np.array([laminate.thickness for laminate in model.laminates])[
            model.shell_sections
        ]
        on_shells = {"thickness_mm": thickness}
        on_shells |= {
            f"pressure_mpa {n}": np.asarray(step.loads.pressure)
            for n, step in enumerate(deck.steps, 1)
        }
        padded = {
            name: np.pad(of, (0, len(model.beams)), constant_values=np.nan)
            for name, of in on_shells.items()
        }
        write_mesh(path, kind, model, on_elements=padded)

    return _Format(MESH_FORMATS[kind].suffix, write, False)


FORMATS = {
    "calculix": _deck_format("-ccx.inp", calculix_text),
    "abaqus": _deck_format("-abaqus.inp", abaqus_text),
    "nastran": _deck_format(".bdf", nastran_text),
    **{kind: _mesh_format(kind) for kind in MESH_FORMATS},
}


YARD_FORMATS = ("dxf", "xlsx", "csv")


def export(
    case: Case | Any,
    out: str | PathLike[str],
    *,
    formats: Iterable[str] = (),
    load_cases: Iterable[str | int] = (),
) -> ExportResult:
    """Write the yard's files, and the model that `verify` solves (half a module in N, mm and tonne), into `out`.

    Args:
        case: a case; or a result, a results folder or `FOLDER:design`, whose verdict and checks the yard's files
            then carry. A run stands for its final design.
        formats: any of dxf, xlsx and csv for the yard, and calculix, abaqus, nastran, vtu, gmsh and stl for the model.
            None means all for a case, and the yard's for a result.
        load_cases: names, patterns such as ``bottom*``, or numbers counted from 1; none means all.
    """
    from hullproof.app.output.yard.files import design_of, yard_files
    from hullproof.app.results.records import record_of

    names = list(dict.fromkeys(name.lower() for name in _several(formats)))
    for name in names:
        if name not in (*FORMATS, *YARD_FORMATS):
            raise CaseError(
                f"--format: '{name}' is not known; {suggestion(name, [*FORMATS, *YARD_FORMATS])}"
            )
    design = None
    if not isinstance(case, Case):
        record = record_of(case)
        design, names = record.last, names or list(YARD_FORMATS)
        if design.case is None:
            raise CaseError(
                f"the result '{record.name}' does not hold its case; export the case file instead"
            )
        owner = record.folder.resolve().name if record.folder else record.name.replace("/", "-")
        case = replace(design.case, source=f"{owner}-{list(record.designs)[-1]}.toml")
    stem = (
        Labels()(Path(case.source).stem).lower().replace("_", "-")
    )  # CalculiX takes no blanks in a job's name
    kinds = [FORMATS[name] for name in names or FORMATS if name in FORMATS]
    for_yard, plan, notes = [name for name in names or YARD_FORMATS if name in YARD_FORMATS], {}, []
    if for_yard:
        design = design or design_of(case)
        plan = {
            Path(out, stem + ending): write
            for ending, write in yard_files(design, case, for_yard).items()
        }
        require_room(list(plan), [case.path])
        notes = [f"this design {design.verdict}, and the yard's files say so"] * (not design.passed)
    if not kinds and _several(load_cases):
        raise CaseError("--load-case chooses the steps of a deck, but no deck is asked for")
    result = ExportResult(case.name, (), (), (), 0, 0, total_mass(case.layout) / 2, ())
    if kinds:
        result, decks = _model_files(case, Path(out, stem), kinds, _several(load_cases))
        plan = decks | plan
    with staged(Path(out)) as stage, noting_warnings() as doubts:
        for path, write in plan.items():
            write(stage / path.name)
    return replace(result, files=tuple(plan), warnings=(*result.warnings, *doubts, *notes))


def _model_files(
    case: Case, stem: Path, kinds: Sequence[_Format], load_cases: Sequence[str]
) -> tuple[ExportResult, dict[Path, Callable[[Path], None]]]:
    """What is written, and a writer for each file."""
    from hullproof.app.output.models import exported
    from hullproof.fem.assembly import Assembly

    found = exported(case, partial(_chosen, wanted=load_cases))
    model, plan = next(iter(found.decks.values())).model, dict[Path, Callable[[Path], None]]()
    for kind in kinds:
        for word, deck in list(found.decks.items())[: None if kind.supports else 1]:
            plan[
                Path(f"{stem}-{word}{kind.ending}" if kind.supports else f"{stem}{kind.ending}")
            ] = partial(_write, kind, deck)
    require_room(list(plan), [case.path])
    result = ExportResult(
        case=case.name,
        files=tuple(plan),
        load_cases=found.load_cases,
        ends=found.ends,
        nodes=len(model.nodes),
        elements=model.shell_count + len(model.beams),
        mass_kg=1000 * Assembly(model, survey=False).mass,
        warnings=found.flags,
    )
    return result, plan


def _write(kind: _Format, deck: Deck, path: Path) -> None:
    kind.write(path, deck)


def _several(words: Iterable[str | int]) -> list[str]:
    return [str(word) for word in ([words] if isinstance(words, str | int) else words)]


def _chosen(names: Sequence[str], wanted: Sequence[str]) -> list[int]:
    """Indices of load cases, in the order asked for. A name counts before a number, and that before a pattern."""
    chosen: list[int] = []
    for word in wanted:
        found = [index for index, name in enumerate(names) if name == word]
        if not found and word.isdecimal() and 1 <= int(word) <= len(names):
            found = [int(word) - 1]
        found = found or [index for index, name in enumerate(names) if fnmatchcase(name, word)]
        if not found:
            raise CaseError(
                f"--load-case: '{word}' is none of the {len(names)} load cases; {suggestion(word, names)}"
            )
        chosen += found
    return list(dict.fromkeys(chosen)) if wanted else list(range(len(names)))
