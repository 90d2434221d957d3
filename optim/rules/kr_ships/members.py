"""Which clauses hold for which plate fields and stiffeners."""

from collections.abc import Iterator

import numpy as np

from hullproof.cases.hull.bulkheads import AS_SHELL
from hullproof.cases.hull.panel import Panel
from hullproof.optim.rules.kr_ships import bottom, bulkheads, framing, peaks
from hullproof.optim.rules.kr_ships.buckling import BUCKLING
from hullproof.optim.rules.kr_ships.clause import (
    READING,
    Clause,
    RuleFields,
    RuleSpans,
    least_size,
    part_10,
)
from hullproof.optim.rules.kr_ships.decks import deck_plating, deck_stiffeners
from hullproof.optim.rules.kr_ships.houses import HouseWall, wall_of, wall_plating, wall_stiffeners
from hullproof.optim.rules.kr_ships.outline import HULL_SHELL
from hullproof.optim.rules.kr_ships.shell import (
    LEAST_SHELL,
    plate_keel,
    shell_plating,
    stiffener_spacing,
)
from hullproof.optim.rules.kr_ships.slamming import slammed_longitudinals, slammed_plating
from hullproof.optim.rules.kr_ships.strong_steel import strong_longitudinals, strong_shell
from hullproof.optim.rules.stating import Term
from hullproof.optim.rules.steel.admission import BOTTOM, HOUSE_WALLS


def _as_reading(clause: Clause) -> Clause:
    """Return a clause of the shell as it is lent to a transom, which the rule does not name."""
    source = clause.source.removesuffix(READING)
    return clause._replace(source=f"{source}; on a transom{READING}")


def _end_of_a_house(members: RuleFields | RuleSpans) -> HouseWall | None:
    """Return a bulkhead's part that is in the open, unless it is a transom or is in the sea."""
    ship = members.ship
    layout, group = members.setting[:2]
    bulkhead = layout.fittings.bulkhead_with(group.part)
    heights = [z for outline in (*bulkhead.open_here, *bulkhead.open_beyond) for _, z in outline]
    low = members.above_base(min(heights))
    if low < ship.vessel.draught_m or (bulkhead.is_an_end and low < ship.vessel.depth_m):
        return None
    place = ship.stretch[bulkhead.is_forward]
    faces_forward = bulkhead.open_beyond if bulkhead.is_forward else bulkhead.open_here
    return HouseWall("front" if faces_forward else "aft end", place, place)


def _of_shell(fields: RuleFields, panel: Panel) -> Iterator[Clause]:
    if panel.on_centreline:  # a bar keel
        yield LEAST_SHELL
        return
    yield from shell_plating(fields)
    yield from stiffener_spacing(fields, panel)
    if fields.ship.has_strong_girder:
        yield from strong_shell(fields)
    if panel.role in BOTTOM:
        yield from slammed_plating(fields)
        if not (fields.k < 1 and fields.ship.is_wholly_amidships):
            yield plate_keel(fields)


def plating_clauses(fields: RuleFields) -> Iterator[Clause]:
    """Yield all that is asked of plate fields but their buckling."""
    plates = fields.plates
    panel = plates.panel
    if fields.setting.group.kind == "floors":
        yield from bottom.plate_floors(fields)
        return
    if plates.role in bulkheads.WATERTIGHT:
        yield from bulkheads.watertight_plating(fields)
    elif panel is None and (wall := _end_of_a_house(fields)):
        yield from wall_plating(fields, wall)
    elif panel is None:
        yield from map(_as_reading, shell_plating(fields))
    elif panel.role in HULL_SHELL:
        yield from _of_shell(fields, panel)
    elif panel.role == "deck":
        yield deck_plating(fields, panel)
        yield from stiffener_spacing(fields, panel)
    elif panel.role == "inner-bottom":
        yield from bottom.inner_bottom_plating(fields, panel)
    elif panel.role == "girder":
        yield from bottom.girder_plating(fields, panel)
    else:
        yield from wall_plating(fields, wall_of(fields.ship, fields.outline, panel))
    yield from bulkheads.tank_plating(fields)


def _of_transom(beams: RuleSpans) -> Iterator[Clause]:
    """Yield the frames and the stringers of the peak that it closes."""
    is_forward = beams.ship.reaches_past(0.5)
    yield peaks.peak_frames(beams, forward=is_forward).only(~beams.are_carrying)
    if beams.are_carrying.any():
        yield from (each.only(beams.are_carrying) for each in peaks.peak_stringers(beams))


def _of_shell_frames(beams: RuleSpans, panel: Panel) -> Iterator[Clause]:
    ship = beams.ship
    is_in_double_bottom = beams.outline.is_in_double_bottom(panel.points)
    if not (is_in_double_bottom or bottom.has_floors(ship, beams.outline, panel)):
        yield from framing.side_frames(beams, panel)
        return
    yield from bottom.bottom_frames(beams, panel)
    if ship.has_fore_peak or ship.has_aft_peak:
        yield from peaks.peak_bottom(beams)


def _of_shell_longitudinals(beams: RuleSpans, panel: Panel) -> Iterator[Clause]:
    """Yield what is asked of those that run fore and aft. A keelson's span earns no modulus."""
    ship = beams.ship
    group = beams.setting.group
    is_side = panel.role == "side"
    if group.kind == "girder" and group.role != "longitudinal" and not is_side:
        yield from bottom.keelson(beams)
        return
    if is_side and beams.are_carrying.any():
        yield from framing.side_stringers(beams, panel)
        return
    if is_side:
        yield from framing.side_longitudinals(beams)
    else:
        yield from bottom.bottom_longitudinals(beams)
        yield from slammed_longitudinals(beams)
    if ship.has_strong_girder:
        yield strong_longitudinals(beams, at_side=is_side)
    if ship.has_fore_peak:
        yield peaks.peak_longitudinals(beams)


def _of_lengthwise_profiles(beams: RuleSpans, role: str) -> Iterator[Clause]:
    """Yield the proportions of a flat bar's web, and of any other profile's flange."""
    profile = beams.profile
    if role in ("deck", "side"):
        source = part_10("10/302 and 8/401")
        yield least_size("flat bar's depth", source, "h_p", "15 * t_w").only(profile["flat"] > 0)
    outstand = Term("n", np.where(profile["tee"] > 0, 0.5, 1.0), "", "a half for a tee")
    clause = least_size("flange of a longitudinal", BUCKLING, "n * b_f", "15 * t_f", outstand)
    yield clause.only(profile["flange"] > 0)


def _on_panel(beams: RuleSpans, panel: Panel) -> Iterator[Clause]:
    """Yield what the role of one panel asks of spans that lie on it."""
    if panel.role in bulkheads.WATERTIGHT:
        yield from bulkheads.watertight_stiffeners(beams, panel.role)
    elif panel.role == "deck":
        yield from deck_stiffeners(beams, panel)
    elif panel.role == "inner-bottom":
        yield from bottom.inner_bottom_stiffeners(beams)
    elif panel.role in HOUSE_WALLS:
        yield from wall_stiffeners(beams, wall_of(beams.ship, beams.outline, panel))
    elif panel.role in HULL_SHELL and panel == beams.panel and not panel.on_centreline:
        of_shell = _of_shell_frames if beams.spans.transverse else _of_shell_longitudinals
        yield from of_shell(beams, panel)


def stiffener_clauses(beams: RuleSpans) -> Iterator[Clause]:
    """Yield all that is asked of spans but their buckling.

    A frame that runs on to another panel also meets what that asks, unless it is of the shell.
    """
    spans = beams.spans
    if spans.panel:
        for panel in dict.fromkeys(filter(None, (beams.panel, spans.panel))):
            yield from _on_panel(beams, panel)
    elif spans.role != AS_SHELL:
        yield from bulkheads.watertight_stiffeners(beams, spans.role)
    elif wall := _end_of_a_house(beams):
        yield from wall_stiffeners(beams, wall)
    else:
        yield from map(_as_reading, _of_transom(beams))
    if not spans.transverse:
        yield from _of_lengthwise_profiles(beams, spans.role)
    yield from bulkheads.tank_stiffeners(beams)
