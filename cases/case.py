"""A case: read from a file or a built-in name, changed by a search, and written out again."""

import copy
import re
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from importlib.resources import files
from os import PathLike
from pathlib import Path
from typing import Any

from hullproof.cases.errors import CaseError, suggestion
from hullproof.cases.layout import Layout
from hullproof.cases.resolve import blame, resolve
from hullproof.cases.schema import FORMAT, CaseFile
from hullproof.cases.tables import validate
from hullproof.cases.writing import design_tables, to_toml

PLANING_EXAMPLE = "'hullproof new boat.toml --from planing-launch' writes a planing case to start from"


@dataclass(frozen=True)
class Case:
    """A vessel, its rules, a design of one module, and the settings for search and analysis."""

    file: CaseFile
    layout: Layout
    source: str  # a path or a built-in name
    path: Path | None = None

    @property
    def name(self) -> str:
        return self.file.name or Path(self.source).stem

    def to_toml(self) -> str:
        """The case as a file that every command accepts."""
        return to_toml(self.file.model_dump(mode="json", exclude_unset=True))

    def with_layout(self, layout: Layout) -> "Case":
        """The same case with another design, resolved afresh from the tables that would be written."""
        data = self.file.model_dump(mode="json", exclude_unset=True)
        return case_from(data | design_tables(data, layout), self.source, self.path)


def case_from(data: Mapping[str, Any], source: str, path: Path | None = None) -> Case:
    with blame(source):
        file = validate(CaseFile, data)
        return Case(file, resolve(file), source, path)


def built_in_cases() -> dict[str, str]:
    """The text of each built-in case, by name."""
    entries = sorted((files("hullproof.cases") / "builtin").iterdir(), key=lambda entry: entry.name)
    return {e.name.removesuffix(".toml"): e.read_text(encoding="utf-8") for e in entries if e.name.endswith(".toml")}


def read_tables(
    source: str | PathLike[str], settings: Iterable[str] = (), *, planing: bool = False
) -> tuple[dict[str, Any], Path | None]:
    """The raw tables of a file or a built-in case after ``key.path=value`` settings, and the file's path."""
    path, built_in = Path(source), built_in_cases()
    is_built_in = str(source) in built_in and not path.is_file()
    with blame(str(source)):
        try:
            data = tomllib.loads(built_in[str(source)] if is_built_in else _decode(path.read_bytes()))
        except FileNotFoundError:
            raise CaseError(f"no such file or built-in case; {suggestion(str(source), built_in)}") from None
        except OSError as error:
            raise CaseError(f"cannot be read: {error.strerror}") from None
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            raise CaseError(f"not valid TOML: {error}") from None
        if "planing" in data and "panels" not in data and not planing:
            raise CaseError("this is a planing case, with no structure; it is for planing, concept and handover")
        if planing and "planing" not in data and data.keys() & {"panels", "vessel", "strength"}:
            raise CaseError(f"this is a structural case, with no [planing] table; {PLANING_EXAMPLE}")
        for setting in settings:
            data = _apply(data, setting)
        if "format" not in data:
            raise CaseError(f"format: this key is required; start the file with 'format = {FORMAT}'")
        if data["format"] != FORMAT:
            raise CaseError(f"format: this version of hullproof reads format {FORMAT}, not {data['format']!r}")
    return data, None if is_built_in else path.resolve()


def _decode(raw: bytes) -> str:
    """Text as editors save it: UTF-8 or UTF-16 with any line ends, or else the Windows code page."""
    try:
        text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        text = raw.decode("cp1252", errors="replace")
    return re.sub(r"\r\n?", "\n", text)


def _apply(data: dict[str, Any], setting: str) -> dict[str, Any]:
    key, equals, text = (part.strip() for part in setting.partition("="))
    if not equals or not key:
        raise CaseError(f"--set {setting}: write key.path=value")
    try:
        value = tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        value = text  # a shell strips the quotes from text; validation refuses it where text is wrong
    *parents, last = [quoted or bare for quoted, bare in re.findall(r'"([^"]+)"|([^.\[\]]+)', key)] or [key]
    data = table = copy.deepcopy(data)
    for step in parents:
        table = table.setdefault(step, {}) if isinstance(table, dict) else table[_index(table, step, key)]
    table[last if isinstance(table, dict) else _index(table, last, key)] = value
    return data


def _index(entries: object, step: str, key: str) -> int:
    if not isinstance(entries, list):
        raise CaseError(f"--set {key}: what stands before '{step}' is a value, not a table")
    if not step.isdecimal() or not 1 <= int(step) <= len(entries):
        raise CaseError(f"--set {key}: '{step}' is not an entry of this list, which counts from 1 to {len(entries)}")
    return int(step) - 1
