"""The pressures of an analysis, panel by panel, as its result lists them."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from hullproof.app.analysis.bulkhead_pressures import greatest_on_bulkheads
from hullproof.app.analysis.pressures import SIDES, even_pressure, field_pressure, water_pressure
from hullproof.cases.basis import Basis
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.panel import Panel
from hullproof.cases.loads import KPA_PER_MPA, DesignLoad
from hullproof.fem.arrays import Array

_PLACES = 21  # across a panel, at which its pressure is read
_INSIDE = 3.0  # mm from its edges: on the very edge, a tank's outline is in doubt
_RUNS = np.array([[0.0], [0.5], [1.0]])  # the module's aft end, its middle and its forward end
_DECIMALS = 2


def listed_pressures(layout: Layout, basis: Basis) -> tuple[dict[str, Any], ...]:
    """Return an entry for each set of load cases that differ only in their patches and forces."""
    alike: dict[Hashable, list[DesignLoad]] = defaultdict(list)
    for load in basis.loads:
        alike[_without_patches(load)].append(load)
    return tuple(_entry(layout, basis, loads) for loads in alike.values())


def _without_patches(load: DesignLoad) -> Hashable:
    by_panel = (tuple(each.items()) for each in (load.pressures, load.weather, load.stowed))
    afloat = (load.sea, load.draught, load.heel_deg, load.liquids, load.one_side, load.water)
    return (*by_panel, *afloat, load.moment, load.shear, load.origin)


def _entry(layout: Layout, basis: Basis, loads: Sequence[DesignLoad]) -> dict[str, Any]:
    """Return what such load cases share, and the greatest patch that any adds to each panel."""
    first = loads[0]
    on_panels = {
        panel.name: _on_panel(layout, basis, first, panel) for panel in layout.section.panels
    }
    added: dict[str, float] = defaultdict(float)
    for load in loads:
        of_forces = {(p.panel, p.x, p.girth) for force in load.forces for p in force.patches}
        for patch in load.patches:
            if (patch.panel, patch.x, patch.girth) not in of_forces:
                kpa = round(KPA_PER_MPA * patch.pressure, _DECIMALS)
                added[patch.panel] = max(added[patch.panel], kpa, key=abs)
    pressing = [first, *(load for load in loads if load.on_bulkheads)]
    on_bulkheads = greatest_on_bulkheads(layout, basis, pressing)
    of_a_hull = {"bulkheads_kpa": {n: round(kpa, _DECIMALS) for n, kpa in on_bulkheads.items()}}
    return {
        "name": first.name,
        "load_cases": len(loads),
        "panels_kpa": {name: kpa.tolist() for name, kpa in on_panels.items() if kpa.any()},
        "patches_kpa": dict(added),
        **(of_a_hull if layout.compartment.hull_x else {}),
        "has_forces": any(load.forces for load in loads),
        "heel_deg": first.heel_deg,
        "moment_knm": first.moment / 1e6,
        "shear_kn": first.shear / 1e3,
    }


def _on_panel(layout: Layout, basis: Basis, load: DesignLoad, panel: Panel) -> Array:
    """Return (sides, 2) the least and the greatest pressure in kPa, at y > 0 and then at y < 0.

    A panel in the centre plane has only one side, which takes the difference between its faces.
    """
    inside = min(_INSIDE, panel.width / 2)
    girths = np.linspace(inside, panel.width - inside, _PLACES)
    points = panel.place(_RUNS, girths)
    x = layout.compartment.x[0] + layout.length * _RUNS
    afloat = water_pressure(basis, load, panel, x, points[..., 1])
    by_side = []
    for side in SIDES:
        here, _ = field_pressure(basis, load, panel, girths, points, side)
        by_side.append(KPA_PER_MPA * (here + afloat + even_pressure(load, panel, side)))
    if panel.on_centreline:
        by_side = [by_side[0] - by_side[1]] * len(SIDES)
    ranges = [[pressure.min(), pressure.max()] for pressure in by_side]
    return np.round(ranges, _DECIMALS) + 0.0
