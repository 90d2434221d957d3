"""The spans of stiffeners from support to support, as arrays in mm. `supports` says what holds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hullproof.cases.hull.layout import Layout, among
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.plate_fields import (
    distinct,
    floor_stations,
    girth_lines,
    one_of_each,
    widths_between,
)
from hullproof.cases.hull.reach import inside
from hullproof.cases.hull.section import SMALLEST
from hullproof.cases.hull.supports import (
    Crossings,
    along_run,
    carrying_order,
    crossings,
    frame_runs,
    frames_at,
    propped_breadth,
    run_supports,
    support_stations,
)
from hullproof.cases.hull.topology import Run
from hullproof.fem.arrays import Array

CANTILEVER = 6**0.5  # a cantilever bends like a clamped beam this many times as long

_WHOLE_OUTSTAND = 2.0  # a stiffener carries all the plating out to a free edge, not half of it


@dataclass(frozen=True, eq=False, kw_only=True)
class Spans:
    """Spans of one group that take their load from plating of one role, at the point y, z."""

    role: str
    panel: Panel | None  # None on a transverse bulkhead
    position: Array  # of the member, as in its group
    length: Array
    breadth: Array
    y: Array
    z: Array
    run: Array  # the part of the length that is level
    carried: Array  # the number of stiffeners that rest on it
    transverse: bool = False
    crosses: bool = False  # the centre plane
    bracketed: bool = False


def spans_of(
    layout: Layout, group: Group, order: Sequence[str] | None = None, *, every: bool = True
) -> list[Spans]:
    """Return the spans of a set or a girder.

    `order` is that in which the panel's sets carry each other; by default, by their depths. Unless
    `every` is set, one frame stands for those that are like it.
    """
    if group.kind == "girder":
        return _girder_spans(layout, group)
    if group.kind == "carling":
        return [_carling_spans(layout, group)]
    met = crossings(layout, group, order or carrying_order(layout, group.panel))
    if group.kind == "frames":
        return _frame_spans(layout, group, met, every=every)
    supports = support_stations(layout, group, order or carrying_order(layout, group.panel))
    return [_longitudinal_spans(layout, group, met, supports)]


def _breadths(positions: Sequence[float], lines: Array, gaps: Array) -> Array:
    """Return half the gap on each side of the line that each position lies on."""
    line = np.abs(lines - np.array(positions)[:, None]).argmin(axis=1).clip(1, len(gaps) - 1)
    return (gaps[line - 1] + gaps[line]) / 2


def _with_free_ends(lines: Array, free: Sequence[float], factor: float) -> Array:
    """Return the gaps between lines. One that has a free end counts so many times."""
    is_free = np.array([among(at, free) for at in lines])
    return np.diff(lines) * np.where(is_free[1:] | is_free[:-1], factor, 1.0)


def _longest_stub(layout: Layout, frames: Group) -> float:
    """Return the longest piece of frame that ends free at an opening with no coaming."""
    width = layout.section.panel(frames.panel).width
    longest = 0.0
    for opening in layout.fittings.openings_in(frames.panel):
        if not opening.coaming and any(opening.cuts("frames", x) for x in frames.positions):
            longest = max(longest, opening.girth[0], width - opening.girth[1])
    return longest


def _frame_spans(layout: Layout, frames: Group, met: Crossings, *, every: bool) -> list[Spans]:
    panel = layout.section.panel(frames.panel)
    ends = panel.stretch(layout.length)
    lines = distinct([*ends, *met.peers, *inside(floor_stations(layout, panel.point_names), ends)])
    gaps = _with_free_ends(lines, layout.free_ends(panel.name), _WHOLE_OUTSTAND)
    breadth = _breadths(frames.positions, lines, gaps)
    chosen = slice(None) if every else one_of_each(breadth)
    position = np.array(frames.positions)[chosen]
    spans: list[Spans] = []
    for run in frame_runs(layout, frames.positions):
        spans += _spans_on_run(layout, frames, met, run, position, breadth[chosen])
    return spans


def _spans_on_run(
    layout: Layout, frames: Group, met: Crossings, run: Run, position: Array, breadth: Array
) -> Iterator[Spans]:
    """Yield each span of a run that lies, in whole or in part, on the frames' own panel.

    A bracket shortens a span by half its arm.
    """
    panel = layout.section.panel(frames.panel)
    on_panel = np.array([arm.panel.name == panel.name and not arm.mirrored for arm in run.arms])
    if not on_panel.any():
        return
    supports = run_supports(run, panel, met.carrying)
    resting = along_run(run, panel, met.carried)
    brackets = layout.brackets_of(frames)
    knees = along_run(run, panel, brackets.positions if brackets else ())
    bracket_arm = brackets.bracket.arm if brackets else 0.0
    stub = _longest_stub(layout, frames)
    each = np.ones(len(position))
    for start, end in pairwise(supports):
        overlaps = (run.stations[:-1] < end - SMALLEST) & (run.stations[1:] > start + SMALLEST)
        if not (on_panel & overlaps).any():
            continue
        middle = (start + end) / 2
        y, z = (np.interp([start, middle, end], run.stations, axis) for axis in run.points.T)
        loaded = run.arms[np.searchsorted(run.stations, middle) - 1].panel
        relief = sum(bracket_arm / 2 for support in (start, end) if among(support, knees))
        scale = 1 - relief / (end - start)
        if (start == supports[0] and run.free[0]) or (end == supports[-1] and run.free[1]):
            scale *= CANTILEVER
        scale = max(scale, CANTILEVER * min(stub / (end - start), 1.0))
        yield Spans(
            role=loaded.role,
            panel=loaded,
            position=position,
            length=each * scale * (end - start),
            breadth=breadth,
            y=each * abs(y[1]),
            z=each * z[1],
            run=each * scale * abs(y[2] - y[0]),
            carried=each * ((resting > start) & (resting < end)).sum(),
            transverse=True,
            crosses=y[0] * y[2] < 0,
            bracketed=relief > 0,
        )


def _along_hull(
    panel: Panel,
    girths: Array,
    breadth: Array,
    supports: Array,
    resting: Sequence[float],
    free: Sequence[float] = (),
) -> Spans:
    """Return the longest span of each member that runs fore and aft at these girths."""
    lengths = _with_free_ends(supports, free, CANTILEVER)
    longest = lengths.argmax()
    start, end = supports[longest : longest + 2]
    length = np.full(len(girths), lengths[longest])
    carried = sum(start + SMALLEST < x < end - SMALLEST for x in resting)
    y, z = panel.position(girths).T
    return Spans(
        role=panel.role,
        panel=panel,
        position=girths,
        length=length,
        breadth=breadth,
        y=y,
        z=z,
        run=length,
        carried=np.full(len(girths), float(carried)),
    )


def _longitudinal_spans(layout: Layout, group: Group, met: Crossings, supports: Array) -> Spans:
    """Return the spans of longitudinals, which take the load of any frames that rest on them."""
    panel = layout.section.panel(group.panel)
    if met.carried:
        lines = distinct([0.0, panel.width, *met.peers])
        gaps = np.diff(lines)
        for run in frame_runs(layout, met.carried):
            if len(along_run(run, panel, met.peers)):
                widest = np.diff(run_supports(run, panel, met.peers)).max()
                gaps[[0, -1]] = np.maximum(gaps[[0, -1]], widest)
    else:
        lines = distinct([*girth_lines(layout, panel), *group.positions])
        gaps = widths_between(layout, panel, lines, _WHOLE_OUTSTAND)
    breadth = _breadths(group.positions, lines, gaps)
    free = layout.free_ends(panel.name)
    return _along_hull(panel, np.array(group.positions), breadth, supports, met.carried, free)


def _carling_spans(layout: Layout, carling: Group) -> Spans:
    """Return the longest span of a carling, which has half of its field's width."""
    panel = layout.section.panel(carling.panel)
    girths = np.array(carling.positions)
    lines = distinct([*girth_lines(layout, panel), *girths])
    breadth = _breadths(carling.positions, lines, np.diff(lines))
    return _along_hull(panel, girths, breadth, support_stations(layout, carling, ()), ())


def _plating_beside(layout: Layout, girder: Group) -> float:
    """Return the breadth of plating that a girder carries when no frames rest on it."""
    total = 0.0
    for edge in layout.section.edges_at(girder.at):
        gap = np.diff(girth_lines(layout, edge.panel))[-1 if edge.last else 0]
        total += gap * edge.panel.copies if edge.on_centreline else gap
    return total / 2


def _girder_spans(layout: Layout, girder: Group) -> list[Spans]:
    """Return one for each panel that meets the girder, as any may bring the greatest pressure."""
    resting = [] if girder.role == "longitudinal" else frames_at(layout, girder.at)
    breadth = propped_breadth(layout, girder.at) if resting else _plating_beside(layout, girder)
    supports = support_stations(layout, girder, ())
    free = layout.free_ends(layout.girder_edge(girder).panel.name)
    return [
        _along_hull(
            edge.panel, np.array([edge.girth]), np.array([breadth]), supports, resting, free
        )
        for edge in layout.section.edges_at(girder.at)
    ]
