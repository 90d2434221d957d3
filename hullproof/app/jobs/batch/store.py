"""Finished results, one file each, named by a hash of everything that decides them."""

import json
from collections.abc import Callable, Mapping
from functools import cache
from hashlib import sha256
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path
from typing import Any

from hullproof.app.results.files import refuse_inputs, write_text
from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError

_DECISIVE = (
    "hullproof.app",
    "hullproof.cases",
    "hullproof.fem",
    "hullproof.meshing",
    "hullproof.optim",
)
_SOURCES = (".py", ".csv", ".toml")


@cache
def program_hash() -> str:
    """Of the version and the source, because a checkout changes its answers without changing its number."""
    digest = sha256(version("hullproof").encode())
    for package in _DECISIVE:
        root = Path(str(files(package)))
        names = (
            path.relative_to(root).as_posix() for path in root.rglob("*") if path.suffix in _SOURCES
        )
        for name in sorted(names):
            digest.update(
                f"{package}/{name}".encode() + (root / name).read_bytes().replace(b"\r\n", b"\n")
            )
    return digest.hexdigest()


def key_of(job: Callable[..., Any], options: Mapping[str, Any], case: Case) -> str:
    """The file's folder, comments and spacing do not count."""
    what = [program_hash(), job.__module__, job.__qualname__, sorted(options.items())]
    return sha256(
        repr([*what, case.name, case.file.model_dump_json(), case.layout]).encode()
    ).hexdigest()[:32]


class Store:
    """With no folder, nothing is kept."""

    def __init__(self, folder: Path | None) -> None:
        self.folder = folder
        if folder is not None:
            refuse_inputs([folder / "any.json"], [])
            try:
                folder.mkdir(parents=True, exist_ok=True)
            except OSError as error:
                raise CaseError(
                    f"{folder} cannot be made: {error.strerror}; choose another --out"
                ) from None

    def path(self, key: str) -> Path | None:
        return self.folder and self.folder / f"{key}.json"

    def read(self, key: str) -> dict[str, Any] | None:
        """A file that is damaged, or is another's under this name, counts as missing."""
        path = self.path(key)
        try:
            kept = path and json.loads(path.read_bytes())
        except (OSError, ValueError):
            return None
        return kept if isinstance(kept, dict) and kept.pop("input_hash", None) == key else None

    def write(self, key: str, text: str) -> None:
        """`text` is the JSON of a result that has its key under "input_hash"."""
        if path := self.path(key):
            write_text(path, text + "\n")
