"""A winch or a bollard under the pull of a line, and a crane under its load.

A direction is counted from ahead towards port. A range of them is tried in steps, and the load is
raised so that the polygon of those steps encloses the arc of the true load. As stresses are linear
in the load, no direction between two steps is then worse than both.
"""

from collections.abc import Sequence
from itertools import product
from math import ceil, cos, radians, sin, tan
from typing import NamedTuple

import numpy as np

from hullproof.cases.equipment.craft import Craft
from hullproof.cases.equipment.feet import shared
from hullproof.cases.equipment.pieces import (
    KN,
    UP,
    Equipment,
    G,
    are_centred,
    at_sea,
    over,
    standing_mass,
)
from hullproof.cases.errors import CaseError
from hullproof.cases.files.equipment_schema import CraneTable, PulledTable
from hullproof.cases.hull.layout import Layout
from hullproof.fem.arrays import Array

_WIDEST_STEP = 30.0  # degrees
_NOT_CHECKED = "the gear itself, its bolts, and any seat between it and the plating"
# The Korean Register's Guidance for Recreational Crafts, Chapter 6, 503: kN for each metre of
# length, less a constant, and then a factor for the design category.
_STRONG_POINTS = {"anchoring": (4.3, 5.4), "mooring": (3.5, 4.3), "aft": (3.0, 3.8)}
_BY_CATEGORY = {"A": 1.0, "B": 1.0, "C": 0.9, "D": 0.75}


class _Sweep(NamedTuple):
    """The angles that are tried in degrees, and the factor that covers those between them."""

    angles: list[float]
    cover: float

    @classmethod
    def of(cls, given: Sequence[float]) -> "_Sweep":
        span = given[-1] - given[0]
        steps = ceil(span / _WIDEST_STEP)
        angles = np.linspace(given[0], given[-1], steps + 1)
        within_a_turn = dict.fromkeys((180 - (180 - angles) % 360).round(6).tolist())
        return cls(list(within_a_turn), 1 / cos(radians(span / max(steps, 1) / 2)))

    def is_mirror(self, angle: float) -> bool:
        return angle < 0 and -angle in self.angles


def _level(direction: float) -> Array:
    return np.array([cos(radians(direction)), sin(radians(direction)), 0.0])


def _range_words(given: Sequence[float]) -> str:
    return " to ".join(f"{angle:g}" for angle in given)


def _cover_words(cover: float) -> str:
    if cover == 1:
        return ""
    return f" That is raised by {cover - 1:.1%}, to cover the angles between those that are tried."


def strong_point_load(craft: Craft, use: str) -> float:
    """Return the level load on a small craft's strong point in N. It need not exceed her weight."""
    if craft.category is None or craft.mass_kg is None:
        raise CaseError("strong_point: the rule set has no load for one, so give pull_kn")
    per_metre, less = _STRONG_POINTS[use]
    length = (craft.hull_length_m + craft.waterline_m) / 2
    return min(KN * _BY_CATEGORY[craft.category] * (per_metre * length - less), G * craft.mass_kg)


def pulled(name: str, table: PulledTable, layout: Layout, craft: Craft) -> Equipment:
    """Return a winch or a bollard, with an occasion for each way in which its line may lead."""
    mass = standing_mass(table, layout)
    if table.strong_point:
        pull = strong_point_load(craft, table.strong_point)
        source = "the Korean Register's breaking load for a strong point; pull_kn replaces it"
    else:
        pull = KN * (table.pull_kn or 0.0)
        source = "pull_kn, with no factor on it"
    directions = _Sweep.of(table.direction_deg)
    elevations = _Sweep.of(table.elevation_deg)
    cover = directions.cover * elevations.cover
    fairlead = over(mass.feet, table.pull_height_mm)
    work = {}
    for direction, elevation in product(directions.angles, elevations.angles):
        title = f"{name}: pull towards {direction:.4g} degrees"
        title += f", rising at {elevation:.4g}" if elevation else ""
        lead = cos(radians(elevation)) * _level(direction) + sin(radians(elevation)) * UP
        occasion = at_sea(craft, title, is_mirror=directions.is_mirror(direction))
        work[occasion] = shared(mass.feet, cover * pull * lead, fairlead)
    return Equipment(
        masses=(mass,),
        work=work,
        assumption=(
            f"is pulled with {pull / KN:.4g} kN ({source}), {table.pull_height_mm:g} mm above its "
            f"feet, towards {_range_words(table.direction_deg)} degrees from ahead and rising at "
            f"{_range_words(table.elevation_deg)}.{_cover_words(cover)}"
        ),
        not_checked=_NOT_CHECKED,
        is_centred=are_centred(table.y_mm),
    )


def crane(name: str, table: CraneTable, layout: Layout, craft: Craft) -> Equipment:
    """Return a crane at its full reach in each direction. Its jib's weight acts at half of that."""
    mass = standing_mass(table, layout)
    slewing = _Sweep.of(table.direction_deg)
    hoisted = table.hoist_factor * G * table.load_kg
    jib = (1 + craft.acceleration) * G * table.jib_mass_kg
    work = {}
    for direction in slewing.angles:
        outward = slewing.cover * _level(direction)
        head = over(mass.feet, table.head_height_mm) + table.reach_mm * outward
        force = hoisted * (tan(radians(table.lead_deg)) * outward - UP)
        of_the_jib = np.cross(table.reach_mm / 2 * outward, -jib * UP)
        title = f"{name}: lift towards {direction:.4g} degrees"
        occasion = at_sea(craft, title, is_mirror=slewing.is_mirror(direction))
        work[occasion] = shared(mass.feet, force, head, of_the_jib)
    return Equipment(
        masses=(mass,),
        work=work,
        assumption=(
            f"lifts {hoisted / KN:.3g} kN (hoist_factor {table.hoist_factor:g}) on a wire that "
            f"leads {table.lead_deg:g} degrees outward (lead_deg); both are hullproof's own "
            f"values, for sheltered water. It reaches {table.reach_mm:g} mm towards "
            f"{_range_words(table.direction_deg)} degrees from ahead.{_cover_words(slewing.cover)}"
        ),
        not_checked=f"{_NOT_CHECKED}; its slewing torque; and the craft's stability while it lifts",
        is_centred=are_centred(table.y_mm),
    )
