"""Watertight bulkheads and the boundaries of tanks: chapters 14 and 15.

Longitudinals run on through all that they meet, so both their ends are lugs. Any other stiffener
has the ends that the case gives.
"""

from collections.abc import Iterator

import numpy as np
import shapely

from hullproof.cases.hull.fittings import Tank
from hullproof.cases.hull.section import SMALLEST, Section
from hullproof.fem.arrays import Mask
from hullproof.optim.rules.kr_ships.clause import (
    HEAD,
    READING,
    Clause,
    RuleFields,
    RuleSpans,
    face_plate,
    factor,
    head,
    part_3,
    part_10,
    web_panel,
    web_thickness,
)
from hullproof.optim.rules.kr_ships.outline import outline_of
from hullproof.optim.rules.kr_ships.ship import RuleShip
from hullproof.optim.rules.stating import Term

WATERTIGHT = ("watertight", "collision", "longitudinal-bulkhead")

_SEA_WATER = 1025  # kg/m³
_LOWEST_STRAKE = 915  # mm above the keel
_OVER_INNER_BOTTOM = 610  # mm
_PROBE = 5  # mm under a field, at which a tank is sought

# C of an upright stiffener by its lower end, for an upper one that is held, soft or sniped.
_UPRIGHT = {
    "lug": (2.8, 3.22, 3.78),
    "hard": (2.24, 2.52, 2.8),
    "soft": (2.24, 2.52, 2.8),
    "web": (3.22, 3.78, 4.48),
    "sniped": (3.78, 4.48, 5.6),
}
_UPPER_END = {"lug": 0, "hard": 0, "soft": 1, "web": 2, "sniped": 2}
_LEVEL = (2.8, 3.78, 5.6)  # by the number of ends that are sniped
# C in a tank, by one end and the other. An end that is held by its web alone counts as sniped.
_TANK_END = {"hard": 0, "soft": 1, "lug": 2, "web": 3, "sniped": 3}
_IN_TANK = (
    (4.9, 8.05, 5.95, 9.1),
    (8.05, 5.95, 9.1, 8.05),
    (5.95, 9.1, 7.0, 10.5),
    (9.1, 8.05, 10.5, 10.5),
)


def _ends(beams: RuleSpans) -> tuple[str, str]:
    options = beams.ship.options
    return (options.lower_ends, options.upper_ends) if beams.spans.transverse else ("lug", "lug")


def _are_lowest(fields: RuleFields) -> Mask:
    """Return which fields reach into a bulkhead's lowest strake."""
    plates = fields.plates
    outline = fields.outline
    over_keel = max(outline.keel[1], fields.ship.vessel.base_mm) + _LOWEST_STRAKE
    over_inner = outline.inner_bottom_at(np.abs(plates.y)).max(axis=1) + _OVER_INNER_BOTTOM
    return plates.z.min(axis=1) < np.maximum(over_keel, over_inner) - SMALLEST


def _in_lowest_strake(fields: RuleFields, clause: Clause, source: str) -> Clause:
    return clause._replace(
        what=f"{clause.what}, lowest strake", source=source, demand=f"{clause.demand} + 1"
    ).only(_are_lowest(fields))


# Watertight bulkheads.


def _flooding_terms(members: RuleFields | RuleSpans, role: str) -> tuple[Term, Term]:
    """Return the height of the bulkhead deck ``z_d``, and the factor ``r`` on the head."""
    ship = members.ship
    layout, group = members.setting[:2]
    outlines = [members.outline]
    if group.of_hull_bulkhead:
        bulkhead = layout.fittings.bulkhead_with(group.part)
        outlines = [outline_of(Section(side)) for side in (bulkhead.here, bulkhead.beyond) if side]
    top = max(ship.vessel.base_mm + 1e3 * ship.vessel.depth_m, *(each.top for each in outlines))
    return (
        members.height("z_d", top, "the bulkhead deck's crown"),
        factor("r", 1.25 if role == "collision" else 1.0, "1.25 on the collision bulkhead"),
    )


def _source(article: str, in_part_3: str, role: str, k: float) -> str:
    source = part_10(article) if k == 1 else part_3(in_part_3)
    return f"{source}; 14/204{READING}" if role == "collision" else source


def watertight_plating(fields: RuleFields) -> Iterator[Clause]:
    """Yield its thickness, and that of its lowest strake."""
    role = fields.plates.role
    terms = (*_flooding_terms(fields, role), head("r * max(z_d - z, 3.4)"))
    source = _source("14/201", "14/301", role, fields.k)
    demand = "3.2 * S * sqrt(k * h) + 1.5"
    clause = Clause("thickness", "watertight plating", source, demand, terms, pressure=HEAD)
    yield clause
    yield _in_lowest_strake(fields, clause, part_10("14/202"))
    if fields.k < 1:
        yield Clause("thickness", "least watertight plating", source, "5.9 * S + 1.5")


def _girders(
    beams: RuleSpans, what: str, source: str, formulas: tuple[str, str, str], *terms: Term
) -> Iterator[Clause]:
    """Yield a girder's modulus, inertia and web by these formulas, and its face."""
    modulus, inertia, web = formulas
    yield Clause("modulus", what, source, modulus, terms, pressure=HEAD)
    yield Clause("inertia", what, source, inertia, terms)
    yield web_thickness(f"a {what}", source, web, web_panel(beams))
    yield from face_plate(beams)


def watertight_stiffeners(beams: RuleSpans, role: str) -> Iterator[Clause]:
    """Yield what is asked of stiffeners, and of the girders that carry them."""
    terms = (
        *_flooding_terms(beams, role),
        Term("h_0", "max(z_d - z, 0)", "m", "depth of its middle below that deck"),
        head("r * max(h_0, 1.2 + 0.8 * h_0)"),
    )
    lower, upper = _ends(beams)
    coefficient = _UPRIGHT[lower][_UPPER_END[upper]]
    if not beams.spans.transverse or beams.setting.group.kind == "stringers":
        coefficient = _LEVEL[sum(end in ("web", "sniped") for end in (lower, upper))]
    by_ends = (*terms, factor("C", coefficient, "coefficient, by its ends"))
    source = _source("14/203", "14/303", role, beams.k)
    demand = "C * k * S * h * l^2"
    is_girder = beams.are_carrying
    yield Clause("modulus", "watertight stiffener", source, demand, by_ends, ~is_girder, HEAD)
    if is_girder.any():
        source = _source("14/205", "14/306", role, beams.k)
        formulas = ("4.75 * k * S * h * l^2", "10 * h * l^4", "10 * S_1 + 1.5")
        for clause in _girders(beams, "watertight girder", source, formulas, *terms):
            yield clause.only(is_girder)


# Tanks.


def tank_terms(ship: RuleShip, tank: Tank) -> tuple[Term, ...]:
    """Return the working of the head ``h`` at a height ``z``. A hold overflows at its top."""
    base = ship.vessel.base_mm
    overflow = tank.top if tank.overflow is None else tank.overflow
    return (
        Term("z_t", (tank.top - base) / 1e3, "m", "height of the tank's top"),
        Term("z_o", (overflow - base) / 1e3, "m", "height of its overflow"),
        factor("r", max(tank.density / _SEA_WATER, 1.0), "its density over the sea's, if more"),
        head("r * max((z_t + z_o) / 2 - z, 0.7 * (z_o + 2 - z), 0)"),
    )


def _tank_source(article: str, tank: Tank) -> str:
    return part_10(article, READING if tank.overflow is None or tank.density > _SEA_WATER else "")


def tank_plating(fields: RuleFields) -> Iterator[Clause]:
    """Yield the thickness that each tank asks. None is taken off for what it holds."""
    plates = fields.plates
    is_level = np.ptp(plates.z, axis=1) < np.ptp(plates.y, axis=1)
    for tank in fields.tanks:
        is_top = np.zeros_like(is_level)
        if plates.panel:
            under = (plates.y.mean(axis=1), plates.z.mean(axis=1) - _PROBE)
            is_top = is_level & shapely.contains_xy(shapely.Polygon(tank.outline), *under)
        is_wet = is_top | (plates.z.min(axis=1) < tank.top - SMALLEST)
        demand = "3.6 * S * sqrt(h) + 2.5"
        terms = tank_terms(fields.ship, tank)
        source = _tank_source("15/202", tank)
        clause = Clause("thickness", "tank plating", source, demand, terms, is_wet, HEAD)
        yield clause
        source = _tank_source("15/206", tank)
        yield clause._replace(what="tank top", source=source, demand=f"{demand} + 1").only(is_top)
        if plates.role in WATERTIGHT:
            yield _in_lowest_strake(fields, clause.only(~is_top), part_10("15/201", READING))


def tank_stiffeners(beams: RuleSpans) -> Iterator[Clause]:
    """Yield what each tank asks, with its head at the middle of the part that it wets."""
    spans = beams.spans
    rise = np.sqrt(np.maximum(spans.length**2 - spans.run**2, 0.0))
    foot = spans.z - rise / 2
    lower, upper = _ends(beams)
    by_ends = factor("C", _IN_TANK[_TANK_END[lower]][_TANK_END[upper]], "coefficient, by its ends")
    is_girder = beams.are_carrying
    for tank in beams.tanks:
        is_wet = foot < tank.top + SMALLEST
        middle = beams.height("z", np.minimum(spans.z, (foot + tank.top) / 2), "its wetted middle")
        terms = (*tank_terms(beams.ship, tank), middle)
        source = _tank_source("15/203", tank)
        clause = Clause("modulus", "tank stiffener", source, "C * S * h * l^2", (*terms, by_ends))
        yield clause._replace(pressure=HEAD).only(is_wet & ~is_girder)
        if is_girder.any():
            formulas = ("7.13 * S * h * l^2", "30 * h * l^4", "10 * S_1 + 2.5")
            source = _tank_source("15/204", tank)
            for clause in _girders(beams, "tank girder", source, formulas, *terms):
                yield clause.only(is_wet & is_girder)
