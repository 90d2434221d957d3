"""Join the loose polylines of a half section into a graph of nodes and edges.

In this module `gap` is the distance in mm within which two ends count as one.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from scipy.spatial import KDTree

from hullproof.cases.errors import CaseError
from hullproof.cases.importing.notes import Notes
from hullproof.cases.importing.polylines import ROUND_OFF, Polyline, distance_between
from hullproof.fem.arrays import Array, Indices

MOST_CONTACTS = 50_000
MOST_JUNCTIONS = 500
_SNAP_TO_CENTRELINE = 2.0  # mm: a plain joint of two pieces moves no farther than this onto it
_NOTICEABLE_MOVE = 0.05  # mm: less is lost when the points are written to a tenth


@dataclass(frozen=True, eq=False)
class GraphEdge:
    """A polyline from one node to another. Its `number` is the same in both directions."""

    number: int
    start: int
    end: int
    polyline: Polyline

    def reversed(self) -> "GraphEdge":
        return GraphEdge(self.number, self.end, self.start, self.polyline.reversed())


# The edges that leave each node.
Graph = dict[int, list[GraphEdge]]


def line_strings(polylines: Iterable[Polyline]) -> np.ndarray:
    """Return the polylines as an array of shapely's lines."""
    return np.array([shapely.LineString(polyline.points) for polyline in polylines])


def graph_of(edges: Iterable[GraphEdge]) -> Graph:
    """Return the graph that holds each of these edges in both directions."""
    graph: Graph = defaultdict(list)
    for edge in edges:
        graph[edge.start].append(edge)
        graph[edge.end].append(edge.reversed())
    return dict(graph)


def build_graph(polylines: Sequence[Polyline], gap: float, notes: Notes) -> tuple[Graph, Array]:
    """Return the graph of the polylines, and the places of its nodes, (nodes, 2).

    A polyline of no length is a point, and gives no edge.
    """
    polylines = [polyline for polyline in polylines if polyline.length > ROUND_OFF]
    if not polylines:
        return {}, np.empty((0, 2))
    pieces = list(_split_at_contacts(polylines, gap))
    ends = np.vstack([piece.ends for piece in pieces])
    nodes, node_of_end = _merge_ends(ends, gap)
    _snap_to_centreline(nodes, np.bincount(node_of_end), gap)
    node_of_end = _first_in_same_place(nodes)[node_of_end]
    graph = graph_of(_edges(pieces, nodes, node_of_end, gap))
    if sum(len(edges) > 2 for edges in graph.values()) > MOST_JUNCTIONS:
        raise CaseError(
            f"its curves meet at more than the limit of {MOST_JUNCTIONS} junctions; "
            "choose fewer by --layer"
        )
    largest_move = distance_between(nodes[node_of_end], ends).max()
    if largest_move > _NOTICEABLE_MOVE:
        notes.tell(
            f"Ends were moved by up to {largest_move:.1f} mm, "
            f"to close gaps of up to {gap:.3g} mm (--gap)."
        )
    return graph, nodes


def _split_at_contacts(polylines: Sequence[Polyline], gap: float) -> Iterator[Polyline]:
    """Yield the pieces of the polylines, each split wherever another crosses it or ends on it."""
    lines = line_strings(polylines)
    tree = shapely.STRtree(lines)
    ends = shapely.points([polyline.ends for polyline in polylines])
    contact_count = 0
    for index, (polyline, line) in enumerate(zip(polylines, lines, strict=True)):
        near = tree.query(line, "dwithin", gap)
        near = near[near != index]
        contact_count += len(near)
        if contact_count > MOST_CONTACTS:
            raise CaseError(
                f"its curves touch more than the limit of {MOST_CONTACTS:,} times; "
                "choose fewer by --layer"
            )
        ends_on_line = shapely.dwithin(ends[near], line, gap)
        crossing_lines = lines[near[~ends_on_line.any(axis=1)]]
        crossings = shapely.get_coordinates(shapely.intersection(line, crossing_lines))
        contacts = np.concatenate([ends[near][ends_on_line], shapely.points(crossings)])
        yield from _split_at_girths(polyline, shapely.line_locate_point(line, contacts), gap)


def _split_at_girths(polyline: Polyline, girths: Array, gap: float) -> list[Polyline]:
    """Return the pieces between these girths, leaving none shorter than the gap."""
    length = polyline.length
    cuts = [0.0]
    for girth in np.sort(girths):
        if cuts[-1] + gap < girth < length - gap:
            cuts.append(float(girth))
    is_closed = distance_between(polyline.start, polyline.end) <= gap < length / 4
    if is_closed and len(cuts) == 1:  # an edge needs two different nodes
        cuts.append(length / 2)
    return [polyline.part(start / length, end / length) for start, end in pairwise([*cuts, length])]


def _merge_ends(ends: Array, gap: float) -> tuple[Array, Indices]:
    """Return a node for each cluster of (n, 2) ends, and the number of each end's node, (n,).

    An end on the centreline stays where it is. Any other node lies at the median of its ends.
    """
    tree = KDTree(ends)
    off_centreline = np.abs(ends[:, 0]) > ROUND_OFF
    unassigned = -1
    node_of_end = np.full(len(ends), unassigned)
    nodes: list[Array] = []
    for index in np.argsort(off_centreline, kind="stable"):
        if node_of_end[index] != unassigned:
            continue
        near = tree.query_ball_point(ends[index], gap)
        cluster = [other for other in near if node_of_end[other] == unassigned]
        node_of_end[cluster] = len(nodes)
        nodes.append(np.median(ends[cluster], axis=0) if off_centreline[index] else ends[index])
    return np.array(nodes), node_of_end


def _snap_to_centreline(nodes: Array, end_counts: Indices, gap: float) -> None:
    """Move the free ends and the junctions that are near the centreline onto it, in place."""
    offset = np.abs(nodes[:, 0])
    plain_joint = end_counts == 2
    very_near = offset < min(gap, _SNAP_TO_CENTRELINE)
    nodes[(offset <= gap) & (~plain_joint | very_near), 0] = 0


def _first_in_same_place(nodes: Array) -> Indices:
    """Return for each of (n, 2) nodes the first that lies in its place, which is mostly itself.

    Nodes on either side of the centreline can meet when they are moved onto it.
    """
    return np.array([min(near) for near in KDTree(nodes).query_ball_point(nodes, ROUND_OFF)])


def _edges(
    pieces: list[Polyline], nodes: Array, node_of_end: Indices, gap: float
) -> Iterator[GraphEdge]:
    """Yield an edge for each piece that joins two nodes. One that is drawn twice counts once."""
    drawn_between: dict[tuple[int, int], list[Polyline]] = defaultdict(list)
    node_pairs = node_of_end.reshape(-1, 2).tolist()
    for number, (piece, (start, end)) in enumerate(zip(pieces, node_pairs, strict=True)):
        twins = drawn_between[start, end]
        is_repeat = any(distance_between(twin.at(0.5), piece.at(0.5)) <= gap for twin in twins)
        if start == end or is_repeat:
            continue
        polyline = piece.stretched_to(nodes[start], nodes[end])
        if np.abs(polyline.y).max() <= gap and nodes[start, 0] == nodes[end, 0] == 0:
            polyline = Polyline(nodes[[start, end]], layer=polyline.layer)
        drawn_between[start, end].append(polyline)
        drawn_between[end, start].append(polyline.reversed())
        yield GraphEdge(number, start, end, polyline)


def branch_of(graph: Graph, first: GraphEdge, stops: set[int]) -> list[GraphEdge]:
    """Return an edge and all that hangs on its end, as far as the nodes in `stops`."""
    branch = {first.number: first}
    waiting = [first]
    while waiting:
        node = waiting.pop().end
        if node in stops:
            continue
        for edge in graph[node]:
            if edge.number not in branch:
                branch[edge.number] = edge
                waiting.append(edge)
    return list(branch.values())


def chains_of(graph: Graph, edges: list[GraphEdge], stops: set[int]) -> list[list[Polyline]]:
    """Return these edges gathered into chains, each from one junction or stop to the next."""
    remaining = {edge.number for edge in edges}
    nodes = sorted({node for edge in edges for node in (edge.start, edge.end)})
    leaving = {node: [edge for edge in graph[node] if edge.number in remaining] for node in nodes}
    junctions = [node for node in nodes if node in stops or len(leaving[node]) != 2]
    chains = []
    for junction in junctions:
        for first in leaving[junction]:
            chain = []
            edge = first
            while edge.number in remaining:
                remaining.remove(edge.number)
                chain.append(edge.polyline)
                if edge.end not in junctions:
                    edge = next(other for other in leaving[edge.end] if other.number != edge.number)
            if chain:
                chains.append(chain)
    return chains
