"""How far along a compartment its members go, where they do not run from bulkhead to bulkhead."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from hullproof.cases.hull.fittings import Extent
from hullproof.cases.hull.panel import TIP, Panel
from hullproof.cases.hull.section import SMALLEST, Section
from hullproof.fem.arrays import Array

_TRIAL_SECTIONS = 101
_SHORTEST_FRAME = 50.0  # mm, near the tip of a panel that runs out


def carried_on(wanted: Extent, supports: Iterable[float], bounds: Extent) -> Extent:
    """Return a stretch with each end carried on to the next support, but not beyond the bounds."""
    first, last = bounds
    held = [first, *(x for x in supports if first + SMALLEST < x < last - SMALLEST)]
    start = max((x for x in held if x <= wanted[0] + SMALLEST), default=first)
    return start, min((x for x in held if x >= wanted[1] - SMALLEST and x > start), default=last)


def inside(stations: Iterable[float], limits: Extent | None) -> tuple[float, ...]:
    """Return those of the stations that lie within any limits."""
    aft, forward = limits or (-np.inf, np.inf)
    return tuple(x for x in stations if aft - SMALLEST < x < forward + SMALLEST)


def covers(one: Extent | None, other: Extent | None) -> bool:
    """Return whether one stretch holds all of another. None is the whole length."""
    return one is None or (other is not None and len(inside(other, one)) == len(other))


def with_room_for_a_frame(
    panel: Panel, length: float, stations: tuple[float, ...]
) -> tuple[float, ...]:
    """Return those of the stations at which a panel is there, and has not all but run out."""
    if not (panel.is_partial or panel.is_pointed):
        return stations
    there = inside(stations, panel.stretch(length))
    widths = panel.between(np.divide(there, length), 0.0, panel.width)
    least = min(_SHORTEST_FRAME, TIP * panel.width)
    return tuple(x for x, width in zip(there, widths, strict=True) if width >= least)


def wide_enough(panel: Panel, length: float, width: float) -> Extent:
    """Return the x between which a panel is there, less any tip that is narrower than this."""
    if not panel.is_pointed:
        return panel.stretch(length)
    runs = np.linspace(*panel.reach, _TRIAL_SECTIONS)
    widths = panel.between(runs, 0.0, panel.width)
    x = length * runs[widths >= min(width, TIP * widths.max())]
    return float(x[0]), float(x[-1])


def has_room_at(section: Section, points: Sequence[str], run: float) -> bool:
    """Return whether these points of a pillar or a floor are on plating, and have not closed up."""
    if not any(panel.is_partial or panel.is_pointed for panel in section.panels):
        return True
    there = section.cut(run).points
    if not set(points) <= there.keys():
        return False
    sizes = np.ptp([there[point] for point in points], axis=0)
    return bool((sizes.max() if len(points) == 2 else sizes.min()) >= _SHORTEST_FRAME)


def widening_between(section: Section, aft: ArrayLike, forward: ArrayLike) -> Array:
    """Return the most by which any facet is wider between two runs than on its reference line."""
    aft, forward = (np.asarray(run)[..., None] for run in (aft, forward))
    ratios = [
        panel.widest(aft, forward, panel.breaks[:-1], panel.breaks[1:])
        / np.diff(panel.breaks)
        * ((aft <= panel.reach[1]) & (forward >= panel.reach[0]))
        for panel in section.panels
    ]
    return np.concatenate(ratios, axis=-1).max(axis=-1)
