"""A structural case for a concept hull, from another boat's case that serves as its pattern.

The pattern gives the rules, materials, members, module length and design space. The hull gives the
section and the vessel's data. Points of a section are in mm.
"""

from collections.abc import Mapping
from itertools import pairwise
from math import dist, radians, tan
from typing import Any, NamedTuple

import numpy as np

from hullproof.cases.case import Case, case_from
from hullproof.cases.errors import CaseError
from hullproof.cases.hull.members import BULKHEADS
from hullproof.cases.hull.section import Section
from hullproof.cases.planing.hulls import Dimensions
from hullproof.fem.arrays import Array

NamedPoints = dict[str, tuple[float, float]]

_VESSEL_DECIMALS = 4  # of metres, degrees and knots
_MM_DECIMALS = 1
_LEAST_STRETCH_MM = 1  # a panel whose girth changes by less keeps its members where they are


class VeeSection(NamedTuple):
    """A straight vee with straight sides. Each point is (2,) y and z."""

    keel: Array
    chine: Array
    sheer: Array

    @classmethod
    def of(cls, hull: Dimensions[float]) -> "VeeSection":
        half_beam = 1e3 * hull.chine_beam_m / 2
        return cls(
            keel=np.zeros(2),
            chine=np.array([half_beam, half_beam * tan(radians(hull.deadrise_deg))]),
            sheer=np.array([1e3 * hull.beam_m / 2, 1e3 * hull.depth_m]),
        )


def shell_points(section: Section) -> tuple[NamedPoints, NamedPoints]:
    """Return the points of the bottom from keel to chine, and of the side from chine to sheer."""
    bottom, chine = _run_of_panels(section, "bottom", _keel_name(section))
    side, _ = _run_of_panels(section, "side", chine)
    return bottom, side


def _keel_name(section: Section) -> str | None:
    """Return the name of the point where the bottom leaves the centreline, if it does."""
    for panel in section.panels:
        half_breadth, _ = panel.points[0]
        if panel.role == "bottom" and half_breadth == 0:
            return panel.point_names[0]
    return None


def _run_of_panels(
    section: Section, role: str, start: str | None
) -> tuple[NamedPoints, str | None]:
    """Return the points of all panels of a role, end to end from `start`, and the last's name."""
    remaining = [panel for panel in section.panels if panel.role == role]
    points: NamedPoints = {}
    end = start
    while following := [panel for panel in remaining if panel.point_names[0] == end]:
        panel = following[0]
        remaining.remove(panel)
        points.update(zip(panel.point_names, panel.points, strict=True))
        end = panel.point_names[-1]
    if remaining or not points:
        raise CaseError(
            "panels: a hand-over needs one run of bottom from the centreline, then one run of side"
        )
    return points, end


def shell_depth(section: Section) -> float:
    """Return the height from keel to sheer, in m."""
    bottom, side = shell_points(section)
    heights = [z for _, z in (bottom | side).values()]
    return float(1e-3 * np.ptp(heights))


def structural_case(
    pattern: Case, hull: Dimensions[float], speed_kn: float, mass_kg: float, name: str
) -> Case:
    """Return the pattern's design on the hull's section, at this speed and loaded mass."""
    tables = pattern.file.model_dump(mode="json", exclude_unset=True)
    points = moved_points(pattern, VeeSection.of(hull))
    tables["name"] = name
    tables["vessel"] = _vessel_table(tables["vessel"], hull, speed_kn, mass_kg)
    tables["points"] = points
    for panel in pattern.layout.section.panels:
        girth = sum(dist(points[a], points[b]) for a, b in pairwise(panel.point_names))
        _stretch_panel(tables["panels"][panel.name], panel.width, girth)
    tables.pop("strength", None)  # the offsets and weights are another hull's
    return case_from(tables, name, pattern.path, pattern.craft_of)


def _vessel_table(
    pattern: Mapping[str, Any], hull: Dimensions[float], speed_kn: float, mass_kg: float
) -> dict[str, float]:
    """Return the hull's `[vessel]` table. The waterline keeps the pattern's share of the length."""
    waterline = hull.length_m * pattern["length_waterline_m"] / pattern["length_hull_m"]
    particulars = {
        "length_hull_m": hull.length_m,
        "length_waterline_m": waterline,
        "beam_m": hull.beam_m,
        "chine_beam_m": hull.chine_beam_m,
        "depth_m": hull.depth_m,
        "draught_m": hull.section_draught_m,
        "deadrise_deg": hull.deadrise_deg,
        "speed_kn": speed_kn,
    }
    rounded = {key: round(value, _VESSEL_DECIMALS) for key, value in particulars.items()}
    return rounded | {"loaded_mass_kg": mass_kg}


def moved_points(pattern: Case, section: VeeSection) -> dict[str, list[float]]:
    """Return the pattern's points on another section.

    Points of the shell keep their share of its girth. Any others are scaled as the sheer is from
    the keel.
    """
    keel, chine, sheer = section
    bottom, side = shell_points(pattern.layout.section)
    pattern_keel = np.array(next(iter(bottom.values())))
    pattern_sheer = np.array(next(reversed(side.values())))
    moved = {
        name: keel + (point - pattern_keel) * (sheer - keel) / (pattern_sheer - pattern_keel)
        for name, point in pattern.file.points.items()
    }
    moved |= _laid_straight(bottom, keel, chine)
    moved |= _laid_straight(side, chine, sheer)
    return {name: point.round(_MM_DECIMALS).tolist() for name, point in moved.items()}


def _laid_straight(points: NamedPoints, start: Array, end: Array) -> dict[str, Array]:
    """Return a run of points on the line from `start` to `end`, each at its share of the girth."""
    girths = np.cumsum([0.0, *(dist(a, b) for a, b in pairwise(points.values()))])
    places = start + np.outer(girths / girths[-1], end - start)
    return dict(zip(points, places, strict=True))


def _stretch_panel(panel: Mapping[str, Any], old_girth: float, new_girth: float) -> None:
    """Change a panel's raw table so that members keep their share of the girth, and strips fit."""
    if abs(new_girth - old_girth) < _LEAST_STRETCH_MM:
        return
    for members in panel.get("longitudinals", ()):
        if members.get("at_mm"):
            members["at_mm"] = [
                round(place * new_girth / old_girth, _MM_DECIMALS) for place in members["at_mm"]
            ]
    for strip in panel.get("strips", ()):
        if strip["at"] != BULKHEADS:
            strip["width_mm"] = min(strip["width_mm"], round(new_girth, _MM_DECIMALS))
