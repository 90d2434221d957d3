"""What a raked transom does to its compartment.

The end station gives the transom as it is seen along the hull, and its outermost edge stays there.
The rest is set back, and the last bay of the shell is shortened to meet it.
"""

import numpy as np

from hullproof.cases.errors import CaseError
from hullproof.cases.hull.fittings import Bulkhead
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import BULKHEADS
from hullproof.fem.arrays import Array

# As multiples of the greatest setback.
_LONGEST_BAY = 2.0  # that is shortened
_NEAREST_UPRIGHT = 1.25  # a frame that is any nearer leans with the transom


def _from_its_end(layout: Layout, transom: Bulkhead, x: Array) -> Array:
    return np.abs(x - transom.run * layout.length)


def _bay(layout: Layout, transom: Bulkhead) -> float:
    """Return the length of hull that is shortened."""
    across = layout.of_kind("frames", "floors", "pillars")
    frames = _from_its_end(layout, transom, np.array([x for g in across for x in g.positions]))
    upright = frames[frames > _NEAREST_UPRIGHT * transom.greatest_setback]
    return float(upright.min(initial=_LONGEST_BAY * transom.greatest_setback))


def with_rakes(layout: Layout, places: Array) -> Array:
    """Return where places (..., 3) of a compartment with upright ends lie in the true one."""
    moved = places.copy()
    for transom in layout.fittings.raked:
        run = _from_its_end(layout, transom, places[..., 0]) / _bay(layout, transom)
        moved[..., 0] += transom.x_at(places[..., 2]) * np.maximum(1 - run, 0.0)
    return moved


def require_room_for_rakes(layout: Layout) -> None:
    """Refuse a compartment that is too short, and what would be moved with its last bay."""
    raked = layout.fittings.raked
    placed = [(f"the opening '{each.name}'", each.x) for each in layout.fittings.openings]
    placed += [(f"'{f.load}'", f.x) for f in layout.compartment.footprints if not f.roams]
    for transom in raked:
        key = f"hull.{BULKHEADS}.{transom.name}.rake_deg"
        bay = _LONGEST_BAY * transom.greatest_setback
        if bay * len(raked) > layout.length:
            raise CaseError(f"{key}: it needs a compartment {bay * len(raked):.0f} mm long")
        for what, x in placed:
            if _from_its_end(layout, transom, np.array(x)).min() < bay:
                raise CaseError(
                    f"{key}: {what} is on the last {bay:.0f} mm of the hull, which the rake "
                    "shortens; move it, or make the transom upright"
                )
