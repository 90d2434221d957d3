"""The thirty benchmarks at their meshes and tolerances, and the page that reports them."""

import re
from functools import cache

import pytest
from fem_support import page
from fem_support.benchmarks import BENCHMARKS

pytestmark = pytest.mark.filterwarnings("error")
each_benchmark = pytest.mark.parametrize(
    "benchmark", BENCHMARKS, ids=lambda b: f"{b.number}-{b.run.__name__}"
)
STALE = "docs/reference/validation.md is stale: run python benchmarks/validation.py"


@cache
def comparisons(benchmark):
    return list(benchmark.run())


@each_benchmark
def test_benchmark_meets_its_reference(benchmark):
    assert comparisons(benchmark)
    assert [row for row in comparisons(benchmark) if not row.passed] == [], benchmark.source


def test_validation_page_lists_every_benchmark():
    assert [benchmark.number for benchmark in BENCHMARKS] == list(range(1, 31))
    headings = re.findall(r"^## .*", page.PATH.read_text(encoding="utf-8"), re.MULTILINE)
    assert headings == [page.heading(benchmark) for benchmark in BENCHMARKS], STALE


@each_benchmark
def test_validation_page_shows_what_the_solver_gives_now(benchmark):
    section = (
        page.PATH.read_text(encoding="utf-8")
        .split(page.heading(benchmark) + "\n")[1]
        .split("\n## ")[0]
    )
    lines = [line for line in section.splitlines() if line.startswith("| ")][1:]
    assert len(lines) == len(comparisons(benchmark)), STALE
    for line, row in zip(lines, comparisons(benchmark), strict=True):
        assert line.startswith(page.row_start(row)), STALE
        if row.reference:
            assert float(line.split("|")[4]) == pytest.approx(row.value, rel=1e-4), STALE
