"""Sort the lines of a half section into its shell, the plating inside it, and what is left out.

The lines are in mm, with the centreline at y = 0. Ends within `gap` of each other are joined.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from hullproof.cases.errors import CaseError
from hullproof.cases.files.limits import MOST_ENTRIES
from hullproof.cases.importing.graph import (
    Graph,
    GraphEdge,
    branch_of,
    build_graph,
    chains_of,
    graph_of,
    line_strings,
)
from hullproof.cases.importing.notes import Notes
from hullproof.cases.importing.polylines import (
    Polyline,
    all_points,
    distance_between,
    size_of,
    turn,
    turn_at_joint,
)
from hullproof.fem.arrays import Array

# These four are shares of the section's size.
_USUAL_GAP = 0.002
_DETAIL = 0.15  # a smaller thing is a stiffener or a symbol, not plating
_THINNEST = 0.015  # two lines nearer than this are the faces of one plate
_NEAR_FREE_EDGE = 0.02  # a loose line that ends this near the shell's free edge may carry it on

_LEAST_USUAL_GAP = 3.0  # mm
_IN_LINE = 0.3  # radians: a branch that turns less than this from another carries it on


@dataclass(frozen=True)
class Network:
    """The plating of a half section, as chains of polylines that follow one another.

    Wherever chains meet, each of them has the end of a polyline.

    Attributes:
        shell: the chain from the keel round the outside.
        inner: the chains inside the shell, each from one junction to the next.
        dropped: short lines that were taken for stiffeners or symbols.
    """

    shell: list[Polyline]
    inner: list[list[Polyline]]
    dropped: list[Polyline]

    @property
    def keel_z(self) -> float:
        return self.shell[0].start[1]


def usual_gap(polylines: Sequence[Polyline]) -> float:
    """Return the gap in mm that is closed in a drawing, unless the user gives another."""
    return max(_LEAST_USUAL_GAP, _USUAL_GAP * size_of(polylines))


def find_shell(polylines: Sequence[Polyline], gap: float) -> list[Polyline]:
    """Return the shell from the keel round, whatever else is drawn."""
    graph, nodes = build_graph(polylines, gap, Notes())
    _require_lines(graph)
    return _polylines(_walk_shell(graph, nodes, _DETAIL * size_of(polylines)))


def connect(polylines: Sequence[Polyline], gap: float, notes: Notes) -> Network:
    """Return the network of a half section, or refuse lines that cannot be plating as drawn."""
    graph, nodes = build_graph(polylines, gap, notes)
    _require_lines(graph)
    size = size_of(polylines)
    network = _sort_lines(graph, _walk_shell(graph, nodes, _DETAIL * size), size)
    most_panels = MOST_ENTRIES["panels"]
    if len(network.inner) > most_panels:
        raise CaseError(
            f"it has more than the limit of {most_panels} panels; choose fewer lines by --layer"
        )
    inner = [polyline for chain in network.inner for polyline in chain]
    _refuse_double_lines([*network.shell, *inner], size)
    if network.dropped:
        notes.warn(
            f"{len(network.dropped)} short lines were taken for stiffeners or symbols "
            "and left out; see the picture."
        )
    return network


def _require_lines(graph: Graph) -> None:
    if not graph:
        raise CaseError("nothing lies beside the centreline; check --centreline and --gap")


def _polylines(edges: Iterable[GraphEdge]) -> list[Polyline]:
    return [edge.polyline for edge in edges]


def _walk_shell(graph: Graph, nodes: Array, detail: float) -> list[GraphEdge]:
    """Return the edges from the keel round the outside, as far as the centreline or a free edge.

    Nothing smaller than `detail`, in mm, is taken for plating.
    """
    first = _edge_from_keel(graph, nodes, detail)
    path = [first]
    visited = {first.start}
    node = first.end
    while node not in visited and nodes[node, 0] != 0:
        visited.add(node)
        onward = [edge for edge in graph[node] if edge.end not in visited]
        if not onward:
            break
        path.append(_outermost(graph, path[-1], onward, detail))
        node = path[-1].end
    return path


def _edge_from_keel(graph: Graph, nodes: Array, detail: float) -> GraphEdge:
    """Return the lowest edge of plating that leaves the centreline."""
    starts = []
    for node, edges in graph.items():
        if nodes[node, 0] == 0:
            starts += [edge for edge in edges if not edge.polyline.on_centreline]
    starts.sort(key=lambda edge: (nodes[edge.start, 1], edge.polyline.start_heading()[1]))
    # A flat shoe under a centre girder is not where the shell starts.
    first = next((edge for edge in starts if _leads_to_plating(graph, edge, detail)), None)
    if first is None:
        nearest = np.abs(nodes[:, 0]).min()
        raise CaseError(
            f"no plating starts at the centreline; the nearest end is {nearest:.1f} mm off (--gap)"
        )
    rivals = [edge for edge in starts if edge.start == first.start and edge is not first]
    if any(_leads_to_plating(graph, edge, detail) for edge in rivals):
        raise CaseError(
            "several sections start at the keel, as in a body plan; choose one by --layer"
        )
    return first


def _outermost(
    graph: Graph, arriving: GraphEdge, onward: list[GraphEdge], detail: float
) -> GraphEdge:
    """Return the edge that carries on the shell.

    That is the plating farthest to the right or, where there are only details, the straightest.
    """
    if len(onward) == 1:
        return onward[0]

    def angle(edge: GraphEdge) -> float:
        return turn_at_joint(arriving.polyline, edge.polyline)

    plating = [edge for edge in onward if _leads_to_plating(graph, edge, detail)]
    if plating:
        return min(plating, key=angle)
    return min(onward, key=lambda edge: abs(angle(edge)))


def _leads_to_plating(graph: Graph, edge: GraphEdge, detail: float) -> bool:
    """Return whether an edge, with all that hangs on it, is larger than a detail."""
    if edge.polyline.length > detail:
        return True
    return size_of(_polylines(branch_of(graph, edge, {edge.start}))) > detail


def _sort_lines(graph: Graph, shell_edges: list[GraphEdge], size: float) -> Network:
    """Return the network, with each group of lines off the shell either kept or dropped."""
    shell = _polylines(shell_edges)
    shell_nodes = {shell_edges[0].start, *(edge.end for edge in shell_edges)}
    detail = _DETAIL * size
    inner = []
    dropped = []
    for edges in _groups_off_shell(graph, shell_edges, shell_nodes):
        polylines = _polylines(edges)
        on_centreline = all(polyline.on_centreline for polyline in polylines)
        is_loose = edges[0].start not in shell_nodes
        if is_loose:
            if not on_centreline and _could_be_plating(polylines, shell, size):
                raise CaseError(_describe_loose_lines(polylines, shell))
            dropped += polylines
        elif on_centreline:
            inner += chains_of(graph, edges, shell_nodes)
        elif size_of(polylines) > detail:
            stiffeners = _stiffener_edges(edges, shell_nodes, detail)
            plating = [edge for edge in edges if edge.number not in stiffeners]
            inner += chains_of(graph, plating, shell_nodes)
            dropped += _polylines(stiffeners.values())
        else:
            dropped += polylines
    return Network(shell, inner, dropped)


def _groups_off_shell(
    graph: Graph, shell_edges: list[GraphEdge], shell_nodes: set[int]
) -> Iterator[list[GraphEdge]]:
    """Yield each group of edges that hang together, apart from the shell.

    The groups that touch the shell come first, and the first edge of each starts on it.
    """
    used = {edge.number for edge in shell_edges}
    for node in [*sorted(shell_nodes), *graph]:
        for edge in graph[node]:
            if edge.number in used:
                continue
            roots = [edge] if node in shell_nodes else [edge, *graph[node]]
            group: dict[int, GraphEdge] = {}
            for root in roots:
                group |= {member.number: member for member in branch_of(graph, root, shell_nodes)}
            used.update(group)
            yield list(group.values())


def _could_be_plating(loose: list[Polyline], shell: list[Polyline], size: float) -> bool:
    """Return whether loose lines are large, or would carry on the shell's free edge."""
    if size_of(loose) > _DETAIL * size:
        return True
    shell_end = shell[-1].end
    has_free_edge = shell_end[0] > 0
    loose_ends = np.vstack([polyline.ends for polyline in loose])
    nearest = distance_between(loose_ends, shell_end).min()
    return bool(has_free_edge and nearest < _NEAR_FREE_EDGE * size)


def _stiffener_edges(
    edges: list[GraphEdge], shell_nodes: set[int], detail: float
) -> dict[int, GraphEdge]:
    """Return, by number, the short branches with a free end that stand square to other plating."""
    graph = graph_of(edges)
    stiffeners: dict[int, GraphEdge] = {}
    for node, leaving in graph.items():
        if len(leaving) <= 2:
            continue
        for edge in leaving:
            branch = branch_of(graph, edge, shell_nodes | {node})
            in_line = any(_are_in_line(other, edge) for other in leaving)
            held = any(part.end in shell_nodes or part.polyline.on_centreline for part in branch)
            if not in_line and not held and size_of(_polylines(branch)) < detail:
                stiffeners |= {part.number: part for part in branch}
    return stiffeners


def _are_in_line(first: GraphEdge, second: GraphEdge) -> bool:
    """Return whether two edges leave their common node in nearly opposite directions."""
    angle = turn(-first.polyline.start_heading(), second.polyline.start_heading())
    return bool(abs(angle) < _IN_LINE)


def _describe_loose_lines(loose: list[Polyline], shell: list[Polyline]) -> str:
    """Return the message for lines that could be plating, but do not reach the shell."""
    link = shapely.shortest_line(
        shapely.multilinestrings(line_strings(shell)), shapely.multilinestrings(line_strings(loose))
    )
    y, z = link.coords[0]
    layers = ", ".join(sorted({polyline.layer for polyline in loose}))
    lines = f"lines on layer {layers}" if layers else "lines"
    gap_that_joins = np.ceil(link.length + 0.1)
    return (
        f"{lines} are {link.length:.1f} mm from the shell, at y = {y:.0f}, z = {z:.0f}. "
        f"If they are plating, join them or give --gap {gap_that_joins:g}; "
        "if they are not, choose the section by --layer. Draw each plate as one line"
    )


def _refuse_double_lines(plating: list[Polyline], size: float) -> None:
    """Refuse lines that enclose a long and thin cell, alone or with the centreline."""
    z = all_points(plating)[:, 1]
    centreline = shapely.LineString([(0, z.min() - 1), (0, z.max() + 1)])
    pieces = shapely.get_parts(shapely.union_all([*line_strings(plating), centreline]))
    for cell in shapely.get_parts(shapely.polygonize(pieces)):
        perimeter = cell.length
        if perimeter > size and 2 * cell.area / perimeter < _THINNEST * size:
            raise CaseError(
                "plating is drawn by both its faces; "
                "keep one line for each plate, or choose by --layer"
            )
