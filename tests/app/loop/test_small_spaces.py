"""The loop against the best design of a small space, which is found by judging every candidate."""

from functools import partial

import pytest
import tiny_spaces
from tiny_spaces import passes_afresh

import hullproof
from hullproof.cases.hull.quantities import total_mass


@pytest.mark.slow
@pytest.mark.parametrize(
    ("case_of", "designs_of"),
    [
        (tiny_spaces.laminate, tiny_spaces.laminate_designs),
        (tiny_spaces.aluminium, tiny_spaces.aluminium_designs),
        # In these two, the second mesh shows a failure that other counts cure best.
        (partial(tiny_spaces.steel, crate_kpa=20), tiny_spaces.steel_designs),
        (partial(tiny_spaces.steel, crate_kpa=28), tiny_spaces.steel_designs),
    ],
    ids=["laminate", "aluminium", "steel", "steel with an overloaded fixed girder"],
)
def test_the_final_design_is_within_two_per_cent_of_the_best(case_of, designs_of):
    """Candidates are judged from the lightest up, so the first that passes is the best of all."""
    case = case_of()
    result = hullproof.run(case, final_only=True)
    assert result.passed
    candidates = map(case.with_layout, sorted(designs_of(case), key=total_mass))
    best = total_mass(next(filter(passes_afresh, candidates)).layout)
    assert result.final.mass_kg["total"] == pytest.approx(best, rel=0.02)
    assert hullproof.optimize(case).mass_kg["total"] < best  # so the analysis had a say
