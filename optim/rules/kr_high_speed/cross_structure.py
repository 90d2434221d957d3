"""A catamaran's cross structure as beams between its hulls: Chapter 2, 402 and Chapter 3, 406.

The rule gives its loads and its allowables. The beams are hullproof's own: each floor that spans
the tunnel is a web, with the plating above and below it, and takes the load of the length that it
carries. Without such floors the wet deck's frames take it all.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
import shapely

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group, plating_id
from hullproof.cases.hull.panel import WET_DECK, Panel
from hullproof.cases.hull.plate_fields import distinct
from hullproof.cases.hull.section import SMALLEST, Section
from hullproof.cases.hull.spaces import chords
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.scantlings import metal_in
from hullproof.cases.materials.stack import StackPart, stack
from hullproof.fem.arrays import Array
from hullproof.optim.rules.base import GroupRule, Influence, Sizes, by_candidate
from hullproof.optim.rules.kr_high_speed.clauses import Judging, Provision
from hullproof.optim.rules.kr_high_speed.inputs import SUPERSTRUCTURE_ROLES, cited
from hullproof.optim.rules.kr_high_speed.members import GroupClauses
from hullproof.optim.rules.kr_high_speed.metal import ATTACHED_SHARE, alloy_of
from hullproof.optim.rules.kr_high_speed.particulars import Particulars
from hullproof.optim.rules.stating import Term, Worksheet

NORMAL_STRESS = 160.0  # MPa, times K
SHEAR_STRESS = 90.0

_LAMINATE_SHARES = (0.3, 0.25)  # of the strength, in tension or compression and in shear
_LAMINATE_ATTACHED = 0.1  # of the span, as a laminate is soft in shear
_BESIDE = 2 * SMALLEST
_SOURCE = cited("2/402 and 3/406", "on hullproof's own beams")

# By the name of each load: the moment in kN.m and the shear in kN on a beam that carries S. The
# two that twist give each beam a shear in step with its distance from mid-length.
_BENT = {"transverse bending": ("M_S * S / L_w", ""), "vertical shear": ("", "Q_S * S / L_w")}
_PITCHED = "6 * M_P * S * f_w / L_w^2"
_TWISTED = "4 * M_T * S * f_w / (b * L_w)"
_TWISTING = {
    "the pitch connecting moment": (f"{_PITCHED} * B_tn / 2", _PITCHED),
    "the torsional moment": (f"{_TWISTED} * B_tn / 2", _TWISTED),
}


class _Cut(NamedTuple):
    """A floor where a plane at one y cuts it: its depth, and any plating at its two edges."""

    depth: float
    below: str
    above: str


def _plating_at(layout: Layout, section: Section, y: float, z: float) -> str:
    """Return the group of the plating at a place, if it is part of the hull and has no opening."""
    for panel in section.panels:
        is_there = shapely.LineString(panel.points).distance(shapely.Point(y, z)) < SMALLEST
        is_whole = not layout.fittings.openings_in(panel.name)
        if is_there and is_whole and panel.role not in SUPERSTRUCTURE_ROLES:
            return plating_id(panel.name)
    return ""


def _cuts_through(layout: Layout, floors: Group, x: float) -> list[_Cut]:
    """Return each different cut of the floor at x; or none, unless it spans the whole tunnel."""
    section = layout.section.cut(x / layout.length)
    wet = [y for panel in section.panels if panel.role == WET_DECK for y, _ in panel.points]
    outline = shapely.Polygon(layout.fittings.floor(floors.id).on(section).outline).buffer(0)
    corners = distinct([0.0, *(y for y, _ in section.points.values() if y <= max(wet, default=0))])
    cuts = []
    for y in (*(corners[:-1] + _BESIDE), *(corners[1:] - _BESIDE)):
        pieces = chords(outline, 0, float(y))
        if not pieces:
            return []
        low, high = max(pieces, key=np.ptp)
        below, above = (_plating_at(layout, section, y, z) for z in (low, high))
        cuts.append(_Cut(round(high - low), below, above))
    return list(dict.fromkeys(cuts))


def _carried(layout: Layout, panel: Panel, stations: list[float]) -> Array:
    """Return the length in m that each beam at these stations carries, halfway to the next."""
    lines = distinct([*panel.stretch(layout.length), *stations])
    at = np.abs(lines - np.array(stations)[:, None]).argmin(axis=1)
    return (lines[np.minimum(at + 1, len(lines) - 1)] - lines[np.maximum(at - 1, 0)]) / 2e3


def _wet_decks(layout: Layout) -> list[Panel]:
    return [panel for panel in layout.section.panels if panel.role == WET_DECK]


def _webs(layout: Layout) -> dict[str, list[tuple[float, _Cut]]]:
    """Return, by the floors that span the tunnel, each cut of each one with its x."""
    found = {
        group.id: [(x, cut) for x in group.positions for cut in _cuts_through(layout, group, x)]
        for group in layout.of_kind("floors")
    }
    return {name: cuts for name, cuts in found.items() if cuts}


def _allowed(craft: Particulars, group: Group, table: Table) -> tuple[Array, Array]:
    """Return the normal and the shear stress that plates of one group may take across the hull."""
    if metal := metal_in(group.scantling):
        factor = alloy_of(metal, craft.options).welded
        return np.array(NORMAL_STRESS / factor), np.array(SHEAR_STRESS / factor)
    solid = table["thickness"] - table["core"]
    strain = np.minimum(table["flange_strain"], table["wrinkling_strain"])
    normal, shear = _LAMINATE_SHARES
    in_shear = table["shear_strain"] * table["shear_stiffness"]
    return normal * strain * table["axial_across"] / solid, shear * in_shear / solid


@dataclass(frozen=True, eq=False)
class _Beams:
    """One set of floors with the plating on them, wherever they are cut alike."""

    craft: Particulars
    layout: Layout
    floors: Group
    cut: _Cut
    stations: list[float]
    carried: Array

    def _across(self, sizes: Sizes, group: str) -> Array:
        """Return a plate's EA for each mm. A floor's fibres may lie either way."""
        table = by_candidate(sizes[group])
        if group == self.floors.id:
            return np.minimum(table["axial"], table["axial_across"])
        return table["axial_across"]

    def _sized(self, group: Group, sizes: Sizes, sheet: Worksheet) -> list[Term]:
        """Return the modulus of the beam in one of its parts, and what that part may take."""
        depth, below, above = self.cut
        share = ATTACHED_SHARE if metal_in(self.floors.scantling) else _LAMINATE_ATTACHED
        attached = 1e3 * np.minimum(share * sheet["B_tn"], sheet["S"])
        web = self._across(sizes, self.floors.id) * depth
        parts = [StackPart(web, np.array(depth / 2), web * depth**2 / 12)]
        for name, z in ((below, 0.0), (above, depth)):
            if name:
                parts.append(StackPart(self._across(sizes, name) * attached, np.array(z), 0 * web))
        beam = stack(parts)
        levers = {below: beam.neutral_axis, above: depth - beam.neutral_axis}
        lever = levers.get(group.id, np.maximum(beam.neutral_axis, depth - beam.neutral_axis))
        own = by_candidate(sizes[group.id])
        solid = own["thickness"] - own["core"]
        modulus = beam.rigidity * solid / (own["axial_across"] * lever)
        holes = self.layout.fittings.floor(self.floors.id).holes
        clear = max(depth - max((hole.diameter for hole in holes), default=0.0), SMALLEST)
        normal, shear = _allowed(self.craft, group, own)
        return [
            Term("Z", modulus / 1e3, "cm³", "modulus of a floor with its plating, in this part"),
            Term("A_w", clear * solid / 1e2, "cm²", "area of the web, less any hole"),
            Term("sigma", normal, "MPa", "allowable normal stress"),
            Term("tau", shear, "MPa", "allowable mean shear stress"),
        ]

    def _loads(self) -> tuple[list[Term], dict[str, tuple[str, str]]]:
        """Return the beams' terms, and the loads that they take: in a whole hull, all."""
        craft = self.craft
        terms = [Term("S", self.carried, "m", "length of the cross structure that it carries")]
        if craft.case.whole is None:
            return terms, _BENT
        from_middle = np.add(self.stations, craft.compartment.x[0]) - craft.wet_deck_x.mean()
        share = np.abs(from_middle) / (1e3 * craft["L_w"] / 2)
        terms.append(Term("f_w", share, "", "its distance from the middle, over that of the ends"))
        return terms, _BENT | _TWISTING

    def rule(self, group: Group) -> GroupRule:
        """Return the rule of the floors, or of one of the two platings."""
        terms, loads = self._loads()
        clauses = []
        for name, (moment, shear) in loads.items():
            if moment:
                what = f"stress in the cross structure, under {name}"
                demand = f"1000 * {moment} / Z"
                clauses.append(Provision("stress", what, _SOURCE, demand, "sigma", "MPa", terms))
            if shear and group.id == self.floors.id:
                what = f"shear in the cross structure, under {name}"
                demand = f"10 * {shear} / A_w"
                clauses.append(Provision("shear", what, _SOURCE, demand, "tau", "MPa", terms))
        members = [group.id] * len(self.stations)
        if group.id == self.floors.id:
            members = self.layout.member_ids(group, self.stations)
        others = {self.floors.id, self.cut.below, self.cut.above} - {"", group.id}
        influences = tuple(Influence(name, ("axial_across", "axial")) for name in sorted(others))
        judging = Judging(self.craft, members, terms, clauses, partial(self._sized, group))
        return GroupRule(group.id, (group.id,), influences, judging.requirements)


def _frame_rule(frames: GroupClauses) -> GroupRule:
    """Return the rule of the wet deck's frames, where no floor helps them."""
    layout = frames.layout
    group = frames.group
    panel = layout.section.panel(group.panel)
    stations = layout.positions(panel.name, "frames")
    carried = _carried(layout, panel, stations)[np.isin(stations, group.positions)]
    terms = [
        *frames.material_terms,
        Term("S", carried, "m", "length of the cross structure that it carries"),
        Term("l", frames.craft["B_tn"], "m", "span"),
    ]
    normal, shear = (
        f"{share} * {symbol}" for share, symbol in ((0.3, "sigma_nu"), (0.25, "tau_u"))
    )
    area = "(2 * h_w * t_w / 100)"
    if frames.metal:
        normal, shear = (f"{stress:g} / K" for stress in (NORMAL_STRESS, SHEAR_STRESS))
        area = "A_w"
    what = "{} in the cross structure, under {}".format
    clauses = [
        Provision(
            "stress",
            what("stress", "transverse bending"),
            _SOURCE,
            "1000 * M_S * S / (L_w * Z)",
            normal,
            "MPa",
        ),
        Provision(
            "shear",
            what("shear", "vertical shear"),
            _SOURCE,
            f"10 * Q_S * S / (L_w * {area})",
            shear,
            "MPa",
        ),
    ]
    members = layout.member_ids(group, sorted(group.positions))
    judging = Judging(frames.craft, members, terms, clauses, frames.profile_terms)
    return GroupRule(group.id, (group.id,), frames.on_plating, judging.requirements)


def has_beams(layout: Layout) -> bool:
    """Return whether floors or frames span the tunnel, if there is a wet deck at all."""
    return bool(_webs(layout)) or all(
        layout.positions(p.name, "frames") for p in _wet_decks(layout)
    )


def has_webs(layout: Layout) -> bool:
    return bool(_webs(layout))


class CrossStructure:
    """That of one module or compartment. No search moves its floors."""

    def __init__(self, craft: Particulars) -> None:
        layout = craft.case.layout
        self._beams: list[_Beams] = []
        webs = _webs(layout)
        stations = distinct([x for cuts in webs.values() for x, _ in cuts]).tolist() if webs else []
        for name, cuts in webs.items():
            carried = dict(
                zip(stations, _carried(layout, _wet_decks(layout)[0], stations), strict=True)
            )
            for cut in dict.fromkeys(cut for _, cut in cuts):
                own = [x for x, other in cuts if other == cut]
                lengths = np.interp(own, stations, list(carried.values()))
                self._beams.append(_Beams(craft, layout, layout[name], cut, own, lengths))

    def rules(self, own: GroupClauses) -> Iterator[GroupRule]:
        """Yield those of a group that is part of its beams."""
        group = own.group
        for beams in self._beams:
            if group.id in (beams.floors.id, beams.cut.below, beams.cut.above):
                yield beams.rule(group)
        is_under_the_bridge = group.panel in (panel.name for panel in _wet_decks(own.layout))
        if group.kind == "frames" and is_under_the_bridge and not self._beams:
            yield _frame_rule(own)
