"""The protected zones of ISO 12215-6: more fibre along a laminated hull's keel and sharp chines.

A sandwich counts the fibre of both skins. No credit is taken for the kind of fibre. Under a ballast
keel, the keel's zone must be solid, as its bolts would crush a core. A solid zone will do.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError
from hullproof.cases.hull.fittings import Extent, Rectangle
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group, plating_id
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.section import Edge, Section, edges_of
from hullproof.optim.rules.base import GroupRule, Influence, Requirement, Sizes
from hullproof.optim.rules.iso12215.clauses import plating_clauses
from hullproof.optim.rules.iso12215.immersion import Immersion
from hullproof.optim.rules.iso12215.inputs import HULL_ROLES, PART_6
from hullproof.optim.rules.iso12215.laminate import least_fibre
from hullproof.optim.rules.iso12215.pressures import Pressures
from hullproof.optim.rules.iso12215.supports import SHARP_CHINE
from hullproof.optim.rules.single_skin import single_skin_rule
from hullproof.optim.rules.stating import Stated

_ROUNDING = 1e-6  # mm by which a strip may fall short of its zone
_KEEL_WITHIN = (0.35, 0.65)  # of the waterline from aft: where a keel that is not described hangs
_BEYOND_THE_BOLTS = 50.0  # mm of solid laminate, past the footprints of a keel


class _Protection(NamedTuple):
    """What the rule asks beside a keel or a chine."""

    name: str
    width_per_beam: float  # mm for each metre of the hull's beam
    multiple: float  # of the least fibre of the bottom


_KEEL = _Protection("keel", width_per_beam=80, multiple=2.2)
_CHINE = _Protection("chine", width_per_beam=40, multiple=1.7)  # this width is unconfirmed


class _ProtectedZone(NamedTuple):
    """The part of one panel that is protected, up to `width` mm from one of its edges."""

    protection: _Protection
    edge: Edge
    width: float


def _protection_at(hull: Immersion, section: Section, edge: Edge) -> _Protection | None:
    """Return the protection that starts at an edge of the bottom or the side, if any does."""
    panel = edge.panel
    if edge.on_centreline:
        _, height = panel.position(edge.girth)
        if panel.role == "bottom" or height < hull.waterline:
            return _KEEL
    joint = section.joint(edge)
    if joint and min(section.angles(edge)) <= SHARP_CHINE and joint.edge.panel.role in HULL_ROLES:
        return _CHINE
    return None


def _zones_from(
    section: Section, edge: Edge, protection: _Protection, beam: float
) -> Iterator[_ProtectedZone]:
    """Yield the zone at an edge. If it is wider than its panel, it runs onto the next."""
    width = protection.width_per_beam * beam
    while width > 0 and edge.panel.role in HULL_ROLES:
        panel = edge.panel
        # A strip tapers with its panel, so it must cover the zone where the panel is narrowest.
        narrowest = panel.narrowest(*panel.reach, 0, panel.width)
        yield _ProtectedZone(protection, edge, min(width / narrowest, 1) * panel.width)
        width -= min(narrowest, *(line.width for line in panel.lines))  # so on to a stem
        joint = section.joint(edge.opposite)
        if joint is None:
            return
        edge = joint.edge


def _has_chine_inside(panel: Panel) -> bool:
    """Return whether a panel turns sharply between its edges, anywhere along it."""
    for line in (panel, *panel.lines):
        tangents = line.tangent(np.unique(line.girths)[:-1])
        if (
            np.sum(tangents[1:] * tangents[:-1], axis=-1) <= -np.cos(np.radians(SHARP_CHINE))
        ).any():
            return True
    return False


def _zones(hull: Immersion, section: Section) -> Iterator[_ProtectedZone]:
    """Yield every protected zone of the shell."""
    panels = [panel for panel in section.panels if panel.role in HULL_ROLES]
    for panel in panels:
        for edge in edges_of(panel):
            if protection := _protection_at(hull, section, edge):
                yield from _zones_from(section, edge, protection, hull.pressures.vessel.beam_m)
    for panel in panels:
        # No strip can lie on a corner inside a panel, so there the plating itself must do.
        if _has_chine_inside(panel):
            yield _ProtectedZone(_CHINE, Edge(panel, last=False), panel.width)


class KeelZone(NamedTuple):
    """A panel's part in the keel's zone: the point where that starts, and its girths."""

    point: str
    girth: Extent

    def is_solid_in(self, layout: Layout, panel: str) -> bool:
        """Return whether a solid zone covers it from end to end."""
        whole = Rectangle((0.0, layout.length), self.girth)
        return any(solid.rectangle.holds(whole) for solid in layout.on_panel(panel, "solid"))


def keel_key(case: Case) -> str:
    return f"{case.file.module_key}.ballast_keel"


def _may_have_the_keel(hull: Immersion, whole: Case) -> bool:
    """Return whether a compartment lies where a keel is taken to be, if the case describes none."""
    aft, forward = hull.zone.shares(np.array(hull.zone.x), hull.length, default=_KEEL_WITHIN[0])
    return not whole.outfit.keels and aft < _KEEL_WITHIN[1] and forward > _KEEL_WITHIN[0]


def keel_seat(hull: Immersion, shell: Section, case: Case) -> dict[str, KeelZone]:
    """Return each panel that a ballast keel hangs from, with its zone.

    They are those under the bolts of each keel that the case describes, and those in the keel's
    protected zone if one hangs on the centreline. A sailing craft is taken to have one there.
    """
    keels = case.outfit.keels
    if case.whole and not keels and not _may_have_the_keel(hull, case.whole):
        return {}
    written = case.file.module.ballast_keel
    if keels and written is False:
        raise CaseError(f"{keel_key(case)}: it is false, but [equipment] describes a keel")
    points: dict[str, str] = {}
    girths: dict[str, list[float]] = defaultdict(list)
    for pad in (pad for keel in keels for mass in keel.masses for pad in mass.feet):
        panel = case.layout.section.panel(pad.panel)
        points[pad.panel] = panel.point_names[0]
        widened = np.add(pad.girth, (-_BEYOND_THE_BOLTS, _BEYOND_THE_BOLTS))
        girths[pad.panel] += np.clip(widened, 0.0, panel.width).tolist()
    by_default = any(keel.is_centred for keel in keels) if keels else hull.pressures.sail
    if by_default if written is None else written:
        for protection, edge, width in _zones(hull, shell):
            if protection is _KEEL:
                points[edge.panel.name] = edge.point
                girths[edge.panel.name] += [edge.girth, edge.girth - width if edge.last else width]
    return {name: KeelZone(points[name], (min(own), max(own))) for name, own in girths.items()}


def solid_keel_rule(panel: str, point: str, pressures: Pressures, case: Case) -> GroupRule:
    """Return the rule that keeps core out of a panel under a ballast keel."""
    width = _KEEL.width_per_beam * pressures.vessel.beam_m
    what = f"solid laminate within {width:.0f} mm of a ballast keel"
    clause = f"hullproof's own, unless {keel_key(case)} = false"
    return single_skin_rule(panel, f"{panel}/zone/{point}", what, clause)


def zone_rules(hull: Immersion, layout: Layout, group: Group) -> list[GroupRule]:
    """Return the rules for the zones that belong to a panel's plating or to one of its strips.

    A zone belongs to the last strip along its edge, or to the plating if there is none.
    """
    if not plating_clauses(layout.plating(group.panel), hull.pressures).has_protected_zones:
        return []
    strips = layout.on_panel(group.panel, "strip")
    rules = []
    for zone in _zones(hull, layout.section):
        if zone.edge.panel.name != group.panel:
            continue
        along_edge = [strip.id for strip in strips if strip.at == zone.edge.point]
        owner = along_edge[-1] if along_edge else plating_id(group.panel)
        if owner == group.id:
            rules.append(_zone_rule(zone, along_edge, hull.pressures))
    return rules


def _zone_rule(zone: _ProtectedZone, strips: list[str], pressures: Pressures) -> GroupRule:
    """Return the rule for the fibre in a zone. A strip counts only if it covers the zone."""
    panel = zone.edge.panel.name
    plating = plating_id(panel)
    name = zone.protection.name
    least = zone.protection.multiple * least_fibre(pressures, in_bottom=[[True]])
    what = f"dry glass within {zone.width:.0f} mm of the {name}"
    clause = f"{PART_6}, protected {name}"
    stated = Stated(f"{zone.protection.multiple} * 0.43 * (1.5 + 0.03 * V + 0.15 * m_LDC^0.33)")

    def requirements(sizes: Sizes, each_member: bool) -> list[Requirement]:
        fibre = sizes[plating]["fibre"]
        for strip in strips:
            covers = sizes[strip]["width"] >= zone.width - _ROUNDING
            fibre = fibre + sizes[strip]["fibre"] * covers
        return [
            Requirement("fibre-mass", what, clause, least, fibre[:, None], "kg/m2", None, stated)
        ]

    layers = [Influence(plating, ("fibre",))]
    layers += [Influence(strip, ("fibre", "width")) for strip in strips]
    *beneath, owner = layers
    member = f"{panel}/zone/{zone.edge.point}"
    return GroupRule(owner.member, (member,), tuple(beneath), requirements)
