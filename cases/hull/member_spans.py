"""The spans or the plate fields of any group, on a panel or on the bulkhead."""

from collections.abc import Sequence

import numpy as np

from hullproof.cases.hull.bulkhead_members import bulkhead_spans, strake_plates
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.plate_fields import Plates, plates_of
from hullproof.cases.hull.spans import Spans, spans_of
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.scantlings import Plating, tabulate


def members_of(
    layout: Layout, group: Group, order: Sequence[str] | None = None, *, every: bool = True
) -> list[Spans]:
    """Return a group's spans. `order` and `every` are as for `spans_of`."""
    if group.of_bulkhead:
        return bulkhead_spans(layout, group)
    return spans_of(layout, group, order, every=every)


def plates_in(layout: Layout, group: Group, *, every: bool = True) -> Plates:
    """Return the fields of plating or of a strake. `every` is as for `plates_of`.

    A floor takes no pressure. It counts as one field of a girder, of no size and above any water.
    """
    if group.kind == "plating":
        return plates_of(layout, layout.section.panel(group.panel), every=every)
    if group.kind == "strake":
        return strake_plates(layout, group)
    no_size = np.full(1, 1e-3)
    nowhere = np.zeros((1, 2))
    return Plates(
        role="girder",
        panel=None,
        number=np.ones(1, dtype=int),
        length=no_size,
        width=no_size,
        x=nowhere,
        girth=nowhere,
        y=nowhere,
        z=nowhere + 1e9,
    )


def plating_under(layout: Layout, group: Group) -> Plating:
    """Return the plating that a stiffener works with: the thinnest, where it crosses several."""
    if group.of_bulkhead:
        strakes = (strake.plating for strake in layout.on_bulkhead(group.part, "strake"))
        return min(strakes, key=lambda plate: plate.thickness)
    return layout.plating(layout.panel_under(group).name)


def plate_under(layout: Layout, group: Group) -> Table:
    return tabulate(plating_under(layout, group))
