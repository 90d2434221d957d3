"""The centres of gravity of groups in a loft, and of those that end inside a compartment."""

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import BULKHEADS, Group
from hullproof.cases.hull.panel import MassPoints, Panel
from hullproof.fem.arrays import Array


def _segments(x: Array, places: Array) -> MassPoints:
    """Return the pieces of lines through `places` (points, lines, 2), which lie at these x."""
    points = np.concatenate([np.broadcast_to(x, places.shape[:-1])[..., None], places], axis=-1)
    lengths = np.linalg.norm(np.diff(points, axis=0), axis=-1)
    return MassPoints(lengths, (points[1:] + points[:-1])[..., ::2] / 2)


def _lengthwise(
    layout: Layout, group: Group, panel: Panel, girths: tuple[float, ...]
) -> MassPoints:
    runs = panel.runs_in(*np.divide(layout.reach(group), layout.length))[:, None]
    return _segments(runs * layout.length, panel.place(runs, np.array(girths)))


def _plating(layout: Layout, panel: Panel) -> MassPoints:
    """Return a panel's pieces, and one of negative area for each opening."""
    areas, centres = panel.mass_points(layout.length)
    areas = areas.ravel()
    centres = centres.reshape(-1, 2)
    for opening in layout.fittings.openings_in(panel.name):
        x = np.mean(opening.x)
        width = panel.between(x / layout.length, *opening.girth)
        _, z = panel.place(x / layout.length, np.mean(opening.girth))
        areas = np.append(areas, -np.ptp(opening.x) * width)
        centres = np.vstack([centres, (x, z)])
    return MassPoints(areas, centres)


def _pieces(layout: Layout, group: Group) -> MassPoints | None:
    """Return the pieces of a group; None if it is a fitting, or has no members."""
    if group.kind == "girder":
        edge = layout.girder_edge(group)
        return _lengthwise(layout, group, edge.panel, (edge.girth,))
    if not (group.panel and group.present):
        return None
    panel = layout.section.panel(group.panel)
    if group.kind == "longitudinals":
        return _lengthwise(layout, group, panel, group.positions)
    if group.kind == "frames":
        x = np.array(group.positions)
        return _segments(x, panel.place(x / layout.length, panel.girths[:, None]))
    if group.kind == "strip" and group.at != BULKHEADS:
        return _lengthwise(layout, group, panel, (sum(layout.strip_girths(group)) / 2,))
    return _plating(layout, panel) if group.kind == "plating" else None


def true_centre(layout: Layout, group: Group) -> tuple[float, float] | None:
    """Return x and z of plating, a set or a girder; None if the reference lines give them."""
    pieces = _pieces(layout, group) if layout.section.lofted or group.x else None
    if pieces is None:
        return None
    x, z = np.average(pieces.centres.reshape(-1, 2), axis=0, weights=pieces.sizes.ravel())
    return float(x), float(z)
