"""From the `[strength]` table to the weights of each loading condition and the waves that it meets."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hullproof.cases.strength.hydrostatics import BonjeanCurves
from hullproof.cases.strength.schema import StrengthTable, WeightItemTable
from hullproof.cases.strength.wave import Wave
from hullproof.cases.strength.weights import Weight, curve, point, trapezoid

ONLY_CONDITION = "as listed"


@dataclass(frozen=True)
class Condition:
    name: str
    key: str  # where it stands in the file
    weights: tuple[Weight, ...]


def conditions_of(table: StrengthTable) -> list[Condition]:
    common = tuple(_weight(name, entry) for name, entry in table.weights.items())
    return [
        Condition(
            name,
            f"strength.conditions.{name}",
            common + tuple(_weight(*item) for item in own.weights.items()),
        )
        for name, own in table.conditions.items()
    ] or [Condition(ONLY_CONDITION, "strength.weights", common)]


def waves_of(table: StrengthTable, hull: BonjeanCurves) -> list[Wave]:
    length, height = table.wave_size
    crests, troughs = (
        dict.fromkeys((hull.amidships,) if places is None else places)
        for places in (table.wave.crest_x_m, table.wave.trough_x_m)
    )
    waves = [Wave("crest", x, length, height) for x in crests] + [
        Wave("trough", x, length, height) for x in troughs
    ]
    return waves if height else []


def _weight(name: str, entry: WeightItemTable) -> Weight:
    mass = None if entry.mass_t is None else 1e3 * entry.mass_t
    if entry.curve:
        return curve(
            name,
            np.array(entry.curve.x_m, dtype=float),
            1e3 * np.array(entry.curve.density_t_m),
            mass,
        )
    assert mass is not None
    if entry.from_m is None or entry.to_m is None:
        return point(name, mass, entry.places[0])
    centre = (entry.from_m + entry.to_m) / 2 if entry.centre_m is None else entry.centre_m
    return trapezoid(name, mass, entry.from_m, entry.to_m, centre)


def doubts_about(table: StrengthTable, hull: BonjeanCurves) -> Iterator[str]:
    """Input that is valid, but may not be taken as its author expects."""
    lists = {
        f"conditions.{name}.weights": condition.weights
        for name, condition in table.conditions.items()
    }
    for key, entries in ({"weights": table.weights} | lists).items():
        for name, entry in entries.items():
            weight, place = _weight(name, entry), f"strength.{key}.{name}"
            start, end = weight.x[[0, -1]]
            if (start, end) != (entry.places[0], entry.places[-1]):
                yield (
                    f"{place}: its centre is outside the middle third of its length, so it is spread as a triangle "
                    f"from x = {start:g} to {end:g} m, which keeps its mass and centre"
                )
            if start < hull.x[0] or end > hull.x[-1]:
                yield f"{place}: it reaches beyond the end stations, and is carried as an overhang"
            if entry.curve and entry.mass_t:
                drawn = np.trapezoid(entry.curve.density_t_m, entry.curve.x_m)
                if abs(entry.mass_t / drawn - 1) > 0.02:
                    yield f"{place}: its curve encloses {drawn:.6g} t, and is scaled to mass_t = {entry.mass_t:g}"
    heights = np.linspace(hull.keel.min(), hull.top.max(), 21)[1:]
    areas = hull.station_area(np.arange(len(hull.x))[:, None], heights)
    differ = np.abs(np.diff(areas, axis=0)).max(axis=1) > 0.2 * hull.full_area.max()
    for n in np.flatnonzero(differ & (np.diff(hull.x) > 0.11 * hull.length)):
        yield (
            f"strength.stations: those at x = {hull.x[n]:g} and {hull.x[n + 1]:g} m are far apart and differ much; "
            "the waterlines between them are taken as straight, so add stations if they curve or the keel slopes"
        )
