"""What each panel is to the rule, and the surfaces that the panels make.

A *surface* is plating that leads on from panel to panel: the shell with its deck and superstructure
is one, and a sole, a bulwark or a fin is another. A plate field runs on only within its surface.

A panel keeps the role that the case gives it, unless its place rules that out. So a `side` inside
the hull is a web, a `deck` there is a sole, and a `side` that stands on the deck is superstructure.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from hullproof.cases.hull.panel import SOLE, Panel
from hullproof.cases.hull.section import SMALLEST, Edge, Section
from hullproof.cases.hull.topology import topology_of
from hullproof.fem.arrays import Array
from hullproof.optim.rules.iso12215.inputs import HULL_ROLES, SHELL_ROLES, SUPERSTRUCTURE_ROLES

_BESIDE = 2 * SMALLEST  # mm from a panel, at which each of its faces is looked at
_RAIL = 0.15  # of the girth of the two main branches at a junction: a shorter one is a mere rail
_LEAST_SIDE_DECK = 0.04  # of the section's breadth: plating nearer the side than this is hull
_LEAST_RISE = 150.0  # mm above the deck: anything lower is a step in the deck


def with_roles(section: Section, roles: dict[str, str]) -> Section:
    """Return the section with other roles for the panels that are named."""

    def recast(panel: Panel) -> Panel:
        role = roles.get(panel.name, panel.role)
        return replace(panel, role=role, ends=tuple(map(recast, panel.ends)))

    return Section(tuple(map(recast, section.panels))) if roles else section


def as_placed(section: Section, waterline: float) -> Section:
    """Return the section with the role that each panel's place gives it all along."""
    roles: dict[str, set[str]] = defaultdict(set)
    for stretch in section.stretches:
        inside = with_roles(stretch, _roles_inside(stretch, waterline))
        for panel in with_roles(inside, _roles_on_deck(inside, waterline)).panels:
            roles[panel.name].add(panel.role)
    agreed = {name: min(own) for name, own in roles.items() if len(own) == 1}
    return with_roles(
        section, {n: role for n, role in agreed.items() if role != section.panel(n).role}
    )


def surfaces_of(section: Section) -> list[Section]:
    """Return the surfaces that take a pressure: the shell first.

    They are those of the stretch that has most plating, and then what other stretches add.
    """
    surfaces: list[Section] = []
    for stretch in sorted(section.stretches, key=lambda s: -sum(p.width for p in s.panels)):
        taken = {panel.name for surface in surfaces for panel in surface.panels}
        left = [panel for panel in stretch.panels if panel.name not in taken]
        surfaces += _joined([panel for panel in left if not panel.is_inner])
        surfaces += _joined([panel for panel in left if panel.role == SOLE])
    return surfaces


def _enclosed_area(surface: Section) -> float:
    """Return the area between a surface and the centre plane, in mm²."""
    lines = (np.array(panel.points).T for panel in surface.panels)
    return abs(sum(float((y[1:] + y[:-1]) @ np.diff(z)) for y, z in lines)) / 2


def _joined(panels: Sequence[Panel]) -> list[Section]:
    """Return these panels by surface, with the one that encloses most first.

    On the centreline each leads on into its own mirror image.
    """
    whole = Section(tuple(panels))
    surface_of = {panel.name: {panel.name} for panel in panels}
    for point, (y, _) in whole.points.items():
        edges = whole.edges_at(point)
        if y > 0 and len(edges) > 1:
            one, other = _leading_on(whole, edges)
            merged = surface_of[one.panel.name] | surface_of[other.panel.name]
            surface_of |= dict.fromkeys(merged, merged)
    distinct = dict.fromkeys(frozenset(names) for names in surface_of.values())
    surfaces = (Section(tuple(p for p in panels if p.name in names)) for names in distinct)
    return sorted(surfaces, key=lambda surface: -_enclosed_area(surface))


def _girth_beyond(section: Section, edge: Edge) -> float:
    """Return the girth of an edge's panel, and of all that is joined to it away from that edge."""
    reached = {edge.panel.name: edge.panel}
    pending = [edge.panel]
    while pending:
        for point in set(pending.pop().point_names) - {edge.point}:
            joined = [p for p in section.panels_through(point) if p.name not in reached]
            reached |= {panel.name: panel for panel in joined}
            pending += joined
    return sum(panel.width for panel in reached.values())


def _leading_on(section: Section, edges: Sequence[Edge]) -> tuple[Edge, Edge]:
    """Return the two edges at a point that lie straightest, leaving out any rail or bulwark."""
    if len(edges) == 2:
        return edges[0], edges[1]
    girths = {edge.panel.name: _girth_beyond(section, edge) for edge in edges}
    second_longest = sorted(girths.values())[-2]

    def is_rail(edge: Edge) -> bool:
        is_short = girths[edge.panel.name] < _RAIL * second_longest
        return edge.panel.role == "bulwark" or (is_short and not edge.opposite.on_centreline)

    def merit(pair: tuple[Edge, Edge]) -> tuple[int, float]:
        return sum(map(is_rail, pair)), float(pair[0].away @ pair[1].away)

    return min(combinations(edges, 2), key=merit)


def _chord(panel: Panel) -> Array:
    """Return how far a panel runs outboard, and upward."""
    return np.subtract(panel.points[-1], panel.points[0])


def is_level(panel: Panel) -> bool:
    outboard, upward = _chord(panel)
    return bool(abs(outboard) >= abs(upward))


def _heights(panel: Panel) -> list[float]:
    return [z for _, z in panel.points]


def _role_inside(panel: Panel) -> str:
    """Return the role of a panel that no sea meets. A sole is pressed to the left of its run."""
    if not is_level(panel):
        return "girder"
    return SOLE if _chord(panel)[0] < 0 else "inner-bottom"


def _faces(panel: Panel) -> Array:
    """Return (places, 2) y and z just off both faces of each facet."""
    middles = (panel.girths[1:] + panel.girths[:-1]) / 2
    offset = _BESIDE * panel.inward(middles)
    return np.concatenate([panel.position(middles) + offset, panel.position(middles) - offset])


def _roles_inside(section: Section, waterline: float) -> dict[str, str]:
    """Return the role of each panel that is written as shell, but lies inside the hull.

    In an open boat the weather reaches a sole, which is then a deck that no sea meets.
    """
    outside = [panel for panel in section.panels if not panel.is_inner]
    arms = topology_of(Section(tuple(outside))).arms
    if len(_joined(outside)) < 2 and all(len(leaving) <= 2 for leaving in arms.values()):
        return {}
    import shapely  # loaded only where the shell branches

    from hullproof.cases.hull.spaces import cells

    def within(space: shapely.Geometry, panels: Iterable[Panel]) -> list[Panel]:
        written = (panel for panel in panels if panel.role in SHELL_ROLES)
        return [panel for panel in written if shapely.contains_xy(space, *_faces(panel).T).all()]

    enclosed = within(shapely.union_all(cells(outside)), outside)
    roles = {panel.name: _role_inside(panel) for panel in enclosed}
    shell, *others = _joined([panel for panel in outside if panel.name not in roles])
    lids = (shapely.Polygon(outline).buffer(0) for outline in _to_the_centre_plane(shell))
    hold = shapely.union_all(list(lids))
    if not any(y == 0 for y, _ in shell.points.values()):  # then it has no bottom
        return roles
    for surface in others:
        is_a_deck = any(panel.role not in HULL_ROLES for panel in surface.panels)
        for panel in within(hold, surface.panels):
            if not is_a_deck:
                roles[panel.name] = _role_inside(panel)
            elif min(_heights(panel)) < waterline:
                roles[panel.name] = "cockpit"
    return roles


def _to_the_centre_plane(surface: Section) -> Iterator[list[tuple[float, float]]]:
    """Yield the outline of the space between each panel and the centre plane."""
    for panel in surface.panels:
        first, *_, last = _heights(panel)
        yield [(0.0, first), *panel.points, (0.0, last)]


def _roles_on_deck(section: Section, waterline: float) -> dict[str, str]:
    """Return the role of each panel that is written as shell, but stands on a deck or sinks in it.

    Each is followed from a weather deck, and knows the height of the last deck before it.
    """
    outside = [panel for panel in section.panels if not panel.is_inner]
    decks = [p for p in outside if p.role == "deck" and min(_heights(p)) > waterline]
    if not decks:
        return {}
    deck_edge = max(y for deck in decks for y, _ in deck.points)
    outermost = deck_edge * (1 - 2 * _LEAST_SIDE_DECK)
    inboard = [p for p in outside if max(y for y, _ in p.points) <= outermost]
    pending = [(deck, deck.points[-1][1]) for deck in decks if deck not in inboard]
    roles: dict[str, str] = {}
    while pending:
        before, deck_height = pending.pop()
        for panel in inboard:
            if panel.name in roles or panel.point_names[0] not in before.point_names[1:]:
                continue
            role = _role_on_deck(panel, roles.get(before.name, "deck"), deck_height, waterline)
            roles[panel.name] = role if panel.role in SHELL_ROLES else panel.role
            pending.append((panel, panel.points[-1][1] if role == "deck" else deck_height))
    return {name: role for name, role in roles.items() if role != section.panel(name).role}


def _role_on_deck(panel: Panel, follows: str, deck_height: float, waterline: float) -> str:
    """Return the role of a panel that lies inboard of a deck, after one of the role `follows`."""
    heights = _heights(panel)
    if min(heights) < waterline:
        return "cockpit"
    if is_level(panel):
        is_top = follows in SUPERSTRUCTURE_ROLES and min(heights) > deck_height + _LEAST_RISE
        return "superstructure" if is_top else "deck"
    if heights[-1] < heights[0]:
        return "cockpit"
    return "superstructure" if max(heights) > deck_height + _LEAST_RISE else "deck"
