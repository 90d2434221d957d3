"""A whole hull's compartments and bulkheads as JSON: their masses, centres and verdicts."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from hullproof.app.results.check_lists import check_dict
from hullproof.app.results.member_ids import place_of
from hullproof.cases.case import Case
from hullproof.cases.checks import Check, governing
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import BULKHEADS
from hullproof.cases.hull.quantities import (
    connection_mass,
    group_height,
    group_station,
    mass_part,
    member_mass,
)
from hullproof.cases.strength.weights import distribute, pairs

_MM_PER_M = 1e3
_CONNECTIONS = "connections"
_BULKHEAD_STIFFENING = ("stiffeners", "stringers")


class _Item(NamedTuple):
    """The mass of a group, or of its connections. `place` is as `place_of` gives it."""

    place: str
    part: str
    kind: str
    mass: float
    centre: tuple[float, float, float]


def _items(layout: Layout) -> Iterator[_Item]:
    for group in (group for group in layout.groups if group.present):
        place = place_of(group.id).place
        centre = (group_station(layout, group), 0.0, group_height(layout, group))
        part = mass_part(layout, group)
        kind = group.kind if group.kind in _BULKHEAD_STIFFENING else "plating"
        yield _Item(place, part, kind, float(member_mass(layout, group)), centre)
        if mass := connection_mass(layout, group):
            yield _Item(place, _CONNECTIONS, _CONNECTIONS, mass, centre)


def _mass(items: Iterable[_Item]) -> float:
    return sum(item.mass for item in items)


def _centre(items: Sequence[_Item]) -> list[float] | None:
    if not _mass(items):
        return None
    centre = np.average([item.centre for item in items], 0, [item.mass for item in items])
    return list(centre.tolist())


def _grouped(items: Iterable[_Item], by: str) -> dict[str, list[_Item]]:
    grouped = defaultdict(list)
    for item in items:
        grouped[getattr(item, by)].append(item)
    return grouped


def _entry(items: Sequence[_Item], by: str, checks: Sequence[Check]) -> dict[str, Any]:
    """Return the keys that a compartment and a bulkhead share."""
    return {
        "mass_kg": _mass(items),
        "passed": all(check.passed for check in checks),
        "centre_of_gravity_mm": _centre(items),
        "mass_by_part_kg": {part: _mass(own) for part, own in _grouped(items, by).items()},
        "governing": check_dict(governing(checks)) if checks else None,
    }


def _weight_curve(case: Case) -> dict[str, Any]:
    """Return the structure's mass along the hull. An x comes twice at a step."""
    weights = case.flotation.structure
    nodes = np.unique(np.concatenate([weight.x for weight in weights]))
    density, point_masses = distribute(weights, nodes)
    at_points = zip(nodes.tolist(), point_masses.tolist(), strict=True)
    return {
        "x_mm": (_MM_PER_M * pairs(nodes)).ravel().tolist(),
        "kg_per_m": density.ravel().tolist(),
        "points": [{"x_mm": _MM_PER_M * x, "mass_kg": mass} for x, mass in at_points if mass],
    }


def hull_keys(case: Case, checks: Sequence[Check]) -> dict[str, Any]:
    """Return the keys that the JSON of a whole hull has beyond a module's.

    A compartment's mass leaves out the bulkheads, but it passes only if those at its ends do.
    """
    layout = case.layout
    items = list(_items(layout))
    by_place = _grouped(items, "place")
    checked: dict[str, list[Check]] = defaultdict(list)
    for check in checks:
        checked[place_of(check.member).place].append(check)
    compartments = []
    bulkheads = {}
    for compartment in layout.compartments:
        own = list(checked[compartment.name])
        for name, x in zip(compartment.bounds, compartment.x, strict=True):
            if name:
                place = f"{BULKHEADS}/{name}"
                own += checked[place]
                entry = _entry(by_place[place], "kind", checked[place])
                bulkheads[name] = {"name": name, "x_mm": x, **entry}
        compartments.append(
            {
                "name": compartment.name,
                "x_mm": list(compartment.x),
                **_entry(by_place[compartment.name], "part", own),
                "bulkheads": [name for name in compartment.bounds if name],
            }
        )
    return {
        "compartments": compartments,
        "bulkheads": list(bulkheads.values()),
        "centre_by_part_mm": {part: _centre(own) for part, own in _grouped(items, "part").items()},
        "weight_curve": _weight_curve(case),
    }
