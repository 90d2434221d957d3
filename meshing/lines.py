"""Lines of nodes along one direction, and the stretches of equal elements between them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.fem.arrays import Array, Mask


class Division(NamedTuple):
    """A stretch that is cut into equal elements."""

    start: float
    end: float
    elements: int


Divisions = tuple[Division, ...]


def nearest(lines: Array, position: float) -> int:
    return int(np.abs(lines - position).argmin())


def middles(lines: Array) -> Array:
    return (lines[1:] + lines[:-1]) / 2


def between(values: Array, stations: Array, at: Array) -> Array:
    """Return (rows, places) from values (rows, stations), interpolated straight."""
    first = np.searchsorted(stations, at).clip(1, len(stations) - 1) - 1
    run = (at - stations[first]) / np.diff(stations)[first]
    return values[:, first] * (1 - run) + values[:, first + 1] * run


def within(places: Array, extent: tuple[float, float]) -> Mask:
    return (places > extent[0]) & (places < extent[1])


def merged(
    cuts: Sequence[float], extent: float, distance: float, kept: Sequence[float] = ()
) -> list[float]:
    """Return lines from 0 to the extent in order: those `kept`, and the cuts clear of them.

    Of cuts that are closer than the distance, the one given first stays.
    """
    lines = list(kept) or [0.0, extent]
    for cut in cuts:
        if 0 < cut < extent and min(abs(cut - line) for line in lines) >= distance:
            lines.append(cut)
    return sorted(lines)


def stations_of(layout: Layout) -> list[float]:
    """Return each x at which the shell has a knuckle, or a panel ends."""
    return [run * layout.length for run in layout.section.panels[0].runs[1:-1]]


def ends_of_panels(layout: Layout) -> list[float]:
    return [x for panel in layout.section.panels for x in layout.panel_ends(panel.name)]


def lines_of(divisions: Divisions) -> Array:
    """Return the position of every line of nodes."""
    stretches = (np.linspace(start, end, count + 1)[1:] for start, end, count in divisions)
    return np.concatenate([[0.0], *stretches])


def element_count(divisions: Divisions) -> int:
    return sum(division.elements for division in divisions)


def in_a_row(modules: Sequence[Sequence[Division]], length: float) -> Divisions:
    """Return the divisions of modules of this length, each placed after the one before."""
    return tuple(
        Division(start + number * length, end + number * length, count)
        for number, module in enumerate(modules)
        for start, end, count in module
    )


def covered_share(lines: Array, low: Array | float, high: Array | float) -> Array:
    """Return (..., cells) the share of each cell between the lines that lies from low to high."""
    clipped = np.clip(lines, np.asarray(low)[..., None], np.asarray(high)[..., None])
    return np.diff(clipped) / np.diff(lines)


def unbroken(present: Mask) -> list[tuple[int, int]]:
    """Return the first and the last node of each unbroken row of cells that are present."""
    edges = np.flatnonzero(np.diff(np.concatenate([[0], present, [0]])))
    return list(zip(edges[::2].tolist(), edges[1::2].tolist(), strict=True))
