"""Where a design departs from the rule's arrangement, which no choice of sizes can mend."""

from collections.abc import Iterator

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.plate_fields import distinct
from hullproof.cases.hull.section import SMALLEST
from hullproof.optim.rules.kr_ships.bottom import WIDEST_FLOORS, stands_on_the_bottom
from hullproof.optim.rules.kr_ships.outline import RuleOutline
from hullproof.optim.rules.kr_ships.ship import RuleShip
from hullproof.optim.rules.kr_ships.slamming import bottom_forward
from hullproof.optim.rules.steel.admission import BOTTOM
from hullproof.optim.rules.steel.hull_loads import rule_ends

# In mm.
_WIDEST_KEELSONS = 2500
_WIDEST_GIRDERS = 4600
_WIDEST_IF_FINE = 2300
_LEAST_DOUBLE_BOTTOM = 760
_LONGEST_HOLD = 25000
_FOUR_BULKHEADS_FROM = 67  # m


def _bottom_girders(layout: Layout, outline: RuleOutline) -> list[float]:
    """Return y of each keelson, girder and bulkhead that stands on the bottom."""
    points = outline.section.points
    on_bottom = {name for each in outline.shell if each.role in BOTTOM for name in each.point_names}
    named = {each.at for each in layout.of_kind("girder") if each.role != "longitudinal"}
    for wall in outline.with_role("girder", "longitudinal-bulkhead"):
        if stands_on_the_bottom(outline, wall):
            named.update(wall.point_names)
    return [points[name][0] for name in named & on_bottom]


def _of_bottom(ship: RuleShip, layout: Layout, outline: RuleOutline) -> Iterator[str]:
    """Yield what one section's bottom lacks."""
    keel_y, keel_z = outline.keel
    depth = float(outline.inner_bottom_at(np.array(keel_y))) - keel_z
    is_double = depth > 0
    girders = _bottom_girders(layout, outline)
    if not any(y < SMALLEST for y in girders) and (ship.is_fore_peak or not ship.is_peak):
        yield "no centre girder (7/201)" if is_double else "no centre keelson (6/201)"
    widest = _WIDEST_GIRDERS if is_double else _WIDEST_KEELSONS
    bow = bottom_forward(ship)
    if bow.applies:
        widest = _WIDEST_IF_FINE if bow.is_fine_and_fast else _WIDEST_KEELSONS
    if np.diff(distinct([0.0, *girders, outline.half_breadth])).max(initial=0) > widest + SMALLEST:
        kind = "side girders" if is_double else "side keelsons"
        yield f"no {kind} within {widest / 1e3:g} m of each other, the centre and the side"
    if not is_double:
        return
    least = max(1e3 * ship.vessel.beam_m / 16, _LEAST_DOUBLE_BOTTOM)
    if depth < least - SMALLEST and not ship.is_peak:
        yield f"a double bottom less than {least:.0f} mm deep (7/203)"
    floors = [x for group in layout.of_kind("floors") for x in group.positions]
    if np.diff(distinct([0.0, *floors, layout.length])).max() > WIDEST_FLOORS + SMALLEST:
        yield f"no solid floors within {WIDEST_FLOORS / 1e3:g} m (7/401)"


def _of_bulkheads(ship: RuleShip) -> Iterator[str]:
    """Yield what a whole hull's subdivision lacks."""
    assert ship.case.whole is not None
    parts = ship.case.whole.layout.compartments
    walls = [(part.x[w.is_forward], w) for part in parts for w in part.fittings.hull_bulkheads]
    fore_end = rule_ends(ship.case, ship.length)[1]
    from_bow = [(fore_end - x) / 1e3 for x, wall in walls if wall.role == "collision"]
    nearest = 0.05 * ship.length
    if not any(nearest <= each <= nearest + 3 for each in from_bow):
        span = f"{nearest:.1f} to {nearest + 3:.1f} m"
        yield f"no collision bulkhead {span} from the fore end of L (14/101)"
    least = 4 if ship.length >= _FOUR_BULKHEADS_FROM else 3
    if sum(not wall.is_an_end for _, wall in walls) < least:
        yield f"fewer than {least} watertight bulkheads (14/101 to 104)"


def departures(ship: RuleShip, layout: Layout) -> list[str]:
    """Return each as a few words that follow "it has"."""
    found = [lack for outline in ship.outlines for lack in _of_bottom(ship, layout, outline)]
    if layout.length > _LONGEST_HOLD:
        found.append(f"a hold over {_LONGEST_HOLD / 1e3:g} m long (8/102)")
    if ship.case.whole:
        found += _of_bulkheads(ship)
    return list(dict.fromkeys(found))
