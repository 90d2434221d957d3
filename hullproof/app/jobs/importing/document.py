"""An imported case as text: the comments of the case that it started from are kept, and the import adds its own."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from textwrap import wrap
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from hullproof.cases.files.schema import CaseFile
from hullproof.cases.files.writing import to_toml

_WIDTH = 120


def render(
    data: Mapping[str, Any],
    base: str | None,
    heading: Sequence[str],
    remarks: Mapping[tuple[str, ...], str],
    blanks: Mapping[str, Sequence[str]],
) -> str:
    """`remarks` go beside the headers of tables, and `blanks` under them, as lines for the user to fill in."""
    text = _fresh(data)
    if base is not None:
        text = _edited(base, data, text) or text
    for path, remark in remarks.items():
        header = re.escape(f"[{_dotted(path)}]")
        text = re.sub(
            rf"(?m)^{header}$",
            lambda line, remark=remark: f"{line[0]}  # {_plain(remark)}",  # type: ignore[misc]
            text,
            count=1,
        )
    for table, lines in blanks.items():
        more = "".join(f"\n# {_plain(line)}" for line in lines)
        text = re.sub(
            rf"(?m)^\[{table}\].*$",
            lambda line, more=more: line[0] + more,
            text,
            count=1,  # type: ignore[misc]
        )
    lines = [
        part
        for line in heading
        for part in wrap(_plain(line), _WIDTH - 2, subsequent_indent="  ") or [""]
    ]
    return "".join(f"# {line}".rstrip() + "\n" for line in lines) + "\n" + text


def _plain(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _dotted(path: Sequence[str]) -> str:
    return ".".join(tomlkit.key(part).as_string() for part in path)


def _fresh(data: Mapping[str, Any]) -> str:
    """In the order of the format. Weights get a table for each condition, and a line for each item."""
    keys = [key for key in (*CaseFile.model_fields, *data) if key in data and key != "strength"]
    text = to_toml({key: data[key] for key in keys})
    if "strength" not in data:
        return text
    strength = dict(data["strength"])
    lists: dict[tuple[str, ...], Any] = {("weights",): strength.pop("weights", {})}
    lists |= {
        ("conditions", name, "weights"): c.get("weights", {})
        for name, c in strength.pop("conditions", {}).items()
    }
    for path, table in {(): strength, **lists}.items():
        text += (
            f"\n[{_dotted(('strength', *path))}]\n" + to_toml({"table": table}).partition("\n")[2]
        )
    return text


def _edited(base: str, data: Mapping[str, Any], fresh: str) -> str | None:
    """`base` with only its changed values replaced; None where its way of writing tables defeats that."""
    try:
        document = tomlkit.parse(base)
        _update(document, tomllib.loads(base), data, tomlkit.parse(fresh))
        text = tomlkit.dumps(document)
        return text if tomllib.loads(text) == data else None
    except (TOMLKitError, ValueError, KeyError):
        return None


def _update(table: Any, old: Mapping[str, Any], new: Mapping[str, Any], fresh: Any) -> None:
    for key in old.keys() - new.keys():
        del table[key]
    for key, value in new.items():
        if isinstance(value, Mapping) and isinstance(old.get(key), Mapping):
            _update(table[key], old[key], value, fresh[key])
        elif key not in old or old[key] != value:
            table[key] = fresh[key]
