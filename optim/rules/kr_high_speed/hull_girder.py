"""Longitudinal strength: Chapter 3, 403 and 405, Chapter 4, 401, and Chapter 5, 403 and 404.

Each part counts by its modulus, and a superstructure does not count at all.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import sqrt
from typing import NamedTuple

import numpy as np

from hullproof.cases.checks import HULL_GIRDER
from hullproof.cases.hull.girder import group_sums, neutral_axis_and_inertia, section_sums
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.lengthwise import runs_lengthwise, standing
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.metal import plating_sums
from hullproof.cases.hull.prisms import prisms
from hullproof.cases.hull.shear_flow import shear_flow
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.scantlings import metal_in, tabulate
from hullproof.fem.arrays import Array
from hullproof.optim.rules.base import (
    GirderDemand,
    GroupRule,
    HullGirderRules,
    Influence,
    LeastModulus,
    Requirement,
    Sizes,
    by_candidate,
)
from hullproof.optim.rules.kr_high_speed.clauses import Judging, Provision
from hullproof.optim.rules.kr_high_speed.inputs import SUPERSTRUCTURE_ROLES, cited
from hullproof.optim.rules.kr_high_speed.metal import alloy_of
from hullproof.optim.rules.kr_high_speed.particulars import Particulars
from hullproof.optim.rules.stating import Term, Worksheet

METAL_STRESS = 175.0  # MPa, times K
LAMINATE_SHARE = 0.3  # of the strength
SLOWED_DOWN = 0.8  # of either, in a planing craft that has slowed down in waves

_LAMINATE_SHEAR_SHARE = 0.25
_LEAST_LEVER = 1.0  # mm
_FAR_FROM_GOVERNING = 0.4  # as a utilisation
_AMPLE = 100.0  # times the modulus that is needed, in a section that carries no moment


class _Strength(NamedTuple):
    """A material's modulus along the hull, and the stress that the girder may give it, in MPa."""

    modulus: float
    allowed: float


class _Fibre(NamedTuple):
    """The place above or below the neutral axis that is nearest to its limit."""

    z: float
    modulus: float  # mm³, in its own material
    allowed: float


def _allowed_strain(craft: Particulars, group: Group, table: Table) -> Array:
    """Return (candidates,) that which the girder may give a group's material."""
    if metal := metal_in(group.scantling):
        return METAL_STRESS / alloy_of(metal, craft.options).welded / table["modulus"]
    strains = ("tension_strain", "compression_strain", "wrinkling_strain")
    return LAMINATE_SHARE * np.min([table[name] for name in strains if name in table], axis=0)


def _strength_of(craft: Particulars, group: Group) -> _Strength:
    table = tabulate(group.strip.layer if group.kind == "strip" else group.scantling)
    modulus = table.get("modulus", table["axial"] / (table["thickness"] - table.get("core", 0.0)))
    return _Strength(float(modulus[0]), float((modulus * _allowed_strain(craft, group, table))[0]))


def is_in_the_girder(layout: Layout, group: Group) -> bool:
    is_there = group.placed and runs_lengthwise(group)
    return is_there and layout.panel_under(group).role not in SUPERSTRUCTURE_ROLES


@dataclass(frozen=True, eq=False)
class _Section:
    """The hull girder in one prism of a design."""

    craft: Particulars
    prism: Layout

    @cached_property
    def _parts(self) -> list[tuple[Group, _Strength]]:
        own = (g for g in self.prism.groups if g.present and is_in_the_girder(self.prism, g))
        return [(group, _strength_of(self.craft, group)) for group in own]

    @cached_property
    def bending(self) -> tuple[float, float]:
        """Its neutral axis, and its EI in N mm²."""
        sums = [own.modulus * group_sums(self.prism, group) for group, own in self._parts]
        neutral_axis, rigidity = neutral_axis_and_inertia(np.sum(sums, axis=0))
        return float(neutral_axis), float(rigidity)

    def _heights(self, group: Group) -> list[float]:
        if group.kind == "plating":
            return [z for _, z in self.prism.section.panel(group.panel).points]
        return [] if group.kind == "strip" else standing(self.prism, group).feet[:, 1].tolist()

    @cached_property
    def fibres(self) -> tuple[_Fibre, _Fibre]:
        """That of the deck, and that of the keel."""
        neutral_axis, rigidity = self.bending
        every = [
            _Fibre(
                z, rigidity / own.modulus / max(abs(z - neutral_axis), _LEAST_LEVER), own.allowed
            )
            for group, own in self._parts
            for z in self._heights(group)
        ]
        above = [fibre for fibre in every if fibre.z >= neutral_axis] or every
        below = [fibre for fibre in every if fibre.z < neutral_axis] or every
        deck, keel = (min(own, key=lambda f: f.modulus * f.allowed) for own in (above, below))
        return deck, keel


@lru_cache(maxsize=32)
def _flows(prism: Layout) -> dict[str, float]:
    return shear_flow(prism).peaks


@dataclass(frozen=True, eq=False)
class FastHullGirder(HullGirderRules):
    """The hull girder of one module or compartment."""

    craft: Particulars

    @cached_property
    def _moments(self) -> dict[str, str]:
        """By the name of each case, the formula of its moment over its share of the allowable."""
        if not self.craft.motions.is_fast:
            return {"in waves": "max(M_wh, M_ws)"}
        return {"landing": "max(M_Bc, M_Bh)", "in waves": f"max(M_wh, M_ws) / {SLOWED_DOWN}"}

    @cached_property
    def _needs(self) -> Array:
        """(sections,) the modulus times the allowable stress that each must have, in N mm."""
        sheet = self.craft.sheet()
        moment = max(float(sheet.value(formula)) for formula in self._moments.values())
        return 1e6 * moment * self.craft.section_shares[:, 0]

    def sizes(self, layout: Layout) -> Table:
        """Return the whole section at mid-length, and (1, sections) what the clauses read."""
        sections = [_Section(self.craft, prism) for prism in prisms(layout)]
        middle = sections[len(sections) // 2].prism
        neutral_axis, inertia = neutral_axis_and_inertia(section_sums(middle)[None])
        neutral_axes, rigidities = np.transpose([each.bending for each in sections])
        deck, keel = np.transpose([each.fibres for each in sections], (1, 2, 0))
        strengths = np.array([deck[1] * deck[2], keel[1] * keel[2]])
        used = np.maximum(self._needs / strengths, 1 / _AMPLE)
        by_section = {
            "neutral_axes": neutral_axes,
            "rigidities": rigidities,
            **{f"deck_{name}": each for name, each in zip(_Fibre._fields, deck, strict=True)},
            **{f"keel_{name}": each for name, each in zip(_Fibre._fields, keel, strict=True)},
            "deck_used": used[0],
            "keel_used": used[1],
        }
        for panel in layout.section.panels:
            flows = [_flows(each.prism).get(panel.name, 0.0) for each in sections]
            by_section[f"flow {panel.name}"] = np.array(flows)
        by_section = {name: column[None] for name, column in by_section.items()}
        return {"neutral_axis": neutral_axis, "inertia": inertia} | by_section

    def terms(self, girder: Table, panel: str, sheet: Worksheet) -> list[Term]:
        """Return what metal on a panel reads of its section, whose number is ``n_s``."""

        def column(name: str) -> Array:
            return np.asarray(girder[name][0, sheet["n_s"].astype(int)])

        reserve = 1 / np.maximum(column("deck_used"), column("keel_used"))
        return [
            Term("z_n", column("neutral_axes").round(1) / 1e3, "m", "height of the neutral axis"),
            Term("z_t", column("deck_z") / 1e3, "m", "height of the deck"),
            Term("z_b", column("keel_z") / 1e3, "m", "height of the keel"),
            Term("I_H", column("rigidities") / sheet["E"] / 1e12, "m⁴", "hull girder's inertia"),
            Term("I_0", girder["inertia"][0], "mm⁴", "that of the whole section at mid-length"),
            Term("z_r", reserve, "", "the hull girder's modulus over that which it needs"),
            Term("q_H", 1e3 * column(f"flow {panel}"), "1/m", "shear flow of a unit force"),
        ]

    def _bending_rule(self, own: Table) -> GroupRule:
        """Return the least modulus at the deck and at the keel, in each case and each section."""
        clauses = []
        for name in ("deck", "keel"):
            terms = [
                Term("f_M", self.craft.section_shares[:, 0], "", "share of the midship moment"),
                Term("sigma", own[f"{name}_allowed"][0], "MPa", "allowable stress"),
                Term("Z_H", own[f"{name}_modulus"][0] / 1e3, "cm³", "section modulus"),
            ]
            for case, moment in self._moments.items():
                what = f"modulus at the {name}, {case}"
                source = cited("3/403, 4/401 and 5/403")
                demand = f"1000 * f_M * {moment} / sigma"
                clauses.append(Provision("modulus", what, source, demand, "Z_H", "cm3", terms))
        members = [HULL_GIRDER] * len(self._needs)
        judging = Judging(self.craft, members, (), clauses, lambda sizes, sheet: ())
        return GroupRule(HULL_GIRDER, (HULL_GIRDER,), (), judging.requirements)

    def _shear_rule(self, own: Table, group: Group) -> GroupRule:
        """Return the limit on a panel's shear stress, under the flow in this design."""
        metal = metal_in(group.scantling)

        def sized(sizes: Sizes, sheet: Worksheet) -> Iterator[Term]:
            plating = by_candidate(sizes[group.id])
            thickness = plating["thickness"] - plating["core"]
            yield Term("t", thickness, "mm", "thickness, without any core")
            if metal:
                allowed = _strength_of(self.craft, group).allowed / sqrt(3)
                yield Term("tau", allowed, "MPa", "allowable shear stress")
            else:
                strength = plating["shear_strain"] * plating["shear_stiffness"] / thickness
                yield Term("tau", _LAMINATE_SHEAR_SHARE * strength, "MPa", "allowable shear stress")

        terms = [
            Term("f_Q", self.craft.section_shares[:, 1], "", "share of the greatest shear force"),
            Term("q_H", 1e3 * own[f"flow {group.panel}"][0], "1/m", "shear flow of a unit force"),
        ]
        source = cited("3/405" if metal else "5/404")
        demand = f"f_Q * max({', '.join(self._moments.values())}, 0) / (0.25 * L) * q_H / t"
        clause = Provision("shear", "hull-girder shear", source, demand, "tau", "MPa", terms)
        judging = Judging(self.craft, [group.id] * len(self._needs), (), [clause], sized)
        return GroupRule(group.id, (group.id,), (), judging.requirements)

    def section_rules(self, layout: Layout) -> list[GroupRule]:
        own = self.sizes(layout)
        platings = (g for g in layout.of_kind("plating") if is_in_the_girder(layout, g))
        return [self._bending_rule(own), *(self._shear_rule(own, group) for group in platings)]

    @cached_property
    def _may_govern(self) -> bool:
        own = self.sizes(self.craft.case.layout)
        return bool(max(own["deck_used"].max(), own["keel_used"].max()) > _FAR_FROM_GOVERNING)

    def for_a_search_on_tables(self, layout: Layout, group: Group) -> Iterator[GroupRule]:
        """Yield the limit on one plating's strain, in a girder that has nothing but its plating.

        That asks more than `section_rules`, and is no check. It ties all panels together, which
        slows a search, so there is none if the case's own design is far from the limit.
        """
        if not (self._may_govern and is_in_the_girder(layout, group)):
            return
        own = [g for g in layout.of_kind("plating") if is_in_the_girder(layout, g)]
        sections = []
        for prism, need in zip(prisms(layout), self._needs, strict=True):
            panels = {panel.name: panel for panel in prism.section.panels}
            sums = {g.id: plating_sums(prism, panels[g.panel]) for g in own if g.panel in panels}
            if group.id in sums:
                sections.append((need, sums, np.array(panels[group.panel].points)[:, 1]))

        def requirements(sizes: Sizes, each_member: bool) -> list[Requirement]:
            asked = []
            for need, sums, heights in [] if each_member else sections:
                weighted = sum(sizes[name]["axial"][:, None] * each for name, each in sums.items())
                neutral_axis, rigidity = neutral_axis_and_inertia(np.asarray(weighted))
                strain = need * np.abs(heights - neutral_axis[:, None]) / rigidity[:, None]
                allowed = _allowed_strain(self.craft, group, sizes[group.id])[:, None]
                asked.append(Requirement("strain", "hull girder", "", strain, allowed, ""))
            return asked

        influences = tuple(Influence(g.id, ("axial",)) for g in own if g.id != group.id)
        yield GroupRule(group.id, (group.id,), influences, requirements)

    def demand(self, layout: Layout, sizes: Sizes) -> GirderDemand:
        """Return the moduli at mid-length that would bring the worst section to its limits."""
        own = sizes[HULL_GIRDER]
        middle = own["rigidities"].shape[1] // 2
        moduli = []
        for name in ("deck", "keel"):
            z = float(own[f"{name}_z"][0, middle])
            lever = max(abs(z - float(own["neutral_axis"][0])), _LEAST_LEVER)
            used = float(own[f"{name}_used"].max())
            moduli.append(LeastModulus(z, used * float(own["inertia"][0]) / lever))
        share, _ = self.craft.whole_shares
        return GirderDemand(share * self.craft["M_hog"], share * self.craft["M_sag"], tuple(moduli))
