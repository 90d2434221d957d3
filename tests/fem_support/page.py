"""The validation page, written from the benchmarks as they run."""

from inspect import cleandoc
from pathlib import Path
from textwrap import fill

from fem_support.benchmarks import BENCHMARKS
from fem_support.benchmarks.registry import Benchmark, Comparison

PATH = Path(__file__).parents[2] / "docs" / "reference" / "validation.md"
LINE_WIDTH = 120  # of the prose

INTRODUCTION = """\
# Validation of the solver

This page compares the finite-element solver with answers that are known from outside it.
[The theory page](../explanation/solver-theory.md) describes the elements and their limits.

`python benchmarks/validation.py` writes this page, so do not edit it. The models are in
`tests/fem_support/benchmarks/`, and `tests/fem/test_benchmarks.py` runs every row as a test.

The error is (ours - reference)/reference. Where the reference is zero, the error is relative to a
typical value of the same quantity. Figures credited to a paper or to NAFEMS are second-hand. They
are either as quoted in the verification manuals of Abaqus, OptiStruct, SOLIDWORKS, ENERCALC and
Kratos, or recomputed from the closed form apart from this code.

In the descriptions, t is a thickness, E and G are moduli, ν is Poisson's ratio and ρ is a density.
u, v and w are the displacements along x, y and z. A number with no unit is in the consistent units
of its benchmark, which are N and mm for steel and carbon-epoxy. Three materials recur:

- Steel has E 206000 MPa, ν 0.3 and ρ 7.85e-9 t/mm³.
- Pagano's material has E1 25, E2 1, ν 0.25, G12 = G13 0.5 and G23 0.2.
- Carbon-epoxy has E1 181000, E2 10300, G12 = G13 7170 and G23 3500 MPa. It has ν 0.28 and
  ρ 1.6e-9 t/mm³.
"""


def heading(benchmark: Benchmark) -> str:
    return f"## {benchmark.number}. {benchmark.title}"


def row_start(comparison: Comparison) -> str:
    """The part of a row that does not depend on the solver's answer."""
    return f"| {comparison.quantity} | {comparison.mesh} | {comparison.reference:.6g} |"


def _share(value: float, sign: str = "") -> str:
    if abs(value) >= 1e-4:
        return f"{100 * value:{sign}.2f} %"
    return f"{value:{sign}.0e}" if value else "0"


def _error_and_tolerance(comparison: Comparison) -> str:
    """Round-off differs between machines, so it is shown only as a bound."""
    noise = min(1e-9, comparison.tolerance)
    error = f"< {noise:.0e}" if abs(comparison.error) < noise else _share(comparison.error, "+")
    return f"{error}{'' if comparison.passed else ' **fails**'} | {_share(comparison.tolerance)}"


def _row(comparison: Comparison) -> str:
    value = "≈ 0" if comparison.reference == 0 and comparison.passed else f"{comparison.value:.6g}"
    return f"{row_start(comparison)} {value} | {_error_and_tolerance(comparison)} |"


def render() -> tuple[str, bool]:
    """The page, and whether every comparison passed."""
    results = [(benchmark, list(benchmark.run())) for benchmark in BENCHMARKS]
    lines = [
        INTRODUCTION,
        "| # | Benchmark | Values | Largest error | Its tolerance |",
        "|---|---|---|---|---|",
    ]
    for benchmark, rows in results:
        worst = _error_and_tolerance(max(rows, key=lambda row: abs(row.error)))
        lines.append(f"| {benchmark.number} | {benchmark.title} | {len(rows)} | {worst} |")
    for benchmark, rows in results:
        lines += [
            "",
            heading(benchmark),
            "",
            cleandoc(benchmark.run.__doc__),
            "",
            fill(f"Reference: {benchmark.source}.", LINE_WIDTH, break_on_hyphens=False),
            "",
        ]
        lines += [
            "| Quantity | Mesh | Reference | Ours | Error | Tolerance |",
            "|---|---|---|---|---|---|",
        ]
        lines += [_row(row) for row in rows]
    return "\n".join(lines) + "\n", all(row.passed for _, rows in results for row in rows)
