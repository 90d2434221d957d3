"""The spaces that the panels of a half section enclose, with the centre plane closing them on the inside."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import shapely
from shapely import LineString, Polygon

from hullproof.cases.errors import CaseError
from hullproof.cases.hull.fittings import Point
from hullproof.cases.hull.section import Panel, Section


def points_of(section: Section) -> dict[str, Point]:
    return {
        name: point
        for p in section.panels
        for name, point in zip(p.point_names, p.points, strict=True)
    }


def cells(panels: Iterable[Panel]) -> list[Polygon]:
    """From the lowest upward."""
    lines = [LineString(panel.points) for panel in panels]
    heights = [z for line in lines for y, z in line.coords if y == 0]
    if len(set(heights)) > 1:
        lines.append(LineString([(0, min(heights)), (0, max(heights))]))
    found = shapely.get_parts(shapely.polygonize(shapely.get_parts(shapely.union_all(lines))))
    return sorted(found, key=lambda cell: (round(cell.centroid.y), cell.centroid.x))


def trace(section: Section, names: Sequence[str], *, closed: bool) -> tuple[str, ...]:
    """An outline with the points put in that a panel passes through between two of its own.

    If it must be `closed`, each side has to follow a panel or the centre plane.
    """
    points, route = points_of(section), list[str]()
    names = names[:-1] if len(names) > 1 and names[0] == names[-1] else names
    for a, b in pairwise([*names, names[0]]):
        paths = []
        for panel in section.panels:
            if a != b and a in panel.point_names and b in panel.point_names:
                i, j = panel.point_names.index(a), panel.point_names.index(b)
                paths.append(panel.point_names[i:j] if i < j else panel.point_names[i:j:-1])
        # A panel that the outline has already come along cannot also lead it back.
        paths = [path for path in paths if not set(path[1:]) & {*route, *names}]
        if closed and not paths and not points[a][0] == points[b][0] == 0:
            raise CaseError(
                f"it is open: no panel joins '{a}' to '{b}'; list its corners in order round the space"
            )
        route += sorted(paths, key=len)[0] if paths else [a]
    if (
        len(route) < 3
        or not (shape := Polygon([points[name] for name in route])).is_valid
        or shape.area < 1
    ):
        raise CaseError(
            "these points enclose no space, or their outline crosses itself; list the corners in order"
        )
    return tuple(route)


def is_open_to_mirror(section: Section, space: Polygon) -> bool:
    """Whether a space reaches the centre plane somewhere that no tight panel closes it."""
    walls = [
        LineString(panel.points)
        for panel in section.panels
        if panel.on_centreline and panel.role != "girder"
    ]
    middle = space.exterior.intersection(LineString([(0, space.bounds[1]), (0, space.bounds[3])]))
    return bool(middle.length - sum(middle.intersection(wall).length for wall in walls) > 1)


def chords(outline: Polygon, axis: int, position: float) -> list[tuple[float, float]]:
    """From and to along the other axis, of the pieces within the outline of the line y (axis 0) or z = position."""
    far = 1e9
    line = LineString(
        [(position, -far), (position, far)] if axis == 0 else [(-far, position), (far, position)]
    )
    pieces = shapely.get_parts(shapely.line_merge(outline.intersection(line)))
    return sorted(
        (piece.bounds[1 - axis], piece.bounds[3 - axis]) for piece in pieces if piece.length > 1
    )
