"""From the `[strength]` table to the weights of each loading condition, and the waves it meets."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from hullproof.cases.strength.hydrostatics import BonjeanCurves
from hullproof.cases.strength.schema import StrengthTable, WeightItemTable
from hullproof.cases.strength.wave import Wave
from hullproof.cases.strength.weights import Weight, curve, point, trapezoid

ONLY_CONDITION = "as listed"  # the name of the one condition of a table that names none

# Beyond these, valid input gets a warning.
_MOST_SCALING = 0.02  # of the mass that a curve encloses
_WIDEST_SPACING = 0.11  # of the length, so that ten equal spaces pass
_MOST_AREA_CHANGE = 0.2  # of the largest section, between stations that are further apart
_COMPARED_LEVELS = 20  # waterlines at which two stations' areas are compared


@dataclass(frozen=True)
class Condition:
    """A loading condition with all that is aboard in it."""

    name: str
    key: str  # where it stands in the file
    weights: tuple[Weight, ...]


def conditions_of(table: StrengthTable, only: str = ONLY_CONDITION) -> list[Condition]:
    """Return the table's conditions, each with the common weights before its own.

    If it names none, there is one that is called `only`.
    """
    common = _weights(table.weights, "strength")
    if not table.conditions:
        return [Condition(only, "strength.weights", common)]
    conditions = []
    for name, condition in table.conditions.items():
        key = f"strength.conditions.{name}"
        conditions.append(Condition(name, key, common + _weights(condition.weights, key)))
    return conditions


def waves_of(table: StrengthTable, hull: BonjeanCurves) -> list[Wave]:
    """Return a wave for each place of the crest, then of the trough; none if it has no height."""
    length, height = table.wave_size(hull.length)
    if not height:
        return []
    crests = [Wave("crest", x, length, height) for x in _places(table.wave.crest_x_m, hull)]
    troughs = [Wave("trough", x, length, height) for x in _places(table.wave.trough_x_m, hull)]
    return crests + troughs


def _places(given: tuple[float, ...] | None, hull: BonjeanCurves) -> list[float]:
    """Return each given place once, or amidships if the key is left out."""
    if given is None:
        return [hull.amidships]
    return list(dict.fromkeys(given))


def _weights(entries: Mapping[str, WeightItemTable], table: str) -> tuple[Weight, ...]:
    return tuple(
        replace(_weight(name, entry), key=f"{table}.weights.{name}", on=entry.on or "")
        for name, entry in entries.items()
    )


def _weight(name: str, entry: WeightItemTable) -> Weight:
    """Return an entry of the weight list as a curve, a point or a trapezoid, in kg."""
    mass = None if entry.mass_t is None else 1e3 * entry.mass_t
    if entry.curve:
        x = np.array(entry.curve.x_m, dtype=float)
        return curve(name, x, 1e3 * np.array(entry.curve.density_t_m), mass)
    assert mass is not None  # the schema lets only a curve go without
    if entry.from_m is None or entry.to_m is None:
        return point(name, mass, entry.places[0])
    centre = (entry.from_m + entry.to_m) / 2 if entry.centre_m is None else entry.centre_m
    return trapezoid(name, mass, entry.from_m, entry.to_m, centre)


def input_warnings(table: StrengthTable, hull: BonjeanCurves) -> Iterator[str]:
    """Yield a warning for input that is valid, but may not be taken as its author expects."""
    for key, entries in table.weight_lists.items():
        for name, entry in entries.items():
            for warning in _weight_warnings(name, entry, hull):
                yield f"strength.{key}.{name}: {warning}"
    if table.stations:
        yield from _station_warnings(hull)


def _weight_warnings(name: str, entry: WeightItemTable, hull: BonjeanCurves) -> Iterator[str]:
    """Yield a warning if a weight is shortened to a triangle, overhangs, or is scaled."""
    start, end = _weight(name, entry).x[[0, -1]]
    if start != entry.places[0] or end != entry.places[-1]:
        yield (
            "its centre is outside the middle third of its length, so it is spread as a triangle "
            f"from x = {start:g} to {end:g} m, which keeps its mass and centre"
        )
    if start < hull.x[0] or end > hull.x[-1]:
        yield "it reaches beyond the end stations, and is carried as an overhang"
    if entry.curve and entry.mass_t:
        enclosed = np.trapezoid(entry.curve.density_t_m, entry.curve.x_m)
        if abs(entry.mass_t / enclosed - 1) > _MOST_SCALING:
            yield f"its curve encloses {enclosed:.6g} t, and is scaled to mass_t = {entry.mass_t:g}"


def _station_warnings(hull: BonjeanCurves) -> Iterator[str]:
    """Yield a warning for each pair of stations that are far apart and differ much."""
    levels = np.linspace(hull.keel.min(), hull.top.max(), _COMPARED_LEVELS + 1)[1:]
    stations = np.arange(len(hull.x))
    areas = hull.station_area(stations[:, None], levels)
    area_change = np.abs(np.diff(areas, axis=0)).max(axis=1)
    differ_much = area_change > _MOST_AREA_CHANGE * hull.full_area.max()
    far_apart = np.diff(hull.x) > _WIDEST_SPACING * hull.length
    for aft in np.flatnonzero(differ_much & far_apart):
        yield (
            f"strength.stations: those at x = {hull.x[aft]:g} and {hull.x[aft + 1]:g} m are far "
            "apart and differ much; the waterlines between them are taken as straight, "
            "so add stations if they curve or the keel slopes"
        )
