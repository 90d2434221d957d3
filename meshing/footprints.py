"""Where each hat meets the plating when it is meshed as shells: its webs and its two flanges."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hullproof.cases.errors import CaseError
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Stiffener
from hullproof.cases.materials.scantlings import tabulate
from hullproof.meshing.plan import Plan

_LEAST_SPREAD = 0.3  # the cosine of the steepest angle between a girder's base and a panel
_MOST_FOLDED = 0.8  # of a hat's length or height, which a turn of the shell may take from it


@dataclass(frozen=True)
class Foot:
    """One web and its flange on one panel: in x for a frame, and otherwise in girth."""

    member: Stiffener
    panel: str
    side: int  # -1 or 1
    toe: float
    tip: float


def _girder_feet(layout: Layout, member: Stiffener, toe: float, tip: float) -> list[Foot]:
    """Return a girder's feet. On the centreline it has one. On a free edge it has one flange."""
    edges = layout.section.edges_at(layout[member.group].at)
    lean, rise = layout.standing_direction(member)
    feet = []
    for edge in edges:
        spread = float(edge.away @ [rise, -lean])
        if len(edges) > 2 or abs(spread) < _LEAST_SPREAD:
            raise CaseError(f"the corner under {member.id} is too sharp, or joins too many panels")
        side = int(np.sign(spread))
        scale = (-1 if edge.last else 1) / abs(spread)
        shift = 0.0
        if layout.section.joint(edge) is None:  # it lies wholly on its panel
            feet.append(Foot(member, edge.panel.name, -side, edge.girth, edge.girth))
            shift = toe
        places = (edge.girth + scale * (shift + at) for at in (toe, tip))
        feet.append(Foot(member, edge.panel.name, side, *places))
    return sorted(feet, key=lambda foot: foot.side)


def _feet_of(layout: Layout, member: Stiffener) -> list[Foot]:
    hat = tabulate(layout[member.group].scantling)
    toe = float(hat["width"][0] + hat["thickness"][0]) / 2
    tip = toe + float(hat["thickness"][0] / 2 + hat["flange"][0])
    if member.kind == "girder":
        return _girder_feet(layout, member, toe, tip)
    at = member.position
    return [Foot(member, member.panel, side, at + side * toe, at + side * tip) for side in (-1, 1)]


def _require_room(layout: Layout, foot: Foot) -> None:
    """Refuse a foot that lies off its panel, or under a hat that the shell's turn would fold."""
    member = foot.member
    panel = layout.section.panel(foot.panel)
    height = layout[member.group].profile.height
    if not 0 <= foot.toe <= (layout.length if member.kind == "frames" else panel.width):
        raise CaseError(f"{member.id} reaches past the edge of its panel")
    if member.kind == "frames":
        folded = max(panel.bends, default=0.0) * (height + layout.plating_thickness(foot.panel))
    else:
        middle = layout.section.panel(member.panel).position(member.position)
        rise = (panel.position(foot.toe) - middle) @ layout.standing_direction(member)
        folded = float(rise / height)
    if folded > _MOST_FOLDED:
        raise CaseError(f"the shell turns too sharply under {member.id}")


def footprints(layout: Layout, plan: Plan) -> list[Foot]:
    """Return the feet of every hat. A `CaseError` says why, if they cannot be meshed as shells."""
    if layout.fittings.hull_bulkheads:
        raise CaseError("the bulkheads of a whole hull are joined to beams")
    if layout.section.lofted:
        raise CaseError("the module is lofted")
    if any(group.x for group in layout.of_kind("longitudinals", "girder")):
        raise CaseError("a stiffener ends between the bulkheads")
    if any(layout[member.group].profile.make != "laminate" for member in layout.stiffeners):
        raise CaseError("not every stiffener is a hat")
    if layout.fittings.openings or layout.of_kind("pillars", "floors", "brackets", "carling"):
        raise CaseError("the module has pillars, floors, brackets, carlings or openings")
    if plan.neighbours or any(panel.on_centreline for panel in layout.section.panels):
        raise CaseError("the module has continuous ends, or a panel in the centre plane")
    feet = [foot for member in layout.stiffeners for foot in _feet_of(layout, member)]
    for foot in feet:
        _require_room(layout, foot)
    return feet


def can_be_shells(layout: Layout, plan: Plan) -> bool:
    try:
        return bool(footprints(layout, plan))
    except CaseError:
        return False


def foot_cuts(feet: Sequence[Foot], panel: str, *, along_x: bool) -> list[float]:
    """Return each x, or each girth, of a toe or a flange's tip on a panel."""
    own = [f for f in feet if f.panel == panel and (f.member.kind == "frames") == along_x]
    return [foot.toe for foot in own] + [foot.tip for foot in own]
