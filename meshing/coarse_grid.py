"""The plating of a steel module as a grid, with a coarser module fore and aft. The judged one runs from x = 0."""

from dataclasses import dataclass, replace
from itertools import pairwise
from math import ceil

import numpy as np

from hullproof.cases.errors import CaseError
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import BULKHEADS
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.plate_fields import bay_lines, girth_lines
from hullproof.cases.loads import Patch
from hullproof.cases.materials.metals import PlateStrip
from hullproof.meshing.grid import MOST_ELEMENTS, Divisions, Grid, extrude
from hullproof.meshing.joints import bracket_toes

_APART = 10.0  # mm: lines of nodes closer than this become one
_COARSE = 3  # times the element size, away from the judged module


@dataclass(frozen=True)
class Plan:
    """`size` is the largest element of the first mesh, each of which is cut into `refinement` both ways."""

    size: float
    modules: int = 3
    refinement: int = 1
    patches: tuple[Patch, ...] = ()


def _merged(cuts: list[float], extent: float) -> list[float]:
    kept = [0.0, extent]
    for cut in cuts:
        if 0 < cut < extent and min(abs(cut - other) for other in kept) >= _APART:
            kept.append(cut)
    return sorted(kept)


def _size_at(place: float, lines: np.ndarray, fewest: int) -> float:
    return float(np.diff(lines)[np.searchsorted(lines, place) - 1]) / fewest


def patch_lines(patch: Patch, axis: str) -> list[float]:
    """Where a patch kinks the moment: under the middle of a small one, and at the edges of a large one."""
    start, end = getattr(patch, axis)
    return [(start + end) / 2] + [start, end] * (end - start > 300)


def _along(layout: Layout, plan: Plan) -> Divisions:
    length, panels = layout.length, layout.section.panels
    cuts = [
        x
        for group in layout.groups
        if group.kind in ("frames", "floors", "pillars")
        for x in group.positions
    ]
    cuts += [x for opening in layout.fittings.openings for x in opening.x]
    widths = (
        g.scantling.width
        for g in layout.groups
        if isinstance(g.scantling, PlateStrip) and g.at == BULKHEADS
    )
    cuts += [x for width in widths for x in (width, length - width)]
    cuts += [x for patch in plan.patches for x in patch_lines(patch, "x")]
    girders = {
        edge.panel.name
        for g in layout.groups
        if g.kind == "girder"
        for edge in layout.section.edges_at(g.at)
    }
    # Three elements give the parabola of a longitudinal's moment.
    bays = [
        (
            bay_lines(layout, p),
            3 if p.name in girders or layout.lines(p.name, "longitudinals") else 2,
        )
        for p in panels
    ]
    stretches = []
    for start, end in pairwise(_merged(cuts, length)):
        size = min(plan.size, *(_size_at((start + end) / 2, *bay) for bay in bays))
        stretches.append((start, end, ceil((end - start) / size - 1e-6)))
    middle = [(start, end, count * plan.refinement) for start, end, count in stretches]
    if plan.modules == 1:
        return tuple(middle)
    # The bay beyond a bulkhead balances the moments of the longitudinals, so it is not coarsened.
    aft, fore = list[tuple[float, float, int]](), list[tuple[float, float, int]]()
    for start, end, _ in stretches:
        for module, bay in ((aft, slice(-2, None)), (fore, slice(2))):
            beside = (lines[bay] for lines, fewest in bays if fewest == 3)
            size = min(
                [
                    _COARSE * plan.size,
                    *((b - a) / 3 for a, b in beside if a < (start + end) / 2 < b),
                ]
            )
            module.append((start, end, ceil((end - start) / size - 1e-6)))
    return tuple(
        (a + k * length, b + k * length, n)
        for k, module in enumerate((aft, middle, fore))
        for a, b, n in module
    )


def _across(layout: Layout, panel: Panel, plan: Plan) -> Divisions:
    lines, extra = girth_lines(layout, panel), list[float]()
    for group in (group for group in layout.groups if group.panel == panel.name):
        if isinstance(group.scantling, PlateStrip) and group.at != BULKHEADS:
            extra += layout.strip_girths(group)
        elif group.kind == "frames":
            extra += bracket_toes(layout, group)
    extra = [
        s for opening in layout.fittings.openings_in(panel.name) for s in opening.girth
    ] + extra
    extra += [
        s
        for patch in plan.patches
        if patch.panel == panel.name
        for s in patch_lines(patch, "girth")
    ]
    cuts = sorted(
        {
            *panel.girths.tolist(),
            *_merged([*panel.girths.tolist(), *lines.tolist(), *extra], panel.width),
        }
    )
    # A field between longitudinals may be one element wide, but a frame needs three for its moment.
    most, fewest = (
        min(plan.size, max(panel.width / 3, 100)),
        1 if layout.lines(panel.name, "longitudinals") else 2,
    )
    sizes = (min(most, _size_at((start + end) / 2, lines, fewest)) for start, end in pairwise(cuts))
    return tuple(
        (a, b, ceil((b - a) / size - 1e-6) * plan.refinement)
        for (a, b), size in zip(pairwise(cuts), sizes, strict=True)
    )


def divisions(layout: Layout, plan: Plan) -> tuple[Divisions, tuple[Divisions, ...]]:
    """Along the hull, and across each panel. Too large a mesh is refused."""
    along, across = (
        _along(layout, plan),
        tuple(_across(layout, panel, plan) for panel in layout.section.panels),
    )
    elements = sum(count for *_, count in along) * sum(count for own in across for *_, count in own)
    if elements > MOST_ELEMENTS:
        raise CaseError(
            f"verify.element_size_mm: at {plan.size / plan.refinement:g} mm there would be {elements:,} shells; "
            f"the limit is {MOST_ELEMENTS:,}. A shorter module has fewer"
        )
    return along, across


def ship_grid(layout: Layout, plan: Plan) -> Grid:
    grid, shift = (
        extrude(layout.section, *divisions(layout, plan)),
        layout.length * (plan.modules // 2),
    )
    panels = {name: replace(panel, x=panel.x - shift) for name, panel in grid.panels.items()}
    return Grid(grid.nodes - [shift, 0, 0], grid.quads, panels)
