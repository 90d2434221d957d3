"""Parts a panel into plate fields, at its frames and at the longitudinals that pass each bay."""

from itertools import pairwise
from typing import TYPE_CHECKING

from hullproof.cases.hull.members import PlateField, field_id
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.reach import inside
from hullproof.cases.hull.section import edges_of

if TYPE_CHECKING:
    from hullproof.cases.hull.layout import Layout

Line = tuple[float, str | None]  # a position, and the group of any member there


def fields_on(layout: "Layout", panel: Panel) -> list[PlateField]:
    """Return a panel's fields bay by bay, and in each bay along the girth."""
    fields: list[PlateField] = []
    across: list[Line] = []
    lengthwise = layout.of_kind("longitudinals", "girder")
    changes = layout.section.lofted or any(group.x for group in lengthwise)
    for aft, forward in pairwise(_lines_along(layout, panel)):
        if changes or not across:
            across = _lines_across(layout, panel, (aft[0] + forward[0]) / 2)
        for low, high in pairwise(across):
            field = PlateField(
                id=field_id(panel.name, len(fields) + 1),
                panel=panel.name,
                x=(aft[0], forward[0]),
                girth=(low[0], high[0]),
                ends=(aft[1], forward[1]),
                sides=(low[1], high[1]),
            )
            fields.append(field)
    return fields


def _lines_along(layout: "Layout", panel: Panel) -> list[Line]:
    """Return a panel's frames and its ends. A frame may stand on the very edge."""
    frames = layout.lines(panel.name, "frames")
    framed = [x for x in layout.panel_ends(panel.name) if inside((at for at, _ in frames), (x, x))]
    aft, forward = ([] if x in framed else [(x, None)] for x in panel.stretch(layout.length))
    return [*aft, *frames, *forward]


def _lines_across(layout: "Layout", panel: Panel, x: float) -> list[Line]:
    """Return a panel's longitudinals at x, and its edges with any girders there."""
    girders = (layout.any_girder_at(edge.point) for edge in edges_of(panel))
    first, last = (g.id if g and layout.is_at(g, x) else None for g in girders)
    return [(0.0, first), *layout.longitudinals_at(panel.name, x), (panel.width, last)]
