"""Write an imported case as text.

The comments of the case that it started from are kept, and the import adds its own.
"""

import re
import tomllib
from collections.abc import Mapping, Sequence
from textwrap import wrap
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from hullproof.cases.files.schema import CaseFile
from hullproof.cases.files.writing import to_toml

_LINE_WIDTH = 120


def case_text(
    data: Mapping[str, Any],
    base_text: str | None,
    heading: Sequence[str],
    remarks: Mapping[tuple[str, ...], str],
    blanks: Mapping[str, Sequence[str]],
) -> str:
    """Return the text of a case file that holds the raw tables `data`.

    Args:
        base_text: the text of the case that was imported into.
        heading: the paragraphs of the comment at the top.
        remarks: comments to go beside the headers of tables, by the path of the table.
        blanks: lines for the user to fill in, to go under the header of each table.
    """
    text = _fresh_text(data)
    if base_text is not None:
        text = _edited_text(base_text, data, text) or text
    for path, remark in remarks.items():
        bare_header = re.escape(_header(path))
        text = _append_to_line(text, bare_header, f"  # {_printable(remark)}")
    for table, lines in blanks.items():
        comments = "".join(f"\n# {_printable(line)}" for line in lines)
        text = _append_to_line(text, rf"\[{table}\].*", comments)
    return "".join(_as_comment(paragraph) for paragraph in heading) + "\n" + text


def _append_to_line(text: str, pattern: str, addition: str) -> str:
    """Return the text with an addition to the first line that the pattern matches whole."""
    return re.sub(rf"(?m)^{pattern}$", lambda line: line[0] + addition, text, count=1)


def _as_comment(paragraph: str) -> str:
    lines = wrap(_printable(paragraph), _LINE_WIDTH - len("# "), subsequent_indent="  ") or [""]
    return "".join(f"# {line}".rstrip() + "\n" for line in lines)


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _header(path: Sequence[str]) -> str:
    return "[" + ".".join(tomlkit.key(part).as_string() for part in path) + "]"


def _fresh_text(data: Mapping[str, Any]) -> str:
    """Return the tables as TOML, in the order of the format and with `[strength]` last."""
    keys = [key for key in (*CaseFile.model_fields, *data) if key in data and key != "strength"]
    text = to_toml({key: data[key] for key in keys})
    if "strength" in data:
        text += _strength_text(data["strength"])
    return text


def _strength_text(strength: Mapping[str, Any]) -> str:
    """Return `[strength]` with a table for each condition, and a line for each weight."""
    other_keys = {key: strength[key] for key in strength if key not in ("weights", "conditions")}
    text = _table_text(["strength"], other_keys)
    text += _table_text(["strength", "weights"], strength.get("weights", {}))
    for name, condition in strength.get("conditions", {}).items():
        path = ["strength", "conditions", name, "weights"]
        text += _table_text(path, condition.get("weights", {}))
    return text


def _table_text(path: Sequence[str], table: Mapping[str, Any]) -> str:
    _, _, lines_below_header = to_toml({"table": table}).partition("\n")
    return f"\n{_header(path)}\n{lines_below_header}"


def _edited_text(base_text: str, data: Mapping[str, Any], fresh_text: str) -> str | None:
    """Return `base_text` with only its changed values replaced.

    Where its way of writing tables defeats that, return None.
    """
    try:
        document = tomlkit.parse(base_text)
        _update(document, tomllib.loads(base_text), data, tomlkit.parse(fresh_text))
        text = tomlkit.dumps(document)
        return text if tomllib.loads(text) == data else None
    except (TOMLKitError, ValueError, KeyError):
        return None


def _update(table: Any, old: Mapping[str, Any], new: Mapping[str, Any], fresh: Any) -> None:
    """Change a tomlkit table from the `old` values to the `new`, as `fresh` has them formatted."""
    for key in old.keys() - new.keys():
        del table[key]
    for key, value in new.items():
        if isinstance(value, Mapping) and isinstance(old.get(key), Mapping):
            _update(table[key], old[key], value, fresh[key])
        elif key not in old or old[key] != value:
            table[key] = fresh[key]
