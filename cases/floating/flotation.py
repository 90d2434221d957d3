"""A whole hull with all that is aboard, afloat in each of its conditions and seas.

The heaviest condition is the loaded one. What it lacks of the hull's loaded mass is taken for
outfit that was not listed, and so is aboard in every condition.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hullproof.cases.equipment.pieces import Equipment
from hullproof.cases.errors import CaseError, blame
from hullproof.cases.files.schema import CaseFile
from hullproof.cases.floating.sections import hull_curves
from hullproof.cases.floating.stowage import stowed_patches
from hullproof.cases.floating.unplaced import level_displacement, unplaced_weight
from hullproof.cases.hull.fittings import Bulkhead, Extent
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.quantities import group_mass, group_station
from hullproof.cases.loads import KPA, Patch
from hullproof.cases.strength.afloat import Afloat
from hullproof.cases.strength.balance import balance
from hullproof.cases.strength.conditions import Condition, conditions_of, waves_of
from hullproof.cases.strength.hydrostatics import BonjeanCurves
from hullproof.cases.strength.schema import HullStrengthTable, StrengthTable
from hullproof.cases.strength.weights import Weight, mass_of, point, trapezoid

LOADED = "loaded"  # the name of the one condition of a hull that names none

_CELLS = 200  # of the hull girder: chords of this share of a wave fall short of it by 1e-4
_LEAST_UNPLACED = 1e-6  # of the loaded mass
_SMALLEST_BODY = 0.2  # of the largest section: a smaller one, such as a bulb, may lie under water
_MOST_NAMED = 4  # of the weights that sink a hull
# Beyond these, valid input gets a warning.
_MOST_OVERLOAD = 0.02  # of the loaded mass
_USUAL_DISPLACEMENT = (0.75, 1.1)  # of that at the waterline which the rules take
_MOST_TRIM_DEG = 0.5  # of a hull that should float level


class LoadedMass(NamedTuple):
    """What the heaviest condition should come to, and the key that says so."""

    kg: float
    key: str


def _structure_of(part: Layout) -> Iterator[Weight]:
    """Yield a compartment's shell and framing as a trapezoid, and each bulkhead as a point."""
    compartment = part.compartment
    aft, forward = (x / 1e3 for x in compartment.x)
    pieces: dict[str, list[tuple[float, float]]] = defaultdict(list)
    for group in part.groups:
        if mass := group_mass(part, group):
            x = group_station(part, group)
            end = compartment.bounds[x > part.length / 2]
            pieces[f"bulkhead {end}" if group.of_bulkhead else ""].append((mass, aft + x / 1e3))
    for name, own in pieces.items():
        masses, places = np.transpose(own)
        mass = float(masses.sum())
        centre = float(masses @ places / mass)
        if name:
            yield point(name, mass, centre)
        else:
            yield trapezoid(f"structure of {compartment.name}", mass, aft, forward, centre)


@dataclass(frozen=True, eq=False)
class Flotation:
    """One design of a whole hull. Each of its properties is found when it is first asked for.

    Attributes:
        pieces: the equipment that has a mass, by name.
        waterline: the height z that the rules take, in mm.
    """

    file: CaseFile
    layout: Layout
    pieces: Mapping[str, Equipment]
    waterline: float

    @cached_property
    def table(self) -> StrengthTable:
        return self.file.strength or HullStrengthTable()

    @cached_property
    def hull(self) -> BonjeanCurves:
        assert self.file.hull is not None
        shapes = tuple((each.x, each.section) for each in self.layout.compartments)
        stations = tuple(station.x_mm for station in self.file.hull.stations)
        return hull_curves(shapes, stations, self._raked)

    @property
    def _raked(self) -> tuple[Bulkhead, ...]:
        return tuple(each for own in self.layout.compartments for each in own.fittings.raked)

    @cached_property
    def waterline_ends(self) -> Extent:
        """The x of the two ends of the rules' waterline, in mm; or those of a hull that is dry."""
        x = 1e3 * self.hull.x
        depths = self.waterline - 1e3 * self.hull.keel
        wet = np.flatnonzero(depths > 0)
        if not len(wet):
            return float(x[0]), float(x[-1])
        aft = [max(wet[0] - 1, 0), wet[0]]
        forward = [min(wet[-1] + 1, len(x) - 1), wet[-1]]
        return float(np.interp(0, depths[aft], x[aft])), float(
            np.interp(0, depths[forward], x[forward])
        )

    # What is aboard.

    @cached_property
    def structure(self) -> tuple[Weight, ...]:
        """The structure's own weight, from aft."""
        return tuple(weight for part in self.layout.parts for weight in _structure_of(part))

    @cached_property
    def equipment(self) -> tuple[Weight, ...]:
        """Each piece as a point weight."""
        return tuple(
            replace(point(name, piece.mass_kg, piece.centre[0] / 1e3), key=f"equipment.{name}")
            for name, piece in self.pieces.items()
        )

    @cached_property
    def _listed(self) -> list[Condition]:
        return conditions_of(self.table, LOADED)

    @cached_property
    def _at_the_waterline(self) -> float:
        """The mass that the hull displaces there, in kg."""
        volume, _ = level_displacement(self.hull, self.waterline / 1e3)
        return self.table.water_density_kg_m3 * volume

    @cached_property
    def _loaded_mass(self) -> LoadedMass | None:
        """None if the listed weights are all that is known of it."""
        if written := self.file.vessel.get("loaded_mass_kg"):
            return LoadedMass(written, "vessel.loaded_mass_kg")
        if self.file.module.waterline_mm is not None:
            return LoadedMass(self._at_the_waterline, "hull.waterline_mm")
        if not any(condition.weights for condition in self._listed):
            return LoadedMass(self._at_the_waterline, "vessel.draught_m")
        return None

    @cached_property
    def unplaced(self) -> tuple[Weight, ...]:
        """The mass that is spread so that the loaded hull floats level, if any is."""
        loaded = self._loaded_mass
        heaviest = max((condition.weights for condition in self._listed), key=mass_of)
        placed = (*self.structure, *self.equipment, *heaviest)
        if loaded is None or mass_of(placed) >= (1 - _LEAST_UNPLACED) * loaded.kg:
            return ()
        weight = unplaced_weight(self.hull, placed, loaded.kg, self.table.water_density_kg_m3)
        return (replace(weight, key=loaded.key),)

    @cached_property
    def conditions(self) -> tuple[Condition, ...]:
        """Each with all its weights: the structure, the equipment, those listed, and the rest."""
        fixed = (*self.structure, *self.equipment)
        return tuple(
            replace(each, weights=(*fixed, *each.weights, *self.unplaced)) for each in self._listed
        )

    @property
    def loaded(self) -> Condition:
        """The heaviest condition."""
        return max(self.conditions, key=lambda condition: mass_of(condition.weights))

    def stowed(self, condition: str, compartment: str) -> tuple[Patch, ...]:
        """Return the pressure at rest of the weights that lie on a compartment's panels."""
        return self._stowed[condition, compartment]

    @cached_property
    def _stowed(self) -> dict[tuple[str, str], tuple[Patch, ...]]:
        return {
            (condition.name, part.compartment.name): stowed_patches(part, condition.weights)
            for condition in self._listed
            for part in self.layout.parts
        }

    def stowed_kpa(self, compartment: str, panel: str) -> float:
        """Return the most that weights press anywhere on a panel at rest, in any condition."""
        patches = (patch for each in self._listed for patch in self.stowed(each.name, compartment))
        return max((abs(p.pressure) for p in patches if p.panel == panel), default=0.0) / KPA

    # How it floats.

    @cached_property
    def still(self) -> dict[str, Afloat]:
        """The state in still water, by condition. Weights that sink the hull are refused."""
        return {condition.name: self._in_still_water(condition) for condition in self.conditions}

    @cached_property
    def states(self) -> tuple[Afloat, ...]:
        """Condition by condition, each with still water first."""
        states = []
        density = self.table.water_density_kg_m3
        for condition in self.conditions:
            states.append(self.still[condition.name])
            for wave in waves_of(self.table, self.hull):
                with blame(condition.key):
                    floating = balance(self.hull, condition.weights, wave, density, _CELLS)
                states.append(Afloat(condition.name, wave, self.hull, condition.weights, floating))
        return tuple(states)

    def require_afloat(self) -> None:
        """Refuse weights that sink the hull, or that lie on a panel which cannot carry them."""
        _ = self.still, self._stowed

    def _in_still_water(self, condition: Condition) -> Afloat:
        """Return a condition afloat, unless the water would then stand over the hull's body."""
        hull = self.hull
        weights = condition.weights
        density = self.table.water_density_kg_m3
        most = density * level_displacement(hull, float(hull.top.max()))[0]
        if mass_of(weights) >= most:
            cause = f"wholly under water it displaces only {most / 1e3:.4g} t"
            raise CaseError(self._sinking(condition, cause))
        try:
            floating = balance(hull, weights, None, density, _CELLS)
        except CaseError as error:
            raise CaseError(self._sinking(condition, str(error))) from None
        areas = np.interp(floating.girder.nodes[:-1], hull.x, hull.full_area)
        is_body = areas >= _SMALLEST_BODY * hull.full_area.max()
        for transom in (each for each in self._raked if each.rake < 0):  # it is the top there
            end = hull.x[-1 if transom.is_forward else 0]
            beyond = 1e3 * np.abs(floating.girder.nodes - end) > transom.greatest_setback
            is_body &= beyond[:-1] & beyond[1:]
        least = np.where(is_body, floating.freeboard.min(axis=1), np.inf)
        if least.min() < 0:
            x = floating.girder.nodes[least.argmin()]
            cause = f"still water stands {-least.min():.2f} m over its top at x = {x:.3g} m"
            raise CaseError(self._sinking(condition, cause))
        return Afloat(condition.name, None, hull, weights, floating)

    def _sinking(self, condition: Condition, cause: str) -> str:
        """Return the refusal of a condition. It starts with the key of its heaviest weight."""
        written = sorted((w for w in condition.weights if w.key), key=lambda w: -w.mass)
        named = [f"{weight.name} {weight.mass / 1e3:.4g} t" for weight in written[:_MOST_NAMED]]
        named.append(f"the structure {mass_of(self.structure) / 1e3:.4g} t")
        return (
            f"{written[0].key if written else 'hull.stations'}: the weights sink the hull. "
            f"In the condition '{condition.name}' they come to "
            f"{mass_of(condition.weights) / 1e3:.4g} t ({', '.join(named)}), and {cause}; "
            "check the masses, and that the stations are in mm"
        )

    # What a result says of it.

    def notes(self) -> Iterator[str]:
        """Yield what was taken to be aboard."""
        masses = (f"{each.name} {mass_of(each.weights) / 1e3:.4g} t" for each in self.conditions)
        yield (
            f"The hull floats with its structure of {mass_of(self.structure) / 1e3:.4g} t "
            f"and its weights, in each condition: {', '.join(masses)}."
        )
        for weight in self.unplaced:
            yield (
                f"{weight.mass / 1e3:.4g} t of what {weight.key} gives is not placed. It is spread "
                f"about x = {weight.centre:.3g} m, so that the loaded hull floats level. "
                "Weights under [strength] take its place."
            )

    def warnings(self) -> Iterator[str]:
        """Yield a warning wherever the weights do not fit the vessel that the rules are given."""
        state = self.still[self.loaded.name]
        mass = 1e3 * state.mass_t
        loaded = self._loaded_mass
        low, high = (share * self._at_the_waterline for share in _USUAL_DISPLACEMENT)
        weighs = f"In the condition '{state.condition}' the hull weighs {state.mass_t:.4g} t"
        if loaded and mass > (1 + _MOST_OVERLOAD) * loaded.kg:
            yield (
                f"{weighs}, but {loaded.key} gives {loaded.kg / 1e3:.4g} t. "
                "The rules' loads follow that key, and may be too low."
            )
        elif not low <= mass <= high:
            yield (
                f"{weighs}, but at the waterline that the rules take, z = {self.waterline:.0f} mm, "
                f"it displaces {self._at_the_waterline / 1e3:.4g} t. Check the one and the other."
            )
        if self.unplaced and abs(state.trim_deg) > _MOST_TRIM_DEG:
            end = "stern" if state.trim_deg > 0 else "bow"
            yield (
                "Too little mass is left to level the hull, "
                f"so it trims {abs(state.trim_deg):.1f} degrees by the {end}."
            )
