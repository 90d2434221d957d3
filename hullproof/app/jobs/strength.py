"""The strength job: read a `[strength]` table, find its shear and moment, and write the files."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from hullproof.app.analysis.strength import NO_TABLE, strength_of, strength_of_table
from hullproof.app.output.strength.files import STRENGTH_FILES, save_strength
from hullproof.app.results.files import refuse_inputs
from hullproof.app.results.strength import StrengthResult
from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError, blame, suggestion
from hullproof.cases.files.reading import read_tables
from hullproof.cases.files.schema import CaseFile
from hullproof.cases.strength.schema import StrengthTable
from hullproof.cases.tables import CaseTable, validate


class _StrengthFile(CaseTable):
    """The part of a case file that this job reads."""

    name: str | None = None
    strength: StrengthTable


def strength(
    case: Case | str | PathLike[str],
    settings: Iterable[str] = (),
    *,
    out: str | PathLike[str] | None = None,
) -> StrengthResult:
    """Balance each condition of a case's `[strength]` table, and return its shear and moment.

    Args:
        case: a loaded case, a file or a built-in name. A file needs no structure, and any that it
            has is not read. But one with `[hull]` is read whole, and its structure is weighed.
        settings: ``key.path=value`` changes to a file or a built-in case.
        out: a folder for strength.json, strength.csv and strength.png. Without it nothing is
            written.

    Example:
        >>> import hullproof
        >>> result = hullproof.strength("seiner", ["strength.wave.height_m=0"])
        >>> result.hogging.condition, result.hogging.sea
        ('departure', 'still water')
    """
    settings = tuple(settings)
    targets = [] if out is None else [Path(out) / name for name in STRENGTH_FILES]
    if isinstance(case, Case):
        if settings:
            raise CaseError("settings apply to a file; give them to load_case instead")
        refuse_inputs(targets, [case.path])
        result = strength_of(case)
    else:
        source = str(case)
        tables, path = read_tables(case, settings)
        refuse_inputs(targets, [path])
        if "hull" in tables:
            from hullproof.app.analysis.rule_check import load_case  # it loads the rules

            result = strength_of(load_case(case, settings))
        else:
            with blame(source):
                file = _strength_file(tables)
            result = strength_of_table(file.strength, file.name or Path(source).stem, source)
    if out is None:
        return result
    return replace(result, files=save_strength(result, Path(out)))


def _strength_file(tables: Mapping[str, Any]) -> _StrengthFile:
    """Return the name and the `[strength]` table. Of the rest, only the top keys are checked."""
    for key in tables:
        if key in CaseFile.model_fields:
            continue
        if key in StrengthTable.model_fields:
            raise CaseError(f"{key}: unknown key; did you mean 'strength.{key}'?")
        raise CaseError(f"{key}: unknown key; {suggestion(key, CaseFile.model_fields)}")
    if "strength" not in tables:
        raise CaseError(NO_TABLE)
    wanted = {key: tables[key] for key in _StrengthFile.model_fields if key in tables}
    return validate(_StrengthFile, wanted)
