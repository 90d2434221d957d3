"""The load cases that act from inside the hull: tanks, stowed loads, and a head on bulkheads.

The rule's checks take none of these, so the analysis alone judges them. The heads are those of
ISO 12215-5:2008 for integral tanks and watertight bulkheads, as the Korean Register's Guidance for
Recreational Crafts restates them in Chapter 4, 303. The rule sets no load for cargo.
"""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hullproof.cases.case import Case, stowed_kpa
from hullproof.cases.hull.fittings import Tank
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.section import Section
from hullproof.cases.loads import KPA, DesignLoad, Liquid, Patch
from hullproof.optim.rules.iso12215.bulkhead_pressures import tank_head
from hullproof.optim.rules.iso12215.motions import cargo_acceleration
from hullproof.optim.rules.iso12215.pressures import (
    LEAST_DECK_PRESSURE,
    WATERTIGHT_HEAD,
    Pressures,
)

_KPA_A_METRE = KPA / 1000  # in MPa for each mm
_HEAD_BANDS = 8  # of even pressure on a panel; with this many their sum is 4 % over the head's


class StatedLoads(NamedTuple):
    """Load cases, and the sentence that names them among the assumptions."""

    loads: tuple[DesignLoad, ...]
    assumption: str


def inside_loads(
    layout: Layout, case: Case, pressures: Pressures, base: Mapping[str, float]
) -> list[StatedLoads]:
    """Return all load cases from inside the hull. `base` is the sea's pressure by panel, in MPa."""
    load_factor = 1 + cargo_acceleration(case.file, pressures).value
    stated = [_tank_load(tank, load_factor) for tank in layout.fittings.tanks]
    stated += _stowed_loads(layout, case, load_factor, base)
    for wall in _walls(layout.section):
        stated += _head_loads(wall, layout.length)
    return stated


def _times(load_factor: float) -> str:
    return f", times the dynamic load factor of {load_factor:.3f}" if load_factor > 1 else ""


def _tank_load(tank: Tank, load_factor: float) -> StatedLoads:
    """Return the case of one tank filled to its overflow, or of one hold loaded to its level."""
    head = tank_head(tank, load_factor)
    level = head.level
    weight = head.per_mm
    if tank.overflow is None:
        name = f"{tank.name} loaded"
        words = (
            f"The hold '{tank.name}' takes the weight of its contents "
            f"up to z = {level:.0f} mm{_times(load_factor)}."
        )
    else:
        name = f"{tank.name} filled to its overflow"
        words = (
            f"The tank '{tank.name}' takes {weight / _KPA_A_METRE:.3g} kPa a metre "
            f"up to z = {level:.0f} mm: its overflow, counted as at least 2 m above its top."
        )
    where = "" if tank.crosses else ", on one side"
    liquid = Liquid(
        tank.outline, level, weight, tank.crosses, both_sides=tank.crosses, beside=False
    )
    load = DesignLoad(name + where, one_side=not tank.crosses, liquids=(liquid,))
    return StatedLoads((load,), f"{words} It acts alone{where}, with no sea.")


def _stowed_loads(
    layout: Layout, case: Case, load_factor: float, base: Mapping[str, float]
) -> Iterator[StatedLoads]:
    """Yield the cases of all cargo and of the load on every inner bottom, if there is any."""
    stowed = {}
    phrases = []
    for panel in layout.section.panels:
        written = max(case.file.panels[panel.name].load_kpa or 0.0, stowed_kpa(case, panel.name))
        if panel.role == "inner-bottom" and written * load_factor < LEAST_DECK_PRESSURE:
            stowed[panel.name] = KPA * LEAST_DECK_PRESSURE
            phrases.append(
                f"{panel.name} {LEAST_DECK_PRESSURE:g} kPa, the rule's least deck pressure"
            )
        elif written:
            stowed[panel.name] = KPA * written * load_factor
            phrases.append(f"{panel.name} {written:g} kPa{_times(load_factor)}")
    if stowed:
        alone = DesignLoad("stowed loads alone", stowed=stowed)
        at_sea = DesignLoad("stowed loads on base pressure", base, stowed=stowed)
        words = f"Stowed loads act both alone and on the base pressures: {'; '.join(phrases)}."
        yield StatedLoads((alone, at_sea), words)


def _walls(section: Section) -> list[list[Panel]]:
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


def _head_loads(wall: list[Panel], length: float) -> Iterator[StatedLoads]:
    """Yield the cases of water against each face of a longitudinal bulkhead, up to its top."""
    lines = [line for panel in wall for line in panel.lines]
    top = max(z for line in lines for _, z in line.points)
    from_outboard = [patch for panel in wall for patch in _head_bands(panel, top, length)]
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
        f"The longitudinal bulkhead of {names} takes {WATERTIGHT_HEAD:g} kPa a metre "
        f"below z = {top:.0f} mm, from either face and with no sea."
    )
    yield StatedLoads(loads, words)


def _head_bands(panel: Panel, top: float, length: float) -> Iterator[Patch]:
    """Yield the head from outboard on a panel, as bands along it.

    Each has the head two thirds of the way down it, as the rule's plating has, at its deeper end.
    """
    # Pressure acts to the left of a panel's direction, which is inboard if it runs upward.
    sign = 1.0 if panel.points[-1][1] >= panel.points[0][1] else -1.0
    lines = np.linspace(0.0, panel.width, _HEAD_BANDS + 1).tolist()
    for girth in pairwise(lines):
        depths = top - panel.place([[0.0], [1.0]], girth)[..., 1]  # (ends, edges of the band)
        depth = float((depths.min(axis=1) + 2 * depths.max(axis=1)).max() / 3)
        if depth > 0:
            pressure = sign * WATERTIGHT_HEAD * _KPA_A_METRE * depth
            yield Patch(panel.name, (0.0, length), girth, pressure)
