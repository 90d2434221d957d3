"""The load cases that act from inside the hull: tanks, stowed loads, and a head on bulkheads.

The rule's checks take none of these, so the analysis alone judges them. The heads are those of
ISO 12215-5:2008 for integral tanks and watertight bulkheads, as the Korean Register's Guidance for
Recreational Crafts restates them in Chapter 4, 303. The rule sets no load for cargo.
"""

from collections.abc import Iterator, Mapping

from hullproof.cases.case import Case, stowed_kpa
from hullproof.cases.hull.fittings import Tank
from hullproof.cases.hull.layout import Layout
from hullproof.cases.loads import KPA, DesignLoad, Liquid
from hullproof.optim.rules.iso12215.bulkhead_pressures import tank_head
from hullproof.optim.rules.iso12215.motions import cargo_acceleration
from hullproof.optim.rules.iso12215.pressures import (
    LEAST_DECK_PRESSURE,
    WATERTIGHT_HEAD,
    Pressures,
)
from hullproof.optim.rules.wall_loads import StatedLoads, wall_loads

_KPA_A_METRE = KPA / 1000  # in MPa for each mm


def inside_loads(
    layout: Layout, case: Case, pressures: Pressures, base: Mapping[str, float]
) -> list[StatedLoads]:
    """Return all load cases from inside the hull. `base` is the sea's pressure by panel, in MPa."""
    load_factor = 1 + cargo_acceleration(case.file, pressures).value
    stated = [_tank_load(tank, load_factor) for tank in layout.fittings.tanks]
    stated += _stowed_loads(layout, case, load_factor, base)
    stated += wall_loads(layout, WATERTIGHT_HEAD)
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
