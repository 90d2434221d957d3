"""The spans and spacings of stiffeners under ISO 12215-6, once it is known which carries which.

Between supports, members of similar depth form a grid. Those that run its short way span 0.6 of its
width, and the others 1.5 times the distance between crossings. A floor across the panel holds a
longitudinal. A girder spans the module or between rings, unless a corner of the shell holds it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from hullproof.cases.hull.fittings import Extent
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group, Kind
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.section import Edge, edges_of
from hullproof.optim.rules.iso12215.crossings import How, Neighbours, Regime, Relation
from hullproof.optim.rules.iso12215.curvature import curvature_factor
from hullproof.optim.rules.iso12215.shell import floors_across, parted
from hullproof.optim.rules.iso12215.supports import (
    OVERHANGING,
    edges_beyond,
    is_corner,
    overhang,
    panels_beyond,
    run_on,
)

_SHORT_WAY_SPAN = 0.6  # of a grid's width
LONG_WAY_SPAN = 1.5  # of the distance between crossings


@dataclass(frozen=True)
class LoadedSpan:
    """One span on one panel. A girder between two panels has one on each, and carries their sum.

    Attributes:
        member: the index of its member in the group.
        x, girth: the part of the panel that it carries.
        span, spacing: as the rule takes them. The spacing is the whole member's.
        share: of that spacing, the part that lies on this panel.
        past: how far the strip of a longitudinal or a girder reaches past each edge of the panel.
        curvature: kCS.
    """

    member: int
    panel: Panel
    x: Extent
    girth: Extent
    span: float
    spacing: float
    share: float = 1.0
    past: tuple[float, float] = (0.0, 0.0)
    curvature: float = 1.0


class _Piece(NamedTuple):
    """A length of a member, and the span that the rule gives it."""

    along: Extent
    span: float


def is_loaded(layout: Layout, group: Group) -> bool:
    """Return whether a group carries pressure. All do but a girder that a corner holds."""
    if group.kind != "girder":
        return True
    section = layout.section
    edges = section.edges_at(group.at)
    are_corners = (section.joint(edge) and is_corner(section, edge) for edge in edges)
    return not all(are_corners) or is_on_a_free_edge(layout, group)


def is_on_a_free_edge(layout: Layout, girder: Group) -> bool:
    """Return whether a girder has plating on one side only, anywhere along it."""
    name = layout.girder_edge(girder).panel.name
    for section in layout.section.stretches:
        edges = section.edges_at(girder.at)
        if (
            edges
            and section.joint(next((e for e in edges if e.panel.name == name), edges[0])) is None
        ):
            return True
    return False


def loaded_spans(neighbours: Neighbours, regime: Regime) -> list[LoadedSpan]:
    """Return the spans of a group in one regime, member by member. Each has equally many."""
    layout = neighbours.layout
    group = neighbours.group
    if not is_loaded(layout, group):
        return []
    if group.kind == "girder":
        spans = _girder_spans(layout, group, regime, neighbours.girder_span or layout.length)
    else:
        spans = _set_spans(layout, group, regime)
    is_curved = group.kind == "frames" and layout.section.panel(group.panel).bends
    if not (layout.section.lofted or is_curved):
        return spans
    reached = list(neighbours.panels)
    for panel in neighbours.panels:
        reached += panels_beyond(layout, panel)
    return [_shaped(layout, group, span, reached) for span in spans]


def _places(layout: Layout, panel: Panel, kind: Kind, how: How, regime: Regime) -> list[float]:
    """Return the positions, in order, of a panel's members that stand in this relation."""
    lines = layout.lines(panel.name, kind)
    return [position for position, group in lines if Relation(how, group) in regime]


def _set_spans(layout: Layout, group: Group, regime: Regime) -> list[LoadedSpan]:
    """Return the spans of frames or longitudinals. Each carries up to halfway to the next."""
    panel = layout.section.panel(group.panel)
    extent = layout.extent(group)
    bounds = (0.0, extent)
    with_itself = regime | {Relation("shares", group.id)}
    carriers = [0.0, *_places(layout, panel, group.kind, "shares", with_itself), extent]
    if group.kind == "frames":
        pieces = list(_frame_pieces(layout, panel, regime))
        bounds = panel.stretch(layout.length)
        for end, beside in ((0, 1), (-1, -2)):  # the last frame carries all up to a free edge
            is_free = bounds[end] in layout.free_ends(panel.name)
            carriers[end] = bounds[end] + is_free * (bounds[end] - carriers[beside])
    else:
        pieces = list(_longitudinal_pieces(layout, group, regime))
        first_edge, last_edge = edges_of(panel)
        carriers[0] -= overhang(layout, first_edge, to_longitudinal=True)
        carriers[-1] += overhang(layout, last_edge, to_longitudinal=True)

    spans = []
    for member, position in enumerate(sorted(group.positions)):
        index = carriers.index(position, 1)
        low = (carriers[index - 1] + position) / 2
        high = (position + carriers[index + 1]) / 2
        across = (max(low, bounds[0]), min(high, bounds[1]))
        past = (max(-low, 0.0), max(high - extent, 0.0))
        for along, span in pieces:
            x, girth = (across, along) if group.kind == "frames" else (along, across)
            spans.append(LoadedSpan(member, panel, x, girth, span, high - low, past=past))
    return spans


def _grid_pieces(
    along: Extent, reach: float, crossings: Sequence[float], *, is_short_way: bool
) -> list[_Piece]:
    """Return the pieces of a member between two supports that are `reach` apart.

    `along` is the part of that which lies on its panel.
    """
    start, end = along
    inside = [position for position in crossings if start < position < end]
    if not inside:
        return [_Piece(along, reach)]
    gaps = list(pairwise([start, *inside, end]))
    if is_short_way:
        longest_gap = max(high - low for low, high in gaps)
        return [_Piece(along, max(_SHORT_WAY_SPAN * reach, longest_gap))]
    return [_Piece((low, high), min(LONG_WAY_SPAN * (high - low), reach)) for low, high in gaps]


def _frame_pieces(layout: Layout, panel: Panel, regime: Regime) -> Iterator[_Piece]:
    """Yield the pieces of a frame. Past an edge that holds nothing, it spans on to a support."""
    supports = _places(layout, panel, "longitudinals", "supports", regime)
    crossings = _places(layout, panel, "longitudinals", "crosses", regime)
    open_edges = [edge for edge in edges_of(panel) if any(edges_beyond(layout, edge))]
    for start, end in pairwise([0.0, *supports, panel.width]):
        reach = end - start
        open_ends = [edge for edge in open_edges if edge.girth in (start, end)]
        for edge in open_ends:
            if edge.on_centreline and supports:  # the mirror image of its support holds it
                reach += end - start
            else:
                reach += overhang(layout, edge, to_longitudinal=False)
        is_short_way = reach <= layout.length or bool(open_ends)
        yield from _grid_pieces((start, end), reach, crossings, is_short_way=is_short_way)


def _longitudinal_pieces(layout: Layout, group: Group, regime: Regime) -> Iterator[_Piece]:
    """Yield the pieces of a longitudinal.

    Floors make no new grid, in which both sets might claim to run the short way. They only part
    the pieces, and keep each from spanning more than from floor to floor.
    """
    panel = layout.section.panel(group.panel)
    free = layout.free_ends(panel.name)
    supports = _places(layout, panel, "frames", "supports", regime)
    crossings = _places(layout, panel, "frames", "crosses", regime)
    floors = floors_across(layout, panel)
    for bay in parted(layout.reach(group), supports):
        reach = bay[1] - bay[0]
        pieces = _grid_pieces(bay, reach, crossings, is_short_way=reach < panel.width)
        between_floors = parted(bay, floors)
        for piece in pieces:
            for start, end in parted(piece.along, floors):
                middle = (start + end) / 2
                held = next(high - low for low, high in between_floors if middle <= high)
                yield _Piece((start, end), min(piece.span, held))
    for edge in (x for x in free if x in layout.reach(group)):
        gaps = parted(layout.reach(group), sorted([*supports, *crossings, *floors]))
        start, end = next(gap for gap in gaps if edge in gap)
        yield _Piece((start, end), OVERHANGING * (end - start))


def _carried_width(layout: Layout, edge: Edge, regime: Regime) -> float:
    """Return how far from its edge a girder carries a panel: halfway to the next support."""
    sharing = _places(layout, edge.panel, "longitudinals", "shares", regime)
    if sharing:
        return min(abs(position - edge.girth) for position in sharing) / 2
    return (edge.panel.width + overhang(layout, edge.opposite, to_longitudinal=False)) / 2


def _girder_spans(layout: Layout, girder: Group, regime: Regime, length: float) -> list[LoadedSpan]:
    """Return a girder's span on each of its panels. On the centreline it carries both sides."""
    edges = layout.section.edges_at(girder.at)
    widths = [_carried_width(layout, edge, regime) for edge in edges]
    sides = 2 if edges[0].on_centreline else 1
    spacing = sum(sides * width for width in widths)
    reach = layout.reach(girder)
    length = min(length, reach[1] - reach[0])
    if all(set(reach) & set(layout.free_ends(edge.panel.name)) for edge in edges):
        length *= OVERHANGING
    spans = []
    for edge, width in zip(edges, widths, strict=True):
        on_panel = min(width, edge.panel.width)
        beyond = width - on_panel
        span = LoadedSpan(
            member=0,
            panel=edge.panel,
            x=reach,
            girth=(edge.girth - on_panel, edge.girth) if edge.last else (0.0, on_panel),
            span=length,
            spacing=spacing,
            share=sides * width / spacing,
            past=(beyond, 0.0) if edge.last else (0.0, beyond),
        )
        spans.append(span)
    return spans


def _widening_of_a_frame(layout: Layout, span: LoadedSpan, run: float) -> float:
    """Return a frame's true span over that on the reference lines, from all that it crosses."""
    low, high = span.girth
    open_ends = (edge for edge in edges_of(span.panel) if edge.girth in span.girth)
    beyond = [each for edge in open_ends for each in run_on(layout, edge, to_longitudinal=False)]
    own = float(span.panel.between(run, low, high))
    more = sum(abs(layout.section.panel(s.panel).between(run, s.near, s.far)) for s in beyond)
    whole = (own + float(more)) / (high - low + sum(each.length for each in beyond))
    may_stay_on_its_panel = span.span <= LONG_WAY_SPAN * (high - low)
    if may_stay_on_its_panel or any(each.mirrored for each in beyond):
        return max(whole, own / (high - low))
    return whole


def _shaped(layout: Layout, group: Group, span: LoadedSpan, reached: list[Panel]) -> LoadedSpan:
    """Return a span with its sizes where it lies in a loft, and the relief of a curved frame.

    Its sizes grow with the most tapered of the panels that it may run onto or share load with.
    """
    panel = span.panel
    low, high = span.girth
    x = [sorted(group.positions)[span.member]] if group.kind == "frames" else span.x
    runs = (x[0] / layout.length, x[-1] / layout.length)
    own = float(panel.widest(*runs, low, high)) / (high - low)
    others = [p for p in reached if p.name != panel.name]
    widening = max([own, *(float(p.widest(*runs, 0.0, p.width)) / p.width for p in others)])
    if layout.compartment.hull_x and group.kind == "frames":
        widening = _widening_of_a_frame(layout, span, runs[0])
    elif layout.compartment.hull_x:
        on_its_panel = min((high - low) / span.spacing, 1.0)
        widening += on_its_panel * (own - widening)
    slant = float(panel.slant(span.girth, layout.length, span.x).max())
    if group.kind != "frames":
        return replace(span, span=span.span * slant, spacing=span.spacing * widening)

    # The crown is known over the part on this panel. A span that differs from it earns less.
    on_panel = high - low
    crown = float(panel.crown(runs[0], low, high)) / (on_panel * widening)
    crown *= min(on_panel / span.span, span.span / on_panel)
    return replace(
        span,
        span=span.span * widening,
        spacing=span.spacing * slant,
        curvature=float(curvature_factor(crown)),
    )
