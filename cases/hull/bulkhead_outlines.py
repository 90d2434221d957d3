"""What a hull's bulkhead fills, from the sections on its two sides. Points are y and z."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

import shapely
from shapely import LineString, Polygon

from hullproof.cases.errors import CaseError
from hullproof.cases.hull.bulkheads import anchored_pieces
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.panel import SHELL_ROLES, Panel, Point
from hullproof.cases.hull.section import SMALLEST, Section
from hullproof.cases.hull.spaces import cells

Pieces = tuple[tuple[Point, Point], ...]

_THINNEST = 5.0  # mm: half the depth of a strip that is too thin to count as open to the weather


def _lids(outer: Sequence[Panel], sheer: Point) -> Iterator[Panel]:
    """Yield level lines to the centre plane: from the sheer, and from any side deck above it."""
    section = Section(tuple(outer))
    edges = [sheer]
    for panel in outer:
        y, z = panel.points[-1]
        is_free = len(section.panels_through(panel.point_names[-1])) == 1
        if is_free and panel.role == "deck" and z > sheer[1]:
            edges.append((y, z))
    for y, z in edges:
        if y > 0:
            yield Panel("", "", ("", ""), ((y, z), (0.0, z)))


def enclosed(panels: Sequence[Panel], *, at_an_end: bool) -> shapely.Geometry:
    """Return all that is inside the hull in a section: up to its deck, or level with its sheer.

    At an end of the hull, a deck below the sheer does not keep the sea out of the boat.
    """
    outer = [panel for panel in panels if not panel.is_inner]
    shell = [point for panel in outer if panel.role in SHELL_ROLES for point in panel.points]
    closed = shapely.union_all(cells(outer))
    if not shell:
        return closed
    sheer = max(shell, key=lambda point: point[::-1])
    is_decked = not closed.is_empty and closed.bounds[0] == 0
    if is_decked and (not at_an_end or closed.dwithin(shapely.Point(sheer), SMALLEST)):
        return closed
    return shapely.union_all(cells([*outer, *_lids(outer, sheer)]))


def ring_of(shape: Polygon) -> tuple[Point, ...]:
    return tuple((y, z) for y, z in shape.exterior.coords[:-1])


def filling(*insides: shapely.Geometry) -> tuple[Point, ...]:
    """Return the outline of all that is inside the hull on either side."""
    whole = shapely.union_all(insides)
    pieces = [piece for piece in shapely.get_parts(whole) if piece.area > 1]
    if len(pieces) != 1:
        raise CaseError("the section there is not one space; give the bulkhead's outline as points")
    return ring_of(pieces[0])


def outside_of(outline: Polygon, inside: shapely.Geometry) -> tuple[tuple[Point, ...], ...]:
    """Return the outline of each part of a bulkhead that one side of the hull leaves uncovered."""
    pieces = shapely.get_parts(outline.difference(inside))
    return tuple(ring_of(piece) for piece in pieces if not piece.buffer(-_THINNEST).is_empty)


def holding(outline: Polygon, *sides: Sequence[Panel]) -> Pieces:
    """Return the straight pieces of the shell, and of the anchored panels, that meet an outline."""
    pieces = []
    for panels in sides:
        pieces += [ends for p in panels if not p.is_inner for ends in pairwise(p.points)]
        pieces += anchored_pieces(Section(tuple(panels)))
    near = outline.buffer(SMALLEST / 2)
    meeting = (ends for ends in pieces if near.intersection(LineString(ends)).length > 2 * SMALLEST)
    return tuple(dict.fromkeys(meeting))


def _along(lines: Iterable[LineString]) -> shapely.Geometry:
    """Return a narrow band along some lines, which ends where they do."""
    return shapely.union_all([line.buffer(SMALLEST, cap_style="flat") for line in lines])


def less_openings(held: Pieces, *sides: tuple[Sequence[Panel], Sequence[LineString]]) -> Pieces:
    """Return the pieces that hold a bulkhead, but for where neither side has plating left.

    Each side is given by its panels, and by the lines that openings cut from those.
    """
    cuts = [line for _, own in sides for line in own]
    if not cuts:
        return held
    plated = [_along(LineString(p.points) for p in own) - _along(cut) for own, cut in sides]
    bare = shapely.get_parts(shapely.union_all(cuts) - shapely.union_all(plated))
    gaps = _along(line for line in bare if line.length > _THINNEST)
    left = (part for ends in held for part in shapely.get_parts(LineString(ends) - gaps))
    return tuple((part.coords[0], part.coords[-1]) for part in left if part.length > SMALLEST)


def unreached_panels(layout: Layout) -> Iterator[str]:
    """Yield a warning for each bulkhead whose `points` leave some of the shell without it."""
    for bulkhead in layout.fittings.hull_bulkheads:
        reached = Polygon(bulkhead.outline).buffer(SMALLEST)
        outer = (panel for panel in (*bulkhead.here, *bulkhead.beyond) if not panel.is_inner)
        missed = {f"'{p.name}'": p for p in outer if not reached.covers(LineString(p.points))}
        if missed and bulkhead.point_names:
            yield (
                f"hull.bulkheads.{bulkhead.name}.points: it does not reach all of "
                f"{', '.join(missed)}. Their plating and members are checked as ending free "
                "there, which is heavy. Only the analysis judges the corners that run past it."
            )
