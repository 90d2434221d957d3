"""The benchmarks' own bookkeeping. Nothing here asserts a speed."""

import importlib
import json
import shutil
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the benchmarks need wait4")


@pytest.fixture
def bench(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[1] / "benchmarks")
    return importlib.import_module("all")


def test_commands_take_turns_and_a_shared_one_runs_once_a_round(bench, tmp_path):
    def logging(name, **options):
        return bench.Command(name, ["sh", "-c", f"printf {name} >> ../order"], **options)

    shared = logging("s")
    broken = bench.Command("broken", ["sh", "-c", "echo no luck >&2; exit 4"])
    jobs = [
        (logging("a"), shared),
        (logging("b"), shared, logging("o", once=True)),
        (logging("c"), broken),
    ]
    bench.take_turns(jobs, tmp_path, 3, float("inf"))
    assert (tmp_path / "order").read_text() == "asboc" + "asb" * 2
    assert broken.failure == "broken exited with 4: no luck"
    hurried = logging("h")
    bench.take_turns([(hurried,)], tmp_path, 3, 0)
    assert len(hurried.times) == 1


@pytest.mark.parametrize(
    ("theirs", "seconds", "load", "mark"),
    [
        (1.01, 5, 0, None),
        (1.03, 5, 0, "**wrong"),
        (1.01, 3.9, 0, "**missed"),
        (1.01, 5, 0.5, "under load"),
    ],
)
def test_a_wrong_answer_a_miss_and_a_busy_machine_show_on_the_page(
    bench, tmp_path, monkeypatch, theirs, seconds, load, mark
):
    def ran(name, text, seconds):
        (tmp_path / name).mkdir()
        (tmp_path / name / "stdout.txt").write_text(text)
        return bench.Command(
            name, [], times=[seconds], loads=[load], megabytes=100, folders=[tmp_path / name]
        )

    ours = ran(
        "ours",
        json.dumps({"steps": [{"displacements": {"1": [0] * 6, "2": [0, 0, 1, 0, 0, 0]}}]}),
        1,
    )
    job = next(job for job in bench.JOBS if job.name == "opensees")
    sides = ours, ran("peer", f"0 0 0\n0 0 {theirs}\n", seconds)
    line, well = bench.row(bench.Job(job.name, job.title, job.target, sides, job.judge))
    assert well == (mark in (None, "under load"))
    marks = [word for word in ("**wrong", "**missed", "under load") if word in line]
    assert marks == ([mark] if mark else [])

    before = bench.PAGE.read_text(encoding="utf-8").splitlines()
    monkeypatch.setattr(bench, "PAGE", Path(shutil.copy(bench.PAGE, tmp_path)))
    monkeypatch.setattr(bench, "machine", lambda: before[before.index("<!-- figures -->") + 1])
    bench.write_page({job.name: line}, growth="")
    after = bench.PAGE.read_text(encoding="utf-8").splitlines()
    assert [new for old, new in zip(before, after, strict=True) if old != new] == [line]
