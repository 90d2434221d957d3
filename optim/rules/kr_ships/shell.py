"""The plating of the keel and the shell, and the spacing of its stiffeners: chapters 4 and 8."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.plate_fields import overhang
from hullproof.cases.hull.prisms import in_prisms
from hullproof.cases.hull.section import SMALLEST, edges_of
from hullproof.fem.arrays import Array
from hullproof.optim.rules.kr_ships.clause import (
    READING,
    Clause,
    RuleFields,
    factor,
    least_size,
    part_10,
)
from hullproof.optim.rules.kr_ships.ship import MIDSHIP_PART, RuleShip
from hullproof.optim.rules.stating import Term
from hullproof.optim.rules.steel.plating import strips_over

_LEAST = "0.044 * L + 4.6"
LEAST_SHELL = Clause("thickness", "least shell", part_10("4/301 and 401"), _LEAST)
_FORWARD = "1.34 * S * sqrt(L) + 1.5"
_AFT = "1.2 * S * sqrt(L) + 1.5"
_BOTTOM = "c * S * sqrt(T + 0.035 * L) + 1.5"
_SIDE = "4.1 * S * sqrt(T + 0.04 * L) + 1.5"
_CLOSE_FRAMES = 0.8  # of the length: forward of it, frames are as close as in a peak
_PLACES_IN_A_FIELD = np.linspace(0, 1, 33)


def _bottom_factor(fields: RuleFields) -> Term:
    return factor("c", np.where(fields.are_transverse, 4.7, 4.0), "coefficient, by its framing")


def _amidships(fields: RuleFields) -> Clause:
    """Return the thickness of the midship part, or as it has tapered towards an end."""
    ship = fields.ship
    if fields.plates.role == "side":
        article = "4/302"
        clause = Clause("thickness", "side shell", part_10(article), _SIDE)
        clause = clause._replace(pressure="gamma * (T + 0.04 * L)")
    else:
        article = "4/304"
        clause = Clause("thickness", "bottom shell", part_10(article), _BOTTOM)
        clause = clause._replace(
            terms=(_bottom_factor(fields),), pressure="gamma * (T + 0.035 * L)"
        )
    if ship.taper == 1:
        return clause
    at_the_end = _FORWARD if ship.reaches_past(MIDSHIP_PART[1]) else _AFT
    terms = (
        Term("t_m", clause.demand, "mm", "thickness amidships"),
        Term("t_e", f"max({at_the_end}, {_LEAST})", "mm", "thickness in the end part"),
        factor("w", ship.taper, "share of the taper that is left"),
    )
    return clause._replace(
        source=part_10(f"{article}, tapered by 4/401", READING),
        demand="t_e + w * (t_m - t_e)",
        terms=(*clause.terms, *terms),
    )


def shell_plating(fields: RuleFields) -> Iterator[Clause]:
    """Yield each thickness of the shell. Amidships, stronger steel takes Part 3's in its place."""
    ship = fields.ship
    clauses = [LEAST_SHELL]
    if ship.taper > 0 and not (fields.k < 1 and ship.is_wholly_amidships and fields.plates.panel):
        clauses.append(_amidships(fields))
    if ship.reaches_past(MIDSHIP_PART[1]):
        clauses.append(Clause("thickness", "shell forward", part_10("4/402"), _FORWARD))
    if ship.reaches_abaft(MIDSHIP_PART[0]):
        clauses.append(Clause("thickness", "shell aft", part_10("4/403"), _AFT))
    return (clause.relieved(ship.service.shell) for clause in clauses)


def keel_breadth(ship: RuleShip) -> float:
    """Return that of the plate keel over both sides, in mm."""
    return 4.5 * ship.length + 775


def in_the_keel(fields: RuleFields, clause: Clause) -> Clause:
    """Return a thickness as it is asked within the plate keel's breadth, where strips count."""
    plates = fields.plates
    assert plates.panel is not None
    low, high = plates.girth.T[..., None]
    girths = low + _PLACES_IN_A_FIELD * (high - low)
    distance = np.linalg.norm(plates.panel.position(girths) - fields.outline.keel, axis=-1)
    is_inside = distance < keel_breadth(fields.ship) / 2 - SMALLEST
    within = [np.where(is_inside, girths, high).min(1), np.where(is_inside, girths, low).max(1)]
    strips = strips_over(fields.setting.layout, replace(plates, girth=np.transpose(within)))
    thickness = Term("t_k", fields.sized.plate["thickness"] + strips, "mm", "thickness there")
    clause = clause._replace(terms=(*clause.terms, thickness), capacity="t_k")
    return clause.only(is_inside.any(axis=1))


def plate_keel(fields: RuleFields) -> Clause:
    what = f"plate keel, {keel_breadth(fields.ship):.0f} mm broad"
    terms = (_bottom_factor(fields), Term("t_b", _BOTTOM, "mm", "bottom shell amidships"))
    clause = Clause("thickness", what, part_10("4/201"), "t_b + 1.5", terms)
    return in_the_keel(fields, clause.relieved(fields.ship.service.shell))


def _true_spacing(fields: RuleFields) -> Array:
    """Return the short sides. In a loft, that of frames is along the ship and not the plating."""
    plates = fields.plates
    lofted = fields.ship.case.layout
    if not lofted.section.lofted:
        return plates.short
    stations = lofted.length * np.array(lofted.section.panels[0].runs)
    along = np.ptp(np.interp(plates.x, in_prisms(lofted, stations), stations), axis=1)
    return np.where(fields.are_transverse, along, plates.short)


def stiffener_spacing(fields: RuleFields, panel: Panel) -> Iterator[Clause]:
    """Yield the widest spacing that the rule's formulas cover without special consideration.

    A field with a free edge has no spacing.
    """
    ship = fields.ship
    edges = edges_of(panel)
    free = [edge.girth for edge in edges if overhang(fields.setting.layout, edge) is None]
    is_held = ~(np.abs(fields.plates.girth[..., None] - free) < SMALLEST).any(axis=(1, 2))
    standard = np.where(fields.are_transverse, 450.0, 550.0)
    constant = Term("s_0", standard, "mm", "constant, by its framing")
    source = part_10("8/201 to 203")
    spacing = Term("s", _true_spacing(fields), "mm", "spacing")
    what = "spacing of stiffeners"
    clause = least_size(what, source, "s", "2 * L + s_0 + 170", constant, spacing)
    yield clause.only(is_held)
    is_close = ship.has_aft_peak or ship.reaches_past(_CLOSE_FRAMES)
    if is_close and panel.role != "deck":
        what = "spacing of frames at the ends"
        clause = least_size(what, source, "s", "min(610, 2 * L + 450)", spacing)
        yield clause.only(is_held & fields.are_transverse)
