"""The rule for one set of stiffeners or one girder: its loads, and the clauses of its make.

A web with holes is judged at a section through one, under the greatest loads of its span. Its
proportions are those of the real web.
"""

from collections.abc import Iterable
from functools import cache, partial, reduce
from math import log

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group, plating_id
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.net_sizes import holed
from hullproof.cases.materials.plating_tables import directed
from hullproof.cases.workings import symbols_in
from hullproof.fem.arrays import Array
from hullproof.optim.rules.base import (
    GroupRule,
    Influence,
    Requirement,
    Sizes,
    by_candidate,
    sharing,
)
from hullproof.optim.rules.iso12215.beam_formulas import MemberLoads, stiffener_loads
from hullproof.optim.rules.iso12215.clauses import StiffenerClauses, stiffener_clauses
from hullproof.optim.rules.iso12215.crossings import Neighbours, Regime
from hullproof.optim.rules.iso12215.immersion import Exposure, Immersion
from hullproof.optim.rules.iso12215.inputs import PART_6
from hullproof.optim.rules.iso12215.metal import room_for_holes
from hullproof.optim.rules.iso12215.pressure_terms import on_stiffeners
from hullproof.optim.rules.iso12215.pressures import Element, Pressures
from hullproof.optim.rules.iso12215.spans import (
    LoadedSpan,
    is_loaded,
    is_on_a_free_edge,
    loaded_spans,
)
from hullproof.optim.rules.iso12215.terms import SPAN_LOADS, span_terms
from hullproof.optim.rules.stating import Stated, Term, renamed

# All that a stiffener reads of the plating under it.
PLATING_COLUMNS = (
    "axial",
    "thickness",
    "depth",
    "rigidity",
    "tension_strain",
    "compression_strain",
    "attached",
)

_CURVATURE_POWERS = {"force": 0.0, "moment": 1.0, "rigidity": 1.5}  # of kCS, in each load
_KEEL_THICKNESSES = {"20t": 20, "40t": 40}  # of plating that bends with a keel in docking


class GroupLoading:
    """The loads on the members of one group, in one arrangement of stiffeners.

    They depend on the sizes only through the regime, so those of each regime are kept.
    """

    def __init__(
        self, hull: Immersion, layout: Layout, group: Group, girder_span: float | None = None
    ) -> None:
        self.hull = hull
        self.group = group
        self.neighbours = Neighbours(layout, group, girder_span)
        self.members = tuple(member.id for member in layout.stiffeners if member.group == group.id)
        self._known: dict[tuple[Regime, bool], Array] = {}

    def spans(self, sizes: Sizes) -> list[LoadedSpan]:
        """Return the spans of one design, whose tables have a single row."""
        regimes, _ = self.neighbours.regimes(sizes)
        return loaded_spans(self.neighbours, regimes[0])

    def pressures(self, spans: list[LoadedSpan]) -> Array:
        """Return (spans,) the design pressure on each, in kPa."""
        by_panel = []
        for panel in self.neighbours.panels:
            on_panel = [span for span in spans if span.panel.name == panel.name]
            spacings = [span.spacing for span in on_panel]
            element = Element.stiffener(spacings, [span.span for span in on_panel])
            by_panel.append(self._exposure(on_panel).pressure(element))
        return np.concatenate(by_panel)

    def _exposure(self, spans: list[LoadedSpan]) -> Exposure:
        """Return the exposure of spans on one panel."""
        x = np.array([span.x for span in spans])
        girth = np.array([span.girth for span in spans])
        return self.hull.exposure(spans[0].panel, x, girth)

    def terms(self, sizes: Sizes, load: str) -> list[Term]:
        """Return the working of each member's span that has the most of one of `SpanLoads`."""
        spans = self.spans(sizes)
        if self.group.kind == "girder" and len(spans) > 1:
            return self._girder_terms(spans)
        spacing, length, curvature = np.array([(s.spacing, s.span, s.curvature) for s in spans]).T
        straight = stiffener_loads(self.pressures(spans), spacing, length)
        loads = getattr(straight, load) * curvature ** _CURVATURE_POWERS[load]
        by_member = loads.reshape(len(self.members), -1)
        worst = by_member.argmax(axis=1) + np.arange(0, loads.size, by_member.shape[1])
        exposure = self._exposure([spans[index] for index in worst])
        on_spans = on_stiffeners(exposure, spacing[worst], length[worst])
        return [*on_spans, *span_terms(curvature[worst])]

    def _girder_terms(self, spans: list[LoadedSpan]) -> list[Term]:
        """Return the working of a girder between panels, which takes their mean pressure."""
        terms = []
        parts = []
        for number, span in enumerate(spans, 1):
            share = Term("f", span.share, "", f"share of the spacing on {span.panel.name}")
            on_panel = on_stiffeners(self._exposure([span]), span.spacing, span.span)
            terms += renamed([*on_panel, share], str(number))
            parts.append(f"f_{number} * P_{number}")
        return [
            *terms,
            Term("P", " + ".join(parts), "kPa", "design pressure"),
            Term("s", max(span.spacing for span in spans), "mm", "spacing"),
            Term("l_u", max(span.span for span in spans), "mm", "span"),
            *span_terms(spans[0].curvature),
        ]

    def loads(self, sizes: Sizes, each_member: bool) -> MemberLoads:
        """Return loads shaped (candidates, members), or with the members folded into the worst."""
        regimes, index = self.neighbours.regimes(sizes)
        for regime in regimes:
            if (regime, each_member) not in self._known:
                loads = self._on_each_member(regime)
                self._known[regime, each_member] = np.array(loads if each_member else _worst(loads))
        by_regime = np.array([self._known[regime, each_member] for regime in regimes])
        return MemberLoads(*by_regime[index].transpose(1, 0, 2))

    def _on_each_member(self, regime: Regime) -> MemberLoads:
        """Return the loads in one regime, each shaped (members,)."""
        spans = loaded_spans(self.neighbours, regime)
        by_member = (len(self.members), -1)
        pressure = self.pressures(spans).reshape(by_member)
        spacing = np.reshape([span.spacing for span in spans], by_member)
        length = np.reshape([span.span for span in spans], by_member)
        curvature = np.reshape([span.curvature for span in spans], by_member)
        if self.group.kind == "girder":  # its spans lie side by side, and are one
            shares = np.array([span.share for span in spans])
            pressure = np.full((1, 1), pressure[0] @ shares)
            spacing = spacing.max(keepdims=True)
            length = length.max(keepdims=True)
            curvature = curvature[:, :1]
        straight = stiffener_loads(pressure, spacing, length)
        moment = straight.moment * curvature
        return MemberLoads(
            force=straight.force.max(axis=1),
            moment=moment.max(axis=1),
            rigidity=(straight.rigidity * curvature**1.5).max(axis=1),
            pressure=pressure[np.arange(len(pressure)), moment.argmax(axis=1)],
            spacing=spacing.min(axis=1),
        )


def _worst(loads: MemberLoads) -> MemberLoads:
    """Return one member that has the greatest of each load, and the least spacing."""
    greatest = MemberLoads(*(values.max(keepdims=True) for values in loads))
    return greatest._replace(spacing=loads.spacing.min(keepdims=True))


def least_plating(sizes: Sizes, groups: Iterable[str], *, across: bool) -> Table:
    """Return the least of these platings in each of `PLATING_COLUMNS`, shaped (candidates, 1).

    They are as a frame sees them if `across`, and otherwise along the hull.
    """
    tables = [sizes[group] for group in groups]
    least = {}
    for name in PLATING_COLUMNS:
        column = directed(name, across)
        least[name] = reduce(np.minimum, (table[column] for table in tables))
    return by_candidate(least)


def plating_slack(least: float, most: float) -> float:
    """Return by how much stiffer plating may raise a utilisation.

    It nearly always helps a hat, but it can raise the shear in the webs a little.
    """
    return 0.12 * min(log(most / least), 1.25)


def _docking(
    clauses: StiffenerClauses, keel: Table, plating: Table, pressures: Pressures
) -> Requirement:
    """Return the section modulus that ISO 12215-6 asks of a keel, for docking or a trailer."""
    vessel = pressures.vessel
    section = clauses.keel_section(keel, plating, _KEEL_THICKNESSES[pressures.options.keel_plating])
    mass = vessel.trailer_mass_kg or vessel.loaded_mass_kg
    least = 1.4e-3 * 130 / section.strength * mass * vessel.length_hull_m
    what = "section modulus for docking"
    stated = Stated(
        "0.0014 * 130 / sigma_k * m_T * L_H",
        terms=lambda: [
            Term("sigma_k", section.strength, "MPa", "strength of the keel's top"),
            Term("m_T", mass, "kg", "mass in dock or on a trailer"),
        ],
    )
    clause = f"{PART_6}, keel"
    return Requirement("modulus", what, clause, least, section.modulus, "cm3", stated=stated)


class _StiffenerRule:
    """The two functions of a stiffener's `GroupRule`, and what they share."""

    def __init__(
        self, hull: Immersion, layout: Layout, group: Group, girder_span: float | None
    ) -> None:
        self.group = group
        self.pressures = hull.pressures
        self.loading = GroupLoading(hull, layout, group, girder_span)
        self.clauses = stiffener_clauses(group.profile, hull.pressures.options)
        self.platings = [plating_id(panel.name) for panel in self.loading.neighbours.panels]
        self.is_loaded = is_loaded(layout, group)
        self.on_free_edge = group.kind == "girder" and is_on_a_free_edge(layout, group)

    def requirements(self, sizes: Sizes, each_member: bool) -> list[Requirement]:
        """Return all that is asked of the group. A girder counts on the lesser of its platings."""
        group = self.group
        stiffener = by_candidate(sizes[group.id])
        through_hole = holed(stiffener, group.holes)
        plating = least_plating(sizes, self.platings, across=group.kind == "frames")
        strength = []
        if self.is_loaded:
            loads = self.loading.loads(sizes, each_member)
            if self.on_free_edge:  # it has plating on one side only
                half_attached = (plating["attached"] + stiffener["width"]) / 2
                loads = loads._replace(spacing=np.minimum(loads.spacing, half_attached))
            strength = self.clauses.strength(through_hole, plating, loads)
            if each_member:
                strength = self._with_their_spans(strength, sizes)
        requirements = strength + self.clauses.proportions(stiffener, strength)
        if group.holes:
            requirements.append(room_for_holes(stiffener, group.holes))
        if group.role == "keel":
            requirements.append(_docking(self.clauses, through_hole, plating, self.pressures))
        return requirements

    def _with_their_spans(self, strength: list[Requirement], sizes: Sizes) -> list[Requirement]:
        """Return each requirement with the terms of the spans that govern the load it reads."""
        terms = cache(partial(self.loading.terms, sizes))
        worked = []
        for requirement in strength:
            assert requirement.stated is not None
            read = symbols_in(requirement.stated.demand)
            load = next(name for name, term in SPAN_LOADS.items() if term.symbol in read)
            worked += sharing([requirement], partial(terms, load))
        return worked

    def inputs(self, sizes: Sizes) -> dict[str, Array | float]:
        """Return each member's longest span, its spacing and its moment, in one design."""
        if not self.is_loaded:
            return {}
        loads = self.loading.loads(sizes, each_member=True)
        spans = [span.span for span in self.loading.spans(sizes)]
        return {
            "span_mm": np.reshape(spans, (len(self.loading.members), -1)).max(axis=1),
            "spacing_mm": loads.spacing,
            "moment_knm": 1e-6 * loads.moment,
        }


def stiffener_rule(
    hull: Immersion, layout: Layout, group: Group, girder_span: float | None = None
) -> GroupRule:
    """Return the rule for a set of frames or longitudinals, or for a girder.

    A girder spans the module, unless it is given a span between rings.
    """
    rule = _StiffenerRule(hull, layout, group, girder_span)
    columns = tuple(directed(name, group.kind == "frames") for name in PLATING_COLUMNS)
    influences = [Influence(plating, columns, plating_slack) for plating in rule.platings]
    influences += rule.loading.neighbours.influences()
    members = rule.loading.members
    return GroupRule(group.id, members, tuple(influences), rule.requirements, rule.inputs)
