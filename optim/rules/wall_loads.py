"""The load cases of a flood against each longitudinal bulkhead, under any rule set."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.section import Section
from hullproof.cases.loads import KPA, DesignLoad, Patch

_KPA_A_METRE = KPA / 1000  # in MPa for each mm
_HEAD_BANDS = 8  # of even pressure on a panel; with this many their sum is 4 % over the head's


class StatedLoads(NamedTuple):
    """Load cases, and the sentence that names them among the assumptions."""

    loads: tuple[DesignLoad, ...]
    assumption: str


def wall_loads(layout: Layout, weight: float) -> Iterator[StatedLoads]:
    """Yield the cases of each wall, under water that weighs so many kPa a metre."""
    for wall in walls_of(layout.section):
        yield from _head_loads(wall, layout.length, weight)


def top_of(wall: list[Panel]) -> float:
    return max(z for panel in wall for line in panel.lines for _, z in line.points)


def walls_of(section: Section) -> list[list[Panel]]:
    """Return the panels of each longitudinal bulkhead. Panels that meet make one bulkhead."""
    walls: list[list[Panel]] = []
    for panel in section.panels:
        if panel.role != "longitudinal-bulkhead":
            continue
        joined = [panel]
        for wall in list(walls):
            if any(set(panel.point_names) & set(other.point_names) for other in wall):
                walls.remove(wall)
                joined = wall + joined
        walls.append(joined)
    return walls


def _head_loads(wall: list[Panel], length: float, weight: float) -> Iterator[StatedLoads]:
    """Yield the cases of water against each face of a longitudinal bulkhead, up to its top."""
    top = top_of(wall)
    from_outboard = [patch for panel in wall for patch in _head_bands(panel, top, length, weight)]
    if not from_outboard:
        return
    from_inboard = [Patch(p.panel, p.x, p.girth, -p.pressure) for p in from_outboard]
    # In the centre plane, water on both sides of the hull would press on both faces and cancel.
    one_side = any(panel.on_centreline for panel in wall)
    faces = ("one face", "the other face") if one_side else ("outboard", "inboard")
    names = " and ".join(panel.name for panel in wall)
    loads = tuple(
        DesignLoad(f"head on {names} from {face}", patches=tuple(patches), one_side=one_side)
        for face, patches in zip(faces, (from_outboard, from_inboard), strict=True)
    )
    words = (
        f"The longitudinal bulkhead of {names} takes {weight:g} kPa a metre "
        f"below z = {top:.0f} mm, from either face and with no sea."
    )
    yield StatedLoads(loads, words)


def _head_bands(panel: Panel, top: float, length: float, weight: float) -> Iterator[Patch]:
    """Yield the head from outboard on a panel, as bands along it.

    Each has the head two thirds of the way down it, at its deeper end.
    """
    # Pressure acts to the left of a panel's direction, which is inboard if it runs upward.
    sign = 1.0 if panel.points[-1][1] >= panel.points[0][1] else -1.0
    lines = np.linspace(0.0, panel.width, _HEAD_BANDS + 1).tolist()
    for girth in pairwise(lines):
        depths = top - panel.place([[0.0], [1.0]], girth)[..., 1]  # (ends, edges of the band)
        depth = float((depths.min(axis=1) + 2 * depths.max(axis=1)).max() / 3)
        if depth > 0:
            pressure = sign * weight * _KPA_A_METRE * depth
            yield Patch(panel.name, (0.0, length), girth, pressure)
