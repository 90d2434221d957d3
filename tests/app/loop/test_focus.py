"""The few load cases that a search solves, against all of them."""

import pytest
from boats import aluminium

from hullproof.app.loop.by_adjoints.calibration import Calibration
from hullproof.app.loop.problem import SizingProblem

SECTION = {"keel": (0, 0), "chine": (700, 200), "sheer": (800, 900), "crown": (0, 950)}
STIFFENERS = (
    "frames={count=3, profile='tee 90x4+40x5'}",
    "longitudinals={count=2, profile='flat 50x5'}",
)


def test_a_focus_has_far_fewer_states_and_the_same_findings():
    panels = {
        "bottom": ("bottom", "keel chine", 4, *STIFFENERS),
        "side": ("side", "chine sheer", 3, *STIFFENERS),
        "deck": ("deck", "sheer crown", 3, *STIFFENERS),
    }
    case = aluminium(2000, SECTION, panels, "module.ends=either")
    problem = SizingProblem(case)
    unfocused = Calibration(watch_buckling=True)
    of_all = unfocused.findings(problem, case.layout)
    focused = unfocused.focused(problem, case.layout).findings(problem, case.layout)
    assert len(focused.solution.states) < len(of_all.solution.states) / 3
    near = {key: peak for key, peak in of_all.peaks.items() if peak > 0.5}
    assert len(near) > 10
    assert {key: focused.peaks[key] for key in near} == pytest.approx(near, rel=0.03)
