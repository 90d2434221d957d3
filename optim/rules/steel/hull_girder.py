"""What the steel rules ask of the whole section: modulus, stress, inertia and shear.

A loft must meet them in each of its sections.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from hullproof.cases.checks import HULL_GIRDER
from hullproof.cases.hull.girder import neutral_axis_and_inertia, section_sums
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.metal import extreme_points
from hullproof.cases.hull.prisms import prisms
from hullproof.cases.hull.shear_flow import shear_flow
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.net_sizes import Corrosion
from hullproof.optim.rules.base import (
    GirderDemand,
    GroupRule,
    HullGirderRules,
    LeastModulus,
    Requirement,
    Sizes,
)
from hullproof.optim.rules.stating import Stated, Term
from hullproof.optim.rules.steel.clauses import HullBending, listed
from hullproof.optim.rules.steel.formulas import SteelFormulas
from hullproof.optim.rules.steel.prism import RulePrism, rule_prisms
from hullproof.optim.rules.steel.terms import EITHER_SENSE

_LEAST_LEVER = 1.0  # mm: for a fibre that lies on the neutral axis


@dataclass(frozen=True)
class _Fibre:
    """The highest or the lowest point of one steel."""

    name: str
    z: float
    least_modulus: float  # mm³
    allowed_stress: float
    k: float

    def lever(self, bending: HullBending) -> float:
        return max(abs(self.z - bending.neutral_axis), _LEAST_LEVER)

    def terms(self, bending: HullBending, limit: float) -> list[Term]:
        """Return the terms of its checks. `limit` is that on stress in mild steel."""
        return [
            *bending.terms(self.z),
            Term("k", self.k, "", "material factor"),
            Term("sigma_H", limit, "MPa", "allowed stress in mild steel"),
        ]

    def modulus_under(self, bending: HullBending) -> float:
        """Return the modulus that meets both the rule's least and the limit on stress."""
        by_stress = 1e6 * max(bending.hogging, bending.sagging) / self.allowed_stress
        return max(self.least_modulus, by_stress)


def _fibres(prism: RulePrism) -> list[_Fibre]:
    """Return the top and the bottom of each steel in a section."""
    formulas = prism.formulas
    heights = defaultdict(list)
    for point in extreme_points(prism.girder):
        heights[formulas.k(point.metal)].append(point.z)
    fibres = []
    for k, of_steel in heights.items():
        modulus = 1e9 * formulas.least_girder(k).modulus_m3 * formulas.section_share
        stress = formulas.rule_stress.value / k
        steel = f", in steel of k = {k:.2f}" if len(heights) > 1 else ""
        fibres.append(_Fibre(f"deck{steel}", max(of_steel), modulus, stress, k))
        fibres.append(_Fibre(f"keel{steel}", min(of_steel), modulus, stress, k))
    return fibres


def _least_inertia(formulas: SteelFormulas) -> float:
    return 1e12 * formulas.least_girder(1.0).inertia_m4 * formulas.section_share


def _of_section(
    kind: str, what: str, clause: str, required: float, actual: float, unit: str, stated: Stated
) -> Requirement:
    asked = np.array([[required]])
    return Requirement(kind, what, clause, asked, np.array([[actual]]), unit, stated=stated)


@dataclass(frozen=True, eq=False)
class _SectionRules:
    """The rules of one section."""

    prism: RulePrism

    def rules(self) -> list[GroupRule]:
        """Return the rule of bending, and that of shear for each panel if the rule set has it."""
        rules = [GroupRule(HULL_GIRDER, (HULL_GIRDER,), (), self._bending)]
        if self.prism.formulas.rule_shear:
            for group in self.prism.girder.of_kind("plating"):
                rules.append(GroupRule(group.id, (group.id,), (), partial(self._shear, group)))
        return rules

    def _bending(self, sizes: Sizes, each_member: bool) -> list[Requirement]:
        """Return the modulus and the stress at each fibre, and then the inertia."""
        formulas = self.prism.formulas
        bending = self.prism.bending(sizes)
        clause = formulas.least_girder(1.0).clause
        source = formulas.rule_stress.source
        asked = []
        for fibre in _fibres(self.prism):
            least = fibre.least_modulus / 1e9
            modulus = bending.inertia / fibre.lever(bending) / 1e9
            what = f"modulus at the {fibre.name}"
            terms = partial(fibre.terms, bending, formulas.rule_stress.value)
            stated = Stated("f_x * Z_min", f"I_H / max(abs(e), {_LEAST_LEVER / 1e3})", terms)
            asked.append(_of_section("modulus", what, clause, least, modulus, "m3", stated))
            stress = float(bending.in_either_sense(np.array(fibre.z))) / bending.inertia
            what = f"bending stress at the {fibre.name}"
            stated = Stated(EITHER_SENSE, "sigma_H / k", terms)
            allowed = fibre.allowed_stress
            asked.append(_of_section("stress", what, source, stress, allowed, "MPa", stated))
        least = _least_inertia(formulas) / 1e12
        inertia = bending.inertia / 1e12
        stated = Stated("f_x * I_min", terms=lambda: [Term("k", 1.0, "", "material factor")])
        what = "moment of inertia"
        asked.append(_of_section("inertia", what, clause, least, inertia, "m4", stated))
        return listed(asked, [HULL_GIRDER])

    @cached_property
    def _peak_flows(self) -> dict[str, float]:
        return shear_flow(self.prism.girder).peaks

    def _shear(self, plating: Group, sizes: Sizes, each_member: bool) -> list[Requirement]:
        """Return the limit on a panel's shear stress, under the flow in this design."""
        formulas = self.prism.formulas
        limit = formulas.rule_shear
        assert limit is not None
        flow = 1e3 * formulas.hull_loads.shear * self._peak_flows[plating.panel]
        stress = flow / sizes[plating.id]["thickness"][..., None]
        allowed = np.array(limit.value / formulas.k(self.prism.layout.metal_of(plating)))

        def terms() -> list[Term]:
            share = 1e3 * self._peak_flows[plating.panel]
            return [
                Term("q", share, "1/m", "greatest shear flow for each unit of shear force"),
                Term("t", sizes[plating.id]["thickness"], "mm", "thickness"),
                Term("tau_H", limit.value, "MPa", "allowed stress in mild steel"),
                formulas.material_term(self.prism.layout.metal_of(plating)),
            ]

        stated = Stated("Q * q / t", "tau_H / k", terms)
        what = "hull-girder shear"
        shear = Requirement("shear", what, limit.source, stress, allowed, "MPa", stated=stated)
        return listed([shear], [plating.id]) if each_member else [shear]


@dataclass(frozen=True, eq=False)
class SteelHullGirder(HullGirderRules):
    """The hull girder under one steel rule set."""

    formulas: SteelFormulas

    @property
    def corrosion(self) -> Corrosion:
        return self.formulas.corrosion if self.formulas.checks_net else 0.0

    def sizes(self, layout: Layout) -> Table:
        """Return the whole section at mid-length, which a search sums.

        `neutral_axes` and `inertias` (1, sections) are of as much as the rule counts.
        """
        sections = prisms(layout)
        counted = list(map(self.formulas.in_hull_girder, sections))
        sums = np.array([[section_sums(prism, self.corrosion) for prism in counted]])
        neutral_axes, inertias = neutral_axis_and_inertia(sums)
        middle = len(sections) // 2
        whole = sums[:, middle]
        if counted[middle] is not sections[middle]:
            whole = section_sums(sections[middle], self.corrosion)[None]
        neutral_axis, inertia = neutral_axis_and_inertia(whole)
        return {
            "neutral_axis": neutral_axis,
            "inertia": inertia,
            "neutral_axes": neutral_axes,
            "inertias": inertias,
        }

    def section_rules(self, layout: Layout) -> list[GroupRule]:
        sections = map(_SectionRules, rule_prisms(self.formulas, layout))
        return [each.prism.at_its_place(rule) for each in sections for rule in each.rules()]

    def demand(self, layout: Layout, sizes: Sizes) -> GirderDemand:
        """Return the demands on the middle, raised by as much as the ends of a loft are weaker."""
        sections = rule_prisms(self.formulas, layout)
        middle = sections[len(sections) // 2]
        whole = {name: float(sizes[HULL_GIRDER][name][0]) for name in ("neutral_axis", "inertia")}
        at_middle = replace(middle.bending(sizes), **whole)
        moduli = []
        for prism in sections:
            bending = prism.bending(sizes)
            weakness = at_middle.inertia / bending.inertia
            for fibre, counterpart in zip(_fibres(prism), _fibres(middle), strict=True):
                farther = fibre.lever(bending) / counterpart.lever(at_middle)
                modulus = fibre.modulus_under(bending) * weakness * farther
                moduli.append(LeastModulus(counterpart.z, modulus))
        inertia = max(
            _least_inertia(prism.formulas) * (at_middle.inertia / prism.bending(sizes).inertia)
            for prism in sections
        )
        return GirderDemand(at_middle.hogging, at_middle.sagging, tuple(moduli), inertia)
