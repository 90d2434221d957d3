"""What a raked transom cuts off the end of a panel, and off the members that run along it."""

from collections.abc import Sequence

import numpy as np

from hullproof.cases.hull.fittings import Bulkhead
from hullproof.cases.hull.panel import MassPoints, Panel
from hullproof.fem.arrays import Array

_STEPS = 16  # round a panel


def _cut_off(transom: Bulkhead, length: float, breadths: Array, z: Array) -> MassPoints:
    centres = np.column_stack([transom.run * length + transom.x_at(z) / 2, z])
    return MassPoints(breadths * np.abs(transom.x_at(z)), centres)


def lost_plating(transom: Bulkhead, length: float, panel: Panel) -> MassPoints:
    """Return the pieces over both sides, in a compartment of this length."""
    girths = np.union1d(panel.girths, np.linspace(0, panel.width, _STEPS + 1))
    places = panel.place(transom.run, girths)
    widths = np.linalg.norm(np.diff(places, axis=0), axis=1)
    return _cut_off(transom, length, panel.copies * widths, (places[1:, 1] + places[:-1, 1]) / 2)


def lost_members(
    transom: Bulkhead, length: float, panel: Panel, girths: Sequence[float], copies: int
) -> MassPoints:
    """Return the ends of the members at these girths, of each of which there are `copies`."""
    heights = panel.place(transom.run, np.array(girths))[:, 1]
    return _cut_off(transom, length, np.full(len(heights), copies), heights)
