"""Write results so that each file appears whole or not at all, and never in an input's place."""

import json
import os
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from math import isfinite
from pathlib import Path
from typing import Any

from hullproof.cases.errors import CaseError

_EARLIER = "earlier"  # the folder for files that a new result sets aside


def refuse_inputs(targets: Iterable[Path], inputs: Iterable[Path | None]) -> None:
    """Refuse a target that is one of the inputs, or whose folder is a file.

    Call this before the work, so that a clash costs no time.
    """
    sources = [source for source in inputs if source is not None and source.exists()]
    for target in targets:
        if target.exists() and any(target.samefile(source) for source in sources):
            raise CaseError(f"{target} is an input and would be overwritten; choose another --out")
        parent = next((folder for folder in target.parents if folder.exists()), None)
        if parent is not None and not parent.is_dir():
            raise CaseError(
                f"{parent} is a file, so results cannot go into it; choose another --out"
            )


@contextmanager
def atomic(target: Path) -> Iterator[Path]:
    """Give a path to write to, which takes the target's place once the block ends well.

    It has the target's suffix, for writers that choose their format by that.
    """
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".{target.stem}.{os.getpid()}.part{target.suffix}")
    try:
        yield draft
        _flush(draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def staged(folder: Path, aside: Iterable[str] = ()) -> Iterator[Path]:
    """Give an empty folder to write to, whose files enter `folder` together if the block ends well.

    Until then `folder` keeps what it had, so neither Ctrl-C nor a full disk can leave a mixture of
    two results.

    Args:
        aside: names of files in `folder` that move into ``earlier/`` at the same moment. It is
            read only then.
    """
    folder.mkdir(parents=True, exist_ok=True)
    stage = Path(tempfile.mkdtemp(prefix=".part-", dir=folder))
    try:
        yield stage
        drafts = sorted(path for path in stage.rglob("*") if path.is_file())
        moves = {
            folder / name: folder / _EARLIER / name for name in aside if (folder / name).exists()
        }
        for draft in drafts:
            _flush(draft)
            moves[draft] = folder / draft.relative_to(stage)
        _move_together(moves)
    finally:
        shutil.rmtree(stage, ignore_errors=True)


def _move_together(moves: dict[Path, Path]) -> None:
    """Move each file to its target, in order. All that could fail comes before the first move."""
    for target in moves.values():
        target.parent.mkdir(parents=True, exist_ok=True)
        if target.is_dir():
            raise CaseError(
                f"{target} is a folder, so a result cannot take its name; choose another --out"
            )
    with uninterrupted():
        for source, target in moves.items():
            source.replace(target)


def _flush(path: Path) -> None:
    """Force a file onto the disk. Some file systems tell of a full disk only then."""
    with path.open("rb+") as file:
        os.fsync(file.fileno())


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C until the block is over."""
    previous_handler = signal.getsignal(signal.SIGINT)
    # Python can restore only a handler of its own, and can set one only in the main thread.
    if previous_handler is None or threading.current_thread() is not threading.main_thread():
        yield
        return
    interrupted = False

    def hold_back(*_: object) -> None:
        nonlocal interrupted
        interrupted = True

    signal.signal(signal.SIGINT, hold_back)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous_handler)
    if interrupted:
        signal.raise_signal(signal.SIGINT)


def write_text(target: Path, text: str) -> Path:
    """Write a UTF-8 file whole or not at all, and return its path."""
    with atomic(target) as draft:
        draft.write_text(text, encoding="utf-8", newline="\n")
    return target


def to_json(data: Any, *, compact: bool = False) -> str:
    """Return strict JSON, which has no infinity: a number that is not finite becomes null.

    If it is `compact` it is one line, which is far quicker to write.
    """
    indent = None if compact else 1
    try:
        return json.dumps(data, indent=indent, allow_nan=False)
    except ValueError:
        return json.dumps(_with_nulls(data), indent=indent, allow_nan=False)


def _with_nulls(data: Any) -> Any:
    """Return the data with None in the place of each number that is not finite."""
    if isinstance(data, dict):
        return {key: _with_nulls(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_with_nulls(value) for value in data]
    if isinstance(data, float) and not isfinite(data):
        return None
    return data
