"""The design pressures on a hull's bulkhead: of a flood, of tanks, and of the sea or the weather.

A transom is bottom below the waterline and side above it, at the end of the waterline. Any other
part that is outside the hull is the wall of a superstructure. An element that lies partly in the
open takes twice its share of the pressure, as that part may be at the middle of its span.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from hullproof.cases.hull.bulkheads import BulkheadFraming, on_both_sides
from hullproof.cases.hull.fittings import Bulkhead, Tank
from hullproof.cases.hull.panel import Point
from hullproof.cases.hull.spaces import FAR
from hullproof.cases.loads import GRAVITY, KPA
from hullproof.fem.arrays import Array
from hullproof.optim.rules.iso12215.immersion import FRONT, STEEP_SIDE, Exposure, Immersion
from hullproof.optim.rules.iso12215.inputs import HULL_ROLES
from hullproof.optim.rules.iso12215.pressures import (
    LEAST_OVERFLOW,
    TANK_HEAD,
    WATERTIGHT_HEAD,
    Element,
)
from hullproof.optim.rules.stating import Term

_HEAD_AT = 2 / 3  # of the way down a field or an upright member
_LEAST_SHARE = 1e-3  # of an element's area, for a tank or the weather to count
_KPA_A_METRE = KPA / 1000  # in MPa for each mm


class Head(NamedTuple):
    """A liquid up to the height z `level`, which weighs so many kPa a metre."""

    level: float
    weight: float

    @property
    def per_mm(self) -> float:
        return self.weight * _KPA_A_METRE


class StillPressure(NamedTuple):
    """The head of a flood or a tank on some elements, (elements,) in kPa, and its working."""

    words: str
    kpa: Array
    terms: list[Term]


class OpenPressure(NamedTuple):
    """The sea or the weather on some elements, each of which takes a `share` of its pressure.

    `sign` is 1 if it presses into the compartment that carries the bulkhead.
    """

    words: str
    outline: tuple[Point, ...]
    sign: float
    exposure: Exposure
    share: Array

    def kpa(self, element: Element) -> Array:
        return self.share * self.exposure.pressure(element)

    def working(self, terms: list[Term]) -> list[Term]:
        """Return the terms of a whole element's pressure, with its share in the last."""
        if (self.share == 1).all():
            return terms
        *factors, whole = terms
        share = Term("e", self.share, "", "twice the share of its area in the open, at most 1")
        return [*factors, share, whole._replace(value=f"e * ({whole.value})")]


def is_stiffened(framing: BulkheadFraming) -> bool:
    return bool(framing.positions(level=False, at_doors=False))


def flood_on(framing: BulkheadFraming, *, is_metal: bool) -> Head | None:
    """Return the water that a bulkhead must hold back, if any.

    The rule sizes a structural one by its depth only if that is an unstiffened laminate or plywood.
    Any other is sized as watertight.
    """
    role = framing.bulkhead.role
    top = framing.plate.bounds[3]
    if role == "collision":
        return Head(top + LEAST_OVERFLOW, TANK_HEAD)
    if role == "transom" or (role == "structural" and not (is_metal or is_stiffened(framing))):
        return None
    return Head(top, WATERTIGHT_HEAD)


def tank_head(tank: Tank, load_factor: float) -> Head:
    """Return that of a tank filled to its overflow, or of a hold's contents at sea."""
    weight = tank.density * GRAVITY / _KPA_A_METRE
    if tank.overflow is None:
        return Head(tank.level, weight * load_factor)
    return Head(max(tank.overflow, tank.top + LEAST_OVERFLOW), max(TANK_HEAD, weight))


def sheer_height(bulkhead: Bulkhead) -> float:
    """Return z of the top of the hull's side, or of the bulkhead if that is lower."""
    panels = (panel for panel in (*bulkhead.here, *bulkhead.beyond) if panel.role in HULL_ROLES)
    top = max(z for _, z in bulkhead.outline)
    return min(max((z for panel in panels for _, z in panel.points), default=top), top)


def _two_thirds_down(shapes: Sequence[shapely.Geometry]) -> Array:
    _, bottom, _, top = np.nan_to_num(shapely.bounds(shapes)).T
    return top - _HEAD_AT * (top - bottom)


@dataclass(frozen=True, eq=False)
class LoadedElements:
    """Fields or spans of one bulkhead, with all that presses them.

    Attributes:
        shapes: (elements,) the part of the bulkhead that each carries.
        heights: gives the z at which each takes a head, from its part that is under that head.
    """

    hull: Immersion
    framing: BulkheadFraming
    shapes: Sequence[shapely.Geometry]
    is_metal: bool
    load_factor: float
    heights: Callable[[Sequence[shapely.Geometry]], Array] = _two_thirds_down

    def _under(self, words: str, head: Head, shapes: Sequence[shapely.Geometry]) -> StillPressure:
        is_met = shapely.area(shapes) > _LEAST_SHARE * shapely.area(self.shapes)
        depth = 1e-3 * np.maximum(head.level - self.heights(shapes), 0.0) * is_met
        terms = [
            Term("h", depth, "m", f"depth below z = {head.level:.0f} mm"),
            Term("P", f"{head.weight:.6g} * h", "kPa", "design pressure"),
        ]
        return StillPressure(words, head.weight * depth, terms)

    def _still(self) -> Iterator[StillPressure]:
        bulkhead = self.framing.bulkhead
        if flood := flood_on(self.framing, is_metal=self.is_metal):
            yield self._under("a flood", flood, self.shapes)
        for tank in dict.fromkeys((*bulkhead.tanks_here, *bulkhead.tanks_beyond)):
            wetted = shapely.intersection(self.shapes, on_both_sides(Polygon(tank.outline)))
            yield self._under(f"tank '{tank.name}'", tank_head(tank, self.load_factor), wetted)

    @cached_property
    def still(self) -> list[StillPressure]:
        """Each head that presses some of them."""
        return [each for each in self._still() if each.kpa.any()]

    def _in_the_sea(self, parts: Sequence[shapely.Geometry], from_aft: Array) -> Exposure:
        waterline = self.hull.waterline
        dry = shapely.intersection(parts, shapely.box(-FAR, waterline, FAR, FAR))
        wet_share = 1 - shapely.area(dry) / np.maximum(shapely.area(parts), 1e-9)
        middles = [each.centroid.y if each.area else waterline for each in dry]
        freeboard = max(sheer_height(self.framing.bulkhead) - waterline, 1e-9)
        height_factor = np.clip(1 - np.subtract(middles, waterline) / freeboard, 0, 1)
        pressures = self.hull.pressures
        length_factor = pressures.length_factor(from_aft)
        return Exposure(pressures, "side", from_aft, length_factor, height_factor, wet_share)

    def _in_the_open(self, outline: tuple[Point, ...], sign: float) -> OpenPressure:
        """Return the sea's pressure on one part that is outside the hull, or the weather's."""
        bulkhead = self.framing.bulkhead
        pressures = self.hull.pressures
        uncovered = on_both_sides(Polygon(outline))
        parts = shapely.intersection(self.shapes, uncovered)
        share = np.minimum(2 * shapely.area(parts) / shapely.area(self.shapes), 1.0)
        share *= share > _LEAST_SHARE
        faces_forward = (sign > 0) == bulkhead.is_forward
        is_at_the_stern = bulkhead.is_an_end and not faces_forward
        is_relieved = is_at_the_stern and pressures.options.position_factor != "one"
        from_aft = np.full(len(share), 0.0 if is_relieved else 1.0)
        if bulkhead.is_an_end or uncovered.bounds[1] < self.hull.waterline:
            return OpenPressure("the sea", outline, sign, self._in_the_sea(parts, from_aft), share)
        dry = np.zeros_like(share)
        shelter = FRONT if faces_forward else STEEP_SIDE
        exposure = Exposure(pressures, "superstructure", from_aft, dry + 1, dry, dry, shelter)
        return OpenPressure("the weather", outline, sign, exposure, share)

    @cached_property
    def in_the_open(self) -> list[OpenPressure]:
        """The pressure on each part of the bulkhead that is outside the hull, and has some."""
        bulkhead = self.framing.bulkhead
        faces = ((bulkhead.open_beyond, 1.0), (bulkhead.open_here, -1.0))
        every = (self._in_the_open(each, sign) for outlines, sign in faces for each in outlines)
        return [each for each in every if each.share.any()]
