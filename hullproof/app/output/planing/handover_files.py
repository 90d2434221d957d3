"""The files of a hand-over: its JSON, the settled hull, and the last run of the structural loop."""

from dataclasses import replace
from pathlib import Path
from textwrap import fill

from hullproof.app.output.saving import require_room, save_result
from hullproof.app.results.files import refuse_inputs, staged, to_json, write_text
from hullproof.app.results.planing.handover import ConceptStructure, HandOverResult
from hullproof.cases.case import Case
from hullproof.cases.planing.case import PlaningCase

_SUMMARY = "handover.json"
_HULL = "hull.toml"
_MODULE = "structure.toml"
_WHOLE_HULL = "whole-hull.toml"
_FILES = (_SUMMARY, _HULL, _MODULE, _WHOLE_HULL)
_RUN_FOLDER = "structure"

_COMMENT_WIDTH = 120
_HULL_COMMENT = "# The hull at its settled weight, with a weight model to match.\n"
_MODULE_COMMENT = (
    f"# What the last run of the structural loop started from. Its result is in {_RUN_FOLDER}/.\n"
)


def require_hand_over_room(case: PlaningCase, pattern: Case, folder: Path) -> None:
    """Refuse a folder in which a result would take the place of the case or of its pattern."""
    inputs = [case.path, pattern.path]
    refuse_inputs([folder / name for name in _FILES], inputs)
    for path in inputs:
        require_room(replace(pattern, path=path), folder / _RUN_FOLDER, "run")


def _commented(hull: ConceptStructure) -> str:
    """Return the text of its case, headed by what was assumed."""
    paragraphs = (
        fill(text, _COMMENT_WIDTH, initial_indent="# ", subsequent_indent="#   ")
        for text in hull.assumptions
    )
    return "\n".join([*paragraphs, hull.case.to_toml()])


def save_hand_over(
    result: HandOverResult, settled_case: str | None, folder: Path
) -> tuple[Path, ...]:
    """Write what a hand-over came to, set an earlier one's other files aside, and return the paths.

    `settled_case` is the text of a planing case with the hull at its settled weight, if it has one.
    """
    texts = {_SUMMARY: to_json(result.to_dict()) + "\n"}
    if settled_case:
        texts[_HULL] = _HULL_COMMENT + settled_case
    if result.structure:
        texts[_MODULE] = _MODULE_COMMENT + result.structure.current.case.to_toml()
    if result.whole_hull:
        texts[_WHOLE_HULL] = _commented(result.whole_hull)
    written = list(texts)
    stale = [name for name in _FILES if name not in texts]
    if result.structure:
        written.append(_RUN_FOLDER)
    else:
        earlier_run = [path for path in (folder / _RUN_FOLDER).glob("*") if path.is_file()]
        stale += [f"{_RUN_FOLDER}/{path.name}" for path in earlier_run]
    with staged(folder, aside=stale) as stage:
        for name, text in texts.items():
            write_text(stage / name, text)
        if result.structure:
            save_result(result.structure, folder / _RUN_FOLDER)
    return tuple(folder / name for name in written)
