"""The rules for frames, longitudinals, girders, and the stiffeners and stringers of a bulkhead."""

from dataclasses import dataclass, replace
from functools import partial, reduce

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.member_spans import members_of
from hullproof.cases.hull.members import Group, plating_id
from hullproof.cases.hull.plate_fields import some_of
from hullproof.cases.hull.spans import Spans
from hullproof.cases.hull.supports import carrying_order
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.net_sizes import net, thinned
from hullproof.cases.materials.stack import with_plating
from hullproof.fem.arrays import Array
from hullproof.optim.rules.base import (
    GroupRule,
    Influence,
    Requirement,
    Sizes,
    by_candidate,
    sharing,
)
from hullproof.optim.rules.stating import Stated, Term
from hullproof.optim.rules.steel.clauses import OWN, Setting, SizedSpans, listed, proportion
from hullproof.optim.rules.steel.prism import RulePrism
from hullproof.optim.rules.steel.terms import profile_terms

_BREADTH_DECIMALS = 6  # of a mm, to which two attached breadths are alike


def stiffener_rules(prism: RulePrism, group: Group) -> list[GroupRule]:
    """Return the rule for a group's strength and proportions, and any for its depth."""
    platings = platings_under(prism.layout, group)
    influences = tuple(Influence(plating, ("thickness",)) for plating in platings)
    strength = _StiffenerRule(prism, group, platings)
    rule = GroupRule(group.id, (group.id,), influences, strength.requirements)
    return [rule, *_depth_rules(prism, group)]


def platings_under(layout: Layout, group: Group) -> list[str]:
    """Return the groups of plating that a stiffener stands on."""
    if group.of_bulkhead:
        return [strake.id for strake in layout.on_bulkhead(group.part, "strake")]
    return [plating_id(layout.panel_under(group).name)]


def first_member(layout: Layout, group: Group) -> list[str]:
    """Return the id under which a check of the whole group is listed."""
    return layout.member_ids(group, group.positions[:1] or [0.0])


def _is_deep(group: Group) -> bool:
    """Return whether a group takes the proportions of a frame rather than of a longitudinal."""
    if group.kind == "girder":
        return group.role != "longitudinal"
    return group.kind in ("frames", "stringers")


def _outermost(spans: Spans) -> Spans:
    """Return the first two, the last two and the widest. The worst is nearly always among them."""
    count = len(spans.z)
    chosen = np.unique([0, 1 % count, count - 1, (count - 2) % count, spans.breadth.argmax()])
    return some_of(spans, chosen)


@dataclass(frozen=True, eq=False)
class _StiffenerRule:
    """What is asked of each span of one group. It works with the thinnest of its `platings`."""

    prism: RulePrism
    group: Group
    platings: list[str]

    @property
    def hole(self) -> float:
        return self.group.holes.diameter if self.group.holes else 0.0

    def _spans(self, *, every: bool) -> list[Spans]:
        """Return those that are checked in this section."""
        prism = self.prism
        if self.group.kind != "frames" or prism.stretch is None:
            return members_of(prism.layout, self.group, every=every)
        spans = members_of(prism.layout, self.group)
        return [some_of(each, prism.reaches(each.position, each.position)) for each in spans]

    def requirements(self, sizes: Sizes, each_member: bool) -> list[Requirement]:
        """Return the requirements span by span, and then the proportions."""
        formulas = self.prism.formulas
        layout = self.prism.layout
        profile = by_candidate(sizes[self.group.id])
        thicknesses = (sizes[plating]["thickness"] for plating in self.platings)
        thickness = reduce(np.minimum, thicknesses)[..., None]
        setting = self.prism.setting(self.group, sizes, each_member)
        requirements = []
        for spans in self._spans(every=each_member):
            asked = self._under_pressure(spans, profile, thickness, setting)
            if not spans.transverse and self.prism.is_in_girder(self.group):
                bent = spans if each_member else _outermost(spans)
                bending = setting.bending
                asked += formulas.under_hull_bending(bent, profile, thickness, self.hole, bending)
            if each_member:
                asked = sharing(asked, partial(self._terms, spans, profile))
                asked = self._listed(spans, asked)
            requirements += asked
        proportions = list(formulas.proportions(profile, thickness, deep=_is_deep(self.group)))
        if each_member:
            plating = Term("t_p", thickness, "mm", "thickness of the plating")
            proportions = sharing(proportions, lambda: [*profile_terms(profile), plating])
            proportions = listed(proportions, first_member(layout, self.group))
        return requirements + proportions

    def _terms(self, spans: Spans, profile: Table) -> list[Term]:
        """Return the sizes of spans, their profile, and the pressures on them."""
        formulas = self.prism.formulas
        return [
            Term("s", spans.breadth / 1e3, "m", "spacing"),
            Term("l", spans.length / 1e3, "m", "span"),
            Term("l_0", spans.run / 1e3, "m", "level part of the span"),
            Term("b_e", formulas.attached(spans), "mm", "attached plating"),
            formulas.material_term(self.prism.layout.metal_of(self.group)),
            *profile_terms(profile),
            *formulas.pressure_terms(spans.role, spans.panel, spans.y, spans.z),
        ]

    def _sized(
        self, spans: Spans, profile: Table, thickness: Array, setting: Setting
    ) -> SizedSpans:
        """Return the spans with their profile and plating, in the sizes that the rule takes."""
        formulas = self.prism.formulas
        if formulas.checks_net:
            profile = net(profile, formulas.corrosion)
            thickness = thinned(thickness, formulas.corrosion)
        breadths = formulas.attached(spans)
        alike = None
        if not setting.each_member:
            breadths, which = np.unique(np.round(breadths, _BREADTH_DECIMALS), return_inverse=True)
            alike = which == np.arange(len(breadths))[:, None]
        beam = with_plating(profile, thickness, breadths, self.hole)
        return SizedSpans(spans, self.prism.layout.metal_of(self.group), beam, setting, alike)

    def _under_pressure(
        self, spans: Spans, profile: Table, thickness: Array, setting: Setting
    ) -> list[Requirement]:
        """Return the moduli, areas and inertias that the rule asks of these spans."""
        sized = self._sized(spans, profile, thickness, setting)
        asked = list(self.prism.formulas.stiffener(sized))
        if spans.role == "girder":
            # No pressure sizes it. It takes 1.43 l² A, as web stiffeners do, on 10 mm of plating.
            inertia = 1.43 * (spans.length / 1e3) ** 2 * spans.breadth / 10
            stated = Stated("1.43 * l^2 * 100 * s")
            asked.append(sized.inertia("stiffener against buckling", OWN, inertia, stated))
        asked = [each for each in asked if each.required.any()]
        if spans.bracketed:
            return [replace(each, what=f"{each.what}, at the bracket's toe") for each in asked]
        return asked

    def _listed(self, spans: Spans, asked: list[Requirement]) -> list[Requirement]:
        inputs = {
            "span_m": spans.length / 1e3,
            "spacing_m": spans.breadth / 1e3,
            "attached_plating_mm": self.prism.formulas.attached(spans),
        }
        return listed(asked, self.prism.layout.member_ids(self.group, spans.position), inputs)


def _depth_rules(prism: RulePrism, group: Group) -> list[GroupRule]:
    """Return the rule that a set is much deeper than those it carries, if the rule set has it."""
    ratio = prism.formulas.depth_ratio
    if ratio <= 1 or not group.is_set:
        return []
    layout = prism.layout
    order = carrying_order(layout, group.panel)
    shallower = (layout[name] for name in order[order.index(group.id) :])
    carried = [other.id for other in shallower if other.present and other.kind != group.kind]
    if not carried:
        return []

    def requirements(sizes: Sizes, each_member: bool) -> list[Requirement]:
        deepest = reduce(np.maximum, (sizes[name]["height"] for name in carried))
        depth = proportion(
            "depth against the stiffeners that it carries",
            prism.formulas.depth_clause,
            ratio * deepest[..., None],
            sizes[group.id]["height"][..., None],
            Stated(f"{ratio:g} * h_c", terms=lambda: [Term("h_c", deepest, "mm", "their depth")]),
        )
        return listed([depth], first_member(layout, group))

    influences = tuple(Influence(name, ("height",), less_is_better=True) for name in carried)
    return [GroupRule(group.id, (group.id,), influences, requirements)]
