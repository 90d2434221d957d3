"""Find a raked transom among the sections that were cut from a hull's surfaces.

Those that cut the transom are not whole. One section takes their place: the transom as it is seen
along the hull, at its outermost edge, which is how a case gives it.
"""

from dataclasses import replace
from itertools import pairwise
from math import atan2, degrees

import numpy as np

from hullproof.cases.files.hull_schema import STEEPEST_RAKE
from hullproof.cases.importing.lofting.shells import HalfSection
from hullproof.cases.importing.notes import Notes
from hullproof.cases.importing.polylines import SAME_PLACE, Polyline

_STEEPEST_END = 1.0  # a section whose depth changes faster along the hull cuts a raked transom
_BLUNT = 1.5  # a transom's half-breadth is at least this many times the length of its rake
_SAMPLES = 201  # along a curve


def with_raked_transom(
    sections: list[HalfSection], stern: float, notes: Notes
) -> list[HalfSection]:
    """Return the sections of a hull whose aftmost point is at x = `stern`."""
    is_steep = [
        forward.depth - aft.depth > _STEEPEST_END * (forward.x - aft.x)
        for aft, forward in pairwise(sections)
    ]
    whole = sections[int(np.argmin(is_steep)) :]
    first = whole[0]
    setback = first.x - stern
    if setback < SAME_PLACE or first.half_breadth < _BLUNT * setback:
        return sections
    foot, top = first.heights
    angle = round(degrees(atan2(setback, top - foot)), 1)
    if angle > STEEPEST_RAKE:
        notes.warn(
            f"The transom is raked by over {STEEPEST_RAKE}°. It was made upright at x = "
            f"{round(first.x)} mm, which leaves out the {setback:.0f} mm of hull aft of that."
        )
        return whole
    cut_foot, cut_top = sections[0].heights
    is_reverse = top - cut_top > cut_foot - foot
    ahead = next((each for each in whole[1:] if each.x - first.x > setback / 2), whole[-1])
    outline = _carried_aft(first, ahead, (setback, 0) if is_reverse else (0, setback))
    rake = -angle if is_reverse else angle
    notes.tell(f"The transom was taken as flat, and raked by {rake:g}°.")
    return [replace(outline, x=stern, rake_deg=rake), *whole]


def _carried_aft(
    section: HalfSection, ahead: HalfSection, reaches: tuple[float, float]
) -> HalfSection:
    """Return a section with each point carried on aft, by a distance that depends on its height.

    `reaches` are those at its foot and at its top. If the section ahead is unlike it, it stays.
    """

    def carried(line: Polyline, other: Polyline) -> Polyline:
        count = 2 if line.is_straight else _SAMPLES
        points = line.samples(count)
        reach = np.interp(points[:, 1:], section.heights, reaches)
        slopes = (points - other.samples(count)) / (ahead.x - section.x)
        return replace(line, points=points + reach * slopes)

    if (len(section.shell), len(section.deck)) != (len(ahead.shell), len(ahead.deck)):
        return section
    shell = list(map(carried, section.shell, ahead.shell))
    return replace(section, shell=shell, deck=list(map(carried, section.deck, ahead.deck)))
