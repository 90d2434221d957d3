"""Superstructures and deckhouses: 4/502, 8/504 and chapter 16.

Each wall is taken as one of the lowest tier, and each front as exposed.
"""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from hullproof.cases.hull.panel import Panel
from hullproof.fem.arrays import Array
from hullproof.optim.rules.kr_ships.clause import (
    HEAD,
    Clause,
    RuleFields,
    RuleSpans,
    factor,
    head,
    part_10,
)
from hullproof.optim.rules.kr_ships.framing import tween_frames
from hullproof.optim.rules.kr_ships.outline import RuleOutline, heights_of
from hullproof.optim.rules.kr_ships.ship import RuleShip
from hullproof.optim.rules.stating import Term, Worksheet

_SOURCE = part_10("16/201 to 203")
_LONGER_SHIP = 65  # m, from which walls are thicker
_END_OF_THE_SHIP = 0.125  # of the length, in which a superstructure's frames are stronger
_LEAST_FRONT = "max(3, 2.5 + L / 100)"


class HouseWall(NamedTuple):
    """A wall from `aft` to `forward`, as shares of the length.

    `breadth` is the house's over the deck's.
    """

    facing: Literal["front", "side", "aft end"]
    aft: float
    forward: float
    breadth: float = 1.0

    def terms(self, ship: RuleShip, z: Array | float) -> tuple[Term, ...]:
        """Return the working of its head ``h`` at these heights above the base, in m."""
        places = np.clip([self.aft, self.forward], 0, 1)
        along = 1 + np.where(places < 0.45, 1, 1.5) * (1.1 * places - 0.5) ** 2
        by_place = 0.7 - 0.8 * self.aft if self.aft < 0.5 else 0.5 - 0.4 * self.aft
        a = {
            "front": "2 + L / 120",
            "side": "0.5 + L / 150",
            "aft end": f"{by_place:.4f} + L / 1000",
        }
        least = _LEAST_FRONT if self.facing == "front" else f"{_LEAST_FRONT} / 2"
        return (
            Term("a", a[self.facing], "", f"factor of its {self.facing}"),
            factor("b", along.max(), "factor of its place"),
            factor("c", 0.3 + 0.7 * np.clip(self.breadth, 0.25, 1), "factor of its breadth"),
            Term("y", z - np.array(ship.vessel.draught_m), "m", "height above the waterline"),
            head(f"max(a * c * (0.067 * b * L - y), {least})"),
        )

    def head_m(self, ship: RuleShip, z: float) -> float:
        return float(Worksheet((*ship.terms, *self.terms(ship, z))).value("h"))


def wall_of(ship: RuleShip, outline: RuleOutline, panel: Panel) -> HouseWall:
    facing: Literal["front", "side"] = "front" if panel.role == "superstructure-front" else "side"
    breadth = max(y for y, _ in panel.points) / max(outline.half_breadth, 1.0)
    return HouseWall(facing, *ship.stretch, breadth)


def is_ships_side(outline: RuleOutline, panel: Panel | None) -> bool:
    """Return whether a wall carries the shell on upward, as that of a superstructure does."""
    return panel is not None and not outline.on_the_shell.isdisjoint(panel.point_names)


def wall_plating(fields: RuleFields, wall: HouseWall) -> Iterator[Clause]:
    """Yield a wall's thickness, and more where it is the ship's side."""
    ship = fields.ship
    terms = wall.terms(ship, fields.above_base(fields.plates.z.mean(axis=1)))
    what = f"{wall.facing} of a house"
    yield Clause("thickness", what, _SOURCE, "3 * S * sqrt(h)", terms, pressure=HEAD)
    least = "5 + L / 100" if ship.length >= _LONGER_SHIP else "5"
    yield Clause("thickness", "least wall of a house", _SOURCE, least)
    if is_ships_side(fields.outline, fields.plates.panel):
        coefficient = factor("c", 1.15 if ship.reaches_past(0.75) else 0.94)
        demand = "max(c * S * sqrt(L) + 1, 5.5)"
        what = "side of a superstructure"
        yield Clause("thickness", what, part_10("4/502"), demand, (coefficient,))


def wall_stiffeners(beams: RuleSpans, wall: HouseWall) -> Iterator[Clause]:
    """Yield their modulus, and that of a superstructure's frames."""
    ship = beams.ship
    terms = wall.terms(ship, beams.above_base(beams.spans.z))
    what = f"stiffener in the {wall.facing} of a house"
    yield Clause("modulus", what, _SOURCE, "3.5 * S * h * max(l, 2)^2", terms, pressure=HEAD)
    panel = beams.panel
    if panel and beams.spans.transverse and is_ships_side(beams.outline, panel):
        coefficient = 0.57 if ship.reaches_abaft(_END_OF_THE_SHIP) else 0.44
        is_a_bridge_end = ship.reaches(0.25, 0.75) and ship.case.whole is not None
        if is_a_bridge_end or ship.reaches_past(1 - _END_OF_THE_SHIP):
            coefficient = 0.74
        height = Term("l", np.ptp(heights_of([panel])) / 1e3, "m", "height of the deck")
        top = max(zip(heights_of([panel]), panel.point_names, strict=True))[1]
        decks = (each for each in beams.outline.with_role("deck") if top in each.point_names)
        what = "frame of a superstructure"
        clause = tween_frames(beams, what, coefficient, height, 1.8, next(decks, None))
        yield clause.relieved(ship.service.frames)
