"""Loose strokes joined into a half section: its shell from the keel round, and the plating inside it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from scipy.spatial import KDTree

from hullproof.cases.errors import CaseError
from hullproof.cases.files.limits import MOST_ENTRIES
from hullproof.cases.importing.notes import Notes
from hullproof.cases.importing.polylines import Stroke, bounds, size_of, turn
from hullproof.fem.arrays import Array

MOST_CONTACTS = 50_000
MOST_JUNCTIONS = 500
_DETAIL = 0.15  # of the section's size: a smaller thing is a stiffener or a symbol, not plating
_THINNEST = 0.015  # of the section's size: two lines nearer than this are the faces of one plate


@dataclass(frozen=True)
class Network:
    """Each run is a list of strokes, end to end. Wherever runs meet, all have the end of a stroke."""

    shell: list[Stroke]
    inner: list[list[Stroke]]
    dropped: list[Stroke]


@dataclass(frozen=True, eq=False)
class _Edge:
    number: int  # the same for both directions
    start: int
    end: int
    stroke: Stroke


_Graph = dict[int, list[_Edge]]


def usual_gap(strokes: Sequence[Stroke]) -> float:
    return max(3.0, 0.002 * size_of(strokes))


def _lines(strokes: Iterable[Stroke]) -> Array:
    return np.array([shapely.LineString(stroke.points) for stroke in strokes])


def _samples(strokes: Sequence[Stroke]) -> Array:
    step = sum(stroke.length for stroke in strokes) / 300
    return np.vstack([s.at((np.arange(n := int(s.length / step) + 1) + 0.5) / n) for s in strokes])


def find_centreline(strokes: Sequence[Stroke], gap: float, notes: Notes) -> tuple[float, int]:
    """Where the centreline is in the drawing, and 1 if the half to read is to its right, else -1."""
    (left, bottom), (right, top) = bounds(strokes)
    middle, tree = (left + right) / 2, shapely.STRtree(_lines(strokes))

    def drawn(points: Array) -> float:
        return len(set(tree.query(shapely.points(points), "dwithin", 2 * gap)[0])) / len(points)

    def upright(x: float) -> bool:
        return drawn(np.linspace([x, bottom], [x, top], 20)) == 1

    symmetric = drawn(_samples(strokes) * [-1, 1] + [2 * middle, 0]) > 0.8
    for edge, side in ((left, 1), (right, -1)):
        if abs(edge) <= gap and upright(edge):
            half = not symmetric or drawn(np.array([[middle, top]])) == 1
            if symmetric:
                taken = "a half" if half else "a whole"
                notes.warn(
                    f"A box with a side at 0 may be a half or a whole; {taken} was taken (--centreline)."
                )
            return (0.0, side) if half else (middle, 1)
    if abs(middle) <= gap or symmetric:
        return (0.0 if abs(middle) <= gap else middle), 1
    points = np.vstack([stroke.points for stroke in strokes])
    keel = points[points[:, 1] <= bottom + gap, 0]
    for edge, side in ((left, 1), (right, -1)):
        if abs(edge) <= gap and np.abs(keel - edge).min() < (right - left) / 2:
            return 0.0, side
    if left < 0 < right and np.abs(keel).min() <= gap:
        return 0.0, 1 if right >= -left else -1
    inset = [keel.min() - left, right - keel.max()]
    if max(inset) <= gap:  # a flat bottom: the side stands at one end of it
        inset = [float(upright(left)), float(upright(right))]
    if min(inset) > gap or inset[0] == inset[1]:
        raise CaseError(
            "the centreline cannot be told from the shape; give its place in the drawing by --centreline"
        )
    centre, side = (left, 1) if inset[0] < inset[1] else (right, -1)
    if gap < side * centre < 0.5 * (right - left):
        notes.warn(
            f"The section starts {abs(centre):.0f} mm from the origin. The centreline was taken there, not at 0."
        )
    return centre, side


def outboard(strokes: Iterable[Stroke], gap: float) -> list[Stroke]:
    """What lies on the centreline or beyond it, at y > 0."""
    kept = []
    for stroke in strokes:
        y, cuts = stroke.points[:, 0], np.empty(0)
        if y.min() < -gap and y.max() > gap:
            at = np.flatnonzero((y[:-1] < 0) != (y[1:] < 0))
            cuts = (
                stroke.girths[at] + np.diff(stroke.girths)[at] * y[at] / (y[at] - y[at + 1])
            ) / stroke.length
        parts = (stroke.part(a, b) for a, b in pairwise([0, *cuts, 1]) if b > a)
        kept += [
            part
            for part in parts
            if part.points[:, 0].min() >= -gap or part.points[:, 0].max() > gap
        ]
    return kept


def on_centreline(stroke: Stroke) -> bool:
    return not stroke.points[:, 0].any()


def _parted(strokes: Sequence[Stroke], gap: float) -> Iterator[Stroke]:
    """Cut wherever another stroke crosses or ends."""
    lines = _lines(strokes)
    tree, ends = shapely.STRtree(lines), shapely.points([s.points[[0, -1]] for s in strokes])
    contacts = 0
    for index, (stroke, line) in enumerate(zip(strokes, lines, strict=True)):
        near = tree.query(line, "dwithin", gap)
        near = near[near != index]
        if (contacts := contacts + len(near)) > MOST_CONTACTS:
            raise CaseError(
                f"its curves touch more than the limit of {MOST_CONTACTS:,} times; choose fewer by --layer"
            )
        touching = shapely.dwithin(ends[near], line, gap)
        crossings = shapely.points(
            shapely.get_coordinates(shapely.intersection(line, lines[near[~touching.any(1)]]))
        )
        cuts = [0.0]
        for girth in np.sort(
            shapely.line_locate_point(line, np.concatenate([ends[near][touching], crossings]))
        ):
            if cuts[-1] + gap < girth < stroke.length - gap:
                cuts.append(float(girth))
        if (
            len(cuts) == 1
            and np.hypot(*(stroke.points[0] - stroke.points[-1])) <= gap < stroke.length / 4
        ):
            cuts.append(stroke.length / 2)  # a closed curve
        yield from (
            stroke.part(a / stroke.length, b / stroke.length)
            for a, b in pairwise([*cuts, stroke.length])
        )


def _graph(strokes: Sequence[Stroke], gap: float, notes: Notes) -> tuple[_Graph, Array]:
    """Ends within `gap` of each other become one node. A curve that is drawn twice counts once."""
    pieces = list(_parted(strokes, gap))
    ends = np.vstack([piece.points[[0, -1]] for piece in pieces])
    tree, node_of, places = KDTree(ends), np.full(len(ends), -1), list[Array]()
    for index in np.argsort(np.abs(ends[:, 0]) > 1e-6, kind="stable"):
        if node_of[index] < 0:
            near = [
                other for other in tree.query_ball_point(ends[index], gap) if node_of[other] < 0
            ]
            node_of[near] = len(places)
            places.append(
                ends[index] if abs(ends[index, 0]) <= 1e-6 else np.median(ends[near], axis=0)
            )
    nodes = np.array(places)
    graph: _Graph = defaultdict(list)
    degree = np.bincount(node_of)
    nodes[
        (np.abs(nodes[:, 0]) <= gap) & ((degree != 2) | (np.abs(nodes[:, 0]) < min(gap, 2.0))), 0
    ] = 0
    for number, (piece, (a, b)) in enumerate(
        zip(pieces, node_of.reshape(-1, 2).tolist(), strict=True)
    ):
        twins = (edge for edge in graph.get(a, ()) if edge.end == b)
        if a != b and not any(
            np.hypot(*(edge.stroke.at(0.5) - piece.at(0.5))) <= gap for edge in twins
        ):
            stroke = piece.between(nodes[a], nodes[b])
            if np.abs(stroke.points[:, 0]).max() <= gap and nodes[a, 0] == nodes[b, 0] == 0:
                stroke = Stroke(nodes[[a, b]], layer=stroke.layer)
            graph[a].append(_Edge(number, a, b, stroke))
            graph[b].append(_Edge(number, b, a, stroke.reversed()))
    if sum(len(edges) > 2 for edges in graph.values()) > MOST_JUNCTIONS:
        raise CaseError(
            f"its curves meet at more than the limit of {MOST_JUNCTIONS} junctions; choose fewer by --layer"
        )
    if (moved := np.hypot(*(nodes[node_of] - ends).T).max()) > 0.05:
        notes.read.append(
            f"Ends were moved by up to {moved:.1f} mm, to close gaps of up to {gap:.3g} mm (--gap)."
        )
    return dict(graph), nodes


def _reach(graph: _Graph, first: _Edge, stops: set[int]) -> list[_Edge]:
    """All that hangs on an edge, as far as the nodes in `stops`."""
    found, waiting = {first.number: first}, [first]
    while waiting:
        node = waiting.pop().end
        for edge in graph[node] if node not in stops else ():
            if edge.number not in found:
                found[edge.number] = edge
                waiting.append(edge)
    return list(found.values())


def _walk(graph: _Graph, nodes: Array, detail: float) -> list[_Edge]:
    """From the keel round the outside, which is to keep to the right, until the centreline or a free edge."""

    def large(edge: _Edge) -> bool:
        return (
            edge.stroke.length > detail
            or size_of(e.stroke for e in _reach(graph, edge, {edge.start})) > detail
        )

    starts = [e for n in graph if nodes[n, 0] == 0 for e in graph[n] if not on_centreline(e.stroke)]
    starts.sort(key=lambda edge: (nodes[edge.start, 1], edge.stroke.heading()[1]))
    # A flat shoe under a centre girder is not where the shell starts.
    first = next((edge for edge in starts if large(edge)), None)
    if first is None:
        nearest = np.abs(nodes[:, 0]).min()
        raise CaseError(
            f"no plating starts at the centreline; the nearest end is {nearest:.1f} mm off (--gap)"
        )
    if any(edge.start == first.start and edge is not first and large(edge) for edge in starts):
        raise CaseError(
            "several sections start at the keel, as in a body plan; choose one by --layer"
        )
    path, seen = [first], {first.start}
    while (node := path[-1].end) not in seen and nodes[node, 0] != 0:
        seen.add(node)
        onward = [edge for edge in graph[node] if edge.end not in seen]
        angles = {
            edge: float(turn(path[-1].stroke.heading(last=True), edge.stroke.heading()))
            for edge in onward
        }
        if len(onward) > 1:
            main = [edge for edge in onward if large(edge)]
            onward = [
                min(main, key=angles.__getitem__)
                if main
                else min(onward, key=lambda e: abs(angles[e]))
            ]
        if not onward:
            break
        path += onward
    return path


def _runs(edges: list[_Edge], graph: _Graph, stops: set[int]) -> Iterator[list[Stroke]]:
    """Edges gathered from one junction to the next."""
    left = {edge.number for edge in edges}
    nodes = sorted({node for edge in edges for node in (edge.start, edge.end)})
    kept = {node: [edge for edge in graph[node] if edge.number in left] for node in nodes}
    junctions = [node for node in nodes if node in stops or len(kept[node]) != 2]
    for edge in (edge for node in junctions for edge in kept[node]):
        run = []
        while edge.number in left:
            left.remove(edge.number)
            run.append(edge.stroke)
            if edge.end not in junctions:
                edge = next(other for other in kept[edge.end] if other.number != edge.number)
        if run:
            yield run


def connect(
    strokes: Sequence[Stroke], gap: float, notes: Notes, *, shell_only: bool = False
) -> Network:
    """`strokes` are a half section in mm, with the centreline at y = 0."""
    graph, nodes = _graph(strokes, gap, notes) if strokes else ({}, np.empty((0, 2)))
    if not graph:
        raise CaseError("nothing lies beside the centreline; check --centreline and --gap")
    size = size_of(strokes)
    path = _walk(graph, nodes, _DETAIL * size)
    shell, used = [edge.stroke for edge in path], {edge.number for edge in path}
    if shell_only:
        return Network(shell, [], [])
    on_shell = {path[0].start, *(edge.end for edge in path)}
    inner, small = list[list[Stroke]](), list[Stroke]()
    for edge in [edge for node in (*sorted(on_shell), *graph) for edge in graph[node]]:
        if edge.number in used:
            continue
        members = {
            e.number: e
            for start in (edge, *graph[edge.start] * (edge.start not in on_shell))
            for e in _reach(graph, start, on_shell)
        }
        used.update(members)
        part = [member.stroke for member in members.values()]
        if all(map(on_centreline, part)) and edge.start in on_shell:
            inner += _runs(list(members.values()), graph, on_shell)
        elif (
            edge.start not in on_shell
            and not all(map(on_centreline, part))
            and _in_the_way(part, shell, size)
        ):
            raise CaseError(_apart(part, shell))
        elif edge.start in on_shell and size_of(part) > _DETAIL * size:
            inner += _runs(
                _without_stubs(list(members.values()), on_shell, _DETAIL * size, small),
                graph,
                on_shell,
            )
        else:
            small += part
    if len(inner) > MOST_ENTRIES["panels"]:
        raise CaseError(
            f"it has more than the limit of {MOST_ENTRIES['panels']} panels; choose fewer lines by --layer"
        )
    _refuse_double_lines([*shell, *(stroke for run in inner for stroke in run)], size)
    if small:
        notes.warn(
            f"{len(small)} short lines were taken for stiffeners or symbols and left out; see the picture."
        )
    return Network(shell, inner, small)


def _in_the_way(part: list[Stroke], shell: list[Stroke], size: float) -> bool:
    """Whether a loose part could be plating: it is large, or it would carry on the shell's free edge."""
    tips = np.vstack([stroke.points[[0, -1]] for stroke in part])
    carries_on = (
        shell[-1].points[-1, 0] > 0
        and np.hypot(*(tips - shell[-1].points[-1]).T).min() < 0.02 * size
    )
    return size_of(part) > _DETAIL * size or bool(carries_on)


def _without_stubs(
    edges: list[_Edge], fixed: set[int], detail: float, small: list[Stroke]
) -> list[_Edge]:
    """Short branches with a free end, square to what they stand on, are stiffeners; they are moved to `small`."""
    graph: _Graph = defaultdict(list)
    for edge in edges:
        graph[edge.start].append(edge)
        graph[edge.end].append(_Edge(edge.number, edge.end, edge.start, edge.stroke.reversed()))
    stubs: dict[int, _Edge] = {}
    for node, around in graph.items():
        for edge in around if len(around) > 2 else ():
            branch = _reach(graph, edge, fixed | {node})
            in_line = any(
                abs(turn(-other.stroke.heading(), edge.stroke.heading())) < 0.3 for other in around
            )
            held = any(e.end in fixed or on_centreline(e.stroke) for e in branch)
            if not in_line and not held and size_of(e.stroke for e in branch) < detail:
                stubs |= {e.number: e for e in branch}
    small += [edge.stroke for edge in stubs.values()]
    return [edge for edge in edges if edge.number not in stubs]


def _apart(part: list[Stroke], shell: list[Stroke]) -> str:
    link = shapely.shortest_line(
        *(shapely.multilinestrings(_lines(strokes)) for strokes in (shell, part))
    )
    (y, z), layers = link.coords[0], ", ".join(sorted({stroke.layer for stroke in part}))
    where = (
        f"lines{f' on layer {layers}' if layers else ''} are {link.length:.1f} mm from the shell"
    )
    cure = f"join them or give --gap {np.ceil(link.length + 0.1):g}; if they are not, choose the section by --layer"
    return f"{where}, at y = {y:.0f}, z = {z:.0f}. If they are plating, {cure}. Draw each plate as one line"


def _refuse_double_lines(strokes: list[Stroke], size: float) -> None:
    points = np.vstack([stroke.points for stroke in strokes])
    middle = shapely.LineString([(0, points[:, 1].min() - 1), (0, points[:, 1].max() + 1)])
    for cell in shapely.get_parts(
        shapely.polygonize(shapely.get_parts(shapely.union_all([*_lines(strokes), middle])))
    ):
        if cell.length > size and 2 * cell.area / cell.length < _THINNEST * size:
            raise CaseError(
                "plating is drawn by both its faces; keep one line for each plate, or choose by --layer"
            )
