"""The spaces that the panels of a half section enclose. The centre plane closes them inboard."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import shapely
from shapely import LineString, Polygon

from hullproof.cases.errors import CaseError
from hullproof.cases.hull.panel import Panel, Point
from hullproof.cases.hull.section import SMALLEST, Section

FAR = 1e7  # mm: beyond any hull


def cells(panels: Iterable[Panel]) -> list[Polygon]:
    """Return the closed spaces between these panels, from the lowest upward."""
    lines = [LineString(panel.points) for panel in panels]
    heights = [z for line in lines for y, z in line.coords if y == 0]
    if len(set(heights)) > 1:
        lines.append(LineString([(0, min(heights)), (0, max(heights))]))
    spaces = shapely.get_parts(shapely.polygonize(shapely.get_parts(shapely.union_all(lines))))
    return sorted(spaces, key=lambda cell: (round(cell.centroid.y), cell.centroid.x))


def _paths(section: Section, start: str, end: str) -> list[tuple[str, ...]]:
    """Return the points along each panel from `start` up to `end`, which is left out."""
    paths = []
    for panel in section.panels_through(start):
        names = panel.point_names
        if start != end and end in names:
            first = names.index(start)
            last = names.index(end)
            paths.append(names[first:last] if first < last else names[first:last:-1])
    return paths


def trace(section: Section, names: Sequence[str], *, closed: bool) -> tuple[str, ...]:
    """Return an outline, with the points that a panel passes through between two of its own.

    If it must be `closed`, each side has to follow a panel or the centre plane.
    """
    points = section.points
    if len(names) > 1 and names[0] == names[-1]:
        names = names[:-1]
    route: list[str] = []
    for start, end in pairwise([*names, names[0]]):
        # A panel that the outline has already come along cannot also lead it back.
        visited = {*route, *names}
        paths = [path for path in _paths(section, start, end) if visited.isdisjoint(path[1:])]
        in_centre_plane = points[start][0] == points[end][0] == 0
        if closed and not paths and not in_centre_plane:
            raise CaseError(
                f"it is open: no panel joins '{start}' to '{end}'; "
                "list its corners in order round the space"
            )
        route.extend(sorted(paths, key=len)[0] if paths else [start])
    shape = Polygon([points[name] for name in route]) if len(route) >= 3 else Polygon()
    if not shape.is_valid or shape.area < 1:
        raise CaseError(
            "these points enclose no space, or their outline crosses itself; "
            "list the corners in order"
        )
    return tuple(route)


def bulkhead_outline(section: Section, route: Sequence[str]) -> tuple[Point, ...]:
    """Return the outline through these points; with none, that of all that the section encloses."""
    if route:
        return tuple(section.points[name] for name in route)
    whole = shapely.union_all(cells(section.panels))
    if not isinstance(whole, Polygon) or whole.is_empty:
        raise CaseError("the section is not closed, so a bulkhead would have a free edge")
    return tuple((y, z) for y, z in whole.exterior.coords[:-1])


def is_open_to_mirror(section: Section, space: Polygon) -> bool:
    """Return whether a space reaches the centre plane somewhere that no tight panel closes it."""
    _, bottom, _, top = space.bounds
    inboard = space.exterior.intersection(LineString([(0, bottom), (0, top)]))
    walls = (p for p in section.panels if p.on_centreline and p.role != "girder")
    closed = sum(inboard.intersection(LineString(wall.points)).length for wall in walls)
    return bool(inboard.length - closed > SMALLEST)


def chords(outline: Polygon, axis: int, position: float) -> list[tuple[float, float]]:
    """Return from and to of each piece of the line y (axis 0) or z = position in the outline."""
    far = 1e9
    ends = [(position, -far), (position, far)] if axis == 0 else [(-far, position), (far, position)]
    pieces = shapely.get_parts(shapely.line_merge(outline.intersection(LineString(ends))))
    bounds = (piece.bounds for piece in pieces if piece.length > SMALLEST)
    return sorted((box[1 - axis], box[3 - axis]) for box in bounds)
