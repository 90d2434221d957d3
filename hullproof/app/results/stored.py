"""Opening a stored result: a folder, one of its files, or ``FOLDER:design``. Nothing is solved."""

import json
from dataclasses import replace
from math import inf
from os import PathLike
from pathlib import Path

from hullproof.app.results.designs import JsonObject, StoredFields
from hullproof.app.results.field_files import stamp_of
from hullproof.app.results.heading import RESULT_FORMAT
from hullproof.app.results.records import (
    COMPARED,
    TITLES,
    FieldSources,
    Record,
    design_key,
    record_of_summary,
)
from hullproof.cases.errors import CaseError

RUN_SUMMARY = "result.json"

# A folder opens as the first of these that it has.
_SUMMARIES = (
    RUN_SUMMARY,
    "verify.json",
    "compare.json",
    "optimize.json",
    "check.json",
    "solve.json",
)
_FIELD_SUFFIXES = (".vtu", ".npz")
_DECK_OPENING = b'{"deck":'
_STEP_KEYS = ("name", "factors", "frequencies_hz")  # all that a deck's VTU file needs of a step


def is_stored(source: str | PathLike[str]) -> bool:
    """Return whether this names a stored result, rather than a case."""
    path, _ = path_and_design(Path(source))
    if path.is_dir():
        return any((path / name).is_file() for name in _SUMMARIES)
    return path.suffix.lower() in (".json", *_FIELD_SUFFIXES)


def is_deck_summary(path: Path) -> bool:
    """Return whether a JSON file is that of a solved deck, by its first key."""
    with path.open("rb") as file:
        return file.read(len(_DECK_OPENING)) == _DECK_OPENING


def path_and_design(given: Path) -> tuple[Path, str]:
    """Return a path, and the design that is named after its colon, if any."""
    before, colon, design = str(given).rpartition(":")
    if colon and not given.exists() and Path(before).exists():
        return Path(before), design
    return given, ""


def open_stored(given: Path) -> Record:
    """Return the record of a stored result, or of the one design of it that is named."""
    path, design = path_and_design(given)
    if not path.exists():
        raise CaseError(
            f"{given}: no such results folder or file; `hullproof run CASE` writes results/CASE"
        )
    if path.is_dir():
        path = _summary_in(path)
    elif path.suffix.lower() in _FIELD_SUFFIXES:
        design = path.stem if path.stem in TITLES else ""
        path = path.with_name(RUN_SUMMARY) if design else path.with_suffix(".json")
    elif path.suffix.lower() != ".json":
        raise CaseError(
            f"{path} is not a result or a deck (.inp); "
            "for a case, `hullproof verify CASE --out DIR` first"
        )
    record = _read(path)
    if not design:
        return record
    return replace(record, designs={design_key(design): record.design(design)}, summary={})


def _summary_in(folder: Path) -> Path:
    for name in _SUMMARIES:
        if (folder / name).is_file():
            return folder / name
    raise CaseError(f"{folder} holds no result: none of {', '.join(_SUMMARIES)}")


def _read(path: Path) -> Record:
    """Return the record of a JSON file, or refuse the file with the cause."""
    try:
        return _parse(path)
    except OSError as error:
        raise CaseError(f"{path} cannot be read: {error.strerror}") from None
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        cause = f"it has no key {error}" if isinstance(error, KeyError) else error
        raise CaseError(
            f"{path} is damaged, or is no result of run, verify, check, optimize or solve: {cause}"
        ) from None


def _parse(path: Path) -> Record:
    """Return the record of a JSON file in any of JSON's encodings, and with any line ends."""
    raw = path.read_bytes()
    text = raw.decode(json.detect_encoding(raw)).replace("\r\n", "\n")
    summary = json.loads(text)
    if summary.get("format", RESULT_FORMAT) != RESULT_FORMAT:
        raise ValueError(
            f"it is in format {summary['format']}, and this version reads {RESULT_FORMAT}"
        )
    record = record_of_summary(summary, _field_sources(path, summary, stamp_of(text)), path.parent)
    for design in record.designs.values():
        if not design.is_deck and not (design.checks and 0 < design.mass < inf):
            raise ValueError("a design has no checks or no mass")
    return record


def _field_sources(path: Path, summary: JsonObject, stamp: int) -> FieldSources:
    """Return where each design that a JSON file might hold would have its fields."""
    steps = []
    for step in summary.get("steps", ()):
        steps.append({key: step[key] for key in _STEP_KEYS if key in step})
    stems = {key: key for key in TITLES}
    stems |= {key: f"compare-{key}" for key in COMPARED}
    stems |= {"verify": path.stem, "deck": path.stem}
    return {key: StoredFields(path.with_name(stem), stamp, steps) for key, stem in stems.items()}
