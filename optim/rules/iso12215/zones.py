"""The protected zones of ISO 12215-6: more fibre along the keel and the sharp chines of a laminated hull.

A sandwich counts the fibre of both skins. No credit is taken for the kind of fibre.
"""

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group, plating_id
from hullproof.cases.hull.section import Edge
from hullproof.cases.materials.layup import Layup
from hullproof.fem.arrays import Array
from hullproof.optim.rules.base import GroupRule, Influence, Requirement, Sizes
from hullproof.optim.rules.iso12215.immersion import Hull
from hullproof.optim.rules.iso12215.inputs import PART_6
from hullproof.optim.rules.iso12215.plating import least_fibre

SHARP_CHINE = 130.0  # degrees: a sharper chine is a protected zone


def _zones(hull: Hull, layout: Layout) -> list[tuple[Edge, str, float, float]]:
    """Edge, name, width and multiple of the bottom's minimum. A zone wider than its panel runs onto the next."""
    section, beam, zones = layout.section, hull.pressures.vessel.beam_m, []
    for start in (
        Edge(panel, last)
        for panel in section.panels
        for last in (False, True)
        if panel.role != "deck"
    ):
        joint = section.joint(start)
        if start.on_centreline and (
            start.panel.role == "bottom" or start.panel.position(start.girth)[1] < hull.waterline
        ):
            name, width, multiple = "keel", 80 * beam, 2.2
        elif joint and min(section.angles(start)) <= SHARP_CHINE and joint[0].panel.role != "deck":
            name, width, multiple = "chine", 40 * beam, 1.7
        else:
            continue
        edge: Edge | None = start
        while edge and width > 0 and edge.panel.role != "deck":
            # A strip tapers with its panel, so it must cover the zone where the panel is narrowest.
            narrowest = float(edge.panel.between([0, 0.5, 1], 0, edge.panel.width).min())
            zones.append((edge, name, min(width / narrowest, 1) * edge.panel.width, multiple))
            width -= narrowest
            following = section.joint(edge.opposite)
            edge = following[0] if following else None
    for panel in section.panels:
        # No strip can lie on a corner inside a panel, so there the plating itself must do.
        tangents = np.array([cut.tangent(cut.girths[:-1]) for cut in (panel, *panel.ends)])
        turns = np.sum(tangents[:, 1:] * tangents[:, :-1], axis=-1)
        if panel.role != "deck" and (turns <= -np.cos(np.radians(SHARP_CHINE))).any():
            zones.append((Edge(panel, False), "chine", panel.width, 1.7))
    return zones


def zone_rules(hull: Hull, layout: Layout, group: Group) -> list[GroupRule]:
    """A zone's rule belongs to the last strip along its edge, or to the plating if there is none."""
    rules = []
    for edge, name, width, multiple in _zones(hull, layout):
        strips = [
            strip.id
            for strip in layout.on_panel(edge.panel.name, "strip")
            if strip.at == edge.point
        ]
        plating = plating_id(edge.panel.name)
        if [plating, *strips][-1] == group.id and isinstance(layout[plating].scantling, Layup):
            least = multiple * least_fibre(hull.pressures, [[True]])
            rules.append(
                _zone_rule(
                    plating, strips, f"{edge.panel.name}/zone/{edge.point}", name, width, least
                )
            )
    return rules


def _zone_rule(
    plating: str, strips: list[str], member: str, name: str, width: float, least: Array
) -> GroupRule:
    def requirements(sizes: Sizes, each_member: bool) -> list[Requirement]:
        extra = (
            sizes[strip]["fibre"] * (sizes[strip]["width"] >= width - 1e-6) for strip in strips
        )
        fibre = sum(extra, sizes[plating]["fibre"])[:, None]
        what = f"dry glass within {width:.0f} mm of the {name}"
        return [
            Requirement("fibre-mass", what, f"{PART_6}, protected {name}", least, fibre, "kg/m2")
        ]

    influences = [
        Influence(plating, ("fibre",)),
        *(Influence(strip, ("fibre", "width")) for strip in strips),
    ]
    return GroupRule(influences[-1].member, (member,), tuple(influences[:-1]), requirements)
