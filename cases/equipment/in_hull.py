"""The equipment of a whole hull, as each of its compartments meets it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from hullproof.cases.equipment.outfit import Outfit
from hullproof.cases.equipment.pieces import Equipment
from hullproof.cases.hull.layout import Layout
from hullproof.cases.loads_in_hull import by_compartment, seen_from
from hullproof.cases.working_loads import WorkingLoad


@dataclass(frozen=True, eq=False, kw_only=True)
class CompartmentOutfit(Outfit):
    """All the hull's pieces, with their loads as they act on one compartment and beyond it."""

    number: int
    seen: tuple[WorkingLoad, ...]

    @property
    def aboard(self) -> dict[str, Equipment]:
        """None, as each piece counts once, in the whole hull."""
        return {}

    @property
    def keels(self) -> list[Equipment]:
        """Those that have bolts in this compartment, each with only those bolts."""
        keels = []
        for keel in super().keels:
            masses = [
                replace(mass, feet=[pad for pad in mass.feet if pad.compartment == self.number])
                for mass in keel.masses
            ]
            if any(mass.feet for mass in masses):
                keels.append(replace(keel, masses=tuple(masses)))
        return keels

    @cached_property
    def loads(self) -> tuple[WorkingLoad, ...]:
        return self.seen


def _seen(outfit: Outfit, hull: Layout, number: int) -> Iterator[WorkingLoad]:
    """Yield each load on one compartment. One that roams is only for that in which it does."""
    for load in outfit.loads:
        if not load.anywhere:
            yield seen_from(by_compartment(load, hull), hull, number)
        elif load.forces[0].compartment == number:
            others = WorkingLoad(name=load.name, standing=load.standing, brackets=load.brackets)
            beside = seen_from(by_compartment(others, hull), hull, number)
            yield replace(
                load, standing=beside.standing, brackets=beside.brackets, elsewhere=beside.elsewhere
            )


def outfit_in(outfit: Outfit, hull: Layout, number: int) -> CompartmentOutfit:
    """Return a hull's equipment for one compartment, counted from 0 aft."""
    seen = tuple(replace(load, bears_equipment=True) for load in _seen(outfit, hull, number))
    return CompartmentOutfit(outfit.pieces, outfit.craft, outfit.flags, number=number, seen=seen)
