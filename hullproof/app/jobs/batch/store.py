"""Keep finished results, one file each, named by a hash of everything that decides them."""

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

INPUT_HASH = "input_hash"  # the entry of a kept result that holds its key

_PACKAGES = (
    "hullproof.app",
    "hullproof.cases",
    "hullproof.fem",
    "hullproof.meshing",
    "hullproof.optim",
)
_SOURCE_SUFFIXES = (".py", ".csv", ".toml")
_KEY_DIGITS = 32


@cache
def program_hash() -> str:
    """Return a hash of hullproof's version and of its source.

    The source counts because a checkout changes its answers without changing its version.
    """
    digest = sha256(version("hullproof").encode())
    for package in _PACKAGES:
        root = Path(str(files(package)))
        sources = [path for path in root.rglob("*") if path.suffix in _SOURCE_SUFFIXES]
        for name in sorted(path.relative_to(root).as_posix() for path in sources):
            digest.update(f"{package}/{name}".encode())
            digest.update((root / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def key_of(job: Callable[..., Any], options: Mapping[str, Any], case: Case) -> str:
    """Return the key of a job's result. A case file's folder, comments and spacing do not count."""
    inputs = [
        program_hash(),
        job.__module__,
        job.__qualname__,
        sorted(options.items()),
        case.name,
        case.file.model_dump_json(),
        case.layout,
    ]
    return sha256(repr(inputs).encode()).hexdigest()[:_KEY_DIGITS]


class Store:
    """A folder of kept results. With no folder, nothing is kept."""

    def __init__(self, folder: Path | None) -> None:
        self.folder = folder
        if folder is None:
            return
        refuse_inputs([folder / "any.json"], [])  # a file may stand in the folder's place
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise CaseError(
                f"{folder} cannot be made: {error.strerror}; choose another --out"
            ) from None

    def path(self, key: str) -> Path | None:
        return None if self.folder is None else self.folder / f"{key}.json"

    def read(self, key: str) -> dict[str, Any] | None:
        """Return the kept result, or None if its file is missing, damaged or another's."""
        path = self.path(key)
        if path is None:
            return None
        try:
            result = json.loads(path.read_bytes())
        except (OSError, ValueError):
            return None
        if not isinstance(result, dict):
            return None
        stored_key = result.pop(INPUT_HASH, None)
        return result if stored_key == key else None

    def write(self, key: str, text: str) -> None:
        """Keep the JSON text of a result, which has its key under INPUT_HASH."""
        path = self.path(key)
        if path is not None:
            write_text(path, text + "\n")
