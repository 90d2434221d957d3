import json
import os
import socket
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace
from multiprocessing import get_context

import pytest
from batch_jobs import attempts, fated, only_the_first_ends, verify_after_a_wait
from boats import SHORT, launch
from typer.testing import CliRunner

import hullproof
from hullproof.app.cli import app
from hullproof.app.jobs.batch import executors, store, study
from hullproof.app.jobs.batch.each_case import _work, each_case
from hullproof.app.results.files import to_json

pytestmark = pytest.mark.xdist_group("batch")
QUICK = (*SHORT, "verify.element_size_mm=150", "module.ends=clamped")


def named(*names):
    return [launch(f"name={name}") for name in names]


@pytest.fixture(scope="module")
def designs():
    names = ("first", "second", "third")
    return [
        launch(*QUICK, f"name={name}", f"panels.side.frames.count={n}")
        for n, name in enumerate(names, 1)
    ]


@pytest.fixture(scope="module")
def serial(designs):
    return [json.loads(to_json(hullproof.verify(case).to_dict())) for case in designs]


def assert_same(outcomes, serial):
    """To round-off, which depends on the number of threads."""
    assert [outcome.error for outcome in outcomes] == [None] * len(serial)
    for outcome, expected in zip(outcomes, serial, strict=True):
        assert (outcome.result["name"], outcome.passed) == (expected["name"], expected["passed"])
        found = [check["utilisation"] for check in outcome.result["checks"]]
        wanted = [check["utilisation"] for check in expected["checks"]]
        assert found == pytest.approx(wanted, rel=1e-6, abs=1e-9)


def test_a_folder_is_verified_past_a_bad_case_and_resumed(tmp_path, designs, serial):
    folder = tmp_path / "cases"
    out = tmp_path / "out"
    folder.mkdir()
    for case in designs:
        (folder / f"{case.name}.toml").write_text(case.to_toml(), encoding="utf-8")
    (folder / "broken.toml").write_text("format = 1\n[vessel")
    (folder / "notes.txt").write_text("no case")

    done = CliRunner().invoke(
        app, ["batch", str(folder), "--out", str(out), "--jobs", "2", "--json"]
    )
    printed = json.loads(done.stdout)
    assert (done.exit_code, printed["passed"]) == (2, False)
    assert printed == json.loads((out / "batch.json").read_text())
    assert "not valid TOML" in printed["cases"][0]["error"] and not printed["cases"][0]["passed"]
    assert [entry["resumed"] for entry in printed["cases"][1:]] == [False] * 3

    (folder / "broken.toml").unlink()
    with open(printed["cases"][2]["file"], "r+") as damaged:
        damaged.truncate(100)
    with ThreadPoolExecutor(2) as threads:
        again = hullproof.verify_many(folder, out=out, executor=threads)
    assert [outcome.resumed for outcome in again.outcomes] == [True, False, True]
    assert_same(again.outcomes, serial)

    done = CliRunner().invoke(app, ["batch", str(folder), "--out", str(out)])
    assert (
        done.exit_code == (0 if again.passed else 1)
        and done.stderr.count("kept from an earlier run") == 3
    )
    assert "looser" in done.stdout


def test_the_key_follows_all_that_decides_a_result_and_is_the_same_in_another_process(monkeypatch):
    def key(case, **options):
        return store.key_of(study._verify, options, case)

    case = launch()
    other = launch("panels.bottom.frames.count=7")
    keys = [key(case), key(other), key(launch("vessel.speed_kn=31")), key(case, refine=True)]
    keys += [key(replace(case, layout=other.layout)), store.key_of(fated, {}, case)]
    script = """
import hullproof
from hullproof.app.jobs.batch import store
from hullproof.app.jobs.batch import study
from hullproof.cases.files.reading import built_in_cases
for name in built_in_cases():
    try: print(store.key_of(study._verify, {}, hullproof.load_case(name)))
    except hullproof.CaseError: pass
"""
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": seed}, text=True
        )
        for seed in "12"
    )
    assert first == second and keys[0] in first
    monkeypatch.setattr(store, "program_hash", lambda: "the next version")
    assert len({*keys, key(case)}) == 7


def test_a_crash_costs_one_retry_and_harms_no_other_case(tmp_path):
    names = ("dies-once", "sound", "always-dies", "raises", "sound", "last")
    outcomes = each_case(fated, {"log": str(tmp_path)}, named(*names), jobs=2, out=tmp_path)
    assert [outcome.passed for outcome in outcomes] == [True, True, False, False, True, True]
    assert [attempts(tmp_path, name) for name in names] == [2, 1, 2, 1, 1, 1]
    assert (
        "exited with status 9" in outcomes[2].error
        and outcomes[3].error == "ZeroDivisionError: no sense"
    )
    assert len(list((tmp_path / "kept").iterdir())) == 3


def test_local_processes_finish_the_work_of_a_broken_pool(tmp_path):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        outcomes = each_case(
            fated, {"log": str(tmp_path)}, named("dies-once", "sound"), executor=pool
        )
    assert [outcome.passed for outcome in outcomes] == [True, True]


def test_an_interrupt_stops_the_workers_and_keeps_what_had_finished(tmp_path):
    def interrupt(outcome):
        raise KeyboardInterrupt

    job = fated, {"log": str(tmp_path)}
    with pytest.raises(KeyboardInterrupt):
        each_case(*job, named("sound", "hangs", "last"), jobs=1, out=tmp_path, progress=interrupt)
    assert attempts(tmp_path, "last") == 0
    assert each_case(*job, named("sound"), out=tmp_path)[0].resumed


def test_a_worker_of_another_version_gives_no_result():
    assert "another version" in _work(fated, {}, launch(), "key", "another program").error


def test_bad_arguments_are_named(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    for arguments, message in (
        ({"cases": tmp_path}, "no .toml file"),
        ({"cases": []}, "no cases"),
        ({"cases": "launch", "out": tmp_path / "file"}, "is a file"),
        ({"cases": "launch", "jobs": 0}, "1 or more"),
    ):
        with pytest.raises(hullproof.CaseError, match=message):
            hullproof.verify_many(**arguments)
    pytest.importorskip("distributed")
    with pytest.raises(hullproof.CaseError, match="tcp://HOST:PORT"):
        hullproof.verify_many("launch", executor="nonsense://")
    monkeypatch.setattr(executors, "_CONNECT_SECONDS", 0.2)
    with (
        socket.socket() as deaf,
        pytest.raises(hullproof.CaseError, match="no Dask scheduler answers"),
    ):
        deaf.bind(("127.0.0.1", 0))
        hullproof.verify_many("launch", executor=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")


def test_dask_gives_the_serial_results_although_a_worker_is_killed(tmp_path, designs, serial):
    distributed = pytest.importorskip("distributed")
    import psutil

    local = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "scheduler_kwargs": {"dashboard": False},
    }
    with (
        ThreadPoolExecutor(1) as caller,
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
    ):
        address = cluster.scheduler_address
        ours = [nanny.pid for nanny in cluster.workers.values()]
        running = caller.submit(
            each_case, verify_after_a_wait, {"log": str(tmp_path)}, designs, executor=address
        )
        deadline = time.monotonic() + 120
        while (
            not attempts(tmp_path, "second") and not running.done() and time.monotonic() < deadline
        ):
            time.sleep(0.05)
        victim = int(next(tmp_path.glob("second.*")).suffix[1:])
        assert victim in ours
        psutil.Process(victim).kill()
        assert_same(running.result(timeout=240), serial)
        assert attempts(tmp_path, "second") == 2

        (tmp_path / "case.toml").write_text(designs[0].to_toml(), encoding="utf-8")
        arguments = [
            "batch",
            str(tmp_path / "case.toml"),
            "--scheduler",
            address,
            "--out",
            str(tmp_path),
            "--json",
        ]
        (entry,) = json.loads(CliRunner().invoke(app, arguments).stdout)["cases"]
        assert entry["max_deflection_mm"] == pytest.approx(serial[0]["max_deflection_mm"], rel=1e-6)


@pytest.mark.parametrize("closed", ["client", pytest.param("scheduler", marks=pytest.mark.slow)])
def test_dask_that_closes_in_mid_run_is_named_and_the_finished_case_is_kept(
    tmp_path, monkeypatch, closed
):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(executors, "_CONNECT_SECONDS", 2)
    cluster = distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    )
    job = only_the_first_ends, {"log": str(tmp_path)}
    cases = named("first", "second", "third")
    with cluster, distributed.Client(cluster, set_as_default=False, timeout=2) as client:

        def close(outcome):
            if outcome.passed and closed == "client":
                client.close()
            elif outcome.passed:
                cluster.sync(cluster.scheduler.close)
            (tmp_path / "released").touch()

        executor = client.get_executor() if closed == "client" else cluster.scheduler_address
        outcomes = each_case(*job, cases, executor=executor, out=tmp_path, progress=close)
    (finished,) = (outcome for outcome in outcomes if outcome.passed)
    for outcome in outcomes:
        if outcome is not finished:
            assert "the Dask client was closed" in outcome.error and "resume" in outcome.error
    with ThreadPoolExecutor(1) as threads:
        again = each_case(*job, cases, executor=threads, out=tmp_path)
    assert [each.resumed for each in again] == [each is finished for each in outcomes]
    assert all(each.passed for each in again)


def test_an_executor_that_is_shut_down_gives_each_case_an_error(tmp_path):
    with ThreadPoolExecutor(1) as threads:
        pass
    outcomes = each_case(fated, {"log": str(tmp_path)}, named("one", "two"), executor=threads)
    assert all("the executor has stopped" in outcome.error for outcome in outcomes)
