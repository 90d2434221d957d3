"""The scantlings of pillars, floors, bulkheads and coamings, written back into their tables."""

from collections.abc import Mapping
from typing import Any

from hullproof.cases.hull.layout import BULKHEADS, Layout
from hullproof.cases.materials.metals import Plate


def fitting_tables(data: Mapping[str, Any], layout: Layout) -> dict[str, Any]:
    groups = {group.id: group.scantling for group in layout.groups}

    def sized(table: Mapping[str, Any], group: str, key: str = "profile") -> dict[str, Any]:
        if (scantling := groups.get(group)) is None:
            return dict(table)
        return {
            **table,
            **(
                {"thickness_mm": scantling.thickness}
                if isinstance(scantling, Plate)
                else {key: str(scantling)}
            ),
        }

    tables: dict[str, Any] = {}
    for key, suffix, size in (
        ("pillars", "pillars", "profile"),
        ("floors", "floors", ""),
        ("openings", "coaming", "coaming"),
    ):
        if data.get(key):
            tables[key] = {
                name: sized(table, f"{name}/{suffix}", size) for name, table in data[key].items()
            }
    if layout.fittings.bulkhead:
        table = data[BULKHEADS]
        strakes = [
            sized(strake, f"{BULKHEADS}/strake/{n}") for n, strake in enumerate(table["strakes"], 1)
        ]
        sets = {
            kind: sized(table[kind], f"{BULKHEADS}/{kind}")
            for kind in ("stiffeners", "stringers")
            if kind in table
        }
        tables[BULKHEADS] = {**table, "strakes": strakes, **sets}
    return tables
