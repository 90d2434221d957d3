"""The launch study's own problems, given to our search. Figures are those that the study prints."""

import numpy as np
import pytest
from study_problem import (
    OPTIMISED,
    REQUIRED_KEEL,
    bottom_problems,
    hat,
    hat_utilisations,
    hats,
    section,
    shell_stress,
    slenderness,
)

from hullproof.optim.search.tables.branch_and_bound import MemberConstraint, TableProblem
from hullproof.optim.search.tables.lightest import lightest


def test_the_model_is_the_studys():
    near = {"rel": 1e-3, "abs": 1e-3}
    assert (
        OPTIMISED["thickness"],
        OPTIMISED["modulus"],
        shell_stress(OPTIMISED, 564.43),
    ) == pytest.approx((8.7120, 8154.85, 32.2), **near)
    frame = hat(57.41, 40, 1.65, 3)
    keel = hat(73.603, 41.847, 1.05, 2)
    assert (frame["thickness"], *section(frame, OPTIMISED), frame["unit_mass"]) == pytest.approx(
        (3.8554, 29.050, 2.6253e10, 105.18e3, 505.0, 1896.6, 3.1519), **near
    )
    crown, webs, core, stiffness, *slender = hat_utilisations(frame, OPTIMISED, 400, 1500)
    assert (1 / crown, 1 / webs, 1 / core, 1 / stiffness, *slender) == pytest.approx(
        (1.170, 1.024, 1.036, 9.177, 0.496, 0.494), **near
    )
    assert (
        keel["thickness"],
        *section(keel, OPTIMISED)[:3],
        4 * keel["unit_mass"],
    ) == pytest.approx((2.4534, 36.831, 4.7537e10, 159.01e3, 13.9255), **near)
    assert [
        1 / used for used in hat_utilisations(keel, OPTIMISED, 1500, 4000)[:4]
    ] == pytest.approx([0.113, 0.157, 0.229, 0.400], **near)
    assert (
        6 * OPTIMISED["unit_mass"],
        13.5 * frame["unit_mass"],
        9 * frame["unit_mass"],
    ) == pytest.approx((78.0, 42.550, 28.367), **near)


def test_our_search_beats_the_studys_bottom():
    problems = bottom_problems()
    found = lightest(problems)
    assert found.objective < 120.553

    problem = problems[found.problem]
    tables = {
        name: problem.options[name].describe({k: np.array([v]) for k, v in point.items()})
        for name, point in found.points.items()
    }
    assert max(constraint.utilisation(tables)[0] for constraint in problem.constraints) <= 1 + 1e-9
    assert sum(
        problem.quantities[name] * table["unit_mass"][0] for name, table in tables.items()
    ) == pytest.approx(found.objective)
    assert tables["frames"]["width"] <= tables["frames"]["height"]


def test_our_search_finds_the_studys_keel():
    def docking(sizes):
        return np.max(
            [REQUIRED_KEEL / section(sizes["keel"], OPTIMISED)[2], *slenderness(sizes["keel"])],
            axis=0,
        )

    found = lightest(
        [TableProblem({"keel": hats(8)}, {"keel": 4.0}, [MemberConstraint("keel", (), docking)])]
    )
    assert found.objective == pytest.approx(13.925, abs=0.002)
    assert (found.points["keel"]["height"], found.points["keel"]["width"]) == pytest.approx(
        (73.603, 41.847), abs=0.05
    )
