"""What a case must be like before a ship's rule set takes it, and what looks wrong in one that it takes."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
import shapely
from pydantic import Field

from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.plate_fields import overhang
from hullproof.cases.hull.section import Edge
from hullproof.cases.hull.spaces import cells
from hullproof.cases.tables import CaseTable, Number, Positive

SHELL = ("keel", "bottom", "bilge", "side", "bulwark")


class Vessel(CaseTable):
    length_rule_m: Annotated[float, Field(strict=True, ge=10, le=90)]
    beam_m: Annotated[float, Field(strict=True, ge=1, le=40)]
    depth_m: Annotated[float, Field(strict=True, ge=0.5, le=20)]
    draught_m: Annotated[float, Field(strict=True, ge=0.1, le=20)]
    block_coefficient: Annotated[float, Field(strict=True, ge=0.3, le=1)]
    speed_kn: Annotated[float, Field(strict=True, ge=0, le=40)] = 0
    base_mm: Number = 0


class Options(CaseTable):
    code: str
    hogging_knm: Positive | None = None
    sagging_knm: Positive | None = None
    shear_kn: Positive | None = None


def admit(case: Case, vessel: Vessel, code: str) -> None:
    file, layout = case.file, case.layout
    if vessel.draught_m >= vessel.depth_m:
        raise CaseError(
            f"vessel.draught_m: {vessel.draught_m:g} m leaves no freeboard at a depth of {vessel.depth_m:g} m"
        )
    if layout.section.lofted:
        raise CaseError(
            f"points_forward: {code} takes a module of one section; only a small craft's can be lofted"
        )
    for panel in layout.section.panels:
        if file.panels[panel.name].load_kpa and panel.role not in (
            "deck",
            "inner-bottom",
            *SHELL[:3],
        ):
            raise CaseError(
                f"panels.{panel.name}.load_kpa: cargo lies on a deck or a bottom; write other loads as [[loads]]"
            )
    _require_facing_out(layout, vessel)


def _require_facing_out(layout: Layout, vessel: Vessel) -> None:
    """The sea would otherwise pull on a panel that it should press, or miss the hull."""
    points = np.array([point for panel in layout.section.panels for point in panel.points])
    if np.ptp(points[:, 1]) < 100:
        raise CaseError("points: the section has no depth; give y and z in mm, from keel to deck")
    inside = shapely.union_all(cells(layout.section.panels))
    for panel in layout.section.panels:
        middle, inward = panel.position(panel.girths[1] / 2), panel.inward(panel.girths[1] / 2)
        left, right = (shapely.contains_xy(inside, *(middle + side * inward)) for side in (1, -1))
        backward = (
            inward[1] < -0.5
            if panel.role in ("bottom", "bilge")
            else panel.role == "side" and inward[0] > 0.9
        )
        if (
            not panel.on_centreline
            and panel.role in (*SHELL, "deck")
            and not left
            and (right or backward)
        ):
            raise CaseError(
                f"panels.{panel.name}.points: the inside of the hull must be on the left; reverse them"
            )
        if not panel.on_centreline and panel.role not in (*SHELL, "deck") and left != right:
            raise CaseError(
                f"panels.{panel.name}.role: the sea is on one side of it, so it cannot be '{panel.role}'"
            )


def is_exposed(layout: Layout, panel: Panel) -> bool:
    """Whether some part of a deck has no panel above its outer face."""
    lines = shapely.union_all([shapely.LineString(other.points) for other in layout.section.panels])
    girths = panel.width * np.linspace(0.07, 0.93, 7)
    outward = panel.inward(girths) * np.where(panel.inward(girths)[:, 1:] > 0.5, 1, -1)
    return not all(
        lines.intersects(shapely.LineString([(y, z), (y, 1e7)]))
        for y, z in panel.position(girths) + 10 * outward
    )


def doubts(layout: Layout, vessel: Vessel) -> Iterator[str]:
    shell = np.array(
        [at for p in layout.section.panels if p.role in SHELL[:-1] for at in p.points]
        or [(0.0, 0.0)]
    )
    breadth, depth = 2 * shell[:, 0].max() / 1e3, (shell[:, 1].max() - vessel.base_mm) / 1e3
    if not 0.3 < breadth / vessel.beam_m < 1.05:
        yield f"The section is {breadth:.3g} m wide, but vessel.beam_m is {vessel.beam_m:g}."
    if not 0.85 < depth / vessel.depth_m < 1.5:
        yield f"The side ends {depth:.3g} m above vessel.base_mm, but vessel.depth_m is {vessel.depth_m:g}."
    seams: dict[str, None] = {}
    for panel in layout.section.panels:
        for last in (False, True):
            if overhang(layout, Edge(panel, last)) and layout.lines(panel.name, "longitudinals"):
                seams[panel.point_names[-last]] = None
    if seams:
        yield (
            f"Nothing holds the plating at {', '.join(seams)}, so one field runs on across there. "
            "A [girders] entry with the role 'longitudinal' would halve it."
        )
