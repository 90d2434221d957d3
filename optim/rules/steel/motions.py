"""The motions of a steel ship. Only GL states an acceleration, so all equipment takes GL's."""

from math import sqrt

import numpy as np

from hullproof.cases.equipment.craft import Craft
from hullproof.cases.files.schema import CaseFile
from hullproof.optim.rules.steel.admission import SteelVessel

_SEA_WATER = 1025.0  # kg/m³


def gl_acceleration(vessel: SteelVessel, position: float) -> float:
    """Return it in g. Towards the ends it rises by the factor m of GL's general rules."""
    amidships = 0.11 * max(vessel.speed_kn / sqrt(vessel.length_rule_m), 1.0)
    m = np.interp(position, [0, 0.2, 0.7, 1], [1.5 + amidships, 1, 1, 3.5 + amidships])
    return amidships * float(m)


def equipment_places(file: CaseFile) -> list[float]:
    """Return where equipment may be, as shares of the length from aft, if that is known."""
    if file.hull is None:
        return [] if file.module.x_over_length is None else [file.module.x_over_length]
    places: list[float] = []
    for table in file.equipment.values():
        if table.kind in ("vehicle", "outboard"):
            places += file.hull.x if table.kind == "vehicle" else file.hull.x[:1]
        elif table.kind not in ("slings", "blocks"):
            places += np.ravel(table.step.x_mm if table.kind == "mast" else table.x_mm).tolist()
    return np.interp(places, file.hull.x, (0, 1)).tolist()


def steel_craft(vessel: SteelVessel, position: float) -> Craft:
    """Return the ship at her loaded draught, for a module at this share of her length from aft."""
    box = vessel.length_rule_m * vessel.beam_m * vessel.draught_m
    return Craft(
        mass_kg=_SEA_WATER * vessel.block_coefficient * box,
        acceleration=gl_acceleration(vessel, position),
        acceleration_source="by GL's formula for the vertical acceleration",
        speed_kn=vessel.speed_kn,
    )
