"""Mass and section properties of a layout: the whole module, both sides, along centre lines.

Nothing is deducted where members cross or strips overlap.
"""

import numpy as np

from hullproof.cases.hull.girder import group_sums, neutral_axis_and_inertia
from hullproof.cases.hull.layout import BULKHEADS, Group, Layout
from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.profiles import Profile
from hullproof.cases.materials.scantlings import Hat, Strip, tabulate

_PARTS = {
    "plating": "plating",
    "strip": "strips",
    "frames": "frames",
    "longitudinals": "longitudinals",
    "girder": "girders",
}
# These appear only where a module has them.
_FITTINGS = {
    "brackets": "brackets",
    "pillars": "pillars",
    "floors": "floors",
    "coaming": "coamings",
    "strake": "bulkhead",
    "stiffeners": "bulkhead",
    "stringers": "bulkhead",
}


def lightening(group: Group) -> float:
    """The height of web that a group's holes take away, on average along it."""
    return np.pi * group.holes[0] ** 2 / 4 / group.holes[1] if group.holes else 0.0


def group_mass(layout: Layout, group: Group) -> float:
    scantling = group.scantling
    holes = (
        lightening(group) * scantling.web * scantling.metal.density
        if isinstance(scantling, Profile)
        else 0.0
    )
    return layout.quantity(group) * (scantling.unit_mass - holes) if scantling else 0.0


def total_mass(layout: Layout) -> float:
    return sum(group_mass(layout, group) for group in layout.groups)


def mass_table(layout: Layout) -> dict[str, float]:
    """`total` and the parts that add up to it, kg."""
    parts = dict.fromkeys(_PARTS.values(), 0.0)
    for group in layout.groups:
        part = (_PARTS | _FITTINGS)[group.kind]
        parts[part] = parts.get(part, 0.0) + float(group_mass(layout, group))
    return {"total": sum(parts.values()), **parts}


def section_properties(layout: Layout) -> dict[str, float]:
    """Gross properties of all that runs the module's length, unweighted by modulus; formers and the cores of
    sandwiches do not count. A lofted module gives those at mid-length.
    """
    area, z, own = np.array(
        [row for group in layout.groups if group.present for row in _rectangles(layout, group)]
    ).T
    neutral = area @ z / area.sum()
    return {
        "area_m2": float(area.sum() * 1e-6),
        "neutral_axis_m": float(neutral * 1e-3),
        "inertia_m4": float((own + area * (z - neutral) ** 2).sum() * 1e-12),
    }


def _rectangle(
    copies: float, z: float, breadth: float, depth: float, rise: float
) -> tuple[float, float, float]:
    """Area, height of centre and own inertia, where `rise` is the vertical part of the depth's direction."""
    area = copies * breadth * depth
    return area, z, area * (depth**2 * rise**2 + breadth**2 * (1 - rise**2)) / 12


def _rectangles(layout: Layout, group: Group) -> list[tuple[float, float, float]]:
    scantling = group.scantling
    if group.kind == "strake":
        return []
    if isinstance(scantling, Hat):
        return [] if group.kind == "frames" else _hat_rectangles(layout, group, scantling)
    if not isinstance(scantling, Layup | Strip):
        sums = group_sums(layout, group)
        if not sums[0]:
            return []
        height, own = neutral_axis_and_inertia(sums)
        return [(float(sums[0]), float(height), float(own))]
    if group.at == BULKHEADS:
        return []
    panel = layout.section.panel(group.panel)
    girths = panel.girths
    if isinstance(scantling, Strip):
        start = panel.width - scantling.width if layout.strip_edge(group).last else 0.0
        girths, scantling = np.clip(girths, start, start + scantling.width), scantling.layup
    assert isinstance(scantling, Layup)
    middles = (girths[1:] + girths[:-1]) / 2
    return [
        _rectangle(2, z, breadth, sum(skin.thickness for skin in scantling.skins), rise)
        for z, breadth, rise in zip(
            panel.position(middles)[:, 1], np.diff(girths), panel.inward(middles)[:, 1], strict=True
        )
    ]


def _hat_rectangles(layout: Layout, group: Group, hat: Hat) -> list[tuple[float, float, float]]:
    h, b, t, flange = hat.height, hat.width, hat.layup.thickness, float(tabulate(hat)["flange"][0])
    parts = [(1, h + t / 2, 0.0, b + 2 * t, t), (int(hat.core.structural), h / 2, 0.0, b, h)]
    if hat.crown:
        parts.append((1, h + t + hat.crown.thickness / 2, 0.0, b + 2 * t, hat.crown.thickness))
    for side in (-1, 1):
        parts += [
            (1, h / 2, side * (b + t) / 2, t, h),
            (1, t / 2, side * (b / 2 + t + flange / 2), flange, t),
        ]
    members = [member for member in layout.stiffeners if member.group == group.id]
    copies = (
        1 if group.kind == "girder" and layout.section.edges_at(group.at)[0].on_centreline else 2
    )
    rows = []
    for member in members:
        base = layout.section.panel(member.panel).position(member.position)[1]
        lean, rise = layout.standing_direction(member)
        lift = layout.plating_thickness(member.panel) / 2
        rows += [
            _rectangle(
                copies * count, base + (lift + up) * rise - aside * lean, breadth, depth, rise
            )
            for count, up, aside, breadth, depth in parts
        ]
    return rows
