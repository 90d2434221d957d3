"""The pressure that a load case puts on a place. It is positive inward, along a panel's normal.

`side` is 1 for the half that is modelled, y >= 0, and -1 for its mirror image.
"""

from functools import lru_cache

import numpy as np
import shapely

from hullproof.cases.basis import Basis
from hullproof.cases.hull.panel import SHELL_ROLES, Panel
from hullproof.cases.loads import DesignLoad, Liquid, Patch, PlacedForce, Side, Traction
from hullproof.fem.arrays import Array

SIDES = (1, -1)

_PROBE = 2.0  # mm from a panel, at which each of its faces is tested for a liquid
_LEVEL = 0.5  # the upward part of a normal, above which a panel takes all the weight of its cargo

_polygon = lru_cache(maxsize=64)(shapely.Polygon)


def liquid_head(load: DesignLoad, liquid: Liquid, probes: Array, points: Array, side: int) -> Array:
    """Return (2, ...) a liquid's pressure in the judged module, and in its neighbours.

    It acts at those of the `points` (..., 2) whose `probes` lie within its outline.
    """
    inside = shapely.contains_xy(_polygon(liquid.outline), probes[..., 0], probes[..., 1])
    if (side < 0 and not liquid.both_sides) or not inside.any():
        return np.zeros((2, *points.shape[:-1]))
    breadths = [y for y, _ in liquid.outline]
    higher_side = -max(breadths) if liquid.crosses or side < 0 else min(breadths)
    height = load.upright_height(side * points[..., 0], points[..., 1], higher_side, liquid.level)
    pressure = liquid.weight * np.maximum(liquid.level - height, 0.0) * inside
    return np.multiply.outer((liquid.here, liquid.beside), pressure)


def has_field(load: DesignLoad) -> bool:
    """Return whether a load case has more than even pressures and patches."""
    return bool(load.sea or load.liquids or load.stowed or load.weather)


def field_pressure(
    basis: Basis, load: DesignLoad, panel: Panel, girths: Array, points: Array, side: int
) -> Array:
    """Return (2, ...) the pressure of sea, weather, cargo and liquids, as `liquid_head` does.

    `points` (..., girths, 2) are where the girths lie, in one section or in several.
    """
    inward = panel.inward(girths)
    outside: Array = np.zeros(points.shape[:-1])
    if load.sea and panel.name in basis.wetted - load.clear_of_the_sea:
        y = side * points[..., 0]
        outside = load.sea(load.upright_height(y, points[..., 1], 0.0, load.draught))
    stowed = load.stowed.get(panel.name, 0.0) * np.clip(-inward[:, 1] / _LEVEL, -1, 1)
    if panel.name in load.weather:
        outside = np.maximum(np.maximum(outside, load.weather[panel.name]), stowed)
    else:
        outside = outside + stowed
    pressure = np.array([outside, outside])
    middle = panel.position(girths)  # a liquid's outline is that at mid-length
    for liquid in load.liquids:
        for face in (1, -1):
            probes = middle - face * _PROBE * inward
            pressure += face * liquid_head(load, liquid, probes, points, side)
    return pressure


def _takes_written(load: DesignLoad, panel: Panel, side: int, only_on: Side = 0) -> bool:
    """Return whether even pressures and patches act. In the centre plane they press one face."""
    if only_on:
        return side == only_on
    return side > 0 or not (load.one_side or panel.on_centreline)


def even_pressure(load: DesignLoad, panel: Panel, side: int) -> float:
    return load.pressures.get(panel.name, 0.0) if _takes_written(load, panel, side) else 0.0


def patches_on(load: DesignLoad, panel: Panel, side: int) -> list[Patch]:
    own = (patch for patch in load.patches if patch.panel == panel.name)
    return [patch for patch in own if _takes_written(load, panel, side, patch.side)]


def tractions_on(load: DesignLoad, panel: Panel, side: int) -> list[Traction]:
    own = (traction for traction in load.tractions if traction.panel == panel.name)
    return [traction for traction in own if _takes_written(load, panel, side, traction.side)]


def forces_on(load: DesignLoad, panel: Panel, side: int) -> list[PlacedForce]:
    own = (force for force in load.forces if force.panel == panel.name)
    return [force for force in own if _takes_written(load, panel, side, force.side)]


def is_unsymmetric_elsewhere(load: DesignLoad, panels: tuple[Panel, ...]) -> bool:
    """Return whether the rest of a hull may be loaded unlike on its two sides.

    Its panels are taken to lie as these of the judged compartment do.
    """
    return any(may_be_unsymmetric(each, panels) for each in load.elsewhere.values())


def is_in_the_sea(basis: Basis, panel: Panel) -> bool:
    """Return whether the `water` round a whole hull can press a panel."""
    return panel.name in basis.wetted or panel.role in SHELL_ROLES


def water_pressure(basis: Basis, load: DesignLoad, panel: Panel, x: Array, z: Array) -> Array:
    """Return that of the sea round a whole hull on a panel, at places whose x is along the hull."""
    if load.water is None or not is_in_the_sea(basis, panel):
        return np.zeros_like(z)
    return load.water.pressure(x, z)


def may_be_unsymmetric(load: DesignLoad, panels: tuple[Panel, ...]) -> bool:
    """Return false only if the two sides are sure to be loaded alike."""
    if load.one_side or load.heel_deg or not all(liquid.both_sides for liquid in load.liquids):
        return True
    if load.brackets or is_unsymmetric_elsewhere(load, panels):
        return True
    local: list[Patch | Traction] = [*load.patches, *load.tractions]
    centred = {panel.name for panel in panels if panel.on_centreline}
    is_pressed = any(load.pressures.get(name) for name in centred)
    return is_pressed or any(each.side or each.panel in centred for each in local)


def lever_shares(lines: Array, extent: tuple[float, float]) -> Array:
    """Return (2, cells) the length of a stretch that falls to each cell's first and last node."""
    low = np.clip(extent[0], lines[:-1], lines[1:])
    high = np.clip(extent[1], lines[:-1], lines[1:])
    lever = ((low + high) / 2 - lines[:-1]) / np.diff(lines)
    return (high - low) * np.array([1 - lever, lever])
