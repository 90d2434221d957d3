"""Writing results: each file appears whole or not at all, and never in the place of an input."""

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


def refuse_inputs(targets: Iterable[Path], inputs: Iterable[Path | None]) -> None:
    """Call this before the work, so that a clash costs no time."""
    sources = [source for source in inputs if source is not None and source.exists()]
    for target in targets:
        if target.exists() and any(target.samefile(source) for source in sources):
            raise CaseError(f"{target} is an input and would be overwritten; choose another --out")
        blocker = next((folder for folder in target.parents if folder.exists()), None)
        if blocker is not None and not blocker.is_dir():
            raise CaseError(
                f"{blocker} is a file, so results cannot go into it; choose another --out"
            )


@contextmanager
def atomic(target: Path) -> Iterator[Path]:
    """A path to write to, with the target's suffix, which takes the target's place once the block ends well."""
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
    """An empty folder to write to, whose files all enter `folder` together once the block ends well.

    Until then `folder` keeps what it had, so Ctrl-C or a full disk cannot leave a mixture of two results. Its files
    that `aside` names move into ``earlier/`` at the same moment; `aside` is read only then.
    """
    folder.mkdir(parents=True, exist_ok=True)
    stage = Path(tempfile.mkdtemp(prefix=".part-", dir=folder))
    try:
        yield stage
        drafts = sorted(path for path in stage.rglob("*") if path.is_file())
        moves = [(folder / name, folder / "earlier" / name) for name in dict.fromkeys(aside)]
        moves = [move for move in moves if move[0].exists()] + [
            (d, folder / d.relative_to(stage)) for d in drafts
        ]
        for draft in drafts:
            _flush(draft)
        for _, target in moves:  # all that could still fail comes before the first move
            target.parent.mkdir(parents=True, exist_ok=True)
            if target.is_dir():
                raise CaseError(
                    f"{target} is a folder, so a result cannot take its name; choose another --out"
                )
        with _uninterrupted():
            for source, target in moves:
                source.replace(target)
    finally:
        shutil.rmtree(stage, ignore_errors=True)


def _flush(path: Path) -> None:
    """Some file systems tell of a full disk only now."""
    with path.open("rb+") as file:
        os.fsync(file.fileno())


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Ctrl-C takes effect when the block is over."""
    previous = signal.getsignal(signal.SIGINT)
    if previous is None or threading.current_thread() is not threading.main_thread():
        yield
        return
    heard = []
    signal.signal(signal.SIGINT, lambda *_: heard.append(True))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
    if heard:
        signal.raise_signal(signal.SIGINT)


def write_text(target: Path, text: str) -> Path:
    with atomic(target) as draft:
        draft.write_text(text, encoding="utf-8", newline="\n")
    return target


def to_json(data: Any) -> str:
    """Strict JSON, which has no infinity: a number that is not finite becomes null."""
    try:
        return json.dumps(data, indent=1, allow_nan=False)
    except ValueError:
        return json.dumps(_finite(data), indent=1, allow_nan=False)


def _finite(data: Any) -> Any:
    if isinstance(data, dict):
        return {key: _finite(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_finite(value) for value in data]
    return None if isinstance(data, float) and not isfinite(data) else data
