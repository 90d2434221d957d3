"""Hull-girder strength: shear and moment of every loading condition, in still water and on a wave."""

import csv
from collections.abc import Iterable
from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np

from hullproof.app.analysis.strength import NO_TABLE, strength_of_table
from hullproof.app.results.files import atomic, refuse_inputs, staged, to_json, write_text
from hullproof.app.results.strength import StrengthResult
from hullproof.cases.case import Case, read_tables
from hullproof.cases.errors import CaseError, blame, suggestion
from hullproof.cases.files.schema import CaseFile
from hullproof.cases.strength.schema import StrengthTable
from hullproof.cases.tables import CaseTable, validate

_FILES = ("strength.json", "strength.csv", "strength.png")


class _StrengthFile(CaseTable):
    name: str | None = None
    strength: StrengthTable


def strength(
    case: Case | str | PathLike[str],
    settings: Iterable[str] = (),
    *,
    out: str | PathLike[str] | None = None,
) -> StrengthResult:
    """Balance each condition of a case's `[strength]` table, and return its shear and moment curves.

    Args:
        case: a loaded case, a file or a built-in name. A file needs no structure, and any that it has is not read.
        settings: ``key.path=value`` changes to a file or a built-in case.
        out: a folder for strength.json, strength.csv and strength.png. Without it nothing is written.
    """
    source = case.source if isinstance(case, Case) else str(case)
    name, table, path = _read(case, tuple(settings))
    targets = () if out is None else tuple(Path(out) / file for file in _FILES)
    refuse_inputs(targets, [path])
    result = strength_of_table(table, name or Path(source).stem, source)
    if targets:
        with staged(targets[0].parent) as stage:
            _save(result, *(stage / name for name in _FILES))
    return replace(result, files=targets)


def _read(
    case: Case | str | PathLike[str], settings: tuple[str, ...]
) -> tuple[str | None, StrengthTable, Path | None]:
    if isinstance(case, Case):
        if settings:
            raise CaseError("settings apply to a file; give them to load_case instead")
        if case.file.strength is None:
            raise CaseError(f"{case.source}: {NO_TABLE}")
        return case.name, case.file.strength, case.path
    data, path = read_tables(case, settings)
    with blame(str(case)):
        for key in data:
            if key not in CaseFile.model_fields:
                inner = key in StrengthTable.model_fields
                hint = (
                    f"did you mean 'strength.{key}'?"
                    if inner
                    else suggestion(key, CaseFile.model_fields)
                )
                raise CaseError(f"{key}: unknown key; {hint}")
        if "strength" not in data:
            raise CaseError(NO_TABLE)
        file = validate(
            _StrengthFile, {key: data[key] for key in _StrengthFile.model_fields if key in data}
        )
    return file.name, file.strength, path


def _save(result: StrengthResult, summary: Path, table: Path, picture: Path) -> None:
    from hullproof.app.output.report.girder_plot import draw_curves

    write_text(summary, to_json(result.to_dict()) + "\n")
    # The byte-order mark tells a spreadsheet that the names are in UTF-8.
    with atomic(table) as draft, draft.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
        writer.writerow(["condition", "sea", *result.states[0].curves])
        for state in result.states:
            rows = np.column_stack(list(state.curves.values())).round(6) + 0.0
            writer.writerows([_as_text(state.condition), state.sea, *row] for row in rows.tolist())
    with atomic(picture) as draft:
        draw_curves(result, draft)


def _as_text(name: str) -> str:
    """A spreadsheet takes "=A1" for a formula and "1/2" for a date, unless an apostrophe leads."""
    return name if name[0].isalpha() else f"'{name}"
