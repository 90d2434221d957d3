"""Single and double bottoms: chapters 6 and 7. A bottom is double under an inner bottom."""

from collections.abc import Iterator

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.plate_fields import distinct, floor_stations, girth_lines
from hullproof.cases.hull.section import SMALLEST
from hullproof.fem.arrays import Mask
from hullproof.optim.rules.kr_ships.clause import (
    HEAD,
    READING,
    Clause,
    RuleFields,
    RuleSpans,
    face_plate,
    face_thickness,
    factor,
    head,
    least_depth,
    least_size,
    part_10,
)
from hullproof.optim.rules.kr_ships.outline import RuleOutline, heights_of
from hullproof.optim.rules.kr_ships.peaks import PEAK_FLOOR
from hullproof.optim.rules.kr_ships.ship import Relief, RuleShip, steel_factor
from hullproof.optim.rules.kr_ships.slamming import slammed_floor
from hullproof.optim.rules.stating import Term
from hullproof.optim.rules.steel.admission import BOTTOM

FLOOR_DEPTH = 62.5  # mm for each m of the ship's beam
WIDEST_FLOORS = 3500  # mm apart, under longitudinals

_CENTRE_KEELSON = "0.065 * L + 4.2"
_FLOOR_WEB = "min(0.01 * d_r + 3, 12)"
_FLOOR_MODULUS = "4.27 * S * h * l^2"
_FLOOR_HEAD = head("max(T, 0.66 * D)")
_RULE_DEPTH = Term("d_r", f"{FLOOR_DEPTH} * B", "mm", "depth of a floor at the centreline")
_BOTTOM_HEAD = head("max(T + 0.026 * L - z, 0)")
_KEEL_HEAD = head("T + 0.026 * L")


def _least_in_double_bottom(ship: RuleShip, capacity: str = "") -> Clause:
    clause = Clause("thickness", "least in a double bottom", part_10("7/106"), "6")
    return clause._replace(capacity=capacity).relieved(ship.service.double_bottom)


def _for_engines(ship: RuleShip, addition: float) -> Term:
    return Term("t_E", addition * ship.is_engine_room, "mm", "addition in an engine room")


def _unless_loaded(ship: RuleShip, relief: Relief, panel: Panel | None) -> Relief:
    """Return a relief, or none on a panel that carries cargo."""
    return Relief() if panel and ship.cargo_kpa(panel) else relief


def has_floors(ship: RuleShip, outline: RuleOutline, panel: Panel) -> bool:
    """Return whether a panel's frames are floors. A bilge's are, if it lies under the hold."""
    middle = float(panel.position(panel.width / 2)[0])
    clear_of_the_side = outline.half_breadth - FLOOR_DEPTH * ship.vessel.beam_m
    return panel.role in BOTTOM and (panel.role != "bilge" or middle < clear_of_the_side)


# Plates.


def _keelson_web(ship: RuleShip, *, is_central: bool) -> Clause:
    if is_central:
        clause = Clause("thickness", "web of a centre keelson", part_10("6/202"), _CENTRE_KEELSON)
    else:
        demand = _CENTRE_KEELSON if ship.is_engine_room else "0.042 * L + 4.8"
        clause = Clause("thickness", "web of a side keelson", part_10("6/301 to 304"), demand)
    return clause.relieved(ship.service.single_bottom)


def girder_plating(fields: RuleFields, panel: Panel) -> Iterator[Clause]:
    """Yield the thickness of a girder of a double bottom, or of a keelson on a single one."""
    ship = fields.ship
    outline = fields.outline
    if outline.is_in_double_bottom(panel.points):
        clause = Clause("thickness", "centre girder", part_10("7/204"), "0.05 * L + 5")
        if not panel.on_centreline:
            demand = "0.65 * sqrt(L) + 1.5 + t_E"
            terms = (_for_engines(ship, 1.5),)
            clause = Clause("thickness", "side girder", part_10("7/301 to 303"), demand, terms)
        yield clause.relieved(ship.service.double_bottom)
        yield _least_in_double_bottom(ship)
    elif stands_on_the_bottom(outline, panel):
        yield _keelson_web(ship, is_central=panel.on_centreline)


def stands_on_the_bottom(outline: RuleOutline, panel: Panel) -> bool:
    points = {name for each in outline.shell if each.role in BOTTOM for name in each.point_names}
    return not points.isdisjoint(panel.point_names)


def inner_bottom_plating(fields: RuleFields, panel: Panel) -> Iterator[Clause]:
    """Yield its thickness, and that of the margin plate where it meets the shell."""
    ship = fields.ship
    relief = _unless_loaded(ship, ship.service.double_bottom, panel)
    demand = "3.8 * S * sqrt(T) + 1.5 + t_E"
    terms = (_for_engines(ship, 2.0),)
    source = part_10("7/601 to 604")
    yield Clause("thickness", "inner bottom", source, demand, terms).relieved(relief)
    margins = [panel.girth_of(name) for name in fields.outline.on_the_shell & {*panel.point_names}]
    meets_shell = (np.abs(fields.plates.girth[..., None] - margins) < SMALLEST).any(axis=(1, 2))
    margin = Clause("thickness", "margin plate", source, f"{demand} + 1.5", terms, meets_shell)
    yield margin.relieved(relief)
    yield _least_in_double_bottom(ship)


def _widest_strake(layout: Layout, panels: list[Panel]) -> float:
    """Return the widest spacing of the longitudinals on these panels, or 0 if they have none."""
    framed = (panel for panel in panels if layout.positions(panel.name, "longitudinals"))
    return max((float(np.diff(girth_lines(layout, panel)).max()) for panel in framed), default=0.0)


def plate_floors(fields: RuleFields) -> Iterator[Clause]:
    """Yield what is asked of floors that are plates, in a peak or in either kind of bottom."""
    ship = fields.ship
    layout, group = fields.setting[:2]
    floor = layout.fittings.floor(group.id)
    between = _widest_strake(layout, fields.outline.with_role(*BOTTOM))
    spacing = float(np.diff([0.0, *group.positions, layout.length]).max())
    if between:
        hole = max((each.diameter for each in floor.holes), default=0.0)
        yield slammed_floor(ship, steel_factor(fields.sized.metal), spacing, between, hole)
    if ship.has_fore_peak or ship.has_aft_peak:
        yield PEAK_FLOOR
    if fields.outline.is_in_double_bottom(floor.outline):
        terms: tuple[Term, ...] = (factor("c", 0.7 if between else 0.6), _for_engines(ship, 1.5))
        demand = "c * sqrt(L) + 1.5 + t_E"
        clause = Clause("thickness", "solid floor", part_10("7/402"), demand, terms)
        yield clause.relieved(ship.service.double_bottom)
        yield _least_in_double_bottom(ship)
    elif not ship.is_peak:
        yield _floor_web(ship)
        depth = Term("d_f", np.ptp([z for _, z in floor.outline]), "mm", "depth of the floor")
        terms = (_FLOOR_HEAD, Term("S", spacing / 1e3, "m", "spacing"), _whole_breadth(ship), depth)
        source = part_10("6/403", READING)
        what = "floor, as a plate with no face"
        capacity = "t * d_f^2 / 6000"
        yield Clause("modulus", what, source, _FLOOR_MODULUS, terms, True, HEAD, capacity, "cm3")


def _floor_web(ship: RuleShip) -> Clause:
    demand = f"max({_FLOOR_WEB}, {_CENTRE_KEELSON})" if ship.is_engine_room else _FLOOR_WEB
    clause = Clause("thickness", "web of a floor", part_10("6/403"), demand, (_RULE_DEPTH,))
    return clause.relieved(ship.service.single_bottom)


def _whole_breadth(ship: RuleShip) -> Term:
    return Term("l", ship.vessel.beam_m, "m", "span, taken as the ship's beam")


# Stiffeners.


def _are_in_double_bottom(beams: RuleSpans) -> Mask:
    return beams.outline.are_in_double_bottom(beams.spans.y, beams.spans.z)


def _single_floors(beams: RuleSpans, panel: Panel) -> Iterator[Clause]:
    """Yield a floor's modulus, depth, web and face. Keelsons and pillars earn it nothing."""
    ship = beams.ship
    terms = (_FLOOR_HEAD, _whole_breadth(ship))
    yield Clause("modulus", "floor", part_10("6/403"), _FLOOR_MODULUS, terms, pressure=HEAD)
    rise = max(min(heights_of([panel])) - beams.outline.keel[1], 0.0)
    risen = Term("r", rise, "mm", "rise of the panel's lowest point above the keel")
    source = part_10("6/402 and 403")
    yield least_depth("a floor", source, "max(d_r - r, 0.5 * d_r)", _RULE_DEPTH, risen)
    yield _floor_web(ship)._replace(kind="proportion", capacity="t_w")
    yield from face_plate(beams)


def bottom_frames(beams: RuleSpans, panel: Panel) -> Iterator[Clause]:
    """Yield what is asked of floors, and of the frames of open floors in a double bottom."""
    ship = beams.ship
    is_double = _are_in_double_bottom(beams)
    if between := _widest_strake(beams.setting.layout, [panel]):
        k = steel_factor(beams.sized.metal)
        web = slammed_floor(ship, k, beams.spans.breadth, between, beams.hole)
        yield web._replace(kind="proportion", capacity="t_w").only(beams.are_carrying)
    if not ship.is_peak:
        yield from (clause.only(~is_double) for clause in _single_floors(beams, panel))
    demand = "max(6 * S * h * l^2, 30)"
    what = "frame of an open floor"
    frame = Clause("modulus", what, part_10("7/802"), demand, (_KEEL_HEAD,), is_double, HEAD)
    yield frame.relieved(ship.service.frames)
    yield _least_in_double_bottom(ship, "t_w").only(is_double)


def between_solid_floors(beams: RuleSpans) -> Term:
    """Return ``l`` in a double bottom. Frames between solid floors earn nothing."""
    layout = beams.setting.layout
    floors = floor_stations(layout, beams.panel.point_names) if beams.panel else []
    widest = np.diff(distinct([0.0, *floors, layout.length])).max() if floors else 0.0
    return Term("l", np.maximum(beams.spans.length, widest) / 1e3, "m", "spacing of the floors")


def bottom_longitudinals(beams: RuleSpans) -> Iterator[Clause]:
    """Yield their modulus and the floors' spacing. Struts earn nothing."""
    ship = beams.ship
    is_double = _are_in_double_bottom(beams)
    what = "bottom longitudinal"
    single = Clause("modulus", what, part_10("6/502"), "9 * S * h * l^2", (_BOTTOM_HEAD,))
    terms = (_BOTTOM_HEAD, between_solid_floors(beams))
    double = Clause("modulus", what, part_10("7/502"), "max(8.6 * S * h * l^2, 30)", terms)
    if not (beams.k < 1 and ship.is_wholly_amidships):
        for clause, where in ((single, ~is_double), (double, is_double)):
            yield clause._replace(pressure=HEAD, where=where).relieved(ship.service.frames)
    source = part_10("6/401 and 7/401")
    yield least_size("spacing of floors", source, "1000 * l", f"{WIDEST_FLOORS}")
    yield _least_in_double_bottom(ship, "t_w").only(is_double)


def inner_bottom_stiffeners(beams: RuleSpans) -> Iterator[Clause]:
    """Yield the modulus of reverse frames or of inner longitudinals, under the bottom's head."""
    ship = beams.ship
    what = "inner longitudinal"
    source = part_10("7/502.2", READING)
    coefficient = 8.6
    if beams.spans.transverse:
        what = "reverse frame"
        source = part_10("7/802.2", READING)
        coefficient = 6.0
    span = () if beams.spans.transverse else (between_solid_floors(beams),)
    terms = (_KEEL_HEAD, factor("C", coefficient, "coefficient of the bottom's"), *span)
    clause = Clause("modulus", what, source, "max(0.85 * C * S * h * l^2, 30)", terms, True, HEAD)
    yield clause.relieved(_unless_loaded(ship, ship.service.frames, beams.panel))
    yield _least_in_double_bottom(ship, "t_w")


def keelson(beams: RuleSpans) -> Iterator[Clause]:
    """Yield the web and the face of a girder that stands on a single bottom."""
    is_central = bool(beams.spans.y.max() < SMALLEST)
    source = part_10("6/203" if is_central else "6/301 to 304")
    area = "0.6 * L + 9" if is_central else "0.45 * L + 8.8"
    face = Clause("area", "face of a keelson", source, area, capacity="b_f * t_f / 100", unit="cm2")
    web = _keelson_web(beams.ship, is_central=is_central)
    clauses = [web._replace(kind="proportion", capacity="t_w"), face]
    clauses.append(face_thickness(beams, source))
    if is_central:
        clauses.append(least_size("breadth of a keelson's face", source, "2.3 * L + 160", "b_f"))
        depth = least_depth("a centre keelson", part_10("6/202"), "d_r", _RULE_DEPTH)
        clauses.append(depth.only(not beams.ship.is_peak))
    return (clause.only(~_are_in_double_bottom(beams)) for clause in clauses)
