"""The launch study's bottom problem, by our search. Prints the mass of the optimum in kg."""

import sys
from pathlib import Path

from hullproof.optim.search.tables.lightest import lightest

sys.path.insert(0, str(Path(__file__).parents[2] / "tests"))
from study_problem import bottom_problems

if __name__ == "__main__":
    optimum = lightest(bottom_problems())
    if not optimum:
        sys.exit("No design passes.")
    print(optimum.objective)
