"""The report's tables of materials, and each lay-up ply by ply."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from hullproof.app.output import hull_tables
from hullproof.app.output.makes import output_for
from hullproof.app.output.tables import Rows
from hullproof.cases.hull.layout import Layout
from hullproof.cases.materials.layup import Layup

_PLY_HEADINGS = ["Ply", "Material", "g/m²", "mm", "Sum, mm"]


class LayupTable(NamedTuple):
    """One lay-up, the groups that have it, and a heading with a row for each ply."""

    groups: list[str]
    layup: Layup
    rows: Rows


def property_tables(layout: Layout) -> list[Rows]:
    """Return a table for each kind of material that the design uses, with its heading."""
    tables: dict[tuple[str, ...], dict[tuple[str, ...], None]] = defaultdict(dict)
    for group in layout.groups:
        if group.present and group.scantling is not None:
            for cells in output_for(group.scantling).material_cells(group.scantling):
                tables[tuple(cells)][tuple(cells.values())] = None
    return [[list(heading), *map(list, sorted(rows))] for heading, rows in tables.items()]


def _layups(layout: Layout) -> Iterator[tuple[str, Layup]]:
    for group in layout.groups:
        if group.present and group.scantling is not None:
            for part in output_for(group.scantling).laid_parts(group.scantling):
                yield (f"{group.id}, on the crown" if part.on_crown else group.id), part.layup


def _in_short(layout: Layout, groups: list[str]) -> list[str]:
    """Return a hull's groups with each named once, before the places that have it."""
    if not layout.parts:
        return groups
    names = [compartment.name for compartment in layout.compartments]
    folded = hull_tables.folded(([group] for group in groups), names)
    return [f"{own} ({places})" for own, places in folded]


def ply_tables(layout: Layout) -> list[LayupTable]:
    """Return each different lay-up in the order of laying."""
    users: dict[Layup, list[str]] = defaultdict(list)
    for name, layup in _layups(layout):
        users[layup].append(name)
    tables = []
    for layup, groups in users.items():
        sums = accumulate(ply.thickness for ply in layup.plies)
        rows = [_PLY_HEADINGS]
        for number, (ply, built_up) in enumerate(zip(layup.plies, sums, strict=True), 1):
            weight = f"{ply.weight_g_m2:g}" if ply.weight_g_m2 else ""
            rows.append([str(number), ply.name, weight, f"{ply.thickness:.2f}", f"{built_up:.2f}"])
        tables.append(LayupTable(_in_short(layout, groups), layup, rows))
    return tables
