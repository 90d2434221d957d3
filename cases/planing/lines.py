"""Lines for a concept hull, whose model has only one section. All is in mm.

The after half is the prism that the planing formulas assume. The bow is that of a usual hard-chine
boat: the chine sweeps up and in to meet the stem, and the sheer rises to the stem head.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hullproof.cases.case import Case
from hullproof.cases.hull.section import Section
from hullproof.cases.importing.lofting.shells import HalfSection
from hullproof.cases.importing.polylines import Polyline, distance_between
from hullproof.cases.planing.hulls import Dimensions
from hullproof.cases.planing.module import VeeSection, moved_points, shell_points
from hullproof.fem.arrays import Array

PRISM = 0.5  # of the length from the transom, over which the section does not change
COLLISION_BULKHEAD = 0.85  # of the length from the transom


class _Station(NamedTuple):
    """A section of the bow, by shares of the prism's."""

    place: float  # of the length
    keel_height: float  # of the chine's height here
    chine_breadth: float
    chine_rise: float  # of the side's height
    sheer_breadth: float
    sheer_height: float


_STATIONS = (
    _Station(0, 0, 1, 0, 1, 1),
    _Station(PRISM, 0, 1, 0, 1, 1),
    _Station(0.66, 0.02, 0.9, 0.08, 0.96, 1.03),
    _Station(0.77, 0.12, 0.69, 0.21, 0.83, 1.06),
    _Station(COLLISION_BULKHEAD, 0.33, 0.44, 0.35, 0.64, 1.09),
    _Station(0.9, 0.6, 0.23, 0.46, 0.47, 1.11),
    _Station(0.945, 1, 0, 0.58, 0.28, 1.13),
)
_STEM_HEAD = 1.15  # of the depth
_PLACE_DECIMALS = -1  # stations stand at whole centimetres


def place_on(hull: Dimensions[float], share: float) -> float:
    """Return the x at this share of the length."""
    return round(1e3 * hull.length_m * share, _PLACE_DECIMALS)


def station_points(pattern: Case, hull: Dimensions[float]) -> dict[float, dict[str, Array]]:
    """Return, by the x of each station, where every point of the pattern lies there."""
    prism = VeeSection.of(hull)
    chine_y, chine_z = prism.chine
    sheer_y, sheer_z = prism.sheer
    sections = {}
    for station in _STATIONS:
        height = chine_z + station.chine_rise * (sheer_z - chine_z)
        sections[place_on(hull, station.place)] = VeeSection(
            keel=np.array([0, station.keel_height * height]),
            chine=np.array([station.chine_breadth * chine_y, height]),
            sheer=np.array([station.sheer_breadth * sheer_y, station.sheer_height * sheer_z]),
        )
    head = np.array([0, _STEM_HEAD * sheer_z])
    sections[round(1e3 * hull.length_m, 1)] = VeeSection(head, head, head)
    return {
        x: {name: np.array(point) for name, point in moved_points(pattern, section).items()}
        for x, section in sections.items()
    }


def shell_section(pattern: Section, x: float, points: dict[str, Array]) -> HalfSection:
    """Return the shell through a station's points, with a line for each panel of the pattern."""
    bottom, side = shell_points(pattern)
    starts = {p.point_names[0]: p.name for p in pattern.panels if p.role in ("bottom", "side")}
    on_shell = list(bottom | side)
    ends = [*(name for name in on_shell if name in starts), on_shell[-1]]
    lines = [
        Polyline(np.array([points[first], points[last]]), layer=starts[first])
        for first, last in pairwise(ends)
    ]
    wide = [line for line in lines if distance_between(*line.ends)] or lines[:1]
    return HalfSection(x, wide, named={name: points[name] for name in ends})
