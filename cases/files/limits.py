"""Limits on a case file, well above real use. Each is checked before the memory is taken."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import Any

from hullproof.cases.errors import CaseError, blame
from hullproof.cases.files.hull_schema import HullTable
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


def require_few_in_hull(hull: HullTable) -> None:
    """Refuse more points, or more members in a compartment, than a module may have."""
    with blame("hull.stations"):
        require_few({"points": {name: () for station in hull.stations for name in station.points}})
    for name, table in hull.compartments.items():
        with blame(f"hull.compartments.{name}"):
            require_few(dict(table))


def _spaces(sets: tuple[StiffenersTable, ...], length: float = 0) -> int:
    """Return the number of spaces that sets make. Any `spacing_mm` is over this length."""
    spaced = sum(int(length // members.spacing_mm) for members in sets if members.spacing_mm)
    return 1 + spaced + sum(members.count or len(members.at_mm or ()) for members in sets)


def require_few_fields(*files: CaseFile) -> None:
    """Refuse too many plate fields in a module, or in all of a hull's compartments together."""
    fields: Counter[str] = Counter()
    for file in files:
        for name, panel in file.panels.items():
            bays = _spaces(panel.frames, file.module.length_mm)
            fields[name] += bays * _spaces(panel.longitudinals)
    total = fields.total()
    if total > MOST_FIELDS:
        worst = max(fields, key=fields.__getitem__)
        raise CaseError(
            f"panels.{worst}: the stiffeners make {total:,} plate fields; "
            f"the limit is {MOST_FIELDS:,}"
        )
