"""A case: read from a file or a built-in name, changed by a search, and written out again."""

import copy
import os
import re
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from importlib.resources import files
from os import PathLike
from pathlib import Path
from typing import Any

from hullproof.cases.errors import CaseError, blame, suggestion
from hullproof.cases.files import limits
from hullproof.cases.files.inputs import decode, read_bytes
from hullproof.cases.files.resolve import resolve
from hullproof.cases.files.schema import FORMAT, CaseFile
from hullproof.cases.files.unit_mistakes import metres_for_millimetres
from hullproof.cases.files.writing import design_tables, to_toml
from hullproof.cases.hull.layout import Layout
from hullproof.cases.tables import validate

PLANING_EXAMPLE = (
    "'hullproof new boat.toml --from planing-launch' writes a planing case to start from"
)
_SLIPS = {
    "[“”‘’„]": "Use straight quotation marks.",
    "[\u00a0\u2000-\u200f\u202f\u3000\ufeff]": "The line holds an invisible or no-break space; type it again.",
    "[−–]\\d": "Use a plain hyphen for minus.",
    r"=\s*[-+]?\d+,\d": "Write decimals with a full stop, and no thousands separator.",
    r"=\s*[-+]?[\d.]+ ?[a-df-zA-DF-Z]": "Give the number alone: its unit is in the key.",
    r"=\s*(True|False|TRUE|FALSE)": "Write true and false in lower case.",
    r"=\s*[^\W\d](?!rue|alse)": "Put text in quotation marks.",
}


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

    @property
    def warnings(self) -> tuple[str, ...]:
        """Sizes that can be used but look like a slip of the unit."""
        return metres_for_millimetres(self.file.model_dump(mode="json", exclude_unset=True))

    def to_toml(self) -> str:
        """The case as a file that every command accepts."""
        return to_toml(self.file.model_dump(mode="json", exclude_unset=True))

    def with_layout(self, layout: Layout) -> "Case":
        """The same case with another design, resolved afresh from the tables that would be written."""
        data = self.file.model_dump(mode="json", exclude_unset=True)
        return case_from(data | design_tables(data, layout), self.source, self.path)


def case_from(data: Mapping[str, Any], source: str, path: Path | None = None) -> Case:
    with blame(source):
        try:
            limits.require_few(data)
            file = validate(CaseFile, data)
            limits.require_few_fields(file)
            return Case(file, resolve(file), source, path)
        except CaseError as error:
            raise CaseError("\n".join([str(error), *metres_for_millimetres(data)])) from None


def built_in_cases() -> dict[str, str]:
    """The text of each built-in case, by name."""
    entries = sorted((files("hullproof.cases") / "builtin").iterdir(), key=lambda entry: entry.name)
    return {
        e.name.removesuffix(".toml"): e.read_text(encoding="utf-8")
        for e in entries
        if e.name.endswith(".toml")
    }


def read_source(source: str | PathLike[str]) -> tuple[str, Path | None]:
    """The text of a file or a built-in case, and the file's path."""
    path, built_in = Path(source), built_in_cases()
    if str(source) in built_in and not os.path.isfile(path):
        return built_in[str(source)], None
    if not os.path.lexists(path):
        raise CaseError(f"no such file or built-in case; {suggestion(str(source), built_in)}")
    return decode(read_bytes(path, limits.MOST_CASE_MB)), path.resolve()


def read_tables(
    source: str | PathLike[str], settings: Iterable[str] = (), *, planing: bool = False
) -> tuple[dict[str, Any], Path | None]:
    """The raw tables of a file or a built-in case after ``key.path=value`` settings, and the file's path."""
    with blame(str(source)):
        text, path = read_source(source)
        data = parse_toml(text)
        if "planing" in data and "panels" not in data and not planing:
            raise CaseError(
                "this is a planing case, with no structure; it is for planing, concept and handover"
            )
        if planing and "planing" not in data and data.keys() & {"panels", "vessel", "strength"}:
            raise CaseError(
                f"this is a structural case, with no [planing] table; {PLANING_EXAMPLE}"
            )
        data = with_settings(data, settings)
        if "format" not in data:
            raise CaseError(
                f"format: this key is required; start the file with 'format = {FORMAT}'"
            )
        if data["format"] != FORMAT:
            raise CaseError(
                f"format: this version of hullproof reads format {FORMAT}, not {data['format']!r}"
            )
    return data, path


def parse_toml(text: str) -> dict[str, Any]:
    limits.require_short_keys(text)
    try:
        data = tomllib.loads(text)
    except RecursionError:
        raise CaseError(limits.TOO_DEEP) from None
    except ValueError as error:
        raise CaseError(f"not valid TOML: {error}{_likely_cause(text, str(error))}") from None
    limits.require_shallow(data)
    return data


def _likely_cause(text: str, error: str) -> str:
    """The line at fault, and what word processors and habit put there."""
    found = re.search(r"at line (\d+)", error)
    line = text.split("\n")[int(found[1]) - 1][:200] if found else ""
    cause = next(
        (cause for sign, cause in _SLIPS.items() if re.search(sign, line.partition("#")[0])), None
    )
    return (f"\n{line.strip()}" if line.strip() else "") + (f"\n{cause}" if cause else "")


def with_settings(data: dict[str, Any], settings: Iterable[str]) -> dict[str, Any]:
    """A copy of raw tables, changed by ``key.path=value`` settings."""
    for setting in settings:
        data = _apply(data, setting)
        limits.require_shallow(data)
    return _with_words_in_lower_case(data)


def _with_words_in_lower_case(data: dict[str, Any]) -> dict[str, Any]:
    """Roles, kinds and the rule's code are looked up before or after the models, which would put their case right."""
    return {
        key: _with_words_in_lower_case(value)
        if isinstance(value, dict)
        else value.lower()
        if key in ("role", "kind", "code") and isinstance(value, str)
        else value
        for key, value in data.items()
    }


def _apply(data: dict[str, Any], setting: str) -> dict[str, Any]:
    key, equals, text = (part.strip() for part in setting.partition("="))
    if not equals or not key:
        raise CaseError(f"--set {setting}: write key.path=value")
    try:
        value = parse_toml(f"value = {text}")["value"]
    except CaseError:
        value = (
            text  # a shell strips the quotes from text; validation refuses it where text is wrong
        )
    *parents, last = [
        quoted or bare for quoted, bare in re.findall(r'"([^"]+)"|([^.\[\]]+)', key)
    ] or [key]
    data = table = copy.deepcopy(data)
    for step in parents:
        table = (
            table.setdefault(step, {})
            if isinstance(table, dict)
            else table[_index(table, step, key)]
        )
    table[last if isinstance(table, dict) else _index(table, last, key)] = value
    return data


def _index(entries: object, step: str, key: str) -> int:
    if not isinstance(entries, list):
        raise CaseError(f"--set {key}: what stands before '{step}' is a value, not a table")
    if not step.isdecimal() or len(step) > 9 or not 1 <= int(step) <= len(entries):
        raise CaseError(
            f"--set {key}: '{step}' is not an entry of this list, which counts from 1 to {len(entries)}"
        )
    return int(step) - 1
