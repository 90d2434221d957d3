"""A made-up rule set with a hull girder, which the search by blocks knows only as a `RuleSet`."""

from itertools import product

import numpy as np
import pytest
from ships import barge

import hullproof
from hullproof.cases.checks import HULL_GIRDER
from hullproof.cases.hull.girder import neutral_axis_and_inertia, section_sums
from hullproof.cases.tables import CaseTable
from hullproof.optim.rules import RULE_SETS
from hullproof.optim.rules.accepted import Accepts
from hullproof.optim.rules.base import (
    GirderDemand,
    GroupRule,
    HullGirderRules,
    Requirement,
    RuleSet,
)

LEAST_INERTIA = 4.5e11  # mm⁴
LEAST_PLATE = 5.0  # mm
PLATES = (4, 6, 8, 10, 12, 14)


class AnyKeys(CaseTable):
    code: str = ""


class LeastInertia(HullGirderRules):
    def sizes(self, layout):
        neutral_axis, inertia = neutral_axis_and_inertia(section_sums(layout)[None])
        return {"neutral_axis": neutral_axis, "inertia": inertia}

    def section_rules(self, layout):
        def requirements(sizes, each_member):
            inertia = sizes[HULL_GIRDER]["inertia"][:, None]
            return [Requirement("inertia", "inertia", "1", np.array(LEAST_INERTIA), inertia, "mm4")]

        return [GroupRule(HULL_GIRDER, (HULL_GIRDER,), (), requirements)]

    def demand(self, layout, sizes):
        return GirderDemand(hogging=1.0, sagging=1.0, moduli=(), inertia=LEAST_INERTIA)


class BoxRules(RuleSet):
    accepts = Accepts(covers="boxes", materials=("steel",), panel_roles=("bottom", "side", "deck"))
    vessel_table = AnyKeys
    options_table = AnyKeys
    hull_girder = LeastInertia()

    def group_rules(self, layout, group):
        def requirements(sizes, each_member):
            plate = sizes[group.id]["thickness"][..., None]
            return [Requirement("thickness", "plate", "2", np.array(LEAST_PLATE), plate, "mm")]

        if group.kind != "plating":
            return []
        return [GroupRule(group.id, (group.id,), (), requirements)]

    def basis(self, layout):
        raise NotImplementedError


def box(plates=(10, 10, 10)):
    panels = {
        name: {"plating": thickness}
        for name, thickness in zip(("bottom", "side", "deck"), plates, strict=True)
    }
    no_keys = dict.fromkeys(barge().file.vessel)
    stock = {"plates_mm": list(PLATES)}
    return barge(vessel=no_keys, rules={"code": "box"}, panels=panels, optimize=stock)


def test_its_optimum_is_that_of_brute_force_and_keeps_what_it_has_no_clause_for(monkeypatch):
    monkeypatch.setitem(RULE_SETS, "box", BoxRules)
    results = [hullproof.check(box(plates)) for plates in product(PLATES, repeat=3)]
    lightest = min(result.mass_kg["total"] for result in results if result.passed)
    best = hullproof.optimize(box())
    assert best.passed
    assert best.governing.member == HULL_GIRDER
    assert best.mass_kg["total"] == pytest.approx(lightest, rel=1e-9)
    for group in box().layout.of_kind("frames", "longitudinals"):
        assert best.case.layout[group.id] == group
