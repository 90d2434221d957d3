"""What the planing jobs' files have in common."""

import csv
from collections.abc import Iterable, Mapping, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

from hullproof.app.files import atomic
from hullproof.app.results import RESULT_FORMAT


def heading(name: str) -> dict[str, Any]:
    return {"format": RESULT_FORMAT, "hullproof": version("hullproof"), "name": name}


def write_rows(target: Path, rows: Sequence[Mapping[str, Any]]) -> None:
    """What is unknown is an empty cell. No cell holds the user's text."""
    with atomic(target) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows({k: " | ".join(v) if isinstance(v, list) else v for k, v in row.items()} for row in rows)


def set_aside(paths: Iterable[Path]) -> None:
    """Move an earlier job's files, which would be taken for this one's, into ``earlier/`` beside them."""
    for path in [path for path in paths if path.is_file()]:
        (path.parent / "earlier").mkdir(exist_ok=True)
        path.replace(path.parent / "earlier" / path.name)
