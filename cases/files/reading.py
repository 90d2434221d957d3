"""From a file or a built-in name, and any ``key.path=value`` settings, to raw tables."""

import copy
import os
import re
import tomllib
from collections.abc import Iterable
from importlib.resources import files
from os import PathLike
from pathlib import Path
from typing import Any

from hullproof.cases.errors import CaseError, blame, suggestion
from hullproof.cases.files import limits
from hullproof.cases.files.inputs import decode, read_bytes
from hullproof.cases.files.schema import FORMAT

PLANING_EXAMPLE = (
    "'hullproof new boat.toml --from planing-launch' writes a planing case to start from"
)
# What word processors and habit put into a line of TOML, and the cure for each.
_TYPING_MISTAKES = {
    "[“”‘’„]": "Use straight quotation marks.",
    "[\u00a0\u2000-\u200f\u202f\u3000\ufeff]": (
        "The line holds an invisible or no-break space; type it again."
    ),
    "[−–]\\d": "Use a plain hyphen for minus.",
    r"=\s*[-+]?\d+,\d": "Write decimals with a full stop, and no thousands separator.",
    r"=\s*[-+]?[\d.]+ ?[a-df-zA-DF-Z]": "Give the number alone: its unit is in the key.",
    r"=\s*(True|False|TRUE|FALSE)": "Write true and false in lower case.",
    r"=\s*[^\W\d](?!rue|alse)": "Put text in quotation marks.",
}
# These are looked up before or after the models, which put the letter case of other words right.
_LOWER_CASE_KEYS = ("role", "kind", "code")
_LONGEST_QUOTED_LINE = 200
_LONGEST_INDEX = 9  # digits


def built_in_cases() -> dict[str, str]:
    """Return the text of each built-in case, by name."""
    entries = sorted((files("hullproof.cases") / "builtin").iterdir(), key=lambda entry: entry.name)
    return {
        entry.name.removesuffix(".toml"): entry.read_text(encoding="utf-8")
        for entry in entries
        if entry.name.endswith(".toml")
    }


def read_source(source: str | PathLike[str]) -> tuple[str, Path | None]:
    """Return the text of a file or a built-in case, and the file's path."""
    path = Path(source)
    built_in = built_in_cases()
    if str(source) in built_in and not os.path.isfile(path):
        return built_in[str(source)], None
    if not os.path.lexists(path):
        raise CaseError(f"no such file or built-in case; {suggestion(str(source), built_in)}")
    return decode(read_bytes(path, limits.MOST_CASE_MB)), path.resolve()


def read_tables(
    source: str | PathLike[str], settings: Iterable[str] = (), *, planing: bool = False
) -> tuple[dict[str, Any], Path | None]:
    """Return the raw tables of a file or a built-in case after settings, and the file's path."""
    with blame(str(source)):
        text, path = read_source(source)
        data = parse_toml(text)
        _require_its_kind(data, planing=planing)
        data = with_settings(data, settings)
        if "format" not in data:
            start = f"start the file with 'format = {FORMAT}'"
            raise CaseError(f"format: this key is required; {start}")
        if data["format"] != FORMAT:
            given = repr(data["format"])
            raise CaseError(f"format: this version of hullproof reads format {FORMAT}, not {given}")
    return data, path


def _require_its_kind(data: dict[str, Any], *, planing: bool) -> None:
    if "planing" in data and "panels" not in data and not planing:
        raise CaseError(
            "this is a planing case, with no structure; it is for planing, concept and handover"
        )
    if planing and "planing" not in data and data.keys() & {"panels", "vessel", "strength"}:
        raise CaseError(f"this is a structural case, with no [planing] table; {PLANING_EXAMPLE}")


def parse_toml(text: str) -> dict[str, Any]:
    """Return the tables in a text. An error quotes the line, and says what is likely wrong."""
    limits.require_short_keys(text)
    try:
        data = tomllib.loads(text)
    except RecursionError:
        raise CaseError(limits.TOO_DEEP) from None
    except ValueError as error:
        lines = [f"not valid TOML: {error}", *_likely_cause(text, str(error))]
        raise CaseError("\n".join(lines)) from None
    limits.require_shallow(data)
    return data


def _likely_cause(text: str, error: str) -> list[str]:
    """Return the line at fault, and the cure if it has one of the usual mistakes."""
    number = re.search(r"at line (\d+)", error)
    line = text.split("\n")[int(number[1]) - 1][:_LONGEST_QUOTED_LINE] if number else ""
    if not line.strip():
        return []
    code = line.partition("#")[0]
    cures = [cure for mistake, cure in _TYPING_MISTAKES.items() if re.search(mistake, code)]
    return [line.strip(), *cures[:1]]


def with_settings(data: dict[str, Any], settings: Iterable[str]) -> dict[str, Any]:
    """Return a copy of raw tables, changed by ``key.path=value`` settings."""
    for setting in settings:
        data = _with_setting(data, setting)
        limits.require_shallow(data)
    return _with_words_in_lower_case(data)


def _with_words_in_lower_case(data: dict[str, Any]) -> dict[str, Any]:
    changed = dict(data)
    for key, value in data.items():
        if isinstance(value, dict):
            changed[key] = _with_words_in_lower_case(value)
        elif key in _LOWER_CASE_KEYS and isinstance(value, str):
            changed[key] = value.lower()
    return changed


def _with_setting(data: dict[str, Any], setting: str) -> dict[str, Any]:
    """Return a copy of raw tables with one value set. Missing tables on its path are made."""
    key, equals, text = (part.strip() for part in setting.partition("="))
    if not equals or not key:
        raise CaseError(f"--set {setting}: write key.path=value")
    try:
        value = parse_toml(f"value = {text}")["value"]
    except CaseError:
        value = text  # a shell strips the quotes from text; validation refuses it where it is wrong
    steps = [quoted or bare for quoted, bare in re.findall(r'"([^"]+)"|([^.\[\]]+)', key)]
    *parents, last = steps or [key]
    changed = copy.deepcopy(data)
    table: Any = changed
    for step in parents:
        if isinstance(table, dict):
            table = table.setdefault(step, {})
        else:
            table = table[_index(table, step, key)]
    table[last if isinstance(table, dict) else _index(table, last, key)] = value
    return changed


def _index(entries: object, step: str, key: str) -> int:
    """Return the index that a step of a key names in a list, which counts from 1."""
    if not isinstance(entries, list):
        raise CaseError(f"--set {key}: what stands before '{step}' is a value, not a table")
    if not step.isdecimal() or len(step) > _LONGEST_INDEX or not 1 <= int(step) <= len(entries):
        raise CaseError(
            f"--set {key}: '{step}' is not an entry of this list, "
            f"which counts from 1 to {len(entries)}"
        )
    return int(step) - 1
