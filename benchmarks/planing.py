"""Boats a second through the planing model, beside openplaning; and the time of a whole search.

Times are processor time on one thread, in the same run. Exits 1 if a ratio misses its target, or
if the two disagree.
"""

import argparse
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
from threadpoolctl import threadpool_limits

import hullproof
from hullproof.cases.planing.boats import Boats
from hullproof.cases.planing.case import load_planing_case
from hullproof.cases.planing.performance import evaluate

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from planing_peer import peer_figures

CASE = "planing-launch"
TARGETS = {False: 100, True: 60}  # without and with eigenvalues
GENERATION = 200
MANY = 5000


def random_boats(count: int) -> Boats:
    case = load_planing_case(CASE)
    random = np.random.default_rng(0)
    bounds = case.concept.variables.bounds
    return case.family.boats(
        case.family.hulls({name: random.uniform(*span, count) for name, span in bounds.items()})
    )


def rate(job: Callable[..., object], boats: Boats, calls: int) -> float:
    start = time.process_time()
    for _ in range(calls):
        job(boats.varied())  # a copy, so that nothing is remembered from the last call
    return calls * len(boats) / (time.process_time() - start)


def compare(eigenvalues: bool, repeats: int) -> bool:
    """Print our rates beside the peer's, and return whether they and the answers are good."""
    few = random_boats(GENERATION)
    many = random_boats(MANY)
    ours = partial(evaluate, eigenvalues=eigenvalues)
    theirs = partial(peer_figures, eigenvalues=eigenvalues)
    runs = [
        (rate(theirs, few, 1), rate(ours, few, 100), rate(ours, many, 8)) for _ in range(repeats)
    ]
    peer, *rates = (median(column) for column in zip(*runs, strict=True))
    difference = np.nanmax(np.abs(ours(few).figures.calm_drag_n / theirs(few)["calm_drag_n"] - 1))
    print(f"{'With' if eigenvalues else 'Without'} eigenvalues: openplaning {peer:.0f} boats/s")
    for count, boats in zip((GENERATION, MANY), rates, strict=True):
        print(
            f"  {count} boats a call: {boats:.0f} boats/s, "
            f"ratio {boats / peer:.0f} (target {TARGETS[eigenvalues]})"
        )
    print(f"  calm drag differs by at most {difference:.1e}")
    return min(rates) >= TARGETS[eigenvalues] * peer and difference < 1e-4


def search(seeds: int) -> bool:
    """Print the time and the outcome of whole searches, and return whether all are good."""
    start = time.process_time()
    result = hullproof.concept(CASE, ["concept.search={max_generations=95, tolerance=0}"])
    seconds = time.process_time() - start
    print(f"A search of {result.evaluations} evaluations, with pymoo's import: {seconds:.1f} s")
    rows = []
    for seed in range(seeds):
        start = time.process_time()
        result = hullproof.concept(CASE, seed=seed)
        hull = result.at_base_drag
        gain = 100 * (1 - hull.cg_acceleration_g / result.base.cg_acceleration_g) if hull else 0.0
        rows.append((result.hypervolume, gain, result.evaluations, time.process_time() - start))
    titles = ("hypervolume", "% less acceleration at the base drag", "evaluations", "seconds")
    print(f"To convergence, from {seeds} seeds (least, median, most):")
    for title, column in zip(titles, zip(*rows, strict=True), strict=True):
        print(f"  {title}: {min(column):.5g}, {median(column):.5g}, {max(column):.5g}")
    return all(volume >= 0.208 and gain >= 25 for volume, gain, *_ in rows)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5, help="timings of each; the median counts")
    parser.add_argument("--seeds", type=int, default=5, help="searches to run to convergence")
    options = parser.parse_args()
    with threadpool_limits(1):
        met = [
            compare(False, options.repeats),
            compare(True, options.repeats),
            search(options.seeds),
        ]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
