"""The loads and the limits of a direct calculation: Part 3's Guidance, Annex 3-2."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from hullproof.cases.basis import Limit, Limits
from hullproof.cases.hull.fittings import Tank
from hullproof.cases.loads import GRAVITY, SEA_WATER, DesignLoad, Liquid, still_sea
from hullproof.fem.arrays import Array
from hullproof.optim.rules.kr_ships.buckling import BUCKLING, ON_STIFFENERS
from hullproof.optim.rules.kr_ships.clause import READING, part_3
from hullproof.optim.rules.kr_ships.deck_loads import deck_kpa
from hullproof.optim.rules.kr_ships.houses import wall_of
from hullproof.optim.rules.kr_ships.hull_girder import RULE_STRESS
from hullproof.optim.rules.kr_ships.outline import heights_of
from hullproof.optim.rules.kr_ships.ship import RuleShip
from hullproof.optim.rules.steel.admission import HOUSE_WALLS
from hullproof.optim.rules.steel.clauses import OWN
from hullproof.optim.rules.steel.formulas import WATER

_TEST_HEAD = 2400  # mm above a tank's top
_WITH_HULL_BENDING = 0.9 * 235  # MPa
_UNDER_LOCAL_LOADS = 175  # MPa
_STRESSES = part_3("Guidance Annex 3-2: 0.9 of yield with hull bending, or else 175 MPa", READING)

LIMITS = Limits(
    hull_girder=RULE_STRESS,
    bending=Limit(_WITH_HULL_BENDING, _STRESSES),
    transverse_share=_UNDER_LOCAL_LOADS / _WITH_HULL_BENDING,
    shear=Limit(_UNDER_LOCAL_LOADS / 3**0.5, part_3("Guidance Annex 3-2, as pure shear", READING)),
    yield_share=Limit(1.0, OWN),
    plates=Limit(1.0, BUCKLING),
    columns=Limit(ON_STIFFENERS, BUCKLING),
    stiffeners=Limit(ON_STIFFENERS, BUCKLING),
    pillars=Limit(2.0, OWN),
)


def sea_kpa(ship: RuleShip, z: Array, *, crest: bool) -> Array:
    """Return the pressure at heights above the base. The whole bottom takes the bilge's head."""
    draught = ship.vessel.draught_m
    wave = ship.wave_height * np.interp(z, (0, draught), (0.5, 0.9))
    return WATER * np.maximum(draught - z + (wave if crest else -wave), 0.0)


def weather_by_panel(ship: RuleShip) -> dict[str, float]:
    """Return the girders' load on each exposed deck, and the head at the foot of each wall."""
    pressures: dict[str, float] = {}
    for outline in ship.outlines:
        for panel in outline.section.panels:
            if panel.name in ship.exposed:
                pressures[panel.name] = deck_kpa(ship, panel, "girders")
            elif panel.role in HOUSE_WALLS:
                foot = (min(heights_of([panel])) - ship.vessel.base_mm) / 1e3
                pressure = WATER * wall_of(ship, outline, panel).head_m(ship, foot)
                pressures[panel.name] = max(pressure, pressures.get(panel.name, 0.0))
    return pressures


def as_the_rule_has_it(
    ship: RuleShip, weather_kpa: dict[str, float], load: DesignLoad
) -> DesignLoad:
    """Return a state of the steel rules with this weather, and its wave on the shell alone."""
    if load.weather:
        load = replace(load, weather={name: kpa / 1e3 for name, kpa in weather_kpa.items()})
    if load.outside in ("bare", "crest", "trough"):
        load = replace(load, clear_of_the_sea=ship.exposed)
    return load


def _tested(tank: Tank) -> Liquid:
    """Return a tank under its test head of sea water, or a hold that is full."""
    weight = tank.density * GRAVITY
    level = tank.level
    if tank.overflow is not None:
        weight = max(weight, SEA_WATER)
        level = max(tank.top + _TEST_HEAD, (tank.top + tank.overflow) / 2)
    return Liquid(tank.outline, level, weight, tank.crosses, both_sides=tank.crosses, beside=False)


def further_loads(ship: RuleShip, crest: DesignLoad) -> Iterator[DesignLoad]:
    """Yield the decks' load alone, and each tank full at a third of the draught."""
    yield DesignLoad("deck load alone", weather=crest.weather, stowed=crest.stowed)
    waterline = ship.vessel.base_mm + 1e3 * ship.vessel.draught_m / 3
    sea = partial(still_sea, waterline)
    for tank in ship.case.layout.fittings.tanks:
        name = f"{tank.name} full, at a third of the draught"
        yield DesignLoad(name, sea=sea, draught=waterline, liquids=(_tested(tank),))
