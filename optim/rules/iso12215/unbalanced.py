"""The ways in which the sea presses part of the hull, and leaves the rest bare.

Pressures on the bottom and on the sides relieve each other round the chine, and those on port and
starboard do so at the keel. A boat that slams, heels or ships water has no such relief. The rule
takes one member at a time, so it has no need to say this, and these cases are hullproof's own.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from hullproof.cases.hull.panel import SOLE, Panel
from hullproof.cases.hull.section import Section
from hullproof.cases.loads import DesignLoad, still_sea
from hullproof.optim.rules.iso12215.inputs import SUPERSTRUCTURE_ROLES
from hullproof.optim.rules.iso12215.surfaces import is_level

BOTTOM_ALONE = "bottom alone"
HALF_THE_BOTTOM = "half the bottom alone"
ASSUMPTION = (
    "The base pressures act all together, and on the bottom, the sides and the deck alone, on both "
    "sides of the hull or on one. A raised field or span is judged on the worst of these."
)


class PartialSea(NamedTuple):
    """A load case, and whether the fields that it presses are also raised on top of it."""

    load: DesignLoad
    is_a_base: bool


def _pressed_with(panel: Panel) -> str:
    """Return the role of the panels that are pressed together with this one."""
    if panel.role in SUPERSTRUCTURE_ROLES:
        return "deck" if is_level(panel) else "side"
    return {"bulwark": "side", "cockpit": "deck"}.get(panel.role, panel.role)


def panels_with(section: Section, role: str) -> list[str]:
    """Return the panels of a role, and those that the same sea reaches."""
    return [panel.name for panel in section.panels if _pressed_with(panel) == role]


def partial_seas(
    section: Section, base: Mapping[str, float], waterline: float
) -> Iterator[PartialSea]:
    """Yield each case that differs from the base pressures on the whole section, in MPa."""

    def alone(name: str, role: str) -> DesignLoad:
        return DesignLoad(name, {panel: base[panel] for panel in panels_with(section, role)})

    def on_one_side(name: str, load: DesignLoad) -> DesignLoad:
        return replace(load, name=name, one_side=True)

    bottom = alone(BOTTOM_ALONE, "bottom")
    sides = alone("sides alone", "side")
    deck = alone("deck alone", "deck")
    cases = [
        PartialSea(bottom, is_a_base=True),
        PartialSea(on_one_side(HALF_THE_BOTTOM, bottom), is_a_base=True),
        PartialSea(sides, is_a_base=not bottom.pressures),
        PartialSea(on_one_side("one side alone", sides), is_a_base=not bottom.pressures),
        PartialSea(deck, is_a_base=True),
        PartialSea(alone("soles alone", SOLE), is_a_base=True),
    ]
    if bottom.pressures:
        afloat = replace(sides, name="sides with the bottom afloat")
        afloat = replace(afloat, sea=partial(still_sea, waterline))
        cases.append(PartialSea(afloat, is_a_base=True))
        cases.append(PartialSea(on_one_side("one side with the bottom afloat", afloat), True))

    pressed = {name for name, pressure in base.items() if pressure}
    halves_meet = any(y == 0 for panel in section.panels for y, _ in panel.points)
    for case in cases:
        differs = halves_meet if case.load.one_side else set(case.load.pressures) != pressed
        if case.load.pressures and differs:
            yield case
