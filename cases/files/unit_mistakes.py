"""Sizes that look like metres where the key asks for millimetres."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

# Below these no boat has such a size in mm, while the same size in metres is an ordinary one.
_LEAST_MM = {
    "points": 60,
    "points_forward": 60,
    "length_mm": 100,
    "at_mm": 30,
    "x_mm": 30,
    "girth_mm": 30,
    "centre_mm": 30,
    "up_to_mm": 30,
    "overflow_mm": 30,
    "sheet_mm": 30,
    "waterline_mm": 5,
    "spacing_mm": 10,
    "frame_spacing_mm": 10,
    "longitudinal_spacing_mm": 10,
    "element_size_mm": 2,
    "averaging_mm": 2,
    "max_deflection_mm": 0.2,
    "corrosion_mm": 0.02,
    "thickness_mm": 0.03,
    "plating": 0.1,
    "base_mm": 2,
}
_OTHER_MM = 1.0
_MOST_WARNINGS = 10


def metres_for_millimetres(data: Mapping[str, Any]) -> tuple[str, ...]:
    """Return a warning for each such key of a case's raw tables, valid or not."""
    warnings = []
    for path, key, value in _sizes(data, ""):
        size = max(_magnitudes(value), default=0)
        if 0 < size < _LEAST_MM.get(key, _OTHER_MM):
            meant = f"{size:g} m is {1000 * size:g} mm"
            warnings.append(f"{path}: {size:g} mm looks like metres; {meant}.")
    return tuple(warnings[:_MOST_WARNINGS])


def _sizes(data: Any, path: str) -> Iterator[tuple[str, str, Any]]:
    """Yield the path, the key and the value of everything below `path` that is in mm."""
    if isinstance(data, list):
        for number, item in enumerate(data, 1):
            yield from _sizes(item, f"{path}[{number}]" if len(data) > 1 else path)
    elif isinstance(data, Mapping):
        for key, value in data.items():
            place = f"{path}.{key}" if path else key
            if place == "hull.stations" and isinstance(value, list):
                yield from _sizes_of_stations(value)
            elif key in ("profile", "coaming") and isinstance(value, str):
                numbers = re.findall(r"\d+(?:[.,]\d+)?", value[:200])
                yield place, key, [float(number.replace(",", ".")) for number in numbers]
            elif key.endswith("_mm") or key == "plating" or (key in _LEAST_MM and not path):
                yield place, key, value
            else:
                yield from _sizes(value, place)


def _sizes_of_stations(stations: list[Any]) -> Iterator[tuple[str, str, Any]]:
    """Yield a hull's places as one size, since any one of them may lie near the origin.

    Its points are one size too, unless only some stations look like metres.
    """
    tables = [each if isinstance(each, Mapping) else {} for each in stations]
    yield "hull.stations.x_mm", "length_mm", [table.get("x_mm") for table in tables]
    sections = [table.get("points") for table in tables]
    if max(_magnitudes(sections), default=0) < _LEAST_MM["points"]:
        yield "hull.stations.points", "points", sections
        return
    for number, points in enumerate(sections, 1):
        is_one_point = len(set(_magnitudes(points)) - {0}) < 2  # as at the tip of a stem
        if not is_one_point:
            yield f"hull.stations[{number}].points", "points", points


def _magnitudes(value: Any) -> Iterator[float]:
    """Yield the size of every number in a value."""
    if isinstance(value, Mapping):
        value = list(value.values())
    if isinstance(value, list):
        for item in value:
            yield from _magnitudes(item)
    elif isinstance(value, int | float) and not isinstance(value, bool):
        yield abs(value)
