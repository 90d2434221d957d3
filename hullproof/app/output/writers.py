"""Files that are planned before any is written, so that a clash of names costs no time."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from hullproof.app.results.files import refuse_inputs
from hullproof.cases.errors import CaseError

# For each file's final path, the function that writes it to any path.
Writers = dict[Path, Callable[[Path], object]]


def require_free(targets: Sequence[Path], inputs: Iterable[Path | None]) -> None:
    """Refuse targets that would take the place of an input or of a folder."""
    refuse_inputs(targets, inputs)
    for path in targets:
        if path.is_dir():
            raise CaseError(
                f"{path} is a folder, so a result cannot take its name; choose another --out"
            )
