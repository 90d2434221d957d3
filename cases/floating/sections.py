"""The sections of a whole hull, as far as they give it buoyancy.

A section is all that lies within the shell, up to the deck or to a level line from the sheer.
Superstructures and bulwarks give none.
"""

from functools import lru_cache
from itertools import pairwise
from math import ceil

import numpy as np
import shapely

from hullproof.cases.hull.fittings import Bulkhead, Extent
from hullproof.cases.hull.section import SMALLEST, Section
from hullproof.cases.hull.spaces import FAR
from hullproof.cases.strength.hydrostatics import BonjeanCurves
from hullproof.fem.arrays import Array

_FEWEST_SPACES = 60  # along the hull, as the area is taken to be linear between two sections
_SPACES_IN_A_RAKE = 12
_ABOVE_THE_HULL = ("bulwark", "superstructure", "superstructure-front")
_COVERS = ("deck", "cockpit")
_GRID = 1e-3  # mm: lines that end this near to each other meet


def buoyant_outline(section: Section) -> Array:
    """Return (points, 2) y and z round the half section, in mm. A stem has only one point."""
    panels = [p for p in section.panels if not (p.is_inner or p.role in _ABOVE_THE_HULL)]
    shell = [panel for panel in panels if panel.role not in _COVERS] or section.panels
    sheer_z, sheer_y = max((z, y) for panel in shell for y, z in panel.points)
    heights = [z for panel in (*shell, *panels) for _, z in panel.points]
    level = [(sheer_y, sheer_z), (0.0, sheer_z)]
    centreline = [(0.0, min(heights)), (0.0, max(heights))]
    lines = [*(panel.points for panel in panels), level, centreline]
    noded = shapely.union_all([shapely.LineString(line) for line in lines], grid_size=_GRID)
    spaces = shapely.union_all(shapely.get_parts(shapely.polygonize(shapely.get_parts(noded))))
    if spaces.is_empty:
        return np.array([[0.0, min(heights)]])
    ring = max(shapely.get_parts(spaces), key=lambda space: space.area).exterior
    return np.array(ring.coords)[:: 1 if ring.is_ccw else -1]


def _inside_of(outline: Array, transom: Bulkhead, distance: float) -> Array:
    """Return the part of an outline that is in the hull, this far from a raked end's station."""
    if distance >= transom.greatest_setback or len(outline) < 3:
        return outline
    cut = transom.heights[transom.rake > 0] - distance / transom.rake
    kept = shapely.box(-FAR, cut, FAR, FAR if transom.rake > 0 else -FAR)
    pieces = shapely.get_parts(shapely.Polygon(outline).intersection(kept))
    piece = max(pieces, key=lambda each: each.area, default=shapely.Polygon())
    if piece.area == 0:
        return np.array([[0.0, cut]])
    return np.array(piece.exterior.coords)[:: 1 if piece.exterior.is_ccw else -1]


def _places(stretch: Extent, stations: tuple[float, ...]) -> list[float]:
    """Return the ends of a stretch, the stations in it, and enough places between those."""
    aft, forward = stretch
    widest = (stations[-1] - stations[0]) / _FEWEST_SPACES
    inside = (x for x in stations if aft + SMALLEST < x < forward - SMALLEST)
    places = [aft]
    for start, end in pairwise([aft, *inside, forward]):
        places += np.linspace(start, end, ceil((end - start) / widest) + 1)[1:].tolist()
    return places


@lru_cache(maxsize=8)
def hull_curves(
    compartments: tuple[tuple[Extent, Section], ...],
    stations: tuple[float, ...],
    raked: tuple[Bulkhead, ...] = (),
) -> BonjeanCurves:
    """Return the curves of a hull, from the x and the section of each compartment, in mm."""
    places = []
    outlines = []
    ends = {transom: stations[-1 if transom.is_forward else 0] for transom in raked}
    for transom, end in ends.items():
        heights = np.linspace(*transom.heights, _SPACES_IN_A_RAKE + 1)
        stations = tuple(np.union1d(stations, (end + transom.x_at(heights)).round(3)).tolist())
    for (aft, forward), section in compartments:
        for x in _places((aft, forward), stations):
            places.append(x / 1e3)
            outline = buoyant_outline(section.cut((x - aft) / (forward - aft)))
            for transom, end in ends.items():
                outline = _inside_of(outline, transom, abs(x - end))
            outlines.append(outline / 1e3)
    return BonjeanCurves.from_offsets(places, outlines)
