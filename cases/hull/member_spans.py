"""The spans of any stiffening group and the plating under it, on a panel or on the bulkhead."""

from collections.abc import Sequence

from hullproof.cases.hull.bulkheads import bulkhead_spans
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.spans import Spans, spans_of
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.scantlings import tabulate


def members_of(
    layout: Layout, group: Group, order: Sequence[str] | None = None, *, every: bool = True
) -> list[Spans]:
    """Return a group's spans. `order` and `every` are as for `spans_of`."""
    if group.of_bulkhead:
        return bulkhead_spans(layout, group)
    return spans_of(layout, group, order, every=every)


def plate_under(layout: Layout, group: Group) -> Table:
    """Return the plating that a stiffener works with: the thinnest, where it crosses several."""
    if group.of_bulkhead:
        strakes = (strake.plating for strake in layout.of_kind("strake"))
        return tabulate(min(strakes, key=lambda plate: plate.thickness))
    return tabulate(layout.plating(layout.panel_under(group).name))
