"""Where each hat meets the plating when it is meshed as shells: the lines of its webs, and its two flanges."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hullproof.cases.errors import CaseError
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Stiffener
from hullproof.cases.materials.scantlings import Hat, tabulate

_LEAST_SPREAD = 0.3  # the cosine of the steepest angle between a girder's base and a panel


@dataclass(frozen=True)
class Foot:
    """One web and its flange on one panel: in x for a frame, otherwise in girth. `side` is -1 or 1."""

    member: Stiffener
    panel: str
    side: int
    toe: float
    tip: float


def feet_of(layout: Layout, member: Stiffener) -> list[Foot]:
    """A girder on the centreline has one. On a free edge it lies wholly on its panel, with one flange."""
    hat = tabulate(layout[member.group].scantling)
    toe = float(hat["width"][0] + hat["thickness"][0]) / 2
    tip = toe + float(hat["thickness"][0] / 2 + hat["flange"][0])
    if member.kind != "girder":
        return [
            Foot(member, member.panel, s, member.position + s * toe, member.position + s * tip)
            for s in (-1, 1)
        ]
    edges, (lean, rise), feet = (
        layout.section.edges_at(layout[member.group].at),
        layout.standing_direction(member),
        [],
    )
    for edge in edges:
        spread, inward = float(edge.away @ [rise, -lean]), -1 if edge.last else 1
        if len(edges) > 2 or abs(spread) < _LEAST_SPREAD:
            raise CaseError(f"the corner under {member.id} is too sharp, or joins too many panels")
        side, scale, shift = int(np.sign(spread)), inward / abs(spread), 0.0
        if layout.section.joint(edge) is None:
            feet, shift = [Foot(member, edge.panel.name, -side, edge.girth, edge.girth)], toe
        feet.append(
            Foot(
                member,
                edge.panel.name,
                side,
                *(edge.girth + scale * (shift + at) for at in (toe, tip)),
            )
        )
    return sorted(feet, key=lambda foot: foot.side)


def footprints(layout: Layout) -> list[Foot]:
    """Raises `CaseError`, saying why, if this module's stiffeners cannot be meshed as shells."""
    if layout.section.lofted:
        raise CaseError("the module is lofted")
    if not all(isinstance(layout[member.group].scantling, Hat) for member in layout.stiffeners):
        raise CaseError("not every stiffener is a hat")
    feet = [foot for member in layout.stiffeners for foot in feet_of(layout, member)]
    for foot in feet:
        panel, hat = layout.section.panel(foot.panel), tabulate(layout[foot.member.group].scantling)
        if not 0 <= foot.toe <= (layout.length if foot.member.kind == "frames" else panel.width):
            raise CaseError(f"{foot.member.id} reaches past the edge of its panel")
        if foot.member.kind == "frames":
            lost = max(panel.bends, default=0.0) * (
                hat["height"][0] + layout.plating_thickness(foot.panel)
            )
        else:
            origin = layout.section.panel(foot.member.panel).position(foot.member.position)
            lost = (
                (panel.position(foot.toe) - origin)
                @ layout.standing_direction(foot.member)
                / hat["height"][0]
            )
        if lost > 0.8:
            raise CaseError(f"the shell turns too sharply under {foot.member.id}")
    return feet


def can_be_shells(layout: Layout) -> bool:
    try:
        return bool(footprints(layout))
    except CaseError:
        return False


def foot_cuts(feet: Sequence[Foot], panel: str, *, along_x: bool) -> list[float]:
    own = [
        foot for foot in feet if foot.panel == panel and (foot.member.kind == "frames") == along_x
    ]
    return [foot.toe for foot in own] + [foot.tip for foot in own]
