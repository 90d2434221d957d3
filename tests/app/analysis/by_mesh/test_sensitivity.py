"""Predicted changes of utilisation, against those found by analysing the changed design."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest
from boats import launch
from solving import basis_for

from hullproof.app.analysis.by_mesh.findings import Findings
from hullproof.app.analysis.by_mesh.sensitivity.demands import NEGLIGIBLE, demands_of
from hullproof.app.analysis.solution import solve
from hullproof.cases.materials.scantlings import tabulate
from hullproof.meshing.plan import Plan

CASE = launch("panels.side.frames.count=6")
BASIS = basis_for(CASE)


def analyse(layout):
    return Findings.of(solve(layout, BASIS, replace(Plan.of(BASIS), size=75)))


@pytest.mark.parametrize("group", ["keel/girder", "bottom/frames", "side/longitudinals"])
def test_a_small_step_is_foreseen(group):
    before = analyse(CASE.layout)
    now = CASE.layout[group].scantling
    changed = replace(now, height=1.002 * now.height)
    demands = demands_of(before, defaultdict(lambda: 1.0))
    keys = [finding.key for finding in before.worst if finding.utilisation > NEGLIGIBLE]
    after = analyse(CASE.layout.with_scantlings({group: changed})).peaks
    actual = np.array([after[key] for key in keys]) / demands.utilisation - 1
    error = demands.predict(group, tabulate(changed))[0] - 1 - actual
    assert np.linalg.norm(error) < 0.05 * np.linalg.norm(actual)
