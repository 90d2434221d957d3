"""Where inserts and solid zones lie on a panel. `materials.inserts` says what they are."""

from collections.abc import Iterable, Sequence

import numpy as np

from hullproof.cases.hull.fittings import Rectangle
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.panel import Panel
from hullproof.cases.materials.inserts import with_inserts
from hullproof.cases.materials.scantlings import Plating, metal_in


def reinforced(plating: Plating, groups: Iterable[Group]) -> Plating:
    """Return all the plies, or the whole thickness, where these inserts and solid zones lie."""
    present = [group for group in groups if group.present]
    inserts = [group.plating for group in present if group.kind == "insert"]
    return with_inserts(plating, inserts, solid=len(inserts) < len(present))


def _displaces(other: Group, group: Group) -> bool:
    """Return whether one takes the place of another on its panel, where the two overlap."""
    if other.kind != group.kind or not other.present:
        return False
    if group.kind == "solid":
        return other.id < group.id
    if not metal_in(group.scantling):
        return False
    return (-other.plating.thickness, other.id) < (-group.plating.thickness, group.id)


def local_area(
    panel: Panel, length: float, group: Group, others: Sequence[Group], holes: Sequence[Rectangle]
) -> float:
    """Return the area of an insert or a solid zone on one side of the hull.

    What the `holes` take is left out, and so is any part where one of the `others` lies instead.
    """
    own = group.rectangle
    taken = [*holes, *(other.rectangle for other in others if _displaces(other, group))]
    x = np.unique(np.clip([own.x, *(each.x for each in taken)], *own.x))
    girth = np.unique(np.clip([own.girth, *(each.girth for each in taken)], *own.girth))
    middle_x = (x[1:] + x[:-1])[:, None] / 2
    middle_girth = (girth[1:] + girth[:-1]) / 2
    widths = panel.between(middle_x / length, girth[:-1], girth[1:])
    areas = np.diff(x)[:, None] * panel.slant(middle_girth, length) * widths
    for each in taken:
        areas = areas * (each.distance(middle_x, middle_girth) > 0)
    return float(areas.sum())
