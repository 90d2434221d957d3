"""Limits on a case file, well above real use. Each is checked before the memory is taken."""

import re
from collections.abc import Mapping
from typing import Any

from hullproof.cases.errors import CaseError
from hullproof.cases.files.schema import CaseFile, StiffenersTable

MOST_CASE_MB = 2
MOST_NESTING = 20
MOST_FIELDS = 50_000  # of plating between stiffeners, on one side
MOST_ENTRIES = {
    "points": 1000,
    "panels": 100,
    "materials": 500,
    "loads": 200,
    "equipment": 50,
    **dict.fromkeys(("girders", "pillars", "floors", "openings", "tanks"), 100),
    "inserts": 40,
    "carlings": 100,
}
TOO_DEEP = f"tables and lists are nested deeper than the limit of {MOST_NESTING}"

_KEY_PART = r"""(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')"""
_LONG_KEY = re.compile(
    rf"(?:^|[\[{{,])[ \t]*+(?:{_KEY_PART}[ \t]*+\.[ \t]*+){{{MOST_NESTING}}}", re.MULTILINE
)


def require_short_keys(text: str) -> None:
    """The TOML parser takes memory by the square of a dotted key's length."""
    if _LONG_KEY.search(text):
        raise CaseError(TOO_DEEP)


def require_shallow(data: Any) -> None:
    level = [data]
    for _ in range(MOST_NESTING):
        contents = (item.values() if isinstance(item, dict) else item for item in level)
        level = [value for values in contents for value in values if isinstance(value, dict | list)]
    if level:
        raise CaseError(TOO_DEEP)


def require_few(data: Mapping[str, Any]) -> None:
    for key, most in MOST_ENTRIES.items():
        if isinstance(data.get(key), Mapping | list) and len(data[key]) > most:
            raise CaseError(f"{key}: there are {len(data[key])}; the limit is {most}")


def _spaces(sets: tuple[StiffenersTable, ...]) -> int:
    return 1 + sum(members.count or len(members.at_mm or ()) for members in sets)


def require_few_fields(file: CaseFile) -> None:
    fields = {
        name: _spaces(panel.frames) * _spaces(panel.longitudinals)
        for name, panel in file.panels.items()
    }
    total = sum(fields.values())
    if total > MOST_FIELDS:
        worst = max(fields, key=fields.__getitem__)
        raise CaseError(
            f"panels.{worst}: the stiffeners make {total:,} plate fields; "
            f"the limit is {MOST_FIELDS:,}"
        )
