"""Where each stiffener is read: at the faces of its supports, between them and under patches.

A frame's web ends on one node of the plating, where the plating's strain is singular. So at its
foot a frame is read no nearer its end than half its depth. Its flange, which governs, is read at
the face of the joint. A buckle in a web is about as long as the web is deep, so a web of shells is
also read as the mean over that length. The foot of a member on a hull's bulkhead is read no nearer
than its whole depth, as a longitudinal may hand its moment to that node.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from hullproof.app.analysis.by_formula.gauges import (
    FittedGauges,
    between_kinks,
    means_round,
    off_the_ends,
    with_more,
)
from hullproof.cases.hull.bulkheads import set_positions
from hullproof.cases.hull.fittings import BESIDE_A_COAMING
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.member_spans import members_of
from hullproof.cases.hull.members import Group, Kind
from hullproof.cases.hull.plate_fields import bay_lines, girth_lines
from hullproof.cases.hull.reach import widening_between
from hullproof.cases.hull.supports import (
    PlaceInSpan,
    carrying_order,
    frame_places,
    frame_supports,
    places_between,
    support_stations,
)
from hullproof.fem.arrays import Array
from hullproof.meshing.builder import Chain
from hullproof.meshing.bulkhead import span_of
from hullproof.meshing.joints import bracket_toes

LENGTHWISE = ("longitudinals", "girder", "carling")

_GAUGES_ON_A_LONGITUDINAL = 3  # in each span: at its ends and its middle
_GAUGES = 9  # in each stretch of any other member
_FEW_GAUGES = 5  # where it has more than `_MANY_KINKS`
_MANY_KINKS = 5
_NEAR = 1  # mm


@dataclass(frozen=True, eq=False)
class ChainGauges:
    """One chain's gauges, those for its foot and for the means in its web, and each one's span.

    The first `regular` of them are evenly spaced in each stretch. The rest lie under patches.
    """

    gauges: FittedGauges
    feet: FittedGauges
    means: FittedGauges
    spans: PlaceInSpan
    regular: int
    in_a_stretch: int


def _kinks(layout: Layout, chain: Chain) -> list[float]:
    """Return where something rests on a stiffener, or holds it up."""
    group = layout[chain.group]
    if group.of_bulkhead:
        crossing: Kind = "stiffeners" if group.kind == "stringers" else "stringers"
        return set_positions(layout, group.part, crossing)
    panels = [layout.panel_under(group)]
    if group.kind == "girder":
        panels = [edge.panel for edge in layout.section.edges_at(group.at)]
    held_at = girth_lines if chain.across else bay_lines
    kinks = [at for panel in panels for at in held_at(layout, panel)]
    if group.kind == "frames":  # and where a longitudinal that does not run through rests on it
        kinks += [at for at, _ in layout.longitudinals_at(group.panel, chain.position)]
    if group.kind == "frames":
        on_it = [at for at in kinks if chain.stations[0] - _NEAR < at < chain.stations[-1] + _NEAR]
        if (np.diff(np.searchsorted(chain.stations, np.add(on_it, _NEAR))) < 2).any():
            # One element between longitudinals gives no slope. Their loads count as an even one.
            kinks = frame_supports(layout, group)
    if group.kind == "carling":
        kinks = [at for at in kinks if chain.stations[0] <= at <= chain.stations[-1]]
    kinks += bracket_toes(layout, group)
    if group.kind == "frames":
        kinks += layout.positions(group.panel, "carling")
    for pillar in layout.fittings.pillars:
        if group.at in pillar.points:
            kinks += layout[pillar.group].positions
    return kinks


def _spans(layout: Layout, chain: Chain, at: Array) -> PlaceInSpan:
    """Return the span in which each of these places on a chain lies."""
    group = layout[chain.group]
    if group.kind == "frames":
        return frame_places(layout, group, at)
    if group.kind in LENGTHWISE:
        supports = support_stations(layout, group, carrying_order(layout, group.panel))
        return places_between(supports, at)
    if group.kind == "coaming":  # between the deck's stiffeners, which end on it
        held_at = girth_lines if chain.across else bay_lines
        return places_between(held_at(layout, layout.section.panel(group.panel)), at)
    crosses_the_centre = group.kind == "stringers" and chain.stations[0] < _NEAR
    length = float(np.ptp(chain.stations)) * (2 if crosses_the_centre else 1)
    if group.of_hull_bulkhead:
        length = span_of(layout, chain).length
    return PlaceInSpan(np.full(len(at), length), np.full(len(at), np.inf))


def _chain_gauges(layout: Layout, chain: Chain, loaded: Array, buckle: float) -> ChainGauges:
    """Return a chain's gauges, with one at each of the `loaded` places."""
    kind = layout[chain.group].kind
    kinks = _kinks(layout, chain)
    count = _FEW_GAUGES if len(kinks) > _MANY_KINKS else _GAUGES
    if kind == "longitudinals":
        count = _GAUGES_ON_A_LONGITUDINAL
    gauges = between_kinks(chain, kinks, count)
    regular = len(gauges.at)
    more = loaded[np.abs(loaded - gauges.at[:, None]).min(axis=0, initial=np.inf) > _NEAR]
    if len(more):
        gauges = with_more(chain, kinks, gauges, more)
    feet = gauges
    if kind == "frames":
        feet = off_the_ends(chain, kinks, gauges.at, chain.depth / 2)
    elif layout[chain.group].of_hull_bulkhead:
        feet = off_the_ends(chain, kinks, gauges.at, chain.depth)
    means = gauges if chain.tops is None else means_round(chain, kinks, gauges.at, buckle)
    return ChainGauges(gauges, feet, means, _spans(layout, chain, gauges.at), regular, count)


def gauges_of(
    layout: Layout, chains: Sequence[Chain], loaded: Sequence[Array], buckle: float
) -> Iterator[ChainGauges]:
    """Yield the gauges of each chain of one group, with more at its `loaded` places.

    `buckle` is the length of one in its web.
    """
    known: dict[tuple[float, ...], ChainGauges] = {}
    for chain, places in zip(chains, loaded, strict=True):
        group = layout[chain.group]
        some_end = any(other.x for other in layout.on_panel(group.panel, "longitudinals"))
        position = 0.0 if group.is_set and not some_end else chain.position
        ends = (chain.stations[0], chain.stations[-1], *chain.clear)
        key = (len(chain.stations), *ends, position, *places)
        if key not in known:
            known[key] = _chain_gauges(layout, chain, places, buckle)
        yield known[key]


def breadths_of(layout: Layout, group: Group, chains: Sequence[Chain]) -> Array:
    """Return the breadth of plating that each chain of a group has to itself."""
    if group.kind == "coaming":
        return np.full(len(chains), BESIDE_A_COAMING)
    spans = members_of(layout, group)
    positions = np.concatenate([each.position for each in spans])
    breadths = np.concatenate([each.breadth for each in spans])
    wanted = np.array([chain.position for chain in chains])
    return breadths[np.abs(positions - wanted[:, None]).argmin(axis=1)]


def true_scales(layout: Layout, chain: Chain) -> tuple[float, float]:
    """Return the most by which a loft lengthens a chain's spans, and widens its plating."""
    if layout[chain.group].of_hull_bulkhead:
        return 1.0, 1.0
    panels = layout.section.panels
    group = layout[chain.group]
    if layout.compartment.hull_x and not group.of_bulkhead:
        panels = tuple(layout.section.panels_through(group.at)) or (layout.panel_under(group),)
    widening = max(panel.widening for panel in panels)
    slant = max(panel.steepest_slant(layout.length) for panel in panels)
    if layout.compartment.hull_x and group.kind == "frames":
        run = chain.position / layout.length
        widening = float(widening_between(layout.section, run, run))
    return (widening, slant) if chain.across else (slant, widening)
