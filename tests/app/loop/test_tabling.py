"""Blocks that are tabled in a pool give the same design as those that are tabled in one process."""

from dataclasses import replace

import pytest

import hullproof
from hullproof.app.loop.problem import SizingProblem
from hullproof.app.loop.tabling import tabler
from hullproof.app.loop.verdicts import analysed, checked
from hullproof.app.loop.workers import workers
from hullproof.optim.building.metal import FewPlates
from hullproof.optim.building.sections import FewSections
from hullproof.optim.search.blocks.simplest import resize_blocks


@pytest.mark.slow
def test_a_pool_gives_the_same_design_within_palettes_of_plates_and_sections():
    case = hullproof.load_case("tour-boat", ["build.max_plates=1", "build.max_profiles=3"])
    problem = SizingProblem(case)
    analysis = analysed(problem, checked(problem, case.layout), "never", trial=True)
    demands = replace(analysis.meshes[0].stresses, layout=problem.space.adopt(case.layout))
    labellers = set()

    with workers(2) as pool:
        in_pool = tabler(problem, pool)

        def watched(around, orders):
            labellers.update(palette.labeller for palette in around.palettes)
            return in_pool(around, orders)

        shared = resize_blocks(
            problem.space, problem.rules, demands, move_limit=1.1, tabler=watched
        )

    assert labellers == {FewPlates.labeller, FewSections.labeller}
    assert shared == resize_blocks(problem.space, problem.rules, demands, move_limit=1.1)
