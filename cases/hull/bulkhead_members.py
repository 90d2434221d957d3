"""A bulkhead's fields and spans, in the form in which the steel rules take any panel's."""

from itertools import compress

import numpy as np

from hullproof.cases.hull.bulkheads import AS_SHELL, framing_of
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.plate_fields import Plates
from hullproof.cases.hull.section import SMALLEST
from hullproof.cases.hull.spans import Spans


def strake_plates(layout: Layout, group: Group) -> Plates:
    """Return each field that a strake has a part in, as the rectangle round it.

    The heights `z` are those of the strake's part.
    """
    framing = framing_of(layout, group.part)
    strake = framing.bulkhead.strake(group.id)
    y, z = framing.bounds.swapaxes(0, 1)
    met = np.flatnonzero((z[:, 0] < strake.high - SMALLEST) & (z[:, 1] > strake.low + SMALLEST))
    if framing.bulkhead.role == AS_SHELL:
        met = met[framing.are_in_the_open(group)[met]]
    return Plates(
        role=framing.bulkhead.role,
        panel=None,
        number=met + 1,
        length=framing.sizes[met, 1],
        width=framing.sizes[met, 0],
        x=z[met],
        girth=y[met],
        y=y[met],
        z=z[met].clip(strake.low, strake.high),
    )


def bulkhead_spans(layout: Layout, group: Group) -> list[Spans]:
    """Return the spans of one group of a bulkhead's members."""
    framing = framing_of(layout, group.part)
    level = group.kind == "stringers"
    own = framing.spans[group.id]
    if framing.bulkhead.role == AS_SHELL:
        own = list(compress(own, framing.are_in_the_open(group)))
    rows = [(span.position, span.start, span.end, span.length, span.breadth) for span in own]
    position, start, end, length, breadth = np.reshape(rows, (-1, 5)).T
    middle = (start + end) / 2
    resting = np.array(framing.positions(level=False) if level else ())
    resting = np.unique([*resting, *-resting])
    carried = ((resting > start[:, None]) & (resting < end[:, None])).sum(axis=1)
    spans = Spans(
        role=framing.bulkhead.role,
        panel=None,
        position=position,
        length=length,
        breadth=breadth,
        y=np.abs(middle) if level else position,
        z=position if level else middle,
        run=length if level else np.zeros(len(start)),
        carried=carried.astype(float),
        transverse=True,
    )
    return [spans]
