"""The solver's thirty benchmarks.

Each builds its model, solves it, and yields comparisons with a reference. The tests assert them,
and `page` prints them. A function's docstring describes its model on that page.
"""

from fem_support.benchmarks import beams, elements, laminates, shells, stability  # noqa: F401
from fem_support.benchmarks.registry import REGISTRY

BENCHMARKS = sorted(REGISTRY, key=lambda benchmark: benchmark.number)
