"""Take from a whole hull what a section cannot give: the module's place, and the stations."""

from typing import Any

import numpy as np

from hullproof.cases.errors import CaseError
from hullproof.cases.importing.curve_fitting import simplified
from hullproof.cases.importing.network import find_shell, usual_gap
from hullproof.cases.importing.notes import Notes
from hullproof.cases.importing.offsets import Offsets, Outline
from hullproof.cases.importing.polylines import all_points, joined, size_of
from hullproof.fem.arrays import Array

Data = dict[str, Any]

_WHOLE_HULL = 0.9  # of the vessel's stated length: a shorter hull is only a part of it
_STEM_HALF_BREADTH = 5  # mm: a station that is no broader is the stem
_STATION_TOLERANCE = 5e-4  # of the sections' size, by which a station may be simplified


def write_place(data: Data, hull: Offsets, cut_places: list[float], notes: Notes) -> None:
    """Write the module's length if it has two ends, and its place if the hull is whole."""
    module = data.setdefault("module", {})
    vessel = data.setdefault("vessel", {})
    if len(cut_places) == 2:
        module["length_mm"] = round(float(cut_places[1] - cut_places[0]), 1)
    length_m = float(np.ptp(hull.x)) / 1000
    beam_m = 2 * float(hull.half_breadths.max()) / 1000
    notes.tell(f"The hull measures {length_m:.2f} m by {beam_m:.2f} m.")

    stated_m = vessel.get("length_waterline_m", vessel.get("length_rule_m"))
    if not isinstance(stated_m, int | float) or stated_m <= 0 or length_m < _WHOLE_HULL * stated_m:
        return
    # A waterline is taken to start at the stern. An overhang there puts the module
    # too far forward, which errs towards higher pressures.
    overhang_m = 0 if "length_waterline_m" in vessel else (length_m - stated_m) / 2
    from_stern_m = (sum(cut_places) / len(cut_places) - hull.x[0]) / 1000
    share = (from_stern_m - overhang_m) / stated_m
    module["x_over_length"] = round(float(np.clip(share, 0, 1)), 3)


def strength_stations(hull: Offsets, notes: Notes) -> list[Data]:
    """Return the shell at each station, in metres, as `[strength]` has it."""
    size = size_of(polyline for outline in hull.outlines for polyline in outline.polylines)
    stations = []
    for x, outline in zip(hull.x, hull.outlines, strict=True):
        try:
            points = _shell_points(outline, _STATION_TOLERANCE * size)
        except CaseError as error:
            notes.warn(
                f"The station at x = {x / 1000:g} m is not among those of [strength]: {error}."
            )
            continue
        points_m = np.maximum(points, [0, -np.inf]) / 1000  # no half-breadth is below zero
        stations.append({"x_m": round(float(x) / 1000, 4), "points_m": points_m.round(4).tolist()})
    return stations


def _shell_points(outline: Outline, tolerance: float) -> Array:
    """Return few points on the shell, (n, 2) in mm. The stem gives its lowest and its highest."""
    if outline.half_breadth > _STEM_HALF_BREADTH:
        shell = find_shell(outline.polylines, usual_gap(outline.polylines))
        return simplified(joined(shell), tolerance)
    if outline.polylines:
        heights = list(all_points(outline.polylines)[:, 1])
    else:
        heights = [z for _, z in outline.named_points.values()]
    return np.array([[0, min(heights, default=0)], [0, max(heights, default=0)]])
