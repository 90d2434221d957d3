"""The lines of a coarse grid, which carries the stresses while formulas give the plate bending.

It does not follow patches, so a load reads the same whether it stands or roams.
"""

from itertools import pairwise
from math import ceil
from typing import NamedTuple

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import BULKHEADS
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.plate_fields import bay_lines, distinct, girth_lines
from hullproof.fem.arrays import Array
from hullproof.meshing.bulkhead_triangles import rim_cuts
from hullproof.meshing.joints import bracket_toes
from hullproof.meshing.lines import (
    Division,
    Divisions,
    ends_of_panels,
    in_a_row,
    merged,
    stations_of,
)
from hullproof.meshing.plan import Plan
from hullproof.meshing.strips import local_cuts

_COARSER = 3  # times the element size, away from the judged module
_FAR_REFINEMENT = 2  # the most there. A span of one element has no moment from its own load.
_FOR_A_PARABOLA = 3  # elements in a span, which give the parabola of its moment
_FOR_A_FIELD = 2  # elements across plating that has no stiffeners
_LEAST_ELEMENT = 100  # mm, across a narrow panel


class _Bays(NamedTuple):
    """The lines at which a panel is held, and the fewest elements between two of them."""

    lines: Array
    fewest: int

    def size_at(self, place: float) -> float:
        if not self.lines[0] < place < self.lines[-1]:
            return np.inf
        return float(np.diff(self.lines)[np.searchsorted(self.lines, place) - 1]) / self.fewest


def _stretch(start: float, end: float, size: float, refinement: int = 1) -> Division:
    return Division(start, end, ceil((end - start) / size - 1e-6) * refinement)


def _cuts_along(layout: Layout, plan: Plan) -> list[float]:
    """Return each x at which the judged module needs a line of nodes."""
    cuts = ends_of_panels(layout)
    cuts += [x for group in layout.of_kind("frames", "floors", "pillars") for x in group.positions]
    cuts += [x for opening in layout.fittings.openings for x in opening.x]
    for panel in layout.section.panels:
        cuts += local_cuts(layout, panel.name, along_x=True)
    for group in layout.of_kind("strip"):
        if group.present and group.at == BULKHEADS:
            cuts += [group.strip.width, layout.length - group.strip.width]
    return merged([*cuts, *stations_of(layout)], layout.length, plan.merge_distance)


def _bays_along(layout: Layout, panel: Panel) -> _Bays:
    ends = (panel.point_names[0], panel.point_names[-1])
    has_girder = any(layout.any_girder_at(point) for point in ends)
    is_stiffened = has_girder or layout.lines(panel.name, "longitudinals")
    return _Bays(bay_lines(layout, panel), _FOR_A_PARABOLA if is_stiffened else _FOR_A_FIELD)


def _neighbour(cuts: list[float], beside: list[Array], plan: Plan) -> list[Division]:
    """Return a neighbour's stretches. `beside` are the bays next to the judged module.

    Those balance the moments of the longitudinals, so they are as fine as the module itself.
    """
    stretches = []
    for start, end in pairwise(cuts):
        spans = [high - low for low, high in beside if low < (start + end) / 2 < high]
        if spans:
            size = min(plan.size, min(spans) / _FOR_A_PARABOLA)
            stretches.append(_stretch(start, end, size, plan.refinement))
        else:
            refinement = min(plan.refinement, _FAR_REFINEMENT)
            stretches.append(_stretch(start, end, _COARSER * plan.size, refinement))
    return stretches


def along_hull(layout: Layout, plan: Plan) -> Divisions:
    """Return the stretches along x, from the aft end of the first module that is meshed."""
    cuts = _cuts_along(layout, plan)
    bays = [_bays_along(layout, panel) for panel in layout.section.panels]
    judged = []
    for start, end in pairwise(cuts):
        size = min(plan.size, *(bay.size_at((start + end) / 2) for bay in bays))
        judged.append(_stretch(start, end, size, plan.refinement))
    if not plan.neighbours:
        return tuple(judged)
    stiffened = [bay.lines for bay in bays if bay.fewest == _FOR_A_PARABOLA]
    aft = _neighbour(cuts, [lines[-2:] for lines in stiffened], plan)
    forward = _neighbour(cuts, [lines[:2] for lines in stiffened], plan)
    return in_a_row([aft, judged, forward], layout.length)


def across_panel(layout: Layout, panel: Panel, plan: Plan) -> Divisions:
    """Return the stretches along a panel's girth."""
    held = distinct([*girth_lines(layout, panel), *layout.positions(panel.name, "longitudinals")])
    points = panel.girths.tolist()
    carlings = layout.positions(panel.name, "carling")
    wanted = [*points, *held.tolist(), *carlings]
    wanted += [at for opening in layout.fittings.openings_in(panel.name) for at in opening.girth]
    wanted += local_cuts(layout, panel.name, along_x=False)
    for group in layout.groups:
        if group.panel == panel.name and group.kind == "frames":
            wanted += bracket_toes(layout, group)
        elif group.panel == panel.name and group.kind == "strip" and group.at != BULKHEADS:
            wanted += layout.strip_girths(group)
    wanted += rim_cuts(layout, panel)
    cuts = sorted({*points, *merged(wanted, panel.width, plan.merge_distance)})

    # A field between longitudinals may be one element wide, but a frame needs three for its moment.
    bays = _Bays(held, 1 if layout.lines(panel.name, "longitudinals") else _FOR_A_FIELD)
    largest = min(plan.size / panel.widening, max(panel.width / _FOR_A_PARABOLA, _LEAST_ELEMENT))
    return tuple(
        _stretch(start, end, min(largest, bays.size_at((start + end) / 2)), plan.refinement)
        for start, end in pairwise(cuts)
    )
