"""The plate fields of a panel from support to support, as arrays in mm.

The layout's fields lie between stiffeners. These also end at floors, knuckles and other panels, and
run on across a seam that holds nothing. `topology` says what may hold.

A knuckle or a junction must also pass as a beam between the frames. A plate of width s and
thickness t carries a pressure p with p / σ = 2 t² / s². Over a span l, its edge then needs a
modulus of t² l² / 6 s, and a fold of depth h has about t h² / 4. So a fold is as strong as the
plating that it holds if h ≥ l √(2 t / 3 s). An eighth of its span does for any plate that is at
least 43 thicknesses wide. No scantling enters, so a search cannot gain or lose a support by one.
"""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from hullproof.cases.hull.folds import support_depth
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.reach import inside
from hullproof.cases.hull.section import SMALLEST, Edge, edges_of
from hullproof.cases.hull.topology import topology_of
from hullproof.cases.materials.buckling import OUTSTAND
from hullproof.fem.arrays import Array, Indices, Mask

_Arrays = TypeVar("_Arrays")

_SPAN_PER_DEPTH = 8  # the most, of a fold that holds plating


@dataclass(frozen=True, eq=False, kw_only=True)
class Plates:
    """Fields of one role. Each of `x`, `girth`, `y` and `z` is (fields, 2): from and to."""

    role: str
    panel: Panel | None  # None on a transverse bulkhead
    number: Indices  # as in the id of the layout's field
    length: Array  # along the hull
    width: Array  # which leads on across a seam that is no support
    x: Array
    girth: Array
    y: Array
    z: Array

    @property
    def short(self) -> Array:
        return np.minimum(self.length, self.width)

    @property
    def long(self) -> Array:
        return np.maximum(self.length, self.width)


def some_of(table: _Arrays, rows: Indices | Mask) -> _Arrays:
    """Return plates or spans with only these rows of each of their arrays."""
    chosen = copy(table)
    arrays = {name: value for name, value in vars(table).items() if isinstance(value, np.ndarray)}
    vars(chosen).update({name: value[rows] for name, value in arrays.items()})
    return chosen


def distinct(places: Sequence[float]) -> Array:
    """Return these places in order, with one for any that coincide."""
    ordered = np.sort(places)
    return ordered[np.append(True, np.diff(ordered) >= SMALLEST)]


def one_of_each(sizes: Array) -> Indices:
    """Return the index of the first of each size."""
    return np.unique(np.round(sizes, 3), return_index=True)[1]


def field_at(starts: Array, x: Array, girth: Array) -> Indices:
    """Return the number of the field at each place, or of the nearest.

    `starts` (fields, 2) has the least x and girth of each, bay by bay and then along the girth.
    """
    bays, bay = np.unique(starts[:, 0], return_inverse=True)
    apart = 2 * max(starts[:, 1].max(), girth.max(initial=0.0)) + 1
    in_bay = np.maximum(np.searchsorted(bays, x) - 1, 0)
    found = np.searchsorted(apart * bay + starts[:, 1], apart * in_bay + girth) - 1
    return np.maximum(found, np.searchsorted(bay, in_bay))


def floor_stations(layout: Layout, points: Sequence[str]) -> list[float]:
    """Return each x at which a floor stands that reaches all these points."""
    stations: list[float] = []
    for floor in layout.fittings.floors:
        from shapely import MultiPoint, Polygon  # loaded only where there are floors

        places = MultiPoint([layout.section.points[point] for point in points])
        if Polygon(floor.outline).buffer(SMALLEST).contains(places):
            stations += layout[floor.group].positions
    return stations


def bay_lines(layout: Layout, panel: Panel) -> Array:
    """Return each x at which a panel's plating is held from edge to edge, and its two ends."""
    ends = panel.stretch(layout.length)
    floors = inside(floor_stations(layout, panel.point_names), ends)
    return distinct([*ends, *layout.positions(panel.name, "frames"), *floors])


def is_held(layout: Layout, panel: Panel, index: int, x: float | None = None) -> bool:
    """Return whether another panel or a girder holds a panel's point: at x, or all along."""
    point = panel.point_names[index]
    seam = topology_of(layout.section).seam(panel, index)
    if seam.is_folded and (seam.onward is None or _passes_as_a_beam(layout, panel, point)):
        return True
    girder = layout.any_girder_at(point)
    return bool(girder and (layout.runs_through(girder) if x is None else layout.is_at(girder, x)))


def _passes_as_a_beam(layout: Layout, panel: Panel, point: str) -> bool:
    """Return whether the fold at a point is deep enough to hold a panel's plating.

    No pressure acts on the web of a girder, so any flange will do for that.
    """
    if panel.role == "girder":
        return True
    longest_span = _SPAN_PER_DEPTH * support_depth(layout.section, point)
    return longest_span >= layout.length or longest_span >= np.diff(bay_lines(layout, panel)).max()


def girth_lines(layout: Layout, panel: Panel, x: float | None = None) -> Array:
    """Return the panel's edges, and the girths at which its plating is held: at x, or all along."""
    longitudinals = layout.longitudinals_at(panel.name, x)
    inner_points = range(1, len(panel.points) - 1)
    held = [panel.girths[index] for index in inner_points if is_held(layout, panel, index, x)]
    return distinct([0.0, panel.width, *held, *(at for at, _ in longitudinals)])


def overhang(layout: Layout, edge: Edge, x: float | None = None) -> float | None:
    """Return how far the plating runs on beyond an edge before it is held; None if it never is."""
    topology = topology_of(layout.section)
    total = 0.0
    for _ in range(2 * len(layout.section.panels) + 1):
        if is_held(layout, edge.panel, edge.index, x):
            return total
        onward = topology.seam(edge.panel, edge.index).onward
        if onward is None:
            return None
        edge = Edge(onward.panel, last=onward.start == 0)  # the far edge of the next panel
        gaps = np.diff(girth_lines(layout, edge.panel))
        total += gaps[0 if edge.last else -1]
        if len(gaps) > 1:
            return total
    return total


def widths_between(
    layout: Layout, panel: Panel, lines: Array, free_factor: float, x: float | None = None
) -> Array:
    """Return the widths between these girths, with the plating that runs on beyond each edge.

    A width that ends at a free edge is multiplied by `free_factor`.
    """
    widths = np.diff(lines)
    beyond = {-1 if edge.last else 0: overhang(layout, edge, x) for edge in edges_of(panel)}
    for end, extra in beyond.items():
        widths[end] += extra or 0.0
    for end, extra in beyond.items():
        if extra is None:
            widths[end] *= free_factor
    return widths


def _beside_openings(layout: Layout, panel: Panel, x: Array, girth: Array, whole: Array) -> Array:
    """Return the widths of fields, where an opening with no coaming may leave a free edge."""
    width = whole
    for opening in layout.fittings.openings_in(panel.name):
        if opening.coaming:
            continue
        low, high = opening.girth
        in_its_bays = (x[:, 0] < opening.x[1]) & (x[:, 1] > opening.x[0])
        is_cut = in_its_bays & (girth[:, 0] < high + SMALLEST) & (girth[:, 1] > low - SMALLEST)
        left = np.minimum(np.maximum(low - girth[:, 0], girth[:, 1] - high), whole)
        width = np.where(is_cut, np.maximum(width, OUTSTAND * left), width)
    return width


def _strakes(layout: Layout, panel: Panel, x: float) -> Array:
    """Return (fields, 3) the girths from and to, and the width, of each field at x."""
    across = girth_lines(layout, panel, x)
    widths = widths_between(layout, panel, across, OUTSTAND, x)
    return np.column_stack([across[:-1], across[1:], widths])


def _numbers(layout: Layout, panel: Panel, x: Array, girth: Array, *, are_alike: bool) -> Indices:
    """Return the number of the layout's field that each of these lies in."""
    if not are_alike:
        starts = [(own.x[0], own.girth[0]) for own in layout.fields if own.panel == panel.name]
        return field_at(np.array(starts), x.mean(axis=1), girth.mean(axis=1)) + 1
    longitudinals = layout.positions(panel.name, "longitudinals")
    frames_aft = np.searchsorted(layout.positions(panel.name, "frames"), x.mean(axis=1))
    in_bay = np.searchsorted(longitudinals, girth.mean(axis=1)) + 1
    return frames_aft * (len(longitudinals) + 1) + in_bay


def plates_of(layout: Layout, panel: Panel, *, every: bool = True) -> Plates:
    """Return a panel's fields bay by bay, and in each bay along the girth.

    Unless `every` is set, one bay stands for all of its length.
    """
    along = bay_lines(layout, panel)
    sets = [*layout.on_panel(panel.name, "longitudinals"), *layout.of_kind("girder")]
    are_alike = not (
        panel.is_partial or layout.compartment.unheld or any(group.x for group in sets)
    )
    bays: Indices
    if every or layout.fittings.openings_in(panel.name) or not are_alike:
        bays = np.arange(len(along) - 1)
    else:
        bays = one_of_each(np.diff(along))
    middles = (along[bays] + along[bays + 1]) / 2
    strakes = [_strakes(layout, panel, at) for at in (middles[:1] if are_alike else middles)]
    strakes *= len(bays) if are_alike else 1
    bay = np.repeat(bays, [len(each) for each in strakes])
    x = along[np.column_stack([bay, bay + 1])]
    girth, whole = np.split(np.concatenate(strakes), [2], axis=1)
    is_free = np.isin(x, layout.free_ends(panel.name)).any(axis=1)
    edges = panel.position(girth)
    return Plates(
        role=panel.role,
        panel=panel,
        number=_numbers(layout, panel, x, girth, are_alike=are_alike),
        length=(x[:, 1] - x[:, 0]) * np.where(is_free, OUTSTAND, 1.0),
        width=_beside_openings(layout, panel, x, girth, whole[:, 0]),
        x=x,
        girth=girth,
        y=edges[..., 0],
        z=edges[..., 1],
    )
