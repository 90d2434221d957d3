"""What the planing jobs' files have in common."""

import csv
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any


def write_rows(target: Path, rows: Sequence[Mapping[str, Any]]) -> None:
    """What is unknown is an empty cell. No cell holds the user's text."""
    with target.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(
            {k: " | ".join(v) if isinstance(v, list) else v for k, v in row.items()} for row in rows
        )
