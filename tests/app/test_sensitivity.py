"""Predicted changes of utilisation, against those found by analysing the changed design."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest
from boats import launch

from hullproof.app.analysis.findings import Findings
from hullproof.app.analysis.sensitivity import demands_of
from hullproof.app.analysis.solution import solve_module
from hullproof.app.loop.sizing import Job
from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.plies import BUILT_IN_FABRICS
from hullproof.cases.materials.scantlings import tabulate
from hullproof.meshing.grid import Resolution

CASE = launch(
    "panels.side.frames.count=6",
    "panels.bottom.strips={at='bulkheads', width_mm=150, plies='CSM450*2'}",
)
SETUP = Job(CASE).setup(CASE.layout)


def analyse(layout):
    return Findings.of(solve_module(layout, SETUP, Resolution(75)))


@pytest.mark.parametrize(
    "group",
    [
        "keel/girder",
        "bottom/frames",
        "side/longitudinals",
        "bottom/plating",
        "side/plating",
        "bottom/strip/bulkheads",
    ],
)
def test_a_small_step_is_foreseen(group):
    before, now = analyse(CASE.layout), CASE.layout[group].scantling
    if isinstance(now, Layup):
        changed = Layup((*now.plies[:5], BUILT_IN_FABRICS["CSM600"], *now.plies[6:]))
    else:
        changed = (
            replace(now, height=1.04 * now.height)
            if hasattr(now, "height")
            else replace(now, layup=now.layup + Layup(now.layup.plies[:1]))
        )
    demands = demands_of(before, defaultdict(lambda: 1.0))
    keys = [finding.key for finding in before.worst if finding.utilisation in demands.utilisation]
    after = analyse(CASE.layout.with_scantlings({group: changed})).peaks
    actual = np.array([after[key] for key in keys]) / demands.utilisation - 1
    error = demands.predict(group, tabulate(changed))[0] - 1 - actual
    assert np.abs(actual).max() > 0.005
    assert np.linalg.norm(error) < 0.3 * np.linalg.norm(actual)
    assert demands.predict(group, tabulate(now))[0] == pytest.approx(1, abs=1e-4)
