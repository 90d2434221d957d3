"""The lines of a fine grid, which shows how the plating bends between its stiffeners.

Every frame, floor, longitudinal, corner and edge of a strip gets a line of nodes. A frame's line
runs through all panels, so that panels join node to node whatever their own frames.
"""

from collections.abc import Sequence
from itertools import pairwise
from math import ceil
from typing import NamedTuple

import numpy as np

from hullproof.cases.hull.fittings import Extent
from hullproof.cases.hull.layout import Layout, among
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.plate_fields import distinct
from hullproof.meshing.bulkhead_triangles import rim_cuts
from hullproof.meshing.footprints import Foot, foot_cuts
from hullproof.meshing.joints import bracket_toes, inner_junctions
from hullproof.meshing.lines import (
    Division,
    Divisions,
    ends_of_panels,
    in_a_row,
    merged,
    stations_of,
)
from hullproof.meshing.plan import Plan
from hullproof.meshing.strips import strip_cuts

_TURN = np.pi / 4  # a curve gets as many elements in this angle as a bay gets in its width
_NARROW = 8.0  # mm: the least element in a curve; a wider part of a hat's footprint gets two
_PATCH_AS_BAY = 1.5  # a patch is meshed as finely as a bay this many times as wide
_WORTH_GRADING = 1.2  # an element that is larger than a small one by no more stays as it is
_CLEAR_OF_LINES = 5.0  # mm: the edge of a patch or the toe of a bracket moves to a nearer line


class _Bay(NamedTuple):
    """A stretch that needs `Plan.fewest` elements in `width`."""

    start: float
    end: float
    width: float


def _bays(extents: Sequence[Extent]) -> list[_Bay]:
    return [_Bay(start, end, end - start) for start, end in set(extents)]


def _under_patches(extents: Sequence[Extent]) -> list[_Bay]:
    return [_Bay(a, b, _PATCH_AS_BAY * max(b - a, 2 * _CLEAR_OF_LINES)) for a, b in set(extents)]


def _elements_in_curve(panel: Panel, start: float, end: float, plan: Plan) -> float:
    """Return how many elements a stretch of a curved panel needs for its sharpest facet."""
    margin = plan.merge_distance
    inside = (panel.girths[1:] > start + margin) & (panel.girths[:-1] < end - margin)
    turns = np.abs([np.multiply(cut.bends, np.diff(cut.girths)) for cut in (panel, *panel.lines)])
    sharpest = (turns / np.diff(panel.girths))[:, inside].max(initial=0.0)
    return (end - start) * min(sharpest * plan.fewest / _TURN, 1 / _NARROW)


def _divide(cuts: list[float], bays: list[_Bay], plan: Plan, panel: Panel | None) -> Divisions:
    """Return the stretches between these cuts: across a panel, or with none along the hull."""
    largest = plan.size / panel.widening if panel else plan.size
    divisions = []
    for start, end in pairwise(cuts):
        narrowest = min(bay.width for bay in bays if bay.start <= (start + end) / 2 <= bay.end)
        count = (end - start) / min(largest, narrowest / plan.fewest)
        if panel and panel.bends:
            count = max(count, _elements_in_curve(panel, start, end, plan))
        # Two elements, where there is room, give a slope to extrapolate with.
        has_room = count > 0.5 or (plan.hats_as_shells and end - start > _NARROW)
        divisions.append(Division(start, end, max(ceil(count - 1e-9), 2 if has_room else 1)))
    return tuple(divisions)


def _graded(divisions: Divisions, peaks: Sequence[float], plan: Plan) -> Divisions:
    """Return the stretches with a half-sized element beside each line where stresses peak."""
    if not plan.graded:
        return divisions
    small = plan.size / 2
    graded = []
    for start, end, count in divisions:
        size = (end - start) / count
        has_room = count > 2 and size > _WORTH_GRADING * small
        first, last = (has_room and among(at, peaks) for at in (start, end))
        inner = (start + small * first, end - small * last)
        if first:
            graded.append(Division(start, inner[0], 1))
        graded.append(Division(*inner, round((inner[1] - inner[0]) / size)))
        if last:
            graded.append(Division(inner[1], end, 1))
    return tuple(graded)


def _coarsened(divisions: Divisions, bays: list[_Bay], bulkhead: float) -> list[Division]:
    """Return a neighbour's stretches: twice as coarse, but in the bays beside this bulkhead."""
    reach = min(bay.width for bay in bays if bulkhead in (bay.start, bay.end))
    coarse = []
    for start, end, count in divisions:
        is_beside = abs((start + end) / 2 - bulkhead) < reach
        coarse.append(Division(start, end, count if is_beside else ceil(count / 2)))
    return coarse


def _least_bay(layout: Layout, bay: _Bay, plan: Plan) -> float:
    is_at_an_end = any(among(x, (bay.start, bay.end)) for x in ends_of_panels(layout))
    return plan.fewest * plan.size / 2 if is_at_an_end else 0.0


def along_hull(layout: Layout, plan: Plan, feet: Sequence[Foot]) -> Divisions:
    """Return the stretches along x, from the aft end of the first module that is meshed."""
    names = [panel.name for panel in layout.section.panels]
    floors = [x for group in layout.of_kind("floors") for x in group.positions]
    frames = [x for name in names for x in layout.positions(name, "frames")]
    cuts = ends_of_panels(layout) + frames + floors
    cuts += [x for name in names for x in foot_cuts(feet, name, along_x=True)]
    cuts += [x for name in names for x in strip_cuts(layout, name, along_x=True)]
    cuts += [x for group in layout.of_kind("pillars") for x in group.positions]
    cuts += [x for opening in layout.fittings.openings for x in opening.x]
    lines = merged(cuts, layout.length, plan.merge_distance)
    lines = merged(stations_of(layout), layout.length, _CLEAR_OF_LINES, kept=lines)
    bays = _bays([field.x for field in layout.fields])
    # The strip between a frame and a panel's end is too short to bend, and must not crowd the rest.
    bays = [bay._replace(width=max(bay.width, _least_bay(layout, bay, plan))) for bay in bays]
    if floors:
        bays += _bays(list(pairwise(distinct([0.0, layout.length, *floors, *frames]).tolist())))

    patches = [patch.x for patch in plan.patches]
    edges = [x for extent in patches for x in extent]
    loaded = merged(edges, layout.length, _CLEAR_OF_LINES, kept=lines)
    judged = _divide(loaded, bays + _under_patches(patches), plan, None)
    judged = _graded(judged, [0.0, layout.length, *frames, *floors], plan)
    if not plan.neighbours:
        return judged
    bare = _divide(lines, bays, plan, None)
    aft = _coarsened(bare, bays, bulkhead=layout.length)
    forward = _coarsened(bare, bays, bulkhead=0.0)
    return in_a_row([aft, judged, forward], layout.length)


def across_panel(layout: Layout, panel: Panel, plan: Plan, feet: Sequence[Foot]) -> Divisions:
    """Return the stretches along a panel's girth."""
    longitudinals = layout.positions(panel.name, "longitudinals")
    carlings = layout.positions(panel.name, "carling")
    cuts = [*panel.breaks.tolist(), *longitudinals, *carlings]
    cuts += foot_cuts(feet, panel.name, along_x=False)
    cuts += strip_cuts(layout, panel.name, along_x=False)
    cuts += [at for opening in layout.fittings.openings_in(panel.name) for at in opening.girth]
    bays = _bays([field.girth for field in layout.fields if field.panel == panel.name])
    if junctions := [*inner_junctions(layout, panel), *carlings]:
        held = distinct([0.0, panel.width, *junctions, *longitudinals]).tolist()
        bays += _bays(list(pairwise(held)))
    # Pillars, floors and inner panels may meet a curve at a point that is no corner of it.
    joined = [panel.girth_of(point) for point in _joined_points(layout) & set(panel.point_names)]
    lines = merged([*sorted(joined), *cuts], panel.width, plan.merge_distance)

    patches = [patch.girth for patch in plan.patches if patch.panel == panel.name]
    loose = [
        at
        for frames in layout.on_panel(panel.name, "frames")
        for at in bracket_toes(layout, frames)
    ]
    loose += [at for extent in patches for at in extent]
    loose += rim_cuts(layout, panel)
    lines = merged(loose, panel.width, _CLEAR_OF_LINES, kept=lines)
    divisions = _divide(lines, bays + _under_patches(patches), plan, panel)
    return _graded(divisions, [0.0, panel.width, *panel.breaks.tolist()], plan)


def _joined_points(layout: Layout) -> set[str]:
    """Return the points at which a pillar, a floor or an inner panel meets the plating."""
    fittings = layout.fittings
    points = {point for pillar in fittings.pillars for point in pillar.points}
    points.update(*(floor.point_names for floor in fittings.floors))
    points.update(*(panel.point_names for panel in layout.section.panels if panel.is_inner))
    return points
