"""The carlings that are worth trying in a design: one under each row of feet on a bare field.

No analysis without a carling shows what one would do. So the loop adds them to its best design,
sizes that afresh with the same stiffeners, and keeps the better of the two.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from hullproof.cases.files.resolve_carlings import obstacle_to
from hullproof.cases.hull.feet import clusters_of, standing_on
from hullproof.cases.hull.fittings import Footprint, Rectangle
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group, carling_group
from hullproof.cases.hull.plate_fields import bay_lines, girth_lines
from hullproof.optim.rules.crushing import LARGEST_FOOT
from hullproof.optim.space.space import Space

_IN_A_ROW = 25.0  # mm: feet whose middles are this near across a panel share a carling
_CLEAR = 50.0  # mm of plating between the base of a carling and that of the next member


def _is_on_a_bare_field(layout: Layout, foot: Footprint) -> bool:
    panel = layout.section.panel(foot.panel)
    carlings = (each.positions[0] for each in layout.on_panel(foot.panel, "carling"))
    supports = (bay_lines(layout, panel), np.array([*girth_lines(layout, panel), *carlings]))
    pairs = zip(supports, foot.rectangle, strict=True)
    return not any(((low <= lines) & (lines <= high)).any() for lines, (low, high) in pairs)


def _rows(layout: Layout, panel: str) -> Iterator[Rectangle]:
    """Yield the stretch of x, and the girth, of each row of feet that stand on bare fields."""
    feet = [foot for foot in standing_on(layout, panel) if foot.longest_side <= LARGEST_FOOT]
    left = [foot for foot in feet if _is_on_a_bare_field(layout, foot)]
    while left:
        girth = float(np.mean(left[0].girth).round())
        in_row = [foot for foot in left if abs(np.mean(foot.girth) - girth) <= _IN_A_ROW]
        left = [foot for foot in left if foot not in in_row]
        yield from (Rectangle(cluster.x, (girth, girth)) for cluster in clusters_of(in_row))


def is_buildable(layout: Layout, carling: Group) -> bool:
    """Return whether a carling can land on the webs of the frames, and has room beside it."""
    frames = layout.on_panel(carling.panel, "frames")
    if any(carling.profile.height > group.profile.height for group in frames):
        return False
    (girth,) = carling.positions
    aft, forward = layout.carling_ends(carling)
    half_base = carling.profile.base_width / 2
    for field in layout.fields:
        if field.panel == carling.panel and field.girth[0] <= girth <= field.girth[1]:
            sides = zip(field.girth, field.sides, strict=True)
            if any(abs(at - girth) - layout.half_width(g) - half_base < _CLEAR for at, g in sides):
                return False
    reaching = replace(carling, rectangle=carling.rectangle._replace(x=(aft, forward)))
    return obstacle_to(layout, reaching) is None


def carlings_for(space: Space, layout: Layout) -> list[Group]:
    """Return new carlings on the panels to which the feet have brought an insert.

    Each starts as the panel's longitudinals are, or as any new stiffener does.
    """
    inserts = (layout[name] for name in space.inserts.sites)
    panels = dict.fromkeys(g.panel for g in inserts if g.kind == "insert" and g.present)
    if not space.settings.carlings:
        return []
    found: list[Group] = []
    for panel in (name for name in panels if not space.case.file.panels[name].fixed):
        plating = layout.plating(panel)
        like = [group.scantling for group in layout.on_panel(panel, "longitudinals")]
        if plating.make == "laminate":  # a hat must be of the design's fabrics
            like += [group.scantling for group in layout.on_panel(panel, "frames")]
        profile = space.menus[plating.make].new_stiffener(plating, like)
        for x, (girth, _) in _rows(layout, panel):
            with_found = layout.with_groups([*layout.groups, *found])
            taken = {group.part for group in with_found.of_kind("carling")}
            name = next(n for n in (f"{panel}-carling-{i}" for i in count(1)) if n not in taken)
            carling = carling_group(name, panel, x, girth, profile)
            if is_buildable(with_found, carling):
                found.append(carling)
    return found
