"""The plate fields and the stiffener spans of metal panels, from support to support, as arrays in mm.

Where two sets cross, the deeper carries the shallower. Beyond that order nothing here depends on a size.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hullproof.cases.hull.fittings import Pillar
from hullproof.cases.hull.layout import Group, Layout, among
from hullproof.cases.hull.section import Panel
from hullproof.cases.hull.topology import Run, Topology, topology_of
from hullproof.cases.materials.metals import Bracket
from hullproof.cases.materials.profiles import Profile
from hullproof.fem.arrays import Array, Indices

OUTSTAND = (
    4 / 0.425
) ** 0.5  # a plate with a free edge buckles like one this many times as wide, held on both
CANTILEVER = 6**0.5  # a cantilever bends like a clamped beam this many times as long


@dataclass(frozen=True, eq=False, kw_only=True)
class Plates:
    """Fields of one role. `width` leads on across a seam that is no support. Each place is (fields, 2): from and to."""

    role: str
    panel: Panel | None  # None on a transverse bulkhead
    number: Indices  # as in the id of the layout's field
    length: Array  # along the hull
    width: Array
    x: Array
    girth: Array
    y: Array
    z: Array

    @property
    def short(self) -> Array:
        return np.minimum(self.length, self.width)

    @property
    def long(self) -> Array:
        return np.maximum(self.length, self.width)


@dataclass(frozen=True, eq=False, kw_only=True)
class Spans:
    """Spans of one group that take their load from plating of one role, at the point y, z.

    `run` is the part of the length that is level, and `carried` the number of stiffeners that rest on the span.
    """

    role: str
    panel: Panel | None
    position: Array  # of the member, as in its group
    length: Array
    breadth: Array
    y: Array
    z: Array
    run: Array
    carried: Array
    transverse: bool = False
    crosses: bool = False  # the centre plane
    bracketed: bool = False


def carrying_order(layout: Layout, panel: str) -> tuple[str, ...]:
    """The panel's sets, the deepest first. Of two as deep, frames carry."""

    def rank(group: Group) -> tuple[float, bool]:
        return -group.scantling.height if isinstance(
            group.scantling, Profile
        ) else 0.0, group.kind != "frames"

    return tuple(
        g.id for g in sorted((g for g in layout.groups if g.is_set and g.panel == panel), key=rank)
    )


def floor_stations(layout: Layout, points: Sequence[str]) -> list[float]:
    """Where plate floors stand that reach all these points."""
    from shapely import MultiPoint, Polygon

    if not layout.fittings.floors:
        return []
    known = {
        n: at for p in layout.section.panels for n, at in zip(p.point_names, p.points, strict=True)
    }
    places = MultiPoint([known[point] for point in points])
    reaching = (
        floor
        for floor in layout.fittings.floors
        if Polygon(floor.outline).buffer(1).contains(places)
    )
    return [x for floor in reaching for x in layout[floor.group].positions]


def _distinct(places: Sequence[float]) -> Array:
    ordered = np.sort(places)
    return ordered[np.append(True, np.diff(ordered) >= 1)]


def _held(layout: Layout, topology: Topology, panel: Panel, index: int) -> bool:
    return topology.seam(panel, index)[0] or layout.girder_at(panel.point_names[index]) is not None


def girth_lines(layout: Layout, panel: Panel) -> Array:
    """The panel's edges, and the girths between them at which its plating is held."""
    topology = topology_of(layout.section)
    inner = [
        panel.girths[i]
        for i in range(1, len(panel.points) - 1)
        if _held(layout, topology, panel, i)
    ]
    return _distinct(
        [0.0, panel.width, *inner, *(at for at, _ in layout.lines(panel.name, "longitudinals"))]
    )


def overhang(layout: Layout, panel: Panel, *, last: bool) -> float | None:
    """How far the plating runs on beyond an edge before it is held; None if it never is."""
    topology, total = topology_of(layout.section), 0.0
    for _ in range(2 * len(layout.section.panels) + 1):
        index = len(panel.points) - 1 if last else 0
        if _held(layout, topology, panel, index):
            return total
        onward = topology.seam(panel, index)[1]
        if onward is None:
            return None
        panel, last = onward.panel, onward.start == 0
        gaps = np.diff(girth_lines(layout, panel))
        total += gaps[0 if last else -1]
        if len(gaps) > 1:
            return total
    return total


def _widths(layout: Layout, panel: Panel, lines: Array, free: float) -> Array:
    widths = np.diff(lines)
    beyond = {end: overhang(layout, panel, last=bool(end)) for end in (0, -1)}
    for end, extra in beyond.items():
        widths[end] += extra or 0.0
    for end, extra in beyond.items():
        widths[end] *= free if extra is None else 1.0
    return widths


def bay_lines(layout: Layout, panel: Panel) -> Array:
    frames = (at for at, _ in layout.lines(panel.name, "frames"))
    return _distinct([0.0, layout.length, *frames, *floor_stations(layout, panel.point_names)])


def _one_of_each(*columns: Array) -> Indices:
    return np.unique(np.round(np.column_stack(columns), 3), axis=0, return_index=True)[1]


def _beside_openings(layout: Layout, panel: Panel, x: Array, girth: Array, whole: Array) -> Array:
    """The widths of fields, where an opening with no coaming may leave them a free edge."""
    width = whole
    for opening in (
        opening for opening in layout.fittings.openings_in(panel.name) if not opening.coaming
    ):
        (start, end), (low, high) = opening.x, opening.girth
        beside = np.maximum(low - girth[:, 0], girth[:, 1] - high)
        cut = (
            (x[:, 0] < end) & (x[:, 1] > start) & (girth[:, 0] < high + 1) & (girth[:, 1] > low - 1)
        )
        width = np.where(cut, np.maximum(width, OUTSTAND * np.minimum(beside, whole)), width)
    return width


def plates_of(layout: Layout, panel: Panel, *, every: bool = True) -> Plates:
    """Bay by bay, and in each along the girth. Unless `every` is set, one bay stands for those of its length."""
    along, across = bay_lines(layout, panel), girth_lines(layout, panel)
    bays = (
        np.arange(len(along) - 1)
        if every or layout.fittings.openings_in(panel.name)
        else _one_of_each(np.diff(along))
    )
    bay, row = (
        index.ravel() for index in np.meshgrid(bays, np.arange(len(across) - 1), indexing="ij")
    )
    x, girth = along[np.column_stack([bay, bay + 1])], across[np.column_stack([row, row + 1])]
    frames, longitudinals = (
        [at for at, _ in layout.lines(panel.name, kind)] for kind in ("frames", "longitudinals")
    )
    rows_before = np.searchsorted(frames, x.mean(axis=1)) * (len(longitudinals) + 1)
    edges = panel.position(girth)
    return Plates(
        role=panel.role,
        panel=panel,
        number=rows_before + np.searchsorted(longitudinals, girth.mean(axis=1)) + 1,
        length=x[:, 1] - x[:, 0],
        width=_beside_openings(
            layout, panel, x, girth, _widths(layout, panel, across, OUTSTAND)[row]
        ),
        x=x,
        girth=girth,
        y=edges[..., 0],
        z=edges[..., 1],
    )


def _crossing(
    layout: Layout, group: Group, order: Sequence[str]
) -> tuple[list[float], list[float], list[float]]:
    """The positions of the members that carry this set, of those that it carries, and of its peers in that job."""
    sets = [layout[name] for name in order if layout[name].positions]
    own = [other.id for other in sets].index(group.id)
    first_carried = next(
        (i for i in range(own, len(sets)) if sets[i].kind != group.kind), len(sets)
    )
    above, below = (
        [at for g in part if g.kind != group.kind for at in g.positions]
        for part in (sets[:own], sets[own:])
    )
    return (
        above,
        below,
        [at for g in sets[:first_carried] if g.kind == group.kind for at in g.positions],
    )


def _breadths(positions: Sequence[float], lines: Array, gaps: Array) -> Array:
    index = np.abs(lines - np.array(positions)[:, None]).argmin(axis=1).clip(1, len(gaps) - 1)
    return (gaps[index - 1] + gaps[index]) / 2


def propped_by(layout: Layout, pillar: Pillar) -> set[str]:
    """Its head; and its foot if that is on a bottom, where it holds down what the sea lifts."""
    foot, head = pillar.points
    grounded = any(
        foot in panel.point_names and panel.role != "deck" for panel in layout.section.panels
    )
    return {foot, head} if grounded else {head}


def _cut_short(layout: Layout, group: Group) -> float:
    """The longest piece of frame that ends free at an opening with no coaming."""
    width, bare = (
        layout.section.panel(group.panel).width,
        (o for o in layout.fittings.openings_in(group.panel) if not o.coaming),
    )
    return max(
        (
            max(o.girth[0], width - o.girth[1])
            for o in bare
            if any(o.cuts("frames", x) for x in group.positions)
        ),
        default=0.0,
    )


def frame_runs(layout: Layout, stations: Sequence[float]) -> list[Run]:
    """The runs of frames at these stations. Pillars count if there is one at each."""
    propped = {g.at for g in layout.groups if g.kind == "girder" and g.role != "longitudinal"}
    for pillar in layout.fittings.pillars:
        if stations and all(among(x, layout[pillar.group].positions) for x in stations):
            propped |= propped_by(layout, pillar)
    return topology_of(layout.section).runs(frozenset(propped))


def _on_run(run: Run, panel: Panel, girths: Sequence[float]) -> Array:
    """How far along the run each of these girths of a panel is passed, as often as it is."""
    found, at = [np.zeros(0)], np.array(girths)
    for start, arm in zip(run.stations, run.arms, strict=False):
        if arm.panel.name == panel.name:
            first, last = arm.girths
            found.append(
                start + np.abs(at[(at >= min(first, last)) & (at <= max(first, last))] - first)
            )
    return np.concatenate(found)


def frame_spans(
    layout: Layout, group: Group, order: Sequence[str], *, every: bool = True
) -> list[Spans]:
    panel = layout.section.panel(group.panel)
    above, below, peers = _crossing(layout, group, order)
    lines = _distinct([0.0, layout.length, *peers, *floor_stations(layout, panel.point_names)])
    breadth = _breadths(group.positions, lines, np.diff(lines))
    chosen = slice(None) if every else _one_of_each(breadth)
    position, breadth = np.array(group.positions)[chosen], breadth[chosen]
    brackets = next((g for g in layout.groups if g.id == f"{group.id}/brackets"), None)
    found = []
    for run in frame_runs(layout, group.positions):
        own = np.array([arm.panel.name == panel.name and not arm.mirrored for arm in run.arms])
        if not own.any():
            continue
        cuts, resting = (
            _distinct([0.0, run.stations[-1], *_on_run(run, panel, above)]),
            _on_run(run, panel, below),
        )
        knees = _on_run(run, panel, brackets.positions if brackets else ())
        arm = (
            brackets.scantling.arm if brackets and isinstance(brackets.scantling, Bracket) else 0.0
        )
        for index, (start, end) in enumerate(pairwise(cuts)):
            if not (own & (run.stations[:-1] < end - 1) & (run.stations[1:] > start + 1)).any():
                continue
            y, z = (
                np.interp([start, (start + end) / 2, end], run.stations, axis)
                for axis in run.points.T
            )
            loaded = run.arms[np.searchsorted(run.stations, (start + end) / 2) - 1].panel
            free = (index == 0 and run.free[0]) or (index == len(cuts) - 2 and run.free[1])
            relief = arm / 2 * (among(start, knees) + among(end, knees))
            scale, each = (
                (1 - relief / (end - start)) * (CANTILEVER if free else 1.0),
                np.ones(len(position)),
            )
            scale = max(scale, CANTILEVER * min(_cut_short(layout, group) / (end - start), 1.0))
            found.append(
                Spans(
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
            )
    return found


def frame_supports(layout: Layout, group: Group) -> list[float]:
    """The girths of the longitudinals that a set of frames rests on."""
    return _crossing(layout, group, carrying_order(layout, group.panel))[0]


def frame_places(layout: Layout, group: Group, girths: Array) -> tuple[Array, Array]:
    """At each girth of a set of frames: the length of its span, and the distance to the nearer support."""
    panel, length, clear = layout.section.panel(group.panel), *np.zeros((2, len(girths)))
    above = frame_supports(layout, group)
    for run in reversed(frame_runs(layout, group.positions)):
        cuts = _distinct([0.0, run.stations[-1], *_on_run(run, panel, above)])
        for start, arm in zip(run.stations, run.arms, strict=False):
            if arm.panel.name == panel.name and not arm.mirrored:
                own = (girths >= min(arm.girths) - 1e-6) & (girths <= max(arm.girths) + 1e-6)
                length[own], clear[own] = places_between(
                    cuts, start + np.abs(girths[own] - arm.girths[0])
                )
                length[own] *= 2 if any(run.free) else 1
    return length, clear


def places_between(supports: Array, at: Array) -> tuple[Array, Array]:
    """The length of the span that each place lies in, and its distance to the nearer support."""
    span = np.searchsorted(supports, at).clip(1, len(supports) - 1)
    return supports[span] - supports[span - 1], np.minimum(
        at - supports[span - 1], supports[span] - at
    )


def _along_hull(
    panel: Panel, girths: Array, breadth: Array, lines: Array, resting: Sequence[float]
) -> Spans:
    """The longest span of each member."""
    (y, z), each, bay = panel.position(girths).T, np.ones(len(girths)), np.diff(lines).argmax()
    length, carried = (
        each * (lines[bay + 1] - lines[bay]),
        sum(lines[bay] + 1 < x < lines[bay + 1] - 1 for x in resting),
    )
    return Spans(
        role=panel.role,
        panel=panel,
        position=girths,
        length=length,
        breadth=breadth,
        y=y,
        z=z,
        run=length,
        carried=each * carried,
    )


def support_stations(layout: Layout, group: Group, order: Sequence[str]) -> Array:
    """Where along the module a set of longitudinals or a girder is held."""
    if group.kind == "longitudinals":
        held = _crossing(layout, group, order)[0] + floor_stations(
            layout, layout.section.panel(group.panel).point_names
        )
    else:
        held = [
            x
            for p in layout.fittings.pillars
            if group.at in propped_by(layout, p)
            for x in layout[p.group].positions
        ]
        if group.role == "longitudinal":
            held += _frames_at(layout, group.at) + floor_stations(layout, [group.at])
    return _distinct([0.0, layout.length, *held])


def _frames_at(layout: Layout, point: str) -> list[float]:
    panels = (panel.name for panel in layout.section.panels if point in panel.point_names)
    return list({round(x): x for name in panels for x, _ in layout.lines(name, "frames")}.values())


def longitudinal_spans(layout: Layout, group: Group, order: Sequence[str]) -> list[Spans]:
    panel = layout.section.panel(group.panel)
    _, below, peers = _crossing(layout, group, order)
    if below:
        lines = _distinct([0.0, panel.width, *peers])
        gaps = np.diff(lines)
        for run in frame_runs(layout, below):
            if len(at := _on_run(run, panel, peers)):
                cuts = np.diff(_distinct([0.0, run.stations[-1], *at]))
                gaps[[0, -1]] = np.maximum(gaps[[0, -1]], cuts.max())
    else:
        lines = girth_lines(layout, panel)
        gaps = _widths(layout, panel, lines, 2.0)
    breadth = _breadths(group.positions, lines, gaps)
    return [
        _along_hull(
            panel, np.array(group.positions), breadth, support_stations(layout, group, order), below
        )
    ]


def propped_breadth(layout: Layout, point: str) -> float:
    """The breadth of hull that a girder or a pillar at this point carries."""
    total, topology = 0.0, topology_of(layout.section)
    runs = topology.runs(
        frozenset(
            {
                point,
                *(g.at for g in layout.groups if g.kind == "girder" and g.role != "longitudinal"),
            }
        )
    )
    for arm in topology.arms[point]:
        lengths = [
            run.stations[-1] / (1 if any(run.free) else 2)
            for run in runs
            if any(a.key == arm.key for a in run.arms)
        ]
        total += max(lengths) * (2 if arm.ends[0, 0] == 0 else 1) * (not arm.panel.on_centreline)
    return total


def girder_spans(layout: Layout, group: Group) -> list[Spans]:
    """One for each panel that meets the girder, as any of them may bring the greatest pressure."""
    edges = layout.section.edges_at(group.at)
    resting = [] if group.role == "longitudinal" else _frames_at(layout, group.at)
    gaps = [
        np.diff(girth_lines(layout, e.panel))[-1 if e.last else 0]
        * (e.panel.copies if e.on_centreline else 1)
        for e in edges
    ]
    breadth = propped_breadth(layout, group.at) if resting else sum(gaps) / 2
    lines = support_stations(layout, group, ())
    return [
        _along_hull(edge.panel, np.array([edge.girth]), np.array([breadth]), lines, resting)
        for edge in edges
    ]


def spans_of(
    layout: Layout, group: Group, order: Sequence[str] | None = None, *, every: bool = True
) -> list[Spans]:
    """Of a set or a girder. Unless `every` is set, one frame stands for those that are like it."""
    if group.kind == "girder":
        return girder_spans(layout, group)
    order = order or carrying_order(layout, group.panel)
    return (
        frame_spans(layout, group, order, every=every)
        if group.kind == "frames"
        else longitudinal_spans(layout, group, order)
    )
