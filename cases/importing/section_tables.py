"""Write fitted panels as the tables of a case file, and read their lines back from such tables."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from hullproof.cases.errors import CaseError
from hullproof.cases.importing.curve_fitting import PanelFit, fit_panel
from hullproof.cases.importing.names import unique
from hullproof.cases.importing.panel_splitting import PanelLine
from hullproof.cases.importing.point_names import known_name, name_ends
from hullproof.cases.importing.polylines import Polyline, size_of
from hullproof.fem.arrays import Array

AFT = 0
FORWARD = 1

_TOLERANCE = 2e-4  # of the section's size: how far a fit may stray from what was drawn
_LEAST_TOLERANCE = 0.5  # mm
_POINT_DECIMALS = 1  # in mm
_BULGE_DECIMALS = 6


class SectionTables(NamedTuple):
    """The tables of a case file that give a section's geometry.

    Attributes:
        points: [y, z] in mm by name, at the aft end.
        points_forward: those points that are elsewhere at the forward end.
        panels: the role and the geometry of each panel.
        error: the greatest distance in mm between a panel and the line that was read.
    """

    points: dict[str, list[float]]
    points_forward: dict[str, list[float]]
    panels: dict[str, dict[str, Any]]
    error: float


def section_tables(
    ends: Sequence[Sequence[PanelLine]], known: Mapping[str, Array]
) -> SectionTables:
    """Return the tables for the panels at one end of a module, or at both.

    A point takes the name of the `known` point in the same place.
    """
    _require_same_panels(ends)
    aft_panels = ends[AFT]
    tolerance = max(_LEAST_TOLERANCE, _TOLERANCE * size_of(panel.line for panel in aft_panels))
    end_names = name_ends(aft_panels, known)
    taken_names = list(dict.fromkeys(name for pair in end_names for name in pair))
    places: dict[str, Array] = {}  # each is (ends, 2)
    panels = {}
    errors = []
    for at_ends, (first, last) in zip(zip(*ends, strict=True), end_names, strict=True):
        panel = at_ends[AFT]
        fit = fit_panel(at_ends, tolerance, list(known.values()))
        errors.append(fit.error([at_end.line for at_end in at_ends]))
        inner_names = [
            known_name(point, known) or f"{panel.name}-{number}"
            for number, point in enumerate(fit.points[AFT, 1:-1], 1)
        ]
        inner_names = unique([*taken_names, *inner_names])[len(taken_names) :]
        taken_names += inner_names
        names = [first, *inner_names, last]
        places |= zip(names, _rounded(fit.points.swapaxes(0, 1), _POINT_DECIMALS), strict=True)
        panels[panel.name] = {"role": panel.role, "points": names, **_curve_keys(fit)}
    points = {name: place[0].tolist() for name, place in places.items()}
    points_forward = {
        name: place[-1].tolist() for name, place in places.items() if (place[0] != place[-1]).any()
    }
    return SectionTables(points, points_forward, panels, max(errors))


def _require_same_panels(ends: Sequence[Sequence[PanelLine]]) -> None:
    """Refuse ends that differ in their number of panels, on the shell or inside it."""
    if len({tuple(panel.on_shell for panel in panels) for panels in ends}) == 1:
        return
    listed = [", ".join(panel.name for panel in panels) for panels in ends]
    raise CaseError(
        f"the two ends have different panels, ({listed[AFT]}) and ({listed[FORWARD]}); "
        "take a shorter module, or one section alone"
    )


def _rounded(values: Array, decimals: int) -> Array:
    return values.round(decimals) + 0.0  # adding zero turns -0.0 into 0.0


def _curve_keys(fit: PanelFit) -> dict[str, Any]:
    """Return the keys of a panel that say how it runs between its points."""
    if fit.bulges is None:
        return {"curve": "spline"}
    if not fit.bulges.any():
        return {}
    aft = _rounded(fit.bulges[0], _BULGE_DECIMALS).tolist()
    forward = _rounded(fit.bulges[-1], _BULGE_DECIMALS).tolist()
    return {"bulges": aft} if forward == aft else {"bulges": aft, "bulges_forward": forward}


def panel_lines(data: Mapping[str, Any], end: int) -> dict[str, Polyline]:
    """Return the line of each panel in a case's raw tables, at the AFT or the FORWARD end."""
    places = data["points"]
    if end == FORWARD:
        places = places | data.get("points_forward", {})
    lines = {}
    for name, panel in data["panels"].items():
        points = [places[point] for point in panel["points"]]
        bulges = panel.get("bulges", [0] * (len(points) - 1))
        if end == FORWARD:
            bulges = panel.get("bulges_forward", bulges)
        fit = PanelFit(
            points=np.array([points], dtype=float),
            bulges=None if panel.get("curve") else np.array([bulges], dtype=float),
        )
        lines[name] = fit.line(0)
    return lines
