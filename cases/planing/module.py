"""A structural case for a concept hull, from another boat's case that serves as its pattern.

The pattern gives the rules, materials, members, module length and design space. The hull gives the section and the
vessel's data.
"""

from collections.abc import Mapping
from itertools import pairwise
from math import dist, radians, tan
from typing import Any

import numpy as np

from hullproof.cases.case import Case, case_from
from hullproof.cases.errors import CaseError
from hullproof.cases.hull.layout import BULKHEADS
from hullproof.cases.hull.section import Section
from hullproof.cases.planing.hulls import Dimensions

Point = tuple[float, float]


def shell_points(section: Section) -> tuple[dict[str, Point], dict[str, Point]]:
    """The points of the bottom from keel to chine, and of the side from chine to sheer."""
    at = next(
        (p.point_names[0] for p in section.panels if p.role == "bottom" and p.points[0][0] == 0),
        None,
    )
    runs = []
    for role in ("bottom", "side"):
        panels, run = [panel for panel in section.panels if panel.role == role], dict[str, Point]()
        while panel := next((p for p in panels if p.point_names[0] == at), None):
            panels.remove(panel)
            run |= zip(panel.point_names, panel.points, strict=True)
            at = panel.point_names[-1]
        if panels or not run:
            raise CaseError(
                "panels: a hand-over needs one run of bottom from the centreline, then one run of side"
            )
        runs.append(run)
    return runs[0], runs[1]


def shell_depth(section: Section) -> float:
    """From keel to sheer, m."""
    return float(1e-3 * np.ptp([z for run in shell_points(section) for _, z in run.values()]))


def structural_case(
    pattern: Case, hull: Dimensions[float], speed_kn: float, mass_kg: float, name: str
) -> Case:
    """The pattern's design on the hull's section, at this speed and loaded mass."""
    data = pattern.file.model_dump(mode="json", exclude_unset=True)
    old, section = data["vessel"], pattern.layout.section
    data["vessel"] = {
        "length_hull_m": round(hull.length_m, 4),
        "length_waterline_m": round(
            hull.length_m * old["length_waterline_m"] / old["length_hull_m"], 4
        ),
        "beam_m": round(hull.beam_m, 4),
        "chine_beam_m": round(hull.chine_beam_m, 4),
        "depth_m": round(hull.depth_m, 4),
        "draught_m": round(hull.section_draught_m, 4),
        "deadrise_deg": round(hull.deadrise_deg, 4),
        "speed_kn": round(speed_kn, 4),
        "loaded_mass_kg": mass_kg,
    }
    data["points"] = points = _moved_points(pattern, hull)
    for panel in section.panels:
        width = sum(dist(points[a], points[b]) for a, b in pairwise(panel.point_names))
        _stretch(data["panels"][panel.name], panel.width, width)
    data.pop("strength", None)  # the offsets and weights are another hull's
    return case_from(
        {"format": data["format"], "name": name} | data | {"name": name}, name, pattern.path
    )


def _moved_points(pattern: Case, hull: Dimensions[float]) -> dict[str, list[float]]:
    """Points of the shell keep their share of its girth. Any others are scaled as the sheer is from the keel."""
    half = 500 * hull.chine_beam_m
    corners = np.array(
        [
            (0, 0),
            (half, half * tan(radians(hull.deadrise_deg))),
            (500 * hull.beam_m, 1e3 * hull.depth_m),
        ]
    )
    bottom, side = shell_points(pattern.layout.section)
    keel, sheer = np.array(next(iter(bottom.values()))), np.array(next(reversed(side.values())))
    moved = {
        name: (point - keel) * corners[2] / (sheer - keel)
        for name, point in pattern.file.points.items()
    }
    for run, (start, end) in zip((bottom, side), pairwise(corners), strict=True):
        girths = np.cumsum([0.0, *(dist(a, b) for a, b in pairwise(run.values()))])
        moved |= zip(run, start + np.outer(girths / girths[-1], end - start), strict=True)
    return {name: point.round(1).tolist() for name, point in moved.items()}


def _stretch(panel: Mapping[str, Any], before: float, after: float) -> None:
    """Keep what is placed by girth at the same share of it, and strips inside the panel."""
    if abs(after - before) < 1:
        return
    for members in panel.get("longitudinals", ()):
        if members.get("at_mm"):
            members["at_mm"] = [round(at * after / before, 1) for at in members["at_mm"]]
    for strip in panel.get("strips", ()):
        if strip["at"] != BULKHEADS:
            strip["width_mm"] = min(strip["width_mm"], round(after, 1))
