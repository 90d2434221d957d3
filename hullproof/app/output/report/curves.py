"""Displacement along three lines of a module: its keel, a frame, and a row of plates."""

from dataclasses import dataclass

import numpy as np
import shapely

from hullproof.app.results.fields import Fields, Values
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.panel import Panel
from hullproof.fem.arrays import Array

_SHELL = ("keel", "bottom", "bilge", "side", "deck")


@dataclass(frozen=True, eq=False)
class Curve:
    name: str
    place: str
    axis: str
    along: Array
    deflection: Values


def deflection_curves(layout: Layout, fields: Fields) -> list[Curve]:
    """The frame is the one nearest the middle, and the plates are the row of the widest in the bottom."""
    shell = _shell(layout)
    bottom = [panel for panel in shell if panel.role == "bottom"] or shell
    nodes, moved = fields.body.nodes, fields.deflection
    inside = (nodes[:, 1] >= 0) & (nodes[:, 0] > -1e-6) & (nodes[:, 0] < layout.length + 1e-6)
    nodes, moved = nodes[inside], moved[inside]

    def lengthwise(panel: Panel, girth: float) -> tuple[Array, Values]:
        """At each station, the node nearest to a line of the shell. Stations inside a web have none near it."""
        distances = np.linalg.norm(
            nodes[:, 1:] - panel.place(nodes[:, 0] / layout.length, girth), axis=1
        )
        order = np.lexsort([distances, nodes[:, 0].round(3)])
        stations, first = np.unique(nodes[order, 0].round(3), return_index=True)
        rows = order[first]
        near = distances[rows] <= np.quantile(distances[rows], 0.2) + 2 + panel.width / 100
        return stations[near], moved[rows[near]]

    frames = next(
        (found for panel in bottom + shell if (found := layout.lines(panel.name, "frames"))), []
    )
    x = min(
        (place for place, _ in frames),
        key=lambda place: abs(place - layout.length / 2),
        default=layout.length / 2,
    )
    ring = np.flatnonzero(np.abs(nodes[:, 0] - x) <= np.abs(nodes[:, 0] - x).min() + 1e-3)
    line = shapely.LineString(
        np.vstack(
            [panel.place(x / layout.length, np.linspace(0, panel.width, 200)) for panel in shell]
        )
    )
    points = shapely.points(nodes[ring, 1:])
    off = shapely.distance(points, line)
    near = off <= np.quantile(off, 0.1) + line.length / 400
    girths = shapely.line_locate_point(line, points[near])

    names = {panel.name: panel for panel in bottom}
    widest = max(
        (field for field in layout.fields if field.panel in names),
        key=lambda field: (
            round(field.girth[1] - field.girth[0]),
            -abs(sum(field.girth) - names[field.panel].width),
        ),
    )
    panel, middle = names[widest.panel], sum(widest.girth) / 2
    return [
        Curve("Keel", "", "x, mm", *lengthwise(shell[0], 0.0)),
        Curve(
            "Frame" if frames else "Section",
            f"x {x:.0f}",
            "Girth from the keel, mm",
            np.sort(girths),
            moved[ring[near][girths.argsort()]],
        ),
        Curve("Plating", f"y {panel.position(middle)[0]:.0f}", "x, mm", *lengthwise(panel, middle)),
    ]


def _shell(layout: Layout) -> list[Panel]:
    """The longest run of outer panels, end to end, that starts nearest the centre line."""
    panels = [panel for panel in layout.section.panels if not panel.on_centreline] or list(
        layout.section.panels
    )
    panels = [panel for panel in panels if panel.role in _SHELL] or panels

    def run_from(panel: Panel) -> list[Panel]:
        run = [panel]
        while following := [
            p for p in panels if p.point_names[0] == run[-1].point_names[-1] and p not in run
        ]:
            run.append(
                min(following, key=lambda p: _SHELL.index(p.role) if p.role in _SHELL else 0)
            )
        return run

    return max(
        map(run_from, panels),
        key=lambda run: (sum(panel.width for panel in run), -run[0].points[0][0]),
    )
