"""Longitudinal strength: chapter 3, with the shear of IACS UR S11.

An array of loads holds hogging and sagging in kN.m, and shear in kN, all positive.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hullproof.cases.basis import Limit
from hullproof.cases.hull.fittings import Extent
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.prisms import prisms
from hullproof.cases.hull.shear_flow import shear_flow
from hullproof.cases.materials.makes import Table
from hullproof.cases.strength.tapers import section_share
from hullproof.fem.arrays import Array
from hullproof.optim.rules.kr_ships.clause import READING, part_10
from hullproof.optim.rules.kr_ships.outline import outline_of
from hullproof.optim.rules.kr_ships.ship import RuleShip
from hullproof.optim.rules.stating import Worksheet
from hullproof.optim.rules.steel.formulas import LEAST_BLOCK, LeastGirder
from hullproof.optim.rules.steel.hull_girder import SteelHullGirder
from hullproof.optim.rules.steel.hull_loads import (
    TOTAL_KEYS,
    HullLoads,
    spread_in,
    weighed_loads,
)

RULE_STRESS = Limit(175, part_10("3/201"))
RULE_SHEAR = Limit(110, f"IACS UR S11.4, below the 90 m from which it holds{READING}")
STILL_KEYS = ("still_hogging_knm", "still_sagging_knm", "still_shear_kn")  # in [rules]
BY_DEFAULT = "the default in still water, and the rule's wave"

_MOMENT_PLACES = (0, 0.4, 0.65, 0.75, 1)
_SHEAR_PLACES = (0, 0.2, 0.3, 0.4, 0.6, 0.7, 0.85, 1)
_AT_THREE_QUARTERS = (5 / 7, 0.8)  # C2, without and with speed and flare


def wave_coefficient(ship: RuleShip) -> float:
    return float(Worksheet(ship.terms).value("C_1"))


def least_modulus(ship: RuleShip) -> float:
    """Return Zmin for mild steel, in m³."""
    return least_section(ship, 1.0).modulus_m3


def least_section(ship: RuleShip, k: float) -> LeastGirder:
    sheet = Worksheet(ship.terms)
    sheet["k"] = k
    return LeastGirder(float(sheet.value("Z_min")), float(sheet.value("I_min")), part_10("3/201"))


def _greatest(stretch: Extent, places: Sequence[float], values: Sequence[float]) -> float:
    """Return the greatest within a stretch of a curve that is straight between these places."""
    return float(np.interp(np.clip(places, *stretch), places, values).max())


def speed_factor(ship: RuleShip) -> float:
    """Return Kv."""
    return 0.2 * ship.speed_ratio


def _wave_measure(ship: RuleShip) -> float:
    return ship.service.wave * wave_coefficient(ship) * ship.length * ship.vessel.beam_m


def wave_shears(ship: RuleShip, stretch: Extent) -> Array:
    """Return the greatest of each sign in a stretch, both as positive."""
    block = max(ship.vessel.block_coefficient, LEAST_BLOCK)
    ratio = 190 * block / (110 * (block + 0.7))
    shares = [
        _greatest(stretch, _SHEAR_PLACES, (0, aft, aft, 0.7, 0.7, forward, forward, 0))
        for aft, forward in ((0.92 * ratio, 1), (0.92, ratio))
    ]
    return 0.3 * _wave_measure(ship) * (block + 0.7) * np.array(shares)


def wave_loads(ship: RuleShip, stretch: Extent) -> Array:
    """Return the greatest in a stretch. With no flare factor, sagging takes the worst flare."""
    block = max(ship.vessel.block_coefficient, LEAST_BLOCK)
    flare = np.inf if ship.options.flare_factor is None else ship.options.flare_factor
    by_speed = float(np.interp(speed_factor(ship), (0.28, 0.32), _AT_THREE_QUARTERS))
    by_flare = float(np.interp(speed_factor(ship) + flare, (0.4, 0.5), _AT_THREE_QUARTERS))
    hogging, sagging = (
        _greatest(stretch, _MOMENT_PLACES, (0, 1, 1, forward, 0))
        for forward in (by_speed, max(by_speed, by_flare))
    )
    moments = ship.length * np.array([0.19 * hogging * block, 0.11 * sagging * (block + 0.7)])
    return np.array([*(_wave_measure(ship) * moments), wave_shears(ship, stretch).max()])


def still_loads(ship: RuleShip) -> Array:
    """Return those amidships: as the case gives them, or else what Zmin leaves room for."""
    block = max(ship.vessel.block_coefficient, LEAST_BLOCK)
    common = wave_coefficient(ship) * ship.length**2 * ship.vessel.beam_m
    hogging, sagging, shear = (getattr(ship.options, key) for key in STILL_KEYS)
    hogging = common * (0.1225 - 0.015 * block) if hogging is None else hogging
    sagging = common * 0.065 * (block + 0.7) if sagging is None else sagging
    shear = 5 * max(hogging, sagging) / ship.length if shear is None else shear
    return np.array([hogging, sagging, shear])


def girder_loads(ship: RuleShip, stretch: Extent) -> HullLoads:
    """Return each load as the greatest that anything in the case gives.

    The default in still water counts only where nothing else gives that load, as a total that is
    less than the wave's does not.
    """
    case = ship.case
    wave = wave_loads(ship, stretch)
    spread = spread_in(case, stretch)
    still = still_loads(ship) * [section_share(stretch), section_share(stretch), spread[2]]
    weighed = weighed_loads(case, stretch, ship.length)
    values = []
    sources = []
    for index, (total_key, still_key) in enumerate(zip(TOTAL_KEYS, STILL_KEYS, strict=True)):
        rivals = {"the rule's wave": wave[index]}
        total = (getattr(ship.options, total_key) or 0.0) * (spread[index] if case.whole else 1.0)
        rivals[f"rules.{total_key}"] = total
        if getattr(ship.options, still_key) is not None:
            rivals[f"rules.{still_key}, and the rule's wave"] = wave[index] + still[index]
        elif not (total > wave[index] or (weighed and weighed.is_all_placed)):
            rivals[BY_DEFAULT] = wave[index] + still[index]
        if weighed:
            rivals["[strength] in still water, and the rule's wave"] = (weighed.still + wave)[index]
            rivals["the peak of [strength]"] = weighed.peak[index]
        sources.append(max(rivals, key=rivals.__getitem__))
        values.append(float(max(rivals.values())))
    hogging, sagging, shear = values
    return HullLoads(hogging, sagging, shear, tuple(sources))


def without_houses(prism: Layout) -> Layout:
    """Return a section up to its strength deck, which the rule lets be the hull's own."""
    hull = outline_of(prism.section).hull
    if len(hull.panels) == len(prism.section.panels):
        return prism
    names = {"", *(panel.name for panel in hull.panels)}
    groups = (group for group in prism.groups if group.panel in names)
    kept = (group for group in groups if group.kind != "girder" or hull.edges_at(group.at))
    return Layout((replace(prism.compartment, section=hull),), tuple(kept))


def flow_column(panel: str, number: int) -> str:
    return f"shear flow in {panel}, section {number}"


@dataclass(frozen=True, eq=False)
class ShipHullGirder(SteelHullGirder):
    """The steel rules' hull girder, with what the buckling of plates in shear reads of it."""

    def sizes(self, layout: Layout) -> Table:
        """Return also each panel's greatest flow under a shear of 1 N, by `flow_column`."""
        flows = {
            flow_column(panel, number): np.array([flow])
            for number, prism in enumerate(prisms(layout))
            for panel, flow in shear_flow(without_houses(prism)).peaks.items()
        }
        return super().sizes(layout) | flows
