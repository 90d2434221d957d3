"""All the equipment of a case, and the working loads in which its pieces act together."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from hullproof.cases.equipment import (
    ashore,
    deck_gear,
    engines,
    outboards,
    rudders,
    sailing,
    vehicles,
)
from hullproof.cases.equipment.craft import Craft, chosen_acceleration, chosen_heel
from hullproof.cases.equipment.feet import SIDES, as_vector
from hullproof.cases.equipment.pieces import Equipment, Occasion, at_sea, heeled
from hullproof.cases.errors import CaseError, blame
from hullproof.cases.files.equipment_schema import EquipmentTable
from hullproof.cases.files.schema import CaseFile
from hullproof.cases.hull.fittings import Footprint
from hullproof.cases.hull.layout import Layout
from hullproof.cases.loads import FaceForce
from hullproof.cases.point_loads import PointLoad
from hullproof.cases.working_loads import WorkingLoad


def _summed(forces: Iterable[PointLoad]) -> tuple[PointLoad, ...]:
    """Return one force for each foot, of all those on it."""
    by_foot: dict[PointLoad, list[PointLoad]] = defaultdict(list)
    for force in forces:
        by_foot[replace(force, vector=(0.0, 0.0, 0.0), couple=(0.0, 0.0, 0.0))].append(force)
    return tuple(
        replace(
            foot,
            vector=as_vector(np.sum([force.vector for force in own], axis=0)),
            couple=as_vector(np.sum([force.couple for force in own], axis=0)),
        )
        for foot, own in by_foot.items()
    )


def _brackets(occasion: Occasion, pieces: Iterable[Equipment]) -> tuple[FaceForce, ...]:
    return tuple(p.mounting.loaded(p.masses[0], occasion) for p in pieces if p.mounting)


@dataclass(frozen=True, eq=False)
class Outfit:
    """The pieces by name. `craft` has the motions that the case has chosen.

    Attributes:
        flags: each way in which the case asks less of its equipment than the default.
    """

    pieces: Mapping[str, Equipment] = field(default_factory=dict)
    craft: Craft = field(default_factory=Craft)
    flags: tuple[str, ...] = ()

    @property
    def aboard(self) -> dict[str, Equipment]:
        """Those that have a mass."""
        return {name: piece for name, piece in self.pieces.items() if piece.masses}

    @property
    def keels(self) -> list[Equipment]:
        return [piece for piece in self.pieces.values() if piece.is_keel]

    def _forces(self, occasion: Occasion, pieces: Iterable[Equipment]) -> tuple[PointLoad, ...]:
        """Return the work and the weight of these pieces on one occasion."""
        forces: list[PointLoad] = []
        for piece in pieces:
            forces += piece.work.get(occasion, ())
            forces += (force for mass in piece.masses for force in mass.forces(occasion.gravity))
        return _summed(forces)

    @cached_property
    def loads(self) -> tuple[WorkingLoad, ...]:
        """One for each occasion, and then those that roam among the other pieces."""
        pieces = list(self.pieces.values())
        upright = at_sea(self.craft)
        occasions = [upright, *(heeled(self.craft, low) for low in SIDES)] if self.aboard else []
        occasions += [occasion for piece in pieces for occasion in piece.work]
        is_centred = all(piece.is_centred for piece in pieces)
        ways = {"": pieces}
        if any(piece.kneed for piece in pieces):
            ways[", on its knees"] = [piece.kneed or piece for piece in pieces]
        loads = [
            WorkingLoad(
                name=each.name + words,
                forces=self._forces(each, own),
                brackets=_brackets(each, own),
                with_sea=each.with_sea,
            )
            for words, own in ways.items()
            for each in dict.fromkeys(occasions)
            if not (is_centred and each.is_mirror)
        ]
        for piece in pieces:
            for load in piece.roaming:
                others = (other for other in pieces if other is not piece)
                standing = self._forces(upright, others)
                loads.append(replace(load, standing=standing, brackets=_brackets(upright, pieces)))
        return tuple(loads)

    def footprints(self, layout: Layout) -> list[Footprint]:
        """Return each foot once, pressed with its greatest force.

        One that pulls the plating from inside the hull may stand on a web, and so presses it too.
        """
        worst: dict[Footprint, Footprint] = {}
        pulled: set[Footprint] = set()
        for load in self.loads:
            for each in load.footprints(layout.section, layout.length):
                place = each._replace(load="", force=0.0)
                if each.force < 0:
                    pulled.add(place)
                if abs(each.force) > worst.get(place, place).force:
                    worst[place] = each._replace(force=abs(each.force))
        return [each._replace(also_pulls=place in pulled) for place, each in worst.items()]

    def assumptions(self) -> Iterator[str]:
        """Yield the motions, and then the loads of each piece."""
        craft = self.craft
        if any(piece.masses for piece in self.pieces.values()):
            yield (
                f"Equipment is rigid on its feet. At sea it weighs {1 + craft.acceleration:.3g} "
                f"times as much as at rest ({craft.acceleration_source}), and it heels "
                f"{craft.heel_deg:g} degrees; verify.acceleration_g and verify.heel_deg set these. "
                "Its loads are assumptions, and no clause of the rule set."
            )
        for name, piece in self.pieces.items():
            yield f"'{name}' {piece.assumption}"

    def left_to_the_analysis(self) -> tuple[str, ...]:
        """Return what the rule checks leave out."""
        names = ", ".join(f"'{name}'" for name in self.pieces)
        return (f"the loads of {names}, which only the analysis applies",) if names else ()

    def not_checked(self) -> tuple[str, ...]:
        return tuple(f"of '{name}', {piece.not_checked}" for name, piece in self.pieces.items())


def _piece(name: str, table: EquipmentTable, layout: Layout, craft: Craft) -> Equipment:
    """Return what one table describes."""
    match table.kind:
        case "engine":
            return engines.engine(table, layout, craft)
        case "outboard":
            return outboards.outboard(table, layout, craft)
        case "keel":
            return sailing.keel(name, table, layout, craft)
        case "mast":
            return sailing.mast(table, layout, craft)
        case "rudder":
            return rudders.rudder(table, layout, craft)
        case "winch" | "bollard":
            return deck_gear.pulled(name, table, layout, craft)
        case "crane":
            return deck_gear.crane(name, table, layout, craft)
        case "vehicle":
            return vehicles.vehicle(name, table, layout, craft)
        case "slings":
            return ashore.slings(name, table, layout, craft)
        case "blocks":
            return ashore.blocks(table, layout, craft)


def _eased(name: str, table: EquipmentTable) -> Iterator[str]:
    """Yield a flag for each assumed load that a table has made smaller."""
    for key in table.assumed:
        value = getattr(table, key)
        default = type(table).model_fields[key].default
        if value < default:
            yield f"{key} {value:g} of '{name}', less than the default {default:g}"


def outfit_of(file: CaseFile, layout: Layout, craft: Craft) -> Outfit:
    """Return a file's equipment on its design, or refuse a piece that stands on nothing."""
    heel = chosen_heel(file.verify, craft.heel_deg)
    acceleration = chosen_acceleration(file.verify, craft.acceleration, "equipment")
    craft = replace(craft, heel_deg=heel.value, acceleration=acceleration.value)
    if file.verify.acceleration_g is not None:
        craft = replace(craft, acceleration_source="from the case file")
    pieces = {}
    flags = [*heel.flags, *acceleration.flags]
    for name, table in file.equipment.items():
        with blame(f"equipment.{name}"):
            pieces[name] = _piece(name, table, layout, craft)
        flags += _eased(name, table)
    outfit = Outfit(pieces, craft, tuple(flags))
    taken = {load.name for load in outfit.loads}
    for number, load in enumerate(file.loads, 1):
        if load.name in taken:
            raise CaseError(
                f"loads[{number}].name: a load of the equipment is called '{load.name}'"
            )
    return outfit
