"""Displacement along three lines of a module: its keel, a frame, and a row of plates.

A mesh has no nodes exactly on these lines. Those count that lie about as near as the nearest do.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from hullproof.app.results.fields import Fields, Values
from hullproof.cases.hull.fittings import Extent
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import PlateField
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.section import SMALLEST
from hullproof.fem.arrays import Array

_SHELL_ROLES = ("keel", "bottom", "bilge", "side", "deck")  # in order from the keel
_END_TOLERANCE = 1e-6  # mm
_STATION_DECIMALS = 3  # nodes whose x agrees to this many lie at one station
_RING_POINTS = 200  # on each panel, for the line of a frame
# A node is on a line if it is no farther off than this quantile of nodes, and a little more.
_LENGTHWISE_QUANTILE = 0.2
_LENGTHWISE_SLACK = 2  # mm, and a hundredth of the panel's width
_RING_QUANTILE = 0.1
_RING_LENGTH_PER_SLACK = 400
_CLEARLY_WORSE = 1.001  # the side y < 0 is shown if it deflects more than the other by this factor


@dataclass(frozen=True, eq=False)
class DeflectionCurve:
    """The size of the displacement at each distance `along` a line, in mm.

    It is NaN in an opening, so that no line is drawn across that.
    """

    name: str
    place: str
    axis: str  # the label of `along`
    along: Array
    deflection: Values

    @property
    def greatest(self) -> float:
        return float(np.nanmax(self.deflection, initial=0))


class _Nodes(NamedTuple):
    """The nodes of the module itself on one side, turned to y >= 0, and how far each moves."""

    points: Array
    deflection: Values


def deflection_curves(layout: Layout, fields: Fields) -> list[DeflectionCurve]:
    """Return the keel, the frame nearest the middle, and the row of the widest bottom plates.

    At full breadth, each is taken on the side where it deflects more.
    """
    curves = _curves_on_side(layout, fields, side=1)
    if not (fields.body.nodes[:, 1] < -SMALLEST).any():
        return curves
    opposite = _curves_on_side(layout, fields, side=-1)
    return [
        other if other.greatest > _CLEARLY_WORSE * curve.greatest else curve
        for curve, other in zip(curves, opposite, strict=True)
    ]


def _curves_on_side(layout: Layout, fields: Fields, side: int) -> list[DeflectionCurve]:
    """Return the three curves on the side where y has this sign."""
    shell = _shell(layout)
    bottom = [panel for panel in shell if panel.role == "bottom"] or shell
    points = fields.body.nodes * (1, side, 1)
    x, y, _ = points.T
    inside = (y >= 0) & (x > -_END_TOLERANCE) & (x < layout.length + _END_TOLERANCE)
    nodes = _Nodes(points[inside], fields.deflection[inside])

    keel = DeflectionCurve("Keel", "", "x, mm", *_lengthwise(layout, nodes, shell[0], girth=0.0))

    frames = _first_frames(layout, bottom + shell)
    middle = layout.length / 2
    station = min(frames, key=lambda frame: abs(frame - middle), default=middle)
    frame = DeflectionCurve(
        "Frame" if frames else "Section",
        f"x {station:.0f}" if side > 0 else f"x {station:.0f}, y < 0",
        "Girth from the keel, mm",
        *_round_the_shell(layout, nodes, shell, station),
    )

    widest = _widest_field(layout, bottom)
    panel = layout.section.panel(widest.panel)
    girth = sum(widest.girth) / 2
    place = f"y {side * panel.position(girth)[0]:.0f}"
    plating = DeflectionCurve("Plating", place, "x, mm", *_lengthwise(layout, nodes, panel, girth))
    return [keel, frame, plating]


def _first_frames(layout: Layout, panels: Sequence[Panel]) -> list[float]:
    """Return x of the frames on the first of these panels that has any."""
    for panel in panels:
        if frames := layout.positions(panel.name, "frames"):
            return frames
    return []


def _widest_field(layout: Layout, panels: Sequence[Panel]) -> PlateField:
    """Return the widest plate field on these panels; of several, the one most in mid-panel."""
    widths = {panel.name: panel.width for panel in panels}

    def rank(field: PlateField) -> tuple[int, float]:
        low, high = field.girth
        return round(high - low), -abs(low + high - widths[field.panel])

    return max((field for field in layout.fields if field.panel in widths), key=rank)


def _lengthwise(layout: Layout, nodes: _Nodes, panel: Panel, girth: float) -> tuple[Array, Values]:
    """Return x and the deflection of the node nearest to a line of the shell, at each station.

    Stations inside a web have no node near the line, and are left out.
    """
    x = nodes.points[:, 0]
    distances = np.linalg.norm(nodes.points[:, 1:] - panel.place(x / layout.length, girth), axis=1)
    station_of = x.round(_STATION_DECIMALS)
    order = np.lexsort([distances, station_of])
    stations, first = np.unique(station_of[order], return_index=True)
    nearest = order[first]
    usual = np.quantile(distances[nearest], _LENGTHWISE_QUANTILE)
    near = distances[nearest] <= usual + _LENGTHWISE_SLACK + panel.width / 100
    openings = layout.fittings.openings_in(panel.name)
    gaps = [opening.x for opening in openings if opening.girth[0] < girth < opening.girth[1]]
    return _with_gaps(stations[near], nodes.deflection[nearest[near]], gaps)


def _round_the_shell(
    layout: Layout, nodes: _Nodes, shell: Sequence[Panel], x: float
) -> tuple[Array, Values]:
    """Return the girth from the keel and the deflection of the shell's nodes nearest to x."""
    offsets = np.abs(nodes.points[:, 0] - x)
    ring = np.flatnonzero(offsets <= offsets.min() + 10.0**-_STATION_DECIMALS)
    run = x / layout.length
    pieces = [panel.place(run, np.linspace(0, panel.width, _RING_POINTS)) for panel in shell]
    line = shapely.LineString(np.vstack(pieces))
    points = shapely.points(nodes.points[ring, 1:])
    distances = shapely.distance(points, line)
    slack = line.length / _RING_LENGTH_PER_SLACK
    near = distances <= np.quantile(distances, _RING_QUANTILE) + slack
    girths = shapely.line_locate_point(line, points[near])
    gaps = []
    for panel in shell:
        for opening in layout.fittings.openings_in(panel.name):
            if opening.x[0] < x < opening.x[1]:
                edges = shapely.points(panel.place(run, np.array(opening.girth)))
                gaps.append(shapely.line_locate_point(line, edges))
    return _with_gaps(np.sort(girths), nodes.deflection[ring[near][girths.argsort()]], gaps)


def _with_gaps(along: Array, deflection: Values, gaps: Sequence[Extent]) -> tuple[Array, Values]:
    """Return a curve with a point of NaN in the middle of each gap."""
    middles = np.sort([(start + end) / 2 for start, end in gaps])
    places = np.searchsorted(along, middles)
    return np.insert(along, places, middles), np.insert(deflection, places, np.nan)


def _shell(layout: Layout) -> list[Panel]:
    """Return the longest chain of outer panels, end to end, that starts nearest the centre line."""
    panels = list(layout.section.panels)
    panels = [panel for panel in panels if not panel.on_centreline] or panels
    panels = [panel for panel in panels if panel.role in _SHELL_ROLES] or panels

    def rank(chain: list[Panel]) -> tuple[float, float]:
        first_y, _ = chain[0].points[0]
        return sum(panel.width for panel in chain), -first_y

    return max((_chain_from(panel, panels) for panel in panels), key=rank)


def _chain_from(first: Panel, panels: Sequence[Panel]) -> list[Panel]:
    """Return a panel and those that lead on from it. At a fork, the role nearer the keel does."""

    def rank(panel: Panel) -> int:
        return _SHELL_ROLES.index(panel.role) if panel.role in _SHELL_ROLES else 0

    chain = [first]
    while True:
        end = chain[-1].point_names[-1]
        following = [one for one in panels if one.point_names[0] == end and one not in chain]
        if not following:
            return chain
        chain.append(min(following, key=rank))
